//! The tokens of C and C++.

use std::borrow::Cow;

use super::literals::{character_value, integer_value};
use super::pieces::{PieceKind, pieces};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CTokenKind {
    Name,
    Number,
    Character,
    String,
    Punctuation,
    /// A whole line that starts with `#`.
    Directive,
}

#[derive(Clone, Debug)]
pub struct CToken<'a> {
    pub kind: CTokenKind,
    /// Owned when a macro pasted it together.
    pub text: Cow<'a, str>,
}

impl CToken<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_name(&self) -> bool {
        self.kind == CTokenKind::Name
    }

    /// How the token changes the depth of brackets.
    pub fn nesting(&self) -> isize {
        match &*self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// The tokens of `text`. A comment or literal that is never closed is not an error here.
pub fn tokens(text: &str) -> impl Iterator<Item = CToken<'_>> {
    let mut pieces = pieces(text, 0);
    let mut at_line_start = true;
    std::iter::from_fn(move || {
        loop {
            let piece = pieces.next()?;
            let kind = match piece.kind {
                PieceKind::Space | PieceKind::BlockComment | PieceKind::LineComment => continue,
                PieceKind::LineEnd => {
                    at_line_start = true;
                    continue;
                }
                PieceKind::Punctuation if at_line_start && piece.text == "#" => {
                    let line_end = pieces.find(|piece| piece.kind == PieceKind::LineEnd);
                    let line = &text[piece.end()..line_end.map_or(text.len(), |it| it.start)];
                    return Some(CToken { kind: CTokenKind::Directive, text: line.into() });
                }
                PieceKind::Punctuation => CTokenKind::Punctuation,
                PieceKind::Name => CTokenKind::Name,
                PieceKind::Number => CTokenKind::Number,
                PieceKind::Character => CTokenKind::Character,
                PieceKind::String | PieceKind::RawString | PieceKind::TextBlock => {
                    CTokenKind::String
                }
            };
            at_line_start = false;
            return Some(CToken { kind, text: piece.spelling() });
        }
    })
}

/// The index of the bracket that closes the one that `tokens` starts with, or else their number.
pub fn closing(tokens: &[CToken]) -> usize {
    let mut depth = 0;
    let closes = |token: &CToken| {
        depth += token.nesting();
        depth <= 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

/// The stretches between the commas that are outside brackets.
pub fn between_commas<'t, 'a>(tokens: &'t [CToken<'a>]) -> impl Iterator<Item = &'t [CToken<'a>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += token.nesting();
        depth == 0 && token.is(",")
    })
}

/// The value of a whole number or of a character.
pub fn value(token: &CToken) -> Option<i64> {
    match token.kind {
        CTokenKind::Number => integer_value(&token.text),
        CTokenKind::Character => character_value(&token.text),
        _ => None,
    }
}
