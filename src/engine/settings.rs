//! The settings that a grammar's directives and the command line's flags choose.

use crate::optimize::Stage;
use crate::repair::{Model, RepairSettings};
use crate::table::{ConflictCounts, Method};

#[derive(Clone, Debug)]
pub struct Settings {
    pub method: Method,
    /// The tokens of lookahead.
    pub k: usize,
    /// The stage of the optimiser to run or to print.
    pub stage: Option<Stage>,
    pub repair: RepairSettings,
    /// The models of lexical correction, which is off if there are none.
    pub scan_models: Vec<Model>,
    /// `%expect` and `%expect-rr`.
    pub expected_conflicts: ConflictCounts,
}
