//! The values of C's integer and character constants.

/// The value of an integer constant such as `10`, `012`, `0xA`, `0b1010` or `1'000UL`.
/// Returns `None` for a floating-point constant, and for a value that does not fit.
pub fn integer_value(text: &str) -> Option<i64> {
    let text = text.to_ascii_lowercase().replace('\'', "");
    let number = text.trim_end_matches(['u', 'l', 'z']);
    let (digits, radix) = match number.as_bytes() {
        [b'0', b'x', ..] => (&number[2..], 16),
        [b'0', b'b', ..] => (&number[2..], 2),
        [b'0', ..] => (number, 8),
        _ => (number, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}

/// The value of a character constant such as `'a'`, `'\n'` or `L'x'`.
/// Returns `None` unless the quotes hold one ASCII character or one escape.
pub fn character_value(text: &str) -> Option<i64> {
    let (prefix, inside) = text.strip_suffix('\'')?.split_once('\'')?;
    match inside.as_bytes() {
        [b'\\', ..] => {
            let (code, length) = escape(&inside[1..])?;
            if 1 + length < inside.len() {
                return None;
            }
            // Only a wide character has room for the ninth bit of `\777`.
            let is_wide = matches!(prefix, "L" | "u" | "U");
            Some(i64::from(if is_wide { code } else { code & 0xFF }))
        }
        &[byte] => Some(byte.into()),
        _ => None,
    }
}

/// The text of one or more string literals in a row.
pub fn string_value(literals: &str) -> String {
    let mut bytes = Vec::new();
    let mut is_inside = false;
    let mut rest = literals;
    while let Some(c) = rest.chars().next() {
        let (written, after) = rest.split_at(c.len_utf8());
        rest = after;
        if c == '"' {
            is_inside = !is_inside;
        } else if c == '\\'
            && let Some((code, length)) = escape(rest)
        {
            bytes.push(code as u8);
            rest = &rest[length..];
        } else if is_inside {
            bytes.extend(written.bytes());
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Decodes the escape that `text` starts with, after its backslash, into a code and a length.
///
/// This decoder follows flex, for its patterns and its actions: `\x` takes at most two digits,
/// `\0` is allowed, and an unknown escape such as `\q` stands for its character. The Yacc reader
/// has a decoder of its own (`yacc::literal`), because Bison differs on each of these points.
pub fn escape(text: &str) -> Option<(u32, usize)> {
    let number = |start: usize, max_digits: usize, radix: u32| {
        let digits = text[start..].chars().take(max_digits).take_while(|c| c.is_digit(radix));
        let end = start + digits.count();
        let code = u32::from_str_radix(&text[start..end], radix).ok()?;
        Some((code, end))
    };
    let first = text.chars().next()?;
    // The letters of the control characters 7 to 13, in order.
    if let Some(index) = "abtnvfr".find(first) {
        return Some((7 + index as u32, 1));
    }
    let numeric = if first == 'x' { number(1, 2, 16) } else { number(0, 3, 8) };
    Some(numeric.unwrap_or((first.into(), first.len_utf8())))
}
