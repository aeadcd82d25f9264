//! The action and goto table of an automaton. It has no default reductions.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::automaton::{Item, State, StateId};
use super::closure::Closure;
use super::grid::Grid;
use super::{Conflict, ConflictCounts, Method, flow};
use crate::grammar::{Grammar, NonterminalId, RuleId, Sets, Symbol, TerminalId, TerminalSet};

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
    /// Packed actions. A goto is a shift of its nonterminal.
    grid: Grid,
    /// By state, then terminal.
    conflicts: Vec<Conflict>,
    counts: ConflictCounts,
}

impl Table {
    pub(super) fn new(grammar: Arc<Grammar>, method: Method, states: Vec<State>) -> Self {
        let mut grid = Grid::new(&grammar, states.len());
        let mut conflicts = Vec::new();
        for (id, state) in states.iter().enumerate() {
            fill_row(&grammar, StateId::new(id), state, &mut grid, &mut conflicts);
        }
        let counts = ConflictCounts {
            shift_reduce: conflicts.iter().map(|it| it.counts.shift_reduce).sum(),
            reduce_reduce: conflicts.iter().map(|it| it.counts.reduce_reduce).sum(),
        };
        Self { grammar, method, states, grid, conflicts, counts }
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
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

    /// The automaton's edges, including shifts that lost a conflict.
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
            let predictions =
                flow::predictions(grammar, &Sets::new(grammar), &closure, &state.kernel);
            let kernel = |item: usize| &*state.kernel_lookaheads[item];
            carried.extend(predictions.iter().map(|prediction| prediction.lookaheads(kernel)));
        }
        let lookaheads = |item: Item| {
            if !carried.is_empty() {
                return Some(
                    carried[flow::carrier(grammar, &closure, &state.kernel, item)].clone(),
                );
            }
            let complete = item.next_symbol(grammar).is_none() && self.method != Method::Lr0;
            let reduction = state.reductions.iter().find(|it| complete && it.rule == item.rule);
            reduction.map(|reduction| (*reduction.lookaheads).clone())
        };
        let shown = |(index, &item): (usize, &Item)| ShownItem {
            item,
            in_kernel: index < state.kernel.len(),
            lookaheads: lookaheads(item),
        };
        closure.items.iter().enumerate().map(shown).collect()
    }

    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    pub fn conflicts_in(&self, state: StateId) -> &[Conflict] {
        let before = |state: u32| self.conflicts.partition_point(|it| it.state.0 < state);
        &self.conflicts[before(state.0)..before(state.0 + 1)]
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

fn fill_row(
    grammar: &Grammar,
    id: StateId,
    state: &State,
    grid: &mut Grid,
    conflicts: &mut Vec<Conflict>,
) {
    for &(symbol, to) in &state.transitions {
        grid.set(id, symbol, Action::Shift(to).pack());
    }
    let mut contested: BTreeMap<TerminalId, Vec<Action>> = BTreeMap::new();
    for reduction in &state.reductions {
        let action = match reduction.rule {
            RuleId::START => Action::Accept,
            rule => Action::Reduce(rule),
        };
        for terminal in reduction.lookaheads.ones().map(TerminalId::new) {
            match Action::unpack(grid.get(id, Symbol::Terminal(terminal))) {
                Action::Error => grid.set(id, Symbol::Terminal(terminal), action.pack()),
                first => contested.entry(terminal).or_insert_with(|| vec![first]).push(action),
            }
        }
    }
    for (terminal, actions) in contested {
        let conflict = Conflict::settle(grammar, id, terminal, actions);
        grid.set(id, Symbol::Terminal(terminal), conflict.chosen.pack());
        conflicts.push(conflict);
    }
}
