//! LALR(1) lookaheads, by DeRemer and Pennello's relations (1982).
//!
//! Merging the canonical LR(1) states gives the same sets, but that automaton can be a hundred
//! times larger. This method works on the *gotos* of the LR(0) automaton, which are its transitions
//! (p, A) from a state p on a nonterminal A.
//!
//! - (p, A) *directly reads* the terminals that its target shifts, and `$` if its target accepts.
//! - (p, A) *reads* (r, C) if r is its target and C is nullable.
//! - (p, A) *includes* (q, B) if B → β A γ, γ is nullable, and β leads from q to p.
//! - A reduction by A → ω in state r has a *lookback* to (p, A) if ω leads from p to r.
//!
//! Closing the direct reads over *reads* gives the Read sets. Closing those over *includes* gives
//! the Follow sets. A reduction's lookaheads are the union of the Follow sets of its lookbacks.
//!
//! ```text
//! S → A B c | d A       A → a       B → b | ε
//!
//! state 0   S' → • S          goto      directly reads   relation           Follow
//! state 2   S → A • B c       (0, S)    $                                   $
//! state 3   S → d • A         (2, B)    c                                   c
//! state 4   A → a •           (0, A)    b                reads (2, B)       b c
//!                             (3, A)                     includes (0, S)    $
//!
//! In state 4, A → a has lookbacks to (0, A) and (3, A), so it is reduced on b, c and $.
//! ```

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::digraph::{self, Relation};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::table::{State, StateBudget, StateId};
use crate::util::progress::Cancelled;

/// Gives each reduction its LALR(1) lookaheads. `states` is the LR(0) automaton, or one that IELR
/// has split.
pub fn add_lookaheads(
    grammar: &Grammar,
    states: &mut [State],
    budget: &StateBudget,
) -> Result<(), Cancelled> {
    let automaton = IndexedAutomaton::new(grammar, states);
    let Relations { includes, lookback } = includes_and_lookback(&automaton, budget)?;
    let mut follow_sets = read_sets(&automaton);
    digraph::close(&includes, &mut follow_sets);

    let mut lookaheads = vec![grammar.empty_set(); automaton.reduction_count];
    let mut lookback = lookback.into_iter();
    for (goto, follow) in automaton.gotos.iter().zip(&follow_sets) {
        budget.poll()?;
        let rule_count = grammar.alternatives(goto.on).len();
        for reduction in lookback.by_ref().take(rule_count) {
            lookaheads[reduction as usize].union_with(follow);
        }
    }

    let reductions = states.iter_mut().flat_map(|state| &mut state.reductions);
    for (reduction, lookaheads) in reductions.zip(lookaheads) {
        // Rule 0 has no lookback, and keeps its `$`.
        if reduction.rule != RuleId::START {
            reduction.lookaheads = Arc::new(lookaheads);
        }
    }
    Ok(())
}

/// A transition on a nonterminal.
#[derive(Clone, Copy)]
struct Goto {
    from: StateId,
    on: NonterminalId,
    to: StateId,
}

/// An automaton whose gotos and reductions are numbered, state after state, and whose transitions
/// are indexed for walking along a rule.
struct IndexedAutomaton<'a> {
    grammar: &'a Grammar,
    states: &'a [State],
    gotos: Vec<Goto>,
    /// Each goto's index in `gotos`.
    goto_numbers: FxHashMap<(StateId, NonterminalId), u32>,
    /// The shifts that kernel items make, which are a small part of all shifts. A walk takes any
    /// other shift only as its first step, and finds that one in [`DenseTransitions`].
    kernel_shifts: FxHashMap<(StateId, TerminalId), StateId>,
    /// The number of each state's first reduction.
    first_reductions: Vec<usize>,
    reduction_count: usize,
}

impl<'a> IndexedAutomaton<'a> {
    fn new(grammar: &'a Grammar, states: &'a [State]) -> Self {
        let mut gotos = Vec::new();
        let mut goto_numbers = FxHashMap::default();
        let mut kernel_shifts = FxHashMap::default();
        let mut first_reductions = Vec::with_capacity(states.len());
        let mut reduction_count = 0;
        // For each terminal, the latest state whose kernel shifts it.
        let mut shifted_by_kernel = vec![None; grammar.terminals.len()];
        for (index, state) in states.iter().enumerate() {
            let from = StateId::new(index);
            for item in state.kernel.iter() {
                if let Some(Symbol::Terminal(terminal)) = item.next_symbol(grammar) {
                    shifted_by_kernel[terminal] = Some(from);
                }
            }
            for &(symbol, to) in &state.transitions {
                match symbol {
                    Symbol::Terminal(terminal) if shifted_by_kernel[terminal] == Some(from) => {
                        kernel_shifts.insert((from, terminal), to);
                    }
                    Symbol::Terminal(_) => {}
                    Symbol::Nonterminal(on) => {
                        goto_numbers.insert((from, on), gotos.len() as u32);
                        gotos.push(Goto { from, on, to });
                    }
                }
            }
            first_reductions.push(reduction_count);
            reduction_count += state.reductions.len();
        }
        Self {
            grammar,
            states,
            gotos,
            goto_numbers,
            kernel_shifts,
            first_reductions,
            reduction_count,
        }
    }

    /// The number of the reduction by `rule` in `state`.
    fn reduction_number(&self, state: StateId, rule: RuleId) -> u32 {
        let index = match &self.states[state.index()].reductions[..] {
            [_] => 0,
            several => several.partition_point(|it| it.rule < rule),
        };
        (self.first_reductions[state] + index) as u32
    }
}

/// The Read set of each goto. That depends only on the goto's target, so the direct reads and the
/// relation *reads* are computed on target states, which are fewer.
fn read_sets(automaton: &IndexedAutomaton) -> Vec<TerminalSet> {
    let IndexedAutomaton { grammar, states, gotos, .. } = automaton;
    let mut sets = vec![TerminalSet::new(); states.len()];
    let mut reads = Relation::new(states.len());
    for &Goto { to: target, .. } in gotos {
        // A bit set is "empty" if it has no room for bits, which here means not yet visited.
        if !sets[target].is_empty() {
            continue;
        }
        let state = &states[target.index()];
        let mut direct_reads = grammar.empty_set();
        if state.accepts() {
            direct_reads.insert(TerminalId::END.index());
        }
        for &(symbol, to) in &state.transitions {
            match symbol {
                Symbol::Terminal(terminal) => direct_reads.insert(terminal.index()),
                _ if grammar.is_nullable(symbol) => reads.add(target.index(), to.index()),
                Symbol::Nonterminal(_) => {}
            }
        }
        sets[target] = direct_reads;
    }
    digraph::close(&reads, &mut sets);
    gotos.iter().map(|goto| sets[goto.to].clone()).collect()
}

/// The two relations that are found by walking along rules.
struct Relations {
    /// *includes*, on the numbers of gotos.
    includes: Relation,
    /// For each goto, and then for each rule of the goto's nonterminal, the number of the reduction
    /// that has a lookback to that goto.
    lookback: Vec<u32>,
}

/// The transitions of one state, in an array indexed by symbol. The array is never cleared, so it
/// may be asked only about symbols on which that state has a transition.
struct DenseTransitions {
    terminal_count: usize,
    targets: Vec<StateId>,
}

impl DenseTransitions {
    fn new(grammar: &Grammar) -> Self {
        let targets = vec![StateId::START; grammar.symbol_count()];
        Self { terminal_count: grammar.terminals.len(), targets }
    }

    fn load(&mut self, state: &State) {
        for &(symbol, to) in &state.transitions {
            self.targets[symbol.column(self.terminal_count)] = to;
        }
    }

    fn target(&self, symbol: Symbol) -> StateId {
        self.targets[symbol.column(self.terminal_count)]
    }
}

/// Walks along the right side of one rule, from any state that has a goto on its left side.
struct RuleWalker {
    rule: RuleId,
    first_symbol: Option<Symbol>,
    /// From this position on, each symbol of the rule is followed only by nullable ones.
    includes_from: u32,
    /// The state after the first step of the previous walk, and the reduction at which that walk
    /// ended. From most states the first step leads to the same state, so the rest need not be
    /// walked again. A walk that adds to *includes* is not cached, because it must add each time.
    cache: Option<(StateId, u32)>,
}

impl RuleWalker {
    fn new(grammar: &Grammar, rule: RuleId) -> Self {
        let rhs = &grammar.rules[rule].rhs;
        // If every symbol is nullable, every position qualifies.
        let includes_from =
            rhs.iter().rposition(|&it| !grammar.is_nullable(it)).unwrap_or(0) as u32;
        Self { rule, first_symbol: rhs.first().copied(), includes_from, cache: None }
    }

    /// Walks from `from`, the state of goto number `origin`, whose transitions are `first_steps`.
    /// Relates the gotos on the way that include `origin`, and returns the reduction at the end.
    #[inline]
    fn walk(
        &mut self,
        automaton: &IndexedAutomaton,
        origin: usize,
        from: StateId,
        first_steps: &DenseTransitions,
        includes: &mut Relation,
    ) -> u32 {
        let after_first = self.first_symbol.map_or(from, |symbol| first_steps.target(symbol));
        if let Some((cached_state, reduction)) = self.cache
            && cached_state == after_first
        {
            return reduction;
        }

        let mut state = from;
        let mut added_includes = false;
        for (position, &symbol) in (0..).zip(&automaton.grammar.rules[self.rule].rhs) {
            state = match symbol {
                Symbol::Terminal(_) if position == 0 => after_first,
                Symbol::Terminal(terminal) => automaton.kernel_shifts[&(state, terminal)],
                Symbol::Nonterminal(_) if position == 0 && self.includes_from > 0 => after_first,
                Symbol::Nonterminal(nonterminal) => {
                    let goto = automaton.goto_numbers[&(state, nonterminal)] as usize;
                    if position >= self.includes_from {
                        includes.add(goto, origin);
                        added_includes = true;
                    }
                    automaton.gotos[goto].to
                }
            };
        }
        let reduction = automaton.reduction_number(state, self.rule);
        self.cache = if added_includes { None } else { Some((after_first, reduction)) };
        reduction
    }
}

/// For each goto (p, A), walks along each rule of A from p.
fn includes_and_lookback(
    automaton: &IndexedAutomaton,
    budget: &StateBudget,
) -> Result<Relations, Cancelled> {
    let IndexedAutomaton { grammar, states, gotos, .. } = automaton;
    let mut walkers: Vec<Vec<RuleWalker>> = Vec::new();
    for lhs in (0..grammar.nonterminals.len()).map(NonterminalId::new) {
        let rules = grammar.alternatives(lhs).iter();
        walkers.push(rules.map(|&rule| RuleWalker::new(grammar, rule)).collect());
    }

    let mut includes = Relation::new(gotos.len());
    let mut lookback = Vec::with_capacity(gotos.iter().map(|goto| walkers[goto.on].len()).sum());
    let mut first_steps = DenseTransitions::new(grammar);
    let mut loaded_state = None;
    for (number, &Goto { from, on, .. }) in gotos.iter().enumerate() {
        if loaded_state != Some(from) {
            budget.poll()?;
            first_steps.load(&states[from.index()]);
            loaded_state = Some(from);
        }
        for walker in &mut walkers[on] {
            lookback.push(walker.walk(automaton, number, from, &first_steps, &mut includes));
        }
    }
    Ok(Relations { includes, lookback })
}
