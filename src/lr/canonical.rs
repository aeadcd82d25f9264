//! Knuth's canonical LR(1) automaton.
//!
//! Closing a set of LR(1) items afresh for each state repeats the same work thousands of times. So
//! a state here is an LR(0) state, its *core*, with one lookahead set for each kernel item. The
//! core's [`Propagation`] gives the successors' sets without a closure. Equal sets share one
//! number, so a state is a short list of integers.
//!
//! ```text
//! S → C C       C → c C | d
//!
//! state              slot of C    on c              on d
//! S' → • S   [$]     c d          C → c • C [c d]   C → d • [c d]
//! S → C • C  [$]     $            C → c • C [$]     C → d • [$]
//! ```
//!
//! The cores `C → c • C` and `C → d •` are each reached with two sets, and so give two states each.
//! The first state to have a core takes the core's number, and later ones are added at the end.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::propagation::{self, Propagation};
use crate::grammar::{Grammar, Symbol, TerminalId, TerminalSet};
use crate::table::{Lookaheads, State, StateBudget, StateId};
use crate::util::interner::Interner;
use crate::util::progress::WorkError;

/// What identifies a state: the number of its core, then the number of each kernel item's set. It
/// is one slice so that it can be looked up without an allocation.
type StateKey = Arc<[u32]>;

/// The states found so far.
struct StateKeys {
    /// Each state's key. The key at a core's number is empty until a state has that core.
    keys: Vec<StateKey>,
    numbers: FxHashMap<StateKey, StateId>,
}

impl StateKeys {
    /// The state that has this key, which is added if it is new.
    #[inline]
    fn intern(&mut self, key: &[u32]) -> StateId {
        if let Some(&state) = self.numbers.get(key) {
            return state;
        }
        let key = StateKey::from(key);
        let core = StateId(key[0]);
        let state = if self.keys[core].is_empty() {
            self.keys[core] = Arc::clone(&key);
            core
        } else {
            self.keys.push(Arc::clone(&key));
            StateId::new(self.keys.len() - 1)
        };
        self.numbers.insert(key, state);
        state
    }
}

/// The transitions and reductions of a state, as numbers alone. A whole [`State`] takes much more
/// memory, so none is made until the automaton is known to fit the limit.
struct CompactState {
    /// The target of each of the core's transitions.
    targets: Box<[StateId]>,
    /// The number of the lookahead set of each of the core's reductions.
    reduction_sets: Box<[u32]>,
}

/// Builds the canonical LR(1) states from the LR(0) automaton `cores`.
pub fn build(
    grammar: &Grammar,
    cores: &[State],
    budget: &StateBudget,
) -> Result<Vec<State>, WorkError> {
    let propagations: Vec<Propagation> = propagation::of_states(grammar, cores, budget)?;
    let mut sets: Interner<Lookaheads> = Interner::default();
    let mut found =
        StateKeys { keys: vec![StateKey::default(); cores.len()], numbers: FxHashMap::default() };
    found
        .intern(&[StateId::START.0, intern_set(&mut sets, grammar.singleton_set(TerminalId::END))]);

    let mut compact_states = Vec::new();
    let mut slot_sets = Vec::new();
    let mut successor_key = Vec::new();
    // Cores are numbered breadth first, so each has a key by the time its turn comes.
    while let Some(key) = found.keys.get(compact_states.len()).cloned() {
        budget.check_states(found.keys.len())?;
        let core = &cores[key[0] as usize];
        let propagation = &propagations[key[0] as usize];
        let kernel_sets = &key[1..];
        budget.count_items(core.transitions.len())?;

        // Fill the slots: the kernel's sets, then those of the predicted nonterminals.
        slot_sets.clear();
        slot_sets.extend_from_slice(kernel_sets);
        for predicted in &propagation.predicted {
            let set = predicted.evaluate(|item| sets.get(kernel_sets[item]));
            slot_sets.push(intern_set(&mut sets, set));
        }

        // Pass the sets on to the successors and to the reductions.
        let set_in = |&slot: &u32| slot_sets[slot as usize];
        let target = |(transition, &(_, target_core)): (usize, &(Symbol, StateId))| {
            successor_key.clear();
            successor_key.push(target_core.0);
            successor_key.extend(propagation.successor_slots(transition).iter().map(set_in));
            found.intern(&successor_key)
        };
        compact_states.push(CompactState {
            targets: core.transitions.iter().enumerate().map(target).collect(),
            reduction_sets: propagation.reduction_slots.iter().map(set_in).collect(),
        });
    }

    let states = found.keys.iter().zip(compact_states);
    Ok(states.map(|(key, compact)| expand(key, &compact, cores, &sets)).collect())
}

/// The number of `set`. Nearly every set is known already, and then needs no `Arc`.
fn intern_set(sets: &mut Interner<Lookaheads>, set: TerminalSet) -> u32 {
    sets.find(&set).unwrap_or_else(|| sets.intern(Arc::new(set)))
}

/// The whole state that a key and its numbers stand for.
fn expand(
    key: &[u32],
    compact: &CompactState,
    cores: &[State],
    sets: &Interner<Lookaheads>,
) -> State {
    let mut state = cores[key[0] as usize].with_targets(&compact.targets);
    state.kernel_lookaheads = key[1..].iter().map(|&set| Arc::clone(sets.get(set))).collect();
    for (reduction, &set) in state.reductions.iter_mut().zip(&compact.reduction_sets) {
        reduction.lookaheads = Arc::clone(sets.get(set));
    }
    state
}
