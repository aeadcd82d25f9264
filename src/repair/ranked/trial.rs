//! Running the parser on from an edit, to see how far it goes and how well the lines then fit.
//!
//! Thousands of edits are tried, and each may be followed for thousands of tokens. But most soon
//! lead to a stack that another has led to, at the same token, and share its future from there.
//! The others skip what they have in common with the parse that failed: a statement that it read
//! without looking under some state reads the same above that state on any stack.
//!
//! Stacks that keep indentation meet less often, so they are run only for the edits that are measured.

use rustc_hash::FxHashMap;

use super::layout::{Anchor, IndentFault};
use super::usage::Word;
use super::{Ranker, Shifted, StackId, Stacks};
use crate::grammar::TerminalId;

/// How many tokens past the error a parse is followed, and for how many its lines are judged.
pub const HORIZON: usize = 3000;
pub const LAYOUT_HORIZON: usize = 150;
/// Futures are kept at every so many tokens; more seldom once the error is well behind.
const STRIDES: [usize; 2] = [4, 32];

/// The number of lines that do not fit, in each way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IndentFaults(pub [u16; IndentFault::COUNT]);

impl IndentFaults {
    /// Whether there are more than `earlier`, of a kind that tells of a block in the wrong place.
    pub fn exceed(self, earlier: Self) -> bool {
        (0..IndentFault::COUNT).any(|kind| {
            kind != IndentFault::OverIndented as usize && self.0[kind] > earlier.0[kind]
        })
    }
}

impl std::ops::Add for IndentFaults {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind].saturating_add(other.0[kind])))
    }
}

/// A parse under way.
#[derive(Clone, Copy, Debug)]
pub struct TrialState {
    pub stack: StackId,
    /// The same stack, with the indentation of its tokens.
    indented: StackId,
    /// The terminal on top of it, if that is known.
    pub last: Option<TerminalId>,
    pub misfits: IndentFaults,
}

impl TrialState {
    pub fn from(stack: StackId) -> Self {
        Self { stack, indented: stack, last: None, misfits: IndentFaults::default() }
    }
}

/// The tokens from one on that the parse that failed read above `base`, up to the index `end`.
#[derive(Clone, Copy)]
struct Segment {
    base: StackId,
    end: usize,
    /// The stack that they led to.
    stack: StackId,
}

/// A shorter stretch is quicker to read than to graft.
const SHORTEST_STRETCH: usize = 6;

/// A stack, before the token with this index.
type Configuration = (u32, StackId);

pub struct TrialParser<'a, S> {
    ranker: &'a Ranker<'a>,
    stacks: S,
    error: usize,
    /// Where a parse that does not stop is left.
    pub limit: usize,
    /// The tokens fed so far.
    pub work: usize,
    /// For each token before the error, last first.
    stretches: Vec<Option<Segment>>,
    stops: FxHashMap<Configuration, u32>,
    misfits: FxHashMap<Configuration, IndentFaults>,
    passed: Vec<(Configuration, IndentFaults)>,
}

impl<'a, S: Stacks> TrialParser<'a, S> {
    pub fn new(ranker: &'a Ranker<'a>, stacks: S, error: usize, horizon: usize) -> Self {
        let limit = ranker.tokens.len().min(error + horizon);
        let (stops, misfits) = Default::default();
        Self {
            ranker,
            stacks,
            error,
            limit,
            work: 0,
            stretches: Vec::new(),
            stops,
            misfits,
            passed: Vec::new(),
        }
    }

    #[inline]
    pub fn feed(&mut self, stack: StackId, terminal: TerminalId) -> Option<StackId> {
        self.work += 1;
        Some(self.stacks.feed(stack, terminal, 0)?.stack)
    }

    /// Feeds a word to a stack that keeps indentation, and counts it if it does not fit.
    fn judge(&mut self, stack: StackId, word: Word, misfits: &mut IndentFaults) -> Option<StackId> {
        self.work += 1;
        let shifted = self.stacks.feed(stack, word.terminal, word.gap.indent)?;
        if word.gap.spacing.starts_line() && word.terminal != TerminalId::END {
            let role = self.ranker.roles()[word.terminal.index()];
            if let Some(misfit) =
                IndentFault::of(word.gap.indent, role, shifted, self.ranker.habits.unit)
            {
                misfits.0[misfit as usize] += 1;
            }
        }
        Some(shifted.stack)
    }

    pub fn read(
        &mut self,
        TrialState { stack, indented, mut misfits, .. }: TrialState,
        word: Word,
    ) -> Option<TrialState> {
        let (stack, indented) =
            (self.feed(stack, word.terminal)?, self.judge(indented, word, &mut misfits)?);
        Some(TrialState { stack, indented, last: Some(word.terminal), misfits })
    }

    /// The indentation of the construct that `terminal` would go on with, if it begins none.
    pub fn fitting(&mut self, walk: TrialState, terminal: TerminalId) -> Option<u16> {
        match self.stacks.feed(walk.indented, terminal, 0)? {
            Shifted { anchor: Anchor::Line(indent), begins: false, .. } => Some(indent),
            _ => None,
        }
    }

    /// Notes the stretches of the parse that goes from `stack`, before the token `first`, to the error.
    pub fn find_stretches(&mut self, mut stack: StackId, first: usize) {
        self.stretches = vec![None; self.error - first];
        let mut open: Vec<(usize, Shifted)> = Vec::new();
        for index in first..=self.error {
            let terminal = self.ranker.tokens[index].terminal;
            let shifted = self.stacks.feed(stack, terminal, 0).filter(|_| index < self.error);
            while let Some((start, opened)) =
                open.pop_if(|it| shifted.is_none_or(|next| next.kept < it.1.depth))
            {
                let stretch = Segment { base: opened.below, end: index, stack };
                self.stretches[self.error - 1 - start] =
                    (index - start >= SHORTEST_STRETCH).then_some(stretch);
            }
            let Some(shifted) = shifted else { return };
            open.push((index, shifted));
            stack = shifted.stack;
        }
    }

    /// Reads the written token with this index, or a stretch from it on, and tells where that ends.
    #[inline]
    fn advance(&mut self, stack: StackId, index: usize) -> Option<(StackId, usize)> {
        self.work += 1;
        let shifted = self.stacks.feed(stack, self.ranker.tokens[index].terminal, 0)?;
        if let Some(back) = self.error.checked_sub(index + 1)
            && let Some(&Some(stretch)) = self.stretches.get(back)
            && let Some(stack) = self.stacks.graft(stretch.stack, stretch.base, shifted.below)
        {
            self.work += SHORTEST_STRETCH + (stretch.end - index) / 16;
            return Some((stack, stretch.end));
        }
        Some((shifted.stack, index + 1))
    }

    fn is_kept(&self, index: usize) -> bool {
        index & (STRIDES[usize::from(index > self.error + STRIDES[1])] - 1) == 0
    }

    /// The index of the written token at which a parse from the token `first` on stops.
    pub fn stop(&mut self, mut stack: StackId, first: usize) -> usize {
        let (mut index, mut has_skipped) = (first, false);
        while index < self.limit {
            if has_skipped || index > first + 1 && self.is_kept(index) {
                if let Some(&known) = self.stops.get(&(index as u32, stack)) {
                    index = known as usize;
                    break;
                }
                self.passed.push(((index as u32, stack), IndentFaults::default()));
            }
            let Some((next, end)) = self.advance(stack, index) else { break };
            (stack, index, has_skipped) = (next, end, end > index + 1);
        }
        if !self.passed.is_empty() {
            self.stops.extend(self.passed.drain(..).map(|(moment, _)| (moment, index as u32)));
        }
        index.min(self.limit)
    }

    /// The misfits of a walk once it has gone on from the written token `first`.
    pub fn misfits(&mut self, walk: TrialState, first: usize) -> IndentFaults {
        let (mut stack, mut misfits) = (walk.indented, walk.misfits);
        for index in first..self.limit.min(self.error + LAYOUT_HORIZON) {
            if self.is_kept(index) {
                if let Some(&known) = self.misfits.get(&(index as u32, stack)) {
                    misfits = misfits + known;
                    break;
                }
                self.passed.push(((index as u32, stack), std::mem::take(&mut misfits)));
            }
            let Some(next) = self.judge(stack, self.ranker.habits.words[index], &mut misfits)
            else {
                break;
            };
            stack = next;
        }
        while let Some((moment, before)) = self.passed.pop() {
            self.misfits.insert(moment, misfits);
            misfits = misfits + before;
        }
        misfits
    }
}
