//! The places in the source that repairs have changed, each with the step from which it shows.

use std::ops::Range;

use crate::text::Span;

/// The place of one change that a correction made.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// The number of the step that applied the correction.
    pub step: u32,
    pub span: Span,
    /// The index of the error.
    pub error: u32,
    /// The index of the change in that error's correction.
    pub change: u32,
}

/// The tokens of the source that recoveries have discarded.
#[derive(Debug, Default)]
pub(super) struct DiscardedTokens {
    /// For each token, the first moment at which it is discarded, or `u32::MAX` if it never is.
    since: Vec<u32>,
    /// The discarded tokens as disjoint ranges, in order. Panic mode may pop an entry that covers
    /// all the earlier ranges, and these save visiting their tokens again.
    ranges: Vec<Range<usize>>,
}

impl DiscardedTokens {
    /// Marks those of `tokens` that are not discarded yet as discarded from `moment` on.
    pub fn add(&mut self, tokens: Range<usize>, moment: u32) {
        if self.since.len() < tokens.end {
            self.since.resize(tokens.end, u32::MAX);
        }
        // Go from right to left through the ranges that `tokens` reaches, and fill the gaps.
        let mut merged = tokens.clone();
        let mut gap_end = tokens.end;
        while let Some(range) = self.ranges.pop_if(|it| it.end >= tokens.start) {
            self.since[range.end.min(gap_end)..gap_end].fill(moment);
            gap_end = gap_end.min(range.start);
            merged = merged.start.min(range.start)..merged.end.max(range.end);
        }
        self.since[tokens.start.min(gap_end)..gap_end].fill(moment);
        self.ranges.push(merged);
    }

    /// Whether the token with this index has been discarded by `moment`.
    pub fn contains(&self, token: usize, moment: usize) -> bool {
        self.since.get(token).is_some_and(|&since| since as usize <= moment)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_discarded_from_the_first_time_that_it_is_covered() {
        let mut discarded = DiscardedTokens::default();
        for (moment, tokens) in [(1, 2..3), (2, 5..6), (3, 6..7), (4, 4..5), (5, 1..4)] {
            discarded.add(tokens, moment);
        }
        assert_eq!(discarded.since, [u32::MAX, 5, 1, 5, 4, 2, 3]);
    }
}
