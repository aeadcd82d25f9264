//! A shortest input that leaves the parser with a given top of stack.
//!
//! The obvious input is the shortest string along the shortest path in the automaton, and it is
//! tried first. But where precedence or a conflict took an action out of the table, the parser may
//! read that input in another way. Then an A* search runs the parser backwards. A terminal on top
//! of the stack is unshifted, and becomes the lookahead. A nonterminal is unreduced, by any rule
//! that the table reduces on that lookahead. The search ends when the stack is empty.
//!
//! With `%right a t`, `S → A t u | a t` and `A → a | b b b`, take the stack `A t`. The obvious
//! input `a t` does not build it, because the parser shifts `t` instead of reducing `A → a •`.
//!
//! ```text
//! stack   lookahead   move undone
//! A t     u           shift t
//! A       t           reduce A → b b b •, the only rule of A that is reduced on t
//! b b b   t           shift b, three times; so the input is `b b b t`
//! ```

use super::derivation::{LrMove, pushes};
use super::graph::{StateGraph, walk};
use super::replay::bottom_up_detours;
use crate::grammar::{NonterminalId, Symbol, TerminalId};
use crate::table::{Action, StateId};
use crate::util::best_first::{Agenda, Visit};
use crate::util::interner::Interner;

/// How many of the lookaheads the obvious input is tried with, before the backward search starts.
const LOOKAHEADS_TRIED_FIRST: usize = 16;
/// The cost of a token. Unreducing by any rule but a nonterminal's shortest costs 1, so that the
/// search does not go round a cycle of empty rules for free.
const TOKEN_COST: u64 = 64;

/// The beginning of a parse.
#[derive(Clone, Debug)]
pub struct Prefix {
    /// The symbols on the stack after the moves, bottom first.
    pub stack: Vec<Symbol>,
    /// The moves from the start state. Every push is the shift of a terminal.
    pub moves: Vec<LrMove>,
    /// Whether the table makes exactly these moves. If not, no input was found on which it does.
    pub follows_table: bool,
}

/// Finds a parse whose stack ends with one of the states `bases` and then `symbols`, with one of
/// `lookaheads` next. Returns `None` if the shortest input is too long to write out.
pub fn shortest_prefix(
    graph: &StateGraph,
    bases: &[StateId],
    symbols: &[Symbol],
    lookaheads: &[TerminalId],
    max_work: usize,
) -> Option<Prefix> {
    let nearest_base = bases.iter().copied().min_by_key(|&base| graph.distance(base))?;
    let stack = [&graph.path(nearest_base), symbols].concat();
    let moves = graph.derivations.expand(&pushes(&stack).collect::<Vec<_>>())?;
    let follows_table = lookaheads.iter().take(LOOKAHEADS_TRIED_FIRST).any(|&next| {
        bottom_up_detours(graph.table, &moves, next).is_some_and(|detours| detours.is_empty())
    });
    if !follows_table {
        let mut search =
            BackwardSearch { graph, entries: Interner::default(), agenda: Agenda::new(max_work) };
        if let Some(prefix) = search.run(bases, symbols, lookaheads) {
            return Some(prefix);
        }
    }
    Some(Prefix { stack, moves, follows_table })
}

/// The top entry of a stack of which only the upper part is known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StackEntry {
    state: StateId,
    /// The number of the entry under this one, or `None` if that entry is not chosen yet.
    below: Option<u32>,
    /// The least cost of an input that builds the stack up to this entry.
    estimate: u64,
}

/// A configuration of the parser, which is a node of the search.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    /// The number of the stack's top entry.
    top: u32,
    lookahead: TerminalId,
}

#[derive(Clone, Copy)]
enum BackwardStep {
    Undo(LrMove),
    /// Chooses the state under the lowest known entry, which holds this symbol.
    ChooseStateBelow(Symbol),
}

/// The search that runs the parser backwards.
struct BackwardSearch<'a> {
    graph: &'a StateGraph<'a>,
    entries: Interner<StackEntry>,
    agenda: Agenda<Configuration, BackwardStep>,
}

impl BackwardSearch<'_> {
    fn run(
        &mut self,
        bases: &[StateId],
        symbols: &[Symbol],
        lookaheads: &[TerminalId],
    ) -> Option<Prefix> {
        // The newest offer wins a tie, so the reverse order favours the first base and lookahead.
        for &base in bases.iter().rev() {
            let bottom = self.lowest_entry(base);
            let top = self.push(bottom, symbols)?;
            for &lookahead in lookaheads.iter().rev() {
                let estimate = self.entries.get(top).estimate;
                self.agenda.start(Configuration { top, lookahead }, 0, estimate);
            }
        }
        while let Some(visit) = self.agenda.pop() {
            let entry = *self.entries.get(visit.key.top);
            // Only the start state has no accessing symbol: every move has then been undone.
            let Some(symbol) = self.graph.table.accessing_symbol(entry.state) else {
                return Some(self.prefix_from(visit, symbols));
            };
            match (entry.below, symbol) {
                (None, _) => self.choose_state_below(visit, entry.state, symbol)?,
                (Some(below), Symbol::Terminal(terminal)) => self.unshift(visit, terminal, below),
                (Some(below), Symbol::Nonterminal(lhs)) => self.unreduce(visit, lhs, below)?,
            }
        }
        None
    }

    /// Offers each predecessor of `state`, which is the only known entry and holds `symbol`.
    fn choose_state_below(
        &mut self,
        visit: Visit<Configuration>,
        state: StateId,
        symbol: Symbol,
    ) -> Option<()> {
        for &predecessor in self.graph.predecessors(state).iter().rev() {
            let bottom = self.lowest_entry(predecessor);
            let top = self.push(bottom, &[symbol])?;
            let step = BackwardStep::ChooseStateBelow(symbol);
            self.offer(visit, step, Configuration { top, ..visit.key }, 0);
        }
        Some(())
    }

    /// Offers to undo the shift of `terminal` on the entry `below`, if the table has that shift.
    fn unshift(&mut self, visit: Visit<Configuration>, terminal: TerminalId, below: u32) {
        let symbol = Symbol::Terminal(terminal);
        if self.graph.table.successor(self.entries.get(below).state, symbol).is_some() {
            let cost = self.graph.derivations.cost(&[symbol]).saturating_mul(TOKEN_COST);
            let before = Configuration { top: below, lookahead: terminal };
            self.offer(visit, BackwardStep::Undo(LrMove::Push(symbol)), before, cost);
        }
    }

    /// Offers to undo each reduction of the table that can have put `lhs` on the entry `below`.
    fn unreduce(
        &mut self,
        visit: Visit<Configuration>,
        lhs: NonterminalId,
        below: u32,
    ) -> Option<()> {
        let StateGraph { table, grammar, derivations, .. } = self.graph;
        let state = self.entries.get(below).state;
        for &rule in grammar.alternatives(lhs) {
            let rhs = &grammar.rules[rule].rhs;
            self.agenda.count_work(rhs.len() / 8);
            let reducing_state = *walk(table, state, rhs)?.last()?;
            if table.action(reducing_state, visit.key.lookahead) != Action::Reduce(rule) {
                self.agenda.count_work(1);
                continue;
            }
            let before = Configuration { top: self.push(below, rhs)?, ..visit.key };
            let is_shortest = derivations.shortest.rule(Symbol::Nonterminal(lhs)) == Some(rule);
            let cost = if is_shortest { 0 } else { 1 };
            self.offer(visit, BackwardStep::Undo(LrMove::Reduce(rule)), before, cost);
        }
        Some(())
    }

    fn offer(
        &mut self,
        from: Visit<Configuration>,
        step: BackwardStep,
        to: Configuration,
        cost: u64,
    ) {
        self.agenda.offer(from, step, to, cost, self.entries.get(to.top).estimate);
    }

    /// The number of an entry for `state` under which nothing is chosen yet.
    fn lowest_entry(&mut self, state: StateId) -> u32 {
        let estimate = self.graph.distance(state).saturating_mul(TOKEN_COST);
        self.entries.intern(StackEntry { state, below: None, estimate })
    }

    /// Pushes `symbols` on the entry `top`, and returns the new top, unless an edge is missing.
    fn push(&mut self, mut top: u32, symbols: &[Symbol]) -> Option<u32> {
        for &symbol in symbols {
            let below = *self.entries.get(top);
            let state = self.graph.table.transition_target(below.state, symbol)?;
            let cost = self.graph.derivations.cost(&[symbol]).saturating_mul(TOKEN_COST);
            let estimate = below.estimate.saturating_add(cost);
            top = self.entries.intern(StackEntry { state, below: Some(top), estimate });
        }
        Some(top)
    }

    /// The parse that begins at `start`, where the search ended, and ends with `symbols` on top.
    fn prefix_from(&self, start: Visit<Configuration>, symbols: &[Symbol]) -> Prefix {
        let mut prefix = Prefix { stack: Vec::new(), moves: Vec::new(), follows_table: true };
        // The search ran the parser backwards, so reading its path backwards runs it forwards.
        for step in self.agenda.labels_back_from(start) {
            match step {
                BackwardStep::Undo(undone) => prefix.moves.push(undone),
                BackwardStep::ChooseStateBelow(symbol) => prefix.stack.push(symbol),
            }
        }
        prefix.stack.extend(symbols);
        prefix
    }
}
