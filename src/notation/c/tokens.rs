//! The tokens of C and C++.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Character,
    Text,
    Punctuation,
    /// A whole line that starts with `#`.
    Directive,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub class: Class,
    /// Owned when a macro pasted it together.
    pub text: Cow<'a, str>,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_word(&self) -> bool {
        self.class == Class::Word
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

const OPERATORS: [&str; 23] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "&=", "|=", "::", "##",
];

/// The class and the length of what starts `text`. Spaces and comments have no class.
fn piece(text: &str) -> (Option<Class>, usize) {
    let bytes = text.as_bytes();
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let until = |end: &str, from: usize| text[from..].find(end).map(|at| from + at + end.len());
    match bytes {
        [b'/', b'*', ..] => (None, until("*/", 2).unwrap_or(text.len())),
        [b'/', b'/', ..] => (None, text.find('\n').unwrap_or(text.len())),
        [b'\\', b'\n', ..] => (None, 2),
        [byte, ..] if byte.is_ascii_whitespace() => (None, 1),
        [b'"', ..] => (Some(Class::Text), quoted_length(bytes)),
        [b'\'', ..] => (Some(Class::Character), quoted_length(bytes)),
        [b'R', b'"', rest @ ..] if rest.iter().take(17).any(|&byte| byte == b'(') => {
            let (delimiter, _) = text[2..].split_once('(').unwrap_or_default();
            (Some(Class::Text), until(&format!("){delimiter}\""), 2).unwrap_or(text.len()))
        }
        _ if text.starts_with(is_letter) => {
            let class = if bytes[0].is_ascii_digit() { Class::Number } else { Class::Word };
            (Some(class), text.find(|c| !is_letter(c)).unwrap_or(text.len()))
        }
        _ => {
            let operator = OPERATORS.iter().find(|operator| text.starts_with(**operator));
            let single = text.chars().next().map_or(0, char::len_utf8);
            (Some(Class::Punctuation), operator.map_or(single, |operator| operator.len()))
        }
    }
}

/// A quote that is not closed ends with its line.
fn quoted_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\n' => return at,
            b'\\' => at += 2,
            _ if byte == bytes[0] => return at + 1,
            _ => at += 1,
        }
    }
    bytes.len()
}

fn pieces(text: &str) -> impl Iterator<Item = (Option<Class>, usize, &str)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let (class, length) = piece(Some(&text[start..]).filter(|rest| !rest.is_empty())?);
        start += length;
        Some((class, start - length, &text[start - length..start]))
    })
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut pieces = pieces(text);
    let mut at_line_start = true;
    std::iter::from_fn(move || {
        loop {
            let (class, start, piece) = pieces.next()?;
            if piece == "#" && at_line_start {
                let end = pieces.find(|&(_, _, piece)| piece == "\n").map_or(text.len(), |it| it.1);
                return Some(Token { class: Class::Directive, text: text[start + 1..end].into() });
            }
            at_line_start = piece == "\n" || at_line_start && class.is_none();
            if let Some(class) = class {
                return Some(Token { class, text: piece.into() });
            }
        }
    })
}

/// The length of the code up to the first line end outside braces, or `None` if a brace stays open.
pub fn statement_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (_, start, piece) in pieces(text) {
        match piece {
            "{" => depth += 1,
            "}" => depth -= 1,
            "\n" if depth <= 0 => return Some(start),
            _ if piece.starts_with("/*") && !piece[2..].ends_with("*/") => return None,
            _ => {}
        }
    }
    (depth <= 0).then_some(text.len())
}

/// The index of the bracket that closes the one that `tokens` starts with, or else their number.
pub fn closing(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += token.nesting();
        depth <= 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

/// The stretches between the commas that are outside brackets.
pub fn between_commas<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += token.nesting();
        depth == 0 && token.is(",")
    })
}

/// The code of the escape that follows a backslash, and its length. Flex has the same ones as C.
pub fn escape(text: &str) -> Option<(u32, usize)> {
    let number = |from: usize, most: usize, radix: u32| {
        let digits = text[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        Some((u32::from_str_radix(&text[from..from + digits], radix).ok()? & 0xFF, from + digits))
    };
    let first = text.chars().next()?;
    let control = "abtnvfr".find(first).map(|index| (7 + index as u32, 1));
    let numeric = if first == 'x' { number(1, 2, 16) } else { number(0, 3, 8) };
    control.or(numeric).or(Some((first.into(), first.len_utf8())))
}

/// The value of a whole number or of a character.
pub fn value(token: &Token) -> Option<i64> {
    if token.class == Class::Character {
        let inside = token.text.strip_prefix('\'')?.strip_suffix('\'')?;
        return match inside.as_bytes() {
            [b'\\', ..] => escape(&inside[1..]).map(|(code, _)| code.into()),
            &[byte] => Some(byte.into()),
            _ => None,
        };
    }
    match token.text.trim_end_matches(['u', 'U', 'l', 'L']).to_ascii_lowercase().as_str() {
        hex if hex.starts_with("0x") => i64::from_str_radix(&hex[2..], 16).ok(),
        octal if octal.starts_with('0') => i64::from_str_radix(octal, 8).ok(),
        decimal => decimal.parse().ok(),
    }
}
