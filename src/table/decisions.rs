//! Chooses an action with no more lookahead than is needed.
//!
//! Knuth's LR(k) parser reads k tokens at each move, so it stops up to k - 1 tokens before the one
//! that is wrong. Courtin (section VI-2) proposes to test only the least context that tells the
//! actions apart. Here the first token decides wherever it can, through the same grid as with
//! k = 1. Each of the few cells where it cannot is the root of a tree of longer prefixes.
//!
//! ```text
//! S → A x y | B x z      A → a      B → a
//!
//! the LR(2) state        prefix    possible actions
//! A → a •   [x y]        x         reduce A → a, reduce B → a
//! B → a •   [x z]        x y       reduce A → a
//!                        x z       reduce B → a
//! ```
//!
//! The start state of that grammar shifts on the string `a x`. It has no other action on `a`, so
//! it shifts without looking at the second token.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Action, StateId, Table};
use crate::grammar::{Lookahead, TerminalId};

/// The actions that a prefix of the lookahead leaves possible: a shift first, then the others in
/// the order of their rules, and an error last.
pub type PossibleActions = SmallVec<[Action; 2]>;

/// A whole lookahead string, and an action on it.
#[derive(Clone, Copy)]
pub struct StringCell {
    pub string: Lookahead,
    pub action: Action,
}

/// The decision trees of all the rows of a table.
#[derive(Debug, Default)]
pub struct Decisions {
    /// The nodes, by row and prefix. There is one for each prefix that leaves several actions, and
    /// one for each extension of such a prefix by a token.
    nodes: FxHashMap<(StateId, Lookahead), PossibleActions>,
    /// For each row that has a tree, the most tokens that it needs.
    depths: FxHashMap<StateId, usize>,
    /// The largest of `depths`, or 0 if there is no tree.
    max_depth: usize,
}

impl Decisions {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Adds the tree of `cells`, which are sorted and have the same first terminal. Returns the
    /// action that the grid holds for that terminal.
    pub fn add_tree(&mut self, row: StateId, cells: &[StringCell]) -> Action {
        self.add_subtree(row, cells, 1)[0]
    }

    /// Adds the nodes for sorted `cells` that share their first `length` tokens, and returns the
    /// actions that this prefix leaves possible. The recursion is at most k deep.
    fn add_subtree(
        &mut self,
        row: StateId,
        cells: &[StringCell],
        length: usize,
    ) -> PossibleActions {
        let mut actions = PossibleActions::new();
        for cell in cells {
            if !actions.contains(&cell.action) {
                actions.push(cell.action);
            }
        }
        actions.sort_by_key(|&action| {
            (!action.consumes_token(), action == Action::Error, action.rule())
        });

        let is_undecided = actions.len() > 1;
        if is_undecided {
            let depth = self.depths.entry(row).or_default();
            *depth = (*depth).max(length + 1);
            self.max_depth = self.max_depth.max(length + 1);
            for branch in cells.chunk_by(|a, b| a.string.common_prefix_len(b.string) > length) {
                self.add_subtree(row, branch, length + 1);
            }
        }
        // A first token that decides needs no node, because the grid holds its action.
        if is_undecided || length > 1 {
            self.nodes.insert((row, cells[0].string.prefix(length)), actions.clone());
        }
        actions
    }
}

impl Table {
    /// The most tokens that any decision needs. It may be less than k.
    #[inline]
    pub fn lookahead_len(&self) -> usize {
        self.decisions.max_depth.max(1)
    }

    /// The actions that are possible on `terminal` followed by `rest`, and how many tokens were
    /// examined to tell. Given [`Table::lookahead_len`] tokens, or a `$`, there is just one action.
    pub fn possible_actions(
        &self,
        state: StateId,
        terminal: TerminalId,
        rest: Lookahead,
    ) -> (PossibleActions, usize) {
        let node = |prefix| self.decisions.nodes.get(&(self.row(state)?, prefix));
        let mut prefix = Lookahead::single(terminal);
        let Some(mut actions) = node(prefix) else {
            return (smallvec![self.action(state, terminal)], 1);
        };
        for next in rest.terminals() {
            prefix = prefix.followed_by(next);
            let Some(narrower) = node(prefix) else {
                return (smallvec![Action::Error], prefix.len());
            };
            actions = narrower;
            if actions.len() == 1 {
                break;
            }
        }
        (actions.clone(), prefix.len())
    }

    /// The action on `terminal` followed by `rest`, or `None` if it takes more tokens to tell.
    #[inline]
    pub fn decide(&self, state: StateId, terminal: TerminalId, rest: Lookahead) -> Option<Action> {
        if self.lookahead_len() == 1 {
            return Some(self.action(state, terminal));
        }
        let (actions, _) = self.possible_actions(state, terminal, rest);
        if let [only] = actions[..] { Some(only) } else { None }
    }

    /// The least lookahead that tells a row's actions apart, which is 0 if the row has no choice to
    /// make. `None` if the row has a conflict even with k tokens.
    pub fn least_lookahead(&self, row: StateId) -> Option<usize> {
        if !self.conflicts_in(row).is_empty() {
            return None;
        }
        match self.decisions.depths.get(&row) {
            Some(&depth) => Some(depth),
            None if self.choice_count(row) > 1 => Some(1),
            None => Some(0),
        }
    }

    /// The number of moves that a row chooses among. All its shifts and its accept count as one.
    fn choice_count(&self, row: StateId) -> usize {
        if self.is_top_down() {
            return self.action_lookaheads(row).len();
        }
        let state = self.state(row);
        let reductions = state.reductions.iter().filter(|it| it.action() != Action::Accept).count();
        let reads_a_token = state.accepts() || state.shifts().next().is_some();
        reductions + usize::from(reads_a_token)
    }
}
