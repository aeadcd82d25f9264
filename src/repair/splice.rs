//! Writes tokens into a source in place of others, with the white space that a person would use.
//!
//! A repair knows only tokens. Its text must keep comments and layout, and must not let two tokens
//! run together:
//!
//! ```text
//! source                  repair          result
//! x := 1   { one }        insert ;        x := 1;   { one }
//! x := then { why } 2     delete then     x := { why } 2
//! x[i] 1                  insert :=       x[i] := 1
//! ```

use std::borrow::Cow;

use super::ranked::{Padding, indentation};
use crate::lexer::{Lexer, Token};
use crate::text::display::{head, tail};
use crate::text::{Source, Span};

/// The most bytes of a neighbouring token that are tested for running together.
const MAX_NEIGHBOUR_BYTES: usize = 64;
/// The most bytes above an insertion that are searched for a line with the same indentation.
const MAX_BYTES_ABOVE: usize = 4000;
const BLANKS: [char; 2] = [' ', '\t'];

/// New text for a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice {
    pub span: Span,
    pub text: String,
}

/// Whether `text` starts with a sign that is written with no space before it.
fn starts_with_closer(text: &str) -> bool {
    text.starts_with([';', ',', ')', ']'])
}

pub fn is_wordlike(c: char) -> bool {
    c.is_alphanumeric() || "_\"'".contains(c)
}

fn is_placeholder(text: &str) -> bool {
    text.len() > 2 && text.starts_with('<') && text.ends_with('>')
}

/// The text between two offsets, which is empty if `end` is before `start`.
pub fn text_between(source: &Source, start: u32, end: u32) -> &str {
    source.slice(Span { start, end: end.max(start) })
}

/// How new tokens are set off from their neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// As a person would write them.
    Usual,
    /// As usual, and with a space wherever the first start condition would run two together.
    Apart,
    /// With no space added or removed, as in a start condition in which spaces count.
    Tight,
    /// With a space on each side.
    Wide,
}

impl Spacing {
    /// The ways to write a repair, the neatest first.
    pub const ALL: [Self; 4] = [Self::Usual, Self::Apart, Self::Tight, Self::Wide];
}

/// Makes splices for one text.
#[derive(Clone, Copy)]
pub struct Splicer<'a> {
    pub source: &'a Source,
    /// The tokens of the text, the last of which is `$`.
    pub tokens: &'a [Token],
    pub lexer: &'a Lexer,
    pub spacing: Spacing,
}

impl<'a> Splicer<'a> {
    /// Whether two texts would be read differently with no space between them.
    fn needs_space(&self, left: &str, right: &str) -> bool {
        if let Spacing::Tight | Spacing::Wide = self.spacing {
            return self.spacing == Spacing::Wide;
        }
        let ends_word = left.ends_with(is_wordlike) || is_placeholder(left);
        let starts_word = right.starts_with(is_wordlike) || is_placeholder(right);
        if ends_word && starts_word {
            return true;
        }
        if self.spacing == Spacing::Usual || is_placeholder(left) || is_placeholder(right) {
            return false;
        }
        left.len() <= MAX_NEIGHBOUR_BYTES
            && self.lexer.would_merge(left, head(right, MAX_NEIGHBOUR_BYTES))
    }

    /// The texts of the tokens that touch `span` on its left and on its right, unless they are
    /// blank.
    fn neighbours(&self, span: Span) -> [Option<&'a str>; 2] {
        let Self { source, tokens, .. } = *self;
        let before = tokens[..tokens.len() - 1].partition_point(|it| it.span.end <= span.start);
        let left = tokens[..before].last().map(|it| it.span).filter(|it| it.end == span.start);
        let right = tokens.get(tokens.partition_point(|it| it.span.start < span.end));
        let right = right.map(|it| it.span).filter(|it| it.start == span.end);
        [left, right].map(|span| span.map(|it| source.slice(it)).filter(|it| !it.trim().is_empty()))
    }

    /// Puts the `added` tokens in place of those at `removed` or, if none is removed, at `offset`.
    /// Comments between the removed tokens stay.
    pub fn splice(
        &self,
        removed: &[Span],
        added: &[Cow<str>],
        offset: u32,
        padding: Padding,
    ) -> Splice {
        let span = match (removed.first(), removed.last()) {
            (Some(first), Some(&last)) => first.to(last),
            _ => Span::empty(offset),
        };
        let mut text = self.interleave(removed, added);
        match self.spacing {
            Spacing::Tight => return Splice { span, text },
            Spacing::Wide => return Splice { span, text: format!(" {text} ") },
            Spacing::Usual | Spacing::Apart => {}
        }
        let (Some(first), Some(last)) = (added.first(), added.last()) else {
            return if text.is_empty() { self.removal(span) } else { Splice { span, text } };
        };

        // Set the new tokens off from their neighbours.
        let [left, right] = self.neighbours(span);
        let wants_space = |before: &str, after: &str| {
            (padding == Padding::Space && !starts_with_closer(after))
                || self.needs_space(before, after)
        };
        if let Padding::Line(indent) = padding {
            text = format!("\n{}{text}", self.indentation_like_above(span.start, indent));
        } else if let Some(left) = left {
            let is_word_after_closer =
                matches!(left, ")" | "]" | "}" | ";" | ",") && first.starts_with(is_wordlike);
            if is_word_after_closer || wants_space(left, first) {
                text.insert(0, ' ');
            }
        }
        if right.is_some_and(|right| wants_space(last, right)) {
            text.push(' ');
        }
        Splice { span, text }
    }

    /// Joins the `added` tokens with the gaps that lay between the `removed` ones. A gap that is
    /// left over is kept only if it holds a comment.
    fn interleave(&self, removed: &[Span], added: &[Cow<str>]) -> String {
        let source = self.source;
        let mut text = String::new();
        for index in 0..removed.len().max(added.len()) {
            let gap = if (1..removed.len()).contains(&index) {
                text_between(source, removed[index - 1].end, removed[index].start)
            } else {
                ""
            };
            if let Some(word) = added.get(index) {
                text += gap;
                if index > 0 && gap.is_empty() && self.needs_space(&added[index - 1], word) {
                    text.push(' ');
                }
                text += word;
            } else if !gap.trim().is_empty() {
                text += gap;
            }
        }
        text
    }

    /// Removes `span` with the blanks on one side of it, or with its line if nothing else is there.
    fn removal(&self, span: Span) -> Splice {
        let whole = self.source.text();
        let before = whole[..span.start as usize].trim_end_matches(BLANKS);
        let after = whole[span.end as usize..].trim_start_matches(BLANKS);
        // `start..end` is the span with the blanks on both sides.
        let (start, end) = (before.len(), whole.len() - after.len());
        let starts_line = before.is_empty() || before.ends_with('\n');
        let ends_line = after.is_empty() || after.starts_with('\n');
        let span = if starts_line && after.starts_with('\n') && !self.is_in_token(end) {
            // The line end goes too. One that is a token has to stay.
            Span::new(start, end + 1)
        } else if ends_line || (!starts_line && starts_with_closer(after)) {
            Span::new(start, end)
        } else if starts_line || start < span.start as usize {
            Span::new(span.start as usize, end)
        } else {
            span
        };
        let text = match self.neighbours(span) {
            [Some(left), Some(right)] if self.needs_space(left, right) => " ",
            _ => "",
        };
        Splice { span, text: text.to_owned() }
    }

    fn is_in_token(&self, offset: usize) -> bool {
        let tokens = self.tokens;
        let next = tokens.get(tokens.partition_point(|it| it.span.end as usize <= offset));
        next.is_some_and(|token| token.span.start as usize <= offset)
    }

    /// An indentation of `columns`, in the tabs or spaces of a line above `offset` that has it.
    fn indentation_like_above(&self, offset: u32, columns: u16) -> String {
        let above = tail(&self.source.text()[..offset as usize], MAX_BYTES_ABOVE);
        let line = above.rsplit('\n').find(|line| indentation(line) == columns);
        line.map_or_else(
            || " ".repeat(columns.into()),
            |line| line.chars().take_while(|c| BLANKS.contains(c)).collect(),
        )
    }
}
