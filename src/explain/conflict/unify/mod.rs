//! The search for an ambiguity: two parsers leave a cell by different actions, read the same
//! symbols, and come to the same stack again.
//!
//! Trying sentences from the start would spend all its time on what is irrelevant. As in Isradisaikul
//! and Myers, "Finding counterexamples from parsing conflicts", the search starts at the conflict,
//! reads nonterminals whole, and finds out what is on the stack only when a reduction pops it. Unlike
//! theirs, it moves between states, not items, so rules with a common prefix and left recursion cause
//! no branching; and the bottom of the stacks is a set of states, split only when their gotos differ.
//!
//! Ambiguity is undecidable, so the search is bounded. It goes best first: by the symbols in the
//! example so far, and those that the open rules still need.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::explain::search::derivation::LrMove;
use crate::explain::search::graph::{Graph, StateSummary, walk};
use crate::grammar::{Rule, RuleId, Symbol, TerminalId, TerminalSet};
use crate::table::{Action, StateId};
use crate::util::best_first::{Agenda, Visit};
use crate::util::interner::Interner;
use crate::util::progress::{Cancelled, Progress};

/// The cost of a symbol, against 1 for a reduction.
const SYMBOL: u64 = 16;
/// A symbol that stands for a long string, or for `error`, counts as up to so many more.
const MAX_SURCHARGE: u64 = 4;
/// The cost of a token before the bases, and how many of them count. They only break near ties.
const CONTEXT: u64 = 4;
const MAX_CONTEXT: u64 = 24;
/// How far an estimate looks into a rule.
const HORIZON: usize = 16;

/// Two derivations of one string of symbols.
#[derive(Debug)]
pub struct Ambiguity {
    /// The states that `symbols` can lie on.
    pub bases: Vec<StateId>,
    /// The top of the stack at the conflict.
    pub symbols: Vec<Symbol>,
    /// From the conflict until the stacks are the same and the lookahead is read or can be.
    pub moves: [Vec<LrMove>; 2],
    pub read_lookahead: bool,
}

type Stack = SmallVec<[StateId; 6]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    /// The states that both stacks can lie on.
    bases: u32,
    stacks: [u32; 2],
    /// How many reductions of the conflict itself have been made.
    opened: u8,
    /// Between two symbols parser 0 makes all its reductions first; this says that it has.
    first_waits: bool,
    read_lookahead: bool,
}

#[derive(Clone, Copy)]
enum Label {
    Read(Symbol),
    /// With the number of the rule's symbols that were not known to be on the stack.
    Reduce {
        side: u8,
        rule: RuleId,
        uncovered: u32,
    },
}

/// One thing that can lie under the bases, when a reduction reaches them.
struct BaseGroup {
    bases: u32,
    goto: StateId,
    /// The states between the new bases and the stacks.
    between: Stack,
}

/// About the least cost of ending the rules that are open on a stack.
#[derive(Clone, Copy, Default)]
struct RemainingCost {
    now: u64,
    /// Once its top state has had the symbol that it waits for.
    after_next: u64,
}

pub struct UnifyingSearch<'a> {
    graph: &'a Graph<'a>,
    terminal: TerminalId,
    agenda: Agenda<Configuration, Label>,
    /// In each, the nearest to the start comes first.
    sets: Interner<Rc<[StateId]>>,
    stacks: Interner<Stack>,
    /// By stack.
    debts: Vec<u64>,
    floors: FxHashMap<(u32, RuleId, usize), Rc<[BaseGroup]>>,
    /// The reductions of the conflict, each with its parser.
    opening: Vec<(usize, RuleId)>,
    /// Whether parser 1 takes the first action, because a shift must be parser 0's.
    swapped: bool,
}

impl<'a> UnifyingSearch<'a> {
    pub fn new(
        graph: &'a Graph,
        (state, terminal): (StateId, TerminalId),
        actions: [Action; 2],
        work: usize,
    ) -> Self {
        let mut rules = actions.map(Action::rule);
        let swapped = rules[1].is_none();
        if swapped {
            rules.reverse();
        }
        let mut search = Self {
            graph,
            terminal,
            agenda: Agenda::new(work),
            sets: Interner::default(),
            stacks: Interner::default(),
            debts: Vec::new(),
            floors: FxHashMap::default(),
            opening: (0..2).filter_map(|side| Some((side, rules[side]?))).collect(),
            swapped,
        };
        let root = Configuration {
            bases: search.sets.intern(Rc::from([state])),
            stacks: [search.stack(Stack::new()); 2],
            opened: 0,
            first_waits: rules[0].is_none(),
            read_lookahead: false,
        };
        search.agenda.start(root, 0, 0);
        search
    }

    /// Whether there are no more ambiguities, as opposed to the search having met its bound.
    pub fn is_exhausted(&self) -> bool {
        self.agenda.is_exhausted()
    }

    /// Allows no more than `work` from now on.
    pub fn limit_further_work(&mut self, work: usize) {
        self.agenda.limit_further_work(work);
    }

    pub fn next(&mut self, progress: &Progress) -> Result<Option<Ambiguity>, Cancelled> {
        while let Some(visit) = self.agenda.pop() {
            progress.report(0)?;
            let pair = visit.key;
            if let Some(&(side, rule)) = self.opening.get(usize::from(pair.opened)) {
                self.reduce(visit, Configuration { opened: pair.opened + 1, ..pair }, side, rule);
                continue;
            }
            let tops = [0, 1].map(|side| self.top(pair, side));
            if pair.stacks[0] == pair.stacks[1]
                && (pair.read_lookahead || tops[0].readable.contains(self.terminal.index()))
            {
                return Ok(Some(self.ambiguity(visit)));
            }
            self.branch(visit, tops);
        }
        Ok(None)
    }

    /// A stack is empty only while the state of the conflict is the one base.
    fn top(&self, pair: Configuration, side: usize) -> &'a StateSummary {
        let top = self.stacks.get(pair.stacks[side]).last();
        self.graph.facts(*top.unwrap_or_else(|| &self.sets.get(pair.bases)[0]))
    }

    fn branch(&mut self, visit: Visit<Configuration>, tops: [&StateSummary; 2]) {
        let (pair, terminal) = (visit.key, self.terminal);
        let agree = |a: &TerminalSet, b: &TerminalSet| match pair.read_lookahead {
            true => !a.is_disjoint(b),
            false => a.contains(terminal.index()) && b.contains(terminal.index()),
        };
        if !pair.first_waits {
            for (rule, _) in
                tops[0].reductions.iter().filter(|it| agree(&it.1, &tops[1].with_action))
            {
                self.reduce(visit, pair, 0, *rule);
            }
        }
        for (rule, _) in tops[1].reductions.iter().filter(|it| agree(&it.1, &tops[0].readable)) {
            self.reduce(visit, Configuration { first_waits: true, ..pair }, 1, *rule);
        }
        self.agenda.count_work((tops[0].edges.len() + tops[0].reductions.len()) / 16);
        for &(symbol, first) in tops[0].edges.iter().rev() {
            if (pair.read_lookahead || symbol == Symbol::Terminal(terminal))
                && let Ok(index) = tops[1].edges.binary_search_by_key(&symbol, |edge| edge.0)
            {
                self.read(visit, symbol, [first, tops[1].edges[index].1]);
            }
        }
    }

    fn read(&mut self, visit: Visit<Configuration>, symbol: Symbol, targets: [StateId; 2]) {
        let stacks = [0, 1].map(|side| {
            let mut stack = self.stacks.get(visit.key.stacks[side]).clone();
            stack.push(targets[side]);
            self.stack(stack)
        });
        let pair = Configuration { stacks, first_waits: false, read_lookahead: true, ..visit.key };
        self.offer(visit, Label::Read(symbol), pair, self.price(&[symbol]));
    }

    /// Offers `pair` with `rule` reduced by the parser `side`.
    fn reduce(
        &mut self,
        visit: Visit<Configuration>,
        mut pair: Configuration,
        side: usize,
        rule: RuleId,
    ) {
        let Rule { lhs, rhs, .. } = &self.graph.grammar.rules[rule];
        let mut own = self.stacks.get(pair.stacks[side]).clone();
        let uncovered = rhs.len().saturating_sub(own.len());
        let label = Label::Reduce { side: side as u8, rule, uncovered: uncovered as u32 };
        own.truncate(own.len().saturating_sub(rhs.len()));
        if let Some(&under) = own.last() {
            own.push(self.graph.table.sure_successor(under, Symbol::Nonterminal(*lhs)));
            pair.stacks[side] = self.stack(own);
            return self.offer(visit, label, pair, 1);
        }
        let other = self.stacks.get(pair.stacks[1 - side]).clone();
        let cost = self.price(&rhs[..uncovered]) + 1;
        for floor in self.floors(pair.bases, rule, uncovered).iter() {
            pair.bases = floor.bases;
            pair.stacks[side] = self.stack(Stack::from_slice(&[floor.goto]));
            if uncovered > 0 {
                let deeper = floor.between.iter().chain(&other).copied().collect();
                pair.stacks[1 - side] = self.stack(deeper);
            }
            self.offer(visit, label, pair, cost);
        }
    }

    /// What can lie `uncovered` entries under `bases`, where `rule` began.
    fn floors(&mut self, bases: u32, rule: RuleId, uncovered: usize) -> Rc<[BaseGroup]> {
        if let Some(known) = self.floors.get(&(bases, rule, uncovered)) {
            return Rc::clone(known);
        }
        let (graph, table) = (self.graph, self.graph.table);
        let Rule { lhs, rhs, .. } = &graph.grammar.rules[rule];
        let mut states = self.sets.get(bases).to_vec();
        for _ in 0..uncovered {
            states = states.iter().flat_map(|&it| graph.predecessors(it)).copied().collect();
            self.agenda.count_work(states.len() / 4);
        }
        self.agenda.count_work(states.len() / 4);
        states.sort_unstable_by_key(|&state| (graph.distance(state), state));
        let mut groups: BTreeMap<_, Vec<StateId>> = BTreeMap::new();
        for state in states {
            let lowest = rhs[..uncovered].first().and_then(|&it| table.edge(state, it));
            let goto = table.sure_successor(state, Symbol::Nonterminal(*lhs));
            groups.entry((goto, lowest)).or_default().push(state);
        }
        let floors = groups.into_iter().filter_map(|((goto, _), states)| {
            let between = Stack::from_slice(&walk(table, states[0], &rhs[..uncovered])?[1..]);
            Some(BaseGroup { bases: self.sets.intern(states.into()), goto, between })
        });
        let floors: Rc<[BaseGroup]> = floors.collect();
        self.floors.insert((bases, rule, uncovered), Rc::clone(&floors));
        floors
    }

    fn offer(&mut self, from: Visit<Configuration>, label: Label, pair: Configuration, cost: u64) {
        let [first, second] = pair.stacks.map(|stack| self.debts[stack as usize]);
        let nearest = self.sets.get(pair.bases)[0];
        let context = self.graph.distance(nearest).min(MAX_CONTEXT) * CONTEXT;
        self.agenda.offer(from, label, pair, cost, first + second + context);
    }

    fn price(&self, symbols: &[Symbol]) -> u64 {
        let price = |&symbol: &Symbol| match self.graph.derivations.cost(&[symbol]) {
            0 => SYMBOL / 4,
            tokens => SYMBOL + (tokens - 1).min(MAX_SURCHARGE * SYMBOL),
        };
        symbols.iter().map(price).sum()
    }

    fn stack(&mut self, stack: Stack) -> u32 {
        self.agenda.count_work(stack.len() / 8);
        let number = self.stacks.intern(stack);
        if number as usize == self.debts.len() {
            self.debts.push(self.debt(&self.stacks.get(number).clone()));
        }
        number
    }

    fn debt(&self, stack: &[StateId]) -> u64 {
        let mut debts: SmallVec<[RemainingCost; 8]> = SmallVec::new();
        for &state in stack {
            let mut debt = RemainingCost { now: u64::MAX, after_next: u64::MAX };
            for item in self.graph.table.kernel(state) {
                let began = debts.len().checked_sub(item.dot as usize);
                let below = began.map_or(0, |index| debts[index].after_next);
                let rest = item.rest(self.graph.grammar);
                let (next, later) = rest[..rest.len().min(HORIZON)].split_at(rest.len().min(1));
                let later = below + self.price(later);
                debt.now = debt.now.min(later + self.price(next));
                debt.after_next = debt.after_next.min(later);
            }
            debts.push(debt);
        }
        debts.last().map_or(0, |debt| debt.now)
    }

    fn ambiguity(&self, visit: Visit<Configuration>) -> Ambiguity {
        let (mut symbols, mut moves) = (Vec::new(), [Vec::new(), Vec::new()]);
        for label in self.agenda.path(visit).1 {
            match label {
                Label::Read(symbol) => {
                    moves.iter_mut().for_each(|it| it.push(LrMove::Push(symbol)))
                }
                Label::Reduce { side, rule, uncovered } => {
                    symbols.extend(&self.graph.grammar.rules[rule].rhs[..uncovered as usize]);
                    moves[usize::from(side)].push(LrMove::Reduce(rule));
                }
            }
        }
        moves.iter_mut().for_each(|it| it.reverse());
        if self.swapped {
            moves.reverse();
        }
        let Configuration { bases, read_lookahead, .. } = visit.key;
        Ambiguity { bases: self.sets.get(bases).to_vec(), symbols, moves, read_lookahead }
    }
}
