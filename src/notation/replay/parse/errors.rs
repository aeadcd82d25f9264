//! The errors of a traced parse, and which of them the parser reports.
//!
//! Until three tokens have been shifted after `error`, an error is quiet, unless an action has run
//! `yyerrok`. No message shows that macro. It is taken to have run if it is unconditional, if the
//! program prints a syntax error, or if the parser keeps a token that it would have discarded.

use super::{Activity, ParseReader, TracedToken};
use crate::engine::{TracedAction, TracedMove};
use crate::grammar::{CodeExit, RuleId, Symbol, TerminalId};
use crate::text::Span;
use crate::text::display::head;

/// The number of tokens that must be shifted after `error` before an error is reported again.
const QUIET_TOKENS: u8 = 3;
/// A line of the program's that has one of these is taken for the report of a syntax error.
const REPORT_WORDS: [&str; 3] = ["syntax error", "parse error", "expect"];
/// Only this much of a line is searched for those words.
const MAX_REPORT_BYTES: usize = 400;

/// The first message that shows an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ErrorSign {
    Pop,
    Discard,
    ShiftError,
    /// The parser returns, or the log ends.
    End,
}

/// What is known of the parser's error handling.
#[derive(Default)]
pub struct Recovery {
    /// How many more tokens must be shifted before an error is reported: Yacc's `yyerrstatus`.
    quiet_tokens: u8,
    /// Whether the trace has messages for pops, and so for discards. Java's has neither.
    prints_pops: bool,
    /// Whether a GLR parser is looking for a token at which to go on, and not for its next move.
    pub is_resuming: bool,
    /// Whether the parser has begun to report an error since its last activity began.
    pub is_reporting: bool,
    /// The line that the program has printed since then, or the likeliest of them to be a report.
    pub output: Option<Span>,
}

impl Recovery {
    pub fn note_output(&mut self, log: &str, text: Span) {
        if self.is_reporting && self.output.is_some() {
            return;
        }
        let line = head(&log[text.range()], MAX_REPORT_BYTES).to_ascii_lowercase();
        if REPORT_WORDS.iter().any(|word| line.contains(word)) {
            self.is_reporting = true;
            self.output = Some(text);
        }
        self.output.get_or_insert(text);
    }

    pub fn forget_output(&mut self) {
        self.is_reporting = false;
        self.output = None;
    }

    pub fn count_shift(&mut self) {
        self.quiet_tokens = self.quiet_tokens.saturating_sub(1);
    }

    pub fn is_under_way(&self) -> bool {
        self.quiet_tokens > 0
    }

    /// Whether a syntax error that first shows by `sign` goes unreported.
    fn is_quiet(&self, sign: ErrorSign, terminal: Option<TerminalId>) -> bool {
        let keeps_token = match sign {
            ErrorSign::Pop => true,
            ErrorSign::ShiftError => self.prints_pops,
            ErrorSign::Discard | ErrorSign::End => false,
        };
        let is_real_token = terminal.is_some_and(|it| it != TerminalId::UNKNOWN);
        let would_discard = self.quiet_tokens == QUIET_TOKENS && is_real_token;
        let is_reported = self.is_reporting || (keeps_token && would_discard);
        self.quiet_tokens > 0 && !is_reported
    }
}

impl ParseReader<'_> {
    /// Adds the error that `sign` shows, unless the parser is already recovering from it.
    pub(super) fn meet_error(&mut self, sign: ErrorSign) {
        match &self.activity {
            Activity::Recovering => {}
            Activity::Reducing(_) => self.raise_error(CodeExit::Error),
            Activity::Fetching => {
                let nothing = Span::default();
                let terminal = TerminalId::UNKNOWN;
                self.add_token(TracedToken { terminal, name: nothing, details: nothing });
                self.moves_before_examining = self.moves.len();
                self.detect_error(sign);
            }
            Activity::Examining | Activity::Moving => self.detect_error(sign),
        }
        self.recovery.prints_pops |= sign == ErrorSign::Pop;
        self.begin(Activity::Recovering);
    }

    fn detect_error(&mut self, sign: ErrorSign) {
        self.join_stacks();
        let recovery = &self.recovery;
        let quiet = recovery.is_quiet(sign, self.current_terminal());
        let message = if recovery.is_reporting { recovery.output } else { None };
        self.push(TracedAction::Detect { quiet, message });
    }

    /// Adds the reduction under way, and the error with which its action leaves by `exit`.
    pub(super) fn raise_error(&mut self, exit: CodeExit) {
        let Activity::Reducing(open) = &self.activity else { return };
        let action = open.action(self.grammar);
        let offset = open.offset;
        let is_deferred = self.split.is_some() && open.stack.is_none();
        self.add_reduction(action);
        self.join_stacks();
        let message = self.recovery.output;
        let error = match action.rule() {
            Some(rule) => TracedAction::Raise { rule, exit: Some(exit), is_deferred, message },
            None => TracedAction::Detect { quiet: false, message },
        };
        self.moves.push(TracedMove { offset, ..self.new_move(error) });
    }

    /// Adds what the action of `rule`, which has come to its end, always does unseen. The report of
    /// an `error` rule belongs to the error that it recovers from.
    pub(super) fn follow_rule_code(&mut self, id: RuleId) {
        let rule = &self.grammar.rules[id];
        let Some(code) = &rule.code else { return };
        let error = self.grammar.error_token().map(Symbol::Terminal);
        let is_recovery = error.is_some_and(|it| rule.rhs.contains(&it))
            || (code.symbols_before > 0 && self.recovery.is_under_way());
        if code.effects.reports_error && !is_recovery {
            let (is_deferred, message) = (self.split.is_some(), self.recovery.output);
            let made =
                self.new_move(TracedAction::Raise { rule: id, exit: None, is_deferred, message });
            match &mut self.split {
                Some(split) => split.reports.push(made),
                None => self.moves.push(made),
            }
        }
        if code.effects.yyerrok {
            self.recovery.quiet_tokens = 0;
        }
    }

    pub(super) fn discard_for_recovery(&mut self) {
        self.meet_error(ErrorSign::Discard);
        if self.has_current_token {
            self.push(TracedAction::Discard { is_recovery: true });
        }
        self.has_current_token = false;
        self.recovery.is_resuming = true;
    }

    pub(super) fn shift_error(&mut self) {
        self.meet_error(ErrorSign::ShiftError);
        self.push(TracedAction::ShiftError);
        self.recovery.quiet_tokens = QUIET_TOKENS;
        self.begin(Activity::Moving);
        self.awaits_state = true;
    }
}
