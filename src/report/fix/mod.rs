//! The source as it was repaired: whole, as a patch, or line by line.

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::splice::{Splice, in_source};
use super::{Glyphs, Wording};
use crate::engine::{Input, Machine, Origin, Outcome, Position};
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

/// What lies between each two tokens that are as they were scanned, in the corrected text.
fn splices<'a>(wording: Wording<'a>, outcome: &Outcome) -> Vec<Splice> {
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
        let (input, last) = (tape.input.corrected(), next + count);
        let removed: Vec<Span> = input.tokens[next..last].iter().map(|token| token.span).collect();
        let following = input.tokens[last].span.start;
        let gap = Span::empty(input.tokens[..next].last().map_or(0, |token| token.span.end));
        let gap =
            gap.to(if kept == end { input.source.whole().span } else { Span::empty(following) });
        let spot = |position: Option<Position>| match position
            .filter(|&it| tape.origin(it) == Origin::Inserted)
        {
            Some(it) => {
                let offset = tape.input.corrected_offset(tape.token(it).span.start);
                (offset.clamp(gap.start, gap.end), tape.padding(it))
            }
            None => (following, Padding::Space),
        };
        // Tokens that are only inserted each go to their own spot.
        let replacing = match removed.first() {
            Some(first) => added.iter().position(|it| spot(it.0).0 >= first.start).unwrap_or(0),
            None => added.len(),
        };
        let texts = |group: &[(_, Cow<'a, str>)]| -> Vec<Cow<str>> {
            group.iter().map(|(_, text)| text.clone()).collect()
        };
        for group in added[..replacing]
            .chunk_by(|a, b| spot(a.0).0 == spot(b.0).0 && !matches!(spot(b.0).1, Padding::Line(_)))
        {
            let (offset, padding) = spot(group[0].0);
            splices.push(wording.splice(&[], &texts(group), offset, padding));
        }
        if !removed.is_empty() {
            splices.push(wording.splice(&removed, &texts(&added[replacing..]), 0, Padding::None));
        }
        added.clear();
        next = last + 1;
    }
    splices
}

/// The changes to the source: the repairs, and the lexical corrections.
fn with_corrections(wording: Wording, repairs: Vec<Splice>) -> Vec<Splice> {
    let (input, mut all) = (&wording.tape.input, repairs.clone());
    let Input { source, tokens, .. } = input.corrected();
    let is_repaired = |offset: u32| {
        let last = repairs[..repairs.partition_point(|it| it.span.start <= offset)].last();
        last.is_some_and(|it| offset <= it.span.end)
    };
    // A deleted character may be all that keeps two tokens apart.
    for errors in input.lexical_errors.chunk_by(|a, b| a.token == b.token) {
        let Some([before, after]) = tokens.get(errors[0].token.saturating_sub(1)..=errors[0].token)
        else {
            continue;
        };
        let span = Span::empty(after.span.start);
        if before.span.end == span.start
            && !after.span.is_empty()
            && !is_repaired(span.start)
            && wording.language.would_fuse(source.slice(before.span), source.slice(after.span))
        {
            all.push(Splice { span, text: " ".to_owned() });
        }
    }
    all.sort_by_key(|splice| splice.span.start);
    in_source(input, &all, 0..input.lexical_errors.len())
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
