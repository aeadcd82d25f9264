//! The record of a correction, and the writing of its changes on the tape.

use crate::engine::input::rescan::{Extent, Replacement, Stretch};
use crate::engine::{Language, Origin, Position, Tape};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::repair::Model;
use crate::repair::ranked::{Added, EditKind, Padding, Score};
use crate::repair::splice::Splice;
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
    /// What scanning the changed text has shown, if the lexer has a state.
    pub rescan: Option<Box<ScannedChange>>,
}

/// The text of a change, and the tokens that the scanner then finds after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScannedChange {
    /// The edit of the lexically corrected text.
    pub splice: Splice,
    /// The token that followed those removed.
    pub followed: Position,
    /// How many tokens from `followed` on the scanner no longer finds.
    pub replaced: usize,
    /// The tokens that it finds in their place.
    pub tokens: Vec<Position>,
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

    /// The result of the new scan, if it has changed the tokens after the change.
    pub fn new_reading(&self) -> Option<&ScannedChange> {
        self.rescan.as_deref().filter(|it| it.replaced > 0 || !it.tokens.is_empty())
    }
}

/// Writes a candidate on the tape, with the tokens that the scanner finds between and after its
/// `replacements`. Unless it `is_taken`, it is only there to be shown.
pub fn write_changes(
    tape: &mut Tape,
    language: &Language,
    replacements: &[Replacement],
    is_taken: bool,
) -> Vec<Change> {
    let extent = if is_taken { Extent::Whole } else { Extent::Near };
    let rescan = tape.rescanner(language).and_then(|mut it| it.scan(replacements, extent).ok());

    // Write from right to left, because each token on the tape links to the next.
    let mut changes: Vec<Change> = Vec::new();
    for (index, replacement) in replacements.iter().enumerate().rev() {
        let followed = replacement.followed(tape);
        let stretch = rescan.as_ref().map(|it| it.stretches()[index].clone());
        let Stretch { replaced, tokens } = stretch.unwrap_or_default();
        let mut next = (0..replaced).fold(followed, |position, _| tape.next(position));
        if let Some(later) = changes.last() {
            let kept = tape.between(next, replacements[index + 1].first);
            next = tape.copy_unchanged(kept, later.start());
        }
        let kept = next;
        for &token in tokens.iter().rev() {
            next = tape.insert_scanned(token, next);
        }
        let mut change = write_change(tape, replacement, next);
        if let Some(rescan) = &rescan {
            let splice = rescan.splices[index].clone();
            let tokens = tape.between(next, kept).collect();
            change.rescan = Some(Box::new(ScannedChange { splice, followed, replaced, tokens }));
        }
        changes.push(change);
    }
    changes.reverse();

    if is_taken && let Some((rescan, mut rescanner)) = rescan.zip(tape.rescanner(language)) {
        rescanner.accept(rescan);
    }
    changes
}

/// Writes the tokens that `replacement` adds in front of `following`. In the source text they stand
/// where the removed tokens stood or, if there are none, at the replacement's point.
fn write_change(tape: &mut Tape, replacement: &Replacement, following: Position) -> Change {
    let &Replacement { kind, first, ref added, point, .. } = replacement;
    let removed: Vec<Position> = tape.positions_from(first).take(replacement.removed).collect();
    let (span, padding) = match removed.first().zip(removed.last()) {
        Some((&first, &last)) => (tape.token(first).span.to(tape.token(last).span), Padding::None),
        None => (Span::empty(point.offset), point.padding),
    };
    let new_token = |terminal| Token { terminal, span: Span::empty(span.start) };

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
    Change { kind, removed, added: positions, following, span, rescan: None }
}
