//! The well-known shapes of conflict, each of which has a usual remedy.

use super::ConflictKind;
use crate::explain::search::graph::Graph;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::{Action, Item, Method, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// A stronger method has no conflict here.
    Method(Method),
    /// An operand stands between this rule and an operator.
    Operators(RuleId),
    /// An optional ending can belong to this rule or to one around it, like `else`.
    Dangling(RuleId),
    /// Two rules with the same right side, which may be empty.
    SameRightSide([RuleId; 2]),
    /// This rule stands for an action in the middle of another.
    MidRuleAction(RuleId),
    /// This empty rule has to be reduced before the parser can know that it applies.
    EmptyRule(RuleId),
    /// This rule derives its own left side, and reads nothing.
    Cycle(RuleId),
    /// Nothing shows where this nonterminal ends and what follows it begins.
    OpenEnded(NonterminalId),
    /// Two reductions lead to the same sentence.
    TwoWays,
    /// The token that decides comes later.
    Postpone,
}

pub fn remedy(
    graph: &Graph,
    cell: (StateId, TerminalId),
    actions: [Action; 2],
    kind: ConflictKind,
) -> Remedy {
    let grammar = graph.grammar;
    let rules: Vec<RuleId> = actions.into_iter().filter_map(Action::rule).collect();
    let find =
        |test: fn(&Grammar, RuleId) -> bool| rules.iter().copied().find(|&it| test(grammar, it));
    let mid_rule = find(is_mid_rule_action).map(Remedy::MidRuleAction);
    let empty = find(|grammar, rule| grammar.rules[rule].rhs.is_empty()).map(Remedy::EmptyRule);
    match (kind, find(is_cycle), &rules[..]) {
        (ConflictKind::CoarseLookaheads(method) | ConflictKind::MergedStates(method), ..) => {
            Remedy::Method(method)
        }
        (ConflictKind::Lookahead | ConflictKind::Unknown, ..) => {
            mid_rule.or(empty).unwrap_or(Remedy::Postpone)
        }
        (_, Some(cycle), _) => Remedy::Cycle(cycle),
        (_, _, &[a, b]) if grammar.rules[a].rhs == grammar.rules[b].rhs => {
            Remedy::SameRightSide([a.min(b), a.max(b)])
        }
        (_, _, &[rule]) if !actions.contains(&Action::Accept) => against_shift(graph, cell, rule),
        _ => Remedy::TwoWays,
    }
}

fn against_shift(graph: &Graph, (state, terminal): (StateId, TerminalId), id: RuleId) -> Remedy {
    let (grammar, rule) = (graph.grammar, &graph.grammar.rules[id]);
    let goes_on = |item: &&Item| graph.derivations.lead(item.rest(grammar), terminal).is_some();
    // The rules that the shift continues, each cut at its dot.
    let mut open = graph.table.kernel(state).iter().filter(goes_on).map(|item| {
        let rule = &grammar.rules[item.rule];
        (Symbol::Nonterminal(rule.lhs), rule.rhs.split_at(item.dot as usize))
    });
    let ends_open = |symbols: &[Symbol]| matches!(symbols, [_, .., Symbol::Nonterminal(_)]);
    let is_optional_end =
        |rest: &[Symbol]| rule.rhs.is_empty() && rest == [Symbol::Nonterminal(rule.lhs)];
    if ends_open(&rule.rhs) && open.clone().any(|(lhs, (seen, _))| seen == [lhs]) {
        Remedy::Operators(id)
    } else if open
        .any(|(_, (seen, rest))| ends_open(seen) && (seen == rule.rhs || is_optional_end(rest)))
    {
        Remedy::Dangling(id)
    } else {
        Remedy::OpenEnded(rule.lhs)
    }
}

/// Bison's names for them, `$@1` and `@1`, are no names that a user can write.
fn is_mid_rule_action(grammar: &Grammar, rule: RuleId) -> bool {
    let name = &grammar.nonterminals[grammar.rules[rule].lhs].name;
    grammar.shifts_end() && name.starts_with(['$', '@'])
}

fn is_cycle(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    let itself = Symbol::Nonterminal(rule.lhs);
    let mut solid = rule.rhs.iter().filter(|&&symbol| !grammar.is_nullable(symbol));
    rule.rhs.contains(&itself)
        && solid.next().is_none_or(|&it| it == itself)
        && solid.next().is_none()
}
