//! Says how precedence settles a conflict, or why it does not.

use super::builder::{AnswerBuilder, capitalised};
use crate::explain::precedence::{comparisons, last_terminal};
use crate::grammar::{Associativity, RuleId, TerminalId};
use crate::table::{Action, Conflict, PrecedenceVerdict, Settlement};
use crate::text::display::series;

/// The most comparisons shown for one cell.
const MAX_COMPARISONS: usize = 6;
/// The most terminals named as examples of a precedence level.
const MAX_PEERS: usize = 3;

/// Writes which action of `conflict` wins, and each comparison that led there.
pub fn write_settlement(builder: &mut AnswerBuilder, conflict: &Conflict) {
    builder.heading(match conflict.chosen {
        Action::Error => "The cell is left empty".to_owned(),
        chosen => format!("{} wins", capitalised(&builder.names.action(chosen))),
    });
    for &(rule, verdict) in
        comparisons(builder.names.grammar, conflict).iter().take(MAX_COMPARISONS)
    {
        builder.text(comparison(builder, rule, conflict.terminal, verdict));
    }
    if conflict.chosen == Action::Error {
        return;
    }
    match conflict.settlement() {
        Settlement::Precedence | Settlement::ReadsFirst => {}
        Settlement::ShiftFirst => builder.text("So the conflict stays, and shifting comes first."),
        Settlement::EarlierRule => builder.text(
            "Precedence does not choose between reductions. The conflict stays, and the earlier \
             rule comes first.",
        ),
    }
}

/// Describes how reducing by `rule` compares with shifting `terminal`.
fn comparison(
    builder: &AnswerBuilder,
    rule: RuleId,
    terminal: TerminalId,
    verdict: PrecedenceVerdict,
) -> String {
    let grammar = builder.names.grammar;
    let (Some(of_rule), Some(of_token)) =
        (grammar.rules[rule].precedence, grammar.terminals[terminal].precedence)
    else {
        return missing_precedence(builder, rule, terminal);
    };
    if verdict == PrecedenceVerdict::Both {
        return missing_precedence(builder, rule, terminal);
    }
    let has_rule_level = |&other: &TerminalId| grammar.terminals[other].precedence == Some(of_rule);
    let source = if let Some(last) = last_terminal(grammar, rule).filter(has_rule_level) {
        format!("its last terminal, {}", builder.token(last))
    } else {
        let peers = grammar.terminal_ids().filter(has_rule_level).take(MAX_PEERS);
        match &peers.map(|peer| builder.token(peer)).collect::<Vec<_>>()[..] {
            [] => "`%prec`".to_owned(),
            peers => format!("`%prec`, like {}", series(peers, "and")),
        }
    };
    let outcome = if of_rule.level == of_token.level {
        match of_token.associativity {
            Associativity::Left => "That level is `%left`, so the rule is reduced",
            Associativity::Right => "That level is `%right`, so the token is shifted",
            _ => "That level is `%nonassoc`, so the token is an error here",
        }
    } else if verdict == PrecedenceVerdict::Shift {
        "The token binds tighter, so it is shifted"
    } else {
        "The rule binds tighter, so it is reduced"
    };
    format!(
        "Rule {rule} has level {} from {source}; {} has level {}. {outcome}.",
        of_rule.level,
        builder.token(terminal),
        of_token.level
    )
}

/// Says why precedence does not settle `rule` against `terminal`.
pub fn missing_precedence(builder: &AnswerBuilder, rule: RuleId, terminal: TerminalId) -> String {
    let grammar = builder.names.grammar;
    let token = builder.token(terminal);
    let last = last_terminal(grammar, rule);
    let source = match last {
        Some(last) if grammar.terminals[last].precedence.is_none() => {
            format!("its last terminal, {}, or from `%prec`", builder.token(last))
        }
        _ => "`%prec`".to_owned(),
    };
    match (grammar.terminals[terminal].precedence, grammar.rules[rule].precedence) {
        (Some(_), Some(_)) => {
            format!("Rule {rule} and {token} have the same level, and `%precedence` breaks no tie.")
        }
        (None, Some(_)) => format!("Rule {rule} has a precedence, but {token} has none."),
        (None, None) if last == Some(terminal) => {
            format!("{token} has no precedence, so neither has rule {rule}.")
        }
        (None, None) => format!(
            "Neither {token} nor rule {rule} has a precedence; the rule would take one from \
             {source}."
        ),
        (Some(_), None) => {
            format!("Rule {rule} has no precedence; it would take one from {source}.")
        }
    }
}
