//! Character classes: `[a-z]`, `[[:alpha:]]`, `[a-z]{-}[aeiou]`.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{GroupFlags, PatternReader, name_length};
use crate::lexer::raw_byte;
use crate::text::Diagnostic;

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
    /// A class, and those that `{-}` and `{+}` join to it.
    pub(super) fn classes(&mut self, flags: GroupFlags) -> Result<ClassUnicode, Diagnostic> {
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

    fn class(&mut self, flags: GroupFlags) -> Result<ClassUnicode, Diagnostic> {
        let from = self.rest;
        if !self.eat("[") {
            return Err(self.error(from, "`{-}` and `{+}` stand between two classes in `[ ]`"));
        }
        let is_negated = self.eat("^");
        let mut ranges = Vec::new();
        while ranges.is_empty() || !self.eat("]") {
            match self.posix_class()? {
                Some(class) => ranges.extend(class.iter()),
                None => ranges.extend(self.class_range(from)?),
            }
        }
        let others: Vec<_> =
            ranges.iter().filter(|_| flags.ignore_case).filter_map(other_case).collect();
        let mut class = ClassUnicode::new([ranges, others].concat());
        // All the bytes above 127 make up all the characters above it.
        if class
            .ranges()
            .last()
            .is_some_and(|it| it.start() <= raw_byte(0x80) && it.end() == raw_byte(0xFF))
        {
            class.push(range('\u{80}', char::MAX));
        }
        if is_negated {
            class.negate();
        }
        Ok(class)
    }

    fn class_range(&mut self, class: &str) -> Result<Vec<ClassUnicodeRange>, Diagnostic> {
        let (from, cause) = (self.rest, "this `[` is not closed");
        let first = self.character(class, cause)?;
        let is_range = !self.rest.starts_with("-]") && self.eat("-");
        let last = if is_range { self.character(class, cause)? } else { first };
        if first > last {
            let hint = "to match `-` itself, put it first or last in the class";
            return Err(self.error(from, "this range runs backwards").hint(hint));
        }
        Ok(if first.is_ascii() && last >= raw_byte(0x80) {
            vec![range(first, '\x7F'), range(raw_byte(0x80), last)]
        } else {
            vec![range(first, last)]
        })
    }

    fn posix_class(&mut self) -> Result<Option<ClassUnicode>, Diagnostic> {
        let from = self.rest;
        let Some(inside) = from.strip_prefix("[:") else { return Ok(None) };
        let positive = inside.strip_prefix('^').unwrap_or(inside);
        let (name, after) = positive.split_at(name_length(positive));
        let Some(after) = after.strip_prefix(":]") else { return Ok(None) };
        self.rest = after;
        let Some((_, test)) = POSIX_CLASSES.iter().find(|it| it.0.eq_ignore_ascii_case(name))
        else {
            let names = POSIX_CLASSES.map(|(name, _)| name).join(", ");
            return Err(self
                .error(from, "there is no such class")
                .hint(format!("there are: {names}")));
        };
        let mut class =
            ClassUnicode::new((0..128).filter(test).map(|it| range(it.into(), it.into())));
        if inside.starts_with('^') {
            class.negate();
        }
        Ok(Some(class))
    }
}

fn range(first: char, last: char) -> ClassUnicodeRange {
    ClassUnicodeRange::new(first, last)
}

/// Flex adds the other case to a range only if both its ends are ASCII letters of one case.
fn other_case(range: &ClassUnicodeRange) -> Option<ClassUnicodeRange> {
    let ends = [range.start(), range.end()];
    let is_one_case =
        ends.iter().all(char::is_ascii_lowercase) || ends.iter().all(char::is_ascii_uppercase);
    let [first, last] = ends.map(|c| char::from(c as u8 ^ 0x20));
    is_one_case.then(|| ClassUnicodeRange::new(first, last))
}
