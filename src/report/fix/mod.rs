//! The source as it was repaired: whole, as a patch, or line by line.
//!
//! `splices` finds the changes to the text. This module groups them into hunks of whole lines, and
//! writes those with the file's own line ends and byte-order mark. The patch for a missing operand:
//!
//! ```text
//! @@ -1,1 +1,1 @@
//! -id := id + + id ;
//! +id := id + <id> + id ;
//! ```

mod splices;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use super::{Glyphs, ParseWording};
use crate::engine::{Machine, Outcome};
use crate::repair::splice::{Splice, text_between};
use crate::text::Source;
use crate::text::display::visible;

/// The number of unchanged lines on each side of a change in a patch.
const CONTEXT_LINES: usize = 3;

/// A run of lines of the source, and the lines that replace it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunk {
    /// The indices of the replaced lines, from 0.
    pub old: Range<usize>,
    /// The new lines, each with its `\n` if it has one.
    pub new: Vec<String>,
}

/// A source, with the changes that the repairs of one parse make to it.
#[derive(Debug)]
pub struct Fix {
    source: Arc<Source>,
    /// The changes, in order and without overlap.
    pub hunks: Vec<Hunk>,
}

impl Fix {
    /// Collects the changes of a machine that has run to its end with `outcome`.
    pub fn new(machine: &Machine, outcome: &Outcome) -> Self {
        let source = Arc::clone(&machine.tape.input.source);
        let wording = ParseWording::of(machine, &Glyphs::UNICODE);
        let splices = splices::source_splices(wording, &machine.errors, outcome);
        let share_line =
            |a: &Splice, b: &Splice| source.line(a.span.end) >= source.line(b.span.start);
        let groups = splices.chunk_by(share_line);
        let hunks = groups.filter_map(|group| Hunk::of_splices(&source, group)).collect();
        Self { source, hunks }
    }

    fn old_lines(&self) -> Vec<&str> {
        self.source.text().split_inclusive('\n').collect()
    }

    /// Gives `line` the line end that the file has at `index`. A line that `starts_file` also gets
    /// the file's byte-order mark.
    fn as_saved(&self, line: &str, index: usize, starts_file: bool) -> String {
        let saved = self.source.file_format();
        let mark = if starts_file && saved.has_bom { "\u{FEFF}" } else { "" };
        match line.strip_suffix('\n') {
            // An inserted token may be spelt with the CR that the line end brings anyway.
            Some(line) if saved.has_cr() => {
                format!("{mark}{}{}", line.trim_end_matches('\r'), saved.line_end(index))
            }
            Some(line) => format!("{mark}{line}\n"),
            None => format!("{mark}{line}"),
        }
    }

    /// The repaired source, with the file's own line ends and byte-order mark.
    pub fn text(&self) -> String {
        let lines = self.old_lines();
        let mut text = String::new();
        let mut next = 0;
        // An empty last hunk makes the loop copy the remaining lines.
        for hunk in self.hunks.iter().chain([&Hunk::empty_at(lines.len())]) {
            for (index, line) in (next..).zip(&lines[next..hunk.old.start]) {
                text += &self.as_saved(line, index, text.is_empty());
            }
            for line in &hunk.new {
                text += &self.as_saved(line, hunk.old.start, text.is_empty());
            }
            next = hunk.old.end;
        }
        text
    }

    /// A unified diff, which is empty if nothing changes.
    pub fn diff(&self) -> String {
        if self.hunks.is_empty() {
            return String::new();
        }
        let lines = self.old_lines();
        let name = visible(self.source.name());
        let mut text = format!("--- {name}\n+++ {name}\n");
        // The number of lines that the sections so far have added, less those they have removed.
        let mut growth = 0isize;
        // Hunks whose context lines would touch share a section.
        for group in self.hunks.chunk_by(|a, b| b.old.start - a.old.end <= 2 * CONTEXT_LINES) {
            let old_start = group[0].old.start.saturating_sub(CONTEXT_LINES);
            let old_end = lines.len().min(group[group.len() - 1].old.end + CONTEXT_LINES);
            let new_start = old_start.saturating_add_signed(growth);
            let (body, new_end) = self.diff_section(&lines, group, old_start..old_end, new_start);
            let (old, new) = (diff_range(old_start..old_end), diff_range(new_start..new_end));
            text += &format!("@@ -{old} +{new} @@\n{body}");
            growth = new_end as isize - old_end as isize;
        }
        text
    }

    /// The body of the section of a diff that covers the lines `old` and makes `hunks`, and the
    /// index at which the section ends in the new file.
    fn diff_section(
        &self,
        lines: &[&str],
        hunks: &[Hunk],
        old: Range<usize>,
        new_start: usize,
    ) -> (String, usize) {
        let mut body = String::new();
        let mut next = old.start;
        let mut new_index = new_start;
        // An empty last hunk makes the loop write the trailing context.
        for hunk in hunks.iter().chain([&Hunk::empty_at(old.end)]) {
            for (index, line) in (next..).zip(&lines[next..hunk.old.start]) {
                // An unchanged line is still rewritten if it gains or loses the byte-order mark.
                let before = self.as_saved(line, index, index == 0);
                let after = self.as_saved(line, index, new_index == 0);
                if before == after {
                    body += &diff_line(' ', &before);
                } else {
                    body += &diff_line('-', &before);
                    body += &diff_line('+', &after);
                }
                new_index += 1;
            }
            for index in hunk.old.clone() {
                body += &diff_line('-', &self.as_saved(lines[index], index, index == 0));
            }
            for line in &hunk.new {
                body += &diff_line('+', &self.as_saved(line, hunk.old.start, new_index == 0));
                new_index += 1;
            }
            next = hunk.old.end;
        }
        (body, new_index)
    }
}

/// A range as `first,count`. Lines count from 1, and an empty range names the line before it.
fn diff_range(lines: Range<usize>) -> String {
    let first = if lines.is_empty() { lines.start } else { lines.start + 1 };
    format!("{first},{}", lines.len())
}

fn diff_line(sign: char, line: &str) -> String {
    let end = if line.ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" };
    format!("{sign}{line}{end}")
}

impl Hunk {
    /// The hunk that makes `splices`, which lie on one run of lines. `None` if nothing changes.
    fn of_splices(source: &Source, splices: &[Splice]) -> Option<Self> {
        let first_line = source.line(splices[0].span.start);
        let last_line = source.line(splices[splices.len() - 1].span.end).max(first_line);
        let start = source.line_span(first_line).start;
        let end = (source.line_span(last_line).end + 1).min(source.text().len() as u32);
        let mut new = String::new();
        let mut copied_to = start;
        for splice in splices {
            new += text_between(source, copied_to, splice.span.start);
            new += &splice.text;
            copied_to = copied_to.max(splice.span.end);
        }
        new += text_between(source, copied_to, end);
        Self::between(first_line - 1, text_between(source, start, end), &new)
    }

    /// The lines that differ between `old`, whose first line has the index `first`, and `new`.
    fn between(first: usize, old: &str, new: &str) -> Option<Self> {
        let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
        let prefix = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[prefix..], &new[prefix..]);
        let suffix = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[..old.len() - suffix], &new[..new.len() - suffix]);
        if old.is_empty() && new.is_empty() {
            return None;
        }
        let start = first + prefix;
        Some(Self {
            old: start..start + old.len(),
            new: new.iter().map(|&it| it.to_owned()).collect(),
        })
    }

    /// A hunk that changes nothing. As the last of a list, it has the lines before `index` copied.
    fn empty_at(index: usize) -> Self {
        Self { old: index..index, new: Vec::new() }
    }
}
