//! IELR(1), after Denny and Malloy (2010): the decisions of canonical LR(1) at about LALR's size.
//!
//! Merging two LR(1) states with the same core is harmless unless it changes which action wins
//! some cell, there or further on. Testing only for new conflicts, as Pager does, is not enough:
//! where precedence settles a conflict, a merged lookahead can silently turn a shift into a
//! reduction. So the construction starts from the LALR automaton and its contested cells:
//!
//! 1. [`annotations`] traces each cell back through the states that can influence its winner;
//! 2. [`split`] walks forward, and copies a state only when two ways into it disagree on a winner;
//! 3. LALR's relations give the lookaheads of the automaton that results.

mod annotations;
mod split;

use super::{lalr, propagation};
use crate::grammar::Grammar;
use crate::table::{State, StateBudget};
use crate::util::progress::WorkError;

pub fn build(
    grammar: &Grammar,
    mut cores: Vec<State>,
    budget: &StateBudget,
) -> Result<Vec<State>, WorkError> {
    lalr::add_lookaheads(grammar, &mut cores, budget)?;
    let flows = propagation::of_states(grammar, &cores, budget)?;
    let annotations = annotations::annotate_states(grammar, &cores, &flows, budget)?;
    let mut states = split::split(grammar, &cores, &flows, &annotations, budget)?;
    lalr::add_lookaheads(grammar, &mut states, budget)?;
    Ok(states)
}
