//! The input as the parser sees it: the tokens as written, and the patches that corrections make.
//!
//! A patch is a short chain of tokens that leads back into the written ones. Nothing is overwritten,
//! so a [`Position`] always stands for the same remaining input, and stepping back needs no undoing.

use std::sync::Arc;

use crate::engine::Input;
use crate::grammar::{Lookahead, TerminalId};
use crate::lexer::Token;
use crate::repair::ranked::Padding;
use crate::util::index::index_type;

index_type!(
    /// A token on the tape. The written ones come first, under their index in the input.
    Position
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// Written, but a correction changed its place.
    Moved,
    /// Made up by a correction. Its span is empty.
    Inserted,
}

#[derive(Clone, Debug)]
struct Patch {
    token: Token,
    origin: Origin,
    /// The text of an inserted token, if it was made of text that was there.
    spelling: Option<Box<str>>,
    padding: Padding,
    next: Position,
}

#[derive(Debug)]
pub struct Tape {
    pub input: Arc<Input>,
    patches: Vec<Patch>,
}

impl Tape {
    pub fn new(input: Arc<Input>) -> Self {
        Self { input, patches: Vec::new() }
    }

    #[inline]
    fn patch(&self, position: Position) -> Option<&Patch> {
        let index = position.index().checked_sub(self.input.tokens.len())?;
        Some(&self.patches[index])
    }

    #[inline]
    pub fn token(&self, position: Position) -> Token {
        self.patch(position).map_or_else(|| self.input.tokens[position], |patch| patch.token)
    }

    #[inline]
    pub fn terminal(&self, position: Position) -> TerminalId {
        self.token(position).terminal
    }

    pub fn origin(&self, position: Position) -> Origin {
        self.patch(position).map_or(Origin::Written, |patch| patch.origin)
    }

    pub fn text(&self, position: Position) -> &str {
        self.input.text(self.token(position))
    }

    /// The position after this one; after `$` comes `$` again.
    #[inline]
    pub fn next(&self, position: Position) -> Position {
        match self.patch(position) {
            Some(patch) => patch.next,
            None => Position::new((position.index() + 1).min(self.input.tokens.len() - 1)),
        }
    }

    /// The positions from `first` on, without end.
    pub fn from(&self, first: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(first), |&position| Some(self.next(position)))
    }

    /// The `k` terminals from `first` on.
    pub fn window(&self, first: Position, k: usize) -> Lookahead {
        Lookahead::of(self.from(first).map(|position| self.terminal(position)), k)
    }

    /// Those of them after the first.
    pub fn further(&self, first: Position, k: usize) -> Lookahead {
        self.window(first, k).split_first().unwrap_or_default().1
    }

    /// The positions from `first` up to and with `$`.
    pub fn remaining(&self, first: Position) -> impl Iterator<Item = Position> {
        let more = |&at: &Position| (self.terminal(at) != TerminalId::END).then(|| self.next(at));
        std::iter::successors(Some(first), more)
    }

    /// The text that a correction gave to an inserted token.
    pub fn spelling(&self, position: Position) -> Option<&str> {
        self.patch(position)?.spelling.as_deref()
    }

    pub fn padding(&self, position: Position) -> Padding {
        self.patch(position).map_or(Padding::None, |patch| patch.padding)
    }

    fn add(&mut self, patch: Patch) -> Position {
        self.patches.push(patch);
        Position::new(self.input.tokens.len() + self.patches.len() - 1)
    }

    /// Puts a new token in front of `next`.
    pub(crate) fn insert(
        &mut self,
        token: Token,
        spelling: Option<Box<str>>,
        padding: Padding,
        next: Position,
    ) -> Position {
        self.add(Patch { token, origin: Origin::Inserted, spelling, padding, next })
    }

    /// Puts copies of `tokens` in front of `next`, and returns the position of the first copy.
    pub(crate) fn copy_unchanged(
        &mut self,
        tokens: impl DoubleEndedIterator<Item = Position>,
        next: Position,
    ) -> Position {
        tokens.rfold(next, |next, position| self.copy(position, Origin::Written, next))
    }

    /// Puts the token at `position` in front of `next` too. If it is as written, it gets this `origin`.
    pub(crate) fn copy(&mut self, position: Position, origin: Origin, next: Position) -> Position {
        self.add(match self.patch(position).filter(|patch| patch.origin != Origin::Written) {
            Some(patch) => Patch { next, ..patch.clone() },
            None => Patch {
                token: self.token(position),
                origin,
                spelling: None,
                padding: Padding::None,
                next,
            },
        })
    }
}
