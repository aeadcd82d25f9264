//! What the scanner tells of its work, to whoever steps through it.

use super::{ClassId, ConditionId, DfaState, Effect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScannerEvent {
    /// A match begins.
    Start {
        state: DfaState,
        offset: u32,
        condition: ConditionId,
    },
    /// A character takes the DFA to `state`, and the match to `end`.
    Read {
        class: ClassId,
        state: DfaState,
        end: u32,
    },
    Stop(Stop),
    /// The scanner returns to where it last accepted.
    BackUp {
        state: DfaState,
        end: u32,
    },
    /// The rule with the longest match.
    Win {
        rule: u32,
    },
    /// The match is looked up among the keywords.
    LookUp {
        is_keyword: bool,
    },
    /// The end of the match is to be read again: trailing context, or `yyless`.
    GiveBack {
        end: u32,
    },
    Switch(ConditionId),
    /// The match is handed on to the next: `yymore`.
    Carry,
    /// What becomes of the text between two offsets.
    Outcome {
        effect: Effect,
        start: u32,
        end: u32,
    },
}

/// Why the DFA reads no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    NoTransition(ClassId),
    EndOfText,
    /// An earlier match was in this state at this place, and came to nothing.
    DeadEnd,
}

pub trait ScanObserver {
    fn see(&mut self, event: ScannerEvent);
}

/// Nobody, which costs nothing.
impl ScanObserver for () {
    #[inline]
    fn see(&mut self, _: ScannerEvent) {}
}
