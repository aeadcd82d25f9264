//! Why this action, this error, this conflict: as data.

pub mod action;
pub mod conflict;
pub mod lost;
pub mod rejection;
pub mod shortest;
