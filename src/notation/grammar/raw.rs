//! From rules as written to a numbered grammar: what the textbook, EBNF and SYNTAX readers share.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::directives::Directives;
use super::symbols::Symbols;
use crate::grammar::{Convention, Grammar, NonterminalId, Rule, Symbol};
use crate::lexer::{Effect, TokenRule};
use crate::notation::parsed::{ParsedGrammar, ReaderMessages};
use crate::notation::word::{Shape, Word};
use crate::notation::{Overrides, settings};
use crate::text::{Diagnostic, Source, Span};

/// One alternative.
#[derive(Clone, Debug)]
pub struct Production {
    pub lhs: Word,
    pub rhs: Vec<Word>,
    /// The symbol after `%prec`.
    pub precedence: Option<Word>,
    pub span: Span,
}

pub struct RawGrammar {
    pub source: Arc<Source>,
    pub productions: Vec<Production>,
    pub directives: Directives,
}

impl RawGrammar {
    pub fn resolve(
        mut self,
        overrides: &Overrides,
        messages: &mut ReaderMessages,
    ) -> Result<ParsedGrammar, Diagnostic> {
        let start = self.start(overrides)?;
        let has_rule_zero = self.drop_end_marks(&start, messages);
        let symbols = Symbols::new(&self, has_rule_zero, &start, overrides, messages)?;

        let mut rules = Vec::new();
        if !has_rule_zero {
            let (lhs, rhs) = (NonterminalId(0), vec![symbols.symbol(&start)]);
            rules.push(Rule { lhs, rhs, precedence: None, code: None, span: start.span });
        }
        for production in &self.productions {
            let rhs: Vec<Symbol> = production.rhs.iter().map(|word| symbols.symbol(word)).collect();
            let precedence = match &production.precedence {
                Some(word) => Some(symbols.precedence(word).ok_or_else(|| {
                    Diagnostic::error(format!("`{}` has no precedence", word.label()))
                        .at(self.source.place(word.span))
                        .hint(format!("declare it, as in `%right {}`", word.label()))
                })?),
                None => rhs
                    .iter()
                    .rev()
                    .find_map(|&symbol| match symbol {
                        Symbol::Terminal(id) => Some(symbols.terminals[id].precedence),
                        Symbol::Nonterminal(_) => None,
                    })
                    .flatten(),
            };
            let lhs = symbols.head(&production.lhs);
            rules.push(Rule { lhs, rhs, precedence, code: None, span: production.span });
        }

        let mut seen = FxHashSet::default();
        if let Some(rule) = rules.iter().find(|rule| !seen.insert((rule.lhs, &rule.rhs))) {
            let message =
                format!("`{}` already has this alternative", symbols.nonterminals[rule.lhs].label);
            let hint = "remove one of the two; if a `|` is a terminal, write `'|'`";
            messages
                .warnings
                .push(Diagnostic::warning(message).at(self.source.place(rule.span)).hint(hint));
        }

        let patterns = self.directives.patterns.into_iter().map(|declared| {
            let token = declared.token.map(|word| symbols.declared(&word));
            let effect = token.map_or(Effect::Skip, Effect::Emit);
            TokenRule::new(declared.pattern, effect, Some(declared.place))
        });
        let patterns = patterns.collect();
        let grammar = Grammar::new(
            self.source,
            Convention::Textbook,
            symbols.terminals,
            symbols.nonterminals,
            rules,
            &mut messages.warnings,
        )?;
        let (terminals, directives) = (symbols.written, self.directives.settings);
        Ok(ParsedGrammar { grammar, terminals, patterns, directives, token_prefix: String::new() })
    }

    /// The head of the start symbol's first rule.
    fn start(&self, overrides: &Overrides) -> Result<Word, Diagnostic> {
        let heads = || self.productions.iter().map(|production| &production.lhs);
        let Some(first) = heads().next() else {
            return Err(Diagnostic::error("the grammar has no rules")
                .at(self.source.place(Span::empty(0)))
                .hint("write one rule a line, like `E -> E + T | T`"));
        };
        let Some(place) = settings::value("start", &self.directives.settings, overrides) else {
            return Ok(first.clone());
        };
        let name = Word::spaced(&place).text;
        heads().find(|head| head.text == name).cloned().ok_or_else(|| {
            let likely = crate::text::closest(&name, heads().map(|head| head.text.as_str()));
            let hint = match likely {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!("name a nonterminal, such as `{}`", first.text),
            };
            let message = format!("the start symbol `{}` has no rules", place.text());
            Diagnostic::error(message).at(place.clone()).hint(hint)
        })
    }

    /// Drops the `$` that ends the start symbol's rules, since every parse ends with one, and tells
    /// whether the first rule is `Z -> S $`, which is then rule 0 itself.
    fn drop_end_marks(&mut self, start: &Word, messages: &mut ReaderMessages) -> bool {
        let is_same = |a: &Word, b: &Word| a.text == b.text && a.shape == b.shape;
        let is_end = |word: &Word| word.is_bare("$") || word.is_bare("$$");
        let first = self.productions[0].lhs.clone();
        let mut first_was_marked = false;
        // Under `--start`, the first symbol's rules still end with a mark and not with a character.
        for top in [&first, start] {
            if self.productions.iter().flat_map(|it| &it.rhs).any(|word| is_same(word, top)) {
                continue;
            }
            for (index, production) in self.productions.iter_mut().enumerate() {
                if is_same(&production.lhs, top) && production.rhs.last().is_some_and(is_end) {
                    production.rhs.pop();
                    first_was_marked |= index == 0;
                }
            }
        }

        let words = self.productions.iter_mut().flat_map(|production| &mut production.rhs);
        for (index, word) in words.filter(|word| word.is_bare("$")).enumerate() {
            word.shape = Shape::Quoted;
            if index == 0 {
                let message = "this `$` is read as a character of the input, not as its end";
                messages.warnings.push(
                    Diagnostic::warning(message).at(self.source.place(word.span)).hint(
                        "write `'$'` for the character, or mark the end in a first rule `Z -> S $`",
                    ),
                );
            }
        }

        let rules_of = |word| self.productions.iter().filter(|it| is_same(&it.lhs, word)).count();
        first_was_marked
            && is_same(&first, start)
            && rules_of(&first) == 1
            && matches!(&self.productions[0].rhs[..], [only] if rules_of(only) > 0)
    }
}
