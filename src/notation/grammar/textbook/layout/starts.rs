//! Decides which lines start a rule.
//!
//! A line that has a head and an arrow usually does, but a weak arrow (`:`, `=`) leaves doubt:
//!
//! ```text
//! Grammar:                    a title
//! stmt : id = expr |          a rule
//!        label : stmt         an alternative: it is indented, and follows a bar
//! ```

use rustc_hash::FxHashMap;

use super::RuleBlock;
use super::arrow::is_arrow;
use super::heads::{self, HeadPosition};
use crate::notation::grammar::textbook::scan::Line;
use crate::notation::grammar::textbook::token::{Token, TokenKind};

/// The lines of a file, divided among its rules.
pub struct Blocks<'l, 'a> {
    /// The lines before the first rule.
    pub titles: &'l [Line<'a>],
    pub blocks: Vec<RuleBlock<'l, 'a>>,
    /// Whether each line of a rule is one alternative, as in the C and Java standards.
    pub is_one_per_line: bool,
}

/// A line that has a head and the file's arrow.
#[derive(Clone, Copy)]
struct RuleStart<'l, 'a> {
    /// The line's index in the file's lines.
    index: usize,
    line: &'l Line<'a>,
    head: HeadPosition,
}

impl<'a> RuleStart<'_, 'a> {
    fn arrow(&self) -> Token<'a> {
        self.line.tokens[self.head.arrow]
    }

    /// Whether the arrow ends the line, or `one of` follows it.
    fn has_body_below(&self) -> bool {
        let body = &self.line.tokens[self.head.arrow + 1..];
        body.is_empty() || after_one_of(body).is_some()
    }
}

/// Cuts `lines` before each line that starts a rule. `occurrences` counts each token's text.
pub fn split_into_blocks<'l, 'a>(
    lines: &'l [Line<'a>],
    file_arrow: &Token,
    occurrences: &FxHashMap<&str, usize>,
) -> Blocks<'l, 'a> {
    let mut starts = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if let Some(head) = heads::find(&line.tokens, |token| is_arrow(token, file_arrow)) {
            starts.push(RuleStart { index, line, head });
        }
    }
    if !file_arrow.is_strong_arrow() && first_is_title(&starts, occurrences) {
        starts.remove(0);
    }
    let is_one_per_line = is_one_per_line(&starts, lines, file_arrow);
    remove_alternatives(&mut starts, lines, file_arrow, is_one_per_line);

    // Cut the blocks off the end, which leaves the titles.
    let mut titles = lines;
    let mut blocks = Vec::new();
    for start in starts.iter().rev() {
        let others = &titles[start.index + 1..];
        blocks.push(RuleBlock { head: start.head, first: start.line, others });
        titles = &titles[..start.index];
    }
    blocks.reverse();
    Blocks { titles, blocks, is_one_per_line }
}

/// The tokens after `one of` or `(one of)`, if `tokens` start with those words. The C and Java
/// standards use them to make an alternative of each symbol that follows.
pub fn after_one_of<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let texts: Vec<&str> = tokens.iter().take(4).map(|token| token.text).collect();
    match texts[..] {
        ["one", "of", ..] => Some(&tokens[2..]),
        ["(", "one", "of", ")"] => Some(&tokens[4..]),
        _ => None,
    }
}

/// Whether the first start is a title such as `Grammar:`. A title has no body, a word that occurs
/// nowhere else, and a rule directly below it.
fn first_is_title(starts: &[RuleStart], occurrences: &FxHashMap<&str, usize>) -> bool {
    let [first, second, ..] = starts else { return false };
    let last = &starts[starts.len() - 1];
    // Where bodies stand below their heads, an indented `label : stmt` is the first rule's body.
    let second_is_body = !second.has_body_below()
        && last.has_body_below()
        && second.line.indent != first.line.indent;
    first.has_body_below()
        && second.index == first.index + 1
        && occurrences[first.line.tokens[first.head.name].text] == 1
        && !second_is_body
}

/// Whether the file is laid out as the C and Java standards are. The arrow is then a colon, which
/// ends the first start and at least half of all; and there are no leading bars or quoted
/// punctuation, which would point to Yacc or EBNF.
fn is_one_per_line(starts: &[RuleStart], lines: &[Line], file_arrow: &Token) -> bool {
    let has_colon = file_arrow.kind == TokenKind::Punct && file_arrow.text.starts_with(':');
    // A bar alone on a line is the terminal `|`.
    let is_alternative_after_bar = |line: &Line| line.starts_with_bar() && line.tokens.len() > 1;
    has_colon
        && starts.first().is_some_and(RuleStart::has_body_below)
        && starts.iter().filter(|start| start.has_body_below()).count() * 2 >= starts.len()
        && !lines.iter().any(is_alternative_after_bar)
        && !lines.iter().flat_map(|line| &line.tokens).any(Token::is_quoted_by_choice)
}

/// Removes the starts that are alternatives of the rule above, in which the arrow is a terminal.
fn remove_alternatives(
    starts: &mut Vec<RuleStart>,
    lines: &[Line],
    file_arrow: &Token,
    is_one_per_line: bool,
) {
    let Some(&first) = starts.first() else { return };
    let mut head_indent = first.line.indent;
    starts.retain(|start| {
        let arrow = start.arrow();
        let is_indented = start.line.indent > head_indent;
        let starts_rule = if is_one_per_line {
            // The alternative `default :` differs from the head `label:` by its spacing.
            let is_spaced_like_first = arrow.touches_previous() == first.arrow().touches_previous();
            start.has_body_below() && !is_indented && is_spaced_like_first
        } else {
            let may_be_terminal = !arrow.is_strong_arrow() || arrow.text != file_arrow.text;
            let calls_for_alternative = |last: &Token| last.is_bar() || is_arrow(last, file_arrow);
            let is_alternative_due = start.index > first.index
                && calls_for_alternative(lines[start.index - 1].last_token());
            let is_alternative = may_be_terminal && is_indented && is_alternative_due;
            !is_alternative
        };
        if starts_rule {
            head_indent = start.line.indent;
        }
        starts_rule
    });
}
