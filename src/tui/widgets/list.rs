//! Rows of styled text, and scrolling lists of them. A list makes only the rows that are visible.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::layout::{cut_left, cut_top};
use crate::text::display::width;
use crate::tui::selection::{ClickArea, DrawnList, Pane, Selection, Target};

/// A stretch of a row in one style.
struct Piece {
    text: String,
    style: Style,
    /// Set if the piece can be selected by itself.
    cell: Option<Cell>,
}

#[derive(Clone, Copy)]
struct Cell {
    column: usize,
    target: Target,
}

/// One line of styled text, and what it stands for.
#[derive(Default)]
pub struct Row {
    pieces: Vec<Piece>,
    target: Option<Target>,
}

impl Row {
    /// An empty row that stands for `target`.
    pub fn of(target: Target) -> Self {
        Self { pieces: Vec::new(), target: Some(target) }
    }

    /// A row that stands for nothing.
    pub fn plain(text: impl Into<String>, style: Style) -> Self {
        Self::default().with(text, style)
    }

    pub fn with(mut self, text: impl Into<String>, style: Style) -> Self {
        self.push(text, style);
        self
    }

    pub fn push(&mut self, text: impl Into<String>, style: Style) {
        self.pieces.push(Piece { text: text.into(), style, cell: None });
    }

    /// Adds a piece that can be selected by itself, as the cell in `column`.
    pub fn push_cell(&mut self, text: String, style: Style, column: usize, target: Target) {
        self.pieces.push(Piece { text, style, cell: Some(Cell { column, target }) });
    }

    pub fn width(&self) -> usize {
        self.pieces.iter().map(|piece| width(&piece.text)).sum()
    }
}

/// The shape of a scrolling list.
pub struct List {
    pane: Pane,
    length: usize,
    /// The row to keep visible while nothing is selected.
    anchor: usize,
    /// In a list whose rows have cells, the column to mark as selected.
    column: Option<usize>,
    /// Whether the selection only scrolls, as on a page of text.
    is_text: bool,
}

impl List {
    /// A list that keeps the row `anchor` visible while nothing is selected.
    pub fn new(pane: Pane, length: usize, anchor: usize) -> Self {
        Self { pane, length, anchor, column: None, is_text: false }
    }

    /// Lines of text, in which no row is marked.
    pub fn of_text(pane: Pane, length: usize) -> Self {
        Self { is_text: true, ..Self::new(pane, length, 0) }
    }

    /// Marks only the cell in `column` of the selected row.
    pub fn with_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }
}

impl Canvas<'_> {
    /// Writes a row that is in no list.
    pub fn row(&mut self, mut area: Rect, row: &Row) {
        for piece in &row.pieces {
            let used = self.text(area, &piece.text, piece.style);
            cut_left(&mut area, used.width);
        }
    }

    /// Draws a list whose rows are all made already.
    pub fn rows(&mut self, area: Rect, pane: Pane, mut rows: Vec<Row>, anchor: usize) {
        let list = List::new(pane, rows.len(), anchor);
        self.list(area, &list, |index| std::mem::take(&mut rows[index]));
    }

    /// Draws the visible rows in `area`, which is the inside of a frame.
    pub fn list(&mut self, area: Rect, list: &List, mut make_row: impl FnMut(usize) -> Row) {
        if area.is_empty() || list.length == 0 {
            return;
        }
        let height = usize::from(area.height);
        let last_top = list.length.saturating_sub(height);
        let last_row = if list.is_text { last_top } else { list.length - 1 };
        let row = self.selected_row(list.pane).unwrap_or(list.anchor).min(last_row);
        let top = self.first_row_in_sight(list, row, height).min(last_top);

        let mut drawn = DrawnList { pane: list.pane, area, row, last_row, top, target: None };
        let mut rest = area;
        for index in top..list.length.min(top + height) {
            let selection = Selection { top: Some(top), ..Selection::at(list.pane, index) };
            let marked = self.list_row(cut_top(&mut rest, 1), list, &make_row(index), selection);
            if index == row {
                drawn.target = marked.target;
                if self.has_focus(list.pane) && !list.is_text {
                    self.buffer.set_style(marked.area, self.theme.selected);
                }
            }
        }
        self.drawn.lists.push(drawn);

        // Arrows on the frame say that there is more above or below.
        let [_, _, up, down] = self.glyphs.keys;
        let (up, down) = if self.glyphs.is_ascii { ("^", "v") } else { (up, down) };
        if top > 0 {
            self.mark_border(area.right(), area.top(), up);
        }
        if top < last_top {
            self.mark_border(area.right(), area.bottom() - 1, down);
        }
    }

    /// How far to scroll a list of this height, so that `row` is visible.
    fn first_row_in_sight(&self, list: &List, row: usize, height: usize) -> usize {
        if list.is_text {
            return row;
        }
        if self.has_focus(list.pane)
            && let Some(top) = self.selection.top
        {
            return top.clamp((row + 1).saturating_sub(height), row);
        }
        // A list that is tall enough also shows what comes after the row.
        let rows_below = if height > 3 { 1 } else { 0 };
        if row + rows_below < height { 0 } else { row.saturating_sub(height / 2) }
    }

    /// Draws one row of a list, which `selection` selects. Returns the part that is marked when the
    /// row is selected: the cell in the list's column, or else the whole line.
    fn list_row(&mut self, line: Rect, list: &List, row: &Row, selection: Selection) -> ClickArea {
        let mut marked = ClickArea { area: line, selection: Some(selection), target: row.target };
        if !list.is_text {
            self.drawn.click_areas.push(marked);
        }
        let mut rest = line;
        for piece in &row.pieces {
            let used = self.text(rest, &piece.text, piece.style);
            cut_left(&mut rest, used.width);
            if let Some(Cell { column, target }) = piece.cell {
                let selection = Some(Selection { column: Some(column), ..selection });
                let cell = ClickArea { area: used, selection, target: Some(target) };
                self.drawn.click_areas.push(cell);
                if list.column == Some(column) {
                    marked = cell;
                }
            }
        }
        marked
    }

    fn mark_border(&mut self, x: u16, y: u16, sign: &str) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.set_symbol(sign);
        }
    }
}
