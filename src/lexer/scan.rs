//! Cutting a text into tokens: the longest match wins, then the earlier rule.
//!
//! The scanner reads until the DFA dies, then backs up to its last accepting state. Done naively
//! that is quadratic: each of many unclosed comments would be read to the end of the text. So a long
//! stretch that led nowhere is remembered, and a later scan that falls into step with it stops
//! (Reps, 1998).

use rustc_hash::FxHashSet;

use super::dfa::{Dfa, Row};
use super::{Effect, Lexer, Token};
use crate::grammar::TerminalId;
use crate::text::Span;

/// Dead ends are recorded once in this many bytes, which bounds both memory and wasted reading.
const STRIDE: usize = 32;

struct Scanner<'a> {
    dfa: &'a Dfa,
    text: &'a str,
    /// States, with their offsets, from which no accepting state is reached.
    dead_ends: FxHashSet<(Row, usize)>,
    last_dead_end: usize,
}

impl Scanner<'_> {
    /// The rule with the longest match at `start`, and where the match ends.
    #[inline]
    fn longest_match(&mut self, start: usize) -> Option<(usize, usize)> {
        let (mut row, mut offset) = (self.dfa.start, start);
        let (mut best, mut best_end) = (row, start);
        while let Some((class, length)) = self.dfa.classes.at(self.text, offset) {
            row = self.dfa.next(row, class);
            if row == Row::DEAD {
                break;
            }
            offset += length;
            if self.dfa.accepted_rule(row).is_some() {
                (best, best_end) = (row, offset);
            } else if offset <= self.last_dead_end
                && offset % STRIDE < length
                && self.dead_ends.contains(&(row, offset))
            {
                break;
            }
        }
        if offset - best_end > STRIDE {
            self.record_dead_ends(best, best_end, offset);
        }
        let rule = self.dfa.accepted_rule(best).filter(|_| best_end > start)?;
        Some((rule, best_end))
    }

    #[cold]
    fn record_dead_ends(&mut self, mut row: Row, mut offset: usize, end: usize) {
        while let Some((class, length)) = self.dfa.classes.at(&self.text[..end], offset) {
            row = self.dfa.next(row, class);
            offset += length;
            if offset % STRIDE < length {
                self.dead_ends.insert((row, offset));
            }
        }
        self.last_dead_end = self.last_dead_end.max(end);
    }
}

impl Lexer {
    /// The tokens of `text`, the last of which is `$`. A stretch that fits no pattern is one
    /// unknown token.
    pub fn scan(&self, text: &str) -> Vec<Token> {
        let dead_ends = FxHashSet::default();
        let mut scanner = Scanner { dfa: &self.dfa, text, dead_ends, last_dead_end: 0 };
        let mut tokens: Vec<Token> = Vec::new();
        let mut start = 0;
        while start < text.len() {
            start = match scanner.longest_match(start) {
                Some((rule, end)) => {
                    if let Effect::Emit(terminal) = self.effects[rule] {
                        tokens.push(Token { terminal, span: Span::new(start, end) });
                    }
                    end
                }
                None => add_unknown(&mut tokens, text, start),
            };
        }
        let is_dollar = |token: &mut Token| {
            token.terminal == TerminalId::UNKNOWN && &text[token.span.range()] == "$"
        };
        let written = tokens.pop_if(|token| self.final_dollar && is_dollar(token));
        // Right after the last token is where people look for what is missing.
        let implied = Span::empty(tokens.last().map_or(0, |token| token.span.end));
        let span = written.map_or(implied, |token| token.span);
        tokens.push(Token { terminal: TerminalId::END, span });
        tokens
    }
}

/// Adds the character at `start` to the unknown token that ends there, or to a new one.
#[cold]
fn add_unknown(tokens: &mut Vec<Token>, text: &str, start: usize) -> usize {
    let end = start + text[start..].chars().next().map_or(1, char::len_utf8);
    match tokens.last_mut() {
        Some(last) if last.terminal == TerminalId::UNKNOWN && last.span.end as usize == start => {
            last.span.end = end as u32;
        }
        _ => tokens.push(Token { terminal: TerminalId::UNKNOWN, span: Span::new(start, end) }),
    }
    end
}
