//! Forks of the parser's stack, on which trial parses run.
//!
//! A repair tests many candidates from one stack, which may be very deep. A fork therefore borrows
//! the parser's stack and owns only the states that it has pushed. Popping into the borrowed part
//! just shortens the borrow.
//!
//! ```text
//!                       shared            pushed
//! a new fork            0 E1 +6 id5
//! after feeding *       0 E1 +6           T9 *7       by F → id and T → F
//! ```

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::run::{RunCache, RunKey, RunResult, ShiftResult};
use super::{Stack, TrialStack, run_until_shift};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::TrialParse;
use crate::table::{StateId, Table};

/// The height of a band of [`ReductionCache`], in stack entries.
const BAND: usize = 64;

type PushedStates = SmallVec<[StateId; 8]>;

/// A copy of a stack that is cheap to make and to clone, whatever its depth.
#[derive(Clone)]
pub struct Fork<'a> {
    pub(super) table: &'a Table,
    cache: &'a ReductionCache,
    /// The bottom of the original stack, as far as the fork has not popped it.
    shared: &'a [StateId],
    pushed: PushedStates,
    /// The tokens that were fed but cannot be shifted until more are known: see `trial_k`.
    pub pending: Lookahead,
}

impl<'a> Fork<'a> {
    /// A fork of `stack`. `cache` must be empty, or filled only by forks of the same stack.
    pub fn new(table: &'a Table, cache: &'a ReductionCache, stack: &'a [StateId]) -> Self {
        Self { table, cache, shared: stack, pushed: PushedStates::new(), pending: Lookahead::EMPTY }
    }

    /// The entries that the fork still shares with the original stack.
    pub fn shared(&self) -> &'a [StateId] {
        self.shared
    }

    /// The entries above the shared ones.
    pub fn pushed(&self) -> &[StateId] {
        &self.pushed
    }

    /// All the states of the fork, bottom first.
    pub fn states(&self) -> Vec<StateId> {
        [self.shared, &self.pushed].concat()
    }

    /// A new fork of the first `depth` shared entries.
    pub fn shared_prefix(&self, depth: usize) -> Self {
        Self::new(self.table, self.cache, &self.shared[..depth])
    }

    /// Each stack that the fork may have once its pending tokens are shifted.
    pub fn after_pending_tokens(&self) -> impl Iterator<Item = Self> + use<'a> {
        let start = Self { pending: Lookahead::EMPTY, ..self.clone() };
        start.viable_branches(self.table, self.pending).map(|branch| branch.stack)
    }
}

impl Stack for Fork<'_> {
    fn top(&self) -> StateId {
        match self.pushed.last() {
            Some(&state) => state,
            None => self.shared[self.shared.len() - 1],
        }
    }

    fn depth(&self) -> usize {
        self.shared.len() + self.pushed.len()
    }

    fn push(&mut self, state: StateId) {
        self.pushed.push(state);
    }

    fn pop(&mut self, count: usize) {
        let from_pushed = count.min(self.pushed.len());
        self.pushed.truncate(self.pushed.len() - from_pushed);
        self.shared = &self.shared[..self.shared.len() - (count - from_pushed)];
    }
}

impl TrialStack for Fork<'_> {
    fn shift(&mut self, terminal: TerminalId, rest: Lookahead) -> ShiftResult {
        run_until_shift(self, self.table, terminal, rest, self.cache)
    }
}

impl TrialParse for Fork<'_> {
    fn feed(&mut self, terminal: TerminalId) -> bool {
        let Some(pending) = self.read_token(self.table, self.pending, terminal) else {
            return false;
        };
        self.pending = pending;
        true
    }
}

/// How the long runs of the forks of one stack ended: see `run`. An entry stays valid for as long
/// as the parser keeps the part of the stack that its run started on.
#[derive(Debug, Default)]
pub struct ReductionCache {
    /// The runs by the band in which they start, lowest first.
    bands: RefCell<Vec<BandRuns>>,
}

type BandRuns = FxHashMap<RunKey<ForkKey>, RunResult<SavedFork>>;

/// A fork whose last move popped shared entries, so that it owns exactly one state.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct ForkKey {
    shared_depth: usize,
    top: StateId,
}

/// The stack of a fork, without its borrow.
#[derive(Debug)]
struct SavedFork {
    shared_depth: usize,
    pushed: PushedStates,
}

impl ReductionCache {
    /// Drops the runs that may depend on more than the first `depth` entries of the stack.
    pub fn truncate(&mut self, depth: usize) {
        self.bands.get_mut().truncate(depth / BAND);
    }
}

impl RunCache<Fork<'_>> for ReductionCache {
    type StackKey = ForkKey;

    fn band(fork: &Fork) -> usize {
        fork.shared.len() / BAND
    }

    fn stack_key(fork: &Fork) -> ForkKey {
        debug_assert_eq!(fork.pushed.len(), 1, "every move pushes exactly one state");
        ForkKey { shared_depth: fork.shared.len(), top: fork.top() }
    }

    fn finish_run(&self, key: &RunKey<ForkKey>, fork: &mut Fork) -> Option<ShiftResult> {
        let bands = self.bands.borrow();
        let end = bands.get(key.stack.shared_depth / BAND)?.get(key)?;
        fork.shared = &fork.shared[..end.stack.shared_depth];
        fork.pushed = end.stack.pushed.clone();
        Some(end.result)
    }

    fn insert(&self, key: RunKey<ForkKey>, fork: &Fork, result: ShiftResult) {
        let mut bands = self.bands.borrow_mut();
        let band = key.stack.shared_depth / BAND;
        if bands.len() <= band {
            bands.resize_with(band + 1, FxHashMap::default);
        }
        let stack = SavedFork { shared_depth: fork.shared.len(), pushed: fork.pushed.clone() };
        bands[band].insert(key, RunResult { stack, result });
    }
}
