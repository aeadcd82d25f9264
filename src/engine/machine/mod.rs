//! The driver, for every kind of table. It makes every step there is; whoever runs it chooses which to keep.

pub(crate) mod history;
pub(crate) mod lookahead;
pub(crate) mod outcome;
pub(crate) mod recognizer;
pub(crate) mod step;

use std::sync::Arc;

use super::machine::history::History;
use super::machine::lookahead::LookaheadWindow;
use super::machine::step::Sink;
use super::repair::choice::CandidateFilter;
use super::repair::models::Match;
use super::repair::ranked::Ranking;
use super::repair::yacc::ErrorStatus;
use super::stack::fork::{Fork, ReductionCache};
use super::stack::loop_guard::LoopGuard;
use super::stack::trial_k::{Refusal, TrialStack};
use super::stack::{Move, Stack};
use super::{Halt, Input, Parser, Position, Repair, RepairChoice, Step, SyntaxError, Tape};
use crate::grammar::{Lookahead, RuleId, TerminalId};
use crate::optimize::StageRunner;
use crate::repair::global::Failures;
use crate::repair::{self, RepairSettings, Strategy};
use crate::table::{Action, StateId};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Phase {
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
    pub picks: Vec<RepairChoice>,
    /// The stage of the optimiser that chooses the actions, in place of the table.
    pub stage: Option<StageRunner>,
    /// The steps made, as long as there is no error.
    steps: usize,
    pub(crate) phase: Phase,
    pub(crate) stack: Vec<StateId>,
    pub(crate) position: Position,
    pub(crate) sight: LookaheadWindow,
    pub(crate) history: History,
    pub(crate) judge: CandidateFilter,
    pub(crate) ranking: Ranking,
    /// How many entries have stayed on the stack since the last error, and the last recovery.
    pub(crate) unchanged: usize,
    pub(crate) unchanged_since_recovery: usize,
    pub(crate) shortcuts: ReductionCache,
    pub(crate) failures: Failures,
    pub(crate) yacc: ErrorStatus,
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
            stage: None,
            steps: 0,
            phase: Phase::Parsing,
            stack: vec![StateId::START],
            position: Position(0),
            sight: LookaheadWindow::default(),
            judge: CandidateFilter::default(),
            ranking: Ranking::default(),
            unchanged: 0,
            unchanged_since_recovery: 0,
            shortcuts: ReductionCache::default(),
            failures: Failures::default(),
            yacc: ErrorStatus::default(),
        }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// The syntax errors met so far, and all the lexical ones.
    pub fn error_count(&self) -> usize {
        self.errors.len() + self.tape.input.lexical_errors.len()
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
    pub(crate) fn emit(&self, step: Step, sink: &mut impl Sink) {
        sink.step(step, self.stack.top(), self.position);
    }

    fn parse<S: Sink>(&mut self, sink: &mut S) {
        self.history.trim();
        let parser = Arc::clone(&self.parser);
        let table = &parser.table;
        let by_default = self.settings.strategy == Strategy::Yacc && !table.is_top_down();
        // Without a conflict or a default reduction, no table can loop.
        let (looks_far, is_staged) = (table.lookahead_len() > 1, self.stage.is_some());
        let may_loop = by_default || is_staged || !table.conflicts().is_empty();
        let last_detour = self.detours.last().filter(|_| self.errors.is_empty());
        let strays_until = last_detour.map_or(0, |detour| detour.moment + 1);
        let mut top = self.stack.top();
        for _ in 0..BATCH {
            let terminal = self.tape.terminal(self.position);
            let (mut guard, first_step) = (LoopGuard::default(), self.steps);
            if looks_far {
                self.look_ahead(self.steps < strays_until);
            }
            let from = loop {
                let mut action = match &self.stage {
                    _ if !looks_far && !is_staged => table.action(top, terminal),
                    Some(stage) => stage.action(table, top, terminal),
                    None => self.decide(terminal),
                };
                if self.steps < strays_until {
                    // The table's own loop is no loop if a detour is going to leave it.
                    guard = LoopGuard::default();
                    action = self.detour(terminal).unwrap_or(action);
                }
                if by_default {
                    action = self.choose_as_yacc(action, terminal);
                }
                let (made, step) = match action {
                    Action::Reduce(rule) => (Move::Reduce(rule), Step::Reduce(rule)),
                    Action::Predict(rule) => {
                        (Move::Predict { rule, from: top }, Step::Predict(rule))
                    }
                    Action::Shift(_) if terminal == TerminalId::END => {
                        (Move::ShiftEnd, Step::Shift)
                    }
                    Action::Shift(_) | Action::Match => {
                        break std::mem::replace(&mut top, self.stack.make(table, action).1);
                    }
                    Action::Accept => return self.end(Step::Accept, sink),
                    Action::Error => return self.detect(0, sink),
                };
                let pair = self.stack.make(table, action);
                let pair = if is_staged { self.bypass(pair) } else { pair };
                top = pair.1;
                self.note(made);
                sink.step(step, top, self.position);
                if by_default && self.run_code(step, sink) {
                    return;
                }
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
            self.note(Move::Shift { position: self.position, from, peeked: self.sight.used_rest });
            self.position = self.tape.next(self.position);
            self.yacc.count_shift();
            sink.step(Step::Shift, top, self.position);
        }
    }

    #[inline]
    fn note(&mut self, made: Move) {
        self.unchanged = self.unchanged.min(self.stack.len() - 1);
        self.history.record(made);
        self.steps += 1;
    }

    #[cold]
    fn detour(&mut self, terminal: TerminalId) -> Option<Action> {
        let index = self.detours.binary_search_by_key(&self.steps, |detour| detour.moment).ok()?;
        let (table, action) = (&self.parser.table, self.detours[index].action);
        let conflict = table.conflict_at(
            self.stack.top(),
            terminal,
            self.tape.further(self.position, table.k),
        )?;
        conflict.losers.contains(&action).then_some(())?;
        (self.ranking.floor, self.sight.used_rest) = (self.position.index() + 1, true);
        Some(action)
    }

    /// Whether the reductions under way end in an error and will be undone. Each of many errors
    /// might otherwise reduce a deep stack to its bottom.
    #[cold]
    fn is_doomed(&mut self, terminal: TerminalId) -> bool {
        self.settings.strategy.makes_trials() && !self.errors.is_empty() && {
            self.note_changes();
            let mut fork = Fork::new(&self.parser.table, &self.shortcuts, &self.stack);
            fork.shift(terminal, Lookahead::EMPTY) == Err(Refusal::EmptyCell)
        }
    }

    /// Brings up to date what rests on the bottom of the stack staying as it is.
    fn note_changes(&mut self) {
        self.shortcuts.keep(self.unchanged);
        self.unchanged_since_recovery = self.unchanged_since_recovery.min(self.unchanged);
        self.unchanged = self.stack.len();
    }

    pub(crate) fn end(&mut self, step: Step, sink: &mut impl Sink) {
        self.emit(step, sink);
        self.phase = Phase::Done;
    }

    /// Begins an error. If the parser is in a loop, that is its last `loop_length` moves.
    #[cold]
    fn detect(&mut self, loop_length: usize, sink: &mut impl Sink) {
        let quiet = self.is_quiet();
        self.emit(Step::Detect { quiet }, sink);
        let cycle = self.history.last(loop_length).iter();
        let mut looping: Vec<RuleId> = cycle.filter_map(|made| made.rule()).collect();
        looping.sort_unstable();
        looping.dedup();

        if self.settings.strategy.makes_trials() {
            self.undo(self.history.on_current_token(), sink);
        }
        self.note_changes();
        (self.judge, self.sight) = Default::default();
        if !quiet {
            let after_last_shift = self.fork_before(self.history.on_current_token());
            let expected = repair::expected(self.parser.grammar(), &after_last_shift);
            self.judge = CandidateFilter::new(&self.picks, self.errors.len());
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

    pub(crate) fn set_repair(&mut self, repair: Option<Repair>) {
        if let Some(error) = self.errors.last_mut() {
            error.repair = repair;
        }
    }

    pub(crate) fn set_trial(&mut self, trial: usize) {
        if let Some(error) = self.errors.last_mut() {
            error.trial = trial;
        }
    }

    /// The parser as it was this many moves ago, just after a shift, with nothing decided on the next token.
    pub(crate) fn fork_before(&self, moves: usize) -> Fork<'_> {
        let table = &self.parser.table;
        let (earlier, waiting) = self.history.unsettled(moves, table.lookahead_len());
        let mut fork = Fork::new(table, &self.shortcuts, &self.stack);
        self.history
            .last(moves + earlier)
            .iter()
            .rev()
            .for_each(|&made| fork.take_back(table, made));
        fork.waiting = Lookahead::of(waiting.iter().map(|&it| self.tape.terminal(it)), table.k);
        fork
    }

    /// Takes the last move off the stack, but leaves the input as it is.
    pub(crate) fn take_back(&mut self) -> Option<(Move, Step)> {
        let made = self.history.pop()?;
        self.unchanged = self.unchanged.min(self.stack.len() - 1);
        self.stack.take_back(&self.parser.table, made);
        Some((made, made.rule().map_or(Step::Unshift, Step::Undo)))
    }

    pub(crate) fn undo(&mut self, moves: usize, sink: &mut impl Sink) {
        for _ in 0..moves {
            let Some((made, step)) = self.take_back() else { return };
            if let Move::Shift { position, .. } = made {
                self.position = position;
            }
            self.emit(step, sink);
        }
    }

    pub(crate) fn pop(&mut self, count: usize) {
        Stack::pop(&mut self.stack, count);
        self.unchanged = self.unchanged.min(self.stack.len());
    }
}
