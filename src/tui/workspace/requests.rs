//! Carrying out what the handlers request: changes to the views, the dialogs and the history.

use super::{Handler, HistoryEntry, Workspace};
use crate::debugger::{Bookmark, InputOrigin};
use crate::tui::commands::saving;
use crate::tui::context::Request;
use crate::tui::dialog::FileDialog;
use crate::tui::selection::{Selection, View};
use crate::tui::shared::Shared;

impl Workspace {
    pub(super) fn carry_out(&mut self, request: Request, shared: &mut Shared) {
        match request {
            Request::ShowView(view) => self.show_view(view),
            Request::ReturnHome => {
                self.open_view = View::HOME;
                self.follow_parse();
            }
            Request::CycleView(by) => self.cycle_view(by),
            Request::DropSelection => self.drop_selection(),
            Request::FollowParse => self.follow_parse(),
            Request::Select { row, column } => {
                let selection = self.selection_mut();
                selection.row = row;
                selection.column = column;
            }
            Request::SetSubject(view, subject) => {
                self.views[view].set_subject(subject, &self.session);
            }
            Request::Forward(view, action) => {
                let _ = self.with_context(Handler::View, shared, |views, _, cx| {
                    views[view].handle(action, cx)
                });
            }
            Request::Open(target) => self.open(target, shared),
            Request::Remember(bookmark) => self.remember(bookmark, shared),
            Request::GoBack => self.go_back(shared),
            Request::ClearHistory => self.history.clear(),
            Request::OpenDialog(dialog) => {
                shared.player.pause();
                self.dialogs.push(dialog);
            }
            Request::CloseDialog => self.dialogs.pop(),
            Request::CloseAllDialogs => self.dialogs.clear(),
            Request::ParseTypedInput(input) => {
                self.remember(self.session.bookmark(), shared);
                // The view is left as for any jump, while it can still read the old input.
                self.show_view(self.open_view);
                self.session.set_input(InputOrigin::Text, input);
                self.session.has_unsaved_changes = true;
                self.leave_view_if_unavailable();
            }
            Request::Export(export) => {
                let k = self.views.lookahead_of_sets();
                self.run_command(shared, |cx| saving::start_export(export, k, cx));
            }
            Request::ReportSaveFailure(failure) => {
                if let Some(dialog) = self.dialogs.top_as::<FileDialog>() {
                    dialog.show_failure(failure);
                }
            }
            Request::ReportReloadFailure(page) => {
                self.dialogs.close_those_tied_to_parser();
                if self.dialogs.is_empty() {
                    self.carry_out(Request::OpenDialog(Box::new(page)), shared);
                }
            }
            Request::ResetViews => {
                for view in View::ALL {
                    self.views[view].reset(&self.session);
                }
            }
            Request::SessionRebuilt => {
                self.history.clear();
                self.dialogs.close_those_tied_to_parser();
                self.in_top_dialog(shared, |dialog, cx| dialog.refresh(cx));
                self.leave_view_if_unavailable();
            }
        }
    }

    pub(super) fn show_view(&mut self, view: View) {
        if let Some((other, subject)) = self.view().subject_for_other_view(&self.session) {
            self.views[other].set_subject(subject, &self.session);
        }
        self.open_view = view;
        self.follow_parse();
    }

    fn cycle_view(&mut self, by: isize) {
        let tabs = self.tabs();
        // The open view has lost its tab if, say, the last error went while Repairs was open.
        let index = tabs.iter().position(|&view| view == self.open_view).unwrap_or(0);
        let next = (index as isize + by).rem_euclid(tabs.len() as isize);
        self.show_view(tabs[next as usize]);
    }

    fn leave_view_if_unavailable(&mut self) {
        let is_available = self.view().is_available(&self.session);
        self.show_view(if is_available { self.open_view } else { View::HOME });
    }

    fn drop_selection(&mut self) {
        self.selection = Selection::new(self.view().info().main_pane);
    }

    /// Makes every pane show the parser's place again.
    pub(super) fn follow_parse(&mut self) {
        self.drop_selection();
        for view in View::ALL {
            self.views[view].follow_parse();
        }
    }

    fn remember(&mut self, bookmark: Bookmark, shared: &mut Shared) {
        shared.player.pause();
        let subject_of = |view: View| Some((view, self.views[view].subject_to_restore()?));
        let subjects = View::ALL.into_iter().filter_map(subject_of).collect();
        let entry =
            HistoryEntry { bookmark, view: self.open_view, selection: self.selection, subjects };
        self.history.push(entry);
    }

    fn go_back(&mut self, shared: &mut Shared) {
        let Some(entry) = self.history.pop() else {
            return shared.notify("There is nowhere to return to.");
        };
        self.session.return_to(entry.bookmark);
        self.open_view = entry.view;
        self.follow_parse();
        self.selection = entry.selection;
        for (view, subject) in entry.subjects {
            self.views[view].set_subject(subject, &self.session);
        }
    }
}
