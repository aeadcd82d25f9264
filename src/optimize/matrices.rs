//! The paper's three matrices: Action and Goto, with a row for each label, and Reduc, with one for
//! each state.

use crate::grammar::{NonterminalId, RuleId, TerminalId};
use crate::util::index::index_type;

index_type!(
    /// The part of an LR state that reads a terminal or reduces: the paper's E, from E1.
    LabelId
);
index_type!(
    /// The part that waits for a nonterminal, and so must be stacked: the paper's S, from S1.
    StackStateId
);

/// Where a transition leads: a state to stack, or the empty one S0, and a label to go to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub state: Option<StackStateId>,
    pub label: LabelId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Act {
    Shift(Target),
    Reduce(RuleId),
    Accept,
    /// As a cell of its own, one that `%nonassoc` made, and that no default may take.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// Sorted.
    pub cells: Vec<(TerminalId, Act)>,
    /// The reduction on any other terminal.
    pub default: Option<RuleId>,
}

impl Label {
    pub fn cell(&self, terminal: TerminalId) -> Option<Act> {
        Some(self.cells[self.cells.binary_search_by_key(&terminal, |cell| cell.0).ok()?].1)
    }

    pub fn default_action(&self) -> Act {
        self.default.map_or(Act::Error, Act::Reduce)
    }

    pub fn act(&self, terminal: TerminalId) -> Act {
        self.cell(terminal).unwrap_or(self.default_action())
    }
}

/// A row of Reduc, sorted by column. Its empty cells are never read.
pub type Gotos = Vec<(NonterminalId, Target)>;

#[derive(Clone, Debug)]
pub struct Matrices {
    /// Those that a pass has removed leave a gap.
    pub labels: Vec<Option<Label>>,
    pub states: Vec<Option<Gotos>>,
    /// For each nonterminal, the one whose column it reads.
    pub columns: Vec<NonterminalId>,
    /// What stands for each state of the LR table. The first is where a parse starts.
    pub images: Vec<Option<Target>>,
    /// For each state of the LR table, the unit rule that is bypassed with it.
    pub bypassed: Vec<Option<RuleId>>,
}

impl Matrices {
    pub fn labels(&self) -> impl Iterator<Item = (LabelId, &Label)> {
        let all = self.labels.iter().enumerate();
        all.filter_map(|(index, label)| Some((LabelId::new(index), label.as_ref()?)))
    }

    pub fn states(&self) -> impl Iterator<Item = (StackStateId, &Gotos)> {
        let all = self.states.iter().enumerate();
        all.filter_map(|(index, gotos)| Some((StackStateId::new(index), gotos.as_ref()?)))
    }

    /// The columns of Reduc that have a cell, in order.
    pub fn used_columns(&self) -> Vec<NonterminalId> {
        let mut is_used = vec![false; self.columns.len()];
        self.states.iter().flatten().flatten().for_each(|&(column, _)| is_used[column] = true);
        (0..is_used.len()).filter(|&it| is_used[it]).map(NonterminalId::new).collect()
    }

    pub fn goto(&self, state: Option<StackStateId>, nonterminal: NonterminalId) -> Option<Target> {
        let gotos = self.states[state?].as_ref()?;
        Some(gotos[gotos.binary_search_by_key(&self.columns[nonterminal], |it| it.0).ok()?].1)
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut Target> {
        let cells = self.labels.iter_mut().flatten().flat_map(|label| &mut label.cells);
        let shifts =
            cells.filter_map(|(_, act)| if let Act::Shift(to) = act { Some(to) } else { None });
        let gotos = self.states.iter_mut().flatten().flatten().map(|(_, to)| to);
        shifts.chain(gotos).chain(self.images.iter_mut().flatten())
    }

    /// Removes the rows that nothing leads to any more.
    pub fn prune(&mut self) {
        let (mut labels, mut states) =
            (vec![false; self.labels.len()], vec![false; self.states.len()]);
        for target in self.targets_mut() {
            labels[target.label] = true;
            target.state.iter().for_each(|&state| states[state] = true);
        }
        self.labels.iter_mut().zip(labels).for_each(|(row, is_used)| _ = row.take_if(|_| !is_used));
        self.states.iter_mut().zip(states).for_each(|(row, is_used)| _ = row.take_if(|_| !is_used));
    }
}
