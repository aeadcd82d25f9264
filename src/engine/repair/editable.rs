//! The tokens on which ranked repair works, and its link to the scanner and to the rules' actions.
//!
//! The search wants its tokens in one slice. Usually that is the input's own. But an error may lie
//! among tokens that were scanned again after an earlier correction, and then the search gets a
//! copy of the tape from there on, as if that were a whole input.

use std::borrow::Cow;
use std::ops::Range;

use super::candidate::insertion_point;
use crate::engine::input::rescan::{Extent, Failure, Replacement, Rescanner, Stretch};
use crate::engine::machine::Configuration;
use crate::engine::{Fork, Language, Origin, Position, Tape};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::repair::ranked::{
    Added, Candidate, Checker, Edit, HORIZON, InsertionPoint, LOOKBACK, Rescanned, RescannedToken,
    UsageModel,
};
use crate::repair::{TrialParse, Vocabulary};
use crate::text::Span;

/// An edit may reach about this many tokens past the error, unless it is one of several.
const EDITED_AHEAD: usize = 8;
/// A candidate must let the parser shift this many tokens after the error and its last edit.
const CONFIRMING_TOKENS: usize = 2;
/// The work that is charged for writing an edit into the text, in tokens fed.
const WRITING_WORK: usize = 16;

/// The tokens around one error. An index is one into `tokens`.
pub struct Editable<'a> {
    tape: &'a Tape,
    pub text: &'a str,
    /// The tokens, with their spans in `text`. The last is `$`.
    pub tokens: Cow<'a, [Token]>,
    /// If the tokens are a copy, the position of each.
    positions: Option<Vec<Position>>,
    /// The offset of `text` in the source.
    text_start: u32,
    /// The index of the first token that may be edited.
    pub first: usize,
    pub error: usize,
    /// The number of moves to take back for the first token to be the current one again.
    pub moves_to_undo: usize,
}

impl<'a> Editable<'a> {
    /// The tokens around the current one. Edits may start as far back as the parser has shifted
    /// written tokens in a row, but not before the input's token `first_editable`.
    pub fn new(tape: &'a Tape, configuration: &Configuration, first_editable: usize) -> Self {
        let input = &tape.input;
        let is_in_input = |position: Position| position.index() < input.tokens.len();
        let is_copy = !is_in_input(configuration.position);
        let mut first = configuration.position;
        let mut tokens_back = 0;
        let mut moves_to_undo = 0;
        for shifted in configuration.history.shifted_tokens().take(LOOKBACK) {
            let position = shifted.position;
            let is_written =
                is_in_input(position) || is_copy && tape.origin(position) == Origin::Written;
            if !is_written
                || tape.next(position) != first
                || tape.written_index(position) < first_editable
            {
                break;
            }
            first = position;
            tokens_back += 1;
            moves_to_undo = shifted.moves_to_undo;
        }

        let mut editable = Self {
            tape,
            text: input.source.text(),
            tokens: Cow::Borrowed(&input.tokens),
            positions: None,
            text_start: 0,
            first: first.index(),
            error: first.index() + tokens_back,
            moves_to_undo,
        };
        if is_copy {
            editable.copy_from(first, tokens_back);
        }
        editable
    }

    /// Makes the tokens a copy of those from `first` on. The error is at the index `error`.
    fn copy_from(&mut self, first: Position, error: usize) {
        let tape = self.tape;
        // The copy goes further than any trial parse, so none takes its last token for the end.
        let positions: Vec<Position> = tape.remaining(first).take(error + 2 * HORIZON).collect();
        let start = tape.token(first).span.start;
        let mut end = start;
        let mut tokens = Vec::new();
        for &position in &positions {
            let Token { terminal, span } = tape.token(position);
            let token_start = span.start.max(end);
            end = span.end.max(token_start);
            tokens.push(Token {
                terminal,
                span: Span { start: token_start - start, end: end - start },
            });
        }
        if let Some(last) = tokens.last_mut() {
            last.terminal = TerminalId::END;
        }
        self.text = tape.input.source.slice(Span { start, end });
        self.tokens = tokens.into();
        self.positions = Some(positions);
        self.text_start = start;
        self.first = 0;
        self.error = error;
    }

    /// The usage of the tokens, unless they are the input's, whose usage is known.
    pub fn own_usage(&self, vocabulary: &Vocabulary) -> Option<UsageModel> {
        self.positions.as_ref()?;
        Some(UsageModel::new(self.text, &self.tokens, vocabulary.roles()))
    }

    fn position(&self, index: usize) -> Position {
        self.positions.as_ref().map_or(Position::new(index), |positions| positions[index])
    }

    /// The place in the input as written of the token with this index.
    pub fn written_index(&self, index: usize) -> usize {
        self.tape.written_index(self.position(index))
    }

    fn replacement(&self, edit: &Edit, point: InsertionPoint) -> Replacement {
        let on_tape = |added: &Added| match *added {
            Added::Moved(index) => Added::Moved(self.position(index).index()),
            ref new => new.clone(),
        };
        let added = edit.added.iter().map(on_tape).collect();
        Replacement {
            kind: edit.kind,
            first: self.position(edit.at),
            removed: edit.removed,
            added,
            point,
        }
    }

    /// The edits of `candidate`, in terms of the tape.
    pub fn replacements(&self, candidate: &Candidate) -> Vec<Replacement> {
        let on_tape = |(edit, point): &(Edit, InsertionPoint)| {
            self.replacement(
                edit,
                InsertionPoint { offset: self.text_start + point.offset, ..*point },
            )
        };
        candidate.edits.iter().map(on_tape).collect()
    }

    fn terminals(&self, range: Range<usize>) -> impl Iterator<Item = TerminalId> {
        self.tokens[range].iter().map(|token| token.terminal)
    }
}

/// Tells the search what the scanner and the rules' actions make of its edits.
pub struct EditChecker<'a> {
    editable: &'a Editable<'a>,
    /// The parser before the first editable token.
    fork: &'a Fork<'a>,
    language: &'a Language,
    rescanner: Option<Rescanner<'a>>,
    /// Whether no edit seems to alter the scanner's state.
    is_steady: bool,
    /// How far the next candidate is scanned. Only the first that passes is likely to be taken.
    extent: Extent,
}

impl<'a> EditChecker<'a> {
    pub fn new(editable: &'a Editable<'a>, fork: &'a Fork<'a>, language: &'a Language) -> Self {
        let mut rescanner = editable.tape.rescanner(language);
        let last = (editable.error + EDITED_AHEAD).min(editable.tokens.len() - 1);
        let [first, last] = [editable.first, last].map(|index| editable.position(index));
        let is_steady = rescanner.as_mut().is_none_or(|it| it.is_steady(first, last));
        Self { editable, fork, language, rescanner, is_steady, extent: Extent::Affordable }
    }

    /// `edit`, with the place that a model would give to what it inserts.
    fn unplaced(&self, edit: &Edit) -> Replacement {
        let editable = self.editable;
        let inserted = edit.added.first().map(|added| added.terminal(&editable.tokens));
        let point =
            insertion_point(inserted, editable.position(edit.end()), editable.tape, self.language);
        editable.replacement(edit, point)
    }

    /// Whether the parser gets past the error, and the `stretches` of new tokens with it, with no
    /// action that rejects.
    fn passes(&self, candidate: &Candidate, stretches: &[Stretch]) -> bool {
        let editable = self.editable;
        let is_tested = self.is_steady && stretches.iter().all(Stretch::is_empty);
        if is_tested && !self.language.grammar().has_deciding_code {
            return true;
        }
        let no_stretch = Stretch::default();
        let mut stretch = &no_stretch;
        let mut next = editable.first;
        let mut changed = Vec::new();
        for (index, (edit, _)) in candidate.edits.iter().enumerate() {
            changed.extend(stretch.tokens.iter().map(|token| token.terminal));
            changed.extend(editable.terminals(next + stretch.replaced..edit.at));
            changed.extend(edit.added.iter().map(|added| added.terminal(&editable.tokens)));
            stretch = stretches.get(index).unwrap_or(&no_stretch);
            next = edit.end();
        }

        let following = || stretch.tokens_from(editable.position(next), editable.tape);
        if !is_tested {
            let error = editable.tape.corrected_span(editable.position(editable.error));
            let is_short =
                |it: &Token| it.span.end <= error.start && it.terminal != TerminalId::END;
            let count = following().take_while(is_short).count() + CONFIRMING_TOKENS;
            let checked = following().take(count).map(|token| token.terminal);
            let string: Vec<TerminalId> = changed.iter().copied().chain(checked).collect();
            if self.fork.clone().feed_string(&string).is_some() {
                return false;
            }
        }
        !self.fork.leads_to_rejection(changed, following().map(|token| token.terminal))
    }
}

impl Checker for EditChecker<'_> {
    fn refuses(&mut self, candidate: &Candidate) -> bool {
        let scan =
            |it: &mut Rescanner| it.scan(&self.editable.replacements(candidate), self.extent);
        let passes = match self.rescanner.as_mut().map(scan) {
            Some(Ok(rescan)) => self.passes(candidate, rescan.stretches()),
            Some(Err(Failure::Misread | Failure::OutOfWork)) => false,
            Some(Err(Failure::Unsure)) | None => self.passes(candidate, &[]),
        };
        if passes {
            self.extent = Extent::Near;
        }
        !passes
    }

    fn may_rescan(&self) -> bool {
        !self.is_steady
    }

    fn changes_state(&mut self, edit: &Edit) -> bool {
        let replacement = self.unplaced(edit);
        self.rescanner.as_mut().is_some_and(|it| it.changes_state(&replacement))
    }

    fn rescan(&mut self, edit: &Edit, work: &mut usize) -> Option<Rescanned> {
        let replacement = self.unplaced(edit);
        let rescanner = self.rescanner.as_mut()?;
        let result = rescanner.scan(&[replacement], Extent::Near);
        *work += WRITING_WORK + std::mem::take(&mut rescanner.work);
        let stretch = match result {
            Ok(rescan) => rescan.stretches()[0].clone(),
            Err(Failure::Unsure) => Stretch::default(),
            Err(Failure::Misread | Failure::OutOfWork) => return None,
        };

        let editable = self.editable;
        let tape = editable.tape;
        let end = (edit.end() + stretch.replaced).min(editable.tokens.len() - 1);
        let mut index = edit.end();
        let mut tokens = Vec::new();
        for Token { terminal, span } in stretch.tokens {
            while index < end && tape.corrected_span(editable.position(index)).end <= span.start {
                index += 1;
            }
            let text = tape.input.corrected().source.slice(span).into();
            tokens.push(RescannedToken { terminal, text, index });
        }
        Some(Rescanned { tokens, end })
    }
}
