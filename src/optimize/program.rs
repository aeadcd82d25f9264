//! A Floyd-Evans program and its branch table, on which the last five stages work.
//!
//! A program is made of named *sequences* of *productions*. A production may test the lookahead,
//! may scan a token, and then runs one instruction. Control enters a sequence at its top, and the
//! first production whose test holds is run. After a reduction, the *branch table* gives the next
//! sequence from the nonterminal and the state that is uncovered.

use super::matrices::{LabelId, StackStateId};
use crate::grammar::{NonterminalId, RuleId, TerminalId};
use crate::util::index::index_type;

index_type!(
    /// A sequence of productions. The sequence made from a label has that label's number.
    SequenceId
);

/// The name under which a sequence is shown. Each kind is numbered from 0, and shown from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SequenceName {
    /// E0, where a parse starts.
    Start,
    /// E1 and so on: the sequence made from a label.
    Label(LabelId),
    /// T1 and so on: a sequence that follows a reduction.
    AfterReduction(u32),
    /// C1 and so on: productions that several sequences have in common.
    Common(u32),
}

/// An entry of the program's stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StackSymbol {
    /// S0, which has no row in the branch table.
    Nothing,
    /// A state, whose row of the branch table is searched when a reduction uncovers it.
    State(StackStateId),
    /// The sequence to go to after any reduction that uncovers this entry.
    Address(SequenceId),
}

/// Where to go after a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goto {
    /// To this sequence, whatever is on the stack.
    Direct(SequenceId),
    /// To the sequence that the top of the stack gives for this column of the branch table.
    Branch(NonterminalId),
}

/// What a production does once its test has held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// Pushes an entry, and goes to a sequence.
    Push { stacked: StackSymbol, goto: SequenceId },
    /// Reduces by `rule`, pops `pops` entries, and goes on as `goto` says.
    Reduce { rule: RuleId, pops: u32, goto: Goto },
    /// Accepts the input.
    Stop,
    /// Reports a syntax error.
    Error,
    /// Goes on with the tests of another sequence.
    Jump(SequenceId),
    /// Tries the tests of another sequence, and comes back if none of them holds.
    Call(SequenceId),
    /// Goes back to the production after the latest call.
    Return,
}

/// One line of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// The lookahead on which the production is run. Without a test it is run on any.
    pub test: Option<TerminalId>,
    /// Whether the next token is read before the instruction is run.
    pub scans: bool,
    pub instruction: Instruction,
}

impl From<Instruction> for Production {
    /// The production that neither tests nor scans.
    fn from(instruction: Instruction) -> Self {
        Self { test: None, scans: false, instruction }
    }
}

impl Production {
    /// Whether control never passes from this production to the next, so that it ends a sequence.
    pub fn is_last(&self) -> bool {
        self.test.is_none() && !matches!(self.instruction, Instruction::Call(_))
    }
}

/// A named list of productions, which ends with one that has no test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    pub name: SequenceName,
    /// No two productions test the same terminal, so all but the last may be in any order. The list
    /// is empty if a stage has removed the sequence.
    pub productions: Vec<Production>,
}

/// A state's entries in the branch table.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BranchRow {
    /// The sequence to go to for each column, sorted by column.
    pub entries: Vec<(NonterminalId, SequenceId)>,
    /// The row in which the search goes on if this one has no entry for the column.
    pub rest: Option<StackStateId>,
    /// Whether this row is stored just above the row `rest`, and so needs no link to it.
    pub runs_on: bool,
}

/// Where the sequence to go to after a reduction was found. The sources are tried in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchSource {
    /// In the reducing production itself.
    Direct,
    /// On top of the stack.
    StackTop,
    /// In the branch table's row for this state.
    Row(StackStateId),
    /// Among the entries that all rows share.
    Common,
}

/// A Floyd-Evans program with its branch table.
#[derive(Clone, Debug)]
pub struct Program {
    pub sequences: Vec<Sequence>,
    pub start: SequenceId,
    /// The branch table's row for each state.
    pub rows: Vec<BranchRow>,
    /// For each nonterminal, where a reduction to it goes.
    pub gotos: Vec<Goto>,
    /// The entries that are searched last, whichever row the search started in.
    pub common: BranchRow,
    /// For each state of the LR table, its *image*: the instruction that stands for entering it.
    pub images: Vec<Option<Instruction>>,
}

impl BranchRow {
    fn get(&self, column: NonterminalId) -> Option<SequenceId> {
        let index = self.entries.binary_search_by_key(&column, |it| it.0).ok()?;
        Some(self.entries[index].1)
    }

    /// The room that the row takes, in entries. A link to a row stored elsewhere counts as one.
    pub fn size(&self) -> usize {
        let needs_link = self.rest.is_some() && !self.runs_on;
        self.entries.len() + usize::from(needs_link)
    }
}

impl Program {
    /// Every sequence, including those that a stage has removed.
    pub fn ids(&self) -> impl Iterator<Item = SequenceId> + use<> {
        (0..self.sequences.len()).map(SequenceId::new)
    }

    /// The *tail* of a sequence that ends in a jump: the sequence in which its tests go on.
    pub fn tail(&self, id: SequenceId) -> Option<SequenceId> {
        match self.sequences[id].productions.last()?.instruction {
            Instruction::Jump(target) => Some(target),
            _ => None,
        }
    }

    /// The sequence that `id` stands for. A sequence that is nothing but a jump is an *alias* of
    /// its target, and any other stands for itself.
    pub fn resolve_alias(&self, mut id: SequenceId) -> SequenceId {
        while let [Production { instruction: Instruction::Jump(target), .. }] =
            self.sequences[id].productions[..]
        {
            id = target;
        }
        id
    }

    /// The size of the branch table, in entries.
    pub fn branch_count(&self) -> usize {
        self.rows.iter().chain([&self.common]).map(BranchRow::size).sum()
    }

    /// Every instruction: those of the productions and those of the images.
    pub fn instructions_mut(&mut self) -> impl Iterator<Item = &mut Instruction> {
        let productions = self.sequences.iter_mut().flat_map(|it| &mut it.productions);
        productions.map(|it| &mut it.instruction).chain(self.images.iter_mut().flatten())
    }

    /// Makes every instruction that pushes the state s push `replacements[s]` instead.
    pub fn replace_stacked_states(&mut self, replacements: &[StackSymbol]) {
        for instruction in self.instructions_mut() {
            if let Instruction::Push { stacked, .. } = instruction
                && let StackSymbol::State(state) = *stacked
            {
                *stacked = replacements[state.index()];
            }
        }
    }

    /// The sequence to go to after a reduction that uncovers `top`, and where it was found.
    pub fn branch(&self, goto: Goto, top: StackSymbol) -> Option<(BranchSource, SequenceId)> {
        let column = match goto {
            Goto::Direct(sequence) => return Some((BranchSource::Direct, sequence)),
            Goto::Branch(column) => column,
        };
        let mut row = match top {
            StackSymbol::Address(sequence) => return Some((BranchSource::StackTop, sequence)),
            StackSymbol::State(state) => Some(state),
            StackSymbol::Nothing => None,
        };
        while let Some(state) = row {
            if let Some(sequence) = self.rows[state].get(column) {
                return Some((BranchSource::Row(state), sequence));
            }
            row = self.rows[state].rest;
        }
        Some((BranchSource::Common, self.common.get(column)?))
    }
}
