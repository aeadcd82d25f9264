//! Boullier's three matrices, on which the first four stages work.
//!
//! An LR state is split into a *label* E, which acts on the next terminal, and a *state* S, which
//! is stacked and holds the gotos. The matrices Action and Goto have a row for each label, and are
//! kept together here as [`Label`]. The matrix Reduc has a row for each state, kept as [`Gotos`].

use crate::grammar::{NonterminalId, RuleId, TerminalId};
use crate::util::index::index_type;

index_type!(
    /// A label: the part of an LR state that shifts or reduces. Label 0 is shown as E1.
    LabelId
);
index_type!(
    /// A state: the part of an LR state that waits for a nonterminal, and so must be stacked.
    /// State 0 is shown as S1.
    StackStateId
);

/// Where a transition leads: a state to stack, and a label to go to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelTarget {
    /// `None` is S0, the state that has no gotos.
    pub state: Option<StackStateId>,
    pub label: LabelId,
}

/// What a label does on one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LabelAction {
    Shift(LabelTarget),
    Reduce(RuleId),
    Accept,
    /// An error is stored as a cell only where `%nonassoc` made it. No default may replace it.
    Error,
}

/// A row of the matrices Action and Goto.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The cells that are stored, sorted by terminal.
    pub cells: Vec<(TerminalId, LabelAction)>,
    /// The reduction to make on any other terminal. Without one, any other terminal is an error.
    pub default: Option<RuleId>,
}

impl Label {
    /// The stored cell for `terminal`, if there is one.
    pub fn cell(&self, terminal: TerminalId) -> Option<LabelAction> {
        let index = self.cells.binary_search_by_key(&terminal, |&(on, _)| on).ok()?;
        Some(self.cells[index].1)
    }

    /// The action on a terminal that has no cell.
    pub fn default_action(&self) -> LabelAction {
        self.default.map_or(LabelAction::Error, LabelAction::Reduce)
    }

    /// The action on `terminal`: its cell, or else the default.
    pub fn action(&self, terminal: TerminalId) -> LabelAction {
        self.cell(terminal).unwrap_or(self.default_action())
    }
}

/// A row of Reduc, sorted by column. A parse never reads an empty cell of it.
pub type Gotos = Vec<(NonterminalId, LabelTarget)>;

/// The matrices, and how they correspond to the LR table that they came from.
#[derive(Clone, Debug)]
pub struct Matrices {
    /// The row of each label. A label that a stage has removed is `None`, so that the rest keep
    /// their numbers.
    pub labels: Vec<Option<Label>>,
    /// The row of each state, or `None` if a stage has removed it.
    pub states: Vec<Option<Gotos>>,
    /// For each nonterminal, the column of Reduc that it reads. That is its own until columns are
    /// merged.
    pub columns: Vec<NonterminalId>,
    /// For each state of the LR table, its *image*: what stands for it in these matrices. A state
    /// that is unreachable or bypassed has none. A parse starts at the image of state 0.
    pub images: Vec<Option<LabelTarget>>,
    /// For each state of the LR table, the unit rule whose bypassing removed it.
    pub bypassed: Vec<Option<RuleId>>,
}

impl Matrices {
    /// The labels that have not been removed.
    pub fn labels(&self) -> impl Iterator<Item = (LabelId, &Label)> {
        let all = self.labels.iter().enumerate();
        all.filter_map(|(index, label)| Some((LabelId::new(index), label.as_ref()?)))
    }

    /// The states that have not been removed.
    pub fn states(&self) -> impl Iterator<Item = (StackStateId, &Gotos)> {
        let all = self.states.iter().enumerate();
        all.filter_map(|(index, gotos)| Some((StackStateId::new(index), gotos.as_ref()?)))
    }

    /// The columns of Reduc that have a cell, in order.
    pub fn used_columns(&self) -> Vec<NonterminalId> {
        let mut is_used = vec![false; self.columns.len()];
        for (_, gotos) in self.states() {
            for &(column, _) in gotos {
                is_used[column] = true;
            }
        }
        (0..is_used.len()).filter(|&it| is_used[it]).map(NonterminalId::new).collect()
    }

    /// Where a reduction to `nonterminal` leads if it uncovers `state`.
    pub fn goto(
        &self,
        state: Option<StackStateId>,
        nonterminal: NonterminalId,
    ) -> Option<LabelTarget> {
        let gotos = self.states[state?].as_ref()?;
        let index = gotos.binary_search_by_key(&self.columns[nonterminal], |it| it.0).ok()?;
        Some(gotos[index].1)
    }

    /// Every target: those of the shifts, of the gotos and of the images.
    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut LabelTarget> {
        let cells = self.labels.iter_mut().flatten().flat_map(|label| &mut label.cells);
        let shifts = cells.filter_map(|(_, action)| match action {
            LabelAction::Shift(target) => Some(target),
            _ => None,
        });
        let gotos = self.states.iter_mut().flatten().flatten().map(|(_, target)| target);
        shifts.chain(gotos).chain(self.images.iter_mut().flatten())
    }

    /// Removes the labels and the states that no target refers to.
    pub fn prune(&mut self) {
        let mut used_labels = vec![false; self.labels.len()];
        let mut used_states = vec![false; self.states.len()];
        for target in self.targets_mut() {
            used_labels[target.label] = true;
            if let Some(state) = target.state {
                used_states[state] = true;
            }
        }
        remove_unused(&mut self.labels, &used_labels);
        remove_unused(&mut self.states, &used_states);
    }
}

fn remove_unused<Row>(rows: &mut [Option<Row>], is_used: &[bool]) {
    for (row, &is_used) in rows.iter_mut().zip(is_used) {
        if !is_used {
            *row = None;
        }
    }
}
