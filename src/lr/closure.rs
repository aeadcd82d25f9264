//! The closure of a kernel.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::table::Item;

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

    pub fn predicted_index(&self, nonterminal: NonterminalId) -> Option<usize> {
        self.slots[nonterminal].map(|slot| slot as usize)
    }
}

/// Tells which lookahead set an item of a closure carries: a *carrier* is an index among the
/// kernel's sets followed by those of the predicted nonterminals.
pub struct LookaheadSlots<'a> {
    closure: &'a Closure<'a>,
    kernel: FxHashMap<Item, u32>,
}

impl<'a> LookaheadSlots<'a> {
    pub fn new(closure: &'a Closure, kernel: &[Item]) -> Self {
        Self { closure, kernel: kernel.iter().copied().zip(0..).collect() }
    }

    pub fn of(&self, item: Item) -> u32 {
        match self.closure.slots[self.closure.grammar.rules[item.rule].lhs] {
            Some(slot) if item.dot == 0 => self.kernel.len() as u32 + slot,
            _ => self.kernel[&item],
        }
    }
}
