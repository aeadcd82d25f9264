//! Running a trial parse for one token.
//!
//! A *run* is the reductions or predictions that the parser makes on one token, up to the shift of
//! that token. Most runs are short, but after a right-recursive list one token reduces the whole
//! stack:
//!
//! ```text
//! L → x , L | x      stack: x , x , … , x      token: $
//!
//! reduce L → x •, then L → x , L • once for each comma, then accept
//! ```
//!
//! Every error in such a list tries `$` again, which would take quadratic time. So the stack is
//! divided into *bands* of equal height. Each time a run descends into a lower band, it asks a
//! [`RunCache`] how a run from that point ended before; if none did, it stores its own ending.

use super::{LoopGuard, Stack};
use crate::grammar::{Lookahead, TerminalId};
use crate::table::{Action, Table};

/// Why a terminal is not shifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShiftFailure {
    /// The table has no action for the terminal.
    EmptyCell,
    /// The parser would reduce or predict for ever.
    Loop,
    /// The action of the top state depends on tokens that are not known.
    Undecided,
}

/// `Ok` if a terminal was shifted or, for `$`, accepted.
pub type ShiftResult = Result<(), ShiftFailure>;

/// A point in a run, with all that determines how the run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunKey<S> {
    pub stack: S,
    pub terminal: TerminalId,
    /// The tokens that are known to follow `terminal`.
    pub rest: Lookahead,
}

/// How a run ended, and the stack that it left.
#[derive(Clone, Copy, Debug)]
pub struct RunResult<S> {
    pub stack: S,
    pub result: ShiftResult,
}

/// A memory of how long runs on stacks of type `S` ended. Many stacks share one cache, so its
/// methods take `&self`.
pub trait RunCache<S> {
    /// What identifies a stack that has just descended into a lower band.
    type StackKey;

    /// The number of the band that `stack` has descended to, from 0 at the bottom.
    fn band(stack: &S) -> usize;

    fn stack_key(stack: &S) -> Self::StackKey;

    /// If the end of the run from `key` is known, moves `stack` there and returns the result.
    fn finish_run(&self, key: &RunKey<Self::StackKey>, stack: &mut S) -> Option<ShiftResult>;

    /// Records that the run from `key` ended with `stack` and `result`.
    fn insert(&self, key: RunKey<Self::StackKey>, stack: &S, result: ShiftResult);
}

/// `()` is the cache that stores nothing. It has a single band, so no run ever consults it.
impl<S> RunCache<S> for () {
    type StackKey = ();

    fn band(_: &S) -> usize {
        0
    }

    fn stack_key(_: &S) {}

    fn finish_run(&self, _: &RunKey<()>, _: &mut S) -> Option<ShiftResult> {
        None
    }

    fn insert(&self, _: RunKey<()>, _: &S, _: ShiftResult) {}
}

/// Makes moves on `stack` until `terminal` is shifted or, if it is `$`, accepted. `rest` holds the
/// tokens known to follow it, which matter only if k > 1. A failure leaves `stack` where it failed.
#[inline]
pub fn run_until_shift<S: Stack, C: RunCache<S>>(
    stack: &mut S,
    table: &Table,
    terminal: TerminalId,
    rest: Lookahead,
    cache: &C,
) -> ShiftResult {
    let mut guard = LoopGuard::default();
    let mut lowest_band = C::band(stack);
    let mut uncached = Vec::new();
    let result = loop {
        let action = match table.decide(stack.top(), terminal, rest) {
            None => break Err(ShiftFailure::Undecided),
            Some(Action::Error) => break Err(ShiftFailure::EmptyCell),
            Some(Action::Accept) => break Ok(()),
            Some(action) => action,
        };
        let states = stack.apply(table, action);
        // Bison's automata shift `$` before they accept, so a shift of `$` does not end the run.
        if action.consumes_token() && terminal != TerminalId::END {
            break Ok(());
        }
        if guard.after_move(states, stack.depth()).is_some() {
            break Err(ShiftFailure::Loop);
        }
        if C::band(stack) < lowest_band {
            lowest_band = C::band(stack);
            let key = RunKey { stack: C::stack_key(stack), terminal, rest };
            if let Some(result) = cache.finish_run(&key, stack) {
                break result;
            }
            uncached.push(key);
        }
    };
    for key in uncached {
        cache.insert(key, stack, result);
    }
    result
}
