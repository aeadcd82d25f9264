//! The dialogs that are for typing.

use ratatui::layout::{Position as Point, Rect};

use super::dialog::{WIDEST, prose, window};
use crate::text::display::{clip_left, expand_tabs, head, tail, width};
use crate::tui::dialog::{Field, InputEditor, Prompt, Search};
use crate::tui::selection::Pane;
use crate::tui::widgets::canvas::{Canvas, List, Row, cells, cut_bottom, cut_left, cut_top};

/// Draws the lines around the caret. The caret's own line scrolls sideways.
fn field(canvas: &mut Canvas, mut area: Rect, field: &Field) {
    let ((caret_line, offset), theme) = (field.caret(), canvas.theme);
    canvas.text(cut_left(&mut area, 3), &format!(" {}", canvas.glyphs.pointer), theme.active);
    let (columns, style) =
        (usize::from(area.width), if field.is_selected() { theme.selected } else { theme.plain });
    let first = (caret_line + 1).saturating_sub(usize::from(area.height));
    for (index, line) in field.lines().iter().enumerate().skip(first).take(usize::from(area.height))
    {
        let row = cut_top(&mut area, 1);
        let (before, after) = line.split_at(if index == caret_line { offset } else { 0 });
        let before = expand_tabs(tail(before, 4 * columns + 8), 0);
        let before = clip_left(&before, columns.saturating_sub(4), canvas.glyphs.ellipsis);
        canvas.text(
            row,
            &format!("{before}{}", expand_tabs(head(after, 4 * columns + 8), width(&before))),
            style,
        );
        if index == caret_line && !row.is_empty() {
            canvas.drawn.caret = Some(Point::new(row.x + cells(width(&before)), row.y));
        }
    }
}

pub fn input(canvas: &mut Canvas, body: Rect, editor: &InputEditor) {
    let theme = canvas.theme;
    let mut inner = window(canvas, body, "Input", WIDEST, editor.field.lines().len().max(2) + 2);
    let mut below = cut_bottom(&mut inner, 2);
    field(canvas, inner, &editor.field);
    let (is_sentence, verdict) = &editor.verdict;
    canvas.text(
        cut_top(&mut below, 1),
        &format!(" {verdict}"),
        if *is_sentence { theme.good } else { theme.plain },
    );
    let hint = match editor.completions.is_empty() {
        true if editor.field.is_selected() => " Typing replaces this text; an arrow key keeps it.",
        true => "",
        false => " Tab:",
    };
    let mut row = Row::plain(hint, theme.faint);
    let first = editor.completed.map_or(0, |index| index.saturating_sub(2));
    for (index, word) in
        editor.completions.iter().enumerate().skip(first).take(usize::from(below.width) / 2)
    {
        let style = if editor.completed == Some(index) { theme.selected } else { theme.active };
        row = row.with("  ", theme.plain).with(word, style);
    }
    canvas.row(below, &row);
}

pub fn prompt(canvas: &mut Canvas, body: Rect, prompt: &Prompt) {
    let (theme, (title, about)) = (canvas.theme, prompt.question.wording());
    let mut inner = window(canvas, body, title, 72, 5);
    field(canvas, cut_top(&mut inner, 1), &prompt.field);
    cut_top(&mut inner, 1);
    match &prompt.fault {
        Some(fault) => prose(canvas, inner, &format!("{} {fault}", canvas.glyphs.no), theme.bad),
        None => prose(canvas, inner, about, theme.plain),
    }
}

pub fn search(canvas: &mut Canvas, body: Rect, search: &Search) {
    let theme = canvas.theme;
    let mut inner = window(canvas, body, "Search: a number, a name or part of a rule", WIDEST, 24);
    field(canvas, cut_top(&mut inner, 1), &search.field);
    if search.results.is_empty() {
        canvas.text(inner, " Nothing matches.", theme.faint);
    }
    let list = List::new(Pane::Dialog, search.results.len(), 0);
    canvas.list(inner, &list, |index| {
        Row::plain(format!(" {}", search.results[index].0), theme.plain)
    });
}
