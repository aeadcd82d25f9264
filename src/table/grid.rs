//! A sparse matrix with constant-time lookup.
//!
//! A dense table for 200,000 states would take gigabytes, nearly all of it zeros, and sorted rows
//! would cost a search on every move. So each row is cut into *pages*, and equal pages are stored
//! once. That shares the empty pages, and also the shifts of hundreds of keywords that a thousand
//! states have in common. With pages of 4 cells, where the real ones have 32:
//!
//! ```text
//!          cells                    page starts
//! row 0    0 0 0 0 | 7 7 0 9        0 4
//! row 1    5 0 0 0 | 7 7 0 9        8 4
//!
//! stored   0 0 0 0 | 7 7 0 9 | 5 0 0 0
//! ```
//!
//! With thousands of symbols, the page starts would outgrow the cells. So they are themselves cut
//! into pages, called *directories*, which are shared in the same way. A lookup reads three arrays.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::StateId;
use crate::grammar::{Grammar, Symbol};

/// The number of cells in a page, and of page starts in a directory.
const PAGE: usize = 32;

/// A `u32` for each state and symbol, which is zero unless it was set.
#[derive(Debug)]
pub struct Grid {
    terminal_count: usize,
    directories_per_row: usize,
    /// Row after row, where each directory starts in `page_starts`.
    directory_starts: Vec<u32>,
    /// The distinct directories. Each entry is where a page starts in `cells`.
    page_starts: Vec<u32>,
    /// The distinct pages.
    cells: Vec<u32>,
}

impl Grid {
    #[inline]
    pub fn get(&self, state: StateId, symbol: Symbol) -> u32 {
        let column = symbol.column(self.terminal_count);
        let row_start = state.index() * self.directories_per_row;
        let directory = self.directory_starts[row_start + column / (PAGE * PAGE)];
        let page = self.page_starts[directory as usize + column / PAGE % PAGE];
        self.cells[page as usize + column % PAGE]
    }
}

/// One level of a grid under construction: the row that is being written, and the distinct pages of
/// the earlier rows.
struct PageStore {
    row: Vec<u32>,
    /// One bit for each page of `row`, set if the page has been written to.
    dirty: FixedBitSet,
    /// The distinct pages. The first is all zeros, so a page start of 0 stands for an empty page.
    stored: Vec<u32>,
    /// The start in `stored` of the latest page with each hash.
    starts_by_hash: FxHashMap<u64, u32>,
}

impl PageStore {
    fn new(row_width: usize) -> Self {
        Self {
            row: vec![0; row_width],
            dirty: FixedBitSet::with_capacity(row_width.div_ceil(PAGE)),
            stored: vec![0; PAGE],
            starts_by_hash: FxHashMap::default(),
        }
    }

    fn pages_per_row(&self) -> usize {
        self.dirty.len()
    }

    /// Stores the dirty pages and clears the row. `on_page` gets each page's index in the row and
    /// its start in `stored`.
    fn end_row(&mut self, mut on_page: impl FnMut(usize, u32)) {
        for index in self.dirty.ones() {
            let end = self.row.len().min((index + 1) * PAGE);
            let page = &mut self.row[index * PAGE..end];
            // One comparison covers both a new hash, whose start is 0, and a collision.
            let start = self.starts_by_hash.entry(FxBuildHasher.hash_one(&*page)).or_default();
            if !self.stored[*start as usize..].starts_with(page) {
                *start = self.stored.len() as u32;
                self.stored.extend_from_slice(page);
            }
            on_page(index, *start);
            page.fill(0);
        }
        self.dirty.clear();
    }
}

/// Builds a [`Grid`], one row after another.
pub struct GridBuilder {
    terminal_count: usize,
    directory_starts: Vec<u32>,
    page_starts: PageStore,
    cells: PageStore,
}

impl GridBuilder {
    pub fn new(grammar: &Grammar, row_count: usize) -> Self {
        let cells = PageStore::new(grammar.symbol_count());
        let page_starts = PageStore::new(cells.pages_per_row());
        let directory_starts = Vec::with_capacity(row_count * page_starts.pages_per_row());
        Self { terminal_count: grammar.terminals.len(), directory_starts, page_starts, cells }
    }

    /// Sets cells of the current row. This is quickest if the cells of a page come together.
    #[inline]
    pub fn set(&mut self, cells: impl IntoIterator<Item = (Symbol, u32)>) {
        let terminal_count = self.terminal_count;
        let row = &mut self.cells.row[..];
        let mut last_page = usize::MAX;
        for (symbol, value) in cells {
            let column = symbol.column(terminal_count);
            if column / PAGE != last_page {
                last_page = column / PAGE;
                self.cells.dirty.insert(last_page);
            }
            row[column] = value;
        }
    }

    /// Stores the current row, and starts the next.
    pub fn end_row(&mut self) {
        let Self { directory_starts, page_starts, cells, .. } = self;
        cells.end_row(|page, start| {
            page_starts.row[page] = start;
            page_starts.dirty.insert(page / PAGE);
        });
        let row_start = directory_starts.len();
        directory_starts.resize(row_start + page_starts.pages_per_row(), 0);
        page_starts.end_row(|directory, start| directory_starts[row_start + directory] = start);
    }

    pub fn finish(self) -> Grid {
        Grid {
            terminal_count: self.terminal_count,
            directories_per_row: self.page_starts.pages_per_row(),
            directory_starts: self.directory_starts,
            page_starts: self.page_starts.stored,
            cells: self.cells.stored,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::parser;

    #[test]
    fn a_wide_grid_gives_back_what_was_set() {
        const ROWS: usize = 40;
        let names: Vec<String> = (0..2_500).map(|it| format!("t{it}")).collect();
        let parser = parser(&format!("S -> {}", names.join(" | ")), &[]);
        let grammar = parser.grammar();
        let symbol = |column| Symbol::from_column(column, grammar.terminals.len());
        // The first row is full, and the later ones are ever sparser.
        let value = |row: usize, column: usize| match (column + row) % (1 + row * row) {
            0 => 1 + column as u32 % 3,
            _ => 0,
        };
        let cells = |row| {
            (0..grammar.symbol_count()).map(move |column| (symbol(column), value(row, column)))
        };

        let mut builder = GridBuilder::new(grammar, ROWS);
        for row in 0..ROWS {
            builder.set(cells(row).filter(|&(_, value)| value > 0));
            builder.end_row();
        }
        let grid = builder.finish();
        for row in 0..ROWS {
            for (symbol, value) in cells(row) {
                assert_eq!(grid.get(StateId::new(row), symbol), value);
            }
        }
    }
}
