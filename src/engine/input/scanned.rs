//! A source with its tokens, and what lexical correction made of it.
//!
//! An input with lexical errors has two texts: the *source*, as it was written, and the *corrected
//! text*, from which the tokens were made. Each error's [`TextEdit`] links the two, and most of
//! this file converts offsets from one to the other.
//!
//! ```text
//! source           a :?= b      the token := has the span 2..5
//! corrected text   a := b       and here 2..4; the edit removed 3..4 and added 3..3
//! ```

use std::borrow::Cow;
use std::sync::Arc;

use super::{LexicalError, TextEdit};
use crate::engine::Uncertainty;
use crate::engine::{Replay, ReplayText};
use crate::grammar::TerminalId;
use crate::lexer::{Doubt, ScanNotes, Script, Token};
use crate::text::{Diagnostic, Source, Span};

/// A scanned text.
#[derive(Debug)]
pub struct Input {
    pub source: Arc<Source>,
    /// The tokens, of which the last is `$`. Their spans are in the source.
    pub tokens: Vec<Token>,
    /// The lexical errors that were corrected, in the order of the text.
    pub lexical_errors: Vec<LexicalError>,
    /// Whether the text was generated from the tokens, as for an example, and never scanned.
    pub is_generated: bool,
    /// Whether the scanner was given one byte for each character, as in Latin-1.
    pub has_single_bytes: bool,
    /// Where the compiled scanner would echo text, or would read the file otherwise as it is saved.
    pub warnings: Vec<Diagnostic>,
    /// The doubts of the scan, and what else it has to say.
    pub notes: ScanNotes,
    /// What the scanner did otherwise than it would by itself.
    pub script: Script,
    /// The readings that the user has chosen.
    pub choices: Script,
    /// Set if some syntax errors may be due to code that was not followed.
    pub uncertainty: Option<Uncertainty>,
    /// The trace from which the tokens come, if they were not scanned.
    pub replay: Option<Replay>,
    /// The corrected text with the same tokens, if there are lexical errors.
    corrected: Option<Box<Input>>,
}

impl Input {
    /// An input with no lexical errors.
    pub fn new(source: Arc<Source>, tokens: Vec<Token>) -> Self {
        Self {
            source,
            tokens,
            lexical_errors: Vec::new(),
            is_generated: false,
            has_single_bytes: false,
            warnings: Vec::new(),
            notes: ScanNotes::default(),
            script: Script::new(),
            choices: Script::new(),
            uncertainty: None,
            replay: None,
            corrected: None,
        }
    }

    /// The input of `source`, given what scanning made of it once `lexical_errors` were corrected.
    pub(super) fn with_corrections(
        source: Arc<Source>,
        corrected: Input,
        lexical_errors: Vec<LexicalError>,
    ) -> Self {
        // Converts an offset of the corrected text, given the edits that start before `limit`.
        let source_offset = |offset: u32, limit: u32| {
            let count = lexical_errors.partition_point(|it| it.edit.added.start < limit);
            let edit = TextEdit::last_of(&lexical_errors[..count]);
            if offset < edit.added.end { edit.removed.start } else { edit.source_offset(offset) }
        };
        // Text that is deleted right before or after a token is no part of that token.
        let token_in_source = |&Token { terminal, span }: &Token| {
            let end = source_offset(span.end, span.end);
            let start = source_offset(span.start, span.start + 1).min(end);
            Token { terminal, span: Span { start, end } }
        };
        let tokens = corrected.tokens.iter().map(token_in_source).collect();
        Self { lexical_errors, corrected: Some(corrected.into()), ..Self::new(source, tokens) }
    }

    /// Whether the tokens are those of a trace that stops before the end of the input.
    pub fn is_partial(&self) -> bool {
        self.replay.as_ref().is_some_and(|replay| !replay.traced.has_read_end)
    }

    /// The line and the column of the token with this index, if a trace gives them. In the text
    /// that is made for a trace, the token may stand further right.
    pub fn traced_location(&self, token: usize) -> Option<(usize, usize)> {
        let ReplayText::Printed { locations, .. } = &self.replay.as_ref()?.text else {
            return None;
        };
        locations.get(token)?.map(|(line, column)| (line as usize, column as usize))
    }

    /// The input whose text is the corrected text. Without lexical errors, that is `self`.
    pub fn corrected(&self) -> &Input {
        self.corrected.as_deref().unwrap_or(self)
    }

    /// Converts an offset of the source to one of the corrected text. The result lies after any
    /// text inserted there, and before the replacement of any text removed there.
    pub fn corrected_offset(&self, offset: u32) -> u32 {
        let errors = &self.lexical_errors;
        let earlier = errors.partition_point(|it| it.edit.removed.end <= offset);
        let last_edit = TextEdit::last_of(&errors[..earlier]);
        let next_edit_start = errors.get(earlier).map_or(u32::MAX, |it| it.edit.added.start);
        (last_edit.added.end + (offset - last_edit.removed.end)).min(next_edit_start)
    }

    /// The span of `token` in the corrected text. A token that is not the input's own, such as one
    /// that a syntax correction inserted, gets an empty span.
    pub fn corrected_span(&self, token: Token) -> Span {
        let Some(corrected) = &self.corrected else { return token.span };
        // Several tokens start at one offset of the source if some were inserted whole.
        let start = token.span.start;
        let first = self.tokens.partition_point(|it| it.span.start < start);
        let mut starting_here = self.tokens[first..].iter().take_while(|it| it.span.start == start);
        match starting_here.position(|&it| it == token) {
            Some(index) => corrected.tokens[first + index].span,
            None => Span::empty(self.corrected_offset(start)),
        }
    }

    /// All the text that `token` matched, which differs from the source if it was corrected.
    pub fn text(&self, token: Token) -> &str {
        self.corrected().source.slice(self.corrected_span(token))
    }

    /// The span of the last token, other than `$`, that ends at `offset` or before.
    pub fn span_before(&self, offset: u32) -> Option<Span> {
        let tokens = &self.tokens[..self.tokens.len() - 1];
        let count = tokens.partition_point(|it| it.span.end <= offset);
        Some(tokens[..count].last()?.span)
    }

    /// The index of the first token that starts at `offset` or later, or else of the last token.
    pub fn first_token_from(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset).min(self.tokens.len() - 1)
    }

    /// The doubt about the match that has made `token`, if there is one.
    pub fn doubt_about(&self, token: Token) -> Option<&Doubt> {
        let doubts = &self.notes.doubts;
        let later = &doubts[doubts.partition_point(|doubt| doubt.span.end < token.span.end)..];
        later.iter().take_while(|it| it.span.end == token.span.end).find(|it| it.span == token.span)
    }

    /// The doubts that end in the token with this `index`, or between it and the one before.
    pub fn doubts_at(&self, index: usize) -> &[Doubt] {
        let doubts = &self.notes.doubts;
        let count_up_to = |index: usize| match self.tokens[index] {
            Token { terminal: TerminalId::END, .. } => doubts.len(),
            token => doubts.partition_point(|doubt| doubt.span.end <= token.span.end),
        };
        let earlier = index.checked_sub(1).map_or(0, count_up_to);
        &doubts[earlier..count_up_to(index).max(earlier)]
    }

    /// Of the doubts at the token with this `index`, the one that bears most on it.
    pub fn foremost_doubt_at(&self, index: usize) -> Option<&Doubt> {
        self.doubts_at(index).iter().max_by_key(|it| (it.is_supposition(), it.readings.len() > 1))
    }

    pub fn is_users_choice(&self, doubt: &Doubt) -> bool {
        self.choices.iter().any(|choice| choice.clock == doubt.clock)
    }

    /// The text that the correction of `error` added.
    pub fn added_text(&self, error: &LexicalError) -> &str {
        self.corrected().source.slice(error.edit.added)
    }

    /// The errors whose edits start within `span` of the source, or at its end.
    pub fn lexical_errors_in(&self, span: Span) -> &[LexicalError] {
        let errors = &self.lexical_errors;
        let count_before =
            |offset: u32| errors.partition_point(|it| it.edit.removed.start < offset);
        &errors[count_before(span.start)..count_before(span.end + 1)]
    }

    /// The errors that the scanner met in, or on its way to, the token with this index.
    pub fn lexical_errors_of(&self, token: usize) -> &[LexicalError] {
        let errors = &self.lexical_errors;
        let count_before = |token: usize| errors.partition_point(|it| it.token < token);
        &errors[count_before(token)..count_before(token + 1)]
    }

    /// The text as the scanner saw it once it had made this many corrections.
    pub fn text_after_corrections(&self, corrections: usize) -> PartlyCorrectedText<'_> {
        let errors = &self.lexical_errors[..corrections];
        let last_edit = TextEdit::last_of(errors);
        let head = &self.corrected().source.text()[..last_edit.added.end as usize];
        let tail = &self.source.text()[last_edit.removed.end as usize..];
        PartlyCorrectedText { head, tail, errors }
    }
}

/// The text of an input with only its first few lexical errors corrected.
#[derive(Clone, Copy)]
pub struct PartlyCorrectedText<'a> {
    /// The corrected text, up to the end of the last of those corrections.
    head: &'a str,
    /// The source from there on.
    tail: &'a str,
    errors: &'a [LexicalError],
}

impl<'a> PartlyCorrectedText<'a> {
    /// The text between two offsets, widened to whole characters and cut off at the text's end.
    pub fn slice(&self, start: u32, end: u32) -> Cow<'a, str> {
        let (start, end) = (start as usize, end as usize);
        let from_head = clamped_slice(self.head, start, end);
        let in_tail = |offset: usize| offset.saturating_sub(self.head.len());
        let from_tail = clamped_slice(self.tail, in_tail(start), in_tail(end));
        match (from_head, from_tail) {
            (only, "") | ("", only) => only.into(),
            _ => format!("{from_head}{from_tail}").into(),
        }
    }

    /// The character at `offset`, unless the text has ended.
    pub fn character(&self, offset: u32) -> Option<char> {
        self.slice(offset, offset + 1).chars().next()
    }

    /// Converts an offset of this text to one of the source.
    pub fn source_offset(&self, offset: u32) -> u32 {
        let errors = self.errors;
        let earlier = errors.partition_point(|it| it.edit.added.end <= offset);
        let last_edit = TextEdit::last_of(&errors[..earlier]);
        let next_edit_start = errors.get(earlier).map_or(u32::MAX, |it| it.edit.removed.start);
        last_edit.source_offset(offset).min(next_edit_start)
    }
}

/// The part of `start..end` that lies in `text`, widened to whole characters unless it is empty.
fn clamped_slice(text: &str, mut start: usize, end: usize) -> &str {
    let mut end = end.min(text.len());
    if start >= end {
        return "";
    }
    while !text.is_char_boundary(start) {
        start -= 1;
    }
    while !text.is_char_boundary(end) {
        end += 1;
    }
    &text[start..end]
}
