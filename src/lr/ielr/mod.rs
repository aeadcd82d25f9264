//! IELR(1), after Denny and Malloy (2010): the decisions of canonical LR(1) at about LALR's size.
//!
//! LR(1) states with the same core are *isocores*. Merging two isocores is harmless unless it
//! changes which action wins some conflict, in that state or in a later one. Testing only for new
//! conflicts, as Pager does, is not enough. Where precedence settles a conflict, a merged lookahead
//! can silently turn a shift into a reduction:
//!
//! ```text
//! %left a
//! S → a A a | b A b       A → a | a a
//!
//!                A → a •      A → a • a    action on a
//! after a a      [a]          [a]          reduce, by %left
//! after b a      [b]          [b]          shift
//! merged         [a b]        [a b]        reduce, so LALR rejects the sentence b a a b
//! ```
//!
//! So the construction starts from the LALR automaton and all its conflicts, settled or not:
//!
//! 1. [`annotations`] traces each conflict back through the states that can influence its winner.
//! 2. [`split`] walks forward, and copies a state only if two paths into it disagree on a winner.
//! 3. LALR's relations give the lookaheads of the automaton that results.

mod annotations;
mod split;

use super::{lalr, propagation};
use crate::grammar::Grammar;
use crate::table::{State, StateBudget};
use crate::util::progress::WorkError;

/// Builds the IELR(1) states from the LR(0) automaton `cores`.
pub fn build(
    grammar: &Grammar,
    mut cores: Vec<State>,
    budget: &StateBudget,
) -> Result<Vec<State>, WorkError> {
    lalr::add_lookaheads(grammar, &mut cores, budget)?;
    let propagations = propagation::of_states(grammar, &cores, budget)?;
    let annotations = annotations::annotate_states(grammar, &cores, &propagations, budget)?;
    let mut states = split::split_states(grammar, &cores, &propagations, &annotations, budget)?;
    lalr::add_lookaheads(grammar, &mut states, budget)?;
    Ok(states)
}
