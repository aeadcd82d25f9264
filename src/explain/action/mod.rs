//! Why a state has an item, and why a cell has its action.
//!
//! Most answers are a chain of items, in which each item's dot is before the left side of its
//! neighbour. With `E → E + T | T` and `T → ( E ) | n`:
//!
//! ```text
//! Why does the start state have T → • n?    closure_chain    E' → • E,  E → • T
//! Why is `)` in FOLLOW(T)?                  follow_chain     E → E + • T,  T → ( • E )
//! ```
//!
//! `lookahead_source` gives a chain like that of `follow_chain`, but for one state, and so along
//! one stack. `reaching_input` gives an input that brings the parser to the state.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::search::derivation::sentence;
use super::search::graph::StateGraph;
use super::search::origin::{ChainLink, Origins};
use super::search::prefix::{Prefix, shortest_prefix};
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::{Item, StateId};

/// The bound on the search for a lookahead's origin. It is enough to go through the whole automaton
/// of PostgreSQL's grammar.
const MAX_ORIGIN_WORK: usize = 1_000_000;
/// The bound on each search for an input that reaches a state.
const MAX_PREFIX_WORK: usize = 20_000;

/// An input after which the parser is in a given state.
#[derive(Debug)]
pub struct ReachingInput {
    pub input: Vec<TerminalId>,
    /// The lookahead that was asked for, if the parser comes to the state with it.
    pub next: Option<TerminalId>,
    /// The symbols on the stack in that state, bottom first.
    pub stack: Vec<Symbol>,
    /// Whether the table itself leads there. If not, the input needs an action that lost a
    /// conflict, and no input was found that does without one.
    pub follows_table: bool,
}

/// A shortest input that reaches `state`, with `next` as the lookahead if such an input is found.
/// Returns `None` if the shortest input is too long to write out.
pub fn reaching_input(
    graph: &StateGraph,
    state: StateId,
    next: Option<TerminalId>,
) -> Option<ReachingInput> {
    let search = |lookaheads: &[TerminalId]| {
        shortest_prefix(graph, &[state], &[], lookaheads, MAX_PREFIX_WORK)
    };
    let input_of = |Prefix { stack, moves, follows_table }, next| ReachingInput {
        input: sentence(&moves),
        next,
        stack,
        follows_table,
    };
    if let Some(terminal) = next
        && let Some(prefix) = search(&[terminal])
        && prefix.follows_table
    {
        return Some(input_of(prefix, next));
    }
    let lookaheads: Vec<_> = graph.grammar.members(&graph.summary(state).with_action).collect();
    Some(input_of(search(&lookaheads)?, None))
}

/// The items that bring `item` into the closure of `state`, from a kernel item down to the parent
/// of `item`. The chain is empty if `item` is itself in the kernel.
pub fn closure_chain(graph: &StateGraph, state: StateId, item: Item) -> Vec<Item> {
    let lhs = |item: Item| graph.grammar.rules[item.rule].lhs;
    let is_kernel = |item: Item| item.dot > 0 || item.rule == RuleId::START;
    if is_kernel(item) {
        return Vec::new();
    }
    let as_parent = |item: Item| {
        if is_kernel(item) { Parent::Last(item) } else { Parent::Inner(item, lhs(item)) }
    };
    let mut chain = shortest_chain(lhs(item), |nonterminal| {
        graph.items_before(state, nonterminal).map(as_parent).collect()
    });
    chain.reverse();
    chain
}

/// The items that put `terminal` in FOLLOW of `nonterminal`, innermost first. In the last item,
/// what follows the nonterminal after the dot can start with the terminal, or is the end of input.
/// In the others it is nullable. The chain is empty if the terminal is not in FOLLOW.
pub fn follow_chain(
    graph: &StateGraph,
    nonterminal: NonterminalId,
    terminal: TerminalId,
) -> Vec<Item> {
    let grammar = graph.grammar;
    let mut parents: Vec<Vec<Parent>> = vec![Vec::new(); grammar.nonterminals.len()];
    for id in grammar.rule_ids().filter(|&rule| grammar.is_useful(rule)) {
        let rule = &grammar.rules[id];
        // The rule is read from right to left. These flags describe the symbols passed so far.
        let mut rest_can_start = id == RuleId::START && terminal == TerminalId::END;
        let mut rest_is_nullable = true;
        for (dot, &symbol) in rule.rhs.iter().enumerate().rev() {
            if let Symbol::Nonterminal(child) = symbol {
                let item = Item { rule: id, dot: dot as u32 };
                if rest_can_start {
                    parents[child].push(Parent::Last(item));
                } else if rest_is_nullable {
                    parents[child].push(Parent::Inner(item, rule.lhs));
                }
            }
            let is_nullable = grammar.is_nullable(symbol);
            rest_can_start = (rest_can_start && is_nullable)
                || graph.derivations.can_start_with(&[symbol], terminal);
            rest_is_nullable &= is_nullable;
        }
    }
    shortest_chain(nonterminal, |child| std::mem::take(&mut parents[child]))
}

/// An item whose dot is before some nonterminal, as a possible link of a chain.
#[derive(Clone, Copy)]
enum Parent {
    /// The chain ends with this item.
    Last(Item),
    /// The chain goes on from this item to the parents of its left side, which is given.
    Inner(Item, NonterminalId),
}

/// Searches breadth first for a chain of parents above `from`, and returns it innermost first. The
/// chain is empty if no parent ends it. `parents_of` is called at most once for each nonterminal.
fn shortest_chain(
    from: NonterminalId,
    mut parents_of: impl FnMut(NonterminalId) -> Vec<Parent>,
) -> Vec<Item> {
    // For each nonterminal visited: the item that led to it, and the nonterminal after that dot.
    let mut reached_by = FxHashMap::from_iter([(from, None)]);
    let mut queue = VecDeque::from([from]);
    while let Some(child) = queue.pop_front() {
        for parent in parents_of(child) {
            match parent {
                Parent::Inner(item, lhs) => {
                    if let Entry::Vacant(slot) = reached_by.entry(lhs) {
                        slot.insert(Some((item, child)));
                        queue.push_back(lhs);
                    }
                }
                Parent::Last(item) => {
                    let links =
                        std::iter::successors(Some((item, child)), |(_, inner)| reached_by[inner]);
                    let mut chain: Vec<Item> = links.map(|(item, _)| item).collect();
                    chain.reverse();
                    return chain;
                }
            }
        }
    }
    Vec::new()
}

/// Where an item of a state gets one of its lookaheads from.
#[derive(Debug, PartialEq, Eq)]
pub enum LookaheadSource {
    /// The items that carry the lookahead, as in [`follow_chain`], all on one stack.
    Chain(Vec<ChainLink>),
    /// The terminal follows the item on no stack.
    Nowhere,
    /// The search reached its bound.
    Unknown,
}

/// How `terminal` comes to follow `item` in `state`.
pub fn lookahead_source(
    graph: &StateGraph,
    state: StateId,
    item: Item,
    terminal: TerminalId,
) -> LookaheadSource {
    let mut origins = Origins::new(graph, state, [Some(item), None], terminal, MAX_ORIGIN_WORK);
    match origins.next() {
        Some(origin) => LookaheadSource::Chain(origin.chain),
        None if origins.is_exhausted() => LookaheadSource::Nowhere,
        None => LookaheadSource::Unknown,
    }
}
