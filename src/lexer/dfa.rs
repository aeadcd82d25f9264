//! The lexer's DFA: its transition table, and the items of each state. `construction.rs` builds it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ConditionId;
use super::classes::{ClassId, Classes};
use super::forest::{PatternForest, PatternNodeId};
use super::items::Marker;
use crate::util::partition;

/// A state of the DFA. It is stored as the offset of its row in the table, which saves a
/// multiplication for each character. [`Dfa::number`] gives the number that users see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DfaState(pub u32);

impl DfaState {
    /// The state with no items, which stands for "no transition". It has the table's first row.
    pub const DEAD: DfaState = DfaState(0);
}

/// What the scanner needs to split a match into its head and its trailing context.
#[derive(Clone, Copy, Debug)]
pub struct TrailingSplit {
    /// The start state for matching the head alone, which is the rule without its context.
    pub head: DfaState,
    /// The number of characters in the shortest context.
    pub min_context_len: usize,
    /// Whether the end of the text may stand in for a line end in the context.
    pub or_end: bool,
}

/// A deterministic automaton that matches all the rules of a lexer at once.
#[derive(Debug)]
pub struct Dfa {
    pub classes: Classes,
    /// The table, row after row. A row's first cell is 1 + the index of the rule that the state
    /// accepts, or 0 if it accepts none. The other cells hold the next state for each class.
    pub(super) cells: Vec<u32>,
    /// For each start condition: its start state within a line, and that at the start of a line.
    pub(super) starts: Vec<[DfaState; 2]>,
    /// For each rule, how to split off its trailing context, if it has one.
    pub trailing_splits: Vec<Option<TrailingSplit>>,
    /// The patterns into which the items point.
    pub forest: PatternForest,
    /// The items of each state, in the order of the rows.
    pub(super) state_items: Vec<Arc<[Marker]>>,
    /// The states that markers enter by passing a priority dot.
    pub(super) past_priority_dots: FxHashSet<DfaState>,
    /// For each leaf of a rule that drops characters, the closure of a marker that has just stepped
    /// over it. `token_text.rs` follows these backwards.
    pub(super) leaf_closures: FxHashMap<PatternNodeId, Vec<Marker>>,
}

impl Dfa {
    /// The state in which a match begins.
    #[inline]
    pub fn start(&self, condition: ConditionId, at_line_start: bool) -> DfaState {
        self.starts[condition.index()][usize::from(at_line_start)]
    }

    /// The start states of all the start conditions. A state may occur several times.
    pub fn starts(&self) -> impl Iterator<Item = DfaState> {
        self.starts.iter().flatten().copied()
    }

    /// The state after a character of `class`, which is the dead state if there is no transition.
    #[inline]
    pub fn next(&self, state: DfaState, class: ClassId) -> DfaState {
        DfaState(self.cells[state.0 as usize + 1 + class.index()])
    }

    /// The state after the whole character `c`, which takes several steps if the DFA reads bytes.
    pub fn read(&self, state: DfaState, c: char) -> DfaState {
        if !self.classes.splits_characters() {
            return self.next(state, self.classes.of_whole(c));
        }
        let step = |state, byte: u8| self.next(state, self.classes.of(byte.into()));
        c.encode_utf8(&mut [0; 4]).bytes().fold(state, step)
    }

    /// The index of the rule that wins if a match ends in `state`.
    #[inline]
    pub fn accepted_rule(&self, state: DfaState) -> Option<usize> {
        (self.cells[state.0 as usize] as usize).checked_sub(1)
    }

    /// The transitions from `state` that do not lead to the dead state.
    pub fn transitions(&self, state: DfaState) -> impl Iterator<Item = (ClassId, DfaState)> {
        (0..self.classes.count())
            .map(ClassId::new)
            .map(move |class| (class, self.next(state, class)))
            .filter(|&(_, next)| next != DfaState::DEAD)
    }

    /// Every state in the order of the table's rows, starting with the dead state.
    pub fn all_states(&self) -> impl ExactSizeIterator<Item = DfaState> + use<> {
        (0..self.cells.len() as u32).step_by(self.row_len()).map(DfaState)
    }

    /// The number of states, not counting the dead one.
    pub fn state_count(&self) -> usize {
        self.state_items.len() - 1
    }

    /// The number that users see for `state`, counting from 0. The dead state has no number of its
    /// own, and gives 0 too.
    pub fn number(&self, state: DfaState) -> usize {
        self.row_index(state).saturating_sub(1)
    }

    /// The state with this [`number`](Self::number).
    pub fn state(&self, number: usize) -> DfaState {
        DfaState(((number + 1) * self.row_len()) as u32)
    }

    /// The items of `state`, in the order of their rules.
    pub fn items(&self, state: DfaState) -> &[Marker] {
        &self.state_items[self.row_index(state)]
    }

    /// Whether markers enter `state` by passing a priority dot.
    pub fn is_past_priority_dot(&self, state: DfaState) -> bool {
        self.past_priority_dots.contains(&state)
    }

    /// The rules that have a finished item in `state`. The first is the one that the state accepts.
    pub fn finished_rules(&self, state: DfaState) -> impl Iterator<Item = usize> {
        let finished = self.items(state).iter().filter(|item| matches!(item, Marker::After(_)));
        finished.map(|item| self.forest.rule_of(item.node()))
    }

    /// Minimises the DFA. For each state's number, returns the lowest number of an equivalent
    /// state.
    ///
    /// Two states are equivalent if they accept the same rule, or none, and each class leads them
    /// to equivalent states. The rule `ax|bx` has four states, and its minimal DFA has three:
    ///
    /// ```text
    /// state   items      transitions      representative
    /// 0       •ax|•bx    a -> 1, b -> 2   0
    /// 1       a•x|bx     x -> 3           1
    /// 2       ax|b•x     x -> 3           1
    /// 3       ax|bx•                      3
    /// ```
    ///
    /// The result is only shown to the user. The scanner runs the DFA as it was built, so that each
    /// state keeps its own items.
    pub fn representatives(&self) -> Vec<usize> {
        let live_states = || self.all_states().skip(1);
        // The states start out grouped by the first cell of their rows, the rule that they accept.
        let groups: Vec<usize> =
            live_states().map(|state| self.cells[state.0 as usize] as usize).collect();
        let edges = live_states().enumerate().flat_map(|(from, state)| {
            self.transitions(state).map(move |(class, next)| (from, class.0, self.number(next)))
        });
        partition::representatives(&groups, edges)
    }

    /// The number of cells in a row of the table.
    fn row_len(&self) -> usize {
        self.classes.count() + 1
    }

    fn row_index(&self, state: DfaState) -> usize {
        state.0 as usize / self.row_len()
    }
}
