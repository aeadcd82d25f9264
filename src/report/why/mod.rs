//! The explanations as [`Answer`](super::Answer)s and as JSON.

pub mod action;
pub mod conflict;
pub mod rejection;
