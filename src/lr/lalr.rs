//! LALR(1) lookaheads by DeRemer and Pennello's relations (1982).
//!
//! Merging the canonical LR(1) states gives the same sets, but that automaton can be a hundred
//! times larger. Here each *goto* (p, A) of the LR(0) automaton gets the terminals that can follow
//! it:
//!
//! - it *directly reads* those that its target shifts;
//! - it *reads* (r, C) if r is its target and C is nullable;
//! - it *includes* (q, B) if B → β A γ, γ is nullable, and β leads from q to p.
//!
//! A reduction by A → ω in state r *looks back* at each (p, A) from which ω leads to r, and its
//! lookaheads are the union of their sets.

use std::sync::Arc;

use super::Budget;
use super::automaton::{State, StateId};
use super::grid::Grid;
use crate::grammar::digraph::{self, Relation};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::text::Diagnostic;

#[derive(Clone, Copy)]
struct Goto {
    from: StateId,
    on: NonterminalId,
    to: StateId,
}

struct Gotos {
    list: Vec<Goto>,
    /// For a terminal, the state that it leads to; for a nonterminal, its goto's index in `list`.
    grid: Grid,
}

impl Gotos {
    fn new(grammar: &Grammar, states: &[State]) -> Self {
        let mut gotos = Self { list: Vec::new(), grid: Grid::new(grammar, states.len()) };
        for (from, state) in states.iter().enumerate() {
            let from = StateId::new(from);
            for &(symbol, to) in &state.transitions {
                if let Symbol::Nonterminal(on) = symbol {
                    gotos.grid.set(from, symbol, gotos.list.len() as u32);
                    gotos.list.push(Goto { from, on, to });
                } else {
                    gotos.grid.set(from, symbol, to.0);
                }
            }
        }
        gotos
    }

    fn target(&self, from: StateId, symbol: Symbol) -> StateId {
        let cell = self.grid.get(from, symbol);
        match symbol {
            Symbol::Terminal(_) => StateId(cell),
            Symbol::Nonterminal(_) => self.list[cell as usize].to,
        }
    }
}

pub fn add_lookaheads(
    grammar: &Grammar,
    states: &mut [State],
    budget: &Budget,
) -> Result<(), Diagnostic> {
    let gotos = Gotos::new(grammar, states);
    let read = read_sets(grammar, states);
    let mut follow: Vec<TerminalSet> =
        gotos.list.iter().map(|goto| read[goto.to].clone()).collect();
    digraph::close(&includes(grammar, &gotos), &mut follow);

    let empty_sets = |state: &State| vec![grammar.empty_set(); state.reductions.len()];
    let mut lookaheads: Vec<Vec<TerminalSet>> = states.iter().map(empty_sets).collect();
    for (goto, follow) in gotos.list.iter().zip(&follow) {
        budget.poll()?;
        for &rule in grammar.alternatives(goto.on) {
            let rhs = grammar.rules[rule].rhs.iter();
            let end = rhs.fold(goto.from, |state, &symbol| gotos.target(state, symbol));
            let index = states[end.index()].reductions.partition_point(|other| other.rule < rule);
            lookaheads[end][index].union_with(follow);
        }
    }
    let reductions = states.iter_mut().flat_map(|state| &mut state.reductions);
    for (reduction, lookaheads) in reductions.zip(lookaheads.into_iter().flatten()) {
        if reduction.rule != RuleId::START {
            reduction.lookaheads = Arc::new(lookaheads);
        }
    }
    Ok(())
}

/// What a goto reads depends on its target alone, so the sets are computed for states.
fn read_sets(grammar: &Grammar, states: &[State]) -> Vec<TerminalSet> {
    let mut read = vec![grammar.empty_set(); states.len()];
    let mut reads: Relation = vec![Vec::new(); states.len()];
    for (index, state) in states.iter().enumerate() {
        if state.reductions.first().is_some_and(|reduction| reduction.rule == RuleId::START) {
            read[index].insert(TerminalId::END.index());
        }
        for &(symbol, to) in &state.transitions {
            match symbol {
                Symbol::Terminal(terminal) => read[index].insert(terminal.index()),
                _ if grammar.is_nullable(symbol) => reads[index].push(to.0),
                Symbol::Nonterminal(_) => {}
            }
        }
    }
    digraph::close(&reads, &mut read);
    read
}

fn includes(grammar: &Grammar, gotos: &Gotos) -> Relation {
    let mut includes: Relation = vec![Vec::new(); gotos.list.len()];
    for (index, goto) in gotos.list.iter().enumerate() {
        for &rule in grammar.alternatives(goto.on) {
            let rhs = &grammar.rules[rule].rhs;
            if !matches!(rhs.last(), Some(Symbol::Nonterminal(_))) {
                continue;
            }
            let last_solid = rhs.iter().rposition(|&symbol| !grammar.is_nullable(symbol));
            let mut state = goto.from;
            for (position, &symbol) in rhs.iter().enumerate() {
                if position >= last_solid.unwrap_or(0) && matches!(symbol, Symbol::Nonterminal(_)) {
                    includes[gotos.grid.get(state, symbol) as usize].push(index as u32);
                }
                state = gotos.target(state, symbol);
            }
        }
    }
    includes
}
