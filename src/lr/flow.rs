//! How lookaheads flow through one LR(0) state.
//!
//! In a closure, all the rules of a predicted nonterminal have the same lookaheads: some terminals
//! that arise in the state itself, plus those of some kernel items. Which ones depends on the LR(0)
//! state alone, so it is worked out once, however many LR(1) states share that core.

use fixedbitset::FixedBitSet;

use super::automaton::{Item, State};
use super::closure::Closure;
use crate::grammar::digraph::{self, Relation};
use crate::grammar::{Grammar, RuleId, Sets, Symbol, TerminalSet};

/// The lookaheads of one predicted nonterminal.
pub struct Prediction {
    pub spontaneous: TerminalSet,
    /// The kernel items whose lookaheads it inherits.
    pub inherited: FixedBitSet,
}

impl Prediction {
    pub fn lookaheads<'a>(&self, kernel: impl Fn(usize) -> &'a TerminalSet) -> TerminalSet {
        let mut set = self.spontaneous.clone();
        self.inherited.ones().for_each(|item| set.union_with(kernel(item)));
        set
    }
}

/// The index of the set that an item of the closure carries, among the kernel's sets followed by
/// the predictions'.
pub fn carrier(grammar: &Grammar, closure: &Closure, kernel: &[Item], item: Item) -> usize {
    match closure.slot(grammar.rules[item.rule].lhs) {
        Some(slot) if item.dot == 0 => kernel.len() + slot,
        _ => kernel.iter().position(|&other| other == item).unwrap_or_default(),
    }
}

/// One entry for each of `closure.predicted`.
pub fn predictions(
    grammar: &Grammar,
    sets: &Sets,
    closure: &Closure,
    kernel: &[Item],
) -> Vec<Prediction> {
    let count = closure.predicted.len();
    let mut spontaneous = vec![grammar.empty_set(); count];
    let mut inherited = vec![FixedBitSet::with_capacity(kernel.len()); count];
    let mut inherits: Relation = vec![Vec::new(); count];
    for &item in &closure.items {
        if let [Symbol::Nonterminal(next), after @ ..] = item.rest(grammar)
            && let Some(slot) = closure.slot(*next)
            && sets.add_first(after, &mut spontaneous[slot])
        {
            let index = carrier(grammar, closure, kernel, item);
            match index.checked_sub(kernel.len()) {
                Some(parent) => inherits[slot].push(parent as u32),
                None => inherited[slot].insert(index),
            }
        }
    }
    digraph::close(&inherits, &mut spontaneous);
    digraph::close(&inherits, &mut inherited);
    let pairs = spontaneous.into_iter().zip(inherited);
    pairs.map(|(spontaneous, inherited)| Prediction { spontaneous, inherited }).collect()
}

/// Where each successor and each reduction of a state takes its lookaheads from, as [`carrier`]s.
pub struct Flow {
    pub predictions: Vec<Prediction>,
    /// For each transition, one carrier for each kernel item of its target.
    pub successors: Vec<Box<[u32]>>,
    pub reductions: Vec<u32>,
}

pub fn flows(grammar: &Grammar, states: &[State]) -> Vec<Flow> {
    let sets = Sets::new(grammar);
    let mut closure = Closure::new(grammar);
    let flow = |state: &State| {
        let kernel = &*state.kernel;
        closure.compute(kernel);
        let carrier_of = |item: Item| carrier(grammar, &closure, kernel, item) as u32;
        let sources = |target: &[Item]| {
            target.iter().map(|&item| carrier_of(Item { dot: item.dot - 1, ..item })).collect()
        };
        let complete = |rule: RuleId| Item { rule, dot: grammar.rules[rule].rhs.len() as u32 };
        Flow {
            predictions: predictions(grammar, &sets, &closure, kernel),
            successors: state
                .transitions
                .iter()
                .map(|(_, to)| sources(&states[to.index()].kernel))
                .collect(),
            reductions: state.reductions.iter().map(|it| carrier_of(complete(it.rule))).collect(),
        }
    };
    states.iter().map(flow).collect()
}
