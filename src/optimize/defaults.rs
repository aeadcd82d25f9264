//! Stage 2 (Boullier, section 6.1): a label's empty cells take its commonest reduction.
//!
//! ```text
//!           +  (  )  a  $                   +  (  )  a  $
//! E3        2  X  X  X  2      becomes      2  2  2  2  2      which is stored as one default
//! ```
//!
//! A token that had no cell cannot follow any of the label's rules there, so the extra reductions
//! never lead to shifting it. The error is still found before the token is read. That argument does
//! not hold for a cell that `%nonassoc` emptied, so such a cell stays an error.

use super::matrices::{Label, LabelAction, Matrices};
use crate::util::slices;

pub fn default_reductions(matrices: &Matrices) -> Matrices {
    let Matrices { labels, states, columns, images, bypassed } = matrices;
    Matrices {
        labels: labels.iter().map(|label| label.as_ref().map(with_default)).collect(),
        states: states.clone(),
        columns: columns.clone(),
        images: images.clone(),
        bypassed: bypassed.clone(),
    }
}

/// `label` with its commonest reduction as the default, and without the cells that the default
/// covers. Of equally common rules, the earliest is taken.
fn with_default(label: &Label) -> Label {
    let mut rules = Vec::new();
    for &(_, action) in &label.cells {
        if let LabelAction::Reduce(rule) = action {
            rules.push(rule);
        }
    }
    rules.sort_unstable();
    let default = slices::longest_run(&rules).map(|run| run[0]);
    let default_action = default.map_or(LabelAction::Error, LabelAction::Reduce);
    let cells = label.cells.iter().copied().filter(|&(_, action)| action != default_action);
    Label { cells: cells.collect(), default }
}
