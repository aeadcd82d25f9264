//! Which terminal can come right after which. Most edits fail this test, which needs no stack.

use crate::grammar::{TerminalId, TerminalSet};

#[derive(Debug)]
pub struct Pairs {
    /// What can follow each terminal.
    sets: Vec<TerminalSet>,
    /// The same, of the terminals that a repair may insert, in the order of trying.
    lists: Vec<Vec<TerminalId>>,
    wildcards: Vec<TerminalId>,
}

impl Pairs {
    pub fn new(sets: Vec<TerminalSet>, wildcards: &[TerminalId]) -> Self {
        let list =
            |set: &TerminalSet| wildcards.iter().copied().filter(|it| set[it.index()]).collect();
        Self { lists: sets.iter().map(list).collect(), sets, wildcards: wildcards.to_vec() }
    }

    #[inline]
    pub fn may_follow(&self, first: TerminalId, second: TerminalId) -> bool {
        self.sets[first][second.index()]
    }

    pub fn followers(&self, first: Option<TerminalId>) -> &[TerminalId] {
        first.map_or(&self.wildcards, |first| &self.lists[first])
    }
}
