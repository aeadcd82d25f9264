//! The parsing loop: choose an action, make the move, and report it as a step.
//!
//! ```text
//! stack      current token    action
//! 0          id               shift 5            ends the work on id
//! 0 id5      *                reduce F → id •
//! 0 F3       *                reduce T → F •
//! 0 T2       *                shift 7            ends the work on *
//! ```
//!
//! The same loop runs LR and LL tables. [`Machine::choose_action`] is the only place that knows
//! where an action can come from.

use std::sync::Arc;

use super::{Machine, Phase, Sink, Step};
use crate::engine::stack::{LoopGuard, Move, Stack};
use crate::grammar::TerminalId;
use crate::repair::Strategy;
use crate::table::{Action, StateId, Table};

/// The number of tokens read in one [`Machine::advance`]: enough to make its overhead negligible.
const BATCH: usize = 64;
/// After this many moves on one token, it pays to check whether they will all be undone.
const LONG_RUN: usize = 64;

/// The optional parts of the loop that a parse uses. They are worked out once for each batch of
/// tokens.
#[derive(Clone, Copy)]
struct LoopOptions {
    /// Whether every action is simply the table's cell for the current token.
    is_plain: bool,
    /// Whether the parse splits at conflicts.
    is_glr: bool,
    /// Whether the table looks at more than one token.
    has_lookahead_window: bool,
    /// Whether the parser is Yacc's: an empty cell takes its row's default reduction, and each
    /// reduction bears on the recovery.
    is_yacc: bool,
    /// Whether each token is tried before a reduction is made on it, as under `parse.lac`.
    checks_lookahead: bool,
    /// The number of moves made once the last detour is taken, or 0 if detours do not apply.
    detours_end: usize,
    /// Whether any rule has an action that bears on the verdict.
    has_deciding_code: bool,
    /// Whether the parser might reduce for ever.
    may_loop: bool,
}

impl LoopOptions {
    fn of(machine: &Machine) -> Self {
        let table = &machine.parser.table;
        let has_stage = machine.stage.is_some();
        let has_lookahead_window = table.lookahead_len() > 1;
        let is_yacc = machine.settings.strategy == Strategy::Yacc && !table.is_top_down();
        let has_deciding_code = table.grammar.has_deciding_code;
        let detours_end = match machine.detours.last() {
            Some(last) if machine.errors.is_empty() => last.moment + 1,
            _ => 0,
        };
        let has_detours = machine.moves_made < detours_end;
        let is_glr = machine.glr.is_some();
        Self {
            is_plain: !(has_stage || has_lookahead_window || is_yacc || has_detours || is_glr),
            is_glr,
            has_lookahead_window,
            is_yacc,
            // A fork follows the table, and would miss a detour.
            checks_lookahead: is_yacc && table.grammar.checks_lookahead() && !has_detours,
            detours_end,
            has_deciding_code,
            // A loop takes a conflict or a default reduction, and the optimiser adds the latter.
            may_loop: is_yacc || has_deciding_code || has_stage || !table.conflicts().is_empty(),
        }
    }
}

/// How the moves on one token ended.
enum TokenOutcome {
    Shifted,
    /// A rule's action has ended the work on the token, and this phase follows.
    Interrupted(Phase),
    Accepted,
    /// The parser cannot go on with the token.
    Error,
    /// The parser would repeat its last `length` moves for ever.
    Loop {
        length: usize,
    },
}

impl Machine {
    /// Parses up to [`BATCH`] tokens, and returns the phase that follows.
    pub(super) fn parse_batch(&mut self, sink: &mut impl Sink) -> Phase {
        if self.moves_made == 0 && self.errors.is_empty() {
            self.prepare_glr();
        }
        if !self.is_in_split() {
            self.configuration.history.trim();
        }
        let parser = Arc::clone(&self.parser);
        let options = LoopOptions::of(self);
        for _ in 0..BATCH {
            match self.parse_token(&parser.table, options, sink) {
                TokenOutcome::Shifted => {}
                TokenOutcome::Interrupted(phase) => {
                    self.leave_route();
                    return phase;
                }
                TokenOutcome::Accepted => {
                    self.configuration.emit(Step::Accept, sink);
                    return Phase::Accepted;
                }
                TokenOutcome::Error => return self.begin_error(0, sink),
                TokenOutcome::Loop { length } => return self.begin_error(length, sink),
            }
        }
        Phase::Parsing
    }

    /// Makes all the moves on the current token.
    #[inline]
    fn parse_token<S: Sink>(
        &mut self,
        table: &Table,
        options: LoopOptions,
        sink: &mut S,
    ) -> TokenOutcome {
        let terminal = self.tape.terminal(self.configuration.position);
        let first_move = self.moves_made;
        if options.has_lookahead_window {
            let is_detour_ahead = first_move < options.detours_end;
            self.configuration.slide_lookahead(table, &self.tape, is_detour_ahead);
        }
        let mut guard = LoopGuard::default();
        let mut top = self.configuration.stack.top();
        loop {
            let action = self.choose_action(table, options, top, terminal);
            let (made, step) = match action {
                Action::Reduce(rule) => (Move::Reduce(rule), Step::Reduce(rule)),
                Action::Predict(rule) => (Move::Predict { rule, from: top }, Step::Predict(rule)),
                Action::Shift(_) if terminal == TerminalId::END => (Move::ShiftEnd, Step::Shift),
                Action::Shift(_) | Action::Match => {
                    self.shift(table, action, top, sink);
                    return TokenOutcome::Shifted;
                }
                Action::Accept => return TokenOutcome::Accepted,
                Action::Error => return TokenOutcome::Error,
            };

            // Make the move, which leaves the token in the input.
            let mut states = self.configuration.stack.apply(table, action);
            if let Some(stage) = &self.stage {
                states = self.configuration.bypass_unit_rules(table, stage, states);
            }
            top = states.top;
            self.record(made);
            sink.step(step, top, self.configuration.position);

            // Check whether the work on this token ends without a shift.
            if (options.is_yacc || options.has_deciding_code)
                && let Some(rule) = step.rule()
                && (options.is_yacc || table.grammar.rules[rule].bears_on_verdict())
                && let Some(phase) = self.follow_rule_code(rule, sink)
            {
                return TokenOutcome::Interrupted(phase);
            }
            // A loop is not reported while a detour is still ahead: the detour may break it.
            if options.may_loop
                && self.moves_made >= options.detours_end
                && !self.is_on_route(self.moves_made - 1)
                && let Some(length) = guard.after_move(states, self.configuration.stack.len())
            {
                return TokenOutcome::Loop { length };
            }
            // A sink that drops undone moves does not need the rest of a run that ends in an error.
            let may_skip_to_error = !S::KEEPS_TRIALS && self.moves_made - first_move == LONG_RUN;
            if may_skip_to_error && self.run_will_be_undone() {
                return TokenOutcome::Error;
            }
        }
    }

    /// The action to take with state `top` on the stack and `terminal` as the current token.
    #[inline]
    fn choose_action(
        &mut self,
        table: &Table,
        options: LoopOptions,
        top: StateId,
        terminal: TerminalId,
    ) -> Action {
        if options.is_plain {
            let action = table.action(top, terminal);
            if action != Action::Error {
                return action;
            }
        }
        let mut action = if let Some(stage) = &self.stage {
            stage.action(table, top, terminal)
        } else if options.has_lookahead_window {
            self.configuration.lookahead.action(table, top, terminal)
        } else {
            table.action(top, terminal)
        };
        if self.moves_made < options.detours_end
            && let Some(losing_action) = self.take_detour(terminal)
        {
            return losing_action;
        }
        if options.is_glr
            && let Some(losing_action) = self.follow_route(table, top, terminal)
        {
            return losing_action;
        }
        if action == Action::Error
            && (options.is_yacc
                || options.has_deciding_code && self.defaults_reach_code(table, terminal))
        {
            action = table.action_in_empty_cell(top, terminal);
        }
        let is_reduction = matches!(action, Action::Reduce(_));
        if options.checks_lookahead && is_reduction && self.fails_lookahead_check(table, top) {
            return Action::Error;
        }
        action
    }

    /// Carries out `action`, a shift or a match in state `from`, and goes on to the next token.
    #[inline]
    pub(super) fn shift(
        &mut self,
        table: &Table,
        action: Action,
        from: StateId,
        sink: &mut impl Sink,
    ) {
        let position = self.configuration.position;
        let top = self.configuration.stack.apply(table, action).top;
        let used_later_tokens = match &self.glr {
            Some(glr) => self.is_shift_provisional(glr),
            None => self.configuration.lookahead.used_later_tokens,
        };
        self.record(Move::Shift { position, from, used_later_tokens });
        self.configuration.position = self.tape.next(position);
        self.repairer.yacc.count_shift();
        sink.step(Step::Shift, top, self.configuration.position);
    }

    #[inline]
    pub(super) fn record(&mut self, made: Move) {
        self.configuration.record(made);
        self.moves_made += 1;
    }

    /// Takes the detour for this moment and returns its action, if there is one and it is indeed a
    /// losing action of the current cell. Under `--glr`, the table's own action can lose too.
    #[cold]
    fn take_detour(&mut self, terminal: TerminalId) -> Option<Action> {
        let index = self.detours.binary_search_by_key(&self.moves_made, |it| it.moment).ok()?;
        let action = self.detours[index].action;
        let table = &self.parser.table;
        let position = self.configuration.position;
        let rest = self.tape.lookahead_rest(position, table.k);
        let conflict = table.conflict_at(self.configuration.stack.top(), terminal, rest)?;
        let is_tables_own = action == conflict.chosen && self.glr.is_some();
        if !(conflict.losers.contains(&action) || is_tables_own) {
            return None;
        }
        self.leave_route();
        // Ranked repair parses again from its edits on, by the table, and would miss the detour.
        self.repairer.ranking.first_editable = position.index() + 1;
        // The conflict was looked up under all k tokens.
        self.configuration.lookahead.used_later_tokens = true;
        Some(action)
    }

    /// Whether the reductions under way end in an error whose repair will undo them. Finding that
    /// out from the cache keeps each of many errors from reducing a deep stack to its bottom.
    #[cold]
    fn run_will_be_undone(&mut self) -> bool {
        self.settings.strategy.makes_trials() && !self.errors.is_empty() && self.is_token_wrong()
    }

    /// Hands an error to the repairer. `loop_length` is 0 unless the parser is in a loop.
    #[cold]
    fn begin_error(&mut self, loop_length: usize, sink: &mut impl Sink) -> Phase {
        // If every way through a conflict fails, it is beside the point that the table's way loops.
        let loop_length = if self.is_in_split() { 0 } else { loop_length };
        self.leave_route();
        let passed_over = self.note_syntax_error();
        let (repairer, mut context) = self.split_for_repair(sink);
        repairer.begin_error(loop_length, passed_over, &mut context)
    }
}
