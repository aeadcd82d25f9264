//! Building the grammar from the symbols and the productions that have been read.

use std::sync::Arc;

use super::YaccReader;
use super::actions::ActionReader;
use super::numbering::{ERROR_TERMINAL, SymbolNumbering};
use super::rules::Production;
use super::symbols::{EntryId, SymbolClass};
use crate::grammar::{
    Convention, GlrMarks, Grammar, NonterminalId, Precedence, Rule, Symbol, TerminalId,
};
use crate::lexer::{Effect, TokenRule};
use crate::notation::parsed::ParsedGrammar;
use crate::text::{Diagnostic, Place, Span, closest_spelling};

impl YaccReader<'_> {
    /// Builds the grammar, once the whole file is read. `start_flag` is the value of `--start`.
    pub(super) fn assemble(
        mut self,
        start_flag: Option<&Place>,
    ) -> Result<ParsedGrammar, Diagnostic> {
        if start_flag.is_none() {
            // Bison requires rules of every start symbol, and not only of the one that is used
            // here.
            for name in &self.start_symbols {
                self.start_symbol(Some(name))?;
            }
            self.warn_of_several_start_symbols();
        }
        let start = self.start_symbol(start_flag)?;
        let mut numbering = SymbolNumbering::new(&self.symbols, self.symbols.entries[start].span);
        numbering.complete_token_numbers(self.is_defined_true("api.token.raw"));
        let mut rules = self.numbered_rules(start, &numbering)?;
        let mut actions = ActionReader::new(self.scanner.source, &self.code.definitions);
        for code in rules.iter_mut().filter_map(|rule| rule.code.as_mut()) {
            // A predicate has its doubt already.
            if code.doubt.is_none() {
                actions.read(code);
            }
        }
        let patterns = self.take_token_patterns(&numbering);
        let convention = Convention::Bison {
            error: ERROR_TERMINAL,
            keep_unreachable_states: self.is_defined_true("lr.keep-unreachable-state"),
            default_reductions: self.default_reductions(),
            checks_lookahead: self.defined("parse.lac") == Some("full"),
        };
        let grammar = Grammar::new(
            Arc::clone(self.scanner.source),
            convention,
            numbering.terminals,
            numbering.nonterminals,
            rules,
            &mut self.messages.warnings,
        )?;
        Ok(ParsedGrammar {
            grammar,
            terminals: numbering.written_terminals,
            patterns,
            token_prefix: self.defined("api.token.prefix").unwrap_or_default().to_owned(),
            api_prefix: self.defined("api.prefix").unwrap_or_default().to_owned(),
            directives: self.directives.settings,
            code: self.code,
        })
    }

    fn warn_of_several_start_symbols(&mut self) {
        if let [first, others @ ..] = &self.start_symbols[..]
            && let Some(other) = others.iter().find(|other| other.text() != first.text())
        {
            let message = format!("of several start symbols, `{}` is used", first.text());
            let warning = Diagnostic::warning(message)
                .at(other.clone())
                .note("Bison builds one automaton for all of them, so its numbers differ")
                .hint(format!("choose another with `--start {}`", other.text()));
            self.messages.warnings.push(warning);
        }
    }

    /// The symbol that `--start` names, or else the first `%start`, or else the first rule.
    fn start_symbol(&self, flag: Option<&Place>) -> Result<EntryId, Diagnostic> {
        let first_lhs = self.first_lhs.expect("a file without rules has been refused");
        let Some(name) = flag.or(self.start_symbols.first()) else { return Ok(first_lhs) };
        let has_rules = |&id: &EntryId| self.symbols.entries[id].has_rules;
        if let Some(start) = self.symbols.named(name.text()).filter(has_rules) {
            return Ok(start);
        }
        let candidates = self.symbols.ids().filter(has_rules);
        let hint =
            match closest_spelling(name.text(), candidates.map(|id| self.symbols.written_name(id)))
            {
                Some(near) => format!("did you mean `{near}`?"),
                None => {
                    format!(
                        "name a nonterminal, such as `{}`",
                        self.symbols.written_name(first_lhs)
                    )
                }
            };
        let message = format!("the start symbol `{}` has no rules", name.text());
        Err(Diagnostic::error(message).at(name.clone()).hint(hint))
    }

    /// Rule 0, which is `$accept → start $`, and then one rule for each production.
    fn numbered_rules(
        &self,
        start: EntryId,
        numbering: &SymbolNumbering,
    ) -> Result<Vec<Rule>, Diagnostic> {
        let symbol = |id: EntryId, span: Span| {
            let symbol = numbering.symbols[self.symbols.resolve(id)];
            symbol.ok_or_else(|| self.undefined_symbol(id, span))
        };
        let span = self.symbols.entries[start].span;
        let rhs = vec![symbol(start, span)?, Symbol::Terminal(TerminalId::END)];
        let glr = GlrMarks::default();
        let mut rules =
            vec![Rule { lhs: NonterminalId(0), rhs, precedence: None, code: None, glr, span }];
        for production in &self.productions {
            let Some(Symbol::Nonterminal(lhs)) = numbering.symbols[production.lhs] else {
                unreachable!("a symbol with a production is a nonterminal");
            };
            let rhs = production.rhs.iter().map(|&(id, span)| symbol(id, span));
            rules.push(Rule {
                lhs,
                rhs: rhs.collect::<Result<_, _>>()?,
                precedence: self.precedence_of(production),
                code: production.code.clone(),
                glr: production.glr.clone(),
                span: production.span,
            });
        }
        Ok(rules)
    }

    /// The precedence of the token after `%prec`, or else of the last token. If the last token
    /// has none, the rule has none, whatever the tokens before it have.
    fn precedence_of(&self, production: &Production) -> Option<Precedence> {
        let entries = &self.symbols.entries;
        let token = match production.precedence {
            Some(token) => token,
            None if self.default_precedence => {
                let mut symbols = production.rhs.iter().map(|&(id, _)| id);
                symbols.rfind(|&id| entries[id].class == SymbolClass::Terminal)?
            }
            None => return None,
        };
        entries[self.symbols.resolve(token)].precedence
    }

    /// The lexer's rules for the lines `%token NAME /regex/` and `%skip /regex/`.
    fn take_token_patterns(&mut self, numbering: &SymbolNumbering) -> Vec<TokenRule> {
        let mut rules = Vec::new();
        for declared in std::mem::take(&mut self.directives.patterns) {
            let token = declared.token.and_then(|word| self.symbols.named(&word.text));
            let effect = match token.and_then(|id| numbering.symbols[id]) {
                Some(Symbol::Terminal(terminal)) => Effect::Emit(terminal),
                _ => Effect::Skip,
            };
            rules.push(TokenRule::new(declared.pattern, effect, Some(declared.place)));
        }
        rules
    }

    /// The error for the use at `span` of a symbol that is neither declared nor defined.
    fn undefined_symbol(&self, id: EntryId, span: Span) -> Diagnostic {
        let name = self.symbols.written_name(id);
        let is_known = |&id: &EntryId| self.symbols.entries[id].class != SymbolClass::Unknown;
        let known = self.symbols.ids().filter(is_known).map(|id| self.symbols.written_name(id));
        let hint = match closest_spelling(name, known) {
            Some(near) => format!("did you mean `{near}`? If not, declare `%token {name}`"),
            None => format!("add a rule for it, or declare `%token {name}`"),
        };
        self.scanner.error(span, format!("`{name}` is not a token and has no rules")).hint(hint)
    }
}
