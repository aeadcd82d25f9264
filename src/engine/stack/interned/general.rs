//! The stacks of a ranking for a table that is top-down, or that has k > 1.
//!
//! These stacks are nodes of an [`InternedStacks`], but they move by the general `run_until_shift`.
//! They keep no indentation and cannot be grafted, so ranking has less evidence to go by, and uses
//! up its budget of work sooner.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{BAND, InternedStacks};
use crate::engine::stack::run::{RunCache, RunKey, RunResult, ShiftResult};
use crate::engine::stack::{Stack, TrialStack, run_until_shift};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::ranked::{Anchor, Shifted, StackId, Stacks};
use crate::table::{StateId, Table};
use crate::util::interner::Interner;

/// The stacks of one ranking, for any kind of table.
pub struct GeneralStacks<'a> {
    table: &'a Table,
    stacks: RefCell<InternedStacks<'a>>,
    long_runs: RefCell<FxHashMap<RunKey<StackId>, RunResult<StackId>>>,
    /// Every trial parse met so far. The numbers that ranking sees are numbers of these.
    parses: Interner<TrialPosition>,
}

/// An interned stack, with the tokens that are pending on it: see `trial_k`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TrialPosition {
    stack: StackId,
    pending: Lookahead,
}

impl<'a> GeneralStacks<'a> {
    /// Wraps `stacks`, and returns the number that stands for `stack` with its `pending` tokens.
    pub fn new(stacks: InternedStacks<'a>, stack: StackId, pending: Lookahead) -> (Self, StackId) {
        let mut general = Self {
            table: stacks.table,
            stacks: RefCell::new(stacks),
            long_runs: RefCell::default(),
            parses: Interner::default(),
        };
        let start = StackId(general.parses.intern(TrialPosition { stack, pending }));
        (general, start)
    }
}

impl Stacks for GeneralStacks<'_> {
    fn feed(&mut self, below: StackId, terminal: TerminalId, _indent: u16) -> Option<Shifted> {
        let before = *self.parses.get(below.0);
        let mut cursor = Cursor { owner: self, stack: before.stack };
        let pending = cursor.read_token(self.table, before.pending, terminal)?;
        let after = TrialPosition { stack: cursor.stack, pending };
        let stack = StackId(self.parses.intern(after));
        // The other fields get values that tell ranking nothing about depth or layout.
        Some(Shifted {
            stack,
            below,
            depth: 1,
            untouched_depth: 0,
            anchor: Anchor::Unknown,
            begins_construct: true,
        })
    }

    fn rebase(&mut self, _: StackId, _: StackId, _: StackId) -> Option<StackId> {
        None
    }
}

/// A mutable [`Stack`] over immutable interned ones: each push or pop moves it to another.
#[derive(Clone)]
struct Cursor<'a, 'b> {
    owner: &'a GeneralStacks<'b>,
    stack: StackId,
}

impl Stack for Cursor<'_, '_> {
    fn top(&self) -> StateId {
        self.owner.stacks.borrow().node(self.stack).state
    }

    fn depth(&self) -> usize {
        self.owner.stacks.borrow().node(self.stack).depth as usize
    }

    fn push(&mut self, state: StateId) {
        self.stack = self.owner.stacks.borrow_mut().push(self.stack, state, Some(Anchor::Unknown));
    }

    fn pop(&mut self, count: usize) {
        self.stack = self.owner.stacks.borrow().pop(self.stack, count);
    }
}

impl TrialStack for Cursor<'_, '_> {
    fn shift(&mut self, terminal: TerminalId, rest: Lookahead) -> ShiftResult {
        run_until_shift(self, self.owner.table, terminal, rest, self.owner)
    }
}

impl RunCache<Cursor<'_, '_>> for GeneralStacks<'_> {
    type StackKey = StackId;

    fn band(cursor: &Cursor) -> usize {
        cursor.depth() / BAND as usize
    }

    fn stack_key(cursor: &Cursor) -> StackId {
        cursor.stack
    }

    fn finish_run(&self, key: &RunKey<StackId>, cursor: &mut Cursor) -> Option<ShiftResult> {
        let mut stacks = self.stacks.borrow_mut();
        let node = stacks.node(key.stack);
        if node.below.index() >= stacks.base_depth() {
            let end = *self.long_runs.borrow().get(key)?;
            cursor.stack = end.stack;
            return Some(end.result);
        }

        // The run has descended into the parser's own stack. A fork finishes it, because the cache
        // of the forks outlives this ranking.
        let mut fork = stacks.base.shared_prefix(node.below.index());
        fork.push(node.state);
        let result = fork.shift(key.terminal, key.rest);
        cursor.stack = StackId::new(fork.shared().len());
        for &state in fork.pushed() {
            cursor.stack = stacks.push(cursor.stack, state, Some(Anchor::Unknown));
        }
        Some(result)
    }

    fn insert(&self, key: RunKey<StackId>, cursor: &Cursor, result: ShiftResult) {
        self.long_runs.borrow_mut().insert(key, RunResult { stack: cursor.stack, result });
    }
}
