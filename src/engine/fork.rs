//! Trial parses, on a fork that shares the bottom of the parser's stack.
//!
//! After a right-recursive list, one trial token can reduce the whole stack, and each error tries it
//! again. So a long run of reductions leaves shortcuts, which hold while the stack under them does.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::loops::LoopGuard;
use super::stack::Stack;
use crate::grammar::{NonterminalId, Symbol, TerminalId};
use crate::lr::{Action, StateId, Table};
use crate::repair::Trial;
use crate::repair::global::Restarts;

/// A run of reductions leaves a shortcut each time that it enters a lower band of this many entries.
const BAND: usize = 64;

type Pushed = SmallVec<[StateId; 8]>;
/// The entries shared, the one state above them, and the terminal fed.
type Departure = (usize, StateId, TerminalId);
/// The entries shared and those pushed once the terminal is shifted, if it is.
type Arrival = Result<(usize, Pushed), Refusal>;

/// Why a terminal is not shifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    EmptyCell,
    Loop,
}

#[derive(Debug, Default)]
pub struct Shortcuts {
    bands: RefCell<Vec<FxHashMap<Departure, Arrival>>>,
}

impl Shortcuts {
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
    shortcuts: &'a Shortcuts,
    shared: &'a [StateId],
    pushed: Pushed,
}

impl<'a> Fork<'a> {
    pub fn new(table: &'a Table, shortcuts: &'a Shortcuts, shared: &'a [StateId]) -> Self {
        Self { table, shortcuts, shared, pushed: Pushed::new() }
    }

    /// The entries that it shares, and those above them.
    pub fn parts(&self) -> (&'a [StateId], &[StateId]) {
        (self.shared, &self.pushed)
    }

    /// Its first `depth` entries, which must be shared ones.
    pub fn cut_to(&self, depth: usize) -> Self {
        Self::new(self.table, self.shortcuts, &self.shared[..depth])
    }

    /// Like [`Trial::feed`], with the reason for a no.
    pub fn read(&mut self, terminal: TerminalId) -> Result<(), Refusal> {
        let mut departures = Vec::new();
        let result = self.run(terminal, &mut departures);
        for departure in departures {
            self.shortcuts
                .insert(departure, result.map(|()| (self.shared.len(), self.pushed.clone())));
        }
        result
    }

    /// Feeds `terminal`, and lists the places passed where a shortcut should start.
    fn run(
        &mut self,
        terminal: TerminalId,
        departures: &mut Vec<Departure>,
    ) -> Result<(), Refusal> {
        let mut guard = LoopGuard::default();
        loop {
            let (top, band) = (self.top(), self.shared.len() / BAND);
            let pair = match self.table.action(top, terminal) {
                Action::Accept => return Ok(()),
                Action::Error => return Err(Refusal::EmptyCell),
                Action::Reduce(rule) => self.reduce(self.table, rule),
                Action::Shift(next) => {
                    self.push(next);
                    if terminal != TerminalId::END {
                        return Ok(());
                    }
                    (top, next)
                }
            };
            if guard.after_move(pair, Stack::depth(self)).is_some() {
                return Err(Refusal::Loop);
            }
            if self.shared.len() / BAND < band {
                let departure = (self.shared.len(), pair.1, terminal);
                match self.shortcuts.get(&departure) {
                    None => departures.push(departure),
                    Some(Err(refusal)) => return Err(refusal),
                    Some(Ok((shared, pushed))) => {
                        (self.shared, self.pushed) = (&self.shared[..shared], pushed);
                        return Ok(());
                    }
                }
            }
        }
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

    fn part(&self, depth: usize) -> Self {
        let mut part = self.clone();
        part.pop(Stack::depth(self) - depth);
        part
    }

    fn restarts(self) -> impl Iterator<Item = (NonterminalId, Self)> {
        let gotos = self.table.gotos(self.top()).into_iter();
        gotos.map(move |(nonterminal, _)| (nonterminal, self.after(nonterminal)))
    }
}

impl Fork<'_> {
    /// The stack once a nonterminal that its top state has a goto on is read.
    pub fn after(&self, nonterminal: NonterminalId) -> Self {
        let mut fork = self.clone();
        fork.push(self.table.sure_successor(self.top(), Symbol::Nonterminal(nonterminal)));
        fork
    }
}
