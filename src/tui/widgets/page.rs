//! A scrolling page of text in a window.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::footer::Hint;
use super::layout::{MAX_PROSE_WIDTH, screen_length};
use super::list::{List, Row};
use crate::report::Answer;
use crate::text::display::width;
use crate::tui::bindings::Action;
use crate::tui::selection::Pane;

const MIN_WIDTH: u16 = 78;

pub fn draw(canvas: &mut Canvas, body: Rect, answer: &Answer) {
    let theme = canvas.theme;
    let lines = answer.lines(usize::from(body.width.min(MAX_PROSE_WIDTH).saturating_sub(4)));
    let widest_line = lines.iter().map(|(_, line)| width(line)).max().unwrap_or(0);
    let columns = screen_length(widest_line.max(width(&answer.title) + 2) + 2).max(MIN_WIDTH);
    let inner = canvas.window(body, &answer.title, columns, lines.len());
    canvas.list(inner, &List::of_text(Pane::Dialog, lines.len()), |index| {
        let (is_heading, line) = &lines[index];
        Row::plain(format!(" {line}"), theme.active_if(*is_heading))
    });
}

/// The footer of a page, with the one key of its own that it may have.
pub fn hints(own: Option<Hint>) -> Vec<Hint> {
    let mut hints = vec![Hint::new(Action::Rows(1), "scroll")];
    hints.extend(own);
    hints.push(Action::Cancel.into());
    hints
}
