//! A fast check that a long input has no error, for when nothing else is asked about it.
//!
//! The machine keeps every token, because repairs look ahead and back, and it reads a table that is
//! packed to be small. On megabytes of valid input, those two costs are most of the time. The
//! recogniser takes tokens a block at a time, and reads a dense copy of the table in which each
//! cell holds all that its action needs:
//!
//! ```text
//! the table's cell        the dense cell, in a table of w columns
//! shift 7                 Shift(7 × w)
//! reduce T → T * F •      Reduce { length: 3, goto_column: the column of T }
//! ```
//!
//! The recogniser can only accept. At anything else, such as an action that bears on the verdict,
//! it gives up, and the machine parses the input from its start.

use crate::engine::Parser;
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::Token;
use crate::table::{Action, StateId, Table};

/// The moves that read no token are limited to this many for each byte of input, so that the
/// recogniser also gives up on a parser that loops.
const MOVES_PER_BYTE: usize = 64;

/// A cell of the dense table. A state is represented by the offset of its row.
#[derive(Clone, Copy)]
enum DenseCell {
    /// A shift or a goto.
    Shift(u32),
    Reduce {
        length: u16,
        goto_column: u32,
    },
    Accept,
    GiveUp,
}

/// The cells of `table`, row by row, with one column for each symbol.
fn dense_cells(table: &Table) -> Vec<DenseCell> {
    let grammar = &*table.grammar;
    let width = grammar.symbol_count();
    let terminal_count = grammar.terminals.len();
    let cell = |state: StateId, column: usize| {
        let action = match Symbol::from_column(column, terminal_count) {
            Symbol::Terminal(terminal) => table.action(state, terminal),
            nonterminal => table.successor(state, nonterminal).map_or(Action::Error, Action::Shift),
        };
        match action {
            Action::Shift(next) => DenseCell::Shift((next.index() * width) as u32),
            Action::Reduce(rule) if grammar.rules[rule].bears_on_verdict() => DenseCell::GiveUp,
            Action::Reduce(rule) => {
                let rule = &grammar.rules[rule];
                let goto_column = Symbol::Nonterminal(rule.lhs).column(terminal_count) as u32;
                match u16::try_from(rule.rhs.len()) {
                    Ok(length) => DenseCell::Reduce { length, goto_column },
                    Err(_) => DenseCell::GiveUp,
                }
            }
            Action::Accept => DenseCell::Accept,
            Action::Predict(_) | Action::Match | Action::Error => DenseCell::GiveUp,
        }
    };
    table.state_ids().flat_map(|state| (0..width).map(move |column| cell(state, column))).collect()
}

/// The state of the recogniser between two blocks of tokens.
struct Recognizer {
    cells: Vec<DenseCell>,
    stack: Vec<u32>,
    moves_left: usize,
    tokens_shifted: usize,
    has_accepted: bool,
}

impl Recognizer {
    /// Parses a block of tokens, and returns whether to go on with the next block.
    fn read_block(&mut self, tokens: &[Token]) -> bool {
        // The loop works on locals, which the compiler can keep in registers.
        let cells = &self.cells[..];
        let mut stack = std::mem::take(&mut self.stack);
        let mut moves_left = self.moves_left;
        let mut top = stack[stack.len() - 1];
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            top = match cells[top as usize + token.terminal.index()] {
                DenseCell::Shift(next) if token.terminal != TerminalId::END => {
                    index += 1;
                    next
                }
                _ if moves_left == 0 => return false,
                // Bison's automata shift `$`, which remains the current token.
                DenseCell::Shift(next) => {
                    moves_left -= 1;
                    next
                }
                DenseCell::Reduce { length, goto_column } => {
                    moves_left -= 1;
                    stack.truncate(stack.len() - usize::from(length));
                    let goto = cells[(stack[stack.len() - 1] + goto_column) as usize];
                    let DenseCell::Shift(next) = goto else { return false };
                    next
                }
                last => {
                    self.has_accepted = matches!(last, DenseCell::Accept);
                    self.tokens_shifted += index;
                    return false;
                }
            };
            stack.push(top);
        }
        self.stack = stack;
        self.moves_left = moves_left;
        self.tokens_shifted += index;
        true
    }
}

impl Parser {
    /// The number of tokens of `text`, if the recogniser accepts it. `None` says nothing about the
    /// text: the recogniser runs only on LR tables with k = 1, and only if the text is long enough
    /// to pay for the dense table.
    pub fn recognize(&self, text: &str) -> Option<usize> {
        let cell_count = self.table.state_count() * self.grammar().symbol_count();
        if self.table.is_top_down() || self.table.lookahead_len() > 1 || cell_count > text.len() {
            return None;
        }
        // It would accept without noticing a second tree.
        if self.is_glr() && self.table.conflict_counts().total() > 0 {
            return None;
        }
        if !self.language.lexer.actions.parser_actions.is_empty() {
            return None;
        }
        let mut recognizer = Recognizer {
            cells: dense_cells(&self.table),
            stack: vec![0],
            moves_left: MOVES_PER_BYTE * text.len(),
            tokens_shifted: 0,
            has_accepted: false,
        };
        self.language.lexer.scan_in_blocks(text, |tokens| recognizer.read_block(tokens));
        recognizer.has_accepted.then_some(recognizer.tokens_shifted)
    }
}
