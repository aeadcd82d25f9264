//! An open session with its views and dialogs. The workspace routes each action to the dialog, the
//! view or the command that has a use for it, and knows nothing of any one view.

mod draw;
mod requests;

use std::time::Instant;

use super::bindings::{Action, Group};
use super::commands::opening::{self, Opened};
use super::commands::saving::{self, PendingFile};
use super::commands::{self, quiz, reloading, stages};
use super::context::{Context, Handled, Request};
use super::dialog::{Dialog, DialogStack, HelpDialog, InputDialog, TextField};
use super::job::SessionResult;
use super::key::Key;
use super::selection::{Selection, Target, View};
use super::shared::Shared;
use super::views::{IdleSelection, ViewComponent, Views};
use super::watch::WatchedFiles;
use crate::debugger::{Bookmark, Session};

/// A place that Backspace returns to.
struct HistoryEntry {
    bookmark: Bookmark,
    view: View,
    selection: Selection,
    /// The subject of each view that had one.
    subjects: Vec<(View, Target)>,
}

/// Everything on the screen that belongs to one session. Opening another grammar makes a new one.
pub struct Workspace {
    session: Session,
    files: WatchedFiles,
    views: Views,
    open_view: View,
    /// The selection in the open view. Each dialog has its own.
    selection: Selection,
    dialogs: DialogStack,
    history: Vec<HistoryEntry>,
}

/// Who handles an action, and so whose selection the [`Context`] holds.
#[derive(Clone, Copy)]
enum Handler {
    View,
    TopDialog,
}

impl Workspace {
    pub fn new(opened: Opened, shared: &mut Shared) -> Self {
        let (session, files) = opened.into_session();
        let views = Views::new(&session);
        let mut workspace = Self {
            selection: Selection::new(views[View::HOME].info().main_pane),
            open_view: View::HOME,
            session,
            files,
            views,
            dialogs: DialogStack::default(),
            history: Vec::new(),
        };
        workspace.run_command(shared, opening::begin_session);
        workspace
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    fn view(&self) -> &dyn ViewComponent {
        &self.views[self.open_view]
    }

    /// The views that have a tab, in order.
    pub fn tabs(&self) -> Vec<View> {
        let has_tab = |&view: &View| {
            let is_hidden =
                self.views[view].info().has_tab_only_while_open && view != self.open_view;
            !is_hidden && self.views[view].is_available(&self.session)
        };
        View::ALL.into_iter().filter(has_tab).collect()
    }

    /// The selection that the keys move: the top dialog's, or else the view's.
    pub fn selection_mut(&mut self) -> &mut Selection {
        match self.dialogs.top_mut() {
            Some(top) => &mut top.selection,
            None => &mut self.selection,
        }
    }

    /// The active groups of key bindings, highest priority first.
    pub fn key_groups(&self, shared: &Shared) -> Vec<Group> {
        let own = match self.dialogs.top() {
            Some(top) => top.dialog.own_keys(),
            // While playing, + and - set the speed in every view.
            None if shared.player.is_playing() => None,
            None => self.view().info().own_keys,
        };
        match own {
            Some(Group::Typing) => vec![Group::Typing],
            own => own.into_iter().chain(Group::GENERAL).collect(),
        }
    }

    /// What the selection in the open view stands on.
    fn target(&self, shared: &Shared) -> Option<Target> {
        if !self.selection.is_made() && self.view().info().idle_selection == IdleSelection::Absent {
            return None;
        }
        shared.drawn.list(self.selection.pane)?.target
    }

    // Calling the handlers.

    /// Runs `handle` with a context, then carries out the requests that it made.
    fn with_context<T>(
        &mut self,
        handler: Handler,
        shared: &mut Shared,
        handle: impl FnOnce(&mut Views, Option<&mut dyn Dialog>, &mut Context) -> T,
    ) -> T {
        let target = self.target(shared);
        let has_dialog = !self.dialogs.is_empty();
        let (dialog, selection) = match (handler, self.dialogs.top_mut()) {
            (Handler::TopDialog, Some(top)) => (Some(&mut *top.dialog), &mut top.selection),
            _ => (None, &mut self.selection),
        };
        let mut cx = Context {
            session: &mut self.session,
            shared,
            files: &mut self.files,
            selection,
            target,
            view: self.open_view,
            has_dialog,
            requests: Vec::new(),
        };
        let result = handle(&mut self.views, dialog, &mut cx);
        for request in cx.requests {
            self.carry_out(request, shared);
        }
        result
    }

    pub fn run_command(&mut self, shared: &mut Shared, command: impl FnOnce(&mut Context)) {
        self.with_context(Handler::View, shared, |_, _, cx| command(cx));
    }

    fn in_open_view<T>(
        &mut self,
        shared: &mut Shared,
        handle: impl FnOnce(&mut dyn ViewComponent, &mut Context) -> T,
    ) -> T {
        self.with_context(Handler::View, shared, |views, _, cx| handle(&mut views[cx.view], cx))
    }

    /// Returns `None` if no dialog is open.
    fn in_top_dialog<T>(
        &mut self,
        shared: &mut Shared,
        handle: impl FnOnce(&mut dyn Dialog, &mut Context) -> T,
    ) -> Option<T> {
        self.with_context(Handler::TopDialog, shared, |_, dialog, cx| Some(handle(dialog?, cx)))
    }

    // Keys and the mouse.

    pub fn perform(&mut self, action: Action, shared: &mut Shared) {
        if self.perform_in_dialog(action, shared) == Handled::Yes {
            return;
        }
        if action == Action::Help {
            return self.toggle_help(shared);
        }
        // Any other key means what it always does, and the dialogs give way to it.
        self.dialogs.clear();
        self.in_open_view(shared, |view, cx| {
            if view.info().steps_the_parser && quiz::intercept(action, cx) == Handled::Yes {
                return;
            }
            if view.handle(action, cx) == Handled::No {
                commands::perform(action, view, cx);
            }
        });
    }

    /// Offers an action to the top dialog, and then tries what the action does in every dialog.
    fn perform_in_dialog(&mut self, action: Action, shared: &mut Shared) -> Handled {
        match self.in_top_dialog(shared, |dialog, cx| dialog.handle(action, cx)) {
            None => return Handled::No,
            Some(Handled::Yes) => return Handled::Yes,
            Some(Handled::No) => {}
        }
        match action {
            Action::Clear => self.edit_field(shared, TextField::clear),
            Action::Undo => self.edit_field(shared, TextField::undo),
            Action::Cancel | Action::Open => self.dialogs.pop(),
            // These mean nothing in this dialog, and must not close it.
            Action::Columns(_) | Action::NewLine | Action::Complete | Action::Recall(_) => {}
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn toggle_help(&mut self, shared: &mut Shared) {
        if self.dialogs.top_as::<HelpDialog>().is_some() {
            self.dialogs.pop();
        } else {
            self.carry_out(Request::OpenDialog(Box::new(HelpDialog)), shared);
        }
    }

    /// Takes a key that has no binding, which only a dialog with a field has a use for.
    pub fn type_key(&mut self, key: Key, shared: &mut Shared) {
        if self.in_top_dialog(shared, |dialog, cx| dialog.handle_key(key, cx)) == Some(Handled::No)
        {
            self.edit_field(shared, |field| field.press(key));
        }
    }

    /// Pasted text is never keys. Outside a dialog it is taken for a new input, to be confirmed.
    pub fn paste(&mut self, text: &str, shared: &mut Shared) {
        if self.dialogs.is_empty() {
            self.run_command(shared, InputDialog::open);
        }
        self.edit_field(shared, |field| field.insert(text));
    }

    fn edit_field(&mut self, shared: &mut Shared, edit: impl FnOnce(&mut TextField)) {
        self.in_top_dialog(shared, |dialog, cx| {
            if let Some(field) = dialog.field_mut() {
                edit(field);
                dialog.refresh(cx);
            }
        });
    }

    /// Goes to what a target stands for.
    pub fn open(&mut self, target: Target, shared: &mut Shared) {
        self.in_open_view(shared, |view, cx| {
            if view.open(target, cx) == Handled::No {
                commands::navigation::open(target, cx);
            }
        });
    }

    // Work that needs no key.

    /// Whether a run is under way, or something has to be worked out before it can be shown.
    pub fn has_work(&self) -> bool {
        self.session.is_running()
            || self.session.awaits_stage()
            || self.view().needs_data(&self.session)
    }

    /// Does a slice of the run, or starts the job for what is lacking.
    pub fn do_work(&mut self, shared: &mut Shared) {
        if self.session.is_running() {
            self.session.continue_run();
        } else if self.session.awaits_stage() {
            self.run_command(shared, stages::start_optimising);
        } else {
            self.in_open_view(shared, |view, cx| view.request_data(cx));
        }
    }

    pub fn finish_job(&mut self, result: SessionResult, shared: &mut Shared) {
        self.in_open_view(shared, |view, cx| commands::finish_job(result, view, cx));
    }

    /// Stops the run, and leaves whatever would start the cancelled job again.
    pub fn interrupt(&mut self, shared: &mut Shared) {
        if self.view().info().is_made_by_job {
            self.show_view(View::HOME);
        }
        if self.session.awaits_stage() {
            self.run_command(shared, stages::return_to_table);
        }
        self.session.cancel_run();
    }

    pub fn play_step(&mut self, now: Instant, shared: &mut Shared) {
        if self.views[self.open_view].play_step(&mut self.session) {
            shared.player.schedule_next_step(now);
        } else {
            shared.player.pause();
        }
        self.follow_parse();
    }

    pub fn reload_if_changed(&mut self, shared: &mut Shared) {
        self.run_command(shared, reloading::reload_if_changed);
    }

    pub fn save(&mut self, file: PendingFile, shared: &mut Shared) {
        self.run_command(shared, |cx| saving::write(file, cx));
    }

    /// Shell lines that hold what was typed here and is in no file.
    pub fn unsaved_commands(&self, shared: &Shared) -> Vec<String> {
        let mut commands = self.session.unsaved_commands();
        let draft = match self.dialogs.find::<InputDialog>() {
            Some(dialog) => Some(dialog.text()),
            None => shared.input_history.draft.clone(),
        };
        if let Some(draft) = draft
            && InputDialog::is_worth_keeping(&draft, &self.session)
        {
            commands.push(self.session.file.command(&["-e", &draft]));
        }
        commands
    }
}
