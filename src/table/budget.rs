//! What bounds a construction: the limits on its size, and a request to stop.

use std::cell::Cell;

use super::Method;
use crate::grammar::Grammar;
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Cancelled, Progress, WorkError};

pub const DEFAULT_MAX_STATES: usize = 200_000;

/// A table's index grows with states × symbols, and its lookahead sets with it.
const MAX_CELLS: usize = 1 << 32;
/// A few states can fill the memory if each is huge, so the limit on states also bounds their
/// items. PostgreSQL's grammar has about a hundred to a state.
const ITEMS_PER_STATE: usize = 250;

pub struct StateBudget<'a> {
    method: Method,
    k: usize,
    max_states: usize,
    symbols: usize,
    items: Cell<usize>,
    progress: &'a Progress,
}

impl<'a> StateBudget<'a> {
    pub fn new(
        grammar: &Grammar,
        (method, k): (Method, usize),
        max_states: usize,
        progress: &'a Progress,
    ) -> Self {
        let symbols = grammar.symbol_count();
        Self { method, k, max_states, symbols, items: Cell::new(0), progress }
    }

    /// Reports the number of states so far.
    pub fn check_states(&self, states: usize) -> Result<(), WorkError> {
        if states > self.max_states {
            return Err(self.refusal(self.max_states, "states").into());
        }
        if states.saturating_mul(self.symbols) > MAX_CELLS {
            let (states, symbols) = (thousands(states), thousands(self.symbols));
            let limit = thousands(MAX_CELLS);
            return Err(Diagnostic::error(format!(
                "a table of {states} states by {symbols} symbols is past the limit of {limit} cells"
            ))
            .into());
        }
        Ok(self.progress.report(states)?)
    }

    /// Counts the items of one more state.
    pub fn count_items(&self, items: usize) -> Result<(), WorkError> {
        self.items.set(self.items.get() + items);
        let limit = self.max_states.max(DEFAULT_MAX_STATES).saturating_mul(ITEMS_PER_STATE);
        if self.items.get() > limit { Err(self.refusal(limit, "items").into()) } else { Ok(()) }
    }

    /// Fails if the work was cancelled.
    pub fn poll(&self) -> Result<(), Cancelled> {
        self.progress.poll()
    }

    fn refusal(&self, limit: usize, things: &str) -> Diagnostic {
        let (title, limit) = (self.method.title(self.k), thousands(limit));
        let error = Diagnostic::error(format!("the {title} automaton has over {limit} {things}"));
        error.hint(match self.method {
            _ if self.k > 1 => "use a smaller `-k`, or raise the limit with `--max-states`",
            Method::Lr => {
                "use `--method ielr`, which parses alike with far fewer states, \
                 or raise the limit with `--max-states`"
            }
            _ => "raise the limit with `--max-states`",
        })
    }
}
