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
//! Nothing is overwritten. So a [`Position`] always stands for the same remaining input, and
//! stepping back through a correction has nothing to undo.

use std::sync::Arc;

use super::Input;
use crate::grammar::{Lookahead, TerminalId};
use crate::lexer::Token;
use crate::repair::ranked::Padding;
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
    origin: Origin,
    /// The text of an inserted token, if the correction made it from text in the source.
    spelling: Option<Box<str>>,
    /// The white space that an inserted token needs when the repaired source is written out.
    padding: Padding,
    next: Position,
}

/// An input, with all the patches written so far.
#[derive(Debug)]
pub struct Tape {
    pub input: Arc<Input>,
    /// The tokens at the positions after the input's own.
    patch_tokens: Vec<PatchToken>,
}

impl Tape {
    pub fn new(input: Arc<Input>) -> Self {
        Self { input, patch_tokens: Vec::new() }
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

    /// The text that the token matched, which is empty for an inserted token.
    pub fn text(&self, position: Position) -> &str {
        self.input.text(self.token(position))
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
        self.append(PatchToken { token, origin: Origin::Inserted, spelling, padding, next })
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
                let token = self.token(position);
                PatchToken { token, origin, spelling: None, padding: Padding::None, next }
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
