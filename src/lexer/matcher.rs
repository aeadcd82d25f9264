//! Finding the longest match at a place, in linear time over a whole text.
//!
//! The matcher reads until the DFA dies, then backs up to its last accepting state. Done naively
//! that is quadratic: each of many unclosed comments would be read to the end of the text. So a
//! long stretch that led nowhere is remembered, and a later match that falls into step with it
//! stops (Reps, 1998).

use rustc_hash::FxHashSet;

use super::dfa::{Dfa, DfaState, Split};
use super::observer::{ScanObserver, ScannerEvent, Stop};

/// Dead ends are recorded once in this many bytes, which bounds both memory and wasted reading.
const STRIDE: usize = 32;

/// It serves one text, which each call is given.
pub struct Matcher<'a> {
    dfa: &'a Dfa,
    /// States, with their offsets, from which no accepting state is reached.
    dead_ends: FxHashSet<(DfaState, usize)>,
    last_dead_end: usize,
    /// Whether a match has read to the end of the text.
    pub has_seen_end: bool,
}

impl<'a> Matcher<'a> {
    pub fn new(dfa: &'a Dfa) -> Self {
        Self { dfa, dead_ends: FxHashSet::default(), last_dead_end: 0, has_seen_end: false }
    }

    /// The rule with the longest match at `start`, and where the match ends. That is one past the
    /// end of the text if the end stood for a line end.
    #[inline]
    pub fn longest(
        &mut self,
        text: &str,
        mut row: DfaState,
        start: usize,
        watch: &mut impl ScanObserver,
    ) -> Option<(usize, usize)> {
        let mut offset = start;
        let (mut best, mut best_end) = (row, start);
        let stop = loop {
            let Some((class, length)) = self.dfa.classes.at(text, offset) else {
                self.has_seen_end = true;
                if let Some(rule) = self.rule_at_end(row) {
                    watch.see(ScannerEvent::Stop(Stop::EndOfText));
                    return Some((rule, offset + 1));
                }
                break Stop::EndOfText;
            };
            row = self.dfa.next(row, class);
            if row == DfaState::DEAD {
                break Stop::NoTransition(class);
            }
            offset += length;
            watch.see(ScannerEvent::Read { class, state: row, end: offset as u32 });
            if self.dfa.accepted_rule(row).is_some() {
                (best, best_end) = (row, offset);
            } else if offset <= self.last_dead_end
                && offset % STRIDE < length
                && self.dead_ends.contains(&(row, offset))
            {
                break Stop::DeadEnd;
            }
        };
        watch.see(ScannerEvent::Stop(stop));
        if offset - best_end > STRIDE {
            self.record_dead_ends(text, best, best_end, offset);
        }
        let rule = self.dfa.accepted_rule(best).filter(|_| best_end > start)?;
        if best_end < offset {
            watch.see(ScannerEvent::BackUp { state: best, end: best_end as u32 });
        }
        Some((rule, best_end))
    }

    #[cold]
    fn rule_at_end(&self, row: DfaState) -> Option<usize> {
        let rule = self.dfa.accepted_rule(self.dfa.next(row, self.dfa.classes.of('\n')))?;
        self.dfa.splits[rule].is_some_and(|split| split.or_end).then_some(rule)
    }

    #[cold]
    fn record_dead_ends(&mut self, text: &str, mut row: DfaState, mut offset: usize, end: usize) {
        while let Some((class, length)) = self.dfa.classes.at(text, offset)
            && offset < end
        {
            row = self.dfa.next(row, class);
            offset += length;
            if offset % STRIDE < length {
                self.dead_ends.insert((row, offset));
            }
        }
        self.last_dead_end = self.last_dead_end.max(end);
    }

    /// Where the trailing context begins in the match from `start` to `end`: after the longest head
    /// that leaves room for it.
    pub fn head_end(&self, text: &str, split: Split, start: usize, end: usize) -> usize {
        let mut limit = end;
        for _ in 0..split.min_trailing {
            limit -= 1;
            while !self.dfa.classes.reads_bytes && !text.is_char_boundary(limit) {
                limit -= 1;
            }
        }
        let (mut row, mut offset, mut best_end) = (split.head, start, start);
        while let Some((class, length)) = self.dfa.classes.at(text, offset)
            && offset < limit
        {
            (row, offset) = (self.dfa.next(row, class), offset + length);
            if self.dfa.accepted_rule(row).is_some() {
                best_end = offset;
            }
        }
        best_end
    }
}
