//! The rule that wants each expected token.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Fork, Stack};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::repair::Trial;
use crate::table::{Item, StateId, Table};

/// The tokens that one item can go on with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Want {
    /// An item that has begun, or rule 0's.
    pub item: Item,
    /// Each with the rule that holds it: the item's own, or one that starts the item's next symbol.
    pub tokens: Vec<(TerminalId, RuleId)>,
}

pub fn find(table: &Table, parser: &Fork, expected: &TerminalSet) -> Vec<Want> {
    let mut reasons = FxHashMap::default();
    gather(&table.grammar, expected, |terminal| {
        let mut fork = parser.clone();
        fork.feed(terminal);
        let mut fork = fork.settled().next()?;
        fork.pop(1);
        let of_state = reasons.entry(fork.top()).or_insert_with(|| shifts(table, fork.top()));
        let &(item, rule) = of_state.get(&terminal)?;
        Some((fork.depth() - item.dot as usize, item, rule))
    })
}

/// `reason` gives the depth at which a terminal's item began, that item, and the rule that holds it.
/// Outermost first, since what would close a construct says more than what would extend it.
pub fn gather(
    grammar: &Grammar,
    expected: &TerminalSet,
    mut reason: impl FnMut(TerminalId) -> Option<(usize, Item, RuleId)>,
) -> Vec<Want> {
    let mut wants: Vec<(usize, Want)> = Vec::new();
    let mut slots = FxHashMap::default();
    for terminal in grammar.members(expected) {
        let end = (0, Item::first(RuleId::START).advanced(), RuleId::START);
        let found = if terminal == TerminalId::END { Some(end) } else { reason(terminal) };
        let Some((depth, item, rule)) = found else { continue };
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
