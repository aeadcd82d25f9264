//! How lookaheads flow through one LR(0) state.
//!
//! In a closure, all the rules of a predicted nonterminal have the same lookaheads: some terminals
//! that arise in the state itself, plus those of some kernel items. Which ones depends on the LR(0)
//! state alone, so it is worked out once, however many LR(1) states share that core.

use fixedbitset::FixedBitSet;

use super::closure::{Closure, LookaheadSlots};
use crate::grammar::digraph::{self, Relation};
use crate::grammar::{Grammar, RuleId, Sets, Symbol, TerminalSet};
use crate::table::{Item, State, StateBudget};
use crate::util::progress::WorkError;

/// The lookaheads of one predicted nonterminal.
pub struct PredictedLookaheads {
    pub spontaneous: TerminalSet,
    /// The kernel items whose lookaheads it inherits.
    pub inherited: FixedBitSet,
}

impl PredictedLookaheads {
    pub fn lookaheads<'a>(&self, kernel: impl Fn(usize) -> &'a TerminalSet) -> TerminalSet {
        let mut set = self.spontaneous.clone();
        self.inherited.ones().for_each(|item| set.union_with(kernel(item)));
        set
    }
}

/// One entry for each of `closure.predicted`.
pub fn predicted_lookaheads(
    grammar: &Grammar,
    closure: &Closure,
    kernel: &[Item],
) -> Vec<PredictedLookaheads> {
    let sets = Sets::new(grammar);
    let count = closure.predicted.len();
    let mut spontaneous = vec![grammar.empty_set(); count];
    let mut inherited = vec![FixedBitSet::with_capacity(kernel.len()); count];
    let mut inherits = Relation::new(count);
    for (index, &item) in closure.items.iter().enumerate() {
        if let [Symbol::Nonterminal(next), after @ ..] = item.rest(grammar)
            && let Some(slot) = closure.predicted_index(*next)
            && sets.add_first(after, &mut spontaneous[slot])
        {
            match closure.predicted_index(grammar.rules[item.rule].lhs) {
                Some(parent) if index >= kernel.len() => inherits.add(slot, parent),
                _ => inherited[slot].insert(index),
            }
        }
    }
    digraph::close(&inherits, &mut spontaneous);
    digraph::close(&inherits, &mut inherited);
    let pairs = spontaneous.into_iter().zip(inherited);
    pairs.map(|(spontaneous, inherited)| PredictedLookaheads { spontaneous, inherited }).collect()
}

/// Where each successor and each reduction of a state takes its lookaheads from, as [`Carriers`].
pub struct Propagation {
    kernel_items: usize,
    pub predictions: Vec<PredictedLookaheads>,
    /// The carriers of all the transitions, and where those of each begin and end.
    successors: Vec<u32>,
    bounds: Vec<u32>,
    pub reductions: Vec<u32>,
}

impl Propagation {
    /// One carrier for each kernel item of the transition's target.
    pub fn successor(&self, transition: usize) -> &[u32] {
        &self.successors[self.bounds[transition] as usize..self.bounds[transition + 1] as usize]
    }

    /// `None` if the carrier is a kernel item.
    pub fn prediction(&self, carrier: u32) -> Option<&PredictedLookaheads> {
        (carrier as usize).checked_sub(self.kernel_items).map(|slot| &self.predictions[slot])
    }
}

pub fn of_states(
    grammar: &Grammar,
    states: &[State],
    budget: &StateBudget,
) -> Result<Vec<Propagation>, WorkError> {
    let mut closure = Closure::new(grammar);
    let flow = |state: &State| {
        budget.poll()?;
        let kernel = &*state.kernel;
        closure.compute(kernel);
        let carriers = LookaheadSlots::new(&closure, kernel);
        let mut successors = Vec::with_capacity(closure.items.len());
        let mut bounds = Vec::with_capacity(state.transitions.len() + 1);
        bounds.push(0);
        for (_, to) in &state.transitions {
            let source = |&item: &Item| carriers.of(Item { dot: item.dot - 1, ..item });
            successors.extend(states[to.index()].kernel.iter().map(source));
            bounds.push(successors.len() as u32);
        }
        let complete = |rule: RuleId| Item { rule, dot: grammar.rules[rule].rhs.len() as u32 };
        Ok(Propagation {
            kernel_items: kernel.len(),
            predictions: predicted_lookaheads(grammar, &closure, kernel),
            successors,
            bounds,
            reductions: state.reductions.iter().map(|it| carriers.of(complete(it.rule))).collect(),
        })
    };
    states.iter().map(flow).collect()
}
