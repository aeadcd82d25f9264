//! Seeing quickly that a long input has no error, when nothing else is asked about it.
//!
//! The machine keeps every token, because repairs look ahead and back, and it reads a table that is
//! packed to be small. On megabytes of sound input those two costs are most of the time. Here tokens
//! come a block at a time, and each cell of a dense copy of the table holds all that its action needs.
//! A skim can only say yes: at anything else it gives up, and the machine starts from the beginning.

use crate::engine::Parser;
use crate::grammar::{Symbol, TerminalId};
use crate::table::{Action, StateId, Table};

/// Moves allowed for each byte of input, so that a parser that loops gives up too.
const MOVES_PER_BYTE: usize = 64;

/// A state is the offset of its row.
#[derive(Clone, Copy)]
enum Cell {
    Shift(u32),
    Reduce { length: u16, goto_column: u32 },
    Accept,
    GiveUp,
}

fn dense(table: &Table) -> Vec<Cell> {
    let grammar = &*table.grammar;
    let (width, terminals) = (grammar.symbol_count(), grammar.terminals.len());
    let cell = |state: StateId, column: usize| {
        let action = match Symbol::from_column(column, terminals) {
            Symbol::Terminal(terminal) => table.action(state, terminal),
            goto => table.successor(state, goto).map_or(Action::Error, Action::Shift),
        };
        match action {
            Action::Shift(next) => Cell::Shift((next.index() * width) as u32),
            Action::Reduce(rule) => {
                let rule = &grammar.rules[rule];
                let goto_column = Symbol::Nonterminal(rule.lhs).column(terminals) as u32;
                let length = u16::try_from(rule.rhs.len());
                length.map_or(Cell::GiveUp, |length| Cell::Reduce { length, goto_column })
            }
            Action::Accept => Cell::Accept,
            Action::Predict(_) | Action::Match | Action::Error => Cell::GiveUp,
        }
    };
    table.state_ids().flat_map(|state| (0..width).map(move |column| cell(state, column))).collect()
}

impl Parser {
    /// The number of tokens of `text`, if it is long enough to pay for a skim and is a sentence.
    pub fn recognize(&self, text: &str) -> Option<usize> {
        let size = self.table.state_count() * self.grammar().symbol_count();
        let is_plain = !self.table.is_top_down() && self.table.lookahead_len() == 1;
        let cells = (is_plain && size <= text.len()).then(|| dense(&self.table))?;
        let (mut stack, mut fuel) = (vec![0u32], MOVES_PER_BYTE * text.len());
        let (mut count, mut accepted) = (0, false);
        self.language.lexer.scan_in_blocks(text, |tokens| {
            let (mut own, mut left) = (std::mem::take(&mut stack), fuel);
            let (mut top, mut index) = (own[own.len() - 1], 0);
            while let Some(token) = tokens.get(index) {
                top = match cells[top as usize + token.terminal.index()] {
                    Cell::Shift(next) if token.terminal != TerminalId::END => {
                        index += 1;
                        next
                    }
                    _ if left == 0 => return false,
                    Cell::Shift(next) => {
                        left -= 1;
                        next
                    }
                    Cell::Reduce { length, goto_column } => {
                        left -= 1;
                        own.truncate(own.len() - usize::from(length));
                        let Cell::Shift(next) = cells[(own[own.len() - 1] + goto_column) as usize]
                        else {
                            return false;
                        };
                        next
                    }
                    last => {
                        accepted = matches!(last, Cell::Accept);
                        count += index;
                        return false;
                    }
                };
                own.push(top);
            }
            (stack, fuel, count) = (own, left, count + index);
            true
        });
        accepted.then_some(count)
    }
}
