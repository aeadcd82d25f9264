//! The LR driver. It makes every step there is; whoever runs it chooses which to keep.

use std::sync::Arc;

use super::correction::Match;
use super::fork::{Fork, Refusal, Shortcuts};
use super::history::History;
use super::loops::LoopGuard;
use super::pick::Judge;
use super::ranking::Ranking;
use super::stack::{Move, Stack};
use super::step::Sink;
use super::{Halt, Input, Parser, Pick, Position, Repair, Step, SyntaxError, Tape};
use crate::grammar::{RuleId, TerminalId};
use crate::lr::{Action, StateId};
use crate::repair::global::Failures;
use crate::repair::{self, RepairSettings, Strategy};

#[derive(Clone, Copy, Debug)]
pub(super) enum Phase {
    Parsing,
    /// About to try the model with this index.
    Correcting {
        model: usize,
        avoided: Option<Match>,
    },
    Ranking,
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
    pub picks: Vec<Pick>,
    /// The steps made, as long as there is no error.
    steps: usize,
    pub(super) phase: Phase,
    pub(super) stack: Vec<StateId>,
    pub(super) position: Position,
    pub(super) history: History,
    pub(super) judge: Judge,
    pub(super) ranking: Ranking,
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
/// After so many reductions on one token, it pays to ask whether they will all be undone.
const LONG_RUN: usize = 64;

impl Machine {
    pub fn new(parser: Arc<Parser>, input: Arc<Input>, settings: RepairSettings) -> Self {
        Self {
            parser,
            settings,
            history: History::new(input.tokens.len()),
            tape: Tape::new(input),
            errors: Vec::new(),
            detours: Vec::new(),
            picks: Vec::new(),
            steps: 0,
            phase: Phase::Parsing,
            stack: vec![StateId::START],
            position: Position(0),
            judge: Judge::default(),
            ranking: Ranking::default(),
            unchanged: 0,
            unchanged_since_recovery: 0,
            shortcuts: Shortcuts::default(),
            failures: Failures::default(),
            quiet_tokens: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Runs to the end, keeping only the errors.
    pub fn finish(&mut self) {
        while !self.is_done() {
            self.advance(&mut ());
        }
    }

    /// Does one piece of work: a few tokens, one model, one ranking, or one position of a recovery.
    pub fn advance(&mut self, sink: &mut impl Sink) {
        match self.phase {
            Phase::Parsing => self.parse(sink),
            Phase::Correcting { model, avoided } => self.try_model(model, avoided, sink),
            Phase::Ranking => self.rank(sink),
            Phase::Recovering => self.try_restart(sink),
            Phase::Done => {}
        }
    }

    #[inline]
    pub(super) fn emit(&self, step: Step, sink: &mut impl Sink) {
        sink.step(step, self.stack.top(), self.position);
    }

    fn parse<S: Sink>(&mut self, sink: &mut S) {
        self.history.trim();
        let parser = Arc::clone(&self.parser);
        let table = &parser.table;
        let by_default = self.settings.strategy == Strategy::Yacc;
        // Without a conflict or a default reduction, no table can loop.
        let may_loop = by_default || !table.conflicts().is_empty();
        let may_stray = !self.detours.is_empty() && self.errors.is_empty();
        let mut top = self.stack.top();
        for _ in 0..BATCH {
            let terminal = self.tape.terminal(self.position);
            let (mut guard, first_step) = (LoopGuard::default(), self.steps);
            top = loop {
                let mut action = table.action(top, terminal);
                if may_stray && let Some(other) = self.detour(terminal) {
                    (action, guard) = (other, LoopGuard::default());
                    self.ranking.floor = self.position.index() + 1;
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
                self.history.record(made);
                self.steps += 1;
                sink.step(step, top, self.position);
                if may_loop && let Some(length) = guard.after_move(pair, self.stack.len()) {
                    return self.detect(length, sink);
                }
                if !S::KEEPS_TRIALS
                    && self.steps - first_step == LONG_RUN
                    && self.is_doomed(terminal)
                {
                    return self.detect(0, sink);
                }
            };
            self.stack.push(top);
            self.steps += 1;
            self.history.record(Move::Shift(self.position));
            self.position = self.tape.next(self.position);
            self.quiet_tokens = self.quiet_tokens.saturating_sub(1);
            sink.step(Step::Shift, top, self.position);
        }
    }

    #[cold]
    fn detour(&self, terminal: TerminalId) -> Option<Action> {
        let index = self.detours.binary_search_by_key(&self.steps, |detour| detour.moment).ok()?;
        let conflict = self.parser.table.conflict(self.stack.top(), terminal)?;
        Some(self.detours[index].action).filter(|action| conflict.losers.contains(action))
    }

    /// Whether the reductions under way end in an error and will be undone. Each of many errors
    /// might otherwise reduce a deep stack to its bottom.
    #[cold]
    fn is_doomed(&mut self, terminal: TerminalId) -> bool {
        self.settings.strategy.makes_trials() && !self.errors.is_empty() && {
            self.note_changes();
            self.fork_before(0).read(terminal) == Err(Refusal::EmptyCell)
        }
    }

    /// Brings up to date what rests on the bottom of the stack staying as it is.
    fn note_changes(&mut self) {
        self.shortcuts.keep(self.unchanged);
        self.unchanged_since_recovery = self.unchanged_since_recovery.min(self.unchanged);
        self.unchanged = self.stack.len();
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
        let cycle = self.history.last(loop_length).iter();
        let mut looping: Vec<RuleId> = cycle.filter_map(rule).collect();
        looping.sort_unstable();
        looping.dedup();

        if self.settings.strategy.makes_trials() {
            self.undo(self.history.on_current_token(), sink);
        }
        self.note_changes();
        self.judge = Judge::default();
        if !quiet {
            let after_last_shift = self.fork_before(self.history.on_current_token());
            let expected = repair::expected(self.parser.grammar(), &after_last_shift);
            self.judge = Judge::new(&self.picks, self.errors.len());
            self.errors.push(SyntaxError {
                position: self.position,
                expected,
                looping,
                repair: None,
                trial: 0,
                candidates: Vec::new(),
            });
        }
        match self.settings.strategy {
            Strategy::Models => self.phase = Phase::Correcting { model: 0, avoided: None },
            Strategy::Ranked => self.phase = Phase::Ranking,
            Strategy::Global | Strategy::Panic => self.begin_recovery(),
            Strategy::Yacc => self.recover_as_yacc(quiet, sink),
            Strategy::None => self.end(Step::Halt(Halt::RepairIsOff), sink),
        }
    }

    pub(super) fn set_repair(&mut self, repair: Option<Repair>) {
        if let Some(error) = self.errors.last_mut() {
            error.repair = repair;
        }
    }

    pub(super) fn set_trial(&mut self, trial: usize) {
        if let Some(error) = self.errors.last_mut() {
            error.trial = trial;
        }
    }

    /// The stack as it was this many moves ago.
    pub(super) fn fork_before(&self, moves: usize) -> Fork<'_> {
        let mut fork = Fork::new(&self.parser.table, &self.shortcuts, &self.stack);
        self.history
            .last(moves)
            .iter()
            .rev()
            .for_each(|&made| fork.take_back(&self.parser.table, made));
        fork
    }

    pub(super) fn undo(&mut self, moves: usize, sink: &mut impl Sink) {
        for _ in 0..moves {
            let Some(made) = self.history.pop() else { return };
            self.unchanged = self.unchanged.min(self.stack.len() - 1);
            self.stack.take_back(&self.parser.table, made);
            let step = match made {
                Move::Reduce(rule) => Step::Undo(rule),
                Move::ShiftEnd => Step::Unshift,
                Move::Shift(position) => {
                    self.position = position;
                    Step::Unshift
                }
            };
            self.emit(step, sink);
        }
    }

    pub(super) fn pop(&mut self, count: usize) {
        Stack::pop(&mut self.stack, count);
        self.unchanged = self.unchanged.min(self.stack.len());
    }
}
