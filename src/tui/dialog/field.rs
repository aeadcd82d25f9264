//! A text that is being typed.

use crossterm::event::{KeyEvent, KeyModifiers};
use ratatui_textarea::{CursorMove, TextArea};

use crate::text::unix_line_ends;
use crate::tui::key::Key;

pub struct Field {
    area: TextArea<'static>,
    has_lines: bool,
}

impl Field {
    pub fn new(text: &str, has_lines: bool) -> Self {
        let mut area = TextArea::new(text.split('\n').map(str::to_owned).collect());
        area.move_cursor(CursorMove::Bottom);
        area.move_cursor(CursorMove::End);
        area.set_max_histories(10_000);
        Self { area, has_lines }
    }

    /// Typing then replaces the text, and an arrow key keeps it.
    pub fn selected(mut self) -> Self {
        self.area.select_all();
        self
    }

    pub fn is_selected(&self) -> bool {
        self.area.is_selecting()
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    /// The caret's line, and its offset in that line.
    pub fn caret(&self) -> (usize, usize) {
        let cursor = self.area.cursor();
        let line = &self.lines()[cursor.0];
        (cursor.0, line.char_indices().nth(cursor.1).map_or(line.len(), |(offset, _)| offset))
    }

    pub fn press(&mut self, key: Key) {
        // The whole text is the only selection that is drawn, so Shift starts none.
        let before = self.lines().len();
        self.area.input(KeyEvent::new(key.code, key.modifiers - KeyModifiers::SHIFT));
        if !self.has_lines && self.lines().len() > before {
            self.area.undo();
        }
    }

    pub fn insert(&mut self, text: &str) {
        let text = unix_line_ends(text.to_owned());
        self.area.insert_str(if self.has_lines { text } else { text.replace('\n', " ") });
    }

    /// Puts `text` in place of the `count` characters before the caret.
    pub fn replace_last(&mut self, count: usize, text: &str) {
        for _ in 0..count {
            self.area.delete_char();
        }
        self.insert(text);
    }

    pub fn clear(&mut self) {
        self.area.select_all();
        self.area.cut();
    }

    pub fn undo(&mut self) {
        self.area.undo();
    }
}
