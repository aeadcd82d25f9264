//! The item that expects each of the tokens that could have come at an error.
//!
//! The items of the top state are not enough, since the parser may reduce before it shifts a token.
//! So each token is fed to a fork of the parser, and is credited to a kernel item of the state that
//! shifts it. With `E → E + T | T` and `T → ( E ) | n`:
//!
//! ```text
//! input   token   kernel item     rule that holds the token
//! ( n     )       T → ( E • )     the same rule
//! ( n +   n       E → E + • T     T → n
//! ```

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Fork, Stack};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::repair::TrialParse;
use crate::table::{Item, StateId, Table};

/// The expected tokens with which one item can go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpectedTokens {
    /// An item that has begun, or an item of rule 0.
    pub item: Item,
    /// Each token, with the rule whose right side holds it. That is the item's own rule, or a rule
    /// with which the symbol after the dot can begin.
    pub tokens: Vec<(TerminalId, RuleId)>,
}

/// Why one token is expected.
pub struct Expectation {
    /// The item that can go on with the token.
    pub item: Item,
    /// The depth in the stack at which the item began.
    pub depth: usize,
    /// The rule whose right side holds the token.
    pub holding_rule: RuleId,
}

/// Groups the `expected` tokens of an LR parser by the item that expects them.
pub fn bottom_up(table: &Table, parser: &Fork, expected: &TerminalSet) -> Vec<ExpectedTokens> {
    let mut shifts_by_state = FxHashMap::default();
    group_by_item(&table.grammar, expected, |terminal| {
        // Shift the token and pop it again. That leaves the stack as the reductions left it.
        let mut fork = parser.clone();
        // Under `--glr`, it may be another parse that expects the token.
        if !fork.feed(terminal) {
            return None;
        }
        let mut fork = fork.after_pending_tokens().next()?;
        fork.pop(1);

        let state = fork.top();
        let shifts = shifts_by_state.entry(state).or_insert_with(|| shifting_items(table, state));
        let &(item, holding_rule) = shifts.get(&terminal)?;
        Some(Expectation { item, depth: fork.depth() - item.dot as usize, holding_rule })
    })
}

/// Groups the `expected` tokens by the item that `expectation_of` gives for each. The outermost
/// item comes first, because a token that would close a construct says more than one that would
/// extend it.
pub fn group_by_item(
    grammar: &Grammar,
    expected: &TerminalSet,
    mut expectation_of: impl FnMut(TerminalId) -> Option<Expectation>,
) -> Vec<ExpectedTokens> {
    // Each group has the depth that was found for its first token.
    let mut groups: Vec<(usize, ExpectedTokens)> = Vec::new();
    let mut group_of_item = FxHashMap::default();
    for terminal in grammar.members(expected) {
        let expectation = if terminal == TerminalId::END {
            let item = Item::first(RuleId::START).advanced();
            Some(Expectation { item, depth: 0, holding_rule: RuleId::START })
        } else {
            expectation_of(terminal)
        };
        let Some(Expectation { item, depth, holding_rule }) = expectation else { continue };
        let index = *group_of_item.entry(item).or_insert_with(|| {
            groups.push((depth, ExpectedTokens { item, tokens: Vec::new() }));
            groups.len() - 1
        });
        let (_, group) = &mut groups[index];
        group.tokens.push((terminal, holding_rule));
    }
    groups.sort_by_key(|(depth, group)| (*depth, group.item));
    groups.into_iter().map(|(_, group)| group).collect()
}

/// For each terminal that `state` shifts: the kernel item that predicts it in the fewest steps, and
/// the rule that holds it. The closure is made breadth first to find them.
fn shifting_items(table: &Table, state: StateId) -> FxHashMap<TerminalId, (Item, RuleId)> {
    let grammar = &*table.grammar;
    let mut queue: VecDeque<(Item, Item)> =
        table.kernel(state).iter().map(|&it| (it, it)).collect();
    let mut predicted = FxHashSet::default();
    let mut shifts = FxHashMap::default();
    while let Some((kernel_item, item)) = queue.pop_front() {
        match item.next_symbol(grammar) {
            Some(Symbol::Terminal(terminal)) => {
                shifts.entry(terminal).or_insert((kernel_item, item.rule));
            }
            Some(Symbol::Nonterminal(nonterminal)) if predicted.insert(nonterminal) => {
                let rules = grammar.alternatives(nonterminal).iter();
                queue.extend(rules.map(|&rule| (kernel_item, Item::first(rule))));
            }
            _ => {}
        }
    }
    shifts
}
