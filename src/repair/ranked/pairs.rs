//! Which terminal can come directly after which.
//!
//! Most edits fail this test, and it needs no stack, so the search makes it before any trial parse.

use crate::grammar::{TerminalId, TerminalSet};

/// The pairs of terminals that can be adjacent. It may hold pairs that no sentence has, but it
/// lacks none that one has.
#[derive(Debug)]
pub struct AdjacentPairs {
    /// For each terminal, the terminals that can follow it.
    followers: Vec<TerminalSet>,
    /// For each terminal, the members of `insertable` that can follow it, in the same order.
    insertable_followers: Vec<Vec<TerminalId>>,
    /// The terminals that a repair may insert, in the order in which they are tried.
    insertable: Vec<TerminalId>,
}

impl AdjacentPairs {
    pub fn new(followers: Vec<TerminalSet>, insertable: &[TerminalId]) -> Self {
        let insertable_in = |set: &TerminalSet| {
            insertable.iter().copied().filter(|terminal| set[terminal.index()]).collect()
        };
        let insertable_followers = followers.iter().map(insertable_in).collect();
        Self { followers, insertable_followers, insertable: insertable.to_vec() }
    }

    /// Whether `second` can come directly after `first`.
    #[inline]
    pub fn can_be_adjacent(&self, first: TerminalId, second: TerminalId) -> bool {
        self.followers[first][second.index()]
    }

    /// The terminals that a repair may insert after `previous`, or all of them if that is unknown.
    pub fn insertable_after(&self, previous: Option<TerminalId>) -> &[TerminalId] {
        match previous {
            Some(previous) => &self.insertable_followers[previous],
            None => &self.insertable,
        }
    }
}
