//! The explanations as [`Answer`](super::Answer)s and as JSON.

pub mod action;
pub mod conflict;
pub mod conflict_json;
pub mod lost;
mod page;
pub mod rejection;
pub mod rejection_json;
mod remedy;
mod tree;
