//! The whole debugger as the event loop sees it: events and time go in, and frames come out.
//!
//! While a job or a long run is under way, events wait in a queue, except those that cancel the
//! work or quit.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Position as Point;

use super::bindings::{self, Action, Group};
use super::commands::opening::{self, Opened, Start};
use super::commands::saving::PendingFile;
use super::dialog::Page;
use super::job::JobResult;
use super::key::Key;
use super::selection::{Click, Selection};
use super::shared::{Exit, IoRequest, Options, Shared};
use super::start_screen::StartScreen;
use super::widgets::canvas::Canvas;
use super::workspace::Workspace;
use crate::text::Diagnostic;

/// How often an idle debugger checks for a signal and for changed files.
const IDLE_INTERVAL: Duration = Duration::from_millis(250);
/// How often the progress of a job is shown.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);
/// How far one notch of the mouse wheel scrolls.
const WHEEL_ROWS: isize = 3;

enum Screen {
    /// No session is open yet.
    Start(StartScreen),
    Workspace(Box<Workspace>),
}

/// An event that the debugger has a use for.
enum UserInput {
    Key(Key),
    Paste(String),
    Click(Point),
    Scroll(Point, isize),
}

impl UserInput {
    fn of(event: Event) -> Option<Self> {
        match event {
            Event::Key(event) => Key::of(event).map(Self::Key),
            Event::Paste(text) => Some(Self::Paste(text)),
            Event::Mouse(mouse) => {
                let point = Point::new(mouse.column, mouse.row);
                match mouse.kind {
                    MouseEventKind::Down(MouseButton::Left) => Some(Self::Click(point)),
                    MouseEventKind::ScrollDown => Some(Self::Scroll(point, WHEEL_ROWS)),
                    MouseEventKind::ScrollUp => Some(Self::Scroll(point, -WHEEL_ROWS)),
                    _ => None,
                }
            }
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => None,
        }
    }
}

/// The debugger, without the terminal that it is shown on.
pub struct App {
    screen: Screen,
    shared: Shared,
    /// What the user did while the debugger was working.
    queued: VecDeque<UserInput>,
    files_polled_at: Instant,
}

impl App {
    /// Begins to open `start` or, without one, offers the lessons.
    pub fn new(start: Option<Start>, options: Options) -> Self {
        let mut shared = Shared::new(options);
        let screen = match start {
            Some(start) => {
                opening::open(start, &mut shared);
                StartScreen::blank()
            }
            None => StartScreen::with_menu(),
        };
        Self {
            screen: Screen::Start(screen),
            shared,
            queued: VecDeque::new(),
            files_polled_at: Instant::now(),
        }
    }

    /// Draws a frame, and returns where the caret is, if anywhere.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Point> {
        let mut canvas = Canvas::new(buffer, self.shared.options.style);
        match &mut self.screen {
            Screen::Start(start) => start.draw(&mut canvas, &self.shared),
            Screen::Workspace(workspace) => {
                workspace.draw(&mut canvas, &self.shared);
                workspace.after_draw(&canvas.drawn);
            }
        }
        self.shared.drawn = canvas.drawn;
        self.screen.selection_mut().keep_scroll_position(&self.shared.drawn);
        self.shared.drawn.caret
    }

    fn is_working(&self) -> bool {
        self.shared.job.is_some() || self.workspace().is_some_and(Workspace::has_work)
    }

    /// Whether work or events are waiting for [`tick`](Self::tick).
    pub fn is_busy(&self) -> bool {
        self.is_working() || !self.queued.is_empty()
    }

    /// How long the event loop may wait for an event before it calls [`tick`](Self::tick).
    pub fn poll_timeout(&self, now: Instant) -> Duration {
        if self.is_busy() {
            return Duration::ZERO;
        }
        match self.shared.player.time_to_next_step(now) {
            Some(time) => time.min(IDLE_INTERVAL),
            None => IDLE_INTERVAL,
        }
    }

    /// Takes an event, and tells whether the screen may have changed.
    pub fn handle(&mut self, event: Event) -> bool {
        if let Event::Resize(..) = event {
            return true;
        }
        let Some(input) = UserInput::of(event) else { return false };
        if self.is_busy() {
            self.handle_while_busy(input);
        } else {
            self.apply(input);
        }
        true
    }

    fn handle_while_busy(&mut self, input: UserInput) {
        let UserInput::Key(key) = input else { return self.queued.push_back(input) };
        // A `q` behind other keys waits its turn: it may be text for a dialog that they will open.
        let may_be_text = key.modifiers.is_empty() && !self.queued.is_empty();
        match self.action_of(key) {
            Some(Action::Quit) if !may_be_text => self.shared.exit(Exit::Quit),
            Some(Action::Cancel) if self.is_working() => self.interrupt(),
            _ => self.queued.push_back(input),
        }
    }

    /// Cancels the job or the run, and the events that wait for it.
    fn interrupt(&mut self) {
        self.queued.clear();
        let had_job = self.shared.job.take().is_some();
        self.shared.notify(if had_job { "Cancelled." } else { "Interrupted." });
        match &mut self.screen {
            Screen::Workspace(workspace) => workspace.interrupt(&mut self.shared),
            Screen::Start(start) if start.is_blank() => self.shared.exit(Exit::Quit),
            Screen::Start(_) => {}
        }
    }

    fn action_of(&self, key: Key) -> Option<Action> {
        match &self.screen {
            Screen::Start(_) => bindings::action(&Group::GENERAL, key),
            Screen::Workspace(workspace) => {
                bindings::action(&workspace.key_groups(&self.shared), key)
            }
        }
    }

    fn apply(&mut self, input: UserInput) {
        self.shared.notice = None;
        match input {
            UserInput::Key(key) => match self.action_of(key) {
                Some(action) => self.perform(action),
                None => self.in_workspace(|workspace, shared| workspace.type_key(key, shared)),
            },
            UserInput::Paste(text) => {
                self.in_workspace(|workspace, shared| workspace.paste(&text, shared));
            }
            UserInput::Scroll(point, rows) => {
                self.screen.selection_mut().scroll(&self.shared.drawn, point, rows);
            }
            UserInput::Click(point) => {
                let selection = self.screen.selection_mut();
                match self.shared.drawn.click(point, *selection) {
                    Some(Click::Select(clicked)) => *selection = clicked,
                    Some(Click::OpenSelected) => self.perform(Action::Open),
                    Some(Click::Open(target)) => {
                        self.in_workspace(|workspace, shared| workspace.open(target, shared));
                    }
                    None => {}
                }
            }
        }
    }

    /// Performs the actions that mean the same on every screen, and passes the others on.
    fn perform(&mut self, action: Action) {
        let shared = &mut self.shared;
        match action {
            Action::Quit => shared.exit(Exit::Quit),
            Action::Redraw => shared.io_request = Some(IoRequest::Redraw),
            Action::Suspend => shared.io_request = Some(IoRequest::Suspend),
            Action::Rows(by) => self.screen.selection_mut().move_rows(&shared.drawn, by),
            Action::Pages(by) => self.screen.selection_mut().move_pages(&shared.drawn, by),
            _ => match &mut self.screen {
                Screen::Start(start) => start.perform(action, shared),
                Screen::Workspace(workspace) => workspace.perform(action, shared),
            },
        }
    }

    /// Does the most urgent thing that is due without an event, and tells whether the screen may
    /// have changed.
    pub fn tick(&mut self, now: Instant) -> bool {
        if self.shared.job.is_some() {
            self.wait_for_job();
        } else if self.is_working() {
            self.in_workspace(Workspace::do_work);
        } else if let Some(input) = self.queued.pop_front() {
            self.apply(input);
        } else if self.shared.player.time_to_next_step(now) == Some(Duration::ZERO) {
            self.in_workspace(|workspace, shared| workspace.play_step(now, shared));
        } else if now.saturating_duration_since(self.files_polled_at) >= IDLE_INTERVAL {
            self.files_polled_at = now;
            self.in_workspace(Workspace::reload_if_changed);
            return self.shared.job.is_some();
        } else {
            return false;
        }
        true
    }

    fn wait_for_job(&mut self) {
        let job = self.shared.job.take().expect("a job is under way");
        match job.wait(PROGRESS_INTERVAL) {
            Ok(None) => self.shared.job = Some(job),
            Ok(Some(JobResult::Opened(opened))) => self.finish_opening(opened),
            Ok(Some(JobResult::ForSession(result))) => {
                self.in_workspace(|workspace, shared| workspace.finish_job(result, shared));
            }
            Err(failure) => self.shared.exit(Exit::Failed(failure)),
        }
    }

    fn finish_opening(&mut self, opened: Result<Box<Opened>, Diagnostic>) {
        match (opened, &mut self.screen) {
            (Ok(opened), screen) => {
                if let Screen::Workspace(previous) = screen {
                    self.shared.abandoned_commands.extend(previous.session().unsaved_commands());
                }
                *screen = Screen::Workspace(Box::new(Workspace::new(*opened, &mut self.shared)));
            }
            (Err(error), Screen::Start(_)) => self.shared.exit(Exit::Failed(error)),
            (Err(error), Screen::Workspace(workspace)) => {
                let page = Page::failure("Cannot open this", &error);
                workspace.run_command(&mut self.shared, |cx| cx.open_dialog(page));
            }
        }
    }

    /// What the event loop is to do outside the program, if anything.
    pub fn take_io_request(&mut self) -> Option<IoRequest> {
        self.shared.io_request.take()
    }

    /// Carries out an [`IoRequest::Save`].
    pub fn save(&mut self, file: PendingFile) {
        self.in_workspace(|workspace, shared| workspace.save(file, shared));
    }

    /// Takes the outcome of an [`IoRequest::Edit`]. A change to the file is found by polling.
    pub fn finish_editing(&mut self, outcome: anyhow::Result<()>) {
        self.shared.notice = outcome.err().map(|error| format!("No edit: {error:#}."));
    }

    /// Lines to print on leaving, so that nothing typed is lost.
    pub fn unsaved_commands(&self) -> Vec<String> {
        let mut commands = self.shared.abandoned_commands.clone();
        if let Some(workspace) = self.workspace() {
            commands.extend(workspace.unsaved_commands(&self.shared));
        }
        if commands.is_empty() {
            return Vec::new();
        }
        let mut lines = vec!["To come back to what you typed:".to_owned()];
        lines.extend(commands.iter().map(|command| format!("  {command}")));
        lines
    }

    pub fn workspace(&self) -> Option<&Workspace> {
        match &self.screen {
            Screen::Start(_) => None,
            Screen::Workspace(workspace) => Some(workspace),
        }
    }

    /// Does something that needs a session. On the start screen it does nothing.
    pub fn in_workspace(&mut self, work: impl FnOnce(&mut Workspace, &mut Shared)) {
        if let Screen::Workspace(workspace) = &mut self.screen {
            work(workspace, &mut self.shared);
        }
    }

    #[cfg(test)]
    pub fn shared_mut(&mut self) -> &mut Shared {
        &mut self.shared
    }
}

impl Screen {
    /// The selection that the keys move: the top dialog's, or else the view's.
    fn selection_mut(&mut self) -> &mut Selection {
        match self {
            Screen::Start(start) => start.selection_mut(),
            Screen::Workspace(workspace) => workspace.selection_mut(),
        }
    }
}
