//! Correcting a syntax error by correction models (Boullier, section 7).
//!
//! A *correction model* is a pattern for rewriting the tokens at an error. In it, 0 stands for the
//! token in error, 1 for the next token, and so on. `X` stands for any terminal, and `S` for a
//! keyword of which a token is a misspelling. So `X 0 1` inserts a token, `X 1 2` replaces one and
//! `1 2 3` deletes one. A leading `<` starts the numbering one token earlier. One model is a word:
//! `forced` inserts a terminal if it is the only one that can come next.
//!
//! - A model's *window* is the tokens that it replaces: those from 0 to its largest number. The
//!   numbers at the end of a model change nothing, and only check that the parse can go on.
//! - A *candidate* is the string that results from choosing a terminal for each `X` and `S`.
//! - A candidate *continues* the parse if the parser can shift all of it. That is tested on a
//!   *fork*, a throwaway copy of the stack.
//!
//! The models are tried in order, and the first candidate that continues replaces its window:
//!
//! ```text
//! read so far   BEGIN INTEGER ID       the last item is LV → ID •, and ; or , must follow
//! still to read ID = EXP END           these are tokens 0, 1, 2 and 3
//!
//! model    window       candidate
//! X 1 2    ID = EXP     ; = EXP        the fork stops at =
//!                       , = EXP        the fork stops at =
//! X 0 1    ID =         ; ID =         continues, so ; is inserted
//! ```
//!
//! The candidate is written on the *tape*, the machine's view of the input. If no model gives one,
//! *global recovery* gives up on a part of the input instead: see `global`.
//!
//! [`Repairer::try_model`] tries one model and acts on the result. The candidates themselves are
//! listed and tested by [`crate::repair::local`], which the scanner uses too. `candidate` adds the
//! tests that need more than a stack.

use super::candidate::{Checks, replacement_of};
use super::choice::Decision;
use super::patch::write_changes;
use super::{Correction, FoundBy, RepairContext, RepairTask, Repairer, SyntaxError};
use crate::engine::machine::{Phase, Sink, Step};
use crate::engine::{Position, Tape};
use crate::grammar::TerminalId;
use crate::repair::Model;
use crate::repair::local::{self, Attempt, AttemptResult, Choices, Window};

/// The most terminals that the model `forced` may insert before one token. A resolved conflict can
/// otherwise make it insert for ever.
const MAX_FORCED_INSERTIONS: usize = 32;

/// One candidate of one model.
#[derive(Clone, Copy, Debug)]
pub struct ModelCandidate {
    /// The index of the model in the settings.
    model_index: usize,
    /// The terminals chosen for the model's `X`s and its `S`.
    choices: Choices,
    /// The candidate's number among all those tested for this error, by which a user can choose it.
    trial: usize,
}

/// The tokens that a model replaces, as positions on the tape.
struct ModelWindow {
    positions: Vec<Position>,
    /// The number of moves to take back for the first of them to be the current token again.
    moves_to_undo: usize,
}

impl Repairer {
    /// Tries the correction model with this index on the current error, and returns what the
    /// machine does next. If a candidate of the model continues the parse, the input is corrected
    /// and parsing resumes. Otherwise the next model is due, and after the last, global recovery.
    ///
    /// A grammar can ask, by `%avoid-insert` and `%avoid-delete`, that some terminals be inserted
    /// or deleted only as a last resort. `fallback` is the first candidate of an earlier model that
    /// continues the parse but was passed over for that reason.
    ///
    /// In the debugger, the user may choose a candidate by its number. `self.filter` counts the
    /// candidates as they are tested, and says what that choice, if any, means for each.
    pub(super) fn try_model(
        &mut self,
        index: usize,
        mut fallback: Option<ModelCandidate>,
        context: &mut RepairContext<impl Sink>,
    ) -> Phase {
        let Some(model) = context.settings.models.get(index) else {
            // Every model has been tried.
            return match fallback {
                Some(candidate) => apply_candidate(candidate, context),
                None => self.begin_recovery(context),
            };
        };

        // Test the model's candidates in turn. The closure is called with each candidate and the
        // result of its test, which together are an `attempt`. It ends the search by taking one.
        let mut taken = None;
        test_candidates(index, context, |attempt| {
            let decision = self.filter.decide_next();
            let trial = self.filter.last_trial();
            let candidate = ModelCandidate { model_index: index, choices: attempt.choices, trial };
            match decision {
                // The usual case: the result of the test decides.
                Decision::TakeIfValid => match attempt.result {
                    AttemptResult::Continues => taken = Some(candidate),
                    AttemptResult::Avoided if fallback.is_none() => fallback = Some(candidate),
                    _ => {}
                },
                // The user has chosen this candidate in the debugger. It need not continue, as long
                // as the parser can shift the tokens that it changes.
                Decision::TakeAnyway if attempt.can_be_chosen_by_user(model) => {
                    taken = Some(candidate)
                }
                Decision::TakeAnyway | Decision::Skip => {}
            }
            taken.is_some()
        });

        match taken {
            Some(candidate) => apply_candidate(candidate, context),
            None => Phase::Repairing(RepairTask::TryModel { index: index + 1, fallback }),
        }
    }
}

/// Tests each candidate of a model on a fork, reports the test as a step, and passes its result to
/// `is_taken`, until that returns true. A model with no candidates makes one step that says why.
fn test_candidates<S: Sink>(
    model_index: usize,
    context: &mut RepairContext<S>,
    mut is_taken: impl FnMut(Attempt) -> bool,
) {
    let model = &context.settings.models[model_index];
    let window = find_window(model, context);
    let RepairContext { parser, settings, glr, tape, configuration, sink, .. } = context;
    let mut report = |attempt: Attempt| {
        configuration.emit(Step::TryModel { model: model_index as u16, attempt }, *sink);
        is_taken(attempt)
    };
    let ModelWindow { positions, moves_to_undo } = match window {
        Ok(window) => window,
        Err(reason) => {
            report(Attempt::from(reason));
            return;
        }
    };

    let terminals = terminals_at(tape, &positions);
    // An `S` respells the first token that the model leaves out.
    let replaced_text = match model.left_out().next() {
        Some(number) => tape.text(positions[number]),
        None => "",
    };
    let window = Window { terminals: &terminals, replaced_text, avoided: &settings.avoided };
    let fork = configuration.fork_before(&parser.table, tape, moves_to_undo);
    let language = &parser.language;
    let start = positions.first().copied().unwrap_or(configuration.position);
    let mut checks = Checks::new(model, &window, start, configuration.position, tape, language);
    checks.keeps_strings = S::KEEPS_TRIALS;
    if let Some(glr) = glr {
        let trial = configuration.glr_trial(&parser.table, tape, glr.losers, moves_to_undo);
        let on_attempt = |attempt| report(checks.check(attempt, &trial, &fork));
        local::try_model(model, trial.clone(), &window, &language.vocabulary, on_attempt);
        glr.charge(&trial);
    } else {
        let on_attempt = |attempt| report(checks.check(attempt, &fork, &fork));
        local::try_model(model, fork.clone(), &window, &language.vocabulary, on_attempt);
    }
}

/// The window of `model` at the current error, or the reason why the model cannot be used there.
fn find_window(
    model: &Model,
    context: &RepairContext<impl Sink>,
) -> Result<ModelWindow, AttemptResult> {
    let window_from = |first: Position, moves_to_undo: usize| {
        let positions = context.tape.positions_from(first).take(model.window_len()).collect();
        ModelWindow { positions, moves_to_undo }
    };
    if model.starts_earlier {
        let history = &context.configuration.history;
        if !history.has_shift() {
            return Err(AttemptResult::NoEarlierToken);
        }
        let previous = history.shifted_tokens().next().ok_or(AttemptResult::TooMuchToUndo)?;
        return Ok(window_from(previous.position, previous.moves_to_undo));
    }

    let position = context.configuration.position;
    // Each forced insertion that is not enough leads to one more error at the same token.
    let offset_of = |position| context.tape.token(position).span.start;
    let is_here = |error: &&SyntaxError| offset_of(error.position) == offset_of(position);
    let errors_here = context.errors.iter().rev().take_while(is_here);
    if model.is_forced() && errors_here.count() > MAX_FORCED_INSERTIONS {
        return Err(AttemptResult::TooManyForced);
    }
    Ok(window_from(position, 0))
}

/// Takes the parser back to the start of the candidate's window, puts the candidate in the place of
/// that window, and resumes the parse.
fn apply_candidate(candidate: ModelCandidate, context: &mut RepairContext<impl Sink>) -> Phase {
    let model = &context.settings.models[candidate.model_index];
    let window = find_window(model, context).expect("a model that has a candidate has a window");
    let start = window.positions.first().copied().unwrap_or(context.configuration.position);
    // Undoing is limited over the whole parse, so that many errors cannot take quadratic time.
    context.configuration.history.charge_undo(window.moves_to_undo);
    context.undo(window.moves_to_undo);
    let correction = write_candidate(model, candidate.choices, start, context);
    context.resume_with(correction, candidate.trial)
}

/// Writes a candidate on the tape, in the place of the window that begins at `start`.
fn write_candidate(
    model: &Model,
    choices: Choices,
    start: Position,
    context: &mut RepairContext<impl Sink>,
) -> Correction {
    let language = &context.parser.language;
    let tape = &mut *context.tape;
    let replacement = replacement_of(model, choices, start, tape, language);
    let leading = tape.between(start, replacement.first);
    let changes = write_changes(tape, language, &[replacement], true);
    let start = tape.copy_unchanged(leading, changes[0].start());

    let terminals =
        tape.positions_from(start).take(model.elements.len()).map(|it| tape.terminal(it));
    let result = terminals.filter(|&terminal| terminal != TerminalId::END).collect();
    Correction { found_by: FoundBy::Model(model.clone()), result, changes, start }
}

fn terminals_at(tape: &Tape, positions: &[Position]) -> Vec<TerminalId> {
    positions.iter().map(|&it| tape.terminal(it)).collect()
}
