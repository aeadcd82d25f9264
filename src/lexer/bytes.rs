//! Support for patterns that are written over bytes, as flex's are, rather than over characters.
//!
//! Most such patterns only say "any byte above 127", which is read as "any character outside
//! ASCII". But a lexer that tells those bytes apart is spelling out UTF-8 itself, and its DFA must
//! read bytes. All its patterns are then rewritten, with the characters U+0080 to U+00FF standing
//! for the bytes 128 to 255:
//!
//! ```text
//! as written           as read                rewritten
//! the byte \xC3        U+10FFC3               U+00C3
//! the character é      U+00E9                 U+00C3 U+00A9, its two bytes in UTF-8
//! ```

use regex_syntax::utf8::Utf8Sequences;

use super::TokenRule;
use super::pattern::{CharSet, Pattern};

/// In a pattern as it is read, the last 128 code points stand for the bytes 128 to 255. This is the
/// first of them.
pub const FIRST_RAW_BYTE: char = '\u{10FF80}';
/// The last code point that stands for itself.
const LAST_CHARACTER: char = '\u{10FF7F}';

/// The code point that stands for `byte` in a pattern.
pub fn raw_byte(byte: u8) -> char {
    if byte.is_ascii() {
        return byte.into();
    }
    char::from_u32(0x10_FF00 + u32::from(byte)).expect("U+10FF80 to U+10FFFF are characters")
}

/// The rules rewritten over bytes, or `None` if none of them tells bytes above 127 apart.
pub fn rules_over_bytes(rules: &[TokenRule]) -> Option<Vec<TokenRule>> {
    let needs_bytes = |rule: &TokenRule| {
        tells_bytes_apart(&rule.pattern)
            || rule.trailing.as_ref().is_some_and(|trailing| tells_bytes_apart(&trailing.pattern))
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

/// Whether `pattern` has a set that holds some of the bytes above 127, but not all of them.
fn tells_bytes_apart(pattern: &Pattern) -> bool {
    match pattern {
        // The ranges are sorted, so if the set has all those bytes, its last range does.
        Pattern::Set(set) => set.last().is_some_and(|&(first, last)| {
            last >= FIRST_RAW_BYTE && (first > FIRST_RAW_BYTE || last < char::MAX)
        }),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(tells_bytes_apart),
        Pattern::Repeat { inner, .. } => tells_bytes_apart(inner),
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
    let low_byte = |c: char| char::from(c as u8);
    let raw_bytes = ranges_within(FIRST_RAW_BYTE, char::MAX);
    let raw_bytes = raw_bytes.map(|(first, last)| (low_byte(first), low_byte(last)));
    let mut choices = vec![Pattern::Set(ranges_within('\0', '\x7F').chain(raw_bytes).collect())];

    // Any other character is a sequence of bytes. But a set that holds all of them got them by
    // negation, as `[^a]` does, and means single bytes.
    let is_negated = ranges_within('\u{80}', LAST_CHARACTER).eq([('\u{80}', LAST_CHARACTER)]);
    if !is_negated {
        for (first, last) in ranges_within('\u{80}', LAST_CHARACTER) {
            for sequence in Utf8Sequences::new(first, last) {
                let ranges = sequence.as_slice().iter().map(|it| (it.start.into(), it.end.into()));
                let bytes = ranges.map(|range| Pattern::Set(vec![range]));
                choices.push(Pattern::Sequence(bytes.collect()));
            }
        }
    }
    Pattern::Choice(choices)
}
