//! The `%` declarations. Most of them only shape the generated code, and are checked and skipped.

use super::YaccReader;
use super::scanner::{self, Lexeme, LexemeKind};
use super::symbols::SymbolClass;
use crate::grammar::{Associativity, Precedence};
use crate::notation::word::Word;
use crate::text::{Diagnostic, Place, Source, Span, closest};

/// What follows a directive.
#[derive(Clone, Copy)]
enum DirectiveSyntax {
    Nothing,
    String,
    OptionalString,
    /// One block of code or more.
    Code,
    /// `%code requires { … }`.
    NamedCode,
    /// `%printer { … } <type> symbol`.
    CodeForSymbols,
    Declare(SymbolClass),
    Type,
    Level(Associativity),
    Start,
    Expect(&'static str),
    Define,
    DefaultPrecedence(bool),
    Glr,
    /// One of lrstep's own, which takes the rest of its line as in the other notations.
    Line,
    /// It belongs in a rule.
    InRule,
}

const DIRECTIVES: &[(&str, DirectiveSyntax)] = &[
    ("avoid-delete", DirectiveSyntax::Line),
    ("avoid-insert", DirectiveSyntax::Line),
    ("binary", DirectiveSyntax::Level(Associativity::Nonassoc)),
    ("code", DirectiveSyntax::NamedCode),
    ("debug", DirectiveSyntax::Nothing),
    ("default-prec", DirectiveSyntax::DefaultPrecedence(true)),
    ("define", DirectiveSyntax::Define),
    ("defines", DirectiveSyntax::OptionalString),
    ("destructor", DirectiveSyntax::CodeForSymbols),
    ("dprec", DirectiveSyntax::InRule),
    ("empty", DirectiveSyntax::InRule),
    ("error-verbose", DirectiveSyntax::Nothing),
    ("expect", DirectiveSyntax::Expect("expect")),
    ("expect-rr", DirectiveSyntax::Expect("expect-rr")),
    ("file-prefix", DirectiveSyntax::String),
    ("fixed-output-files", DirectiveSyntax::Nothing),
    ("glr-parser", DirectiveSyntax::Glr),
    ("header", DirectiveSyntax::OptionalString),
    ("initial-action", DirectiveSyntax::Code),
    ("keys", DirectiveSyntax::Line),
    ("keywords", DirectiveSyntax::Line),
    ("language", DirectiveSyntax::String),
    ("left", DirectiveSyntax::Level(Associativity::Left)),
    ("lex-param", DirectiveSyntax::Code),
    ("locations", DirectiveSyntax::Nothing),
    ("lookahead", DirectiveSyntax::Line),
    ("merge", DirectiveSyntax::InRule),
    ("method", DirectiveSyntax::Line),
    ("models", DirectiveSyntax::Line),
    ("name-prefix", DirectiveSyntax::String),
    ("no-default-prec", DirectiveSyntax::DefaultPrecedence(false)),
    ("no-lines", DirectiveSyntax::Nothing),
    ("nonassoc", DirectiveSyntax::Level(Associativity::Nonassoc)),
    ("nondeterministic-parser", DirectiveSyntax::Glr),
    ("nterm", DirectiveSyntax::Declare(SymbolClass::Nonterminal)),
    ("output", DirectiveSyntax::String),
    ("param", DirectiveSyntax::Code),
    ("parse-param", DirectiveSyntax::Code),
    ("prec", DirectiveSyntax::InRule),
    ("precedence", DirectiveSyntax::Level(Associativity::Unspecified)),
    ("printer", DirectiveSyntax::CodeForSymbols),
    ("pure-parser", DirectiveSyntax::Nothing),
    ("repair", DirectiveSyntax::Line),
    ("require", DirectiveSyntax::String),
    ("right", DirectiveSyntax::Level(Associativity::Right)),
    ("scan-models", DirectiveSyntax::Line),
    ("skeleton", DirectiveSyntax::String),
    ("skip", DirectiveSyntax::Line),
    ("start", DirectiveSyntax::Start),
    ("start-condition", DirectiveSyntax::Line),
    ("term", DirectiveSyntax::Declare(SymbolClass::Terminal)),
    ("token", DirectiveSyntax::Declare(SymbolClass::Terminal)),
    ("token-table", DirectiveSyntax::Nothing),
    ("type", DirectiveSyntax::Type),
    ("union", DirectiveSyntax::NamedCode),
    ("validate", DirectiveSyntax::Line),
    ("verbose", DirectiveSyntax::Nothing),
    ("yacc", DirectiveSyntax::Nothing),
];

impl YaccReader<'_> {
    /// Reads up to and including the first `%%`.
    pub(super) fn declarations(&mut self) -> Result<(), Diagnostic> {
        loop {
            let token = self.scanner.next()?;
            match token.kind {
                LexemeKind::Separator => return Ok(()),
                LexemeKind::Directive => self.declaration(token)?,
                LexemeKind::Prologue | LexemeKind::Punctuation(';') => {}
                _ => {
                    let error = self.scanner.unexpected(token, "a declaration or `%%`");
                    return Err(error.hint(match token.kind {
                        LexemeKind::Head | LexemeKind::End => "the rules come after a line `%%`",
                        _ => "a declaration starts with `%`, and a comment stands in `/* … */`",
                    }));
                }
            }
        }
    }

    /// A directive's name. The old spellings have `_` for `-`.
    pub(super) fn directive_name(&self, directive: Lexeme) -> String {
        self.scanner.text(directive)[1..].replace('_', "-")
    }

    pub(super) fn declaration(&mut self, directive: Lexeme) -> Result<(), Diagnostic> {
        let name = self.directive_name(directive);
        let Some(&(_, syntax)) = DIRECTIVES.iter().find(|it| it.0 == name) else {
            let hint = match closest(&name, DIRECTIVES.iter().map(|it| it.0)) {
                Some(name) => format!("did you mean `%{name}`?"),
                None => "Bison has no such directive; remove it".to_owned(),
            };
            let message = format!("unknown directive `{}`", self.scanner.text(directive));
            return Err(self.scanner.error(directive.span, message).hint(hint));
        };
        match syntax {
            DirectiveSyntax::Nothing => {}
            DirectiveSyntax::String => {
                self.scanner.eat(LexemeKind::Punctuation('='))?;
                self.argument(directive, LexemeKind::String)?;
            }
            DirectiveSyntax::OptionalString => drop(self.scanner.eat(LexemeKind::String)?),
            DirectiveSyntax::Code => {
                self.argument(directive, LexemeKind::Code)?;
                while self.scanner.eat(LexemeKind::Code)?.is_some() {}
            }
            DirectiveSyntax::NamedCode => {
                self.scanner.eat(LexemeKind::Name)?;
                self.argument(directive, LexemeKind::Code)?;
            }
            DirectiveSyntax::CodeForSymbols => {
                self.argument(directive, LexemeKind::Code)?;
                while self.symbol_after_tags()?.is_some() {}
            }
            DirectiveSyntax::Declare(SymbolClass::Terminal) if self.pattern_follows() => {
                self.line(directive)?
            }
            DirectiveSyntax::Declare(class) => {
                self.list(directive, |it, token| it.declare(token, class))?
            }
            DirectiveSyntax::Type => self.list(directive, |_, _| Ok(()))?,
            DirectiveSyntax::Level(associativity) => {
                self.levels += 1;
                let precedence = Precedence { level: self.levels, associativity };
                self.list(directive, |it, token| it.rank(token, precedence))?;
            }
            DirectiveSyntax::Start => self.list(directive, |it, token| {
                it.starts.push(it.scanner.source.place(token.span));
                Ok(())
            })?,
            DirectiveSyntax::Expect(name) => {
                let count = self.count(directive)?;
                self.set(name, &count.to_string());
            }
            DirectiveSyntax::Define => self.define(directive)?,
            DirectiveSyntax::DefaultPrecedence(on) => self.default_precedence = on,
            DirectiveSyntax::Glr => self.note(
                "this is a GLR grammar, but lrstep runs it deterministically: \
                 each conflict is settled as in Yacc, so some of its sentences may be rejected",
            ),
            DirectiveSyntax::Line => self.line(directive)?,
            DirectiveSyntax::InRule => {
                let error = self.scanner.error(directive.span, format!("`%{name}` is in no rule"));
                return Err(error.hint("put it in an alternative, before the `|` or the `;`"));
            }
        }
        Ok(())
    }

    pub(super) fn missing(&self, directive: Lexeme, found: Lexeme, wanted: &str) -> Diagnostic {
        let hint = format!("`{}` takes {wanted}", self.scanner.text(directive));
        self.scanner.unexpected(found, wanted).hint(hint)
    }

    pub(super) fn argument(
        &mut self,
        directive: Lexeme,
        kind: LexemeKind,
    ) -> Result<Lexeme, Diagnostic> {
        let token = self.scanner.next()?;
        let wanted = match kind {
            _ if token.kind == kind => return Ok(token),
            LexemeKind::String => "a string in double quotes",
            LexemeKind::Code => "code in braces",
            LexemeKind::Tag => "a name between `<` and `>`",
            _ => "a name",
        };
        Err(self.missing(directive, token, wanted))
    }

    pub(super) fn count(&mut self, directive: Lexeme) -> Result<u32, Diagnostic> {
        let token = self.scanner.next()?;
        match token.kind {
            LexemeKind::Number(count) => Ok(count),
            _ => Err(self.missing(directive, token, "a number")),
        }
    }

    /// Takes the next token if it is a symbol.
    pub(super) fn symbol(&mut self) -> Result<Option<Lexeme>, Diagnostic> {
        match self.scanner.peek()?.kind {
            LexemeKind::Name | LexemeKind::Character(_) | LexemeKind::String => {
                self.scanner.next().map(Some)
            }
            _ => Ok(None),
        }
    }

    fn symbol_after_tags(&mut self) -> Result<Option<Lexeme>, Diagnostic> {
        while self.scanner.eat(LexemeKind::Tag)?.is_some() {}
        let symbol = self.symbol()?;
        // Even a bare mention counts in the order of symbols.
        symbol.map(|token| self.symbols.mention(token)).transpose()?;
        Ok(symbol)
    }

    /// One symbol or more. `each` reads whatever may follow a symbol.
    fn list(
        &mut self,
        directive: Lexeme,
        mut each: impl FnMut(&mut Self, Lexeme) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut is_empty = true;
        while let Some(token) = self.symbol_after_tags()? {
            each(self, token)?;
            is_empty = false;
        }
        let next = self.scanner.peek()?;
        if is_empty { Err(self.missing(directive, next, "a symbol")) } else { Ok(()) }
    }

    /// `NAME [number] ["alias"]`.
    fn declare(&mut self, token: Lexeme, class: SymbolClass) -> Result<(), Diagnostic> {
        let id = self.symbols.mention(token)?;
        self.symbols.declare(id, class, token.span)?;
        if class == SymbolClass::Nonterminal || token.kind == LexemeKind::String {
            return Ok(());
        }
        if let Some((code, span)) = self.scanner.eat_number()? {
            self.symbols.set_code(id, code, span)?;
        }
        if let Some(alias) = self.scanner.eat(LexemeKind::String)? {
            let string = self.symbols.mention(alias)?;
            self.symbols.set_alias(id, string, alias.span, &mut self.messages.warnings)?;
        }
        Ok(())
    }

    /// A symbol of `%left` or its like. Here a string is a symbol of its own, not an alias.
    fn rank(&mut self, token: Lexeme, precedence: Precedence) -> Result<(), Diagnostic> {
        let id = self.symbols.mention(token)?;
        self.symbols.set_class(id, SymbolClass::Terminal, token.span)?;
        self.symbols.set_precedence(id, precedence, token.span)?;
        match self.scanner.eat_number()? {
            Some((code, span)) => self.symbols.set_code(self.symbols.resolve(id), code, span),
            None => Ok(()),
        }
    }

    fn define(&mut self, directive: Lexeme) -> Result<(), Diagnostic> {
        let variable = self.argument(directive, LexemeKind::Name)?;
        let mut value = self.scanner.source.place(Span::empty(variable.span.end));
        match self.scanner.peek()?.kind {
            LexemeKind::Name | LexemeKind::Number(_) => value.span = self.scanner.next()?.span,
            LexemeKind::String | LexemeKind::Code => {
                value.span = self.scanner.next()?.span;
                value = value.part(1..value.text().len() - 1).trim();
            }
            _ => {}
        }
        let name = self.scanner.text(variable).replace('_', "-");
        let invalid = |value: &Place, choices: &str| {
            Diagnostic::error(format!("`{name}` cannot be `{}`", value.text()))
                .at(value.clone())
                .hint(format!("use {choices}"))
        };
        match name.as_str() {
            "lr.type" => match value.text() {
                "lalr" | "ielr" => self.set("method", value.text()),
                "canonical-lr" => self.set("method", "lr"),
                "lr(0)" => self.set("method", "lr0"),
                _ => return Err(invalid(&value, "`lalr`, `ielr` or `canonical-lr`")),
            },
            "lr.keep-unreachable-state" | "lr.keep-unreachable-states" => {
                self.keep_unreachable_states = match value.text() {
                    "" | "true" => true,
                    "false" => false,
                    _ => return Err(invalid(&value, "`true` or `false`")),
                }
            }
            "api.token.prefix" | "api.tokens.prefix" => self.token_prefix = value.text().into(),
            _ => {}
        }
        Ok(())
    }

    /// Records a setting that Bison spells in its own way.
    fn set(&mut self, name: &'static str, value: &str) {
        self.directives.settings.push((name, Source::new(format!("%{name}"), value).whole()));
    }

    /// Whether this `%token` is lrstep's `%token NAME /regex/`.
    fn pattern_follows(&self) -> bool {
        let rest = self.scanner.rest().trim_start_matches([' ', '\t']);
        let after = rest[scanner::name(rest).len()..].trim_start_matches([' ', '\t']);
        rest.starts_with(scanner::starts_name)
            && after.strip_prefix('/').is_some_and(|it| !it.starts_with(['*', '/']))
    }

    fn line(&mut self, directive: Lexeme) -> Result<(), Diagnostic> {
        self.directives.read(&self.scanner.take_line(directive), Word::spaced)?;
        while let Some((word, _)) = self.directives.tokens.pop() {
            let id = self.symbols.mention(Lexeme { kind: LexemeKind::Name, span: word.span })?;
            self.symbols.declare(id, SymbolClass::Terminal, word.span)?;
        }
        Ok(())
    }
}
