//! The `%` declarations. Most of them only shape the generated code, and are checked and skipped.

use super::YaccReader;
use super::directive_syntax::{DIRECTIVES, DirectiveSyntax};
use super::scanner::{Lexeme, LexemeKind, leading_name, starts_name};
use super::symbols::SymbolClass;
use crate::grammar::Precedence;
use crate::notation::settings::SWITCHED_ON;
use crate::notation::word::Word;
use crate::text::{Diagnostic, Place, Source, Span, closest_spelling};

impl YaccReader<'_> {
    /// Reads up to and including the first `%%`.
    pub(super) fn read_declarations(&mut self) -> Result<(), Diagnostic> {
        loop {
            let lexeme = self.scanner.next()?;
            match lexeme.kind {
                LexemeKind::Separator => return Ok(()),
                LexemeKind::Directive => self.read_declaration(lexeme)?,
                LexemeKind::Prologue => self.code.definitions.push(self.code_inside(lexeme)),
                LexemeKind::Punctuation(';') => {}
                _ => {
                    let error = self.scanner.unexpected(lexeme, "a declaration or `%%`");
                    return Err(error.hint(match lexeme.kind {
                        LexemeKind::RuleName | LexemeKind::End => {
                            "the rules come after a line `%%`"
                        }
                        _ => "a declaration starts with `%`, and a comment stands in `/* … */`",
                    }));
                }
            }
        }
    }

    /// The code of a block, a predicate or a prologue, without what opens and closes it.
    pub(super) fn code_inside(&self, code: Lexeme) -> Place {
        let text = self.scanner.text(code);
        let start = text.find('{').expect("code starts with a brace") + 1;
        let closer = if code.kind == LexemeKind::Prologue { "%}" } else { "}" };
        self.scanner.source.place(code.span).part(start..text.len() - closer.len())
    }

    /// A directive's name, without its `%`, and with `-` where an old spelling has `_`.
    pub(super) fn directive_name(&self, directive: Lexeme) -> String {
        self.scanner.text(directive)[1..].replace('_', "-")
    }

    /// Reads the rest of the declaration that `directive` starts.
    pub(super) fn read_declaration(&mut self, directive: Lexeme) -> Result<(), Diagnostic> {
        match self.syntax_of(directive)? {
            DirectiveSyntax::Nothing => {}
            DirectiveSyntax::RequiredString => {
                self.scanner.eat(LexemeKind::Punctuation('='))?;
                self.expect_argument(directive, LexemeKind::String)?;
            }
            DirectiveSyntax::OptionalString => {
                self.scanner.eat(LexemeKind::String)?;
            }
            DirectiveSyntax::CodeBlocks => {
                self.expect_argument(directive, LexemeKind::Code)?;
                while self.scanner.eat(LexemeKind::Code)?.is_some() {}
            }
            DirectiveSyntax::Code => {
                self.scanner.eat(LexemeKind::Name)?;
                let code = self.expect_argument(directive, LexemeKind::Code)?;
                self.code.definitions.push(self.code_inside(code));
            }
            DirectiveSyntax::InitialAction => {
                let code = self.expect_argument(directive, LexemeKind::Code)?;
                self.code.initial_actions.push(self.code_inside(code));
            }
            DirectiveSyntax::Union => {
                self.scanner.eat(LexemeKind::Name)?;
                self.expect_argument(directive, LexemeKind::Code)?;
            }
            DirectiveSyntax::CodeForSymbols => {
                self.expect_argument(directive, LexemeKind::Code)?;
                while self.eat_symbol_after_tags(&mut None)?.is_some() {}
            }
            DirectiveSyntax::Declare(SymbolClass::Terminal) if self.is_before_pattern() => {
                self.read_shared_directive(directive)?;
            }
            DirectiveSyntax::Declare(class) => {
                self.read_symbols(directive, |reader, symbol| reader.declare(symbol, class))?;
            }
            DirectiveSyntax::Type => self.read_symbols(directive, |_, _| Ok(()))?,
            DirectiveSyntax::Precedence(associativity) => {
                self.precedence_levels += 1;
                let level = Precedence { level: self.precedence_levels, associativity };
                self.read_symbols(directive, |reader, token| reader.set_precedence(token, level))?;
            }
            DirectiveSyntax::Start => self.read_symbols(directive, |reader, symbol| {
                reader.start_symbols.push(reader.scanner.source.place(symbol.span));
                Ok(())
            })?,
            DirectiveSyntax::Expect(name) => {
                let count = self.expect_number(directive)?;
                self.add_setting(name, &count.to_string());
                if name == "expect-rr" {
                    self.expect_rr = Some(directive.span);
                }
            }
            DirectiveSyntax::Define => self.read_define(directive)?,
            DirectiveSyntax::DefaultPrecedence(is_on) => self.default_precedence = is_on,
            DirectiveSyntax::Glr => self.add_setting("glr", SWITCHED_ON),
            DirectiveSyntax::Shared => self.read_shared_directive(directive)?,
            DirectiveSyntax::InRule => {
                let message = format!("`%{}` is in no rule", self.directive_name(directive));
                let error = self.scanner.error(directive.span, message);
                return Err(error.hint("put it in an alternative, before the `|` or the `;`"));
            }
        }
        Ok(())
    }

    fn syntax_of(&self, directive: Lexeme) -> Result<DirectiveSyntax, Diagnostic> {
        let name = self.directive_name(directive);
        if let Some(&(_, syntax)) = DIRECTIVES.iter().find(|&&(known, _)| known == name) {
            return Ok(syntax);
        }
        let hint = match closest_spelling(&name, DIRECTIVES.iter().map(|&(known, _)| known)) {
            Some(near) => format!("did you mean `%{near}`?"),
            None => "Bison has no such directive; remove it".to_owned(),
        };
        let message = format!("unknown directive `{}`", self.scanner.text(directive));
        Err(self.scanner.error(directive.span, message).hint(hint))
    }

    /// The error for a `directive` that is followed by `found` and not by what `wanted` describes.
    pub(super) fn missing_argument(
        &self,
        directive: Lexeme,
        found: Lexeme,
        wanted: &str,
    ) -> Diagnostic {
        let hint = format!("`{}` takes {wanted}", self.scanner.text(directive));
        self.scanner.unexpected(found, wanted).hint(hint)
    }

    /// Takes the next lexeme, which `directive` requires to be of this `kind`.
    pub(super) fn expect_argument(
        &mut self,
        directive: Lexeme,
        kind: LexemeKind,
    ) -> Result<Lexeme, Diagnostic> {
        let lexeme = self.scanner.next()?;
        if lexeme.kind == kind {
            return Ok(lexeme);
        }
        let wanted = match kind {
            LexemeKind::String => "a string in double quotes",
            LexemeKind::Code => "code in braces",
            LexemeKind::Tag => "a name between `<` and `>`",
            _ => "a name",
        };
        Err(self.missing_argument(directive, lexeme, wanted))
    }

    /// Takes the number that `directive` requires.
    pub(super) fn expect_number(&mut self, directive: Lexeme) -> Result<u32, Diagnostic> {
        let lexeme = self.scanner.next()?;
        match lexeme.kind {
            LexemeKind::Number(number) => Ok(number),
            _ => Err(self.missing_argument(directive, lexeme, "a number")),
        }
    }

    /// Takes the next lexeme if it is a symbol.
    pub(super) fn eat_symbol(&mut self) -> Result<Option<Lexeme>, Diagnostic> {
        match self.scanner.peek()?.kind {
            LexemeKind::Name | LexemeKind::Character(_) | LexemeKind::String => {
                self.scanner.next().map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Passes any `<type>` tags, of which `tag` keeps the last, and takes the next lexeme if it is
    /// a symbol.
    fn eat_symbol_after_tags(
        &mut self,
        tag: &mut Option<Span>,
    ) -> Result<Option<Lexeme>, Diagnostic> {
        while let Some(lexeme) = self.scanner.eat(LexemeKind::Tag)? {
            *tag = Some(lexeme.span);
        }
        let Some(symbol) = self.eat_symbol()? else { return Ok(None) };
        // Even a symbol that is only listed takes its place in Bison's order of symbols.
        self.symbols.intern(symbol)?;
        Ok(Some(symbol))
    }

    /// Reads a list of one symbol or more. `on_symbol` reads whatever may follow each symbol.
    fn read_symbols(
        &mut self,
        directive: Lexeme,
        mut on_symbol: impl FnMut(&mut Self, Lexeme) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut is_empty = true;
        let mut tag = None;
        while let Some(symbol) = self.eat_symbol_after_tags(&mut tag)? {
            if let Some(tag) = tag {
                self.set_tag(symbol, tag)?;
            }
            on_symbol(self, symbol)?;
            is_empty = false;
        }
        if is_empty {
            let found = self.scanner.peek()?;
            return Err(self.missing_argument(directive, found, "a symbol"));
        }
        Ok(())
    }

    fn set_tag(&mut self, symbol: Lexeme, tag: Span) -> Result<(), Diagnostic> {
        let id = self.symbols.intern(symbol)?;
        if self.symbols.entries[id].tag.replace(tag).is_some() {
            let message = format!("`{}` already has a type", self.symbols.written_name(id));
            self.warn_of_refusal(message, symbol.span, "give a symbol its `<type>` only once");
        }
        Ok(())
    }

    /// Declares a symbol of `%token` or `%nterm`, and reads a token's optional number and alias.
    fn declare(&mut self, symbol: Lexeme, class: SymbolClass) -> Result<(), Diagnostic> {
        let id = self.symbols.intern(symbol)?;
        self.symbols.declare(id, class, symbol.span)?;
        if class == SymbolClass::Nonterminal || symbol.kind == LexemeKind::String {
            return Ok(());
        }
        if let Some((number, span)) = self.scanner.eat_number()? {
            self.symbols.set_number(id, number, span)?;
        }
        if let Some(alias) = self.scanner.eat(LexemeKind::String)? {
            let string = self.symbols.intern(alias)?;
            self.symbols.set_alias(id, string, alias.span, &mut self.messages.warnings)?;
        }
        Ok(())
    }

    /// Gives a token of `%left` or its like its precedence, and reads its optional number. In such
    /// a list a string is a token of its own, and not the alias of the one before it.
    fn set_precedence(&mut self, token: Lexeme, precedence: Precedence) -> Result<(), Diagnostic> {
        let id = self.symbols.intern(token)?;
        self.symbols.set_class(id, SymbolClass::Terminal, token.span)?;
        self.symbols.set_precedence(id, precedence, token.span)?;
        if let Some((number, span)) = self.scanner.eat_number()? {
            self.symbols.set_number(self.symbols.resolve(id), number, span)?;
        }
        Ok(())
    }

    /// Records one of lrstep's settings, for a directive that Bison spells in its own way.
    pub(super) fn add_setting(&mut self, name: &'static str, value: &str) {
        self.directives.settings.push((name, Source::new(format!("%{name}"), value).whole()));
    }

    /// Whether the `%token` just taken is lrstep's `%token NAME /regex/`.
    fn is_before_pattern(&self) -> bool {
        let rest = self.scanner.rest().trim_start_matches([' ', '\t']);
        let after_name = rest[leading_name(rest).len()..].trim_start_matches([' ', '\t']);
        let is_comment = after_name.starts_with("/*") || after_name.starts_with("//");
        rest.starts_with(starts_name) && after_name.starts_with('/') && !is_comment
    }

    /// Hands the rest of the line to the reader of directives that all notations share, and
    /// declares the token if the line gives one a pattern.
    fn read_shared_directive(&mut self, directive: Lexeme) -> Result<(), Diagnostic> {
        self.directives.read(&self.scanner.take_line(directive), Word::parse)?;
        while let Some((word, _)) = self.directives.tokens.pop() {
            let id = self.symbols.intern(Lexeme { kind: LexemeKind::Name, span: word.span })?;
            self.symbols.declare(id, SymbolClass::Terminal, word.span)?;
        }
        Ok(())
    }
}
