//! Settling a cell that several actions want, as Yacc does: by precedence, then in favour of
//! shifting, then of the earlier rule.

use std::cmp::Ordering;

use super::{Action, StateId};
use crate::grammar::{Associativity, Grammar, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: StateId,
    pub terminal: TerminalId,
    /// `Action::Error` where `%nonassoc` empties the cell.
    pub chosen: Action,
    pub losers: Vec<Action>,
    /// What precedence left unsettled.
    pub counts: ConflictCounts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl ConflictCounts {
    pub fn total(self) -> usize {
        self.shift_reduce + self.reduce_reduce
    }
}

/// Why the chosen action won.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settlement {
    Precedence,
    ShiftFirst,
    EarlierRule,
}

impl Conflict {
    /// Settles `actions`: the shift or the accept if there is one, then reductions by rule number.
    pub(super) fn settle(
        grammar: &Grammar,
        state: StateId,
        terminal: TerminalId,
        mut actions: Vec<Action>,
    ) -> Self {
        let mut shift = actions.first().copied().filter(|it| !matches!(it, Action::Reduce(_)));
        let mut reductions = Vec::new();
        let mut forbidden = false;
        for &action in &actions {
            let Action::Reduce(rule) = action else { continue };
            // Once a reduction has beaten the shift, later ones have nothing to be compared with.
            let token = shift.and(grammar.terminals[terminal].precedence);
            let (keep_shift, keep_reduction) = match token.zip(grammar.rules[rule].precedence) {
                None => (true, true),
                Some((token, rule)) => match (token.level.cmp(&rule.level), token.associativity) {
                    (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => {
                        (true, false)
                    }
                    (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
                    (Ordering::Equal, Associativity::Nonassoc) => (false, false),
                    (Ordering::Equal, Associativity::Unspecified) => (true, true),
                },
            };
            forbidden |= !keep_shift && !keep_reduction;
            shift = shift.filter(|_| keep_shift);
            reductions.extend(keep_reduction.then_some(action));
        }
        let counts = ConflictCounts {
            shift_reduce: usize::from(shift.is_some() && !reductions.is_empty()),
            reduce_reduce: reductions.len().saturating_sub(1),
        };
        let winner = shift.or(reductions.first().copied()).filter(|_| !forbidden);
        let chosen = winner.unwrap_or(Action::Error);
        actions.retain(|&action| action != chosen);
        Self { state, terminal, chosen, losers: actions, counts }
    }

    pub fn is_settled(&self) -> bool {
        self.counts.total() == 0
    }

    pub fn settlement(&self) -> Settlement {
        match self.counts {
            ConflictCounts { shift_reduce: 1.., .. } => Settlement::ShiftFirst,
            ConflictCounts { reduce_reduce: 1.., .. } => Settlement::EarlierRule,
            _ => Settlement::Precedence,
        }
    }
}
