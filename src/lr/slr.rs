//! SLR(1) lookaheads: in every state, a rule for A is reduced on FOLLOW(A).
//!
//! FOLLOW(A) does not depend on how the state was reached, so it can be too large:
//!
//! ```text
//! S → L = R | R       L → * R | id       R → L       FOLLOW(R) = {=, $}
//!
//! S → L • = R      shift on =
//! R → L •          reduce on = and $       a conflict on =, which LALR does not have
//! ```

use std::sync::Arc;

use crate::grammar::{FirstFollow, Grammar};
use crate::table::{Lookaheads, State};

/// Gives each reduction of an LR(0) automaton FOLLOW of its left side.
pub fn add_lookaheads(grammar: &Grammar, states: &mut [State]) {
    let follow: Vec<Lookaheads> =
        FirstFollow::new(grammar).follow().into_iter().map(Arc::new).collect();
    for reduction in states.iter_mut().flat_map(|state| &mut state.reductions) {
        reduction.lookaheads = Arc::clone(&follow[grammar.rules[reduction.rule].lhs]);
    }
}
