//! Why this action, this error, this conflict: as data.

pub mod action;
pub mod classes;
pub mod conflict;
pub mod lost;
pub mod precedence;
pub mod prediction;
pub mod quiz;
pub mod rejection;
pub mod search;

use std::sync::Arc;

use crate::engine::Parser;
use crate::util::progress::{Progress, WorkError};

/// The explanation of every unsettled cell, in the order of the table.
pub enum Examples {
    BottomUp(Vec<conflict::Example>),
    TopDown(Vec<prediction::Finding>),
}

pub fn examples(parser: &Arc<Parser>, progress: &Progress) -> Result<Examples, WorkError> {
    if !parser.table.is_top_down() {
        return conflict::examples(parser, progress).map(Examples::BottomUp);
    }
    let mut explainer = prediction::Explainer::new(&parser.table);
    Ok(Examples::TopDown(parser.table.conflicts().iter().map(|it| explainer.explain(it)).collect()))
}
