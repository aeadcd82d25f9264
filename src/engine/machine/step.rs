//! What the machine can do in one step, and what it keeps of each error.

use crate::engine::{Change, Correction, Position};
use crate::grammar::{NonterminalId, RuleId, TerminalSet};
use crate::repair::global::RestartAttempt;
use crate::repair::local::Attempt;
use crate::table::StateId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Top-down, it is called a match.
    Shift,
    Reduce(RuleId),
    Predict(RuleId),
    Accept,
    /// The parser cannot go on with this token. Yacc does not report an error that is `quiet`.
    Detect {
        quiet: bool,
    },
    /// Takes back a reduction or a prediction.
    Undo(RuleId),
    /// Takes back a shift.
    Unshift,
    /// Tests one candidate of the model with this index.
    Try {
        model: u16,
        attempt: Attempt,
    },
    /// Looks at the candidate with this rank, among those of the error.
    Weigh {
        rank: u8,
    },
    /// Takes back this many shifts and reductions at once.
    Rewind {
        moves: u32,
    },
    /// Puts the candidate that won in the input.
    Correct,
    /// Tests a restart from the part of the stack that has this state on top.
    Probe(RestartAttempt, StateId),
    /// Passes over a token.
    Skip,
    /// Takes the popped entries and the skipped tokens for a nonterminal.
    Recover {
        popped: u32,
        nonterminal: NonterminalId,
    },
    /// Drops an entry, or top-down a predicted symbol, in panic mode or in Yacc's recovery.
    Pop,
    /// Shifts `error`.
    ShiftError,
    Halt(Halt),
}

impl Step {
    /// Whether the step is one of plain parsing, and not of handling an error.
    pub fn is_move(self) -> bool {
        matches!(self, Step::Shift | Step::Reduce(_) | Step::Predict(_) | Step::Accept)
    }

    /// The rule that it reduces or predicts by.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Step::Reduce(rule) | Step::Predict(rule) => Some(rule),
            _ => None,
        }
    }

    /// Whether it only tests a candidate, and changes neither the stack nor the input.
    pub fn is_trial(self) -> bool {
        matches!(self, Step::Try { .. } | Step::Weigh { .. } | Step::Probe(..))
    }
}

/// Why a parse ends without accepting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    RepairIsOff,
    /// No state on the stack shifts `error`.
    NoErrorRule,
    /// The input ended during a recovery.
    EndOfInput,
}

/// Whoever wants the steps. Each comes with the top state and the position that it leaves.
pub trait Sink {
    /// Whether it keeps what comes to nothing: the candidates that lose, and the moves that are undone.
    const KEEPS_TRIALS: bool = false;

    fn step(&mut self, step: Step, top: StateId, position: Position);
}

/// Keeps nothing, at no cost.
impl Sink for () {
    #[inline]
    fn step(&mut self, _: Step, _: StateId, _: Position) {}
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Always a written token: a correction is shifted whole before the next error.
    pub position: Position,
    pub expected: TerminalSet,
    /// If the parser would have reduced for ever, the rules of that loop.
    pub looping: Vec<RuleId>,
    pub repair: Option<Repair>,
    /// The number of the trial that was taken.
    pub trial: usize,
    /// Under ranked repair, the best candidates in order, if the sink keeps them.
    pub candidates: Vec<Correction>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repair {
    Local(Box<Correction>),
    Global {
        nonterminal: NonterminalId,
        popped: u32,
        skipped: u32,
    },
    Panic {
        popped: u32,
        skipped: u32,
    },
    /// With the quiet errors that followed it.
    Yacc {
        popped: u32,
        skipped: u32,
    },
}

impl SyntaxError {
    pub fn correction(&self) -> Option<&Correction> {
        match &self.repair {
            Some(Repair::Local(correction)) => Some(correction),
            _ => None,
        }
    }

    pub fn changes(&self) -> &[Change] {
        self.correction().map_or(&[], |correction| &correction.changes)
    }
}
