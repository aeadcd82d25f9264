//! The closure of a kernel.

use super::Item;
use crate::grammar::{Grammar, NonterminalId, Symbol};

/// Buffers that serve state after state, so that a closure costs no more than its size.
pub struct Closure<'a> {
    grammar: &'a Grammar,
    /// The kernel, then each predicted nonterminal's rules.
    pub items: Vec<Item>,
    /// The nonterminals that follow a dot, in order of appearance.
    pub predicted: Vec<NonterminalId>,
    /// Each nonterminal's index in `predicted`.
    slots: Vec<Option<u32>>,
}

impl<'a> Closure<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let slots = vec![None; grammar.nonterminals.len()];
        Self { grammar, items: Vec::new(), predicted: Vec::new(), slots }
    }

    pub fn compute(&mut self, kernel: &[Item]) {
        for nonterminal in self.predicted.drain(..) {
            self.slots[nonterminal] = None;
        }
        self.items.clear();
        self.items.extend_from_slice(kernel);
        let mut next = 0;
        while let Some(&item) = self.items.get(next) {
            next += 1;
            if let Some(Symbol::Nonterminal(nonterminal)) = item.next_symbol(self.grammar)
                && self.slots[nonterminal].is_none()
            {
                self.slots[nonterminal] = Some(self.predicted.len() as u32);
                self.predicted.push(nonterminal);
                let rules = self.grammar.alternatives(nonterminal);
                self.items.extend(rules.iter().map(|&rule| Item::first(rule)));
            }
        }
    }

    pub fn slot(&self, nonterminal: NonterminalId) -> Option<usize> {
        self.slots[nonterminal].map(|slot| slot as usize)
    }
}
