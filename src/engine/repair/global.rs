//! Global recovery and panic mode.
//!
//! Both look for a *restart*: a bottom part of the stack from which the parser can shift the next
//! few tokens. Global recovery first takes a goto on some nonterminal, which stands for all that
//! was popped and skipped. Panic mode takes none. If the current token allows no restart, it is
//! skipped and the next token is tried.
//!
//! ```text
//!                   stack      input
//! global recovery   E +        * id $      E → E + • T has a goto on T, which * id can follow
//!                   E + T      * id $      nothing is popped or skipped
//!
//! panic mode        ( E +      ) * id $    ) cannot follow the whole stack
//!                   ( E        ) * id $    it can once + is popped
//! ```
//!
//! The search at one token is in `crate::repair::global`, and `engine::stack::restarts` lists the
//! restarts of a stack for it, in order. Here each restart that it tests becomes a step, and the
//! first that succeeds is carried out.

use super::{Repair, RepairContext, RepairTask, Repairer};
use crate::engine::machine::{Halt, Phase, Sink, Step};
use crate::engine::stack::{Fork, Stack};
use crate::grammar::{NonterminalId, Symbol, TerminalId};
use crate::repair::Strategy;
use crate::repair::global::RestartAttempt;

impl Repairer {
    /// Starts a global recovery, or one in panic mode, at the token in error.
    pub(super) fn begin_recovery(&mut self, context: &mut RepairContext<impl Sink>) -> Phase {
        if context.has_several_parses() {
            return context.halt(Halt::SeveralParses);
        }
        let unchanged_depth = context.configuration.note_recovery();
        self.restart_search.begin_recovery(unchanged_depth);
        Phase::Repairing(RepairTask::TryRestart)
    }

    /// Restarts the parse at the current token if that is possible, and otherwise skips the token.
    pub(super) fn try_restart(&mut self, context: &mut RepairContext<impl Sink>) -> Phase {
        let terminal = context.current_terminal();
        if context.settings.restarts_on(terminal)
            && let Some(restart) = self.find_restart(context)
        {
            carry_out_restart(restart, self.filter.last_trial(), context);
            return Phase::Parsing;
        }
        // In global recovery the start symbol fits at `$`, unless a precedence declaration has
        // taken the accepting action out of the table. Panic mode has no such guarantee.
        if terminal == TerminalId::END {
            return context.halt(Halt::EndOfInput);
        }
        context.skip_token();
        Phase::Repairing(RepairTask::TryRestart)
    }

    /// Tests the restarts at the current token, each as a step, and returns the one that is taken.
    fn find_restart(&mut self, context: &mut RepairContext<impl Sink>) -> Option<RestartAttempt> {
        let RepairContext { parser, settings, tape, configuration, sink, .. } = context;
        let positions = tape.remaining(configuration.position).take(settings.validation_len());
        let next_terminals: Vec<TerminalId> = positions.map(|it| tape.terminal(it)).collect();
        let fork = configuration.fork(&parser.table);
        let assumes_nonterminal = settings.strategy != Strategy::Panic;
        let is_refused = |restarted: &Fork| {
            let following = tape.remaining(configuration.position).map(|it| tape.terminal(it));
            restarted.leads_to_rejection([], following)
        };
        self.restart_search.find(
            &fork,
            &next_terminals,
            assumes_nonterminal,
            is_refused,
            |attempt| {
                // Top-down panic mode counts predicted symbols, which can outnumber the entries.
                let stack = &configuration.stack;
                let top_after_pop =
                    stack[(stack.len() - 1).saturating_sub(attempt.popped as usize)];
                configuration.emit(Step::TryRestart(attempt, top_after_pop), *sink);
                self.filter.takes_next(attempt.continues())
            },
        )
    }
}

/// Records `restart`, which the trial with this number found, and changes the stack as it says.
fn carry_out_restart(
    restart: RestartAttempt,
    trial: usize,
    context: &mut RepairContext<impl Sink>,
) {
    let RestartAttempt { popped, nonterminal, .. } = restart;
    let position = context.configuration.position;
    let error_position = context.current_error().position;
    let skipped = context.tape.between(error_position, position).count() as u32;
    let error = context.current_error();
    error.trial = trial;
    match nonterminal {
        Some(nonterminal) => {
            error.repair = Some(Repair::Global { nonterminal, popped, skipped });
            assume_nonterminal(nonterminal, popped, context);
        }
        None => {
            error.repair = Some(Repair::Panic { popped, skipped });
            pop_in_panic_mode(popped, context);
        }
    }
    // A recovery cannot be undone, so no later repair may go back beyond it.
    context.configuration.history.clear();
}

/// Pops `popped` entries and goes on as if `nonterminal` had been read, all in one step.
fn assume_nonterminal(
    nonterminal: NonterminalId,
    popped: u32,
    context: &mut RepairContext<impl Sink>,
) {
    let table = context.table();
    let configuration = &mut *context.configuration;
    configuration.pop(popped as usize);
    if table.is_top_down() {
        configuration.skip_predicted_symbol(table);
    } else {
        let goto =
            table.known_successor(configuration.stack.top(), Symbol::Nonterminal(nonterminal));
        let states = configuration.stack.enter(goto);
        if let Some(stage) = context.stage {
            configuration.bypass_unit_rules(table, stage, states);
        }
    }
    context.emit(Step::Recover { popped, nonterminal });
}

/// Drops `count` entries or, top-down, `count` predicted symbols, one step each.
fn pop_in_panic_mode(count: u32, context: &mut RepairContext<impl Sink>) {
    let table = context.table();
    for _ in 0..count {
        if table.is_top_down() {
            context.configuration.skip_predicted_symbol(table);
        } else {
            context.configuration.pop(1);
        }
        context.emit(Step::Pop);
    }
}
