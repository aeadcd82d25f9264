//! Patterns that speak of bytes, as flex's do.
//!
//! Most only say "any byte above 127", which is read as "any character outside ASCII". A lexer that
//! tells such bytes apart spells out UTF-8 itself. Its DFA must read bytes, so all its patterns are
//! rewritten with the characters U+0080 to U+00FF standing for the bytes.

use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

use super::TokenRule;
use super::pattern::{CharSet, Pattern};

/// In a pattern, the last 128 code points stand for the bytes 128 to 255.
pub const FIRST_RAW: char = '\u{10FF80}';
const LAST_PLAIN: char = '\u{10FF7F}';

pub fn raw_byte(byte: u8) -> char {
    match byte {
        0..0x80 => byte.into(),
        _ => char::from_u32(0x10_FF00 + u32::from(byte)).unwrap_or(char::MAX),
    }
}

/// The rules over bytes, if any of them tells bytes above 127 apart.
pub fn rewrite(rules: &[TokenRule]) -> Option<Vec<TokenRule>> {
    let trailing = rules.iter().filter_map(|rule| Some(&rule.trailing.as_ref()?.pattern));
    if !rules.iter().map(|rule| &rule.pattern).chain(trailing).any(tells_bytes_apart) {
        return None;
    }
    let mut rules = rules.to_vec();
    for rule in &mut rules {
        encode(&mut rule.pattern);
        rule.trailing.iter_mut().for_each(|trailing| encode(&mut trailing.pattern));
    }
    Some(rules)
}

fn tells_bytes_apart(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Set(set) => set.last().is_some_and(|&(first, last)| {
            last >= FIRST_RAW && (first > FIRST_RAW || last < char::MAX)
        }),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(tells_bytes_apart),
        Pattern::Repeat { inner, .. } => tells_bytes_apart(inner),
        Pattern::Class { .. } | Pattern::Dot => false,
    }
}

fn encode(pattern: &mut Pattern) {
    match pattern {
        Pattern::Set(set) => *pattern = encode_set(set),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter_mut().for_each(encode),
        Pattern::Repeat { inner, .. } => encode(inner),
        Pattern::Class { class, .. } => *pattern = encode_set(&class.set),
        Pattern::Dot => {}
    }
}

fn encode_set(set: &CharSet) -> Pattern {
    let within = |low: char, high: char| {
        let clipped = set.iter().map(move |&(first, last)| (first.max(low), last.min(high)));
        clipped.filter(|(first, last)| first <= last)
    };
    let byte = |c: char| char::from(c as u8);
    let raw = within(FIRST_RAW, char::MAX).map(|(first, last)| (byte(first), byte(last)));
    let mut choices = vec![Pattern::Set(within('\0', '\x7F').chain(raw).collect())];
    // A set that holds all the other characters got them by negation, and means single bytes.
    if !within('\u{80}', LAST_PLAIN).eq([('\u{80}', LAST_PLAIN)]) {
        let spelt = |sequence: Utf8Sequence| {
            let ranges = sequence.as_slice().iter().map(|it| (it.start.into(), it.end.into()));
            Pattern::Sequence(ranges.map(|range| Pattern::Set(vec![range])).collect())
        };
        for (first, last) in within('\u{80}', LAST_PLAIN) {
            choices.extend(Utf8Sequences::new(first, last).map(spelt));
        }
    }
    Pattern::Choice(choices)
}
