//! The settings that a grammar's directives and the command line's flags choose.

use crate::optimize::Stage;
use crate::repair::{Model, RepairSettings};
use crate::table::{ConflictCounts, Method};

/// How to build the table of a grammar, and how to parse with it.
#[derive(Clone, Debug)]
pub struct Settings {
    pub method: Method,
    /// The number of tokens of lookahead.
    pub k: usize,
    /// Whether every sentence of the grammar is accepted, whatever the conflicts.
    pub is_glr: bool,
    /// Whether no supposition is made, and any doubt fails the input.
    pub is_strict: bool,
    /// The stage of the optimiser to run or to print.
    pub stage: Option<Stage>,
    pub repair: RepairSettings,
    /// The models of lexical correction, which is off if there are none.
    pub scan_models: Vec<Model>,
    /// The numbers of conflicts that `%expect` and `%expect-rr` declare.
    pub expected_conflicts: ConflictCounts,
}
