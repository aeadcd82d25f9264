//! Finds left recursion: a derivation A ⇒⁺ A α.
//!
//! The *left corners* of a right side are the symbols that can come first in it: those that have
//! only nullable symbols before them. Left recursion is a cycle of left corners.
//!
//! ```text
//! direct      A → A a
//! indirect    A → B a      B → A b
//! hidden      A → N A a    N → ε        the left corners of N A a are N and A
//! ```

use std::collections::VecDeque;

use super::{Grammar, RuleId, Symbol};

/// The prefix of `symbols` that ends with the first symbol that is not nullable, or all of them.
pub fn left_corners(symbols: &[Symbol], is_nullable: impl Fn(Symbol) -> bool) -> &[Symbol] {
    match symbols.iter().position(|&symbol| !is_nullable(symbol)) {
        Some(last) => &symbols[..=last],
        None => symbols,
    }
}

impl Grammar {
    /// The left corners of `symbols`: each symbol that has only nullable ones before it.
    pub fn left_corners<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        left_corners(symbols, |symbol| self.is_nullable(symbol))
    }

    /// The shortest chain of rules that starts with `first` and leads back to its left side without
    /// reading a token.
    pub fn left_recursion(&self, first: RuleId) -> Option<Vec<RuleId>> {
        let lhs = self.rules[first].lhs;
        // For each nonterminal, the rule in which the search first met it as a left corner.
        let mut reached_by: Vec<Option<RuleId>> = vec![None; self.nonterminals.len()];
        let mut queue = VecDeque::from([first]);
        while let Some(rule) = queue.pop_front() {
            let corners = self.left_corners(&self.rules[rule].rhs);
            for corner in corners.iter().filter_map(|it| it.nonterminal()) {
                if corner == lhs {
                    let previous = |&rule: &RuleId| reached_by[self.rules[rule].lhs];
                    let mut cycle: Vec<_> = std::iter::successors(Some(rule), previous).collect();
                    cycle.reverse();
                    return Some(cycle);
                }
                if reached_by[corner].is_none() {
                    reached_by[corner] = Some(rule);
                    queue.extend(self.alternatives(corner));
                }
            }
        }
        None
    }
}
