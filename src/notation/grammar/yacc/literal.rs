//! The texts of `'c'` and `"string"`, with C's escapes.

use crate::text::display::is_invisible;
use crate::text::{Diagnostic, Place};

const ESCAPES: [(char, char); 7] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0C'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('v', '\x0B'),
];

/// The text between the quotes of `place`.
pub fn string(place: &Place) -> Result<String, Diagnostic> {
    let mut rest = &place.text()[1..place.text().len() - 1];
    // Numeric escapes give bytes, and several of them can spell one character.
    let mut bytes = Vec::new();
    while let Some(backslash) = rest.find('\\') {
        bytes.extend_from_slice(&rest.as_bytes()[..backslash]);
        let Some(length) = escape(&rest[backslash + 1..], &mut bytes) else {
            return Err(Diagnostic::error("this escape stands for no character of a token")
                .at(place.of(&rest[backslash..=backslash]))
                .hint(r"write `\\` for a backslash; a code runs from `\1` to `\377` or `\xFF`"));
        };
        rest = &rest[backslash + 1 + length..];
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect()))
}

/// Adds what the escape stands for, and returns its length. `text` starts after the backslash.
///
/// This decoder follows Bison: `\x` takes any number of digits, `\u` and `\U` are known, and `\0`,
/// a code over 255 or an unknown escape is refused. Flex differs on each of these points, so it
/// has a decoder of its own (`c::escape`).
fn escape(text: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let code = |skip: usize, radix: u32, most: usize| {
        let digits = text[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skip..skip + digits], radix).ok()?;
        (code != 0).then_some((code, skip + digits))
    };
    let (byte, length) = match text.chars().next()? {
        '0'..='7' => code(0, 8, 3)?,
        'x' => code(1, 16, usize::MAX)?,
        letter @ ('u' | 'U') => {
            let digits = if letter == 'u' { 4 } else { 8 };
            let (code, length) = code(1, 16, digits).filter(|it| it.1 == 1 + digits)?;
            bytes.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes());
            return Some(length);
        }
        c @ ('\\' | '\'' | '"' | '?') => (u32::from(c), 1),
        letter => (u32::from(ESCAPES.iter().find(|it| it.0 == letter)?.1), 1),
    };
    bytes.push(u8::try_from(byte).ok()?);
    Some(length)
}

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

/// A token's text as its name shows it: with an escape for each character that cannot be seen.
pub fn shown(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        match ESCAPES.iter().find(|it| it.1 == c) {
            Some(&(letter, _)) => shown.extend(['\\', letter]),
            None if !is_invisible(c) => shown.push(c),
            None if c.is_ascii() => shown += &format!("\\x{:02X}", u32::from(c)),
            None => shown += &format!("\\u{:04X}", u32::from(c)),
        }
    }
    shown
}
