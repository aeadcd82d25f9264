//! The lower pane during a quiz: the steps to choose from.

use ratatui::layout::Rect;

use crate::explain::quiz::Question;
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::list::{List, Row};

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene, question: &Question) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let inner = canvas.frame(area, "Your guess", Some(Pane::Steps));
    let selected = canvas.selected_row(Pane::Steps).unwrap_or(0);
    // Behind a dialog, a pointer on the first row would look like the answer.
    let is_behind_dialog = canvas.selection.pane == Pane::Dialog;
    canvas.list(inner, &List::new(Pane::Steps, question.guesses.len(), 0), |index| {
        let is_marked = index == selected && !is_behind_dialog;
        let guess = scene.narrator.guess(scene.moment, question.guesses[index]);
        Row::plain(format!("{}{guess}", pointer_if(is_marked, glyphs)), theme.active_if(is_marked))
    });
}
