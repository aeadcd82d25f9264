//! The LR driver. It makes every step there is; whoever runs it chooses which to keep.

use std::sync::Arc;

use super::fork::{Fork, Shortcuts};
use super::loops::LoopGuard;
use super::stack::{Move, Stack};
use super::step::Sink;
use super::{Halt, Input, Parser, Position, Step, SyntaxError, Tape};
use crate::grammar::{RuleId, TerminalId};
use crate::lr::{Action, StateId};
use crate::repair::global::Failures;
use crate::repair::{self, RepairSettings, Strategy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Parsing,
    /// About to try the model with this index.
    Correcting(usize),
    /// About to try a restart at the current token.
    Recovering,
    Done,
}

/// A losing action of a conflict, taken in place of the table's. A repair is tested against the table
/// as it is, so a detour counts only before the first error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detour {
    /// The number of steps before it.
    pub moment: usize,
    pub action: Action,
}

pub struct Machine {
    pub parser: Arc<Parser>,
    pub settings: RepairSettings,
    pub tape: Tape,
    pub errors: Vec<SyntaxError>,
    /// In the order of their moments.
    pub detours: Vec<Detour>,
    /// The steps made before the current token, as long as there is no error.
    steps: usize,
    pub(super) phase: Phase,
    pub(super) stack: Vec<StateId>,
    pub(super) position: Position,
    /// The moves made on the current token.
    pub(super) moves: Vec<Move>,
    /// The token shifted last and the moves made on it, for the models that start earlier.
    pub(super) previous: Option<Position>,
    pub(super) previous_moves: Vec<Move>,
    /// How many entries have stayed on the stack since the last error, and the last recovery.
    pub(super) unchanged: usize,
    pub(super) unchanged_since_recovery: usize,
    pub(super) shortcuts: Shortcuts,
    pub(super) failures: Failures,
    /// How many more tokens Yacc shifts before it reports an error again.
    pub(super) quiet_tokens: u8,
}

/// Tokens read in one [`Machine::advance`]: enough to make its overhead nothing.
const BATCH: usize = 64;

impl Machine {
    pub fn new(parser: Arc<Parser>, input: Arc<Input>, settings: RepairSettings) -> Self {
        Self {
            parser,
            settings,
            tape: Tape::new(input),
            errors: Vec::new(),
            detours: Vec::new(),
            steps: 0,
            phase: Phase::Parsing,
            stack: vec![StateId::START],
            position: Position(0),
            moves: Vec::new(),
            previous: None,
            previous_moves: Vec::new(),
            unchanged: 0,
            unchanged_since_recovery: 0,
            shortcuts: Shortcuts::default(),
            failures: Failures::default(),
            quiet_tokens: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.phase == Phase::Done
    }

    /// Runs to the end, keeping only the errors.
    pub fn finish(&mut self) {
        while !self.is_done() {
            self.advance(&mut ());
        }
    }

    /// Does one piece of work: a few tokens, one model, or one position of a recovery.
    pub fn advance(&mut self, sink: &mut impl Sink) {
        match self.phase {
            Phase::Parsing => self.parse(sink),
            Phase::Correcting(model) => self.try_model(model, sink),
            Phase::Recovering => self.try_restart(sink),
            Phase::Done => {}
        }
    }

    #[inline]
    pub(super) fn emit(&self, step: Step, sink: &mut impl Sink) {
        sink.step(step, self.stack.top(), self.position);
    }

    fn parse(&mut self, sink: &mut impl Sink) {
        let parser = Arc::clone(&self.parser);
        let table = &parser.table;
        let by_default = self.settings.strategy == Strategy::Yacc;
        // Without a conflict or a default reduction, no table can loop.
        let may_loop = by_default || !table.conflicts().is_empty();
        let may_stray = !self.detours.is_empty() && self.errors.is_empty();
        let mut top = self.stack.top();
        for _ in 0..BATCH {
            let terminal = self.tape.terminal(self.position);
            let mut guard = LoopGuard::default();
            top = loop {
                let mut action = table.action(top, terminal);
                if may_stray && let Some(other) = self.detour(terminal) {
                    (action, guard) = (other, LoopGuard::default());
                }
                let action = match action {
                    Action::Error if by_default => {
                        super::yacc::default_action(table, top, terminal)
                    }
                    action => action,
                };
                let (pair, made, step) = match action {
                    Action::Shift(next) if terminal != TerminalId::END => break next,
                    Action::Shift(next) => {
                        self.stack.push(next);
                        ((top, next), Move::ShiftEnd, Step::Shift)
                    }
                    Action::Reduce(rule) => {
                        (self.stack.reduce(table, rule), Move::Reduce(rule), Step::Reduce(rule))
                    }
                    Action::Accept => return self.end(Step::Accept, sink),
                    Action::Error => return self.detect(0, sink),
                };
                top = pair.1;
                self.unchanged = self.unchanged.min(self.stack.len() - 1);
                self.moves.push(made);
                sink.step(step, top, self.position);
                if may_loop && let Some(length) = guard.after_move(pair, self.stack.len()) {
                    return self.detect(length, sink);
                }
            };
            self.stack.push(top);
            self.steps += self.moves.len() + 1;
            std::mem::swap(&mut self.moves, &mut self.previous_moves);
            self.moves.clear();
            self.previous = Some(self.position);
            self.position = self.tape.next(self.position);
            self.quiet_tokens = self.quiet_tokens.saturating_sub(1);
            sink.step(Step::Shift, top, self.position);
        }
    }

    #[cold]
    fn detour(&self, terminal: TerminalId) -> Option<Action> {
        let moment = self.steps + self.moves.len();
        let index = self.detours.binary_search_by_key(&moment, |detour| detour.moment).ok()?;
        let conflict = self.parser.table.conflict(self.stack.top(), terminal)?;
        Some(self.detours[index].action).filter(|action| conflict.losers.contains(action))
    }

    pub(super) fn end(&mut self, step: Step, sink: &mut impl Sink) {
        self.emit(step, sink);
        self.phase = Phase::Done;
    }

    /// Begins an error. If the parser is in a loop, that is its last `loop_length` moves.
    #[cold]
    fn detect(&mut self, loop_length: usize, sink: &mut impl Sink) {
        let quiet = self.quiet_tokens > 0;
        self.emit(Step::Detect { quiet }, sink);
        let rule = |&made: &Move| if let Move::Reduce(rule) = made { Some(rule) } else { None };
        let cycle = self.moves[self.moves.len() - loop_length..].iter();
        let mut looping: Vec<RuleId> = cycle.filter_map(rule).collect();
        looping.sort_unstable();
        looping.dedup();

        self.shortcuts.keep(self.unchanged);
        self.unchanged_since_recovery = self.unchanged_since_recovery.min(self.unchanged);
        if matches!(self.settings.strategy, Strategy::Models | Strategy::Global) {
            self.undo_moves(sink);
        }
        self.unchanged = self.stack.len();
        if !quiet {
            let expected = repair::expected(self.parser.grammar(), &self.fork_after_last_shift());
            self.errors.push(SyntaxError {
                position: self.position,
                expected,
                looping,
                repair: None,
            });
        }
        match self.settings.strategy {
            Strategy::Models => self.phase = Phase::Correcting(0),
            Strategy::Global => self.begin_recovery(),
            Strategy::Yacc => self.recover_as_yacc(sink),
            Strategy::None => self.end(Step::Halt(Halt::RepairIsOff), sink),
        }
    }

    pub(super) fn fork_after_last_shift(&self) -> Fork<'_> {
        let mut fork = Fork::new(&self.parser.table, &self.shortcuts, &self.stack);
        self.moves.iter().rev().for_each(|&made| fork.take_back(&self.parser.table, made));
        fork
    }

    pub(super) fn undo_moves(&mut self, sink: &mut impl Sink) {
        while let Some(made) = self.moves.pop() {
            self.unchanged = self.unchanged.min(self.stack.len() - 1);
            self.stack.take_back(&self.parser.table, made);
            let step = match made {
                Move::Reduce(rule) => Step::Undo(rule),
                Move::ShiftEnd => Step::Unshift,
            };
            self.emit(step, sink);
        }
    }

    pub(super) fn pop(&mut self, count: usize) {
        Stack::pop(&mut self.stack, count);
        self.unchanged = self.unchanged.min(self.stack.len());
    }
}
