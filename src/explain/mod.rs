//! The reasons for an action, an error or a conflict, as data. `report` puts them into words.

pub mod action;
pub mod cell;
pub mod classes;
pub mod conflict;
pub mod continuations;
pub mod lost;
mod parse_report;
pub mod precedence;
pub mod prediction;
pub mod quiz;
pub mod rejection;
pub mod search;

use std::sync::Arc;

use crate::engine::Parser;
use crate::util::progress::{Progress, WorkError};

pub use parse_report::ParseReport;

/// The explanation of every conflict that precedence does not settle, in the order of the table.
pub enum Examples {
    BottomUp(Vec<conflict::LrConflictExplanation>),
    TopDown(Vec<prediction::LlConflictExplanation>),
}

/// Searches for the cause of each conflict of `parser`, and for an input that shows it.
pub fn examples(parser: &Arc<Parser>, progress: &Progress) -> Result<Examples, WorkError> {
    if !parser.table.is_top_down() {
        return conflict::explain_unsettled(parser, progress).map(Examples::BottomUp);
    }
    let mut explainer = prediction::LlConflictExplainer::new(&parser.table);
    let findings = parser.table.conflicts().iter().map(|conflict| explainer.explain(conflict));
    Ok(Examples::TopDown(findings.collect()))
}

/// Explains the conflict that keeps a grammar out of the class LL, if there is such a conflict.
pub fn ll_failure(classes: &classes::Classification) -> Option<prediction::LlConflictExplanation> {
    let mut failures = classes.all.iter().filter_map(|class| class.failure.as_ref());
    let (parser, conflict) = failures.find(|(parser, _)| parser.table.is_top_down())?;
    Some(prediction::LlConflictExplainer::new(&parser.table).explain(conflict))
}
