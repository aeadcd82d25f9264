//! The closure of a kernel, and the lookahead slot of each of its items.
//!
//! Where a dot stands before a nonterminal, the closure *predicts* that nonterminal: it adds the
//! nonterminal's rules with the dot at the start. All those items have the same lookaheads. So a
//! state needs only one lookahead set for each kernel item, and one for each predicted nonterminal.
//! These are its *slots*, numbered in that order.
//!
//! ```text
//! S → A B c | d A       A → a       B → b | ε
//!
//! kernel            S' → • S         slot 0
//! predicting S      S → • A B c      slot 1
//!                   S → • d A        slot 1
//! predicting A      A → • a          slot 2
//! ```

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::table::Item;

/// The closure of the kernel last given to [`Closure::compute`]. The buffers are reused from state
/// to state, so a closure takes time in proportion to its own size and not to the grammar's.
pub struct Closure<'a> {
    grammar: &'a Grammar,
    /// The kernel, then the rules of each predicted nonterminal.
    pub items: Vec<Item>,
    /// The nonterminals that follow a dot, in order of appearance.
    pub predicted: Vec<NonterminalId>,
    /// Each nonterminal's index in `predicted`.
    predicted_indices: Vec<Option<u32>>,
}

impl<'a> Closure<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let predicted_indices = vec![None; grammar.nonterminals.len()];
        Self { grammar, items: Vec::new(), predicted: Vec::new(), predicted_indices }
    }

    /// Replaces the contents by the closure of `kernel`.
    pub fn compute(&mut self, kernel: &[Item]) {
        for nonterminal in self.predicted.drain(..) {
            self.predicted_indices[nonterminal] = None;
        }
        self.items.clear();
        self.items.extend_from_slice(kernel);
        let mut next = 0;
        while let Some(&item) = self.items.get(next) {
            next += 1;
            if let Some(Symbol::Nonterminal(nonterminal)) = item.next_symbol(self.grammar)
                && self.predicted_indices[nonterminal].is_none()
            {
                self.predicted_indices[nonterminal] = Some(self.predicted.len() as u32);
                self.predicted.push(nonterminal);
                let rules = self.grammar.alternatives(nonterminal);
                self.items.extend(rules.iter().map(|&rule| Item::first(rule)));
            }
        }
    }

    /// The index in `predicted` of a nonterminal that follows a dot in this closure.
    pub fn predicted_index(&self, nonterminal: NonterminalId) -> usize {
        self.predicted_indices[nonterminal].expect("the closure predicts the nonterminal") as usize
    }
}

/// Finds the lookahead slot of each item of a closure.
pub struct LookaheadSlots<'a> {
    closure: &'a Closure<'a>,
    kernel_slots: FxHashMap<Item, u32>,
}

impl<'a> LookaheadSlots<'a> {
    pub fn new(closure: &'a Closure, kernel: &[Item]) -> Self {
        Self { closure, kernel_slots: kernel.iter().copied().zip(0..).collect() }
    }

    /// The slot of an item of the closure.
    pub fn of(&self, item: Item) -> u32 {
        let lhs = self.closure.grammar.rules[item.rule].lhs;
        match self.closure.predicted_indices[lhs] {
            Some(index) if item.dot == 0 => self.kernel_slots.len() as u32 + index,
            _ => self.kernel_slots[&item],
        }
    }
}
