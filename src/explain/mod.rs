//! Why this action, this error, this conflict: as data.

pub mod action;
mod agenda;
pub mod classes;
pub mod conflict;
mod derivation;
pub mod graph;
pub mod lost;
mod origin;
pub mod precedence;
pub mod prediction;
pub mod quiz;
mod reach;
pub mod rejection;
mod replay;
pub mod shortest;

use std::sync::Arc;

use crate::engine::Parser;
use crate::progress::Progress;
use crate::text::Diagnostic;

/// The explanation of every unsettled cell, in the order of the table.
pub enum Examples {
    BottomUp(Vec<conflict::Example>),
    TopDown(Vec<prediction::Finding>),
}

pub fn examples(parser: &Arc<Parser>, progress: &Progress) -> Result<Examples, Diagnostic> {
    if !parser.table.is_top_down() {
        return conflict::examples(parser, progress).map(Examples::BottomUp);
    }
    let mut explainer = prediction::Explainer::new(&parser.table);
    Ok(Examples::TopDown(parser.table.conflicts().iter().map(|it| explainer.explain(it)).collect()))
}
