//! The symbol table of a Yacc file: what the file has said so far about each symbol.
//!
//! `%token PLUS 300 "+"` makes two entries, for `PLUS` and for `"+"`, because a rule may use the
//! string before it is declared to be an alias. [`SymbolTable::resolve`] leads to the first.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::literal;
use super::scanner::{Lexeme, LexemeKind};
use crate::grammar::Precedence;
use crate::text::{Diagnostic, Source, Span};
use crate::util::index::index_type;

index_type!(
    /// An entry of the [`SymbolTable`]. A token and its alias have one each.
    EntryId
);

/// Whether a symbol is a terminal or a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolClass {
    /// The symbol has so far only been used, or been given a type.
    Unknown,
    Terminal,
    Nonterminal,
}

/// How a symbol is written, with any escapes decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling {
    Name(String),
    Character(char),
    String(String),
}

impl Spelling {
    /// The text without quotes.
    pub fn text(&self) -> String {
        match self {
            Spelling::Name(text) | Spelling::String(text) => text.clone(),
            Spelling::Character(c) => c.to_string(),
        }
    }
}

/// What is known of one name, character or string.
#[derive(Debug)]
pub struct SymbolEntry {
    pub spelling: Spelling,
    pub class: SymbolClass,
    /// The left side of the symbol's first rule, or else its first appearance.
    pub span: Span,
    /// The appearance by which Bison orders the symbol: its declaration or its first rule,
    /// whichever is later, or else its first appearance.
    pub order_span: Span,
    is_declared: bool,
    pub has_rules: bool,
    pub precedence: Option<Precedence>,
    /// The number that the lexer returns for the token, if the file fixes one.
    pub number: Option<u32>,
    /// The `<type>` of the symbol's value, with its brackets.
    pub tag: Option<Span>,
    /// For a string, the token that it is the alias of.
    pub alias_of: Option<EntryId>,
    /// For a token, the string that is its alias.
    pub alias: Option<EntryId>,
}

/// What makes two appearances the same symbol.
#[derive(PartialEq, Eq, Hash)]
enum SymbolKey<'a> {
    /// A name, or a string as written with its quotes. To Bison, `"a"` and `"\141"` differ.
    Text(&'a str),
    Character(char),
}

/// The symbols of a Yacc file, in the order of their first appearances.
pub struct SymbolTable<'a> {
    source: &'a Arc<Source>,
    pub entries: Vec<SymbolEntry>,
    by_key: FxHashMap<SymbolKey<'a>, EntryId>,
    by_number: FxHashMap<u32, EntryId>,
}

impl<'a> SymbolTable<'a> {
    /// Yacc's built-in token `error`.
    pub const ERROR: EntryId = EntryId(0);

    pub fn new(source: &'a Arc<Source>) -> Self {
        let by_key = ["error", "YYerror"].map(|name| (SymbolKey::Text(name), Self::ERROR));
        let mut symbols = Self {
            source,
            entries: Vec::new(),
            by_key: by_key.into_iter().collect(),
            by_number: FxHashMap::default(),
        };
        symbols.add(Spelling::Name("error".to_owned()), SymbolClass::Terminal, Span::default());
        symbols
    }

    pub fn ids(&self) -> impl Iterator<Item = EntryId> + use<> {
        (0..self.entries.len()).map(EntryId::new)
    }

    /// Adds an entry that cannot be looked up by name, as for a mid-rule action.
    pub fn add(&mut self, spelling: Spelling, class: SymbolClass, span: Span) -> EntryId {
        self.entries.push(SymbolEntry {
            spelling,
            class,
            span,
            order_span: span,
            is_declared: false,
            has_rules: false,
            precedence: None,
            number: None,
            tag: None,
            alias_of: None,
            alias: None,
        });
        EntryId::new(self.entries.len() - 1)
    }

    pub fn named(&self, name: &str) -> Option<EntryId> {
        self.by_key.get(&SymbolKey::Text(name)).copied()
    }

    /// The entry for a name, a character or a string. The first appearance adds it.
    pub fn intern(&mut self, lexeme: Lexeme) -> Result<EntryId, Diagnostic> {
        let text = self.source.slice(lexeme.span);
        let key = match lexeme.kind {
            LexemeKind::Character(c) => SymbolKey::Character(c),
            _ => SymbolKey::Text(text),
        };
        if let Some(&id) = self.by_key.get(&key) {
            return Ok(id);
        }
        let (spelling, class) = match lexeme.kind {
            LexemeKind::Character(c) => (Spelling::Character(c), SymbolClass::Terminal),
            LexemeKind::String => (
                Spelling::String(literal::string(&self.source.place(lexeme.span))?),
                SymbolClass::Terminal,
            ),
            // A token with the number 0 takes the place of `YYEOF`.
            _ if text == "YYUNDEF" || text == "YYEOF" && !self.by_number.contains_key(&0) => {
                (Spelling::Name(text.into()), SymbolClass::Terminal)
            }
            _ => (Spelling::Name(text.to_owned()), SymbolClass::Unknown),
        };
        let id = self.add(spelling, class, lexeme.span);
        self.by_key.insert(key, id);
        // The number of a character token is its code.
        if let LexemeKind::Character(c) = lexeme.kind
            && u8::try_from(c).is_ok()
        {
            self.set_number(id, u32::from(c), lexeme.span)?;
        }
        Ok(id)
    }

    /// The token of which `id` is the alias, or else `id` itself.
    pub fn resolve(&self, id: EntryId) -> EntryId {
        self.entries[id].alias_of.unwrap_or(id)
    }

    /// The token that ends the input, if the file names it.
    pub fn end_token(&self) -> Option<EntryId> {
        self.by_number.get(&0).copied().or_else(|| self.named("YYEOF"))
    }

    /// The symbol as the file writes it, with any quotes.
    pub fn written_name(&self, id: EntryId) -> &str {
        match &self.entries[id].spelling {
            Spelling::Name(name) => name,
            _ => self.source.slice(self.entries[id].span),
        }
    }

    /// The type of the value of `id`, which may have been given to its alias.
    pub fn tag(&self, id: EntryId) -> Option<&str> {
        let entry = &self.entries[id];
        let tag = self.source.slice(entry.tag.or_else(|| self.entries[entry.alias?].tag)?);
        Some(tag[1..tag.len() - 1].trim())
    }

    /// An error at `span`, whose message is the name of `id` followed by `fault`.
    fn error(&self, id: EntryId, span: Span, fault: &str) -> Diagnostic {
        Diagnostic::error(format!("`{}` {fault}", self.written_name(id)))
            .at(self.source.place(span))
    }

    /// Makes `id` a terminal or a nonterminal, unless it is already the other.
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

    /// Records that `%token` or `%nterm` declares `id`.
    pub fn declare(
        &mut self,
        id: EntryId,
        class: SymbolClass,
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.set_class(id, class, span)?;
        let entry = &mut self.entries[id];
        if !entry.is_declared {
            entry.is_declared = true;
            entry.order_span = span;
        }
        Ok(())
    }

    /// Records that `id` is the left side of a rule.
    pub fn define(&mut self, id: EntryId, span: Span) -> Result<(), Diagnostic> {
        self.set_class(id, SymbolClass::Nonterminal, span)?;
        let entry = &mut self.entries[id];
        if !entry.has_rules {
            entry.has_rules = true;
            entry.span = span;
            entry.order_span = span;
        }
        Ok(())
    }

    /// Gives a token its number. A token has one number, and a number one token.
    pub fn set_number(&mut self, id: EntryId, number: u32, span: Span) -> Result<(), Diagnostic> {
        if let Some(old) = self.entries[id].number.replace(number)
            && old != number
        {
            let fault = format!("already has the number {old}");
            return Err(self.error(id, span, &fault).hint("give a token one number, or none"));
        }
        if let Some(other) = self.by_number.insert(number, id)
            && other != id
        {
            let fault = format!("has the same number as `{}`, {number}", self.written_name(other));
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

    /// Makes `string` the alias of `token`. If either is already in another such pair, this only
    /// adds a warning.
    pub fn set_alias(
        &mut self,
        token: EntryId,
        string: EntryId,
        span: Span,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (taken, relation, other) =
            match (self.entries[string].alias_of, self.entries[token].alias) {
                (Some(other), _) if other == token => return Ok(()),
                (Some(other), _) => (string, "already stands for", other),
                (None, Some(alias)) => (token, "already has the alias", alias),
                (None, None) => {
                    self.entries[string].alias_of = Some(token);
                    self.entries[token].alias = Some(string);
                    // A `%left "+"` before this declaration was about the token.
                    if let Some(precedence) = self.entries[string].precedence.take() {
                        self.set_precedence(token, precedence, span)?;
                    }
                    return Ok(());
                }
            };
        let message =
            format!("`{}` {relation} `{}`", self.written_name(taken), self.written_name(other));
        let warning = Diagnostic::warning(message).at(self.source.place(span));
        warnings.push(warning.hint("this alias is ignored; give each token one of its own"));
        Ok(())
    }
}
