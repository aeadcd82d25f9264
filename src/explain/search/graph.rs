//! An LR automaton as searches need it: with every edge, also backwards, whoever won the conflicts.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::derivation::Derivations;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::table::{Item, StateId, Table};

/// A path takes a shift that lost a conflict only to save this many tokens.
const LOST_SHIFT_COST: u64 = 1 << 10;

/// What is worked out for a state when a search first comes to it.
pub struct StateSummary {
    /// The items whose dot is before a nonterminal, by that nonterminal.
    waiting: Vec<(NonterminalId, Item)>,
    /// Without rule 0.
    pub reductions: Vec<(RuleId, TerminalSet)>,
    /// Sorted by symbol.
    pub edges: Vec<(Symbol, StateId)>,
    /// The terminals that it shifts or accepts on.
    pub readable: TerminalSet,
    /// The terminals on which it has any action.
    pub with_action: TerminalSet,
}

#[derive(Clone, Default)]
struct Vertex {
    predecessors: Vec<StateId>,
    /// The cost of a cheapest path from the start, and the state before this one on it.
    path: Option<(u64, StateId)>,
}

pub struct Graph<'a> {
    pub table: &'a Table,
    pub grammar: &'a Grammar,
    pub derivations: Derivations<'a>,
    vertices: Vec<Vertex>,
    facts: Vec<OnceCell<Box<StateSummary>>>,
}

impl<'a> Graph<'a> {
    pub fn new(table: &'a Table) -> Self {
        let derivations = Derivations::new(&table.grammar);
        let mut vertices = vec![Vertex::default(); table.state_count()];
        vertices[StateId::START].path = Some((0, StateId::START));
        let mut queue = BinaryHeap::from([Reverse((0u64, StateId::START))]);
        while let Some(Reverse((distance, state))) = queue.pop() {
            if vertices[state].path.is_some_and(|(known, _)| known < distance) {
                continue;
            }
            let contested = !table.conflicts_in(state).is_empty();
            for (symbol, to) in edges(table, state) {
                if vertices.len() <= to.index() {
                    vertices.resize(to.index() + 1, Vertex::default());
                }
                let lost = contested && table.successor(state, symbol).is_none();
                let distance = (distance.saturating_add(derivations.cost(&[symbol])))
                    .saturating_add(if lost { LOST_SHIFT_COST } else { 0 });
                vertices[to].predecessors.push(state);
                if vertices[to].path.is_none_or(|(known, _)| distance < known) {
                    vertices[to].path = Some((distance, state));
                    queue.push(Reverse((distance, to)));
                }
            }
        }
        let facts = vertices.iter().map(|_| OnceCell::new()).collect();
        Self { table, grammar: &table.grammar, derivations, vertices, facts }
    }

    /// The nearest to the start come first.
    pub fn predecessors(&self, state: StateId) -> &[StateId] {
        &self.vertices[state].predecessors
    }

    /// The cost of the input along [`path`](Self::path).
    pub fn distance(&self, state: StateId) -> u64 {
        self.vertices[state].path.map_or(u64::MAX, |(distance, _)| distance)
    }

    /// The symbols of a cheapest path from the start to `state`.
    pub fn path(&self, mut state: StateId) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while let Some(symbol) = self.table.accessing_symbol(state)
            && let Some((_, before)) = self.vertices[state].path
        {
            symbols.push(symbol);
            state = before;
        }
        symbols.reverse();
        symbols
    }

    pub fn facts(&self, state: StateId) -> &StateSummary {
        self.facts[state].get_or_init(|| Box::new(StateSummary::new(self.table, state)))
    }

    /// The items of `state` whose dot is before `nonterminal`.
    pub fn items_before(
        &self,
        state: StateId,
        symbol: NonterminalId,
    ) -> impl Iterator<Item = Item> {
        let all = &self.facts(state).waiting;
        let from = all[all.partition_point(|it| it.0 < symbol)..].iter();
        from.take_while(move |it| it.0 == symbol).map(|it| it.1)
    }
}

impl StateSummary {
    fn new(table: &Table, state: StateId) -> Self {
        let grammar = &table.grammar;
        let (mut waiting, mut reductions) = (Vec::new(), Vec::new());
        let mut reads = grammar.empty_set();
        for shown in table.items(state) {
            match shown.item.next_symbol(grammar) {
                Some(Symbol::Nonterminal(next)) => waiting.push((next, shown.item)),
                Some(Symbol::Terminal(next)) => reads.insert(next.index()),
                None if shown.item.rule == RuleId::START => reads.insert(TerminalId::END.index()),
                None => {
                    let everything = || grammar.lookaheads().map(TerminalId::index).collect();
                    reductions.push((shown.item.rule, shown.lookaheads.unwrap_or_else(everything)));
                }
            }
        }
        waiting.sort_by_key(|it| it.0);
        let mut row = reads.clone();
        reductions.iter().for_each(|(_, lookaheads)| row.union_with(lookaheads));
        let mut edges: Vec<_> = edges(table, state).collect();
        edges.sort_unstable();
        Self { waiting, reductions, edges, readable: reads, with_action: row }
    }
}

/// The table's transitions, and those that it leaves out because they lead to a cut-off state.
fn edges(table: &Table, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
    let count = table.state_count();
    let cut_off = table.conflicts_in(state).iter().filter_map(move |conflict| {
        let to = table.edge(state, Symbol::Terminal(conflict.terminal))?;
        let left_out = state.index() < count && to.index() >= count;
        left_out.then_some((Symbol::Terminal(conflict.terminal), to))
    });
    table.transitions(state).iter().copied().chain(cut_off)
}

/// The states along `symbols`, starting with `from`.
pub fn walk(table: &Table, from: StateId, symbols: &[Symbol]) -> Option<Vec<StateId>> {
    let mut states = vec![from];
    for &symbol in symbols {
        states.push(table.edge(states[states.len() - 1], symbol)?);
    }
    Some(states)
}
