//! What a view, a dialog or a command works with while it handles an action.

use std::sync::Arc;

use super::bindings::Action;
use super::commands::saving::{Export, SaveFailure};
use super::dialog::{Dialog, Page};
use super::job::{Job, SessionResult};
use super::selection::{Selection, Target, View};
use super::shared::Shared;
use super::watch::WatchedFiles;
use crate::debugger::{Bookmark, Session};
use crate::engine::Input;
use crate::report::Glyphs;
use crate::util::progress::{Cancelled, Progress};

/// Whether a view or a dialog had a use for an action. If not, the action is offered further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Handled {
    Yes,
    No,
}

/// A change to the views, the dialogs or the history. A handler is itself a view or a dialog, and
/// cannot reach the others, so the workspace makes these changes, in order, once it has returned.
pub enum Request {
    /// Opens a view, with its selection on the parser's place.
    ShowView(View),
    /// Opens the home view, and takes no hand-over from the view that is left.
    ReturnHome,
    /// Drops the selection, and leaves each view on its subject.
    DropSelection,
    /// Drops the selection, and turns every view back to the parser's place.
    FollowParse,
    /// Moves the selection of the top dialog, or else of the view. `None` selects nothing.
    Select {
        row: Option<usize>,
        column: Option<usize>,
    },
    /// Turns a view to a state, a stage or a token, without opening it.
    SetSubject(View, Target),
    /// Has a view handle an action, whether it is open or not.
    Forward(View, Action),
    /// Goes to what a target stands for, as Enter does.
    Open(Target),
    /// Opens the tab that lies this many to the right.
    CycleView(isize),
    /// Adds the open view, its selection and this bookmark to the history.
    Remember(Bookmark),
    GoBack,
    /// Forgets the history, because the steps, states or rules have other numbers.
    ClearHistory,
    OpenDialog(Box<dyn Dialog>),
    CloseDialog,
    CloseAllDialogs,
    /// Parses an input that the user has typed.
    ParseTypedInput(Arc<Input>),
    /// Starts making a handout.
    Export(Export),
    /// Tells the dialog that asked for a file's name why the file was not written.
    ReportSaveFailure(SaveFailure),
    /// Shows why the files do not reload, unless the user is busy in a dialog.
    ReportReloadFailure(Page),
    /// Drops what the views have worked out, because it belongs to another parser.
    ResetViews,
    /// Brings the dialogs and the open view in line with another parser or input.
    SessionRebuilt,
}

/// The open session, the state around it, and a queue of [`Request`]s.
pub struct Context<'a> {
    pub session: &'a mut Session,
    pub shared: &'a mut Shared,
    pub files: &'a mut WatchedFiles,
    /// The selection of the view or the dialog that is handling the action.
    pub selection: &'a mut Selection,
    /// What the view's selection stands on, if anything.
    pub target: Option<Target>,
    /// The open view.
    pub view: View,
    /// Whether any dialog is open.
    pub has_dialog: bool,
    pub requests: Vec<Request>,
}

impl Context<'_> {
    pub fn glyphs(&self) -> &'static Glyphs {
        self.shared.glyphs()
    }

    pub fn max_states(&self) -> usize {
        self.shared.options.max_states
    }

    /// Shows a message until the next key.
    pub fn notify(&mut self, notice: impl Into<String>) {
        self.shared.notify(notice);
    }

    /// Starts work on the worker thread. Its result goes to `commands::finish_job`.
    pub fn start_job(
        &mut self,
        label: &str,
        work: impl FnOnce(&Progress) -> Result<SessionResult, Cancelled> + Send + 'static,
    ) {
        self.shared.job = Some(Job::start(label, work));
    }

    pub fn request(&mut self, request: Request) {
        self.requests.push(request);
    }

    pub fn show_view(&mut self, view: View) {
        self.request(Request::ShowView(view));
    }

    pub fn follow_parse(&mut self) {
        self.request(Request::FollowParse);
    }

    pub fn select_row(&mut self, row: Option<usize>) {
        self.request(Request::Select { row, column: None });
    }

    pub fn open_dialog(&mut self, dialog: impl Dialog) {
        self.request(Request::OpenDialog(Box::new(dialog)));
    }

    /// Records the place on show, so that Backspace returns to it.
    pub fn remember(&mut self) {
        self.request(Request::Remember(self.session.bookmark()));
    }

    /// Keeps the command for the session as it is, before settings that were typed are replaced.
    pub fn keep_typed_settings(&mut self) {
        if self.session.has_unsaved_changes {
            self.shared.abandoned_commands.push(self.session.command());
        }
    }

    /// The row that is marked in the list of the selected pane.
    pub fn selected_row(&self) -> usize {
        self.selection.marked_row(&self.shared.drawn)
    }
}
