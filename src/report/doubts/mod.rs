//! The doubts of an input in words: what is supposed, what may be, and which code is the reason.
//!
//! ```text
//! 1:19  "size" is TYPE_NAME, not NAME (c.l:4 depends on a test in C)          a supposition
//! 1:24  "n" may be NAME or TYPE_NAME (c.l:4 depends on a test in C)           any other doubt
//! ```

mod answer;
mod json;
mod summary;
mod uncertainty;

use super::{Names, ParseWording};
use crate::engine::{DoubtfulReduction, Input, Language};
use crate::lexer::{Doubt, DoubtCause, Effect, Reading};
use crate::text::display::{count, series, visible};
use crate::text::{Place, Span};

pub use json::DoubtJson;
pub use summary::supposing;

/// The most readings that one sentence lists.
const MAX_READINGS: usize = 4;

/// What every doubt points to.
pub const REPLAY_HINT: &str = "a trace of the compiled parser leaves no doubt: see `--replay`";

/// Puts the doubts of one input into words.
#[derive(Clone, Copy)]
pub struct DoubtWording<'a> {
    pub names: Names<'a>,
    pub language: &'a Language,
    pub input: &'a Input,
}

/// A doubt of the lexer's or of the grammar's.
#[derive(Clone)]
pub enum AnyDoubt<'a> {
    Lexer(&'a Doubt),
    /// A reduction whose action may change the verdict.
    Action {
        span: Span,
        place: Place,
        reason: String,
    },
}

impl AnyDoubt<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Lexer(doubt) => doubt.span,
            Self::Action { span, .. } => *span,
        }
    }

    fn place(&self) -> &Place {
        match self {
            Self::Lexer(doubt) => &doubt.place,
            Self::Action { place, .. } => place,
        }
    }

    /// What the code does, as a phrase to follow its file and line.
    fn reason(&self) -> String {
        match self {
            Self::Lexer(doubt) => doubt.cause.describe(),
            Self::Action { reason, .. } => reason.clone(),
        }
    }

    fn is_supposition(&self) -> bool {
        matches!(self, Self::Lexer(doubt) if doubt.is_supposition())
    }
}

/// A file and a line, as in `scan.l:12`.
pub fn file_and_line(place: &Place) -> String {
    format!("{}:{}", visible(place.source.name()), place.source.line(place.span.start))
}

impl<'a> ParseWording<'a> {
    pub fn doubts(&self) -> DoubtWording<'a> {
        DoubtWording { names: self.names, language: self.language, input: &self.tape.input }
    }

    /// The doubts of the input and those of the `reductions`, in the order of the text.
    pub fn all_doubts(&self, reductions: &[DoubtfulReduction]) -> Vec<AnyDoubt<'a>> {
        let mut doubts = self.doubts().of_lexer();
        doubts.extend(reductions.iter().map(|&reduction| self.doubt_of(reduction)));
        doubts.sort_by_key(|doubt| doubt.span().start);
        doubts
    }

    pub fn doubt_of(
        &self,
        DoubtfulReduction { rule, first, next }: DoubtfulReduction,
    ) -> AnyDoubt<'a> {
        let grammar = self.names.grammar;
        let doubt = grammar.rules[rule].code.as_ref().and_then(|code| code.doubt.as_ref());
        let doubt = doubt.expect("the action of a doubtful reduction has a doubt");
        let reason = match &doubt.statement.message {
            Some(message) => format!("may report \"{message}\""),
            None if doubt.may_reject => "may raise an error".to_owned(),
            None => format!("may run {}", grammar.source.slice(doubt.statement.span)),
        };
        let next = self.tape.token(next).span;
        let last = self.tape.input.span_before(next.start).unwrap_or(Span::empty(next.start));
        let span = first.map_or(last, |first| self.tape.token(first).span.to(last));
        AnyDoubt::Action { span, place: grammar.place(doubt.statement.span), reason }
    }
}

impl<'a> DoubtWording<'a> {
    pub fn of_lexer(&self) -> Vec<AnyDoubt<'a>> {
        self.input.notes.doubts.iter().map(AnyDoubt::Lexer).collect()
    }

    /// The line and the column of `span`, as in `3:14`.
    fn position(&self, span: Span) -> String {
        let (line, column) = self.input.source.line_column(span.start);
        format!("{line}:{column}")
    }

    fn quoted(&self, span: Span) -> String {
        self.names.quoted(self.input.source.slice(span))
    }

    /// Names one reading of `doubt` by what sets it apart from the others: `NAME`, `skipped`,
    /// `STRING (5 bytes)` or `NAME (then in TABLE)`.
    pub fn reading(&self, doubt: &Doubt, reading: Reading) -> String {
        let condition = self.language.tokens.conditions.get(reading.condition.index());
        let condition = visible(condition.map_or("INITIAL", |it| &it.name));
        let mut details = Vec::new();
        if doubt.readings.iter().any(|other| other.length != reading.length) {
            details.push(count(reading.length as usize, "byte"));
        }
        let conditions_differ = doubt.readings.iter().any(|it| it.condition != reading.condition);
        let name = match reading.effect {
            Effect::Emit(terminal) => self.names.terminal(terminal).into_owned(),
            Effect::Skip if conditions_differ && doubt.span.is_empty() => {
                return format!("a switch to {condition}");
            }
            Effect::Skip if doubt.span.is_empty() => "no token".to_owned(),
            Effect::Skip => "skipped".to_owned(),
        };
        if conditions_differ {
            details.push(format!("then in {condition}"));
        }
        if details.is_empty() { name } else { format!("{name} ({})", details.join(", ")) }
    }

    /// What a sentence about `span` starts with: its text or, if it has none, "there".
    fn subject(&self, span: Span) -> String {
        if span.is_empty() { "there".to_owned() } else { self.quoted(span) }
    }

    /// States the reading that is taken: `"size" is TYPE_NAME`.
    pub fn statement(&self, doubt: &Doubt) -> String {
        format!("{} is {}", self.subject(doubt.span), self.reading(doubt, doubt.reading()))
    }

    /// Says what is supposed or what may be, without the place or the reason.
    pub fn claim(&self, doubt: &AnyDoubt) -> String {
        let subject = self.subject(doubt.span());
        let AnyDoubt::Lexer(doubt) = doubt else { return format!("{subject} is taken to pass") };
        let mut readings: Vec<String> =
            doubt.readings.iter().map(|&it| self.reading(doubt, it)).collect();
        readings.dedup();
        if doubt.is_supposition() && readings.len() > 1 {
            return format!("{}, not {}", self.statement(doubt), readings[0]);
        }
        if readings.len() > MAX_READINGS {
            let others = readings.split_off(MAX_READINGS - 1).len();
            readings.push(format!("{others} others"));
        }
        match (&doubt.cause, &readings[..]) {
            (DoubtCause::MayReport(_), _) => format!("{subject} is taken to pass"),
            (DoubtCause::Include, _) => format!("{subject} is taken to bring no token"),
            (_, [only]) => format!("{subject} is taken to be {only}"),
            _ => format!("{subject} may be {}", series(&readings, "or")),
        }
    }

    /// Says which code is the reason for `doubt`: `scan.l:12 computes the token`.
    pub fn reason(&self, doubt: &AnyDoubt) -> String {
        format!("{} {}", file_and_line(doubt.place()), visible(&doubt.reason()))
    }

    /// One line that says all of `doubt`.
    pub fn line(&self, doubt: &AnyDoubt) -> String {
        format!("{}  {} ({})", self.position(doubt.span()), self.claim(doubt), self.reason(doubt))
    }
}
