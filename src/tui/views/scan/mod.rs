//! The Scan view: stepping into a token. The stepping keys move the scanner here, and the parse
//! follows its token.

mod cursor;
mod panes;

use std::sync::Arc;

use ratatui::layout::Rect;

use self::cursor::{ScanCursor, ScanPlace, StepInToken, TokenSteps};
use super::{IdleSelection, ViewComponent, ViewData, ViewInfo, lexer};
use crate::debugger::Session;
use crate::engine::{ScanEvent, StopCondition};
use crate::lexer::DfaState;
use crate::notation::lesson::RemarkAnchor;
use crate::report::lexer::steps::ScanNarrator;
use crate::text::Place;
use crate::tui::bindings::Action;
use crate::tui::context::{Context, Handled, Request};
use crate::tui::job::SessionResult;
use crate::tui::selection::{Pane, Selection, Target, View};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::status::Status;
use crate::tui::widgets::{Scene, remark};

pub use cursor::StepBlock;

/// Steps are made for this many tokens at a time, since each time the scanner starts from the top.
const TOKENS_PER_BLOCK: usize = 64;

/// The Scan view.
#[derive(Default)]
pub struct ScanView {
    /// The token that was last stepped into.
    cursor: Option<ScanCursor>,
}

impl ScanView {
    /// The token on show. `None` until its steps and the lexer's description are made.
    fn token(&self, session: &Session) -> Option<TokenSteps<'_>> {
        match &self.cursor {
            Some(cursor) if cursor.is_in(session.input()) && session.lexer_info.is_some() => {
                cursor.token_steps()
            }
            _ => None,
        }
    }

    /// Moves the scanner, but not the parse.
    fn move_cursor(&mut self, place: ScanPlace, session: &Session) {
        match &mut self.cursor {
            Some(cursor) if cursor.is_in(session.input()) => cursor.place = place,
            _ => self.cursor = Some(ScanCursor::new(Arc::clone(session.input()), place)),
        }
    }

    /// Moves the scanner and, if it comes to another token, takes the parse there too.
    fn go_to(&mut self, place: ScanPlace, session: &mut Session) {
        let is_same_token = self.cursor.as_ref().is_some_and(|it| it.place.token == place.token);
        self.move_cursor(place, session);
        if !is_same_token {
            let offset = session.input().tokens[place.token].span.start;
            session.run_from_start(StopCondition::Place { offset, steps: 0 });
        }
    }

    /// Opens the view on the selected token, or else on the lookahead.
    fn enter(&mut self, cx: &mut Context) {
        let token = match cx.target {
            Some(Target::Source(position) | Target::Token(position))
                if position.index() < cx.session.input().tokens.len() =>
            {
                position.index()
            }
            _ => cx.session.next_written_token(),
        };
        self.move_cursor(ScanPlace { token, step: StepInToken::Entry }, cx.session);
        cx.shared.player.pause();
        cx.show_view(View::Scan);
    }

    /// Has the Lexer view explain the state that the scanner is in.
    fn explain_state(&self, cx: &mut Context) {
        if let Some((view, state)) = self.subject_for_other_view(cx.session) {
            cx.request(Request::SetSubject(view, state));
        }
        cx.request(Request::Forward(View::Lexer, Action::Why));
    }

    /// Takes the stepping keys. Stepping past either end of the token leaves the view.
    fn step(&mut self, action: Action, cx: &mut Context) -> Handled {
        let Some(token) = self.token(cx.session) else { return Handled::No };
        let remarks = || remark_places(cx.session);
        let destination = match action {
            Action::Step => token.next_step(),
            Action::Back => token.previous_step(),
            Action::OverRepair => token.next_scanner_move(),
            Action::UntilReduced => Some(token.end_of_token()),
            Action::NextToken => Some(token.next_token().unwrap_or(token.end_of_input())),
            Action::PreviousToken => Some(token.previous_token()),
            Action::Start => Some(ScanPlace::START),
            Action::End => Some(token.end_of_input()),
            Action::Continue => Some(token.next_error_or_remark(remarks())),
            Action::Reverse => Some(token.previous_error_or_remark(remarks())),
            Action::Cancel if !cx.selection.is_made() && !cx.shared.player.is_playing() => None,
            _ => return Handled::No,
        };
        cx.shared.player.pause();
        if let Some(place) = destination {
            self.go_to(place, cx.session);
            cx.follow_parse();
        } else {
            cx.request(Request::ReturnHome);
            cx.notify("Back in the parse. x steps into the token again.");
        }
        Handled::Yes
    }
}

/// The token and the step, both counted from 0, of each remark inside a token.
fn remark_places(session: &Session) -> Vec<(usize, usize)> {
    let tokens = session.input().tokens.len();
    let place = |anchor: RemarkAnchor| match anchor {
        RemarkAnchor::Scan { token, step } if token <= tokens => Some((token - 1, step - 1)),
        _ => None,
    };
    session.visible_remarks().filter_map(|remark| place(remark.anchor)).collect()
}

fn narrator(session: &Session) -> Option<ScanNarrator<'_>> {
    Some(ScanNarrator { info: session.lexer_info.as_ref()?, input: session.input() })
}

impl ViewComponent for ScanView {
    fn info(&self) -> ViewInfo {
        ViewInfo {
            idle_selection: IdleSelection::Hidden,
            steps_the_parser: false,
            is_made_by_job: true,
            has_tab_only_while_open: true,
            ..ViewInfo::new(View::Scan, Pane::Steps)
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, scene: Scene) {
        if let Some(token) = self.token(scene.session)
            && let Some(step) = token.current()
            && let Some(narrator) = narrator(scene.session)
        {
            panes::draw(canvas, area, narrator, token, step);
        } else {
            canvas.frame(area, "Scanner", None);
        }
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let stop = if scene.session.lesson.remarks.is_empty() { "next error" } else { "continue" };
        hints![Step, Back, IntoToken => "out", NextToken, Continue => stop, NextView, Why, Play]
    }

    fn status(&self, scene: Scene) -> Option<Status> {
        let step = self.token(scene.session)?.current()?;
        let is_move = matches!(step.event, ScanEvent::Scanner(_));
        Some(Status::of_next_step(&narrator(scene.session)?.describe(step).sentence, is_move))
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::IntoToken if cx.view == View::Scan => cx.show_view(View::Parse),
            // Every other view forwards this action.
            Action::IntoToken => self.enter(cx),
            Action::Why => self.explain_state(cx),
            Action::ToggleBreakpoint => return lexer::refuse_breakpoint(cx),
            _ => return self.step(action, cx),
        }
        Handled::Yes
    }

    fn open(&mut self, target: Target, cx: &mut Context) -> Handled {
        match (target, &mut self.cursor) {
            (Target::TokenRule(_), _) => self.explain_state(cx),
            (Target::ScanStep(index), Some(cursor)) => {
                cursor.place.step = StepInToken::Index(index);
                cx.follow_parse();
            }
            _ => return Handled::No,
        }
        Handled::Yes
    }

    /// Play goes on into the next token, where a key would leave the view.
    fn play_step(&mut self, session: &mut Session) -> bool {
        let Some(token) = self.token(session) else { return true };
        let Some(place) = token.next_step().or(token.next_token()) else { return false };
        self.go_to(place, session);
        true
    }

    fn place_to_edit(&self, cx: &Context) -> Option<Place> {
        lexer::place_of_token_rule(cx)
    }

    fn needs_data(&self, session: &Session) -> bool {
        self.token(session).is_none()
    }

    fn request_data(&mut self, cx: &mut Context) {
        let input = Arc::clone(cx.session.input());
        if input.replay.is_some() {
            cx.show_view(View::HOME);
            return cx.notify("These tokens come from the trace, and were not scanned here.");
        }
        if input.is_generated {
            cx.show_view(View::HOME);
            return cx.notify("This example is made of tokens, and was never scanned.");
        }
        if cx.session.lexer_info.is_none() {
            return lexer::start_describing_lexer(cx);
        }
        let place = match &self.cursor {
            Some(cursor) if cursor.is_in(&input) => cursor.place,
            _ => ScanPlace { token: cx.session.next_written_token(), step: StepInToken::Entry },
        };
        self.move_cursor(place, cx.session);
        let first_token = place.token - place.token % TOKENS_PER_BLOCK;
        let language = Arc::clone(&cx.session.parser().language);
        cx.start_job("Scanning again", move |_| {
            let steps = language.scan_steps(&input, first_token..first_token + TOKENS_PER_BLOCK);
            Ok(SessionResult::ViewData(ViewData::Scan(StepBlock { first_token, steps })))
        });
    }

    fn receive_data(&mut self, data: ViewData, _cx: &mut Context) {
        if let (ViewData::Scan(block), Some(cursor)) = (data, &mut self.cursor) {
            cursor.block = Some(block);
        }
    }

    /// The Lexer view opens on the state that the scanner is in.
    fn subject_for_other_view(&self, session: &Session) -> Option<(View, Target)> {
        let state = self.token(session)?.current()?.before.state;
        if state == DfaState::DEAD {
            return None;
        }
        let number = session.parser().language.lexer.dfa.number(state);
        Some((View::Lexer, Target::LexerState(number)))
    }

    fn remark_anchor(&self, session: &Session) -> RemarkAnchor {
        match self.token(session) {
            Some(TokenSteps { token, index, .. }) => {
                RemarkAnchor::Scan { token: token + 1, step: index + 1 }
            }
            None => session.step_anchor(),
        }
    }

    fn directions_to_remark(&self, scene: Scene) -> Option<&'static str> {
        let TokenSteps { token: here, index, .. } = self.token(scene.session)?;
        let is_ahead = |anchor: RemarkAnchor| match anchor {
            RemarkAnchor::Scan { token, step } => (token, step) > (here + 1, index + 1),
            _ => false,
        };
        scene.session.visible_remarks().any(|it| is_ahead(it.anchor)).then_some(remark::STEP_ON)
    }
}
