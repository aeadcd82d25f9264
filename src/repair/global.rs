//! Global recovery: the smallest stretch around the error that can be taken for a nonterminal.
//!
//! At one position of the input, each part of the stack is tried, from the whole down, with each
//! nonterminal on which its top state has a goto; the next p tokens must then be a continuation.
//! Top-down, that nonterminal is the one predicted, or one whose rule is under way. Panic mode is the
//! same search with no nonterminal.
//!
//! Doing so at every position costs positions × depth. But the result depends on the p terminals
//! alone, so a string that has failed is not tried again on the parts that it failed on.

use rustc_hash::FxHashMap;

use super::Trial;
use crate::grammar::{NonterminalId, TerminalId};

/// A stack that a recovery can cut back.
pub trait Restarts: Trial {
    /// The number of entries, with the bottom state.
    fn depth(&self) -> usize;

    /// Each way to restart that keeps more than `floor` entries, from the whole stack down. Only if it
    /// `assumes` is a nonterminal taken for read; those of one part come in grammar order.
    fn restarts(&self, floor: usize, assumes: bool) -> impl Iterator<Item = Restart<Self>>;
}

/// The `popped` and the `nonterminal` of a [`Probe`], and the stack that they lead to.
pub type Restart<S> = (u32, Option<NonterminalId>, S);

/// One part of the stack, tried with one nonterminal or, in panic mode, as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RestartAttempt {
    /// How many entries the part leaves off; top-down in panic mode, how many predicted symbols.
    pub popped: u32,
    pub nonterminal: Option<NonterminalId>,
    /// Which of the p tokens does not continue; `None` is success.
    pub stops_at: Option<u8>,
}

/// Each recovery tries at least this many parts afresh, so that one that is read on a screen does
/// not lean on an earlier one.
const ALWAYS_TRIED: usize = 16;

/// For each string of p terminals, the depth up to which every part has failed on it.
#[derive(Debug, Default)]
pub struct Failures(FxHashMap<Vec<TerminalId>, usize>);

impl Failures {
    /// Begins a recovery on a stack whose first `unchanged` entries are as at the last one.
    pub fn begin(&mut self, unchanged: usize) {
        let trusted = unchanged.saturating_sub(ALWAYS_TRIED);
        self.0.retain(|_, depth| {
            *depth = trusted.min(*depth);
            *depth > 0
        });
    }

    /// Offers each probe for `string`, up to the first that is taken. Only if the search `assumes` is
    /// a nonterminal read before the string.
    pub fn search(
        &mut self,
        stack: &impl Restarts,
        string: &[TerminalId],
        assumes: bool,
        mut takes: impl FnMut(RestartAttempt) -> bool,
    ) -> Option<RestartAttempt> {
        let (failed, mut all_fail) = (self.0.get(string).copied().unwrap_or(0), true);
        for (popped, nonterminal, mut trial) in stack.restarts(failed, assumes) {
            let stops_at = trial.stop_in(string).map(|index| index as u8);
            let probe = RestartAttempt { popped, nonterminal, stops_at };
            if takes(probe) {
                return Some(probe);
            }
            all_fail &= stops_at.is_some();
        }
        if all_fail {
            self.0.insert(string.to_vec(), stack.depth());
        }
        None
    }
}
