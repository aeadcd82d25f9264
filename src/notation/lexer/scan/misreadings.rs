//! Warnings for the things that are valid in a `.scan` file but were probably meant otherwise, by
//! someone who is used to the usual regular expressions.

use super::statements::{ScanWord, Statement, WordKind};
use crate::text::{Diagnostic, Place};

/// The warning for the first range such as `a-z`, or escape such as `\t`, among the `members` of a
/// simple class. A simple class has neither.
pub fn in_simple_class(members: &Place) -> Option<Diagnostic> {
    let bytes = members.text().as_bytes();
    for at in 0..bytes.len() {
        let (length, meaning, hint) = match bytes[at..] {
            [first, b'-', last, ..] if looks_like_range(first, last) => {
                (3, "three characters, not a range", "list every character")
            }
            [b'\\', b't' | b'n' | b'r', ..] => {
                (2, "two characters", "type a tab itself; the line end is `EOL`")
            }
            _ => continue,
        };
        let place = members.part(at..at + length);
        let message = format!("`{}` is {meaning}", place.text());
        return Some(Diagnostic::warning(message).at(place).hint(hint));
    }
    None
}

/// Whether `first` and `last` are digits, or letters of one case, with others between them.
fn looks_like_range(first: u8, last: u8) -> bool {
    let tests = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
    tests.iter().any(|test| test(&first) && test(&last)) && first + 1 < last
}

/// The warning for the first sign in a pattern that seems meant as a postfix operator, as in `a*`,
/// or as an operator on classes, as in `ANY - a`.
pub fn in_pattern(statement: &Statement) -> Option<Diagnostic> {
    let words = &statement.body;
    for index in 1..words.len() {
        let (previous, sign) = (&words[index - 1], &words[index]);
        let follows_operand = matches!(previous.kind, WordKind::Name | WordKind::Operator(')'));
        if !follows_operand {
            continue;
        }
        let is_postfix = are_adjacent(previous, sign);
        let is_spaced_name =
            |next: &ScanWord| next.kind == WordKind::Name && !are_adjacent(sign, next);
        let is_infix = !is_postfix && words.get(index + 1).is_some_and(is_spaced_name);
        let (meaning, hint) = match sign.place.text() {
            "*" | "+" | "?" if is_postfix => (
                "a character to match",
                "`$x` is zero or more, `%x` one or more, and `(x | )` at most one",
            ),
            "+" if is_infix => ("a character to match", "in a pattern, a union is written `a | b`"),
            "-" if is_infix => (
                "dropping what follows",
                "a difference needs a name of its own, under `classes`; to drop, write `-x`",
            ),
            _ => continue,
        };
        let message = format!("this `{}` is read as {meaning}", sign.place.text());
        return Some(Diagnostic::warning(message).at(sign.place.clone()).hint(hint));
    }
    None
}

/// Whether no space stands between two words.
fn are_adjacent(left: &ScanWord, right: &ScanWord) -> bool {
    left.place.span.end == right.place.span.start
}
