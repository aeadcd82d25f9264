//! Builds LR automata and their tables. Each construction has a file of its own.
//!
//! Every method starts from the LR(0) automaton. LR(0), SLR and LALR keep its states and only give
//! lookaheads to its reductions. IELR and canonical LR also split its states. The LR(0) state that
//! a split state comes from is its *core*.

mod canonical;
mod closure;
pub mod construction;
mod ielr;
mod items;
mod lalr;
mod lr0;
mod lrk;
pub mod merging;
mod numbering;
mod propagation;
mod slr;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::numbering::NumberedAutomaton;
use crate::grammar::Grammar;
use crate::table::{Method, StateBudget, Table};
use crate::text::Diagnostic;
use crate::util::progress::{Progress, WorkError};

pub use items::ClosureItem;

/// Builds the table of a bottom-up method. A method that does not take a k ignores `k`.
pub fn build(
    grammar: &Arc<Grammar>,
    (method, k): (Method, usize),
    max_states: usize,
    progress: &Progress,
) -> Result<Table, WorkError> {
    let budget = StateBudget::new(grammar, method, k, max_states, progress);
    let mut states = lr0::build(grammar, &budget)?;
    match method {
        Method::Slr | Method::Lr if k > 1 => {
            return lrk::build(grammar, method, k, states, &budget, progress);
        }
        Method::Lr0 => lr0::add_lookaheads(grammar, &mut states),
        Method::Slr => slr::add_lookaheads(grammar, &mut states),
        Method::Lalr => lalr::add_lookaheads(grammar, &mut states, &budget)?,
        Method::Ielr => states = ielr::build(grammar, states, &budget)?,
        Method::Lr => states = canonical::build(grammar, &states, &budget)?,
        Method::Ll => return Err(Diagnostic::error("LL is not a bottom-up method").into()),
    }
    let NumberedAutomaton { states, live_count, conflicts } = numbering::number(grammar, states);
    budget.poll()?;
    Ok(Table::new(Arc::clone(grammar), method, states, live_count, conflicts))
}
