//! The traces that repairs leave in the source, each from the step that makes it on.

use std::ops::Range;

use crate::text::Span;

/// One change of a correction.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub step: u32,
    pub span: Span,
    /// The index of the error, and that of the change in its correction.
    pub error: u32,
    pub change: u32,
}

/// The written tokens that recoveries threw away.
#[derive(Debug, Default)]
pub(crate) struct Skipped {
    /// For each token, the first moment at which it is gone.
    since: Vec<u32>,
    /// The same tokens as runs. Panic mode may pop a stretch that holds all the earlier ones.
    runs: Vec<Range<usize>>,
}

impl Skipped {
    pub fn add(&mut self, tokens: Range<usize>, moment: u32) {
        self.since.resize(self.since.len().max(tokens.end), u32::MAX);
        let (mut whole, mut unmarked) = (tokens.clone(), tokens.end);
        while let Some(run) = self.runs.pop_if(|run| run.end >= tokens.start) {
            self.since[run.end.min(unmarked)..unmarked].fill(moment);
            (unmarked, whole) =
                (unmarked.min(run.start), whole.start.min(run.start)..whole.end.max(run.end));
        }
        self.since[tokens.start.min(unmarked)..unmarked].fill(moment);
        self.runs.push(whole);
    }

    pub fn holds(&self, token: usize, moment: usize) -> bool {
        self.since.get(token).is_some_and(|&since| since as usize <= moment)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_gone_from_the_first_time_that_it_is_covered() {
        let mut skipped = Skipped::default();
        for (moment, tokens) in [(1, 2..3), (2, 5..6), (3, 6..7), (4, 4..5), (5, 1..4)] {
            skipped.add(tokens, moment);
        }
        assert_eq!(skipped.since, [u32::MAX, 5, 1, 5, 4, 2, 3]);
    }
}
