//! The explanations as [`Answer`](super::Answer)s and as JSON.

pub mod action;
pub mod conflict;
pub mod lost;
pub mod rejection;
pub mod rejection_json;
