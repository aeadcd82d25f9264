//! Trial parses: running the parser on after an edit, to see how far it goes and how many lines are
//! then badly indented.
//!
//! Thousands of edits are tried, and each may be followed for thousands of tokens. Two things keep
//! that cheap. First, results are cached by *configuration*, which is a stack and a position in the
//! input. Most edits soon reach a configuration that another has reached:
//!
//! ```text
//! x = a b ; …    edit        stack after b     stack after ;
//!                insert +    ID = expr + ID    statement ;     parse on, and cache the result
//!                insert *    ID = expr * ID    statement ;     find the result in the cache
//! ```
//!
//! Second, an edit far before the error skips what it has in common with the parse that failed. If
//! that parse read a run of tokens without popping some state, then the run parses in the same way
//! above that state on any stack. Such a run, typically a statement, is a [`Segment`].
//!
//! Stacks that record indentation are equal less often, so the cache helps them less. They are
//! therefore used only for the edits that are scored. All other parses give every token the
//! indentation 0.

use rustc_hash::FxHashMap;

use super::indent::{Anchor, IndentFault, IndentFaults};
use super::usage::Word;
use super::{Ranker, Shifted, StackId, Stacks};
use crate::grammar::TerminalId;

/// For how many tokens past the error a trial parse is followed.
pub const HORIZON: usize = 3000;
/// For how many tokens past the error the indentation of lines is checked.
pub const LAYOUT_HORIZON: usize = 150;
/// The caches are used at every token whose index is a multiple of this. It is a power of two.
const NEAR_CHECKPOINT_STRIDE: usize = 4;
/// The stride of the caches from this many tokens past the error on. It is a power of two.
const FAR_CHECKPOINT_STRIDE: usize = 32;
/// A segment with fewer tokens than this is quicker to parse again than to copy.
const MIN_SEGMENT_LEN: usize = 6;

/// A trial parse at one point of the input.
#[derive(Clone, Copy, Debug)]
pub struct TrialState {
    /// The stack, without the indentation of its tokens.
    pub stack: StackId,
    /// A stack with the same states, which records the indentation of its tokens.
    indented_stack: StackId,
    /// The terminal that was shifted last, if that is known.
    pub last_terminal: Option<TerminalId>,
    /// The badly indented lines so far.
    pub faults: IndentFaults,
}

impl TrialState {
    pub fn new(stack: StackId) -> Self {
        Self { stack, indented_stack: stack, last_terminal: None, faults: IndentFaults::default() }
    }
}

/// A run of tokens that the parse of the unedited input read without popping any of `base`.
#[derive(Clone, Copy)]
struct Segment {
    /// The stack on to which the first token was shifted.
    base: StackId,
    /// The index of the token after the last.
    end: usize,
    /// The stack after the last token was shifted.
    stack: StackId,
}

/// A stack, and the index of the next token. These two decide all that a parse does from there on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    index: u32,
    stack: StackId,
}

/// Runs the trial parses of one error, and counts their work.
pub struct TrialParser<'a, S> {
    ranker: &'a Ranker<'a>,
    stacks: S,
    /// The index of the token in error.
    error: usize,
    /// The index of the token at which a trial parse is abandoned if it has not stopped before.
    pub limit: usize,
    /// The work done so far, in tokens fed.
    pub work: usize,
    /// The segment that starts at each token before the error, going back from the error. This is
    /// empty until [`find_segments`](Self::find_segments) is called.
    segments: Vec<Option<Segment>>,
    /// The index of the token at which the parse from each configuration stops.
    stop_cache: FxHashMap<Configuration, u32>,
    /// The badly indented lines that the parse from each configuration meets.
    fault_cache: FxHashMap<Configuration, IndentFaults>,
    /// Scratch space: the configurations that `find_stop` has passed and not yet cached.
    pending_stops: Vec<Configuration>,
    /// Scratch space: the configurations that `count_faults` has passed and not yet cached, each
    /// with the faults that were found between the one before and it.
    pending_faults: Vec<(Configuration, IndentFaults)>,
}

impl<'a, S: Stacks> TrialParser<'a, S> {
    /// A parser that follows each trial for at most `horizon` tokens past the index `error`.
    pub fn new(ranker: &'a Ranker<'a>, stacks: S, error: usize, horizon: usize) -> Self {
        Self {
            ranker,
            stacks,
            error,
            limit: ranker.tokens.len().min(error + horizon),
            work: 0,
            segments: Vec::new(),
            stop_cache: FxHashMap::default(),
            fault_cache: FxHashMap::default(),
            pending_stops: Vec::new(),
            pending_faults: Vec::new(),
        }
    }

    /// The stack after shifting `terminal`, with no regard to indentation.
    #[inline]
    pub fn feed(&mut self, stack: StackId, terminal: TerminalId) -> Option<StackId> {
        self.work += 1;
        Some(self.stacks.feed(stack, terminal, 0)?.stack)
    }

    /// Feeds `word` to a stack that records indentation. If the word starts a badly indented line,
    /// that is added to `faults`.
    fn feed_indented(
        &mut self,
        stack: StackId,
        word: Word,
        faults: &mut IndentFaults,
    ) -> Option<StackId> {
        self.work += 1;
        let shifted = self.stacks.feed(stack, word.terminal, word.gap.indent)?;
        if word.starts_line() && word.terminal != TerminalId::END {
            let role = self.ranker.role(word.terminal);
            let indent_step = self.ranker.usage.indent_step;
            if let Some(fault) = IndentFault::of(word.gap.indent, role, shifted, indent_step) {
                faults.record(fault);
            }
        }
        Some(shifted.stack)
    }

    /// The state after shifting `word` on to both stacks of `state`.
    pub fn read(&mut self, state: TrialState, word: Word) -> Option<TrialState> {
        let mut faults = state.faults;
        let stack = self.feed(state.stack, word.terminal)?;
        let indented_stack = self.feed_indented(state.indented_stack, word, &mut faults)?;
        Some(TrialState { stack, indented_stack, last_terminal: Some(word.terminal), faults })
    }

    /// The indentation of the open construct that `terminal` would continue or end: for an `end`,
    /// that of its `if`. Returns `None` if the terminal begins a construct, or if that is unknown.
    pub fn construct_indent(&mut self, state: TrialState, terminal: TerminalId) -> Option<u16> {
        match self.stacks.feed(state.indented_stack, terminal, 0)? {
            Shifted { anchor: Anchor::Line(indent), begins_construct: false, .. } => Some(indent),
            _ => None,
        }
    }

    /// Parses the unedited input from `stack` and the token `first` up to the error, and records
    /// the longest segment that starts at each token.
    pub fn find_segments(&mut self, mut stack: StackId, first: usize) {
        self.segments = vec![None; self.error - first];
        // The segments that have not ended yet, each with the index and the shift of its first
        // token.
        let mut open: Vec<(usize, Shifted)> = Vec::new();
        for index in first..=self.error {
            let shifted = if index < self.error {
                self.stacks.feed(stack, self.ranker.tokens[index].terminal, 0)
            } else {
                None
            };

            // A segment ends where a reduction pops part of its base, and all end at the error.
            let ends_here = |(_, opening): &mut (usize, Shifted)| {
                shifted.is_none_or(|shifted| shifted.untouched_depth < opening.depth)
            };
            while let Some((start, opening)) = open.pop_if(ends_here) {
                if index - start >= MIN_SEGMENT_LEN {
                    let segment = Segment { base: opening.below, end: index, stack };
                    self.segments[self.error - 1 - start] = Some(segment);
                }
            }

            let Some(shifted) = shifted else { return };
            open.push((index, shifted));
            stack = shifted.stack;
        }
    }

    /// Shifts the original token at `index`, or the whole segment that starts there if it applies
    /// to this stack. Returns the new stack, and the index of the next token.
    #[inline]
    fn advance(&mut self, stack: StackId, index: usize) -> Option<(StackId, usize)> {
        self.work += 1;
        let shifted = self.stacks.feed(stack, self.ranker.tokens[index].terminal, 0)?;
        if let Some(before_error) = self.error.checked_sub(index + 1)
            && let Some(&Some(segment)) = self.segments.get(before_error)
            && let Some(stack) = self.stacks.rebase(segment.stack, segment.base, shifted.below)
        {
            self.work += MIN_SEGMENT_LEN + (segment.end - index) / 16;
            return Some((stack, segment.end));
        }
        Some((shifted.stack, index + 1))
    }

    /// Whether the caches are used before the token at `index`.
    fn is_checkpoint(&self, index: usize) -> bool {
        let is_far = index > self.error + FAR_CHECKPOINT_STRIDE;
        let stride = if is_far { FAR_CHECKPOINT_STRIDE } else { NEAR_CHECKPOINT_STRIDE };
        index & (stride - 1) == 0
    }

    /// Parses the original tokens from the index `first` on. Returns the index of the first that
    /// cannot be shifted, or [`limit`](Self::limit) if the parse gets that far.
    pub fn find_stop(&mut self, mut stack: StackId, first: usize) -> usize {
        let mut index = first;
        let mut skipped_segment = false;
        while index < self.limit {
            // Most trials stop within two tokens, and are not worth caching.
            if skipped_segment || index > first + 1 && self.is_checkpoint(index) {
                let configuration = Configuration { index: index as u32, stack };
                if let Some(&stop) = self.stop_cache.get(&configuration) {
                    index = stop as usize;
                    break;
                }
                self.pending_stops.push(configuration);
            }
            let Some((next_stack, next_index)) = self.advance(stack, index) else { break };
            skipped_segment = next_index > index + 1;
            stack = next_stack;
            index = next_index;
        }

        // Every configuration on the way leads to the same stop.
        if !self.pending_stops.is_empty() {
            self.stop_cache.extend(self.pending_stops.drain(..).map(|it| (it, index as u32)));
        }
        index.min(self.limit)
    }

    /// The badly indented lines of `state`, plus those that the parse meets when it goes on with
    /// the original tokens from the index `first`, for up to [`LAYOUT_HORIZON`] past the error.
    pub fn count_faults(&mut self, state: TrialState, first: usize) -> IndentFaults {
        // Going forwards, `faults` holds only those since the last checkpoint.
        let mut stack = state.indented_stack;
        let mut faults = state.faults;
        for index in first..self.limit.min(self.error + LAYOUT_HORIZON) {
            if self.is_checkpoint(index) {
                let configuration = Configuration { index: index as u32, stack };
                if let Some(&later) = self.fault_cache.get(&configuration) {
                    faults = faults + later;
                    break;
                }
                self.pending_faults.push((configuration, std::mem::take(&mut faults)));
            }
            let word = self.ranker.words()[index];
            let Some(next) = self.feed_indented(stack, word, &mut faults) else { break };
            stack = next;
        }

        // Going backwards, `faults` holds all those after the checkpoint, which is what is cached.
        while let Some((configuration, before)) = self.pending_faults.pop() {
            self.fault_cache.insert(configuration, faults);
            faults = faults + before;
        }
        faults
    }
}
