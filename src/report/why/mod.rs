//! Renders the data of `explain` as [`Answer`](super::Answer)s and as JSON.

pub mod action;
pub mod ambiguity;
pub(super) mod builder;
pub mod conflict;
pub mod conflict_json;
pub mod lost;
mod precedence;
pub mod prediction;
pub mod rejection;
pub mod rejection_json;
mod remedy;
pub(super) mod tree;
