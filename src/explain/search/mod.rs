//! The searches that explanations share, over a grammar and its automaton.

pub(super) mod derivation;
pub(super) mod finish;
pub mod graph;
pub(super) mod origin;
pub(super) mod reach;
pub(super) mod replay;
pub mod shortest;
