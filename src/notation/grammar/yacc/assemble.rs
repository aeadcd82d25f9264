//! From the symbols and rules of a file to a grammar in Bison's order.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::symbols::{EntryId, Spelling, SymbolClass, SymbolTable};
use super::{YaccReader, literal};
use crate::grammar::{
    Convention, Grammar, Nonterminal, NonterminalId, Rule, Symbol, Terminal, TerminalId,
};
use crate::lexer::{Effect, TokenRule};
use crate::notation::parsed::{Form, ParsedGrammar, WrittenTerminal};
use crate::text::{Diagnostic, Place, Span, closest};

/// The grammar's symbols, and which of them each entry is.
struct Numbering {
    symbols: Vec<Option<Symbol>>,
    terminals: Vec<Terminal>,
    written: Vec<WrittenTerminal>,
    nonterminals: Vec<Nonterminal>,
}

const END: &str = "$";
const UNKNOWN: &str = "$unknown";
/// `error` has the first rank.
const ERROR: TerminalId = TerminalId(2);

impl YaccReader<'_> {
    pub(super) fn assemble(mut self, start: Option<&Place>) -> Result<ParsedGrammar, Diagnostic> {
        let start = self.start(start)?;
        let span = self.symbols.entries[start].span;
        let numbering = Numbering::new(&self.symbols, span);
        let symbol = |id: EntryId, span: Span| {
            numbering.symbols[self.symbols.resolve(id)].ok_or_else(|| self.undefined(id, span))
        };

        let rhs = vec![symbol(start, span)?, Symbol::Terminal(TerminalId::END)];
        let mut rules =
            vec![Rule { lhs: NonterminalId(0), rhs, precedence: None, code: None, span }];
        for production in &self.productions {
            let rhs = production.rhs.iter().map(|&(id, span)| symbol(id, span));
            let rhs = rhs.collect::<Result<Vec<Symbol>, Diagnostic>>()?;
            let mut backwards = production.rhs.iter().rev().map(|&(id, _)| id);
            let last_token =
                backwards.find(|&id| self.symbols.entries[id].class == SymbolClass::Terminal);
            let precedence = (production.precedence)
                .or(last_token.filter(|_| self.default_precedence))
                .and_then(|id| self.symbols.entries[self.symbols.resolve(id)].precedence);
            if let Some(Symbol::Nonterminal(lhs)) = numbering.symbols[production.lhs] {
                rules.push(Rule {
                    lhs,
                    rhs,
                    precedence,
                    code: production.code,
                    span: production.span,
                });
            }
        }

        let patterns = self.directives.patterns.into_iter().map(|declared| {
            let token = declared.token.and_then(|word| self.symbols.named(&word.text));
            let effect = match token.and_then(|id| numbering.symbols[id]) {
                Some(Symbol::Terminal(terminal)) => Effect::Emit(terminal),
                _ => Effect::Skip,
            };
            TokenRule::new(declared.pattern, effect, Some(declared.place))
        });
        let patterns = patterns.collect();
        let keep_unreachable_states = self.keep_unreachable_states;
        let grammar = Grammar::new(
            Arc::clone(self.scanner.source),
            Convention::Bison { error: ERROR, keep_unreachable_states },
            numbering.terminals,
            numbering.nonterminals,
            rules,
            &mut self.messages.warnings,
        )?;
        let (terminals, directives) = (numbering.written, self.directives.settings);
        Ok(ParsedGrammar {
            grammar,
            terminals,
            patterns,
            directives,
            token_prefix: self.token_prefix,
        })
    }

    fn start(&mut self, flag: Option<&Place>) -> Result<EntryId, Diagnostic> {
        if let (None, [first, others @ ..]) = (flag, &self.starts[..])
            && let Some(other) = others.iter().find(|other| other.text() != first.text())
        {
            let message = format!("of several start symbols, `{}` is used", first.text());
            let warning = Diagnostic::warning(message)
                .at(other.clone())
                .note("Bison builds one automaton for all of them, so its numbers differ")
                .hint(format!("choose another with `--start {}`", other.text()));
            self.messages.warnings.push(warning);
        }
        let Some(place) = flag.or(self.starts.first()) else {
            return Ok(self.first_head.unwrap_or_default());
        };
        let has_rules = |&id: &EntryId| self.symbols.entries[id].has_rules;
        self.symbols.named(place.text()).filter(has_rules).ok_or_else(|| {
            let names = self.symbols.ids().filter(has_rules).map(|id| self.symbols.label(id));
            let hint = match closest(place.text(), names) {
                Some(name) => format!("did you mean `{name}`?"),
                None => {
                    let first = self.symbols.label(self.first_head.unwrap_or_default());
                    format!("name a nonterminal, such as `{first}`")
                }
            };
            let message = format!("the start symbol `{}` has no rules", place.text());
            Diagnostic::error(message).at(place.clone()).hint(hint)
        })
    }

    fn undefined(&self, id: EntryId, span: Span) -> Diagnostic {
        let name = self.symbols.label(id);
        let known =
            self.symbols.ids().filter(|&id| self.symbols.entries[id].class != SymbolClass::Unknown);
        let hint = match closest(name, known.map(|id| self.symbols.label(id))) {
            Some(near) => format!("did you mean `{near}`? If not, declare `%token {name}`"),
            None => format!("add a rule for it, or declare `%token {name}`"),
        };
        self.scanner.error(span, format!("`{name}` is not a token and has no rules")).hint(hint)
    }
}

impl Numbering {
    fn new(symbols: &SymbolTable, start: Span) -> Self {
        let built_in = |name: &str| Terminal { name: name.to_owned(), precedence: None };
        let accept = Nonterminal { name: "$accept".into(), label: "$accept".into(), span: start };
        let mut numbering = Self {
            symbols: vec![None; symbols.entries.len()],
            terminals: vec![built_in(END), built_in(UNKNOWN)],
            written: vec![WrittenTerminal { form: Form::Named, ..Default::default() }; 2],
            nonterminals: vec![accept],
        };
        // A token takes its own rank or its alias's, whichever is earlier.
        let mut order: Vec<EntryId> = symbols.ids().collect();
        order.sort_by_key(|&id| match symbols.label(id) {
            _ if id == SymbolTable::ERROR => (0, 0),
            "YYUNDEF" => (1, 0),
            _ => (2, symbols.entries[id].order_span.start),
        });
        let mut names = names(symbols);
        let end = symbols.end();
        for id in order.into_iter().map(|id| symbols.resolve(id)) {
            let entry = &symbols.entries[id];
            if numbering.symbols[id].is_some() || entry.class == SymbolClass::Unknown {
                continue;
            }
            let name = std::mem::take(&mut names[id]);
            numbering.symbols[id] = Some(if entry.class == SymbolClass::Nonterminal {
                let label = name.clone();
                numbering.nonterminals.push(Nonterminal { name, label, span: entry.span });
                Symbol::Nonterminal(NonterminalId::new(numbering.nonterminals.len() - 1))
            } else if end == Some(id) && id != SymbolTable::ERROR {
                numbering.terminals[TerminalId::END].precedence = entry.precedence;
                numbering.written[TerminalId::END] = written(symbols, id);
                numbering.written[TerminalId::END].aliases.insert(0, name);
                Symbol::Terminal(TerminalId::END)
            } else {
                numbering.terminals.push(Terminal { name, precedence: entry.precedence });
                numbering.written.push(written(symbols, id));
                Symbol::Terminal(TerminalId::new(numbering.terminals.len() - 1))
            });
        }
        numbering
    }
}

fn text(spelling: &Spelling) -> String {
    match spelling {
        Spelling::Name(text) | Spelling::String(text) => text.clone(),
        Spelling::Character(c) => c.to_string(),
    }
}

fn written(symbols: &SymbolTable, id: EntryId) -> WrittenTerminal {
    let entry = &symbols.entries[id];
    let form = match &entry.spelling {
        Spelling::Name(_) => Form::Named,
        literal => Form::Literal(text(literal)),
    };
    let aliases = entry.alias.iter().map(|&alias| text(&symbols.entries[alias].spelling));
    WrittenTerminal { form, aliases: aliases.collect(), span: entry.span }
}

/// The bare names. Where two would be the same, a name keeps it before a character, and a character
/// before a string; the other keeps its quotes, as does one that is blank.
fn names(symbols: &SymbolTable) -> Vec<String> {
    let mut order: Vec<EntryId> = symbols.ids().filter(|&id| symbols.resolve(id) == id).collect();
    order.sort_by_key(|&id| match symbols.entries[id].spelling {
        Spelling::Name(_) => 0,
        Spelling::Character(_) => 1,
        Spelling::String(_) => 2,
    });
    let mut taken: FxHashSet<String> =
        [END, UNKNOWN, "$accept"].map(String::from).into_iter().collect();
    let mut names = vec![String::new(); symbols.entries.len()];
    for id in order {
        let mut name = literal::shown(&text(&symbols.entries[id].spelling));
        if name.is_empty() || name.trim() != name || taken.contains(&name) {
            name = symbols.label(id).to_owned();
        }
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        names[id] = name;
    }
    names
}
