//! Decoding and showing the tokens that a Yacc file writes as `'c'` or `"string"`.

use crate::text::display::is_invisible;
use crate::text::{Diagnostic, Place};

/// Each escape letter, and the control character that it stands for.
const CONTROL_ESCAPES: [(char, char); 7] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0C'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('v', '\x0B'),
];

/// The text between the quotes of `place`, with its escapes decoded.
pub fn string(place: &Place) -> Result<String, Diagnostic> {
    let mut rest = &place.text()[1..place.text().len() - 1];
    // Numeric escapes give bytes, and several of them can spell one character.
    let mut bytes = Vec::new();
    while let Some(backslash) = rest.find('\\') {
        bytes.extend_from_slice(&rest.as_bytes()[..backslash]);
        let Some(length) = decode_escape(&rest[backslash + 1..], &mut bytes) else {
            return Err(Diagnostic::error("this escape stands for no character of a token")
                .at(place.of(&rest[backslash..=backslash]))
                .hint(r"write `\\` for a backslash; a code runs from `\1` to `\377` or `\xFF`"));
        };
        rest = &rest[backslash + 1 + length..];
    }
    bytes.extend_from_slice(rest.as_bytes());
    // Bytes that are not UTF-8 are read as Latin-1.
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect()))
}

/// Decodes the escape that `text` starts with, after its backslash. Adds its value to `bytes`, and
/// returns its length.
///
/// This decoder follows Bison: `\x` takes any number of digits, `\u` and `\U` are known, and `\0`,
/// a code over 255 or an unknown escape is refused. Flex differs on each of these points, so it
/// has a decoder of its own (`c::escape`).
fn decode_escape(text: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let number = |start: usize, radix: u32, max_digits: usize| {
        let digits = text[start..].chars().take(max_digits).take_while(|c| c.is_digit(radix));
        let end = start + digits.count();
        let code = u32::from_str_radix(&text[start..end], radix).ok()?;
        (code != 0).then_some((code, end))
    };
    let (byte, length) = match text.chars().next()? {
        '0'..='7' => number(0, 8, 3)?,
        'x' => number(1, 16, usize::MAX)?,
        letter @ ('u' | 'U') => {
            let digits = if letter == 'u' { 4 } else { 8 };
            let (code, length) = number(1, 16, digits)?;
            if length != 1 + digits {
                return None;
            }
            bytes.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes());
            return Some(length);
        }
        c @ ('\\' | '\'' | '"' | '?') => (u32::from(c), 1),
        letter => {
            let &(_, control) = CONTROL_ESCAPES.iter().find(|&&(known, _)| known == letter)?;
            (u32::from(control), 1)
        }
    };
    bytes.push(u8::try_from(byte).ok()?);
    Some(length)
}

/// The one character between the quotes of `place`.
pub fn character(place: &Place) -> Result<char, Diagnostic> {
    let text = string(place)?;
    text.parse().map_err(|_| {
        let error = Diagnostic::error("single quotes hold exactly one character").at(place.clone());
        error.hint(match text.as_str() {
            "" => "write `%empty` for nothing",
            _ => "write a longer token in double quotes, or declare a name with `%token`",
        })
    })
}

/// A token's text with an escape for each invisible character, for use as the token's name.
pub fn escaped(text: &str) -> String {
    let mut result = String::new();
    for c in text.chars() {
        match CONTROL_ESCAPES.iter().find(|&&(_, control)| control == c) {
            Some(&(letter, _)) => result.extend(['\\', letter]),
            None if !is_invisible(c) => result.push(c),
            None if c.is_ascii() => result += &format!("\\x{:02X}", u32::from(c)),
            None => result += &format!("\\u{:04X}", u32::from(c)),
        }
    }
    result
}
