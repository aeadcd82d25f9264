//! Left recursion: A ⇒⁺ A α, be it direct, indirect, or hidden behind nullable symbols.

use std::collections::VecDeque;

use super::{Grammar, RuleId, Symbol};

impl Grammar {
    /// Those of `symbols` that can come first, once the nullable ones before them are gone.
    pub fn corners<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&it| !self.is_nullable(it));
        &symbols[..solid.map_or(symbols.len(), |it| it + 1)]
    }

    /// The fewest rules, from `first` on, that lead back to its left side without reading a token.
    pub fn left_recursion(&self, first: RuleId) -> Option<Vec<RuleId>> {
        let mut came_by: Vec<Option<RuleId>> = vec![None; self.nonterminals.len()];
        let (goal, mut queue) = (self.rules[first].lhs, VecDeque::from([first]));
        while let Some(rule) = queue.pop_front() {
            for corner in
                self.corners(&self.rules[rule].rhs).iter().filter_map(|it| it.nonterminal())
            {
                if corner == goal {
                    let before = |&it: &RuleId| came_by[self.rules[it].lhs];
                    let mut cycle: Vec<_> = std::iter::successors(Some(rule), before).collect();
                    cycle.reverse();
                    return Some(cycle);
                }
                if came_by[corner].is_none() {
                    came_by[corner] = Some(rule);
                    queue.extend(self.alternatives(corner));
                }
            }
        }
        None
    }
}
