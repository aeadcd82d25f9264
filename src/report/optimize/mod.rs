//! `optimize`: the size after each stage, or one stage in full.

mod changes;
mod layout;
pub mod spelling;
pub mod steps;

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Names, json};
use crate::grammar::Symbol;
use crate::optimize::{
    Act, BranchRow, Goto, Instruction, Listing, Matrices, Optimisation, Program, StackStateId,
    Stage, StageOutput,
};
use crate::table::Table;
use crate::text::display::{count, pad, thousands};

pub use changes::Change;
pub use layout::{Line, Sheet};

/// Wider matrices are printed as lists of cells.
const COLUMNS: usize = 160;

/// The section of the paper, and what the stage does.
pub fn about(stage: Stage) -> (&'static str, &'static str) {
    match stage {
        Stage::Split => (
            "6",
            "Each LR state is split: its gotos form a state S, which is stacked, and its actions a label E, which is not. Equal parts are one row. S0 is the empty state.",
        ),
        Stage::DefaultReductions => (
            "6.1",
            "A label's error cells take its commonest reduction. An error is then found some reductions later, but at the same token.",
        ),
        Stage::Merge => (
            "6.2",
            "Labels that act alike, with targets that act alike, are merged. So are states.",
        ),
        Stage::UnitRules => (
            "6.3",
            "A goto to a label that can only reduce by a unit rule goes where that reduction would. Columns of Reduc that now agree are merged.",
        ),
        Stage::FloydEvans => (
            "6.4",
            "Each label becomes a sequence of tests. A reduction pops an entry for each |, and t(A) asks the branch table which T follows.",
        ),
        Stage::Compact => (
            "6.5",
            "A sequence that only reduces is folded into the productions that go to it, which then stack nothing and pop one entry less.",
        ),
        Stage::BranchTable => (
            "6.6",
            "A nonterminal with one branch gets a direct goto. A state with one branch is replaced, on the stack, by that address.",
        ),
        Stage::Nest => (
            "6.7",
            "A sequence that another contains becomes its tail: the tests run on into it, or reach it by a goto.",
        ),
        Stage::Share => (
            "6.8",
            "What sequences have in common is written once, as C, and reached by a goto or a call. The rows of the branch table share entries too.",
        ),
    }
}

/// The labels and the states, or the productions and the branch entries.
pub fn sizes(form: StageOutput) -> [usize; 2] {
    match form {
        StageOutput::Matrices(matrices) => [matrices.labels().count(), matrices.states().count()],
        StageOutput::Program(program, listing) => {
            [listing.productions.len(), program.branch_count()]
        }
    }
}

fn plural(number: usize, one: &str, many: &str) -> String {
    format!("{} {}", thousands(number), if number == 1 { one } else { many })
}

pub fn size(form: StageOutput) -> String {
    let [first, second] = sizes(form);
    match form {
        StageOutput::Matrices(matrices) => {
            format!(
                "{}, {}, {}",
                count(first, "label"),
                count(second, "state"),
                count(matrices.used_columns().len(), "column")
            )
        }
        StageOutput::Program(..) => {
            format!("{}, {}", count(first, "production"), plural(second, "branch", "branches"))
        }
    }
}

/// The share of the first program's productions and branch entries that the last has saved, in percent.
fn gains(all: &Optimisation) -> [f64; 2] {
    let [before, after] = [Stage::FloydEvans, Stage::Share].map(|it| sizes(all.after(it)));
    [0, 1].map(|it| {
        (1000.0 * (before[it] - after[it]) as f64 / before[it].max(1) as f64).round() / 10.0
    })
}

pub fn gain(all: &Optimisation) -> String {
    let [productions, branches] = gains(all).map(f64::floor);
    format!("{productions}% of the productions and {branches}% of the branches")
}

pub fn text(
    out: &mut dyn Write,
    names: Names,
    table: &Table,
    all: &Optimisation,
    stage: Option<Stage>,
) -> io::Result<()> {
    if let Some(stage) = stage {
        let layout = Sheet::new(names, all, stage, COLUMNS, false);
        writeln!(out, "{}: {}\n", stage.name(), size(all.after(stage)))?;
        let digits = if let StageOutput::Program(_, listing) = layout.form {
            listing.productions.len().to_string().len() + 2
        } else {
            0
        };
        return layout.lines.iter().try_for_each(|&line| match line {
            Line::Production(address) => {
                writeln!(out, "{:>1$}  {2}", address + 1, digits - 2, layout.text(line))
            }
            Line::Heading => writeln!(out, "{:digits$}{}", "", layout.text(line)),
            _ => writeln!(out, "{}", layout.text(line)),
        });
    }
    writeln!(
        out,
        "{}{}",
        pad(&format!("{} table", table.title()), 25),
        count(table.state_count(), "state")
    )?;
    for stage in Stage::ALL {
        writeln!(
            out,
            "{}{}{}",
            pad(stage.name(), 20),
            pad(about(stage).0, 5),
            size(all.after(stage))
        )?;
    }
    writeln!(out, "\nFrom floyd-evans to share, the gain is {}.", gain(all))
}

pub fn json(
    out: &mut dyn Write,
    names: Names,
    table: &Table,
    all: &Optimisation,
    stage: Option<Stage>,
) -> io::Result<()> {
    let entry = |stage: Stage| match (all.after(stage), sizes(all.after(stage))) {
        (StageOutput::Matrices(matrices), [labels, states]) => {
            json!({"name": stage.name(), "labels": labels, "states": states, "columns": matrices.used_columns().len()})
        }
        (StageOutput::Program(..), [productions, branches]) => {
            json!({"name": stage.name(), "productions": productions, "branches": branches})
        }
    };
    let [productions, branches] = gains(all);
    let mut value = json!({
        "method": table.method.name(),
        "rules": table.grammar.rules.len(),
        "table_states": table.state_count(),
        "stages": Stage::ALL.map(entry),
        "gain": {"productions": productions, "branches": branches},
    });
    if let Some(stage) = stage {
        value["stage"] = stage.name().into();
        match all.after(stage) {
            StageOutput::Matrices(matrices) => value["matrices"] = matrices_json(names, matrices),
            StageOutput::Program(program, listing) => {
                value["program"] = program_json(names, program, listing)
            }
        }
    }
    json::write(out, &value)
}

fn nonterminal(names: Names, id: crate::grammar::NonterminalId) -> String {
    names.grammar.name(Symbol::Nonterminal(id)).to_owned()
}

fn matrices_json(names: Names, matrices: &Matrices) -> Value {
    let word = |act: Act| match act {
        Act::Shift(target) => spelling::target(target),
        Act::Reduce(rule) => format!("r{rule}"),
        Act::Accept => "acc".to_owned(),
        Act::Error => "err".to_owned(),
    };
    let labels = matrices.labels().map(|(id, label)| {
        let cells =
            label.cells.iter().map(|&(on, act)| (names.grammar.terminal_name(on), word(act)));
        (
            spelling::label(id),
            json!({"action": cells.collect::<Value>(), "default": label.default.map(|it| it.0)}),
        )
    });
    let states = matrices.states().map(|(id, gotos)| {
        let cells = gotos.iter().map(|&(on, to)| (nonterminal(names, on), spelling::target(to)));
        (spelling::state(Some(id)), cells.collect::<Value>())
    });
    let columns = names
        .grammar
        .nonterminal_ids()
        .map(|it| (nonterminal(names, it), nonterminal(names, matrices.columns[it])));
    json!({
        "start": matrices.images[0].map(spelling::target),
        "labels": labels.collect::<Value>(),
        "states": states.collect::<Value>(),
        "columns": columns.collect::<Value>(),
    })
}

fn program_json(names: Names, program: &Program, listing: &Listing) -> Value {
    let name = |id| spelling::sequence(program, id);
    let production = |(address, production): (usize, &crate::optimize::Production)| {
        let mut value = match production.deed {
            Instruction::Push { stacked, goto } => {
                json!({"do": "stack", "stack": spelling::stacked(Some(program), stacked), "goto": name(goto)})
            }
            Instruction::Reduce { rule, pops, goto: Goto::Direct(to) } => {
                json!({"do": "reduce", "rule": rule.0, "pop": pops, "goto": name(to)})
            }
            Instruction::Reduce { rule, pops, goto: Goto::Branch(on) } => {
                json!({"do": "reduce", "rule": rule.0, "pop": pops, "branch": nonterminal(names, on)})
            }
            Instruction::Stop => json!({"do": "stop"}),
            Instruction::Error => json!({"do": "error"}),
            Instruction::Jump(to) => json!({"do": "goto", "goto": name(to)}),
            Instruction::Call(to) => json!({"do": "call", "goto": name(to)}),
            Instruction::Return => json!({"do": "return"}),
        };
        value["labels"] = listing.starting_at(address).map(name).collect();
        value["test"] = production.test.map(|it| names.grammar.terminal_name(it)).into();
        value["scan"] = production.scans.into();
        value
    };
    let entries = |row: &BranchRow| {
        row.entries.iter().map(|&(on, to)| (nonterminal(names, on), name(to))).collect::<Value>()
    };
    let rows =
        program.rows.iter().enumerate().filter(|(_, row)| row.size() > 0).map(|(index, row)| {
            let rest = row.rest.map(|it| spelling::state(Some(it)));
            (
                spelling::state(Some(StackStateId::new(index))),
                json!({"entries": entries(row), "rest": rest, "runs_on": row.runs_on}),
            )
        });
    json!({
        "productions": listing.productions.iter().enumerate().map(production).collect::<Value>(),
        "branches": rows.collect::<Value>(),
        "common": entries(&program.common),
    })
}
