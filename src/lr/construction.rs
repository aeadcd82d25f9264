//! The construction of an automaton, told again event by event, and the states that LALR merges.
//!
//! The builders keep no record of their work. But their order is the textbook's, so a finished table is
//! enough to tell it: each state's kernel, the items that its closure adds, then its transitions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::closure::Closure;
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::progress::Progress;
use crate::table::{Item, Method, StateId, Table};
use crate::text::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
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

    pub fn events(&self, table: &Table, state: StateId) -> Vec<Event> {
        let grammar = &*table.grammar;
        let mut closure = Closure::new(grammar);
        closure.compute(table.kernel(state));
        let mut causes = FxHashMap::default();
        for &item in &closure.items {
            causes.entry(item.next_symbol(grammar)).or_insert(item);
        }
        let added = closure.items[table.kernel(state).len()..].iter().map(|&item| Event::Closure {
            item,
            because: causes[&Some(Symbol::Nonterminal(grammar.rules[item.rule].lhs))],
        });
        let transitions = table.transitions(state).iter().map(|&(symbol, to)| Event::Transition {
            symbol,
            to,
            is_new: self.finders[to] == Some(state),
        });
        [Event::Kernel].into_iter().chain(added).chain(transitions).collect()
    }
}

/// LR(1) states with one core, and the LALR state that they become.
#[derive(Debug, PartialEq, Eq)]
pub struct Merge {
    pub members: Vec<StateId>,
    pub into: StateId,
}

pub struct Merging {
    pub lalr: Table,
    pub canonical: Table,
    /// Those of two states or more, in the order of LALR's states.
    pub merges: Vec<Merge>,
}

impl Merging {
    /// Whether the merges belong to the story of this table.
    pub fn concerns(table: &Table) -> bool {
        matches!(table.method, Method::Lalr | Method::Lr) && table.k == 1
    }

    pub fn new(
        grammar: &Arc<Grammar>,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Self, Diagnostic> {
        let build = |method| super::build(grammar, (method, 1), max_states, progress);
        let (canonical, lalr) = (build(Method::Lr)?, build(Method::Lalr)?);
        Ok(Self { merges: merges(&lalr, &canonical), lalr, canonical })
    }

    /// The terminals on which a merge makes reductions compete that did not in any of its members.
    pub fn new_conflicts(&self, merge: &Merge) -> Vec<TerminalId> {
        let is_new = |&it: &TerminalId| {
            merge.members.iter().all(|&member| self.canonical.conflict(member, it).is_none())
        };
        self.lalr.conflicts_in(merge.into).iter().map(|it| it.terminal).filter(is_new).collect()
    }
}

fn merges(lalr: &Table, canonical: &Table) -> Vec<Merge> {
    let core = |table: &Table, state: StateId| {
        let mut items = table.kernel(state).to_vec();
        items.sort_unstable();
        items
    };
    let mut groups: FxHashMap<Vec<Item>, Vec<StateId>> = FxHashMap::default();
    canonical
        .state_ids()
        .for_each(|state| groups.entry(core(canonical, state)).or_default().push(state));
    let merge = |into: StateId| Some(Merge { members: groups.remove(&core(lalr, into))?, into });
    lalr.state_ids().filter_map(merge).filter(|merge| merge.members.len() > 1).collect()
}
