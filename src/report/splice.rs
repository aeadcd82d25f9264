//! Writing tokens into a source in place of others, with the white space that a person would use.
//!
//! The work is done on the text as lexical correction left it, and then carried over to the source.

use std::borrow::Cow;
use std::ops::Range;

use super::Wording;
use crate::engine::{Change, Correction, Input, Origin, Position, TextEdit};
use crate::grammar::Symbol;
use crate::repair::ranked::{Padding, indentation};
use crate::text::Span;
use crate::text::display::{head, tail};

/// How much of a neighbour, and of the lines above, is looked at, in bytes.
const NEIGHBOUR: usize = 64;
const ABOVE: usize = 4000;
const BLANKS: [char; 2] = [' ', '\t'];

/// New text for a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice {
    pub span: Span,
    pub text: String,
}

fn closes(text: &str) -> bool {
    text.starts_with([';', ',', ')', ']'])
}

fn is_wordlike(c: char) -> bool {
    c.is_alphanumeric() || "_\"'".contains(c)
}

/// The changes to the source that come to these splices of the corrected text, which are in order,
/// and to the lexical corrections with these indices. Changes that touch become one.
pub fn in_source(input: &Input, splices: &[Splice], errors: Range<usize>) -> Vec<Splice> {
    let between = |start: u32, end: u32| {
        input.corrected().source.slice(Span::empty(start).to(Span::empty(end)))
    };
    let mut last = TextEdit::last_of(&input.lexical_errors[..errors.start]);
    let mut amendments = input.lexical_errors[errors].iter().map(|it| it.amendment).peekable();
    let (mut splices, mut all) = (splices.iter().peekable(), Vec::new());
    loop {
        let next = [splices.peek().map(|it| it.span), amendments.peek().map(|it| it.added)];
        let Some(start) = next.iter().flatten().map(|span| span.start).min() else { return all };
        let (first, mut copied, mut end) = (last.source_offset(start), start, start);
        let mut text = String::new();
        loop {
            if let Some(amendment) = amendments.next_if(|it| it.added.start <= end) {
                (last, end) = (amendment, end.max(amendment.added.end));
            } else if let Some(splice) = splices.next_if(|it| it.span.start <= end) {
                text.extend([between(copied, splice.span.start), &splice.text]);
                copied = copied.max(splice.span.end);
                end = end.max(copied);
            } else {
                break;
            }
        }
        text += between(copied, end);
        all.push(Splice { span: Span { start: first, end: last.source_offset(end) }, text });
    }
}

impl<'a> Wording<'a> {
    fn input(&self) -> &'a Input {
        self.tape.input.corrected()
    }

    /// Where a token lies in the corrected text.
    fn corrected_span(&self, position: Position) -> Span {
        self.tape.input.corrected_span(self.tape.token(position))
    }

    /// What stands for text that a repair cannot know, such as a name.
    pub fn placeholder(&self, symbol: Symbol) -> String {
        format!("<{}>", self.names.grammar.name(symbol))
    }

    /// The text of a token in a repaired source.
    pub fn written(&self, position: Position) -> Cow<'a, str> {
        let terminal = self.tape.terminal(position);
        if self.tape.origin(position) != Origin::Inserted {
            return self.tape.text(position).into();
        }
        let tokens = &self.language.tokens;
        let spelling = self.tape.spelling(position).or(tokens.spellings[terminal].as_deref());
        // Of a few signs, such as `=` and `:`, any will do. Of a few words, it matters which.
        let is_sign = |(word, it): &&(String, _)| *it == terminal && !word.contains(is_wordlike);
        let text = spelling.or_else(|| Some(&tokens.words.iter().find(is_sign)?.0));
        text.map_or_else(|| self.placeholder(Symbol::Terminal(terminal)).into(), Cow::from)
    }

    fn must_part(&self, left: &str, right: &str) -> bool {
        let is_placeholder =
            |text: &str| text.len() > 2 && text.starts_with('<') && text.ends_with('>');
        let ends_word = left.ends_with(is_wordlike) || is_placeholder(left);
        let starts_word = right.starts_with(is_wordlike) || is_placeholder(right);
        match is_placeholder(left) || is_placeholder(right) {
            _ if ends_word && starts_word => true,
            true => false,
            false => {
                left.len() <= NEIGHBOUR && self.language.would_fuse(left, head(right, NEIGHBOUR))
            }
        }
    }

    /// The tokens that touch `span`: the one that ends where it starts, and the one that starts at its end.
    fn touching(&self, span: Span) -> [Option<&'a str>; 2] {
        let input @ Input { source, tokens, .. } = self.input();
        let left = input.span_before(span.start).filter(|it| it.end == span.start);
        let right = tokens.get(tokens.partition_point(|it| it.span.start < span.end));
        let right = right.map(|it| it.span).filter(|it| it.start == span.end);
        [left, right].map(|span| span.map(|it| source.slice(it)).filter(|it| !it.trim().is_empty()))
    }

    /// Puts `added` in place of the tokens at `removed`; if there are none, at `offset`. Comments stay.
    pub fn splice(
        &self,
        removed: &[Span],
        added: &[Cow<str>],
        offset: u32,
        padding: Padding,
    ) -> Splice {
        let source = &self.input().source;
        let span =
            removed.first().zip(removed.last()).map_or(Span::empty(offset), |(a, b)| a.to(*b));
        let mut text = String::new();
        for index in 0..removed.len().max(added.len()) {
            let between = index.checked_sub(1).zip(removed.get(index));
            let gap = between.map_or("", |(last, next)| {
                source.slice(Span::empty(removed[last].end).to(Span::empty(next.start)))
            });
            match added.get(index) {
                None if gap.trim().is_empty() => {}
                None => text += gap,
                Some(word) => {
                    let is_tight = index > 0 && gap.is_empty();
                    let parts = is_tight && self.must_part(&added[index - 1], word);
                    text.extend([gap, if parts { " " } else { "" }, word]);
                }
            }
        }
        let [left, right] = self.touching(span);
        let (Some(first), Some(last)) = (added.first(), added.last()) else {
            return if text.is_empty() { self.removal(span) } else { Splice { span, text } };
        };
        let is_spaced = padding == Padding::Space;
        let lead = match (padding, left) {
            (Padding::Line(indent), _) => format!("\n{}", self.margin(span.start, indent)),
            (_, Some(")" | "]" | "}" | ";" | ",")) if first.starts_with(is_wordlike) => {
                " ".to_owned()
            }
            (_, Some(left)) if is_spaced && !closes(first) || self.must_part(left, first) => {
                " ".to_owned()
            }
            _ => String::new(),
        };
        let trails =
            right.is_some_and(|right| is_spaced && !closes(right) || self.must_part(last, right));
        Splice { span, text: format!("{lead}{text}{}", if trails { " " } else { "" }) }
    }

    /// Takes `span` out with the blanks on one side of it, or with its line if nothing else is there.
    fn removal(&self, span: Span) -> Splice {
        let whole = self.input().source.text();
        let (before, after) = (&whole[..span.start as usize], &whole[span.end as usize..]);
        let (kept_before, kept_after) =
            (before.trim_end_matches(BLANKS), after.trim_start_matches(BLANKS));
        let (start, end) = (kept_before.len(), whole.len() - kept_after.len());
        let starts_line = kept_before.is_empty() || kept_before.ends_with('\n');
        // A line end that is a token has to stay.
        let ends_line = kept_after.starts_with('\n') && !self.is_token_at(end);
        let span = match (starts_line, kept_after.is_empty() || kept_after.starts_with('\n')) {
            (true, true) => Span::new(start, end + usize::from(ends_line)),
            (false, true) => Span::new(start, end),
            (false, false) if closes(kept_after) => Span::new(start, end),
            _ if starts_line || start < before.len() => Span::new(before.len(), end),
            _ => span,
        };
        let parts =
            matches!(self.touching(span), [Some(left), Some(right)] if self.must_part(left, right));
        Splice { span, text: if parts { " " } else { "" }.to_owned() }
    }

    fn is_token_at(&self, offset: usize) -> bool {
        let tokens = &self.input().tokens;
        let next = tokens.get(tokens.partition_point(|it| it.span.end as usize <= offset));
        next.is_some_and(|token| token.span.start as usize <= offset)
    }

    /// An indentation of so many columns, in the tabs or spaces of a line above that has it.
    fn margin(&self, offset: u32, columns: u16) -> String {
        let above = tail(&self.input().source.text()[..offset as usize], ABOVE);
        let line = above.rsplit('\n').find(|line| indentation(line) == columns);
        line.map_or_else(
            || " ".repeat(columns.into()),
            |line| line.chars().take_while(|c| BLANKS.contains(c)).collect(),
        )
    }

    fn change_splice(&self, change: &Change) -> Splice {
        let removed: Vec<Span> = change.removed.iter().map(|&it| self.corrected_span(it)).collect();
        let added: Vec<Cow<str>> = change.added.iter().map(|&it| self.written(it)).collect();
        let padding = match self.tape.padding(change.start()) {
            Padding::Line(_) => Padding::Space,
            padding => padding,
        };
        let mut offset = self.tape.input.corrected_offset(change.span.start);
        if self.tape.token(change.following).span.start == change.span.start {
            offset = offset.min(self.corrected_span(change.following).start);
        }
        match (self.splice(&removed, &added, offset, padding), removed.first().zip(removed.last()))
        {
            // An excerpt shows one line, so that line stays even if it is left blank.
            (Splice { span, text }, Some((first, last)))
                if self.input().source.slice(span).ends_with('\n') =>
            {
                Splice { span: first.to(*last), text }
            }
            (splice, _) => splice,
        }
    }

    /// All the changes of a correction as one to the source, and within their lines, for an excerpt.
    pub fn correction_splice(&self, correction: &Correction) -> Option<Splice> {
        let all = correction.changes.iter().map(|change| self.change_splice(change)).reduce(
            |mut all, next| {
                let between = Span::empty(all.span.end).to(Span::empty(next.span.start));
                all.text.extend([self.input().source.slice(between), &next.text]);
                Splice { span: all.span.to(Span::empty(next.span.end.max(all.span.end))), ..all }
            },
        )?;
        let errors = &self.tape.input.lexical_errors;
        let first = errors.partition_point(|it| it.amendment.added.end < all.span.start);
        let end = errors.partition_point(|it| it.amendment.added.start <= all.span.end);
        in_source(&self.tape.input, &[all], first..end).pop()
    }
}
