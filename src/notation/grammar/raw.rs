//! Turns rules as they are written into a numbered grammar. The textbook, EBNF and SYNTAX readers
//! share this step.
//!
//! Rule 0 derives the start symbol and is followed by the end of the input. A file may write that
//! rule itself, with an end marker; otherwise it is added.
//!
//! ```text
//! written         numbered              written         numbered
//! Z -> S $        0  Z → S                              0  S' → S
//! S -> a          1  S → a              S -> a          1  S  → a
//! ```

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::directives::Directives;
use super::symbols::Symbols;
use crate::grammar::{Convention, GlrMarks, Grammar, NonterminalId, Rule, Symbol};
use crate::lexer::{Effect, TokenRule};
use crate::notation::parsed::{ParsedGrammar, ReaderMessages};
use crate::notation::word::{Shape, Word};
use crate::notation::{Overrides, settings};
use crate::text::{Diagnostic, Source, Span, closest_spelling};

/// One alternative of a nonterminal, with its symbols still as words.
#[derive(Clone, Debug)]
pub struct Production {
    pub lhs: Word,
    pub rhs: Vec<Word>,
    /// The symbol after `%prec`.
    pub precedence: Option<Word>,
    pub span: Span,
}

/// A grammar whose words have not been resolved to terminals and nonterminals yet.
pub struct RawGrammar {
    pub source: Arc<Source>,
    pub productions: Vec<Production>,
    pub directives: Directives,
}

impl RawGrammar {
    /// Resolves every word to a symbol, and numbers the symbols and the rules.
    pub fn resolve(
        mut self,
        overrides: &Overrides,
        messages: &mut ReaderMessages,
    ) -> Result<ParsedGrammar, Diagnostic> {
        let start = self.start_symbol(overrides)?;
        let first_had_end_marker = self.remove_end_markers(&start);
        self.quote_remaining_dollars(messages);
        let has_rule_zero = first_had_end_marker && self.first_rule_fits_rule_zero(&start);
        let augmented_start = if has_rule_zero { None } else { Some(&start) };
        let symbols = Symbols::new(&self, augmented_start, overrides, messages)?;

        let mut rules = Vec::new();
        if !has_rule_zero {
            rules.push(Rule {
                glr: GlrMarks::default(),
                lhs: NonterminalId(0),
                rhs: vec![symbols.symbol(&start)],
                precedence: None,
                code: None,
                span: start.span,
            });
        }
        for production in &self.productions {
            rules.push(self.resolve_rule(production, &symbols)?);
        }
        messages.warnings.extend(self.duplicate_rule_warning(&rules, &symbols));

        let mut patterns = Vec::new();
        for declared in self.directives.patterns {
            let effect = match &declared.token {
                Some(word) => Effect::Emit(symbols.declared_terminal(word)),
                None => Effect::Skip,
            };
            patterns.push(TokenRule::new(declared.pattern, effect, Some(declared.place)));
        }
        let grammar = Grammar::new(
            self.source,
            Convention::Textbook,
            symbols.terminals,
            symbols.nonterminals,
            rules,
            &mut messages.warnings,
        )?;
        Ok(ParsedGrammar {
            grammar,
            terminals: symbols.written_terminals,
            patterns,
            directives: self.directives.settings,
            token_prefix: String::new(),
            api_prefix: String::new(),
            code: Default::default(),
        })
    }

    /// The left side of the start symbol's first rule. Without `--start` or `%start`, that is the
    /// first rule of all.
    fn start_symbol(&self, overrides: &Overrides) -> Result<Word, Diagnostic> {
        let heads = || self.productions.iter().map(|production| &production.lhs);
        let Some(first) = heads().next() else {
            return Err(Diagnostic::error("the grammar has no rules")
                .at(self.source.place(Span::empty(0)))
                .hint("write one rule a line, like `E -> E + T | T`"));
        };
        let Some(place) = settings::value("start", &self.directives.settings, overrides) else {
            return Ok(first.clone());
        };
        let name = Word::parse(&place).text;
        if let Some(head) = heads().find(|head| head.text == name) {
            return Ok(head.clone());
        }
        let hint = match closest_spelling(&name, heads().map(|head| head.text.as_str())) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => format!("name a nonterminal, such as `{}`", first.text),
        };
        let message = format!("the start symbol `{}` has no rules", place.text());
        Err(Diagnostic::error(message).at(place).hint(hint))
    }

    /// Removes the `$` or `$$` that ends a rule of the start symbol, since every parse ends with an
    /// end marker anyway. Returns whether the file's first rule had one.
    fn remove_end_markers(&mut self, start: &Word) -> bool {
        let is_end_marker = |word: &Word| word.is_bare("$") || word.is_bare("$$");
        let first_head = self.productions[0].lhs.clone();
        let mut first_had_marker = false;
        // When `--start` names another symbol, the first symbol's `$` is still an end marker.
        for head in [&first_head, start] {
            // The input cannot end after a nonterminal that is used inside a rule.
            let mut uses = self.productions.iter().flat_map(|production| &production.rhs);
            if uses.any(|word| word.is_spelt_like(head)) {
                continue;
            }
            for (index, Production { lhs, rhs, .. }) in self.productions.iter_mut().enumerate() {
                if lhs.is_spelt_like(head) && rhs.last().is_some_and(is_end_marker) {
                    rhs.pop();
                    first_had_marker |= index == 0;
                }
            }
        }
        first_had_marker
    }

    /// Makes each `$` that is not an end marker an ordinary terminal, and warns of the first.
    fn quote_remaining_dollars(&mut self, messages: &mut ReaderMessages) {
        let words = self.productions.iter_mut().flat_map(|production| &mut production.rhs);
        for (index, dollar) in words.filter(|word| word.is_bare("$")).enumerate() {
            dollar.shape = Shape::Quoted;
            if index == 0 {
                let message = "this `$` is read as a character of the input, not as its end";
                let hint =
                    "write `'$'` for the character, or mark the end in a first rule `Z -> S $`";
                let place = self.source.place(dollar.span);
                messages.warnings.push(Diagnostic::warning(message).at(place).hint(hint));
            }
        }
    }

    /// Whether the first rule has the form `Z -> S`, where `Z` is the start symbol and has no other
    /// rule, and `S` is a nonterminal.
    fn first_rule_fits_rule_zero(&self, start: &Word) -> bool {
        let rule_count = |head: &Word| {
            self.productions.iter().filter(|production| production.lhs.is_spelt_like(head)).count()
        };
        let first = &self.productions[0];
        first.lhs.is_spelt_like(start)
            && rule_count(start) == 1
            && matches!(&first.rhs[..], [only] if rule_count(only) > 0)
    }

    /// Resolves one rule. Without `%prec`, it has the precedence of its last terminal.
    fn resolve_rule(&self, production: &Production, symbols: &Symbols) -> Result<Rule, Diagnostic> {
        let rhs: Vec<Symbol> = production.rhs.iter().map(|word| symbols.symbol(word)).collect();
        let precedence = if let Some(word) = &production.precedence {
            let Some(precedence) = symbols.precedence(word) else {
                return Err(Diagnostic::error(format!("`{}` has no precedence", word.label()))
                    .at(self.source.place(word.span))
                    .hint(format!("declare it, as in `%right {}`", word.label())));
            };
            Some(precedence)
        } else {
            let last_terminal = rhs.iter().rev().find_map(|symbol| symbol.terminal());
            last_terminal.and_then(|terminal| symbols.terminals[terminal].precedence)
        };
        let lhs = symbols.left_side(&production.lhs);
        Ok(Rule {
            lhs,
            rhs,
            precedence,
            code: None,
            glr: GlrMarks::default(),
            span: production.span,
        })
    }

    /// A warning at the first rule that repeats an earlier one.
    fn duplicate_rule_warning(&self, rules: &[Rule], symbols: &Symbols) -> Option<Diagnostic> {
        let mut seen = FxHashSet::default();
        let duplicate = rules.iter().find(|rule| !seen.insert((rule.lhs, &rule.rhs)))?;
        let head = &symbols.nonterminals[duplicate.lhs].label;
        let warning = Diagnostic::warning(format!("`{head}` already has this alternative"))
            .at(self.source.place(duplicate.span))
            .hint("remove one of the two; if a `|` is a terminal, write `'|'`");
        Some(warning)
    }
}
