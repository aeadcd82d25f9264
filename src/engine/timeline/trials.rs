//! Trial parses from an earlier moment, for explanations and for listing continuations.
//!
//! A *continuation* of a stack is a string of terminals that the parser can shift from that stack.

use super::Timeline;
use crate::engine::stack::{Fork, ReductionCache};
use crate::grammar::{Lookahead, NonterminalId};
use crate::repair::global::Restarts;
use crate::repair::{self, Continuations};

impl Timeline {
    /// Calls `then` with a fork of the parser at `moment`, at which a token has just been shifted.
    pub fn with_fork<T>(&self, mut moment: usize, then: impl FnOnce(&Fork) -> T) -> T {
        // With k > 1, the moves on the last k − 1 tokens may have depended on what came next. So
        // the fork starts before those tokens, and has them pending.
        let mut pending = Lookahead::EMPTY;
        for _ in 1..self.table().lookahead_len() {
            let top = self.top(moment);
            let Some(position) = self.token_of(top) else { break };
            pending = Lookahead::single(self.tape().terminal(position)).concat(pending);
            moment = self.after_last_shift(top.moment_before());
        }
        let states = self.states(moment);
        let cache = ReductionCache::default();
        let mut fork = Fork::new(self.table(), &cache, &states);
        fork.pending = pending;
        then(&fork)
    }

    /// Boullier's set V: up to `limit` continuations of `length` tokens for the stack at `moment`.
    pub fn continuations(&self, moment: usize, length: usize, limit: usize) -> Continuations {
        let grammar = self.grammar();
        let of_all_parses = self.with_glr_trial(moment, |trial| {
            let found = repair::continuations(grammar, trial, length, limit);
            Continuations { truncated: found.truncated || trial.is_out_of_work(), ..found }
        });
        of_all_parses.unwrap_or_else(|| {
            self.with_fork(moment, |fork| repair::continuations(grammar, fork, length, limit))
        })
    }

    /// Boullier's sets W: the continuations after each restart of a global recovery at `moment`.
    ///
    /// Each restart comes with the number of entries that it pops, which is below `max_depth`, and
    /// with the nonterminal that it assumes. At most `max_count` restarts are listed.
    pub fn restarts(
        &self,
        moment: usize,
        (max_depth, max_count): (usize, usize),
        length: usize,
        limit: usize,
    ) -> Vec<(usize, NonterminalId, Continuations)> {
        let states = self.states(moment);
        let cache = ReductionCache::default();
        let fork = Fork::new(self.table(), &cache, &states);
        let floor = states.len().saturating_sub(max_depth);
        let mut listed = Vec::new();
        for (popped, nonterminal, restarted) in fork.restarts(floor, true).take(max_count) {
            let nonterminal = nonterminal.expect("a restart of global recovery has a nonterminal");
            let continuations = repair::continuations(self.grammar(), &restarted, length, limit);
            listed.push((popped as usize, nonterminal, continuations));
        }
        listed
    }
}
