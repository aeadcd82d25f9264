//! Putting a frame together: the header, the open view, the dialogs, the status and the footer.

use super::Workspace;
use crate::tui::bindings::Action;
use crate::tui::selection::{Drawn, Pane, Selection};
use crate::tui::shared::Shared;
use crate::tui::views::IdleSelection;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{self, Hint};
use crate::tui::widgets::header::{self, Tabs};
use crate::tui::widgets::layout::FrameLayout;
use crate::tui::widgets::status::{self, Status};
use crate::tui::widgets::{Scene, remark};

impl Workspace {
    /// Draws a frame. Only what is visible is worked out.
    pub fn draw(&self, canvas: &mut Canvas, shared: &Shared) {
        let layout = FrameLayout::of(canvas.buffer.area);
        let question = self.session.question();
        let can_return = !self.history.is_empty();
        let scene = Scene::new(&self.session, question.as_ref(), can_return, canvas.glyphs);
        let view = self.view();

        let tabs = Tabs { views: self.tabs(), open: self.open_view };
        header::draw(canvas, layout.header, scene, tabs, self.files.load_error.is_some());

        // Under a dialog, nothing in the view is selected.
        canvas.selection =
            if self.dialogs.is_empty() { self.selection } else { Selection::new(Pane::Dialog) };
        canvas.shows_idle_selection = view.info().idle_selection == IdleSelection::Shown;
        let mut body = layout.body;
        let anchor = view.remark_anchor(&self.session);
        remark::draw(canvas, &mut body, scene, anchor, view.directions_to_remark(scene));
        view.draw(canvas, body, scene);
        for open in self.dialogs.iter() {
            canvas.begin_dialog(open.selection);
            open.dialog.draw(canvas, layout.body, scene);
        }

        if let Some(status) = self.status(scene, shared) {
            status::draw(canvas, layout.status, &status);
        }
        if let Some(notice) = self.notice(scene, shared) {
            status::draw_notice(canvas, layout.body, &notice);
        }
        footer::draw(canvas, layout.footer, &self.key_groups(shared), &self.hints(scene, shared));
    }

    /// Lets the open view read what the frame put where.
    pub fn after_draw(&mut self, drawn: &Drawn) {
        self.views[self.open_view].after_draw(drawn);
    }

    fn status(&self, scene: Scene, shared: &Shared) -> Option<Status> {
        if let Some(job) = &shared.job {
            Some(Status::of_job(job, shared.glyphs()))
        } else if self.session.is_running() {
            Some(Status::of_run(shared.glyphs()))
        } else {
            self.view().status(scene)
        }
    }

    /// The message of the last action, or else the most important one about the moment on show.
    fn notice(&self, scene: Scene, shared: &Shared) -> Option<String> {
        if shared.notice.is_some() || !self.dialogs.is_empty() {
            return shared.notice.clone();
        }
        if let Some(breakpoint) = self.session.breakpoint_hit() {
            let words = scene.names.breakpoint(scene.timeline.table(), breakpoint);
            return Some(format!("Breakpoint: {words}."));
        }
        if let Some(notice) = self.view().notice(scene) {
            return Some(notice);
        }
        if scene.moment == 0
            && let Some(remark) = self.session.unreachable_remark()
        {
            let head = remark.label();
            return Some(format!("The remark \"{head}\" lies past the end of this parse."));
        }
        None
    }

    fn hints(&self, scene: Scene, shared: &Shared) -> Vec<Hint> {
        if let Some(top) = self.dialogs.top() {
            top.dialog.hints()
        } else if shared.player.is_playing() {
            vec![Hint::new(Action::Play, "pause"), Action::Faster.into(), Action::Slower.into()]
        } else {
            self.view().hints(scene, self.selection)
        }
    }
}
