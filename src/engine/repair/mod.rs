//! Error handling, as steps of the machine.
//!
//! The searches for a repair are in `crate::repair`, which knows nothing of the machine. The
//! [`Repairer`] here runs those searches on forks of the machine's stack, reports each candidate as
//! a step, and carries out the one that wins.
//!
//! A *correction* edits a few tokens of the input. A *recovery* gives up on a part of the input: it
//! skips tokens and pops the stack. A *repair* is either.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | The [`Repairer`], and what every strategy does when an error is detected |
//! | `models` | Correction by the first correction model that matches |
//! | `candidate` | A model's candidate as a change of the input, and its test on new tokens |
//! | `ranked` | Correction by the likeliest edit |
//! | `editable` | The tokens that ranking works on, and its test of edits on new tokens |
//! | `global` | Global recovery, which follows when those two fail, and panic mode |
//! | `yacc` | Recovery by the grammar's `error` rules |
//! | `raised` | The errors that the rules' actions raise |
//! | `traced` | That recovery's steps one by one, for a replay |
//! | `generalised` | What is different under `--glr` |
//! | `context` | The parts of the machine that a repair works on |
//! | `syntax_error` | The record of an error and of its repair |
//! | `patch` | The record of a correction, and writing it on the tape |
//! | `choice` | The user's choice of another candidate |
//! | `comparison` | Running one input under several strategies |

mod candidate;
mod choice;
mod comparison;
mod context;
mod editable;
mod generalised;
mod global;
mod models;
mod patch;
mod raised;
mod ranked;
mod syntax_error;
mod traced;
mod yacc;

use super::machine::{Halt, Phase, Sink, Step};
use super::{DoubtfulReduction, UncertaintyCause};
use crate::grammar::RuleId;
use crate::repair::Strategy;
use crate::repair::global::RestartSearch;
use choice::CandidateFilter;
use models::ModelCandidate;
use ranked::RankingState;
use yacc::YaccStatus;

pub use choice::RepairChoice;
pub use comparison::{EditCounts, StrategyRun, usual_strategies};
pub use context::RepairContext;
pub use patch::{Change, Correction, FoundBy};
pub use raised::RaisedError;
pub use syntax_error::{Repair, SyntaxError};

/// The part of the machine that handles errors, with what it keeps from one error to the next.
#[derive(Default)]
pub struct Repairer {
    /// Numbers the trials of the current error, and applies the user's choice among them.
    filter: CandidateFilter,
    /// The restarts that have failed, which global recovery need not test again.
    restart_search: RestartSearch,
    pub ranking: RankingState,
    pub yacc: YaccStatus,
}

/// The next piece of work on the current error. A repair is done in pieces so that the caller of
/// the machine can pause or cancel it.
#[derive(Clone, Copy, Debug)]
pub enum RepairTask {
    /// Try the correction model with this index.
    TryModel {
        index: usize,
        /// The candidate to take if no model gives a better one: see `models`.
        fallback: Option<ModelCandidate>,
    },
    /// Rank the possible edits, and take the best.
    Rank,
    /// Try to restart the parse at the current token.
    TryRestart,
}

impl Repairer {
    /// Reports an error at the current token, and starts its repair. If the parser is in a loop,
    /// that loop is its last `loop_length` moves; otherwise `loop_length` is 0. `answering_rule`
    /// goes into the error's record.
    pub fn begin_error(
        &mut self,
        loop_length: usize,
        answering_rule: Option<RuleId>,
        context: &mut RepairContext<impl Sink>,
    ) -> Phase {
        let strategy = context.settings.strategy;
        let quiet = self.yacc.is_quiet(context);
        context.emit(Step::Detect { quiet });
        let loop_rules = rules_of_last_moves(loop_length, context);

        // The moves since the last shift were made on the wrong token, so trials start before them.
        if strategy.makes_trials() {
            context.undo(context.configuration.history.moves_on_current_token());
        }
        context.configuration.drop_stale_cached_reductions();
        context.configuration.lookahead = Default::default();

        if quiet {
            self.filter = CandidateFilter::default();
        } else {
            self.filter = CandidateFilter::new(context.user_choices, context.errors.len());
            let mut error = error_at_current_token(context);
            error.uncertainty =
                error.uncertainty.or_else(|| doubt_about_error(context).map(Box::new));
            let cleared_token = self.yacc.cleared_token.take();
            context.errors.push(SyntaxError { loop_rules, answering_rule, cleared_token, ..error });
        }

        if context.current_error().is_uncertain() {
            return context.halt(Halt::CannotTell);
        }
        if let Some(reason) = context.obstacle_to_repair() {
            return context.halt(reason);
        }
        match strategy {
            Strategy::Models => Phase::Repairing(RepairTask::TryModel { index: 0, fallback: None }),
            Strategy::Ranked => Phase::Repairing(RepairTask::Rank),
            Strategy::Global | Strategy::Panic => self.begin_recovery(context),
            Strategy::Yacc if context.has_several_parses() => context.halt(Halt::SeveralParses),
            Strategy::Yacc => self.recover_as_yacc(quiet, context),
            Strategy::None => context.halt(Halt::RepairIsOff),
        }
    }

    /// Does one piece of the current repair, and returns what the machine does next.
    pub fn perform(&mut self, task: RepairTask, context: &mut RepairContext<impl Sink>) -> Phase {
        match task {
            RepairTask::TryModel { index, fallback } => self.try_model(index, fallback, context),
            RepairTask::Rank => self.rank(context),
            RepairTask::TryRestart => self.try_restart(context),
        }
    }
}

/// The distinct rules that the last `count` moves reduced or predicted by, in the grammar's order.
fn rules_of_last_moves(count: usize, context: &RepairContext<impl Sink>) -> Vec<RuleId> {
    let moves = context.configuration.history.last(count);
    let mut rules: Vec<RuleId> = moves.iter().filter_map(|it| it.rule()).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

fn error_at_current_token(context: &RepairContext<impl Sink>) -> SyntaxError {
    if let Some(glr) = context.glr {
        return context.error_of_all_parses(glr);
    }
    let moves = context.configuration.history.moves_on_current_token();
    let expected = crate::repair::expected(context.parser.grammar(), &context.fork_before(moves));
    SyntaxError::new(context.configuration.position, expected)
}

/// The doubt of the input's, if any, that could account for an error at the current token.
fn doubt_of_input(context: &RepairContext<impl Sink>) -> Option<UncertaintyCause> {
    let input = &context.tape.input;
    let uncertainty = input.uncertainty.as_ref()?;
    let offset = context.tape.token(context.configuration.position).span.start;
    (offset >= input.tokens[uncertainty.first_token].span.start).then(|| uncertainty.cause.clone())
}

/// The code that is not followed, and that could account for a syntax error at the current token.
fn doubt_about_error(context: &RepairContext<impl Sink>) -> Option<UncertaintyCause> {
    if let Some(cause) = doubt_of_input(context) {
        return Some(cause);
    }
    // After one certain error the input is rejected, whatever an action may have done.
    if !context.errors.is_empty() {
        return None;
    }
    let may_hide_error = |reduction: &&DoubtfulReduction| {
        let code = context.parser.grammar().rules[reduction.rule].code.as_ref();
        code.and_then(|code| code.doubt.as_ref()).is_some_and(|doubt| doubt.may_hide_error)
    };
    let reduction = context.configuration.doubtful_reductions.iter().rfind(may_hide_error)?;
    Some(UncertaintyCause::Action(*reduction))
}
