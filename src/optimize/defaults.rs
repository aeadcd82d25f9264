//! Stage 2 (section 6.1): a label's empty cells take its commonest reduction.
//!
//! A token that was in no cell follows none of the label's rules there, so no reduction leads to
//! shifting it: the error is still met before it is read. That does not hold for a cell that
//! `%nonassoc` emptied, which stays an error.

use super::matrices::{Act, Label, Matrices};
use crate::grammar::RuleId;
use crate::util::runs;

fn with_default(label: &Label) -> Label {
    let reduction =
        |&(_, act): &(_, Act)| if let Act::Reduce(rule) = act { Some(rule) } else { None };
    let mut rules: Vec<RuleId> = label.cells.iter().filter_map(reduction).collect();
    rules.sort_unstable();
    let default = runs::commonest(&rules).map(|run| run[0]);
    let otherwise = default.map_or(Act::Error, Act::Reduce);
    Label {
        cells: label.cells.iter().copied().filter(|cell| cell.1 != otherwise).collect(),
        default,
    }
}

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
