//! Stage 3 (section 6.2): equivalent labels and equivalent states are merged.
//!
//! Two rows are equal if their targets are, which may rest on those very rows. So all rows that look
//! alike are first taken for equal, and then parted as far as need be, as in minimising a DFA.

use rustc_hash::FxHashMap;

use super::matrices::{Act, LabelId, Matrices, StackStateId, Target};
use crate::util::partition::representatives;

pub fn merge(matrices: &Matrices) -> Matrices {
    // The states are numbered after the labels.
    let first_state = matrices.labels.len();
    let mut kinds = vec![0; first_state + matrices.states.len()];
    let (mut known, mut edges) = (FxHashMap::default(), Vec::new());
    let mut add = |from: usize, column: u32, Target { state, label }| {
        edges.push((from, 2 * column, label.index()));
        edges.extend(state.map(|state| (from, 2 * column + 1, first_state + state.index())));
    };
    for (id, label) in matrices.labels() {
        let mut others = Vec::new();
        for &(terminal, act) in &label.cells {
            match act {
                Act::Shift(target) => add(id.index(), terminal.0, target),
                _ => others.push((terminal, act)),
            }
        }
        let next = known.len() + 1;
        kinds[id.index()] = *known.entry((others, label.default)).or_insert(next);
    }
    for (id, gotos) in matrices.states() {
        gotos.iter().for_each(|&(column, target)| add(first_state + id.index(), column.0, target));
    }
    let (lowest, mut merged) = (representatives(&kinds, edges.into_iter()), matrices.clone());
    for Target { state, label } in merged.targets_mut() {
        *label = LabelId::new(lowest[label.index()]);
        *state = state.map(|it| StackStateId::new(lowest[first_state + it.index()] - first_state));
    }
    merged.prune();
    merged
}
