//! The parser driver, for every kind of table.
//!
//! A [`Machine`] makes every [`Step`] of a parse, including the steps of error handling, and hands
//! each to a [`Sink`]. The sink decides which steps to keep.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | [`Machine`], and its switching between parsing and repairing |
//! | `driver` | The parsing loop, and the one function that chooses its action |
//! | `configuration` | The stack and the input position, with moves made and taken back |
//! | `history` | The latest moves, for a repair to undo |
//! | `lookahead` | The window of tokens that a table with k > 1 looks at |
//! | `rule_code` | What the rules' actions do to the parse, such as `YYERROR` and `YYACCEPT` |
//! | `replay` | Making the moves of a compiled parser's trace |
//! | `generalised` | Following the routes of `--glr` through the conflicts |
//! | `step` | [`Step`] and [`Sink`] |
//! | `outcome` | The repaired sentence and its reductions, once a parse has ended |
//! | `recognizer` | A separate, faster loop that can only accept |

mod configuration;
mod driver;
mod generalised;
mod history;
mod lookahead;
mod outcome;
mod recognizer;
mod replay;
mod rule_code;
mod step;

use std::sync::Arc;

use super::repair::{RepairContext, RepairTask, Repairer};
use super::{Glr, Input, Parser, RepairChoice, SyntaxError, Tape};
use crate::optimize::StageRunner;
use crate::repair::RepairSettings;
#[cfg(feature = "fit")]
use crate::repair::ranked::{Candidate, Ranker};
use crate::table::Action;
use rule_code::CodeStatus;

pub use configuration::Configuration;
pub use outcome::Outcome;
pub use rule_code::{AcceptingAction, DoubtfulReduction};
pub use step::{Halt, Sink, Step};

/// One parse of one input. The detours, the repair choices and the optimiser's stage may be set
/// before the first step.
pub struct Machine {
    pub parser: Arc<Parser>,
    pub settings: RepairSettings,
    pub tape: Tape,
    /// The syntax errors reported so far, each with its repair once that is known.
    pub errors: Vec<SyntaxError>,
    /// The conflicts at which to take a losing action, in the order of their moments.
    pub detours: Vec<Detour>,
    /// The errors at which the user has chosen which repair to take.
    pub repair_choices: Vec<RepairChoice>,
    /// The stage of the optimiser that chooses the actions, in place of the table.
    pub stage: Option<StageRunner>,
    /// What chooses the actions at conflicts under `--glr`. Without it, the table does.
    pub glr: Option<Glr>,
    /// Whether this parse is run only to tell another which losing actions to follow.
    is_probe: bool,
    phase: Phase,
    /// The number of moves made. Until the first error, this is also the number of steps.
    moves_made: usize,
    /// In a replay, the number of the trace's moves that have been made.
    moves_replayed: usize,
    configuration: Configuration,
    repairer: Repairer,
    code: CodeStatus,
}

/// What the next call of [`Machine::advance`] does.
#[derive(Clone, Copy, Debug)]
pub enum Phase {
    Parsing,
    Repairing(RepairTask),
    Accepted,
    Halted(Halt),
}

/// A losing action of a conflict, taken in place of the table's action. Repairs are tested against
/// the unchanged table, so a detour is taken only before the first error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detour {
    /// The number of steps before the detour.
    pub moment: usize,
    pub action: Action,
}

impl Machine {
    pub fn new(parser: Arc<Parser>, input: Arc<Input>, settings: RepairSettings) -> Self {
        Self {
            glr: generalised::glr_for(&parser, &input),
            is_probe: false,
            parser,
            settings,
            configuration: Configuration::new(input.tokens.len()),
            tape: Tape::new(input),
            errors: Vec::new(),
            detours: Vec::new(),
            repair_choices: Vec::new(),
            stage: None,
            phase: Phase::Parsing,
            moves_made: 0,
            moves_replayed: 0,
            repairer: Repairer::default(),
            code: CodeStatus::default(),
        }
    }

    /// Whether the parse has accepted or halted.
    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Accepted | Phase::Halted(_))
    }

    /// Why the parse has ended without accepting, if it has.
    pub fn halt(&self) -> Option<Halt> {
        if let Phase::Halted(reason) = self.phase { Some(reason) } else { None }
    }

    /// Whether the parse has accepted with a repair for each of its errors.
    pub fn is_repaired(&self) -> bool {
        matches!(self.phase, Phase::Accepted) && self.errors.iter().all(|it| it.repair.is_some())
    }

    /// The number of syntax errors met so far, plus all the lexical errors.
    pub fn error_count(&self) -> usize {
        self.errors.len() + self.tape.input.lexical_errors.len()
    }

    /// Whether the scan, or a reduction made so far, has met code that is not followed.
    pub fn has_doubts(&self) -> bool {
        !self.tape.input.notes.doubts.is_empty() || !self.doubtful_reductions().is_empty()
    }

    /// Runs to the end, keeping only the errors.
    pub fn finish(&mut self) {
        while !self.is_done() {
            self.advance(&mut ());
        }
    }

    /// Does one piece of work, and hands its steps to `sink`. A piece is a batch of tokens, one
    /// correction model, one ranking, or one input position of a recovery.
    pub fn advance(&mut self, sink: &mut impl Sink) {
        self.phase = match self.phase {
            Phase::Parsing => self.replay_batch(sink).unwrap_or_else(|| self.parse_batch(sink)),
            Phase::Repairing(task) => {
                let (repairer, mut context) = self.split_for_repair(sink);
                repairer.perform(task, &mut context)
            }
            ended @ (Phase::Accepted | Phase::Halted(_)) => ended,
        };
    }

    /// Calls `then` with the best `count` candidates of ranked repair for the current error. The
    /// fitting of its weights uses this.
    #[cfg(feature = "fit")]
    pub fn with_candidates<T>(
        &mut self,
        count: usize,
        then: impl FnOnce(&Ranker, Vec<Candidate>) -> T,
    ) -> T {
        let sink = &mut ();
        let (repairer, context) = self.split_for_repair(sink);
        repairer.ranking.with_candidates(count, &context, then)
    }

    /// Borrows the repairer, and separately the rest of the machine for the repairer to work on.
    fn split_for_repair<'a, S>(
        &'a mut self,
        sink: &'a mut S,
    ) -> (&'a mut Repairer, RepairContext<'a, S>) {
        let context = RepairContext {
            parser: &self.parser,
            settings: &self.settings,
            user_choices: &self.repair_choices,
            stage: self.stage.as_ref(),
            glr: self.glr.as_ref(),
            tape: &mut self.tape,
            errors: &mut self.errors,
            configuration: &mut self.configuration,
            sink,
        };
        (&mut self.repairer, context)
    }
}
