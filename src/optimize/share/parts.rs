//! Productions that several sequences hold.
//!
//! A common part that holds the last production is reached by a goto; any other is called, and returns.
//! The best choice of parts is a hard problem, as the paper suspects, so they are taken greedily. From
//! each production a part is grown, by adding the production that most of its holders have too. The
//! part that saves most is cut out, and is a sequence like any other from then on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::optimize::program::{Instruction, Name, Production, Program, Sequence, SequenceId};

/// Productions looked at. Past that, what is left stays unshared.
const MAX_WORK: usize = 400_000_000;

pub fn share_parts(program: &mut Program) {
    let mut sharer = PartExtractor::default();
    for sequence in &program.sequences {
        let members = sequence.productions.iter().map(|&it| sharer.number(it)).collect();
        sharer.add_sequence(members);
    }
    sharer.run();
    let first_common = program.sequences.len();
    for (index, members) in sharer.sequences.iter().enumerate() {
        let mut productions: Vec<Production> =
            members.iter().map(|&it| sharer.productions[it]).collect();
        productions.sort_by_key(|it| (it.is_last(), it.test.is_none()));
        match program.sequences.get_mut(index) {
            Some(sequence) => sequence.productions = productions,
            None => program
                .sequences
                .push(Sequence { name: Name::Common((index - first_common) as u32), productions }),
        }
    }
}

/// Productions, by number, and the sequences that all hold them.
#[derive(Default)]
struct Part {
    saving: usize,
    members: Vec<usize>,
    holders: Vec<usize>,
}

#[derive(Default)]
struct PartExtractor {
    productions: Vec<Production>,
    numbers: FxHashMap<Production, usize>,
    sequences: Vec<Vec<usize>>,
    /// For each production, the sequences that hold it, in order.
    holders: Vec<Vec<usize>>,
    /// For each production, how many holders of the growing part have it; otherwise 0.
    counts: Vec<usize>,
    work: usize,
}

impl PartExtractor {
    fn number(&mut self, production: Production) -> usize {
        *self.numbers.entry(production).or_insert_with(|| {
            self.productions.push(production);
            self.holders.push(Vec::new());
            self.counts.push(0);
            self.productions.len() - 1
        })
    }

    fn add_sequence(&mut self, members: Vec<usize>) {
        members.iter().for_each(|&member| self.holders[member].push(self.sequences.len()));
        self.sequences.push(members);
    }

    /// A saving is worked out again just before it is taken, since each cut changes the others.
    fn run(&mut self) {
        loop {
            // Productions that have the same holders grow into the same part.
            let mut seen = FxHashSet::default();
            let is_seed =
                |&it: &usize| self.holders[it].len() > 1 && seen.insert(&self.holders[it]);
            let seeds: Vec<usize> = (0..self.productions.len()).filter(is_seed).collect();
            let mut queue: BinaryHeap<_> =
                seeds.into_iter().map(|it| (self.grow(it).saving, Reverse(it))).collect();
            let count = self.sequences.len();
            while let Some((_, seed)) = queue.pop().filter(|&(saving, _)| saving > 0) {
                let part = self.grow(seed.0);
                let saving = part.saving;
                if saving > 0 && queue.peek().is_none_or(|next| next.0 <= saving) {
                    self.cut(part);
                }
                queue.push((saving, seed));
            }
            if self.sequences.len() == count {
                return;
            }
        }
    }

    fn saving(&self, members: &[usize], holders: usize) -> usize {
        match members.iter().any(|&it| self.productions[it].is_last()) {
            // One holder stands right above the part, and each other needs a goto.
            true => (holders - 1) * (members.len() - 1),
            false => (holders * members.len()).saturating_sub(holders + members.len() + 1),
        }
    }

    /// The best of the parts met on the way from one production to ever more, with ever fewer holders.
    fn grow(&mut self, seed: usize) -> Part {
        let (mut best, mut members, mut others) = (Part::default(), Vec::new(), Vec::new());
        let mut holders =
            if self.work < MAX_WORK { self.holders[seed].clone() } else { Vec::new() };
        for &member in holders.iter().flat_map(|&it| &self.sequences[it]) {
            others.extend((self.counts[member] == 0).then_some(member));
            self.counts[member] += 1;
            self.work += 2;
        }
        while holders.len() > 1 {
            members.extend(others.extract_if(.., |it| self.counts[*it] == holders.len()));
            others.retain(|&it| self.counts[it] > 1);
            self.work += others.len() + holders.len() + members.len();
            let saving = self.saving(&members, holders.len());
            if saving > best.saving {
                best = Part { saving, members: members.clone(), holders: holders.clone() };
            }
            let Some(&next) = others.iter().rev().max_by_key(|&&it| self.counts[it]) else { break };
            let lacking =
                holders.extract_if(.., |it| self.holders[next].binary_search(it).is_err());
            lacking.flat_map(|it| &self.sequences[it]).for_each(|&member| self.counts[member] -= 1);
        }
        holders
            .iter()
            .flat_map(|&it| &self.sequences[it])
            .for_each(|&member| self.counts[member] = 0);
        best
    }

    fn cut(&mut self, Part { mut members, holders, .. }: Part) {
        let (id, is_tail) = (
            SequenceId::new(self.sequences.len()),
            members.iter().any(|&it| self.productions[it].is_last()),
        );
        let link =
            self.number(if is_tail { Instruction::Jump(id) } else { Instruction::Call(id) }.into());
        let cut: FxHashSet<usize> = members.iter().copied().collect();
        for &holder in &holders {
            self.work += self.sequences[holder].len();
            self.sequences[holder].retain(|member| !cut.contains(member));
            self.sequences[holder].push(link);
        }
        for &member in &members {
            self.work += self.holders[member].len();
            self.holders[member].retain(|holder| holders.binary_search(holder).is_err());
        }
        self.holders[link] = holders;
        if !is_tail {
            members.push(self.number(Instruction::Return.into()));
        }
        self.add_sequence(members);
    }
}
