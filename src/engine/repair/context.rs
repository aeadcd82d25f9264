//! The parts of the machine that a repair works on, and the operations that the strategies share.

use super::{Correction, Repair, RepairChoice, SyntaxError};
use crate::engine::machine::{Configuration, Halt, Phase, Sink, Step};
use crate::engine::{Fork, Glr, Parser, Tape};
use crate::grammar::TerminalId;
use crate::optimize::StageRunner;
use crate::repair::RepairSettings;
use crate::table::Table;

/// The machine's fields, borrowed for one piece of a repair, and the sink for its steps.
pub struct RepairContext<'a, S> {
    pub parser: &'a Parser,
    pub settings: &'a RepairSettings,
    pub user_choices: &'a [RepairChoice],
    pub stage: Option<&'a StageRunner>,
    pub glr: Option<&'a Glr>,
    pub tape: &'a mut Tape,
    pub errors: &'a mut Vec<SyntaxError>,
    pub configuration: &'a mut Configuration,
    pub sink: &'a mut S,
}

impl<'a, S: Sink> RepairContext<'a, S> {
    pub(super) fn table(&self) -> &'a Table {
        &self.parser.table
    }

    pub(super) fn current_terminal(&self) -> TerminalId {
        self.tape.terminal(self.configuration.position)
    }

    /// The error under repair. During a quiet error, this is the last one that was reported.
    pub(super) fn current_error(&mut self) -> &mut SyntaxError {
        self.errors.last_mut().expect("a repair follows a reported error")
    }

    /// A fork of the parser as it was `moves` moves ago, which must be just after a shift.
    pub(super) fn fork_before(&self, moves: usize) -> Fork<'_> {
        self.configuration.fork_before(self.table(), self.tape, moves)
    }

    /// Reports `step`, which has just been made.
    pub(super) fn emit(&mut self, step: Step) {
        self.configuration.emit(step, self.sink);
    }

    /// Takes back the last `moves` moves, each as a step.
    pub(super) fn undo(&mut self, moves: usize) {
        self.configuration.undo(self.table(), moves, self.sink);
    }

    /// Discards the current token, as a step.
    pub(super) fn skip_token(&mut self) {
        self.configuration.position = self.tape.next(self.configuration.position);
        self.emit(Step::Skip);
    }

    /// Resumes the parse on `correction`, which the trial with this number found. The correction
    /// must be on the tape, and the stack back where the correction starts.
    pub(super) fn resume_with(&mut self, correction: Correction, trial: usize) -> Phase {
        self.configuration.position = correction.start;
        let error = self.current_error();
        error.trial = trial;
        error.repair = Some(Repair::Local(Box::new(correction)));
        self.emit(Step::Correct);
        let is_glr = self.glr.is_some();
        self.configuration.undo_provisional_tokens(self.table(), self.tape, is_glr, self.sink);
        Phase::Parsing
    }

    /// Ends the parse without accepting.
    pub fn halt(&mut self, reason: Halt) -> Phase {
        self.emit(Step::Halt(reason));
        Phase::Halted(reason)
    }
}
