//! The costs that order the search for a unifying counterexample.
//!
//! A path costs about as much as the symbols that it adds to the example, and 1 for each reduction.
//! The estimate of a configuration adds the symbols that the open rules of both stacks still need,
//! and a little for the input that must come before them. The estimate is only a guide: it can be
//! too high, so the first example found is short, but not always the shortest.

use smallvec::SmallVec;

use crate::explain::search::graph::StateGraph;
use crate::grammar::Symbol;
use crate::table::StateId;

pub const REDUCTION_COST: u64 = 1;
const SYMBOL_COST: u64 = 16;
const NULLABLE_SYMBOL_COST: u64 = SYMBOL_COST / 4;
/// A symbol costs 1 more for each token after the first in its shortest string, up to this limit.
/// The limit also applies to `error`.
const MAX_SURCHARGE: u64 = 4 * SYMBOL_COST;
/// The cost of each token of input before the bases, and the most tokens that count. This cost is
/// small, so that it only decides between examples of about the same size.
const CONTEXT_TOKEN_COST: u64 = 4;
const MAX_CONTEXT_TOKENS: u64 = 24;
/// The most symbols after the dot of an item that an estimate counts.
const MAX_SYMBOLS_ESTIMATED: usize = 16;

/// The cost of having `symbols` in an example.
pub fn of_symbols(graph: &StateGraph, symbols: &[Symbol]) -> u64 {
    let cost = |&symbol: &Symbol| match graph.derivations.cost(&[symbol]) {
        0 => NULLABLE_SYMBOL_COST,
        tokens => SYMBOL_COST + (tokens - 1).min(MAX_SURCHARGE),
    };
    symbols.iter().map(cost).sum()
}

/// The cost of the input that leads from the start state to `base`.
pub fn of_context(graph: &StateGraph, base: StateId) -> u64 {
    graph.distance(base).min(MAX_CONTEXT_TOKENS) * CONTEXT_TOKEN_COST
}

/// The estimated cost of completing the rules that are open on a stack, up to one of its entries.
#[derive(Clone, Copy)]
struct RemainingCost {
    total: u64,
    /// The cost that is left once the symbol after the entry's dot has been read. An item that
    /// began above the entry supplies that symbol when it is reduced.
    after_next_symbol: u64,
}

/// Estimates the least cost of completing the rules that are open on `stack`. Nothing is counted
/// for the rules that are open under the stack, which are not known yet.
pub fn of_open_rules(graph: &StateGraph, stack: &[StateId]) -> u64 {
    let mut by_entry: SmallVec<[RemainingCost; 8]> = SmallVec::new();
    for &state in stack {
        let mut least = RemainingCost { total: u64::MAX, after_next_symbol: u64::MAX };
        for item in graph.table.kernel(state) {
            let entry_under_rule = by_entry.len().checked_sub(item.dot as usize);
            let outer_rules = entry_under_rule.map_or(0, |index| by_entry[index].after_next_symbol);

            let rest = item.rest(graph.grammar);
            let counted = &rest[..rest.len().min(MAX_SYMBOLS_ESTIMATED)];
            let (next, later) = counted.split_at(counted.len().min(1));
            let after_next_symbol = outer_rules + of_symbols(graph, later);
            least.total = least.total.min(after_next_symbol + of_symbols(graph, next));
            least.after_next_symbol = least.after_next_symbol.min(after_next_symbol);
        }
        by_entry.push(least);
    }
    by_entry.last().map_or(0, |top| top.total)
}
