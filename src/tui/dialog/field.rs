//! A text that is being typed.

use crossterm::event::{KeyEvent, KeyModifiers};
use ratatui::layout::{Position as Point, Rect};
use ratatui_textarea::{CursorMove, TextArea};

use crate::text::display::{clip_left, expand_tabs, head, tail, width};
use crate::text::unix_line_ends;
use crate::tui::key::Key;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::layout::{cut_left, cut_top, screen_length};

const MAX_UNDO_STEPS: usize = 10_000;

/// An editable text. `TextArea` does the editing; the drawing is done here, so that the text goes
/// through the canvas like all other.
pub struct TextField {
    editor: TextArea<'static>,
    is_multiline: bool,
}

impl TextField {
    pub fn single_line(text: &str) -> Self {
        Self { is_multiline: false, ..Self::multiline(text) }
    }

    pub fn multiline(text: &str) -> Self {
        let mut editor = TextArea::new(text.split('\n').map(str::to_owned).collect());
        editor.move_cursor(CursorMove::Bottom);
        editor.move_cursor(CursorMove::End);
        editor.set_max_histories(MAX_UNDO_STEPS);
        Self { editor, is_multiline: true }
    }

    /// Selects the whole text. Typing then replaces it, and an arrow key keeps it.
    pub fn select_all(&mut self) {
        self.editor.select_all();
    }

    pub fn is_selected(&self) -> bool {
        self.editor.is_selecting()
    }

    pub fn lines(&self) -> &[String] {
        self.editor.lines()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    /// The caret's line, and its offset in bytes in that line.
    fn caret(&self) -> (usize, usize) {
        let cursor = self.editor.cursor();
        let line = &self.lines()[cursor.0];
        (cursor.0, line.char_indices().nth(cursor.1).map_or(line.len(), |(offset, _)| offset))
    }

    pub fn text_before_caret(&self) -> String {
        let (line, offset) = self.caret();
        let mut lines: Vec<&str> = self.lines()[..line].iter().map(String::as_str).collect();
        lines.push(&self.lines()[line][..offset]);
        lines.join("\n")
    }

    pub fn press(&mut self, key: Key) {
        let line_count = self.lines().len();
        // The whole text is the only selection that is drawn, so Shift starts none.
        self.editor.input(KeyEvent::new(key.code, key.modifiers - KeyModifiers::SHIFT));
        if !self.is_multiline && self.lines().len() > line_count {
            self.editor.undo();
        }
    }

    /// Inserts at the caret. In a single line, each line end becomes a space.
    pub fn insert(&mut self, text: &str) {
        let text = unix_line_ends(text.to_owned());
        self.editor.insert_str(if self.is_multiline { text } else { text.replace('\n', " ") });
    }

    /// Puts `text` in place of the `count` characters before the caret.
    pub fn replace_before_caret(&mut self, count: usize, text: &str) {
        for _ in 0..count {
            self.editor.delete_char();
        }
        self.insert(text);
    }

    pub fn clear(&mut self) {
        self.editor.select_all();
        self.editor.cut();
    }

    pub fn undo(&mut self) {
        self.editor.undo();
    }

    /// Draws the lines around the caret. The caret's own line scrolls sideways.
    pub fn draw(&self, canvas: &mut Canvas, mut area: Rect) {
        let Canvas { theme, glyphs, .. } = *canvas;
        canvas.text(cut_left(&mut area, 3), &format!(" {}", glyphs.pointer), theme.active);
        let style = if self.is_selected() { theme.selected } else { theme.plain };
        let columns = usize::from(area.width);
        let height = usize::from(area.height);
        // A line may be very long, so only as much of it is read as could fill the row.
        let enough = 4 * columns + 8;

        let (caret_line, caret_offset) = self.caret();
        let first = (caret_line + 1).saturating_sub(height);
        for (index, line) in self.lines().iter().enumerate().skip(first).take(height) {
            let row = cut_top(&mut area, 1);
            let (before, after) = line.split_at(if index == caret_line { caret_offset } else { 0 });
            let before = expand_tabs(tail(before, enough), 0);
            let before = clip_left(&before, columns.saturating_sub(4), glyphs.ellipsis);
            let after = expand_tabs(head(after, enough), width(&before));
            canvas.text(row, &format!("{before}{after}"), style);
            if index == caret_line && !row.is_empty() {
                canvas.drawn.caret = Some(Point::new(row.x + screen_length(width(&before)), row.y));
            }
        }
    }
}
