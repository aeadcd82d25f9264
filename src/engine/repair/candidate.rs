//! A model's candidate as a change of the input, and the tests of it that need more than a stack.
//!
//! [`crate::repair::local`] tests a candidate on the tokens as they were scanned. Here it is tested
//! again if the scanner would find other tokens after it, and refused if its own text would be
//! misread, or if it leads into a rule whose action rejects.

use smallvec::SmallVec;

use crate::engine::input::rescan::{Extent, Failure, Replacement, Rescanner, Stretch};
use crate::engine::{Fork, Language, Position, Tape};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::repair::local::{Attempt, AttemptResult, Choices, Window};
use crate::repair::ranked::{Added, EditKind, InsertionPoint, Padding};
use crate::repair::{Element, Model, TrialParse};

/// The further tests of one model's candidates, at one error.
pub struct Checks<'a> {
    model: &'a Model,
    window: &'a Window<'a>,
    /// The first token of the window.
    start: Position,
    error: Position,
    tape: &'a Tape,
    language: &'a Language,
    rescanner: Option<Rescanner<'a>>,
    /// Whether no change in the window seems to alter the scanner's state.
    is_steady: bool,
    /// Whether the strings that are tested on new tokens are kept, to be shown.
    pub keeps_strings: bool,
}

impl<'a> Checks<'a> {
    pub fn new(
        model: &'a Model,
        window: &'a Window<'a>,
        start: Position,
        error: Position,
        tape: &'a Tape,
        language: &'a Language,
    ) -> Self {
        let mut rescanner = tape.rescanner(language);
        let last = (1..model.window_len()).fold(start, |position, _| tape.next(position));
        let is_steady = rescanner.as_mut().is_none_or(|it| it.is_steady(start, last));
        Self {
            model,
            window,
            start,
            error,
            tape,
            language,
            rescanner,
            is_steady,
            keeps_strings: false,
        }
    }

    /// The final result of `attempt`. Both `trial` and `fork` stand before the window.
    pub fn check(&mut self, mut attempt: Attempt, trial: &impl TrialParse, fork: &Fork) -> Attempt {
        // A candidate that stops only after its change may do better on new tokens.
        let may_fit = fits(attempt) || !self.is_steady && attempt.can_be_chosen_by_user(self.model);
        if !may_fit {
            return attempt;
        }
        let replacement =
            replacement_of(self.model, attempt.choices, self.start, self.tape, self.language);
        let followed = replacement.followed(self.tape);
        let mut changed = attempt.choices.fill(self.model, self.window.terminals);
        changed.truncate(changed.len() - self.model.unchanged_ends().1);
        let changed: Vec<TerminalId> = changed.into_iter().flatten().collect();

        let mut stretch = Stretch::default();
        let is_worth_a_scan = |it: &mut Rescanner| fits(attempt) || it.changes_state(&replacement);
        if self.rescanner.as_mut().is_some_and(is_worth_a_scan) {
            stretch = self.test_on_new_tokens(&mut attempt, replacement, &changed, trial);
        }
        let following = stretch.tokens_from(followed, self.tape).map(|token| token.terminal);
        if fits(attempt) && fork.leads_to_rejection(changed, following) {
            attempt.result = AttemptResult::Rejected;
        }
        attempt
    }

    /// Scans the text with `replacement` made, corrects `attempt` if that calls for it, and returns
    /// the new tokens. Only for a candidate that fits is the scan followed far.
    fn test_on_new_tokens(
        &mut self,
        attempt: &mut Attempt,
        replacement: Replacement,
        changed: &[TerminalId],
        trial: &impl TrialParse,
    ) -> Stretch {
        let followed = replacement.followed(self.tape);
        let replacements = [replacement];
        let mut stretch = Stretch::default();
        for extent in [Extent::Near, Extent::Affordable] {
            let Some(rescanner) = &mut self.rescanner else { break };
            let rescan = match rescanner.scan(&replacements, extent) {
                Ok(rescan) => rescan,
                Err(failure) => {
                    note_failure(attempt, failure);
                    break;
                }
            };
            stretch = rescan.stretches()[0].clone();
            if !stretch.is_empty() {
                let string = self.string_to_test(changed, &stretch, followed);
                attempt.result = self.test(&string, attempt.choices, trial);
                if self.keeps_strings {
                    attempt.rescanned = self.rescanner.as_mut().map(|it| it.keep_tested(string));
                }
            }
            if rescan.is_complete() || !fits(*attempt) {
                break;
            }
        }
        stretch
    }

    /// The `changed` terminals, and as many of the new tokens after them as the model checks. If
    /// these have become shorter, it takes more, so that the parse gets past the error.
    fn string_to_test(
        &self,
        changed: &[TerminalId],
        stretch: &Stretch,
        followed: Position,
    ) -> Vec<TerminalId> {
        let (_, kept_after) = self.model.unchanged_ends();
        let error = self.tape.corrected_span(self.error);
        let following = || stretch.tokens_from(followed, self.tape);
        let mut count = kept_after;
        if kept_after > 0 {
            let is_short =
                |it: &Token| it.span.end <= error.start && it.terminal != TerminalId::END;
            count = count.max(following().take_while(is_short).count() + 1);
        }
        changed.iter().copied().chain(following().take(count).map(|it| it.terminal)).collect()
    }

    fn test(
        &self,
        string: &[TerminalId],
        choices: Choices,
        trial: &impl TrialParse,
    ) -> AttemptResult {
        match trial.clone().feed_string(string) {
            Some(index) => AttemptResult::StopsAt(index.min(u8::MAX.into()) as u8),
            None => self.window.result_of_continuation(self.model, choices),
        }
    }
}

fn fits(attempt: Attempt) -> bool {
    matches!(attempt.result, AttemptResult::Continues | AttemptResult::Avoided)
}

/// Refuses an attempt whose text could not be scanned again, unless it has failed anyway.
fn note_failure(attempt: &mut Attempt, failure: Failure) {
    match failure {
        Failure::Misread if fits(*attempt) => attempt.result = AttemptResult::Misread,
        Failure::OutOfWork if fits(*attempt) => attempt.result = AttemptResult::TooMuchToScan,
        _ => {}
    }
}

/// The change that a candidate makes to the window that begins at `start`.
///
/// Only the part that differs from the window counts. Under `< 0 X 2 3`, for example, token 0 is
/// kept before the change, `X` replaces token 1, and tokens 2 and 3 are kept after it. A window may
/// reach past the end of the input, where it holds `$`s, which are neither removed nor added.
pub fn replacement_of(
    model: &Model,
    choices: Choices,
    start: Position,
    tape: &Tape,
    language: &Language,
) -> Replacement {
    let window: SmallVec<[Position; 8]> =
        tape.positions_from(start).take(model.window_len() + 1).collect();
    let terminals: SmallVec<[TerminalId; 8]> = window.iter().map(|&it| tape.terminal(it)).collect();
    let candidate: Vec<TerminalId> =
        choices.fill(model, &terminals).into_iter().flatten().collect();

    let (kept_before, kept_after) = model.unchanged_ends();
    let removed_end = model.window_len() - kept_after;
    let removed =
        terminals[kept_before..removed_end].iter().filter(|&&it| it != TerminalId::END).count();

    let mut added = SmallVec::new();
    let changed = model.elements.iter().zip(&candidate).take(candidate.len() - kept_after);
    for (&element, &terminal) in changed.skip(kept_before) {
        match element {
            _ if terminal == TerminalId::END => {}
            Element::Token(number) => added.push(Added::Moved(window[usize::from(number)].index())),
            _ => added.push(Added::New(terminal)),
        }
    }

    let point =
        insertion_point(candidate.get(kept_before).copied(), window[removed_end], tape, language);
    let kind = if model.respells() { EditKind::Respell } else { EditKind::Replace };
    Replacement { kind, first: window[kept_before], removed, added, point }
}

/// Where in the source text to show `inserted`, a terminal that comes just before `following`.
///
/// Between two tokens, a missing `;` or `)` belongs with the first, and a word with the second.
/// `}` counts as a word, since it often begins a line.
pub fn insertion_point(
    inserted: Option<TerminalId>,
    following: Position,
    tape: &Tape,
    language: &Language,
) -> InsertionPoint {
    let spelling = inserted.and_then(|it| language.vocabulary.spelling(it));
    let next_start = tape.token(following).span.start;
    let previous_end = tape.input.span_before(next_start).map_or(next_start, |it| it.end);
    if matches!(spelling, Some(";" | "," | "." | ":" | ")" | "]")) {
        return InsertionPoint { offset: previous_end, padding: Padding::None };
    }
    let opens_bracket = spelling.is_some_and(|text| text.ends_with(['(', '[']));
    let has_gap = previous_end != next_start;
    let padding = if has_gap && !opens_bracket { Padding::Space } else { Padding::None };
    InsertionPoint { offset: next_start, padding }
}
