//! Drawing frames, rows and scrolling lists, and noting where they went.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::border;
use ratatui::widgets::{Block, Clear, Widget};

use super::theme::Theme;
use crate::report::Glyphs;
use crate::text::display::{clip, visible, width};
use crate::tui::selection::{Drawn, DrawnList, Pane, Selection, Spot, Target};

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

struct Piece {
    text: String,
    style: Style,
    /// If it can be selected alone: its column, and what it stands for.
    cell: Option<(usize, Target)>,
}

#[derive(Default)]
pub struct Row {
    pieces: Vec<Piece>,
    target: Option<Target>,
}

impl Row {
    pub fn of(target: Target) -> Self {
        Self { pieces: Vec::new(), target: Some(target) }
    }

    pub fn plain(text: impl Into<String>, style: Style) -> Self {
        Self::default().with(text, style)
    }

    pub fn with(mut self, text: impl Into<String>, style: Style) -> Self {
        self.pieces.push(Piece { text: text.into(), style, cell: None });
        self
    }

    pub fn with_cell(mut self, text: String, style: Style, column: usize, target: Target) -> Self {
        self.pieces.push(Piece { text, style, cell: Some((column, target)) });
        self
    }

    pub fn width(&self) -> usize {
        self.pieces.iter().map(|piece| width(&piece.text)).sum()
    }
}

/// A list of which only the rows in sight are made.
pub struct List {
    pub pane: Pane,
    pub length: usize,
    /// The row to keep in sight while nothing is selected.
    pub anchor: usize,
    /// In a list whose rows have cells, the one to mark as selected.
    pub column: Option<usize>,
    /// Whether the selection only scrolls, as on a page of text.
    pub is_text: bool,
}

impl List {
    pub fn new(pane: Pane, length: usize, anchor: usize) -> Self {
        Self { pane, length, anchor, column: None, is_text: false }
    }
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: Theme,
    pub glyphs: &'static Glyphs,
    pub selection: Selection,
    /// Whether the selection shows before the user has moved it.
    pub shows_selection: bool,
    pub drawn: Drawn,
}

pub fn cut_top(area: &mut Rect, rows: u16) -> Rect {
    let part = Rect { height: rows.min(area.height), ..*area };
    (area.y, area.height) = (area.y + part.height, area.height - part.height);
    part
}

pub fn cut_bottom(area: &mut Rect, rows: u16) -> Rect {
    let mut part = *area;
    *area = cut_top(&mut part, area.height.saturating_sub(rows));
    part
}

pub fn cut_left(area: &mut Rect, columns: u16) -> Rect {
    let part = Rect { width: columns.min(area.width), ..*area };
    (area.x, area.width) = (area.x + part.width, area.width - part.width);
    part
}

pub fn cut_right(area: &mut Rect, columns: u16) -> Rect {
    let mut part = *area;
    *area = cut_left(&mut part, area.width.saturating_sub(columns));
    part
}

/// `percent` of a length on the screen.
pub fn share(length: u16, percent: u32) -> u16 {
    (u32::from(length) * percent / 100) as u16
}

/// A length of text as a length on the screen.
pub fn cells(length: usize) -> u16 {
    length.min(usize::from(u16::MAX / 2)) as u16
}

impl Canvas<'_> {
    /// Writes at the top left of `area`, and returns the part of it that was used. All text reaches
    /// the screen through here, so none can be taken for a command by the terminal.
    pub fn text(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        if area.is_empty() {
            return Rect { width: 0, height: 0, ..area };
        }
        let text = clip(&visible(text), usize::from(area.width), self.glyphs.ellipsis);
        let (end, _) =
            self.buffer.set_stringn(area.x, area.y, text, usize::from(area.width), style);
        Rect { width: end - area.x, height: 1, ..area }
    }

    pub fn row(&mut self, mut area: Rect, row: &Row) {
        for piece in &row.pieces {
            let used = self.text(area, &piece.text, piece.style);
            cut_left(&mut area, used.width);
        }
    }

    pub fn spot(&mut self, area: Rect, target: Target) {
        self.drawn.spots.push(Spot { area, selection: None, target: Some(target) });
    }

    pub fn has_focus(&self, pane: Pane) -> bool {
        self.selection.pane == pane && (self.shows_selection || self.selection.is_made())
    }

    /// The row selected in `pane`, if the user has selected one.
    pub fn selected_row(&self, pane: Pane) -> Option<usize> {
        self.selection.row.filter(|_| self.selection.pane == pane)
    }

    pub fn pointer(&self, is_active: bool) -> &'static str {
        if is_active { self.glyphs.pointer } else { " " }
    }

    /// Draws the frame of a pane, and returns the room inside.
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
            let style = self.theme.strong.remove_modifier(ratatui::style::Modifier::DIM);
            self.text(
                Rect { x: area.x + 1, width: area.width - 2, ..area },
                &format!(" {title} "),
                style,
            );
        }
        inner
    }

    /// Draws the rows in sight, inside a frame.
    pub fn list(&mut self, area: Rect, list: &List, mut make: impl FnMut(usize) -> Row) {
        if area.is_empty() || list.length == 0 {
            return;
        }
        let (height, has_focus) = (usize::from(area.height), self.has_focus(list.pane));
        let last_top = list.length.saturating_sub(height);
        let last_row = if list.is_text { last_top } else { list.length - 1 };
        let row = self.selected_row(list.pane).unwrap_or(list.anchor).min(last_row);
        let top = match self.selection.top.filter(|_| has_focus) {
            _ if list.is_text => row,
            Some(top) => top.clamp((row + 1).saturating_sub(height), row),
            None if row + usize::from(height > 3) < height => 0,
            None => row.saturating_sub(height / 2),
        };
        let top = top.min(last_top);
        let mut drawn = DrawnList { pane: list.pane, area, row, last_row, top, target: None };
        let mut rest = area;
        for index in top..list.length.min(top + height) {
            let (line, made) = (cut_top(&mut rest, 1), make(index));
            let selection = Selection { top: Some(top), ..Selection::at(list.pane, index) };
            let mut chosen = (line, made.target);
            if !list.is_text {
                self.drawn.spots.push(Spot {
                    area: line,
                    selection: Some(selection),
                    target: made.target,
                });
            }
            let mut room = line;
            for piece in &made.pieces {
                let used = self.text(room, &piece.text, piece.style);
                cut_left(&mut room, used.width);
                let Some((column, target)) = piece.cell else { continue };
                let selection = Some(Selection { column: Some(column), ..selection });
                self.drawn.spots.push(Spot { area: used, selection, target: Some(target) });
                if list.column == Some(column) {
                    chosen = (used, Some(target));
                }
            }
            if index == row {
                drawn.target = chosen.1;
                if has_focus && !list.is_text {
                    self.buffer.set_style(chosen.0, self.theme.selected);
                }
            }
        }
        self.more_signs(area, top > 0, top < last_top);
        self.drawn.lists.push(drawn);
    }

    /// Marks on the frame that there is more above or below.
    fn more_signs(&mut self, area: Rect, above: bool, below: bool) {
        let signs = if self.glyphs.is_ascii {
            ["^", "v"]
        } else {
            [self.glyphs.keys[2], self.glyphs.keys[3]]
        };
        for (shown, y, sign) in
            [(above, area.top(), signs[0]), (below, area.bottom() - 1, signs[1])]
        {
            if let Some(cell) = self.buffer.cell_mut((area.right(), y)).filter(|_| shown) {
                cell.set_symbol(sign);
            }
        }
    }
}
