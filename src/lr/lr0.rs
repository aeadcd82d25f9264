//! The LR(0) automaton, on which every other method builds.
//!
//! States are numbered as textbooks number them: breadth first, each state's transitions in the
//! order in which their symbols follow the dot, kernel items first. That order depends on the order
//! of the kernel, so kernels are kept as they were met, and compared sorted. Bison goes breadth
//! first too, but takes the transitions in the order of its symbols, and sorts each kernel.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Budget;
use super::automaton::{Item, Lookaheads, Reduction, State, StateId};
use super::closure::Closure;
use crate::grammar::{Convention, Grammar, RuleId, Symbol, TerminalId};
use crate::text::Diagnostic;

/// Builds the states. Their reductions have no lookaheads yet, but for accepting on `$`.
pub fn build(grammar: &Grammar, budget: &Budget) -> Result<Vec<State>, Diagnostic> {
    let nothing: Lookaheads = Arc::new(grammar.empty_set());
    let end: Lookaheads = Arc::new(grammar.only(TerminalId::END));

    let mut kernels = Kernels::default();
    kernels.intern(&[Item::first(RuleId::START)]);
    let mut closure = Closure::new(grammar);
    let mut successors = Successors::new(grammar);
    let mut states = Vec::new();
    while let Some(kernel) = kernels.list.get(states.len()).cloned() {
        budget.check(kernels.list.len())?;
        closure.compute(&kernel);
        budget.spend(closure.items.len())?;
        let mut reductions = Vec::new();
        for &item in &closure.items {
            if let Some(symbol) = item.next_symbol(grammar) {
                successors.add(symbol, item.advanced());
            } else {
                let lookaheads = if item.rule == RuleId::START { &end } else { &nothing };
                reductions.push(Reduction { rule: item.rule, lookaheads: Arc::clone(lookaheads) });
            }
        }
        reductions.sort_unstable_by_key(|reduction| reduction.rule);
        let transitions = successors.drain(&mut kernels);
        states.push(State { kernel, kernel_lookaheads: Vec::new(), transitions, reductions });
    }
    Ok(states)
}

/// LR(0) reduces whatever comes next.
pub fn add_lookaheads(grammar: &Grammar, states: &mut [State]) {
    let mut all = grammar.only(TerminalId::END);
    for &symbol in grammar.useful_rules().flat_map(|rule| &rule.rhs) {
        if let Symbol::Terminal(terminal) = symbol {
            all.insert(terminal.index());
        }
    }
    let all = Arc::new(all);
    for reduction in states.iter_mut().flat_map(|state| &mut state.reductions) {
        if reduction.rule != RuleId::START {
            reduction.lookaheads = Arc::clone(&all);
        }
    }
}

#[derive(Default)]
struct Kernels {
    list: Vec<Arc<[Item]>>,
    by_sorted_items: FxHashMap<Box<[Item]>, StateId>,
    sorted: Vec<Item>,
}

impl Kernels {
    fn intern(&mut self, kernel: &[Item]) -> StateId {
        self.sorted.clear();
        self.sorted.extend_from_slice(kernel);
        self.sorted.sort_unstable();
        if let Some(&state) = self.by_sorted_items.get(self.sorted.as_slice()) {
            return state;
        }
        let state = StateId::new(self.list.len());
        self.by_sorted_items.insert(self.sorted.as_slice().into(), state);
        self.list.push(kernel.into());
        state
    }
}

/// The kernels that one state leads to, by symbol.
struct Successors {
    sorted: bool,
    symbols: Vec<Symbol>,
    on_terminal: Vec<Vec<Item>>,
    on_nonterminal: Vec<Vec<Item>>,
}

impl Successors {
    fn new(grammar: &Grammar) -> Self {
        Self {
            sorted: grammar.convention != Convention::Textbook,
            symbols: Vec::new(),
            on_terminal: vec![Vec::new(); grammar.terminals.len()],
            on_nonterminal: vec![Vec::new(); grammar.nonterminals.len()],
        }
    }

    fn kernel(&mut self, symbol: Symbol) -> &mut Vec<Item> {
        match symbol {
            Symbol::Terminal(terminal) => &mut self.on_terminal[terminal],
            Symbol::Nonterminal(nonterminal) => &mut self.on_nonterminal[nonterminal],
        }
    }

    fn add(&mut self, symbol: Symbol, item: Item) {
        if self.kernel(symbol).is_empty() {
            self.symbols.push(symbol);
        }
        self.kernel(symbol).push(item);
    }

    fn drain(&mut self, kernels: &mut Kernels) -> Vec<(Symbol, StateId)> {
        let mut transitions = Vec::with_capacity(self.symbols.len());
        let sorted = self.sorted;
        if sorted {
            self.symbols.sort_unstable();
        }
        for index in 0..self.symbols.len() {
            let symbol = self.symbols[index];
            let kernel = self.kernel(symbol);
            if sorted {
                kernel.sort_unstable();
            }
            transitions.push((symbol, kernels.intern(kernel)));
            kernel.clear();
        }
        self.symbols.clear();
        transitions
    }
}
