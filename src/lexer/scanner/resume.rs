//! Resuming a scan between two tokens, on a text that need not be the one on which it began.
//!
//! A [`ScanState`](super::ScanState) holds offsets, and so belongs to one text. Between two tokens
//! the offsets usually mean nothing, and what is left is a [`Checkpoint`]. A repair scans its
//! edited text from the checkpoint before the edit.

use super::Scanner;
use super::state::{DriverState, Phase};
use crate::grammar::TerminalId;
use crate::lexer::action::ActionState;
use crate::lexer::{Effect, Instruction, Lexer, Token, VariableId};
use crate::text::Span;

/// No checkpoint is made of a larger state, so that a deep stack does not take quadratic time.
const MAX_CHECKPOINT_SIZE: usize = 512;
/// Reading this many bytes, or running this many steps of an action, counts as much as one move.
const BYTES_PER_MOVE: usize = 16;

/// The state of a scanner between two tokens: its start conditions and its variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Checkpoint {
    phase: Phase,
    action: ActionState,
    driver: Option<DriverState>,
}

/// A scan that gives one token at a time.
pub struct ResumedScan<'a> {
    scanner: Scanner<'a>,
    text: &'a str,
    /// How many of the scanner's tokens have been given.
    given: usize,
    moves: usize,
    /// The scanner's allowance of steps and rereads at the start, less the offset of that start.
    allowance: usize,
}

impl Lexer {
    /// Whether a token can change the way in which the text after it is scanned.
    pub fn has_state(&self) -> bool {
        let env = &self.actions;
        let in_rules = self.rules.iter().filter_map(|rule| rule.action.as_ref());
        let mut code = in_rules.chain(env.driver.iter().map(|driver| &driver.code));
        let is_global = |variable: VariableId| variable.index() < env.globals.len();
        self.condition_count > 1
            || code.any(|code| code.instructions().filter_map(Instruction::target).any(is_global))
    }

    /// The checkpoint at the start of a text.
    pub fn first_checkpoint(&self) -> Checkpoint {
        let state = super::ScanState::new(self);
        Checkpoint { phase: state.phase, action: state.action, driver: state.driver }
    }

    /// A scan of `text` from `offset` on. Its actions may run for about `max_work` moves.
    pub fn resume<'a>(
        &'a self,
        checkpoint: &Checkpoint,
        text: &'a str,
        offset: usize,
        max_work: usize,
    ) -> ResumedScan<'a> {
        let mut scanner = Scanner::new(self, text.len(), &[]);
        let Checkpoint { phase, action, driver } = checkpoint.clone();
        scanner.state.phase = phase;
        scanner.state.action = action;
        scanner.state.driver = driver;
        scanner.state.offset = offset;
        scanner.steps_left = scanner.steps_left.min(max_work.saturating_mul(2 * BYTES_PER_MOVE));
        let allowance = scanner.steps_left + scanner.rereads_left - offset;
        ResumedScan { scanner, text, given: 0, moves: 0, allowance }
    }
}

impl ResumedScan<'_> {
    /// The next token. There is none after `$`, or once the work has passed `max_work`.
    pub fn next_token(&mut self, max_work: usize) -> Option<Token> {
        loop {
            // The last token may still grow if it is unknown.
            if let Some(&token) = self.scanner.tokens.get(self.given)
                && (token.terminal != TerminalId::UNKNOWN
                    || self.given + 1 < self.scanner.tokens.len())
            {
                self.given += 1;
                return Some(token);
            }
            if self.scanner.is_finished() || self.work() > max_work {
                return None;
            }
            self.scanner.advance(self.text, &mut ());
            self.moves += 1;
        }
    }

    /// The work done so far, in moves.
    pub fn work(&self) -> usize {
        let Scanner { steps_left, rereads_left, state, .. } = &self.scanner;
        let spent = (self.allowance + state.offset).saturating_sub(steps_left + rereads_left);
        self.moves + spent / BYTES_PER_MOVE
    }

    /// Whether the tokens so far may depend on where the text ends.
    pub fn has_seen_end(&self) -> bool {
        self.scanner.has_seen_end() || self.scanner.offset() >= self.text.len()
    }

    /// The stretches that no rule of the author's has matched.
    pub fn echoed(&self) -> &[Span] {
        &self.scanner.notes.echoed
    }

    /// Whether code that is not followed could have made a `terminal` of the last doubtful text,
    /// which overlaps `span`.
    pub fn may_have_given(&self, terminal: TerminalId, span: Span) -> bool {
        self.scanner.notes.doubts.last().is_some_and(|doubt| {
            doubt.span.end > span.start
                && doubt.readings.iter().any(|it| it.effect == Effect::Emit(terminal))
        })
    }

    /// Whether the scanner stands right after the token that was given last, and holds nothing of
    /// the text before. The token must not be empty, so that its end names one moment.
    pub fn is_between_tokens(&self) -> bool {
        let Scanner { state, tokens, .. } = &self.scanner;
        let ends_here = |it: &Token| !it.span.is_empty() && it.span.end as usize == state.offset;
        self.given == tokens.len()
            && tokens.last().is_some_and(ends_here)
            && state.phase == Phase::Matching
            && state.carried_from.is_none()
            && state.left_conditions.is_empty()
            && state.line_start.is_none_or(|(offset, _)| offset != state.offset)
            && state.driver.as_ref().is_none_or(|driver| driver.fetched.is_empty())
            && state.size() <= MAX_CHECKPOINT_SIZE
    }

    /// Whether the scanner's checkpoint is this one.
    pub fn is_at(&self, checkpoint: &Checkpoint) -> bool {
        let state = &self.scanner.state;
        state.phase == checkpoint.phase
            && state.action == checkpoint.action
            && state.driver == checkpoint.driver
    }

    /// The scanner's checkpoint, provided that it [is between tokens](Self::is_between_tokens).
    pub fn checkpoint(&self) -> Checkpoint {
        let state = &self.scanner.state;
        Checkpoint {
            phase: state.phase,
            action: state.action.clone(),
            driver: state.driver.clone(),
        }
    }
}
