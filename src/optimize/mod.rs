//! SYNTAX's optimiser (Boullier, section 6): from an LR table to a Floyd-Evans program.
//!
//! Four passes work on [`Matrices`] and five on a [`Program`]. A label, a state or a sequence keeps its
//! number through all of them, so what a pass did can be read off its input and its output.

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
pub use matrices::{Act, Label, LabelId, Matrices, StackStateId, Target};
pub use program::{
    Branch, BranchRow, Goto, Instruction, Name, Production, Program, SequenceId, Stacked,
};
pub use runner::StageRunner;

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

    pub fn previous(self) -> Option<Stage> {
        Some(Self::ALL[(self as usize).checked_sub(1)?])
    }
}

/// What a stage gives.
#[derive(Clone, Copy)]
pub enum StageOutput<'a> {
    Matrices(&'a Matrices),
    Program(&'a Program, &'a Listing),
}

/// The results of all the stages.
#[derive(Debug)]
pub struct Optimisation {
    matrices: Vec<Matrices>,
    programs: Vec<(Program, Listing)>,
}

impl Optimisation {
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
        let listed = |program: Program| {
            let listing = Listing::new(&program);
            (program, listing)
        };
        let programs = [plain, compact, branches, nested, shared].map(listed).into();
        Ok(Self { matrices: vec![split, defaults, merged, bypassed], programs })
    }

    pub fn after(&self, stage: Stage) -> StageOutput<'_> {
        match (stage as usize).checked_sub(self.matrices.len()) {
            None => StageOutput::Matrices(&self.matrices[stage as usize]),
            Some(index) => StageOutput::Program(&self.programs[index].0, &self.programs[index].1),
        }
    }

    /// Those of `stage` or, if that gives a program, the last.
    pub fn matrices(&self, stage: Stage) -> &Matrices {
        &self.matrices[(stage as usize).min(self.matrices.len() - 1)]
    }
}
