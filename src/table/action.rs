//! The content of a table's cell, and how it is packed into a `u32`.

use super::StateId;
use crate::grammar::RuleId;

/// A packed action has a tag for its variant in this many low bits, and its operand above them.
const TAG_BITS: u32 = 3;
const TAG_MASK: u32 = (1 << TAG_BITS) - 1;

/// The tag of an error is 0, so that a cell of the grid that was never set is an error.
const ERROR: u32 = 0;
const SHIFT: u32 = 1;
const REDUCE: u32 = 2;
const PREDICT: u32 = 3;
const MATCH: u32 = 4;
const ACCEPT: u32 = 5;

/// What a cell tells the parser to do.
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
    /// The rule of a reduction or a prediction.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Action::Reduce(rule) | Action::Predict(rule) => Some(rule),
            _ => None,
        }
    }

    /// The state that a shift pushes.
    #[inline]
    pub fn shift_target(self) -> Option<StateId> {
        if let Action::Shift(target) = self { Some(target) } else { None }
    }

    /// Whether the action takes the token off the input.
    #[inline]
    pub fn consumes_token(self) -> bool {
        matches!(self, Action::Shift(_) | Action::Match)
    }

    pub(super) fn pack(self) -> u32 {
        match self {
            Action::Error => ERROR,
            Action::Shift(state) => (state.0 << TAG_BITS) | SHIFT,
            Action::Reduce(rule) => (rule.0 << TAG_BITS) | REDUCE,
            Action::Predict(rule) => (rule.0 << TAG_BITS) | PREDICT,
            Action::Match => MATCH,
            Action::Accept => ACCEPT,
        }
    }

    #[inline]
    pub(super) fn unpack(cell: u32) -> Self {
        match cell & TAG_MASK {
            SHIFT => Action::Shift(Self::unpack_shift(cell)),
            REDUCE => Action::Reduce(RuleId(cell >> TAG_BITS)),
            PREDICT => Action::Predict(RuleId(cell >> TAG_BITS)),
            MATCH => Action::Match,
            ACCEPT => Action::Accept,
            _ => Action::Error,
        }
    }

    /// The target of a cell that is known to hold a shift. The tag is not tested.
    #[inline]
    pub(super) fn unpack_shift(cell: u32) -> StateId {
        StateId(cell >> TAG_BITS)
    }
}
