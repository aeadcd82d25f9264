//! The `%` declarations. Most of them only shape the generated code, and are checked and skipped.

use super::Reader;
use super::scanner::{self, Kind, Token};
use super::symbols::Class;
use crate::grammar::{Associativity, Precedence};
use crate::notation::word::Word;
use crate::text::{Diagnostic, Place, Source, Span, closest};

/// What follows a directive.
#[derive(Clone, Copy)]
enum Syntax {
    Nothing,
    String,
    OptionalString,
    /// One block of code or more.
    Code,
    /// `%code requires { … }`.
    NamedCode,
    /// `%printer { … } <type> symbol`.
    CodeForSymbols,
    Declare(Class),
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

const DIRECTIVES: &[(&str, Syntax)] = &[
    ("avoid-delete", Syntax::Line),
    ("avoid-insert", Syntax::Line),
    ("binary", Syntax::Level(Associativity::Nonassoc)),
    ("code", Syntax::NamedCode),
    ("debug", Syntax::Nothing),
    ("default-prec", Syntax::DefaultPrecedence(true)),
    ("define", Syntax::Define),
    ("defines", Syntax::OptionalString),
    ("destructor", Syntax::CodeForSymbols),
    ("dprec", Syntax::InRule),
    ("empty", Syntax::InRule),
    ("error-verbose", Syntax::Nothing),
    ("expect", Syntax::Expect("expect")),
    ("expect-rr", Syntax::Expect("expect-rr")),
    ("file-prefix", Syntax::String),
    ("fixed-output-files", Syntax::Nothing),
    ("glr-parser", Syntax::Glr),
    ("header", Syntax::OptionalString),
    ("initial-action", Syntax::Code),
    ("keys", Syntax::Line),
    ("keywords", Syntax::Line),
    ("language", Syntax::String),
    ("left", Syntax::Level(Associativity::Left)),
    ("lex-param", Syntax::Code),
    ("locations", Syntax::Nothing),
    ("lookahead", Syntax::Line),
    ("merge", Syntax::InRule),
    ("method", Syntax::Line),
    ("models", Syntax::Line),
    ("name-prefix", Syntax::String),
    ("no-default-prec", Syntax::DefaultPrecedence(false)),
    ("no-lines", Syntax::Nothing),
    ("nonassoc", Syntax::Level(Associativity::Nonassoc)),
    ("nondeterministic-parser", Syntax::Glr),
    ("nterm", Syntax::Declare(Class::Nonterminal)),
    ("output", Syntax::String),
    ("param", Syntax::Code),
    ("parse-param", Syntax::Code),
    ("prec", Syntax::InRule),
    ("precedence", Syntax::Level(Associativity::Unspecified)),
    ("printer", Syntax::CodeForSymbols),
    ("pure-parser", Syntax::Nothing),
    ("repair", Syntax::Line),
    ("require", Syntax::String),
    ("right", Syntax::Level(Associativity::Right)),
    ("scan-models", Syntax::Line),
    ("skeleton", Syntax::String),
    ("skip", Syntax::Line),
    ("start", Syntax::Start),
    ("start-condition", Syntax::Line),
    ("term", Syntax::Declare(Class::Token)),
    ("token", Syntax::Declare(Class::Token)),
    ("token-table", Syntax::Nothing),
    ("type", Syntax::Type),
    ("union", Syntax::NamedCode),
    ("validate", Syntax::Line),
    ("verbose", Syntax::Nothing),
    ("yacc", Syntax::Nothing),
];

impl Reader<'_> {
    /// Reads up to and including the first `%%`.
    pub(super) fn declarations(&mut self) -> Result<(), Diagnostic> {
        loop {
            let token = self.scanner.next()?;
            match token.kind {
                Kind::Separator => return Ok(()),
                Kind::Directive => self.declaration(token)?,
                Kind::Prologue | Kind::Mark(';') => {}
                _ => {
                    let error = self.scanner.unexpected(token, "a declaration or `%%`");
                    return Err(error.hint(match token.kind {
                        Kind::Head | Kind::End => "the rules come after a line `%%`",
                        _ => "a declaration starts with `%`, and a comment stands in `/* … */`",
                    }));
                }
            }
        }
    }

    /// A directive's name. The old spellings have `_` for `-`.
    pub(super) fn directive_name(&self, directive: Token) -> String {
        self.scanner.text(directive)[1..].replace('_', "-")
    }

    pub(super) fn declaration(&mut self, directive: Token) -> Result<(), Diagnostic> {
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
            Syntax::Nothing => {}
            Syntax::String => {
                self.scanner.eat(Kind::Mark('='))?;
                self.argument(directive, Kind::String)?;
            }
            Syntax::OptionalString => drop(self.scanner.eat(Kind::String)?),
            Syntax::Code => {
                self.argument(directive, Kind::Code)?;
                while self.scanner.eat(Kind::Code)?.is_some() {}
            }
            Syntax::NamedCode => {
                self.scanner.eat(Kind::Name)?;
                self.argument(directive, Kind::Code)?;
            }
            Syntax::CodeForSymbols => {
                self.argument(directive, Kind::Code)?;
                while self.symbol_after_tags()?.is_some() {}
            }
            Syntax::Declare(Class::Token) if self.pattern_follows() => self.line(directive)?,
            Syntax::Declare(class) => self.list(directive, |it, token| it.declare(token, class))?,
            Syntax::Type => self.list(directive, |_, _| Ok(()))?,
            Syntax::Level(associativity) => {
                self.levels += 1;
                let precedence = Precedence { level: self.levels, associativity };
                self.list(directive, |it, token| it.rank(token, precedence))?;
            }
            Syntax::Start => self.list(directive, |it, token| {
                it.starts.push(it.scanner.source.place(token.span));
                Ok(())
            })?,
            Syntax::Expect(name) => {
                let count = self.count(directive)?;
                self.set(name, &count.to_string());
            }
            Syntax::Define => self.define(directive)?,
            Syntax::DefaultPrecedence(on) => self.default_precedence = on,
            Syntax::Glr => self.note(
                "this is a GLR grammar, but lrstep runs it deterministically: \
                 each conflict is settled as in Yacc, so some of its sentences may be rejected",
            ),
            Syntax::Line => self.line(directive)?,
            Syntax::InRule => {
                let error = self.scanner.error(directive.span, format!("`%{name}` is in no rule"));
                return Err(error.hint("put it in an alternative, before the `|` or the `;`"));
            }
        }
        Ok(())
    }

    pub(super) fn missing(&self, directive: Token, found: Token, wanted: &str) -> Diagnostic {
        let hint = format!("`{}` takes {wanted}", self.scanner.text(directive));
        self.scanner.unexpected(found, wanted).hint(hint)
    }

    pub(super) fn argument(&mut self, directive: Token, kind: Kind) -> Result<Token, Diagnostic> {
        let token = self.scanner.next()?;
        let wanted = match kind {
            _ if token.kind == kind => return Ok(token),
            Kind::String => "a string in double quotes",
            Kind::Code => "code in braces",
            Kind::Tag => "a name between `<` and `>`",
            _ => "a name",
        };
        Err(self.missing(directive, token, wanted))
    }

    pub(super) fn count(&mut self, directive: Token) -> Result<u32, Diagnostic> {
        let token = self.scanner.next()?;
        match token.kind {
            Kind::Number(count) => Ok(count),
            _ => Err(self.missing(directive, token, "a number")),
        }
    }

    /// Takes the next token if it is a symbol.
    pub(super) fn symbol(&mut self) -> Result<Option<Token>, Diagnostic> {
        match self.scanner.peek()?.kind {
            Kind::Name | Kind::Character(_) | Kind::String => self.scanner.next().map(Some),
            _ => Ok(None),
        }
    }

    fn symbol_after_tags(&mut self) -> Result<Option<Token>, Diagnostic> {
        while self.scanner.eat(Kind::Tag)?.is_some() {}
        let symbol = self.symbol()?;
        // Even a bare mention counts in the order of symbols.
        symbol.map(|token| self.symbols.mention(token)).transpose()?;
        Ok(symbol)
    }

    /// One symbol or more. `each` reads whatever may follow a symbol.
    fn list(
        &mut self,
        directive: Token,
        mut each: impl FnMut(&mut Self, Token) -> Result<(), Diagnostic>,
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
    fn declare(&mut self, token: Token, class: Class) -> Result<(), Diagnostic> {
        let id = self.symbols.mention(token)?;
        self.symbols.declare(id, class, token.span)?;
        if class == Class::Nonterminal || token.kind == Kind::String {
            return Ok(());
        }
        if let Some((code, span)) = self.scanner.eat_number()? {
            self.symbols.set_code(id, code, span)?;
        }
        if let Some(alias) = self.scanner.eat(Kind::String)? {
            let string = self.symbols.mention(alias)?;
            self.symbols.set_alias(id, string, alias.span, &mut self.remarks.warnings)?;
        }
        Ok(())
    }

    /// A symbol of `%left` or its like. Here a string is a symbol of its own, not an alias.
    fn rank(&mut self, token: Token, precedence: Precedence) -> Result<(), Diagnostic> {
        let id = self.symbols.mention(token)?;
        self.symbols.set_class(id, Class::Token, token.span)?;
        self.symbols.set_precedence(id, precedence, token.span)?;
        match self.scanner.eat_number()? {
            Some((code, span)) => self.symbols.set_code(self.symbols.resolve(id), code, span),
            None => Ok(()),
        }
    }

    fn define(&mut self, directive: Token) -> Result<(), Diagnostic> {
        let variable = self.argument(directive, Kind::Name)?;
        let mut value = self.scanner.source.place(Span::empty(variable.span.end));
        match self.scanner.peek()?.kind {
            Kind::Name | Kind::Number(_) => value.span = self.scanner.next()?.span,
            Kind::String | Kind::Code => {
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
        self.own.settings.push((name, Source::new(format!("%{name}"), value).whole()));
    }

    /// Whether this `%token` is lrstep's `%token NAME /regex/`.
    fn pattern_follows(&self) -> bool {
        let rest = self.scanner.rest().trim_start_matches([' ', '\t']);
        let after = rest[scanner::name(rest).len()..].trim_start_matches([' ', '\t']);
        rest.starts_with(scanner::starts_name)
            && after.strip_prefix('/').is_some_and(|it| !it.starts_with(['*', '/']))
    }

    fn line(&mut self, directive: Token) -> Result<(), Diagnostic> {
        self.own.read(&self.scanner.take_line(directive), Word::spaced)?;
        while let Some((word, _)) = self.own.tokens.pop() {
            let id = self.symbols.mention(Token { kind: Kind::Name, span: word.span })?;
            self.symbols.declare(id, Class::Token, word.span)?;
        }
        Ok(())
    }
}
