//! The source as it was repaired: whole, as a patch, or line by line.

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::splice::Splice;
use super::{Glyphs, Wording};
use crate::engine::{Machine, Origin, Outcome, Position};
use crate::repair::ranked::Padding;
use crate::text::display::visible;
use crate::text::{Source, Span};

/// Unchanged lines on each side of a change in a patch.
const CONTEXT: usize = 3;

/// New lines in place of the lines with these indices. Each has its line end, if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunk {
    pub old: Range<usize>,
    pub new: Vec<String>,
}

#[derive(Debug)]
pub struct Fix {
    source: Arc<Source>,
    /// In order, and apart.
    pub hunks: Vec<Hunk>,
}

/// What lies between each two tokens that are as they were written.
fn splices(wording: Wording, outcome: &Outcome) -> Vec<Splice> {
    let (tape, tokens) = (wording.tape, &wording.tape.input.tokens);
    let (mut splices, mut added, mut next) = (Vec::new(), Vec::new(), 0);
    let end = Position::new(tokens.len() - 1);
    let words = outcome.sentence.iter().map(Some).zip(outcome.positions.iter().copied());
    for (symbol, position) in words.chain([(None, Some(end))]) {
        let Some(kept) = position.filter(|&it| tape.origin(it) == Origin::Written) else {
            let text = position.map(|it| wording.written(it));
            added.extend(
                text.or(symbol.map(|&it| Cow::from(wording.placeholder(it))))
                    .map(|it| (position, it)),
            );
            continue;
        };
        let count = tokens[next..].iter().take_while(|&&token| token != tape.token(kept)).count();
        let removed: Vec<Span> =
            tokens[next..next + count].iter().map(|token| token.span).collect();
        let gap = Span::empty(next.checked_sub(1).map_or(0, |last| tokens[last].span.end));
        let gap = gap.to(if kept == end {
            tape.input.source.whole().span
        } else {
            Span::empty(tape.token(kept).span.start)
        });
        let spot = |position: Option<Position>| match position
            .filter(|&it| tape.origin(it) == Origin::Inserted)
        {
            Some(it) => (tape.token(it).span.start.clamp(gap.start, gap.end), tape.padding(it)),
            None => (tape.token(kept).span.start, Padding::Space),
        };
        // Tokens that are only inserted each go to their own spot.
        let groups = added.chunk_by(|a, b| {
            !removed.is_empty()
                || spot(a.0).0 == spot(b.0).0 && !matches!(spot(b.0).1, Padding::Line(_))
        });
        for group in groups.chain((added.is_empty() && !removed.is_empty()).then_some(&[][..])) {
            let texts: Vec<Cow<str>> = group.iter().map(|(_, text)| text.clone()).collect();
            let first = group.first().filter(|_| removed.is_empty());
            let (offset, padding) = first.map_or((0, Padding::None), |it| spot(it.0));
            splices.push(wording.splice(&removed, &texts, offset, padding));
        }
        added.clear();
        next += count + 1;
    }
    splices
}

/// Adds the lexical corrections, but those of tokens that a repair has taken out.
fn with_corrections(wording: Wording, repairs: Vec<Splice>) -> Vec<Splice> {
    let (input, mut all) = (&wording.tape.input, repairs.clone());
    let is_gone = |span: Span| {
        let last = repairs[..repairs.partition_point(|it| it.span.start <= span.start)].last();
        last.is_some_and(|it| !it.span.is_empty() && span.end <= it.span.end)
    };
    for error in &input.lexical_errors {
        let (span, token) =
            (error.amendment.removed, input.tokens[error.token.min(input.tokens.len() - 1)]);
        let is_inside = token.span.start <= span.start && span.end <= token.span.end;
        if is_gone(if is_inside { token.span } else { span }) {
            continue;
        }
        // A deleted character may be all that keeps two tokens apart.
        let before = error.token.checked_sub(1).map(|index| input.tokens[index]);
        let joins = before.is_some_and(|before| {
            (before.span.end, span.end) == (span.start, token.span.start)
                && !input.text(token).is_empty()
                && wording.language.would_fuse(input.text(before), input.text(token))
        });
        let added = input.added(error);
        all.push(Splice {
            span,
            text: if joins && added.is_empty() { " " } else { added }.to_owned(),
        });
    }
    all.sort_by_key(|splice| splice.span.start);
    all
}

impl Fix {
    /// For a machine that has run to its end, with this outcome.
    pub fn new(machine: &Machine, outcome: &Outcome) -> Self {
        let source = Arc::clone(&machine.tape.input.source);
        let wording = Wording::of(machine, &Glyphs::UNICODE);
        let splices = with_corrections(wording, splices(wording, outcome));
        let line = |offset: u32| source.line(offset) - 1;
        let mut hunks = Vec::new();
        for group in splices.chunk_by(|a, b| line(a.span.end) >= line(b.span.start)) {
            let (first, last) = (line(group[0].span.start), line(group[group.len() - 1].span.end));
            let whole = source.line_span(first + 1).to(source.line_span(last.max(first) + 1));
            let whole = Span { end: (whole.end + 1).min(source.text().len() as u32), ..whole };
            let (mut text, mut offset) = (String::new(), whole.start);
            for Splice { span, text: new } in group {
                text.extend([source.slice(Span::empty(offset).to(Span::empty(span.start))), new]);
                offset = offset.max(span.end);
            }
            text += source.slice(Span::empty(offset).to(whole));
            hunks.extend(Hunk::between(first, source.slice(whole), &text));
        }
        Self { source, hunks }
    }

    fn old_lines(&self) -> Vec<&str> {
        self.source.text().split_inclusive('\n').collect()
    }

    /// A line as the file would have it at this index.
    fn saved(&self, line: &str, index: usize, is_first: bool) -> String {
        let saved = self.source.saved();
        let mark = if is_first && saved.has_mark { "\u{FEFF}" } else { "" };
        match line.strip_suffix('\n') {
            Some(line) => format!("{mark}{line}{}", saved.line_end(index)),
            None => format!("{mark}{line}"),
        }
    }

    /// The repaired source, with the file's own line ends and byte-order mark.
    pub fn text(&self) -> String {
        let (lines, mut text, mut next) = (self.old_lines(), String::new(), 0);
        let end = Hunk { old: lines.len()..lines.len(), new: Vec::new() };
        for hunk in self.hunks.iter().chain([&end]) {
            let kept = (next..hunk.old.start).map(|index| (lines[index], index));
            for (line, index) in kept.chain(hunk.new.iter().map(|line| (&line[..], hunk.old.start)))
            {
                text += &self.saved(line, index, text.is_empty());
            }
            next = hunk.old.end;
        }
        text
    }

    /// A unified diff, which is empty if nothing changes.
    pub fn diff(&self) -> String {
        let (lines, name) = (self.old_lines(), visible(self.source.name()));
        let mut text =
            if self.hunks.is_empty() { String::new() } else { format!("--- {name}\n+++ {name}\n") };
        let mut grown = 0isize;
        for group in self.hunks.chunk_by(|a, b| b.old.start - a.old.end <= 2 * CONTEXT) {
            let first = group[0].old.start.saturating_sub(CONTEXT);
            let end = lines.len().min(group[group.len() - 1].old.end + CONTEXT);
            let new_first = first.saturating_add_signed(grown);
            let (mut body, mut next, mut written) = (String::new(), first, new_first);
            let last = Hunk { old: end..end, new: Vec::new() };
            for hunk in group.iter().chain([&last]) {
                for (index, line) in lines.iter().enumerate().take(hunk.old.start).skip(next) {
                    // They differ if the line gains or loses the byte-order mark.
                    let [old, new] = [index, written].map(|at| self.saved(line, index, at == 0));
                    body += &if old == new {
                        diff_line(' ', &old)
                    } else {
                        diff_line('-', &old) + &diff_line('+', &new)
                    };
                    written += 1;
                }
                body.extend(
                    hunk.old.clone().map(|it| diff_line('-', &self.saved(lines[it], it, it == 0))),
                );
                for line in &hunk.new {
                    body += &diff_line('+', &self.saved(line, hunk.old.start, written == 0));
                    written += 1;
                }
                next = hunk.old.end;
            }
            let range = |lines: Range<usize>| {
                format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
            };
            text += &format!("@@ -{} +{} @@\n{body}", range(first..end), range(new_first..written));
            grown = written as isize - end as isize;
        }
        text
    }
}

fn diff_line(sign: char, line: &str) -> String {
    let end = if line.ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" };
    format!("{sign}{line}{end}")
}

impl Hunk {
    /// The lines that differ between `old`, which starts at the line `first`, and `new`.
    fn between(first: usize, old: &str, new: &str) -> Option<Self> {
        let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
        let before = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[before..], &new[before..]);
        let after = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        let (start, new) = (first + before, &new[..new.len() - after]);
        let hunk = Self {
            old: start..start + old.len() - after,
            new: new.iter().map(|&it| it.to_owned()).collect(),
        };
        (!hunk.old.is_empty() || !new.is_empty()).then_some(hunk)
    }
}
