//! Moves productions that several sequences hold into a new, common sequence.
//!
//! A *part* is a set of productions, and its *holders* are the sequences that have all of them. A
//! part that includes a last production is reached by a jump or, as from E6 below, by falling
//! through. Any other part is called, and returns.
//!
//! ```text
//! E2:  $  stop                                E2:  $  stop
//!      +  stack T3, goto E1                           jump to C1
//!         error                  becomes      E6:  )  reduce 3
//! E6:  +  stack T3, goto E1                   C1:  +  stack T3, goto E1
//!      )  reduce 3                                    error
//!         error
//! ```
//!
//! Choosing the best parts is a hard problem, as Boullier suspects, so they are chosen greedily.
//! Each production is the *seed* of a part, which grows by the production that most of its holders
//! also have. The part that saves most is extracted, and is then a sequence like any other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::optimize::program::{
    Instruction, Production, Program, Sequence, SequenceId, SequenceName,
};
use crate::util::interner::Interner;

/// The most productions that the search may look at. Past that, what is left stays unshared.
const MAX_WORK: usize = 400_000_000;

pub fn share_parts(program: &mut Program) {
    let mut extractor = PartExtractor::default();
    for sequence in &program.sequences {
        let members = sequence.productions.iter().map(|&it| extractor.intern(it)).collect();
        extractor.add_sequence(members);
    }
    while extractor.extract_parts() {}

    let first_common = program.sequences.len();
    for (index, members) in extractor.sequences.iter().enumerate() {
        let mut productions: Vec<_> = members.iter().map(|&it| extractor.production(it)).collect();
        // The tests come first, then the calls, then the last production.
        productions.sort_by_key(|production| (production.is_last(), production.test.is_none()));
        if index < first_common {
            program.sequences[index].productions = productions;
        } else {
            let name = SequenceName::Common((index - first_common) as u32);
            program.sequences.push(Sequence { name, productions });
        }
    }
}

/// A set of productions that could become a common sequence.
#[derive(Default)]
struct Part {
    /// By how many productions extracting the part would shorten the program.
    saving: usize,
    /// The numbers of the productions.
    members: Vec<usize>,
    /// The sequences that hold all the members, in order.
    holders: Vec<usize>,
}

/// The sequences of a program as sets of numbered productions, from which parts are extracted.
#[derive(Default)]
struct PartExtractor {
    productions: Interner<Production>,
    /// The numbers of each sequence's productions.
    sequences: Vec<Vec<usize>>,
    /// For each production, the sequences that hold it, in order.
    holders: Vec<Vec<usize>>,
    /// For each production, how many holders of the growing part have it. All 0 outside
    /// [`Self::best_part_from`].
    counts: Vec<usize>,
    /// How many productions have been looked at, counted against [`MAX_WORK`].
    work: usize,
}

impl PartExtractor {
    fn intern(&mut self, production: Production) -> usize {
        let number = self.productions.intern(production) as usize;
        if number == self.holders.len() {
            self.holders.push(Vec::new());
            self.counts.push(0);
        }
        number
    }

    fn production(&self, number: usize) -> Production {
        *self.productions.get(number as u32)
    }

    fn add_sequence(&mut self, members: Vec<usize>) {
        for &member in &members {
            self.holders[member].push(self.sequences.len());
        }
        self.sequences.push(members);
    }

    /// Extracts parts, the largest saving first, until no seed gives a saving. Returns whether any
    /// was extracted, in which case the new jumps and calls may be seeds for another pass.
    fn extract_parts(&mut self) -> bool {
        let mut queue = BinaryHeap::new();
        for seed in self.seeds() {
            queue.push((self.best_part_from(seed).saving, Reverse(seed)));
        }
        let mut extracted_any = false;
        while let Some((queued_saving, Reverse(seed))) = queue.pop()
            && queued_saving > 0
        {
            // Each extraction changes the other savings, so this one is computed again. The part is
            // taken only if it is still the best.
            let part = self.best_part_from(seed);
            let saving = part.saving;
            if saving > 0 && queue.peek().is_none_or(|&(next_best, _)| next_best <= saving) {
                self.extract(part);
                extracted_any = true;
            }
            queue.push((saving, Reverse(seed)));
        }
        extracted_any
    }

    /// The productions that several sequences hold. Productions with the same holders would grow
    /// into the same part, so only the first of them is a seed.
    fn seeds(&self) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let mut seeds = Vec::new();
        for (production, holders) in self.holders.iter().enumerate() {
            if holders.len() > 1 && seen.insert(holders) {
                seeds.push(production);
            }
        }
        seeds
    }

    /// Whether one of `members` is a last production, so that the part is jumped to and not called.
    fn is_tail(&self, members: &[usize]) -> bool {
        members.iter().any(|&it| self.production(it).is_last())
    }

    /// How many productions are saved by extracting `members` from `holder_count` sequences.
    fn saving(&self, members: &[usize], holder_count: usize) -> usize {
        if self.is_tail(members) {
            // One holder falls through into the part, and each other holder needs a jump.
            (holder_count - 1) * (members.len() - 1)
        } else {
            // Each holder needs a call and the part needs a return, which can outweigh the gain.
            (holder_count * members.len()).saturating_sub(holder_count + members.len() + 1)
        }
    }

    /// Grows a part from `seed`, with ever more members and ever fewer holders, and returns it as
    /// it was when it saved most.
    fn best_part_from(&mut self, seed: usize) -> Part {
        let mut best = Part::default();
        if self.work >= MAX_WORK {
            return best;
        }
        let mut holders = self.holders[seed].clone();
        let mut members = Vec::new();
        // The productions of the holders that are not members yet.
        let mut candidates = Vec::new();
        for &production in holders.iter().flat_map(|&it| &self.sequences[it]) {
            if self.counts[production] == 0 {
                candidates.push(production);
            }
            self.counts[production] += 1;
            self.work += 2;
        }

        while holders.len() > 1 {
            // A candidate that every holder has joins the part. One that a single holder has is
            // of no further use.
            members.extend(candidates.extract_if(.., |it| self.counts[*it] == holders.len()));
            candidates.retain(|&it| self.counts[it] > 1);
            self.work += candidates.len() + holders.len() + members.len();
            let saving = self.saving(&members, holders.len());
            if saving > best.saving {
                best = Part { saving, members: members.clone(), holders: holders.clone() };
            }

            // Drop the holders that lack the commonest candidate, which then joins in the next
            // round. Reversing makes the first candidate win a tie.
            let commonest = candidates.iter().rev().max_by_key(|&&it| self.counts[it]);
            let Some(&next) = commonest else { break };
            let lacks_next = |holder: &mut usize| self.holders[next].binary_search(holder).is_err();
            for dropped in holders.extract_if(.., lacks_next) {
                for &production in &self.sequences[dropped] {
                    self.counts[production] -= 1;
                }
            }
        }

        for &production in holders.iter().flat_map(|&it| &self.sequences[it]) {
            self.counts[production] = 0;
        }
        best
    }

    /// Makes `part` a new sequence, and replaces it in each holder by a jump or a call.
    fn extract(&mut self, part: Part) {
        let Part { mut members, holders, .. } = part;
        let id = SequenceId::new(self.sequences.len());
        let is_tail = self.is_tail(&members);
        let instruction = if is_tail { Instruction::Jump(id) } else { Instruction::Call(id) };
        let link = self.intern(instruction.into());

        let extracted: FxHashSet<usize> = members.iter().copied().collect();
        for &holder in &holders {
            self.work += self.sequences[holder].len();
            self.sequences[holder].retain(|member| !extracted.contains(member));
            self.sequences[holder].push(link);
        }
        for &member in &members {
            self.work += self.holders[member].len();
            self.holders[member].retain(|holder| holders.binary_search(holder).is_err());
        }
        self.holders[link] = holders;

        if !is_tail {
            members.push(self.intern(Instruction::Return.into()));
        }
        self.add_sequence(members);
    }
}
