//! Making the moves of a trace, in place of those that the table and the rules' code would choose.
//!
//! The trace has already decided all that a machine must otherwise work out or doubt: the default
//! reductions, the tests in actions, the stack of a GLR parser that survives. So each of its moves
//! is made as it stands, with the driver's and Yacc's recovery's own operations, provided that the
//! automaton allows it. Whether the table would have chosen it is for `replay::comparison` to say.

use std::sync::Arc;

use super::{AcceptingAction, Halt, Machine, Phase, Sink, Step};
use crate::engine::stack::{Move, Stack};
use crate::engine::{Ending, Replay, TracedAction, TracedParse};
use crate::grammar::{CodeExit, RuleId, Symbol, TerminalId};
use crate::repair::{Strategy, TrialParse};
use crate::table::{Action, Table};

/// The number of moves made in one [`Machine::advance`].
const BATCH: usize = 256;

impl Machine {
    /// The trace that the machine follows. A choice of the user's leaves it, with its tokens.
    pub fn replay(&self) -> Option<&Replay> {
        let has_choices = self.settings.strategy != Strategy::Yacc
            || self.stage.is_some()
            || !self.detours.is_empty()
            || !self.repair_choices.is_empty();
        if has_choices { None } else { self.tape.input.replay.as_ref() }
    }

    /// Whether nothing is wrong: no error, under `--strict` no doubt and, in a replay, no
    /// disagreement or want of a verdict.
    pub fn is_fine(&self) -> bool {
        let is_too_doubtful = self.has_doubts() && self.parser.language.settings.is_strict;
        self.replay().map_or(self.error_count() == 0 && !is_too_doubtful, Replay::is_fine)
    }

    /// Makes the next moves of the trace, if one is followed, and returns the phase after them.
    pub(super) fn replay_batch(&mut self, sink: &mut impl Sink) -> Option<Phase> {
        let traced = Arc::clone(&self.replay()?.traced);
        self.configuration.history.trim();
        let parser = Arc::clone(&self.parser);
        for _ in 0..BATCH {
            let Some(made) = traced.moves.get(self.moves_replayed) else {
                return Some(self.end_replay(&traced, sink));
            };
            self.moves_replayed += 1;
            let is_last = self.moves_replayed == traced.moves.len();
            let phase = self.replay_move(&parser.table, made.action, is_last, sink);
            if !matches!(phase, Phase::Parsing) {
                return Some(phase);
            }
        }
        Some(Phase::Parsing)
    }

    fn replay_move(
        &mut self,
        table: &Table,
        action: TracedAction,
        is_last: bool,
        sink: &mut impl Sink,
    ) -> Phase {
        let top = self.configuration.stack.top();
        let terminal = self.tape.terminal(self.configuration.position);
        match action {
            TracedAction::Shift => {
                let Some(next) = table.transition_target(top, Symbol::Terminal(terminal)) else {
                    return self.halt_replay(Halt::CannotFollow, sink);
                };
                if terminal == TerminalId::END {
                    self.replay_on_token(table, Action::Shift(next), Move::ShiftEnd, sink);
                } else {
                    self.shift(table, Action::Shift(next), top, sink);
                }
            }
            TracedAction::Reduce { rule, .. } if self.can_reduce(rule) => {
                self.replay_on_token(table, Action::Reduce(rule), Move::Reduce(rule), sink);
                let (repairer, mut context) = self.split_for_repair(sink);
                repairer.yacc.note_reduction(rule, &mut context);
            }
            TracedAction::Detect { quiet, .. } if self.rejects(terminal) => {
                let (repairer, mut context) = self.split_for_repair(sink);
                repairer.replay_detection(quiet, &mut context);
            }
            TracedAction::Raise { rule, exit, is_deferred, .. } => {
                let raised = self.raised_error(rule, self.configuration.position);
                let pops_rule = exit == Some(CodeExit::Error) && !is_deferred && !is_last;
                let (repairer, mut context) = self.split_for_repair(sink);
                repairer.replay_raise(raised, exit, pops_rule, &mut context);
            }
            TracedAction::Discard { is_recovery } => {
                let (repairer, mut context) = self.split_for_repair(sink);
                repairer.replay_discard(is_recovery, &mut context);
            }
            TracedAction::ShiftError => {
                let (repairer, mut context) = self.split_for_repair(sink);
                return repairer.shift_error(0, 0, &mut context);
            }
            _ => return self.halt_replay(Halt::CannotFollow, sink),
        }
        Phase::Parsing
    }

    /// Makes a move that leaves the current token in the input.
    fn replay_on_token(&mut self, table: &Table, action: Action, made: Move, sink: &mut impl Sink) {
        self.configuration.stack.apply(table, action);
        self.record(made);
        self.configuration.emit(action.rule().map_or(Step::Shift, Step::Reduce), sink);
    }

    fn can_reduce(&self, rule: RuleId) -> bool {
        let state = self.parser.table.state(self.configuration.stack.top());
        state.reductions.iter().any(|reduction| reduction.rule == rule)
    }

    /// Whether the table fails to shift `terminal`. Under `parse.lac`, the compiled parser sees
    /// that before the reductions.
    fn rejects(&mut self, terminal: TerminalId) -> bool {
        self.configuration.drop_stale_cached_reductions();
        !self.configuration.fork(&self.parser.table).feed(terminal)
    }

    /// Makes the last step, once the trace has no move left.
    fn end_replay(&mut self, traced: &TracedParse, sink: &mut impl Sink) -> Phase {
        let table = &self.parser.table;
        let position = self.configuration.position;
        let stack = &self.configuration.stack;
        let is_in_error = traced.ends_in_error();
        // The entry of a rule whose action raises an error was never pushed by the real parser.
        let unfinished = match traced.moves.last().map(|it| it.action) {
            Some(TracedAction::Raise { is_deferred: false, .. }) => 1,
            _ => 0,
        };
        let can_recover =
            || stack.iter().rev().skip(unfinished).any(|&it| table.shift_on_error(it).is_some());
        let reason = match traced.ending {
            Ending::Accepted if table.state(stack.top()).accepts() => None,
            Ending::Accepted => Some(Halt::CannotFollow),
            Ending::ActionAccepted(rule) => {
                self.code.accepted = Some(AcceptingAction { rule, unread: position });
                None
            }
            Ending::ActionAborted(_) => Some(Halt::Aborted),
            Ending::GaveUp | Ending::CutOff if is_in_error && !can_recover() => {
                Some(Halt::NoErrorRule)
            }
            Ending::GaveUp if self.tape.terminal(position) == TerminalId::END => {
                Some(Halt::EndOfInput)
            }
            Ending::GaveUp => Some(Halt::CannotFollow),
            ending => Some(Halt::Traced(ending)),
        };
        let Some(reason) = reason else {
            self.configuration.emit(Step::Accept, sink);
            return Phase::Accepted;
        };
        let (repairer, mut context) = self.split_for_repair(sink);
        if is_in_error {
            repairer.abandon_recovery(&mut context);
        }
        context.halt(reason)
    }

    fn halt_replay(&mut self, reason: Halt, sink: &mut impl Sink) -> Phase {
        self.split_for_repair(sink).1.halt(reason)
    }
}
