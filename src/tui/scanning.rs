//! Stepping into a token. The stepping keys then move the scanner, and the parse follows its token.

use std::sync::Arc;

use super::app::App;
use super::bindings::Action;
use super::dialog::{Kind, Page};
use super::selection::{Target, View};
use super::session::Session;
use super::study::Study;
use super::worker::Job;
use crate::engine::{Input, ScanEvent, ScanStep, StopCondition};
use crate::grammar::TerminalId;
use crate::lexer::{DfaState, Effect, ScannerEvent};
use crate::notation::lesson::Anchor;
use crate::report::lexer::steps::ScanNarrator;
use crate::report::lexer::{LexerInfo, automaton};
use crate::text::Place;

/// Steps are made for so many tokens at a time, since each time the scanner starts from the top.
const BLOCK: usize = 64;

/// A step of a token, told before its steps are known.
#[derive(Clone, Copy)]
enum Spot {
    /// The first that is not about white space.
    Entry,
    Error,
    Last,
    Index(usize),
}

pub struct Scanning {
    input: Arc<Input>,
    pub token: usize,
    spot: Spot,
    /// The first token of a block, and the steps of each.
    block: Option<(usize, Vec<Vec<ScanStep>>)>,
}

impl Scanning {
    pub fn steps(&self) -> Option<&[ScanStep]> {
        let (first, all) = self.block.as_ref()?;
        Some(all.get(self.token.checked_sub(*first)?)?)
    }

    /// The index of the step that comes next.
    pub fn index(&self) -> usize {
        let steps = self.steps().unwrap_or_default();
        let is_blank = |step: &ScanStep| {
            let ScanEvent::Scanner(ScannerEvent::Outcome { effect: Effect::Skip, start, end }) =
                step.event
            else {
                return false;
            };
            self.input.after(step.before.corrections).slice(start, end).trim().is_empty()
        };
        let is_outcome = |it: &ScanStep| {
            matches!(
                it.event,
                ScanEvent::Scanner(ScannerEvent::Outcome { .. }) | ScanEvent::Correct
            )
        };
        let entry = || {
            let matches = steps.split_inclusive(is_outcome);
            matches.take_while(|it| it.last().is_some_and(is_blank)).map(<[_]>::len).sum()
        };
        let index = match self.spot {
            Spot::Entry => entry(),
            Spot::Error => steps
                .iter()
                .position(|it| matches!(it.event, ScanEvent::Detect { .. }))
                .unwrap_or_else(entry),
            Spot::Last => usize::MAX,
            Spot::Index(index) => index,
        };
        index.min(steps.len().saturating_sub(1))
    }

    pub fn next(&self) -> Option<&ScanStep> {
        self.steps()?.get(self.index())
    }

    fn is_faulty(&self, token: usize) -> bool {
        self.input.tokens[token].terminal == TerminalId::UNKNOWN
            || !self.input.lexical_errors_of(token).is_empty()
    }
}

impl Session {
    /// The written token that is the lookahead, or else the first after it.
    pub fn next_token(&self) -> usize {
        let (tape, tokens) = (self.timeline.tape(), &self.input().tokens);
        let position = self.timeline.position(self.moment);
        let by_offset =
            || tokens.partition_point(|it| it.span.start < tape.token(position).span.start);
        Some(position.index())
            .filter(|&it| it < tokens.len())
            .unwrap_or_else(by_offset)
            .min(tokens.len() - 1)
    }

    /// Nothing until the steps of its token are made.
    pub fn scanning(&self) -> Option<&Scanning> {
        let is_ready =
            |it: &&Scanning| Arc::ptr_eq(&it.input, self.input()) && it.steps().is_some();
        self.scan.as_ref().filter(is_ready).filter(|_| self.study.atlas.is_some())
    }

    pub fn lacks_lexer(&self, view: View) -> bool {
        view == View::Lexer && self.study.atlas.is_none()
            || view == View::Scan && self.scanning().is_none()
    }

    pub fn scan_narrator(&self) -> Option<ScanNarrator<'_>> {
        Some(ScanNarrator { atlas: self.study.atlas.as_ref()?, input: self.input() })
    }

    /// Where the selected rule of the lexer is written, or else the first that is.
    pub fn token_rule_place(&self, target: Option<Target>) -> Option<Place> {
        let atlas = self.study.atlas.as_ref()?;
        let mut written = atlas.language.tokens.rules.iter().filter(|it| it.word.is_none());
        match target {
            Some(Target::TokenRule(rule)) => atlas.rule(rule).place.clone(),
            _ => written.find_map(|rule| rule.place.clone()),
        }
    }

    fn scan_at(&mut self, token: usize, spot: Spot) {
        let input = Arc::clone(self.input());
        let block =
            self.scan.take().filter(|it| Arc::ptr_eq(&it.input, &input)).and_then(|it| it.block);
        self.scan = Some(Scanning { input, token, spot, block });
    }

    /// Continuing, or running back, stops at a remark that comes before its goal.
    fn remark_on_way(
        &self,
        action: Action,
        from: (usize, usize),
        (token, spot): (usize, Spot),
    ) -> Option<(usize, Spot)> {
        let places = self.remarks().filter_map(|remark| match remark.anchor {
            Anchor::Scan { token, step } if token <= self.input().tokens.len() => {
                Some((token - 1, step - 1))
            }
            _ => None,
        });
        // Where in another token the error lies is not known yet, so there any remark is on the way.
        let goal = |unknown| (token, if let Spot::Index(index) = spot { index } else { unknown });
        let is_new = |it: &(usize, usize)| {
            it.0 != from.0 || it.1 < self.scanning().and_then(Scanning::steps).map_or(0, <[_]>::len)
        };
        let found = match action {
            Action::Continue => {
                places.filter(|&it| from < it && it <= goal(usize::MAX)).filter(is_new).min()
            }
            Action::Reverse => places.filter(|&it| goal(0) <= it && it < from).max(),
            _ => None,
        };
        found.map(|(token, index)| (token, Spot::Index(index)))
    }

    pub fn go_to_scan_step(&mut self, index: usize) {
        self.scan.iter_mut().for_each(|scan| scan.spot = Spot::Index(index));
    }

    /// Goes to another token, and takes the parse there too.
    fn scan_token(&mut self, token: usize, spot: Spot) {
        self.scan_at(token, spot);
        self.run_from_start(StopCondition::Place {
            offset: self.input().tokens[token].span.start,
            steps: 0,
        });
    }

    /// Makes one step, on into the next token if need be, and tells whether there was one.
    pub fn play_scanner(&mut self) -> bool {
        let Some(scan) = self.scanning() else { return true };
        let (token, index) = (scan.token, scan.index());
        if index + 1 < scan.steps().map_or(0, <[_]>::len) {
            self.go_to_scan_step(index + 1);
        } else if token + 1 < self.input().tokens.len() {
            self.scan_token(token + 1, Spot::Entry);
        } else {
            return false;
        }
        true
    }
}

impl App {
    /// Tells whether work for the Lexer or the Scan view has begun.
    pub fn prepare_lexer(&mut self) -> bool {
        let Some(session) = self.session.as_mut().filter(|it| it.lacks_lexer(self.view)) else {
            return false;
        };
        if self.view == View::Scan && session.input().is_made_up {
            self.set_view(View::Parse);
            self.say("This example is made of tokens, and was never scanned.");
            return true;
        }
        let (language, glyphs) = (Arc::clone(&session.parser().language), self.look.glyphs);
        if session.study.atlas.is_none() {
            let work = move |_: &_| Ok(LexerInfo::new(&language, glyphs));
            self.job = Some(Job::start("Minimising the lexer".to_owned(), work, |app, atlas| {
                if let Some(session) = &mut app.session {
                    session.study.atlas = atlas.ok();
                }
            }));
            return true;
        }
        let input = Arc::clone(session.input());
        if !session.scan.as_ref().is_some_and(|it| Arc::ptr_eq(&it.input, &input)) {
            session.scan_at(session.next_token(), Spot::Entry);
        }
        let first = session.scan.as_ref().map_or(0, |it| it.token - it.token % BLOCK);
        let work = move |_: &_| Ok(language.scan_steps(&input, first..first + BLOCK));
        self.job = Some(Job::start("Scanning again".to_owned(), work, move |app, steps| {
            if let Some(scan) = app.session.as_mut().and_then(|it| it.scan.as_mut()) {
                scan.block = steps.ok().map(|steps| (first, steps));
            }
        }));
        true
    }

    /// Into the selected token or else the lookahead, or out again.
    pub fn toggle_scan(&mut self) {
        let target = self.target();
        let Some(session) = &mut self.session else { return };
        if self.view == View::Scan {
            return self.set_view(View::Parse);
        }
        let token = match target {
            Some(Target::Source(it) | Target::Token(it))
                if it.index() < session.input().tokens.len() =>
            {
                it.index()
            }
            _ => session.next_token(),
        };
        session.scan_at(token, Spot::Entry);
        self.playing = None;
        self.set_view(View::Scan);
    }

    /// The state that the scanner is in, for the Lexer view to open on.
    pub fn note_scanner_state(&mut self) {
        let Some(session) = self.session.as_mut().filter(|_| self.view == View::Scan) else {
            return;
        };
        let state = session.scanning().and_then(Scanning::next).map(|step| step.before.state);
        if let Some(state) = state.filter(|&it| it != DfaState::DEAD) {
            session.study.lexer_state = session.parser().language.lexer.dfa.number(state);
        }
    }

    pub fn explain_lexer_state(&mut self) {
        self.note_scanner_state();
        let Some(Study { atlas: Some(atlas), lexer_state, .. }) =
            self.session.as_ref().map(|it| &it.study)
        else {
            return;
        };
        if let Some(state) = atlas.states().nth(*lexer_state) {
            self.open_dialog(Kind::Page(Page {
                answer: automaton::answer(atlas, state),
                offer: None,
            }));
        }
    }

    /// Tells whether the scanner had a use for the action.
    pub fn act_in_scan(&mut self, action: Action) -> bool {
        let Some(session) = self.session.as_mut().filter(|_| self.view == View::Scan) else {
            return false;
        };
        let Some(scan) = session.scanning() else { return false };
        let (token, index, steps) = (scan.token, scan.index(), scan.steps().unwrap_or_default());
        let last = session.input().tokens.len() - 1;
        let is_error = |it: &ScanStep| matches!(it.event, ScanEvent::Detect { .. });
        let is_move = |it: &ScanStep| matches!(it.event, ScanEvent::Scanner(_));
        let after = |test: &dyn Fn(&ScanStep) -> bool| {
            (index + 1..steps.len()).find(|&it| test(&steps[it]))
        };
        let within = |index: usize| (token, Spot::Index(index));
        let to = match action {
            Action::Step => after(&|_| true).map(within),
            Action::Back => index.checked_sub(1).map(within),
            Action::OverRepair => after(&is_move).map(within),
            Action::UntilReduced => Some((token, Spot::Last)),
            Action::NextToken if token == last => Some((last, Spot::Last)),
            Action::NextToken => Some((token + 1, Spot::Entry)),
            Action::PreviousToken => Some((token.saturating_sub(1), Spot::Entry)),
            Action::Start => Some((0, Spot::Index(0))),
            Action::End => Some((last, Spot::Last)),
            Action::Continue => {
                let later = || (token + 1..=last).find(|&it| scan.is_faulty(it));
                let later = || later().map_or((last, Spot::Last), |it| (it, Spot::Error));
                Some(after(&is_error).map_or_else(later, within))
            }
            Action::Reverse => {
                let earlier = || (0..token).rfind(|&it| scan.is_faulty(it));
                let earlier = || earlier().map_or((0, Spot::Index(0)), |it| (it, Spot::Error));
                Some(steps[..index].iter().rposition(is_error).map_or_else(earlier, within))
            }
            Action::Cancel if !self.selection.is_made() && self.playing.is_none() => None,
            _ => return false,
        };
        let to = to.map(|to| session.remark_on_way(action, (token, index), to).unwrap_or(to));
        self.playing = None;
        match to {
            Some((other, spot)) if other != token => session.scan_token(other, spot),
            Some((_, spot)) => session.scan_at(token, spot),
            None => {
                self.view = View::Parse;
                self.say("Back in the parse. x steps into the token again.");
            }
        }
        self.follow_parse();
        true
    }
}
