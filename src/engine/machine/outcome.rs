//! The sentence and the reductions that a parse comes to, once what was undone is left out.

use super::step::Sink;
use crate::engine::{Machine, Position, Step};
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::StateId;
use crate::util::progress::{Cancelled, Progress};

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The input after repair, without `$`. A stretch that a recovery replaced is one symbol.
    pub sentence: Vec<Symbol>,
    /// For each of those symbols that is a token, its place on the tape.
    pub positions: Vec<Option<Position>>,
    /// The rules in the order in which they were completed, which is the same top-down.
    pub reductions: Vec<RuleId>,
    pub predictions: Vec<RuleId>,
    /// How many tokens recoveries passed over.
    pub skipped: usize,
}

enum Event {
    Shift(Position),
    /// What a recovery pushes: a nonterminal, or `error` with this state.
    Push(Result<NonterminalId, StateId>),
    Reduce(RuleId),
    Predict(RuleId),
    Pop(u32),
    /// Top-down, the entries that a recovery pops, and the nonterminal that it takes for read.
    Assume(u32, NonterminalId),
}

#[derive(Default)]
struct Log {
    is_top_down: bool,
    events: Vec<Event>,
    skipped: usize,
    position: Position,
}

impl Log {
    fn of(machine: &Machine) -> Self {
        Self { is_top_down: machine.parser.table.is_top_down(), ..Self::default() }
    }
}

impl Sink for Log {
    #[inline]
    fn step(&mut self, step: Step, top: StateId, position: Position) {
        match step {
            Step::Shift => self.events.push(Event::Shift(self.position)),
            Step::ShiftError => self.events.push(Event::Push(Err(top))),
            Step::Reduce(rule) => self.events.push(Event::Reduce(rule)),
            Step::Predict(rule) => self.events.push(Event::Predict(rule)),
            Step::Recover { popped, nonterminal } if self.is_top_down => {
                self.events.push(Event::Assume(popped, nonterminal))
            }
            Step::Undo(_) | Step::Unshift => self.events.truncate(self.events.len() - 1),
            Step::Rewind { moves } => self.events.truncate(self.events.len() - moves as usize),
            Step::Skip => self.skipped += 1,
            Step::Pop => self.events.push(Event::Pop(1)),
            Step::Recover { popped, nonterminal } => {
                self.events.extend([Event::Pop(popped), Event::Push(Ok(nonterminal))])
            }
            _ => {}
        }
        self.position = position;
    }
}

impl Outcome {
    /// Runs a new machine to its end.
    pub fn of(machine: &mut Machine) -> Self {
        let mut log = Log::of(machine);
        while !machine.is_done() {
            machine.advance(&mut log);
        }
        Self::of_log(log, machine)
    }

    /// The same, unless it is cancelled.
    pub fn watched(machine: &mut Machine, progress: &Progress) -> Result<Self, Cancelled> {
        let mut log = Log::of(machine);
        while !machine.is_done() {
            progress.poll()?;
            machine.advance(&mut log);
        }
        Ok(Self::of_log(log, machine))
    }

    fn of_log(log: Log, machine: &Machine) -> Self {
        let (sentence, reductions, predictions) = Default::default();
        let mut replay = Replay { machine, sentence, reductions, predictions };
        if log.is_top_down {
            replay.top_down(log.events)
        } else {
            replay.bottom_up(log.events)
        }
        machine.tape.remaining(log.position).for_each(|position| replay.read(position));
        let Replay { sentence, reductions, predictions, .. } = replay;
        let is_end = |&(symbol, _): &(Symbol, _)| symbol == Symbol::Terminal(TerminalId::END);
        let (sentence, positions) = sentence.into_iter().filter(|it| !is_end(it)).unzip();
        Self { sentence, positions, reductions, predictions, skipped: log.skipped }
    }
}

struct Replay<'a> {
    machine: &'a Machine,
    sentence: Vec<(Symbol, Option<Position>)>,
    reductions: Vec<RuleId>,
    predictions: Vec<RuleId>,
}

impl Replay<'_> {
    fn read(&mut self, position: Position) {
        self.sentence
            .push((Symbol::Terminal(self.machine.tape.terminal(position)), Some(position)));
    }

    fn bottom_up(&mut self, events: Vec<Event>) {
        let table = &self.machine.parser.table;
        // Where each entry of the stack starts in the sentence.
        let mut starts: Vec<usize> = Vec::new();
        for event in events {
            let mut pop = |count: usize| starts.drain(starts.len() - count..).next();
            match event {
                Event::Shift(position) => {
                    starts.push(self.sentence.len());
                    self.read(position);
                }
                Event::Push(pushed) => {
                    starts.push(self.sentence.len());
                    let symbol = pushed.map_or_else(
                        |it| table.accessing_symbol(it),
                        |it| Some(Symbol::Nonterminal(it)),
                    );
                    self.sentence.extend(symbol.map(|symbol| (symbol, None)));
                }
                Event::Reduce(rule) => {
                    let start = pop(table.grammar.rules[rule].rhs.len());
                    starts.push(start.unwrap_or(self.sentence.len()));
                    self.reductions.push(rule);
                }
                Event::Pop(count) => {
                    self.sentence.truncate(pop(count as usize).unwrap_or(usize::MAX))
                }
                Event::Predict(_) | Event::Assume(..) => {}
            }
        }
    }

    fn top_down(&mut self, events: Vec<Event>) {
        let grammar = self.machine.parser.grammar();
        // Each rule under way, the symbols that it has not begun, and where it starts in the sentence.
        let mut open: Vec<(RuleId, usize, usize)> = Vec::new();
        for event in events {
            match (&event, open.last_mut()) {
                (&Event::Assume(popped @ 1.., _), _) => {
                    // A rule that is at its last symbol has no entry.
                    let mut entries = (0..open.len()).rev().filter(|&it| open[it].1 > 0);
                    let first = entries.nth(popped as usize - 1);
                    self.sentence.truncate(first.map_or(0, |it| open[it].2));
                    open.truncate(first.unwrap_or(0));
                }
                (_, Some((_, left, _))) => *left -= 1,
                (_, None) => {}
            }
            match event {
                Event::Shift(position) => self.read(position),
                Event::Assume(_, nonterminal) => {
                    self.sentence.push((Symbol::Nonterminal(nonterminal), None))
                }
                Event::Predict(rule) => {
                    open.push((rule, grammar.rules[rule].rhs.len(), self.sentence.len()));
                    self.predictions.push(rule);
                }
                Event::Push(_) | Event::Reduce(_) | Event::Pop(_) => {}
            }
            while let Some((rule, ..)) = open.pop_if(|it| it.1 == 0) {
                self.reductions.push(rule);
            }
        }
    }
}
