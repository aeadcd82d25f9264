//! The table that drives the parser, whichever method made it. It has no default reductions.
//!
//! A *state* is whatever the parser keeps on its stack, and a *row* is a state with cells of its own.
//! Bottom-up, they are the same. Top-down, a state is a place in a rule, which reads the row of the
//! nonterminal that it predicts: see `ll_items`.

mod action;
mod automaton;
mod budget;
pub mod conflict;
mod grid;
mod ll_items;
mod method;
mod strings;

use std::sync::{Arc, OnceLock};

use self::grid::{Grid, GridBuilder};
use self::strings::Decisions;
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol, TerminalId};

pub use action::Action;
pub use automaton::{Item, Lookaheads, Reduction, State, StateId};
pub use budget::{DEFAULT_MAX_STATES, StateBudget};
pub use conflict::{Conflict, ConflictCounts, PrecedenceVerdict, Settlement};
pub use ll_items::{LlItem, LlRow};
pub use method::Method;
pub use strings::{ActionLookaheads, Column, StringRow};

#[derive(Debug)]
pub struct Table {
    pub grammar: Arc<Grammar>,
    pub method: Method,
    pub k: usize,
    /// Bottom-up only.
    states: Vec<State>,
    /// Top-down only: one for each row, and one for each state.
    ll_rows: Vec<LlRow>,
    ll_items: Vec<LlItem>,
    row_count: usize,
    /// The rows that count.
    live_rows: usize,
    /// Packed actions, by the first token. A goto is a shift of its nonterminal.
    grid: Grid,
    /// Top-down, or with k above 1: one for each row.
    string_rows: Vec<StringRow>,
    decisions: Decisions,
    columns: OnceLock<Vec<Column>>,
    /// By row, then lookahead.
    conflicts: Vec<Conflict>,
    counts: ConflictCounts,
}

impl Table {
    /// The table of an automaton with one token of lookahead, of whose states the first `live` count.
    pub fn new(
        grammar: Arc<Grammar>,
        method: Method,
        mut states: Vec<State>,
        live: usize,
        conflicts: Vec<Conflict>,
    ) -> Self {
        let mut grid = GridBuilder::new(&grammar, states.len());
        for (id, state) in states.iter().enumerate() {
            fill_row(state, conflict::in_state(&conflicts, StateId::new(id)), &mut grid);
        }
        if live < states.len() {
            for state in &mut states[..live] {
                state.transitions.retain(|(_, to)| to.index() < live);
            }
        }
        let table = Self::from_grid(grammar, method, grid, live, conflicts);
        Self { row_count: states.len(), states, ..table }
    }

    fn from_grid(
        grammar: Arc<Grammar>,
        method: Method,
        grid: GridBuilder,
        live: usize,
        conflicts: Vec<Conflict>,
    ) -> Self {
        let counted = conflicts.iter().filter(|it| it.state.index() < live).map(|it| it.counts);
        let counts = ConflictCounts {
            shift_reduce: counted.clone().map(|it| it.shift_reduce).sum(),
            reduce_reduce: counted.map(|it| it.reduce_reduce).sum(),
        };
        Self {
            grammar,
            method,
            k: 1,
            states: Vec::new(),
            ll_rows: Vec::new(),
            ll_items: Vec::new(),
            row_count: live,
            live_rows: live,
            grid: grid.finish(),
            string_rows: Vec::new(),
            decisions: Decisions::default(),
            columns: OnceLock::new(),
            conflicts,
            counts,
        }
    }

    pub fn title(&self) -> String {
        self.method.title(self.k)
    }

    /// The number of rows. Bison drops the states that only a losing shift leads to, and so do this count
    /// and every list. They keep a row under the numbers that follow, so that a loser can still be tried.
    pub fn state_count(&self) -> usize {
        self.live_rows
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.live_rows).map(StateId::new)
    }

    /// Where one token does not decide, it is a shift if that is among the [`options`](Self::options).
    #[inline]
    pub fn action(&self, state: StateId, terminal: TerminalId) -> Action {
        if state.index() >= self.row_count {
            return self.action_at_ll_item(state, terminal);
        }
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
        Action::target(self.grid.get(state, symbol))
    }

    /// The successor on `symbol`, be it by a shift that lost a conflict.
    pub fn edge(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.successor(state, symbol).or_else(|| {
            let mut losers =
                self.conflicts_on(state, symbol.terminal()?).iter().flat_map(|it| &it.losers);
            losers.find_map(|&action| if let Action::Shift(to) = action { Some(to) } else { None })
        })
    }

    /// A state's gotos, in the order of the grammar's nonterminals.
    pub fn gotos(&self, state: StateId) -> Vec<(NonterminalId, StateId)> {
        let goto = |&(symbol, to): &(Symbol, StateId)| Some((symbol.nonterminal()?, to));
        let mut gotos: Vec<_> = self.transitions(state).iter().filter_map(goto).collect();
        gotos.sort_unstable();
        gotos
    }

    /// The automaton's edges, including shifts that lost a conflict, unless they are cut off.
    pub fn transitions(&self, state: StateId) -> &[(Symbol, StateId)] {
        self.states.get(state.index()).map_or(&[], |state| &state.transitions)
    }

    /// Bottom-up only.
    pub fn state(&self, state: StateId) -> &State {
        &self.states[state]
    }

    /// Top-down, it is the state's one item; for a row, the first item that predicts it.
    pub fn kernel(&self, state: StateId) -> &[Item] {
        match self.is_top_down() {
            true => std::slice::from_ref(&self.ll_items[state].item),
            false => &self.states[state].kernel,
        }
    }

    /// The symbol on every edge into `state`; the start state has none.
    pub fn accessing_symbol(&self, state: StateId) -> Option<Symbol> {
        let item = self.kernel(state)[0];
        Some(self.grammar.rules[item.rule].rhs[item.dot.checked_sub(1)? as usize])
    }

    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts[..self.conflicts.partition_point(|it| it.state.index() < self.live_rows)]
    }

    /// Those of the row that `state` reads.
    pub fn conflicts_in(&self, state: StateId) -> &[Conflict] {
        self.row(state).map_or(&[], |row| conflict::in_state(&self.conflicts, row))
    }

    /// Those whose lookahead starts with `terminal`.
    pub fn conflicts_on(&self, state: StateId, terminal: TerminalId) -> &[Conflict] {
        let all = self.conflicts_in(state);
        &all[all.partition_point(|it| it.terminal < terminal)
            ..all.partition_point(|it| it.terminal <= terminal)]
    }

    /// The first of them.
    pub fn conflict(&self, state: StateId, terminal: TerminalId) -> Option<&Conflict> {
        self.conflicts_on(state, terminal).first()
    }

    /// The conflict on `terminal` and the k - 1 tokens after it.
    pub fn conflict_at(
        &self,
        state: StateId,
        terminal: TerminalId,
        further: Lookahead,
    ) -> Option<&Conflict> {
        let all = self.conflicts_on(state, terminal);
        all.get(all.binary_search_by_key(&further, |it| it.further).ok()?)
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
