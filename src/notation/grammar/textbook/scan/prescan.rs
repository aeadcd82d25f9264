//! What a first scan of the file shows, for the choices that no single line can settle.

use rustc_hash::FxHashSet;

use super::Line;
use crate::notation::grammar::textbook::token::{Token, TokenKind};

pub struct Prescan<'a> {
    /// The names that seem to have rules.
    pub heads: FxHashSet<&'a str>,
    pub names: FxHashSet<&'a str>,
    pub quotes_punctuation: bool,
    pub has_classes: bool,
    /// Whether alternatives seem to stand one a line with no bar, so that any mark may start one.
    pub is_one_per_line: bool,
}

impl<'a> Prescan<'a> {
    pub fn new(lines: &[Line<'a>]) -> Self {
        let tokens = || lines.iter().flat_map(|line| &line.tokens);
        let heads = lines.iter().filter_map(|line| {
            let is_arrow = |token: &Token| token.kind == TokenKind::Arrow || token.is_weak_arrow();
            let strong = line.tokens.iter().position(|token| token.kind == TokenKind::Arrow);
            let arrow = strong.or_else(|| line.tokens.iter().position(is_arrow));
            let lone = (line.tokens.len() == 1).then_some(1);
            Some(line.tokens[arrow.or(lone)?.checked_sub(1)?]).filter(Token::can_be_head)
        });
        let is_lone_head =
            |line: &&Line| matches!(&line.tokens[..], [_, colon] if colon.is_punct(&[":"]));
        let has_bars = lines.iter().any(|line| {
            line.tokens[0].kind == TokenKind::Bar
                || line.tokens.iter().any(|it| it.kind == TokenKind::Arrow && it.text != "->")
        });
        Self {
            is_one_per_line: lines.iter().filter(is_lone_head).count() > 1 && !has_bars,
            heads: heads.map(|head| head.text).collect(),
            names: tokens().filter(|token| token.is_symbol()).map(|token| token.text).collect(),
            quotes_punctuation: tokens().any(Token::is_quoted_by_choice),
            has_classes: tokens().any(|token| token.kind == TokenKind::Class),
        }
    }
}
