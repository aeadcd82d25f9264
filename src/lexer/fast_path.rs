//! Cutting ordinary text without a branch for each token.
//!
//! A scanner spends most of its time on mispredicted branches, one or two at each token's end. But
//! most tokens end right where the DFA dies, and need no action. So the DFA is run over a block of
//! text, restarting wherever it dies and noting the place. The notes are then turned into tokens,
//! up to the first that is not so simple, which is left to the full scanner.

use super::classes::{ClassId, Classes};
use super::dfa::DfaState;
use super::keywords::Keywords;
use super::{Effect, Lexer, Token};
use crate::grammar::TerminalId;
use crate::text::Span;

const BLOCK: usize = 512;
/// In place of a terminal: text to skip, and a match that is not simple.
const SKIP: u32 = TerminalId::END.0;
const NEEDS_FULL_SCAN: u32 = TerminalId::UNKNOWN.0;
/// Added to a terminal that has keywords.
const LOOK_UP: u32 = 1 << 31;

/// The DFA with its restarts built in, so that a character costs one look-up. Each state is there
/// twice, and a restart leads to the second copy.
pub(super) struct FastDfa<'a> {
    classes: &'a Classes,
    keywords: &'a Keywords,
    /// Each row: what a match that ends there gives; then a row for each class.
    cells: Vec<u32>,
    first: u32,
}

impl<'a> FastDfa<'a> {
    /// There is none if tokens do not all start in one state, or if the text would not repay it.
    pub fn new(lexer: &'a Lexer, text_length: usize) -> Option<Self> {
        let (dfa, classes) = (&lexer.dfa, &lexer.dfa.classes);
        let [first, at_line_start] =
            [false, true].map(|it| dfa.start(lexer.first_memory.condition, it));
        let size = dfa.rows().len() * (classes.count() + 1);
        if first != at_line_start || classes.reads_bytes || size > text_length {
            return None;
        }
        let mut cells = Vec::with_capacity(2 * size);
        for row in dfa.rows() {
            // The parts of a trailing context accept too, under numbers past the rules.
            let conduct = dfa.accepted_rule(row).and_then(|rule| lexer.rules.get(rule));
            cells.push(
                match conduct.filter(|it| it.is_plain).map(|it| (it.effect, it.has_keywords)) {
                    Some((Effect::Emit(terminal), true)) => terminal.0 + LOOK_UP,
                    Some((Effect::Emit(terminal), false)) => terminal.0,
                    Some((Effect::Skip, _)) => SKIP,
                    None => NEEDS_FULL_SCAN,
                },
            );
            cells.extend((0..classes.count()).map(ClassId::new).map(|class| {
                match dfa.next(row, class) {
                    DfaState::DEAD => size as u32 + dfa.next(first, class).0,
                    next => next.0,
                }
            }));
        }
        cells.extend_from_within(..);
        Some(Self { classes, keywords: &lexer.keywords, cells, first: first.0 })
    }

    #[inline(never)]
    fn look_up(&self, text: &str, tokens: &mut [Token]) {
        // Listing them first saves a branch for each token.
        let (mut names, mut count) = ([0u16; BLOCK], 0);
        for (index, token) in tokens.iter().enumerate() {
            names[count % BLOCK] = index as u16;
            count += usize::from(token.terminal.0 >= LOOK_UP);
        }
        for &index in &names[..count] {
            let token = &mut tokens[usize::from(index)];
            let keyword = self.keywords.find(&text[token.span.range()]);
            token.terminal =
                keyword.map_or(TerminalId(token.terminal.0 - LOOK_UP), |it| it.terminal);
        }
    }

    /// Adds the simple tokens from `start` on, until there are `enough`. Returns where they end,
    /// and how far the text was read.
    #[inline(never)]
    pub fn sprint(
        &self,
        text: &str,
        mut start: usize,
        tokens: &mut Vec<Token>,
        enough: usize,
    ) -> (usize, usize) {
        let (mut row, mut offset, second_copy) = (self.first, start, (self.cells.len() / 2) as u32);
        let mut deaths = [(0u32, 0u32); BLOCK];
        let mut found = [Token { terminal: TerminalId::END, span: Span::default() }; BLOCK];
        while offset < text.len() && tokens.len() < enough {
            let (mut count, block_end) = (0, text.len().min(offset + BLOCK));
            while offset < block_end
                && let Some((class, length)) = self.classes.at(text, offset)
            {
                deaths[count % BLOCK] = (row, offset as u32);
                row = self.cells[1 + class.index()..][row as usize];
                count += usize::from(row >= second_copy);
                offset += length;
            }
            let mut kept = 0;
            let is_all_simple = deaths[..count].iter().all(|&(row, end)| {
                let terminal = self.cells[row as usize];
                if terminal == NEEDS_FULL_SCAN || end as usize <= start {
                    return false;
                }
                found[kept % BLOCK] =
                    Token { terminal: TerminalId(terminal), span: Span::new(start, end as usize) };
                kept += usize::from(terminal != SKIP);
                start = end as usize;
                true
            });
            if !self.keywords.slots.is_empty() {
                self.look_up(text, &mut found[..kept]);
            }
            tokens.extend_from_slice(&found[..kept]);
            if !is_all_simple {
                break;
            }
        }
        (start, offset)
    }
}
