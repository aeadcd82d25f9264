//! The input as the parser sees it: the tokens of the source, and the patches that corrections add.
//!
//! A patch is a short chain of tokens that leads back into the source's tokens. A correction writes
//! a patch, and the parser continues at its start:
//!
//! ```text
//! position    0       1     2    3      4      5
//! token       BEGIN   ID    ,    EXP    END    $      the source
//! position                  6
//! token                     = ───┘                    the patch that replaces , by =
//! ```
//!
//! If the correction changes how the text after it is scanned, the patch also holds the new tokens
//! of that text: see `rescan`.
//!
//! Nothing is overwritten. So a [`Position`] always stands for the same remaining input, and
//! stepping back through a correction has nothing to undo.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use super::Input;
use super::rescan::RescanState;
use crate::grammar::{Lookahead, TerminalId};
use crate::lexer::Token;
use crate::repair::ranked::Padding;
use crate::text::Span;
use crate::util::index::index_type;

index_type!(
    /// A token on the tape. The source's tokens come first, each under its index in the input.
    Position
);

/// Where a token on the tape comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The token is in the source, at this place among the others.
    Written,
    /// The token is in the source, but a correction changed its place.
    Moved,
    /// A correction made the token up. Its span is empty.
    Inserted,
}

/// One token of a patch.
#[derive(Clone, Debug)]
struct PatchToken {
    token: Token,
    /// The token's span in the lexically corrected text.
    corrected_span: Span,
    origin: Origin,
    /// Whether a new scan of the text has found the token here.
    is_scanned: bool,
    /// The text of an inserted token, if the correction made it from text in the source.
    spelling: Option<Box<str>>,
    /// The white space that an inserted token needs when the repaired source is written out.
    padding: Padding,
    next: Position,
}

impl PatchToken {
    fn unchanged(token: Token, corrected_span: Span, next: Position) -> Self {
        let origin = Origin::Written;
        Self {
            token,
            corrected_span,
            origin,
            is_scanned: false,
            spelling: None,
            padding: Padding::None,
            next,
        }
    }
}

/// An input, with all the patches written so far.
pub struct Tape {
    pub input: Arc<Input>,
    /// The tokens at the positions after the input's own.
    patch_tokens: Vec<PatchToken>,
    /// What is kept in order to scan again, from the first error on, if the lexer calls for that.
    pub(super) rescan_state: OnceCell<Option<RefCell<RescanState>>>,
}

impl Tape {
    pub fn new(input: Arc<Input>) -> Self {
        Self { input, patch_tokens: Vec::new(), rescan_state: OnceCell::new() }
    }

    /// The token of a patch at `position`, or `None` if that is a position of the source.
    #[inline]
    fn patch_token(&self, position: Position) -> Option<&PatchToken> {
        let index = position.index().checked_sub(self.input.tokens.len())?;
        Some(&self.patch_tokens[index])
    }

    #[inline]
    pub fn token(&self, position: Position) -> Token {
        match self.patch_token(position) {
            Some(patched) => patched.token,
            None => self.input.tokens[position],
        }
    }

    #[inline]
    pub fn terminal(&self, position: Position) -> TerminalId {
        self.token(position).terminal
    }

    pub fn origin(&self, position: Position) -> Origin {
        self.patch_token(position).map_or(Origin::Written, |it| it.origin)
    }

    /// Whether the scanner has put the token at `position`, and no correction.
    pub fn is_scanned(&self, position: Position) -> bool {
        self.patch_token(position).is_none_or(|it| it.is_scanned)
    }

    /// The text that the token matched, which is empty for an inserted token.
    pub fn text(&self, position: Position) -> &str {
        self.input.corrected().source.slice(self.corrected_span(position))
    }

    /// The span of the token in the lexically corrected text.
    pub fn corrected_span(&self, position: Position) -> Span {
        match self.patch_token(position) {
            Some(patched) => patched.corrected_span,
            None => self.input.corrected().tokens[position].span,
        }
    }

    /// The token, with its span in the lexically corrected text.
    pub fn corrected_token(&self, position: Position) -> Token {
        Token { terminal: self.terminal(position), span: self.corrected_span(position) }
    }

    /// The token's place in the input as it was written. A token of a patch has the place of the
    /// source's token in which it starts, or else of the next.
    pub fn written_index(&self, position: Position) -> usize {
        let Some(patched) = self.patch_token(position) else { return position.index() };
        let tokens = &self.input.tokens;
        let start = patched.token.span.start;
        let is_before = |it: &Token| it.span.start < start && it.span.end <= start;
        tokens.partition_point(is_before).min(tokens.len() - 1)
    }

    /// The positions from `first` up to `end`, which must be `first` or come after it.
    pub fn between(
        &self,
        mut first: Position,
        end: Position,
    ) -> impl DoubleEndedIterator<Item = Position> + use<> {
        let mut patched = Vec::new();
        while first != end && self.patch_token(first).is_some() {
            patched.push(first);
            first = self.next(first);
        }
        patched.into_iter().chain((first.0..end.0).map(Position))
    }

    /// The text that a correction gave to an inserted token.
    pub fn spelling(&self, position: Position) -> Option<&str> {
        self.patch_token(position)?.spelling.as_deref()
    }

    /// The white space that an inserted token needs when the repaired source is written out.
    pub fn padding(&self, position: Position) -> Padding {
        self.patch_token(position).map_or(Padding::None, |it| it.padding)
    }

    /// The position after `position`. After `$` comes `$` again.
    #[inline]
    pub fn next(&self, position: Position) -> Position {
        match self.patch_token(position) {
            Some(patched) => patched.next,
            None => Position::new((position.index() + 1).min(self.input.tokens.len() - 1)),
        }
    }

    /// The positions from `first` on. The iterator never ends: it repeats the position of `$`.
    pub fn positions_from(&self, first: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(first), |&position| Some(self.next(position)))
    }

    /// The positions from `first` up to and including `$`.
    pub fn remaining(&self, first: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(first), |&position| {
            (self.terminal(position) != TerminalId::END).then(|| self.next(position))
        })
    }

    /// The `k` terminals from `first` on, or as many as there are up to `$`.
    pub fn window(&self, first: Position, k: usize) -> Lookahead {
        Lookahead::of(self.positions_from(first).map(|position| self.terminal(position)), k)
    }

    /// The window of `k` terminals from `first` on, without its first terminal.
    pub fn lookahead_rest(&self, first: Position, k: usize) -> Lookahead {
        let rest = self.remaining(first).skip(1).map(|position| self.terminal(position));
        Lookahead::of(rest, k - 1)
    }

    /// Writes a new token in front of `next`, and returns its position.
    pub(in crate::engine) fn insert(
        &mut self,
        token: Token,
        spelling: Option<Box<str>>,
        padding: Padding,
        next: Position,
    ) -> Position {
        let corrected_span = Span::empty(self.input.corrected_offset(token.span.start));
        let origin = Origin::Inserted;
        self.append(PatchToken {
            origin,
            spelling,
            padding,
            ..PatchToken::unchanged(token, corrected_span, next)
        })
    }

    /// Writes a token that a new scan has found in the corrected text in front of `next`, and
    /// returns its position.
    pub(in crate::engine) fn insert_scanned(&mut self, scanned: Token, next: Position) -> Position {
        let text = self.input.text_after_corrections(self.input.lexical_errors.len());
        let [start, end] = [scanned.span.start, scanned.span.end].map(|it| text.source_offset(it));
        let token = Token { span: Span { start, end }, ..scanned };
        self.append(PatchToken {
            is_scanned: true,
            ..PatchToken::unchanged(token, scanned.span, next)
        })
    }

    /// Writes a copy of the token at `position` in front of `next`, and returns its position.
    /// The copy gets `origin`, unless an earlier correction has moved or inserted the token.
    pub(in crate::engine) fn copy(
        &mut self,
        position: Position,
        origin: Origin,
        next: Position,
    ) -> Position {
        let copy = match self.patch_token(position) {
            Some(patched) if patched.origin != Origin::Written => {
                PatchToken { next, ..patched.clone() }
            }
            _ => {
                let span = self.corrected_span(position);
                PatchToken { origin, ..PatchToken::unchanged(self.token(position), span, next) }
            }
        };
        self.append(copy)
    }

    /// Writes copies of `tokens`, which a correction leaves as they are, in front of `next`.
    /// Returns the position of the first copy, or `next` if there is none.
    pub(in crate::engine) fn copy_unchanged(
        &mut self,
        tokens: impl DoubleEndedIterator<Item = Position>,
        next: Position,
    ) -> Position {
        tokens.rfold(next, |next, position| self.copy(position, Origin::Written, next))
    }

    fn append(&mut self, token: PatchToken) -> Position {
        self.patch_tokens.push(token);
        Position::new(self.input.tokens.len() + self.patch_tokens.len() - 1)
    }
}
