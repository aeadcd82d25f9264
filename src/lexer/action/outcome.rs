//! What one path through an action does.

use std::sync::Arc;

use super::{ActionState, ErrorMessage, Label, VariableId};
use crate::grammar::TerminalId;
use crate::lexer::DoubtCause;

/// How a path leaves its action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Emit(TerminalId),
    Skip,
    Reject,
    /// The driver waits for a token. It will go on at `resume`, with the token in `variable`.
    Fetch {
        variable: VariableId,
        resume: Label,
    },
}

/// What a look-up has made of the matched text. The greater value is the likelier to be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeywordMatch {
    /// Nothing was looked up, or the text was taken for no keyword.
    None,
    /// The text is taken for the keyword that it spells.
    Likely,
    /// The text spells a keyword that can be nothing else.
    Reserved,
}

/// What one path through an action does.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub state: ActionState,
    pub exit: Exit,
    /// The offset at which the text that the action sees starts.
    pub start: usize,
    /// The offset at which the next match starts.
    pub end: usize,
    /// Whether the next match counts as starting a line.
    pub starts_line: bool,
    /// Whether the text is carried over to the next match.
    pub carries: bool,
    /// Whether the scanner is in an included file.
    pub is_included: bool,
    pub echoes: bool,
    /// For an action at the end of the text, whether running it again could give anything else.
    pub has_changed_state: bool,
    pub report: Option<Arc<ErrorMessage>>,
    pub keyword: KeywordMatch,
    /// The gravest doubt that the path has met, apart from its tests.
    pub doubt: Option<DoubtCause>,
}

impl Outcome {
    /// The outcome of an action that does nothing with the text from `start` to `end`.
    pub fn new(state: ActionState, start: usize, end: usize, starts_line: bool) -> Self {
        Self {
            state,
            exit: Exit::Skip,
            start,
            end,
            starts_line,
            carries: false,
            is_included: false,
            echoes: false,
            has_changed_state: false,
            report: None,
            keyword: KeywordMatch::None,
            doubt: None,
        }
    }

    pub fn add_doubt(&mut self, cause: DoubtCause) {
        if !self.doubt.as_ref().is_some_and(DoubtCause::hides_tokens) {
            self.doubt = Some(cause);
        }
    }
}
