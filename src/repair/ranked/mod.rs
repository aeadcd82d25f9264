//! Ranked repair: the likeliest of all the small edits that let the parse go on.
//!
//! The first model that matches is seldom what the author meant, and neither is the smallest edit.
//! Dozens of edits are equally small and equally valid, and a third of all errors are detected only
//! after the place where they were made. So this search gathers candidates at the error and well
//! before it, and gives each a *cost*, which is roughly the negative logarithm of its probability.
//! In this Lua program the error is detected at the end of input, and `end` fits in several places:
//!
//! ```text
//! if x then     candidate                  edit   usage   layout   cost
//!   f()         insert `end` before `g`    -0.4     3.6      0.1    3.3
//! g()           insert `end` at the end    -0.7     3.6      1.7    4.6
//!               insert `end` before `f`     0.0     3.6      2.3    5.9
//! ```
//!
//! The first wins on layout, because the indentation shows that `g()` is outside the `if`.
//!
//! A cost is a weighted sum of *features*, which are numbers that describe the candidate.
//!
//! | Step | Files |
//! | --- | --- |
//! | Propose edits | `search`, with `edit` and `pairs` |
//! | Parse on after each edit | `trial` |
//! | Combine edits into candidates, and score them | `partial`, with `features` and `weights` |
//! | Estimate how usual a run of tokens is | `usage`, with `counts` |
//! | Judge white space, and lay an edit out in it | `layout`, `indent`, `placement` |
//! | Classify the terminals | `roles` |
//!
//! Throughout, an *original* token is one of the input as it was scanned, before any edit. An index
//! of a token is always an index among the original tokens.

mod counts;
mod edit;
mod features;
mod indent;
mod layout;
mod pairs;
mod partial;
mod placement;
mod roles;
mod search;
mod stacks;
mod trial;
mod usage;
mod weights;

use std::ops::Range;

use super::{AvoidedTerminals, Vocabulary};
use crate::grammar::TerminalId;
use crate::lexer::{Lexer, Token};
use usage::Word;

pub use edit::{Added, Edit, EditKind};
pub use indent::{Anchor, indentation};
pub use pairs::AdjacentPairs;
pub use placement::{InsertionPoint, Padding};
pub use roles::{Role, roles};
pub use stacks::{Shifted, StackId, Stacks};
pub use trial::HORIZON;
pub use usage::UsageModel;
#[cfg(feature = "fit")]
pub use weights::{FEATURES, Feature};
pub use weights::{FeatureVector, Reason};

/// How many tokens before the error an edit may be.
pub const LOOKBACK: usize = 3000;
/// A ranking ends its list once this many candidates have been refused.
const MAX_REFUSALS: usize = 64;

/// The part of the input in which a repair may begin.
#[derive(Clone, Copy, Debug)]
pub struct EditWindow {
    /// The index of the first token that may be edited.
    pub first: usize,
    /// The parser's stack just before that token.
    pub stack: StackId,
    /// The index of the token in error.
    pub error: usize,
}

/// A complete repair: one or more edits after which the parse gets past the error.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// The edits from left to right, each with the place in the text for a token that it inserts.
    /// There is at least one.
    pub edits: Vec<(Edit, InsertionPoint)>,
    pub features: FeatureVector,
    /// The index of the token at which the parse stops again, if the trial parse found one.
    pub stop: Option<usize>,
    /// How many tokens the trial parse read, from the error on.
    pub read: usize,
    /// Whether the trial parse accepted the input.
    pub reaches_end: bool,
}

impl Candidate {
    /// The indices of the tokens from the candidate's first edit to its last.
    pub fn range(&self) -> Range<usize> {
        let (first, _) = &self.edits[0];
        let (last, _) = &self.edits[self.edits.len() - 1];
        first.at..last.end()
    }
}

/// What the search cannot tell from the parser's stack and the original tokens.
pub trait Checker {
    /// Whether the candidate is no repair after all. It is asked of the best ones, in order.
    fn refuses(&mut self, candidate: &Candidate) -> bool;

    /// Whether any edit may change how the text after it is scanned.
    fn may_rescan(&self) -> bool;

    /// Whether `edit` may do so.
    fn changes_state(&mut self, edit: &Edit) -> bool;

    /// The tokens after `edit`, or `None` if its own text would be misread. The work of finding
    /// them is added to `work`.
    fn rescan(&mut self, edit: &Edit, work: &mut usize) -> Option<Rescanned>;
}

/// The tokens that the scanner finds after an edit, as far as they are not the original ones.
#[derive(Clone, Debug)]
pub struct Rescanned {
    pub tokens: Vec<RescannedToken>,
    /// The index of the original token that follows them.
    pub end: usize,
}

#[derive(Clone, Debug)]
pub struct RescannedToken {
    pub terminal: TerminalId,
    pub text: Box<str>,
    /// The index of the original token in which it starts, or else of the next.
    pub index: usize,
}

/// What the user is shown of a candidate's rank, and of the reasons for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Score {
    /// The candidate's place in the list, where 0 is the best.
    pub rank: usize,
    /// The cost under each of [`Reason::ALL`], in tenths. The lowest sum is best.
    pub costs: [i32; Reason::ALL.len()],
    /// The probability that the candidate is right, given that one of those listed is.
    pub percent: u8,
    /// The index of the token at which the parse stops again, if the trial parse found one.
    pub stop: Option<usize>,
    /// How many tokens the trial parse read, from the error on.
    pub read: usize,
    /// Whether the trial parse accepted the input.
    pub reaches_end: bool,
    /// Whether the candidate inserts or deletes one of the [`AvoidedTerminals`].
    pub is_avoided: bool,
}

impl Score {
    /// The candidate's cost, in tenths.
    pub fn total(&self) -> i32 {
        self.costs.iter().sum()
    }
}

/// The work that ranking may still do in one parse, counted in tokens fed to trial parses.
///
/// What one error leaves unused is kept for the next. So a few errors each get a full search, while
/// any number of errors take time that is linear in the length of the input.
#[derive(Debug)]
pub struct RankingBudget {
    left: usize,
    /// The index of the previous error. The tokens before it have already added to the budget.
    last_error: usize,
}

impl RankingBudget {
    const INITIAL: usize = 10_000_000;
    const MAX_PER_ERROR: usize = 150_000;
    const GRANT_PER_ERROR: usize = 400;
    const GRANT_PER_TOKEN: usize = 20;

    /// Adds the grants for the error at this index and for the tokens since the previous error.
    /// Returns the work that the error may take.
    fn allocate(&mut self, error: usize) -> usize {
        let new_tokens = error.saturating_sub(self.last_error);
        self.left += Self::GRANT_PER_ERROR + Self::GRANT_PER_TOKEN * new_tokens;
        self.last_error = error;
        self.left.min(Self::MAX_PER_ERROR)
    }

    /// Deducts the work of a search, which may have gone a little over its allocation.
    fn spend(&mut self, work: usize) {
        self.left = self.left.saturating_sub(work);
    }
}

impl Default for RankingBudget {
    fn default() -> Self {
        Self { left: Self::INITIAL, last_error: 0 }
    }
}

/// The entry point of ranked repair, with all that it needs to know of one input and its language.
pub struct Ranker<'a> {
    pub text: &'a str,
    /// The original tokens of `text`, ending with `$`.
    pub tokens: &'a [Token],
    pub lexer: &'a Lexer,
    pub vocabulary: &'a Vocabulary,
    pub usage: &'a UsageModel,
    pub pairs: &'a AdjacentPairs,
    pub avoided: &'a AvoidedTerminals,
}

impl Ranker<'_> {
    /// The best `count` candidates for the error in `window`, best first. Of several that result in
    /// the same terminals, only the best is kept. One that `checker` refuses is left out.
    pub fn rank(
        &self,
        stacks: impl Stacks,
        window: EditWindow,
        budget: &mut RankingBudget,
        count: usize,
        checker: &mut dyn Checker,
    ) -> Vec<Candidate> {
        let max_work = budget.allocate(window.error);
        let (candidates, work) = search::find_candidates(self, stacks, window, max_work, checker);
        budget.spend(work);

        let mut order: Vec<&Candidate> = candidates.iter().collect();
        order.sort_by_cached_key(|candidate| self.sort_key(candidate));
        let mut best: Vec<Candidate> = Vec::new();
        let mut refusals = 0;
        for candidate in order {
            if best.len() == count || refusals == MAX_REFUSALS {
                break;
            }
            if best.iter().any(|better| self.have_same_result(candidate, better)) {
                continue;
            }
            if checker.refuses(candidate) {
                refusals += 1;
            } else {
                best.push(candidate.clone());
            }
        }
        best
    }

    /// The order of candidates. Avoided ones come last. Then the cost decides as it is shown, in
    /// tenths, and then in thousandths. It is rounded so that the last bit of a logarithm never
    /// decides a tie.
    fn sort_key(&self, candidate: &Candidate) -> (bool, i32, i32) {
        let tenths = candidate.features.cost_by_reason().iter().sum();
        let thousandths = (candidate.features.cost() * 1000.0).round() as i32;
        (self.is_avoided(candidate), tenths, thousandths)
    }

    /// Whether the candidate inserts or deletes one of the [`AvoidedTerminals`]. A replacement does
    /// both, and the other kinds of edit do neither.
    fn is_avoided(&self, candidate: &Candidate) -> bool {
        candidate.edits.iter().any(|(edit, _)| {
            matches!(edit.kind, EditKind::Insert | EditKind::Delete | EditKind::Replace)
                && self.avoided.applies(
                    edit.added_terminals(self.tokens),
                    self.original_terminals(edit.at..edit.end()),
                )
        })
    }

    /// The terminals of the tokens in `range`, once the candidate's edits are made. The range must
    /// include all the edits.
    pub fn edited_terminals(
        &self,
        candidate: &Candidate,
        range: Range<usize>,
    ) -> impl Iterator<Item = TerminalId> {
        let before_edits = self.original_terminals(range.start..candidate.range().start);
        // Each edit is followed by the original tokens up to the next edit, or to the range's end.
        let edits = candidate.edits.iter().map(|(edit, _)| edit);
        let next_starts = edits.clone().skip(1).map(|edit| edit.at).chain([range.end]);
        before_edits.chain(edits.zip(next_starts).flat_map(move |(edit, next_start)| {
            edit.added_terminals(self.tokens).chain(self.original_terminals(edit.end()..next_start))
        }))
    }

    /// Whether two candidates turn the input into the same terminals, and stop at the same token.
    fn have_same_result(&self, a: &Candidate, b: &Candidate) -> bool {
        let both = a.range().start.min(b.range().start)..a.range().end.max(b.range().end);
        a.stop == b.stop
            && self.edited_terminals(a, both.clone()).eq(self.edited_terminals(b, both))
    }

    /// The score of each candidate in a list that [`rank`](Self::rank) has returned.
    pub fn scores(&self, candidates: &[Candidate]) -> Vec<Score> {
        // A candidate's probability, relative to that of the best. An avoided candidate has none,
        // unless all of them are avoided.
        let odds = |candidate: &Candidate| {
            let best = &candidates[0];
            if self.is_avoided(candidate) == self.is_avoided(best) {
                (best.features.cost() - candidate.features.cost()).exp()
            } else {
                0.0
            }
        };
        let total: f32 = candidates.iter().map(odds).sum();
        let score = |(rank, candidate): (usize, &Candidate)| Score {
            rank,
            costs: candidate.features.cost_by_reason(),
            percent: (100.0 * odds(candidate) / total).round().min(99.0) as u8,
            stop: candidate.stop,
            read: candidate.read,
            reaches_end: candidate.reaches_end,
            is_avoided: self.is_avoided(candidate),
        };
        candidates.iter().enumerate().map(score).collect()
    }

    fn original_terminals(&self, range: Range<usize>) -> impl Iterator<Item = TerminalId> {
        self.tokens[range].iter().map(|token| token.terminal)
    }

    /// The original tokens, in the form that the usage model counts.
    #[inline]
    fn words(&self) -> &[Word] {
        &self.usage.words
    }

    #[inline]
    fn role(&self, terminal: TerminalId) -> Role {
        self.vocabulary.roles()[terminal.index()]
    }
}
