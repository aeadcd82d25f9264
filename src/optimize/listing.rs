//! A program laid out as one list of productions, which is what is counted, shown and run.
//!
//! A sequence that ends in a goto stands right above its target if it can, and then needs no goto.

use smallvec::SmallVec;

use super::program::{Instruction, Production, Program, SequenceId};
use crate::grammar::TerminalId;

#[derive(Debug)]
pub struct Listing {
    pub productions: Vec<Production>,
    /// For each sequence, the index of its first production; a removed one has none.
    addresses: Vec<Option<usize>>,
    /// The same, by address.
    starts: Vec<(usize, SequenceId)>,
}

impl Listing {
    pub fn new(program: &Program) -> Self {
        let body = |id: SequenceId| &program.sequences[id].productions[..];
        let real = |id| program.resolve_alias(id);
        let own = || program.ids().filter(|&id| !body(id).is_empty() && real(id) == id);
        let (mut above, mut below) =
            (vec![None; program.sequences.len()], vec![None; program.sequences.len()]);
        // The last holder stands above a common tail, as in the paper's figure 11.
        for (id, to) in own().filter_map(|id| Some((id, real(program.tail(id)?)))) {
            if let Some(earlier) = above[to].replace(id) {
                below[earlier] = None;
            }
            below[id] = Some(to);
        }
        let (mut productions, mut addresses) = (Vec::new(), vec![None; program.sequences.len()]);
        let heads =
            [real(program.start)].into_iter().chain(own().filter(|&id| id != real(program.start)));
        for head in heads.filter(|&id| above[id].is_none()) {
            for id in std::iter::successors(Some(head), |&id| below[id]) {
                addresses[id] = Some(productions.len());
                productions.extend(&body(id)[..body(id).len() - usize::from(below[id].is_some())]);
            }
        }
        let addresses: Vec<Option<usize>> = program.ids().map(|id| addresses[real(id)]).collect();
        let mut starts: Vec<_> =
            program.ids().filter_map(|id| Some((addresses[id]?, id))).collect();
        starts.sort_unstable();
        Self { productions, addresses, starts }
    }

    pub fn address(&self, id: SequenceId) -> Option<usize> {
        self.addresses[id]
    }

    /// The sequences that start at an address.
    pub fn starting_at(&self, address: usize) -> impl Iterator<Item = SequenceId> {
        let first = self.starts.partition_point(|it| it.0 < address);
        self.starts[first..].iter().take_while(move |it| it.0 == address).map(|it| it.1)
    }

    /// Runs the tests from a sequence on, and gives the address of the production that then acts.
    /// `passes` is told each address on the way.
    pub fn select(
        &self,
        from: SequenceId,
        terminal: TerminalId,
        mut passes: impl FnMut(usize),
    ) -> Option<usize> {
        let (mut at, mut calls) = (self.address(from)?, SmallVec::<[usize; 8]>::new());
        loop {
            let Production { test, deed, .. } = self.productions[at];
            let next = match deed {
                _ if test.is_some_and(|tested| tested != terminal) => at + 1,
                Instruction::Jump(to) => self.address(to)?,
                Instruction::Call(to) => {
                    calls.push(at + 1);
                    self.address(to)?
                }
                Instruction::Return => calls.pop()?,
                _ => return Some(at),
            };
            passes(std::mem::replace(&mut at, next));
        }
    }
}
