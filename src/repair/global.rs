//! Global recovery: the smallest stretch around the error that can be taken for a nonterminal.
//!
//! At one position of the input, each part of the stack is tried, from the whole down, with each
//! nonterminal on which its top state has a goto; the next p tokens must then be a continuation.
//! Doing so at every position costs positions × depth. But the result depends on the p terminals
//! alone, so a string that has failed is not tried again on the parts that it failed on.

use rustc_hash::FxHashMap;

use super::Trial;
use crate::grammar::{NonterminalId, TerminalId};

/// A stack that global recovery can cut back.
pub trait Restarts {
    /// The number of entries, with the bottom state.
    fn depth(&self) -> usize;

    /// For each nonterminal that can follow the first `depth` entries, in grammar order, the stack
    /// once it is read.
    fn restarts(&self, depth: usize) -> impl Iterator<Item = (NonterminalId, impl Trial)>;
}

/// One part of the stack, tried with one nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Probe {
    /// How many entries the part leaves off.
    pub popped: u32,
    pub nonterminal: NonterminalId,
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

    /// Reports each probe for `string`, up to the first that succeeds.
    pub fn search(
        &mut self,
        stack: &impl Restarts,
        string: &[TerminalId],
        mut report: impl FnMut(Probe),
    ) -> Option<Probe> {
        let failed = self.0.get(string).copied().unwrap_or(0);
        for depth in (failed + 1..=stack.depth()).rev() {
            for (nonterminal, mut trial) in stack.restarts(depth) {
                let stops_at = trial.stop_in(string).map(|index| index as u8);
                let probe = Probe { popped: (stack.depth() - depth) as u32, nonterminal, stops_at };
                report(probe);
                if stops_at.is_none() {
                    return Some(probe);
                }
            }
        }
        self.0.insert(string.to_vec(), stack.depth());
        None
    }
}
