//! The shortest string of terminals that each symbol derives.
//!
//! Plain recursion over the rules never ends on a recursive grammar, and iterating to a fixed point
//! can choose rules that form a cycle. This is Knuth's generalisation of Dijkstra's algorithm. A
//! rule is queued once the costs of all its nonterminals are final, and the cheapest rule in the
//! queue makes the cost of its left side final. A chosen rule thus uses only nonterminals that were
//! settled before it, so the chosen rules form no cycle.
//!
//! ```text
//! S → S | a a a | A b     queued at first   A → d (1), A → c c (2), S → a a a (3)
//! A → c c | d             A → d is chosen   which queues S → A b (2)
//!                         S → A b is chosen so the shortest string of S is `d b`
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};

/// The cost of Yacc's `error` token, where any other terminal costs 1. No input holds `error`, so
/// it costs more than any string that is worth showing.
const ERROR_COST: u64 = 1 << 20;

/// The rule that begins a nonterminal's shortest derivation, and the measures of that string.
#[derive(Clone, Copy, Debug)]
struct ShortestRule {
    rule: RuleId,
    cost: u64,
    length: u64,
}

/// The shortest string of every symbol of a grammar.
#[derive(Debug)]
pub struct ShortestStrings<'a> {
    grammar: &'a Grammar,
    /// One entry for each nonterminal, which is `None` if the nonterminal derives no string.
    chosen: Vec<Option<ShortestRule>>,
}

impl<'a> ShortestStrings<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut shortest = Self { grammar, chosen: vec![None; grammar.nonterminals.len()] };
        let mut unsettled_count = vec![0usize; grammar.rules.len()];
        let mut rules_using: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
        let mut queue = BinaryHeap::new();

        // The rules without nonterminals can be queued at once.
        for rule in grammar.rule_ids() {
            for &symbol in &grammar.rules[rule].rhs {
                if let Symbol::Nonterminal(nonterminal) = symbol {
                    rules_using[nonterminal].push(rule);
                    unsettled_count[rule] += 1;
                }
            }
            if unsettled_count[rule] == 0 {
                shortest.enqueue(rule, &mut queue);
            }
        }

        // The first rule popped for a nonterminal settles it, which may let other rules be queued.
        while let Some(Reverse((cost, rule))) = queue.pop() {
            let lhs = grammar.rules[rule].lhs;
            if shortest.chosen[lhs].is_some() {
                continue;
            }
            let length = shortest
                .length(&grammar.rules[rule].rhs)
                .expect("a rule that has a cost derives a string");
            shortest.chosen[lhs] = Some(ShortestRule { rule, cost, length });
            for &user in &rules_using[lhs] {
                unsettled_count[user] -= 1;
                if unsettled_count[user] == 0 {
                    shortest.enqueue(user, &mut queue);
                }
            }
        }
        shortest
    }

    /// Queues `rule` with its cost, if its right side derives a string.
    fn enqueue(&self, rule: RuleId, queue: &mut BinaryHeap<Reverse<(u64, RuleId)>>) {
        if let Some(cost) = self.cost(&self.grammar.rules[rule].rhs) {
            // A rule whose action rejects is as little use as `error`.
            let penalty = if self.grammar.rules[rule].rejects() { ERROR_COST } else { 0 };
            queue.push(Reverse((cost.saturating_add(penalty), rule)));
        }
    }

    /// The number of terminals in the shortest string of `symbols`, if they derive one. The count
    /// saturates, because it can be exponential in the size of the grammar.
    fn length(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0u64, |sum, &symbol| {
            let length = match symbol {
                Symbol::Terminal(TerminalId::UNKNOWN) => return None,
                Symbol::Terminal(_) => 1,
                Symbol::Nonterminal(nonterminal) => self.chosen[nonterminal]?.length,
            };
            Some(sum.saturating_add(length))
        })
    }

    /// The cost of the shortest string of `symbols`, if they derive one. The cost is what searches
    /// minimise: it is the length, except that `error` counts as about a million tokens.
    pub fn cost(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0u64, |sum, &symbol| {
            let cost = match symbol {
                Symbol::Terminal(it) if Some(it) == self.grammar.error_token() => ERROR_COST,
                Symbol::Terminal(TerminalId::UNKNOWN) => return None,
                Symbol::Terminal(_) => 1,
                Symbol::Nonterminal(nonterminal) => self.chosen[nonterminal]?.cost,
            };
            Some(sum.saturating_add(cost))
        })
    }

    /// The rule that begins the shortest derivation of `symbol`. A terminal has none.
    pub fn rule(&self, symbol: Symbol) -> Option<RuleId> {
        match symbol {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(nonterminal) => Some(self.chosen[nonterminal]?.rule),
        }
    }

    /// The shortest string that `symbols` derive, unless it has more than `max_length` terminals.
    /// A `$` among the symbols stays in the string.
    pub fn expand(&self, symbols: &[Symbol], max_length: usize) -> Option<Vec<TerminalId>> {
        if self.length(symbols)? > max_length as u64 {
            return None;
        }
        let mut string = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => string.push(terminal),
                Symbol::Nonterminal(nonterminal) => {
                    let ShortestRule { rule, length, .. } = self.chosen[nonterminal]?;
                    // An empty string is not expanded: its derivation can be exponentially large.
                    if length > 0 {
                        pending.extend(self.grammar.rules[rule].rhs.iter().rev());
                    }
                }
            }
        }
        Some(string)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::document;

    /// The shortest sentence of a grammar, if it has at most 100 tokens.
    fn shortest_sentence(text: &str) -> Option<String> {
        let grammar = &document(text, &[]).grammar;
        let string = ShortestStrings::new(grammar).expand(&[grammar.start()], 100)?;
        Some(string.iter().map(|&it| grammar.terminal_name(it)).collect::<Vec<_>>().join(" "))
    }

    /// A grammar whose only sentence is `a` and then 2⁸⁰ copies of `leaf`.
    fn doubling_grammar(leaf: &str) -> String {
        let rules = (0..80).map(|n| format!("N{n} -> N{0} N{0}\n", n + 1));
        format!("S -> a N0\n{}N80 -> {leaf}\n", rules.collect::<String>())
    }

    #[test]
    fn takes_the_shortest_alternative() {
        assert_eq!(shortest_sentence("S -> S | a a a | A b\nA -> c c | d").unwrap(), "d b");
    }

    #[test]
    fn the_error_token_is_used_only_if_nothing_else_will_do() {
        assert_eq!(shortest_sentence("%%\ns: error | 'a' 'b' 'c';").unwrap(), "a b c");
        assert_eq!(shortest_sentence("%%\ns: error 'a';").unwrap(), "error a");
    }

    #[test]
    fn exponential_derivations_are_not_expanded() {
        assert_eq!(shortest_sentence(&doubling_grammar("b")), None);
        assert_eq!(shortest_sentence(&doubling_grammar("ε")).unwrap(), "a");
    }
}
