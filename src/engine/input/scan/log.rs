//! The scanner's steps, token by token. A token's steps include the text skipped before it.

use std::collections::VecDeque;
use std::ops::Range;

use crate::grammar::TerminalId;
use crate::lexer::{ConditionId, Dfa, DfaState, Effect, ScanObserver, ScannerEvent};
use crate::repair::local::AttemptResult;

/// Of a token's steps, so many are kept from its start and so many from its end.
const KEPT: usize = 5_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScanEvent {
    Scanner(ScannerEvent),
    /// No token matches; the DFA stops in this state at this offset.
    Detect {
        state: DfaState,
        offset: u32,
    },
    /// A candidate of a model. An `X` that was not reached is `None`, and the end of the text `Some(None)`.
    Try {
        model: usize,
        string: Vec<Option<Option<char>>>,
        verdict: AttemptResult,
    },
    Correct,
    OutOfWork,
    /// Stands for so many steps of a very long token.
    Omitted(usize),
}

/// The scanner between two steps. Offsets are in the text as it then is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub state: DfaState,
    pub condition: ConditionId,
    /// The match so far.
    pub start: u32,
    pub offset: u32,
    /// The last accepting state of this match, and its offset.
    pub accepted: Option<(DfaState, u32)>,
    /// The number of corrections made.
    pub corrections: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScanStep {
    pub before: Head,
    pub event: ScanEvent,
}

pub trait Observer: ScanObserver {
    fn is_watching(&self) -> bool {
        false
    }

    fn note(&mut self, _: ScanEvent) {}

    /// Forgets the match that was last begun.
    fn retract(&mut self) {}

    fn wants_more(&self) -> bool {
        true
    }
}

impl Observer for () {}

#[derive(Debug, Default)]
struct Steps {
    first: Vec<ScanStep>,
    omitted: usize,
    last: VecDeque<ScanStep>,
}

impl Steps {
    fn push(&mut self, step: ScanStep) {
        if self.first.len() < KEPT && self.omitted == 0 {
            return self.first.push(step);
        }
        self.last.push_back(step);
        if self.last.len() > KEPT {
            self.last.pop_front();
            self.omitted += 1;
        }
    }

    fn append(&mut self, other: &mut Steps) {
        other.first.drain(..).for_each(|step| self.push(step));
        if other.omitted > 0 {
            self.omitted += std::mem::take(&mut other.omitted) + self.last.len();
            self.last.clear();
        }
        other.last.drain(..).for_each(|step| self.push(step));
    }

    fn into_list(self) -> Vec<ScanStep> {
        let gap = self.last.front().filter(|_| self.omitted > 0);
        let gap = gap
            .map(|next| ScanStep { before: next.before, event: ScanEvent::Omitted(self.omitted) });
        self.first.into_iter().chain(gap).chain(self.last).collect()
    }
}

pub struct Log<'a> {
    dfa: &'a Dfa,
    wanted: Range<usize>,
    head: Head,
    tokens: usize,
    /// The last token, if it is an unknown one and so may yet grow.
    unknown: Option<Range<u32>>,
    current: Steps,
    /// The matches since the last token.
    pending: Steps,
    done: Vec<Steps>,
}

impl<'a> Log<'a> {
    pub fn new(dfa: &'a Dfa, wanted: Range<usize>) -> Self {
        let (state, condition) = (DfaState::DEAD, ConditionId::INITIAL);
        let head = Head { state, condition, start: 0, offset: 0, accepted: None, corrections: 0 };
        let (current, pending, done) = Default::default();
        Self { dfa, wanted, head, tokens: 0, unknown: None, current, pending, done }
    }

    fn end_token(&mut self, terminal: TerminalId, span: Range<u32>) {
        // A final `$` is first read as an unknown token.
        let joins = self.unknown.take().is_some_and(|last| match terminal {
            TerminalId::UNKNOWN => last.end == span.start,
            _ => terminal == TerminalId::END && last == span,
        });
        self.pending.append(&mut self.current);
        let mut steps = std::mem::take(&mut self.pending);
        match self.done.last_mut() {
            Some(last) if joins => last.append(&mut steps),
            _ if joins || self.tokens < self.wanted.start => {}
            _ => self.done.push(steps),
        }
        self.tokens += usize::from(!joins);
        self.unknown = (terminal == TerminalId::UNKNOWN).then_some(span);
    }

    /// The steps of each token that was wanted, and perhaps of some after them.
    pub fn finish(self) -> Vec<Vec<ScanStep>> {
        self.done.into_iter().map(Steps::into_list).collect()
    }
}

impl ScanObserver for Log<'_> {
    fn see(&mut self, event: ScannerEvent) {
        if let ScannerEvent::Start { state, offset, condition } = event {
            self.pending.append(&mut self.current);
            self.head =
                Head { state, condition, start: offset, offset, accepted: None, ..self.head };
        }
        if let ScannerEvent::Outcome { start, end, .. } = event {
            (self.head.start, self.head.offset) = (start, end);
        }
        self.note(ScanEvent::Scanner(event));
        let head = &mut self.head;
        match event {
            ScannerEvent::Read { state, end, .. } | ScannerEvent::BackUp { state, end } => {
                (head.state, head.offset) = (state, end);
                head.accepted =
                    self.dfa.accepted_rule(state).map(|_| (state, end)).or(head.accepted);
            }
            ScannerEvent::GiveBack { end } => head.offset = end,
            ScannerEvent::Switch(condition) => head.condition = condition,
            ScannerEvent::Outcome { effect: Effect::Emit(terminal), start, end } => {
                head.accepted = None;
                self.end_token(terminal, start..end);
            }
            _ => {}
        }
    }
}

impl Observer for Log<'_> {
    fn is_watching(&self) -> bool {
        self.tokens >= self.wanted.start
    }

    fn note(&mut self, event: ScanEvent) {
        if let ScanEvent::Detect { state, offset } = event {
            (self.head.state, self.head.offset, self.head.accepted) = (state, offset, None);
        }
        let before = self.head;
        self.head.corrections += usize::from(event == ScanEvent::Correct);
        if self.is_watching() {
            self.current.push(ScanStep { before, event });
        }
    }

    fn retract(&mut self) {
        self.current = Steps::default();
    }

    fn wants_more(&self) -> bool {
        self.tokens <= self.wanted.end
    }
}
