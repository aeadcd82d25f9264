//! The LR automaton as a graph to search.
//!
//! The table alone is not enough for a search. Its edges only go forwards, and it leaves out each
//! shift that lost a conflict, together with the *cut-off* states that only such shifts lead to.
//! The graph has all the edges, in both directions, and a shortest path to every state.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::derivation::Derivations;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::table::{Item, StateId, Table};

/// The extra cost of a shift that lost a conflict. A shortest path takes such a shift only if that
/// saves this many tokens.
const LOST_SHIFT_COST: u64 = 1 << 10;

/// A bottom-up table's automaton, with its grammar's shortest derivations.
pub struct StateGraph<'a> {
    pub table: &'a Table,
    pub grammar: &'a Grammar,
    pub derivations: Derivations<'a>,
    vertices: Vec<Vertex>,
    /// A summary is made when a search first visits its state, since most visit only a few.
    summaries: Vec<OnceCell<Box<StateSummary>>>,
}

/// The ways into one state.
#[derive(Clone, Default)]
struct Vertex {
    predecessors: Vec<StateId>,
    shortest_path: Option<PathEnd>,
}

/// The last step of a cheapest path from the start state.
#[derive(Clone, Copy)]
struct PathEnd {
    /// The cost of the whole path.
    distance: u64,
    previous: StateId,
}

/// Everything that a state's items allow, whichever actions won its conflicts.
pub struct StateSummary {
    /// The items whose dot is before a nonterminal, sorted by that nonterminal.
    items_by_nonterminal: Vec<(NonterminalId, Item)>,
    /// The complete rules other than rule 0, each with its lookaheads.
    pub reductions: Vec<(RuleId, TerminalSet)>,
    /// The shifts and gotos, sorted by symbol.
    pub edges: Vec<(Symbol, StateId)>,
    /// The terminals that the state shifts or accepts on.
    pub readable: TerminalSet,
    /// The terminals on which the state has any action.
    pub with_action: TerminalSet,
}

impl<'a> StateGraph<'a> {
    pub fn new(table: &'a Table) -> Self {
        let derivations = Derivations::new(&table.grammar);
        let vertices = find_shortest_paths(table, &derivations);
        let summaries = vertices.iter().map(|_| OnceCell::new()).collect();
        Self { table, grammar: &table.grammar, derivations, vertices, summaries }
    }

    /// The states with an edge to `state`. The one nearest to the start state comes first.
    pub fn predecessors(&self, state: StateId) -> &[StateId] {
        &self.vertices[state].predecessors
    }

    /// The cost of the shortest input along [`path`](Self::path), or `u64::MAX` if no path exists.
    pub fn distance(&self, state: StateId) -> u64 {
        self.vertices[state].shortest_path.map_or(u64::MAX, |end| end.distance)
    }

    /// The symbols of a cheapest path from the start state to `state`.
    pub fn path(&self, mut state: StateId) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while let Some(symbol) = self.table.accessing_symbol(state)
            && let Some(end) = self.vertices[state].shortest_path
        {
            symbols.push(symbol);
            state = end.previous;
        }
        symbols.reverse();
        symbols
    }

    pub fn summary(&self, state: StateId) -> &StateSummary {
        self.summaries[state].get_or_init(|| Box::new(StateSummary::new(self.table, state)))
    }

    /// The items of `state` whose dot is before `nonterminal`.
    pub fn items_before(
        &self,
        state: StateId,
        nonterminal: NonterminalId,
    ) -> impl Iterator<Item = Item> {
        let items = &self.summary(state).items_by_nonterminal;
        let first = items.partition_point(|&(next, _)| next < nonterminal);
        items[first..]
            .iter()
            .take_while(move |&&(next, _)| next == nonterminal)
            .map(|&(_, item)| item)
    }
}

/// Runs Dijkstra's algorithm from the start state. An edge costs as much as the shortest string of
/// its symbol.
fn find_shortest_paths(table: &Table, derivations: &Derivations) -> Vec<Vertex> {
    let mut vertices = vec![Vertex::default(); table.state_count()];
    vertices[StateId::START].shortest_path =
        Some(PathEnd { distance: 0, previous: StateId::START });
    let mut queue = BinaryHeap::from([Reverse((0u64, StateId::START))]);
    while let Some(Reverse((distance, state))) = queue.pop() {
        if vertices[state].shortest_path.is_some_and(|known| known.distance < distance) {
            continue;
        }
        let has_conflicts = !table.conflicts_in(state).is_empty();
        for (symbol, target) in edges(table, state) {
            // Cut-off states are numbered after those that the table counts.
            if vertices.len() <= target.index() {
                vertices.resize(target.index() + 1, Vertex::default());
            }
            let mut distance = distance.saturating_add(derivations.cost(&[symbol]));
            if has_conflicts && table.successor(state, symbol).is_none() {
                distance = distance.saturating_add(LOST_SHIFT_COST);
            }
            let vertex = &mut vertices[target];
            vertex.predecessors.push(state);
            if vertex.shortest_path.is_none_or(|known| distance < known.distance) {
                vertex.shortest_path = Some(PathEnd { distance, previous: state });
                queue.push(Reverse((distance, target)));
            }
        }
    }
    vertices
}

impl StateSummary {
    fn new(table: &Table, state: StateId) -> Self {
        let grammar = &table.grammar;
        let mut items_by_nonterminal = Vec::new();
        let mut reductions = Vec::new();
        let mut readable = grammar.empty_set();
        for listed in table.items(state) {
            let item = listed.item;
            match item.next_symbol(grammar) {
                Some(Symbol::Nonterminal(next)) => items_by_nonterminal.push((next, item)),
                Some(Symbol::Terminal(next)) => readable.insert(next.index()),
                None if item.rule == RuleId::START => readable.insert(TerminalId::END.index()),
                None => {
                    // An LR(0) item has no lookahead set, and reduces on every terminal.
                    let all_terminals = || grammar.lookaheads().map(TerminalId::index).collect();
                    reductions.push((item.rule, listed.lookaheads.unwrap_or_else(all_terminals)));
                }
            }
        }
        items_by_nonterminal.sort_by_key(|&(next, _)| next);

        let mut with_action = readable.clone();
        for (_, lookaheads) in &reductions {
            with_action.union_with(lookaheads);
        }
        let mut edges: Vec<_> = edges(table, state).collect();
        edges.sort_unstable();
        Self { items_by_nonterminal, reductions, edges, readable, with_action }
    }
}

/// The edges out of `state`: the table's transitions, and the shifts that the table leaves out
/// because they lead to a cut-off state.
fn edges(table: &Table, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
    let state_count = table.state_count();
    let is_cut_off = move |state: StateId| state.index() >= state_count;
    let left_out = table.conflicts_in(state).iter().filter_map(move |conflict| {
        let symbol = Symbol::Terminal(conflict.terminal);
        let target = table.transition_target(state, symbol)?;
        // A state that is itself cut off keeps all its transitions.
        (!is_cut_off(state) && is_cut_off(target)).then_some((symbol, target))
    });
    table.transitions(state).iter().copied().chain(left_out)
}

/// The states along `symbols`, starting with `from` itself, or `None` if an edge is missing. A
/// shift that lost a conflict counts as an edge.
pub fn walk(table: &Table, from: StateId, symbols: &[Symbol]) -> Option<Vec<StateId>> {
    let mut states = vec![from];
    let mut state = from;
    for &symbol in symbols {
        state = table.transition_target(state, symbol)?;
        states.push(state);
    }
    Some(states)
}
