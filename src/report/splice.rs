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
//!
//! Splices are made for the text as lexical correction left it. [`in_source`] then carries them
//! over to the source as it was written.

use std::borrow::Cow;
use std::ops::Range;

use super::ParseWording;
use crate::engine::{Change, Correction, Input, Origin, Position, TextEdit};
use crate::grammar::Symbol;
use crate::repair::ranked::{Padding, indentation};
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

fn is_wordlike(c: char) -> bool {
    c.is_alphanumeric() || "_\"'".contains(c)
}

fn is_placeholder(text: &str) -> bool {
    text.len() > 2 && text.starts_with('<') && text.ends_with('>')
}

/// The text between two offsets, which is empty if `end` is before `start`.
pub fn text_between(source: &Source, start: u32, end: u32) -> &str {
    source.slice(Span { start, end: end.max(start) })
}

/// Turns `splices` of the corrected text, which must be in order, into splices of the source. The
/// result also makes the lexical corrections whose indices are in `errors`. Changes that touch
/// become one splice.
pub fn in_source(input: &Input, splices: &[Splice], errors: Range<usize>) -> Vec<Splice> {
    let corrected = &input.corrected().source;
    // The latest lexical edit maps the offsets after it back to the source.
    let mut last_edit = TextEdit::last_of(&input.lexical_errors[..errors.start]);
    let mut edits = input.lexical_errors[errors].iter().map(|error| error.edit).peekable();
    let mut splices = splices.iter().peekable();
    let mut result = Vec::new();
    loop {
        let next = [splices.peek().map(|it| it.span), edits.peek().map(|it| it.added)];
        let Some(start) = next.iter().flatten().map(|span| span.start).min() else { return result };
        let source_start = last_edit.source_offset(start);

        // Grow the stretch `start..end` of the corrected text over every change that touches it.
        let mut end = start;
        let mut copied_to = start;
        let mut text = String::new();
        loop {
            if let Some(edit) = edits.next_if(|edit| edit.added.start <= end) {
                last_edit = edit;
                end = end.max(edit.added.end);
            } else if let Some(splice) = splices.next_if(|splice| splice.span.start <= end) {
                text += text_between(corrected, copied_to, splice.span.start);
                text += &splice.text;
                copied_to = copied_to.max(splice.span.end);
                end = end.max(copied_to);
            } else {
                break;
            }
        }
        text += text_between(corrected, copied_to, end);
        let span = Span { start: source_start, end: last_edit.source_offset(end) };
        result.push(Splice { span, text });
    }
}

impl<'a> ParseWording<'a> {
    fn corrected(&self) -> &'a Input {
        self.tape.input.corrected()
    }

    /// The span of a token in the corrected text.
    fn corrected_span(&self, position: Position) -> Span {
        self.tape.input.corrected_span(self.tape.token(position))
    }

    /// The stand-in for a text that a repair cannot know, such as a name: `<ID>`.
    pub fn placeholder(&self, symbol: Symbol) -> String {
        format!("<{}>", self.names.grammar.name(symbol))
    }

    /// The text of a token in a repaired source.
    pub fn repaired_text(&self, position: Position) -> Cow<'a, str> {
        if self.tape.origin(position) != Origin::Inserted {
            return self.tape.text(position).into();
        }
        let terminal = self.tape.terminal(position);
        if let Some(spelling) = self.tape.spelling(position).or(self.fixed_spelling(terminal)) {
            return spelling.into();
        }
        // If the terminal matches a few signs, such as `=` and `:`, any of them will do. Words,
        // such as `yes` and `no`, differ in meaning, so the choice is left to the user.
        let mut words = self.language.tokens.words.iter();
        match words.find(|(word, owner)| *owner == terminal && !word.contains(is_wordlike)) {
            Some((sign, _)) => sign.into(),
            None => self.placeholder(Symbol::Terminal(terminal)).into(),
        }
    }

    /// Whether two texts would be read differently with no space between them.
    fn needs_space(&self, left: &str, right: &str) -> bool {
        let ends_word = left.ends_with(is_wordlike) || is_placeholder(left);
        let starts_word = right.starts_with(is_wordlike) || is_placeholder(right);
        if ends_word && starts_word {
            return true;
        }
        if is_placeholder(left) || is_placeholder(right) {
            return false;
        }
        left.len() <= MAX_NEIGHBOUR_BYTES
            && self.language.would_merge(left, head(right, MAX_NEIGHBOUR_BYTES))
    }

    /// The texts of the tokens that touch `span` on its left and on its right, unless they are
    /// blank.
    fn neighbours(&self, span: Span) -> [Option<&'a str>; 2] {
        let input @ Input { source, tokens, .. } = self.corrected();
        let left = input.span_before(span.start).filter(|it| it.end == span.start);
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
        let source = &self.corrected().source;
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
        let whole = self.corrected().source.text();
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
        let tokens = &self.corrected().tokens;
        let next = tokens.get(tokens.partition_point(|it| it.span.end as usize <= offset));
        next.is_some_and(|token| token.span.start as usize <= offset)
    }

    /// An indentation of `columns`, in the tabs or spaces of a line above `offset` that has it.
    fn indentation_like_above(&self, offset: u32, columns: u16) -> String {
        let above = tail(&self.corrected().source.text()[..offset as usize], MAX_BYTES_ABOVE);
        let line = above.rsplit('\n').find(|line| indentation(line) == columns);
        line.map_or_else(
            || " ".repeat(columns.into()),
            |line| line.chars().take_while(|c| BLANKS.contains(c)).collect(),
        )
    }

    /// The splice for one change as a diagnostic shows it, which neither adds nor removes a line.
    fn change_splice(&self, change: &Change) -> Splice {
        let removed: Vec<Span> = change.removed.iter().map(|&it| self.corrected_span(it)).collect();
        let added: Vec<Cow<str>> = change.added.iter().map(|&it| self.repaired_text(it)).collect();
        let padding = match self.tape.padding(change.start()) {
            Padding::Line(_) => Padding::Space,
            padding => padding,
        };
        let mut offset = self.tape.input.corrected_offset(change.span.start);
        if self.tape.token(change.following).span.start == change.span.start {
            offset = offset.min(self.corrected_span(change.following).start);
        }
        let mut splice = self.splice(&removed, &added, offset, padding);
        // An excerpt shows one line, so that line stays even if it is left blank.
        if let (Some(first), Some(&last)) = (removed.first(), removed.last())
            && self.corrected().source.slice(splice.span).ends_with('\n')
        {
            splice.span = first.to(last);
        }
        splice
    }

    /// All the changes of a correction as one splice of the source, for a diagnostic's excerpt.
    pub fn correction_splice(&self, correction: &Correction) -> Option<Splice> {
        let mut splices = correction.changes.iter().map(|change| self.change_splice(change));
        let mut whole = splices.next()?;
        for next in splices {
            whole.text += text_between(&self.corrected().source, whole.span.end, next.span.start);
            whole.text += &next.text;
            whole.span.end = whole.span.end.max(next.span.end);
        }
        // The lexical corrections that touch the splice become part of it.
        let errors = &self.tape.input.lexical_errors;
        let first = errors.partition_point(|error| error.edit.added.end < whole.span.start);
        let end = errors.partition_point(|error| error.edit.added.start <= whole.span.end);
        in_source(&self.tape.input, &[whole], first..end).pop()
    }
}
