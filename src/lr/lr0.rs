//! The LR(0) automaton, on which every other method builds.
//!
//! A state is identified by its kernel. Moving the dot over one symbol, in all the items of its
//! closure that allow it, gives the kernel of a successor.
//!
//! ```text
//! S → ( S ) | x
//!
//! state    kernel           closure adds              transitions
//! 0        S' → • S         S → • ( S ), S → • x      S to 1, ( to 2, x to 3
//! 1        S' → S •
//! 2        S → ( • S )      S → • ( S ), S → • x      S to 4, ( to 2, x to 3
//! 3        S → x •
//! 4        S → ( S • )                                ) to 5
//! 5        S → ( S ) •
//! ```
//!
//! States are numbered as textbooks number them: breadth first, with each state's transitions in
//! the order in which their symbols follow a dot, kernel items first. That order depends on the
//! order of the kernel's items, so a kernel is kept as it was met, and sorted only for comparison.
//! Bison goes breadth first too, but takes the transitions in the order of its symbols and sorts
//! each kernel. A Yacc file is numbered in that way.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::closure::Closure;
use crate::grammar::{Convention, Grammar, RuleId, Symbol, TerminalId};
use crate::table::{Item, Lookaheads, Reduction, State, StateBudget, StateId};
use crate::util::interner::Interner;
use crate::util::progress::WorkError;

/// Builds the states. Rule 0 gets the lookahead `$`, and the other reductions have none yet.
pub fn build(grammar: &Grammar, budget: &StateBudget) -> Result<Vec<State>, WorkError> {
    let no_lookaheads: Lookaheads = Arc::new(grammar.empty_set());
    let end_of_input: Lookaheads = Arc::new(grammar.singleton_set(TerminalId::END));

    let mut kernels = Kernels::new(grammar);
    kernels.intern(&[Item::first(RuleId::START)]);
    let mut closure = Closure::new(grammar);
    let mut successors = SuccessorKernels::new(grammar);
    let mut states = Vec::new();
    while let Some(kernel) = kernels.as_met.get(states.len()).cloned() {
        budget.check_states(kernels.as_met.len())?;
        closure.compute(&kernel);
        budget.count_items(closure.items.len())?;
        let mut reductions = Vec::new();
        for &item in &closure.items {
            if let Some(symbol) = item.next_symbol(grammar) {
                successors.add(symbol, item.advanced());
            } else {
                let set = if item.rule == RuleId::START { &end_of_input } else { &no_lookaheads };
                reductions.push(Reduction { rule: item.rule, lookaheads: Arc::clone(set) });
            }
        }
        reductions.sort_unstable_by_key(|reduction| reduction.rule);
        let transitions = successors.take_transitions(&mut kernels);
        states.push(State { kernel, kernel_lookaheads: Vec::new(), transitions, reductions });
    }
    Ok(states)
}

/// Gives the reductions the lookaheads of the LR(0) method, which reduces whatever comes next: `$`
/// and every terminal of a useful rule.
pub fn add_lookaheads(grammar: &Grammar, states: &mut [State]) {
    let mut all = grammar.singleton_set(TerminalId::END);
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

/// The kernels found so far. A kernel's number is the number of its state.
struct Kernels {
    /// Each kernel with its items in the order in which they were met.
    as_met: Vec<Arc<[Item]>>,
    /// Each kernel with its items sorted.
    sorted: Interner<Box<[Item]>>,
    sort_buffer: Vec<Item>,
    /// For each rule A → X β, the state whose kernel is just A → X • β. Nine transitions in ten of
    /// a large grammar lead to such a state, and this cache spares them the hashing.
    single_item_states: Vec<Option<StateId>>,
}

impl Kernels {
    fn new(grammar: &Grammar) -> Self {
        Self {
            as_met: Vec::new(),
            sorted: Interner::default(),
            sort_buffer: Vec::new(),
            single_item_states: vec![None; grammar.rules.len()],
        }
    }

    /// The state that has this kernel, which is added if it is new.
    #[inline]
    fn intern(&mut self, kernel: &[Item]) -> StateId {
        let &[Item { rule, dot: 1 }] = kernel else { return self.intern_by_hash(kernel) };
        if let Some(state) = self.single_item_states[rule] {
            return state;
        }
        let state = self.intern_by_hash(kernel);
        self.single_item_states[rule] = Some(state);
        state
    }

    fn intern_by_hash(&mut self, kernel: &[Item]) -> StateId {
        self.sort_buffer.clear();
        self.sort_buffer.extend_from_slice(kernel);
        self.sort_buffer.sort_unstable();
        if let Some(number) = self.sorted.find(self.sort_buffer.as_slice()) {
            return StateId(number);
        }
        self.as_met.push(kernel.into());
        StateId(self.sorted.intern(self.sort_buffer.as_slice().into()))
    }
}

/// Collects the kernels that one state leads to. The buffers are reused from state to state.
struct SuccessorKernels {
    terminal_count: usize,
    /// The kernel that each symbol leads to, indexed by [`Symbol::column`].
    kernels: Vec<Vec<Item>>,
    /// The columns whose kernels are not empty, in the order in which they were met.
    columns: Vec<usize>,
    /// Whether transitions and kernels are sorted, as Bison sorts them.
    in_bison_order: bool,
    /// A bit set through which `columns` is sorted in linear time.
    sort_buffer: FixedBitSet,
}

impl SuccessorKernels {
    fn new(grammar: &Grammar) -> Self {
        Self {
            terminal_count: grammar.terminals.len(),
            kernels: vec![Vec::new(); grammar.symbol_count()],
            columns: Vec::new(),
            in_bison_order: grammar.convention != Convention::Textbook,
            sort_buffer: FixedBitSet::with_capacity(grammar.symbol_count()),
        }
    }

    /// Adds `item` to the kernel that `symbol` leads to.
    fn add(&mut self, symbol: Symbol, item: Item) {
        let column = symbol.column(self.terminal_count);
        if self.kernels[column].is_empty() {
            self.columns.push(column);
        }
        self.kernels[column].push(item);
    }

    /// Interns the collected kernels, returns the transitions to them, and empties the buffers.
    fn take_transitions(&mut self, known: &mut Kernels) -> Vec<(Symbol, StateId)> {
        if self.in_bison_order {
            for column in self.columns.drain(..) {
                self.sort_buffer.insert(column);
            }
            self.columns.extend(self.sort_buffer.ones());
            self.sort_buffer.clear();
        }
        let transition = |column: usize| {
            let kernel = &mut self.kernels[column];
            if self.in_bison_order {
                kernel.sort_unstable();
            }
            let target = known.intern(kernel);
            kernel.clear();
            (Symbol::from_column(column, self.terminal_count), target)
        };
        self.columns.drain(..).map(transition).collect()
    }
}
