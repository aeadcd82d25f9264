//! Stage 6 (Boullier, section 6.5): folds a sequence that only reduces into the productions that go
//! to it.
//!
//! The entry that such a production stacks would be popped at once. So the production stacks
//! nothing, reduces by itself, and pops one entry less. Each `|` is one pop:
//!
//! ```text
//!        test  scan  reduce  stack  goto                     test  scan  reduce  stack  goto
//!        )     *             S0     E10         becomes      )     *     3       ||     t(E)
//! E10:               3       |||    t(E)
//! ```
//!
//! A reduction by an empty rule pops nothing and needs that entry, so its sequence stays.

use super::program::{Instruction, Production, Program, SequenceName};

pub fn compact(program: &Program) -> Program {
    let mut result = program.clone();
    // For each sequence that is folded away, the instruction that replaces a push that goes to it.
    let mut folded = vec![None; program.sequences.len()];
    for (index, sequence) in result.sequences.iter_mut().enumerate() {
        if let [Production { instruction: Instruction::Reduce { rule, pops, goto }, .. }] =
            sequence.productions[..]
            && pops > 0
            && matches!(sequence.name, SequenceName::Label(_))
        {
            folded[index] = Some(Instruction::Reduce { rule, pops: pops - 1, goto });
            sequence.productions.clear();
        }
    }
    for instruction in result.instructions_mut() {
        if let Instruction::Push { goto, .. } = *instruction
            && let Some(reduction) = folded[goto]
        {
            *instruction = reduction;
        }
    }
    result
}
