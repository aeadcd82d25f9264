//! Trial parses, on a fork that shares the bottom of the parser's stack.
//!
//! After a right-recursive list, one trial token can reduce the whole stack, and each error tries it
//! again. So a long run of reductions leaves shortcuts, which hold while the stack under them does.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Stack;
use super::loop_guard::LoopGuard;
use super::trial_k::{Refusal, TrialStack};
use crate::grammar::{Lookahead, NonterminalId, RuleId, TerminalId};
use crate::repair::Trial;
use crate::repair::global::{Restart, Restarts};
use crate::table::{Action, StateId, Table};

/// A run of reductions leaves a shortcut each time that it enters a lower band of this many entries.
const BAND: usize = 64;

type Pushed = SmallVec<[StateId; 8]>;
/// The entries shared, the one state above them, the terminal fed, and those known to follow it.
type Departure = (usize, StateId, TerminalId, Lookahead);
/// The entries shared and those pushed when the run ends, and how it does.
type Arrival = (usize, Pushed, Result<(), Refusal>);

#[derive(Debug, Default)]
pub struct ReductionCache {
    bands: RefCell<Vec<FxHashMap<Departure, Arrival>>>,
}

impl ReductionCache {
    /// Forgets those that rest on more than the first `unchanged` entries.
    pub fn keep(&mut self, unchanged: usize) {
        self.bands.get_mut().truncate(unchanged / BAND);
    }

    fn get(&self, departure: &Departure) -> Option<Arrival> {
        self.bands.borrow().get(departure.0 / BAND)?.get(departure).cloned()
    }

    fn insert(&self, departure: Departure, arrival: Arrival) {
        let (mut bands, band) = (self.bands.borrow_mut(), departure.0 / BAND);
        if bands.len() <= band {
            bands.resize_with(band + 1, FxHashMap::default);
        }
        bands[band].insert(departure, arrival);
    }
}

#[derive(Clone)]
pub struct Fork<'a> {
    table: &'a Table,
    shortcuts: &'a ReductionCache,
    shared: &'a [StateId],
    pushed: Pushed,
    /// The tokens that were fed and are not shifted yet: see `reading`.
    pub waiting: Lookahead,
}

impl<'a> Fork<'a> {
    pub fn new(table: &'a Table, shortcuts: &'a ReductionCache, shared: &'a [StateId]) -> Self {
        Self { table, shortcuts, shared, pushed: Pushed::new(), waiting: Lookahead::EMPTY }
    }

    /// The entries that it shares, and those above them.
    pub fn parts(&self) -> (&'a [StateId], &[StateId]) {
        (self.shared, &self.pushed)
    }

    /// Bottom first.
    pub fn states(&self) -> Vec<StateId> {
        [self.shared, &self.pushed].concat()
    }

    /// Its first `depth` entries, which must be shared ones.
    pub fn cut_to(&self, depth: usize) -> Self {
        Self::new(self.table, self.shortcuts, &self.shared[..depth])
    }

    /// Like [`Trial::feed`], with the reason for a no.
    pub fn read(&mut self, terminal: TerminalId) -> Result<(), Refusal> {
        let mut waiting = self.waiting;
        self.read_on(self.table, &mut waiting, terminal)?;
        self.waiting = waiting;
        Ok(())
    }

    /// The stacks that it may have once nothing waits.
    pub fn settled(&self) -> impl Iterator<Item = Self> + use<'a> {
        Self { waiting: Lookahead::EMPTY, ..self.clone() }
            .viable_branches(self.table, self.waiting)
            .map(|(fork, _)| fork)
    }

    /// Shifts `terminal`, and lists the places passed where a shortcut should start.
    fn run(
        &mut self,
        terminal: TerminalId,
        further: Lookahead,
        departures: &mut Vec<Departure>,
    ) -> Result<(), Refusal> {
        let mut guard = LoopGuard::default();
        loop {
            let band = self.shared.len() / BAND;
            let action =
                self.table.decide(self.top(), terminal, further).ok_or(Refusal::Undecided)?;
            let pair = match action {
                Action::Accept => return Ok(()),
                Action::Error => return Err(Refusal::EmptyCell),
                _ => self.make(self.table, action),
            };
            if action.reads() && terminal != TerminalId::END {
                return Ok(());
            }
            if guard.after_move(pair, Stack::depth(self)).is_some() {
                return Err(Refusal::Loop);
            }
            if self.shared.len() / BAND < band {
                let departure = (self.shared.len(), pair.1, terminal, further);
                let Some((shared, pushed, result)) = self.shortcuts.get(&departure) else {
                    departures.push(departure);
                    continue;
                };
                (self.shared, self.pushed) = (&self.shared[..shared], pushed);
                return result;
            }
        }
    }
}

impl TrialStack for Fork<'_> {
    fn shift(&mut self, terminal: TerminalId, further: Lookahead) -> Result<(), Refusal> {
        let mut departures = Vec::new();
        let result = self.run(terminal, further, &mut departures);
        for departure in departures {
            self.shortcuts.insert(departure, (self.shared.len(), self.pushed.clone(), result));
        }
        result
    }
}

impl Stack for Fork<'_> {
    fn top(&self) -> StateId {
        self.pushed.last().copied().unwrap_or_else(|| self.shared[self.shared.len() - 1])
    }

    fn depth(&self) -> usize {
        self.shared.len() + self.pushed.len()
    }

    fn push(&mut self, state: StateId) {
        self.pushed.push(state);
    }

    fn pop(&mut self, count: usize) {
        let own = count.min(self.pushed.len());
        self.pushed.truncate(self.pushed.len() - own);
        self.shared = &self.shared[..self.shared.len() - (count - own)];
    }
}

impl Trial for Fork<'_> {
    fn feed(&mut self, terminal: TerminalId) -> bool {
        self.read(terminal).is_ok()
    }
}

impl Restarts for Fork<'_> {
    fn depth(&self) -> usize {
        Stack::depth(self)
    }

    fn restarts(&self, floor: usize, assumes: bool) -> impl Iterator<Item = Restart<Self>> {
        let drops = self.table.is_top_down() && !assumes;
        let depths = (floor + 1..=Stack::depth(self)).rev();
        let parts = depths.take(if drops { 0 } else { usize::MAX }).flat_map(move |depth| {
            let popped = (Stack::depth(self) - depth) as u32;
            self.restarts_at(depth, assumes)
                .into_iter()
                .map(move |(nonterminal, fork)| (popped, nonterminal, fork))
        });
        let shorter = std::iter::successors(drops.then(|| self.clone()), |fork| {
            (fork.top() != fork.table.last_place()).then(|| fork.passed())
        });
        let shorter = shorter.take_while(move |fork| Stack::depth(fork) > floor);
        parts.chain(shorter.zip(0..).map(|(fork, dropped)| (dropped, None, fork)))
    }
}

impl Fork<'_> {
    fn part(&self, depth: usize) -> Self {
        let mut part = self.clone();
        part.pop(Stack::depth(self) - depth);
        part
    }

    fn passed(&self) -> Self {
        let mut fork = self.clone();
        fork.pass(self.table);
        fork
    }

    /// Bottom-up, a part of the stack can take each nonterminal that it has a goto on. Top-down, it waits
    /// for just one: the one predicted, or else the one whose rule lies just above it.
    fn restarts_at(
        &self,
        depth: usize,
        assumes: bool,
    ) -> SmallVec<[(Option<NonterminalId>, Self); 1]> {
        let (table, part) = (self.table, self.part(depth));
        if !assumes {
            return [(None, part)].into();
        }
        if !table.is_top_down() {
            let goto = |(nonterminal, state)| {
                let mut fork = part.clone();
                fork.push(state);
                (Some(nonterminal), fork)
            };
            return table.gotos(part.top()).into_iter().map(goto).collect();
        }
        let above =
            (depth < Stack::depth(self)).then(|| table.place(self.part(depth + 1).top()).item.rule);
        let nonterminal = match above.filter(|&rule| rule != RuleId::START) {
            Some(rule) => Some(table.grammar.rules[rule].lhs),
            None => table.predicted(part.top()).first().and_then(|symbol| symbol.nonterminal()),
        };
        nonterminal.map(|it| (Some(it), part.passed())).into_iter().collect()
    }
}
