//! Lays a program out as one list of productions. That list is what is counted, shown and run.
//!
//! A sequence that ends in a jump is put just above the jump's target if that place is free. It
//! then *falls through*, and the jump is left out. Here E2 and E6 both end in a jump to C1:
//!
//! ```text
//! E2:  $  stop
//!         jump to C1
//! E6:  )  reduce 3
//! C1:  +  stack T3, goto E1
//!         error
//! ```

use smallvec::SmallVec;

use super::program::{Instruction, Production, Program, SequenceId};
use crate::grammar::TerminalId;

/// A program as one list of productions. An *address* is an index in that list.
#[derive(Debug)]
pub struct Listing {
    pub productions: Vec<Production>,
    /// The address of each sequence. An alias has its target's, and a removed sequence has none.
    addresses: Vec<Option<usize>>,
    /// Each sequence that has an address, with that address first, sorted.
    by_address: Vec<(usize, SequenceId)>,
}

impl Listing {
    pub fn new(program: &Program) -> Self {
        let body = |id: SequenceId| &program.sequences[id].productions[..];
        let listed: Vec<SequenceId> = program
            .ids()
            .filter(|&id| !body(id).is_empty() && program.resolve_alias(id) == id)
            .collect();

        // Of the sequences that jump to one tail, the last falls through, as in Boullier's
        // figure 11.
        let mut above = vec![None; program.sequences.len()];
        let mut below = vec![None; program.sequences.len()];
        for &id in &listed {
            let Some(tail) = program.tail(id) else { continue };
            let tail = program.resolve_alias(tail);
            if let Some(displaced) = above[tail].replace(id) {
                below[displaced] = None;
            }
            below[id] = Some(tail);
        }

        // Write out each chain of sequences from its top, with the start of the program first.
        let start = program.resolve_alias(program.start);
        let order = std::iter::once(start).chain(listed.into_iter().filter(|&id| id != start));
        let mut productions = Vec::new();
        let mut own_addresses = vec![None; program.sequences.len()];
        for top in order.filter(|&id| above[id].is_none()) {
            for id in std::iter::successors(Some(top), |&id| below[id]) {
                own_addresses[id] = Some(productions.len());
                productions.extend(body(id));
                if below[id].is_some() {
                    // The sequence falls through, so its jump is dropped.
                    productions.pop();
                }
            }
        }

        let addresses: Vec<Option<usize>> =
            program.ids().map(|id| own_addresses[program.resolve_alias(id)]).collect();
        let mut by_address: Vec<_> =
            program.ids().filter_map(|id| Some((addresses[id]?, id))).collect();
        by_address.sort_unstable();
        Self { productions, addresses, by_address }
    }

    /// The address of a sequence's first production. A removed sequence has none.
    pub fn address(&self, id: SequenceId) -> Option<usize> {
        self.addresses[id]
    }

    /// The sequences that start at an address.
    pub fn starting_at(&self, address: usize) -> impl Iterator<Item = SequenceId> {
        let start = self.by_address.partition_point(|&(other, _)| other < address);
        let end = self.by_address.partition_point(|&(other, _)| other <= address);
        self.by_address[start..end].iter().map(|&(_, id)| id)
    }

    /// Runs the tests from the start of a sequence, following jumps and calls, and returns the
    /// address of the production that acts on `terminal`. `on_pass` gets each address before it.
    pub fn select(
        &self,
        from: SequenceId,
        terminal: TerminalId,
        mut on_pass: impl FnMut(usize),
    ) -> Option<usize> {
        let mut address = self.address(from)?;
        let mut return_addresses = SmallVec::<[usize; 8]>::new();
        loop {
            let production = self.productions[address];
            let next = match production.instruction {
                _ if production.test.is_some_and(|tested| tested != terminal) => address + 1,
                Instruction::Jump(target) => self.address(target)?,
                Instruction::Call(target) => {
                    return_addresses.push(address + 1);
                    self.address(target)?
                }
                Instruction::Return => return_addresses.pop()?,
                _ => return Some(address),
            };
            on_pass(address);
            address = next;
        }
    }
}
