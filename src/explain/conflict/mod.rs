//! Why a cell of a bottom-up table has a conflict, with an example and a remedy.
//!
//! | Module | Job |
//! | --- | --- |
//! | `diagnosis` | Decides the [`ConflictKind`], by asking the cheapest questions first |
//! | `unify` | Searches for a unifying counterexample: one string with two derivations |
//! | `sentences` | Turns what the searches find into whole sentences, and picks the best |
//! | `lookahead_strings` | With k > 1, fits the example to the cell's whole lookahead string |
//! | `parse`, `tree` | Hold one parse of an example, checked by the engine, and its tree |
//! | `remedy` | Recognises the well-known shapes of conflict |

mod diagnosis;
mod lookahead_strings;
mod parse;
mod remedy;
mod sentences;
#[cfg(test)]
mod tests;
mod tree;
mod unify;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::diagnosis::LrConflictExplainer;
use crate::engine::Parser;
use crate::grammar::{Lookahead, TerminalId};
use crate::table::{Column, Conflict, Method, StateId};
use crate::text::Diagnostic;
use crate::util::progress::{Cancelled, Progress, WorkError, keep_refusal};

pub use parse::LrExampleParse;
pub use remedy::Remedy;
pub use tree::ExampleTree;

/// The bound on the work of one search.
const MAX_WORK: usize = 400_000;
/// The work that [`explain_unsettled`] divides among all the cells, and the least that each cell
/// gets.
const SHARED_WORK: usize = 40_000_000;
const MIN_WORK: usize = 2_000;
/// The most conflicts that [`find_ambiguity`] examines.
const MAX_CONFLICTS_EXAMINED: usize = 24;

/// The cause of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    /// One sentence has two trees.
    Ambiguity,
    /// The cell holds a reduction that its lookahead cannot follow. The given method has lookahead
    /// sets that are exact enough to leave the reduction out.
    CoarseLookaheads(Method),
    /// Two reductions are right on different stacks, which lead to the same state. The given method
    /// keeps those stacks in separate states.
    MergedStates(Method),
    /// Two actions are right on one stack, but never in one sentence: a later token decides.
    Lookahead,
    /// No ambiguity was found within the bound.
    Unknown,
}

/// The explanation of one cell's conflict.
#[derive(Clone, Debug)]
pub struct LrConflictExplanation {
    pub state: StateId,
    pub terminal: TerminalId,
    /// With k > 1, the tokens of the cell's lookahead string after `terminal`.
    lookahead_rest: Lookahead,
    pub kind: ConflictKind,
    /// One parse for each of two actions, with the table's own action first. The list is empty if
    /// the parses are too long to write out.
    pub parses: Vec<LrExampleParse>,
    /// The usual cure, or `None` for a cell that precedence settles.
    pub remedy: Option<Remedy>,
}

impl LrConflictExplanation {
    pub fn column(&self) -> Column {
        Column::of(self.terminal, self.lookahead_rest)
    }
}

/// Explains one cell, whether or not precedence settles it. The result always has two parses: a
/// cell without a conflict, or with an example that is too long, is refused.
pub fn explain_conflict(
    parser: &Arc<Parser>,
    state: StateId,
    column: Column,
    progress: &Progress,
) -> Result<LrConflictExplanation, WorkError> {
    let Some(conflict) = parser.table.conflict_in_cell(state, column) else {
        return Err(Diagnostic::error("this cell has no conflict").into());
    };
    let example = LrConflictExplainer::new(parser, MAX_WORK, progress).explain(conflict)?;
    if example.parses.is_empty() {
        return Err(Diagnostic::error("no example of this conflict is short enough to show").into());
    }
    Ok(example)
}

/// Explains all the cells that precedence does not settle, in the order of the table.
pub fn explain_unsettled(
    parser: &Arc<Parser>,
    progress: &Progress,
) -> Result<Vec<LrConflictExplanation>, WorkError> {
    let unsettled: Vec<_> = parser.table.conflicts().iter().filter(|it| !it.is_settled()).collect();
    if unsettled.is_empty() {
        return Ok(Vec::new());
    }
    let max_work = (SHARED_WORK / unsettled.len()).clamp(MIN_WORK, MAX_WORK);
    let explainer = LrConflictExplainer::new(parser, max_work, progress);
    unsettled.into_iter().map(|conflict| explainer.explain(conflict)).collect()
}

/// Looks for an ambiguous sentence in the first few conflicts, including those that precedence
/// settles.
pub fn find_ambiguity(
    parser: &Arc<Parser>,
    progress: &Progress,
) -> Result<Option<LrConflictExplanation>, Cancelled> {
    // Unsettled conflicts come first, and one conflict stands for all those between the same rules.
    let mut conflicts: Vec<&Conflict> = parser.table.conflicts().iter().collect();
    conflicts.sort_by_key(|conflict| conflict.is_settled());
    let mut rule_pairs = FxHashSet::default();
    conflicts.retain(|it| rule_pairs.insert((it.chosen.rule(), it.losers[0].rule())));

    let explainer = LrConflictExplainer::new(parser, MAX_WORK / 4, progress);
    for conflict in conflicts.into_iter().take(MAX_CONFLICTS_EXAMINED) {
        if let Ok(example) = keep_refusal(explainer.explain(conflict))?
            && example.kind == ConflictKind::Ambiguity
        {
            return Ok(Some(example));
        }
    }
    Ok(None)
}
