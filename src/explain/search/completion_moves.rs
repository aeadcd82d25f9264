//! The moves of a shortest completion of one stack, with a given token next.
//!
//! An example of a conflict must go on from the conflict to the end of a sentence, and must do so
//! with the conflict's lookahead. Completing the shortest item of each state in turn does not work:
//! it may start with another token, and the best item in one state depends on the states under it.
//!
//! Each step of this search completes one item that is open on the stack. That leaves the item's
//! left side on top of a part of the original stack. Dijkstra's algorithm runs over those
//! configurations, each in two versions: before the required token is placed, and after. The search
//! follows the grammar's rules, whatever the table chose in a conflict.
//!
//! With `E → E + T | T` and `T → ( E ) | n`, for the stack `( E +` and the next token `(`:
//!
//! ```text
//! stack    required   item completed    tokens
//! ( E +    (          E → E + • T       ( n )
//! ( E      none       T → ( E • )       )
//! T        none       E → T •
//! E        none       E' → E •
//! ```
//!
//! [`completion_costs`](super::completion_costs) also finds shortest completions. That search
//! cannot fix the next token, but it caches its results across stacks. This one fixes the next
//! token, and keeps nothing from one call to the next.

use super::derivation::{LrMove, pushes};
use super::graph::StateGraph;
use crate::grammar::{NonterminalId, RuleId, TerminalId};
use crate::table::{Item, StateId};
use crate::util::best_first::{Agenda, Visit};

const MAX_WORK: usize = 1_000_000;
/// The cost of a token, where a reduction costs 1.
const TOKEN_COST: u64 = 64;

/// How much of the stack is still to be completed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Remainder {
    /// No item has been completed yet.
    WholeStack,
    /// The nonterminal `lhs` lies on the first `height` entries of the stack. If `required` is set,
    /// no token has been placed yet, and that terminal must be the first.
    Reduced { height: usize, lhs: NonterminalId, required: Option<TerminalId> },
}

/// One step of the search: the symbols after the dot of `item` are derived, and its rule reduced.
#[derive(Clone, Copy)]
struct CompletedItem {
    item: Item,
    /// The terminal that those symbols start with, if this step places the required token.
    first: Option<TerminalId>,
}

/// The moves that take `stack` to acceptance with the fewest tokens, of which `next` is the first
/// if it is given. Returns `None` if there are no such moves, or the search reaches its bound.
pub fn shortest_completion(
    graph: &StateGraph,
    stack: &[StateId],
    next: Option<TerminalId>,
) -> Option<Vec<LrMove>> {
    let root = graph.grammar.rules[RuleId::START].lhs;
    let mut agenda = Agenda::new(MAX_WORK);
    agenda.start(Remainder::WholeStack, 0, 0);
    while let Some(visit) = agenda.pop() {
        match visit.key {
            Remainder::WholeStack => {
                // The newest offer wins a tie, so the reverse order favours the first item.
                for &item in graph.table.kernel(*stack.last()?).iter().rev() {
                    offer_completions(graph, &mut agenda, visit, item, stack.len(), next);
                }
            }
            Remainder::Reduced { lhs, required: None | Some(TerminalId::END), .. }
                if lhs == root =>
            {
                return moves_of(graph, &agenda.labels_back_from(visit));
            }
            Remainder::Reduced { height, lhs, required } => {
                for parent in graph.items_before(stack[height - 1], lhs) {
                    let item = parent.advanced();
                    offer_completions(graph, &mut agenda, visit, item, height + 1, required);
                }
            }
        }
    }
    None
}

/// Offers the ways to complete `item`, which is in the top state of a stack of `height` entries.
fn offer_completions(
    graph: &StateGraph,
    agenda: &mut Agenda<Remainder, CompletedItem>,
    from: Visit<Remainder>,
    item: Item,
    height: usize,
    required: Option<TerminalId>,
) {
    let derivations = &graph.derivations;
    let rest = item.rest(graph.grammar);
    let lhs = graph.grammar.rules[item.rule].lhs;
    let reduced =
        |required| Remainder::Reduced { height: height - item.dot as usize, lhs, required };
    let cost = |tokens: u64| tokens.saturating_mul(TOKEN_COST).saturating_add(1);

    // The plain shortest string will do if no token is required, or if that string is empty.
    if required.is_none() || derivations.are_nullable(rest) {
        let step = CompletedItem { item, first: None };
        agenda.offer(from, step, reduced(required), cost(derivations.cost(rest)), 0);
    }
    if let Some(first) = required
        && let Some(tokens) = derivations.cost_starting_with(rest, first)
    {
        let step = CompletedItem { item, first: Some(first) };
        agenda.offer(from, step, reduced(None), cost(tokens), 0);
    }
}

/// Writes out the steps of the search as moves.
fn moves_of(graph: &StateGraph, steps_last_first: &[CompletedItem]) -> Option<Vec<LrMove>> {
    let mut moves = Vec::new();
    for &CompletedItem { item, first } in steps_last_first.iter().rev() {
        let rest = item.rest(graph.grammar);
        match first {
            Some(first) => moves.extend(graph.derivations.moves_starting_with(rest, first)?),
            None => moves.extend(pushes(rest)),
        }
        moves.push(LrMove::Reduce(item.rule));
    }
    Some(moves)
}
