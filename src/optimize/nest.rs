//! Stage 8 (section 6.7): a sequence that is contained in another becomes its tail.
//!
//! The paper's cheapest spanning tree comes down to giving each sequence the largest one that it
//! contains (Ichbiah and Morse, 1970). Only those that hold a sequence's rarest production can contain
//! it, which spares comparing all pairs.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Instruction, Production, Program, SequenceId};

/// Members compared. Past that, the remaining sets become nobody's tail.
const MAX_WORK: usize = 200_000_000;

/// For each set, the largest other that it contains; of equal sets, a later one contains the first.
pub fn largest_subsets<T: Eq + Hash>(sets: &[&[T]]) -> Vec<Option<usize>> {
    let (mut numbers, mut holders) = (FxHashMap::default(), Vec::<Vec<usize>>::new());
    let (mut firsts, mut best) = (FxHashMap::default(), vec![None; sets.len()]);
    let mut distinct: Vec<Vec<usize>> = vec![Vec::new(); sets.len()];
    for (index, set) in sets.iter().enumerate().filter(|(_, set)| !set.is_empty()) {
        let number = |member| {
            let next = numbers.len();
            *numbers.entry(member).or_insert(next)
        };
        let mut members: Vec<usize> = set.iter().map(number).collect();
        members.sort_unstable();
        best[index] =
            Some(*firsts.entry(members.clone()).or_insert(index)).filter(|&it| it != index);
        if best[index].is_none() {
            holders.resize(numbers.len(), Vec::new());
            members.iter().for_each(|&member| holders[member].push(index));
            distinct[index] = members;
        }
    }
    let mut work = 0;
    for (inner, members) in distinct.iter().enumerate() {
        let rarest = members.iter().map(|&member| &holders[member]).min_by_key(|it| it.len());
        for &outer in rarest.filter(|_| work < MAX_WORK).into_iter().flatten() {
            let is_better =
                best[outer].is_none_or(|known: usize| sets[known].len() < members.len());
            let holds = |member: &usize| {
                work += 1;
                distinct[outer].binary_search(member).is_ok()
            };
            if is_better && members.len() < distinct[outer].len() && members.iter().all(holds) {
                best[outer] = Some(inner);
            }
        }
    }
    best
}

/// The members of `outer` that are not in `inner`, in their order.
fn without<T: Copy + Eq + Hash>(outer: &[T], inner: &[T]) -> Vec<T> {
    let inner: FxHashSet<&T> = inner.iter().collect();
    outer.iter().filter(|member| !inner.contains(member)).copied().collect()
}

pub fn nest(program: &Program) -> Program {
    let sets: Vec<&[Production]> = program.sequences.iter().map(|it| &it.productions[..]).collect();
    let (mut result, mut is_tail) = (program.clone(), vec![false; sets.len()]);
    for (outer, inner) in largest_subsets(&sets).into_iter().enumerate() {
        let Some(inner) = inner else { continue };
        // Only one sequence can stand right above its tail, and a goto to one production saves nothing.
        let needs_goto =
            sets[outer].len() > sets[inner].len() && std::mem::replace(&mut is_tail[inner], true);
        if !needs_goto || sets[inner].len() > 1 {
            let jump = Instruction::Jump(SequenceId::new(inner)).into();
            result.sequences[outer].productions =
                [without(sets[outer], sets[inner]), vec![jump]].concat();
        }
    }
    result
}
