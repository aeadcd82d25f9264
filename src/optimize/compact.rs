//! Stage 6 (section 6.5): a sequence that only reduces is folded into the productions that go to it.
//!
//! What such a production would stack is popped at once, so it stacks nothing and pops one less. An
//! empty rule pops nothing, needs that entry, and stays.

use super::program::{Instruction, Name, Production, Program};

pub fn compact(program: &Program) -> Program {
    let mut result = program.clone();
    let mut lone = vec![None; program.sequences.len()];
    for (sequence, lone) in result.sequences.iter_mut().zip(&mut lone) {
        if let [Production { deed: Instruction::Reduce { rule, pops: pops @ 1.., goto }, .. }] =
            sequence.productions[..]
            && matches!(sequence.name, Name::Label(_))
        {
            *lone = Some(Instruction::Reduce { rule, pops: pops - 1, goto });
            sequence.productions.clear();
        }
    }
    for deed in result.instructions_mut() {
        if let Instruction::Push { goto, .. } = *deed {
            *deed = lone[goto].unwrap_or(*deed);
        }
    }
    result
}
