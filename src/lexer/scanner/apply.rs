//! Carrying out the outcome of a move: going on in the text, and giving its token to the driver or
//! to the parser.

use std::ops::Range;

use super::alternatives::Alternative;
use super::state::Phase;
use super::{Move, Scanner, whole_characters};
use crate::grammar::TerminalId;
use crate::lexer::action::{Exit, Label, Outcome, Value};
use crate::lexer::observer::{ScanObserver, ScannerEvent};
use crate::lexer::{ConditionId, Effect, LexerReport, Token, UnreadText};
use crate::text::display::{head, tail};
use crate::text::{Place, Span};

/// A match that does not move the scanner forward counts as rereading this many more bytes.
const NO_PROGRESS_COST: usize = 32;

/// A driver that has fetched more tokens than this without returning them has dropped the first.
const MAX_FETCHED: usize = 4;

impl Scanner<'_> {
    /// Carries out one outcome of the move `made`, and returns the text that the move is about.
    pub(super) fn apply(
        &mut self,
        text: &str,
        made: Move,
        Alternative { mut outcome, place }: Alternative,
        old_condition: ConditionId,
        observer: &mut impl ScanObserver,
    ) -> Span {
        self.state.tick();
        self.state.action = std::mem::take(&mut outcome.state);
        if let Move::Match(found) = made {
            self.move_past(found.end.min(text.len()), &mut outcome, observer);
        }
        if outcome.starts_line != self.state.is_at_line_start(text) {
            self.state.line_start = Some((self.offset(), outcome.starts_line));
        }
        if self.condition() != old_condition {
            observer.observe(ScannerEvent::Switch(self.condition()));
        }

        let range = match made {
            Move::Match(_) => self.finish_match(text, &outcome, old_condition, place, observer),
            Move::End => self.finish_end_action(text, &outcome, old_condition, observer),
            Move::Drive => self.finish_driving(outcome.exit, observer),
            Move::Start | Move::Interrupt(_) => {
                if let Move::Start = made {
                    self.state.phase = Phase::Matching;
                    if let Exit::Emit(terminal) = outcome.exit {
                        self.give(terminal, Span::empty(0), observer);
                    }
                }
                self.offset()..self.offset()
            }
        };
        let span = whole_characters(text, range);
        if let (Some(message), Some(place)) = (outcome.report, place) {
            self.notes.reports.push(LexerReport { span, place: place.clone(), message });
        }
        span
    }

    /// Goes to where the next match starts. Whatever is not kept of the match, which ends at
    /// `match_end`, will be read again, and that is limited.
    fn move_past(
        &mut self,
        match_end: usize,
        outcome: &mut Outcome,
        observer: &mut impl ScanObserver,
    ) {
        let mut end = outcome.end;
        let mut rereads = match_end.saturating_sub(end);
        if end <= self.offset() {
            rereads += NO_PROGRESS_COST;
        }
        if rereads > self.rereads_left {
            end = match_end;
            outcome.exit = Exit::Emit(TerminalId::UNKNOWN);
        } else {
            self.rereads_left -= rereads;
        }
        if end < match_end {
            observer.observe(ScannerEvent::GiveBack { end: end as u32 });
        }
        self.state.offset = end;
        self.state.carried_from = None;
        self.state.line_start = None;
    }

    /// Gives, skips or carries the text of a match, and returns that text.
    fn finish_match(
        &mut self,
        text: &str,
        outcome: &Outcome,
        old_condition: ConditionId,
        place: Option<&Place>,
        observer: &mut impl ScanObserver,
    ) -> Range<usize> {
        let mut range = outcome.start.min(self.offset())..self.offset();
        if outcome.carries {
            self.state.carried_from = Some(range.start);
        }
        if outcome.is_included {
            self.state.phase = Phase::Included;
        }
        if let Exit::Emit(terminal) = outcome.exit {
            range = self.whole_token(text, old_condition, range);
            if terminal == TerminalId::END {
                self.note_unread(text, place);
            }
            self.deliver(text, terminal, range.clone(), observer);
            return range;
        }

        let span = whole_characters(text, range.clone());
        if outcome.carries {
            observer.observe(ScannerEvent::Carry);
        } else {
            let Span { start, end } = Span::new(range.start, range.end);
            observer.observe(ScannerEvent::Outcome { effect: Effect::Skip, start, end });
        }
        if outcome.echoes {
            let joined = self.notes.echoed.pop_if(|last| last.end >= span.start);
            self.notes.echoed.push(joined.unwrap_or(span).to(span));
        }
        if self.condition() != old_condition {
            self.state.left_conditions.retain(|(condition, _)| *condition != old_condition);
            self.state.left_conditions.push((old_condition, span.start as usize));
        }
        range
    }

    /// Notes that the rule at `place` ends the input, unless only white space is left.
    fn note_unread(&mut self, text: &str, place: Option<&Place>) {
        let rest = tail(text, text.len() - self.offset()).trim_start();
        if let Some(place) = place
            && !rest.is_empty()
        {
            let span = Span::new(text.len() - rest.len(), text.trim_end().len());
            self.notes.unread = Some(UnreadText { span, place: place.clone() });
        }
    }

    /// The text of a token that an action gives for `range`.
    ///
    /// A flex lexer often reads a string in a start condition of its own, skipping the pieces and
    /// returning a token at the closing quote. So a token whose action returns to a start condition
    /// gets all the text that was skipped since that condition was left. A token that is just a
    /// line end is the exception, since what it closes is a comment.
    fn whole_token(
        &self,
        text: &str,
        old_condition: ConditionId,
        mut range: Range<usize>,
    ) -> Range<usize> {
        let mut left = self.state.left_conditions.iter();
        if self.condition() != old_condition
            && &text.as_bytes()[range.clone()] != b"\n"
            && let Some(&(_, opening)) = left.find(|it| it.0 == self.condition())
            && (self.last_token_end()..=range.start).contains(&opening)
        {
            // With no closing text, as at the end of the input, white space is left off the end.
            if range.is_empty() {
                range.end = opening + head(&text[opening..], range.end - opening).trim_end().len();
            }
            range.start = opening;
        }
        range
    }

    /// Acts on the outcome of an action for the end of a file, and returns the text of its token.
    ///
    /// As in flex, that action runs again until it ends the input, since it may first give tokens
    /// or switch conditions.
    fn finish_end_action(
        &mut self,
        text: &str,
        outcome: &Outcome,
        old_condition: ConditionId,
        observer: &mut impl ScanObserver,
    ) -> Range<usize> {
        let here = self.offset()..self.offset();
        let was_included = self.state.phase == Phase::Included;
        if was_included {
            self.state.phase = Phase::Matching;
        }
        let (terminal, range) = match outcome.exit {
            // An included file is read as empty, which is no error, and the input goes on.
            Exit::Emit(TerminalId::END | TerminalId::UNKNOWN) if was_included => return here,
            // The text at fault is the construct that was opened and never closed.
            Exit::Emit(TerminalId::UNKNOWN) => {
                (TerminalId::UNKNOWN, self.open_construct_start().unwrap_or(here.end)..here.end)
            }
            Exit::Emit(TerminalId::END) => (TerminalId::END, self.take_final_dollar(text)),
            Exit::Emit(terminal) => (terminal, self.whole_token(text, old_condition, here)),
            _ => return here,
        };
        let would_repeat = terminal == TerminalId::UNKNOWN || !outcome.has_changed_state;
        if would_repeat && !was_included {
            self.state.phase = Phase::Ended;
        }
        self.deliver(text, terminal, range.clone(), observer);
        range
    }

    /// The text of `$`. If the user wrote one at the end, it has been scanned as an unknown token.
    fn take_final_dollar(&mut self, text: &str) -> Range<usize> {
        let is_final_dollar = |token: &mut Token| {
            self.lexer.final_dollar
                && token.terminal == TerminalId::UNKNOWN
                && &text[token.span.range()] == "$"
        };
        match self.tokens.pop_if(is_final_dollar) {
            Some(written) => written.span.range(),
            None => self.state.offset..self.state.offset,
        }
    }

    /// Acts on the `exit` of the driver, and returns the text of the token that it is about.
    fn finish_driving(&mut self, exit: Exit, observer: &mut impl ScanObserver) -> Range<usize> {
        let here = Span::empty(self.last_token_end().max(self.offset()) as u32);
        let driver = self.state.driver.as_mut().expect("only a lexer with a driver drives");
        let terminal = match exit {
            Exit::Emit(terminal) => terminal,
            Exit::Fetch { variable, resume } => {
                driver.resume = resume;
                driver.waits_for = Some(variable);
                return driver.fetched.last().map_or(here, |token| token.span).range();
            }
            Exit::Skip | Exit::Reject => TerminalId::END,
        };

        for &variable in &self.lexer.actions.driver_variables {
            self.state.action.globals[variable] = Value::Guess(0);
        }

        // The token is one that was fetched, or stands for the first, or is put in before that.
        let numbers = &self.lexer.actions.token_numbers;
        let is_held = |token: &Token| {
            self.state.action.globals.contains(&Value::Number(numbers[token.terminal]))
        };
        let same = driver.fetched.iter().position(|token| token.terminal == terminal);
        let span = match (same, driver.fetched.first()) {
            (Some(index), _) => {
                driver.fetched.drain(..=index).next_back().map_or(here, |it| it.span)
            }
            (None, Some(first)) if is_held(first) => Span::empty(first.span.start),
            (None, Some(_)) => driver.fetched.remove(0).span,
            (None, None) => here,
        };
        driver.resume = Label(0);
        self.give(terminal, span, observer);
        span.range()
    }

    /// Where the scanner last left a start condition, if it has given no token since.
    pub(in crate::lexer) fn open_construct_start(&self) -> Option<usize> {
        let openings = self.state.left_conditions.iter().map(|&(_, opening)| opening);
        openings.filter(|&opening| opening >= self.last_token_end()).max()
    }

    fn last_token_end(&self) -> usize {
        self.tokens.last().map_or(0, |token| token.span.end as usize)
    }

    /// Hands a token from the rules to the driver or, if there is none, to the parser.
    pub(super) fn deliver(
        &mut self,
        text: &str,
        terminal: TerminalId,
        range: Range<usize>,
        observer: &mut impl ScanObserver,
    ) {
        let span = whole_characters(text, range.clone());
        // A character whose bytes lie in several tokens is shown as a part of the last.
        if !text.is_char_boundary(range.start) && !span.is_empty() {
            let fetched = self.state.driver.iter_mut().flat_map(|driver| &mut driver.fetched);
            for earlier in self.tokens.last_mut().into_iter().chain(fetched) {
                earlier.span.end = earlier.span.end.min(span.start).max(earlier.span.start);
            }
        }
        self.state.left_conditions.clear();
        // An unknown token is an error whatever the driver would make of it.
        let driver = match &mut self.state.driver {
            Some(driver) if terminal != TerminalId::UNKNOWN => driver,
            _ => return self.give(terminal, span, observer),
        };
        if let Some(variable) = driver.waits_for.take() {
            let number = self.lexer.actions.token_numbers[terminal];
            self.state.action.globals[variable] = Value::Number(number);
        }
        if driver.fetched.len() == MAX_FETCHED {
            driver.fetched.remove(0);
        }
        driver.fetched.push(Token { terminal, span });
        if terminal == TerminalId::END {
            self.state.phase = Phase::Ended;
        }
    }

    /// Adds a token for the parser. Unknown tokens that touch are merged into one.
    fn give(&mut self, terminal: TerminalId, mut span: Span, observer: &mut impl ScanObserver) {
        let effect = Effect::Emit(terminal);
        observer.observe(ScannerEvent::Outcome { effect, start: span.start, end: span.end });
        if terminal == TerminalId::END {
            self.state.phase = Phase::Finished;
            // An unwritten `$` goes right after the last token, where people look for what is
            // missing.
            if span.is_empty() {
                span = Span::empty(self.last_token_end() as u32);
            }
        }
        if terminal == TerminalId::UNKNOWN
            && let Some(last) = self.tokens.last_mut()
            && last.terminal == TerminalId::UNKNOWN
            && last.span.end >= span.start
        {
            last.span.end = span.end.max(last.span.end);
            return;
        }
        // Readers of the tokens rely on their order, which `unput` or a driver could upset.
        span.start = span.start.max(self.tokens.last().map_or(0, |last| last.span.start));
        span.end = span.end.max(self.last_token_end() as u32);
        self.tokens.push(Token { terminal, span });
    }
}
