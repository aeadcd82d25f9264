//! Finding the longest match at an offset, in time that is linear over a whole text (Reps, 1998).
//!
//! The matcher reads until the DFA has no transition, and then backs up to where it last accepted.
//! Done naively that is quadratic: each of many unclosed comments would be read to the end of the
//! text. So the matcher remembers *dead ends*, which are pairs of a state and an offset from which
//! it reached no accepting state. A later match that comes to a dead end stops at once.
//!
//! ```text
//! rules   a   and   a*b              text   100 times "a"
//!
//! match at 0   reads to offset 100 in the hope of a "b", and backs up to 1;
//!              records the state a*•b as a dead end at the offsets 32, 64 and 96
//! match at 1   is in that state at offset 32, so it stops there, and backs up to 2
//! ```

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::dfa::{Dfa, DfaState, TrailingSplit};
use super::observer::{ScanObserver, ScannerEvent, StopReason};

/// One dead end is recorded for every so many bytes. That bounds both memory and wasted reading.
const DEAD_END_STRIDE: usize = 32;

/// The result of a search for the longest match.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    /// The index of the rule that wins.
    pub rule: usize,
    /// The offset at which the match ends, after any trailing context. It is one past the end of
    /// the text if that end stood in for a line end.
    pub end: usize,
}

/// Finds the matches in one text. Every call must be given that same text.
pub struct Matcher<'a> {
    dfa: &'a Dfa,
    /// States, each with an offset, from which reading on reaches no accepting state.
    dead_ends: FxHashSet<(DfaState, usize)>,
    /// No dead end lies beyond this offset, so most matches never search `dead_ends`.
    dead_ends_end: usize,
    /// Whether the search for a match has read to the end of the text.
    pub has_seen_end: bool,
}

/// Whether the character of `length` bytes that ends at `offset` has reached a multiple of the
/// stride. Dead ends are recorded and looked up only there.
#[inline]
fn is_checkpoint(offset: usize, length: usize) -> bool {
    offset % DEAD_END_STRIDE < length
}

impl<'a> Matcher<'a> {
    pub fn new(dfa: &'a Dfa) -> Self {
        Self { dfa, dead_ends: FxHashSet::default(), dead_ends_end: 0, has_seen_end: false }
    }

    /// The longest match from the start state `state` at the offset `start`. An empty match counts
    /// as none.
    #[inline]
    pub fn longest_match(
        &mut self,
        text: &str,
        mut state: DfaState,
        start: usize,
        observer: &mut impl ScanObserver,
    ) -> Option<Match> {
        // Read as far as the DFA goes, and note where it last accepted.
        let mut offset = start;
        let mut accepted_state = state;
        let mut accepted_end = start;
        let stop = loop {
            let Some((class, length)) = self.dfa.classes.at(text, offset) else {
                self.has_seen_end = true;
                if let Some(rule) = self.rule_accepted_at_end(state) {
                    observer.observe(ScannerEvent::Stop(StopReason::EndOfText));
                    return Some(Match { rule, end: offset + 1 });
                }
                break StopReason::EndOfText;
            };
            state = self.dfa.next(state, class);
            if state == DfaState::DEAD {
                break StopReason::NoTransition(class);
            }
            offset += length;
            observer.observe(ScannerEvent::Read { class, state, end: offset as u32 });
            if self.dfa.accepted_rule(state).is_some() {
                accepted_state = state;
                accepted_end = offset;
            } else if offset <= self.dead_ends_end
                && is_checkpoint(offset, length)
                && self.dead_ends.contains(&(state, offset))
            {
                break StopReason::DeadEnd;
            }
        };
        observer.observe(ScannerEvent::Stop(stop));

        // Back up. If much was read in vain, make sure that no later match reads it in that way.
        if offset - accepted_end > DEAD_END_STRIDE {
            self.record_dead_ends(text, accepted_state, accepted_end, offset);
        }
        if accepted_end == start {
            return None;
        }
        let rule = self.dfa.accepted_rule(accepted_state)?;
        if accepted_end < offset {
            observer
                .observe(ScannerEvent::BackUp { state: accepted_state, end: accepted_end as u32 });
        }
        Some(Match { rule, end: accepted_end })
    }

    /// Every match from `state` at the offset `start`, in the order in which `REJECT` goes through
    /// them: the longest first, and of equally long ones the earlier rule's.
    pub fn all_matches(&self, text: &str, mut state: DfaState, start: usize) -> Vec<Match> {
        let mut matches = Vec::new();
        let mut end = start;
        while let Some((class, length)) = self.dfa.classes.at(text, end)
            && state != DfaState::DEAD
        {
            state = self.dfa.next(state, class);
            end += length;
            if self.dfa.accepted_rule(state).is_some() {
                matches.extend(self.dfa.finished_rules(state).map(|rule| Match { rule, end }));
            }
        }
        matches.sort_by_key(|found| (Reverse(found.end), found.rule));
        matches
    }

    /// The rule that a line end would complete in `state`, if the end of the text may stand in for
    /// that line end.
    #[cold]
    fn rule_accepted_at_end(&self, state: DfaState) -> Option<usize> {
        let rule = self.dfa.accepted_rule(self.dfa.next(state, self.dfa.classes.of('\n')))?;
        self.dfa.trailing_splits[rule].is_some_and(|split| split.or_end).then_some(rule)
    }

    /// Reads again from `state` at `offset` up to `end`, and records the dead ends on the way.
    #[cold]
    fn record_dead_ends(&mut self, text: &str, mut state: DfaState, mut offset: usize, end: usize) {
        while let Some((class, length)) = self.dfa.classes.at(text, offset)
            && offset < end
        {
            state = self.dfa.next(state, class);
            offset += length;
            if is_checkpoint(offset, length) {
                self.dead_ends.insert((state, offset));
            }
        }
        self.dead_ends_end = self.dead_ends_end.max(end);
    }

    /// Where the trailing context begins in the match from `start` to `end`. That is after the
    /// longest match of the rule's head which leaves room for the shortest possible context.
    pub fn trailing_context_start(
        &self,
        text: &str,
        split: TrailingSplit,
        start: usize,
        end: usize,
    ) -> usize {
        // Step back over as many characters as the context needs.
        let mut limit = end;
        for _ in 0..split.min_context_len {
            limit -= 1;
            while !self.dfa.classes.splits_characters() && !text.is_char_boundary(limit) {
                limit -= 1;
            }
        }

        // Match the head alone, up to there.
        let mut state = split.head;
        let mut offset = start;
        let mut head_end = start;
        while let Some((class, length)) = self.dfa.classes.at(text, offset)
            && offset < limit
        {
            state = self.dfa.next(state, class);
            offset += length;
            if self.dfa.accepted_rule(state).is_some() {
                head_end = offset;
            }
        }
        head_end
    }
}
