//! The one scanner of C and C++, which the Yacc reader and the flex reader share.
//!
//! Both readers must find the braces of an action, and so must know everything that can hide a
//! brace or that only looks like a quote. The scanner cuts any text into consecutive pieces. It
//! never fails and never allocates: a comment or literal that lacks its end is only flagged, and
//! each reader decides whether that is an error.
//!
//! ```text
//! f(1'000,u8R"(")",'}');/* }
//!
//! f           Name
//! 1'000       Number
//! u8R"(")"    RawString
//! '}'         Character
//! /* }        BlockComment, not closed
//! ( , , ) ;   Punctuation, between the others
//! ```

use std::borrow::Cow;
use std::ops::Range;

use super::cursor::{Cursor, leading_spaces};

/// The longest delimiter that C++ allows between the `R"` and the `(` of a raw string.
const MAX_RAW_DELIMITER: usize = 16;

/// The kinds of piece that the scanner tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    /// White space within a line, or a splice (a backslash and a line end) between two pieces.
    Space,
    /// A line end, with the indentation of the next line.
    LineEnd,
    BlockComment,
    /// `// …`, without its line end.
    LineComment,
    /// An identifier or a keyword.
    Name,
    /// A number with its digit separators and suffix. The sign of an exponent is a piece apart.
    Number,
    /// A character constant, with any prefix such as `L` or `u8`.
    Character,
    /// A string in double quotes, with any prefix such as `L` or `u8`.
    String,
    /// `R"delimiter( … )delimiter"`, with any prefix such as `L` or `u8`.
    RawString,
    /// Java's `"""` string of several lines, which Bison's Java parsers may hold.
    TextBlock,
    /// An operator, or any other single character.
    Punctuation,
}

/// A stretch of the scanned text.
#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    pub kind: PieceKind,
    /// The offset of `text` in the scanned text.
    pub start: usize,
    pub text: &'a str,
    /// False for a comment or literal that lacks its end. Such a string or character constant
    /// stops at the end of its line, and the other kinds at the end of the text.
    pub is_closed: bool,
}

impl<'a> Piece<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Whether the compiler ignores the piece, as it does white space and comments.
    pub fn is_trivia(&self) -> bool {
        use PieceKind::{BlockComment, LineComment, LineEnd, Space};
        matches!(self.kind, Space | LineEnd | BlockComment | LineComment)
    }

    /// The text as the compiler sees it: without splices, and with `{` and `}` for the digraphs
    /// `<%` and `%>`. Only a piece that holds a splice needs a copy.
    #[inline]
    pub fn spelling(&self) -> Cow<'a, str> {
        let has_splice = self.text.len() > 1 && self.text.bytes().any(|byte| byte == b'\n');
        if !has_splice || self.kind == PieceKind::RawString {
            return Cow::Borrowed(digraph(self.text).unwrap_or(self.text));
        }
        self.without_splices()
    }

    #[cold]
    fn without_splices(&self) -> Cow<'a, str> {
        let mut cursor = Cursor::in_code(self.text, 0);
        let joined: String = std::iter::from_fn(|| cursor.advance()).collect();
        digraph(&joined).map_or(Cow::Owned(joined), Cow::Borrowed)
    }

    /// For a comment or literal, where its opening delimiter is in the scanned text, and the
    /// delimiter that closes it.
    pub fn delimiters(&self) -> Option<(Range<usize>, String)> {
        let (opener, closer) = match self.kind {
            PieceKind::BlockComment => (0..self.text.find('*')? + 1, "*/".to_owned()),
            PieceKind::TextBlock => (0..3, "\"\"\"".to_owned()),
            PieceKind::String | PieceKind::Character => {
                let quote = self.text.find(['"', '\''])?;
                (quote..quote + 1, self.text[quote..=quote].to_owned())
            }
            PieceKind::RawString => {
                let quote = self.text.find('"')?;
                let bracket = self.text.find('(')?;
                (0..bracket + 1, format!("){}\"", &self.text[quote + 1..bracket]))
            }
            _ => return None,
        };
        Some((self.start + opener.start..self.start + opener.end, closer))
    }
}

/// The brace that `text` stands for, if it is a digraph.
#[inline]
fn digraph(text: &str) -> Option<&'static str> {
    match text {
        "<%" => Some("{"),
        "%>" => Some("}"),
        _ => None,
    }
}

/// The pieces of the code in `text`, from the offset `start` on.
pub fn pieces(text: &str, start: usize) -> impl Iterator<Item = Piece<'_>> {
    let mut cursor = Cursor::in_code(text, start);
    std::iter::from_fn(move || cursor.piece())
}

/// The comment or quoted literal at the offset `start`, where `text` is not code.
///
/// Yacc and flex borrow C's comments and quotes for their own notations, but have no splices or
/// text blocks there: `// a \` in a Yacc rule ends with its line.
pub fn piece_outside_code(text: &str, start: usize) -> Piece<'_> {
    Cursor { text, at: start, is_code: false }.piece().expect("a piece starts at `start`")
}

/// The scanner proper: one method for each kind of piece.
impl<'a> Cursor<'a> {
    /// Passes the next piece and returns it, unless the text has ended.
    #[inline]
    fn piece(&mut self) -> Option<Piece<'a>> {
        let start = self.at;
        let (kind, is_closed) = match self.rest().first()? {
            b'\n' => {
                self.at += 1 + leading_spaces(&self.rest()[1..]);
                (PieceKind::LineEnd, true)
            }
            b' ' | b'\t' | b'\x0C' | b'\r' => {
                self.at += leading_spaces(self.rest());
                (PieceKind::Space, true)
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.name_or_prefixed_literal(start),
            // These start no longer piece, and are most of the punctuation.
            b'(' | b')' | b'{' | b'}' | b'[' | b']' | b',' | b';' | b'$' => {
                self.at += 1;
                (PieceKind::Punctuation, true)
            }
            b'\\' if self.eat_splice() => (PieceKind::Space, true),
            _ => {
                let first = self.advance()?;
                self.rest_of_piece(first, start)
            }
        };
        Some(Piece { kind, start, text: &self.text[start..self.at], is_closed })
    }

    /// Passes the rest of one of the rarer pieces, which begins with `first` at the offset `start`.
    /// This method and those below return the kind of the piece and whether the piece is closed.
    fn rest_of_piece(&mut self, first: char, start: usize) -> (PieceKind, bool) {
        let kind = match first {
            '/' if self.eat("*") => return self.block_comment(),
            '/' if self.eat("/") => {
                while self.eat_if(|c| c != '\n') {}
                PieceKind::LineComment
            }
            '"' if self.is_in_text_block_opener() => return self.text_block(),
            '"' | '\'' => return self.quoted(first),
            '0'..='9' => self.number(),
            _ if is_in_name(first) => return self.name_or_prefixed_literal(start),
            _ => self.operator(first),
        };
        (kind, true)
    }

    fn block_comment(&mut self) -> (PieceKind, bool) {
        while let Some(star) = memchr::memchr(b'*', self.rest()) {
            self.at += star + 1;
            if self.eat("/") {
                return (PieceKind::BlockComment, true);
            }
        }
        self.at = self.text.len();
        (PieceKind::BlockComment, false)
    }

    /// Passes the rest of a string or character constant, after its opening `quote`.
    fn quoted(&mut self, quote: char) -> (PieceKind, bool) {
        let kind = if quote == '"' { PieceKind::String } else { PieceKind::Character };
        loop {
            if self.eat("\\") {
                self.advance();
            } else if !self.eat_if(|c| c != quote && c != '\n') {
                return (kind, self.eat_if(|c| c == quote));
            }
        }
    }

    /// Whether the quote just passed is the first of a `"""` that ends its line. Anywhere else,
    /// three quotes are an empty string and the start of another.
    fn is_in_text_block_opener(&self) -> bool {
        let Some(after) = self.rest().strip_prefix(b"\"\"") else { return false };
        self.is_code && after.get(leading_spaces(after)) == Some(&b'\n')
    }

    fn text_block(&mut self) -> (PieceKind, bool) {
        self.at += 2;
        while !self.eat("\"\"\"") {
            match self.advance() {
                Some('\\') => _ = self.advance(),
                Some(_) => {}
                None => return (PieceKind::TextBlock, false),
            }
        }
        (PieceKind::TextBlock, true)
    }

    /// Passes the rest of a number. A quote before a digit, as in `1'000` or `0xFF'FF`, separates
    /// digits and opens no character constant.
    fn number(&mut self) -> PieceKind {
        loop {
            while self.eat_if(|c| is_in_name(c) || c == '.') {}
            let mut ahead = *self;
            if !(ahead.eat("'") && ahead.eat_if(|c| c.is_ascii_hexdigit())) {
                return PieceKind::Number;
            }
            *self = ahead;
        }
    }

    /// Passes the rest of the name at `start`, and the literal after it if the name is a prefix.
    /// Only a whole name can be a prefix: `FOOR"x"` is a name and then a plain string.
    #[inline]
    fn name_or_prefixed_literal(&mut self, start: usize) -> (PieceKind, bool) {
        // Nearly every name is ASCII, and is followed by nothing that could continue it.
        let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        self.at += self.rest().iter().take_while(is_plain).count();
        if let [b'"' | b'\'' | b'\\' | 0x80.., ..] = self.rest() {
            while self.eat_if(is_in_name) {}
            if let Some(literal) = self.literal_after_prefix(start) {
                return literal;
            }
        }
        (PieceKind::Name, true)
    }

    /// Passes the literal that is next, if the name from `start` to here is a prefix for it.
    #[cold]
    fn literal_after_prefix(&mut self, start: usize) -> Option<(PieceKind, bool)> {
        let mut ahead = *self;
        let quote = ahead.advance().filter(|&c| c == '"' || c == '\'')?;

        // A prefix is an encoding and then `R`, each of them optional.
        let mut prefix = Cursor { at: start, ..*self };
        if !prefix.eat("u8") {
            prefix.eat_if(|c| matches!(c, 'u' | 'U' | 'L'));
        }
        let is_raw = quote == '"' && prefix.eat("R");
        if prefix.at != self.at {
            return None;
        }

        let literal = if is_raw { ahead.raw_string()? } else { ahead.quoted(quote) };
        *self = ahead;
        Some(literal)
    }

    /// Passes the rest of a raw string, after its `R"`. Returns `None` if no delimiter and `(`
    /// follow, for in C the `R` may be a macro before a plain string.
    fn raw_string(&mut self) -> Option<(PieceKind, bool)> {
        let rest = self.rest();
        let is_in_delimiter = |byte: &&u8| byte.is_ascii_graphic() && !b"()\\".contains(byte);
        let length = rest.iter().take(MAX_RAW_DELIMITER).take_while(is_in_delimiter).count();
        let (delimiter, after) = rest.split_at(length);
        if !after.starts_with(b"(") {
            return None;
        }
        self.at += length + 1;
        while let Some(bracket) = memchr::memchr(b')', self.rest()) {
            self.at += bracket + 1;
            if self.rest().strip_prefix(delimiter).is_some_and(|it| it.starts_with(b"\"")) {
                self.at += length + 1;
                return Some((PieceKind::RawString, true));
            }
        }
        self.at = self.text.len();
        Some((PieceKind::RawString, false))
    }

    /// Passes the rest of the longest operator that starts with `first`. So `<<%` is a shift and
    /// a `%`, and holds no digraph.
    #[inline]
    fn operator(&mut self, first: char) -> PieceKind {
        let endings: &[&str] = match first {
            '<' => &["<=", "<", "=", "%"],
            '>' => &[">=", ">", "="],
            '-' => &[">", "-", "="],
            '+' => &["+", "="],
            '&' => &["&", "="],
            '|' => &["|", "="],
            '%' => &["=", ">"],
            '=' | '!' | '*' | '/' | '^' => &["="],
            '.' => &[".."],
            ':' => &[":"],
            '#' => &["#"],
            _ => &[],
        };
        for ending in endings {
            if self.eat(ending) {
                break;
            }
        }
        PieceKind::Punctuation
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
