//! Doubts: the places where a lexer file's code is not followed, so that its effect is a guess.

use crate::grammar::TerminalId;

/// The reason why an action's translation may be wrong.
#[derive(Clone)]
pub struct Doubt {
    pub cause: DoubtCause,
    /// The terminals that the action names, apart from those that it only compares with.
    pub mentioned: Vec<TerminalId>,
}

impl Doubt {
    /// A doubt about an action that is not known to name any terminal.
    pub fn new(cause: DoubtCause) -> Self {
        Self { cause, mentioned: Vec::new() }
    }
}

/// What an action does that is not understood.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DoubtCause {
    /// The action returns this name or number, which is no terminal of the grammar.
    NoSuchTerminal(String),
    /// The token is the result of this function or macro.
    ComputedBy(String),
    /// The token is the value of an expression that is not followed.
    Computed,
    /// The action passes a terminal to this macro from a header, which presumably returns it.
    PassedToMacro(String),
    /// A test that is not followed decides which token is returned, or whether any is.
    TokenDependsOnTest,
    /// A test that is not followed decides the start condition, or how much text is kept.
    StateDependsOnTest,
    /// Code that controls the scanner is under an `#if` that the file does not settle.
    DependsOnMacro,
    /// The next start condition is set by code that is not followed.
    ComputedCondition,
    /// `yyless` or `yymore` is called by code that is not followed.
    ComputedLength,
    /// The code before the first rule uses `BEGIN`.
    SwitchesAtEntry,
    Reject,
    /// The action reads further text with `input()`.
    CallsInput,
    /// The action calls `input()` after the opener of a comment, and is taken to skip the comment.
    ReadsComment,
    /// The action calls `input()` after a quote, and is taken to read the string.
    ReadsString,
    /// The action calls `yy_set_bol`.
    SetsLineStart,
    /// The action calls `unput` with something other than a character of the match.
    CallsUnput,
    Goto,
    /// The action switches to another buffer, as for an `#include`.
    SwitchesInput,
    /// The action passes a limit on nesting or on work.
    TooLarge,
}

impl DoubtCause {
    /// Whether the action computes its token, and so could be looking keywords up.
    pub fn is_computed_token(&self) -> bool {
        matches!(self, Self::ComputedBy(_) | Self::Computed)
    }

    /// Of an action's causes, the one with the highest priority is reported.
    pub fn priority(&self) -> u8 {
        match self {
            Self::Reject | Self::TooLarge => 3,
            Self::ComputedBy(_) | Self::Computed => 2,
            Self::CallsInput | Self::NoSuchTerminal(_) => 1,
            _ => 0,
        }
    }

    /// What the action does, as a phrase to follow "it".
    pub fn describe(&self) -> String {
        let phrase = match self {
            Self::NoSuchTerminal(name) => return format!("returns `{name}`, which is no terminal"),
            Self::ComputedBy(name) => return format!("returns what `{name}` computes"),
            Self::PassedToMacro(name) => {
                return format!("hands a token to `{name}`, from a header");
            }
            Self::Computed => "returns a token that it computes",
            Self::TokenDependsOnTest => "chooses its token by a test in C",
            Self::StateDependsOnTest => "steers the scanner by a test in C",
            Self::DependsOnMacro => "depends on an `#if`",
            Self::ComputedCondition => "computes the next start condition",
            Self::ComputedLength => "computes how much text to keep",
            Self::SwitchesAtEntry => {
                "may set the start condition before a token; it is taken not to"
            }
            Self::Reject => "uses `REJECT`",
            Self::CallsInput | Self::ReadsComment | Self::ReadsString => "reads on with `input`",
            Self::SetsLineStart => "says where `^` matches, with `yy_set_bol`",
            Self::CallsUnput => "puts text back with `unput`",
            Self::Goto => "uses `goto`",
            Self::SwitchesInput => "switches to another input",
            Self::TooLarge => "is too large to follow",
        };
        phrase.to_owned()
    }
}
