//! Reading C one character at a time, as if its line splices were not there.
//!
//! A *splice* is a backslash at the end of a line, which joins the next line to it. A splice may
//! stand anywhere outside a raw string, even within a name or between the `/` and `*` of a comment.

/// A position in a text. A copy serves to look ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub text: &'a str,
    /// The offset of the next character.
    pub at: usize,
    /// Whether splices and text blocks are recognised.
    pub is_code: bool,
}

impl<'a> Cursor<'a> {
    pub fn in_code(text: &'a str, at: usize) -> Self {
        Self { text, at, is_code: true }
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// Passes a splice if one is next. GCC and Bison allow blanks after its backslash.
    pub fn eat_splice(&mut self) -> bool {
        let [b'\\', after @ ..] = self.rest() else { return false };
        let blanks = leading_spaces(after);
        let is_splice = self.is_code && after.get(blanks) == Some(&b'\n');
        if is_splice {
            self.at += blanks + 2;
        }
        is_splice
    }

    /// Passes the next character, and any splices before it.
    #[inline]
    pub fn advance(&mut self) -> Option<char> {
        let byte = *self.text.as_bytes().get(self.at)?;
        if byte.is_ascii() && byte != b'\\' {
            self.at += 1;
            return Some(char::from(byte));
        }
        self.advance_slowly()
    }

    /// Does the work of [`Self::advance`] at a backslash or at a character outside ASCII.
    #[cold]
    fn advance_slowly(&mut self) -> Option<char> {
        while self.eat_splice() {}
        let c = self.text[self.at..].chars().next()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Passes the next character if `is_wanted` holds for it. Otherwise nothing is passed, so a
    /// piece never ends with a splice.
    #[inline]
    pub fn eat_if(&mut self, is_wanted: impl Fn(char) -> bool) -> bool {
        let before = self.at;
        let is_found = self.advance().is_some_and(is_wanted);
        if !is_found {
            self.at = before;
        }
        is_found
    }

    /// Passes all of `expected`, or nothing.
    #[inline]
    pub fn eat(&mut self, expected: &str) -> bool {
        let before = self.at;
        let is_found = expected.bytes().all(|byte| self.advance() == Some(char::from(byte)));
        if !is_found {
            self.at = before;
        }
        is_found
    }
}

/// The length of the white space that `bytes` starts with, up to a line end.
#[inline]
pub fn leading_spaces(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\x0C' | b'\r')).count()
}
