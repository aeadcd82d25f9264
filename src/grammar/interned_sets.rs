//! Sets of lookahead strings, each stored once, with the results of operations on them.
//!
//! The thousands of states of an LR(k) automaton repeat a few hundred sets, and combine them in the same
//! few ways. Under numbers, a state is a short list of integers, and most operations are one lookup.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FirstFollowK, Grammar, Lookahead, LookaheadBudget, LookaheadSet, RuleId};
use crate::util::index::index_type;
use crate::util::interner::Interner;
use crate::util::progress::WorkError;

index_type!(
    /// A set of a [`SetPool`].
    SetId
);

impl SetId {
    pub const EMPTY: Self = Self(0);
}

pub struct InternedSets<'a> {
    grammar: &'a Grammar,
    allowance: &'a LookaheadBudget<'a>,
    pub first_follow: FirstFollowK,
    sets: Interner<Arc<LookaheadSet>>,
    /// Whether all the strings of each are full, so that what follows them does not matter.
    full: Vec<bool>,
    unions: FxHashMap<(SetId, SetId), SetId>,
    concats: FxHashMap<(SetId, SetId), SetId>,
    endings: FxHashMap<(RuleId, u32), SetId>,
}

impl<'a> InternedSets<'a> {
    pub fn new(grammar: &'a Grammar, allowance: &'a LookaheadBudget) -> Result<Self, WorkError> {
        let (sets, full, unions, concats, endings) = Default::default();
        let known = FirstFollowK::new(grammar, allowance)?;
        let mut pool =
            Self { grammar, allowance, first_follow: known, sets, full, unions, concats, endings };
        pool.intern(LookaheadSet::default())?;
        Ok(pool)
    }

    pub fn get(&self, id: SetId) -> &Arc<LookaheadSet> {
        self.sets.get(id.0)
    }

    pub fn is_full(&self, id: SetId) -> bool {
        self.full[id]
    }

    pub fn intern(&mut self, set: LookaheadSet) -> Result<SetId, WorkError> {
        if let Some(number) = self.sets.find(&set) {
            return Ok(SetId(number));
        }
        self.allowance.count_kept(set.len() + OVERHEAD)?;
        self.full.push(set.is_full(self.allowance.k));
        Ok(SetId(self.sets.intern(Arc::new(set))))
    }

    pub fn union(&mut self, a: SetId, b: SetId) -> Result<SetId, WorkError> {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a == SetId::EMPTY {
            return Ok(b);
        }
        if let Some(&id) = self.unions.get(&(a, b)) {
            return Ok(id);
        }
        self.allowance.count_work(self.get(a).len() + self.get(b).len() + OVERHEAD)?;
        let id = self.intern(self.get(a).union(self.get(b)))?;
        self.unions.insert((a, b), id);
        Ok(id)
    }

    /// FIRST of what a rule has after its first `dot` symbols.
    pub fn first_of_rest(&mut self, rule: RuleId, dot: u32) -> Result<SetId, WorkError> {
        if let Some(&id) = self.endings.get(&(rule, dot)) {
            return Ok(id);
        }
        let (symbols, nothing) =
            (&self.grammar.rules[rule].rhs[dot as usize..], LookaheadSet::only(Lookahead::EMPTY));
        let id =
            self.intern(self.first_follow.first.first_of(symbols, &nothing, self.allowance)?)?;
        self.endings.insert((rule, dot), id);
        Ok(id)
    }

    /// The same, followed by any of `tail`.
    pub fn first_of_rest_then(
        &mut self,
        rule: RuleId,
        dot: u32,
        tail: SetId,
    ) -> Result<SetId, WorkError> {
        let head = self.first_of_rest(rule, dot)?;
        if self.full[head] {
            return Ok(head);
        }
        if let Some(&id) = self.concats.get(&(head, tail)) {
            return Ok(id);
        }
        self.allowance.count_work(OVERHEAD)?;
        let id = self.intern(self.allowance.concat(self.get(head), self.get(tail))?)?;
        self.concats.insert((head, tail), id);
        Ok(id)
    }

    /// FOLLOW of each nonterminal.
    pub fn follow_sets(&mut self) -> Result<Vec<SetId>, WorkError> {
        self.first_follow.follow.sets.clone().into_iter().map(|set| self.intern(set)).collect()
    }
}

/// What it takes to keep a set or a result at all, as a number of strings.
const OVERHEAD: usize = 8;
