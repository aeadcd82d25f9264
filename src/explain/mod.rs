//! Why this action, this error, this conflict: as data.

pub mod action;
mod agenda;
pub mod conflict;
mod derivation;
pub mod graph;
pub mod lost;
mod origin;
pub mod precedence;
mod reach;
pub mod rejection;
mod replay;
pub mod shortest;
