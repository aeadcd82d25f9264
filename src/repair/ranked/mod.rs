//! Ranked repair: the likeliest of all the small edits that let the parse go on.
//!
//! The first model that matches is seldom what the author meant, and neither is the cheapest edit:
//! dozens of edits are equally small and equally valid, and a third of all errors are noticed only
//! after the place where they were made. So edits are gathered at the error and well before it, and
//! each gets a cost, roughly the negative logarithm of its chance, from how far the parse then goes,
//! what kind of slip it undoes, how usual its result is in the file, its spelling and its layout.

mod counts;
mod edit;
mod features;
mod layout;
mod pairs;
mod partial;
mod placement;
mod roles;
mod search;
mod trial;
mod usage;
mod weights;

use std::ops::Range;

use super::{Avoided, Vocabulary};
use crate::grammar::TerminalId;
use crate::lexer::{Lexer, Token};
use crate::util::index::index_type;

pub use edit::{Added, Edit, EditKind};
pub use layout::{Anchor, indentation};
pub use pairs::Pairs;
pub use placement::{Padding, Spot};
pub use roles::{Role, roles};
pub use usage::UsageModel;
#[cfg(test)]
pub use weights::{FEATURES as MEASURES, Feature as Measure};
pub use weights::{FeatureVector, Reason};

/// How many tokens before the error an edit may be.
pub const LOOKBACK: usize = 3000;

index_type!(
    /// One of [`Stacks`].
    StackId
);

/// All that ranking knows of a parser: stacks that are never changed, and equal only if their
/// numbers are. Each token on one keeps the indentation of its line.
pub trait Stacks {
    /// Reads one terminal, if it is shifted or, for `$`, accepted.
    fn feed(&mut self, stack: StackId, terminal: TerminalId, indent: u16) -> Option<Shifted>;

    /// Puts what `stack` has above its part `base` on `other`, if that has the same state on top.
    fn graft(&mut self, stack: StackId, base: StackId, other: StackId) -> Option<StackId>;
}

#[derive(Clone, Copy, Debug)]
pub struct Shifted {
    pub stack: StackId,
    /// The stack under the token, and its depth.
    pub below: StackId,
    pub depth: u32,
    /// At least this many entries were left untouched.
    pub kept: u32,
    /// That of the nearest token under the one shifted.
    pub anchor: Anchor,
    /// Whether the token begins a construct, and does not go on with one.
    pub begins: bool,
}

/// The tokens that may be edited, by their indices.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub first: usize,
    /// The stack just before the first.
    pub stack: StackId,
    pub error: usize,
}

#[derive(Clone, Debug)]
pub struct Candidate {
    /// From left to right.
    pub edits: Vec<(Edit, Spot)>,
    pub measures: FeatureVector,
    /// The index of the token at which the parse stops again, if it was seen to.
    pub stop: Option<usize>,
    /// How many tokens were read from the error on.
    pub read: usize,
    pub reaches_end: bool,
}

/// Why a candidate stands where it does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Score {
    /// From 0.
    pub rank: usize,
    /// For each of [`Reason::ALL`], in tenths. The lowest sum is best.
    pub costs: [i32; Reason::ALL.len()],
    /// Its chance of being the right one, if one of those listed is.
    pub percent: u8,
    pub stop: Option<usize>,
    pub read: usize,
    pub reaches_end: bool,
    pub is_avoided: bool,
}

impl Score {
    pub fn total(&self) -> i32 {
        self.costs.iter().sum()
    }
}

/// The work that ranking may do, in tokens fed. What one error leaves is kept for the next, so a few
/// errors get a full search, and any number of them take time in line with the input.
#[derive(Debug)]
pub struct Budget {
    left: usize,
    /// The index of the last error.
    paid_to: usize,
}

impl Budget {
    const FIRST: usize = 10_000_000;
    const MOST_FOR_ONE: usize = 150_000;
    const EACH_ERROR: usize = 400;
    const EACH_TOKEN: usize = 20;
}

impl Default for Budget {
    fn default() -> Self {
        Self { left: Self::FIRST, paid_to: 0 }
    }
}

pub struct Ranker<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub lexer: &'a Lexer,
    pub vocabulary: &'a Vocabulary,
    pub habits: &'a UsageModel,
    pub pairs: &'a Pairs,
    pub avoided: &'a Avoided,
}

impl Ranker<'_> {
    fn roles(&self) -> &[Role] {
        self.vocabulary.roles()
    }

    /// The best `count` candidates, best first. Of those that give the same terminals, one is kept.
    pub fn rank(
        &self,
        stacks: impl Stacks,
        window: Window,
        budget: &mut Budget,
        count: usize,
    ) -> Vec<Candidate> {
        budget.left +=
            Budget::EACH_ERROR + Budget::EACH_TOKEN * window.error.saturating_sub(budget.paid_to);
        let (candidates, work) =
            search::candidates(self, stacks, window, budget.left.min(Budget::MOST_FOR_ONE));
        (budget.left, budget.paid_to) = (budget.left.saturating_sub(work), window.error);
        // As shown, and then rounded, so that the last bit of a logarithm does not decide a tie.
        let key = |it: &Candidate| {
            (
                self.is_avoided(it),
                it.measures.tenths().iter().sum::<i32>(),
                (it.measures.cost() * 1000.0).round() as i32,
            )
        };
        let mut order: Vec<_> =
            candidates.iter().enumerate().map(|(index, it)| (key(it), index)).collect();
        order.sort_unstable();
        let mut best: Vec<Candidate> = Vec::new();
        for candidate in order.into_iter().map(|(_, index)| &candidates[index]) {
            if best.len() == count {
                break;
            }
            if !best.iter().any(|other| self.are_alike(candidate, other)) {
                best.push(candidate.clone());
            }
        }
        best
    }

    fn is_avoided(&self, candidate: &Candidate) -> bool {
        let is_plain =
            |kind| matches!(kind, EditKind::Insert | EditKind::Delete | EditKind::Replace);
        candidate.edits.iter().filter(|(edit, _)| is_plain(edit.kind)).any(|(edit, _)| {
            let removed = self.tokens[edit.at..edit.end()].iter().map(|token| token.terminal);
            self.avoided.applies(edit.added.iter().map(|it| it.terminal(self.tokens)), removed)
        })
    }

    /// The terminals of the tokens in `range`, once the candidate's edits are made among them.
    pub fn result(
        &self,
        candidate: &Candidate,
        range: Range<usize>,
    ) -> impl Iterator<Item = TerminalId> {
        let written = |range: Range<usize>| self.tokens[range].iter().map(|token| token.terminal);
        let edits = candidate.edits.iter().map(|(edit, _)| edit);
        let nexts = edits.clone().skip(1).map(|edit| edit.at).chain([range.end]);
        let edited = edits.zip(nexts).flat_map(move |(edit, next)| {
            edit.added.iter().map(|it| it.terminal(self.tokens)).chain(written(edit.end()..next))
        });
        written(range.start..candidate.range().start).chain(edited)
    }

    fn are_alike(&self, a: &Candidate, b: &Candidate) -> bool {
        let (ours, theirs) = (a.range(), b.range());
        let range = ours.start.min(theirs.start)..ours.end.max(theirs.end);
        a.stop == b.stop && self.result(a, range.clone()).eq(self.result(b, range))
    }

    /// The scores of candidates that compete with each other, best first.
    pub fn scores(&self, candidates: &[Candidate]) -> Vec<Score> {
        let competes = |it: &Candidate| self.is_avoided(it) == self.is_avoided(&candidates[0]);
        let odds = |it: &Candidate| {
            if competes(it) {
                (candidates[0].measures.cost() - it.measures.cost()).exp()
            } else {
                0.0
            }
        };
        let total: f32 = candidates.iter().map(odds).sum();
        let score = |(rank, candidate): (usize, &Candidate)| Score {
            rank,
            costs: candidate.measures.tenths(),
            percent: (100.0 * odds(candidate) / total).round().min(99.0) as u8,
            stop: candidate.stop,
            read: candidate.read,
            reaches_end: candidate.reaches_end,
            is_avoided: self.is_avoided(candidate),
        };
        candidates.iter().enumerate().map(score).collect()
    }
}

impl Candidate {
    /// The indices of the tokens from its first edit to its last.
    pub fn range(&self) -> Range<usize> {
        self.edits[0].0.at..self.edits[self.edits.len() - 1].0.end()
    }
}
