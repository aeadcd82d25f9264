//! A symbol as a file writes it, before anyone knows what it names.

use crate::text::{Place, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// `expr`, `+`: a nonterminal if it has rules, and otherwise a terminal.
    Bare,
    /// `"if"`, `#;`: a terminal that stands for this text.
    Quoted,
    /// `<expr>`: a nonterminal.
    Bracketed,
    /// SYNTAX's `%ident`: a terminal whose text a lexer defines.
    Named,
    /// A nonterminal made for an EBNF operator, which no symbol of the file can name.
    Helper,
}

#[derive(Clone, Debug)]
pub struct Word {
    /// Without quotes, brackets or escapes.
    pub text: String,
    pub shape: Shape,
    pub span: Span,
}

impl Word {
    pub fn new(text: impl Into<String>, shape: Shape, span: Span) -> Self {
        Self { text: text.into(), shape, span }
    }

    /// A symbol in a directive or a flag, where white space stands between symbols.
    pub fn spaced(place: &Place) -> Self {
        let text = place.text();
        let inside = |open, close| {
            text.strip_prefix(open)?.strip_suffix(close).filter(|inner: &&str| !inner.is_empty())
        };
        if let Some(inner) = inside('\'', '\'').or_else(|| inside('"', '"')) {
            Self::new(unescape(inner), Shape::Quoted, place.span)
        } else if let Some(inner) = inside('<', '>').filter(|it| it.contains(char::is_alphanumeric))
        {
            Self::bracketed(inner, place.span)
        } else {
            Self::new(text, Shape::Bare, place.span)
        }
    }

    pub fn bracketed(inner: &str, span: Span) -> Self {
        Self::new(inner.split_whitespace().collect::<Vec<_>>().join(" "), Shape::Bracketed, span)
    }

    pub fn is_bare(&self, text: &str) -> bool {
        self.shape == Shape::Bare && self.text == text
    }

    /// As people read it.
    pub fn label(&self) -> String {
        match self.shape {
            Shape::Bare | Shape::Helper => self.text.clone(),
            Shape::Bracketed => format!("<{}>", self.text),
            Shape::Named => format!("%{}", self.text),
            Shape::Quoted if self.text.contains('\'') => format!("\"{}\"", self.text),
            Shape::Quoted => format!("'{}'", self.text),
        }
    }
}

pub const IDENTIFIER_NAMES: [&str; 4] = ["id", "idf", "ident", "identifier"];
pub const NUMBER_NAMES: [&str; 2] = ["num", "number"];

/// Whether a terminal of this name matches any identifier or number when nothing defines it.
pub fn is_token_class(name: &str) -> bool {
    IDENTIFIER_NAMES.iter().chain(&NUMBER_NAMES).any(|class| class.eq_ignore_ascii_case(name))
}

/// A backslash before any other character stands for itself, as it does in most books.
pub fn unescape(quoted: &str) -> String {
    let mut text = String::new();
    let mut chars = quoted.chars().peekable();
    while let Some(c) = chars.next() {
        text.push(match chars.next_if(|next| c == '\\' && "ntr\\'\"".contains(*next)) {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            other => other.unwrap_or(c),
        });
    }
    text
}

/// Splits at white space, except inside quotes.
pub fn split_symbols(place: &Place) -> Vec<Place> {
    let mut words = Vec::new();
    let mut rest = place.text().trim_start();
    while !rest.is_empty() {
        let plain = rest.find(char::is_whitespace).unwrap_or(rest.len());
        let quoted = ['\'', '"'].into_iter().find_map(|quote| {
            let length = rest.strip_prefix(quote).filter(|_| plain > 1)?.find(quote)? + 2;
            rest[length..].chars().next().is_none_or(char::is_whitespace).then_some(length)
        });
        let (word, after) = rest.split_at(quoted.unwrap_or(plain));
        words.push(place.of(word));
        rest = after.trim_start();
    }
    words
}
