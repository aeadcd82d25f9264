//! The usual remedy for a conflict of an LR table, in describe.

use super::builder::AnswerBuilder;
use super::precedence::missing_precedence;
use crate::explain::conflict::Remedy;
use crate::grammar::{RuleId, TerminalId};
use crate::table::Method;

/// Describes `remedy` for a conflict on `terminal`.
pub fn describe(builder: &AnswerBuilder, remedy: Remedy, terminal: TerminalId) -> String {
    let grammar = builder.names.grammar;
    let token = builder.token(terminal);
    let lhs = |rule: RuleId| builder.names.nonterminal(grammar.rules[rule].lhs);
    match remedy {
        Remedy::Method(method) => {
            // Only a grammar in Bison's notation shifts the end of input.
            let setting = match (grammar.shifts_end(), method) {
                (true, Method::Ielr) => ", or `%define lr.type ielr` in the grammar".to_owned(),
                (true, _) => String::new(),
                (false, _) => format!(", or `%method {}` in the grammar", method.name()),
            };
            format!("Use `--method {}`{setting}.", method.name())
        }
        Remedy::Operators(rule) => format!(
            "Say how the operators group, with `%left`, `%right` or `%nonassoc`; a later line \
             binds tighter. {}",
            missing_precedence(builder, rule, terminal)
        ),
        Remedy::Dangling(rule) => format!(
            "Like a dangling else, {token} can belong to the inner construct or to one around it. \
             Shifting gives it to the inner one, which is usually meant. To say so, give {token} a \
             higher precedence than rule {rule}. {}",
            missing_precedence(builder, rule, terminal)
        ),
        Remedy::SameRightSide([a, b]) if grammar.rules[a].lhs == grammar.rules[b].lhs => {
            format!("Rules {a} and {b} are the same. Delete one.")
        }
        Remedy::SameRightSide([a, b]) if grammar.rules[a].rhs.is_empty() => format!(
            "Both {} and {} can be empty here. Let only one of them be, or move the empty case to \
             the rule that uses them.",
            lhs(a),
            lhs(b)
        ),
        Remedy::SameRightSide([a, b]) => format!(
            "Rules {a} and {b} have the same right side, and both {} and {} fit here. Keep one and \
             tell the cases apart after parsing, or have the lexer give different tokens. \
             Precedence cannot choose between reductions.",
            lhs(a),
            lhs(b)
        ),
        Remedy::MidRuleAction(rule) => format!(
            "{} is the action in the middle of a rule, on line {}. To run it, the parser must \
             already have chosen that rule. Move the action after the token that decides, or put \
             it in a nonterminal that all the alternatives share.",
            lhs(rule),
            grammar.source.line_column(grammar.rules[rule].span.start).0
        ),
        Remedy::EmptyRule(rule) => format!(
            "The parser must decide too early that {0} is empty. Write the rules that use {0} \
             twice, with it and without it, and drop rule {rule}.",
            lhs(rule)
        ),
        Remedy::Cycle(rule) => format!(
            "By rule {rule}, {} derives itself without reading a token, so there is no end to its \
             trees. Remove the rule, or make its other symbols non-empty.",
            lhs(rule)
        ),
        Remedy::OpenEnded(nonterminal) => format!(
            "Nothing shows whether {} ends before {token}. Add a separator or a closing token, or \
             remove one of the two derivations. If the shift is meant, give {token} a higher \
             precedence than the rule.",
            builder.names.nonterminal(nonterminal)
        ),
        Remedy::TwoDerivations => {
            "The grammar has two ways to derive the same text. Remove one, or \
             narrow a rule so that they no longer overlap. Precedence cannot settle this."
                .to_owned()
        }
        Remedy::Postpone => {
            "Let the parser decide later: write the short rule out where it is used, \
             or merge the rules that start alike, so that nothing is reduced before the token that \
             tells them apart."
                .to_owned()
        }
    }
}
