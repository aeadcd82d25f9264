//! Why a state has an item, and a cell its action.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::search::derivation::sentence;
use super::search::graph::Graph;
use super::search::origin::{Link, Origins};
use super::search::prefix;
use super::search::prefix::Prefix;
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::{Item, StateId};

/// Enough to go through all of PostgreSQL's automaton.
const WORK: usize = 1_000_000;
const ROUTE_WORK: usize = 20_000;

/// An input after which the parser is in some state.
#[derive(Debug)]
pub struct Route {
    pub input: Vec<TerminalId>,
    /// The lookahead that was asked for, if the parser comes to the state with it.
    pub next: Option<TerminalId>,
    pub stack: Vec<Symbol>,
    /// If not, the input takes an action that lost a conflict, and none was found that does not.
    pub follows_table: bool,
}

/// A shortest input that reaches `state`, with `next` as the lookahead if one can be found.
pub fn route(graph: &Graph, state: StateId, next: Option<TerminalId>) -> Option<Route> {
    let with = |lookaheads: &[TerminalId]| {
        prefix::shortest_prefix(graph, &[state], &[], lookaheads, ROUTE_WORK)
    };
    let exact = next.and_then(|next| with(&[next])).filter(|prefix| prefix.follows_table);
    let next = next.filter(|_| exact.is_some());
    let row = || graph.grammar.members(&graph.facts(state).with_action).collect::<Vec<_>>();
    let Prefix { stack, moves, follows_table } = exact.or_else(|| with(&row()))?;
    Some(Route { input: sentence(&moves), next, stack, follows_table })
}

/// The items that bring `item` into the closure of `state`, from one of the kernel down to its parent.
pub fn prediction(graph: &Graph, state: StateId, item: Item) -> Vec<Item> {
    let lhs = |item: Item| graph.grammar.rules[item.rule].lhs;
    let in_kernel = |item: Item| item.dot > 0 || item.rule == RuleId::START;
    if in_kernel(item) {
        return Vec::new();
    }
    let mut chain = climb(lhs(item), |symbol| {
        let step = move |parent: Item| (parent, (!in_kernel(parent)).then(|| lhs(parent)));
        graph.items_before(state, symbol).map(step).collect()
    });
    chain.reverse();
    chain
}

/// The items that put `terminal` in FOLLOW of `nonterminal`. Each has its dot before the left side of
/// the one before; what the last has left can start with the terminal, or ends the input.
pub fn follow_chain(graph: &Graph, nonterminal: NonterminalId, terminal: TerminalId) -> Vec<Item> {
    let grammar = graph.grammar;
    let mut uses: Vec<Vec<(Item, Option<NonterminalId>)>> =
        vec![Vec::new(); grammar.nonterminals.len()];
    for id in grammar.rule_ids().filter(|&rule| grammar.is_useful(rule)) {
        let rule = &grammar.rules[id];
        // What holds for the symbols after the dot, as it moves leftwards.
        let (mut starts, mut nullable) = (id == RuleId::START && terminal == TerminalId::END, true);
        for (dot, &symbol) in rule.rhs.iter().enumerate().rev() {
            if let Symbol::Nonterminal(used) = symbol
                && (starts || nullable)
            {
                uses[used]
                    .push((Item { rule: id, dot: dot as u32 }, (!starts).then_some(rule.lhs)));
            }
            let is_nullable = grammar.is_nullable(symbol);
            starts = starts && is_nullable || graph.derivations.lead(&[symbol], terminal).is_some();
            nullable &= is_nullable;
        }
    }
    climb(nonterminal, |symbol| std::mem::take(&mut uses[symbol]))
}

/// A shortest chain of items above `from`. Each item that `parents` gives either ends the chain or
/// leads to a nonterminal. If none ends it, it is empty.
fn climb(
    from: NonterminalId,
    mut parents: impl FnMut(NonterminalId) -> Vec<(Item, Option<NonterminalId>)>,
) -> Vec<Item> {
    let mut came_by = FxHashMap::from_iter([(from, None)]);
    let mut queue = VecDeque::from([from]);
    while let Some(symbol) = queue.pop_front() {
        for (item, next) in parents(symbol) {
            let Some(next) = next else {
                let links = std::iter::successors(Some((item, symbol)), |link| came_by[&link.1]);
                let mut chain: Vec<Item> = links.map(|link| link.0).collect();
                chain.reverse();
                return chain;
            };
            came_by.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some((item, symbol))
            });
        }
    }
    Vec::new()
}

#[derive(Debug, PartialEq, Eq)]
pub enum Source {
    /// As in [`follow_chain`], along one stack.
    Chain(Vec<Link>),
    /// The terminal follows the item on no stack.
    Nowhere,
    /// The search met its bound.
    Unknown,
}

/// How `terminal` comes to follow `item` in `state`.
pub fn lookahead_source(graph: &Graph, state: StateId, item: Item, terminal: TerminalId) -> Source {
    let mut origins = Origins::new(graph, state, [Some(item), None], terminal, WORK);
    match origins.next() {
        Some(origin) => Source::Chain(origin.chain),
        None if origins.is_exhausted() => Source::Nowhere,
        None => Source::Unknown,
    }
}
