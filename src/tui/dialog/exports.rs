//! Choosing what to export.

use ratatui::layout::Rect;

use super::{Dialog, FileDialog};
use crate::text::display::pad;
use crate::tui::bindings::Action;
use crate::tui::commands::saving::{FileKind, Handout};
use crate::tui::context::{Context, Handled, Request};
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::list::{List, Row};

/// The list of handouts. Choosing one leads to a [`FileDialog`].
pub struct ExportsDialog;

impl Dialog for ExportsDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        let theme = canvas.theme;
        let inner = canvas.window(body, "Export", 40, Handout::ALL.len());
        canvas.list(inner, &List::new(Pane::Dialog, Handout::ALL.len(), 0), |index| {
            let handout = Handout::ALL[index];
            Row::plain(format!(" {}", pad(handout.subject(), 11)), theme.strong)
                .with(format!("as {}", handout.format().name), theme.plain)
        });
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "choose", Rows(1), Cancel]
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        if action != Action::Open {
            return Handled::No;
        }
        cx.request(Request::CloseDialog);
        FileDialog::open(FileKind::Handout(Handout::ALL[cx.selected_row()]), cx);
        Handled::Yes
    }
}
