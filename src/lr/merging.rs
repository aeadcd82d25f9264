//! Which LR(1) states LALR merges, for display.
//!
//! The LALR construction never makes the LR(1) states. So both automata are built here, and their
//! states are matched by core.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, TerminalId};
use crate::table::{Item, Method, StateId, Table};
use crate::util::progress::{Progress, WorkError};

/// LR(1) states with one core, and the LALR state that they become.
#[derive(Debug, PartialEq, Eq)]
pub struct Merge {
    pub members: Vec<StateId>,
    pub into: StateId,
}

/// The LALR(1) and the LR(1) table of one grammar, and how their states correspond.
pub struct Merging {
    pub lalr: Table,
    pub canonical: Table,
    /// The merges of two or more states, in the order of the LALR states.
    pub merges: Vec<Merge>,
}

impl Merging {
    /// Whether `table` is one of the two that are compared, so that the merges are shown with it.
    pub fn applies_to(table: &Table) -> bool {
        matches!(table.method, Method::Lalr | Method::Lr) && table.k == 1
    }

    pub fn new(
        grammar: &Arc<Grammar>,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Self, WorkError> {
        let build = |method| super::build(grammar, (method, 1), max_states, progress);
        let canonical = build(Method::Lr)?;
        let lalr = build(Method::Lalr)?;
        Ok(Self { merges: find_merges(&lalr, &canonical), lalr, canonical })
    }

    /// The terminals on which the merged state has a conflict, although none of its members has.
    pub fn new_conflicts(&self, merge: &Merge) -> Vec<TerminalId> {
        let is_new = |&terminal: &TerminalId| {
            merge.members.iter().all(|&member| self.canonical.conflict(member, terminal).is_none())
        };
        self.lalr.conflicts_in(merge.into).iter().map(|it| it.terminal).filter(is_new).collect()
    }
}

fn find_merges(lalr: &Table, canonical: &Table) -> Vec<Merge> {
    let core = |table: &Table, state: StateId| {
        let mut items = table.kernel(state).to_vec();
        items.sort_unstable();
        items
    };
    let mut states_by_core: FxHashMap<Vec<Item>, Vec<StateId>> = FxHashMap::default();
    for state in canonical.state_ids() {
        states_by_core.entry(core(canonical, state)).or_default().push(state);
    }
    let mut merges = Vec::new();
    for into in lalr.state_ids() {
        // Conflict resolution may cut off a core in one automaton and not in the other.
        if let Some(members) = states_by_core.remove(&core(lalr, into))
            && members.len() > 1
        {
            merges.push(Merge { members, into });
        }
    }
    merges
}
