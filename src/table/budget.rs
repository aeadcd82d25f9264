//! The limits on the size of an automaton, which every construction checks as it goes.

use std::cell::Cell;

use super::Method;
use crate::grammar::Grammar;
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Cancelled, Progress, WorkError};

/// The default of `--max-states`.
pub const DEFAULT_MAX_STATES: usize = 200_000;

/// The limit on states × symbols. The grid's index and the lookahead sets grow with that product.
const MAX_CELLS: usize = 1 << 32;
/// A few states can fill the memory if each is huge, so the limit on states also bounds their
/// items. PostgreSQL's grammar has about a hundred to a state.
const ITEMS_PER_STATE: usize = 250;

/// The limits of one construction, and the [`Progress`] to which it reports.
pub struct StateBudget<'a> {
    method: Method,
    k: usize,
    max_states: usize,
    symbol_count: usize,
    item_count: Cell<usize>,
    progress: &'a Progress,
}

impl<'a> StateBudget<'a> {
    pub fn new(
        grammar: &Grammar,
        method: Method,
        k: usize,
        max_states: usize,
        progress: &'a Progress,
    ) -> Self {
        let symbol_count = grammar.symbol_count();
        Self { method, k, max_states, symbol_count, item_count: Cell::new(0), progress }
    }

    /// Reports the number of states so far. Fails past a limit, or if the work was cancelled.
    pub fn check_states(&self, states: usize) -> Result<(), WorkError> {
        if states > self.max_states {
            return Err(self.over_limit(self.max_states, "states").into());
        }
        if states.saturating_mul(self.symbol_count) > MAX_CELLS {
            let states = thousands(states);
            let symbols = thousands(self.symbol_count);
            let limit = thousands(MAX_CELLS);
            return Err(Diagnostic::error(format!(
                "a table of {states} states by {symbols} symbols is past the limit of {limit} cells"
            ))
            .into());
        }
        Ok(self.progress.report(states)?)
    }

    /// Counts the items of one more state, and fails past the limit.
    pub fn count_items(&self, items: usize) -> Result<(), WorkError> {
        self.item_count.set(self.item_count.get() + items);
        let limit = self.max_states.max(DEFAULT_MAX_STATES).saturating_mul(ITEMS_PER_STATE);
        if self.item_count.get() > limit {
            return Err(self.over_limit(limit, "items").into());
        }
        Ok(())
    }

    /// Fails if the work was cancelled.
    pub fn poll(&self) -> Result<(), Cancelled> {
        self.progress.poll()
    }

    /// The error that the automaton has more than `limit` of `unit`.
    fn over_limit(&self, limit: usize, unit: &str) -> Diagnostic {
        let title = self.method.title(self.k);
        let limit = thousands(limit);
        let error = Diagnostic::error(format!("the {title} automaton has over {limit} {unit}"));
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
