//! Cells under strings of terminals, and deciding with no more of a string than is needed.
//!
//! Knuth's parser reads k tokens at each move, so it stops up to k - 1 tokens before the one that is wrong.
//! Courtin (VI-2) proposes to test only the least context that tells the actions apart. Here the first
//! token decides wherever it can, through the same grid as with k = 1, and the few cells in which it cannot
//! lead into a tree of longer prefixes.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::grid::GridBuilder;
use super::{Action, Conflict, ConflictCounts, Method, State, StateId, Table};
use crate::grammar::{Grammar, Lookahead, LookaheadBudget, LookaheadSet, Symbol, TerminalId};
use crate::util::progress::WorkError;

/// A conflict, or a branch of a decision, takes the room of so many strings.
const ENTRY: usize = 8;

/// The strings on which a row wants an action. For a prediction, that is the rule's directing set.
#[derive(Clone, Debug)]
pub struct ActionLookaheads {
    pub action: Action,
    pub strings: Arc<LookaheadSet>,
}

#[derive(Debug, Default)]
pub struct StringRow {
    /// Shifts first, then by rule.
    pub actions: Vec<ActionLookaheads>,
    /// Under canonical LR(k), the lookaheads of the kernel's items, then of each predicted nonterminal.
    pub slot_lookaheads: Vec<Arc<LookaheadSet>>,
}

/// A column of the table: a nonterminal, or a terminal with the k - 1 that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    pub symbol: Symbol,
    pub further: Lookahead,
}

impl From<Symbol> for Column {
    fn from(symbol: Symbol) -> Self {
        Self { symbol, further: Lookahead::EMPTY }
    }
}

impl Column {
    pub fn of(terminal: TerminalId, further: Lookahead) -> Self {
        Self { symbol: Symbol::Terminal(terminal), further }
    }

    fn of_string(string: Lookahead) -> Option<Self> {
        string.split_first().map(|(terminal, further)| Self::of(terminal, further))
    }
}

pub type PossibleActions = SmallVec<[Action; 2]>;

#[derive(Debug, Default)]
pub(super) struct Decisions {
    /// The actions under each prefix that has several, and under each of its extensions by one token.
    branches: FxHashMap<(StateId, Lookahead), PossibleActions>,
    /// For each row with a branch, the most tokens that it needs.
    depths: FxHashMap<StateId, usize>,
    deepest: usize,
}

impl Decisions {
    /// Takes the sorted cells that share their first `length` tokens, and gives their actions.
    fn add(
        &mut self,
        row: StateId,
        cells: &[(Lookahead, Action)],
        length: usize,
    ) -> PossibleActions {
        let mut options = PossibleActions::new();
        for &(_, action) in cells {
            options.extend((!options.contains(&action)).then_some(action));
        }
        options.sort_by_key(|&action| (!action.reads(), action == Action::Error, action.rule()));
        if options.len() > 1 {
            let depth = self.depths.entry(row).or_default();
            (*depth, self.deepest) = ((length + 1).max(*depth), (length + 1).max(self.deepest));
            for branch in cells.chunk_by(|a, b| a.0.common_prefix_len(b.0) > length) {
                self.add(row, branch, length + 1);
            }
        }
        if options.len() > 1 || length > 1 {
            self.branches.insert((row, cells[0].0.prefix(length)), options.clone());
        }
        options
    }
}

impl Table {
    /// The table of `rows`. Bottom-up, they go with `states`. `settle` picks among the actions that want
    /// a string with this first terminal.
    pub fn from_string_rows(
        grammar: &Arc<Grammar>,
        method: Method,
        (states, rows): (Vec<State>, Vec<StringRow>),
        allowance: &LookaheadBudget,
        settle: impl Fn(TerminalId, &[Action]) -> (Action, ConflictCounts),
    ) -> Result<Self, WorkError> {
        let mut grid = GridBuilder::new(grammar, rows.len());
        let (mut conflicts, mut decisions) = (Vec::new(), Decisions::default());
        for (index, row) in rows.iter().enumerate() {
            let (state, before) = (StateId::new(index), conflicts.len() + decisions.branches.len());
            let mut by_first: BTreeMap<TerminalId, SmallVec<[_; 1]>> = BTreeMap::new();
            for claim in &row.actions {
                for (terminal, strings) in claim.strings.by_first() {
                    by_first.entry(terminal).or_default().push((claim.action, strings));
                }
            }
            allowance.count_work(by_first.len())?;
            let edges = states.get(index).into_iter().flat_map(|it| &it.transitions);
            grid.set(edges.map(|&(symbol, to)| (symbol, Action::Shift(to).pack())));
            for (terminal, claims) in by_first {
                let mut action = claims[0].0;
                if claims.len() > 1 {
                    allowance.count_work(2 * claims.iter().map(|it| it.1.len()).sum::<usize>())?;
                    let cells = settled(state, terminal, &claims, &settle, &mut conflicts);
                    action = decisions.add(state, &cells, 1)[0];
                }
                grid.set([(Symbol::Terminal(terminal), action.pack())]);
            }
            grid.end_row();
            allowance.count_kept(ENTRY * (conflicts.len() + decisions.branches.len() - before))?;
        }
        let table = Self::from_grid(Arc::clone(grammar), method, grid, rows.len(), conflicts);
        Ok(Self { k: allowance.k, states, string_rows: rows, decisions, ..table })
    }

    /// The most tokens that any decision needs.
    #[inline]
    pub fn lookahead_len(&self) -> usize {
        self.decisions.deepest.max(1)
    }

    /// The actions that `terminal` and the tokens known to follow it leave open, and how many of those
    /// tokens were read to tell. With [`reach`](Self::reach) tokens, or a `$`, there is one action.
    pub fn options(
        &self,
        state: StateId,
        terminal: TerminalId,
        further: Lookahead,
    ) -> (PossibleActions, usize) {
        let (mut prefix, branches) = (Lookahead::single(terminal), &self.decisions.branches);
        let branching = self.row(state).and_then(|row| Some((row, branches.get(&(row, prefix))?)));
        let Some((row, mut options)) = branching else {
            return (smallvec![self.action(state, terminal)], 1);
        };
        for next in further.terminals() {
            prefix = prefix.and(next);
            match branches.get(&(row, prefix)) {
                None => return (smallvec![Action::Error], prefix.len()),
                Some(fewer) if fewer.len() == 1 => return (fewer.clone(), prefix.len()),
                Some(fewer) => options = fewer,
            }
        }
        (options.clone(), prefix.len())
    }

    /// The action on `terminal`, if the tokens known to follow it are enough to tell.
    #[inline]
    pub fn decide(
        &self,
        state: StateId,
        terminal: TerminalId,
        further: Lookahead,
    ) -> Option<Action> {
        if self.lookahead_len() == 1 {
            return Some(self.action(state, terminal));
        }
        let (options, _) = self.options(state, terminal, further);
        (options.len() == 1).then(|| options[0])
    }

    /// The least lookahead with which a row has no conflict, unless k is too little.
    pub fn needs(&self, row: StateId) -> Option<usize> {
        let choices = match self.states.get(row.index()) {
            Some(state) => {
                let reductions =
                    state.reductions.iter().filter(|it| it.action() != Action::Accept).count();
                reductions
                    + usize::from(
                        reductions < state.reductions.len() || state.shifts().next().is_some(),
                    )
            }
            None => self.claims(row).len(),
        };
        let depth = self.decisions.depths.get(&row).copied().unwrap_or(usize::from(choices > 1));
        self.conflicts_in(row).is_empty().then_some(depth)
    }

    /// Empty in a bottom-up table for one token.
    pub fn claims(&self, row: StateId) -> &[ActionLookaheads] {
        self.string_rows.get(row.index()).map_or(&[], |row| &row.actions)
    }

    pub fn slot_lookaheads(&self, row: StateId) -> &[Arc<LookaheadSet>] {
        self.string_rows.get(row.index()).map_or(&[], |row| &row.slot_lookaheads)
    }

    /// The terminals, or with k above 1 the strings that some row has; then, bottom-up, the nonterminals.
    pub fn columns(&self) -> &[Column] {
        self.columns.get_or_init(|| {
            let mut columns: Vec<Column> = if self.k == 1 {
                self.grammar.lookaheads().map(|it| Symbol::Terminal(it).into()).collect()
            } else {
                let (mut sets, mut strings) = (FxHashSet::default(), FxHashSet::default());
                let claims = self.string_rows.iter().flat_map(|row| &row.actions);
                for claim in claims.filter(|it| sets.insert(Arc::as_ptr(&it.strings))) {
                    strings.extend(claim.strings.strings());
                }
                let sorted: LookaheadSet = strings.into_iter().collect();
                sorted.strings().iter().copied().filter_map(Column::of_string).collect()
            };
            let gotos = self.grammar.nonterminal_ids().filter(|_| !self.is_top_down());
            columns.extend(gotos.map(|it| Column::from(Symbol::Nonterminal(it))));
            columns
        })
    }

    /// The columns of a row that have an action or a conflict, in order and without the gotos.
    pub fn filled(&self, row: StateId) -> Vec<Column> {
        if self.k == 1 {
            let is_filled = |&it: &TerminalId| {
                self.action(row, it) != Action::Error || self.conflict(row, it).is_some()
            };
            return self
                .grammar
                .lookaheads()
                .filter(is_filled)
                .map(|it| Symbol::Terminal(it).into())
                .collect();
        }
        let strings: LookaheadSet =
            self.claims(row).iter().flat_map(|it| it.strings.strings()).copied().collect();
        strings.strings().iter().copied().filter_map(Column::of_string).collect()
    }

    /// What a cell holds. A goto is a shift.
    pub fn cell(&self, row: StateId, column: Column) -> Action {
        let Symbol::Terminal(terminal) = column.symbol else {
            return self.successor(row, column.symbol).map_or(Action::Error, Action::Shift);
        };
        if self.k == 1 {
            return self.action(row, terminal);
        }
        let string = Lookahead::single(terminal).then(column.further);
        let claim =
            || self.claims(row).iter().find(|it| it.strings.contains(string)).map(|it| it.action);
        self.conflict_in(row, column).map(|it| it.chosen).or_else(claim).unwrap_or(Action::Error)
    }

    pub fn conflict_in(&self, row: StateId, column: Column) -> Option<&Conflict> {
        self.conflict_at(row, column.symbol.terminal()?, column.further)
    }
}

/// The action of each string that starts with `terminal`, in order.
fn settled(
    state: StateId,
    terminal: TerminalId,
    claims: &[(Action, &[Lookahead])],
    settle: impl Fn(TerminalId, &[Action]) -> (Action, ConflictCounts),
    conflicts: &mut Vec<Conflict>,
) -> Vec<(Lookahead, Action)> {
    let mut wanted: Vec<(Lookahead, Action)> = claims
        .iter()
        .flat_map(|&(action, strings)| strings.iter().map(move |&it| (it, action)))
        .collect();
    wanted.sort_by_key(|it| it.0);
    let cell = |rivals: &[(Lookahead, Action)]| {
        let (string, only) = rivals[0];
        if rivals.len() == 1 {
            return (string, only);
        }
        let mut losers: Vec<Action> = rivals.iter().map(|it| it.1).collect();
        let (chosen, counts) = settle(terminal, &losers);
        losers.retain(|&action| action != chosen);
        let further = string.split_first().unwrap_or_default().1;
        conflicts.push(Conflict { state, terminal, further, chosen, losers, counts });
        (string, chosen)
    };
    wanted.chunk_by(|a, b| a.0 == b.0).map(cell).collect()
}
