//! A shortest way to end a sentence from a stack, by the grammar's rules, whatever the table chose.
//!
//! Each step ends one rule that is open on the stack, which leaves its nonterminal at some height.
//! Dijkstra's algorithm runs over those pairs, twice over: before and after the next token is placed.

use crate::explain::search::derivation::{LrMove, pushes};
use crate::explain::search::graph::Graph;
use crate::grammar::{NonterminalId, RuleId, TerminalId};
use crate::table::{Item, StateId};
use crate::util::best_first::{Agenda, Visit};

const WORK: usize = 1_000_000;
/// The cost of a token, against 1 for a reduction.
const TOKEN: u64 = 64;

/// A nonterminal over so many entries, and the terminal that has yet to come next. Or the beginning.
type Key = Option<(usize, NonterminalId, Option<TerminalId>)>;
/// The item that is ended, and the terminal that what it has left must start with.
type Label = (Item, Option<TerminalId>);

/// The moves that end a sentence from `stack` without undoing any, with `next` as the first token.
pub fn shortest_completion(
    graph: &Graph,
    stack: &[StateId],
    next: Option<TerminalId>,
) -> Option<Vec<LrMove>> {
    let root = graph.grammar.rules[RuleId::START].lhs;
    let mut agenda = Agenda::new(WORK);
    agenda.start(None, 0, 0);
    while let Some(visit) = agenda.pop() {
        match visit.key {
            None => {
                for &item in graph.table.kernel(*stack.last()?).iter().rev() {
                    end(graph, &mut agenda, visit, (item, next), stack.len());
                }
            }
            Some((_, lhs, None | Some(TerminalId::END))) if lhs == root => {
                return moves(graph, &agenda.path(visit).1);
            }
            Some((height, lhs, next)) => {
                for item in graph.items_before(stack[height - 1], lhs) {
                    end(graph, &mut agenda, visit, (item.advanced(), next), height + 1);
                }
            }
        }
    }
    None
}

/// Offers the ways to end an item that lies at the top of `height` entries.
fn end(
    graph: &Graph,
    agenda: &mut Agenda<Key, Label>,
    from: Visit<Key>,
    (item, next): Label,
    height: usize,
) {
    let (derivations, rest) = (&graph.derivations, item.rest(graph.grammar));
    let mut offer = |first: Option<TerminalId>, still: Option<TerminalId>, tokens: u64| {
        let key = (height - item.dot as usize, graph.grammar.rules[item.rule].lhs, still);
        let cost = tokens.saturating_mul(TOKEN).saturating_add(1);
        agenda.offer(from, (item, first), Some(key), cost, 0);
    };
    if next.is_none() || derivations.are_nullable(rest) {
        offer(None, next, derivations.cost(rest));
    }
    if let Some((tokens, _)) = next.and_then(|next| derivations.lead(rest, next)) {
        offer(next, None, tokens);
    }
}

fn moves(graph: &Graph, last_first: &[Label]) -> Option<Vec<LrMove>> {
    let mut moves = Vec::new();
    for &(item, first) in last_first.iter().rev() {
        let rest = item.rest(graph.grammar);
        match first {
            Some(first) => moves.extend(graph.derivations.moves_starting_with(rest, first)?),
            None => moves.extend(pushes(rest)),
        }
        moves.push(LrMove::Reduce(item.rule));
    }
    Some(moves)
}
