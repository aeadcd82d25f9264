//! Reducing and taking a move back, on the parser's stack or on a fork of it.

use super::Position;
use crate::grammar::{RuleId, Symbol};
use crate::lr::{Action, StateId, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Shift(Position),
    Reduce(RuleId),
    /// Bison's automata shift `$`, which stays the lookahead.
    ShiftEnd,
}

impl Move {
    pub fn is_shift(self) -> bool {
        matches!(self, Move::Shift(_))
    }
}

pub trait Stack {
    fn top(&self) -> StateId;

    fn depth(&self) -> usize;

    fn push(&mut self, state: StateId);

    fn pop(&mut self, count: usize);

    /// Returns the state that the reduction uncovered, and the one that it pushed.
    #[inline]
    fn reduce(&mut self, table: &Table, rule: RuleId) -> (StateId, StateId) {
        let rule = &table.grammar.rules[rule];
        self.pop(rule.rhs.len());
        let under = self.top();
        let top = table.sure_successor(under, Symbol::Nonterminal(rule.lhs));
        self.push(top);
        (under, top)
    }

    /// The states that a reduction popped follow from its rule, so nothing needs saving.
    fn take_back(&mut self, table: &Table, last: Move) {
        self.pop(1);
        if let Move::Reduce(rule) = last {
            for &symbol in &table.grammar.rules[rule].rhs {
                self.push(edge(table, self.top(), symbol));
            }
        }
    }
}

/// Where a symbol that was once on the stack led, be it by a shift that a detour took.
fn edge(table: &Table, state: StateId, symbol: Symbol) -> StateId {
    let losing_shift = || {
        let Symbol::Terminal(terminal) = symbol else { return None };
        table.conflict(state, terminal)?.losers.iter().find_map(|&action| match action {
            Action::Shift(next) => Some(next),
            _ => None,
        })
    };
    table.successor(state, symbol).or_else(losing_shift).unwrap_or(state)
}

impl Stack for Vec<StateId> {
    #[inline]
    fn top(&self) -> StateId {
        self[self.len() - 1]
    }

    #[inline]
    fn depth(&self) -> usize {
        self.len()
    }

    #[inline]
    fn push(&mut self, state: StateId) {
        Vec::push(self, state);
    }

    #[inline]
    fn pop(&mut self, count: usize) {
        self.truncate(self.len() - count);
    }
}
