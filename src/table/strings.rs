//! Builds a table from actions whose lookaheads are strings: SLR(k), LR(k) and LL(k).
//!
//! The construction gives each row as a list of actions, each with its set of lookahead strings.
//! Here those are regrouped by first terminal. A terminal that starts the strings of just one
//! action goes straight into the grid. For any other, each string is settled by itself, and the
//! strings become a tree of `decisions`.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::decisions::{Decisions, StringCell};
use super::grid::GridBuilder;
use super::{Action, Conflict, ConflictCounts, Method, State, StateId, Table};
use crate::grammar::{Grammar, Lookahead, LookaheadBudget, LookaheadSet, Symbol, TerminalId};
use crate::util::progress::WorkError;

/// The memory that a conflict or a node of a decision tree takes, measured in strings.
const ENTRY_COST: usize = 8;

/// One action of a row, with the strings on which it applies before conflicts are settled. For a
/// prediction, those are the rule's directing set.
#[derive(Clone, Debug)]
pub struct ActionLookaheads {
    pub action: Action,
    pub strings: Arc<LookaheadSet>,
}

/// A row as a construction gives it.
#[derive(Debug, Default)]
pub struct StringRow {
    /// The shifts, then the other actions in the order of their rules.
    pub actions: Vec<ActionLookaheads>,
    /// Under canonical LR(k), the lookaheads of each kernel item and then of each nonterminal that
    /// the closure predicts. Empty under the other methods.
    pub slot_lookaheads: Vec<Arc<LookaheadSet>>,
}

/// The actions of a row that have strings with one first terminal, each with those strings.
type Candidates<'a> = SmallVec<[(Action, &'a [Lookahead]); 1]>;

impl StringRow {
    fn by_first_terminal(&self) -> BTreeMap<TerminalId, Candidates<'_>> {
        let mut groups: BTreeMap<TerminalId, Candidates> = BTreeMap::new();
        for ActionLookaheads { action, strings } in &self.actions {
            for (terminal, strings) in strings.by_first() {
                groups.entry(terminal).or_default().push((*action, strings));
            }
        }
        groups
    }
}

impl Table {
    /// Builds the table of `rows`. Bottom-up, `states` has a state for each row; top-down it is
    /// empty. `settle` chooses among the actions on one string, given the string's first terminal.
    pub fn from_string_rows(
        grammar: &Arc<Grammar>,
        method: Method,
        states: Vec<State>,
        rows: Vec<StringRow>,
        budget: &LookaheadBudget,
        settle: impl Fn(TerminalId, &[Action]) -> (Action, ConflictCounts),
    ) -> Result<Self, WorkError> {
        let mut grid = GridBuilder::new(grammar, rows.len());
        let mut conflicts = Vec::new();
        let mut decisions = Decisions::default();
        for (index, row) in rows.iter().enumerate() {
            let id = StateId::new(index);
            let entries_before = conflicts.len() + decisions.node_count();
            let groups = row.by_first_terminal();
            budget.count_work(groups.len())?;
            if let Some(State { transitions, .. }) = states.get(index) {
                grid.set(transitions.iter().map(|&(on, to)| (on, Action::Shift(to).pack())));
            }
            for (terminal, candidates) in groups {
                let action = if let [(only, _)] = candidates[..] {
                    only
                } else {
                    let count: usize = candidates.iter().map(|(_, strings)| strings.len()).sum();
                    budget.count_work(2 * count)?;
                    let cells = settle_strings(id, &candidates, &settle, &mut conflicts);
                    decisions.add_tree(id, &cells)
                };
                grid.set([(Symbol::Terminal(terminal), action.pack())]);
            }
            grid.end_row();
            let new_entries = conflicts.len() + decisions.node_count() - entries_before;
            budget.count_kept(ENTRY_COST * new_entries)?;
        }
        let table = Self::from_grid(Arc::clone(grammar), method, grid, rows.len(), conflicts);
        Ok(Self { k: budget.k, states, string_rows: rows, decisions, ..table })
    }

    /// The actions of a row, each with its strings. Empty in a bottom-up table with k = 1.
    pub fn action_lookaheads(&self, row: StateId) -> &[ActionLookaheads] {
        self.string_rows.get(row.index()).map_or(&[], |row| &row.actions)
    }

    /// A row's [`StringRow::slot_lookaheads`]. Empty unless the table is LR(k) with k above 1.
    pub fn slot_lookaheads(&self, row: StateId) -> &[Arc<LookaheadSet>] {
        self.string_rows.get(row.index()).map_or(&[], |row| &row.slot_lookaheads)
    }
}

/// Gives each string of `candidates` one action, and adds a conflict for each that had several. The
/// result is sorted by string.
fn settle_strings(
    state: StateId,
    candidates: &[(Action, &[Lookahead])],
    settle: impl Fn(TerminalId, &[Action]) -> (Action, ConflictCounts),
    conflicts: &mut Vec<Conflict>,
) -> Vec<StringCell> {
    let mut unsettled = Vec::new();
    for &(action, strings) in candidates {
        unsettled.extend(strings.iter().map(|&string| StringCell { string, action }));
    }
    // The sort is stable, so the actions on one string stay in the order that `settle` expects.
    unsettled.sort_by_key(|cell| cell.string);

    let mut cells = Vec::new();
    for competing in unsettled.chunk_by(|a, b| a.string == b.string) {
        if let [only] = *competing {
            cells.push(only);
            continue;
        }
        let string = competing[0].string;
        let (terminal, rest) = string.split_first().expect("the string has a first terminal");
        let mut actions: Vec<Action> = competing.iter().map(|cell| cell.action).collect();
        let (chosen, counts) = settle(terminal, &actions);
        actions.retain(|&action| action != chosen);
        conflicts.push(Conflict { state, terminal, rest, chosen, losers: actions, counts });
        cells.push(StringCell { string, action: chosen });
    }
    cells
}
