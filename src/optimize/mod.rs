//! The optimiser of the SYNTAX system (Boullier, section 6), which turns an LR table into a short
//! Floyd-Evans program.
//!
//! Each stage has a file, and is a function from one plain value to the next. The first four stages
//! give [`Matrices`], and the other five a [`Program`]. A label, a state or a sequence keeps its
//! number through all of them, so what a stage did can be found by comparing its input and output.
//!
//! Unless they say otherwise, the examples in these files use Boullier's grammar G1 under canonical
//! LR(1). `lrstep optimize grammars/g1.grammar --method lr --stage NAME` prints them in full.
//!
//! ```text
//! 1  E → E + T      2  E → T      3  T → ( E )      4  T → a
//! ```

mod branches;
mod compact;
mod defaults;
mod floyd_evans;
mod listing;
mod matrices;
mod merge;
mod nest;
mod program;
mod runner;
mod share;
mod split;
#[cfg(test)]
mod tests;
mod units;

use crate::table::Table;
use crate::text::Diagnostic;
use crate::util::progress::{Progress, WorkError};

pub use listing::Listing;
pub use matrices::{Label, LabelAction, LabelId, LabelTarget, Matrices, StackStateId};
pub use program::{
    BranchRow, BranchSource, Goto, Instruction, Production, Program, SequenceId, SequenceName,
    StackSymbol,
};
pub use runner::StageRunner;

/// A stage of the optimiser. The variants are in the order in which the stages run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Split,
    DefaultReductions,
    Merge,
    UnitRules,
    FloydEvans,
    Compact,
    BranchTable,
    Nest,
    Share,
}

impl Stage {
    pub const ALL: [Stage; 9] = [
        Stage::Split,
        Stage::DefaultReductions,
        Stage::Merge,
        Stage::UnitRules,
        Stage::FloydEvans,
        Stage::Compact,
        Stage::BranchTable,
        Stage::Nest,
        Stage::Share,
    ];

    /// The value of `--stage`.
    pub fn name(self) -> &'static str {
        match self {
            Stage::Split => "split",
            Stage::DefaultReductions => "default-reductions",
            Stage::Merge => "merge",
            Stage::UnitRules => "unit-rules",
            Stage::FloydEvans => "floyd-evans",
            Stage::Compact => "compact",
            Stage::BranchTable => "branch-table",
            Stage::Nest => "nest",
            Stage::Share => "share",
        }
    }

    /// The stage that runs before this one. The first has none.
    pub fn previous(self) -> Option<Stage> {
        let index = (self as usize).checked_sub(1)?;
        Some(Self::ALL[index])
    }
}

/// The result of one stage.
#[derive(Clone, Copy)]
pub enum StageOutput<'a> {
    Matrices(&'a Matrices),
    Program(&'a Program, &'a Listing),
}

/// The results of all the stages.
#[derive(Debug)]
pub struct Optimisation {
    /// The results of the first four stages.
    matrices: Vec<Matrices>,
    /// The results of the other five.
    programs: Vec<(Program, Listing)>,
}

impl Optimisation {
    /// Runs all the stages. The table must be bottom-up, with one token of lookahead.
    pub fn new(table: &Table, progress: &Progress) -> Result<Self, WorkError> {
        if table.is_top_down() || table.k > 1 {
            let message = format!("the optimiser cannot work on an {} table", table.title());
            return Err(Diagnostic::error(message)
                .hint("it needs an LR method with one token of lookahead")
                .into());
        }
        let grammar = &*table.grammar;
        let split = split::split(table, progress)?;
        let defaults = defaults::default_reductions(&split);
        let merged = merge::merge(&defaults);
        let bypassed = units::unit_rules(&merged, grammar);
        progress.poll()?;
        let plain = floyd_evans::floyd_evans(&bypassed, grammar);
        let compact = compact::compact(&plain);
        let branches = branches::branch_table(&compact);
        let nested = nest::nest(&branches);
        progress.poll()?;
        let shared = share::share(&nested);
        let with_listing = |program: Program| {
            let listing = Listing::new(&program);
            (program, listing)
        };
        let programs = [plain, compact, branches, nested, shared].map(with_listing).into();
        Ok(Self { matrices: vec![split, defaults, merged, bypassed], programs })
    }

    /// The result of `stage`.
    pub fn after(&self, stage: Stage) -> StageOutput<'_> {
        match (stage as usize).checked_sub(self.matrices.len()) {
            None => StageOutput::Matrices(&self.matrices[stage as usize]),
            Some(index) => {
                let (program, listing) = &self.programs[index];
                StageOutput::Program(program, listing)
            }
        }
    }

    /// The matrices that `stage` gives. For a stage that gives a program, the last matrices made.
    pub fn matrices(&self, stage: Stage) -> &Matrices {
        &self.matrices[(stage as usize).min(self.matrices.len() - 1)]
    }
}
