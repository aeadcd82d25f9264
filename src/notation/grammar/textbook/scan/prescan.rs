//! What the first scan of a file shows, for the choices that no single line can settle.

use rustc_hash::FxHashSet;

use super::Line;
use crate::notation::grammar::textbook::token::{Token, TokenKind};

/// Rough facts about a grammar, gathered before its rules are known.
pub struct Prescan<'a> {
    /// The names that seem to have rules.
    pub heads: FxHashSet<&'a str>,
    /// The text of every name, quoted terminal and class outside the possible comments.
    pub symbols: FxHashSet<&'a str>,
    /// Whether any punctuation is quoted by choice, as in `'+'`.
    pub quotes_punctuation: bool,
    /// Whether the file has an unmistakable character class, such as `[a-z]`.
    pub has_classes: bool,
    /// Whether the alternatives seem to stand one on each line with no bars, so that any
    /// punctuation may start a line.
    pub is_one_per_line: bool,
}

impl<'a> Prescan<'a> {
    pub fn new(lines: &[Line<'a>]) -> Self {
        let tokens = || lines.iter().flat_map(|line| &line.tokens);
        Self {
            heads: lines.iter().filter_map(likely_head).collect(),
            symbols: tokens().filter(|token| token.is_symbol()).map(|token| token.text).collect(),
            quotes_punctuation: tokens().any(Token::is_quoted_by_choice),
            has_classes: tokens().any(|token| token.kind == TokenKind::Class),
            is_one_per_line: seems_one_per_line(lines),
        }
    }
}

/// The name before the line's first strong arrow, or else before its first weak one. A name alone
/// on a line counts too, since its arrow may be on the next.
fn likely_head<'a>(line: &Line<'a>) -> Option<&'a str> {
    let tokens = &line.tokens;
    let strong_arrow = tokens.iter().position(Token::is_strong_arrow);
    let head = match strong_arrow.or_else(|| tokens.iter().position(Token::is_weak_arrow)) {
        Some(arrow) => tokens[..arrow].last()?,
        None if tokens.len() == 1 => &tokens[0],
        None => return None,
    };
    head.can_be_head().then_some(head.text)
}

/// Whether several lines are only `Name:`, no line starts with a bar, and there is no strong arrow
/// but `->`, which is an operator in C and Java.
fn seems_one_per_line(lines: &[Line]) -> bool {
    let is_head_and_colon =
        |line: &&Line| matches!(&line.tokens[..], [_, colon] if colon.is_punct(&[":"]));
    let has_other_layout = |line: &Line| {
        line.starts_with_bar()
            || line.tokens.iter().any(|token| token.is_strong_arrow() && token.text != "->")
    };
    lines.iter().filter(is_head_and_colon).count() > 1 && !lines.iter().any(has_other_layout)
}
