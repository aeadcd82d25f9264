//! Listing, adding and removing breakpoints.

use ratatui::layout::Rect;

use super::Dialog;
use super::prompt::{Prompt, PromptKind};
use crate::tui::bindings::{Action, Group};
use crate::tui::context::{Context, Handled};
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::list::{List, Row};

/// The list of the session's breakpoints.
pub struct BreakpointsDialog;

impl Dialog for BreakpointsDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, scene: Scene) {
        let theme = canvas.theme;
        let breakpoints = &scene.session.breakpoints;
        let inner = canvas.window(body, "Breakpoints", 70, breakpoints.len().max(1));
        if breakpoints.is_empty() {
            canvas.text(inner, " None, so c runs to the end. Press a to add one.", theme.plain);
        }
        canvas.list(inner, &List::new(Pane::Dialog, breakpoints.len(), 0), |index| {
            let text = scene.names.breakpoint(scene.timeline.table(), breakpoints[index]);
            Row::plain(format!(" {text}"), theme.plain)
        });
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Add, Remove, Rows(1), Cancel]
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Lists)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Add | Action::Open => Prompt::open(PromptKind::Breakpoint, "", cx),
            Action::Remove => {
                if let Some(last) = cx.session.breakpoints.len().checked_sub(1) {
                    let row = cx.selected_row().min(last);
                    cx.session.breakpoints.remove(row);
                }
            }
            // Breakpoints have no order and no defaults.
            Action::Move(_) | Action::Reset => {}
            _ => return Handled::No,
        }
        Handled::Yes
    }
}
