//! Cutting ordinary text without a branch for each token.
//!
//! A scanner spends most of its time on mispredicted branches, one or two at each token's end. But
//! most tokens end right where the DFA dies, and need no action. So the DFA is run over a block of
//! text, restarting wherever it dies and noting the place. The notes are then turned into tokens, up
//! to the first that is not so simple, which is left to the full scanner.

use std::hint::select_unpredictable;

use super::dfa::Row;
use super::{Effect, Lexer, Token};
use crate::grammar::TerminalId;
use crate::text::Span;

const BLOCK: usize = 512;

impl Lexer {
    /// Adds the simple tokens from `start` on. Returns where they end, and how far the text was read.
    pub(super) fn sprint(
        &self,
        first: Row,
        text: &str,
        mut start: usize,
        tokens: &mut Vec<Token>,
    ) -> (usize, usize) {
        let (mut row, mut offset) = (first, start);
        let mut deaths = [(Row::DEAD, 0u32); BLOCK];
        let mut found = [Token { terminal: TerminalId::END, span: Span::default() }; BLOCK];
        while offset < text.len() {
            let (mut count, block_end) = (0, text.len().min(offset + BLOCK));
            while offset < block_end
                && let Some((class, length)) = self.dfa.classes.at(text, offset)
            {
                let next = self.dfa.next(row, class);
                deaths[count % BLOCK] = (row, offset as u32);
                count += usize::from(next == Row::DEAD);
                row = select_unpredictable(next == Row::DEAD, self.dfa.next(first, class), next);
                offset += length;
            }
            let mut kept = 0;
            let is_all_simple = deaths[..count].iter().all(|&(row, end)| {
                let conduct = self.dfa.accepted_rule(row).map(|rule| &self.rules[rule]);
                let Some(conduct) = conduct.filter(|it| it.is_plain && end as usize > start) else {
                    return false;
                };
                let terminal = match conduct.effect {
                    Effect::Emit(terminal) => terminal,
                    Effect::Skip => TerminalId::END,
                };
                found[kept % BLOCK] = Token { terminal, span: Span::new(start, end as usize) };
                kept += usize::from(terminal != TerminalId::END);
                start = end as usize;
                true
            });
            tokens.extend_from_slice(&found[..kept]);
            if !is_all_simple {
                break;
            }
        }
        (start, offset)
    }
}
