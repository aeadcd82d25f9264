//! LR automata and their tables, one construction a file.

mod automaton;
mod budget;
mod canonical;
mod closure;
mod conflict;
mod flow;
mod grid;
mod ielr;
mod lalr;
mod lr0;
mod numbering;
mod slr;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::progress::Progress;
use crate::text::Diagnostic;
use budget::Budget;

pub use automaton::{Item, StateId};
pub use conflict::{Conflict, ConflictCounts, Settlement};
pub use table::{Action, ShownItem, Table};

pub const DEFAULT_MAX_STATES: usize = 200_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    Lr0,
    Slr,
    #[default]
    Lalr,
    Ielr,
    Lr,
}

impl Method {
    pub const ALL: [Method; 5] = [Method::Lr0, Method::Slr, Method::Lalr, Method::Ielr, Method::Lr];

    /// The value of `--method`.
    pub fn name(self) -> &'static str {
        match self {
            Method::Lr0 => "lr0",
            Method::Slr => "slr",
            Method::Lalr => "lalr",
            Method::Ielr => "ielr",
            Method::Lr => "lr",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Method::Lr0 => "LR(0)",
            Method::Slr => "SLR(1)",
            Method::Lalr => "LALR(1)",
            Method::Ielr => "IELR(1)",
            Method::Lr => "LR(1)",
        }
    }
}

pub fn build(
    grammar: &Arc<Grammar>,
    method: Method,
    max_states: usize,
    progress: &Progress,
) -> Result<Table, Diagnostic> {
    let budget = Budget::new(grammar, method, max_states, progress);
    let mut states = lr0::build(grammar, &budget)?;
    match method {
        Method::Lr0 => lr0::add_lookaheads(grammar, &mut states),
        Method::Slr => slr::add_lookaheads(grammar, &mut states),
        Method::Lalr => lalr::add_lookaheads(grammar, &mut states, &budget)?,
        Method::Ielr => states = ielr::build(grammar, states, &budget)?,
        Method::Lr => states = canonical::split(grammar, &states, &budget)?,
    }
    let automaton = numbering::number(grammar, states);
    budget.poll()?;
    Ok(Table::new(Arc::clone(grammar), method, automaton))
}
