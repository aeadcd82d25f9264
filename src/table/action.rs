//! What a cell tells the parser to do.

use super::StateId;
use crate::grammar::RuleId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Shift(StateId),
    Reduce(RuleId),
    /// Top-down: put the rule's right side in place of the predicted nonterminal.
    Predict(RuleId),
    /// Top-down: read the predicted terminal.
    Match,
    Accept,
    Error,
}

impl Action {
    /// The rule that it reduces or predicts by.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Action::Reduce(rule) | Action::Predict(rule) => Some(rule),
            _ => None,
        }
    }

    /// Whether it takes the token off the input.
    #[inline]
    pub fn reads(self) -> bool {
        matches!(self, Action::Shift(_) | Action::Match)
    }

    pub(super) fn pack(self) -> u32 {
        match self {
            Action::Error => 0,
            Action::Shift(state) => state.0 << 3 | 1,
            Action::Reduce(rule) => rule.0 << 3 | 2,
            Action::Predict(rule) => rule.0 << 3 | 3,
            Action::Match => 4,
            Action::Accept => 5,
        }
    }

    #[inline]
    pub(super) fn unpack(cell: u32) -> Self {
        match cell & 7 {
            1 => Action::Shift(Self::target(cell)),
            2 => Action::Reduce(RuleId(cell >> 3)),
            3 => Action::Predict(RuleId(cell >> 3)),
            4 => Action::Match,
            5 => Action::Accept,
            _ => Action::Error,
        }
    }

    /// The state of a packed shift.
    #[inline]
    pub(super) fn target(cell: u32) -> StateId {
        StateId(cell >> 3)
    }
}
