//! The trials of a repair in words: the strings that models and restarts try, and the sets V and W.

use super::Narrator;
use crate::engine::Position;
use crate::explain::continuations::{ContinuationSet, Restart};
use crate::grammar::TerminalId;
use crate::repair::global::RestartAttempt;
use crate::repair::local::{Attempt, AttemptResult, MAX_CANDIDATES};
use crate::repair::{Element, Model};
use crate::table::StateId;
use crate::text::display::{count, thousands};

/// One of the paper's sets of continuations.
pub struct Listing {
    pub title: String,
    pub strings: Vec<String>,
}

impl Narrator<'_> {
    /// The tokens that a model numbers.
    pub fn window(&self, moment: usize, model: &Model) -> Vec<Position> {
        let timeline = self.timeline;
        let first = match model.starts_earlier {
            true => timeline.previous_token(moment),
            false => Some(timeline.position(moment)),
        };
        first
            .into_iter()
            .flat_map(|first| timeline.tape().from(first).take(model.reach()))
            .collect()
    }

    fn string(&self, moment: usize, model: &Model, attempt: Attempt) -> Vec<Option<TerminalId>> {
        let window = self.window(moment, model).into_iter();
        let terminals: Vec<TerminalId> =
            window.map(|it| self.timeline.tape().terminal(it)).collect();
        attempt.choices.fill(model, &terminals)
    }

    /// The string tried, with what the model puts in between brackets. Empty if there is none.
    pub fn candidate(&self, moment: usize, model: &Model, attempt: Attempt) -> String {
        if !matches!(
            attempt.verdict,
            AttemptResult::Continues | AttemptResult::Avoided | AttemptResult::StopsAt(_)
        ) {
            return String::new();
        }
        let mut string = self.string(moment, model, attempt);
        string.dedup_by(|next, last| *next == Some(TerminalId::END) && next == last);
        let word = |(terminal, element): (Option<TerminalId>, &Element)| match (terminal, element) {
            (Some(terminal), Element::Token(_)) => self.names.terminal(terminal).into_owned(),
            (Some(terminal), _) => format!("[{}]", self.names.terminal(terminal)),
            (None, Element::Spelling) => "[S]".to_owned(),
            (None, _) => "[X]".to_owned(),
        };
        string.into_iter().zip(&model.elements).map(word).collect::<Vec<_>>().join(" ")
    }

    pub fn verdict(&self, moment: usize, model: &Model, attempt: Attempt) -> String {
        let failure = match attempt.verdict {
            AttemptResult::Continues => return format!("{} continues", self.names.glyphs.yes),
            AttemptResult::StopsAt(index) => {
                match self.string(moment, model, attempt)[usize::from(index)] {
                    Some(terminal) => format!("stops at {}", self.names.terminal(terminal)),
                    None => "no terminal fits".to_owned(),
                }
            }
            AttemptResult::Avoided => "fits, but is avoided".to_owned(),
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

    /// The p terminals that must continue after a restart at this moment's position.
    pub fn validation(&self, moment: usize) -> Vec<TerminalId> {
        let (tape, length) = (self.timeline.tape(), self.timeline.settings().validated());
        tape.remaining(self.timeline.position(moment))
            .take(length)
            .map(|it| tape.terminal(it))
            .collect()
    }

    /// The part of the stack that a probe tries.
    pub fn part(&self, probe: RestartAttempt, state: StateId) -> String {
        let on = if probe.nonterminal.is_some() { "on " } else { "" };
        match (self.timeline.table().is_top_down(), probe.nonterminal, probe.popped as usize) {
            (true, Some(_), 0) => "as predicted".to_owned(),
            (true, Some(_), popped) => format!("ending {}", count(popped, "open rule")),
            (.., 0) => format!("{on}the whole stack"),
            (true, None, dropped) => format!("dropping {}", count(dropped, "symbol")),
            (false, _, popped) => format!("{on}state {state}, popping {popped}"),
        }
    }

    /// What a probe tries.
    pub(super) fn restart(&self, probe: RestartAttempt, state: StateId) -> String {
        let name = probe.nonterminal.map(|it| format!("{} ", self.names.nonterminal(it)));
        name.unwrap_or_default() + &self.part(probe, state)
    }

    pub fn probe_verdict(&self, moment: usize, probe: RestartAttempt) -> String {
        let Some(index) = probe.stops_at else {
            return format!("{} continues", self.names.glyphs.yes);
        };
        let terminal = self.names.terminal(self.validation(moment)[usize::from(index)]);
        format!("{} stops at {terminal}", self.names.glyphs.no)
    }

    /// Puts a set of continuations into words.
    pub fn listing(&self, set: &ContinuationSet) -> Listing {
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
        Listing {
            title: format!("{name}: {over}{size} of length {}", set.length),
            strings: strings.collect(),
        }
    }

    // SHIM
    pub fn v(&self, moment: usize, length: usize, limit: usize) -> Listing {
        self.listing(&crate::explain::continuations::set_v(self.timeline, moment, length, limit))
    }

    // SHIM
    pub fn w(&self, moment: usize, (depth, most): (usize, usize), limit: usize) -> Vec<Listing> {
        let sets = crate::explain::continuations::sets_w(self.timeline, moment, depth, most, limit);
        sets.iter().map(|set| self.listing(set)).collect()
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
