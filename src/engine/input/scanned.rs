//! A source with its tokens, and what lexical correction made of it.

use std::borrow::Cow;
use std::sync::Arc;

use super::scan::corrected_text::TextEdit;
use super::scan::correction::LexicalError;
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
    /// The same tokens in the corrected text, if there are lexical errors.
    corrected: Option<Box<Input>>,
}

impl Input {
    pub fn new(source: Arc<Source>, tokens: Vec<Token>) -> Self {
        Self { source, tokens, lexical_errors: Vec::new(), is_made_up: false, corrected: None }
    }

    /// From the text that these errors were corrected in, and its tokens.
    pub(crate) fn of_corrected(
        source: Arc<Source>,
        corrected: Input,
        lexical_errors: Vec<LexicalError>,
    ) -> Self {
        let last_before = |limit: u32| {
            let count = lexical_errors.partition_point(|it| it.amendment.added.start < limit);
            TextEdit::last_of(&lexical_errors[..count])
        };
        let back = |offset: u32, last: TextEdit| match offset < last.added.end {
            true => last.removed.start,
            false => last.source_offset(offset),
        };
        // What is deleted right before or after a token is no part of it.
        let in_source = |&Token { terminal, span }: &Token| {
            let end = back(span.end, last_before(span.end));
            let start = back(span.start, last_before(span.start + 1)).min(end);
            Token { terminal, span: Span { start, end } }
        };
        let tokens = corrected.tokens.iter().map(in_source).collect();
        Self { lexical_errors, corrected: Some(corrected.into()), ..Self::new(source, tokens) }
    }

    /// The same tokens, in the text as lexical correction left it.
    pub fn corrected(&self) -> &Input {
        self.corrected.as_deref().unwrap_or(self)
    }

    /// Where an offset of the source lies in that text: after what is inserted there, and before
    /// what is removed.
    pub fn corrected_offset(&self, offset: u32) -> u32 {
        let errors = &self.lexical_errors;
        let earlier = errors.partition_point(|it| it.amendment.removed.end <= offset);
        let last = TextEdit::last_of(&errors[..earlier]);
        let next = errors.get(earlier).map_or(u32::MAX, |it| it.amendment.added.start);
        (last.added.end + (offset - last.removed.end)).min(next)
    }

    /// Where a token lies in that text. One that is not the input's takes no room.
    pub fn corrected_span(&self, token: Token) -> Span {
        let Some(corrected) = &self.corrected else { return token.span };
        let first = self.tokens.partition_point(|it| it.span.start < token.span.start);
        let there = self.tokens[first..].iter().take_while(|it| it.span.start == token.span.start);
        match there.zip(&corrected.tokens[first..]).find(|(it, _)| **it == token) {
            Some((_, found)) => found.span,
            None => Span::empty(self.corrected_offset(token.span.start)),
        }
    }

    /// All that a token matched, which differs from the source if it was corrected.
    pub fn text(&self, token: Token) -> &str {
        self.corrected().source.slice(self.corrected_span(token))
    }

    /// The last token that ends at `offset` or before, `$` aside.
    pub fn span_before(&self, offset: u32) -> Option<Span> {
        let tokens = &self.tokens[..self.tokens.len() - 1];
        Some(tokens[..tokens.partition_point(|it| it.span.end <= offset)].last()?.span)
    }

    pub fn added(&self, error: &LexicalError) -> &str {
        self.corrected().source.slice(error.amendment.added)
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
        let last = TextEdit::last_of(errors);
        let head = &self.corrected().source.text()[..last.added.end as usize];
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
        let last = TextEdit::last_of(&self.errors[..earlier]);
        let next = self.errors.get(earlier).map_or(u32::MAX, |it| it.amendment.removed.start);
        last.source_offset(offset).min(next)
    }
}
