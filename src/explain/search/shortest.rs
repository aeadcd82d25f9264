//! The shortest string of terminals that each symbol derives.
//!
//! Knuth's generalisation of Dijkstra's algorithm: a rule is priced once all its nonterminals are,
//! and the cheapest offer for a nonterminal is final. So the chosen rules form no cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};

/// No input holds `error`, so it costs more than any string that is worth showing.
const ERROR_COST: u64 = 1 << 20;

#[derive(Clone, Copy, Debug)]
struct Choice {
    rule: RuleId,
    cost: u64,
    length: u64,
}

#[derive(Debug)]
pub struct ShortestStrings<'a> {
    grammar: &'a Grammar,
    choices: Vec<Option<Choice>>,
}

impl<'a> ShortestStrings<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut shortest = Self { grammar, choices: vec![None; grammar.nonterminals.len()] };
        let mut waiting = vec![0usize; grammar.rules.len()];
        let mut users: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
        let mut offers = BinaryHeap::new();
        for rule in grammar.rule_ids() {
            for &symbol in &grammar.rules[rule].rhs {
                if let Symbol::Nonterminal(nonterminal) = symbol {
                    users[nonterminal].push(rule);
                    waiting[rule] += 1;
                }
            }
            if waiting[rule] == 0 {
                offers.extend(shortest.offer(rule));
            }
        }
        while let Some(Reverse((cost, rule))) = offers.pop() {
            let lhs = grammar.rules[rule].lhs;
            if shortest.choices[lhs].is_some() {
                continue;
            }
            let lengths = grammar.rules[rule].rhs.iter().filter_map(|&it| shortest.length(it));
            let length = lengths.fold(0, u64::saturating_add);
            shortest.choices[lhs] = Some(Choice { rule, cost, length });
            for &user in &users[lhs] {
                waiting[user] -= 1;
                if waiting[user] == 0 {
                    offers.extend(shortest.offer(user));
                }
            }
        }
        shortest
    }

    fn offer(&self, rule: RuleId) -> Option<Reverse<(u64, RuleId)>> {
        Some(Reverse((self.cost(&self.grammar.rules[rule].rhs)?, rule)))
    }

    /// The number of terminals in the string of `symbol`, if it derives one. It saturates.
    pub fn length(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(terminal) => (terminal != TerminalId::UNKNOWN).then_some(1),
            Symbol::Nonterminal(nonterminal) => Some(self.choices[nonterminal]?.length),
        }
    }

    /// What to minimise: the length of the string of `symbols`, where `error` counts a million.
    pub fn cost(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0u64, |sum, &symbol| {
            Some(sum.saturating_add(match symbol {
                Symbol::Terminal(it) if Some(it) == self.grammar.error_token() => ERROR_COST,
                Symbol::Terminal(_) => self.length(symbol)?,
                Symbol::Nonterminal(nonterminal) => self.choices[nonterminal]?.cost,
            }))
        })
    }

    /// The rule that starts the shortest derivation of `symbol`; a terminal has none.
    pub fn rule(&self, symbol: Symbol) -> Option<RuleId> {
        match symbol {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(nonterminal) => Some(self.choices[nonterminal]?.rule),
        }
    }

    /// The shortest string that `symbols` derive, unless it has more than `limit` terminals.
    /// A `$` among them stays.
    pub fn expand(&self, symbols: &[Symbol], limit: usize) -> Option<Vec<TerminalId>> {
        let add = |sum: u64, &symbol: &Symbol| Some(sum.saturating_add(self.length(symbol)?));
        if symbols.iter().try_fold(0, add)? > limit as u64 {
            return None;
        }
        let mut string = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => string.push(terminal),
                // The derivation of an empty string can be exponentially large too.
                _ if self.length(symbol) == Some(0) => {}
                _ => pending.extend(self.grammar.rules[self.rule(symbol)?].rhs.iter().rev()),
            }
        }
        Some(string)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::document;

    fn sentence(text: &str) -> Option<String> {
        let grammar = &document(text, &[]).grammar;
        let string = ShortestStrings::new(grammar).expand(&[grammar.start()], 100)?;
        Some(string.iter().map(|&it| grammar.terminal_name(it)).collect::<Vec<_>>().join(" "))
    }

    fn doubling(last: &str) -> String {
        let rules = (0..80).map(|n| format!("N{n} -> N{0} N{0}\n", n + 1));
        format!("S -> a N0\n{}N80 -> {last}\n", rules.collect::<String>())
    }

    #[test]
    fn takes_the_shortest_alternative() {
        assert_eq!(sentence("S -> S | a a a | A b\nA -> c c | d").unwrap(), "d b");
    }

    #[test]
    fn error_is_the_last_resort() {
        assert_eq!(sentence("%%\ns: error | 'a' 'b' 'c';").unwrap(), "a b c");
        assert_eq!(sentence("%%\ns: error 'a';").unwrap(), "error a");
    }

    #[test]
    fn exponential_derivations_are_not_made() {
        assert_eq!(sentence(&doubling("b")), None);
        assert_eq!(sentence(&doubling("ε")).unwrap(), "a");
    }
}
