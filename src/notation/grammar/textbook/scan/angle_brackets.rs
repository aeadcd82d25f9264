//! Tells a name in angle brackets from the operators `<` and `>`.
//!
//! Brackets make names only in a file where some rule's head has them. So `<t>` is a name in
//! `<e> ::= <e><<t>`, but three symbols in `e -> id<t>`.

use super::MAX_ENCLOSED_BYTES;
use super::lexemes::Lexeme;
use crate::notation::grammar::textbook::token::{
    TokenKind, WEAK_ARROWS, is_bar_char, is_name_char, strong_arrow_length,
};
use crate::text::display;

/// How a file writes the heads of its rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BracketStyle {
    /// `expr`
    None,
    /// `<expr>`
    Tight,
    /// `< expr >`
    Padded,
}

impl BracketStyle {
    /// The style of the file's first head in brackets, if it has one.
    pub fn of_file(text: &str) -> Self {
        text.lines().find_map(style_of_head).unwrap_or(Self::None)
    }

    /// The name in brackets that starts `text`, if this style allows one there.
    pub fn read_name(self, text: &str) -> Option<Lexeme<'_>> {
        if self == Self::None {
            return None;
        }
        let opener = text.chars().next()?;
        let closer = closing_bracket(opener)?;
        let after_opener = display::head(&text[opener.len_utf8()..], MAX_ENCLOSED_BYTES);
        let end = after_opener.find(|c| c == opener || c == closer || is_bar_char(c))?;
        let (inner, after) = after_opener.split_at(end);
        let name = if self == Self::Padded { inner.trim_start() } else { inner };
        if !after.starts_with(closer) || !name.starts_with(is_name_char) {
            return None;
        }
        let length = opener.len_utf8() + inner.len() + closer.len_utf8();
        Some(Lexeme { kind: TokenKind::Bracketed, text: inner, length })
    }
}

/// The style of the line's first name in brackets, if that is the head of a rule: an arrow follows
/// it, or it is all of the line.
fn style_of_head(line: &str) -> Option<BracketStyle> {
    let (before, from_bracket) = line.split_at(line.find(|c| closing_bracket(c).is_some())?);
    // A rule's number may come before a head, but no arrow, bar, quote or comment.
    if before.contains(['|', '=', '>', '→', '"', '#', '/']) {
        return None;
    }
    let name = BracketStyle::Padded.read_name(from_bracket)?;
    let after = from_bracket[name.length..].trim_start();
    let is_head = strong_arrow_length(after).is_some()
        || WEAK_ARROWS.iter().any(|arrow| after.starts_with(arrow))
        || (before.is_empty() && after.is_empty());
    let style = if name.text.starts_with(' ') { BracketStyle::Padded } else { BracketStyle::Tight };
    is_head.then_some(style)
}

fn closing_bracket(opener: char) -> Option<char> {
    match opener {
        '<' => Some('>'),
        '⟨' => Some('⟩'),
        '\u{3008}' => Some('\u{3009}'),
        '‹' => Some('›'),
        '＜' => Some('＞'),
        '《' => Some('》'),
        _ => None,
    }
}
