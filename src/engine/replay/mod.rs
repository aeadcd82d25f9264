//! A parse that a compiled parser has made, as its trace tells it.
//!
//! An [`Input`](super::Input) that holds a [`Replay`] has the tokens of the trace, and a machine
//! that runs on it makes the moves of the trace. `notation::replay` reads the log.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | The moves and the ending of a traced parse |
//! | `comparison` | The sink that finds where those moves first differ from the table's |

mod comparison;

use std::sync::Arc;

use crate::grammar::{CodeExit, RuleId};
use crate::text::{Source, Span};

pub use comparison::{Difference, Disagreement};

/// One parse of a log, ready for a machine.
#[derive(Debug)]
pub struct Replay {
    pub log: Arc<Source>,
    pub traced: Arc<TracedParse>,
    /// The number of this parse in the log, from 1.
    pub number: usize,
    /// Whether the user has asked for the parse by that number.
    pub is_requested: bool,
    /// The [`verdict`](TracedParse::verdict) of each parse of the log.
    pub verdicts: Vec<Option<bool>>,
    /// The first place at which the trace and the grammar differ.
    pub disagreement: Option<Disagreement>,
    pub text: ReplayText,
}

/// Where the text of a replay's tokens comes from.
#[derive(Debug)]
pub enum ReplayText {
    /// The user's own input.
    Written,
    /// The names and the values in the trace, laid out as a text.
    Printed {
        /// The line and the column that the trace gives for each token, or nothing.
        locations: Vec<Option<(u32, u32)>>,
        /// Why the input that the user gave is not shown, if one was given.
        refusal: Option<String>,
    },
}

/// What a compiled parser did, from its start to its return.
#[derive(Debug)]
pub struct TracedParse {
    pub moves: Vec<TracedMove>,
    pub ending: Ending,
    /// The offset in the log of the parse's first message.
    pub start: u32,
    /// The offset in the log of its last message.
    pub end: u32,
    /// Whether the parser read the end of input. If not, the last `$` of the tokens only stands
    /// for what it never read.
    pub has_read_end: bool,
    /// Whether the log is cut off just after a token for which the table has no action.
    pub stops_at_wrong_token: bool,
    /// Whether the trace is that of Bison 3.5 or older, which may number the states differently.
    pub is_old_wording: bool,
    /// For each reported error, the index of its move.
    pub errors: Vec<u32>,
}

/// One act of a compiled parser. The machine makes it as one step, after any pops.
#[derive(Clone, Copy, Debug)]
pub struct TracedMove {
    pub action: TracedAction,
    /// The offset in the log of the message that shows the move.
    pub offset: u32,
    /// The state that the move enters, if the trace says.
    pub state: Option<TracedState>,
    /// Whether a GLR parser made the move on one of several stacks.
    pub is_split: bool,
}

/// The number of a state, and the offset in the log of the message that gives it.
#[derive(Clone, Copy, Debug)]
pub struct TracedState {
    pub number: u32,
    pub offset: u32,
}

/// What a [`TracedMove`] does. `message` is what the program printed at an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TracedAction {
    Shift,
    /// Reduces by the rule that has the printed symbols, which the trace calls `number`.
    Reduce {
        rule: RuleId,
        number: u32,
    },
    /// Finds no action for the current token.
    Detect {
        quiet: bool,
        message: Option<Span>,
    },
    /// The action of `rule` raises an error. That rule was reduced last, unless a GLR parser had
    /// deferred its action.
    Raise {
        rule: RuleId,
        /// How the action leaves, unless it only reports the error.
        exit: Option<CodeExit>,
        is_deferred: bool,
        message: Option<Span>,
    },
    /// Drops the current token, in a recovery or else by `yyclearin`.
    Discard {
        is_recovery: bool,
    },
    ShiftError,
    /// Reads a token of this name, which the grammar lacks.
    UnknownToken(Span),
    /// Reduces by a rule that the grammar lacks.
    UnknownRule,
}

/// How a traced parse ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The parser shifts `$` and accepts.
    Accepted,
    /// The parser cannot recover from its last error.
    GaveUp,
    /// The action of this rule runs `YYACCEPT`.
    ActionAccepted(RuleId),
    /// The action of this rule runs `YYABORT`.
    ActionAborted(RuleId),
    /// The action of this rule runs one of the two. They look the same in a trace.
    ActionReturned(RuleId),
    /// A GLR parser finds two trees, and nothing that chooses between them.
    Ambiguous,
    /// A C++ exception leaves the parser.
    Exception,
    /// The parser runs out of memory, as when its stack is full.
    OutOfMemory,
    /// The log ends before the parser returns.
    CutOff,
}

impl TracedAction {
    /// The rule of a reduction.
    pub fn rule(self) -> Option<RuleId> {
        if let TracedAction::Reduce { rule, .. } = self { Some(rule) } else { None }
    }

    /// Whether the move is an error that the parser counts.
    pub fn is_reported_error(self) -> bool {
        matches!(self, TracedAction::Detect { quiet: false, .. } | TracedAction::Raise { .. })
    }
}

impl TracedParse {
    /// Whether the compiled parser accepted its input with no error, or `None` if the trace does
    /// not tell.
    pub fn verdict(&self) -> Option<bool> {
        match self.ending {
            _ if !self.errors.is_empty() => Some(false),
            Ending::Accepted | Ending::ActionAccepted(_) => Some(true),
            Ending::ActionReturned(_) | Ending::CutOff => None,
            _ => Some(false),
        }
    }

    /// Whether the parser has met an error, and has not shifted `error` since.
    pub fn ends_in_error(&self) -> bool {
        let is_discard = |action: &TracedAction| matches!(action, TracedAction::Discard { .. });
        let last = self.moves.iter().map(|it| it.action).rfind(|it| !is_discard(it));
        matches!(
            last,
            Some(TracedAction::Detect { .. } | TracedAction::Raise { exit: Some(_), .. })
        )
    }

    /// The move at which the parser reports the error with this index.
    pub fn error(&self, index: usize) -> TracedMove {
        self.moves[self.errors[index] as usize]
    }
}

impl Replay {
    pub fn is_accepted(&self) -> bool {
        self.traced.verdict() == Some(true)
    }

    /// Whether the whole input is known, and the table alone leads to its first error, with no help
    /// from an action or a second stack.
    pub fn is_explained_by_table(&self) -> bool {
        let traced = &self.traced;
        let moves = &traced.moves[..traced.errors.first().map_or(0, |&it| it as usize + 1)];
        let is_plain = |made: &TracedMove| {
            let by_action =
                matches!(made.action, TracedAction::Discard { .. } | TracedAction::Raise { .. });
            !made.is_split && !by_action
        };
        traced.has_read_end && self.disagreement.is_none() && moves.iter().all(is_plain)
    }

    /// Whether the compiled parser accepted its input, and by the moves of this grammar.
    pub fn is_fine(&self) -> bool {
        self.is_accepted() && self.disagreement.is_none()
    }
}
