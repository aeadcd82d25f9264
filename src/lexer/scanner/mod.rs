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
//! The other files handle what flex adds to that. The scanner then works in *moves*, each of which
//! gives at most one token: a match, or a run of code that belongs to no pattern.
//!
//! | File | Holds |
//! | --- | --- |
//! | `state` | All that decides how a scan goes on, and the script that chooses among readings |
//! | `alternatives` | The outcomes that a move may have, the likeliest first |
//! | `apply` | Carrying out one of those outcomes |
//! | `resume` | Going on from between two tokens, on an edited text |
//! | `legacy` | The bytes that actions see if the input is in a legacy encoding |

mod alternatives;
mod apply;
mod legacy;
mod resume;
mod state;

use std::ops::Range;
use std::rc::Rc;

use super::matcher::{Match, Matcher};
use super::observer::{ScanObserver, ScannerEvent};
use super::{ConditionId, DfaState, Effect, Lexer, ScanNotes, Token, TrialScanner};
use crate::grammar::TerminalId;
use crate::text::Span;
use crate::text::display::{head, tail};
use legacy::LegacyBytes;
use state::Phase;

pub use resume::{Checkpoint, ResumedScan};
pub use state::{Clock, Interruption, ScanState, Script, ScriptEntry};

/// Trailing context and actions give text back, so a rule could read it again and again, or never
/// move on. The scanner may reread this many bytes for each byte of the input. After that, a match
/// that gives text back is an unknown token.
const REREADS_PER_BYTE: usize = 32;
/// How many bytes the scanner may reread in addition, however short the input is.
const FREE_REREADS: usize = 1 << 20;

/// The actions of one scan may run this many steps, plus [`STEPS_PER_BYTE`] for each byte.
const FREE_STEPS: usize = 1 << 24;
const STEPS_PER_BYTE: usize = 1024;

/// What the scanner does next.
#[derive(Clone, Copy, Debug)]
enum Move {
    /// Runs the code that comes before the first match.
    Start,
    /// Runs the driver, up to where it returns or fetches a token.
    Drive,
    Match(Match),
    /// Runs the action for the end of the text, or of an included file.
    End,
    Interrupt(Interruption),
}

/// One way in which a scan can go on from a state.
pub struct Successor {
    pub state: ScanState,
    pub token: Option<Token>,
    /// What a script must say for the scanner to go this way, unless it does so by itself.
    pub entry: Option<ScriptEntry>,
}

/// One scan.
///
/// The scanner does not hold the text. Each call is given it, because a lexical correction may
/// change the part that is still to be read.
pub struct Scanner<'a> {
    lexer: &'a Lexer,
    matcher: Matcher<'a>,
    pub(super) state: ScanState,
    pub(super) tokens: Vec<Token>,
    pub(super) notes: ScanNotes,
    /// The entries of the script that are still ahead.
    script: &'a [ScriptEntry],
    /// How many more bytes may be read again.
    rereads_left: usize,
    /// How many more steps the actions may run.
    steps_left: usize,
    /// What actions see of the text, if it has one byte for each character.
    legacy: LegacyBytes,
}

/// The span of the characters that hold any byte of `range`. A DFA that reads bytes can start and
/// stop inside a character.
fn whole_characters(text: &str, range: Range<usize>) -> Span {
    let start = head(text, range.start).len();
    if range.is_empty() {
        return Span::new(start, start);
    }
    Span::new(start, text.len() - tail(text, text.len() - range.end).len())
}

impl<'a> Scanner<'a> {
    pub fn new(lexer: &'a Lexer, text_length: usize, script: &'a [ScriptEntry]) -> Self {
        Self {
            lexer,
            matcher: Matcher::new(&lexer.dfa),
            state: ScanState::new(lexer),
            tokens: Vec::new(),
            notes: ScanNotes::default(),
            script,
            legacy: LegacyBytes::default(),
            rereads_left: FREE_REREADS + REREADS_PER_BYTE * text_length,
            steps_left: FREE_STEPS.saturating_add(STEPS_PER_BYTE.saturating_mul(text_length)),
        }
    }

    /// The tokens so far.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The offset at which the next match starts.
    pub fn offset(&self) -> usize {
        self.state.offset
    }

    /// How many more steps the actions may run.
    pub fn steps_left(&self) -> usize {
        self.steps_left
    }

    /// Whether the scanner has given `$`.
    pub fn is_finished(&self) -> bool {
        self.state.is_finished()
    }

    /// Whether the search for a match has read to the end of the text.
    pub fn has_seen_end(&self) -> bool {
        self.matcher.has_seen_end
    }

    /// Discards what is known of the text ahead. Call this when that text has changed or grown.
    pub fn reset_matcher(&mut self) {
        self.matcher = Matcher::new(&self.lexer.dfa);
        self.legacy.truncate(self.offset());
    }

    /// The current start condition.
    #[inline]
    pub(super) fn condition(&self) -> ConditionId {
        self.state.action.condition
    }

    /// Whether the next move is a match, provided that there is text left.
    #[inline]
    pub fn is_before_match(&self) -> bool {
        self.state.phase == Phase::Matching
            && !self.state.is_driver_due()
            && self.due_interruption().is_none()
    }

    /// Whether the next moves are matches in the first start condition, which need no code.
    pub(super) fn can_use_fast_path(&self) -> bool {
        self.state.phase == Phase::Matching
            && self.condition() == self.lexer.initial_action_state.condition
            && self.state.carried_from.is_none()
            && self.state.driver.is_none()
            && self.script.is_empty()
    }

    /// The state of the DFA in which the next match begins.
    #[inline]
    pub fn first_state(&self, text: &str) -> DfaState {
        self.lexer.dfa.start(self.condition(), self.state.is_at_line_start(text))
    }

    /// A trial scanner in `state`, which the next match has reached by reading `prefix`.
    pub fn trial_scanner(&self, state: DfaState, prefix: &str) -> TrialScanner<'a> {
        TrialScanner::new(self.lexer, state, prefix, self.state.action.copy_for_trial())
    }

    /// Makes one move. The scan must not be finished.
    #[inline]
    pub fn advance(&mut self, text: &str, observer: &mut impl ScanObserver) {
        if self.is_before_match() && self.offset() < text.len() {
            let found = self.find_match(text, observer);
            self.apply_match(text, found, observer);
        } else {
            self.make_move(text, self.move_without_match(), observer);
        }
    }

    /// The next move, given that it is no match.
    fn move_without_match(&self) -> Move {
        if let Some(interruption) = self.due_interruption() {
            Move::Interrupt(interruption)
        } else if self.state.phase == Phase::Starting {
            Move::Start
        } else if self.state.is_driver_due() {
            Move::Drive
        } else {
            Move::End
        }
    }

    /// The code from outside the scanner that the script says to run before the next move.
    #[inline]
    fn due_interruption(&self) -> Option<Interruption> {
        let entry = self.script.first()?;
        if entry.clock <= self.state.now() { entry.interruption } else { None }
    }

    /// Finds the next match, without acting on it.
    #[inline]
    pub fn find_match(&mut self, text: &str, observer: &mut impl ScanObserver) -> Option<Match> {
        let start = self.offset();
        let state = self.first_state(text);
        let condition = self.condition();
        observer.observe(ScannerEvent::Start { state, offset: start as u32, condition });
        let mut found = self.matcher.longest_match(text, state, start, observer)?;
        observer.observe(ScannerEvent::Win { rule: found.rule as u32 });
        if self.lexer.rules[found.rule].has_keywords {
            let keyword =
                text.get(start..found.end).and_then(|word| self.lexer.keywords.find(word));
            observer.observe(ScannerEvent::LookUp { is_keyword: keyword.is_some() });
            if let Some(keyword) = keyword {
                found.rule = keyword.rule;
            }
        }
        Some(found)
    }

    /// Whether applying what was `found` would give an unknown token, or only echo the text.
    pub fn would_yield_unknown(&self, text: &str, found: Option<Match>) -> bool {
        let Some(Match { rule, end }) = found else { return true };
        if self.lexer.rules[rule].is_plain {
            return false;
        }
        let range = self.offset()..end.min(text.len());
        let matched = match text.get(range.clone()) {
            Some(whole) => self.lexer.dfa.classes.bytes_of(whole),
            None => text.as_bytes()[range].into(),
        };
        self.lexer.yields_unknown(rule, &matched, &mut Rc::new(self.state.action.copy_for_trial()))
    }

    /// Acts on what was `found`. If nothing was, one character becomes an unknown token.
    #[inline]
    pub fn apply_match(
        &mut self,
        text: &str,
        found: Option<Match>,
        observer: &mut impl ScanObserver,
    ) {
        let start = self.offset();
        let Some(found) = found else {
            self.state.carried_from = None;
            self.state.offset = whole_characters(text, start..start + 1).end as usize;
            return self.deliver(text, TerminalId::UNKNOWN, start..self.offset(), observer);
        };
        let Some(effect) = self.plain_effect(text, found) else {
            return self.make_move(text, Move::Match(found), observer);
        };
        let span = Span::new(start, found.end);
        observer.observe(ScannerEvent::Outcome { effect, start: span.start, end: span.end });
        if let Effect::Emit(terminal) = effect {
            self.tokens.push(Token { terminal, span });
            self.state.left_conditions.clear();
        }
        self.state.offset = span.end as usize;
    }

    /// The effect of `found`, if it only adds a token of whole characters or skips its text.
    #[inline]
    fn plain_effect(&self, text: &str, found: Match) -> Option<Effect> {
        let rule = &self.lexer.rules[found.rule];
        let matched = text.get(self.offset()..found.end)?;
        if self.state.carried_from.is_some() || self.state.driver.is_some() {
            return None;
        }
        if rule.is_plain {
            return Some(rule.effect);
        }
        if !rule.returns_first_byte {
            return None;
        }
        let first = matched.bytes().next().filter(u8::is_ascii)?;
        let effect = Effect::Emit(self.lexer.actions.terminal(first.into()));
        self.lexer.actions.is_plain(effect).then_some(effect)
    }

    /// Makes a move that runs code. Of several outcomes it takes the one that the script chooses,
    /// or else the likeliest.
    #[inline(never)]
    fn make_move(&mut self, text: &str, made: Move, observer: &mut impl ScanObserver) {
        let clock = self.state.now();
        let mut choice = 0;
        if let Some((entry, later)) = self.script.split_first()
            && entry.clock <= clock
        {
            self.script = later;
            // An entry is out of step if a lexical correction has moved the text.
            if entry.clock == clock {
                choice = entry.choice;
            }
        }
        let old_condition = self.condition();
        let mut alternatives = self.alternatives(text, made);
        let choice = choice.min(alternatives.outcomes.len() - 1);
        let doubt = alternatives.doubt(clock, choice);
        let outcome = alternatives.outcomes.swap_remove(choice);
        let span = self.apply(text, made, outcome, old_condition, observer);
        if let Some(mut doubt) = doubt {
            doubt.span = span;
            self.notes.doubts.push(doubt);
        }
    }

    /// Each way in which a scan of `text` can go on from `state`, the likeliest first. The move is
    /// `interruption` if that is given, and otherwise the scanner's own.
    pub fn successors(
        &mut self,
        text: &str,
        state: ScanState,
        interruption: Option<Interruption>,
    ) -> Vec<Successor> {
        self.state = state;
        let made = if let Some(interruption) = interruption {
            Move::Interrupt(interruption)
        } else if self.is_before_match() && self.offset() < text.len() {
            match self.find_match(text, &mut ()) {
                Some(found) if self.plain_effect(text, found).is_none() => Move::Match(found),
                found => {
                    self.apply_match(text, found, &mut ());
                    return vec![self.take_successor(None)];
                }
            }
        } else {
            self.move_without_match()
        };

        let clock = self.state.now();
        let old_condition = self.condition();
        let outcomes = self.alternatives(text, made).outcomes;
        let before = self.state.clone();
        let mut successors = Vec::with_capacity(outcomes.len());
        for (choice, outcome) in outcomes.into_iter().enumerate() {
            self.state = before.clone();
            self.apply(text, made, outcome, old_condition, &mut ());
            let needs_entry = choice > 0 || interruption.is_some();
            let entry = needs_entry.then_some(ScriptEntry { clock, interruption, choice });
            successors.push(self.take_successor(entry));
        }
        successors
    }

    /// Takes the result of the last move out of the scanner.
    fn take_successor(&mut self, entry: Option<ScriptEntry>) -> Successor {
        self.notes = ScanNotes::default();
        let state = std::mem::take(&mut self.state).normalised();
        Successor { state, token: self.tokens.pop(), entry }
    }

    /// Makes the moves that are left, and returns all the tokens, the last of which is `$`.
    pub fn finish(mut self, text: &str, observer: &mut impl ScanObserver) -> Scan {
        while !self.is_finished() {
            self.advance(text, observer);
        }
        self.into_scan()
    }

    /// The tokens and the notes so far.
    pub fn into_scan(self) -> Scan {
        Scan { tokens: self.tokens, notes: self.notes }
    }
}

/// The result of a scan.
#[derive(Debug, Default)]
pub struct Scan {
    /// The tokens, the last of which is `$`.
    pub tokens: Vec<Token>,
    pub notes: ScanNotes,
}
