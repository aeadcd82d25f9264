//! `optimize --format json`: the size after each stage, and one stage's matrices or program.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value};

use super::{gains, sizes, spelling};
use crate::optimize::{
    BranchRow, Goto, Instruction, LabelAction, Listing, Matrices, Optimisation, Program,
    StackStateId, Stage, StageOutput,
};
use crate::report::Names;
use crate::report::json::{nonterminal, write};
use crate::table::Table;

/// An object whose keys are the names of symbols, labels or states.
type Object = Map<String, Value>;

#[derive(Serialize)]
struct OptimisationJson<'a> {
    method: &'static str,
    rules: usize,
    table_states: usize,
    stages: Vec<StageSizeJson>,
    gain: GainJson,
    /// The stage that was asked for, which is followed by its matrices or by its program.
    #[serde(skip_serializing_if = "Option::is_none")]
    stage: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matrices: Option<MatricesJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    program: Option<ProgramJson<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum StageSizeJson {
    Matrices { name: &'static str, labels: usize, states: usize, columns: usize },
    Program { name: &'static str, productions: usize, branches: usize },
}

/// The savings from the first program to the last, in percent.
#[derive(Serialize)]
struct GainJson {
    productions: f64,
    branches: f64,
}

#[derive(Serialize)]
struct MatricesJson {
    start: Option<String>,
    /// Each label's actions and default reduction.
    labels: Object,
    /// Each state's gotos.
    states: Object,
    /// For each nonterminal, the one whose column of Reduc it uses.
    columns: Object,
}

#[derive(Serialize)]
struct ProgramJson<'a> {
    productions: Vec<ProductionJson<'a>>,
    /// Each state's row of the branch table.
    branches: Object,
    /// The entries that all rows share.
    common: Object,
}

#[derive(Serialize)]
struct ProductionJson<'a> {
    #[serde(flatten)]
    instruction: InstructionJson<'a>,
    /// The sequences that start at this production.
    labels: Vec<String>,
    test: Option<&'a str>,
    scan: bool,
}

#[derive(Serialize)]
#[serde(tag = "do", rename_all = "lowercase")]
enum InstructionJson<'a> {
    Stack {
        stack: String,
        goto: String,
    },
    Reduce {
        rule: u32,
        pop: u32,
        goto: String,
    },
    #[serde(rename = "reduce")]
    ReduceAndBranch {
        rule: u32,
        pop: u32,
        branch: &'a str,
    },
    Stop,
    Error,
    Goto {
        goto: String,
    },
    Call {
        goto: String,
    },
    Return,
}

pub fn json(
    out: &mut dyn Write,
    names: Names,
    table: &Table,
    optimisation: &Optimisation,
    stage: Option<Stage>,
) -> io::Result<()> {
    let [productions, branches] = gains(optimisation);
    let (matrices, program) = match stage.map(|stage| optimisation.after(stage)) {
        Some(StageOutput::Matrices(matrices)) => (Some(MatricesJson::new(names, matrices)), None),
        Some(StageOutput::Program(program, listing)) => {
            (None, Some(ProgramJson::new(names, program, listing)))
        }
        None => (None, None),
    };
    let report = OptimisationJson {
        method: table.method.name(),
        rules: table.grammar.rules.len(),
        table_states: table.state_count(),
        stages: Stage::ALL.map(|stage| StageSizeJson::new(optimisation, stage)).into(),
        gain: GainJson { productions, branches },
        stage: stage.map(|stage| stage.name()),
        matrices,
        program,
    };
    write(out, &report)
}

impl StageSizeJson {
    fn new(optimisation: &Optimisation, stage: Stage) -> Self {
        let name = stage.name();
        let output = optimisation.after(stage);
        match (output, sizes(output)) {
            (StageOutput::Matrices(matrices), [labels, states]) => {
                Self::Matrices { name, labels, states, columns: matrices.used_columns().len() }
            }
            (StageOutput::Program(..), [productions, branches]) => {
                Self::Program { name, productions, branches }
            }
        }
    }
}

impl MatricesJson {
    fn new(names: Names, matrices: &Matrices) -> Self {
        let name = |id| nonterminal(names.grammar, id).to_owned();
        let code = |act: LabelAction| match act {
            LabelAction::Shift(target) => spelling::target(target),
            LabelAction::Reduce(rule) => format!("r{rule}"),
            LabelAction::Accept => "acc".to_owned(),
            LabelAction::Error => "err".to_owned(),
        };
        let labels = matrices.labels().map(|(id, label)| {
            let cells =
                label.cells.iter().map(|&(on, act)| (names.grammar.terminal_name(on), code(act)));
            let action: Value = cells.collect();
            let default = label.default.map(|rule| rule.0);
            (spelling::label(id), serde_json::json!({"action": action, "default": default}))
        });
        let states = matrices.states().map(|(id, gotos)| {
            let cells = gotos.iter().map(|&(on, to)| (name(on), spelling::target(to)));
            (spelling::state(Some(id)), cells.collect())
        });
        let columns =
            names.grammar.nonterminal_ids().map(|id| (name(id), name(matrices.columns[id]).into()));
        Self {
            start: matrices.images[0].map(spelling::target),
            labels: labels.collect(),
            states: states.collect(),
            columns: columns.collect(),
        }
    }
}

impl<'a> ProgramJson<'a> {
    fn new(names: Names<'a>, program: &Program, listing: &Listing) -> Self {
        let name = |id| spelling::sequence(program, id);
        let productions =
            listing.productions.iter().enumerate().map(|(address, production)| ProductionJson {
                instruction: InstructionJson::new(names, program, production.instruction),
                labels: listing.starting_at(address).map(name).collect(),
                test: production.test.map(|it| names.grammar.terminal_name(it)),
                scan: production.scans,
            });
        let entries = |row: &BranchRow| -> Object {
            let entry = |&(on, to)| (nonterminal(names.grammar, on).to_owned(), name(to).into());
            row.entries.iter().map(entry).collect()
        };
        let mut branches = Object::new();
        for (index, row) in program.rows.iter().enumerate().filter(|(_, row)| row.size() > 0) {
            let rest = row.rest.map(|rest| spelling::state(Some(rest)));
            branches.insert(
                spelling::state(Some(StackStateId::new(index))),
                serde_json::json!({"entries": entries(row), "rest": rest, "runs_on": row.runs_on}),
            );
        }
        Self { productions: productions.collect(), branches, common: entries(&program.common) }
    }
}

impl<'a> InstructionJson<'a> {
    fn new(names: Names<'a>, program: &Program, instruction: Instruction) -> Self {
        let name = |id| spelling::sequence(program, id);
        match instruction {
            Instruction::Push { stacked, goto } => {
                Self::Stack { stack: spelling::stacked(Some(program), stacked), goto: name(goto) }
            }
            Instruction::Reduce { rule, pops, goto: Goto::Direct(to) } => {
                Self::Reduce { rule: rule.0, pop: pops, goto: name(to) }
            }
            Instruction::Reduce { rule, pops, goto: Goto::Branch(on) } => Self::ReduceAndBranch {
                rule: rule.0,
                pop: pops,
                branch: nonterminal(names.grammar, on),
            },
            Instruction::Stop => Self::Stop,
            Instruction::Error => Self::Error,
            Instruction::Jump(to) => Self::Goto { goto: name(to) },
            Instruction::Call(to) => Self::Call { goto: name(to) },
            Instruction::Return => Self::Return,
        }
    }
}
