//! The well-known shapes of conflict, each of which has a usual remedy.

use super::Kind;
use crate::explain::precedence::reduced_rule;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};
use crate::lr::{Action, Item, Method, StateId, Table};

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
    /// The token that decides comes later.
    Postpone,
}

pub fn remedy(
    table: &Table,
    cell: (StateId, TerminalId),
    actions: [Action; 2],
    kind: Kind,
) -> Option<Remedy> {
    let grammar = &*table.grammar;
    let rules: Vec<RuleId> = actions.into_iter().filter_map(reduced_rule).collect();
    let find =
        |test: fn(&Grammar, RuleId) -> bool| rules.iter().copied().find(|&it| test(grammar, it));
    let mid_rule = find(is_mid_rule_action).map(Remedy::MidRuleAction);
    let empty = find(|grammar, rule| grammar.rules[rule].rhs.is_empty()).map(Remedy::EmptyRule);
    match (kind, &rules[..]) {
        (Kind::CoarseLookaheads(method) | Kind::MergedStates(method), _) => {
            Some(Remedy::Method(method))
        }
        (Kind::Lookahead | Kind::Unknown, _) => mid_rule.or(empty).or(Some(Remedy::Postpone)),
        (Kind::Ambiguity, _) if find(is_cycle).is_some() => find(is_cycle).map(Remedy::Cycle),
        (Kind::Ambiguity, &[a, b]) if grammar.rules[a].rhs == grammar.rules[b].rhs => {
            Some(Remedy::SameRightSide([a, b]))
        }
        (Kind::Ambiguity, &[rule]) => against_shift(table, cell, rule),
        (Kind::Ambiguity, _) => None,
    }
}

fn against_shift(
    table: &Table,
    (state, terminal): (StateId, TerminalId),
    id: RuleId,
) -> Option<Remedy> {
    let (grammar, rule) = (&*table.grammar, &table.grammar.rules[id]);
    let shifts = |item: &Item| item.next_symbol(grammar) == Some(Symbol::Terminal(terminal));
    let shifting: Vec<Item> = table.items(state).iter().map(|it| it.item).filter(shifts).collect();
    let continues = |item: &Item| {
        let longer = &grammar.rules[item.rule];
        longer.lhs == rule.lhs && longer.rhs[..item.dot as usize] == rule.rhs
    };
    let is_operator = |item: &Item| {
        let operator = &grammar.rules[item.rule];
        item.dot == 1 && operator.rhs[0] == Symbol::Nonterminal(operator.lhs)
    };
    let is_operand = |symbol: &Symbol| matches!(symbol, Symbol::Nonterminal(_));
    if rule.rhs.len() > 1
        && rule.rhs.last().is_some_and(is_operand)
        && shifting.iter().any(is_operator)
    {
        Some(Remedy::Operators(id))
    } else if rule.rhs.len() != 1 && shifting.iter().any(continues) {
        Some(Remedy::Dangling(id))
    } else {
        let is_shift = !shifting.is_empty() && !is_mid_rule_action(grammar, id);
        is_shift.then_some(Remedy::OpenEnded(rule.lhs))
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
