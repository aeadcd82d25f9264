//! SLR(1): a rule for A is reduced on FOLLOW(A), in whichever state.

use std::sync::Arc;

use crate::grammar::{Grammar, Sets};
use crate::table::{Lookaheads, State};

pub fn add_lookaheads(grammar: &Grammar, states: &mut [State]) {
    let follow: Vec<Lookaheads> = Sets::new(grammar).follow().into_iter().map(Arc::new).collect();
    for reduction in states.iter_mut().flat_map(|state| &mut state.reductions) {
        reduction.lookaheads = Arc::clone(&follow[grammar.rules[reduction.rule].lhs]);
    }
}
