//! Each step of a timeline in words: a sentence for the debugger, and a few words for the trace.
//!
//! ```text
//! sentence   reduce by rule 6, F → id, and go to state 3
//! action     reduce 6: F → id
//! ```
//!
//! A *moment* is the configuration before the step with that index, so `moment + 1` is the
//! configuration that the step leads to.

mod action;
mod code;
mod generalised;
mod sentence;

use super::doubts::AnyDoubt;
use super::why::ambiguity;
use super::{Glyphs, Names, ParseWording};
use crate::engine::{Correction, Halt, Origin, Position, Step, Timeline};
use crate::grammar::Symbol;
use crate::lexer::Doubt;
use crate::repair::ranked::Score;
use crate::text::display::count;

/// Describes the steps of one timeline. More methods are in `trials`, `trace`, `quiz` and
/// `optimize::steps`.
#[derive(Clone, Copy)]
pub struct Narrator<'a> {
    pub timeline: &'a Timeline,
    pub names: Names<'a>,
    pub wording: ParseWording<'a>,
}

impl<'a> Narrator<'a> {
    pub fn new(timeline: &'a Timeline, glyphs: &'static Glyphs) -> Self {
        let names = Names { grammar: timeline.grammar(), glyphs };
        let wording = ParseWording {
            names,
            language: &timeline.parser().language,
            tape: timeline.tape(),
            is_top_down: timeline.table().is_top_down(),
        };
        Self { timeline, names, wording }
    }

    /// Describes the step that leaves `moment`, as a sentence in the imperative.
    pub fn sentence(&self, moment: usize, step: Step) -> String {
        let sentence = match self.stage_move(moment, step) {
            Some(text) => text.sentence,
            None => self.table_sentence(moment, step),
        };
        sentence + &self.final_reductions(moment).sentence
    }

    /// Describes the step that leaves `moment` as a textbook's trace would, with a trial's result.
    pub fn action(&self, moment: usize, step: Step) -> String {
        let action = match self.stage_move(moment, step) {
            Some(text) => text.brief,
            None => self.table_action(moment, step),
        };
        action + &self.final_reductions(moment).brief
    }

    /// Says how the parse ended, or returns `None` if the timeline has not got that far.
    pub fn outcome(&self) -> Option<String> {
        let timeline = self.timeline;
        if let Some(replay) = self.replay() {
            return Some(replay.outcome());
        }
        let errors = count(timeline.error_count(), "error");
        Some(match timeline.step(timeline.step_count().checked_sub(1)?)? {
            Step::Accept if timeline.error_count() == 0 => {
                let doubts = &timeline.tape().input.notes.doubts;
                let supposing =
                    if doubts.iter().any(Doubt::is_supposition) { ", supposing" } else { "" };
                format!("accepted{}{supposing}", ambiguity::qualification(timeline.glr()))
            }
            Step::Halt(_) if timeline.errors().first().is_some_and(|it| it.is_uncertain()) => {
                "cannot tell".to_owned()
            }
            Step::Accept if timeline.is_repaired() => format!("{errors}, repaired"),
            Step::Accept => format!("{errors}, rejected"),
            Step::Halt(_) => format!("{errors}, stopped"),
            _ => return None,
        })
    }

    /// The doubt that bears most on the token that is current at `moment`.
    pub fn doubt(&self, moment: usize) -> Option<&'a Doubt> {
        let input = &self.timeline.tape().input;
        let index = self.timeline.position(moment).index();
        if index < input.tokens.len() { input.foremost_doubt_at(index) } else { None }
    }

    /// A clause for the shift at `moment`, if its token rests on a supposition. Otherwise it is
    /// empty.
    fn supposition_note(&self, moment: usize) -> String {
        match self.doubt(moment) {
            Some(doubt) if doubt.is_supposition() => {
                format!(", supposing that {}", self.wording.doubts().claim(&AnyDoubt::Lexer(doubt)))
            }
            _ => String::new(),
        }
    }

    /// The symbol on top of a top-down parser's stack. `None` for a bottom-up parser.
    pub(super) fn predicted(&self, moment: usize) -> Option<Symbol> {
        if !self.wording.is_top_down {
            return None;
        }
        self.timeline.predicted(moment).next().map(|(symbol, _)| symbol)
    }

    pub(super) fn predicted_name(&self, moment: usize) -> String {
        self.predicted(moment).map_or_else(String::new, |it| self.names.symbol(it).into_owned())
    }

    /// The correction that was made for the error that `moment` belongs to.
    pub fn correction(&self, moment: usize) -> Option<&'a Correction> {
        self.timeline.error_at(moment)?.correction()
    }

    fn correction_with_line(&self, correction: &Correction) -> String {
        let line = self.wording.correction_line(correction);
        format!("{} (line {line})", self.wording.correction(correction))
    }

    /// The ranked candidates for the error that `moment` belongs to, best first.
    fn candidates(&self, moment: usize) -> &'a [Correction] {
        self.timeline.error_at(moment).map_or(&[], |error| &error.candidates)
    }

    /// The candidate that a [`Step::ShowRanked`] examines, with its score.
    pub fn ranked_candidate(&self, moment: usize, rank: u8) -> Option<(&'a Correction, &'a Score)> {
        let candidate = self.candidates(moment).get(usize::from(rank))?;
        Some((candidate, candidate.score()?))
    }

    /// The terminal at `position`, in brackets if a correction put it there.
    pub fn input_symbol(&self, position: Position) -> String {
        let input = &self.timeline.tape().input;
        if input.is_partial() && position.index() + 1 == input.tokens.len() {
            return self.names.glyphs.ellipsis.to_owned();
        }
        let name = self.names.terminal(self.timeline.tape().terminal(position));
        match self.timeline.tape().origin(position) {
            Origin::Inserted => format!("[{name}]"),
            Origin::Written | Origin::Moved => name.into_owned(),
        }
    }
}

fn reason_to_halt(halt: Halt) -> &'static str {
    match halt {
        Halt::RepairIsOff => "repair is off",
        Halt::NoErrorRule => "no state on the stack can shift error",
        Halt::EndOfInput => "the input ends before the parse recovers",
        Halt::SeveralParses => "several parses are alive, and a recovery could keep only one",
        Halt::CannotTell => "this may be no error at all, so no repair is offered",
        Halt::OutOfWork => "the search through the conflicts has reached its bound",
        Halt::Aborted => "the action ends the parse",
        Halt::ActionsLoop => "the actions would raise errors here for ever",
        Halt::Traced(ending) => super::replay::reason_to_stop(ending),
        Halt::CannotFollow => "this grammar cannot do what the program does next",
    }
}
