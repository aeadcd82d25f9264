//! Groups lines of tokens into rules, and skips what belongs to no rule.
//!
//! ```text
//! Consider this grammar:          a title, which is skipped
//! 1. S → a A                      a label, and the start of a rule
//! 2.   | b                        a further alternative
//! 3. A → c    4. A → d            two more rules on one line
//! ```
//!
//! `arrow` chooses the file's arrow, `starts` finds the lines that start a rule, and `rules` reads
//! each of those with the lines below it. `heads` and `prose` classify single lines for them.

mod arrow;
mod heads;
mod prose;
mod rules;
mod starts;

use rustc_hash::FxHashMap;

use super::scan::Line;
use super::token::Token;
use super::{Context, WrittenRule};
use crate::text::Diagnostic;
use heads::HeadPosition;
use prose::KnownSymbols;

/// The rules of a file, with the conventions that it lays them out by.
pub struct Layout<'a> {
    pub rules: Vec<WrittenRule<'a>>,
    /// The first use of the file's arrow.
    pub arrow: Token<'a>,
    /// Whether the file is laid out as the C and Java standards are: a head and its colon on one
    /// line, and then one alternative on each line.
    pub is_one_per_line: bool,
}

/// A line that starts a rule, with the lines below it up to the next such line.
struct RuleBlock<'l, 'a> {
    /// Where the head is on the first line.
    head: HeadPosition,
    first: &'l Line<'a>,
    others: &'l [Line<'a>],
}

/// The facts about a whole file that decide how each of its lines is read.
struct FileFacts<'a> {
    arrow: Token<'a>,
    is_one_per_line: bool,
    /// Whether the first rule has a label, so that further alternatives may have one too.
    has_labels: bool,
    /// Whether every rule has a line that ends with `;` or `.`, so that line ends mean nothing.
    has_terminators: bool,
    /// The names of the heads at the starts of lines.
    heads: KnownSymbols<'a>,
    /// The symbols on the lines that are certainly part of a rule.
    symbols: KnownSymbols<'a>,
    /// How often the text of each token occurs.
    occurrences: FxHashMap<&'a str, usize>,
}

/// Finds the rules in `lines`, which were scanned from `source`.
pub fn read<'a>(
    source: &'a str,
    lines: Vec<Line<'a>>,
    context: &mut Context,
) -> Result<Layout<'a>, Diagnostic> {
    let lines = join_lone_heads(lines);
    let Some(arrow) = arrow::choose(&lines) else {
        return Err(prose::no_rules_error(&lines, context));
    };
    let mut occurrences = FxHashMap::default();
    for token in lines.iter().flat_map(|line| &line.tokens) {
        *occurrences.entry(token.text).or_default() += 1;
    }
    let starts::Blocks { titles, blocks, is_one_per_line } =
        starts::split_into_blocks(&lines, &arrow, &occurrences);
    let facts = FileFacts {
        arrow,
        is_one_per_line,
        has_labels: blocks.first().is_some_and(|block| !block.label().is_empty()),
        has_terminators: blocks.iter().all(RuleBlock::has_terminator),
        heads: blocks.iter().map(|block| block.first.tokens[block.head.arrow - 1].text).collect(),
        symbols: certain_symbols(&blocks, &lines),
        occurrences,
    };

    prose::skip_titles(titles, &facts.symbols, context)?;
    let mut rules = rules::read(source, &blocks, &facts, context)?;
    if is_inside_set(titles, &blocks)
        && let Some(last) = rules.last_mut()
    {
        remove_closing_brace(&mut last.body);
    }
    Ok(Layout { rules, arrow, is_one_per_line })
}

impl<'l, 'a> RuleBlock<'l, 'a> {
    /// The tokens before the head, such as a rule's number.
    fn label(&self) -> &'l [Token<'a>] {
        &self.first.tokens[..self.head.name]
    }

    fn has_terminator(&self) -> bool {
        ends_with_terminator(self.first) || self.others.iter().any(ends_with_terminator)
    }
}

fn ends_with_terminator(line: &Line) -> bool {
    line.last_token().is_punct(&[";", "."])
}

/// Joins a line that is only a name to a next line that starts with an arrow, as in Yacc:
///
/// ```text
/// expr
///     : expr '+' term
/// ```
fn join_lone_heads(lines: Vec<Line>) -> Vec<Line> {
    let mut joined: Vec<Line> = Vec::new();
    for line in lines {
        let first = line.tokens[0];
        if (first.is_strong_arrow() || first.is_punct(&[":", "=", ":="]))
            && let Some(above) = joined.last_mut()
            && matches!(&above.tokens[..], [name] if name.can_be_head())
            && above.indent <= line.indent
        {
            above.tokens.extend(line.tokens);
        } else {
            joined.push(line);
        }
    }
    joined
}

/// The symbols on the lines that start a rule or start with a bar. Any other line may be prose.
fn certain_symbols<'a>(blocks: &[RuleBlock<'_, 'a>], lines: &[Line<'a>]) -> KnownSymbols<'a> {
    let in_first_lines = blocks.iter().flat_map(|block| &block.first.tokens[block.head.name..]);
    let after_bars = lines.iter().filter(|line| line.starts_with_bar()).flat_map(|it| &it.tokens);
    let tokens = in_first_lines.chain(after_bars);
    tokens.filter(|token| token.is_symbol()).map(|token| token.text).collect()
}

/// Whether a `{` comes directly before the first rule, as in `P = { S → aA, A → b }`.
fn is_inside_set(titles: &[Line], blocks: &[RuleBlock]) -> bool {
    let is_brace = |token: &Token| token.is_punct(&["{"]);
    let Some(first) = blocks.first() else { return false };
    first.label().last().is_some_and(is_brace)
        || titles.last().is_some_and(|title| is_brace(title.last_token()))
}

/// Removes from the last body the `}` that closes the set, with any `)`, `.` or `;` after it.
fn remove_closing_brace(body: &mut Vec<Token>) {
    if let Some(last) = body.iter().rposition(|token| !token.is_punct(&[")", ".", ";"]))
        && body[last].is_punct(&["}"])
    {
        body.truncate(last);
    }
}
