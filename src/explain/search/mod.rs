//! The searches that explanations share, over a grammar and its automaton.

pub(super) mod completion_costs;
pub(super) mod completion_moves;
pub(super) mod derivation;
pub mod graph;
pub(super) mod origin;
pub(super) mod prefix;
pub(super) mod replay;
pub mod shortest;
