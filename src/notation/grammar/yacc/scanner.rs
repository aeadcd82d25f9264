//! The scanner of Yacc files. Its units are called lexemes, since "token" here means a terminal of
//! the grammar that is being read.

use std::sync::Arc;

use super::code::{self, CodeBlock};
use super::literal;
use crate::text::display::is_invisible;
use crate::text::{Diagnostic, Place, Source, Span};

/// The kinds of lexeme in the declarations and the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    Name,
    /// A name before a colon. Semicolons are optional, so only this shows that a rule starts.
    RuleName,
    /// `'+'`.
    Character(char),
    /// `"+"`, or the `"…"` of the translatable alias `_("…")`.
    String,
    Number(u32),
    /// `<type>`.
    Tag,
    /// `[name]`.
    Reference,
    /// `{ … }`.
    Code,
    /// `%?{ … }`.
    Predicate,
    /// `%{ … %}`.
    Prologue,
    /// `%token` or any other word after a `%`.
    Directive,
    /// `%%`.
    Separator,
    /// `:`, `;`, `|` or `=`.
    Punctuation(char),
    /// The end of the file.
    End,
}

/// One unit of a Yacc file. A whole block of code is one lexeme.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
}

/// A position in a Yacc file, with one lexeme of lookahead.
pub struct YaccScanner<'a> {
    pub source: &'a Arc<Source>,
    /// The offset after the last lexeme scanned.
    at: usize,
    /// The lookahead. It is scanned only on request, because some directives take the rest of
    /// their line as it is.
    peeked: Option<Lexeme>,
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '.')
}

/// The name that `text` starts with, which may be empty.
pub fn leading_name(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.' | '-'));
    &text[..end.unwrap_or(text.len())]
}

/// The length of the `<type>` that `text` starts with. A C++ type can nest angle brackets,
/// and can hold `->`.
pub fn tag_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut depth = 0;
    for (index, byte) in bytes.iter().enumerate() {
        match byte {
            b'<' => depth += 1,
            b'>' if bytes[index - 1] != b'-' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(index + 1);
        }
    }
    None
}

impl<'a> YaccScanner<'a> {
    pub fn new(source: &'a Arc<Source>) -> Self {
        Self { source, at: 0, peeked: None }
    }

    pub fn text(&self, lexeme: Lexeme) -> &'a str {
        self.source.slice(lexeme.span)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(span))
    }

    pub fn peek(&mut self) -> Result<Lexeme, Diagnostic> {
        let lexeme = self.next()?;
        self.peeked = Some(lexeme);
        Ok(lexeme)
    }

    pub fn next(&mut self) -> Result<Lexeme, Diagnostic> {
        match self.peeked.take() {
            Some(lexeme) => Ok(lexeme),
            None => self.scan(),
        }
    }

    /// Takes the next lexeme if it is of this kind.
    pub fn eat(&mut self, kind: LexemeKind) -> Result<Option<Lexeme>, Diagnostic> {
        Ok(if self.peek()?.kind == kind { self.peeked.take() } else { None })
    }

    /// Takes the next lexeme if it is a number.
    pub fn eat_number(&mut self) -> Result<Option<(u32, Span)>, Diagnostic> {
        let Lexeme { kind: LexemeKind::Number(number), span } = self.peek()? else {
            return Ok(None);
        };
        self.peeked = None;
        Ok(Some((number, span)))
    }

    /// Takes the rest of the line after `lexeme`, the last one taken. Returns the place of both.
    pub fn take_line(&mut self, lexeme: Lexeme) -> Place {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        self.source.place(Span::new(lexeme.span.start as usize, self.at))
    }

    /// The text after the last lexeme scanned.
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    /// Passes white space, comments and `#line` directives.
    fn skip_trivia(&mut self) -> Result<(), Diagnostic> {
        loop {
            // Old grammars put commas between symbols, and Bison still lets them pass.
            let rest = self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == ',');
            self.at = self.source.text().len() - rest.len();
            if rest.starts_with("/*") || rest.starts_with("//") {
                self.at = code::comment_or_literal_end(self.source, self.at)?;
            } else if rest.starts_with("#line ") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else {
                return Ok(());
            }
        }
    }

    fn scan(&mut self) -> Result<Lexeme, Diagnostic> {
        self.skip_trivia()?;
        let start = self.at;
        let rest = self.rest();
        let Some(first) = rest.chars().next() else {
            let end = self.source.text().trim_end().len();
            return Ok(Lexeme { kind: LexemeKind::End, span: Span::new(end, end) });
        };
        let (kind, end) = match first {
            ':' | ';' | '|' | '=' => (LexemeKind::Punctuation(first), start + 1),
            '{' => (LexemeKind::Code, self.code_end(CodeBlock::Braces, 1)?),
            '"' => (LexemeKind::String, code::comment_or_literal_end(self.source, start)?),
            '\'' => {
                let end = code::comment_or_literal_end(self.source, start)?;
                let place = self.source.place(Span::new(start, end));
                (LexemeKind::Character(literal::character(&place)?), end)
            }
            '<' => match tag_length(rest) {
                Some(length) => (LexemeKind::Tag, start + length),
                None => return Err(code::unclosed(self.source, self.next_span(1), "type", ">")),
            },
            '[' => (LexemeKind::Reference, self.reference_end()?),
            '0'..='9' => {
                let digits = leading_name(rest);
                (LexemeKind::Number(self.number(digits)?), start + digits.len())
            }
            '_' if rest.starts_with("_(\"") => return self.translatable_string(),
            '%' => self.percent_lexeme()?,
            _ if starts_name(first) => {
                let end = start + leading_name(rest).len();
                self.at = end;
                let starts_rule = self.is_before_colon()?;
                (if starts_rule { LexemeKind::RuleName } else { LexemeKind::Name }, end)
            }
            _ => return Err(self.unexpected_character(first)),
        };
        self.at = end;
        Ok(Lexeme { kind, span: Span::new(start, end) })
    }

    /// The kind and the end of the lexeme that is next, which starts with `%`.
    fn percent_lexeme(&self) -> Result<(LexemeKind, usize), Diagnostic> {
        let rest = self.rest();
        Ok(match rest[1..].chars().next() {
            Some('%') => (LexemeKind::Separator, self.at + 2),
            Some('{') => (LexemeKind::Prologue, self.code_end(CodeBlock::Prologue, 2)?),
            Some('?') if rest[2..].trim_start().starts_with('{') => {
                let brace = rest.len() - rest[2..].trim_start().len();
                (LexemeKind::Predicate, self.code_end(CodeBlock::Braces, brace + 1)?)
            }
            Some(c) if c.is_alphabetic() => {
                (LexemeKind::Directive, self.at + 1 + leading_name(&rest[1..]).len())
            }
            _ => return Err(self.unexpected_character('%')),
        })
    }

    /// The span of the next `length` bytes.
    fn next_span(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }

    /// The end of the block of code that the next `opener_length` bytes open.
    fn code_end(&self, block: CodeBlock, opener_length: usize) -> Result<usize, Diagnostic> {
        code::skip(self.source, block, self.next_span(opener_length), |_| {})
    }

    /// Whether a colon is next, perhaps after a `[name]`. This moves `self.at`.
    fn is_before_colon(&mut self) -> Result<bool, Diagnostic> {
        self.skip_trivia()?;
        if self.rest().starts_with('[') {
            self.at = self.reference_end()?;
            self.skip_trivia()?;
        }
        Ok(self.rest().starts_with(':'))
    }

    /// The end of the `[name]` that is next.
    fn reference_end(&self) -> Result<usize, Diagnostic> {
        let mut inside = YaccScanner { at: self.at + 1, ..YaccScanner::new(self.source) };
        inside.skip_trivia()?;
        let is_named = inside.rest().starts_with(starts_name);
        inside.at += leading_name(inside.rest()).len();
        inside.skip_trivia()?;
        if is_named && inside.rest().starts_with(']') {
            return Ok(inside.at + 1);
        }
        let bracket = self.next_span(1);
        Err(self.error(bracket, "expected one name between `[` and `]`").hint(
            "brackets name a value, as in `exp[left]`; an optional part needs a rule of its own",
        ))
    }

    /// The value of `text`, a decimal or hexadecimal number that is next.
    fn number(&self, text: &str) -> Result<u32, Diagnostic> {
        let number = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
            Some(digits) => i32::from_str_radix(digits, 16),
            None => text.parse(),
        };
        number.ok().and_then(|number| u32::try_from(number).ok()).ok_or_else(|| {
            let span = self.next_span(text.len());
            self.error(span, "this is neither a name nor a number that fits 31 bits")
                .hint("a name cannot start with a digit")
        })
    }

    /// Scans `_("…")`.
    fn translatable_string(&mut self) -> Result<Lexeme, Diagnostic> {
        let opener = self.next_span("_(".len());
        let start = opener.end as usize;
        let end = code::comment_or_literal_end(self.source, start)?;
        if !self.source.text()[end..].starts_with(')') {
            return Err(code::unclosed(self.source, opener, "translatable alias", ")"));
        }
        self.at = end + 1;
        Ok(Lexeme { kind: LexemeKind::String, span: Span::new(start, end) })
    }

    /// The error for `c`, which is next and starts no lexeme.
    fn unexpected_character(&self, c: char) -> Diagnostic {
        let rest = self.rest();
        // A build system replaces each `@VARIABLE@` in a file such as `grammar.y.in`.
        let variable = rest.strip_prefix('@').map_or("", leading_name);
        if !variable.is_empty() && rest[1 + variable.len()..].starts_with('@') {
            let span = self.next_span(variable.len() + 2);
            return self
                .error(span, format!("`@{variable}@` is a blank in a template, not Yacc"))
                .hint("open the file that the project's build makes from this one, or fill it in");
        }
        let hint = match c {
            '}' => "no `{` is open here; check the braces of the code before it".to_owned(),
            '#' => "preprocessor lines belong in `%{ … %}`, and comments in `/* … */`".to_owned(),
            '%' if rest.starts_with("%}") => "no `%{` is open here".to_owned(),
            '-' | '→' if rest.starts_with("->") || c == '→' => {
                "a Yacc rule is written `exp: exp '+' term;`".to_owned()
            }
            '(' | ')' | '*' | '+' | '?' => {
                format!("quote a terminal, as in `'{c}'`; Yacc has no groups or repetitions")
            }
            _ if is_invisible(c) => "it is a control character; remove it".to_owned(),
            _ => format!("quote a terminal, as in `'{c}'`"),
        };
        let span = self.next_span(c.len_utf8());
        self.error(span, format!("unexpected character `{c}`")).hint(hint)
    }

    /// The error for finding `lexeme` in place of what `wanted` describes.
    pub fn unexpected(&self, lexeme: Lexeme, wanted: &str) -> Diagnostic {
        let found = match lexeme.kind {
            LexemeKind::End => "the end of the file".to_owned(),
            LexemeKind::RuleName => format!("a rule for `{}`", self.text(lexeme)),
            LexemeKind::Code | LexemeKind::Predicate | LexemeKind::Prologue => "code".to_owned(),
            _ => format!("`{}`", self.text(lexeme)),
        };
        self.error(lexeme.span, format!("expected {wanted}, found {found}"))
    }
}
