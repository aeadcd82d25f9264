//! Stage 5 (section 6.4): the sparse matrices become a program.
//!
//! A label becomes a sequence with a test for each cell. Each distinct cell of Reduc becomes one
//! production, to which the branch table leads.

use rustc_hash::FxHashMap;

use super::matrices::{Act, Label, LabelId, Matrices, Target};
use super::program::{
    BranchRow, Goto, Instruction, Name, Production, Program, Sequence, SequenceId, Stacked,
};
use crate::grammar::Grammar;

fn push(Target { state, label }: Target) -> Instruction {
    Instruction::Push {
        stacked: state.map_or(Stacked::Nothing, Stacked::State),
        goto: SequenceId(label.0),
    }
}

pub fn floyd_evans(matrices: &Matrices, grammar: &Grammar) -> Program {
    let production = |test, act| {
        let deed = match act {
            Act::Shift(target) => push(target),
            Act::Reduce(rule) => {
                let (lhs, pops) = (grammar.rules[rule].lhs, grammar.rules[rule].rhs.len() as u32);
                Instruction::Reduce { rule, pops, goto: Goto::Branch(matrices.columns[lhs]) }
            }
            Act::Accept => Instruction::Stop,
            Act::Error => Instruction::Error,
        };
        Production { test, scans: matches!(act, Act::Shift(_)), deed }
    };
    let of_label = |label: &Label| {
        let tests = label.cells.iter().map(|&(terminal, act)| production(Some(terminal), act));
        tests.chain([production(None, label.default_action())]).collect()
    };
    let sequence = |(index, label): (usize, &Option<Label>)| Sequence {
        name: Name::Label(LabelId::new(index)),
        productions: label.as_ref().map_or_else(Vec::new, of_label),
    };
    let mut sequences: Vec<Sequence> = matrices.labels.iter().enumerate().map(sequence).collect();
    let start = SequenceId::new(sequences.len());
    let first = matrices.images[0].map(|target| production(None, Act::Shift(target)));
    sequences.push(Sequence { name: Name::Start, productions: first.into_iter().collect() });

    let (mut rows, mut known) =
        (vec![BranchRow::default(); matrices.states.len()], FxHashMap::default());
    for (state, gotos) in matrices.states() {
        for &(column, target) in gotos {
            let name = Name::AfterReduction(known.len() as u32);
            let address = *known.entry(target).or_insert_with(|| {
                sequences.push(Sequence { name, productions: vec![push(target).into()] });
                SequenceId::new(sequences.len() - 1)
            });
            rows[state].entries.push((column, address));
        }
    }
    let images = matrices.images.iter().map(|image| image.map(push)).collect();
    let gotos = matrices.columns.iter().copied().map(Goto::Branch).collect();
    Program { sequences, start, rows, gotos, common: BranchRow::default(), images }
}
