//! Default reductions, as Bison's tables have them.
//!
//! The cells of a [`Table`] have none: an empty cell is an error. Bison fills most empty cells with
//! the commonest reduction of their row, so its parsers may reduce on a wrong token before they
//! detect the error. `error` rules are written to rely on that:
//!
//! ```text
//! lines → ε | lines line      line → error ;      the input starts with a wrong token
//!
//! State 0 has lines → •, and cannot shift `error`.
//! Only the default reduction leads to lines → lines • line, which can.
//! ```
//!
//! If the default reduction fills the whole row, the parser makes it before it reads a token.

use std::sync::OnceLock;

use super::{Action, Method, StateId, Table};
use crate::grammar::{Convention, DefaultReductions, RuleId, Symbol, TerminalId};
use crate::util::slices;

/// The default reduction of each row, worked out on first use.
pub(super) type RowDefaults = OnceLock<Vec<OnceLock<Option<RowDefault>>>>;

/// The default reduction of one row.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowDefault {
    rule: RuleId,
    /// Whether the row has no other action.
    fills_row: bool,
}

impl Table {
    /// The rule that Bison's parser reduces by in `state` before it reads a token, if there is one.
    #[inline]
    pub fn reduction_without_lookahead(&self, state: StateId) -> Option<RuleId> {
        self.row_default(state).filter(|default| default.fills_row).map(|default| default.rule)
    }

    /// What Bison's parser does where the cell of `state` and `terminal` is empty. A cell that
    /// `%nonassoc` has emptied stays an error.
    pub fn action_in_empty_cell(&self, state: StateId, terminal: TerminalId) -> Action {
        match self.row_default(state) {
            Some(default) if self.conflict(state, terminal).is_none() => {
                Action::Reduce(default.rule)
            }
            _ => Action::Error,
        }
    }

    /// The state to which `state` shifts `error`, if it does. A top-down table never does.
    pub fn shift_on_error(&self, state: StateId) -> Option<StateId> {
        if self.is_top_down() {
            return None;
        }
        self.successor(state, Symbol::Terminal(self.grammar.recovery_token()?))
    }

    /// Which states have a default reduction: as the grammar says, or else as Bison chooses.
    fn default_reductions(&self) -> DefaultReductions {
        match self.grammar.convention {
            Convention::Bison { default_reductions: Some(chosen), .. } => chosen,
            Convention::Bison { .. } if self.method == Method::Lr => DefaultReductions::Accepting,
            _ => DefaultReductions::Most,
        }
    }

    /// The default reduction of `state`. A top-down table has no states, and so gives `None`.
    #[inline]
    fn row_default(&self, state: StateId) -> Option<RowDefault> {
        let rows = self.row_defaults.get_or_init(|| vec![OnceLock::new(); self.states.len()]);
        *rows.get(state.index())?.get_or_init(|| self.find_row_default(state))
    }

    fn find_row_default(&self, state: StateId) -> Option<RowDefault> {
        let is_allowed = match self.default_reductions() {
            DefaultReductions::Most => self.shift_on_error(state).is_none(),
            DefaultReductions::Consistent => self.is_consistent(state),
            DefaultReductions::Accepting => false,
        };
        if !is_allowed {
            return None;
        }
        let actions = || self.grammar.lookaheads().map(|it| (it, self.action(state, it)));
        let mut rules: Vec<RuleId> = actions().filter_map(|(_, action)| action.rule()).collect();
        // A consistent state reduces even if no token can follow its rule.
        if self.is_consistent(state) {
            rules.extend(self.states[state].reductions[0].action().rule());
        }
        rules.sort_unstable();
        let rule = slices::longest_run(&rules)?[0];
        let fills_row = actions().all(|(terminal, action)| match action {
            Action::Error => self.conflict(state, terminal).is_none(),
            _ => action == Action::Reduce(rule),
        });
        Some(RowDefault { rule, fills_row })
    }

    /// Whether `state` has one reduction and no shift, before any conflict is settled.
    fn is_consistent(&self, state: StateId) -> bool {
        self.states[state].reductions.len() == 1
            && self.states[state].shifts().next().is_none()
            && self.conflicts_in(state).is_empty()
    }
}
