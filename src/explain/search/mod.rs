//! The searches over a grammar and its automaton from which explanations are built.
//!
//! | Module | Question |
//! | --- | --- |
//! | `shortest` | What is the shortest string that a symbol derives? |
//! | `derivation` | By which moves? And what if the string must start with a given terminal? |
//! | `graph` | Which states lead to a state, and what is the shortest path to it? |
//! | `origin` | On which stacks can a terminal follow an item? |
//! | `prefix` | Which input makes the parser build a given stack? |
//! | `completion_moves` | Which moves finish one stack, with a given token next? |
//! | `completion_costs` | How many tokens finish each of many related stacks? |
//! | `replay` | Where do the moves of a derivation differ from those of the table? |

pub(super) mod completion_costs;
pub(super) mod completion_moves;
pub(super) mod derivation;
pub mod graph;
pub(super) mod origin;
pub(super) mod prefix;
pub(super) mod replay;
pub mod shortest;
