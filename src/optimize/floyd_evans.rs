//! Stage 5 (Boullier, section 6.4): writes the sparse matrices as a program.
//!
//! A label becomes a sequence, with one test for each cell and a last production for the default.
//! Each distinct cell of Reduc becomes a sequence T of one production, to which the branch table
//! leads.
//!
//! ```text
//! matrices                              test  scan  stack  goto
//! E1 shifts ( to S2,E1            E1:   (     *     S2     E1
//!    and a to S0,E5                     a     *     S0     E5
//!                                                          error
//! S1 leads on E to S0,E2          T1:               S0     E2        branch table: S1: (E, T1)
//! ```

use super::matrices::{Label, LabelAction, LabelId, LabelTarget, Matrices};
use super::program::{
    BranchRow, Goto, Instruction, Production, Program, Sequence, SequenceId, SequenceName,
    StackSymbol,
};
use crate::grammar::{Grammar, TerminalId};
use crate::util::interner::Interner;

pub fn floyd_evans(matrices: &Matrices, grammar: &Grammar) -> Program {
    // The labels come first, so that each sequence has its label's number.
    let mut sequences = Vec::new();
    for (index, label) in matrices.labels.iter().enumerate() {
        let productions = match label {
            Some(label) => label_productions(label, matrices, grammar),
            None => Vec::new(),
        };
        sequences.push(Sequence { name: SequenceName::Label(LabelId::new(index)), productions });
    }

    // E0 scans the first token and enters the start state.
    let start = SequenceId::new(sequences.len());
    let start_target = matrices.images[0].expect("the start state is never removed");
    let first = Production { test: None, scans: true, instruction: push(start_target) };
    sequences.push(Sequence { name: SequenceName::Start, productions: vec![first] });

    // The sequences T follow, one for each distinct target in Reduc.
    let mut targets = Interner::default();
    let mut rows = vec![BranchRow::default(); matrices.states.len()];
    for (state, gotos) in matrices.states() {
        for &(column, target) in gotos {
            let sequence = SequenceId::new(sequences.len() + targets.intern(target) as usize);
            rows[state].entries.push((column, sequence));
        }
    }
    for (number, target) in (0..).zip(targets.into_values()) {
        let productions = vec![Production::from(push(target))];
        sequences.push(Sequence { name: SequenceName::AfterReduction(number), productions });
    }

    let images = matrices.images.iter().map(|image| image.map(push)).collect();
    let gotos = matrices.columns.iter().copied().map(Goto::Branch).collect();
    Program { sequences, start, rows, gotos, common: BranchRow::default(), images }
}

/// A production for each cell of `label`, then one without a test for its default.
fn label_productions(label: &Label, matrices: &Matrices, grammar: &Grammar) -> Vec<Production> {
    let production = |test: Option<TerminalId>, action: LabelAction| {
        let instruction = match action {
            LabelAction::Shift(target) => push(target),
            LabelAction::Reduce(id) => {
                let rule = &grammar.rules[id];
                let goto = Goto::Branch(matrices.columns[rule.lhs]);
                Instruction::Reduce { rule: id, pops: rule.rhs.len() as u32, goto }
            }
            LabelAction::Accept => Instruction::Stop,
            LabelAction::Error => Instruction::Error,
        };
        Production { test, scans: matches!(action, LabelAction::Shift(_)), instruction }
    };
    let tests = label.cells.iter().map(|&(terminal, action)| production(Some(terminal), action));
    tests.chain([production(None, label.default_action())]).collect()
}

/// The instruction that stacks a target's state and goes to its label.
fn push(target: LabelTarget) -> Instruction {
    Instruction::Push {
        stacked: target.state.map_or(StackSymbol::Nothing, StackSymbol::State),
        goto: SequenceId(target.label.0),
    }
}
