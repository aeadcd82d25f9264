//! The final numbers of the states.
//!
//! The constructions number the LR(0) states breadth first, then the copies
//! that splitting makes. What is left to do depends on whom the grammar follows.

use crate::grammar::{Convention, Grammar, Symbol};
use crate::table::conflict::{self, Conflict};
use crate::table::{Action, State, StateId};

/// An automaton with its final numbers.
pub struct Numbered {
    pub states: Vec<State>,
    /// How many of the states count. The others come last: only an action that lost a conflict
    /// leads to them.
    pub live: usize,
    pub conflicts: Vec<Conflict>,
}

pub fn number(grammar: &Grammar, mut states: Vec<State>) -> Numbered {
    match grammar.convention {
        Convention::Textbook => {
            let order = breadth_first(&states, &[]);
            reorder(&mut states, &order);
            Numbered { live: states.len(), conflicts: conflict::find(grammar, &states), states }
        }
        Convention::Bison { keep_unreachable_states, .. } => {
            let mut conflicts = conflict::find(grammar, &states);
            let mut live = states.len();
            if !keep_unreachable_states {
                let mut order = breadth_first(&states, &conflicts);
                live = order.len();
                if live < states.len() {
                    order.sort_unstable();
                    let cut_off = |state: &StateId| order.binary_search(state).is_err();
                    let rest: Vec<_> =
                        (0..states.len()).map(StateId::new).filter(cut_off).collect();
                    reorder(&mut states, &[order, rest].concat());
                    conflicts = conflict::find(grammar, &states);
                }
            }
            Numbered { states, live, conflicts }
        }
    }
}

/// The states that the start state leads to, without the shifts that lost one of `conflicts`.
fn breadth_first(states: &[State], conflicts: &[Conflict]) -> Vec<StateId> {
    let mut seen = vec![false; states.len()];
    seen[StateId::START] = true;
    let (mut order, mut next) = (vec![StateId::START], 0);
    while let Some(&state) = order.get(next) {
        next += 1;
        let conflicts = conflict::in_state(conflicts, state);
        let lost = |symbol: Symbol| {
            let cell = conflicts.binary_search_by_key(&symbol, |it| Symbol::Terminal(it.terminal));
            cell.is_ok_and(|index| !matches!(conflicts[index].chosen, Action::Shift(_)))
        };
        for &(symbol, to) in &states[state.index()].transitions {
            if !seen[to] && !lost(symbol) {
                seen[to] = true;
                order.push(to);
            }
        }
    }
    order
}

/// Keeps the states of `order`, in that order. They must lead to no others.
fn reorder(states: &mut Vec<State>, order: &[StateId]) {
    let mut numbers = vec![StateId::START; states.len()];
    for (number, &state) in order.iter().enumerate() {
        numbers[state] = StateId::new(number);
    }
    let mut old: Vec<Option<State>> = states.drain(..).map(Some).collect();
    states.extend(order.iter().filter_map(|&state| old[state].take()));
    for (_, to) in states.iter_mut().flat_map(|state| &mut state.transitions) {
        *to = numbers[*to];
    }
}
