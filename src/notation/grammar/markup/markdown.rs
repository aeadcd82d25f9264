//! The parts of Markdown that surround a grammar: code blocks, code spans and horizontal rules.

use std::borrow::Cow;
use std::sync::Arc;

use crate::notation::grammar::textbook::strong_arrow_length;
use crate::text::{Diagnostic, Source};

/// Where a line stands in relation to the fenced code blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    /// The line opens or closes a block.
    Fence,
    InsideBlock,
    OutsideBlock,
}

pub fn has_code_blocks(text: &str) -> bool {
    text.lines().filter(|line| is_fence(line)).count() > 1
}

pub fn classify_lines(text: &str) -> impl Iterator<Item = (&str, LineKind)> {
    let mut is_inside = false;
    text.lines().map(move |line| {
        if is_fence(line) {
            is_inside = !is_inside;
            (line, LineKind::Fence)
        } else if is_inside {
            (line, LineKind::InsideBlock)
        } else {
            (line, LineKind::OutsideBlock)
        }
    })
}

fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}

/// A warning at the first line outside the code blocks that starts like a rule. Such a line is
/// skipped as prose, which may not be what its writer meant.
pub fn skipped_rule_warning(source: &Arc<Source>) -> Option<Diagnostic> {
    let (line, _) = classify_lines(source.text())
        .find(|&(line, kind)| kind == LineKind::OutsideBlock && starts_like_rule(line))?;
    let warning = Diagnostic::warning("this line is outside the code blocks, so it is skipped");
    Some(warning.at(source.whole().of(line).trim()).hint("if it is a rule, move it into one"))
}

/// Whether exactly one word comes before the line's first arrow, not counting a bullet.
fn starts_like_rule(line: &str) -> bool {
    let line = line.trim_start_matches(|c: char| !c.is_alphanumeric());
    let mut offsets = line.char_indices().map(|(offset, _)| offset);
    let arrow = offsets.find(|&offset| strong_arrow_length(&line[offset..]).is_some());
    arrow.is_some_and(|offset| line[..offset].split_whitespace().count() == 1)
}

/// Whether the line is only a separator, such as `---` or `======`.
pub fn is_horizontal_rule(line: &str) -> bool {
    let line = line.trim();
    line == "---" || (line.chars().count() > 3 && line.chars().all(|c| "-=_*─━".contains(c)))
}

/// Removes backquotes that hold a whole rule, as in ``- `S -> a` ``. After a name or a bar, they
/// quote a terminal, and stay.
pub fn without_code_span(line: &str) -> Cow<'_, str> {
    if let Some(unclosed) = line.trim_end().strip_suffix('`')
        && let Some((before, code)) = unclosed.split_once('`')
        && !code.contains('`')
        && !before.contains(|c: char| c.is_alphabetic() || c == '|')
    {
        format!("{before}{code}").into()
    } else {
        line.into()
    }
}
