//! The rules, between the first `%%` and the second.
//!
//! An action before the end of an alternative runs before the rule is complete. As in Bison, such a
//! mid-rule action becomes a new nonterminal with one empty rule, which is numbered first:
//!
//! ```text
//! s: { f(); } 'a' { $$ = 1; } 'b' { g(); };
//!
//! 1  $@1 →
//! 2  @2  →
//! 3  s   → $@1 a @2 b
//! ```
//!
//! The name has no `$` if the value of the action is set or used.

use rustc_hash::FxHashMap;

use super::YaccReader;
use super::actions::predicate_doubt;
use super::code::{self, CodeBlock};
use super::scanner::{Lexeme, LexemeKind, leading_name, tag_length};
use super::symbols::{EntryId, Spelling, SymbolClass};
use crate::grammar::{GlrMarks, RuleCode};
use crate::text::display::{count, head};
use crate::text::{Diagnostic, Span};

const RULE_HINT: &str = "a rule is written `exp: exp '+' term | term;`";

/// The directives that can be part of an alternative.
const RULE_DIRECTIVES: [&str; 6] = ["empty", "prec", "dprec", "merge", "expect", "expect-rr"];

/// How far to look for the end of the type in `$<type>1`, so that a run of unclosed `$<` cannot
/// take quadratic time.
const MAX_TAG_LENGTH: usize = 256;

/// One alternative, before its symbols are numbered.
pub struct Production {
    pub lhs: EntryId,
    pub rhs: Vec<(EntryId, Span)>,
    /// The symbol after `%prec`.
    pub precedence: Option<EntryId>,
    /// What the final action does to error recovery, if there is such an action.
    pub code: Option<RuleCode>,
    pub glr: GlrMarks,
    pub span: Span,
}

/// A symbol or an action of an alternative.
struct Element {
    lexeme: Lexeme,
    /// The symbol, or `None` for an action.
    symbol: Option<EntryId>,
    /// The `[name]` after the element, by which actions can refer to its value.
    reference: Option<Lexeme>,
}

impl Element {
    fn is_action(&self) -> bool {
        self.symbol.is_none()
    }
}

/// What the directives within one alternative say.
#[derive(Default)]
struct RuleDirectives {
    /// The symbol after `%prec`.
    precedence: Option<EntryId>,
    /// The place of `%empty`.
    empty: Option<Span>,
    glr: GlrMarks,
}

impl YaccReader<'_> {
    /// Reads from the first `%%` to the end of the file.
    pub(super) fn read_rules(&mut self) -> Result<(), Diagnostic> {
        // Even after a semicolon, `|` adds an alternative to the same nonterminal.
        let mut current_lhs = None;
        loop {
            let lexeme = self.scanner.next()?;
            match (lexeme.kind, current_lhs) {
                (LexemeKind::RuleName, _) => {
                    let lhs = self.symbols.intern(lexeme)?;
                    self.symbols.define(lhs, lexeme.span)?;
                    self.first_lhs.get_or_insert(lhs);
                    current_lhs = Some(lhs);
                    self.scanner.eat(LexemeKind::Reference)?;
                    self.scanner.eat(LexemeKind::Punctuation(':'))?;
                    self.read_alternative(lhs, lexeme.span)?;
                }
                (LexemeKind::Punctuation('|'), Some(lhs)) => {
                    self.read_alternative(lhs, lexeme.span)?
                }
                (LexemeKind::Punctuation(';'), _) => {}
                (LexemeKind::Directive, _) => {
                    self.read_declaration(lexeme)?;
                    current_lhs = None;
                }
                (LexemeKind::Separator | LexemeKind::End, _) if self.first_lhs.is_none() => {
                    let error = self.scanner.error(lexeme.span, "the grammar has no rules");
                    return Err(error.hint(RULE_HINT));
                }
                (LexemeKind::Separator, _) => {
                    let source = self.scanner.source;
                    let end = code::skip(source, CodeBlock::Epilogue, lexeme.span, |_| {})?;
                    let epilogue = Span::new(lexeme.span.end as usize, end);
                    self.code.definitions.push(source.place(epilogue));
                    return Ok(());
                }
                (LexemeKind::End, _) => return Ok(()),
                _ => return Err(self.unexpected_in_rules(lexeme, "a rule")),
            }
        }
    }

    fn unexpected_in_rules(&self, found: Lexeme, wanted: &str) -> Diagnostic {
        let hint = match found.kind {
            LexemeKind::Name => "a rule starts with its nonterminal and a colon",
            LexemeKind::Punctuation('=') => {
                "an action needs no `=` before it; a terminal is written `'='`"
            }
            LexemeKind::Number(_) => {
                "quote a terminal, as in `'0'`, or declare a name with `%token`"
            }
            LexemeKind::Prologue => "`%{ … %}` belongs before the first `%%`",
            _ => RULE_HINT,
        };
        self.scanner.unexpected(found, wanted).hint(hint)
    }

    /// Reads what follows `:` or `|`. An empty alternative without `%empty` is placed at `opener`.
    fn read_alternative(&mut self, lhs: EntryId, opener: Span) -> Result<(), Diagnostic> {
        let mut elements = Vec::new();
        let mut directives = RuleDirectives::default();
        while let Some(element) = self.read_element(&mut directives)? {
            elements.push(element);
        }

        self.check_positions(&elements);
        let rhs = self.right_side(&elements);
        if let Some(span) = directives.empty
            && !rhs.is_empty()
        {
            let error = self.scanner.error(span, "`%empty` in an alternative that is not empty");
            return Err(error.hint("remove it, or put `|` between it and the rest"));
        }
        let span = match (rhs.first(), rhs.last()) {
            (Some(&(_, first)), Some(&(_, last))) => first.to(last),
            _ => directives.empty.unwrap_or(opener),
        };
        let final_action = elements.last().filter(|element| element.is_action());
        let code = final_action.map(|action| self.rule_code(action.lexeme));
        let RuleDirectives { precedence, mut glr, .. } = directives;
        glr.has_predicate = elements.iter().any(|it| it.lexeme.kind == LexemeKind::Predicate);
        self.productions.push(Production { lhs, rhs, precedence, code, glr, span });
        Ok(())
    }

    /// Reads the next symbol or action of an alternative, and any directives before it.
    /// Returns `None` at the end of the alternative.
    fn read_element(
        &mut self,
        directives: &mut RuleDirectives,
    ) -> Result<Option<Element>, Diagnostic> {
        while self.eat_rule_directive(directives)? {}
        let next = self.scanner.peek()?;
        let (lexeme, symbol) = match next.kind {
            LexemeKind::Name | LexemeKind::Character(_) | LexemeKind::String => {
                (self.scanner.next()?, Some(self.symbols.intern(next)?))
            }
            LexemeKind::Code | LexemeKind::Predicate => (self.scanner.next()?, None),
            // A mid-rule action with a type: `<int>{ … }`.
            LexemeKind::Tag => {
                self.scanner.next()?;
                (self.expect_argument(next, LexemeKind::Code)?, None)
            }
            LexemeKind::Directive
            | LexemeKind::RuleName
            | LexemeKind::Punctuation('|' | ';')
            | LexemeKind::Separator
            | LexemeKind::End => return Ok(None),
            _ => return Err(self.unexpected_in_rules(next, "a symbol, an action, `|` or `;`")),
        };
        let reference = self.scanner.eat(LexemeKind::Reference)?;
        Ok(Some(Element { lexeme, symbol, reference }))
    }

    /// Reads one of the [`RULE_DIRECTIVES`] if one is next, and returns whether it did.
    fn eat_rule_directive(&mut self, directives: &mut RuleDirectives) -> Result<bool, Diagnostic> {
        let directive = self.scanner.peek()?;
        if directive.kind != LexemeKind::Directive {
            return Ok(false);
        }
        let name = self.directive_name(directive);
        if !RULE_DIRECTIVES.contains(&name.as_str()) {
            return Ok(false);
        }
        self.scanner.next()?;
        let mut is_repeated = false;
        match name.as_str() {
            "empty" => is_repeated = directives.empty.replace(directive.span).is_some(),
            "prec" => {
                let token = self.read_precedence_token(directive)?;
                is_repeated = directives.precedence.replace(token).is_some();
            }
            "merge" => {
                let tag = self.expect_argument(directive, LexemeKind::Tag)?;
                let function = self.scanner.text(tag).trim_matches(['<', '>']);
                is_repeated = directives.glr.merge.replace(function.into()).is_some();
            }
            "dprec" => {
                is_repeated = directives.glr.dprec > 0;
                directives.glr.dprec = self.expect_number(directive)?;
                if directives.glr.dprec == 0 {
                    let error = self.scanner.error(directive.span, "`%dprec` cannot be 0");
                    return Err(error.hint("use a number from 1; the higher wins"));
                }
            }
            _ => {
                self.note_once(
                    "a count of conflicts in a rule is not checked: only the totals are",
                );
                self.expect_number(directive)?;
            }
        }
        if is_repeated {
            let error = self.scanner.error(directive.span, format!("a second `%{name}`"));
            return Err(error.hint("an alternative takes only one; is a `|` missing?"));
        }
        Ok(true)
    }

    /// Reads the token after `%prec`. As in Bison, an undeclared name there becomes a token.
    fn read_precedence_token(&mut self, directive: Lexeme) -> Result<EntryId, Diagnostic> {
        let Some(token) = self.eat_symbol()? else {
            let found = self.scanner.peek()?;
            return Err(self.missing_argument(directive, found, "a token"));
        };
        let id = self.symbols.intern(token)?;
        if self.symbols.entries[id].class == SymbolClass::Unknown {
            let name = self.symbols.written_name(id);
            let warning =
                Diagnostic::warning(format!("`{name}` is not declared before this `%prec`"))
                    .at(self.scanner.source.place(token.span))
                    .hint(format!("give it a precedence, as in `%right {name}`"));
            self.messages.warnings.push(warning);
        }
        self.symbols.set_class(id, SymbolClass::Terminal, token.span)?;
        Ok(id)
    }

    /// The symbols of an alternative, with a new nonterminal for each mid-rule action.
    fn right_side(&mut self, elements: &[Element]) -> Vec<(EntryId, Span)> {
        let body = match elements.split_last() {
            Some((last, body)) if last.is_action() => body,
            _ => elements,
        };
        // Most rules have no mid-rule action, and their code need not be scanned again.
        let has_midrule_action = body.iter().any(Element::is_action);
        let has_value = if has_midrule_action { self.values_used(elements) } else { Vec::new() };
        let mut rhs = Vec::with_capacity(body.len());
        for (index, element) in body.iter().enumerate() {
            let symbol = match element.symbol {
                Some(symbol) => symbol,
                None => self.add_midrule_action(element.lexeme, index, has_value[index]),
            };
            rhs.push((symbol, element.lexeme.span));
        }
        rhs
    }

    /// Adds the nonterminal and the empty rule that stand for a mid-rule action, which is the
    /// element with this `index`.
    fn add_midrule_action(&mut self, action: Lexeme, index: usize, has_value: bool) -> EntryId {
        self.midrule_actions += 1;
        let prefix = if has_value { "@" } else { "$@" };
        let name = Spelling::Name(format!("{prefix}{}", self.midrule_actions));
        let lhs = self.symbols.add(name, SymbolClass::Nonterminal, action.span);
        let code = Some(RuleCode { symbols_before: index as u32, ..self.rule_code(action) });
        let span = action.span;
        self.productions.push(Production {
            lhs,
            rhs: Vec::new(),
            precedence: None,
            code,
            glr: GlrMarks::default(),
            span,
        });
        lhs
    }

    /// Calls `on_dollar` with the offset of each reference to a value in an action or a predicate.
    fn scan_action(&self, action: Lexeme, on_dollar: impl FnMut(usize)) {
        let brace = self.scanner.text(action).find('{').expect("an action has a brace");
        let opener = Span::empty(action.span.start + brace as u32 + 1);
        code::skip(self.scanner.source, CodeBlock::Braces, opener, on_dollar)
            .expect("the scanner has already skipped this code without an error");
    }

    /// The record of an action or a predicate. What an action does is found once all is read.
    fn rule_code(&self, action: Lexeme) -> RuleCode {
        let mut code = RuleCode { span: self.code_inside(action).span, ..RuleCode::default() };
        if action.kind == LexemeKind::Predicate {
            let start = action.span.start as usize;
            code.doubt = Some(Box::new(predicate_doubt(Span::new(start, start + "%?".len()))));
        }
        code
    }

    /// Warns of each action that has a `$n` for which too few elements come before it.
    fn check_positions(&mut self, elements: &[Element]) {
        let text = self.scanner.source.text();
        for (index, element) in elements.iter().enumerate().filter(|(_, it)| it.is_action()) {
            let is_too_far = |after_dollar: &str| match ValueReference::parse(after_dollar) {
                ValueReference::Position(position) => position > index,
                _ => false,
            };
            // The text is searched first, because that is faster than scanning it as C.
            let action = self.scanner.text(element.lexeme);
            let mut references = action.match_indices('$').map(|(at, _)| &action[at + 1..]);
            if !references.any(|it| !it.starts_with(['$', ' ', '-']) && is_too_far(it)) {
                continue;
            }
            let mut first = None;
            self.scan_action(element.lexeme, |dollar| {
                if is_too_far(&text[dollar + 1..]) {
                    first.get_or_insert(dollar);
                }
            });
            if let Some(dollar) = first {
                let message = format!("this action has only {} before it", count(index, "value"));
                let hint = "count the symbols from 1, and each mid-rule action as one";
                self.warn_of_refusal(message, Span::new(dollar, dollar + 1), hint);
            }
        }
    }

    /// For each element, whether some action of the alternative sets or reads its value.
    fn values_used(&self, elements: &[Element]) -> Vec<bool> {
        let text = self.scanner.source.text();
        let mut is_used = vec![false; elements.len()];
        let mut index_by_name = FxHashMap::default();
        for (index, element) in elements.iter().enumerate() {
            if let Some(reference) = element.reference {
                let name = leading_name(self.scanner.text(reference)[1..].trim_start());
                index_by_name.insert(name, index);
            }
            if !element.is_action() {
                continue;
            }
            self.scan_action(element.lexeme, |dollar| {
                let target = match ValueReference::parse(&text[dollar + 1..]) {
                    ValueReference::Own => Some(index),
                    ValueReference::Position(position) => {
                        (1..=index).contains(&position).then(|| position - 1)
                    }
                    ValueReference::Name(name) => index_by_name.get(name).copied(),
                };
                if let Some(target) = target {
                    is_used[target] = true;
                }
            });
        }
        is_used
    }
}

/// The value that a `$` in an action refers to.
enum ValueReference<'a> {
    /// `$$`: the value of the action itself.
    Own,
    /// `$1`: the value of an element, counted from 1.
    Position(usize),
    /// `$name` or `$[name]`.
    Name(&'a str),
}

impl<'a> ValueReference<'a> {
    /// Parses the `text` after a `$`, which may start with a `<type>`.
    fn parse(mut text: &'a str) -> Self {
        if text.starts_with('<')
            && let Some(length) = tag_length(head(text, MAX_TAG_LENGTH))
        {
            text = &text[length..];
        }
        if text.starts_with('$') {
            return Self::Own;
        }
        let word = match text.strip_prefix('[') {
            Some(inside) => leading_name(inside),
            // Without brackets a dot ends the name, as in `$pair.left`.
            None => {
                let end = text.find(|c: char| !c.is_alphanumeric() && c != '_');
                &text[..end.unwrap_or(text.len())]
            }
        };
        word.parse().map_or(Self::Name(word), Self::Position)
    }
}
