//! LR automata and their tables, one construction a file.

mod automaton;
mod canonical;
mod closure;
mod conflict;
mod flow;
mod grid;
mod lalr;
mod lr0;
mod slr;
mod table;

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::progress::Progress;
use crate::text::Diagnostic;
use crate::text::display::thousands;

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
    Lr,
}

impl Method {
    pub const ALL: [Method; 4] = [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr];

    /// The value of `--method`.
    pub fn name(self) -> &'static str {
        match self {
            Method::Lr0 => "lr0",
            Method::Slr => "slr",
            Method::Lalr => "lalr",
            Method::Lr => "lr",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Method::Lr0 => "LR(0)",
            Method::Slr => "SLR(1)",
            Method::Lalr => "LALR(1)",
            Method::Lr => "LR(1)",
        }
    }
}

/// What bounds a construction.
struct Budget<'a> {
    method: Method,
    max_states: usize,
    progress: &'a Progress,
}

impl Budget<'_> {
    fn check(&self, states: usize) -> Result<(), Diagnostic> {
        if states <= self.max_states {
            return self.progress.report(states);
        }
        let (title, limit) = (self.method.title(), thousands(self.max_states));
        let error = Diagnostic::error(format!("the {title} automaton has over {limit} states"));
        Err(error.hint(match self.method {
            Method::Lr => "use `--method lalr`, or raise the limit with `--max-states`",
            _ => "raise the limit with `--max-states`",
        }))
    }
}

pub fn build(
    grammar: &Arc<Grammar>,
    method: Method,
    max_states: usize,
    progress: &Progress,
) -> Result<Table, Diagnostic> {
    // A table's index grows with states × symbols, and its lookahead sets with it.
    const MAX_CELLS: usize = 1 << 32;
    let symbols = grammar.terminals.len() + grammar.nonterminals.len();
    let budget = Budget { method, max_states, progress };
    let mut states = lr0::build(grammar, &budget)?;
    if states.len().saturating_mul(symbols) > MAX_CELLS {
        let size = format!("{} states by {} symbols", thousands(states.len()), thousands(symbols));
        let limit = thousands(MAX_CELLS);
        return Err(Diagnostic::error(format!(
            "a table of {size} is past the limit of {limit} cells"
        )));
    }
    match method {
        Method::Lr0 => lr0::add_lookaheads(grammar, &mut states),
        Method::Slr => slr::add_lookaheads(grammar, &mut states),
        Method::Lalr => lalr::add_lookaheads(grammar, &mut states),
        Method::Lr => states = canonical::split(grammar, &states, &budget)?,
    }
    Ok(Table::new(Arc::clone(grammar), method, states))
}
