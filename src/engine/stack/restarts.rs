//! The stacks from which global recovery and panic mode may restart the parse.
//!
//! A restart keeps a bottom part of the stack. Global recovery then *assumes* a nonterminal: it
//! goes on as if one had just been read. Panic mode assumes nothing.
//!
//! ```text
//! the stack is 0 E1 +6, where state 6 has E → E + • T
//!
//! popped    global recovery             panic mode
//! 0         0 E + T,  0 E + F           0 E +
//! 1         none: state 1 has no goto   0 E
//! 2         0 E,  0 T,  0 F             0
//! ```

use smallvec::{SmallVec, smallvec};

use super::{Fork, Stack};
use crate::grammar::{NonterminalId, RuleId};
use crate::repair::global::{Restart, Restarts};

impl Restarts for Fork<'_> {
    fn depth(&self) -> usize {
        Stack::depth(self)
    }

    fn restarts(&self, floor: usize, assumes: bool) -> impl Iterator<Item = Restart<Self>> {
        let restarts: Box<dyn Iterator<Item = Restart<Self>>> =
            if self.table.is_top_down() && !assumes {
                Box::new(self.restarts_dropping_symbols(floor))
            } else {
                let depths = (floor + 1..=Stack::depth(self)).rev();
                Box::new(depths.flat_map(move |depth| self.restarts_at(depth, assumes)))
            };
        restarts
    }
}

impl Fork<'_> {
    /// The restarts of top-down panic mode, which drops one predicted symbol at a time. One entry
    /// of the stack may hold several of those.
    fn restarts_dropping_symbols(&self, floor: usize) -> impl Iterator<Item = Restart<Self>> {
        let drop_symbol = |fork: &Self| {
            (fork.top() != fork.table.final_ll_item()).then(|| fork.past_predicted_symbol())
        };
        std::iter::successors(Some(self.clone()), drop_symbol)
            .take_while(move |fork| Stack::depth(fork) > floor)
            .zip(0..)
            .map(|(fork, dropped)| (dropped, None, fork))
    }

    /// The restarts that keep the first `depth` entries.
    fn restarts_at(&self, depth: usize, assumes: bool) -> SmallVec<[Restart<Self>; 1]> {
        let popped = (Stack::depth(self) - depth) as u32;
        let kept = self.prefix(depth);
        if !assumes {
            return smallvec![(popped, None, kept)];
        }
        if self.table.is_top_down() {
            return match self.awaited_nonterminal(depth) {
                Some(awaited) => smallvec![(popped, Some(awaited), kept.past_predicted_symbol())],
                None => SmallVec::new(),
            };
        }
        let take_goto = |(nonterminal, state)| {
            let mut fork = kept.clone();
            fork.push(state);
            (popped, Some(nonterminal), fork)
        };
        self.table.gotos(kept.top()).into_iter().map(take_goto).collect()
    }

    /// The one nonterminal that the first `depth` entries of a top-down stack can assume: the left
    /// side of the rule under way just above them, or else the nonterminal that they predict.
    fn awaited_nonterminal(&self, depth: usize) -> Option<NonterminalId> {
        let table = self.table;
        if depth < Stack::depth(self) {
            let rule = table.ll_item(self.prefix(depth + 1).top()).item.rule;
            if rule != RuleId::START {
                return Some(table.grammar.rules[rule].lhs);
            }
        }
        table.predicted_symbols(self.prefix(depth).top()).first()?.nonterminal()
    }

    /// A copy with only the first `depth` entries.
    fn prefix(&self, depth: usize) -> Self {
        let mut prefix = self.clone();
        prefix.pop(Stack::depth(self) - depth);
        prefix
    }

    /// A copy of a top-down stack, with the dot moved past the predicted symbol.
    fn past_predicted_symbol(&self) -> Self {
        let mut fork = self.clone();
        fork.advance_dot(self.table);
        fork
    }
}
