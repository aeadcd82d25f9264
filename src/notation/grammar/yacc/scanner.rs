//! The tokens of a Yacc file.

use std::sync::Arc;

use super::code::{self, CodeBlock};
use super::literal;
use crate::text::display::is_invisible;
use crate::text::{Diagnostic, Place, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    Name,
    /// A name that a colon follows. Semicolons are optional, so only this shows that a rule starts.
    Head,
    Character(char),
    /// Also the `"…"` of `_("…")`.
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
    /// `%token`.
    Directive,
    /// `%%`.
    Separator,
    /// `:`, `;`, `|` or `=`.
    Punctuation(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
}

pub struct YaccScanner<'a> {
    pub source: &'a Arc<Source>,
    at: usize,
    /// Only scanned on request, because some directives take the rest of their line as it is.
    peeked: Option<Lexeme>,
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '.')
}

/// The name that `text` starts with, which may be empty.
pub fn name(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.' | '-'));
    &text[..end.unwrap_or(text.len())]
}

/// The length of the `<type>` that `text` starts with. It can nest, and hold `->`.
pub fn tag_length(text: &str) -> Option<usize> {
    let (bytes, mut depth) = (text.as_bytes(), 0);
    let closes = |&index: &usize| {
        match bytes[index] {
            b'<' => depth += 1,
            b'>' if bytes[index - 1] != b'-' => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    (0..bytes.len()).find(closes).map(|index| index + 1)
}

impl<'a> YaccScanner<'a> {
    pub fn new(source: &'a Arc<Source>) -> Self {
        Self { source, at: 0, peeked: None }
    }

    pub fn text(&self, token: Lexeme) -> &'a str {
        self.source.slice(token.span)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(span))
    }

    pub fn peek(&mut self) -> Result<Lexeme, Diagnostic> {
        let token = self.next()?;
        self.peeked = Some(token);
        Ok(token)
    }

    pub fn next(&mut self) -> Result<Lexeme, Diagnostic> {
        self.peeked.take().map_or_else(|| self.scan(), Ok)
    }

    /// Takes the next token if it is of this kind.
    pub fn eat(&mut self, kind: LexemeKind) -> Result<Option<Lexeme>, Diagnostic> {
        Ok(if self.peek()?.kind == kind { self.peeked.take() } else { None })
    }

    pub fn eat_number(&mut self) -> Result<Option<(u32, Span)>, Diagnostic> {
        let Lexeme { kind: LexemeKind::Number(number), span } = self.peek()? else {
            return Ok(None);
        };
        self.peeked = None;
        Ok(Some((number, span)))
    }

    /// Takes the line from `token`, the last one taken, to its end.
    pub fn take_line(&mut self, token: Lexeme) -> Place {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        self.source.place(Span::new(token.span.start as usize, self.at))
    }

    /// What follows the last token scanned.
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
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
        self.skip_blanks()?;
        let (start, rest) = (self.at, self.rest());
        let span = |length: usize| Span::new(start, start + length);
        let Some(first) = rest.chars().next() else {
            let end = self.source.text().trim_end().len();
            return Ok(Lexeme { kind: LexemeKind::End, span: Span::new(end, end) });
        };
        let block = |block, opener| code::skip(self.source, block, span(opener), |_| {});
        let (kind, end) = match first {
            ':' | ';' | '|' | '=' => (LexemeKind::Punctuation(first), start + 1),
            '{' => (LexemeKind::Code, block(CodeBlock::Braces, 1)?),
            '"' => (LexemeKind::String, code::comment_or_literal_end(self.source, start)?),
            '\'' => {
                let end = code::comment_or_literal_end(self.source, start)?;
                let place = self.source.place(span(end - start));
                (LexemeKind::Character(literal::character(&place)?), end)
            }
            '<' => {
                let never = || code::unclosed(self.source, span(1), "type", ">");
                (LexemeKind::Tag, start + tag_length(rest).ok_or_else(never)?)
            }
            '[' => (LexemeKind::Reference, self.reference_end()?),
            '0'..='9' => (LexemeKind::Number(self.number(name(rest))?), start + name(rest).len()),
            '_' if rest.starts_with("_(\"") => return self.translated_string(),
            '%' => match rest[1..].chars().next() {
                Some('%') => (LexemeKind::Separator, start + 2),
                Some('{') => (LexemeKind::Prologue, block(CodeBlock::Prologue, 2)?),
                Some('?') if rest[2..].trim_start().starts_with('{') => {
                    let opener = rest.len() - rest[2..].trim_start().len() + 1;
                    (LexemeKind::Predicate, block(CodeBlock::Braces, opener)?)
                }
                Some(c) if c.is_alphabetic() => {
                    (LexemeKind::Directive, start + 1 + name(&rest[1..]).len())
                }
                _ => return Err(self.stray(first)),
            },
            _ if starts_name(first) => {
                let end = start + name(rest).len();
                self.at = end;
                (if self.is_before_colon()? { LexemeKind::Head } else { LexemeKind::Name }, end)
            }
            _ => return Err(self.stray(first)),
        };
        self.at = end;
        Ok(Lexeme { kind, span: Span::new(start, end) })
    }

    fn is_before_colon(&mut self) -> Result<bool, Diagnostic> {
        self.skip_blanks()?;
        if self.rest().starts_with('[') {
            self.at = self.reference_end()?;
            self.skip_blanks()?;
        }
        Ok(self.rest().starts_with(':'))
    }

    fn reference_end(&self) -> Result<usize, Diagnostic> {
        let mut inside = YaccScanner { at: self.at + 1, ..YaccScanner::new(self.source) };
        inside.skip_blanks()?;
        let is_named = inside.rest().starts_with(starts_name);
        inside.at += name(inside.rest()).len();
        inside.skip_blanks()?;
        if is_named && inside.rest().starts_with(']') {
            return Ok(inside.at + 1);
        }
        let bracket = Span::new(self.at, self.at + 1);
        Err(self.error(bracket, "expected one name between `[` and `]`").hint(
            "brackets name a value, as in `exp[left]`; an optional part needs a rule of its own",
        ))
    }

    fn number(&self, text: &str) -> Result<u32, Diagnostic> {
        let number = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
            Some(digits) => i32::from_str_radix(digits, 16),
            None => text.parse(),
        };
        number.ok().and_then(|number| u32::try_from(number).ok()).ok_or_else(|| {
            let span = Span::new(self.at, self.at + text.len());
            self.error(span, "this is neither a name nor a number that fits 31 bits")
                .hint("a name cannot start with a digit")
        })
    }

    fn translated_string(&mut self) -> Result<Lexeme, Diagnostic> {
        let (opener, start) = (Span::new(self.at, self.at + 2), self.at + 2);
        let end = code::comment_or_literal_end(self.source, start)?;
        if !self.source.text()[end..].starts_with(')') {
            return Err(code::unclosed(self.source, opener, "translatable alias", ")"));
        }
        self.at = end + 1;
        Ok(Lexeme { kind: LexemeKind::String, span: Span::new(start, end) })
    }

    fn stray(&self, c: char) -> Diagnostic {
        let rest = self.rest();
        let blank = rest.strip_prefix('@').map_or("", name);
        if !blank.is_empty() && rest[1 + blank.len()..].starts_with('@') {
            let span = Span::new(self.at, self.at + blank.len() + 2);
            return self
                .error(span, format!("`@{blank}@` is a blank in a template, not Yacc"))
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
        let span = Span::new(self.at, self.at + c.len_utf8());
        self.error(span, format!("unexpected character `{c}`")).hint(hint)
    }

    /// The error for a token that is not `wanted`.
    pub fn unexpected(&self, token: Lexeme, wanted: &str) -> Diagnostic {
        let found = match token.kind {
            LexemeKind::End => "the end of the file".to_owned(),
            LexemeKind::Head => format!("a rule for `{}`", self.text(token)),
            LexemeKind::Code | LexemeKind::Predicate | LexemeKind::Prologue => "code".to_owned(),
            _ => format!("`{}`", self.text(token)),
        };
        self.error(token.span, format!("expected {wanted}, found {found}"))
    }
}
