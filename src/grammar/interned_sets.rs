//! Interned sets of lookahead strings, with memoised operations on them.
//!
//! The thousands of states of an LR(k) automaton repeat a few hundred sets, and combine them in the
//! same few ways. Once each set has a number, a state is a short list of integers, and most unions
//! and concatenations are one lookup in a cache.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FirstFollowK, Grammar, Lookahead, LookaheadBudget, LookaheadSet, RuleId};
use crate::util::index::index_type;
use crate::util::interner::Interner;
use crate::util::progress::WorkError;

/// What a set or a cache entry costs apart from its strings, measured in strings.
const ENTRY_COST: usize = 8;

index_type!(
    /// The number of a set in [`InternedSets`].
    SetId
);

impl SetId {
    /// The set with no strings, which is interned first.
    pub const EMPTY: Self = Self(0);
}

/// The sets of lookahead strings of one construction. All work is charged to its budget.
pub struct InternedSets<'a> {
    grammar: &'a Grammar,
    budget: &'a LookaheadBudget<'a>,
    first_follow: FirstFollowK,
    sets: Interner<Arc<LookaheadSet>>,
    /// The result of [`LookaheadSet::is_full`] for each set.
    is_full: Vec<bool>,
    unions: FxHashMap<(SetId, SetId), SetId>,
    concatenations: FxHashMap<(SetId, SetId), SetId>,
    /// The results of [`Self::first_of_rest`], by rule and dot.
    rest_firsts: FxHashMap<(RuleId, u32), SetId>,
}

impl<'a> InternedSets<'a> {
    pub fn new(grammar: &'a Grammar, budget: &'a LookaheadBudget) -> Result<Self, WorkError> {
        let mut sets = Self {
            grammar,
            budget,
            first_follow: FirstFollowK::new(grammar, budget)?,
            sets: Interner::default(),
            is_full: Vec::new(),
            unions: FxHashMap::default(),
            concatenations: FxHashMap::default(),
            rest_firsts: FxHashMap::default(),
        };
        let empty = sets.intern(LookaheadSet::default())?;
        debug_assert_eq!(empty, SetId::EMPTY);
        Ok(sets)
    }

    pub fn get(&self, id: SetId) -> &Arc<LookaheadSet> {
        self.sets.get(id.0)
    }

    /// Whether every string of the set is full, so that what follows the set does not matter.
    pub fn is_full(&self, id: SetId) -> bool {
        self.is_full[id]
    }

    pub fn intern(&mut self, set: LookaheadSet) -> Result<SetId, WorkError> {
        if let Some(number) = self.sets.find(&set) {
            return Ok(SetId(number));
        }
        self.budget.count_kept(set.len() + ENTRY_COST)?;
        self.is_full.push(set.is_full(self.budget.k));
        Ok(SetId(self.sets.intern(Arc::new(set))))
    }

    pub fn union(&mut self, a: SetId, b: SetId) -> Result<SetId, WorkError> {
        // Ordering the operands lets a ∪ b and b ∪ a share one cache entry.
        let low = a.min(b);
        let high = a.max(b);
        if low == high || low == SetId::EMPTY {
            return Ok(high);
        }
        if let Some(&id) = self.unions.get(&(low, high)) {
            return Ok(id);
        }
        self.budget.count_work(self.get(low).len() + self.get(high).len() + ENTRY_COST)?;
        let id = self.intern(self.get(low).union(self.get(high)))?;
        self.unions.insert((low, high), id);
        Ok(id)
    }

    /// FIRST_k(β), where the rule with this dot is A → α • β.
    pub fn first_of_rest(&mut self, rule: RuleId, dot: u32) -> Result<SetId, WorkError> {
        if let Some(&id) = self.rest_firsts.get(&(rule, dot)) {
            return Ok(id);
        }
        let rest = &self.grammar.rules[rule].rhs[dot as usize..];
        let epsilon = LookaheadSet::only(Lookahead::EMPTY);
        let id = self.intern(self.first_follow.first.first_of(rest, &epsilon, self.budget)?)?;
        self.rest_firsts.insert((rule, dot), id);
        Ok(id)
    }

    /// FIRST_k(β t) for all the strings t of `tail`, where the rule with this dot is A → α • β.
    pub fn first_of_rest_then(
        &mut self,
        rule: RuleId,
        dot: u32,
        tail: SetId,
    ) -> Result<SetId, WorkError> {
        let head = self.first_of_rest(rule, dot)?;
        if self.is_full[head] {
            return Ok(head);
        }
        if let Some(&id) = self.concatenations.get(&(head, tail)) {
            return Ok(id);
        }
        self.budget.count_work(ENTRY_COST)?;
        let id = self.intern(self.budget.concat(self.get(head), self.get(tail))?)?;
        self.concatenations.insert((head, tail), id);
        Ok(id)
    }

    /// FOLLOW_k of each nonterminal.
    pub fn follow_sets(&mut self) -> Result<Vec<SetId>, WorkError> {
        self.first_follow.follow.sets.clone().into_iter().map(|set| self.intern(set)).collect()
    }
}
