//! How lookaheads propagate through one LR(0) state.
//!
//! The lookaheads of a predicted nonterminal have two parts. *Spontaneous* ones arise from the
//! state's own items. The others are *propagated* from kernel items. Both parts depend on the LR(0)
//! state alone, so they are worked out once, however many LR(1) states have that core. For the
//! numbering of slots, see `closure`.
//!
//! ```text
//! S → A B c | d A       A → a       B → b | ε
//!
//! slot    items                         spontaneous    propagated from
//! 0       S' → • S
//! 1       S → • A B c, S → • d A                       slot 0
//! 2       A → • a                       b c
//!
//! The transition on d gives the set of slot 1 to S → d • A.
//! The transition on a gives the set of slot 2 to A → a •.
//! ```

use fixedbitset::FixedBitSet;

use super::closure::{Closure, LookaheadSlots};
use crate::grammar::digraph::{self, Relation};
use crate::grammar::{FirstFollow, Grammar, RuleId, Symbol, TerminalSet};
use crate::table::{Item, State, StateBudget};
use crate::util::progress::Cancelled;

/// The lookaheads of one predicted nonterminal, as a function of the kernel's lookaheads.
pub struct PredictedLookaheads {
    pub spontaneous: TerminalSet,
    /// The indices of the kernel items whose lookaheads are included.
    pub propagated_from: FixedBitSet,
}

impl PredictedLookaheads {
    /// The lookaheads in a state whose kernel item number i has the set `kernel(i)`.
    pub fn evaluate<'a>(&self, kernel: impl Fn(usize) -> &'a TerminalSet) -> TerminalSet {
        let mut set = self.spontaneous.clone();
        for item in self.propagated_from.ones() {
            set.union_with(kernel(item));
        }
        set
    }
}

/// The lookaheads of each nonterminal of `closure.predicted`.
pub fn predicted_lookaheads(
    grammar: &Grammar,
    closure: &Closure,
    kernel: &[Item],
) -> Vec<PredictedLookaheads> {
    let sets = FirstFollow::new(grammar);
    let count = closure.predicted.len();
    let mut spontaneous = vec![grammar.empty_set(); count];
    let mut propagated_from = vec![FixedBitSet::with_capacity(kernel.len()); count];
    let mut inherits = Relation::new(count);
    for (index, &item) in closure.items.iter().enumerate() {
        // The item A → α • B β gives FIRST(β) to B, and its own lookaheads if β is nullable.
        let [Symbol::Nonterminal(next), after @ ..] = item.rest(grammar) else { continue };
        let child = closure.predicted_index(*next);
        let after_is_nullable = sets.add_first(after, &mut spontaneous[child]);
        if !after_is_nullable {
            continue;
        }
        if index < kernel.len() {
            propagated_from[child].insert(index);
        } else {
            inherits.add(child, closure.predicted_index(grammar.rules[item.rule].lhs));
        }
    }
    digraph::close(&inherits, &mut spontaneous);
    digraph::close(&inherits, &mut propagated_from);
    std::iter::zip(spontaneous, propagated_from)
        .map(|(spontaneous, propagated_from)| PredictedLookaheads { spontaneous, propagated_from })
        .collect()
}

/// How the slots of one LR(0) state get their lookaheads, and where they pass them on.
pub struct Propagation {
    kernel_len: usize,
    /// The lookaheads of the slots that follow the kernel's.
    pub predicted: Vec<PredictedLookaheads>,
    /// The results of [`Self::successor_slots`] for all the transitions, one after another.
    successor_slots: Vec<u32>,
    /// Where each transition's part of `successor_slots` starts, and where the last one ends.
    successor_starts: Vec<u32>,
    /// The slot of each reduction.
    pub reduction_slots: Vec<u32>,
}

impl Propagation {
    /// For each kernel item of a transition's target, the slot that gives it its lookaheads.
    pub fn successor_slots(&self, transition: usize) -> &[u32] {
        let start = self.successor_starts[transition] as usize;
        let end = self.successor_starts[transition + 1] as usize;
        &self.successor_slots[start..end]
    }

    /// The lookaheads of a predicted nonterminal's slot, or `None` for a kernel item's slot.
    pub fn predicted_in(&self, slot: u32) -> Option<&PredictedLookaheads> {
        let index = (slot as usize).checked_sub(self.kernel_len)?;
        Some(&self.predicted[index])
    }
}

/// The propagation through each state of an LR(0) automaton.
pub fn of_states(
    grammar: &Grammar,
    states: &[State],
    budget: &StateBudget,
) -> Result<Vec<Propagation>, Cancelled> {
    let mut closure = Closure::new(grammar);
    let mut propagations = Vec::with_capacity(states.len());
    for state in states {
        budget.poll()?;
        let kernel = &*state.kernel;
        closure.compute(kernel);
        let slots = LookaheadSlots::new(&closure, kernel);

        let mut successor_slots = Vec::with_capacity(closure.items.len());
        let mut successor_starts = Vec::with_capacity(state.transitions.len() + 1);
        successor_starts.push(0);
        for (_, to) in &state.transitions {
            let target_kernel = &states[to.index()].kernel;
            successor_slots.extend(target_kernel.iter().map(|item| slots.of(item.retreated())));
            successor_starts.push(successor_slots.len() as u32);
        }
        let reduction_slot = |rule: RuleId| slots.of(Item::complete(grammar, rule));
        propagations.push(Propagation {
            kernel_len: kernel.len(),
            predicted: predicted_lookaheads(grammar, &closure, kernel),
            successor_slots,
            successor_starts,
            reduction_slots: state.reductions.iter().map(|it| reduction_slot(it.rule)).collect(),
        });
    }
    Ok(propagations)
}
