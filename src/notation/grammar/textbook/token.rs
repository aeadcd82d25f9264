//! The tokens of a grammar's text, and the spellings of arrows and bars.
//!
//! A *strong* arrow, such as `->` or `::=`, can hardly be anything else. A *weak* arrow, such as
//! `=` or `:`, is just as often a terminal, so it is an arrow only in a file with no strong one.

use crate::notation::word::{Shape, Word, unescape};
use crate::text::Span;

/// What a token is. The scanner sets the kind, and later passes change it as they learn more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A bare word or number: `expr`, `E'`, `stmt-list`, `0`.
    Name,
    /// `'+'` or `"if"`. The token's text is what stands between the quotes.
    Quoted,
    /// A quote that nothing closes. This is an error in a rule, but not in a title.
    UnclosedQuote,
    /// `<expr>`. The token's text is what stands between the brackets.
    Bracketed,
    /// Bare punctuation, such as `+`, `<=` or `(`. This is a terminal unless a pass changes it.
    Punct,
    /// A strong arrow.
    Arrow,
    /// The separator of alternatives.
    Bar,
    /// A character class: `[a-z]` or `#x20`.
    Class,
    /// The characters from the first to the second: `"a".."z"` or `0 | … | 9`. Set by `ranges`.
    Range(char, char),
    /// Punctuation that is an EBNF operator. Set by `operators`.
    Operator,
    /// A spelling of ε. Set by `epsilon`.
    Epsilon,
}

/// The white space before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// The token touches the one before it.
    None,
    /// One space.
    Space,
    /// A tab, or several spaces.
    Wide,
    /// The token is the first of its line.
    Line,
}

/// A piece of the grammar's text. The gap is kept because many heuristics depend on spacing.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// The whole token in the source, with any quotes or brackets.
    pub span: Span,
    pub gap: Gap,
}

impl<'a> Token<'a> {
    /// Whether the token is bare punctuation, and one of `texts`.
    pub fn is_punct(&self, texts: &[&str]) -> bool {
        self.kind == TokenKind::Punct && texts.contains(&self.text)
    }

    /// Whether the token is an EBNF operator, and one of `texts`.
    pub fn is_operator(&self, texts: &[&str]) -> bool {
        self.kind == TokenKind::Operator && texts.contains(&self.text)
    }

    pub fn is_name(&self) -> bool {
        self.kind == TokenKind::Name
    }

    pub fn is_quoted(&self) -> bool {
        self.kind == TokenKind::Quoted
    }

    pub fn is_bar(&self) -> bool {
        self.kind == TokenKind::Bar
    }

    pub fn is_strong_arrow(&self) -> bool {
        self.kind == TokenKind::Arrow
    }

    pub fn is_weak_arrow(&self) -> bool {
        matches!(self.kind, TokenKind::Punct | TokenKind::Name) && WEAK_ARROWS.contains(&self.text)
    }

    pub fn touches_previous(&self) -> bool {
        self.gap == Gap::None
    }

    /// Whether the token can name a nonterminal. Numbers and keywords such as `%prec` cannot.
    pub fn can_be_head(&self) -> bool {
        match self.kind {
            TokenKind::Bracketed => true,
            TokenKind::Name => self.text.starts_with(|c: char| !c.is_numeric() && c != '%'),
            _ => false,
        }
    }

    /// Whether the token stands for grammar symbols whatever the notation, unlike bare punctuation.
    pub fn is_symbol(&self) -> bool {
        use TokenKind::{Bracketed, Class, Name, Quoted, Range};
        matches!(self.kind, Name | Quoted | Bracketed | Class | Range(..))
    }

    /// Whether the token is punctuation in quotes that it could do without, such as `'+'`. Even a
    /// textbook has to quote `'|'` or `'->'`, so those say nothing about the writer's style.
    pub fn is_quoted_by_choice(&self) -> bool {
        const NEEDS_QUOTES: [&str; 14] =
            ["|", "||", "#", "//", "/*", "*/", "$", ";", ".", "...", "'", "\"", "∈", "€"];
        self.is_quoted()
            && !self.text.contains(char::is_alphanumeric)
            && !self.text.trim().is_empty()
            && !NEEDS_QUOTES.contains(&self.text)
            && strong_arrow_length(self.text).is_none()
    }

    /// A token of `kind` for the bytes from `start` to `end` of this one, which must be bare.
    pub fn part(&self, start: usize, end: usize, kind: TokenKind) -> Self {
        let offset = self.span.start as usize;
        Self {
            kind,
            text: &self.text[start..end],
            span: Span::new(offset + start, offset + end),
            gap: if start == 0 { self.gap } else { Gap::None },
        }
    }

    /// One name for all the text of `source` from the first of `tokens` to the last.
    pub fn join(tokens: &[Self], source: &'a str) -> Self {
        let span = span_of(tokens);
        Self { kind: TokenKind::Name, text: &source[span.range()], span, gap: tokens[0].gap }
    }

    /// The grammar symbol that the token spells.
    pub fn to_word(self) -> Word {
        match self.kind {
            TokenKind::Quoted => Word::new(unescape(self.text), Shape::Quoted, self.span),
            TokenKind::Bracketed => Word::phrase(self.text, Shape::Bracketed, self.span),
            _ => Word::phrase(self.text, Shape::Bare, self.span),
        }
    }
}

/// The span from the first of `tokens` to the last. There must be at least one.
pub fn span_of(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

/// The weak arrows, each before any shorter one that it starts with. `à` and `®` are what the
/// Wingdings and Symbol arrows of a slide become when they lose their font.
pub const WEAK_ARROWS: [&str; 13] =
    [":==", ":=", "::", ":-", "<-", "=", ":", "←", "≔", "：", "＝", "à", "®"];

/// The length of the strong arrow that starts `text`, if there is one. That is a spelling of `::=`,
/// an arrow character after any dashes (`→`, `−→`), or `>` after at least one dash (`->`, `==>`).
pub fn strong_arrow_length(text: &str) -> Option<usize> {
    const BNF_ARROWS: [&str; 7] = ["::==", "::=", ":: =", ": : =", "∷=", "⩴", "：：＝"];
    const DASHES: &str = "-=‐‑–—−─－";
    const ARROW_CHARS: &str = "→⟶⇒⟹↦⟼⇾⭢➔➙➛➜➝➞⇨⮕🡒🡢🡪￫\u{F0AE}\u{F0DE}\u{F0E0}\u{F0E8}";
    const MAX_ARROW_CHARS: usize = 8;
    if let Some(arrow) = BNF_ARROWS.iter().find(|&&arrow| text.starts_with(arrow)) {
        return Some(arrow.len());
    }
    let mut chars = text.char_indices().take(MAX_ARROW_CHARS);
    let (dashes_length, tip) = chars.find(|&(_, c)| !DASHES.contains(c))?;
    let is_arrow = ARROW_CHARS.contains(tip) || (dashes_length > 0 && ">＞›".contains(tip));
    is_arrow.then_some(dashes_length + tip.len_utf8())
}

/// Whether `c` is `|` or one of the characters that look like it.
pub fn is_bar_char(c: char) -> bool {
    "|∣│┃｜¦ǀ⏐❘丨".contains(c)
}

/// Whether `c` can stand anywhere in a name: a letter or a digit of any script, a combining mark,
/// `_`, or a zero-width joiner or non-joiner. Unicode counts some of the bars as letters.
pub fn is_name_char(c: char) -> bool {
    let is_letter = c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c);
    (is_letter && !is_bar_char(c)) || matches!(c, '_' | '\u{200C}' | '\u{200D}')
}
