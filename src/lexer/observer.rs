//! The events that the scanner reports as it works, from which the debugger makes its steps.

use super::{ClassId, ConditionId, DfaState, Effect};

/// One step of the scanner. Every `offset`, `start` and `end` is an offset in the text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScannerEvent {
    /// The search for a match begins at `offset`, in the start state `state`.
    Start { state: DfaState, offset: u32, condition: ConditionId },
    /// A character of `class`, which ends at `end`, takes the DFA to `state`.
    Read { class: ClassId, state: DfaState, end: u32 },
    /// The DFA reads no further.
    Stop(StopReason),
    /// The scanner returns to `end`, where it was last in an accepting state.
    BackUp { state: DfaState, end: u32 },
    /// The rule with this index has the longest match.
    Win { rule: u32 },
    /// The match is looked up among the keywords.
    LookUp { is_keyword: bool },
    /// The match is cut short at `end`, by trailing context or `yyless`. The rest is read again.
    GiveBack { end: u32 },
    /// An action switches to this start condition.
    Switch(ConditionId),
    /// The match is carried over to become the start of the next, by `yymore`.
    Carry,
    /// The text from `start` to `end` becomes a token, or is skipped.
    Outcome { effect: Effect, start: u32, end: u32 },
}

/// Why the DFA reads no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    /// The state has no transition on this class, which is that of the next character.
    NoTransition(ClassId),
    EndOfText,
    /// An earlier match was in the same state at the same offset, and accepted nothing after it.
    DeadEnd,
}

/// A receiver of the scanner's events.
pub trait ScanObserver {
    fn observe(&mut self, event: ScannerEvent);
}

/// `()` ignores every event, so an unobserved scan pays nothing for them.
impl ScanObserver for () {
    #[inline]
    fn observe(&mut self, _: ScannerEvent) {}
}
