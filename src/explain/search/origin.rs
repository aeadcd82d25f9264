//! Where a lookahead comes from: the stacks on which a terminal can really follow an item.
//!
//! A state's lookahead sets do not answer this, because SLR and LALR merge the lookaheads of all
//! the stacks that lead to the state. Canonical LR(1) keeps them apart, but can be too large to
//! build. So the search goes backwards from the item, with two kinds of step:
//!
//! - While the item's dot is not at the start, *step back* to a predecessor state.
//! - Then *climb* to a parent item, whose dot is before the rule's left side. If what follows in
//!   the parent can start with the terminal, the stack is found. If it is nullable, the search goes
//!   on from the parent.
//!
//! Two items can be followed together, down the same stack. That decides whether canonical LR(1)
//! has a conflict between them. With `S → A a | b A c | B c | b B a`, `A → d` and `B → d`, LALR(1)
//! has one state for `A → d •` and `B → d •`, and both reduce on `a`. Stepping back over `d` gives:
//!
//! ```text
//! stack   parent of A                   parent of B
//! d       S → • A a     `a` follows     S → • B c     `a` does not
//! b d     S → b • A c   `a` does not    S → b • B a   `a` follows
//! ```
//!
//! Each item alone has an origin, but the two together have none. So LR(1) has no such conflict.

use super::graph::StateGraph;
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::{Item, StateId};
use crate::util::best_first::{Agenda, Visit};

/// The cost of a token, where a step that adds no token costs 1.
const TOKEN_COST: u64 = 16;

/// One link of the chain that carries a lookahead to an item: a parent item, and the state that
/// holds it. The dot of the parent is before the left side of the previous item in the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChainLink {
    pub state: StateId,
    pub item: Item,
}

/// The top of a stack on which the terminal can follow the items: `symbols`, on the state `base`.
#[derive(Debug)]
pub struct Origin {
    pub base: StateId,
    pub symbols: Vec<Symbol>,
    /// The parent items, innermost first. If two items are followed, their chains are interleaved.
    pub chain: Vec<ChainLink>,
}

/// What is left to show for one item: that the terminal can follow `nonterminal`, which began
/// `depth` entries under the current state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Obligation {
    nonterminal: NonterminalId,
    depth: u32,
}

impl Obligation {
    /// The obligation to show that the terminal can follow the rule of `item`.
    fn of(graph: &StateGraph, item: Item) -> Self {
        Self { nonterminal: graph.grammar.rules[item.rule].lhs, depth: item.dot }
    }
}

/// A node of the search.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct OriginKey {
    /// The lowest state of the stack that has been chosen so far.
    state: StateId,
    /// One obligation for each of the two items, or `None` once it is met.
    obligations: [Option<Obligation>; 2],
}

#[derive(Clone, Copy)]
enum OriginStep {
    /// A step back to a predecessor state, over this symbol.
    Back(Symbol),
    Climb(ChainLink),
}

/// An iterator over the origins of a lookahead. The origin with the shortest input comes first.
pub struct Origins<'a> {
    graph: &'a StateGraph<'a>,
    terminal: TerminalId,
    agenda: Agenda<OriginKey, OriginStep>,
}

impl<'a> Origins<'a> {
    /// Searches for the stacks that end in `state`, and on which `terminal` can follow the rules of
    /// all the given `items`.
    pub fn new(
        graph: &'a StateGraph,
        state: StateId,
        items: [Option<Item>; 2],
        terminal: TerminalId,
        max_work: usize,
    ) -> Self {
        let obligations = items.map(|item| Some(Obligation::of(graph, item?)));
        let mut agenda = Agenda::new(max_work);
        agenda.start(OriginKey { state, obligations }, 0, 0);
        Self { graph, terminal, agenda }
    }

    /// Whether the search has tried everything, as opposed to having stopped at its bound.
    pub fn is_exhausted(&self) -> bool {
        self.agenda.is_exhausted()
    }

    /// Lowers the bound, so that at most `work` more is done.
    pub fn limit_further_work(&mut self, work: usize) {
        self.agenda.limit_further_work(work);
    }

    /// Offers each parent item of `nonterminal`, for the obligation with the index `side`.
    fn climb(&mut self, visit: Visit<OriginKey>, side: usize, nonterminal: NonterminalId) {
        let graph = self.graph;
        let state = visit.key.state;
        for parent in graph.items_before(state, nonterminal) {
            let rest = parent.advanced().rest(graph.grammar);
            let mut key = visit.key;
            let mut tokens = 0;
            if let Some(cost) = graph.derivations.cost_starting_with(rest, self.terminal) {
                key.obligations[side] = None;
                tokens = cost;
            } else if parent.rule == RuleId::START && self.terminal == TerminalId::END {
                // The end of input follows rule 0, even where the rule does not spell out `$`.
                key.obligations[side] = None;
            } else if graph.derivations.are_nullable(rest) {
                key.obligations[side] = Some(Obligation::of(graph, parent));
            } else {
                self.agenda.count_work(1);
                continue;
            }
            self.offer(visit, OriginStep::Climb(ChainLink { state, item: parent }), key, tokens);
        }
    }

    /// Offers each state that can lie under the current one.
    fn step_back(&mut self, visit: Visit<OriginKey>) {
        let OriginKey { state, mut obligations } = visit.key;
        // Only the start state has no accessing symbol, and nothing lies under it.
        let Some(symbol) = self.graph.table.accessing_symbol(state) else { return };
        for obligation in obligations.iter_mut().flatten() {
            obligation.depth -= 1;
        }
        let tokens = self.graph.derivations.cost(&[symbol]);
        // The newest offer wins a tie, so the reverse order favours the nearest predecessor.
        for &state in self.graph.predecessors(state).iter().rev() {
            self.offer(visit, OriginStep::Back(symbol), OriginKey { state, obligations }, tokens);
        }
    }

    /// Offers a step that adds `tokens` to the input. The estimate is the input that is still
    /// needed to get from the start state to the bottom of the stack.
    fn offer(&mut self, from: Visit<OriginKey>, step: OriginStep, key: OriginKey, tokens: u64) {
        let cost = tokens.saturating_mul(TOKEN_COST).max(1);
        let estimate = self.graph.distance(key.state).saturating_mul(TOKEN_COST);
        self.agenda.offer(from, step, key, cost, estimate);
    }

    fn origin_at(&self, visit: Visit<OriginKey>) -> Origin {
        let mut origin = Origin { base: visit.key.state, symbols: Vec::new(), chain: Vec::new() };
        // The search went down the stack, so reading its path backwards goes up from the base.
        for step in self.agenda.labels_back_from(visit) {
            match step {
                OriginStep::Back(symbol) => origin.symbols.push(symbol),
                OriginStep::Climb(link) => origin.chain.push(link),
            }
        }
        origin.chain.reverse();
        origin
    }
}

impl Iterator for Origins<'_> {
    type Item = Origin;

    fn next(&mut self) -> Option<Origin> {
        while let Some(visit) = self.agenda.pop() {
            match visit.key.obligations {
                [None, None] => return Some(self.origin_at(visit)),
                [Some(Obligation { nonterminal, depth: 0 }), _] => {
                    self.climb(visit, 0, nonterminal)
                }
                [_, Some(Obligation { nonterminal, depth: 0 })] => {
                    self.climb(visit, 1, nonterminal)
                }
                _ => self.step_back(visit),
            }
        }
        None
    }
}
