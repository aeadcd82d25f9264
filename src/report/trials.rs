//! The trials of a repair in words: the strings that correction models and restarts try, their
//! results, and the sets of continuations V and W.

use super::Narrator;
use crate::engine::Position;
use crate::explain::continuations::{ContinuationSet, Restart};
use crate::grammar::TerminalId;
use crate::repair::global::RestartAttempt;
use crate::repair::local::{Attempt, AttemptResult, MAX_CANDIDATES};
use crate::repair::{Element, Model};
use crate::table::StateId;
use crate::text::display::{count, thousands};

/// The result of a trial that leads into a rule whose action rejects.
const REJECTED: &str = "an action rejects it";

/// A set of continuations in words.
pub struct ContinuationListing {
    pub title: String,
    pub strings: Vec<String>,
}

impl Narrator<'_> {
    /// The tokens that the numbers of `model` refer to, when it is tried at `moment`.
    pub fn window(&self, moment: usize, model: &Model) -> Vec<Position> {
        let first = if model.starts_earlier {
            self.timeline.previous_token(moment)
        } else {
            Some(self.timeline.position(moment))
        };
        let Some(first) = first else { return Vec::new() };
        self.timeline.tape().positions_from(first).take(model.window_len()).collect()
    }

    /// The terminal that `attempt` has for each element of `model`, or `None` where it chose none.
    fn tried_terminals(
        &self,
        moment: usize,
        model: &Model,
        attempt: Attempt,
    ) -> Vec<Option<TerminalId>> {
        if let Some(number) = attempt.rescanned {
            return self.timeline.tape().tested_string(number).into_iter().map(Some).collect();
        }
        let window = self.window(moment, model).into_iter();
        let terminals: Vec<TerminalId> =
            window.map(|it| self.timeline.tape().terminal(it)).collect();
        attempt.choices.fill(model, &terminals)
    }

    /// The string that `attempt` tries, with the terminals that the model adds in brackets. The
    /// result is empty if the model could not be applied.
    pub fn tried_string(&self, moment: usize, model: &Model, attempt: Attempt) -> String {
        if !matches!(
            attempt.result,
            AttemptResult::Continues
                | AttemptResult::Avoided
                | AttemptResult::Rejected
                | AttemptResult::Misread
                | AttemptResult::TooMuchToScan
                | AttemptResult::StopsAt(_)
        ) {
            return String::new();
        }
        let mut string = self.tried_terminals(moment, model, attempt);
        // A window that reaches past the end of input repeats `$`.
        string.dedup_by(|next, last| *next == Some(TerminalId::END) && next == last);
        let word = |(terminal, element): (Option<TerminalId>, &Element)| match (terminal, element) {
            (Some(terminal), Element::Token(_)) => self.names.terminal(terminal).into_owned(),
            (Some(terminal), _) => format!("[{}]", self.names.terminal(terminal)),
            (None, Element::Respelling) => "[S]".to_owned(),
            (None, _) => "[X]".to_owned(),
        };
        string.into_iter().zip(&model.elements).map(word).collect::<Vec<_>>().join(" ")
    }

    /// The result of `attempt`: a tick, or a cross and the reason.
    pub fn attempt_result(&self, moment: usize, model: &Model, attempt: Attempt) -> String {
        let failure = match attempt.result {
            AttemptResult::Continues => {
                let verdict =
                    if attempt.rescanned.is_some() { "fits, rescanned" } else { "continues" };
                return format!("{} {verdict}", self.names.glyphs.yes);
            }
            AttemptResult::StopsAt(index) => {
                match self.tried_terminals(moment, model, attempt)[usize::from(index)] {
                    Some(terminal) => format!("stops at {}", self.names.terminal(terminal)),
                    None => "no terminal fits".to_owned(),
                }
            }
            AttemptResult::Avoided => "fits, but is avoided".to_owned(),
            AttemptResult::Rejected => REJECTED.to_owned(),
            AttemptResult::Misread => "would scan differently".to_owned(),
            AttemptResult::TooMuchToScan => "too much to scan again".to_owned(),
            AttemptResult::NotForced => "no terminal is the only one".to_owned(),
            AttemptResult::TooManyForced => "too many were forced in a row".to_owned(),
            AttemptResult::TooMuchToUndo => "too much would be undone".to_owned(),
            AttemptResult::NoEarlierToken => "no token comes earlier".to_owned(),
            AttemptResult::WouldDeleteEnd => "it would delete $".to_owned(),
            AttemptResult::NoKeyword => {
                let replaced =
                    model.left_out().next().map(|number| self.window(moment, model)[number]);
                let text = replaced.map_or_else(String::new, |it| self.wording.short_token(it));
                format!("no keyword is like {text}")
            }
            AttemptResult::TooManyCandidates => {
                format!("given up after {} tries", thousands(MAX_CANDIDATES))
            }
        };
        format!("{} {failure}", self.names.glyphs.no)
    }

    /// The terminals that the parser must be able to read after a restart at `moment`. Boullier
    /// calls their number p.
    pub fn validation_terminals(&self, moment: usize) -> Vec<TerminalId> {
        let tape = self.timeline.tape();
        let length = self.timeline.settings().validation_len();
        tape.remaining(self.timeline.position(moment))
            .take(length)
            .map(|it| tape.terminal(it))
            .collect()
    }

    /// Says on which part of the stack a restart is tried. `state` is on top of that part.
    pub fn stack_part(&self, restart: RestartAttempt, state: StateId) -> String {
        let is_top_down = self.timeline.table().is_top_down();
        let popped = restart.popped as usize;
        let on = if restart.nonterminal.is_some() { "on " } else { "" };
        if is_top_down && restart.nonterminal.is_some() {
            open_rules_ended(popped)
        } else if popped == 0 {
            format!("{on}the whole stack")
        } else if is_top_down {
            format!("dropping {}", count(popped, "symbol"))
        } else {
            format!("{on}state {state}, popping {popped}")
        }
    }

    /// Describes a restart: its nonterminal, unless in panic mode, and its part of the stack.
    pub(super) fn restart(&self, restart: RestartAttempt, state: StateId) -> String {
        let part = self.stack_part(restart, state);
        match restart.nonterminal {
            Some(nonterminal) => format!("{} {part}", self.names.nonterminal(nonterminal)),
            None => part,
        }
    }

    /// The result of trying a restart: a tick, or a cross and the terminal at which it stops.
    pub fn restart_result(&self, moment: usize, restart: RestartAttempt) -> String {
        if restart.is_rejected {
            return format!("{} {REJECTED}", self.names.glyphs.no);
        }
        let Some(index) = restart.stops_at else {
            return format!("{} continues", self.names.glyphs.yes);
        };
        let terminal = self.names.terminal(self.validation_terminals(moment)[usize::from(index)]);
        format!("{} stops at {terminal}", self.names.glyphs.no)
    }

    /// Puts a set of continuations into words.
    pub fn listing(&self, set: &ContinuationSet) -> ContinuationListing {
        let name = match set.restart {
            None => "V".to_owned(),
            Some(Restart { popped, state, nonterminal }) => {
                let part = if self.timeline.table().is_top_down() {
                    open_rules_ended(popped)
                } else {
                    format!("on state {state}")
                };
                format!("W for {} {part}", self.names.nonterminal(nonterminal))
            }
        };
        let over = if set.found.truncated { "over " } else { "" };
        let size = count(set.found.strings.len(), "string");
        let strings = set.found.strings.iter().map(|it| self.names.terminals(it.iter().copied()));
        ContinuationListing {
            title: format!("{name}: {over}{size} of length {}", set.length),
            strings: strings.collect(),
        }
    }
}

/// Describes a top-down restart, for which each popped entry is a rule that was still open.
fn open_rules_ended(popped: usize) -> String {
    if popped == 0 {
        "as predicted".to_owned()
    } else {
        format!("ending {}", count(popped, "open rule"))
    }
}
