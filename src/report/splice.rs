//! Writing tokens into a source in place of others, with the white space that a person would use.

use std::borrow::Cow;

use super::Wording;
use crate::engine::{Change, Correction, Origin, Position};
use crate::grammar::Symbol;
use crate::repair::ranked::{Padding, indentation};
use crate::text::Span;
use crate::text::display::{head, tail};

/// How much of a neighbour, and of the lines above, is looked at, in bytes.
const NEIGHBOUR: usize = 64;
const ABOVE: usize = 4000;
const BLANKS: [char; 2] = [' ', '\t'];

/// New text for a span of the source.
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

impl<'a> Wording<'a> {
    /// What stands for text that a repair cannot know, such as a name.
    pub fn placeholder(&self, symbol: Symbol) -> String {
        format!("<{}>", self.names.grammar.name(symbol))
    }

    /// The text of a token in a repaired source.
    pub fn written(&self, position: Position) -> Cow<'a, str> {
        let terminal = self.tape.terminal(position);
        let spelling = self.language.document.tokens.spellings[terminal].as_deref();
        match (self.tape.origin(position), self.tape.spelling(position).or(spelling)) {
            (Origin::Inserted, Some(text)) => text.into(),
            (Origin::Inserted, None) => self.placeholder(Symbol::Terminal(terminal)).into(),
            _ => self.tape.text(position).into(),
        }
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
        let (source, tokens) = (&self.tape.input.source, &self.tape.input.tokens);
        let left = self.tape.written_before(span.start).filter(|it| it.end == span.start);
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
        let source = &self.tape.input.source;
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
        let whole = self.tape.input.source.text();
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
        let tokens = &self.tape.input.tokens;
        let next = tokens.get(tokens.partition_point(|it| it.span.end as usize <= offset));
        next.is_some_and(|token| token.span.start as usize <= offset)
    }

    /// An indentation of so many columns, in the tabs or spaces of a line above that has it.
    fn margin(&self, offset: u32, columns: u16) -> String {
        let above = tail(&self.tape.input.source.text()[..offset as usize], ABOVE);
        let line = above.rsplit('\n').find(|line| indentation(line) == columns);
        line.map_or_else(
            || " ".repeat(columns.into()),
            |line| line.chars().take_while(|c| BLANKS.contains(c)).collect(),
        )
    }

    fn change_splice(&self, change: &Change) -> Splice {
        let removed: Vec<Span> =
            change.removed.iter().map(|&it| self.tape.token(it).span).collect();
        let added: Vec<Cow<str>> = change.added.iter().map(|&it| self.written(it)).collect();
        let padding = match self.tape.padding(change.start()) {
            Padding::Line(_) => Padding::Space,
            padding => padding,
        };
        match self.splice(&removed, &added, change.span.start, padding) {
            // An excerpt shows one line, so that line stays even if it is left blank.
            Splice { span, text } if self.tape.input.source.slice(span).ends_with('\n') => {
                Splice { span: change.span, text }
            }
            splice => splice,
        }
    }

    /// All the changes of a correction as one, and within their lines, for an excerpt.
    pub fn correction_splice(&self, correction: &Correction) -> Option<Splice> {
        correction.changes.iter().map(|change| self.change_splice(change)).reduce(
            |mut all, next| {
                let between = Span::empty(all.span.end).to(Span::empty(next.span.start));
                all.text.extend([self.tape.input.source.slice(between), &next.text]);
                Splice { span: all.span.to(Span::empty(next.span.end.max(all.span.end))), ..all }
            },
        )
    }
}
