//! Making a move and taking it back, on the parser's stack or on a fork of it.

pub(crate) mod fork;
pub(crate) mod interned;
pub(crate) mod loop_guard;
pub(crate) mod trial_k;

use super::Position;
use crate::grammar::{RuleId, Symbol};
use crate::table::{Action, StateId, Table};

/// `from` is the state that was on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// A shift or a match. If it `peeked`, it or a move before it on this token rests on later tokens.
    Shift {
        position: Position,
        from: StateId,
        peeked: bool,
    },
    Reduce(RuleId),
    Predict {
        rule: RuleId,
        from: StateId,
    },
    /// Bison's automata shift `$`, which stays the lookahead.
    ShiftEnd,
}

impl Move {
    pub fn is_shift(self) -> bool {
        matches!(self, Move::Shift { .. })
    }

    pub fn rule(self) -> Option<RuleId> {
        match self {
            Move::Reduce(rule) | Move::Predict { rule, .. } => Some(rule),
            Move::Shift { .. } | Move::ShiftEnd => None,
        }
    }
}

/// The two states on top after a move, the upper one last. Every move pushes exactly one.
pub type Pair = (StateId, StateId);

pub trait Stack {
    fn top(&self) -> StateId;

    fn depth(&self) -> usize;

    fn push(&mut self, state: StateId);

    fn pop(&mut self, count: usize);

    /// To accept, or to fail, changes nothing.
    #[inline]
    fn make(&mut self, table: &Table, action: Action) -> Pair {
        match action {
            Action::Shift(next) => self.replace(0, next),
            Action::Reduce(rule) => self.reduce(table, rule),
            Action::Predict(rule) => match table.expansion(self.top(), rule) {
                Some(first) => self.replace(usize::from(table.is_tail(self.top())), first),
                None => self.pass(table),
            },
            Action::Match => self.pass(table),
            Action::Accept | Action::Error => (self.top(), self.top()),
        }
    }

    #[inline]
    fn replace(&mut self, count: usize, top: StateId) -> Pair {
        self.pop(count);
        let under = self.top();
        self.push(top);
        (under, top)
    }

    #[inline]
    fn reduce(&mut self, table: &Table, rule: RuleId) -> Pair {
        let rule = &table.grammar.rules[rule];
        self.pop(rule.rhs.len());
        self.replace(0, table.sure_successor(self.top(), Symbol::Nonterminal(rule.lhs)))
    }

    /// Top-down: takes the predicted symbol for read. The bottom entry always stays.
    fn pass(&mut self, table: &Table) -> Pair {
        self.pop(usize::from(table.is_tail(self.top())));
        let place = self.top();
        self.replace(usize::from(place != StateId::START), table.after(place))
    }

    /// The states that a move popped follow from its rule, so nothing more needs saving.
    fn take_back(&mut self, table: &Table, last: Move) {
        let pushed = self.top();
        self.pop(1);
        match last {
            Move::Reduce(rule) => {
                for &symbol in &table.grammar.rules[rule].rhs {
                    self.push(table.edge(self.top(), symbol).unwrap_or(self.top()));
                }
            }
            Move::Predict { from, .. } | Move::Shift { from, .. } if table.is_top_down() => {
                let has_expanded = matches!(last, Move::Predict { rule, .. } if table.expansion(from, rule).is_some());
                if !has_expanded && pushed != table.last_place() {
                    self.push(StateId(pushed.0 - 1));
                }
                if table.is_tail(from) {
                    self.push(from);
                }
            }
            _ => {}
        }
    }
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
