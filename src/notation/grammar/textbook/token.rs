//! The pieces of a rule's text, and the spellings of arrows and bars.

use crate::notation::word::{Shape, Word, unescape};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    /// Its text is what stands between the quotes.
    Quoted,
    /// A quote that nothing closes: an error in a rule, but not in a title.
    UnclosedQuote,
    /// Its text is what stands between the brackets.
    Bracketed,
    /// Bare punctuation.
    Punct,
    /// An arrow that can hardly be anything else, unlike `=` or `:`.
    Arrow,
    Bar,
    /// `[a-z]` or `#x20`.
    Class,
    /// `"a".."z"`, or the dots of `0 | … | 9`.
    Range(char, char),
    /// A mark that turned out to be EBNF.
    Operator,
    /// A spelling of ε.
    Epsilon,
}

/// What stands before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    /// A tab, or several spaces.
    Wide,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
    pub gap: Gap,
}

impl<'a> Token<'a> {
    pub fn is_punct(&self, marks: &[&str]) -> bool {
        self.kind == TokenKind::Punct && marks.contains(&self.text)
    }

    pub fn can_be_head(&self) -> bool {
        self.kind == TokenKind::Bracketed
            || self.kind == TokenKind::Name
                && self.text.starts_with(|c: char| !c.is_numeric() && c != '%')
    }

    pub fn is_symbol(&self) -> bool {
        matches!(
            self.kind,
            TokenKind::Name
                | TokenKind::Quoted
                | TokenKind::Bracketed
                | TokenKind::Class
                | TokenKind::Range(..)
        )
    }

    pub fn is_weak_arrow(&self) -> bool {
        matches!(self.kind, TokenKind::Punct | TokenKind::Name) && WEAK_ARROWS.contains(&self.text)
    }

    /// Quoted punctuation, other than what a textbook must quote since its notation uses it.
    pub fn is_quoted_by_choice(&self) -> bool {
        const RESERVED: [&str; 14] =
            ["|", "||", "#", "//", "/*", "*/", "$", ";", ".", "...", "'", "\"", "∈", "€"];
        self.kind == TokenKind::Quoted
            && !self.text.contains(char::is_alphanumeric)
            && !self.text.trim().is_empty()
            && !RESERVED.contains(&self.text)
            && strong_arrow_length(self.text).is_none()
    }

    /// The bytes from `start` to `end` of a bare token.
    pub fn part(&self, start: usize, end: usize, kind: TokenKind) -> Self {
        let offset = self.span.start as usize;
        let gap = if start == 0 { self.gap } else { Gap::None };
        Self {
            kind,
            text: &self.text[start..end],
            span: Span::new(offset + start, offset + end),
            gap,
        }
    }

    /// One name for the words from this one to `last`.
    pub fn joined(&self, last: &Token, source: &'a str) -> Self {
        let span = self.span.to(last.span);
        Self { text: &source[span.range()], span, ..*self }
    }

    pub fn word(&self) -> Word {
        match self.kind {
            TokenKind::Quoted => Word::new(unescape(self.text), Shape::Quoted, self.span),
            TokenKind::Bracketed => Word::phrase(self.text, Shape::Bracketed, self.span),
            _ => Word::phrase(self.text, Shape::Bare, self.span),
        }
    }
}

/// These are arrows only in a file that has no other. `à` and `®` are what a slide's Wingdings and
/// Symbol arrows become when they lose their font. Longer spellings come first.
pub const WEAK_ARROWS: [&str; 13] =
    [":==", ":=", "::", ":-", "<-", "=", ":", "←", "≔", "：", "＝", "à", "®"];

/// The length of the arrow that starts `text`: a tip after any shaft, or `::=`.
pub fn strong_arrow_length(text: &str) -> Option<usize> {
    const DEFINES: [&str; 7] = ["::==", "::=", ":: =", ": : =", "∷=", "⩴", "：：＝"];
    const TIPS: &str = "→⟶⇒⟹↦⟼⇾⭢➔➙➛➜➝➞⇨⮕🡒🡢🡪￫\u{F0AE}\u{F0DE}\u{F0E0}\u{F0E8}";
    if let Some(arrow) = DEFINES.iter().find(|&&arrow| text.starts_with(arrow)) {
        return Some(arrow.len());
    }
    let (shaft, tip) = text.char_indices().take(8).find(|&(_, c)| !"-=‐‑–—−─－".contains(c))?;
    (TIPS.contains(tip) || shaft > 0 && ">＞›".contains(tip)).then_some(shaft + tip.len_utf8())
}

pub fn is_bar(c: char) -> bool {
    "|∣│┃｜¦ǀ⏐❘丨".contains(c)
}

pub fn is_name_char(c: char) -> bool {
    (c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c)) && !is_bar(c)
        || matches!(c, '_' | '\u{200C}' | '\u{200D}')
}
