//! A sparse matrix with constant-time lookup.
//!
//! A dense table for 200,000 states would take gigabytes, nearly all zeros, and sorted rows cost a
//! search on every move. Rows are cut into pages instead, and equal pages are stored once: the
//! empty ones, but also the shifts of hundreds of keywords that a thousand states have in common.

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
    pages_per_row: usize,
    /// Where each page starts in `cells`; 0 is the empty page.
    pages: Vec<u32>,
    cells: Vec<u32>,
}

impl Grid {
    #[inline]
    pub fn get(&self, state: StateId, symbol: Symbol) -> u32 {
        let column = symbol.column(self.terminals);
        let page = self.pages[state.index() * self.pages_per_row + column / PAGE];
        self.cells[page as usize + column % PAGE]
    }
}

/// Makes a grid, row after row.
pub struct GridBuilder {
    grid: Grid,
    state: usize,
    row: Vec<u32>,
    /// The pages of `row` that have been written to.
    touched: FixedBitSet,
    by_hash: FxHashMap<u64, u32>,
}

impl GridBuilder {
    pub fn new(grammar: &Grammar, states: usize) -> Self {
        let terminals = grammar.terminals.len();
        let pages_per_row = grammar.symbol_count().div_ceil(PAGE);
        let pages = vec![0; states * pages_per_row];
        Self {
            grid: Grid { terminals, pages_per_row, pages, cells: vec![0; PAGE] },
            state: 0,
            row: vec![0; pages_per_row * PAGE],
            touched: FixedBitSet::with_capacity(pages_per_row),
            by_hash: FxHashMap::default(),
        }
    }

    /// Sets cells of the current row. It is quickest if neighbours come together.
    #[inline]
    pub fn set(&mut self, cells: impl IntoIterator<Item = (Symbol, u32)>) {
        let (terminals, row, mut page) = (self.grid.terminals, &mut self.row[..], usize::MAX);
        for (symbol, value) in cells {
            let column = symbol.column(terminals);
            if column / PAGE != page {
                page = column / PAGE;
                self.touched.insert(page);
            }
            row[column] = value;
        }
    }

    pub fn end_row(&mut self) {
        let Grid { pages_per_row, pages, cells, .. } = &mut self.grid;
        for index in self.touched.ones() {
            let page = &mut self.row[index * PAGE..][..PAGE];
            let start = self.by_hash.entry(FxBuildHasher.hash_one(&*page)).or_default();
            if cells[*start as usize..][..PAGE] != *page {
                *start = cells.len() as u32;
                cells.extend_from_slice(page);
            }
            pages[self.state * *pages_per_row + index] = *start;
            page.fill(0);
        }
        self.touched.clear();
        self.state += 1;
    }

    pub fn finish(self) -> Grid {
        self.grid
    }
}
