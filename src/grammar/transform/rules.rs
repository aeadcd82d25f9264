//! The mutable form of a grammar that the transformations rewrite.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Transformation;
use crate::grammar::sets::{self, Derivable};
use crate::grammar::{Grammar, Nonterminal, NonterminalId, Rule, RuleCode, RuleId, Symbol};
use crate::text::Diagnostic;
use crate::text::display::thousands;

/// The most symbols that the transformations may write in all. Removing left recursion can make a
/// grammar exponentially larger.
const MAX_SYMBOLS: usize = 2_000_000;
/// The most primes in a new name. Later names get a number instead.
const MAX_PRIMES: usize = 2;

/// The error that the transformations have written more than [`MAX_SYMBOLS`] symbols.
pub struct TooLarge;

impl TooLarge {
    pub fn diagnostic(self, cause: Transformation) -> Diagnostic {
        let name = cause.name();
        let limit = thousands(MAX_SYMBOLS);
        Diagnostic::error(format!("`--{name}` makes a grammar past the limit of {limit} symbols"))
    }
}

/// A grammar under transformation. Indexing by a nonterminal gives its rules. Rule 0 is left out,
/// and [`Self::into_grammar`] puts it back.
pub struct WorkingGrammar<'a> {
    original: &'a Grammar,
    nonterminals: Vec<Nonterminal>,
    /// For each nonterminal, the user's nonterminal that it was made for, or itself if it is the
    /// user's. A new nonterminal is named after its ancestor, and listed after it.
    ancestors: Vec<NonterminalId>,
    alternatives: Vec<Vec<Rule>>,
    pub start: NonterminalId,
    /// The names of all the symbols, which a new name must avoid.
    names: FxHashSet<String>,
    /// For each of the user's nonterminals, how many new names have been tried after it.
    names_tried: Vec<usize>,
    symbols_written: usize,
}

impl Index<NonterminalId> for WorkingGrammar<'_> {
    type Output = Vec<Rule>;

    fn index(&self, id: NonterminalId) -> &Vec<Rule> {
        &self.alternatives[id]
    }
}

impl IndexMut<NonterminalId> for WorkingGrammar<'_> {
    fn index_mut(&mut self, id: NonterminalId) -> &mut Vec<Rule> {
        &mut self.alternatives[id]
    }
}

impl<'a> WorkingGrammar<'a> {
    /// Starts from the useful rules of `original`.
    pub fn new(original: &'a Grammar) -> Self {
        let count = original.nonterminals.len();
        let mut alternatives = vec![Vec::new(); count];
        for rule in original.useful_rules().skip(1) {
            alternatives[rule.lhs].push(rule.clone());
        }
        let terminal_names = original.terminals.iter().map(|it| it.name.clone());
        let nonterminal_names = original.nonterminals[1..].iter().map(|it| it.name.clone());
        let mut grammar = Self {
            original,
            nonterminals: original.nonterminals.clone(),
            ancestors: (0..count).map(NonterminalId::new).collect(),
            alternatives,
            start: original.start().nonterminal().expect("the start symbol is a nonterminal"),
            names: terminal_names.chain(nonterminal_names).collect(),
            names_tried: vec![0; count],
            symbols_written: 0,
        };
        grammar.remove_useless();
        grammar
    }

    /// The number of nonterminals, including the left side of rule 0.
    pub fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    /// The nonterminals that exist at the time of the call, without the left side of rule 0.
    pub fn nonterminal_ids(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        (1..self.nonterminal_count()).map(NonterminalId::new)
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.alternatives.iter().flatten()
    }

    /// Adds a nonterminal without rules. The ones named after `E` are `E'`, `E''`, `E_3` and so on.
    pub fn fresh_nonterminal(&mut self, named_after: NonterminalId) -> NonterminalId {
        let ancestor = self.ancestors[named_after];
        let Nonterminal { name: stem, label, span } = self.nonterminals[ancestor].clone();
        let name = loop {
            self.names_tried[ancestor] += 1;
            let name = match self.names_tried[ancestor] {
                primes @ ..=MAX_PRIMES => format!("{stem}{}", "'".repeat(primes)),
                number => format!("{}_{number}", stem.trim_end_matches('\'')),
            };
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        let label = if label.starts_with('<') { format!("<{name}>") } else { name.clone() };
        self.nonterminals.push(Nonterminal { name, label, span });
        self.ancestors.push(ancestor);
        self.alternatives.push(Vec::new());
        NonterminalId::new(self.nonterminal_count() - 1)
    }

    /// Makes a copy of `origin` whose right side is the concatenation of `parts`, and counts its
    /// symbols towards the limit. The rule joins the grammar only through [`Self::set_rules`].
    pub fn new_rule(&mut self, origin: &Rule, parts: &[&[Symbol]]) -> Result<Rule, TooLarge> {
        let rhs = parts.concat();
        self.symbols_written += rhs.len() + 1;
        if self.symbols_written > MAX_SYMBOLS {
            return Err(TooLarge);
        }
        // A `%prec` holds only for the right side that it was written on.
        let precedence =
            if rhs == origin.rhs { origin.precedence } else { self.original.precedence_of(&rhs) };
        // An action no longer runs on the text that it was written for, so its effects are dropped.
        let code = origin.code.as_ref().map(|it| RuleCode { span: it.span, ..RuleCode::default() });
        Ok(Rule { rhs, precedence, code, glr: origin.glr.clone(), ..*origin })
    }

    /// Makes `rules` the rules of `lhs`, whatever their left sides were. A repeated right side is
    /// kept once.
    pub fn set_rules(&mut self, lhs: NonterminalId, mut rules: Vec<Rule>) {
        let mut seen = FxHashSet::default();
        rules.retain(|rule| seen.insert(rule.rhs.clone()));
        for rule in &mut rules {
            rule.lhs = lhs;
        }
        self.alternatives[lhs] = rules;
    }

    /// Whether each nonterminal derives the empty string.
    pub fn nullable(&self) -> Vec<bool> {
        self.nonterminals_deriving(Derivable::EmptyString)
    }

    fn nonterminals_deriving(&self, wanted: Derivable) -> Vec<bool> {
        let rules: Vec<&Rule> = self.rules().collect();
        sets::nonterminals_deriving(wanted, &rules, self.nonterminal_count())
    }

    /// Drops the rules that are unproductive, unreachable or repeated.
    pub fn remove_useless(&mut self) {
        let productive = self.nonterminals_deriving(Derivable::TerminalString);
        let no_rules = vec![Vec::new(); self.nonterminal_count()];
        let mut unvisited = std::mem::replace(&mut self.alternatives, no_rules);
        let mut pending = vec![self.start];
        while let Some(lhs) = pending.pop() {
            let mut rules = std::mem::take(&mut unvisited[lhs]);
            rules.retain(|rule| rule.nonterminals().all(|it| productive[it]));
            pending.extend(rules.iter().flat_map(Rule::nonterminals));
            // A second visit finds no rules, and must not erase those of the first.
            if !rules.is_empty() {
                self.set_rules(lhs, rules);
            }
        }
    }

    /// Renumbers the nonterminals that still have rules, and adds rule 0.
    pub fn into_grammar(mut self) -> Result<Grammar, Diagnostic> {
        let order = self.listing_order();
        let mut new_ids = vec![NonterminalId(0); self.nonterminal_count()];
        let mut nonterminals = vec![self.added_start_symbol()];
        for &old_id in &order {
            new_ids[old_id] = NonterminalId::new(nonterminals.len());
            nonterminals.push(self.nonterminals[old_id].clone());
        }

        let mut start_rule = self.original.rules[RuleId::START].clone();
        start_rule.rhs[0] = Symbol::Nonterminal(self.start);
        let mut rules = vec![start_rule];
        for &old_id in &order {
            rules.append(&mut self.alternatives[old_id]);
        }
        for rule in &mut rules {
            rule.lhs = new_ids[rule.lhs];
            for symbol in &mut rule.rhs {
                if let Symbol::Nonterminal(id) = symbol {
                    *id = new_ids[*id];
                }
            }
        }

        let Grammar { source, convention, terminals, .. } = self.original;
        // Any warning about the result has been given for the original already.
        let ignored_warnings = &mut Vec::new();
        Grammar::new(
            Arc::clone(source),
            *convention,
            terminals.clone(),
            nonterminals,
            rules,
            ignored_warnings,
        )
    }

    /// The nonterminals that have rules: the start symbol, then those with the same ancestor, then
    /// the rest by ancestor.
    fn listing_order(&self) -> Vec<NonterminalId> {
        let mut order: Vec<_> = self.nonterminal_ids().filter(|&id| !self[id].is_empty()).collect();
        order.sort_by_key(|&id| {
            let ancestor = self.ancestors[id];
            (id != self.start, ancestor != self.ancestors[self.start], ancestor)
        });
        order
    }

    /// The left side of rule 0, with more primes if a new nonterminal has taken its name.
    fn added_start_symbol(&self) -> Nonterminal {
        let mut symbol = self.nonterminals[0].clone();
        while self.names.contains(&symbol.name) {
            symbol.name.push('\'');
            symbol.label.insert(symbol.label.trim_end_matches('>').len(), '\'');
        }
        symbol
    }
}
