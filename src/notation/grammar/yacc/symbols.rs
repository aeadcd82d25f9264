//! What a file says about each of its symbols.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::literal;
use super::scanner::{Lexeme, LexemeKind};
use crate::grammar::Precedence;
use crate::text::{Diagnostic, Source, Span};
use crate::util::index::index_type;

index_type!(
    /// A symbol as it is written. A token and its alias have one each.
    EntryId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolClass {
    /// So far only used, or given a type.
    Unknown,
    Terminal,
    Nonterminal,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling {
    Name(String),
    Character(char),
    String(String),
}

#[derive(Debug)]
pub struct SymbolEntry {
    pub spelling: Spelling,
    pub class: SymbolClass,
    /// Its first appearance.
    pub span: Span,
    /// The appearance that gives it its rank in Bison's order of symbols: its declaration or its
    /// first rule, whichever is later, or else its first appearance.
    pub order_span: Span,
    is_declared: bool,
    pub has_rules: bool,
    pub precedence: Option<Precedence>,
    /// The number that the scanner returns for it, if the file fixes one.
    pub code: Option<u32>,
    /// For a string, the token that it is the alias of.
    pub alias_of: Option<EntryId>,
    pub alias: Option<EntryId>,
}

#[derive(PartialEq, Eq, Hash)]
enum SymbolKey<'a> {
    /// A name, or a string with its quotes: like Bison, tell `"a"` from `"\141"`.
    Text(&'a str),
    Character(char),
}

pub struct SymbolTable<'a> {
    source: &'a Arc<Source>,
    pub entries: Vec<SymbolEntry>,
    by_key: FxHashMap<SymbolKey<'a>, EntryId>,
    by_code: FxHashMap<u32, EntryId>,
}

impl<'a> SymbolTable<'a> {
    pub const ERROR: EntryId = EntryId(0);

    pub fn new(source: &'a Arc<Source>) -> Self {
        let by_key = ["error", "YYerror"].map(|name| (SymbolKey::Text(name), Self::ERROR));
        let (by_key, by_code) = (by_key.into_iter().collect(), FxHashMap::default());
        let mut symbols = Self { source, entries: Vec::new(), by_key, by_code };
        symbols.add(Spelling::Name("error".to_owned()), SymbolClass::Terminal, Span::default());
        symbols
    }

    pub fn ids(&self) -> impl Iterator<Item = EntryId> + use<> {
        (0..self.entries.len()).map(EntryId::new)
    }

    pub fn add(&mut self, spelling: Spelling, class: SymbolClass, span: Span) -> EntryId {
        self.entries.push(SymbolEntry {
            spelling,
            class,
            span,
            order_span: span,
            is_declared: false,
            has_rules: false,
            precedence: None,
            code: None,
            alias_of: None,
            alias: None,
        });
        EntryId::new(self.entries.len() - 1)
    }

    pub fn named(&self, name: &str) -> Option<EntryId> {
        self.by_key.get(&SymbolKey::Text(name)).copied()
    }

    /// The symbol that a name, a character or a string stands for.
    pub fn mention(&mut self, token: Lexeme) -> Result<EntryId, Diagnostic> {
        let text = self.source.slice(token.span);
        let key = match token.kind {
            LexemeKind::Character(c) => SymbolKey::Character(c),
            _ => SymbolKey::Text(text),
        };
        if let Some(&id) = self.by_key.get(&key) {
            return Ok(id);
        }
        let (spelling, class) = match token.kind {
            LexemeKind::Character(c) => (Spelling::Character(c), SymbolClass::Terminal),
            LexemeKind::String => (
                Spelling::String(literal::string(&self.source.place(token.span))?),
                SymbolClass::Terminal,
            ),
            _ if matches!(text, "YYEOF" | "YYUNDEF") => {
                (Spelling::Name(text.into()), SymbolClass::Terminal)
            }
            _ => (Spelling::Name(text.to_owned()), SymbolClass::Unknown),
        };
        let id = self.add(spelling, class, token.span);
        self.by_key.insert(key, id);
        if let LexemeKind::Character(c) = token.kind
            && c.is_ascii()
        {
            self.set_code(id, u32::from(c), token.span)?;
        }
        Ok(id)
    }

    /// The token itself, if `id` is its alias.
    pub fn resolve(&self, id: EntryId) -> EntryId {
        self.entries[id].alias_of.unwrap_or(id)
    }

    /// The token that ends the input, if the file names it.
    pub fn end(&self) -> Option<EntryId> {
        self.by_code.get(&0).copied().or_else(|| self.named("YYEOF"))
    }

    /// As the file writes it.
    pub fn label(&self, id: EntryId) -> &str {
        match &self.entries[id].spelling {
            Spelling::Name(name) => name,
            _ => self.source.slice(self.entries[id].span),
        }
    }

    fn error(&self, id: EntryId, span: Span, fault: &str) -> Diagnostic {
        Diagnostic::error(format!("`{}` {fault}", self.label(id))).at(self.source.place(span))
    }

    pub fn set_class(
        &mut self,
        id: EntryId,
        class: SymbolClass,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let entry = &mut self.entries[id];
        if entry.class == SymbolClass::Unknown || entry.class == class {
            entry.class = class;
            return Ok(());
        }
        let line = self.source.line(entry.order_span.start);
        let (fault, hint) = match class {
            _ if id == Self::ERROR => {
                ("is Yacc's own token, so it cannot have rules", "choose another name".to_owned())
            }
            SymbolClass::Terminal => (
                "is a nonterminal, so it cannot be a token",
                format!("line {line} defines it; rename one of the two"),
            ),
            _ => (
                "is a token, so it cannot have rules",
                format!("remove its declaration on line {line}, or rename one of the two"),
            ),
        };
        Err(self.error(id, span, fault).hint(hint))
    }

    /// `%token` or `%nterm`.
    pub fn declare(
        &mut self,
        id: EntryId,
        class: SymbolClass,
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.set_class(id, class, span)?;
        let entry = &mut self.entries[id];
        if !std::mem::replace(&mut entry.is_declared, true) {
            entry.order_span = span;
        }
        Ok(())
    }

    /// The head of a rule.
    pub fn define(&mut self, id: EntryId, span: Span) -> Result<(), Diagnostic> {
        self.set_class(id, SymbolClass::Nonterminal, span)?;
        let entry = &mut self.entries[id];
        if !std::mem::replace(&mut entry.has_rules, true) {
            (entry.span, entry.order_span) = (span, span);
        }
        Ok(())
    }

    pub fn set_code(&mut self, id: EntryId, code: u32, span: Span) -> Result<(), Diagnostic> {
        if let Some(old) = self.entries[id].code.replace(code).filter(|&old| old != code) {
            let fault = format!("already has the number {old}");
            return Err(self.error(id, span, &fault).hint("give a token one number, or none"));
        }
        if let Some(other) = self.by_code.insert(code, id).filter(|&other| other != id) {
            let fault = format!("has the same number as `{}`, {code}", self.label(other));
            return Err(self.error(id, span, &fault).hint("give each token its own number"));
        }
        Ok(())
    }

    pub fn set_precedence(
        &mut self,
        id: EntryId,
        precedence: Precedence,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let id = self.resolve(id);
        if self.entries[id].precedence.replace(precedence).is_some() {
            return Err(self
                .error(id, span, "already has a precedence")
                .hint("for a second use, declare a new name and end that rule with `%prec NAME`"));
        }
        Ok(())
    }

    /// Makes `string` stand for `token`, unless one of them is taken: that earns a warning.
    pub fn set_alias(
        &mut self,
        token: EntryId,
        string: EntryId,
        span: Span,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (taken, relation, other) =
            match (self.entries[string].alias_of, self.entries[token].alias) {
                (Some(alias_of), _) if alias_of == token => return Ok(()),
                (Some(alias_of), _) => (string, "already stands for", alias_of),
                (None, Some(alias)) => (token, "already has the alias", alias),
                (None, None) => {
                    self.entries[string].alias_of = Some(token);
                    self.entries[token].alias = Some(string);
                    let precedence = self.entries[string].precedence.take();
                    return precedence.map_or(Ok(()), |it| self.set_precedence(token, it, span));
                }
            };
        let message = format!("`{}` {relation} `{}`", self.label(taken), self.label(other));
        let warning = Diagnostic::warning(message).at(self.source.place(span));
        warnings.push(warning.hint("this alias is ignored; give each token one of its own"));
        Ok(())
    }
}
