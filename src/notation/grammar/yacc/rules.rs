//! The rules, between the first `%%` and the second.

use rustc_hash::FxHashMap;

use super::YaccReader;
use super::code::{self, CodeBlock, CodeItem};
use super::scanner::{self, Lexeme, LexemeKind};
use super::symbols::{EntryId, Spelling, SymbolClass};
use crate::grammar::RuleCode;
use crate::text::display::head;
use crate::text::{Diagnostic, Span};

/// One alternative.
pub struct Production {
    pub lhs: EntryId,
    pub rhs: Vec<(EntryId, Span)>,
    /// The symbol after `%prec`.
    pub precedence: Option<EntryId>,
    pub code: Option<RuleCode>,
    pub span: Span,
}

/// A symbol or an action of an alternative.
struct Element {
    token: Lexeme,
    /// `None` for an action.
    symbol: Option<EntryId>,
    /// Its `[name]`.
    reference: Option<Lexeme>,
}

const RULE: &str = "a rule is written `exp: exp '+' term | term;`";

impl YaccReader<'_> {
    /// Reads to the end of the file.
    pub(super) fn rules(&mut self) -> Result<(), Diagnostic> {
        // After a semicolon, `|` still adds to the same nonterminal.
        let mut lhs = None;
        loop {
            let token = self.scanner.next()?;
            match (token.kind, lhs) {
                (LexemeKind::Head, _) => {
                    let id = self.symbols.mention(token)?;
                    self.symbols.define(id, token.span)?;
                    self.first_head.get_or_insert(id);
                    lhs = Some(id);
                    self.scanner.eat(LexemeKind::Reference)?;
                    self.scanner.eat(LexemeKind::Punctuation(':'))?;
                    self.alternative(id, token.span)?;
                }
                (LexemeKind::Punctuation('|'), Some(lhs)) => self.alternative(lhs, token.span)?,
                (LexemeKind::Punctuation(';'), _) => {}
                (LexemeKind::Directive, _) => {
                    self.declaration(token)?;
                    lhs = None;
                }
                (LexemeKind::Separator | LexemeKind::End, _) if self.first_head.is_none() => {
                    return Err(self
                        .scanner
                        .error(token.span, "the grammar has no rules")
                        .hint(RULE));
                }
                (LexemeKind::Separator, _) => {
                    let source = self.scanner.source;
                    return code::skip(source, CodeBlock::Epilogue, token.span, |_| {}).map(drop);
                }
                (LexemeKind::End, _) => return Ok(()),
                _ => return Err(self.misplaced(token, "a rule")),
            }
        }
    }

    fn misplaced(&self, token: Lexeme, wanted: &str) -> Diagnostic {
        self.scanner.unexpected(token, wanted).hint(match token.kind {
            LexemeKind::Name => "a rule starts with its nonterminal and a colon",
            LexemeKind::Punctuation('=') => {
                "an action needs no `=` before it; a terminal is written `'='`"
            }
            LexemeKind::Number(_) => {
                "quote a terminal, as in `'0'`, or declare a name with `%token`"
            }
            LexemeKind::Prologue => "`%{ … %}` belongs before the first `%%`",
            _ => RULE,
        })
    }

    /// Reads what follows `:` or `|`. An empty alternative is placed at `opener`.
    fn alternative(&mut self, lhs: EntryId, opener: Span) -> Result<(), Diagnostic> {
        let mut elements = Vec::new();
        let (mut precedence, mut empty) = (None, None);
        loop {
            let token = self.scanner.peek()?;
            let mut element = Element { token, symbol: None, reference: None };
            match token.kind {
                LexemeKind::Name | LexemeKind::Character(_) | LexemeKind::String => {
                    element.symbol = Some(self.symbols.mention(token)?);
                    self.scanner.next()?;
                }
                LexemeKind::Code | LexemeKind::Predicate => drop(self.scanner.next()?),
                LexemeKind::Tag => {
                    self.scanner.next()?;
                    element.token = self.argument(token, LexemeKind::Code)?;
                }
                LexemeKind::Directive if self.modifier(token, &mut precedence, &mut empty)? => {
                    continue;
                }
                LexemeKind::Directive | LexemeKind::Head | LexemeKind::Punctuation('|' | ';') => {
                    break;
                }
                LexemeKind::Separator | LexemeKind::End => break,
                _ => return Err(self.misplaced(token, "a symbol, an action, `|` or `;`")),
            }
            element.reference = self.scanner.eat(LexemeKind::Reference)?;
            elements.push(element);
        }

        let rhs = self.right_side(&elements)?;
        if let Some(span) = empty.filter(|_| !rhs.is_empty()) {
            let error = self.scanner.error(span, "`%empty` in an alternative that is not empty");
            return Err(error.hint("remove it, or put `|` between it and the rest"));
        }
        let span = match rhs.first().zip(rhs.last()) {
            Some((first, last)) => first.1.to(last.1),
            None => empty.unwrap_or(opener),
        };
        let action = elements.last().filter(|element| element.symbol.is_none());
        let code = action.map(|action| self.code(action.token));
        self.productions.push(Production { lhs, rhs, precedence, code, span });
        Ok(())
    }

    /// Reads the directive that is next, if it is one of those that belong to an alternative.
    fn modifier(
        &mut self,
        directive: Lexeme,
        precedence: &mut Option<EntryId>,
        empty: &mut Option<Span>,
    ) -> Result<bool, Diagnostic> {
        let name = self.directive_name(directive);
        if !["empty", "prec", "dprec", "merge", "expect", "expect-rr"].contains(&name.as_str()) {
            return Ok(false);
        }
        self.scanner.next()?;
        let is_repeated = match name.as_str() {
            "empty" => empty.replace(directive.span).is_some(),
            "prec" => precedence.replace(self.precedence_token(directive)?).is_some(),
            "merge" => self.argument(directive, LexemeKind::Tag).map(|_| false)?,
            "dprec" => self.count(directive).map(|_| false)?,
            _ => {
                self.note("a count of conflicts in a rule is not checked: only the totals are");
                self.count(directive).map(|_| false)?
            }
        };
        if is_repeated {
            let error = self.scanner.error(directive.span, format!("a second `%{name}`"));
            return Err(error.hint("an alternative takes only one; is a `|` missing?"));
        }
        Ok(true)
    }

    fn precedence_token(&mut self, directive: Lexeme) -> Result<EntryId, Diagnostic> {
        let Some(token) = self.symbol()? else {
            let found = self.scanner.peek()?;
            return Err(self.missing(directive, found, "a token"));
        };
        let id = self.symbols.mention(token)?;
        if self.symbols.entries[id].class == SymbolClass::Unknown {
            let name = self.symbols.label(id);
            let warning =
                Diagnostic::warning(format!("`{name}` is not declared before this `%prec`"))
                    .at(self.scanner.source.place(token.span))
                    .hint(format!("give it a precedence, as in `%right {name}`"));
            self.messages.warnings.push(warning);
        }
        self.symbols.set_class(id, SymbolClass::Terminal, token.span)?;
        Ok(id)
    }

    /// The symbols of an alternative. Each action but a final one runs before the rule is complete,
    /// so it becomes a nonterminal with one empty rule, which comes before this one.
    fn right_side(&mut self, elements: &[Element]) -> Result<Vec<(EntryId, Span)>, Diagnostic> {
        let body = match elements.split_last() {
            Some((Element { symbol: None, .. }, body)) => body,
            _ => elements,
        };
        let has_actions = body.iter().any(|element| element.symbol.is_none());
        let has_value = if has_actions { self.values_used(elements) } else { Vec::new() };
        let mut rhs = Vec::with_capacity(body.len());
        for (index, element) in body.iter().enumerate() {
            let span = element.token.span;
            let symbol = element.symbol.unwrap_or_else(|| {
                self.midrule_actions += 1;
                let mark = if has_value[index] { "@" } else { "$@" };
                let name = Spelling::Name(format!("{mark}{}", self.midrule_actions));
                let lhs = self.symbols.add(name, SymbolClass::Nonterminal, span);
                let code = Some(self.code(element.token));
                self.productions.push(Production {
                    lhs,
                    rhs: Vec::new(),
                    precedence: None,
                    code,
                    span,
                });
                lhs
            });
            rhs.push((symbol, span));
        }
        Ok(rhs)
    }

    fn look_into(&self, action: Lexeme, on_item: impl FnMut(CodeItem)) {
        let brace = self.scanner.text(action).find('{').unwrap_or_default();
        let opener = Span::empty(action.span.start + brace as u32 + 1);
        // The scanner has been over this code, and has reported any fault in it.
        let _ = code::skip(self.scanner.source, CodeBlock::Braces, opener, on_item);
    }

    fn code(&self, action: Lexeme) -> RuleCode {
        let mut code = RuleCode::default();
        let text = self.scanner.text(action);
        if text.contains("yyerrok") || text.contains("yyclearin") {
            self.look_into(action, |find| match find {
                CodeItem::Statement("yyerrok") => code.yyerrok = true,
                CodeItem::Statement("yyclearin") => code.yyclearin = true,
                _ => {}
            });
        }
        code
    }

    /// For each element, whether an action sets or reads its value. Bison's names tell that.
    fn values_used(&self, elements: &[Element]) -> Vec<bool> {
        /// How far to look for the end of the type in `$<type>1`.
        const LONGEST_TAG: usize = 256;
        let source = self.scanner.source;
        let mut used = vec![false; elements.len()];
        let mut named = FxHashMap::default();
        for (index, element) in elements.iter().enumerate() {
            if let Some(reference) = element.reference {
                named.insert(scanner::name(self.scanner.text(reference)[1..].trim_start()), index);
            }
            if element.symbol.is_some() {
                continue;
            }
            self.look_into(element.token, |find| {
                let CodeItem::Dollar(dollar) = find else { return };
                let mut text = &source.text()[dollar + 1..];
                if text.starts_with('<') {
                    text = &text[scanner::tag_length(head(text, LONGEST_TAG)).unwrap_or(0)..];
                }
                let word = text.split(|c: char| !c.is_alphanumeric() && c != '_').next();
                let word = text.strip_prefix('[').map(scanner::name).or(word).unwrap_or_default();
                let target = match word.parse::<usize>() {
                    _ if text.starts_with('$') => Some(index),
                    Ok(position) => position.checked_sub(1).filter(|&it| it < index),
                    Err(_) => named.get(word).copied(),
                };
                target.into_iter().for_each(|target| used[target] = true);
            });
        }
        used
    }
}
