//! The LR(1) states that LALR merges, found by building both automata and comparing their cores.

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

pub struct Merging {
    pub lalr: Table,
    pub canonical: Table,
    /// Those of two states or more, in the order of LALR's states.
    pub merges: Vec<Merge>,
}

impl Merging {
    /// Whether the merges belong to the story of this table.
    pub fn concerns(table: &Table) -> bool {
        matches!(table.method, Method::Lalr | Method::Lr) && table.k == 1
    }

    pub fn new(
        grammar: &Arc<Grammar>,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Self, WorkError> {
        let build = |method| super::build(grammar, (method, 1), max_states, progress);
        let (canonical, lalr) = (build(Method::Lr)?, build(Method::Lalr)?);
        Ok(Self { merges: merges(&lalr, &canonical), lalr, canonical })
    }

    /// The terminals on which a merge makes reductions compete that did not in any of its members.
    pub fn new_conflicts(&self, merge: &Merge) -> Vec<TerminalId> {
        let is_new = |&it: &TerminalId| {
            merge.members.iter().all(|&member| self.canonical.conflict(member, it).is_none())
        };
        self.lalr.conflicts_in(merge.into).iter().map(|it| it.terminal).filter(is_new).collect()
    }
}

fn merges(lalr: &Table, canonical: &Table) -> Vec<Merge> {
    let core = |table: &Table, state: StateId| {
        let mut items = table.kernel(state).to_vec();
        items.sort_unstable();
        items
    };
    let mut groups: FxHashMap<Vec<Item>, Vec<StateId>> = FxHashMap::default();
    canonical
        .state_ids()
        .for_each(|state| groups.entry(core(canonical, state)).or_default().push(state));
    let merge = |into: StateId| Some(Merge { members: groups.remove(&core(lalr, into))?, into });
    lalr.state_ids().filter_map(merge).filter(|merge| merge.members.len() > 1).collect()
}
