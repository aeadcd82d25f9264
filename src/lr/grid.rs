//! A sparse matrix with constant-time lookup.
//!
//! A dense table for 200,000 states would take gigabytes, nearly all zeros, and sorted rows cost a
//! search on every move. Rows are cut into pages instead, and all the empty pages are one page.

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
    pub fn new(grammar: &Grammar, states: usize) -> Self {
        let terminals = grammar.terminals.len();
        let pages_per_row = (terminals + grammar.nonterminals.len()).div_ceil(PAGE);
        let pages = vec![0; states * pages_per_row];
        Self { terminals, pages_per_row, pages, cells: vec![0; PAGE] }
    }

    #[inline]
    fn locate(&self, state: StateId, symbol: Symbol) -> (usize, usize) {
        let column = match symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Nonterminal(nonterminal) => self.terminals + nonterminal.index(),
        };
        (state.index() * self.pages_per_row + column / PAGE, column % PAGE)
    }

    #[inline]
    pub fn get(&self, state: StateId, symbol: Symbol) -> u32 {
        let (page, offset) = self.locate(state, symbol);
        self.cells[self.pages[page] as usize + offset]
    }

    pub fn set(&mut self, state: StateId, symbol: Symbol, value: u32) {
        let (page, offset) = self.locate(state, symbol);
        if self.pages[page] == 0 {
            self.pages[page] = self.cells.len() as u32;
            self.cells.extend([0; PAGE]);
        }
        self.cells[self.pages[page] as usize + offset] = value;
    }
}
