//! The screen before any session is open: the menu of lessons, with the help over it on request.

use super::bindings::{Action, Group};
use super::commands::opening;
use super::dialog::{examples, help};
use super::selection::Selection;
use super::shared::Shared;
use super::widgets::canvas::Canvas;
use super::widgets::footer::{self, Hint};
use super::widgets::layout::FrameLayout;
use super::widgets::status::{self, Status};
use super::widgets::{header, page};
use crate::files::examples::menu;

/// The state of the start screen.
pub struct StartScreen {
    /// Whether the menu is left out, while a grammar from the command line is being opened.
    is_blank: bool,
    menu_selection: Selection,
    /// How far the help is scrolled. `None` while it is closed.
    help_selection: Option<Selection>,
}

impl StartScreen {
    pub fn with_menu() -> Self {
        Self { is_blank: false, menu_selection: Selection::in_dialog(), help_selection: None }
    }

    pub fn blank() -> Self {
        Self { is_blank: true, ..Self::with_menu() }
    }

    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    pub fn selection_mut(&mut self) -> &mut Selection {
        self.help_selection.as_mut().unwrap_or(&mut self.menu_selection)
    }

    pub fn perform(&mut self, action: Action, shared: &mut Shared) {
        let shows_help = self.help_selection.is_some();
        match action {
            Action::Help | Action::Cancel | Action::Open if shows_help => {
                self.help_selection = None;
            }
            Action::Help => self.help_selection = Some(Selection::in_dialog()),
            Action::Open if !self.is_blank => {
                let row = self.menu_selection.marked_row(&shared.drawn);
                opening::open_entry(&menu()[row], shared);
            }
            _ => {}
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, shared: &Shared) {
        let layout = FrameLayout::of(canvas.buffer.area);
        header::draw_banner(canvas, layout.header);
        let mut hints = Vec::new();
        if !self.is_blank {
            canvas.begin_dialog(self.menu_selection);
            examples::draw_menu(canvas, layout.body);
            hints = vec![Hint::new(Action::Open, "open"), Action::Rows(1).into()];
        }
        if let Some(selection) = self.help_selection {
            canvas.begin_dialog(selection);
            page::draw(canvas, layout.body, &help::text(canvas.glyphs));
            hints = page::hints(None);
        }
        if let Some(job) = &shared.job {
            status::draw(canvas, layout.status, &Status::of_job(job, canvas.glyphs));
        }
        if let Some(notice) = &shared.notice {
            status::draw_notice(canvas, layout.body, notice);
        }
        footer::draw(canvas, layout.footer, &Group::GENERAL, &hints);
    }
}
