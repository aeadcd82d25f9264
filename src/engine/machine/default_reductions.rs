//! Default reductions, as Bison's tables have them.
//!
//! A [`Table`] has none: an empty cell is an error. Bison fills most empty cells with the commonest
//! reduction of their row, so its parsers may reduce on a wrong token before they detect the error.
//! `error` rules are written to rely on that:
//!
//! ```text
//! lines → ε | lines line      line → error ;      the input starts with a wrong token
//!
//! State 0 has lines → •, and cannot shift `error`.
//! Only the default reduction leads to lines → lines • line, which can.
//! ```

use crate::engine::repair::shift_on_error;
use crate::grammar::{RuleId, TerminalId};
use crate::repair::{RepairSettings, Strategy};
use crate::table::{Action, StateId, Table};
use crate::util::slices;

/// Whether a parse reads `table` as having default reductions. Only Yacc's recovery needs them.
pub fn are_used(table: &Table, settings: &RepairSettings) -> bool {
    settings.strategy == Strategy::Yacc && !table.is_top_down()
}

/// What Bison does in an empty cell. It takes the commonest reduction of the row, unless the state
/// shifts `error` or `%nonassoc` emptied the cell.
#[cold]
pub fn action_in_empty_cell(table: &Table, state: StateId, terminal: TerminalId) -> Action {
    if table.conflict(state, terminal).is_some() || shift_on_error(table, state).is_some() {
        return Action::Error;
    }
    let reduction_on = |terminal: TerminalId| match table.action(state, terminal) {
        Action::Reduce(rule) => Some(rule),
        _ => None,
    };
    let mut rules: Vec<RuleId> = table.grammar.lookaheads().filter_map(reduction_on).collect();
    rules.sort_unstable();
    slices::longest_run(&rules).map_or(Action::Error, |run| Action::Reduce(run[0]))
}

/// Whether Bison's parser fetches a token before it takes `action` in `state`. It does not if that
/// action is a reduction which, with the default, fills the whole row.
pub fn needs_lookahead(table: &Table, state: StateId, action: Action) -> bool {
    let has_other_action = |terminal: TerminalId| match table.action(state, terminal) {
        Action::Error => table.conflict(state, terminal).is_some(),
        other => other != action,
    };
    !matches!(action, Action::Reduce(_))
        || shift_on_error(table, state).is_some()
        || table.grammar.lookaheads().any(has_other_action)
}
