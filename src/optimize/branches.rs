//! Stage 7 (Boullier, section 6.6): takes the branches that need no search out of the branch table.
//!
//! There are two cases. If a column leads to the same sequence from every state, its reductions go
//! there directly. If all the remaining entries of a state lead to the same sequence, that sequence
//! is stacked in place of the state. G1 has only the second case, which empties its table:
//!
//! ```text
//! S1: (E, T1)      a production that stacked S1 stacks T1
//! S2: (E, T2)      a production that stacked S2 stacks T2
//! S3: (E, T3)      a production that stacked S3 stacks T3
//! ```

use rustc_hash::FxHashMap;

use super::matrices::StackStateId;
use super::program::{Goto, Instruction, Program, SequenceId, StackSymbol};
use crate::grammar::NonterminalId;

pub fn branch_table(program: &Program) -> Program {
    let mut result = program.clone();

    // A column with one sequence becomes a direct goto.
    let constant_columns = constant_columns(program);
    let make_direct = |goto: &mut Goto| {
        if let Goto::Branch(column) = *goto
            && let Some(&sequence) = constant_columns.get(&column)
        {
            *goto = Goto::Direct(sequence);
        }
    };
    for goto in &mut result.gotos {
        make_direct(goto);
    }
    for instruction in result.instructions_mut() {
        if let Instruction::Reduce { goto, .. } = instruction {
            make_direct(goto);
        }
    }

    // A state that is left with one sequence, or with none, needs no row.
    let mut replacements = Vec::new();
    for (index, row) in result.rows.iter_mut().enumerate() {
        row.entries.retain(|(column, _)| !constant_columns.contains_key(column));
        let replacement = match row.entries.first() {
            None => StackSymbol::Nothing,
            Some(&(_, first)) if row.entries.iter().all(|&(_, sequence)| sequence == first) => {
                row.entries.clear();
                StackSymbol::Address(first)
            }
            Some(_) => StackSymbol::State(StackStateId::new(index)),
        };
        replacements.push(replacement);
    }
    result.replace_stacked_states(&replacements);
    result
}

/// The columns whose entries all lead to one sequence, each with that sequence.
fn constant_columns(program: &Program) -> FxHashMap<NonterminalId, SequenceId> {
    let entries = || program.rows.iter().flat_map(|row| &row.entries).copied();
    // Take any one sequence for each column, then drop the columns that also have another.
    let mut constant: FxHashMap<NonterminalId, SequenceId> = entries().collect();
    for (column, sequence) in entries() {
        if constant.get(&column).is_some_and(|&taken| taken != sequence) {
            constant.remove(&column);
        }
    }
    constant
}
