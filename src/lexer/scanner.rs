//! Cutting a text into tokens: the longest match wins, then the earlier rule.

use std::ops::Range;
use std::rc::Rc;

use super::action::{ActionOutcome, ActionState};
use super::fast_path::FastDfa;
use super::matcher::Matcher;
use super::observer::{ScanObserver, ScannerEvent};
use super::{ConditionId, DfaState, Effect, Lexer, Token, TrialScanner};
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

/// A rule, and where its match ends.
pub type Match = (usize, usize);

/// Each call is given the text, since a correction may change what is still to be read.
pub struct Scanner<'a> {
    lexer: &'a Lexer,
    matcher: Matcher<'a>,
    memory: ActionState,
    tokens: Vec<Token>,
    /// The start of the text that earlier matches handed on to the next.
    carried: Option<usize>,
    /// For each start condition, the start of the skipped match that last left it.
    left_at: Vec<Option<usize>>,
    /// Where `yyless` last cut a match, and whether all of that match ended a line. Flex goes by
    /// that.
    cut: Option<(usize, bool)>,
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

    /// The start condition that swallows the end of `text`, as an unclosed string's does, and where
    /// it is entered.
    pub fn unclosed(&self, text: &str) -> Option<(ConditionId, usize)> {
        if self.world.conditions <= 1 {
            return None;
        }
        let (mut scanner, mut start) = (Scanner::new(self, text.len()), 0);
        while start < text.len() && scanner.stop.is_none() {
            let found = scanner.find(text, start, &mut ());
            start = scanner.take(text, start, found, &mut ());
        }
        let condition = scanner.memory.condition;
        let is_open = scanner.stop.is_none() && condition != self.first_memory.condition;
        Some((condition, scanner.opened().filter(|_| is_open)?))
    }

    /// Returns the tokens that `take` was not given, or none once it has refused more.
    fn run(&self, text: &str, enough: usize, mut take: impl FnMut(&[Token]) -> bool) -> Vec<Token> {
        let mut scanner = Scanner::new(self, text.len());
        let track = FastDfa::new(self, text.len());
        // A sprint never reads what an earlier one has, which keeps the whole linear.
        let (mut start, mut sprinted) = (0, 0);
        while start < text.len() && scanner.stop.is_none() {
            match track.as_ref().filter(|_| start >= sprinted && scanner.is_at_rest()) {
                Some(track) => {
                    (start, sprinted) = track.sprint(text, start, &mut scanner.tokens, enough)
                }
                None => {
                    let found = scanner.find(text, start, &mut ());
                    start = scanner.take(text, start, found, &mut ());
                }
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
        scanner.finish(text, &mut ())
    }
}

/// A DFA that reads bytes can stop inside a character, and then takes the rest of it.
#[inline]
fn boundary(text: &str, mut offset: usize) -> usize {
    while !text.is_char_boundary(offset) {
        offset += 1;
    }
    offset
}

impl<'a> Scanner<'a> {
    pub fn new(lexer: &'a Lexer, text_length: usize) -> Self {
        Self {
            lexer,
            matcher: Matcher::new(&lexer.dfa),
            memory: lexer.first_memory.clone(),
            tokens: Vec::new(),
            carried: None,
            cut: None,
            left_at: vec![None; lexer.world.conditions],
            rereads: FREE_REREADS + REREADS_PER_BYTE * text_length,
            stop: None,
        }
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// Whether a rule has ended the input.
    pub fn is_stopped(&self) -> bool {
        self.stop.is_some()
    }

    pub fn has_seen_end(&self) -> bool {
        self.matcher.has_seen_end
    }

    /// To be called when the text ahead has changed or grown.
    pub fn forget(&mut self) {
        self.matcher = Matcher::new(&self.lexer.dfa);
    }

    /// Whether the next token starts as the first one did.
    fn is_at_rest(&self) -> bool {
        self.memory.condition == self.lexer.first_memory.condition && self.carried.is_none()
    }

    /// The state in which a match at `start` begins.
    #[inline]
    pub fn first_state(&self, text: &str, start: usize) -> DfaState {
        self.lexer.dfa.start(self.memory.condition, self.is_at_line_start(text, start))
    }

    #[inline]
    fn is_at_line_start(&self, text: &str, start: usize) -> bool {
        match self.cut {
            Some((offset, ended_line)) if offset == start => ended_line,
            _ => start == 0 || text.as_bytes()[start - 1] == b'\n',
        }
    }

    /// A trial scanner in `state`, which the next match has reached by `prefix`.
    pub fn probe(&self, state: DfaState, prefix: &str) -> TrialScanner<'a> {
        TrialScanner::new(self.lexer, state, prefix, self.memory.top())
    }

    /// The match at `start`. Nothing is done about it yet.
    #[inline]
    pub fn find(
        &mut self,
        text: &str,
        start: usize,
        watch: &mut impl ScanObserver,
    ) -> Option<Match> {
        let (state, condition) = (self.first_state(text, start), self.memory.condition);
        watch.see(ScannerEvent::Start { state, offset: start as u32, condition });
        let (rule, end) = self.matcher.longest(text, state, start, watch)?;
        watch.see(ScannerEvent::Win { rule: rule as u32 });
        if !self.lexer.rules[rule].has_keywords {
            return Some((rule, end));
        }
        let keyword = self.lexer.keywords.find(&text[start..boundary(text, end)]);
        watch.see(ScannerEvent::LookUp { is_keyword: keyword.is_some() });
        Some((keyword.map_or(rule, |keyword| keyword.rule), end))
    }

    /// Whether taking what was found would give an unknown token.
    pub fn is_fault(&self, text: &str, start: usize, found: Option<Match>) -> bool {
        found.is_none_or(|(rule, end)| {
            let matched = &text.as_bytes()[start..end.min(text.len())];
            !self.lexer.rules[rule].is_plain
                && self.lexer.is_fault(rule, matched, &mut Rc::new(self.memory.top()))
        })
    }

    /// Acts on what was found at `start`, and returns where the next match starts.
    #[inline]
    pub fn take(
        &mut self,
        text: &str,
        start: usize,
        found: Option<Match>,
        watch: &mut impl ScanObserver,
    ) -> usize {
        let Some((rule, end)) = found else {
            self.carried = None;
            return self.add(TerminalId::UNKNOWN, start, boundary(text, start + 1), watch);
        };
        let conduct = &self.lexer.rules[rule];
        if !conduct.is_plain || self.carried.is_some() {
            return self.act(text, start, (rule, end), watch);
        }
        let span = Span::new(start, boundary(text, end));
        watch.see(ScannerEvent::Outcome {
            effect: conduct.effect,
            start: span.start,
            end: span.end,
        });
        if let Effect::Emit(terminal) = conduct.effect {
            self.tokens.push(Token { terminal, span });
        }
        span.end as usize
    }

    #[inline(never)]
    fn act(
        &mut self,
        text: &str,
        start: usize,
        (rule, match_end): Match,
        watch: &mut impl ScanObserver,
    ) -> usize {
        let (conduct, before) = (&self.lexer.rules[rule], self.memory.condition);
        let split = self.lexer.dfa.splits[rule];
        let end = split.map_or(match_end, |it| self.matcher.head_end(text, it, start, match_end));
        let first = self.carried.take().unwrap_or(start);
        let matched = &text.as_bytes()[first..end];
        let outcome = match &conduct.action {
            Some(code) => self.memory.run(code, conduct.effect, matched, &self.lexer.world),
            None => ActionOutcome { effect: conduct.effect, kept: matched.len(), more: false },
        };
        let (end, match_end) = (boundary(text, first + outcome.kept), match_end.min(text.len()));
        let cost = match_end.saturating_sub(end) + if end <= start { STANDSTILL } else { 0 };
        let Some(rereads) = self.rereads.checked_sub(cost) else {
            return self.add(TerminalId::UNKNOWN, first, boundary(text, match_end), watch);
        };
        self.rereads = rereads;
        self.cut = (outcome.kept < matched.len()).then(|| (end, matched.ends_with(b"\n")));
        if end < match_end {
            watch.see(ScannerEvent::GiveBack { end: end as u32 });
        }
        self.note_switch(before, watch);
        match outcome.effect {
            Effect::Emit(terminal) => self.add_closing(text, terminal, before, first..end, watch),
            effect @ Effect::Skip => {
                let skip = ScannerEvent::Outcome { effect, start: first as u32, end: end as u32 };
                watch.see(if outcome.more { ScannerEvent::Carry } else { skip });
                self.carried = outcome.more.then_some(first);
                if self.memory.condition != before {
                    self.left_at[before] = Some(first);
                }
            }
        }
        end
    }

    fn note_switch(&self, before: ConditionId, watch: &mut impl ScanObserver) {
        if self.memory.condition != before {
            watch.see(ScannerEvent::Switch(self.memory.condition));
        }
    }

    /// A rule that returns to a start condition with a token, as a string's closing quote does,
    /// gives it all the text skipped since that condition was left. A line end only closes a
    /// comment.
    fn add_closing(
        &mut self,
        text: &str,
        terminal: TerminalId,
        before: ConditionId,
        Range { start, end }: Range<usize>,
        watch: &mut impl ScanObserver,
    ) {
        let (now, last_end) = (self.memory.condition, self.last_end());
        let closes = now != before && &text[start..end] != "\n";
        match self.left_at[now].filter(|&left| closes && (last_end..=start).contains(&left)) {
            Some(left) if start == end => {
                self.add(terminal, left, left + text[left..end].trim_end().len(), watch)
            }
            left => self.add(terminal, left.unwrap_or(start), end, watch),
        };
    }

    /// Where the scanner last left a start condition, if it has given no token since.
    fn opened(&self) -> Option<usize> {
        self.left_at.iter().flatten().copied().filter(|&left| left >= self.last_end()).max()
    }

    fn last_end(&self) -> usize {
        self.tokens.last().map_or(0, |token| token.span.end as usize)
    }

    fn add(
        &mut self,
        terminal: TerminalId,
        start: usize,
        end: usize,
        watch: &mut impl ScanObserver,
    ) -> usize {
        let (span, effect) = (Span::new(start, end), Effect::Emit(terminal));
        watch.see(ScannerEvent::Outcome { effect, start: span.start, end: span.end });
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

    fn run_end_actions(&mut self, text: &str, watch: &mut impl ScanObserver) {
        let end = text.len();
        for _ in 0..MAX_END_ACTIONS {
            let index = self.lexer.end_actions[self.memory.condition];
            let Some(index) = index.filter(|_| self.stop.is_none()) else { return };
            let (code, before) = (&self.lexer.end_code[index], self.memory.clone());
            let effect = self.memory.run(code, Effect::Skip, &[], &self.lexer.world).effect;
            self.note_switch(before.condition, watch);
            match effect {
                Effect::Emit(TerminalId::END) => return,
                // The fault is what was opened and never closed.
                Effect::Emit(TerminalId::UNKNOWN) => {
                    self.add(TerminalId::UNKNOWN, self.opened().unwrap_or(end), end, watch);
                    return;
                }
                Effect::Emit(terminal) => {
                    self.add_closing(text, terminal, before.condition, end..end, watch)
                }
                Effect::Skip => {}
            }
            if self.memory == before {
                return;
            }
        }
    }

    /// All the tokens, the last of which is `$`.
    pub fn finish(mut self, text: &str, watch: &mut impl ScanObserver) -> Vec<Token> {
        self.run_end_actions(text, watch);
        let is_dollar = |token: &mut Token| {
            token.terminal == TerminalId::UNKNOWN && &text[token.span.range()] == "$"
        };
        let written = self.tokens.pop_if(|token| self.lexer.final_dollar && is_dollar(token));
        if self.stop.is_none() {
            let (effect, end) = (Effect::Emit(TerminalId::END), text.len() as u32);
            let start = written.map_or(end, |token| token.span.start);
            watch.see(ScannerEvent::Outcome { effect, start, end });
        }
        // Right after the last token is where people look for what is missing.
        let implied = Span::empty(self.last_end() as u32);
        let span = self.stop.or(written.map(|token| token.span)).unwrap_or(implied);
        self.tokens.push(Token { terminal: TerminalId::END, span });
        self.tokens
    }
}
