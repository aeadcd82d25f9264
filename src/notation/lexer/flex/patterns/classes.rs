//! Character classes: `[a-z]`, `[[:alpha:]]`, `[a-z]{-}[aeiou]`.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{GroupFlags, PatternReader, name_length};
use crate::lexer::raw_byte;
use crate::text::Diagnostic;

/// Whether an ASCII character is in a class.
type AsciiTest = fn(&u8) -> bool;

const POSIX_CLASSES: [(&str, AsciiTest); 12] = [
    ("alnum", u8::is_ascii_alphanumeric),
    ("alpha", u8::is_ascii_alphabetic),
    ("blank", |byte| b" \t".contains(byte)),
    ("cntrl", u8::is_ascii_control),
    ("digit", u8::is_ascii_digit),
    ("graph", u8::is_ascii_graphic),
    ("lower", u8::is_ascii_lowercase),
    ("print", |byte| (b' '..=b'~').contains(byte)),
    ("punct", u8::is_ascii_punctuation),
    ("space", |byte| b" \t\n\x0B\x0C\r".contains(byte)),
    ("upper", u8::is_ascii_uppercase),
    ("xdigit", u8::is_ascii_hexdigit),
];

impl PatternReader<'_, '_> {
    /// Reads a class, and any further classes that `{-}` subtracts from it or `{+}` adds to it.
    pub(super) fn class_expression(
        &mut self,
        flags: GroupFlags,
    ) -> Result<ClassUnicode, Diagnostic> {
        let mut class = self.class(flags)?;
        loop {
            if self.eat("{-}") {
                class.difference(&self.class(flags)?);
            } else if self.eat("{+}") {
                class.union(&self.class(flags)?);
            } else {
                return Ok(class);
            }
        }
    }

    /// Reads one `[…]`.
    fn class(&mut self, flags: GroupFlags) -> Result<ClassUnicode, Diagnostic> {
        let from = self.rest;
        if !self.eat("[") {
            return Err(self.error(from, "`{-}` and `{+}` stand between two classes in `[ ]`"));
        }
        let is_negated = self.eat("^");
        let mut ranges = Vec::new();
        // A `]` in the first place is a member, and does not close the class.
        while ranges.is_empty() || !self.eat("]") {
            match self.posix_class()? {
                Some(class) => ranges.extend(class.iter()),
                None => ranges.extend(self.class_range(from)?),
            }
        }
        if flags.ignore_case {
            let in_other_case: Vec<_> = ranges.iter().filter_map(other_case).collect();
            ranges.extend(in_other_case);
        }
        let mut class = ClassUnicode::new(ranges);
        // A class with every byte above 127 is meant to match every character outside ASCII.
        if let Some(last) = class.ranges().last()
            && last.start() <= raw_byte(0x80)
            && last.end() == raw_byte(0xFF)
        {
            class.push(range('\u{80}', char::MAX));
        }
        if is_negated {
            class.negate();
        }
        Ok(class)
    }

    /// Reads one character or one range of the class that starts at `class_start`.
    fn class_range(&mut self, class_start: &str) -> Result<Vec<ClassUnicodeRange>, Diagnostic> {
        let from = self.rest;
        let cause = "this `[` is not closed";
        let first = self.character(class_start, cause)?;
        let is_range = !self.rest.starts_with("-]") && self.eat("-");
        let last = if is_range { self.character(class_start, cause)? } else { first };
        if first > last {
            let hint = "to match `-` itself, put it first or last in the class";
            return Err(self.error(from, "this range runs backwards").hint(hint));
        }
        // `raw_byte` puts the bytes above 127 far from ASCII, so a range across 127 is split.
        Ok(if first.is_ascii() && last >= raw_byte(0x80) {
            vec![range(first, '\x7F'), range(raw_byte(0x80), last)]
        } else {
            vec![range(first, last)]
        })
    }

    /// Reads `[:alpha:]`, `[:^alpha:]` or the like, if one is next.
    fn posix_class(&mut self) -> Result<Option<ClassUnicode>, Diagnostic> {
        let from = self.rest;
        let Some(inside) = from.strip_prefix("[:") else { return Ok(None) };
        let positive = inside.strip_prefix('^').unwrap_or(inside);
        let (name, after) = positive.split_at(name_length(positive));
        let Some(after) = after.strip_prefix(":]") else { return Ok(None) };
        self.rest = after;
        let Some((_, test)) =
            POSIX_CLASSES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))
        else {
            let names = POSIX_CLASSES.map(|(name, _)| name).join(", ");
            return Err(self
                .error(from, "there is no such class")
                .hint(format!("there are: {names}")));
        };
        let mut class =
            ClassUnicode::new((0..128).filter(test).map(|byte| range(byte.into(), byte.into())));
        if inside.starts_with('^') {
            class.negate();
        }
        Ok(Some(class))
    }
}

fn range(first: char, last: char) -> ClassUnicodeRange {
    ClassUnicodeRange::new(first, last)
}

/// `range` in the other case. Flex adds that only if both ends are ASCII letters of one case.
fn other_case(range: &ClassUnicodeRange) -> Option<ClassUnicodeRange> {
    let ends = [range.start(), range.end()];
    let is_one_case =
        ends.iter().all(char::is_ascii_lowercase) || ends.iter().all(char::is_ascii_uppercase);
    let [first, last] = ends.map(|c| char::from(c as u8 ^ 0x20));
    is_one_case.then(|| ClassUnicodeRange::new(first, last))
}
