//! A Floyd-Evans program, as named sequences of productions, and its branch table.

use super::matrices::{LabelId, StackStateId};
use crate::grammar::{NonterminalId, RuleId, TerminalId};
use crate::util::index::index_type;

index_type!(
    /// A sequence of productions. That of a label has the label's number.
    SequenceId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    /// E0.
    Start,
    Label(LabelId),
    /// T1 and so on: what follows a reduction.
    AfterReduction(u32),
    /// C1 and so on: what several sequences have in common.
    Common(u32),
}

/// An entry of the program's stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stacked {
    /// S0.
    Nothing,
    State(StackStateId),
    /// Where to go after any reduction that uncovers it.
    Address(SequenceId),
}

/// Where to go after a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goto {
    Direct(SequenceId),
    /// The stack top decides, with this column of the branch table.
    Branch(NonterminalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    Push {
        stacked: Stacked,
        goto: SequenceId,
    },
    Reduce {
        rule: RuleId,
        pops: u32,
        goto: Goto,
    },
    Stop,
    Error,
    /// The tests go on in another sequence.
    Jump(SequenceId),
    /// The same, but they come back if none there holds.
    Call(SequenceId),
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// The lookahead on which alone it is run.
    pub test: Option<TerminalId>,
    pub scans: bool,
    pub deed: Instruction,
}

impl From<Instruction> for Production {
    fn from(deed: Instruction) -> Self {
        Self { test: None, scans: false, deed }
    }
}

impl Production {
    /// Whether nothing after it in its sequence can be run.
    pub fn is_last(&self) -> bool {
        self.test.is_none() && !matches!(self.deed, Instruction::Call(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    pub name: Name,
    /// No two test the same terminal, so all but the last may be in any order. A sequence that a
    /// pass has removed has none.
    pub productions: Vec<Production>,
}

/// A state's entries in the branch table.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BranchRow {
    /// Sorted.
    pub entries: Vec<(NonterminalId, SequenceId)>,
    /// The row in which the search goes on.
    pub rest: Option<StackStateId>,
    /// Whether it stands right above that row.
    pub runs_on: bool,
}

/// How the address after a reduction is found, in the order in which that is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    Direct,
    StackTop,
    /// In the row of this state.
    Row(StackStateId),
    /// Among the entries that all rows share.
    Common,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub sequences: Vec<Sequence>,
    pub start: SequenceId,
    /// For each state.
    pub rows: Vec<BranchRow>,
    /// For each column, how its reductions go on.
    pub gotos: Vec<Goto>,
    /// The entries with which every row ends.
    pub common: BranchRow,
    /// For each state of the LR table, what a production does that enters it.
    pub images: Vec<Option<Instruction>>,
}

impl BranchRow {
    fn get(&self, column: NonterminalId) -> Option<SequenceId> {
        Some(self.entries[self.entries.binary_search_by_key(&column, |it| it.0).ok()?].1)
    }

    /// A link to a row that stands elsewhere takes the room of an entry.
    pub fn size(&self) -> usize {
        self.entries.len() + usize::from(self.rest.is_some() && !self.runs_on)
    }
}

impl Program {
    pub fn ids(&self) -> impl Iterator<Item = SequenceId> + use<> {
        (0..self.sequences.len()).map(SequenceId::new)
    }

    /// The sequence in which the tests of this one go on.
    pub fn tail(&self, id: SequenceId) -> Option<SequenceId> {
        if let Instruction::Jump(to) = self.sequences[id].productions.last()?.deed {
            Some(to)
        } else {
            None
        }
    }

    /// A sequence that is nothing but a goto is only another name for its target.
    pub fn resolve_alias(&self, id: SequenceId) -> SequenceId {
        let alias =
            |&id: &SequenceId| self.tail(id).filter(|_| self.sequences[id].productions.len() == 1);
        std::iter::successors(Some(id), alias).last().unwrap_or(id)
    }

    pub fn branch_count(&self) -> usize {
        self.rows.iter().chain([&self.common]).map(BranchRow::size).sum()
    }

    pub fn instructions_mut(&mut self) -> impl Iterator<Item = &mut Instruction> {
        let productions = self.sequences.iter_mut().flat_map(|it| &mut it.productions);
        productions.map(|it| &mut it.deed).chain(self.images.iter_mut().flatten())
    }

    /// Stacks `stand_ins[s]` wherever the state s was stacked.
    pub fn replace_stacked_states(&mut self, stand_ins: &[Stacked]) {
        for deed in self.instructions_mut() {
            if let Instruction::Push { stacked, .. } = deed
                && let Stacked::State(state) = *stacked
            {
                *stacked = stand_ins[state.index()];
            }
        }
    }

    /// Where a reduction goes that uncovers `top`.
    pub fn branch(&self, goto: Goto, top: Stacked) -> Option<(Branch, SequenceId)> {
        let (column, first) = match (goto, top) {
            (Goto::Direct(to), _) => return Some((Branch::Direct, to)),
            (_, Stacked::Address(to)) => return Some((Branch::StackTop, to)),
            (Goto::Branch(column), Stacked::State(state)) => (column, Some(state)),
            (Goto::Branch(column), Stacked::Nothing) => (column, None),
        };
        let mut rows = std::iter::successors(first, |&state| self.rows[state].rest);
        let own = rows.find_map(|state| Some((Branch::Row(state), self.rows[state].get(column)?)));
        own.or_else(|| Some((Branch::Common, self.common.get(column)?)))
    }
}
