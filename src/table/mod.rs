//! The table that drives the parser, whichever method made it. Its cells have no default
//! reductions; `default_reductions` says which ones Bison's parser would make.
//!
//! A *state* is whatever the parser keeps on its stack, and a *row* is a state that has cells of
//! its own. In a bottom-up (LR) table every state is a row. In a top-down (LL) table a state is a
//! dotted rule, which reads the row of the nonterminal after its dot: see `ll_items`.
//!
//! The action on one token comes from the packed `grid`. With k above 1, the few cells that one
//! token does not decide go on in `decisions`.

mod action;
mod automaton;
mod budget;
mod columns;
pub mod conflict;
mod decisions;
mod default_reductions;
mod grid;
mod ll_items;
mod method;
mod strings;

use std::sync::{Arc, OnceLock};

use self::decisions::Decisions;
use self::default_reductions::RowDefaults;
use self::grid::{Grid, GridBuilder};
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol, TerminalId};

pub use action::Action;
pub use automaton::{Item, Lookaheads, Reduction, State, StateId};
pub use budget::{DEFAULT_MAX_STATES, StateBudget};
pub use columns::Column;
pub use conflict::{Conflict, ConflictCounts, Losers, PrecedenceVerdict, Settlement};
pub use ll_items::{LlItem, LlRow};
pub use method::Method;
pub use strings::{ActionLookaheads, StringRow};

/// A parse table with its conflicts settled, and the automaton that it was made from.
#[derive(Debug)]
pub struct Table {
    pub grammar: Arc<Grammar>,
    pub method: Method,
    /// The length of lookahead that the table was built for.
    pub k: usize,
    /// The states of the LR automaton. Empty in a top-down table.
    states: Vec<State>,
    /// What each row predicts. Empty in a bottom-up table.
    ll_rows: Vec<LlRow>,
    /// The dotted rule of each state. Empty in a bottom-up table.
    ll_items: Vec<LlItem>,
    /// The number of rows in `grid`, including those that are cut off.
    row_count: usize,
    /// The number of rows that are not cut off: see [`Table::state_count`].
    live_rows: usize,
    /// The packed action for each row and symbol. A goto is stored as a shift of its nonterminal.
    grid: Grid,
    /// Each row's actions with their lookahead strings. Empty in a bottom-up table with k = 1.
    string_rows: Vec<StringRow>,
    decisions: Decisions,
    /// The result of [`Table::columns`], computed on first use.
    columns: OnceLock<Vec<Column>>,
    row_defaults: RowDefaults,
    /// The conflicts of all the rows, sorted by row and then by lookahead.
    conflicts: Vec<Conflict>,
    /// The unsettled conflicts of the live rows, counted.
    counts: ConflictCounts,
}

impl Table {
    /// The table of an LR automaton with one token of lookahead. The states from number `live_rows`
    /// on are cut off: see [`Table::state_count`].
    pub fn new(
        grammar: Arc<Grammar>,
        method: Method,
        mut states: Vec<State>,
        live_rows: usize,
        conflicts: Vec<Conflict>,
    ) -> Self {
        let mut grid = GridBuilder::new(&grammar, states.len());
        for (id, state) in states.iter().enumerate() {
            fill_row(state, conflict::in_state(&conflicts, StateId::new(id)), &mut grid);
        }
        if live_rows < states.len() {
            for state in &mut states[..live_rows] {
                state.transitions.retain(|(_, to)| to.index() < live_rows);
            }
        }
        let table = Self::from_grid(grammar, method, grid, live_rows, conflicts);
        Self { row_count: states.len(), states, ..table }
    }

    /// A table with k = 1 that has only its grid and its conflicts. The callers fill in the rest.
    fn from_grid(
        grammar: Arc<Grammar>,
        method: Method,
        grid: GridBuilder,
        live_rows: usize,
        conflicts: Vec<Conflict>,
    ) -> Self {
        let mut counts = ConflictCounts::default();
        for conflict in conflicts.iter().filter(|it| it.state.index() < live_rows) {
            counts.shift_reduce += conflict.counts.shift_reduce;
            counts.reduce_reduce += conflict.counts.reduce_reduce;
        }
        Self {
            grammar,
            method,
            k: 1,
            states: Vec::new(),
            ll_rows: Vec::new(),
            ll_items: Vec::new(),
            row_count: live_rows,
            live_rows,
            grid: grid.finish(),
            string_rows: Vec::new(),
            decisions: Decisions::default(),
            columns: OnceLock::new(),
            row_defaults: OnceLock::new(),
            conflicts,
            counts,
        }
    }

    /// The method with its k, such as `LALR(1)`.
    pub fn title(&self) -> String {
        self.method.title(self.k)
    }

    /// The number of live rows.
    ///
    /// A state is *cut off* if it can be reached only through a shift that lost a conflict. Bison
    /// drops such states, so for a Yacc file this count and every list leave them out. They keep
    /// rows, numbered after the live ones, so that the losing shift can still be tried.
    pub fn state_count(&self) -> usize {
        self.live_rows
    }

    /// The live rows.
    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.live_rows).map(StateId::new)
    }

    /// The live rows, and then those that are cut off.
    pub fn state_ids_with_cut_off(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.row_count).map(StateId::new)
    }

    /// The action on one token of lookahead. Where one token does not decide, this is the first of
    /// the [`Table::possible_actions`], which is the shift if there is one.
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
        Action::unpack(self.grid.get(state, symbol)).shift_target()
    }

    /// The successor on a symbol that is known to have one, such as a nonterminal just reduced.
    #[inline]
    pub fn known_successor(&self, state: StateId, symbol: Symbol) -> StateId {
        debug_assert!(self.successor(state, symbol).is_some());
        Action::unpack_shift(self.grid.get(state, symbol))
    }

    /// The target of the automaton's transition on `symbol`, even if that shift lost a conflict.
    pub fn transition_target(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.successor(state, symbol).or_else(|| {
            let conflicts = self.conflicts_on(state, symbol.terminal()?);
            conflicts.iter().flat_map(|it| &it.losers).find_map(|loser| loser.shift_target())
        })
    }

    /// A state's gotos, in the order of the grammar's nonterminals.
    pub fn gotos(&self, state: StateId) -> Vec<(NonterminalId, StateId)> {
        let goto = |&(symbol, to): &(Symbol, StateId)| Some((symbol.nonterminal()?, to));
        let mut gotos: Vec<_> = self.transitions(state).iter().filter_map(goto).collect();
        gotos.sort_unstable();
        gotos
    }

    /// The automaton's transitions from `state`. A shift that lost a conflict is among them, unless
    /// its target is cut off. A top-down table has none.
    pub fn transitions(&self, state: StateId) -> &[(Symbol, StateId)] {
        self.states.get(state.index()).map_or(&[], |state| &state.transitions)
    }

    /// A state of the LR automaton. The table must be bottom-up.
    pub fn state(&self, state: StateId) -> &State {
        &self.states[state]
    }

    /// The kernel items of `state`. A top-down state has just one item, which for a row is the
    /// first item that predicts the row.
    pub fn kernel(&self, state: StateId) -> &[Item] {
        if self.is_top_down() {
            std::slice::from_ref(&self.ll_items[state].item)
        } else {
            &self.states[state].kernel
        }
    }

    /// The symbol on every transition into `state`. The start state has none.
    pub fn accessing_symbol(&self, state: StateId) -> Option<Symbol> {
        let item = self.kernel(state)[0];
        Some(self.grammar.rules[item.rule].rhs[item.dot.checked_sub(1)? as usize])
    }

    /// The conflicts of the live rows, including those that precedence settles.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts[..self.conflicts.partition_point(|it| it.state.index() < self.live_rows)]
    }

    /// The conflicts of the row that `state` reads.
    pub fn conflicts_in(&self, state: StateId) -> &[Conflict] {
        self.row(state).map_or(&[], |row| conflict::in_state(&self.conflicts, row))
    }

    /// The conflicts of `state` whose lookahead starts with `terminal`.
    pub fn conflicts_on(&self, state: StateId, terminal: TerminalId) -> &[Conflict] {
        let conflicts = self.conflicts_in(state);
        let start = conflicts.partition_point(|it| it.terminal < terminal);
        let end = conflicts.partition_point(|it| it.terminal <= terminal);
        &conflicts[start..end]
    }

    /// The first conflict of `state` on `terminal`. With k = 1 there is at most one.
    pub fn conflict(&self, state: StateId, terminal: TerminalId) -> Option<&Conflict> {
        self.conflicts_on(state, terminal).first()
    }

    /// The conflict of `state` on `terminal` followed by `rest`, the other k - 1 tokens.
    pub fn conflict_at(
        &self,
        state: StateId,
        terminal: TerminalId,
        rest: Lookahead,
    ) -> Option<&Conflict> {
        let conflicts = self.conflicts_on(state, terminal);
        let index = conflicts.binary_search_by_key(&rest, |it| it.rest).ok()?;
        Some(&conflicts[index])
    }

    /// Whether precedence has removed any action from a live row.
    pub fn has_settled_losers(&self) -> bool {
        let has_some =
            |it: &Conflict| Losers::Unsettled.of(it, &self.grammar).len() < it.losers.len();
        self.conflicts().iter().any(has_some)
    }

    /// How many conflicts of the live rows precedence leaves unsettled.
    pub fn conflict_counts(&self) -> ConflictCounts {
        self.counts
    }
}

/// Writes the row of `state`. A later write to a cell replaces an earlier one.
fn fill_row(state: &State, conflicts: &[Conflict], grid: &mut GridBuilder) {
    let cell = |terminal, action: Action| (Symbol::Terminal(terminal), action.pack());
    grid.set(state.transitions.iter().map(|&(symbol, to)| (symbol, Action::Shift(to).pack())));
    for reduction in &state.reductions {
        let action = reduction.action();
        grid.set(reduction.lookaheads.ones().map(|it| cell(TerminalId::new(it), action)));
    }
    grid.set(conflicts.iter().map(|conflict| cell(conflict.terminal, conflict.chosen)));
    if state.accepts() {
        grid.set([cell(TerminalId::END, Action::Accept)]);
    }
    grid.end_row();
}
