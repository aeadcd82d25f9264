//! A source with its tokens, and what lexical correction made of it.

use std::borrow::Cow;
use std::sync::Arc;

use super::correction::LexicalError;
use super::draft::Amendment;
use crate::lexer::Token;
use crate::text::{Source, Span};

#[derive(Debug)]
pub struct Input {
    pub source: Arc<Source>,
    /// The last one is `$`. Spans are in the source as it was written.
    pub tokens: Vec<Token>,
    pub lexical_errors: Vec<LexicalError>,
    /// Whether the text was written from the tokens, and not the other way round.
    pub is_made_up: bool,
    /// The whole text after their correction, if there are any.
    corrected: String,
    /// The tokens that a correction changed, in order, each with its span in that text.
    amended: Vec<(Token, Span)>,
}

impl Input {
    pub fn new(source: Arc<Source>, tokens: Vec<Token>) -> Self {
        let (lexical_errors, corrected, amended) = Default::default();
        Self { source, tokens, lexical_errors, is_made_up: false, corrected, amended }
    }

    /// From the tokens of the corrected text.
    pub(super) fn corrected(
        source: Arc<Source>,
        mut tokens: Vec<Token>,
        lexical_errors: Vec<LexicalError>,
        corrected: String,
    ) -> Self {
        let last_before = |limit: u32| {
            let count = lexical_errors.partition_point(|it| it.amendment.added.start < limit);
            lexical_errors[..count].last().map_or_else(Amendment::default, |it| it.amendment)
        };
        let back = |offset: u32, last: Amendment| match offset < last.added.end {
            true => last.removed.start,
            false => last.source_offset(offset),
        };
        let mut amended = Vec::new();
        for token in &mut tokens {
            // What is deleted right before or after a token is no part of it.
            let (span, last) = (token.span, last_before(token.span.end));
            let end = back(span.end, last);
            token.span =
                Span { start: back(span.start, last_before(span.start + 1)).min(end), end };
            amended.extend((last.added.end > span.start).then_some((*token, span)));
        }
        Self { source, tokens, lexical_errors, is_made_up: false, corrected, amended }
    }

    /// All that a token matched, which differs from the source if it was corrected.
    pub fn text(&self, token: Token) -> &str {
        let first = self.amended.partition_point(|it| it.0.span.start < token.span.start);
        let mut there =
            self.amended[first..].iter().take_while(|it| it.0.span.start == token.span.start);
        there
            .find(|it| it.0 == token)
            .map_or(self.source.slice(token.span), |it| &self.corrected[it.1.range()])
    }

    pub fn added(&self, error: &LexicalError) -> &str {
        &self.corrected[error.amendment.added.range()]
    }

    /// The errors whose changes start within a span of the source, its end included.
    pub fn lexical_errors_in(&self, span: Span) -> &[LexicalError] {
        let errors = &self.lexical_errors;
        let from = |offset: u32| errors.partition_point(|it| it.amendment.removed.start < offset);
        &errors[from(span.start)..from(span.end + 1)]
    }

    /// The errors that the scanner met on its way to a token.
    pub fn lexical_errors_of(&self, token: usize) -> &[LexicalError] {
        let from = |token: usize| self.lexical_errors.partition_point(|it| it.token < token);
        &self.lexical_errors[from(token)..from(token + 1)]
    }

    /// The text as the scanner saw it after so many corrections.
    pub fn after(&self, corrections: usize) -> Version<'_> {
        let errors = &self.lexical_errors[..corrections];
        let last = errors.last().map_or_else(Amendment::default, |it| it.amendment);
        let head = &self.corrected[..last.added.end as usize];
        Version { head, tail: &self.source.text()[last.removed.end as usize..], errors }
    }
}

#[derive(Clone, Copy)]
pub struct Version<'a> {
    head: &'a str,
    tail: &'a str,
    errors: &'a [LexicalError],
}

impl<'a> Version<'a> {
    /// The text between two offsets, widened to whole characters and cut off at the end.
    pub fn slice(&self, start: u32, end: u32) -> Cow<'a, str> {
        let part = |text: &'a str, offset: usize| {
            let within = |at: u32| (at as usize).saturating_sub(offset).min(text.len());
            let (mut start, mut end) = (within(start), within(end.max(start)));
            let is_empty = start == end;
            while !text.is_char_boundary(start) {
                start -= 1;
            }
            while !text.is_char_boundary(end) {
                end += 1;
            }
            if is_empty { "" } else { &text[start..end] }
        };
        match (part(self.head, 0), part(self.tail, self.head.len())) {
            (only, "") | ("", only) => only.into(),
            (head, tail) => format!("{head}{tail}").into(),
        }
    }

    pub fn character(&self, offset: u32) -> Option<char> {
        self.slice(offset, offset + 1).chars().next()
    }

    /// Where an offset lies in the source as it was written.
    pub fn source_offset(&self, offset: u32) -> u32 {
        let earlier = self.errors.partition_point(|it| it.amendment.added.end <= offset);
        let last = self.errors[..earlier].last().map_or_else(Amendment::default, |it| it.amendment);
        let next = self.errors.get(earlier).map_or(u32::MAX, |it| it.amendment.removed.start);
        last.source_offset(offset).min(next)
    }
}
