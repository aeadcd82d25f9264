//! The rule that wants each expected token.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Fork, Stack};
use crate::grammar::{RuleId, Symbol, TerminalId, TerminalSet};
use crate::lr::{Item, StateId, Table};
use crate::repair::Trial;

/// The tokens that one item can go on with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Want {
    /// An item that has begun, or rule 0's.
    pub item: Item,
    /// Each with the rule that holds it: the item's own, or one that starts the item's next symbol.
    pub tokens: Vec<(TerminalId, RuleId)>,
}

/// Outermost first, since what would close a construct says more than what would extend it.
pub fn find(table: &Table, parser: &Fork, expected: &TerminalSet) -> Vec<Want> {
    let mut reasons = FxHashMap::default();
    // With the depth at which each item began.
    let mut wants: Vec<(usize, Want)> = Vec::new();
    let mut slots = FxHashMap::default();
    for terminal in table.grammar.members(expected) {
        let (depth, item, rule) = if terminal == TerminalId::END {
            (0, Item::first(RuleId::START).advanced(), RuleId::START)
        } else {
            let mut fork = parser.clone();
            fork.feed(terminal);
            fork.pop(1);
            let of_state = reasons.entry(fork.top()).or_insert_with(|| shifts(table, fork.top()));
            let Some(&(item, rule)) = of_state.get(&terminal) else { continue };
            (fork.depth() - item.dot as usize, item, rule)
        };
        let slot = *slots.entry(item).or_insert(wants.len());
        if slot == wants.len() {
            wants.push((depth, Want { item, tokens: Vec::new() }));
        }
        wants[slot].1.tokens.push((terminal, rule));
    }
    wants.sort_by_key(|(depth, want)| (*depth, want.item));
    wants.into_iter().map(|(_, want)| want).collect()
}

/// For each terminal that a state shifts, the nearest kernel item behind it and the rule that holds it.
fn shifts(table: &Table, state: StateId) -> FxHashMap<TerminalId, (Item, RuleId)> {
    let grammar = &*table.grammar;
    let mut closure: Vec<(Item, Item)> = table.kernel(state).iter().map(|&it| (it, it)).collect();
    let (mut reasons, mut predicted, mut next) = (FxHashMap::default(), FxHashSet::default(), 0);
    while let Some(&(origin, item)) = closure.get(next) {
        next += 1;
        match item.next_symbol(grammar) {
            Some(Symbol::Terminal(terminal)) => {
                reasons.entry(terminal).or_insert((origin, item.rule));
            }
            Some(Symbol::Nonterminal(nonterminal)) if predicted.insert(nonterminal) => {
                let rules = grammar.alternatives(nonterminal).iter();
                closure.extend(rules.map(|&rule| (origin, Item::first(rule))));
            }
            _ => {}
        }
    }
    reasons
}
