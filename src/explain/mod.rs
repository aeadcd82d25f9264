//! The reasons for an action, an error or a conflict, as data. `report` puts them into words.
//!
//! | Module | Answers |
//! | --- | --- |
//! | `rejection` | Why was this token rejected, and what could finish the sentence? |
//! | `lost` | Is the rejected input a sentence that a conflict made the table lose? |
//! | `parse_report` | Both of those, for every error of a parse |
//! | `ambiguity` | Under `--glr`, what are the two trees of this text? |
//! | `continuations` | Which strings could come next: Boullier's sets V and W? |
//! | `conflict`, `prediction` | Why does this cell of an LR or an LL table have a conflict? |
//! | `action`, `precedence`, `cell` | Why does this cell hold its action, or this state its item? |
//! | `classes` | Is the grammar LR(0), SLR(k), LALR(1), LR(k) or LL(k)? |
//! | `quiz` | What may a student guess, and why is a guess wrong? |
//! | `search` | Nothing itself: it holds the searches that the others share |

pub mod action;
pub mod ambiguity;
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
