//! Knuth's canonical LR(1) automaton.
//!
//! Closing sets of LR(1) items afresh for each state repeats the same work thousands of times. A
//! state here is an LR(0) state, its *core*, with one lookahead set for each kernel item. The core's
//! [`Flow`](super::flow::Flow) gives the successors' sets, and equal sets share one number, so a
//! state is a short list of integers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::automaton::{Lookaheads, Reduction, State, StateId};
use super::{Budget, flow};
use crate::grammar::{Grammar, TerminalId, TerminalSet};
use crate::text::Diagnostic;

#[derive(Default)]
struct SetPool {
    sets: Vec<Lookaheads>,
    numbers: FxHashMap<Lookaheads, u32>,
}

impl SetPool {
    fn intern(&mut self, set: TerminalSet) -> u32 {
        if let Some(&number) = self.numbers.get(&set) {
            return number;
        }
        let (number, set) = (self.sets.len() as u32, Arc::new(set));
        self.numbers.insert(Arc::clone(&set), number);
        self.sets.push(set);
        number
    }

    fn get(&self, number: u32) -> &Lookaheads {
        &self.sets[number as usize]
    }
}

/// The core's number, then the numbers of its kernel items' sets.
type Key = Arc<[u32]>;

pub fn split(
    grammar: &Grammar,
    cores: &[State],
    budget: &Budget,
) -> Result<Vec<State>, Diagnostic> {
    let flows = flow::flows(grammar, cores);
    let mut pool = SetPool::default();
    let mut end = grammar.empty_set();
    end.insert(TerminalId::END.index());
    let mut keys: Vec<Key> = vec![Arc::new([StateId::START.0, pool.intern(end)])];
    let mut numbers: FxHashMap<Key, StateId> = FxHashMap::default();

    let mut states = Vec::new();
    let (mut carried, mut successor) = (Vec::new(), Vec::new());
    while let Some(key) = keys.get(states.len()).cloned() {
        budget.check(keys.len())?;
        let (core, flow, kernel) = (&cores[key[0] as usize], &flows[key[0] as usize], &key[1..]);
        carried.clear();
        carried.extend_from_slice(kernel);
        for prediction in &flow.predictions {
            let set = prediction.lookaheads(|item| pool.get(kernel[item]));
            carried.push(pool.intern(set));
        }

        let mut transitions = core.transitions.clone();
        for ((_, target), carriers) in transitions.iter_mut().zip(&flow.successors) {
            successor.clear();
            successor.push(target.0);
            successor.extend(carriers.iter().map(|&carrier| carried[carrier as usize]));
            *target = numbers.get(successor.as_slice()).copied().unwrap_or_else(|| {
                let (state, key) = (StateId::new(keys.len()), Key::from(successor.as_slice()));
                numbers.insert(Arc::clone(&key), state);
                keys.push(key);
                state
            });
        }

        let reduction = |(reduction, &carrier): (&Reduction, &u32)| Reduction {
            rule: reduction.rule,
            lookaheads: Arc::clone(pool.get(carried[carrier as usize])),
        };
        states.push(State {
            kernel: Arc::clone(&core.kernel),
            kernel_lookaheads: kernel.iter().map(|&set| Arc::clone(pool.get(set))).collect(),
            transitions,
            reductions: core.reductions.iter().zip(&flow.reductions).map(reduction).collect(),
        });
    }
    Ok(states)
}
