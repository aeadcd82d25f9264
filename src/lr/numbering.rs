//! Gives the states their final numbers, and finds their conflicts.
//!
//! The constructions number the LR(0) states breadth first, and then the copies that splitting
//! makes. What is left to do depends on the grammar's convention:
//!
//! - A textbook numbers all the states breadth first, copies included.
//! - Bison keeps the constructions' order, but drops the states that conflict resolution cuts off.
//!   Here those move to the end instead.
//!
//! ```text
//! %left a
//! s → t a | a a u       t → a       u → b
//!
//! After a, reducing by t → a wins over shifting a second a. That shift is the only way to the
//! state s → a a • u, so this state and those that follow it are cut off.
//! ```

use crate::grammar::{Convention, Grammar, Symbol};
use crate::table::conflict::{self, Conflict};
use crate::table::{State, StateId};

/// An automaton whose states have their final numbers.
pub struct NumberedAutomaton {
    pub states: Vec<State>,
    /// How many of the states are live. The others are cut off, and come last.
    pub live_count: usize,
    pub conflicts: Vec<Conflict>,
}

pub fn number(grammar: &Grammar, mut states: Vec<State>) -> NumberedAutomaton {
    if grammar.convention == Convention::Textbook {
        let order = breadth_first(&states, &[]);
        reorder(&mut states, &order);
    }
    let mut conflicts = conflict::find(grammar, &states);
    let mut live_count = states.len();
    if let Convention::Bison { keep_unreachable_states: false, .. } = grammar.convention {
        let mut live = breadth_first(&states, &conflicts);
        live_count = live.len();
        if live_count < states.len() {
            live.sort_unstable();
            let all = (0..states.len()).map(StateId::new);
            let cut_off: Vec<_> = all.filter(|state| live.binary_search(state).is_err()).collect();
            reorder(&mut states, &[live, cut_off].concat());
            // Conflicts hold state numbers, so they are found again.
            conflicts = conflict::find(grammar, &states);
        }
    }
    NumberedAutomaton { states, live_count, conflicts }
}

/// The states that can be reached from the start state, in breadth-first order. A shift that lost
/// one of `conflicts` is not followed.
fn breadth_first(states: &[State], conflicts: &[Conflict]) -> Vec<StateId> {
    let mut seen = vec![false; states.len()];
    seen[StateId::START] = true;
    let mut order = vec![StateId::START];
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        next += 1;
        let conflicts = conflict::in_state(conflicts, state);
        let shift_lost = |symbol: Symbol| {
            let found = conflicts.binary_search_by_key(&symbol, |it| Symbol::Terminal(it.terminal));
            found.is_ok_and(|index| conflicts[index].chosen.shift_target().is_none())
        };
        for &(symbol, to) in &states[state.index()].transitions {
            if !seen[to] && !shift_lost(symbol) {
                seen[to] = true;
                order.push(to);
            }
        }
    }
    order
}

/// Keeps only the states of `order`, and renumbers them in that order. Their transitions must not
/// lead to any other state.
fn reorder(states: &mut Vec<State>, order: &[StateId]) {
    let mut new_ids = vec![StateId::START; states.len()];
    for (new_index, &old_id) in order.iter().enumerate() {
        new_ids[old_id] = StateId::new(new_index);
    }
    let mut old: Vec<Option<State>> = states.drain(..).map(Some).collect();
    states.extend(order.iter().map(|&id| old[id].take().expect("`order` has no repeats")));
    for (_, to) in states.iter_mut().flat_map(|state| &mut state.transitions) {
        *to = new_ids[*to];
    }
}
