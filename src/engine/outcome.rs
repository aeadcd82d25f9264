//! The sentence and the reductions that a parse comes to, once what was undone is left out.

use super::step::Sink;
use super::{Machine, Position, Step};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lr::StateId;

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The input after repair, without `$`. A stretch that a recovery replaced is one symbol.
    pub sentence: Vec<Symbol>,
    pub reductions: Vec<RuleId>,
}

enum Event {
    /// A shift, or what a recovery pushes.
    Push(StateId),
    Reduce(RuleId),
    Pop(u32),
}

#[derive(Default)]
struct Log {
    events: Vec<Event>,
    position: Position,
}

impl Sink for Log {
    #[inline]
    fn step(&mut self, step: Step, top: StateId, position: Position) {
        match step {
            Step::Shift | Step::ShiftError => self.events.push(Event::Push(top)),
            Step::Reduce(rule) => self.events.push(Event::Reduce(rule)),
            Step::Undo(_) | Step::Unshift => self.events.truncate(self.events.len() - 1),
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
        let table = &machine.parser.table;
        let (mut sentence, mut reductions) = (Vec::new(), Vec::new());
        // Where each entry of the stack starts in the sentence.
        let mut starts: Vec<usize> = Vec::new();
        for event in log.events {
            let mut pop = |count: usize| starts.drain(starts.len() - count..).next();
            match event {
                Event::Push(state) => {
                    starts.push(sentence.len());
                    sentence.extend(table.accessing_symbol(state));
                }
                Event::Reduce(rule) => {
                    let start = pop(table.grammar.rules[rule].rhs.len());
                    starts.push(start.unwrap_or(sentence.len()));
                    reductions.push(rule);
                }
                Event::Pop(count) => sentence.truncate(pop(count as usize).unwrap_or(usize::MAX)),
            }
        }
        let unread = machine.tape.remaining(log.position);
        sentence.extend(unread.map(|position| Symbol::Terminal(machine.tape.terminal(position))));
        sentence.retain(|&symbol| symbol != Symbol::Terminal(TerminalId::END));
        Self { sentence, reductions }
    }
}
