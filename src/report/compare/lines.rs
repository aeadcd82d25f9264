//! Finds the lines of a source that any strategy reports or changes, and each strategy's version.
//!
//! ```text
//! line 1       id := id + + id ;
//!   models     id := id + <id> + id ;
//!   global     id := <E> + id ;
//! ```
//!
//! A strategy may also drop or add lines. Each line of its repaired text is then assigned to the
//! line of the source that it stands for, so that the versions can be shown together.

use std::collections::BTreeSet;

use super::TextRole;
use crate::engine::StrategyRun;
use crate::report::fix::{Fix, Hunk};
use crate::text::Source;
use crate::text::display::{expand_tabs, head, tail};

/// The most lines of the source that are compared. JSON has the whole text.
pub const MAX_LINES: usize = 200;
/// The most lines shown in place of one line.
const MAX_REPLACEMENT_LINES: usize = 8;
/// The most bytes kept of one line.
const MAX_LINE_BYTES: usize = 400;
/// If the versions of a line share a longer start than this, only its last bytes are kept.
const MAX_COMMON_BYTES: usize = 48;
const KEPT_COMMON_BYTES: usize = 24;

/// A line of the source that has an error or a change.
pub struct ComparedLine {
    /// The number of the line, from 1.
    pub number: usize,
    pub written: String,
    /// For each strategy, the lines that stand in place of this one.
    pub versions: Vec<Vec<String>>,
}

/// The indices of the lines at which one of `runs` has an error, or one of `fixes` a change.
pub fn affected_lines(source: &Source, runs: &[StrategyRun], fixes: &[Fix]) -> BTreeSet<usize> {
    let mut indices = BTreeSet::new();
    for StrategyRun { machine, .. } in runs {
        for error in &machine.errors {
            indices.insert(source.line(machine.tape.token(error.position).span.start) - 1);
        }
    }
    for hunk in fixes.iter().flat_map(|fix| &fix.hunks) {
        if hunk.old.is_empty() {
            indices.insert(insertion_anchor(hunk));
        } else {
            indices.extend([hunk.old.start, hunk.old.end - 1]);
            indices.extend(original_lines(hunk, source));
        }
    }
    indices
}

fn line_text(source: &Source, index: usize) -> &str {
    source.slice(source.line_span(index + 1))
}

/// The index of the line with which purely added lines are shown: the one above, if there is one.
fn insertion_anchor(hunk: &Hunk) -> usize {
    hunk.old.start.saturating_sub(1)
}

/// For each new line of a hunk that replaces some lines, the index of the line that it stands for.
/// Where the hunk drops lines, a remnant such as a comment belongs to the line that ends with it.
fn original_lines<'a>(hunk: &'a Hunk, source: &'a Source) -> impl Iterator<Item = usize> {
    let drops_lines = hunk.new.len() < hunk.old.len();
    let mut next = hunk.old.start;
    hunk.new.iter().take(MAX_LINES).map(move |line| {
        let ends_alike =
            |&index: &usize| line_text(source, index).trim_end().ends_with(line.trim());
        if drops_lines && let Some(found) = (next..hunk.old.end).take(MAX_LINES).find(ends_alike) {
            next = found;
        }
        let original = next.min(hunk.old.end - 1);
        next = original + 1;
        original
    })
}

/// The lines that `fix` has in place of the line with this index.
fn version<'a>(fix: &'a Fix, source: &'a Source, index: usize) -> Vec<&'a str> {
    let mut lines = vec![line_text(source, index)];
    // The hunk before the first that ends after this line may add lines at the top of the file.
    let first = fix.hunks.partition_point(|hunk| hunk.old.end <= index).saturating_sub(1);
    for hunk in fix.hunks[first..].iter().take_while(|hunk| hunk.old.start <= index + 1) {
        let new = hunk.new.iter().map(|line| line.trim_end_matches('\n'));
        if hunk.old.contains(&index) {
            let own = new.zip(original_lines(hunk, source)).filter(|&(_, from)| from == index);
            lines = own.map(|(line, _)| line).collect();
        } else if hunk.old.is_empty() && insertion_anchor(hunk) == index {
            let at = if hunk.old.start == 0 { 0 } else { lines.len() };
            lines.splice(at..at, new);
        }
    }
    lines
}

/// The start of `written` that is left out of all `versions`, so that their first difference shows.
fn hidden_prefix<'a>(written: &'a str, versions: &[Vec<&str>]) -> &'a str {
    let first_lines = versions.iter().filter_map(|lines| lines.first()).map(|it| it.trim_start());
    let common_bytes =
        |line: &str| line.bytes().zip(written.bytes()).take_while(|(a, b)| a == b).count();
    let shortest = first_lines.filter(|&line| line != written).map(common_bytes).min();
    let common = head(written, shortest.unwrap_or(0));
    if common.len() > MAX_COMMON_BYTES {
        &common[..common.len() - tail(common, KEPT_COMMON_BYTES).len()]
    } else {
        ""
    }
}

impl ComparedLine {
    /// Collects the versions of the line with this index, without indentation and cut to size.
    pub fn new(source: &Source, fixes: &[Fix], index: usize, ellipsis: &str) -> Self {
        let written = line_text(source, index);
        let versions: Vec<Vec<&str>> =
            fixes.iter().map(|fix| version(fix, source, index)).collect();
        let hidden = hidden_prefix(written.trim_start(), &versions);
        let shorten = |line: &str| match line.trim().strip_prefix(hidden) {
            Some(rest) if !hidden.is_empty() => {
                format!("{ellipsis}{}", expand_tabs(head(rest, MAX_LINE_BYTES), 0))
            }
            _ => expand_tabs(head(line.trim(), MAX_LINE_BYTES), 0),
        };
        let shorten_all =
            |lines: Vec<&str>| lines.into_iter().take(MAX_REPLACEMENT_LINES).map(shorten).collect();
        Self {
            number: index + 1,
            written: shorten(written),
            versions: versions.into_iter().map(shorten_all).collect(),
        }
    }

    /// The lines of one strategy's version, each marked as changed or as written.
    pub fn cell(&self, strategy: usize) -> Vec<(TextRole, &str)> {
        let tone =
            |line: &str| if line == self.written { TextRole::Same } else { TextRole::Changed };
        match &self.versions[strategy][..] {
            [] => vec![(TextRole::Changed, "(dropped)")],
            lines => lines.iter().map(|line| (tone(line), line.as_str())).collect(),
        }
    }
}
