//! The items of a state, as they are shown. A table keeps only kernels, so they are closed again.

use std::sync::Arc;

use super::closure::{Closure, LookaheadSlots};
use super::propagation;
use crate::grammar::{LookaheadSet, TerminalSet};
use crate::table::{Item, Method, StateId, Table};

/// An item of a state's closure, with its lookaheads where the method gives it any.
#[derive(Debug)]
pub struct ShownItem {
    pub item: Item,
    pub in_kernel: bool,
    /// With k above 1, the first terminals of `strings`.
    pub lookaheads: Option<TerminalSet>,
    pub strings: Option<Arc<LookaheadSet>>,
}

impl Table {
    /// The closure of a bottom-up state, kernel first.
    pub fn items(&self, id: StateId) -> Vec<ShownItem> {
        let (grammar, state) = (&*self.grammar, self.state(id));
        let mut closure = Closure::new(grammar);
        closure.compute(&state.kernel);
        let mut carried: Vec<TerminalSet> =
            state.kernel_lookaheads.iter().map(|set| (**set).clone()).collect();
        if !carried.is_empty() {
            let predictions = propagation::predicted_lookaheads(grammar, &closure, &state.kernel);
            let kernel = |item: usize| &*state.kernel_lookaheads[item];
            carried.extend(predictions.iter().map(|prediction| prediction.lookaheads(kernel)));
        }
        let carriers = LookaheadSlots::new(&closure, &state.kernel);
        let reduction = |item: Item| {
            let is_reduced = item.next_symbol(grammar).is_none() && self.method != Method::Lr0;
            let index = state.reductions.binary_search_by_key(&item.rule, |it| it.rule).ok();
            index.filter(|_| is_reduced).map(|index| &state.reductions[index])
        };
        let shown = |(index, &item): (usize, &Item)| {
            let carrier = carriers.of(item) as usize;
            let claim = || {
                self.claims(id)
                    .iter()
                    .find(|it| Some(it.action) == reduction(item).map(|it| it.action()))
            };
            ShownItem {
                item,
                in_kernel: index < state.kernel.len(),
                lookaheads: carried
                    .get(carrier)
                    .or_else(|| Some(&*reduction(item)?.lookaheads))
                    .cloned(),
                strings: self
                    .slot_lookaheads(id)
                    .get(carrier)
                    .or_else(|| Some(&claim()?.strings))
                    .cloned(),
            }
        };
        closure.items.iter().enumerate().map(shown).collect()
    }
}
