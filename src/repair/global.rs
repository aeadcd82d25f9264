//! Global recovery: taking the text around an error for one nonterminal (Boullier, section 7).
//!
//! The engine moves along the input from the error on, and runs this search at each position. The
//! search pops no entries off the stack, then one, and so on. Each time it assumes, in turn, every
//! nonterminal on which the top state has a goto. It succeeds if the parser can then shift the next
//! p tokens, where p is `--validate`. With `grammars/blocks.grammar` and p = 2:
//!
//! ```text
//! input   BEGIN INTEGER I ; INTEGER J ; I = EXP END     the error is at the second INTEGER
//! stack   BEGIN INTEGER LV ;
//!
//! skipped     next tokens   popped   assumed   result
//! nothing     INTEGER ID    2        LV        stops at INTEGER; so do LD, P and B, further down
//! INTEGER     ID ;          2        LV        stops at ID; LD, P and B fail too
//! INTEGER J   ; ID          2        LV        is shifted, so `I ; INTEGER J` becomes an LV
//! ```
//!
//! In a top-down parser, the nonterminal assumed is the one predicted, or one whose rule is under
//! way. Panic mode is the same search with no nonterminal.
//!
//! Searching the whole stack at every position would cost positions × depth. But the result depends
//! only on the stack and the p terminals, so [`RestartSearch`] remembers where each string has
//! failed.

use rustc_hash::FxHashMap;

use super::TrialParse;
use crate::grammar::{NonterminalId, TerminalId};

/// A trial parse whose stack a recovery can cut back.
pub trait Restarts: TrialParse {
    /// The number of entries on the stack, including the bottom state.
    fn depth(&self) -> usize;

    /// Each way to restart that keeps more than `floor` entries, those that pop least first.
    ///
    /// If `assumes_nonterminal` is set, a restart also takes a nonterminal as read, and those that
    /// pop equally come in the grammar's order. Otherwise a restart only pops, as in panic mode.
    fn restarts(
        &self,
        floor: usize,
        assumes_nonterminal: bool,
    ) -> impl Iterator<Item = Restart<Self>>;
}

/// One way to restart: the number of entries popped, the nonterminal assumed, and the stack that
/// results. The first two are as in [`RestartAttempt`].
pub type Restart<S> = (u32, Option<NonterminalId>, S);

/// One way to restart, and how the next p tokens fared after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RestartAttempt {
    /// How many entries are popped. In top-down panic mode, how many predicted symbols are dropped.
    pub popped: u32,
    /// The nonterminal that is taken as read. Panic mode has none.
    pub nonterminal: Option<NonterminalId>,
    /// The index of the first of the p tokens that cannot be shifted, or `None` if all can.
    pub stops_at: Option<u8>,
    /// Whether the tokens can be shifted, but lead into a rule whose action rejects.
    pub is_rejected: bool,
}

impl RestartAttempt {
    /// Whether the parse can go on from this restart.
    pub fn continues(self) -> bool {
        self.stops_at.is_none() && !self.is_rejected
    }
}

/// Each recovery tries at least this many entries at the top of the stack afresh, so that its steps
/// make sense to a user who has not seen those of an earlier recovery.
const ALWAYS_TRIED: usize = 16;

/// A cache of the restarts that are known to fail, which is kept from one recovery to the next.
#[derive(Debug, Default)]
pub struct RestartSearch {
    /// For a string of p terminals, a depth such that every restart that keeps at most that many
    /// entries has failed on the string.
    failed_depth: FxHashMap<Vec<TerminalId>, usize>,
}

impl RestartSearch {
    /// Prepares for a new recovery. Only the bottom `unchanged` entries of the stack are as they
    /// were at the last one, so the failures above them are forgotten.
    pub fn begin_recovery(&mut self, unchanged: usize) {
        let trusted = unchanged.saturating_sub(ALWAYS_TRIED);
        self.failed_depth.retain(|_, depth| {
            *depth = trusted.min(*depth);
            *depth > 0
        });
    }

    /// Tests `string`, the next p tokens, after each restart that is not known to fail.
    ///
    /// `on_attempt` is told of each result, and returns `true` to take that restart, which is then
    /// returned. `assumes_nonterminal` is as in [`Restarts::restarts`]. A restart also fails if
    /// its stack `leads_to_rejection`.
    pub fn find<S: Restarts>(
        &mut self,
        stack: &S,
        string: &[TerminalId],
        assumes_nonterminal: bool,
        leads_to_rejection: impl Fn(&S) -> bool,
        mut on_attempt: impl FnMut(RestartAttempt) -> bool,
    ) -> Option<RestartAttempt> {
        let floor = self.failed_depth.get(string).copied().unwrap_or(0);
        // The caller may decline a restart that works, and that must not be cached as a failure.
        let mut all_failed = true;
        for (popped, nonterminal, restarted) in stack.restarts(floor, assumes_nonterminal) {
            let stops_at = restarted.clone().feed_string(string).map(|index| index as u8);
            let is_rejected = stops_at.is_none() && leads_to_rejection(&restarted);
            let attempt = RestartAttempt { popped, nonterminal, stops_at, is_rejected };
            if on_attempt(attempt) {
                return Some(attempt);
            }
            all_failed &= !attempt.continues();
        }
        if all_failed {
            self.failed_depth.insert(string.to_vec(), stack.depth());
        }
        None
    }
}
