//! The well-known shapes of conflict, each of which has a usual remedy.

use super::ConflictKind;
use crate::explain::search::graph::StateGraph;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::table::{Action, Conflict, Item, Method};

/// The shape of a conflict, from which the report words its advice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// This stronger method has no conflict in the cell.
    Method(Method),
    /// An operand can end this rule or begin an operator's rule, as in `E → E + E`.
    Operators(RuleId),
    /// An optional ending can belong to this rule or to one around it, like a dangling `else`.
    Dangling(RuleId),
    /// These two rules have the same right side, which may be empty.
    SameRightSide([RuleId; 2]),
    /// This empty rule stands for a Yacc action in the middle of another rule.
    MidRuleAction(RuleId),
    /// This empty rule has to be reduced before the parser can know that it applies.
    EmptyRule(RuleId),
    /// This rule derives its own left side and reads nothing, as in `S → S`.
    Cycle(RuleId),
    /// Nothing shows where this nonterminal ends and what follows it begins.
    OpenEnded(NonterminalId),
    /// The grammar derives the same text in two ways, in none of the shapes above.
    TwoDerivations,
    /// The token that decides comes later, so the grammar should put off the reduction.
    Postpone,
}

/// The remedy for a conflict of `kind` between two `actions`.
pub fn choose_remedy(
    graph: &StateGraph,
    conflict: &Conflict,
    actions: [Action; 2],
    kind: ConflictKind,
) -> Remedy {
    let grammar = graph.grammar;
    let reduced: Vec<RuleId> = actions.into_iter().filter_map(Action::rule).collect();
    match kind {
        ConflictKind::CoarseLookaheads(method) | ConflictKind::MergedStates(method) => {
            Remedy::Method(method)
        }
        ConflictKind::Lookahead | ConflictKind::Unknown => {
            if let Some(&rule) = reduced.iter().find(|&&it| is_mid_rule_action(grammar, it)) {
                Remedy::MidRuleAction(rule)
            } else if let Some(&rule) = reduced.iter().find(|&&it| grammar.rules[it].rhs.is_empty())
            {
                Remedy::EmptyRule(rule)
            } else {
                Remedy::Postpone
            }
        }
        ConflictKind::Ambiguity => {
            if let Some(&rule) = reduced.iter().find(|&&it| is_cycle(grammar, it)) {
                return Remedy::Cycle(rule);
            }
            match reduced[..] {
                [a, b] if grammar.rules[a].rhs == grammar.rules[b].rhs => {
                    Remedy::SameRightSide([a.min(b), a.max(b)])
                }
                [rule] if !actions.contains(&Action::Accept) => {
                    shift_reduce_remedy(graph, conflict, rule)
                }
                _ => Remedy::TwoDerivations,
            }
        }
    }
}

/// The remedy for an ambiguity between a shift and a reduction by the rule `reduced`. It depends on
/// the kernel items that the shift continues:
///
/// ```text
/// reduced         shifted           remedy
/// E → E + E •     E → E • + E       Operators
/// S → i S •       S → i S • e S     Dangling
/// O → •           S → i S • O       Dangling
/// ```
fn shift_reduce_remedy(graph: &StateGraph, conflict: &Conflict, reduced: RuleId) -> Remedy {
    let grammar = graph.grammar;
    let rule = &grammar.rules[reduced];
    let mut shifted = graph
        .table
        .kernel(conflict.state)
        .iter()
        .filter(|item| graph.derivations.can_start_with(item.rest(grammar), conflict.terminal));

    let before_dot = |item: &Item| &grammar.rules[item.rule].rhs[..item.dot as usize];
    let ends_in_operand = |symbols: &[Symbol]| matches!(symbols, [_, .., Symbol::Nonterminal(_)]);
    let has_read_left_operand =
        |item: &Item| before_dot(item) == [Symbol::Nonterminal(grammar.rules[item.rule].lhs)];
    let has_optional_ending = |item: &Item| {
        let extends_rule = before_dot(item) == rule.rhs;
        let rule_omits_ending =
            rule.rhs.is_empty() && item.rest(grammar) == [Symbol::Nonterminal(rule.lhs)];
        ends_in_operand(before_dot(item)) && (extends_rule || rule_omits_ending)
    };

    if ends_in_operand(&rule.rhs) && shifted.clone().any(has_read_left_operand) {
        Remedy::Operators(reduced)
    } else if shifted.any(has_optional_ending) {
        Remedy::Dangling(reduced)
    } else {
        Remedy::OpenEnded(rule.lhs)
    }
}

/// Whether `rule` stands for a mid-rule action of a Yacc grammar. Such a rule has one of Bison's
/// names, like `$@1` or `@1`, which a user cannot write.
fn is_mid_rule_action(grammar: &Grammar, rule: RuleId) -> bool {
    let name = &grammar.nonterminals[grammar.rules[rule].lhs].name;
    grammar.shifts_end() && name.starts_with(['$', '@'])
}

/// Whether the right side of `rule` is its own left side, with only nullable symbols around it.
fn is_cycle(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    let lhs = Symbol::Nonterminal(rule.lhs);
    let mut not_nullable = rule.rhs.iter().filter(|&&symbol| !grammar.is_nullable(symbol));
    match (not_nullable.next(), not_nullable.next()) {
        (None, _) => rule.rhs.contains(&lhs),
        (Some(&only), None) => only == lhs,
        (Some(_), Some(_)) => false,
    }
}
