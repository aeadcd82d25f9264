//! `optimize`: the size after each stage, or one stage in full.

mod changes;
mod json;
mod layout;
pub mod spelling;
pub mod steps;

use std::io::{self, Write};

use super::Names;
use crate::optimize::{Optimisation, Stage, StageOutput};
use crate::table::Table;
use crate::text::display::{count, pad, thousands};

pub use changes::LineChange;
pub use json::json;
pub use layout::{LayoutLine, StageLayout};

/// Matrices that are wider than this are printed as lists of cells.
const COLUMNS: usize = 160;

/// The section of Boullier's paper that describes a stage, and a summary of what the stage does.
pub fn section_and_summary(stage: Stage) -> (&'static str, &'static str) {
    match stage {
        Stage::Split => (
            "6",
            "Each LR state is split: its gotos form a state S, which is stacked, and its \
             actions a label E, which is not. Equal parts are one row. S0 is the empty state.",
        ),
        Stage::DefaultReductions => (
            "6.1",
            "A label's error cells take its commonest reduction. An error is then found some \
             reductions later, but at the same token.",
        ),
        Stage::Merge => (
            "6.2",
            "Labels that act alike, with targets that act alike, are merged. So are states.",
        ),
        Stage::UnitRules => (
            "6.3",
            "A goto to a label that can only reduce by a unit rule goes where that reduction \
             would. Columns of Reduc that now agree are merged.",
        ),
        Stage::FloydEvans => (
            "6.4",
            "Each label becomes a sequence of tests. A reduction pops an entry for each |, and \
             t(A) asks the branch table which T follows.",
        ),
        Stage::Compact => (
            "6.5",
            "A sequence that only reduces is folded into the productions that go to it, which \
             then stack nothing and pop one entry less.",
        ),
        Stage::BranchTable => (
            "6.6",
            "A nonterminal with one branch gets a direct goto. A state with one branch is \
             replaced, on the stack, by that address.",
        ),
        Stage::Nest => (
            "6.7",
            "A sequence that another contains becomes its tail: the tests run on into it, or \
             reach it by a goto.",
        ),
        Stage::Share => (
            "6.8",
            "What sequences have in common is written once, as C, and reached by a goto or a \
             call. The rows of the branch table share entries too.",
        ),
    }
}

/// The numbers of labels and states of matrices, or of productions and branch entries of a program.
pub fn sizes(output: StageOutput) -> [usize; 2] {
    match output {
        StageOutput::Matrices(matrices) => [matrices.labels().count(), matrices.states().count()],
        StageOutput::Program(program, listing) => {
            [listing.productions.len(), program.branch_count()]
        }
    }
}

/// The size of a stage's output, in words.
pub fn size_in_words(output: StageOutput) -> String {
    let [first, second] = sizes(output);
    match output {
        StageOutput::Matrices(matrices) => {
            format!(
                "{}, {}, {}",
                count(first, "label"),
                count(second, "state"),
                count(matrices.used_columns().len(), "column")
            )
        }
        StageOutput::Program(..) => {
            let noun = if second == 1 { "branch" } else { "branches" };
            format!("{}, {} {noun}", count(first, "production"), thousands(second))
        }
    }
}

/// The percentages of the first program's productions and branch entries that the last one saves,
/// rounded to one decimal.
fn gains(optimisation: &Optimisation) -> [f64; 2] {
    let before = sizes(optimisation.after(Stage::FloydEvans));
    let after = sizes(optimisation.after(Stage::Share));
    let saved = |before: usize, after: usize| {
        (1000.0 * (before - after) as f64 / before.max(1) as f64).round() / 10.0
    };
    [saved(before[0], after[0]), saved(before[1], after[1])]
}

/// The savings from the first program to the last, in words.
pub fn gain_in_words(optimisation: &Optimisation) -> String {
    let [productions, branches] = gains(optimisation).map(f64::floor);
    format!("{productions}% of the productions and {branches}% of the branches")
}

/// Writes the output of `stage` in full or, with no stage, the size after each stage.
pub fn text(
    out: &mut dyn Write,
    names: Names,
    table: &Table,
    optimisation: &Optimisation,
    stage: Option<Stage>,
) -> io::Result<()> {
    match stage {
        Some(stage) => write_stage(out, names, optimisation, stage),
        None => write_sizes(out, table, optimisation),
    }
}

fn write_stage(
    out: &mut dyn Write,
    names: Names,
    optimisation: &Optimisation,
    stage: Stage,
) -> io::Result<()> {
    let layout = StageLayout::new(names, optimisation, stage, COLUMNS, false);
    writeln!(out, "{}: {}\n", stage.name(), size_in_words(layout.output))?;
    // A program has a margin for the numbers of its productions.
    let margin = match layout.output {
        StageOutput::Program(_, listing) => listing.productions.len().to_string().len() + 2,
        StageOutput::Matrices(_) => 0,
    };
    for &line in &layout.lines {
        let text = layout.text(line);
        match line {
            LayoutLine::Production(address) => {
                writeln!(out, "{:>margin$}{text}", format!("{}  ", address + 1))?
            }
            LayoutLine::Heading => writeln!(out, "{:margin$}{text}", "")?,
            _ => writeln!(out, "{text}")?,
        }
    }
    Ok(())
}

fn write_sizes(out: &mut dyn Write, table: &Table, optimisation: &Optimisation) -> io::Result<()> {
    let title = format!("{} table", table.title());
    writeln!(out, "{}{}", pad(&title, 25), count(table.state_count(), "state"))?;
    for stage in Stage::ALL {
        let (section, _) = section_and_summary(stage);
        let size = size_in_words(optimisation.after(stage));
        writeln!(out, "{}{}{size}", pad(stage.name(), 20), pad(section, 5))?;
    }
    writeln!(out, "\nFrom floyd-evans to share, the gain is {}.", gain_in_words(optimisation))
}
