//! The states of a top-down table, which are dotted rules.
//!
//! A textbook's LL parser stacks symbols, and a prediction pushes a whole right side. This parser
//! stacks *LL items*: one entry for each rule in progress, with a dot before the symbol that is
//! being parsed. Every move then pushes exactly one entry, as an LR parser's does, so both kinds of
//! parser share the code for forks, undoing and the timeline.
//!
//! The textbook's stack can be read off the items. It is the symbols after the dot of the top item,
//! then those of each lower item without the first, which is already being parsed.
//!
//! ```text
//! S → ( S ) | x       0  S' → • S        2  S → • ( S )      5  S → • x
//!                     1  S' → S •        3  S → ( • S )
//!                                        4  S → ( S • )
//!
//! stack     textbook's, top first     input      action
//! 0         S                         ( x ) $    predict S → ( S )
//! 0 2       ( S )                     ( x ) $    match (
//! 0 3       S )                       x ) $      predict S → x
//! 0 3 5     x )                       x ) $      match x
//! 0 4       )                         ) $        match )
//! 0 1                                 $          accept
//! ```
//!
//! The first state numbers belong to the rows. Of these only row 0 is ever stacked, as the item
//! `S' → • S`. The next state is `S' → S •`. Then come the items of each row's rules, in order.

use std::sync::Arc;

use super::{Action, Item, StateId, Table};
use crate::grammar::{LookaheadSet, NonterminalId, RuleId, Symbol, TerminalId};

/// A state of a top-down table: a dotted rule within one row.
#[derive(Clone, Copy, Debug)]
pub struct LlItem {
    pub item: Item,
    /// The row that chooses a rule for the symbol after the dot, if that is a nonterminal.
    pub row: Option<StateId>,
    /// The row that predicted the item's own rule. Rule 0 and the rows themselves have none.
    pub owner: Option<StateId>,
}

/// A row of a top-down table, which chooses a rule for one nonterminal in one context.
#[derive(Debug)]
pub struct LlRow {
    pub nonterminal: NonterminalId,
    /// The strings that can follow the nonterminal where this row is used.
    pub context: Arc<LookaheadSet>,
    /// If the nonterminal has several rows, which one this is, counted from 1.
    pub context_number: Option<usize>,
    /// The first item of each rule that is not empty, sorted by rule.
    pub first_items: Vec<(RuleId, StateId)>,
}

impl Table {
    /// Makes this a top-down table, with one `LlRow` for each row and one item for each state.
    pub fn with_ll_items(self, ll_rows: Vec<LlRow>, ll_items: Vec<LlItem>) -> Self {
        Self { ll_rows, ll_items, ..self }
    }

    #[inline]
    pub fn is_top_down(&self) -> bool {
        !self.ll_items.is_empty()
    }

    /// The row that `state` reads. Bottom-up, that is the state itself. An LL item reads a row only
    /// if its dot is before a nonterminal.
    #[inline]
    pub fn row(&self, state: StateId) -> Option<StateId> {
        if state.index() < self.row_count { Some(state) } else { self.ll_items[state].row }
    }

    /// The nonterminal and the context of a top-down row.
    pub fn ll_row(&self, row: StateId) -> &LlRow {
        &self.ll_rows[row]
    }

    /// The dotted rule of a top-down state.
    pub fn ll_item(&self, state: StateId) -> LlItem {
        self.ll_items[state]
    }

    /// The LL items that can be on the stack.
    pub fn ll_item_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        let after_rows = (self.row_count..self.ll_items.len()).map(StateId::new);
        std::iter::once(StateId::START).chain(after_rows)
    }

    /// The symbols after the dot of an LL item, without the `$` that may end rule 0.
    pub fn predicted_symbols(&self, state: StateId) -> &[Symbol] {
        let rest = self.ll_items[state].item.rest(&self.grammar);
        rest.strip_suffix(&[Symbol::Terminal(TerminalId::END)]).unwrap_or(rest)
    }

    /// The item `S' → S •`, at which the whole sentence has been read.
    pub fn final_ll_item(&self) -> StateId {
        StateId::new(self.row_count)
    }

    /// Whether an LL item is a *tail item*: its dot is before the last symbol of a user's rule. As
    /// in a tail call, such an item is popped as soon as that symbol is predicted or matched.
    pub fn is_tail_item(&self, state: StateId) -> bool {
        state > self.final_ll_item() && self.predicted_symbols(state).len() == 1
    }

    /// The LL item with its dot one symbol further on. `state` must not be a tail item.
    pub fn next_ll_item(&self, state: StateId) -> StateId {
        if state == StateId::START { self.final_ll_item() } else { StateId(state.0 + 1) }
    }

    /// The LL item that is pushed when `state` predicts `rule`. An empty rule has none.
    pub fn first_ll_item(&self, state: StateId, rule: RuleId) -> Option<StateId> {
        let first_items = &self.ll_rows[self.row(state)?].first_items;
        let index = first_items.binary_search_by_key(&rule, |&(rule, _)| rule).ok()?;
        Some(first_items[index].1)
    }

    /// The action of a top-down state that is not itself a row.
    pub(super) fn action_at_ll_item(&self, state: StateId, terminal: TerminalId) -> Action {
        if let Some(row) = self.ll_items[state].row {
            return Action::unpack(self.grid.get(row, Symbol::Terminal(terminal)));
        }
        match self.predicted_symbols(state).first() {
            Some(&next) if next == Symbol::Terminal(terminal) => Action::Match,
            None if terminal == TerminalId::END => Action::Accept,
            _ => Action::Error,
        }
    }
}
