//! The full scanner, which cuts a text into tokens one match at a time.
//!
//! The longest match wins, and of equally long ones the earlier rule's. Each match takes two calls:
//! one finds it, and the other applies it. Lexical correction steps in between the two.
//!
//! ```text
//! rules   IF = if    NAME = [a-z]+    skip " "
//! text    "if iffy"
//!
//! offset 0   IF and NAME both match "if", and IF is earlier     token IF
//! offset 2   only the space matches                             no token
//! offset 3   NAME matches "iffy", which is longer than "if"     token NAME
//! ```
//!
//! Most of this file handles what flex adds to that: start conditions, trailing context, actions
//! that keep less or more than their match, and actions for the end of the text.

use std::ops::Range;
use std::rc::Rc;

use super::action::{ActionOutcome, ActionState};
use super::matcher::{Match, Matcher};
use super::observer::{ScanObserver, ScannerEvent};
use super::{ConditionId, DfaState, Effect, Lexer, Token, TrialScanner};
use crate::grammar::TerminalId;
use crate::text::Span;

/// Trailing context and actions give text back, so a rule could read it again and again, or never
/// move on. The scanner may reread this many bytes for each byte of the input. After that, a match
/// that gives text back is an unknown token.
const REREADS_PER_BYTE: usize = 32;
/// How many bytes the scanner may reread in addition, however short the input is.
const FREE_REREADS: usize = 1 << 20;
/// A match that does not move the scanner forward counts as rereading this many more bytes.
const NO_PROGRESS_COST: usize = 32;
/// The action for the end of the text is repeated while it changes something, up to this many
/// times.
const MAX_END_ACTIONS: usize = 1000;

/// The state of one scan.
///
/// The scanner does not hold the text. Each call is given it, because a lexical correction may
/// change the part that is still to be read.
pub struct Scanner<'a> {
    lexer: &'a Lexer,
    matcher: Matcher<'a>,
    action_state: ActionState,
    pub(super) tokens: Vec<Token>,
    /// Where the text starts that earlier matches have carried over to the next, with `yymore`.
    carried_from: Option<usize>,
    /// For each start condition, the start of the skipped match that last switched away from it.
    left_condition_at: Vec<Option<usize>>,
    /// Set if the latest action shortened its match, with `yyless`.
    shortened: Option<ShortenedMatch>,
    /// How many more bytes may be read again.
    rereads_left: usize,
    /// The match that ended the input, if a rule has emitted `$`.
    early_end: Option<Span>,
}

/// A match that an action has shortened. To decide whether the next match is at the start of a
/// line, flex looks at the end of the whole match, not of the part that is kept.
#[derive(Clone, Copy)]
struct ShortenedMatch {
    /// The end of the part that is kept.
    end: usize,
    /// Whether the whole match ended with a line end.
    ended_line: bool,
}

/// The first character boundary at or after `offset`. A DFA that reads bytes can stop inside a
/// character, and its match then takes the rest of that character.
#[inline]
fn next_boundary(text: &str, mut offset: usize) -> usize {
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
            action_state: lexer.initial_action_state.clone(),
            tokens: Vec::new(),
            carried_from: None,
            left_condition_at: vec![None; lexer.action_env.condition_count],
            shortened: None,
            rereads_left: FREE_REREADS + REREADS_PER_BYTE * text_length,
            early_end: None,
        }
    }

    /// The tokens so far.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// Whether a rule has ended the input.
    pub fn is_stopped(&self) -> bool {
        self.early_end.is_some()
    }

    /// Whether the search for a match has read to the end of the text.
    pub fn has_seen_end(&self) -> bool {
        self.matcher.has_seen_end
    }

    /// Discards what is known of the text ahead. Call this when that text has changed or grown.
    pub fn reset_matcher(&mut self) {
        self.matcher = Matcher::new(&self.lexer.dfa);
    }

    /// The current start condition.
    #[inline]
    pub(super) fn condition(&self) -> ConditionId {
        self.action_state.condition
    }

    /// Whether the scanner is in its first start condition, with no text carried over.
    pub(super) fn can_use_fast_path(&self) -> bool {
        self.condition() == self.lexer.initial_action_state.condition && self.carried_from.is_none()
    }

    /// The state of the DFA in which a match at the offset `start` begins.
    #[inline]
    pub fn first_state(&self, text: &str, start: usize) -> DfaState {
        self.lexer.dfa.start(self.condition(), self.is_at_line_start(text, start))
    }

    #[inline]
    fn is_at_line_start(&self, text: &str, start: usize) -> bool {
        match self.shortened {
            Some(shortened) if shortened.end == start => shortened.ended_line,
            _ => start == 0 || text.as_bytes()[start - 1] == b'\n',
        }
    }

    /// A trial scanner in `state`, which the next match has reached by reading `prefix`.
    pub fn trial_scanner(&self, state: DfaState, prefix: &str) -> TrialScanner<'a> {
        TrialScanner::new(self.lexer, state, prefix, self.action_state.copy_for_trial())
    }

    /// Finds the match at the offset `start`, without acting on it.
    #[inline]
    pub fn find_match(
        &mut self,
        text: &str,
        start: usize,
        observer: &mut impl ScanObserver,
    ) -> Option<Match> {
        let state = self.first_state(text, start);
        let condition = self.condition();
        observer.observe(ScannerEvent::Start { state, offset: start as u32, condition });
        let mut found = self.matcher.longest_match(text, state, start, observer)?;
        observer.observe(ScannerEvent::Win { rule: found.rule as u32 });

        if self.lexer.rules[found.rule].has_keywords {
            let keyword = self.lexer.keywords.find(&text[start..next_boundary(text, found.end)]);
            observer.observe(ScannerEvent::LookUp { is_keyword: keyword.is_some() });
            if let Some(keyword) = keyword {
                found.rule = keyword.rule;
            }
        }
        Some(found)
    }

    /// Whether applying what was `found` at `start` would give an unknown token.
    pub fn would_yield_unknown(&self, text: &str, start: usize, found: Option<Match>) -> bool {
        let Some(Match { rule, end }) = found else { return true };
        if self.lexer.rules[rule].is_plain {
            return false;
        }
        let matched = &text.as_bytes()[start..end.min(text.len())];
        self.lexer.yields_unknown(rule, matched, &mut Rc::new(self.action_state.copy_for_trial()))
    }

    /// Acts on what was `found` at `start`, and returns the offset at which the next match starts.
    /// If nothing was found, one character becomes an unknown token.
    #[inline]
    pub fn apply_match(
        &mut self,
        text: &str,
        start: usize,
        found: Option<Match>,
        observer: &mut impl ScanObserver,
    ) -> usize {
        let Some(found) = found else {
            self.carried_from = None;
            let end = next_boundary(text, start + 1);
            self.emit(TerminalId::UNKNOWN, start..end, observer);
            return end;
        };
        let rule = &self.lexer.rules[found.rule];
        if !rule.is_plain || self.carried_from.is_some() {
            return self.apply_with_action(text, start, found, observer);
        }

        let span = Span::new(start, next_boundary(text, found.end));
        observer.observe(ScannerEvent::Outcome {
            effect: rule.effect,
            start: span.start,
            end: span.end,
        });
        if let Effect::Emit(terminal) = rule.effect {
            self.tokens.push(Token { terminal, span });
        }
        span.end as usize
    }

    /// Applies a match in the general case, where there may be an action, trailing context or text
    /// that was carried over. Returns the offset at which the next match starts.
    #[inline(never)]
    fn apply_with_action(
        &mut self,
        text: &str,
        start: usize,
        found: Match,
        observer: &mut impl ScanObserver,
    ) -> usize {
        let rule = &self.lexer.rules[found.rule];
        let old_condition = self.condition();

        // The action sees any text that was carried over, and the match without its trailing
        // context.
        let token_start = self.carried_from.take().unwrap_or(start);
        let head_end = match self.lexer.dfa.trailing_splits[found.rule] {
            Some(split) => self.matcher.trailing_context_start(text, split, start, found.end),
            None => found.end,
        };
        let matched = &text.as_bytes()[token_start..head_end];
        let outcome = match &rule.action {
            Some(code) => self.action_state.run(code, rule.effect, matched, &self.lexer.action_env),
            None => ActionOutcome { effect: rule.effect, kept_len: matched.len(), carries: false },
        };

        // Whatever is not kept will be read again, and that is limited.
        let end = next_boundary(text, token_start + outcome.kept_len);
        let match_end = found.end.min(text.len());
        let mut rereads = match_end.saturating_sub(end);
        if end <= start {
            rereads += NO_PROGRESS_COST;
        }
        if rereads > self.rereads_left {
            let end = next_boundary(text, match_end);
            self.emit(TerminalId::UNKNOWN, token_start..end, observer);
            return end;
        }
        self.rereads_left -= rereads;
        self.shortened = if outcome.kept_len < matched.len() {
            Some(ShortenedMatch { end, ended_line: matched.ends_with(b"\n") })
        } else {
            None
        };
        if end < match_end {
            observer.observe(ScannerEvent::GiveBack { end: end as u32 });
        }

        self.report_switch(old_condition, observer);
        let kept = token_start..end;
        match outcome.effect {
            Effect::Emit(terminal) => {
                self.emit_from_action(text, terminal, old_condition, kept, observer);
            }
            Effect::Skip => self.skip_from_action(outcome.carries, old_condition, kept, observer),
        }
        end
    }

    /// Tells the observer if the start condition is no longer `old_condition`.
    fn report_switch(&self, old_condition: ConditionId, observer: &mut impl ScanObserver) {
        if self.condition() != old_condition {
            observer.observe(ScannerEvent::Switch(self.condition()));
        }
    }

    /// Skips the text in `range` or, if the action `carries` it, keeps it for the next match.
    fn skip_from_action(
        &mut self,
        carries: bool,
        old_condition: ConditionId,
        range: Range<usize>,
        observer: &mut impl ScanObserver,
    ) {
        if carries {
            observer.observe(ScannerEvent::Carry);
            self.carried_from = Some(range.start);
        } else {
            let Span { start, end } = Span::new(range.start, range.end);
            observer.observe(ScannerEvent::Outcome { effect: Effect::Skip, start, end });
        }
        if self.condition() != old_condition {
            self.left_condition_at[old_condition] = Some(range.start);
        }
    }

    /// Emits the token that an action gave for the text in `range`.
    ///
    /// A flex lexer often reads a string in a start condition of its own, skipping the pieces and
    /// returning a token at the closing quote. So a token whose action returns to a start condition
    /// gets all the text that was skipped since that condition was left. A token that is just a
    /// line end is the exception, since what it closes is a comment.
    fn emit_from_action(
        &mut self,
        text: &str,
        terminal: TerminalId,
        old_condition: ConditionId,
        mut range: Range<usize>,
        observer: &mut impl ScanObserver,
    ) {
        if self.condition() != old_condition
            && &text[range.clone()] != "\n"
            && let Some(opening) = self.left_condition_at[self.condition()]
            && (self.last_token_end()..=range.start).contains(&opening)
        {
            // With no closing text, as at the end of the input, white space is left off the end.
            if range.is_empty() {
                range.end = opening + text[opening..range.end].trim_end().len();
            }
            range.start = opening;
        }
        self.emit(terminal, range, observer);
    }

    /// Where the scanner last left a start condition, if it has emitted no token since.
    pub(super) fn open_construct_start(&self) -> Option<usize> {
        let openings = self.left_condition_at.iter().flatten().copied();
        openings.filter(|&opening| opening >= self.last_token_end()).max()
    }

    fn last_token_end(&self) -> usize {
        self.tokens.last().map_or(0, |token| token.span.end as usize)
    }

    /// Adds a token. `$` ends the input instead, and unknown tokens that touch are merged into one.
    fn emit(
        &mut self,
        terminal: TerminalId,
        range: Range<usize>,
        observer: &mut impl ScanObserver,
    ) {
        let span = Span::new(range.start, range.end);
        let effect = Effect::Emit(terminal);
        observer.observe(ScannerEvent::Outcome { effect, start: span.start, end: span.end });
        if terminal == TerminalId::END {
            self.early_end = Some(span);
        } else if terminal == TerminalId::UNKNOWN
            && let Some(last) = self.tokens.last_mut()
            && last.terminal == TerminalId::UNKNOWN
            && last.span.end == span.start
        {
            last.span.end = span.end;
        } else {
            self.tokens.push(Token { terminal, span });
        }
    }

    /// Runs the current start condition's action for the end of the text. As in flex, that repeats
    /// until the action ends the input, since it may first emit tokens or switch conditions.
    fn run_end_actions(&mut self, text: &str, observer: &mut impl ScanObserver) {
        let end = text.len();
        for _ in 0..MAX_END_ACTIONS {
            let Some(index) = self.lexer.end_action_of[self.condition()] else { return };
            let code = &self.lexer.end_actions[index];
            let old_state = self.action_state.clone();
            let outcome = self.action_state.run(code, Effect::Skip, &[], &self.lexer.action_env);
            self.report_switch(old_state.condition, observer);
            match outcome.effect {
                Effect::Emit(TerminalId::END) => return,
                Effect::Emit(TerminalId::UNKNOWN) => {
                    // The text at fault is the construct that was opened and never closed.
                    let start = self.open_construct_start().unwrap_or(end);
                    self.emit(TerminalId::UNKNOWN, start..end, observer);
                    return;
                }
                Effect::Emit(terminal) => {
                    self.emit_from_action(text, terminal, old_state.condition, end..end, observer);
                }
                Effect::Skip => {}
            }
            // With nothing changed, the action would do the same for ever.
            if self.action_state == old_state {
                return;
            }
        }
    }

    /// Ends the scan, and returns all the tokens, the last of which is `$`.
    pub fn finish(mut self, text: &str, observer: &mut impl ScanObserver) -> Vec<Token> {
        if !self.is_stopped() {
            self.run_end_actions(text, observer);
        }

        // A `$` that the user wrote at the end has been scanned as an unknown token.
        let is_final_dollar = |token: &mut Token| {
            self.lexer.final_dollar
                && token.terminal == TerminalId::UNKNOWN
                && &text[token.span.range()] == "$"
        };
        let written_dollar = self.tokens.pop_if(is_final_dollar).map(|token| token.span);
        if !self.is_stopped() {
            let end = text.len() as u32;
            let start = written_dollar.map_or(end, |span| span.start);
            observer.observe(ScannerEvent::Outcome {
                effect: Effect::Emit(TerminalId::END),
                start,
                end,
            });
        }

        // An unwritten `$` goes right after the last token, where people look for what is missing.
        let after_last_token = Span::empty(self.last_token_end() as u32);
        let span = self.early_end.or(written_dollar).unwrap_or(after_last_token);
        self.tokens.push(Token { terminal: TerminalId::END, span });
        self.tokens
    }
}
