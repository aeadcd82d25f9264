//! The comparisons that precedence makes in a cell, one for each reduction against the shift.

use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::table::{Action, Conflict, PrecedenceVerdict};

/// The actions that want a cell, the table's own first.
pub fn actions(conflict: &Conflict) -> Vec<Action> {
    let chosen = Some(conflict.chosen).filter(|&action| action != Action::Error);
    chosen.into_iter().chain(conflict.losers.iter().copied()).collect()
}

/// The comparisons made in a cell, in the order of the rules. They stop once the shift has lost.
pub fn comparisons(grammar: &Grammar, conflict: &Conflict) -> Vec<(RuleId, PrecedenceVerdict)> {
    let actions = actions(conflict);
    let mut rules: Vec<RuleId> = actions.iter().filter_map(|it| it.rule()).collect();
    if rules.len() == actions.len() {
        return Vec::new();
    }
    rules.sort_unstable();
    let mut made = Vec::new();
    for rule in rules {
        let verdict = PrecedenceVerdict::of(grammar, rule, conflict.terminal);
        made.push((rule, verdict));
        if matches!(verdict, PrecedenceVerdict::Reduce | PrecedenceVerdict::Neither) {
            break;
        }
    }
    made
}

/// The last terminal of a rule, whose precedence the rule has unless `%prec` gives it another.
pub fn last_terminal(grammar: &Grammar, rule: RuleId) -> Option<TerminalId> {
    grammar.rules[rule].rhs.iter().rev().find_map(|&symbol| match symbol {
        Symbol::Terminal(terminal) => Some(terminal),
        Symbol::Nonterminal(_) => None,
    })
}
