//! Stage 8 (Boullier, section 6.7): a sequence that is contained in another becomes its tail.
//!
//! The outer sequence keeps only its extra productions, and then jumps to the inner one. If it is
//! listed just above the inner one, it falls through and needs no jump. G1 has no such pair, but
//! under LALR(1) this grammar has:
//!
//! ```text
//! S → a A | b B       A → x | y | z       B → A | w
//!
//! E3: x, y, z, error              becomes      E4: w
//! E4: x, y, z, w, error                        E3: x, y, z, error
//! ```
//!
//! Boullier's cheapest spanning tree comes down to giving each sequence the largest one that it
//! contains (Ichbiah and Morse, 1970). A sequence can be contained only in those that hold its
//! rarest production, so there is no need to compare all pairs.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Instruction, Production, Program, SequenceId};
use crate::util::interner::Interner;

/// The most membership tests in one search for subsets. Past that, the remaining sets are not tried
/// as subsets, and the program is only less compact.
const MAX_WORK: usize = 200_000_000;

pub fn nest(program: &Program) -> Program {
    let sets: Vec<&[Production]> = program.sequences.iter().map(|it| &it.productions[..]).collect();
    let mut result = program.clone();
    // Only one sequence can be listed just above each tail. Any other needs a real jump.
    let mut has_fall_through = vec![false; sets.len()];
    for (outer, inner) in largest_subsets(&sets).into_iter().enumerate() {
        let Some(inner) = inner else { continue };
        // An equal sequence becomes a mere alias, which takes no room.
        if sets[outer].len() > sets[inner].len() {
            // A real jump to a single production would save nothing.
            if has_fall_through[inner] && sets[inner].len() == 1 {
                continue;
            }
            has_fall_through[inner] = true;
        }
        let mut productions = difference(sets[outer], sets[inner]);
        productions.push(Instruction::Jump(SequenceId::new(inner)).into());
        result.sequences[outer].productions = productions;
    }
    result
}

/// The productions of `outer` that are not in `inner`, in their order.
fn difference(outer: &[Production], inner: &[Production]) -> Vec<Production> {
    let inner: FxHashSet<&Production> = inner.iter().collect();
    outer.iter().filter(|production| !inner.contains(production)).copied().collect()
}

/// For each set, the index of the largest other non-empty set that it contains. Among equal sets,
/// each later one gets the first, and only the first is compared with other sets.
pub fn largest_subsets<T: Eq + Hash>(sets: &[&[T]]) -> Vec<Option<usize>> {
    let mut largest: Vec<Option<usize>> = vec![None; sets.len()];

    // Write each distinct set as the sorted numbers of its members. A repeated set stays empty.
    let mut member_numbers = Interner::default();
    let mut first_equal = FxHashMap::default();
    let mut numbered: Vec<Vec<u32>> = vec![Vec::new(); sets.len()];
    for (index, set) in sets.iter().enumerate().filter(|(_, set)| !set.is_empty()) {
        let mut members: Vec<u32> = set.iter().map(|it| member_numbers.intern(it)).collect();
        members.sort_unstable();
        let first = *first_equal.entry(members.clone()).or_insert(index);
        if first == index {
            numbered[index] = members;
        } else {
            largest[index] = Some(first);
        }
    }
    let mut sets_holding: Vec<Vec<usize>> = vec![Vec::new(); member_numbers.len()];
    for (index, members) in numbered.iter().enumerate() {
        for &member in members {
            sets_holding[member as usize].push(index);
        }
    }

    // Try each set as a subset of those that hold its rarest member.
    let mut work = 0;
    for (inner, members) in numbered.iter().enumerate() {
        if work >= MAX_WORK {
            break;
        }
        let holder_lists = members.iter().map(|&member| &sets_holding[member as usize]);
        let Some(candidates) = holder_lists.min_by_key(|it| it.len()) else { continue };
        for &outer in candidates {
            let is_larger = largest[outer].is_none_or(|known| sets[known].len() < members.len());
            let is_in_outer = |member: &u32| {
                work += 1;
                numbered[outer].binary_search(member).is_ok()
            };
            if is_larger && members.len() < numbered[outer].len() && members.iter().all(is_in_outer)
            {
                largest[outer] = Some(inner);
            }
        }
    }
    largest
}
