//! The search for a unifying counterexample: one string of symbols with two derivations.
//!
//! Two parsers leave the conflict by different actions, and then read the same symbols. If they
//! come to have the same stack again, the grammar is ambiguous.
//!
//! Trying sentences from the start would spend all the time on text that has nothing to do with the
//! conflict. As in Isradisaikul and Myers, "Finding counterexamples from parsing conflicts", the
//! search starts at the conflict, reads nonterminals whole, and chooses what is on the stack only
//! when a reduction pops it. It differs from their search in two ways:
//!
//! - It moves between states, not items, so rules with a common prefix and left recursion cause no
//!   branching.
//! - Under the two stacks lies a set of possible states, the *bases*. The set is split only when
//!   the gotos of its states differ.
//!
//! With `E → E + E | n`, the items `E → E • + E` and `E → E + E •` conflict on `+`:
//!
//! ```text
//! step                          parser 0 (shifts)   parser 1 (reduces)   base
//! start                                                                  the conflict's state
//! parser 1 reduces E → E + E    E + E               E                    the start state
//! both read +                   E + E +             E +
//! both read E                   E + E + E           E + E
//! parser 0 reduces E → E + E    E + E               E + E
//! ```
//!
//! The first reduction shows that `E + E` was on the stack, so parser 0 gains those entries. After
//! the last, the stacks are equal, and the example is `E + E • + E`.
//!
//! Ambiguity is undecidable, so the search is bounded. It is ordered by the costs in [`cost`].

mod cost;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::explain::search::derivation::LrMove;
use crate::explain::search::graph::{StateGraph, StateSummary, walk};
use crate::grammar::{Rule, RuleId, Symbol, TerminalId, TerminalSet};
use crate::table::{Action, Conflict, StateId};
use crate::util::best_first::{Agenda, Visit};
use crate::util::interner::Interner;
use crate::util::progress::{Cancelled, Progress};

/// Two derivations of one string of symbols, which part at the conflict.
#[derive(Debug)]
pub struct UnifyingExample {
    /// The states that `symbols` can lie on.
    pub bases: Vec<StateId>,
    /// The top of the stack at the conflict.
    pub symbols: Vec<Symbol>,
    /// For each action, the moves from the conflict until the stacks are equal.
    pub moves: [Vec<LrMove>; 2],
    /// Whether the moves shift the conflict's lookahead. If not, it can be read right after them.
    pub has_read_lookahead: bool,
}

/// The entries of one parser's stack above the bases.
type StackTop = SmallVec<[StateId; 6]>;

/// A node of the search: the state of both parsers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    /// The number of the set of states that both stacks can lie on.
    bases: u32,
    /// The number of each parser's [`StackTop`].
    stacks: [u32; 2],
    /// How many of the conflict's own reductions have been made.
    conflict_reductions_made: u8,
    /// Whether parser 0 must wait for the next symbol. Between two symbols, parser 0 makes all its
    /// reductions before parser 1 makes any, so that only one interleaving is searched.
    first_parser_waits: bool,
    has_read_lookahead: bool,
}

#[derive(Clone, Copy)]
enum UnifyingStep {
    /// Both parsers read the symbol.
    Read(Symbol),
    /// The parser `side` reduces. The first `uncovered` symbols of the rule were not yet known to
    /// be on the stack.
    Reduce { side: u8, rule: RuleId, uncovered: u32 },
}

/// One choice of new bases, for a reduction that pops down to the present bases or below them.
struct BaseGroup {
    /// The number of the set of new bases.
    bases: u32,
    /// The state that all the new bases go to on the left side of the rule.
    goto: StateId,
    /// The entries that the reduction uncovers, from above the new bases up to the old ones.
    uncovered: StackTop,
}

/// The search for the unifying counterexamples of two actions of one conflict.
pub struct UnifyingSearch<'a> {
    graph: &'a StateGraph<'a>,
    /// The conflict's lookahead, which must be the first symbol that the parsers read.
    lookahead: TerminalId,
    agenda: Agenda<Configuration, UnifyingStep>,
    /// The sets of bases. In each set, the state nearest to the start state comes first.
    base_sets: Interner<Rc<[StateId]>>,
    stacks: Interner<StackTop>,
    /// For each stack, the estimated cost of completing its open rules.
    stack_estimates: Vec<u64>,
    /// The cached results of [`base_groups`](Self::base_groups), by its arguments.
    known_base_groups: FxHashMap<(u32, RuleId, usize), Rc<[BaseGroup]>>,
    /// The conflict's own reductions, each with the parser that makes it. They are made first.
    conflict_reductions: Vec<(usize, RuleId)>,
    /// Whether parser 1 takes the first of the two actions. A shift must go to parser 0.
    is_swapped: bool,
}

impl<'a> UnifyingSearch<'a> {
    pub fn new(
        graph: &'a StateGraph,
        conflict: &Conflict,
        actions: [Action; 2],
        max_work: usize,
    ) -> Self {
        let mut rules = actions.map(Action::rule);
        let is_swapped = rules[1].is_none();
        if is_swapped {
            rules.reverse();
        }
        let mut search = Self {
            graph,
            lookahead: conflict.terminal,
            agenda: Agenda::new(max_work),
            base_sets: Interner::default(),
            stacks: Interner::default(),
            stack_estimates: Vec::new(),
            known_base_groups: FxHashMap::default(),
            conflict_reductions: (0..2).filter_map(|side| Some((side, rules[side]?))).collect(),
            is_swapped,
        };
        let start = Configuration {
            bases: search.base_sets.intern(Rc::from([conflict.state])),
            stacks: [search.intern_stack(StackTop::new()); 2],
            conflict_reductions_made: 0,
            // A parser whose action is to shift may not reduce before it has done so.
            first_parser_waits: rules[0].is_none(),
            has_read_lookahead: false,
        };
        search.agenda.start(start, 0, 0);
        search
    }

    /// Whether the search has tried everything, as opposed to having stopped at its bound.
    pub fn is_exhausted(&self) -> bool {
        self.agenda.is_exhausted()
    }

    /// Lowers the bound, so that at most `work` more is done.
    pub fn limit_further_work(&mut self, work: usize) {
        self.agenda.limit_further_work(work);
    }

    /// Goes on until the stacks are equal, and the conflict's lookahead has been read or can be.
    pub fn next_example(
        &mut self,
        progress: &Progress,
    ) -> Result<Option<UnifyingExample>, Cancelled> {
        while let Some(visit) = self.agenda.pop() {
            progress.report(0)?;
            let current = visit.key;
            let made = current.conflict_reductions_made;
            if let Some(&(side, rule)) = self.conflict_reductions.get(usize::from(made)) {
                let next = Configuration { conflict_reductions_made: made + 1, ..current };
                self.offer_reduction(visit, next, side, rule);
                continue;
            }
            let tops = [0, 1].map(|side| self.top_state(current, side));
            if current.stacks[0] == current.stacks[1]
                && (current.has_read_lookahead || tops[0].readable.contains(self.lookahead.index()))
            {
                return Ok(Some(self.example_at(visit)));
            }
            self.offer_reductions(visit, tops);
            self.offer_reads(visit, tops);
        }
        Ok(None)
    }

    /// The state on top of the stack of the parser `side`.
    fn top_state(&self, configuration: Configuration, side: usize) -> &'a StateSummary {
        let state = match self.stacks.get(configuration.stacks[side]).last() {
            Some(&top) => top,
            // A stack is empty only while the conflict's state is the one base.
            None => self.base_sets.get(configuration.bases)[0],
        };
        self.graph.summary(state)
    }

    /// Offers each reduction of either parser, if the other can go on with one of its lookaheads.
    fn offer_reductions(&mut self, visit: Visit<Configuration>, tops: [&StateSummary; 2]) {
        let current = visit.key;
        let lookahead = self.lookahead.index();
        let share_next_token = |own: &TerminalSet, other: &TerminalSet| {
            if current.has_read_lookahead {
                !own.is_disjoint(other)
            } else {
                own.contains(lookahead) && other.contains(lookahead)
            }
        };
        if !current.first_parser_waits {
            for (rule, lookaheads) in &tops[0].reductions {
                if share_next_token(lookaheads, &tops[1].with_action) {
                    self.offer_reduction(visit, current, 0, *rule);
                }
            }
        }
        // Once parser 1 reduces, parser 0 waits, so it must be able to read the token as it is.
        for (rule, lookaheads) in &tops[1].reductions {
            if share_next_token(lookaheads, &tops[0].readable) {
                let next = Configuration { first_parser_waits: true, ..current };
                self.offer_reduction(visit, next, 1, *rule);
            }
        }
    }

    /// Offers each symbol that both parsers can read next.
    fn offer_reads(&mut self, visit: Visit<Configuration>, tops: [&StateSummary; 2]) {
        let current = visit.key;
        self.agenda.count_work((tops[0].edges.len() + tops[0].reductions.len()) / 16);
        // The newest offer wins a tie, so the reverse order favours the first symbol.
        for &(symbol, first_target) in tops[0].edges.iter().rev() {
            if !current.has_read_lookahead && symbol != Symbol::Terminal(self.lookahead) {
                continue;
            }
            let Ok(index) = tops[1].edges.binary_search_by_key(&symbol, |&(label, _)| label) else {
                continue;
            };
            let targets = [first_target, tops[1].edges[index].1];
            let stacks = [0, 1].map(|side| {
                let mut stack = self.stacks.get(current.stacks[side]).clone();
                stack.push(targets[side]);
                self.intern_stack(stack)
            });
            let next = Configuration {
                stacks,
                first_parser_waits: false,
                has_read_lookahead: true,
                ..current
            };
            let cost = cost::of_symbols(self.graph, &[symbol]);
            self.offer(visit, UnifyingStep::Read(symbol), next, cost);
        }
    }

    /// Offers each configuration that `next` becomes when the parser `side` reduces by `rule`.
    fn offer_reduction(
        &mut self,
        visit: Visit<Configuration>,
        mut next: Configuration,
        side: usize,
        rule: RuleId,
    ) {
        let Rule { lhs, rhs, .. } = &self.graph.grammar.rules[rule];
        let mut own = self.stacks.get(next.stacks[side]).clone();
        let popped = rhs.len().min(own.len());
        let uncovered = rhs.len() - popped;
        own.truncate(own.len() - popped);
        let step = UnifyingStep::Reduce { side: side as u8, rule, uncovered: uncovered as u32 };

        // If an entry of the parser's own stack is left, that entry determines the goto.
        if let Some(&under) = own.last() {
            own.push(self.graph.table.known_successor(under, Symbol::Nonterminal(*lhs)));
            next.stacks[side] = self.intern_stack(own);
            self.offer(visit, step, next, cost::REDUCTION_COST);
            return;
        }

        // Otherwise the goto depends on the bases, or on the states under them. The entries that
        // the reduction uncovers are still on the other parser's stack.
        let other = self.stacks.get(next.stacks[1 - side]).clone();
        let cost = cost::of_symbols(self.graph, &rhs[..uncovered]) + cost::REDUCTION_COST;
        for group in self.base_groups(next.bases, rule, uncovered).iter() {
            next.bases = group.bases;
            next.stacks[side] = self.intern_stack(StackTop::from_slice(&[group.goto]));
            if uncovered > 0 {
                let deepened = group.uncovered.iter().chain(&other).copied().collect();
                next.stacks[1 - side] = self.intern_stack(deepened);
            }
            self.offer(visit, step, next, cost);
        }
    }

    /// The states in which `rule` can have begun, `uncovered` entries under `bases`. States that
    /// give both parsers the same stacks after the reduction form one group.
    fn base_groups(&mut self, bases: u32, rule: RuleId, uncovered: usize) -> Rc<[BaseGroup]> {
        if let Some(known) = self.known_base_groups.get(&(bases, rule, uncovered)) {
            return Rc::clone(known);
        }
        let graph = self.graph;
        let Rule { lhs, rhs, .. } = &graph.grammar.rules[rule];
        let symbols = &rhs[..uncovered];

        // Step back over the uncovered symbols.
        let mut states = self.base_sets.get(bases).to_vec();
        for _ in symbols {
            states = states.iter().flat_map(|&it| graph.predecessors(it)).copied().collect();
            self.agenda.count_work(states.len() / 4);
        }
        self.agenda.count_work(states.len() / 4);
        states.sort_unstable_by_key(|&state| (graph.distance(state), state));

        // The goto fixes the reducing parser's stack, and the lowest uncovered entry the other's.
        let mut by_successors: BTreeMap<_, Vec<StateId>> = BTreeMap::new();
        for state in states {
            let goto = graph.table.known_successor(state, Symbol::Nonterminal(*lhs));
            let lowest_entry =
                symbols.first().and_then(|&it| graph.table.transition_target(state, it));
            by_successors.entry((goto, lowest_entry)).or_default().push(state);
        }
        let mut groups = Vec::new();
        for ((goto, _), states) in by_successors {
            if let Some(path) = walk(graph.table, states[0], symbols) {
                let bases = self.base_sets.intern(states.into());
                groups.push(BaseGroup { bases, goto, uncovered: StackTop::from_slice(&path[1..]) });
            }
        }
        let groups: Rc<[BaseGroup]> = groups.into();
        self.known_base_groups.insert((bases, rule, uncovered), Rc::clone(&groups));
        groups
    }

    fn offer(
        &mut self,
        from: Visit<Configuration>,
        step: UnifyingStep,
        to: Configuration,
        cost: u64,
    ) {
        let [first, second] = to.stacks.map(|stack| self.stack_estimates[stack as usize]);
        let nearest_base = self.base_sets.get(to.bases)[0];
        let estimate = first + second + cost::of_context(self.graph, nearest_base);
        self.agenda.offer(from, step, to, cost, estimate);
    }

    /// The number of `stack`. A new stack also gets its estimate.
    fn intern_stack(&mut self, stack: StackTop) -> u32 {
        self.agenda.count_work(stack.len() / 8);
        let number = self.stacks.intern(stack);
        if number as usize == self.stack_estimates.len() {
            self.stack_estimates.push(cost::of_open_rules(self.graph, self.stacks.get(number)));
        }
        number
    }

    /// Reads the example off the path to `visit`.
    fn example_at(&self, visit: Visit<Configuration>) -> UnifyingExample {
        let mut symbols = Vec::new();
        let mut moves = [Vec::new(), Vec::new()];
        // A later reduction uncovers lower entries, so this order gives the symbols bottom first.
        for step in self.agenda.labels_back_from(visit) {
            match step {
                UnifyingStep::Read(symbol) => {
                    moves[0].push(LrMove::Push(symbol));
                    moves[1].push(LrMove::Push(symbol));
                }
                UnifyingStep::Reduce { side, rule, uncovered } => {
                    symbols.extend(&self.graph.grammar.rules[rule].rhs[..uncovered as usize]);
                    moves[usize::from(side)].push(LrMove::Reduce(rule));
                }
            }
        }
        moves[0].reverse();
        moves[1].reverse();
        if self.is_swapped {
            moves.swap(0, 1);
        }
        let Configuration { bases, has_read_lookahead, .. } = visit.key;
        UnifyingExample {
            bases: self.base_sets.get(bases).to_vec(),
            symbols,
            moves,
            has_read_lookahead,
        }
    }
}
