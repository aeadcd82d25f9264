//! The LR(0) automaton, on which every other method builds.
//!
//! States are numbered as textbooks number them: breadth first, each state's transitions in the
//! order in which their symbols follow the dot, kernel items first. That order depends on the order
//! of the kernel, so kernels are kept as they were met, and compared sorted. Bison goes breadth
//! first too, but takes the transitions in the order of its symbols, and sorts each kernel.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::closure::Closure;
use crate::grammar::{Convention, Grammar, RuleId, Symbol, TerminalId};
use crate::table::{Item, Lookaheads, Reduction, State, StateBudget, StateId};
use crate::util::progress::WorkError;

/// Builds the states. Their reductions have no lookaheads yet, but for accepting on `$`.
pub fn build(grammar: &Grammar, budget: &StateBudget) -> Result<Vec<State>, WorkError> {
    let nothing: Lookaheads = Arc::new(grammar.empty_set());
    let end: Lookaheads = Arc::new(grammar.only(TerminalId::END));

    let mut kernels = Kernels { just_begun: vec![None; grammar.rules.len()], ..Kernels::default() };
    kernels.intern(&[Item::first(RuleId::START)]);
    let mut closure = Closure::new(grammar);
    let mut successors = Successors::new(grammar);
    let mut states = Vec::new();
    while let Some(kernel) = kernels.list.get(states.len()).cloned() {
        budget.check_states(kernels.list.len())?;
        closure.compute(&kernel);
        budget.count_items(closure.items.len())?;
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
    /// For each rule, the state that holds it alone, after its first symbol. Nine transitions in
    /// ten of a large grammar lead to one of these, and need no hashing.
    just_begun: Vec<Option<StateId>>,
}

impl Kernels {
    #[inline]
    fn intern(&mut self, kernel: &[Item]) -> StateId {
        let &[Item { rule, dot: 1 }] = kernel else { return self.look_up(kernel) };
        let state = self.just_begun[rule].unwrap_or_else(|| self.look_up(kernel));
        self.just_begun[rule] = Some(state);
        state
    }

    fn look_up(&mut self, kernel: &[Item]) -> StateId {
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

/// The kernels that one state leads to, by the columns of their symbols.
struct Successors {
    terminals: usize,
    kernels: Vec<Vec<Item>>,
    /// The columns in use, in the order in which they were met.
    columns: Vec<usize>,
    /// Under Bison's convention, a buffer that sorts them in linear time.
    sorter: Option<FixedBitSet>,
}

impl Successors {
    fn new(grammar: &Grammar) -> Self {
        let (symbols, sorts) = (grammar.symbol_count(), grammar.convention != Convention::Textbook);
        Self {
            terminals: grammar.terminals.len(),
            kernels: vec![Vec::new(); symbols],
            columns: Vec::new(),
            sorter: sorts.then(|| FixedBitSet::with_capacity(symbols)),
        }
    }

    fn add(&mut self, symbol: Symbol, item: Item) {
        let column = symbol.column(self.terminals);
        if self.kernels[column].is_empty() {
            self.columns.push(column);
        }
        self.kernels[column].push(item);
    }

    fn drain(&mut self, known: &mut Kernels) -> Vec<(Symbol, StateId)> {
        if let Some(sorter) = &mut self.sorter {
            self.columns.drain(..).for_each(|column| sorter.insert(column));
            self.columns.extend(sorter.ones());
            sorter.clear();
        }
        let transition = |column: usize| {
            let kernel = &mut self.kernels[column];
            if self.sorter.is_some() {
                kernel.sort_unstable();
            }
            let target = known.intern(kernel);
            kernel.clear();
            (Symbol::from_column(column, self.terminals), target)
        };
        self.columns.drain(..).map(transition).collect()
    }
}
