//! Cutting a text into tokens: the longest match wins, then the earlier rule.

use super::action::{Memory, Outcome};
use super::matcher::Matcher;
use super::sprint::Track;
use super::{ConditionId, Effect, Lexer, Token};
use crate::grammar::TerminalId;
use crate::text::Span;

/// Trailing context and actions give text back, so a rule could read it again and again, or never
/// move on. Each byte of the input pays for so much of that; beyond it, such matches are unknown
/// tokens.
const REREADS_PER_BYTE: usize = 32;
const FREE_REREADS: usize = 1 << 20;
/// What it costs to keep nothing of a match.
const STANDSTILL: usize = 32;
/// The action at the end of the text is run again while it changes something, but not for ever.
const MAX_END_ACTIONS: usize = 1000;
/// Few enough to stay in the processor's cache.
const TOKENS_PER_BLOCK: usize = 2048;

struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    matcher: Matcher<'a>,
    memory: Memory,
    tokens: Vec<Token>,
    /// The start of the text that earlier matches handed on to the next.
    carried: Option<usize>,
    /// For each start condition, the start of the skipped match that last left it.
    left_at: Vec<Option<usize>>,
    rereads: usize,
    /// Where a rule ended the input.
    stop: Option<Span>,
}

impl Lexer {
    /// The tokens of `text`, the last of which is `$`. A stretch that fits no pattern is one
    /// unknown token.
    pub fn scan(&self, text: &str) -> Vec<Token> {
        self.run(text, usize::MAX, |_| true)
    }

    /// Hands the same tokens to `take` a few thousand at a time, for as long as it wants more.
    pub fn scan_in_blocks(&self, text: &str, mut take: impl FnMut(&[Token]) -> bool) {
        let rest = self.run(text, TOKENS_PER_BLOCK, &mut take);
        if !rest.is_empty() {
            take(&rest);
        }
    }

    /// Returns the tokens that `take` was not given, or none once it has refused more.
    fn run(&self, text: &str, enough: usize, mut take: impl FnMut(&[Token]) -> bool) -> Vec<Token> {
        let mut scanner = Scanner {
            lexer: self,
            text,
            matcher: Matcher::new(&self.dfa, text),
            memory: self.first_memory.clone(),
            tokens: Vec::new(),
            carried: None,
            left_at: vec![None; self.world.conditions],
            rereads: FREE_REREADS + REREADS_PER_BYTE * text.len(),
            stop: None,
        };
        let track = Track::new(self, text.len());
        // A sprint never reads what an earlier one has, which keeps the whole linear.
        let (mut start, mut sprinted) = (0, 0);
        while start < text.len() && scanner.stop.is_none() {
            match track.as_ref().filter(|_| start >= sprinted && scanner.is_at_rest()) {
                Some(track) => {
                    (start, sprinted) = track.sprint(text, start, &mut scanner.tokens, enough)
                }
                None => start = scanner.step(start),
            }
            if scanner.tokens.len() >= enough {
                // The last token stays, since the next match may still lengthen it.
                let done = scanner.tokens.len() - 1;
                if !take(&scanner.tokens[..done]) {
                    return Vec::new();
                }
                scanner.tokens.drain(..done);
            }
        }
        scanner.run_end_actions();
        scanner.finish()
    }
}

impl Scanner<'_> {
    /// Whether the next token starts as the first one did.
    fn is_at_rest(&self) -> bool {
        self.memory.condition == self.lexer.first_memory.condition && self.carried.is_none()
    }

    /// Makes one match, and returns where the next starts.
    #[inline]
    fn step(&mut self, start: usize) -> usize {
        let at_line_start = start == 0 || self.text.as_bytes()[start - 1] == b'\n';
        let row = self.lexer.dfa.start(self.memory.condition, at_line_start);
        let Some((rule, end)) = self.matcher.longest(row, start) else {
            self.carried = None;
            return self.add(TerminalId::UNKNOWN, start, self.boundary(start + 1));
        };
        let conduct = &self.lexer.rules[rule];
        if !conduct.is_plain || self.carried.is_some() {
            return self.act(rule, start, end);
        }
        let end = self.boundary(end);
        if let Effect::Emit(terminal) = conduct.effect {
            self.tokens.push(Token { terminal, span: Span::new(start, end) });
        }
        end
    }

    /// A DFA that reads bytes can stop inside a character, and then takes the rest of it.
    #[inline]
    fn boundary(&self, mut offset: usize) -> usize {
        while !self.text.is_char_boundary(offset) {
            offset += 1;
        }
        offset
    }

    #[inline(never)]
    fn act(&mut self, rule: usize, start: usize, match_end: usize) -> usize {
        let (conduct, before) = (&self.lexer.rules[rule], self.memory.condition);
        let split = self.lexer.dfa.splits[rule];
        let end = split.map_or(match_end, |split| self.matcher.head_end(split, start, match_end));
        let first = self.carried.take().unwrap_or(start);
        let text = &self.text.as_bytes()[first..end];
        let outcome = match &conduct.action {
            Some(code) => self.memory.run(code, conduct.effect, text, &self.lexer.world),
            None => Outcome { effect: conduct.effect, kept: text.len(), more: false },
        };
        let (end, match_end) =
            (self.boundary(first + outcome.kept), match_end.min(self.text.len()));
        let cost = match_end.saturating_sub(end) + if end <= start { STANDSTILL } else { 0 };
        let Some(rereads) = self.rereads.checked_sub(cost) else {
            return self.add(TerminalId::UNKNOWN, first, self.boundary(match_end));
        };
        self.rereads = rereads;
        match outcome.effect {
            Effect::Emit(terminal) => self.add_closing(terminal, before, first, end),
            Effect::Skip => {
                self.carried = outcome.more.then_some(first);
                if self.memory.condition != before {
                    self.left_at[before] = Some(first);
                }
            }
        }
        end
    }

    /// A rule that returns to a start condition with a token, as a string's closing quote does, gives
    /// it all the text skipped since that condition was left. A line end only closes a comment.
    fn add_closing(&mut self, terminal: TerminalId, before: ConditionId, start: usize, end: usize) {
        let (now, last_end) = (self.memory.condition, self.last_end());
        let closes = now != before && &self.text[start..end] != "\n";
        match self.left_at[now].filter(|&left| closes && (last_end..=start).contains(&left)) {
            Some(left) if start == end => {
                self.add(terminal, left, left + self.text[left..end].trim_end().len())
            }
            left => self.add(terminal, left.unwrap_or(start), end),
        };
    }

    fn last_end(&self) -> usize {
        self.tokens.last().map_or(0, |token| token.span.end as usize)
    }

    fn add(&mut self, terminal: TerminalId, start: usize, end: usize) -> usize {
        let span = Span::new(start, end);
        match (terminal, self.tokens.last_mut()) {
            (TerminalId::END, _) => self.stop = Some(span),
            (TerminalId::UNKNOWN, Some(last))
                if last.terminal == terminal && last.span.end == span.start =>
            {
                last.span.end = span.end;
            }
            _ => self.tokens.push(Token { terminal, span }),
        }
        end
    }

    fn run_end_actions(&mut self) {
        let end = self.text.len();
        for _ in 0..MAX_END_ACTIONS {
            let index = self.lexer.end_actions[self.memory.condition];
            let Some(index) = index.filter(|_| self.stop.is_none()) else { return };
            let (code, before) = (&self.lexer.end_code[index], self.memory.clone());
            match self.memory.run(code, Effect::Skip, &[], &self.lexer.world).effect {
                Effect::Emit(TerminalId::END) => return,
                // The fault is what was opened and never closed.
                Effect::Emit(TerminalId::UNKNOWN) => {
                    let last_end = self.last_end();
                    let opened = self.left_at.iter().flatten().filter(|&&left| left >= last_end);
                    self.add(TerminalId::UNKNOWN, opened.max().copied().unwrap_or(end), end);
                    return;
                }
                Effect::Emit(terminal) => self.add_closing(terminal, before.condition, end, end),
                Effect::Skip => {}
            }
            if self.memory == before {
                return;
            }
        }
    }

    fn finish(mut self) -> Vec<Token> {
        let is_dollar = |token: &mut Token| {
            token.terminal == TerminalId::UNKNOWN && &self.text[token.span.range()] == "$"
        };
        let written = self.tokens.pop_if(|token| self.lexer.final_dollar && is_dollar(token));
        // Right after the last token is where people look for what is missing.
        let implied = Span::empty(self.last_end() as u32);
        let span = self.stop.or(written.map(|token| token.span)).unwrap_or(implied);
        self.tokens.push(Token { terminal: TerminalId::END, span });
        self.tokens
    }
}
