//! The items of a state, for display. A table keeps only kernels, so the closure is computed again.

use std::sync::Arc;

use super::closure::{Closure, LookaheadSlots};
use super::propagation;
use crate::grammar::{Grammar, LookaheadSet, TerminalSet};
use crate::table::{Item, Method, State, StateId, Table};

/// An item of a state's closure, with its lookaheads if the method gives it any. Canonical LR gives
/// lookaheads to every item, LR(0) to none, and the other methods to the complete items.
#[derive(Debug)]
pub struct ClosureItem {
    pub item: Item,
    pub in_kernel: bool,
    /// The lookahead terminals. With k above 1, these are the first terminals of `strings`.
    pub lookaheads: Option<TerminalSet>,
    /// The lookahead strings, with k above 1.
    pub strings: Option<Arc<LookaheadSet>>,
}

impl Table {
    /// The closure of a bottom-up state, kernel first.
    pub fn items(&self, id: StateId) -> Vec<ClosureItem> {
        let grammar = &*self.grammar;
        let state = self.state(id);
        let mut closure = Closure::new(grammar);
        closure.compute(&state.kernel);
        let slots = LookaheadSlots::new(&closure, &state.kernel);
        let slot_terminals = slot_terminals(grammar, state, &closure);

        let mut items = Vec::new();
        for (index, &item) in closure.items.iter().enumerate() {
            let mut lookaheads = None;
            let mut strings = None;
            if self.method == Method::Lr {
                let slot = slots.of(item) as usize;
                lookaheads = Some(slot_terminals[slot].clone());
                strings = self.slot_lookaheads(id).get(slot).cloned();
            } else if self.method != Method::Lr0 && item.next_symbol(grammar).is_none() {
                let found = state.reductions.binary_search_by_key(&item.rule, |it| it.rule);
                let reduction = &state.reductions[found.expect("a complete item is reduced")];
                lookaheads = Some(TerminalSet::clone(&reduction.lookaheads));
                let action =
                    self.action_lookaheads(id).iter().find(|it| it.action == reduction.action());
                strings = action.map(|it| Arc::clone(&it.strings));
            }
            let in_kernel = index < state.kernel.len();
            items.push(ClosureItem { item, in_kernel, lookaheads, strings });
        }
        items
    }
}

/// The lookahead terminals in each slot of a canonical state. A state of any other method has no
/// lookaheads on its kernel, and gets no sets.
fn slot_terminals(grammar: &Grammar, state: &State, closure: &Closure) -> Vec<TerminalSet> {
    if state.kernel_lookaheads.is_empty() {
        return Vec::new();
    }
    let mut sets: Vec<_> =
        state.kernel_lookaheads.iter().map(|it| TerminalSet::clone(it)).collect();
    for predicted in propagation::predicted_lookaheads(grammar, closure, &state.kernel) {
        sets.push(predicted.evaluate(|item| &state.kernel_lookaheads[item]));
    }
    sets
}
