//! Recording the scanner's steps, token by token.
//!
//! The steps of a token include those of any text that is skipped before it.

use std::collections::VecDeque;
use std::ops::Range;

use crate::grammar::TerminalId;
use crate::lexer::{ConditionId, Dfa, DfaState, Effect, ScanObserver, ScannerEvent};
use crate::repair::local::AttemptResult;

/// Of a very long token's steps, this many are kept from its start and this many from its end.
const KEPT_STEPS: usize = 5_000;

/// What happens in one step of a scan: an act of the scanner, or of lexical correction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScanEvent {
    Scanner(ScannerEvent),
    /// No token matches, because the DFA stops in this state at this offset.
    Detect {
        state: DfaState,
        offset: u32,
    },
    /// One candidate of a correction model is tested.
    Try {
        /// The index of the model in the settings.
        model: usize,
        /// The candidate. An `X` that the test did not reach is `None`, and the end of the text is
        /// `Some(None)`.
        candidate: Vec<Option<Option<char>>>,
        result: AttemptResult,
    },
    /// The last candidate tested is put in the text.
    Correct,
    /// No correction is tried, because the budget of work is spent.
    OutOfWork,
    /// This many steps in the middle of a very long token are left out.
    Omitted(usize),
}

/// The scanner's configuration between two steps. Its offsets are in the text as it is at that
/// time, with the first `corrections` made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScanConfiguration {
    pub state: DfaState,
    pub condition: ConditionId,
    /// The offset at which the current match starts.
    pub start: u32,
    /// The offset of the next character to read.
    pub offset: u32,
    /// The last accepting state of the current match, and the offset at which it was reached.
    pub accepted: Option<(DfaState, u32)>,
    /// The number of corrections made so far.
    pub corrections: usize,
}

/// One step of a scan, and the configuration that it starts from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScanStep {
    pub before: ScanConfiguration,
    pub event: ScanEvent,
}

/// An observer of the scanner that also hears of lexical correction. `()` ignores everything.
pub trait CorrectionObserver: ScanObserver {
    /// Whether events are being kept. If they are not, a costly one need not be built.
    fn is_recording(&self) -> bool {
        false
    }

    fn note(&mut self, _: ScanEvent) {}

    /// Drops the events of the current match, which is about to be made again.
    fn discard_match(&mut self) {}

    /// Whether the scan should go on.
    fn wants_more(&self) -> bool {
        true
    }
}

impl CorrectionObserver for () {}

/// A list of steps that drops its middle once it is longer than twice [`KEPT_STEPS`].
#[derive(Debug, Default)]
struct BoundedSteps {
    first: Vec<ScanStep>,
    /// The number of steps dropped between `first` and `last`.
    omitted: usize,
    last: VecDeque<ScanStep>,
}

impl BoundedSteps {
    fn push(&mut self, step: ScanStep) {
        if self.first.len() < KEPT_STEPS && self.omitted == 0 {
            self.first.push(step);
            return;
        }
        self.last.push_back(step);
        if self.last.len() > KEPT_STEPS {
            self.last.pop_front();
            self.omitted += 1;
        }
    }

    /// Moves all the steps of `other` to the end of this list.
    fn append(&mut self, other: &mut BoundedSteps) {
        for step in other.first.drain(..) {
            self.push(step);
        }
        // A list has only one gap, so the steps between two gaps are dropped too.
        if other.omitted > 0 {
            self.omitted += std::mem::take(&mut other.omitted) + self.last.len();
            self.last.clear();
        }
        for step in other.last.drain(..) {
            self.push(step);
        }
    }

    /// The steps that were kept, with one [`ScanEvent::Omitted`] for any that were not.
    fn into_vec(self) -> Vec<ScanStep> {
        let mut steps = self.first;
        if self.omitted > 0
            && let Some(next) = self.last.front()
        {
            steps.push(ScanStep { before: next.before, event: ScanEvent::Omitted(self.omitted) });
        }
        steps.extend(self.last);
        steps
    }
}

/// The observer that records the steps of a range of tokens.
pub struct ScanLog<'a> {
    dfa: &'a Dfa,
    /// The indices of the tokens to record.
    wanted: Range<usize>,
    /// The scanner's configuration, rebuilt from its events.
    head: ScanConfiguration,
    /// The number of tokens that the scanner has made.
    token_count: usize,
    /// The span of the last token, if that is an unknown token and so may still grow.
    unknown_token: Option<Range<u32>>,
    current_match: BoundedSteps,
    /// The steps of the earlier matches since the last token, such as those of white space.
    earlier_matches: BoundedSteps,
    /// The steps of each wanted token that has been made.
    finished_tokens: Vec<BoundedSteps>,
}

impl<'a> ScanLog<'a> {
    pub fn new(dfa: &'a Dfa, wanted: Range<usize>) -> Self {
        let head = ScanConfiguration {
            state: DfaState::DEAD,
            condition: ConditionId::INITIAL,
            start: 0,
            offset: 0,
            accepted: None,
            corrections: 0,
        };
        Self {
            dfa,
            wanted,
            head,
            token_count: 0,
            unknown_token: None,
            current_match: BoundedSteps::default(),
            earlier_matches: BoundedSteps::default(),
            finished_tokens: Vec::new(),
        }
    }

    /// The steps of each token that was wanted, and perhaps of some after them.
    pub fn finish(self) -> Vec<Vec<ScanStep>> {
        self.finished_tokens.into_iter().map(BoundedSteps::into_vec).collect()
    }

    /// Gives the steps since the last token to the token that the scanner has just emitted.
    fn end_token(&mut self, terminal: TerminalId, span: Range<u32>) {
        // Adjacent unknown tokens merge, and a `$` at the end of the text is first read as one.
        let merges_with_last = match self.unknown_token.take() {
            Some(last) if terminal == TerminalId::UNKNOWN => last.end >= span.start,
            Some(last) if terminal == TerminalId::END => last == span,
            _ => false,
        };
        if terminal == TerminalId::UNKNOWN {
            self.unknown_token = Some(span);
        }

        let mut steps = std::mem::take(&mut self.earlier_matches);
        steps.append(&mut self.current_match);
        if merges_with_last {
            if let Some(last) = self.finished_tokens.last_mut() {
                last.append(&mut steps);
            }
        } else {
            if self.is_recording() {
                self.finished_tokens.push(steps);
            }
            self.token_count += 1;
        }
    }
}

impl ScanObserver for ScanLog<'_> {
    fn observe(&mut self, event: ScannerEvent) {
        // Two events say where the scanner already is, so they update the head before their step.
        match event {
            ScannerEvent::Start { state, offset, condition } => {
                self.earlier_matches.append(&mut self.current_match);
                self.head = ScanConfiguration {
                    state,
                    condition,
                    start: offset,
                    offset,
                    accepted: None,
                    ..self.head
                };
            }
            ScannerEvent::Outcome { start, end, .. } => {
                self.head.start = start;
                self.head.offset = end;
            }
            _ => {}
        }
        self.note(ScanEvent::Scanner(event));
        match event {
            ScannerEvent::Read { state, end, .. } | ScannerEvent::BackUp { state, end } => {
                self.head.state = state;
                self.head.offset = end;
                if self.dfa.accepted_rule(state).is_some() {
                    self.head.accepted = Some((state, end));
                }
            }
            ScannerEvent::GiveBack { end } => self.head.offset = end,
            ScannerEvent::Switch(condition) => self.head.condition = condition,
            ScannerEvent::Outcome { effect: Effect::Emit(terminal), start, end } => {
                self.head.accepted = None;
                self.end_token(terminal, start..end);
            }
            _ => {}
        }
    }
}

impl CorrectionObserver for ScanLog<'_> {
    fn is_recording(&self) -> bool {
        self.token_count >= self.wanted.start
    }

    fn note(&mut self, event: ScanEvent) {
        if let ScanEvent::Detect { state, offset } = event {
            self.head = ScanConfiguration { state, offset, accepted: None, ..self.head };
        }
        let before = self.head;
        if event == ScanEvent::Correct {
            self.head.corrections += 1;
        }
        if self.is_recording() {
            self.current_match.push(ScanStep { before, event });
        }
    }

    fn discard_match(&mut self) {
        self.current_match = BoundedSteps::default();
    }

    /// The scan goes one token beyond those wanted, since the last of them may still grow.
    fn wants_more(&self) -> bool {
        self.token_count <= self.wanted.end
    }
}
