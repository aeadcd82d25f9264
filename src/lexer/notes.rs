//! What a scan finds besides its tokens: doubts, the lexer's own errors, and text that is lost.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Clock, ConditionId, Effect, ErrorMessage};
use crate::text::{Place, Span};

/// Everything that a scan has to say about its text. Each list is in the order of the text.
#[derive(Clone, Debug, Default)]
pub struct ScanNotes {
    pub doubts: Vec<Doubt>,
    pub reports: Vec<LexerReport>,
    /// The text that only flex's default rule matches, which copies it out and goes on.
    pub echoed: Vec<Span>,
    /// If an action ends the input before the end of the text, the text that is never read.
    pub unread: Option<UnreadText>,
}

impl ScanNotes {
    /// The error that the lexer reports for the unknown token at `span`, if it reports one.
    pub fn report_in(&self, span: Span) -> Option<&LexerReport> {
        let first = self.reports.partition_point(|report| report.span.start < span.start);
        self.reports.get(first).filter(|report| report.span.end <= span.end)
    }

    pub fn is_empty(&self) -> bool {
        self.doubts.is_empty()
            && self.reports.is_empty()
            && self.echoed.is_empty()
            && self.unread.is_none()
    }
}

/// An error that an action reports. The text at `span` is an unknown token.
#[derive(Clone, Debug)]
pub struct LexerReport {
    pub span: Span,
    /// The rule whose action it is.
    pub place: Place,
    pub message: Arc<ErrorMessage>,
}

#[derive(Clone, Debug)]
pub struct UnreadText {
    pub span: Span,
    /// The rule that ends the input.
    pub place: Place,
}

/// A place in the input where code that is not followed could change the tokens or the verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub span: Span,
    /// The scanner's move, by which another reading can be asked for.
    pub clock: Clock,
    pub cause: DoubtCause,
    /// The code in the lexer or the grammar.
    pub place: Place,
    /// What the code may do with the text, the likeliest first.
    pub readings: SmallVec<[Reading; 2]>,
    /// The index of the reading that was taken. Any but the first is a *supposition*.
    pub chosen: usize,
}

impl Doubt {
    pub fn reading(&self) -> Reading {
        self.readings[self.chosen]
    }

    pub fn is_supposition(&self) -> bool {
        self.chosen > 0
    }
}

/// One thing that doubtful code may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    pub effect: Effect,
    /// The start condition that follows.
    pub condition: ConditionId,
    /// How many bytes of the text are taken.
    pub length: u32,
    /// Whether the token is the keyword that its text spells.
    pub is_keyword: bool,
}

/// What the code does that is not followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DoubtCause {
    /// The token is computed, as by a look-up in a table of keywords or of symbols.
    LookUp,
    /// A test depends on code or data elsewhere.
    Test,
    /// Code between the lexer and the parser may change the token.
    Filter,
    /// The text is the name of a terminal that no rule returns, and is taken for that terminal.
    TerminalName,
    /// The code reports an error under a test that is not followed.
    MayReport(Arc<ErrorMessage>),
    /// The action switches to another file.
    Include,
    /// The action calls `unput` with a byte that was not there.
    Unput,
    /// The action reads on with `input()`, and it is not known how far.
    ReadsOn,
    /// The action returns this name, which is no terminal of the grammar.
    NoSuchTerminal(Arc<str>),
    /// The action passes a limit on nesting or on work.
    TooComplex,
}

impl DoubtCause {
    /// What the code does, as a phrase to follow "it".
    pub fn describe(&self) -> String {
        let phrase = match self {
            Self::LookUp => "computes the token",
            Self::Test => "depends on a test in C",
            Self::Filter => "declares a token that a filter may make or drop",
            Self::TerminalName => "declares a token that no rule of the lexer returns",
            Self::MayReport(message) => match &message.text {
                Some(text) => return format!("may report \"{text}\""),
                None => "may report an error",
            },
            Self::Include => "switches to another input",
            Self::Unput => "puts other text back with `unput`",
            Self::ReadsOn => "reads on, for as long as a test in C holds",
            Self::NoSuchTerminal(name) => return format!("returns `{name}`, which is no terminal"),
            Self::TooComplex => "is too complex to follow",
        };
        phrase.to_owned()
    }

    /// Whether the code may give tokens that none of the doubt's readings has.
    pub fn hides_tokens(&self) -> bool {
        use DoubtCause::{Include, NoSuchTerminal, ReadsOn, TooComplex, Unput};
        matches!(self, Include | Unput | ReadsOn | NoSuchTerminal(_) | TooComplex)
    }
}
