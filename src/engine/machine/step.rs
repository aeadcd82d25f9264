//! The steps that the machine makes, and the sinks that receive them.

use crate::engine::{Ending, Position};
use crate::grammar::{NonterminalId, RuleId};
use crate::repair::global::RestartAttempt;
use crate::repair::local::Attempt;
use crate::table::StateId;

/// The unit in which a parse is shown: one move of the parser, or one act of error handling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Shifts the current token. Top-down, this is called a match.
    Shift,
    Reduce(RuleId),
    Predict(RuleId),
    Accept,
    /// Finds that the parser cannot go on with the current token.
    Detect {
        /// Whether the error goes unreported, because Yacc's recovery from another is under way.
        quiet: bool,
    },
    /// Finds that the action of the rule just reduced raises an error.
    Raise {
        rule: RuleId,
        /// Whether the error counts as a part of the one from which Yacc's recovery is under way.
        quiet: bool,
    },
    /// Takes back a reduction or a prediction.
    Undo(RuleId),
    /// Takes back a shift.
    Unshift,
    /// Tests one candidate of a correction model.
    TryModel {
        /// The index of the model in the settings.
        model: u16,
        attempt: Attempt,
    },
    /// Shows one of the best candidates of ranked repair.
    ShowRanked {
        /// The index of the candidate among those of the error, best first.
        rank: u8,
    },
    /// Takes back many moves at once, for ranked repair.
    Rewind {
        moves: u32,
    },
    /// Puts the winning candidate in the input.
    Correct,
    /// Tests a restart from the part of the stack that has this state on top.
    TryRestart(RestartAttempt, StateId),
    /// Discards the current token.
    Skip,
    /// Ends a global recovery: the popped entries and the skipped tokens become one nonterminal.
    Recover {
        popped: u32,
        nonterminal: NonterminalId,
    },
    /// Drops an entry, or top-down a predicted symbol, in panic mode or in Yacc's recovery.
    Pop,
    /// Shifts Yacc's `error` token.
    ShiftError,
    /// Ends the parse without accepting.
    Halt(Halt),
}

impl Step {
    /// Whether the step belongs to ordinary parsing, and not to the handling of an error.
    pub fn is_move(self) -> bool {
        matches!(self, Step::Shift | Step::Reduce(_) | Step::Predict(_) | Step::Accept)
    }

    /// Whether the step is the result of looking up a cell of the table.
    pub fn reads_cell(self) -> bool {
        self.is_move() || matches!(self, Step::Detect { .. })
    }

    /// The rule that the step reduces or predicts by.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Step::Reduce(rule) | Step::Predict(rule) => Some(rule),
            _ => None,
        }
    }

    /// Whether the step only tests a candidate, and changes neither the stack nor the input.
    pub fn is_trial(self) -> bool {
        matches!(self, Step::TryModel { .. } | Step::ShowRanked { .. } | Step::TryRestart(..))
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
    /// An action has ended the parse with a failure, as `YYABORT` does.
    Aborted,
    /// The actions would raise errors at one token for ever.
    ActionsLoop,
    /// Under `--glr`, several parses are alive at an error, and a recovery could keep only one.
    SeveralParses,
    /// The token may be no error at all: see `SyntaxError::uncertainty`.
    CannotTell,
    /// Under `--glr`, the search has reached its bound.
    OutOfWork,
    /// The trace that is being replayed ends in this way.
    Traced(Ending),
    /// The automaton cannot make the next move of that trace.
    CannotFollow,
}

/// A receiver of the machine's steps.
pub trait Sink {
    /// Whether the sink records rejected candidates and undone moves. If it does not, the machine
    /// may save itself the work of making them.
    const KEEPS_TRIALS: bool = false;

    /// Receives a step, with the top state and the input position after it.
    fn step(&mut self, step: Step, top: StateId, position: Position);
}

/// `()` is the sink that keeps nothing, and costs nothing.
impl Sink for () {
    #[inline]
    fn step(&mut self, _: Step, _: StateId, _: Position) {}
}
