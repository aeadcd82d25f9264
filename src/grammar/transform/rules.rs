//! A grammar while it is rewritten.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Transformation;
use crate::grammar::{Grammar, Nonterminal, NonterminalId, Rule, RuleId, Symbol, sets};
use crate::text::Diagnostic;
use crate::text::display::thousands;

/// The symbols that may be written, in all. Removing left recursion can be exponential.
const MAX_SYMBOLS: usize = 2_000_000;
/// Past so many primes, a new name gets a number.
const MOST_PRIMES: usize = 2;

pub struct TooLarge;

impl TooLarge {
    pub fn diagnostic(self, cause: Transformation) -> Diagnostic {
        let (name, limit) = (cause.name(), thousands(MAX_SYMBOLS));
        Diagnostic::error(format!("`--{name}` makes a grammar past the limit of {limit} symbols"))
    }
}

pub struct WorkingGrammar<'a> {
    original: &'a Grammar,
    nonterminals: Vec<Nonterminal>,
    /// For each nonterminal, the user's own that it was made for. It is listed after that one.
    families: Vec<NonterminalId>,
    alternatives: Vec<Vec<Rule>>,
    pub start: NonterminalId,
    names: FxHashSet<String>,
    /// For each of the user's nonterminals, the last number that a new name was given.
    numbers: Vec<usize>,
    written: usize,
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
    /// The useful rules of a grammar, without rule 0.
    pub fn new(original: &'a Grammar) -> Self {
        let mut alternatives = vec![Vec::new(); original.nonterminals.len()];
        original.useful_rules().skip(1).for_each(|rule| alternatives[rule.lhs].push(rule.clone()));
        let terminals = original.terminals.iter().map(|it| it.name.clone());
        let mut rules = Self {
            original,
            nonterminals: original.nonterminals.clone(),
            families: (0..alternatives.len()).map(NonterminalId::new).collect(),
            start: original.start().nonterminal().unwrap_or_default(),
            names: terminals
                .chain(original.nonterminals[1..].iter().map(|it| it.name.clone()))
                .collect(),
            numbers: vec![0; alternatives.len()],
            alternatives,
            written: 0,
        };
        rules.remove_useless();
        rules
    }

    pub fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    pub fn nonterminal_ids(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        (1..self.nonterminal_count()).map(NonterminalId::new)
    }

    /// A new nonterminal, named after another: `E'`, `E''`, `E_3`.
    pub fn fresh_nonterminal(&mut self, like: NonterminalId) -> NonterminalId {
        let family = self.families[like];
        let Nonterminal { name: stem, label, span } = self.nonterminals[family].clone();
        let name = loop {
            self.numbers[family] += 1;
            let name = match self.numbers[family] {
                primes @ ..=MOST_PRIMES => format!("{stem}{}", "'".repeat(primes)),
                number => format!("{}_{number}", stem.trim_end_matches('\'')),
            };
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        let label = if label.starts_with('<') { format!("<{name}>") } else { name.clone() };
        self.nonterminals.push(Nonterminal { name, label, span });
        self.families.push(family);
        self.alternatives.push(Vec::new());
        NonterminalId::new(self.nonterminal_count() - 1)
    }

    /// A rule made of `parts`, which stands where `origin` does.
    pub fn new_rule(&mut self, origin: &Rule, parts: &[&[Symbol]]) -> Result<Rule, TooLarge> {
        let rhs = parts.concat();
        self.written += rhs.len() + 1;
        if self.written > MAX_SYMBOLS {
            return Err(TooLarge);
        }
        let precedence =
            if rhs == origin.rhs { origin.precedence } else { self.original.precedence_of(&rhs) };
        Ok(Rule { rhs, precedence, ..*origin })
    }

    /// Gives a nonterminal these rules, each right side once.
    pub fn set_rules(&mut self, lhs: NonterminalId, mut rules: Vec<Rule>) {
        let mut seen = FxHashSet::default();
        rules.retain(|rule| seen.insert(rule.rhs.clone()));
        rules.iter_mut().for_each(|rule| rule.lhs = lhs);
        self.alternatives[lhs] = rules;
    }

    pub fn nullable(&self) -> Vec<bool> {
        sets::deriving(
            &self.alternatives.iter().flatten().collect::<Vec<_>>(),
            self.nonterminal_count(),
            false,
        )
    }

    /// Drops the rules that have become useless, and repeated ones.
    pub fn remove_useless(&mut self) {
        let all: Vec<&Rule> = self.alternatives.iter().flatten().collect();
        let productive = sets::deriving(&all, self.nonterminal_count(), true);
        let mut old = std::mem::replace(&mut self.alternatives, vec![Vec::new(); productive.len()]);
        let mut reached = vec![self.start];
        while let Some(lhs) = reached.pop() {
            let mut rules = std::mem::take(&mut old[lhs]);
            rules.retain(|rule| rule.nonterminals().all(|it| productive[it]));
            reached.extend(rules.iter().flat_map(Rule::nonterminals));
            if !rules.is_empty() {
                self.set_rules(lhs, rules);
            }
        }
    }

    pub fn into_grammar(mut self) -> Result<Grammar, Diagnostic> {
        let mut order: Vec<NonterminalId> =
            self.nonterminal_ids().filter(|&it| !self[it].is_empty()).collect();
        order.sort_by_key(|&it| {
            (it != self.start, self.families[it] != self.families[self.start], self.families[it])
        });
        let mut root = self.nonterminals[0].clone();
        while self.names.contains(&root.name) {
            root.name.push('\'');
            root.label.insert(root.label.trim_end_matches('>').len(), '\'');
        }
        let mut numbers = vec![NonterminalId(0); self.nonterminal_count()];
        order.iter().zip(1..).for_each(|(&old, new)| numbers[old] = NonterminalId(new));

        let mut rules = vec![self.original.rules[RuleId::START].clone()];
        rules[0].rhs[0] = Symbol::Nonterminal(self.start);
        rules.extend(order.iter().flat_map(|&it| std::mem::take(&mut self.alternatives[it])));
        for rule in &mut rules {
            rule.lhs = numbers[rule.lhs];
            for symbol in &mut rule.rhs {
                *symbol =
                    symbol.nonterminal().map_or(*symbol, |it| Symbol::Nonterminal(numbers[it]));
            }
        }
        let others = order.iter().map(|&it| self.nonterminals[it].clone());
        let nonterminals = [root].into_iter().chain(others).collect();
        let Grammar { source, convention, terminals, .. } = self.original;
        // What is wrong with the result was wrong with the original, and has been said.
        let warnings = &mut Vec::new();
        Grammar::new(
            Arc::clone(source),
            *convention,
            terminals.clone(),
            nonterminals,
            rules,
            warnings,
        )
    }
}
