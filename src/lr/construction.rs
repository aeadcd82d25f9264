//! Replays the construction of an automaton as a list of events, for the Build view.
//!
//! The builders keep no record of their work. But they follow the textbook's order, so the events
//! can be read off the finished table: for each state its kernel, then the items that its closure
//! adds, then its transitions.

use rustc_hash::FxHashMap;

use super::closure::Closure;
use crate::grammar::Symbol;
use crate::table::{Item, StateId, Table};

/// One step in the construction of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstructionEvent {
    /// The state starts as its kernel.
    Kernel,
    /// The closure adds `item`, whose left side follows the dot in the earlier item `because`.
    Closure { item: Item, because: Item },
    /// The state gets a transition. `is_new` tells whether that is how `to` was discovered.
    Transition { symbol: Symbol, to: StateId, is_new: bool },
}

/// An index of the events of a whole automaton. The events themselves are made on demand.
pub struct Construction {
    /// The number of each state's first event, and last the total number of events.
    pub first_events: Vec<usize>,
    /// For each state, the first state that has a transition to it.
    pub discovered_from: Vec<Option<StateId>>,
}

impl Construction {
    pub fn new(table: &Table) -> Self {
        let mut first_events = vec![0];
        let mut discovered_from = vec![None; table.state_count()];
        let mut closure = Closure::new(&table.grammar);
        for state in table.state_ids() {
            closure.compute(table.kernel(state));
            let added_items = closure.items.len() - table.kernel(state).len();
            let event_count = 1 + added_items + table.transitions(state).len();
            first_events.push(first_events[state] + event_count);
            for &(_, to) in table.transitions(state) {
                discovered_from[to].get_or_insert(state);
            }
        }
        Self { first_events, discovered_from }
    }

    /// The events of one state, in order.
    pub fn events(&self, table: &Table, state: StateId) -> Vec<ConstructionEvent> {
        let grammar = &*table.grammar;
        let kernel = table.kernel(state);
        let mut closure = Closure::new(grammar);
        closure.compute(kernel);
        let mut first_predicted_by = FxHashMap::default();
        for &item in &closure.items {
            if let Some(Symbol::Nonterminal(next)) = item.next_symbol(grammar) {
                first_predicted_by.entry(next).or_insert(item);
            }
        }

        let mut events = vec![ConstructionEvent::Kernel];
        for &item in &closure.items[kernel.len()..] {
            let because = first_predicted_by[&grammar.rules[item.rule].lhs];
            events.push(ConstructionEvent::Closure { item, because });
        }
        for &(symbol, to) in table.transitions(state) {
            let is_new = self.discovered_from[to] == Some(state);
            events.push(ConstructionEvent::Transition { symbol, to, is_new });
        }
        events
    }
}
