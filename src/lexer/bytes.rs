//! Support for patterns that are written over bytes, as flex's are, rather than over characters.
//!
//! If any pattern holds a byte above 127, the DFA reads bytes. All the patterns are then rewritten,
//! with the characters U+0080 to U+00FF standing for the bytes 128 to 255. A pattern that is
//! written over characters, such as that of `--token`, still matches whole characters:
//!
//! ```text
//! as written           as read                rewritten
//! the byte \xC3        U+10FFC3               U+00C3
//! the character é      U+00E9                 U+00C3 U+00A9, its two bytes in UTF-8
//! ```

use regex_syntax::utf8::Utf8Sequences;

use super::TokenRule;
use super::pattern::{CharSet, Pattern, set_of};

/// In a pattern as it is read, the last 128 code points stand for the bytes 128 to 255. This is the
/// first of them.
pub const FIRST_RAW_BYTE: char = '\u{10FF80}';

/// The code point that stands for `byte` in a pattern.
pub fn raw_byte(byte: u8) -> char {
    if byte.is_ascii() {
        return byte.into();
    }
    char::from_u32(0x10_FF00 + u32::from(byte)).expect("U+10FF80 to U+10FFFF are characters")
}

impl Pattern {
    /// The pattern that matches any one of `bytes`.
    pub fn of_bytes(bytes: impl IntoIterator<Item = u8>) -> Self {
        Pattern::Set(set_of(bytes.into_iter().map(raw_byte)))
    }
}

/// The rules rewritten over bytes, or `None` if none of them holds a byte above 127.
pub fn rules_over_bytes(rules: &[TokenRule]) -> Option<Vec<TokenRule>> {
    let needs_bytes = |rule: &TokenRule| {
        has_raw_byte(&rule.pattern)
            || rule.trailing.as_ref().is_some_and(|trailing| has_raw_byte(&trailing.pattern))
    };
    if !rules.iter().any(needs_bytes) {
        return None;
    }
    let mut rules = rules.to_vec();
    for rule in &mut rules {
        rewrite_over_bytes(&mut rule.pattern);
        if let Some(trailing) = &mut rule.trailing {
            rewrite_over_bytes(&mut trailing.pattern);
        }
    }
    Some(rules)
}

/// Whether `set` is one of bytes, and holds some above 127. A set of characters can reach the last
/// code points too, as `[^a]` does, but it then starts below them.
fn is_of_raw_bytes(set: &CharSet) -> bool {
    set.last().is_some_and(|&(first, _)| first >= FIRST_RAW_BYTE)
}

fn has_raw_byte(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Set(set) => is_of_raw_bytes(set),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(has_raw_byte),
        Pattern::Repeat { inner, .. } => has_raw_byte(inner),
        Pattern::Class { .. } | Pattern::PriorityDot => false,
    }
}

fn rewrite_over_bytes(pattern: &mut Pattern) {
    match pattern {
        Pattern::Set(set) => *pattern = set_over_bytes(set),
        Pattern::Class { class, .. } => *pattern = set_over_bytes(&class.set),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            for part in parts {
                rewrite_over_bytes(part);
            }
        }
        Pattern::Repeat { inner, .. } => rewrite_over_bytes(inner),
        Pattern::PriorityDot => {}
    }
}

/// A pattern over bytes that matches one member of `set`.
fn set_over_bytes(set: &CharSet) -> Pattern {
    let ranges_within = |low: char, high: char| {
        let clipped = set.iter().map(move |&(first, last)| (first.max(low), last.min(high)));
        clipped.filter(|(first, last)| first <= last)
    };

    // An ASCII character is one byte, and so is a raw byte, which is the low byte of its code
    // point.
    let mut single_bytes: CharSet = ranges_within('\0', '\x7F').collect();
    if is_of_raw_bytes(set) {
        let low_byte = |c: char| char::from(c as u8);
        let raw_bytes = ranges_within(FIRST_RAW_BYTE, char::MAX);
        single_bytes.extend(raw_bytes.map(|(first, last)| (low_byte(first), low_byte(last))));
        return Pattern::Set(single_bytes);
    }

    // Any other character is a sequence of bytes.
    let mut choices = Vec::new();
    if !single_bytes.is_empty() || set.is_empty() {
        choices.push(Pattern::Set(single_bytes));
    }
    for (first, last) in ranges_within('\u{80}', char::MAX) {
        for sequence in Utf8Sequences::new(first, last) {
            let ranges = sequence.as_slice().iter().map(|it| (it.start.into(), it.end.into()));
            choices
                .push(Pattern::Sequence(ranges.map(|range| Pattern::Set(vec![range])).collect()));
        }
    }
    if choices.len() == 1 { choices.remove(0) } else { Pattern::Choice(choices) }
}
