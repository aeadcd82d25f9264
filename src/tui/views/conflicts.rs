//! The Conflicts view: every cell with a conflict, and how the selected one is settled.

use ratatui::layout::Rect;

use super::{ViewComponent, ViewInfo, common_hints};
use crate::debugger::Session;
use crate::report::row_noun;
use crate::table::Conflict;
use crate::text::display::{count, pad, pad_left};
use crate::tui::selection::{Pane, Selection, Target, View};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, digits};
use crate::tui::widgets::list::{List, Row};

/// The Conflicts view, which has no state of its own.
pub struct ConflictsView;

impl ViewComponent for ConflictsView {
    fn info(&self) -> ViewInfo {
        ViewInfo::new(View::Conflicts, Pane::Conflicts)
    }

    fn is_available(&self, session: &Session) -> bool {
        !session.timeline.table().conflicts().is_empty()
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let Canvas { theme, glyphs, .. } = *canvas;
        let names = scene.names;
        let table = scene.timeline.table();

        // The conflicts that precedence leaves open come first.
        let (open, settled): (Vec<&Conflict>, Vec<&Conflict>) =
            table.conflicts().iter().partition(|it| !it.is_settled());
        let mut title = format!("{} in conflict", count(open.len(), "cell"));
        if !table.is_top_down() {
            title += &format!(", and {} settled by precedence", settled.len());
        }
        let conflicts = [open, settled].concat();
        let at_next_step = scene.timeline.conflict(scene.moment);
        let current = at_next_step
            .and_then(|current| conflicts.iter().position(|&it| std::ptr::eq(it, current)));

        let below = cut_bottom(&mut area, 4);
        let inner = canvas.frame(area, &title, Some(Pane::Conflicts));
        let list = List::new(Pane::Conflicts, conflicts.len(), current.unwrap_or(0));
        canvas.list(inner, &list, |index| {
            let conflict = conflicts[index];
            let (sign, style) = if current == Some(index) {
                (glyphs.pointer, theme.active)
            } else if conflict.is_settled() {
                (" ", theme.plain)
            } else {
                ("!", theme.conflict)
            };
            let row = pad_left(&names.row(table, conflict.state), digits(table.state_count()));
            let column = pad(&names.column(conflict.column()), 6);
            let actions = std::iter::once(&conflict.chosen).chain(&conflict.losers);
            let actions: Vec<String> = actions.map(|&it| names.action_in_full(it)).collect();
            Row::of(Target::Cell(conflict.state, conflict.column()))
                .with(format!("{sign}{} {row} on {column} ", row_noun(table)), style)
                .with(actions.join(" or "), theme.plain)
        });

        let selected = canvas.selected_row(Pane::Conflicts).or(current).unwrap_or(0);
        let inner = canvas.frame(below, "How it is settled", None);
        if let Some(conflict) = conflicts.get(selected) {
            canvas.prose(inner, &format!("{}.", names.conflict(conflict)), theme.plain);
        }
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        common_hints::with_stepping(
            scene,
            hints![NextView, Rows(1), Open => "example", Why, Method],
        )
    }
}
