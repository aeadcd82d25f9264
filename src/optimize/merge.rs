//! Stage 3 (Boullier, section 6.2): merges equivalent labels, and equivalent states.
//!
//! Two rows are equivalent if they have the same cells, with equivalent targets.
//!
//! ```text
//! E10 ≡ E13    both reduce by rule 3, on any token
//! E6 ≡ E11     both shift + to S5,E4, and they shift ) to E10 and to E13
//! S2 ≡ S4      both lead to E7 on T, and they lead to E6 and to E11 on E
//! ```
//!
//! Such a chain of reasons can be circular. So, as in minimising a DFA, all the rows that differ
//! only in their targets start in one class, and a class is split only where that is necessary.

use super::matrices::{LabelAction, LabelId, LabelTarget, Matrices, StackStateId};
use crate::util::interner::Interner;
use crate::util::partition::representatives;

/// The class in which all the states start. The labels' classes are numbered after it.
const STATE_CLASS: usize = 0;

pub fn merge(matrices: &Matrices) -> Matrices {
    // The labels and then the states are the nodes of one graph. A cell with a target gives an edge
    // to the target's label, on an even symbol, and an edge to its state, on an odd one.
    let first_state = matrices.labels.len();
    let mut edges = Vec::new();
    let mut add_edges = |node: usize, column: u32, target: LabelTarget| {
        edges.push((node, 2 * column, target.label.index()));
        if let Some(state) = target.state {
            edges.push((node, 2 * column + 1, first_state + state.index()));
        }
    };

    // Labels start in the same class if they have the same default and the same cells, apart from
    // their shifts.
    let mut classes = vec![STATE_CLASS; first_state + matrices.states.len()];
    let mut label_classes = Interner::default();
    for (id, label) in matrices.labels() {
        let mut other_cells = Vec::new();
        for &(terminal, action) in &label.cells {
            match action {
                LabelAction::Shift(target) => add_edges(id.index(), terminal.0, target),
                _ => other_cells.push((terminal, action)),
            }
        }
        let class = label_classes.intern((other_cells, label.default));
        classes[id.index()] = STATE_CLASS + 1 + class as usize;
    }
    for (id, gotos) in matrices.states() {
        for &(column, target) in gotos {
            add_edges(first_state + id.index(), column.0, target);
        }
    }

    // Point every target at the lowest equivalent rows, which leaves the other rows unused.
    let lowest = representatives(&classes, edges.into_iter());
    let mut merged = matrices.clone();
    for LabelTarget { state, label } in merged.targets_mut() {
        *label = LabelId::new(lowest[label.index()]);
        if let Some(state) = state {
            *state = StackStateId::new(lowest[first_state + state.index()] - first_state);
        }
    }
    merged.prune();
    merged
}
