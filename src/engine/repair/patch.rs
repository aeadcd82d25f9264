//! A correction of the input, and writing it on the tape.

use crate::engine::machine::Phase;
use crate::engine::machine::step::Sink;
use crate::engine::{Machine, Origin, Position, Repair, Step};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::repair::Model;
use crate::repair::ranked::{Added, EditKind, Padding, Score, Spot};
use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Correction {
    pub basis: Basis,
    /// The terminals that it leaves, without `$`: a model's string, or those from the first edit to
    /// the last.
    pub result: Vec<TerminalId>,
    /// From left to right.
    pub changes: Vec<Change>,
    /// Where the parse goes on.
    pub start: Position,
}

/// What a correction was found by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Basis {
    Model(Model),
    Ranking(Score),
}

/// Some tokens in place of others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub kind: EditKind,
    pub removed: Vec<Position>,
    pub added: Vec<Position>,
    /// The first token after those removed and added.
    pub following: Position,
    /// The text removed; if there is none, the place where tokens are added.
    pub span: Span,
}

impl Correction {
    pub fn model(&self) -> Option<&Model> {
        match &self.basis {
            Basis::Model(model) => Some(model),
            Basis::Ranking(_) => None,
        }
    }

    pub fn score(&self) -> Option<&Score> {
        match &self.basis {
            Basis::Model(_) => None,
            Basis::Ranking(score) => Some(score),
        }
    }
}

impl Change {
    pub fn start(&self) -> Position {
        self.added.first().copied().unwrap_or(self.following)
    }
}

impl Machine {
    /// Writes `added` in front of `following`. `spot` is where they stand if nothing is removed.
    pub(crate) fn write_change(
        &mut self,
        kind: EditKind,
        removed: Vec<Position>,
        added: &[Added],
        following: Position,
        spot: Spot,
    ) -> Change {
        let span_of = |position: &Position| self.tape.token(*position).span;
        let (span, padding) = match removed.first().zip(removed.last()) {
            Some((first, last)) => (span_of(first).to(span_of(last)), Padding::None),
            None => (Span::empty(spot.offset), spot.padding),
        };
        let (mut next, mut positions) = (following, Vec::new());
        for added in added.iter().rev() {
            let invented = |terminal| Token { terminal, span: Span::empty(span.start) };
            next = match added {
                &Added::Moved(index) => self.tape.copy(Position::new(index), Origin::Moved, next),
                &Added::New(terminal) => self.tape.insert(invented(terminal), None, padding, next),
                Added::Spelt(terminal, text) => {
                    self.tape.insert(invented(*terminal), Some(text.clone()), padding, next)
                }
            };
            positions.push(next);
        }
        positions.reverse();
        Change { kind, removed, added: positions, following, span }
    }

    /// Writes tokens that stay as they are in front of `next`, and returns where they start.
    pub(crate) fn write_kept(
        &mut self,
        kept: impl DoubleEndedIterator<Item = Position>,
        next: Position,
    ) -> Position {
        kept.rfold(next, |next, position| self.tape.copy(position, Origin::Written, next))
    }

    /// Goes on with the correction, once the stack is back where that starts.
    pub(crate) fn correct(&mut self, correction: Correction, sink: &mut impl Sink) {
        (self.position, self.phase) = (correction.start, Phase::Parsing);
        self.set_repair(Some(Repair::Local(Box::new(correction))));
        self.emit(Step::Correct, sink);
        self.reconsider(sink);
    }
}
