//! A sparse matrix with constant-time lookup.
//!
//! A dense table for 200,000 states would take gigabytes, nearly all zeros, and sorted rows cost a
//! search on every move. Rows are cut into pages instead, and equal pages are stored once: the
//! empty ones, but also the shifts of hundreds of keywords that a thousand states have in common.
//! The lists of pages are cut and stored in the same way, or with thousands of symbols they would
//! outgrow all the rest.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::StateId;
use crate::grammar::{Grammar, Symbol};

const PAGE: usize = 32;

/// A `u32` for each state and symbol, zero unless set.
#[derive(Debug)]
pub struct Grid {
    terminals: usize,
    lists_per_row: usize,
    /// Where each list starts in `pages`.
    lists: Vec<u32>,
    /// Where each page starts in `cells`.
    pages: Vec<u32>,
    cells: Vec<u32>,
}

impl Grid {
    #[inline]
    pub fn get(&self, state: StateId, symbol: Symbol) -> u32 {
        let column = symbol.column(self.terminals);
        let list = self.lists[state.index() * self.lists_per_row + column / (PAGE * PAGE)];
        let page = self.pages[list as usize + column / PAGE % PAGE];
        self.cells[page as usize + column % PAGE]
    }
}

/// A row that is being written, and the pages of the rows before it. The empty page starts at 0.
struct Level {
    row: Vec<u32>,
    /// The pages of `row` that have been written to.
    touched: FixedBitSet,
    stored: Vec<u32>,
    by_hash: FxHashMap<u64, u32>,
}

impl Level {
    fn new(width: usize) -> Self {
        Self {
            row: vec![0; width],
            touched: FixedBitSet::with_capacity(width.div_ceil(PAGE)),
            stored: vec![0; PAGE],
            by_hash: FxHashMap::default(),
        }
    }

    /// Stores the touched pages, and tells where each starts.
    fn end_row(&mut self, mut tell: impl FnMut(usize, u32)) {
        for index in self.touched.ones() {
            let end = self.row.len().min((index + 1) * PAGE);
            let page = &mut self.row[index * PAGE..end];
            let start = self.by_hash.entry(FxBuildHasher.hash_one(&*page)).or_default();
            if !self.stored[*start as usize..].starts_with(page) {
                *start = self.stored.len() as u32;
                self.stored.extend_from_slice(page);
            }
            tell(index, *start);
            page.fill(0);
        }
        self.touched.clear();
    }
}

/// Makes a grid, row after row.
pub struct GridBuilder {
    terminals: usize,
    lists: Vec<u32>,
    pages: Level,
    cells: Level,
}

impl GridBuilder {
    pub fn new(grammar: &Grammar, states: usize) -> Self {
        let cells = Level::new(grammar.symbol_count());
        let pages = Level::new(cells.touched.len());
        let lists = Vec::with_capacity(states * pages.touched.len());
        Self { terminals: grammar.terminals.len(), lists, pages, cells }
    }

    /// Sets cells of the current row. It is quickest if neighbours come together.
    #[inline]
    pub fn set(&mut self, cells: impl IntoIterator<Item = (Symbol, u32)>) {
        let (terminals, row, mut page) = (self.terminals, &mut self.cells.row[..], usize::MAX);
        for (symbol, value) in cells {
            let column = symbol.column(terminals);
            if column / PAGE != page {
                page = column / PAGE;
                self.cells.touched.insert(page);
            }
            row[column] = value;
        }
    }

    pub fn end_row(&mut self) {
        let Self { lists, pages, cells, .. } = self;
        cells.end_row(|index, start| {
            pages.row[index] = start;
            pages.touched.insert(index / PAGE);
        });
        let first = lists.len();
        lists.resize(first + pages.touched.len(), 0);
        pages.end_row(|index, start| lists[first + index] = start);
    }

    pub fn finish(self) -> Grid {
        let Self { terminals, lists, pages, cells } = self;
        let lists_per_row = pages.touched.len();
        Grid { terminals, lists_per_row, lists, pages: pages.stored, cells: cells.stored }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::parser;

    #[test]
    fn a_wide_grid_gives_back_what_was_set() {
        let names: Vec<String> = (0..2_500).map(|it| format!("t{it}")).collect();
        let parser = parser(&format!("S -> {}", names.join(" | ")), &[]);
        let (grammar, states) = (parser.grammar(), 40);
        let symbol = |column| Symbol::from_column(column, grammar.terminals.len());
        let value = |state: usize, column: usize| match (column + state) % (1 + state * state) {
            0 => 1 + column as u32 % 3,
            _ => 0,
        };
        let mut builder = GridBuilder::new(grammar, states);
        let cells =
            |state| (0..grammar.symbol_count()).map(move |it| (symbol(it), value(state, it)));
        for state in 0..states {
            builder.set(cells(state).filter(|cell| cell.1 > 0));
            builder.end_row();
        }
        let grid = builder.finish();
        for state in 0..states {
            assert!(
                cells(state).all(|(symbol, value)| grid.get(StateId::new(state), symbol) == value)
            );
        }
    }
}
