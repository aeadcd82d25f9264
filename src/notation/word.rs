//! Symbols as a file writes them, before they are resolved to terminals and nonterminals.

use crate::text::{Place, Span};

/// How a word is marked up, which limits what it can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// `expr` or `+`: a nonterminal if it has rules, and otherwise a terminal.
    Bare,
    /// `"if"`, or SYNTAX's `#;`: a terminal that matches this text.
    Quoted,
    /// `<expr>`: a nonterminal.
    Bracketed,
    /// SYNTAX's `%ident`: a terminal whose text a lexer defines.
    Named,
    /// A nonterminal made for an EBNF operator, which no symbol of the file can name.
    Helper,
}

/// One occurrence of a symbol in a rule or a directive.
#[derive(Clone, Debug)]
pub struct Word {
    /// The symbol's text, without quotes, brackets or escapes.
    pub text: String,
    pub shape: Shape,
    pub span: Span,
}

/// A word without its position, so that all occurrences of one spelling are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WordKey {
    pub shape: Shape,
    pub text: String,
}

impl Word {
    pub fn new(text: impl Into<String>, shape: Shape, span: Span) -> Self {
        Self { text: text.into(), shape, span }
    }

    /// Reads all of `place` as one symbol: `'+'`, `"if"`, `<expr>` or a bare word. Directives and
    /// flags write symbols in this way, with white space between them.
    pub fn parse(place: &Place) -> Self {
        let text = place.text();
        let between = |open, close| {
            text.strip_prefix(open)?.strip_suffix(close).filter(|inner: &&str| !inner.is_empty())
        };
        if let Some(inner) = between('\'', '\'').or_else(|| between('"', '"')) {
            Self::new(unescape(inner), Shape::Quoted, place.span)
        } else if let Some(inner) = between('<', '>')
            // `<=>` is an operator, not a name in brackets.
            && inner.contains(char::is_alphanumeric)
        {
            Self::phrase(inner, Shape::Bracketed, place.span)
        } else {
            Self::new(text, Shape::Bare, place.span)
        }
    }

    /// A word for a name that may contain spaces. Each run of white space becomes one space, so
    /// that `< if  statement >` and `<if statement>` are the same name.
    pub fn phrase(text: &str, shape: Shape, span: Span) -> Self {
        Self::new(text.split_whitespace().collect::<Vec<_>>().join(" "), shape, span)
    }

    pub fn is_bare(&self, text: &str) -> bool {
        self.shape == Shape::Bare && self.text == text
    }

    /// Whether `other` has the same text and shape, wherever it stands.
    pub fn is_spelt_like(&self, other: &Word) -> bool {
        self.shape == other.shape && self.text == other.text
    }

    pub fn key(&self) -> WordKey {
        self.key_as(self.shape)
    }

    /// The key that this word would have if it were written with `shape`.
    pub fn key_as(&self, shape: Shape) -> WordKey {
        WordKey { shape, text: self.text.clone() }
    }

    /// The word with its quotes, brackets or `%`, as messages show it.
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

/// The names of terminals that match any identifier when nothing defines them.
pub const IDENTIFIER_NAMES: [&str; 4] = ["id", "idf", "ident", "identifier"];
/// The names of terminals that match any number when nothing defines them.
pub const NUMBER_NAMES: [&str; 2] = ["num", "number"];

/// Whether a terminal of this name matches any identifier or number when nothing defines it.
pub fn is_token_class(name: &str) -> bool {
    IDENTIFIER_NAMES.iter().chain(&NUMBER_NAMES).any(|class| class.eq_ignore_ascii_case(name))
}

/// Decodes `\n`, `\t`, `\r`, `\\`, `\'` and `\"`. A backslash before any other character stands for
/// itself, as it does in most books.
pub fn unescape(quoted: &str) -> String {
    let mut text = String::new();
    let mut chars = quoted.chars().peekable();
    while let Some(c) = chars.next() {
        if c != '\\' {
            text.push(c);
            continue;
        }
        text.push(match chars.next_if(|&next| "ntr\\'\"".contains(next)) {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            Some(escaped) => escaped,
            None => '\\',
        });
    }
    text
}

/// Splits a list of symbols at white space, except inside quotes: `a 'b c'` has two symbols.
pub fn split_symbols(list: &Place) -> Vec<Place> {
    let mut symbols = Vec::new();
    let mut rest = list.text().trim_start();
    while !rest.is_empty() {
        let (symbol, after) = rest.split_at(symbol_length(rest));
        symbols.push(list.of(symbol));
        rest = after.trim_start();
    }
    symbols
}

/// The length of the first symbol of a list. A quote opens a quoted symbol only if it does not
/// stand alone, and its closing quote is followed by white space or by the end of the list.
fn symbol_length(list: &str) -> usize {
    let unquoted_length = list.find(char::is_whitespace).unwrap_or(list.len());
    for quote in ['\'', '"'] {
        if unquoted_length > 1
            && let Some(after_quote) = list.strip_prefix(quote)
            && let Some((inner, after)) = after_quote.split_once(quote)
            && after.chars().next().is_none_or(char::is_whitespace)
        {
            return inner.len() + 2;
        }
    }
    unquoted_length
}
