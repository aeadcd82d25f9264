//! The menu of built-in lessons and examples.

use ratatui::layout::Rect;

use super::Dialog;
use crate::files::examples::{self, MenuEntry, menu};
use crate::text::display::pad;
use crate::tui::bindings::Action;
use crate::tui::commands::opening;
use crate::tui::context::{Context, Handled};
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::cut_bottom;
use crate::tui::widgets::list::{List, Row};

/// The menu over a view. The start screen shows the same menu.
pub struct ExamplesDialog;

impl ExamplesDialog {
    /// Opens the menu. If a built-in lesson is open, the entry after it is selected.
    pub fn open(cx: &mut Context) {
        let is_open =
            |entry: &MenuEntry| entry.is_lesson() && entry.file.path == cx.session.file.path;
        let next = menu().iter().position(is_open).map(|index| index + 1);
        cx.open_dialog(Self);
        cx.select_row(next);
    }
}

impl Dialog for ExamplesDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        draw_menu(canvas, body);
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "choose", Rows(1), Cancel]
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        if action != Action::Open {
            return Handled::No;
        }
        opening::open_entry(&menu()[cx.selected_row()], cx.shared);
        Handled::Yes
    }
}

/// Draws the entries, and under them what the selected one is about.
pub fn draw_menu(canvas: &mut Canvas, body: Rect) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let entries = menu();
    let mut inner = canvas.window(body, "Lessons, then examples", 78, entries.len() + 3);
    let selected = canvas.selected_row(Pane::Dialog).unwrap_or(0);
    canvas.prose(cut_bottom(&mut inner, 2), &entries[selected].about, theme.active);
    cut_bottom(&mut inner, 1);
    canvas.list(inner, &List::new(Pane::Dialog, entries.len(), 0), |index| {
        let entry = &entries[index];
        let sign = pointer_if(index == selected, glyphs);
        let number = if entry.is_lesson() { (index + 1).to_string() } else { String::new() };
        let file = entry.file.path.to_string_lossy().replace(examples::PREFIX, "");
        Row::plain(format!("{sign}{number:>2} {}", pad(&entry.title, 48)), theme.plain)
            .with(file, theme.faint)
    });
}
