//! The table as it is printed: its columns, and what each cell holds.
//!
//! With k above 1 a printed column is a whole string of k terminals, although the parser itself
//! looks at no more of the string than it needs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Action, Conflict, StateId, Table};
use crate::grammar::{Lookahead, LookaheadSet, Symbol, TerminalId};

/// A column of the table: a nonterminal, or a terminal with the k - 1 terminals that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    pub symbol: Symbol,
    /// The terminals after `symbol`. Empty for a nonterminal, and with k = 1.
    pub rest: Lookahead,
}

impl From<Symbol> for Column {
    fn from(symbol: Symbol) -> Self {
        Self { symbol, rest: Lookahead::EMPTY }
    }
}

impl Column {
    pub fn of(terminal: TerminalId, rest: Lookahead) -> Self {
        Self { symbol: Symbol::Terminal(terminal), rest }
    }

    fn of_terminal(terminal: TerminalId) -> Self {
        Self::of(terminal, Lookahead::EMPTY)
    }
}

/// One column for each distinct string, in dictionary order.
fn string_columns(strings: impl IntoIterator<Item = Lookahead>) -> Vec<Column> {
    let sorted = LookaheadSet::from_iter(strings);
    let split = sorted.strings().iter().filter_map(|it| it.split_first());
    split.map(|(terminal, rest)| Column::of(terminal, rest)).collect()
}

impl Table {
    /// The columns for actions and then, in a bottom-up table, those for gotos.
    pub fn columns(&self) -> &[Column] {
        self.columns.get_or_init(|| {
            let mut columns = self.action_columns();
            if !self.is_top_down() {
                let nonterminals = self.grammar.nonterminal_ids().map(Symbol::Nonterminal);
                columns.extend(nonterminals.map(Column::from));
            }
            columns
        })
    }

    /// Every terminal or, with k above 1, every string on which some row has an action.
    fn action_columns(&self) -> Vec<Column> {
        if self.k == 1 {
            return self.grammar.lookaheads().map(Column::of_terminal).collect();
        }
        // Many actions share one interned set, which is read only once.
        let mut seen_sets = FxHashSet::default();
        let mut strings: FxHashSet<Lookahead> = FxHashSet::default();
        for action in self.string_rows.iter().flat_map(|row| &row.actions) {
            if seen_sets.insert(Arc::as_ptr(&action.strings)) {
                strings.extend(action.strings.strings());
            }
        }
        string_columns(strings)
    }

    /// The columns in which a row has an action or a conflict, in order and without the gotos.
    pub fn filled_columns(&self, row: StateId) -> Vec<Column> {
        if self.k > 1 {
            let strings = self.action_lookaheads(row).iter().flat_map(|it| it.strings.strings());
            return string_columns(strings.copied());
        }
        let is_filled = |&terminal: &TerminalId| {
            self.action(row, terminal) != Action::Error || self.conflict(row, terminal).is_some()
        };
        self.grammar.lookaheads().filter(is_filled).map(Column::of_terminal).collect()
    }

    /// The action in a cell, with its conflict settled. A goto is given as a shift.
    pub fn cell(&self, row: StateId, column: Column) -> Action {
        let Symbol::Terminal(terminal) = column.symbol else {
            return self.successor(row, column.symbol).map_or(Action::Error, Action::Shift);
        };
        if self.k == 1 {
            return self.action(row, terminal);
        }
        if let Some(conflict) = self.conflict_in_cell(row, column) {
            return conflict.chosen;
        }
        let string = Lookahead::single(terminal).concat(column.rest);
        let applicable = self.action_lookaheads(row).iter().find(|it| it.strings.contains(string));
        applicable.map_or(Action::Error, |it| it.action)
    }

    /// The conflict in a cell, if it has one.
    pub fn conflict_in_cell(&self, row: StateId, column: Column) -> Option<&Conflict> {
        self.conflict_at(row, column.symbol.terminal()?, column.rest)
    }
}
