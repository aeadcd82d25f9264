//! The debugger's state, and how events and time reach it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Position as Point;

use super::bindings::{self, Action, Group};
use super::commands::loading::{Files, Start};
use super::commands::navigation::Visit;
use super::commands::saving::Saving;
use super::dialog::{Dialog, Drafts, Kind};
use super::key::Key;
use super::selection::{Drawn, Selection, View};
use super::session::Session;
use super::views;
use super::worker::Job;
use crate::engine::StopCondition;
use crate::report::OutputStyle;
use crate::table::StateId;
use crate::text::Diagnostic;

/// How often an idle debugger looks for a signal and for changed files.
const IDLE: Duration = Duration::from_millis(250);
/// How often the progress of a job is shown.
const PROGRESS: Duration = Duration::from_millis(50);
/// Milliseconds for each step of play, from the slowest.
pub const PACES: [u64; 7] = [3000, 1500, 800, 400, 200, 80, 20];

pub enum Exit {
    Quit,
    Signal(i32),
    Failed(Diagnostic),
}

/// What reaches beyond the debugger, and is left to its owner.
pub enum Request {
    Exit(Exit),
    Edit(PathBuf, usize),
    Save(Saving),
    Suspend,
    Redraw,
}

pub struct App {
    pub look: OutputStyle,
    pub max_states: usize,
    /// Whether whatever is opened starts as a quiz.
    pub quizzes: bool,
    pub session: Option<Session>,
    pub files: Files,
    pub view: View,
    pub selection: Selection,
    /// The state that the States view shows, if not the parser's.
    pub browsed: Option<StateId>,
    pub history: Vec<Visit>,
    /// The last one is on top, and has the keys.
    pub dialogs: Vec<Dialog>,
    pub drafts: Drafts,
    /// A message that stays until the next key.
    pub notice: Option<String>,
    pub job: Option<Job>,
    /// While playing, when the next step is due.
    pub playing: Option<Instant>,
    pub pace: usize,
    pub drawn: Drawn,
    pub request: Option<Request>,
    /// Commands for the changed sessions that the user has left, and their remarks.
    pub left: Vec<String>,
    /// What was typed while the debugger was busy.
    queue: VecDeque<Event>,
    last_look: Instant,
}

impl App {
    pub fn say(&mut self, notice: &str) {
        self.notice = Some(notice.to_owned());
    }

    pub fn new(start: Option<Start>, look: OutputStyle, max_states: usize) -> Self {
        let mut app = Self {
            look,
            max_states,
            quizzes: false,
            session: None,
            files: Files::default(),
            view: View::Parse,
            selection: Selection::new(View::Parse.main_pane()),
            browsed: None,
            history: Vec::new(),
            dialogs: Vec::new(),
            drafts: Drafts::default(),
            notice: None,
            job: None,
            playing: None,
            pace: 2,
            drawn: Drawn::default(),
            request: None,
            left: Vec::new(),
            queue: VecDeque::new(),
            last_look: Instant::now(),
        };
        match start {
            Some(start) => app.load(start),
            None => app.dialogs.push(Dialog::new(Kind::Examples)),
        }
        app
    }

    /// Draws a frame, and returns where the caret is, if anywhere.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Point> {
        self.drawn = views::draw(self, buffer);
        if let Some(session) = &mut self.session {
            session.study.follow(&self.drawn);
        }
        let list = self.drawn.list(self.selected().pane).copied();
        let selection = self.selection_mut();
        selection.top = list.filter(|_| selection.is_made()).map(|list| list.top);
        self.drawn.caret
    }

    pub fn selected(&self) -> Selection {
        self.dialogs.last().map_or(self.selection, |dialog| dialog.selection)
    }

    pub fn selection_mut(&mut self) -> &mut Selection {
        self.dialogs.last_mut().map_or(&mut self.selection, |dialog| &mut dialog.selection)
    }

    /// The groups of bindings that hold now.
    pub fn groups(&self) -> Vec<Group> {
        let in_view = (self.view == View::Sets && self.playing.is_none()).then_some(Group::Lengths);
        match self.dialogs.last().map_or(in_view, |dialog| dialog.kind.group()) {
            Some(Group::Typing) => vec![Group::Typing],
            own => own.into_iter().chain(Group::GENERAL).collect(),
        }
    }

    pub fn is_running(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.run.is_some())
    }

    fn is_working(&self) -> bool {
        let lacks = |it: &Session| {
            it.study.lacks(self.view)
                || it.lacks_lexer(self.view)
                || it.lacks_stages(self.view)
                || self.view == View::Repairs && it.comparison.is_none()
        };
        self.job.is_some() || self.is_running() || self.session.as_ref().is_some_and(lacks)
    }

    pub fn is_busy(&self) -> bool {
        self.is_working() || !self.queue.is_empty()
    }

    /// How long the event loop may wait for an event before it calls [`tick`](Self::tick).
    pub fn patience(&self, now: Instant) -> Duration {
        match self.playing {
            _ if self.is_busy() => Duration::ZERO,
            Some(due) => due.saturating_duration_since(now).min(IDLE),
            None => IDLE,
        }
    }

    /// Takes an event, and tells whether the screen may have changed.
    pub fn handle(&mut self, event: Event) -> bool {
        let action = match event {
            Event::Resize(..) => return true,
            Event::Key(event) => match Key::of(event) {
                Some(key) => bindings::action(&self.groups(), key),
                None => return false,
            },
            Event::Paste(_) => None,
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => None,
                MouseEventKind::ScrollDown | MouseEventKind::ScrollUp => None,
                _ => return false,
            },
            Event::FocusGained | Event::FocusLost => return false,
        };
        // A key waits its turn, since it may be text for a dialog that is still to open.
        let interrupts = self.is_working() && self.queue.is_empty();
        if !self.is_busy() {
            self.apply(event);
        } else if action == Some(Action::Quit) && (interrupts || !is_character(&event)) {
            self.act(Action::Quit);
        } else if action == Some(Action::Cancel) && self.is_working() {
            self.interrupt();
        } else {
            self.queue.push_back(event);
        }
        true
    }

    fn apply(&mut self, event: Event) {
        self.notice = None;
        match event {
            Event::Key(event) => {
                let Some(key) = Key::of(event) else { return };
                match bindings::action(&self.groups(), key) {
                    Some(action) => self.act(action),
                    None => self.type_key(key),
                }
            }
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => {
                let point = Point::new(mouse.column, mouse.row);
                match mouse.kind {
                    MouseEventKind::ScrollDown => self.scroll(point, 3),
                    MouseEventKind::ScrollUp => self.scroll(point, -3),
                    _ => self.click(point),
                }
            }
            _ => {}
        }
    }

    fn interrupt(&mut self) {
        self.queue.clear();
        self.notice =
            Some(if self.job.take().is_some() { "Cancelled." } else { "Interrupted." }.to_owned());
        if matches!(
            self.view,
            View::Repairs | View::Sets | View::Build | View::Lexer | View::Scan | View::Optimiser
        ) {
            self.set_view(View::Parse);
        }
        if self.session.as_ref().is_some_and(|it| it.lacks_stages(View::Parse)) {
            self.leave_stage();
        }
        match &mut self.session {
            Some(session) => session.run = None,
            None if self.dialogs.is_empty() => self.act(Action::Quit),
            None => {}
        }
    }

    /// Does what is due without an event, and tells whether the screen may have changed.
    pub fn tick(&mut self, now: Instant) -> bool {
        if let Some(job) = &self.job {
            if let Some(sequel) = job.wait(PROGRESS) {
                self.job = None;
                sequel(self);
            }
        } else if let Some(session) = self.session.as_mut().filter(|it| it.run.is_some()) {
            session.go_on();
        } else if self.prepare_stages()
            || self.compare_strategies()
            || self.prepare_study()
            || self.prepare_lexer()
        {
        } else if let Some(event) = self.queue.pop_front() {
            self.apply(event);
        } else if self.playing.is_some_and(|due| due <= now) {
            self.play_step(now);
        } else if now.saturating_duration_since(self.last_look) >= IDLE {
            self.last_look = now;
            return self.reload_if_changed();
        } else {
            return false;
        }
        true
    }

    fn play_step(&mut self, now: Instant) {
        let Some(session) = &mut self.session else { return };
        let stops = if self.view == View::Scan {
            !session.play_scanner()
        } else {
            session.run_to(StopCondition::Moment(session.moment + 1), false);
            session.timeline.step(session.moment).is_none() || session.own_breakpoint().is_some()
        };
        self.playing = (!stops).then(|| now + Duration::from_millis(PACES[self.pace]));
        self.follow_parse();
    }

    /// Lines to print on leaving, so that nothing typed is lost.
    pub fn keepsakes(&self) -> Vec<String> {
        let mut commands = self.left.clone();
        commands.extend(self.session.iter().flat_map(Session::keepsakes));
        if let Some((session, draft)) = self.session.as_ref().zip(self.unsent_input()) {
            commands.push(session.file.command(&["-e", &draft]));
        }
        let heading = (!commands.is_empty()).then(|| "To come back to what you typed:".to_owned());
        heading.into_iter().chain(commands.iter().map(|command| format!("  {command}"))).collect()
    }
}

fn is_character(event: &Event) -> bool {
    matches!(event, Event::Key(key) if key.modifiers.is_empty())
}
