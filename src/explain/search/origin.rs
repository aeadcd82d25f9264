//! Where a lookahead comes from: the stacks on which a terminal can really follow an item.
//!
//! The search goes back from the item. While the dot is not first it steps to a state before; then it
//! climbs to an item that waits for the rule's left side. If the terminal can start what that item
//! has left, the search is over; if all that can be empty, it goes on from there.
//!
//! Two items are followed together, down the same stack. That decides whether canonical LR(1) has a
//! conflict between them, without building it.

use super::graph::Graph;
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::{Item, StateId};
use crate::util::best_first::{Agenda, Visit};

/// The cost of a token, against 1 for a link.
const TOKEN: u64 = 16;

/// An item whose dot is before the left side of the item before it in a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub state: StateId,
    pub item: Item,
}

/// The top of a stack: `symbols`, over the state `base`.
#[derive(Debug)]
pub struct Origin {
    pub base: StateId,
    pub symbols: Vec<Symbol>,
    /// From the items outwards. Those of two items are interleaved.
    pub chain: Vec<Link>,
}

/// The terminal has to follow this nonterminal, which began so many entries down.
type Need = Option<(NonterminalId, u32)>;
type Key = (StateId, [Need; 2]);

#[derive(Clone, Copy)]
enum Label {
    Back(Symbol),
    Climb(Link),
}

/// The origins of a lookahead, those with the shortest input first.
pub struct Origins<'a> {
    graph: &'a Graph<'a>,
    terminal: TerminalId,
    agenda: Agenda<Key, Label>,
}

impl<'a> Origins<'a> {
    pub fn new(
        graph: &'a Graph,
        state: StateId,
        items: [Option<Item>; 2],
        terminal: TerminalId,
        work: usize,
    ) -> Self {
        let need = |item: Item| (graph.grammar.rules[item.rule].lhs, item.dot);
        let mut agenda = Agenda::new(work);
        agenda.start((state, items.map(|item| item.map(need))), 0, 0);
        Self { graph, terminal, agenda }
    }

    /// Whether there are no more, as opposed to the search having met its bound.
    pub fn is_exhausted(&self) -> bool {
        self.agenda.is_exhausted()
    }

    /// Allows no more than `work` from now on.
    pub fn limit_further_work(&mut self, work: usize) {
        self.agenda.limit_further_work(work);
    }

    fn offer(&mut self, from: Visit<Key>, label: Label, key: Key, tokens: u64) {
        let estimate = self.graph.distance(key.0).saturating_mul(TOKEN);
        self.agenda.offer(from, label, key, tokens.saturating_mul(TOKEN).max(1), estimate);
    }

    fn climb(&mut self, visit: Visit<Key>, side: usize, nonterminal: NonterminalId) {
        let (graph, (state, mut needs)) = (self.graph, visit.key);
        for item in graph.items_before(state, nonterminal) {
            let rest = item.advanced().rest(graph.grammar);
            let ends_input = item.rule == RuleId::START && self.terminal == TerminalId::END;
            let tokens;
            (needs[side], tokens) = match graph.derivations.lead(rest, self.terminal) {
                Some((cost, _)) => (None, cost),
                None if ends_input => (None, 0),
                None if graph.derivations.are_nullable(rest) => {
                    (Some((graph.grammar.rules[item.rule].lhs, item.dot)), 0)
                }
                None => {
                    self.agenda.count_work(1);
                    continue;
                }
            };
            self.offer(visit, Label::Climb(Link { state, item }), (state, needs), tokens);
        }
    }

    fn step_back(&mut self, visit: Visit<Key>) {
        let (state, needs) = visit.key;
        let Some(symbol) = self.graph.table.accessing_symbol(state) else { return };
        let needs = needs.map(|need| need.map(|(nonterminal, depth)| (nonterminal, depth - 1)));
        let tokens = self.graph.derivations.cost(&[symbol]);
        for &before in self.graph.predecessors(state).iter().rev() {
            self.offer(visit, Label::Back(symbol), (before, needs), tokens);
        }
    }

    fn origin(&self, visit: Visit<Key>) -> Origin {
        let mut origin = Origin { base: visit.key.0, symbols: Vec::new(), chain: Vec::new() };
        for label in self.agenda.path(visit).1 {
            match label {
                Label::Back(symbol) => origin.symbols.push(symbol),
                Label::Climb(link) => origin.chain.push(link),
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
            match visit.key.1 {
                [None, None] => return Some(self.origin(visit)),
                [Some((nonterminal, 0)), _] => self.climb(visit, 0, nonterminal),
                [_, Some((nonterminal, 0))] => self.climb(visit, 1, nonterminal),
                _ => self.step_back(visit),
            }
        }
        None
    }
}
