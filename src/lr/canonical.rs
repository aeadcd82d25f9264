//! Knuth's canonical LR(1) automaton.
//!
//! Closing sets of LR(1) items afresh for each state repeats the same work thousands of times. A
//! state here is an LR(0) state, its *core*, with one lookahead set for each kernel item. The core's
//! [`Flow`](super::propagation::Flow) gives the successors' sets, and equal sets share one number, so a
//! state is a short list of integers. The first state to have a core takes the core's number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::propagation;
use crate::grammar::{Grammar, TerminalId};
use crate::table::{Lookaheads, State, StateBudget, StateId};
use crate::util::interner::Interner;
use crate::util::progress::WorkError;

/// The core's number, then the numbers of its kernel items' sets.
type Key = Arc<[u32]>;

/// What is kept of a state until the automaton is known to fit the limit.
struct CompactState {
    targets: Box<[StateId]>,
    /// The number of each reduction's set.
    reductions: Box<[u32]>,
}

pub fn build(
    grammar: &Grammar,
    cores: &[State],
    budget: &StateBudget,
) -> Result<Vec<State>, WorkError> {
    let flows = propagation::of_states(grammar, cores, budget)?;
    let mut sets: Interner<Lookaheads> = Interner::default();
    let mut keys: Vec<Key> = vec![Key::default(); cores.len()];
    keys[0] = Arc::new([StateId::START.0, sets.intern(Arc::new(grammar.only(TerminalId::END)))]);
    let mut numbers: FxHashMap<Key, StateId> = FxHashMap::default();

    let mut sketches = Vec::new();
    let (mut carried, mut successor) = (Vec::new(), Vec::new());
    // Cores are numbered breadth first, so each has its key by the time its turn comes.
    while let Some(key) = keys.get(sketches.len()).cloned() {
        budget.check_states(keys.len())?;
        let (core, flow, kernel) = (&cores[key[0] as usize], &flows[key[0] as usize], &key[1..]);
        budget.count_items(core.transitions.len())?;
        carried.clear();
        carried.extend_from_slice(kernel);
        for prediction in &flow.predictions {
            let set = prediction.lookaheads(|item| sets.get(kernel[item]));
            carried.push(sets.intern(Arc::new(set)));
        }

        let set = |&carrier: &u32| carried[carrier as usize];
        let target = |(transition, &(_, core)): (usize, &(_, StateId))| {
            successor.clear();
            successor.push(core.0);
            successor.extend(flow.successor(transition).iter().map(set));
            numbers.get(successor.as_slice()).copied().unwrap_or_else(|| {
                let key = Key::from(successor.as_slice());
                let mut state = core;
                if !keys[core].is_empty() {
                    state = StateId::new(keys.len());
                    keys.push(Key::default());
                }
                keys[state] = Arc::clone(&key);
                numbers.insert(key, state);
                state
            })
        };
        sketches.push(CompactState {
            targets: core.transitions.iter().enumerate().map(target).collect(),
            reductions: flow.reductions.iter().map(set).collect(),
        });
    }

    let finished = |(key, sketch): (&Key, CompactState)| {
        let mut state = cores[key[0] as usize].with_targets(&sketch.targets);
        state.kernel_lookaheads = key[1..].iter().map(|&set| Arc::clone(sets.get(set))).collect();
        for (reduction, &set) in state.reductions.iter_mut().zip(&sketch.reductions) {
            reduction.lookaheads = Arc::clone(sets.get(set));
        }
        state
    };
    Ok(keys.iter().zip(sketches).map(finished).collect())
}
