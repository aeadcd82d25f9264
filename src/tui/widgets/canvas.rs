//! Drawing text, frames and windows, and noting what can be clicked.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::symbols::border;
use ratatui::widgets::{Block, Clear, Widget};

use super::layout::{cut_left, cut_top, screen_length};
use super::theme::Theme;
use crate::report::{Glyphs, OutputStyle};
use crate::text::display::{clip, visible, wrap};
use crate::tui::selection::{ClickArea, Drawn, Pane, Selection, Target};

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

/// The frame that is being drawn. `list` adds rows and scrolling lists to what it can draw.
pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: Theme,
    pub glyphs: &'static Glyphs,
    /// The selection of the view or the dialog that is being drawn.
    pub selection: Selection,
    /// Whether the selection shows before the user has moved it.
    pub shows_idle_selection: bool,
    pub drawn: Drawn,
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, style: OutputStyle) -> Self {
        Self {
            buffer,
            theme: Theme::new(style.colour),
            glyphs: style.glyphs,
            selection: Selection::new(Pane::Dialog),
            shows_idle_selection: false,
            drawn: Drawn::default(),
        }
    }

    /// Starts on a dialog. What was drawn before it can no longer be selected or clicked.
    pub fn begin_dialog(&mut self, selection: Selection) {
        self.drawn = Drawn::default();
        self.selection = selection;
    }

    /// Writes at the top left of `area`, and returns the part of it that was used. All text reaches
    /// the screen through here, so none can be taken for a command by the terminal.
    pub fn text(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        if area.is_empty() {
            return Rect { width: 0, height: 0, ..area };
        }
        let columns = usize::from(area.width);
        let text = clip(&visible(text), columns, self.glyphs.ellipsis);
        let (end, _) = self.buffer.set_stringn(area.x, area.y, text, columns, style);
        Rect { width: end - area.x, height: 1, ..area }
    }

    /// Writes wrapped text with a margin.
    pub fn prose(&mut self, mut area: Rect, text: &str, style: Style) {
        cut_left(&mut area, 1);
        for line in wrap(text, usize::from(area.width.saturating_sub(1))) {
            self.text(cut_top(&mut area, 1), &line, style);
        }
    }

    /// Makes a click on `area` open `target`.
    pub fn link(&mut self, area: Rect, target: Target) {
        self.drawn.click_areas.push(ClickArea { area, selection: None, target: Some(target) });
    }

    pub fn has_focus(&self, pane: Pane) -> bool {
        self.selection.pane == pane && (self.shows_idle_selection || self.selection.is_made())
    }

    /// The row selected in `pane`, if the user has selected one.
    pub fn selected_row(&self, pane: Pane) -> Option<usize> {
        if self.selection.pane == pane { self.selection.row } else { None }
    }

    /// Draws the frame of a pane, and returns the room inside. The frame of `pane` stands out while
    /// that has the focus.
    pub fn frame(&mut self, area: Rect, title: &str, pane: Option<Pane>) -> Rect {
        let has_focus = pane.is_some_and(|pane| self.has_focus(pane));
        let lines = if self.glyphs.is_ascii { ASCII_BORDER } else { border::PLAIN };
        let style = if has_focus { self.theme.plain } else { self.theme.faint };
        let block = Block::bordered().border_set(lines).border_style(style);
        let inner = block.inner(area);
        Clear.render(area, self.buffer);
        block.render(area, self.buffer);
        if area.width > 4 {
            let title = clip(title, usize::from(area.width) - 4, self.glyphs.ellipsis);
            let between_corners = Rect { x: area.x + 1, width: area.width - 2, ..area };
            let style = self.theme.strong.remove_modifier(Modifier::DIM);
            self.text(between_corners, &format!(" {title} "), style);
        }
        inner
    }

    /// Draws a framed pane that holds only prose.
    pub fn prose_pane(&mut self, area: Rect, title: &str, text: &str, style: Style) {
        let inner = self.frame(area, title, None);
        self.prose(inner, text, style);
    }

    /// Draws a dialog's frame over the middle of `body`, and returns the room inside, which is at
    /// most `columns` by `rows`.
    pub fn window(&mut self, body: Rect, title: &str, columns: u16, rows: usize) -> Rect {
        let width = body.width.min(columns + 2);
        let height = body.height.min(screen_length(rows) + 2);
        let x = body.x + (body.width - width) / 2;
        let y = body.y + (body.height - height) / 3;
        // The view behind is dimmed, so that it is not read as part of the dialog.
        self.buffer.set_style(body, self.theme.behind_dialog);
        self.frame(Rect::new(x, y, width, height), title, Some(Pane::Dialog))
    }
}

/// The sign before a row that is, or is not, the one that the next step uses.
pub fn pointer_if(is_active: bool, glyphs: &Glyphs) -> &'static str {
    if is_active { glyphs.pointer } else { " " }
}
