//! The states of a top-down table.
//!
//! The textbook's stack holds symbols, and a prediction pushes a whole right side. Here it holds *places*:
//! one entry for each rule under way, with a dot before the symbol that it is at. The symbols after the
//! dots, from the top down, are the textbook's stack. Every move then pushes exactly one entry, as an LR
//! parser's does, and so the two share their forks, their undoing and their timeline.
//!
//! The rows come first among the states. Only row 0 is ever stacked, as the place `S' → • S`. The next
//! state is `S' → S •`, and then come the places of each row's rules, one after the other.

use std::sync::Arc;

use super::{Action, Item, StateId, Table};
use crate::grammar::{LookaheadSet, NonterminalId, RuleId, Symbol, TerminalId};

#[derive(Clone, Copy, Debug)]
pub struct LlItem {
    pub item: Item,
    /// The row that it reads, if its symbol is a nonterminal.
    pub row: Option<StateId>,
    /// The row whose rule it lies in.
    pub owner: Option<StateId>,
}

/// What a row is for.
#[derive(Debug)]
pub struct LlRow {
    pub nonterminal: NonterminalId,
    /// The strings that can follow it.
    pub context: Arc<LookaheadSet>,
    /// If the nonterminal has several rows, which one this is, from 1.
    pub copy: Option<usize>,
    /// The first place of each rule that is not empty, by rule.
    pub first_items: Vec<(RuleId, StateId)>,
}

impl Table {
    pub fn with_ll_items(self, predictions: Vec<LlRow>, places: Vec<LlItem>) -> Self {
        Self { ll_rows: predictions, ll_items: places, ..self }
    }

    #[inline]
    pub fn is_top_down(&self) -> bool {
        !self.ll_items.is_empty()
    }

    /// The row that `state` reads. A place before a terminal reads none.
    #[inline]
    pub fn row(&self, state: StateId) -> Option<StateId> {
        if state.index() < self.row_count { Some(state) } else { self.ll_items[state].row }
    }

    pub fn prediction(&self, row: StateId) -> &LlRow {
        &self.ll_rows[row]
    }

    pub fn place(&self, state: StateId) -> LlItem {
        self.ll_items[state]
    }

    /// The places that can be on the stack.
    pub fn place_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        [0].into_iter().chain(self.row_count..self.ll_items.len()).map(StateId::new)
    }

    /// The symbols from the dot of a place on, without `$`.
    pub fn predicted(&self, state: StateId) -> &[Symbol] {
        let rest = self.ll_items[state].item.rest(&self.grammar);
        rest.strip_suffix(&[Symbol::Terminal(TerminalId::END)]).unwrap_or(rest)
    }

    /// The place at which the whole sentence has been read.
    pub fn last_place(&self) -> StateId {
        StateId::new(self.row_count)
    }

    /// Whether a place has nothing after its own symbol. Once that is under way, it leaves the stack.
    pub fn is_tail(&self, state: StateId) -> bool {
        state > self.last_place() && self.predicted(state).len() == 1
    }

    /// The place one symbol on. A tail has none.
    pub fn after(&self, state: StateId) -> StateId {
        if state == StateId::START { self.last_place() } else { StateId(state.0 + 1) }
    }

    /// The first place of a rule that `state` predicts, unless the rule is empty.
    pub fn expansion(&self, state: StateId, rule: RuleId) -> Option<StateId> {
        let starts = &self.ll_rows[self.row(state)?].first_items;
        Some(starts[starts.binary_search_by_key(&rule, |it| it.0).ok()?].1)
    }

    pub(super) fn action_at_ll_item(&self, state: StateId, terminal: TerminalId) -> Action {
        match (self.ll_items[state].row, self.predicted(state).first()) {
            (Some(row), _) => Action::unpack(self.grid.get(row, Symbol::Terminal(terminal))),
            (None, Some(&next)) if next == Symbol::Terminal(terminal) => Action::Match,
            (None, None) if terminal == TerminalId::END => Action::Accept,
            _ => Action::Error,
        }
    }
}
