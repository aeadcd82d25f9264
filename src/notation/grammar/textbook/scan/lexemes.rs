//! Decides where one token ends, and of what kind it is.
//!
//! ```text
//! E'->E'+'T<=id|ε         E'  ->  E  '+'  T  <=  id  |  ε
//! ```

use unicode_segmentation::UnicodeSegmentation;

use super::MAX_ENCLOSED_BYTES;
use super::angle_brackets::BracketStyle;
use super::classes::class_length;
use super::prescan::Prescan;
use crate::notation::grammar::textbook::token::{
    Gap, TokenKind, WEAK_ARROWS, is_bar_char, is_name_char, strong_arrow_length,
};
use crate::text::display;

/// A token without its position.
pub struct Lexeme<'a> {
    pub kind: TokenKind,
    /// The token's text, without any quotes or angle brackets.
    pub text: &'a str,
    /// The number of bytes that the token takes up, with its quotes or brackets.
    pub length: usize,
}

/// The facts about a file that decide where its tokens end.
pub struct LexemeReader<'p> {
    pub brackets: BracketStyle,
    pub prescan: Option<&'p Prescan<'p>>,
}

impl LexemeReader<'_> {
    /// Reads the token that starts `rest`, the rest of a line, which must not be empty.
    /// `follows_head` says whether the token is where the line's arrow would be.
    pub fn read<'a>(&self, rest: &'a str, gap: Gap, follows_head: bool) -> Lexeme<'a> {
        let bare = |kind, length| Lexeme { kind, text: &rest[..length], length };
        let stands_alone = |length: usize| {
            gap != Gap::None && rest[length..].chars().next().is_none_or(char::is_whitespace)
        };
        let first = rest.chars().next().expect("the scanner stops at the end of the line");
        if let Some(name) = self.brackets.read_name(rest) {
            name
        } else if let Some(length) = class_length(rest, gap, self.prescan) {
            bare(TokenKind::Class, length)
        } else if "'\"`".contains(first) {
            match quoted_text(display::head(rest, MAX_ENCLOSED_BYTES)) {
                Some(text) => Lexeme { kind: TokenKind::Quoted, text, length: text.len() + 2 },
                // A quote with space around it is a terminal, as in `S -> " chars "`.
                None if stands_alone(1) => bare(TokenKind::Punct, 1),
                None => bare(TokenKind::UnclosedQuote, 1),
            }
        } else if is_bar_char(first) {
            // `E |= E` has an operator, but `<|=|>` has three alternatives.
            let operator = ["||=", "|=", "|>", "|->", "|-"].into_iter().find(|operator| {
                rest.starts_with(operator) && stands_alone(operator.len()) && gap != Gap::Line
            });
            match operator {
                Some(operator) => bare(TokenKind::Punct, operator.len()),
                None if rest.starts_with("||") => bare(TokenKind::Punct, "||".len()),
                None => bare(TokenKind::Bar, first.len_utf8()),
            }
        } else if first == 'λ' && rest['λ'.len_utf8()..].starts_with(|c: char| c.is_ascii()) {
            // The `λ` of `λx.E` is a symbol of its own, unlike the first letter of a Greek word.
            bare(TokenKind::Name, first.len_utf8())
        } else if is_name_char(first) {
            bare(TokenKind::Name, name_length(rest))
        } else if let Some(length) = keyword_length(rest) {
            bare(TokenKind::Name, length)
        } else if let Some(length) = strong_arrow_length(rest) {
            bare(TokenKind::Arrow, length)
        } else {
            // A weak arrow is cut from the punctuation that it touches: `E=-E` has `=` and `-`.
            let length = self.punctuation_length(rest);
            if follows_head
                && !stands_alone(length)
                && let Some(arrow) = WEAK_ARROWS.iter().find(|&arrow| rest.starts_with(arrow))
            {
                bare(TokenKind::Punct, arrow.len())
            } else {
                bare(TokenKind::Punct, length)
            }
        }
    }

    /// The length of the punctuation that starts `rest`. A run of operator characters, such as `<=`
    /// or `++`, is one token, and so is `$$`. Brackets and separators are one token each.
    fn punctuation_length(&self, rest: &str) -> usize {
        let is_operator_char = |c: char| "+-*/<>=!&^~%:.?@\\".contains(c);
        if rest.starts_with("$$") {
            return "$$".len();
        }
        if !rest.starts_with(is_operator_char) {
            return first_grapheme_length(rest);
        }
        for (offset, c) in rest.char_indices().skip(1) {
            let (run, after) = rest.split_at(offset);
            // In `list = item*.` the final stop ends the rule.
            let is_final_stop = run.ends_with(['*', '+', '?'])
                && after.strip_prefix('.').is_some_and(|tail| tail.trim_start().is_empty());
            if !is_operator_char(c)
                || self.brackets.read_name(after).is_some()
                || after.starts_with("/*")
                || is_final_stop
            {
                return offset;
            }
        }
        rest.len()
    }
}

fn first_grapheme_length(text: &str) -> usize {
    text.graphemes(true).next().map_or(0, str::len)
}

/// The length of the keyword that starts `rest`, if there is one. A keyword is a name although it
/// starts with punctuation.
fn keyword_length(rest: &str) -> Option<usize> {
    const KEYWORDS: [&str; 5] = ["%prec", "%empty", "\\epsilon", "\\varepsilon", "\\lambda"];
    let is_next_word = |keyword: &&str| {
        rest.strip_prefix(keyword).is_some_and(|after| !after.starts_with(is_name_char))
    };
    KEYWORDS.into_iter().find(is_next_word).map(str::len)
}

/// The length of the name that starts `rest`. A name may contain hyphens and primes, as `stmt-list`
/// and `E'` do, but `1-a` is a number and a minus.
fn name_length(rest: &str) -> usize {
    for (offset, c) in rest.char_indices() {
        let after = &rest[offset + c.len_utf8()..];
        let is_in_name = match c {
            '-' => after.starts_with(is_name_char) && !rest.starts_with(char::is_numeric),
            '\'' => !opens_quoted_operator(after),
            c => is_name_char(c),
        };
        if !is_in_name {
            return offset;
        }
    }
    rest.len()
}

/// Whether a short operator and another `'` follow a `'`. The first quote of `E'+'T` is then no
/// prime, because the second follows no name and so cannot be one.
fn opens_quoted_operator(after_quote: &str) -> bool {
    const MAX_OPERATOR_BYTES: usize = 4;
    let is_operator_byte = |byte: &u8| byte.is_ascii_punctuation() && *byte != b'\'';
    let length = after_quote.bytes().take(MAX_OPERATOR_BYTES).take_while(is_operator_byte).count();
    let (operator, after) = after_quote.split_at(length);
    !operator.is_empty() && !operator.contains(['|', '_']) && after.starts_with('\'')
}

/// The text between the quote that starts `rest` and its closing quote. A backquote may be closed
/// by `'`, as in TeX. Returns `None` if there is no closing quote, or if the two quotes are more
/// likely terminals themselves, as in `" chars "` and `'a | 'b`.
fn quoted_text(rest: &str) -> Option<&str> {
    let quote = rest.as_bytes()[0];
    let after_quote = &rest[1..];
    let closes = |byte: u8| byte == quote || (quote == b'`' && byte == b'\'');
    let length = match *after_quote.as_bytes() {
        // `'\''` is an escaped quote.
        [b'\\', second, third, ..] if closes(second) && closes(third) => 2,
        // `'\'` is a backslash and `'''` a quote, in notations that have no escapes.
        [first, second, ..] if (first == b'\\' || closes(first)) && closes(second) => 1,
        _ => find_unescaped(after_quote, closes)?,
    };
    let inner = &after_quote[..length];
    let is_padded = inner.starts_with(' ') && inner.ends_with(' ') && !inner.trim().is_empty();
    let spans_alternatives = inner.contains(" | ") || inner.ends_with(" |");
    (!is_padded && !spans_alternatives).then_some(inner)
}

/// The offset of the first byte that is `wanted` and that no backslash escapes.
fn find_unescaped(text: &str, wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let mut is_escaped = false;
    for (offset, byte) in text.bytes().enumerate() {
        if wanted(byte) && !is_escaped {
            return Some(offset);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}
