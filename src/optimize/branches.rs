//! Stage 7 (section 6.6): the branches that need no search leave the branch table.
//!
//! A nonterminal that has one address under every state is reached by a direct goto. A state that has
//! one address for all the other nonterminals is replaced, on the stack, by that address.

use rustc_hash::FxHashMap;

use super::matrices::StackStateId;
use super::program::{Goto, Instruction, Program, Stacked};

pub fn branch_table(program: &Program) -> Program {
    let mut result = program.clone();
    let mut only = FxHashMap::default();
    for &(column, address) in program.rows.iter().flat_map(|row| &row.entries) {
        only.entry(column).or_insert(Some(address)).take_if(|known| *known != address);
    }
    let direct = |goto: Goto| match goto {
        Goto::Branch(column) => only.get(&column).copied().flatten().map_or(goto, Goto::Direct),
        Goto::Direct(_) => goto,
    };
    result.gotos = program.gotos.iter().copied().map(direct).collect();
    for deed in result.instructions_mut() {
        if let Instruction::Reduce { goto, .. } = deed {
            *goto = direct(*goto);
        }
    }
    let mut stand_ins = Vec::new();
    for (index, row) in result.rows.iter_mut().enumerate() {
        row.entries.retain(|(column, _)| only[column].is_none());
        let stand_in = match row.entries.first() {
            None => Stacked::Nothing,
            Some(&(_, first)) if row.entries.iter().all(|it| it.1 == first) => {
                Stacked::Address(first)
            }
            Some(_) => Stacked::State(StackStateId::new(index)),
        };
        row.entries.retain(|_| matches!(stand_in, Stacked::State(_)));
        stand_ins.push(stand_in);
    }
    result.replace_stacked_states(&stand_ins);
    result
}
