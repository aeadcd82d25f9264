//! The record of a correction, and the writing of its changes on the tape.

use crate::engine::{Origin, Position, Tape};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::repair::Model;
use crate::repair::ranked::{Added, EditKind, InsertionPoint, Padding, Score};
use crate::text::Span;

/// An edit of the input that lets the parse go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Correction {
    pub found_by: FoundBy,
    /// The corrected terminals, without `$`. For a model they are its whole candidate, and for
    /// ranked repair they run from the first edit to the last.
    pub result: Vec<TerminalId>,
    /// The changes, from left to right. A model makes exactly one.
    pub changes: Vec<Change>,
    /// The position at which the parse resumes.
    pub start: Position,
}

/// How a correction was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FoundBy {
    Model(Model),
    Ranking(Score),
}

/// The replacement of some adjacent tokens by others. Either list may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub kind: EditKind,
    pub removed: Vec<Position>,
    pub added: Vec<Position>,
    /// The first token after those removed and added.
    pub following: Position,
    /// The text removed or, if there is none, the empty span at which tokens are added.
    pub span: Span,
}

impl Correction {
    /// The model that found the correction, if one did.
    pub fn model(&self) -> Option<&Model> {
        match &self.found_by {
            FoundBy::Model(model) => Some(model),
            FoundBy::Ranking(_) => None,
        }
    }

    /// The score of the correction, if ranked repair found it.
    pub fn score(&self) -> Option<&Score> {
        match &self.found_by {
            FoundBy::Model(_) => None,
            FoundBy::Ranking(score) => Some(score),
        }
    }
}

impl Change {
    /// The first token that the parser reads in the place of those removed.
    pub fn start(&self) -> Position {
        self.added.first().copied().unwrap_or(self.following)
    }
}

/// Writes `added` on the tape in front of `following`, and returns the record of that change. In
/// the source text, the new tokens stand where `removed` stood or, if that is empty, at `spot`.
pub fn write_change(
    tape: &mut Tape,
    kind: EditKind,
    removed: Vec<Position>,
    added: &[Added],
    following: Position,
    spot: InsertionPoint,
) -> Change {
    let (span, padding) = match removed.first().zip(removed.last()) {
        Some((&first, &last)) => (tape.token(first).span.to(tape.token(last).span), Padding::None),
        None => (Span::empty(spot.offset), spot.padding),
    };
    let new_token = |terminal| Token { terminal, span: Span::empty(span.start) };

    // Write from right to left, because each token on the tape links to the next.
    let mut positions = Vec::new();
    let mut next = following;
    for token in added.iter().rev() {
        next = match token {
            &Added::Moved(index) => tape.copy(Position::new(index), Origin::Moved, next),
            &Added::New(terminal) => tape.insert(new_token(terminal), None, padding, next),
            Added::FromText(terminal, text) => {
                tape.insert(new_token(*terminal), Some(text.clone()), padding, next)
            }
        };
        positions.push(next);
    }
    positions.reverse();
    Change { kind, removed, added: positions, following, span }
}
