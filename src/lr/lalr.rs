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

use rustc_hash::FxHashMap;

use crate::grammar::digraph::{self, Relation};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::table::{State, StateBudget, StateId};
use crate::util::progress::WorkError;

#[derive(Clone, Copy)]
struct Goto {
    from: StateId,
    on: NonterminalId,
    to: StateId,
}

/// An automaton, indexed for following a rule's symbols from a goto's state.
struct Paths<'a> {
    grammar: &'a Grammar,
    states: &'a [State],
    /// By state.
    gotos: Vec<Goto>,
    /// A goto's index in `gotos`.
    numbers: FxHashMap<(StateId, NonterminalId), u32>,
    /// The shifts of kernel items, which are few. A rule's first step is the only other kind.
    kernel_shifts: FxHashMap<(StateId, TerminalId), StateId>,
}

impl<'a> Paths<'a> {
    fn new(grammar: &'a Grammar, states: &'a [State]) -> Self {
        let mut gotos = Vec::new();
        let (mut numbers, mut kernel_shifts) = (FxHashMap::default(), FxHashMap::default());
        // The last state whose kernel shifts each terminal.
        let mut shifter = vec![None; grammar.terminals.len()];
        for (from, state) in states.iter().enumerate() {
            let from = StateId::new(from);
            for item in state.kernel.iter() {
                if let Some(Symbol::Terminal(terminal)) = item.next_symbol(grammar) {
                    shifter[terminal] = Some(from);
                }
            }
            for &(symbol, to) in &state.transitions {
                match symbol {
                    Symbol::Terminal(terminal) if shifter[terminal] == Some(from) => {
                        kernel_shifts.insert((from, terminal), to);
                    }
                    Symbol::Terminal(_) => {}
                    Symbol::Nonterminal(on) => {
                        numbers.insert((from, on), gotos.len() as u32);
                        gotos.push(Goto { from, on, to });
                    }
                }
            }
        }
        Self { grammar, states, gotos, numbers, kernel_shifts }
    }
}

pub fn add_lookaheads(
    grammar: &Grammar,
    states: &mut [State],
    budget: &StateBudget,
) -> Result<(), WorkError> {
    let paths = Paths::new(grammar, states);
    let Relations { includes, lookback } = relations(&paths, budget)?;
    let mut follow = read_sets(&paths);
    digraph::close(&includes, &mut follow);

    let count = states.iter().map(|state| state.reductions.len()).sum();
    let mut lookaheads = vec![grammar.empty_set(); count];
    let mut lookback = lookback.into_iter();
    for (goto, follow) in paths.gotos.iter().zip(&follow) {
        budget.poll()?;
        for reduction in lookback.by_ref().take(grammar.alternatives(goto.on).len()) {
            lookaheads[reduction as usize].union_with(follow);
        }
    }
    let reductions = states.iter_mut().flat_map(|state| &mut state.reductions);
    for (reduction, lookaheads) in reductions.zip(lookaheads) {
        if reduction.rule != RuleId::START {
            reduction.lookaheads = Arc::new(lookaheads);
        }
    }
    Ok(())
}

/// What each goto reads. That depends on its target alone, so the sets are computed for states.
fn read_sets(paths: &Paths) -> Vec<TerminalSet> {
    let Paths { grammar, states, .. } = paths;
    let mut read = vec![TerminalSet::new(); states.len()];
    let mut reads = Relation::new(states.len());
    for &Goto { to: target, .. } in &paths.gotos {
        if !read[target].is_empty() {
            continue;
        }
        let (state, mut set) = (&states[target.index()], grammar.empty_set());
        if state.reductions.first().is_some_and(|reduction| reduction.rule == RuleId::START) {
            set.insert(TerminalId::END.index());
        }
        for &(symbol, to) in &state.transitions {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal.index()),
                _ if grammar.is_nullable(symbol) => reads.add(target.index(), to.index()),
                Symbol::Nonterminal(_) => {}
            }
        }
        read[target] = set;
    }
    digraph::close(&reads, &mut read);
    paths.gotos.iter().map(|goto| read[goto.to].clone()).collect()
}

struct Relations {
    includes: Relation,
    /// For each goto and each rule of its nonterminal, the reduction that looks back at it.
    /// Reductions are counted state after state.
    lookback: Vec<u32>,
}

/// The transitions of one state, by column. Other columns hold what earlier states left there.
struct Row {
    terminals: usize,
    targets: Vec<StateId>,
}

impl Row {
    fn new(grammar: &Grammar) -> Self {
        let targets = vec![StateId::START; grammar.symbol_count()];
        Self { terminals: grammar.terminals.len(), targets }
    }

    fn load(&mut self, state: &State) {
        for &(symbol, to) in &state.transitions {
            self.targets[symbol.column(self.terminals)] = to;
        }
    }

    fn target(&self, symbol: Symbol) -> StateId {
        self.targets[symbol.column(self.terminals)]
    }
}

/// What is known of a rule's paths through the automaton.
#[derive(Clone, Copy)]
struct Walk {
    rule: RuleId,
    first: Option<Symbol>,
    /// From this symbol on, the nonterminals are followed only by what can be empty.
    tail: u32,
    /// Where the first step last led, and the reduction at the end of that path. From most states
    /// it leads to the same place, so the rest need not be walked again, unless it adds
    /// to *includes*.
    last: Option<(StateId, u32)>,
}

impl Walk {
    fn new(grammar: &Grammar, rule: RuleId) -> Self {
        let rhs = &grammar.rules[rule].rhs;
        let last_solid = rhs.iter().rposition(|&symbol| !grammar.is_nullable(symbol));
        Self { rule, first: rhs.first().copied(), tail: last_solid.unwrap_or(0) as u32, last: None }
    }
}

/// Follows each rule of each goto's nonterminal from the goto's state.
fn relations(paths: &Paths, budget: &StateBudget) -> Result<Relations, WorkError> {
    let Paths { grammar, states, gotos, .. } = paths;
    let (mut reductions_before, mut count) = (Vec::new(), 0);
    for state in *states {
        reductions_before.push(count);
        count += state.reductions.len();
    }
    let mut walks = vec![Vec::new(); grammar.nonterminals.len()];
    for id in grammar.nonterminal_ids() {
        walks[id].extend(grammar.alternatives(id).iter().map(|&rule| Walk::new(grammar, rule)));
    }

    let mut includes = Relation::new(gotos.len());
    let mut lookback = Vec::with_capacity(gotos.iter().map(|goto| walks[goto.on].len()).sum());
    let (mut row, mut loaded) = (Row::new(grammar), None);
    for (number, &Goto { from, on, .. }) in gotos.iter().enumerate() {
        if loaded.replace(from) != Some(from) {
            budget.poll()?;
            row.load(&states[from.index()]);
        }
        for walk in &mut walks[on] {
            let via = walk.first.map_or(from, |symbol| row.target(symbol));
            if let Some((_, reduction)) = walk.last.filter(|last| last.0 == via) {
                lookback.push(reduction);
                continue;
            }
            let (mut state, mut is_included) = (from, false);
            for (position, &symbol) in (0..).zip(&grammar.rules[walk.rule].rhs) {
                state = match symbol {
                    Symbol::Terminal(_) if position == 0 => via,
                    Symbol::Terminal(terminal) => paths.kernel_shifts[&(state, terminal)],
                    Symbol::Nonterminal(_) if position == 0 && walk.tail > 0 => via,
                    Symbol::Nonterminal(nonterminal) => {
                        let goto = paths.numbers[&(state, nonterminal)] as usize;
                        if position >= walk.tail {
                            includes.add(goto, number);
                            is_included = true;
                        }
                        gotos[goto].to
                    }
                };
            }
            let index = match &states[state.index()].reductions[..] {
                [_] => 0,
                several => several.partition_point(|it| it.rule < walk.rule),
            };
            let reduction = (reductions_before[state] + index) as u32;
            lookback.push(reduction);
            walk.last = (!is_included).then_some((via, reduction));
        }
    }
    Ok(Relations { includes, lookback })
}
