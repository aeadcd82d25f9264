//! The tokens of C and C++: the pieces that the compiler sees, and the preprocessor's lines.

use std::borrow::Cow;

use super::literals::{character_value, integer_value};
use super::pieces::{PieceKind, pieces};

/// The kinds of token that the preprocessor and the parser tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CTokenKind {
    /// An identifier or a keyword.
    Name,
    Number,
    Character,
    String,
    Punctuation,
    /// A preprocessor line, without its `#`.
    Directive,
}

/// A token of C, as the preprocessor and the parser see it.
#[derive(Clone, Debug)]
pub struct CToken<'a> {
    pub kind: CTokenKind,
    /// The spelling. It is a copy only if a macro pasted it together or a splice divides it.
    pub text: Cow<'a, str>,
}

impl CToken<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&&*self.text)
    }

    pub fn is_name(&self) -> bool {
        self.kind == CTokenKind::Name
    }

    /// The value of an integer or character constant.
    pub fn value(&self) -> Option<i64> {
        match self.kind {
            CTokenKind::Number => integer_value(&self.text),
            CTokenKind::Character => character_value(&self.text),
            _ => None,
        }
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

/// The index of the bracket that closes the one that `tokens` starts with, or `tokens.len()`
/// if that one is never closed.
pub fn closing_bracket(tokens: &[CToken]) -> usize {
    let mut depth = 0;
    let closes = |token: &CToken| {
        depth += token.nesting();
        depth <= 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

/// Splits `tokens` at the commas that are outside brackets.
pub fn split_at_commas<'t, 'a>(tokens: &'t [CToken<'a>]) -> impl Iterator<Item = &'t [CToken<'a>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += token.nesting();
        depth == 0 && token.is(",")
    })
}
