//! Character classes: `[a-z]`, `[[:alpha:]]`, `[a-z]{-}[aeiou]`.
//!
//! A class is a set of bytes. In a UTF-8 file `[à-ü]` is therefore `[\xC3\xA0-\xC3\xBC]`.

use super::{GroupFlags, PatternReader, bytes_of, name_length};
use crate::lexer::Pattern;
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

/// A class as it is written.
struct Class {
    /// For each byte, whether it stands between the brackets.
    lists: [bool; 256],
    is_negated: bool,
}

impl Class {
    fn contains(&self, byte: u8) -> bool {
        self.lists[usize::from(byte)] != self.is_negated
    }

    /// Lists the bytes from `first` to `last`. Where case is ignored, flex adds the other case only
    /// if both ends are letters of one case.
    fn add(&mut self, first: u8, last: u8, flags: GroupFlags) {
        let is_one_case = [first, last].iter().all(u8::is_ascii_lowercase)
            || [first, last].iter().all(u8::is_ascii_uppercase);
        for byte in first..=last {
            self.lists[usize::from(byte)] = true;
            if flags.ignore_case && is_one_case {
                self.lists[usize::from(byte ^ 0x20)] = true;
            }
        }
    }
}

impl PatternReader<'_, '_> {
    /// Reads a class, and any further classes that `{-}` subtracts from it or `{+}` adds to it.
    pub(super) fn class_expression(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let mut class = self.class(flags)?;
        loop {
            self.skip_to_next(flags)?;
            let operator = self.rest;
            let is_union = self.eat("{+}");
            if !is_union && !self.eat("{-}") {
                return Ok(Pattern::of_bytes((0..=u8::MAX).filter(|&byte| class.contains(byte))));
            }
            self.skip_to_next(flags)?;
            let other = self.class(flags)?;
            if is_union && (class.is_negated || other.is_negated) {
                self.warn(&operator[..3], "flex drops the `^` of a class beside `{+}`");
            }
            let lists = std::array::from_fn(|byte| {
                if is_union {
                    class.lists[byte] || other.lists[byte]
                } else {
                    class.contains(byte as u8) && !other.contains(byte as u8)
                }
            });
            class = Class { lists, is_negated: false };
        }
    }

    /// Warns about `text`, once however often its definition is used.
    fn warn(&mut self, text: &str, message: &str) {
        let place = self.file.of(text);
        if self.context.warned_offsets.insert(place.span.start) {
            self.context.warnings.push(Diagnostic::warning(message).at(place));
        }
    }

    /// Reads one `[…]`.
    fn class(&mut self, flags: GroupFlags) -> Result<Class, Diagnostic> {
        let from = self.rest;
        if !self.eat("[") {
            return Err(self.error(from, "`{-}` and `{+}` stand between two classes in `[ ]`"));
        }
        let mut class = Class { lists: [false; 256], is_negated: self.eat("^") };
        // A `]` in the first place is a member, and does not close the class.
        loop {
            if !self.add_posix_class(&mut class, flags)? {
                self.add_range(&mut class, from, flags)?;
            }
            if self.eat("]") {
                self.charge(from, from.len() - self.rest.len())?;
                return Ok(class);
            }
        }
    }

    /// Reads one character or one range of the class that starts at `class_start`.
    fn add_range(
        &mut self,
        class: &mut Class,
        class_start: &str,
        flags: GroupFlags,
    ) -> Result<(), Diagnostic> {
        let from = self.rest;
        let cause = "this `[` is not closed";
        let mut bytes = bytes_of(self.character(class_start, cause)?);
        if !self.rest.starts_with("-]") && self.eat("-") {
            // The range is between the two bytes that touch the `-`.
            let upper = bytes_of(self.character(class_start, cause)?);
            let first = bytes[bytes.len() - 1];
            if first > upper[0] {
                let hint = "to match `-` itself, put it first or last in the class";
                return Err(self.error(from, "this range runs backwards").hint(hint));
            }
            class.add(first, upper[0], flags);
            bytes.pop();
            bytes.extend(&upper[1..]);
        }
        for byte in bytes {
            class.add(byte, byte, flags);
        }
        Ok(())
    }

    /// Reads `[:alpha:]`, `[:^alpha:]` or the like if one is next, and returns whether it did.
    fn add_posix_class(
        &mut self,
        class: &mut Class,
        flags: GroupFlags,
    ) -> Result<bool, Diagnostic> {
        let from = self.rest;
        let Some(inside) = from.strip_prefix("[:") else { return Ok(false) };
        let is_negated = inside.starts_with('^');
        let positive = inside.strip_prefix('^').unwrap_or(inside);
        let (name, after) = positive.split_at(name_length(positive));
        let Some(after) = after.strip_prefix(":]") else { return Ok(false) };
        self.rest = after;
        let Some(&(name, test)) =
            POSIX_CLASSES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))
        else {
            let names = POSIX_CLASSES.map(|(name, _)| name).join(", ");
            return Err(self
                .error(from, "there is no such class")
                .hint(format!("there are: {names}")));
        };
        if is_negated && flags.ignore_case && matches!(name, "lower" | "upper") {
            let text = &from[..from.len() - after.len()];
            self.warn(text, "where case is ignored, flex takes this class to be empty");
            return Ok(true);
        }
        for byte in (0..=u8::MAX).filter(|byte| test(byte) != is_negated) {
            class.add(byte, byte, flags);
        }
        Ok(true)
    }
}
