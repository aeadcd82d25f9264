//! The sentence and the reductions that a parse comes to, once what was undone is left out.

use super::step::Sink;
use super::{Machine, Position, Step};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lr::StateId;
use crate::progress::Progress;
use crate::text::Diagnostic;

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The input after repair, without `$`. A stretch that a recovery replaced is one symbol.
    pub sentence: Vec<Symbol>,
    /// For each of those symbols that is a token, its place on the tape.
    pub positions: Vec<Option<Position>>,
    pub reductions: Vec<RuleId>,
    /// How many tokens recoveries passed over.
    pub skipped: usize,
}

enum Event {
    Shift(Position),
    /// What a recovery pushes.
    Push(StateId),
    Reduce(RuleId),
    Pop(u32),
}

#[derive(Default)]
struct Log {
    events: Vec<Event>,
    skipped: usize,
    position: Position,
}

impl Sink for Log {
    #[inline]
    fn step(&mut self, step: Step, top: StateId, position: Position) {
        match step {
            Step::Shift => self.events.push(Event::Shift(self.position)),
            Step::ShiftError => self.events.push(Event::Push(top)),
            Step::Reduce(rule) => self.events.push(Event::Reduce(rule)),
            Step::Undo(_) | Step::Unshift => self.events.truncate(self.events.len() - 1),
            Step::Rewind { moves } => self.events.truncate(self.events.len() - moves as usize),
            Step::Skip => self.skipped += 1,
            Step::Pop => self.events.push(Event::Pop(1)),
            Step::Recover { popped, .. } => {
                self.events.extend([Event::Pop(popped), Event::Push(top)])
            }
            _ => {}
        }
        self.position = position;
    }
}

impl Outcome {
    /// Runs a new machine to its end.
    pub fn of(machine: &mut Machine) -> Self {
        let mut log = Log::default();
        while !machine.is_done() {
            machine.advance(&mut log);
        }
        Self::of_log(log, machine)
    }

    /// The same, unless it is cancelled.
    pub fn watched(machine: &mut Machine, progress: &Progress) -> Result<Self, Diagnostic> {
        let mut log = Log::default();
        while !machine.is_done() {
            progress.report(0)?;
            machine.advance(&mut log);
        }
        Ok(Self::of_log(log, machine))
    }

    fn of_log(log: Log, machine: &Machine) -> Self {
        let (table, tape) = (&machine.parser.table, &machine.tape);
        let token =
            |position: Position| (Symbol::Terminal(tape.terminal(position)), Some(position));
        let (mut sentence, mut reductions) = (Vec::new(), Vec::new());
        // Where each entry of the stack starts in the sentence.
        let mut starts: Vec<usize> = Vec::new();
        for event in log.events {
            let mut pop = |count: usize| starts.drain(starts.len() - count..).next();
            match event {
                Event::Shift(position) => {
                    starts.push(sentence.len());
                    sentence.push(token(position));
                }
                Event::Push(state) => {
                    starts.push(sentence.len());
                    sentence.extend(table.accessing_symbol(state).map(|symbol| (symbol, None)));
                }
                Event::Reduce(rule) => {
                    let start = pop(table.grammar.rules[rule].rhs.len());
                    starts.push(start.unwrap_or(sentence.len()));
                    reductions.push(rule);
                }
                Event::Pop(count) => sentence.truncate(pop(count as usize).unwrap_or(usize::MAX)),
            }
        }
        sentence.extend(tape.remaining(log.position).map(token));
        let is_end = |&(symbol, _): &(Symbol, _)| symbol == Symbol::Terminal(TerminalId::END);
        let (sentence, positions) = sentence.into_iter().filter(|it| !is_end(it)).unzip();
        Self { sentence, positions, reductions, skipped: log.skipped }
    }
}
