//! Last productions that can be left out.
//!
//! Many sequences test the same terminals, do different things with them, and end alike. One of them
//! can run on into another: whatever fails its own tests fails the other's too, and reaches the end.

use super::MAX_CHAIN_LEN;
use crate::grammar::TerminalId;
use crate::optimize::nest::largest_subsets;
use crate::optimize::program::{Instruction, Production, Program, SequenceId};

/// What decides whether a terminal reaches the end of a sequence, and what happens there.
#[derive(PartialEq, Eq, Hash)]
enum Sieve {
    Test(TerminalId),
    Other(Production),
}

pub fn share_endings(program: &mut Program) {
    let sieve = |id: SequenceId| -> Vec<Sieve> {
        let own =
            program.sequences[id].productions.iter().filter(|_| program.resolve_alias(id) == id);
        own.map(|&it| it.test.map_or(Sieve::Other(it), Sieve::Test)).collect()
    };
    let sieves: Vec<Vec<Sieve>> = program.ids().map(sieve).collect();
    let inner = largest_subsets(&sieves.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let mut is_taken = vec![false; sieves.len()];
    for id in program.ids().filter(|&id| !sieves[id].is_empty()) {
        program.tail(id).iter().for_each(|&tail| is_taken[program.resolve_alias(tail)] = true);
    }
    // For the first of each set of equal sieves: the sequence at the top of its chain, and the height.
    let mut tops: Vec<(SequenceId, usize)> = program.ids().map(|id| (id, 1)).collect();
    let mut order: Vec<SequenceId> = program.ids().filter(|&id| sieves[id].len() > 1).collect();
    order.sort_by_key(|&id| sieves[id].len());
    for id in order {
        let Some(first) = inner[id] else { continue };
        let ((top, height), is_equal) = (tops[first], sieves[first].len() == sieves[id].len());
        let runs_on = height < MAX_CHAIN_LEN && !std::mem::replace(&mut is_taken[top], true);
        if let Some(last) = program.sequences[id].productions.last_mut().filter(|_| runs_on) {
            *last = Instruction::Jump(top).into();
        }
        tops[if is_equal { first } else { id.index() }] =
            (id, if runs_on { height + 1 } else { 1 });
    }
}
