//! The tokens of the text as the corrections so far have left it, each with the scanner's state.
//!
//! The first scan keeps no states. So they are found by scanning once more, as far as the errors
//! need. All offsets are those of the lexically corrected text.

use crate::engine::{Origin, Position, Tape};
use crate::grammar::TerminalId;
use crate::lexer::{Checkpoint, Lexer, ResumedScan, Token};
use crate::repair::splice::Splice;
use crate::text::Span;
use crate::util::index::index_type;
use crate::util::interner::Interner;

/// The reading grows by at least this many tokens at a time.
const MIN_GROWTH: usize = 16;

index_type!(
    /// One of the distinct checkpoints of a reading.
    CheckpointId
);

#[derive(Clone, Copy, Debug)]
pub struct ReadToken {
    /// The token. If a correction has added it, its span is empty.
    pub token: Token,
    /// The scanner's state after the token, if a scan can be resumed there.
    pub checkpoint: Option<CheckpointId>,
}

#[derive(Debug, Default)]
pub struct Reading {
    /// The first entry is no token, and only holds the checkpoint at the start. The last has a
    /// checkpoint after all the splices, or is `$`.
    pub tokens: Vec<ReadToken>,
    /// What the corrections have made of the text, in order.
    pub splices: Vec<Splice>,
    checkpoints: Interner<Checkpoint>,
    /// The checkpoint that was met last, which is usually the next one too.
    latest: CheckpointId,
}

impl Reading {
    pub fn new(lexer: &Lexer) -> Self {
        let mut reading = Self::default();
        reading.latest = CheckpointId(reading.checkpoints.intern(lexer.first_checkpoint()));
        let token = Token { terminal: TerminalId::UNKNOWN, span: Span::empty(0) };
        reading.tokens.push(ReadToken { token, checkpoint: Some(reading.latest) });
        reading
    }

    pub fn checkpoint(&self, id: CheckpointId) -> &Checkpoint {
        self.checkpoints.get(id.0)
    }

    /// The checkpoint after the token that `scan` has just given, if there is one.
    pub fn checkpoint_of(&mut self, scan: &ResumedScan) -> Option<CheckpointId> {
        if !scan.is_between_tokens() {
            return None;
        }
        if !scan.is_at(self.checkpoint(self.latest)) {
            self.latest = CheckpointId(self.checkpoints.intern(scan.checkpoint()));
        }
        Some(self.latest)
    }

    fn last(&self) -> ReadToken {
        self.tokens[self.tokens.len() - 1]
    }

    /// Scans on until a token starts after `offset`, or the text ends.
    pub fn extend_past(&mut self, offset: u32, lexer: &Lexer, text: &str) {
        let ReadToken { token: last, checkpoint: Some(checkpoint) } = self.last() else { return };
        if last.span.start > offset {
            return;
        }
        let start = last.span.end as usize;
        let mut scan = lexer.resume(self.checkpoint(checkpoint), text, start, usize::MAX);
        let min_len = self.tokens.len() + MIN_GROWTH;
        while let Some(mut token) = scan.next_token(usize::MAX) {
            if token.terminal == TerminalId::END {
                token.span = Span::empty(self.last().token.span.end);
            }
            let checkpoint = self.checkpoint_of(&scan);
            self.tokens.push(ReadToken { token, checkpoint });
            if checkpoint.is_some() && token.span.start > offset && self.tokens.len() >= min_len {
                return;
            }
        }
    }

    /// The index of the token at `position`, if that is written in the text and is read as such.
    pub fn index_of(&mut self, position: Position, lexer: &Lexer, tape: &Tape) -> Option<usize> {
        let text = tape.input.corrected().source.text();
        let token = tape.corrected_token(position);
        if token.terminal == TerminalId::END {
            self.extend_past(u32::MAX, lexer, text);
            return Some(self.tokens.len() - 1);
        }
        if tape.origin(position) != Origin::Written {
            return None;
        }
        self.extend_past(token.span.end, lexer, text);
        let first = self.tokens.partition_point(|it| it.token.span.start < token.span.start).max(1);
        let mut here =
            self.tokens[first..].iter().take_while(|it| it.token.span.start == token.span.start);
        Some(first + here.position(|it| it.token == token)?)
    }
}
