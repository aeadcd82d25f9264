//! Trial parses with a table that has more than one token of lookahead.
//!
//! Repair feeds a trial parse one token at a time, and asks each time whether the input can go on
//! with that token. An LR(k) or LL(k) parser cannot shift a token until it has seen the next k − 1,
//! so the latest tokens stay *pending*. A token is accepted if some *viable branch* exists: a
//! choice of action, at each cell that the known tokens leave undecided, that shifts all the
//! pending tokens. For any k, this finds an error at the first token that cannot continue.
//!
//! ```text
//! S → C d | a G      C → A c      A → a b      G → b F      F → c e      k = 2
//!
//! After a b, the state has A → a b • (reduce on c d) and F → • c e (shift on c e).
//!
//! feed    stack    pending
//! c       a b      c          accepted: both the shift and the reduction are viable
//! d       A c      d          c d decides the cell, so c is shifted
//! ```

use std::collections::VecDeque;

use super::Stack;
use super::run::{ShiftFailure, ShiftResult};
use crate::grammar::{Lookahead, TerminalId};
use crate::table::{Action, Table};

/// The most undecided cells at which one search may branch. Only conflicts can lead to many.
const MAX_BRANCH_POINTS: usize = 1000;

/// A stack on which a trial parse can run and branch.
pub trait TrialStack: Stack + Clone {
    /// Makes moves until `terminal` is shifted or accepted, knowing only that `rest` follows it.
    fn shift(&mut self, terminal: TerminalId, rest: Lookahead) -> ShiftResult;

    /// Adds `terminal` to the `pending` tokens, and shifts those whose lookahead is then complete.
    /// Returns the tokens that are still pending, or `None` if `terminal` cannot come next.
    #[inline]
    fn read_token(
        &mut self,
        table: &Table,
        pending: Lookahead,
        terminal: TerminalId,
    ) -> Option<Lookahead> {
        if table.lookahead_len() == 1 {
            self.shift(terminal, Lookahead::EMPTY).ok()?;
            return Some(Lookahead::EMPTY);
        }
        let mut pending = pending.followed_by(terminal);
        while pending.is_full(table.lookahead_len())
            && let Some((first, rest)) = pending.split_first()
        {
            self.shift(first, rest).ok()?;
            pending = rest;
        }
        let is_viable = self.clone().viable_branches(table, pending).next().is_some();
        is_viable.then_some(pending)
    }

    /// Each branch that shifts all of `tokens` from this stack.
    fn viable_branches(
        self,
        table: &Table,
        tokens: Lookahead,
    ) -> impl Iterator<Item = Branch<Self>> {
        let start = Branch { stack: self, unread: tokens, choices: Vec::new() };
        BranchSearch { table, queue: VecDeque::from([start]), branch_points: 0 }
    }
}

/// A trial parse that has chosen an action at each undecided cell that it met.
pub struct Branch<S> {
    pub stack: S,
    /// The tokens that are still to be shifted.
    unread: Lookahead,
    /// The actions chosen, first to last.
    pub choices: Vec<Action>,
}

/// The search behind [`TrialStack::viable_branches`].
struct BranchSearch<'a, S> {
    table: &'a Table,
    queue: VecDeque<Branch<S>>,
    /// The number of undecided cells at which the search has branched.
    branch_points: usize,
}

impl<S: TrialStack> BranchSearch<'_, S> {
    /// Queues a copy of `branch` for each action that is open on `terminal` followed by `rest`.
    fn split(&mut self, branch: &Branch<S>, terminal: TerminalId, rest: Lookahead) {
        self.branch_points += 1;
        let (actions, _) = self.table.possible_actions(branch.stack.top(), terminal, rest);
        for action in actions.into_iter().filter(|&it| it != Action::Error) {
            let mut stack = branch.stack.clone();
            stack.apply(self.table, action);
            let choices = [&branch.choices[..], &[action]].concat();
            if action.consumes_token() {
                self.queue.push_front(Branch { stack, unread: rest, choices });
            } else {
                // A branch that reads nothing may loop, so all the others go before it.
                self.queue.push_back(Branch { stack, unread: branch.unread, choices });
            }
        }
    }
}

impl<S: TrialStack> Iterator for BranchSearch<'_, S> {
    type Item = Branch<S>;

    fn next(&mut self) -> Option<Branch<S>> {
        while let Some(mut branch) = self.queue.pop_front() {
            let Some((terminal, rest)) = branch.unread.split_first() else { return Some(branch) };
            match branch.stack.shift(terminal, rest) {
                Ok(()) => self.queue.push_front(Branch { unread: rest, ..branch }),
                Err(ShiftFailure::Undecided) if self.branch_points < MAX_BRANCH_POINTS => {
                    self.split(&branch, terminal, rest);
                }
                Err(_) => {}
            }
        }
        None
    }
}
