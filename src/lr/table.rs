//! The action and goto table of an automaton. It has no default reductions.

use std::sync::Arc;

use super::automaton::{Item, State, StateId};
use super::closure::{Carriers, Closure};
use super::grid::{Grid, GridBuilder};
use super::numbering::Numbered;
use super::{Conflict, ConflictCounts, Method, conflict, flow};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Shift(StateId),
    Reduce(RuleId),
    Accept,
    Error,
}

impl Action {
    fn pack(self) -> u32 {
        match self {
            Action::Error => 0,
            Action::Shift(state) => state.0 << 2 | 1,
            Action::Reduce(rule) => rule.0 << 2 | 2,
            Action::Accept => 3,
        }
    }

    #[inline]
    fn unpack(cell: u32) -> Self {
        match cell & 3 {
            0 => Action::Error,
            1 => Action::Shift(StateId(cell >> 2)),
            2 => Action::Reduce(RuleId(cell >> 2)),
            _ => Action::Accept,
        }
    }
}

/// An item of a state's closure, with its lookaheads where the method gives it any.
#[derive(Debug)]
pub struct ShownItem {
    pub item: Item,
    pub in_kernel: bool,
    pub lookaheads: Option<TerminalSet>,
}

#[derive(Debug)]
pub struct Table {
    pub grammar: Arc<Grammar>,
    pub method: Method,
    states: Vec<State>,
    live: usize,
    /// Packed actions. A goto is a shift of its nonterminal.
    grid: Grid,
    /// By state, then terminal.
    conflicts: Vec<Conflict>,
    counts: ConflictCounts,
}

impl Table {
    pub(super) fn new(grammar: Arc<Grammar>, method: Method, automaton: Numbered) -> Self {
        let Numbered { mut states, live, conflicts } = automaton;
        let mut grid = GridBuilder::new(&grammar, states.len());
        for (id, state) in states.iter().enumerate() {
            fill_row(state, conflict::in_state(&conflicts, StateId::new(id)), &mut grid);
        }
        if live < states.len() {
            for state in &mut states[..live] {
                state.transitions.retain(|(_, to)| to.index() < live);
            }
        }
        let counted = conflicts.iter().filter(|it| it.state.index() < live).map(|it| it.counts);
        let counts = ConflictCounts {
            shift_reduce: counted.clone().map(|it| it.shift_reduce).sum(),
            reduce_reduce: counted.map(|it| it.reduce_reduce).sum(),
        };
        Self { grammar, method, states, live, grid: grid.finish(), conflicts, counts }
    }

    /// Bison drops the states that only a losing shift leads to, and so do this count and every
    /// list. They keep a row under the numbers that follow, so that a loser can still be tried.
    pub fn state_count(&self) -> usize {
        self.live
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.live).map(StateId::new)
    }

    #[inline]
    pub fn action(&self, state: StateId, terminal: TerminalId) -> Action {
        Action::unpack(self.grid.get(state, Symbol::Terminal(terminal)))
    }

    /// The state that a shift or a goto on `symbol` pushes.
    #[inline]
    pub fn successor(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        match Action::unpack(self.grid.get(state, symbol)) {
            Action::Shift(next) => Some(next),
            _ => None,
        }
    }

    /// The successor on a symbol that the stack is known to allow, such as a reduced nonterminal.
    #[inline]
    pub fn sure_successor(&self, state: StateId, symbol: Symbol) -> StateId {
        debug_assert!(self.successor(state, symbol).is_some());
        StateId(self.grid.get(state, symbol) >> 2)
    }

    /// A state's gotos, in the order of the grammar's nonterminals.
    pub fn gotos(&self, state: StateId) -> Vec<(NonterminalId, StateId)> {
        let goto = |&(symbol, to): &(Symbol, StateId)| match symbol {
            Symbol::Nonterminal(nonterminal) => Some((nonterminal, to)),
            Symbol::Terminal(_) => None,
        };
        let mut gotos: Vec<_> = self.transitions(state).iter().filter_map(goto).collect();
        gotos.sort_unstable();
        gotos
    }

    /// The automaton's edges, including shifts that lost a conflict, unless they are cut off.
    pub fn transitions(&self, state: StateId) -> &[(Symbol, StateId)] {
        &self.states[state].transitions
    }

    pub fn kernel(&self, state: StateId) -> &[Item] {
        &self.states[state].kernel
    }

    /// The symbol on every edge into `state`; the start state has none.
    pub fn accessing_symbol(&self, state: StateId) -> Option<Symbol> {
        let item = self.kernel(state)[0];
        Some(self.grammar.rules[item.rule].rhs[item.dot.checked_sub(1)? as usize])
    }

    /// The closure of a state, kernel first.
    pub fn items(&self, state: StateId) -> Vec<ShownItem> {
        let (grammar, state) = (&*self.grammar, &self.states[state]);
        let mut closure = Closure::new(grammar);
        closure.compute(&state.kernel);
        let mut carried: Vec<TerminalSet> =
            state.kernel_lookaheads.iter().map(|set| (**set).clone()).collect();
        if !carried.is_empty() {
            let predictions = flow::predictions(grammar, &closure, &state.kernel);
            let kernel = |item: usize| &*state.kernel_lookaheads[item];
            carried.extend(predictions.iter().map(|prediction| prediction.lookaheads(kernel)));
        }
        let carriers = Carriers::new(&closure, &state.kernel);
        let lookaheads = |item: Item| {
            if !carried.is_empty() {
                return Some(carried[carriers.of(item) as usize].clone());
            }
            if item.next_symbol(grammar).is_some() || self.method == Method::Lr0 {
                return None;
            }
            let index = state.reductions.binary_search_by_key(&item.rule, |it| it.rule).ok()?;
            Some((*state.reductions[index].lookaheads).clone())
        };
        let shown = |(index, &item): (usize, &Item)| ShownItem {
            item,
            in_kernel: index < state.kernel.len(),
            lookaheads: lookaheads(item),
        };
        closure.items.iter().enumerate().map(shown).collect()
    }

    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts[..self.conflicts.partition_point(|it| it.state.index() < self.live)]
    }

    pub fn conflicts_in(&self, state: StateId) -> &[Conflict] {
        conflict::in_state(&self.conflicts, state)
    }

    pub fn conflict(&self, state: StateId, terminal: TerminalId) -> Option<&Conflict> {
        let found =
            self.conflicts.binary_search_by_key(&(state, terminal), |it| (it.state, it.terminal));
        found.ok().map(|index| &self.conflicts[index])
    }

    pub fn conflict_counts(&self) -> ConflictCounts {
        self.counts
    }
}

fn fill_row(state: &State, conflicts: &[Conflict], grid: &mut GridBuilder) {
    let cell = |terminal, action: Action| (Symbol::Terminal(terminal), action.pack());
    grid.set(state.transitions.iter().map(|&(symbol, to)| (symbol, Action::Shift(to).pack())));
    for reduction in &state.reductions {
        let action = reduction.action();
        grid.set(reduction.lookaheads.ones().map(|it| cell(TerminalId::new(it), action)));
    }
    grid.set(conflicts.iter().map(|conflict| cell(conflict.terminal, conflict.chosen)));
    if state.reductions.first().is_some_and(|it| it.action() == Action::Accept) {
        grid.set([cell(TerminalId::END, Action::Accept)]);
    }
    grid.end_row();
}
