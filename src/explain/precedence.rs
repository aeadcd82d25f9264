//! Why precedence settled a conflict as it did: its comparisons of each reduction with the shift.

use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::table::{Action, Conflict, PrecedenceVerdict};

/// The actions that compete for a cell. The one that the table chose comes first, unless
/// `%nonassoc` left the cell empty.
pub fn competing_actions(conflict: &Conflict) -> Vec<Action> {
    let mut actions = Vec::new();
    if conflict.chosen != Action::Error {
        actions.push(conflict.chosen);
    }
    actions.extend(&conflict.losers);
    actions
}

/// The comparisons that precedence makes in a cell, in the order of the rules. They stop once the
/// shift has lost, and a cell that holds only reductions has none.
pub fn comparisons(grammar: &Grammar, conflict: &Conflict) -> Vec<(RuleId, PrecedenceVerdict)> {
    let competing = competing_actions(conflict);
    let mut rules: Vec<RuleId> = competing.iter().filter_map(|it| it.rule()).collect();
    if rules.len() == competing.len() {
        return Vec::new();
    }
    rules.sort_unstable();
    let mut comparisons = Vec::new();
    for rule in rules {
        let verdict = PrecedenceVerdict::of(grammar, rule, conflict.terminal);
        comparisons.push((rule, verdict));
        if matches!(verdict, PrecedenceVerdict::Reduce | PrecedenceVerdict::Neither) {
            break;
        }
    }
    comparisons
}

/// The last terminal of a rule, whose precedence the rule has unless `%prec` gives it another.
pub fn last_terminal(grammar: &Grammar, rule: RuleId) -> Option<TerminalId> {
    grammar.rules[rule].rhs.iter().rev().find_map(|symbol| symbol.terminal())
}
