//! The construction of an automaton, told again event by event.
//!
//! The builders keep no record of their work. But their order is the textbook's, so a finished table is
//! enough to tell it: each state's kernel, the items that its closure adds, then its transitions.

use rustc_hash::FxHashMap;

use super::closure::Closure;
use crate::grammar::Symbol;
use crate::table::{Item, StateId, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstructionEvent {
    Kernel,
    /// The closure adds `item`, because the dot of an earlier one is before its left side.
    Closure {
        item: Item,
        because: Item,
    },
    Transition {
        symbol: Symbol,
        to: StateId,
        is_new: bool,
    },
}

pub struct Construction {
    /// The number of events before each state's, and that of all of them.
    pub starts: Vec<usize>,
    /// For each state, the first that leads to it.
    pub finders: Vec<Option<StateId>>,
}

impl Construction {
    pub fn new(table: &Table) -> Self {
        let (mut starts, mut finders) = (vec![0], vec![None; table.state_count()]);
        let mut closure = Closure::new(&table.grammar);
        for state in table.state_ids() {
            closure.compute(table.kernel(state));
            let added = closure.items.len() - table.kernel(state).len();
            starts.push(starts[state] + 1 + added + table.transitions(state).len());
            for &(_, to) in table.transitions(state) {
                finders[to].get_or_insert(state);
            }
        }
        Self { starts, finders }
    }

    pub fn events(&self, table: &Table, state: StateId) -> Vec<ConstructionEvent> {
        let grammar = &*table.grammar;
        let mut closure = Closure::new(grammar);
        closure.compute(table.kernel(state));
        let mut causes = FxHashMap::default();
        for &item in &closure.items {
            causes.entry(item.next_symbol(grammar)).or_insert(item);
        }
        let added = closure.items[table.kernel(state).len()..].iter().map(|&item| {
            ConstructionEvent::Closure {
                item,
                because: causes[&Some(Symbol::Nonterminal(grammar.rules[item.rule].lhs))],
            }
        });
        let transitions = table.transitions(state).iter().map(|&(symbol, to)| {
            ConstructionEvent::Transition { symbol, to, is_new: self.finders[to] == Some(state) }
        });
        [ConstructionEvent::Kernel].into_iter().chain(added).chain(transitions).collect()
    }
}
