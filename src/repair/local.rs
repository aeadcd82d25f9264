//! Local correction: trying one correction model at a syntax error (Boullier, section 7).
//!
//! Call the token in error a0, and the tokens after it a1, a2 and so on. A *model* is a pattern for
//! a string to put in place of the first few of them. In a model, a number i stands for the token
//! ai, `X` for any terminal, and `S` for a keyword that was misspelt. So `X 0 1` inserts a terminal
//! before a0 a1, and `X 1 2` replaces a0. [`Model`] describes the whole notation.
//!
//! A *candidate* is the string that results from choosing a terminal for each `X` and `S`. It
//! fits if it is a *continuation*: the parser, started from its stack as it was just after the
//! last shift, shifts the whole string (or accepts, if the string reaches the end of input, `$`).
//!
//! [`try_model`] tries the candidates of one model. The engine calls it for each model in turn, and
//! applies the first candidate that is a continuation. For example, with `grammars/blocks.grammar`:
//!
//! ```text
//! input    BEGIN INTEGER I I = EXP END      the error is at the second I, which is an ID
//! stack    BEGIN INTEGER ID                 in the state LV -> ID •
//! tokens   a0 = ID, a1 = "=", a2 = EXP      only ";" and "," can come next
//!
//! model    candidate    result
//! X 1 2    ; = EXP      stops at "=", which cannot follow ";"
//!          , = EXP      stops at "=" too, so this model does not match
//! X 0 1    ; ID =       is shifted whole, so the correction is to insert ";"
//! ```
//!
//! Boullier first builds the set V of all continuations of a given length, and then matches the
//! models against it. V grows exponentially with that length, so this search follows the model
//! instead. It copies the stack only at an `X` or an `S`, and abandons a candidate at the first
//! terminal that the parser cannot shift.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::model::{MAX_ELEMENTS, MAX_WILDCARDS};
use super::{AvoidedTerminals, Element, Model, TrialParse, Vocabulary};
use crate::grammar::TerminalId;

/// A model is given up after this many candidates. Without a limit, three `X`s over hundreds of
/// terminals would have tens of millions.
pub const MAX_CANDIDATES: usize = 1_000_000;

/// Tries the candidates of `model`, in order, until the caller takes one.
///
/// - `stack` is a copy of the parser's stack, as it was just after the token before a0 was shifted.
/// - `window` holds the input tokens a0, a1, … to which the model's numbers refer.
/// - `vocabulary` lists the terminals that `X` and `S` can stand for.
/// - `on_attempt` is told of each candidate, whether it fits or not, so that the debugger can show
///   it as a step. It returns `true` to take the candidate, which ends the search. If the model has
///   no candidates here, `on_attempt` is called once, with the reason.
pub fn try_model(
    model: &Model,
    stack: impl TrialParse,
    window: &Window,
    vocabulary: &Vocabulary,
    mut on_attempt: impl FnMut(Attempt) -> bool,
) {
    // `X` stands for each of the `wildcards`, and `S` for each of the `keywords`.
    let wildcards = &vocabulary.wildcards;
    let keywords = if model.respells() {
        vocabulary.keywords_misspelt_as(window.replaced_text)
    } else {
        Vec::new()
    };

    if let Some(reason) = why_inapplicable(model, &stack, window, wildcards, &keywords) {
        on_attempt(reason.into());
        return;
    }

    let mut search =
        ModelSearch { model, window, wildcards, keywords: &keywords, on_attempt, reported: 0 };
    // The caller learns through `on_attempt` how the search ended.
    let _ = search.try_from_element(0, stack, Choices::default());
}

/// The reason why `model` has no candidates at this error, or `None` if it may have some.
fn why_inapplicable(
    model: &Model,
    stack: &impl TrialParse,
    window: &Window,
    wildcards: &[TerminalId],
    keywords: &[TerminalId],
) -> Option<AttemptResult> {
    if window.deleted_by(model).any(|terminal| terminal == TerminalId::END) {
        Some(AttemptResult::WouldDeleteEnd)
    } else if model.respells() && keywords.is_empty() {
        Some(AttemptResult::NoKeyword)
    } else if model.is_forced() && !only_one_can_follow(stack, wildcards) {
        Some(AttemptResult::NotForced)
    } else {
        None
    }
}

/// Whether exactly one of `terminals` can be shifted next, and the input cannot end here either.
fn only_one_can_follow(stack: &impl TrialParse, terminals: &[TerminalId]) -> bool {
    let can_follow = |terminal: TerminalId| stack.clone().feed(terminal);
    !can_follow(TerminalId::END)
        && terminals.iter().filter(|&&terminal| can_follow(terminal)).take(2).count() == 1
}

/// A depth-first search through the candidates of one model, which branches at each `X` and `S`.
struct ModelSearch<'a, F> {
    model: &'a Model,
    window: &'a Window<'a>,
    /// The terminals that an `X` can stand for.
    wildcards: &'a [TerminalId],
    /// The keywords that an `S` can stand for.
    keywords: &'a [TerminalId],
    on_attempt: F,
    /// How many candidates have been passed to `on_attempt`.
    reported: usize,
}

impl<F: FnMut(Attempt) -> bool> ModelSearch<'_, F> {
    /// Tries every way to complete a candidate, from the model's element at index `first` on.
    ///
    /// `stack` has shifted the elements before `first`, with `choices` for their `X`s and `S`.
    /// Returns `Break` when the whole search is over. The recursion is at most four calls deep
    /// below the first: one for each of three `X`s, and one for an `S`.
    fn try_from_element<T: TrialParse>(
        &mut self,
        first: usize,
        mut stack: T,
        choices: Choices,
    ) -> ControlFlow<()> {
        // Numbers leave nothing to choose, so shift their tokens, up to the next `X` or `S`.
        let tokens = self.numbered_tokens_from(first);
        if let Some(offset) = stack.feed_string(&tokens) {
            return self.report_stop(choices, first + offset);
        }

        // If the model ends there, the whole candidate has been shifted.
        let index = first + tokens.len();
        let Some(&element) = self.model.elements.get(index) else {
            return self.report_continuation(choices);
        };
        // No terminal can be inserted after the end of input.
        if tokens.contains(&TerminalId::END) {
            return self.report_stop(choices, index);
        }

        // Try each terminal that the element can stand for, on a copy of the stack.
        let is_spelling = element == Element::Respelling;
        let terminals = if is_spelling { self.keywords } else { self.wildcards };
        let reported_before = self.reported;
        for &terminal in terminals {
            let mut fork = stack.clone();
            if fork.feed(terminal) {
                self.try_from_element(index + 1, fork, choices.with(terminal))?;
            } else if is_spelling {
                // A keyword that does not fit is worth showing. The terminals that do not fit an
                // `X` are not, because they are most of the grammar's.
                self.report_stop(choices.with(terminal), index)?;
            }
        }

        // If no terminal fitted, say so once, so that the failure is still shown.
        if self.reported == reported_before {
            return self.report_stop(choices, index);
        }
        ControlFlow::Continue(())
    }

    /// The input tokens for the model's consecutive numbers, from the element at index `first` on.
    fn numbered_tokens_from(&self, first: usize) -> SmallVec<[TerminalId; MAX_ELEMENTS]> {
        let token = |element: &Element| Some(self.window.terminals[element.number()?]);
        self.model.elements[first..].iter().map_while(token).collect()
    }

    /// Reports a candidate that the parser has shifted whole.
    fn report_continuation(&mut self, choices: Choices) -> ControlFlow<()> {
        self.report(choices, self.window.result_of_continuation(self.model, choices))
    }

    /// Reports a candidate whose element at `index` the parser cannot shift.
    fn report_stop(&mut self, choices: Choices, index: usize) -> ControlFlow<()> {
        self.report(choices, AttemptResult::StopsAt(index as u8))
    }

    /// Passes a candidate to the caller. Breaks if the caller takes it, or if it is the last that
    /// [`MAX_CANDIDATES`] allows.
    fn report(&mut self, choices: Choices, result: AttemptResult) -> ControlFlow<()> {
        self.reported += 1;
        let is_taken = (self.on_attempt)(Attempt { choices, result, rescanned: None });
        if is_taken {
            return ControlFlow::Break(());
        }
        if self.reported >= MAX_CANDIDATES {
            (self.on_attempt)(AttemptResult::TooManyCandidates.into());
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

/// The part of the input that a model replaces: the tokens a0 to am, where m is the model's largest
/// number. For a model that starts with `<`, a0 is the token before the error.
pub struct Window<'a> {
    /// The terminal of each token, so that `terminals[i]` is ai. Past the end of input it is `$`.
    pub terminals: &'a [TerminalId],
    /// The source text of the first token that the model leaves out, which an `S` would respell.
    pub replaced_text: &'a str,
    /// The terminals that the user would rather not have inserted or deleted.
    pub avoided: &'a AvoidedTerminals,
}

impl Window<'_> {
    /// The result for a candidate of `model` that the parser has shifted whole.
    pub fn result_of_continuation(&self, model: &Model, choices: Choices) -> AttemptResult {
        // Correcting a keyword's spelling counts as neither an insertion nor a deletion.
        let is_avoided =
            !model.respells() && self.avoided.applies(choices.iter(), self.deleted_by(model));
        if is_avoided { AttemptResult::Avoided } else { AttemptResult::Continues }
    }

    /// The terminals of the tokens whose numbers `model` leaves out.
    fn deleted_by(&self, model: &Model) -> impl Iterator<Item = TerminalId> {
        model.left_out().map(|number| self.terminals[number])
    }
}

/// The terminals chosen so far for a model's `X`s and its `S`, from left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    /// Room for every `X`, and for one `S`. Only the first `count` are in use.
    terminals: [TerminalId; MAX_WILDCARDS + 1],
    count: u8,
}

impl Choices {
    /// These choices, followed by `terminal`.
    fn with(mut self, terminal: TerminalId) -> Self {
        self.terminals[usize::from(self.count)] = terminal;
        self.count += 1;
        self
    }

    fn iter(&self) -> impl Iterator<Item = TerminalId> {
        self.terminals[..usize::from(self.count)].iter().copied()
    }

    /// The candidate's string: `model`, with the terminals of `window` for its numbers and these
    /// choices for its `X`s and `S`. An `X` or `S` that the search did not reach is `None`.
    pub fn fill(&self, model: &Model, window: &[TerminalId]) -> Vec<Option<TerminalId>> {
        let mut chosen = self.iter();
        let terminal = |element: &Element| match element.number() {
            Some(number) => Some(window[number]),
            None => chosen.next(),
        };
        model.elements.iter().map(terminal).collect()
    }
}

/// One candidate of a model and how it fared, or the reason why the model has no candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub choices: Choices,
    pub result: AttemptResult,
    /// If the scanner finds other tokens after the candidate's change, the number under which the
    /// engine keeps the string that was tested.
    pub rescanned: Option<u32>,
}

impl Attempt {
    /// Whether the user may make the parser take this candidate, even if it is no continuation.
    /// That needs the parser to shift everything that the candidate changes, so it may stop only in
    /// the unchanged tokens at the model's end.
    pub fn can_be_chosen_by_user(&self, model: &Model) -> bool {
        match self.result {
            AttemptResult::Continues | AttemptResult::Avoided => true,
            AttemptResult::StopsAt(index) => {
                let (_, unchanged_after) = model.unchanged_ends();
                usize::from(index) >= model.elements.len() - unchanged_after
            }
            _ => false,
        }
    }
}

impl From<AttemptResult> for Attempt {
    /// An attempt with no candidate, which only carries the reason.
    fn from(result: AttemptResult) -> Self {
        Self { choices: Choices::default(), result, rescanned: None }
    }
}

/// The outcome of an [`Attempt`]. The first six variants describe a candidate. The others say why
/// a model has no candidates, or no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttemptResult {
    /// The candidate is a continuation.
    Continues,
    /// The candidate is a continuation, but it inserts or deletes one of the [`AvoidedTerminals`].
    Avoided,
    /// The candidate is a continuation, but it leads into a rule whose action rejects. Only the
    /// engine can tell that.
    Rejected,
    /// The candidate is a continuation, but the scanner would make other tokens of its text.
    Misread,
    /// The candidate changes the scanner's state for longer than the budget allows to follow.
    TooMuchToScan,
    /// The parser cannot shift the model's element at this index.
    StopsAt(u8),
    /// The model starts with `<`, but there is no token before the error to go back to.
    NoEarlierToken,
    /// The model leaves out a token that is the end of input.
    WouldDeleteEnd,
    /// The model has an `S`, but the token that it replaces resembles no keyword.
    NoKeyword,
    /// The model is `forced`, but several terminals can come next, or `$` can.
    NotForced,
    /// The search has reached [`MAX_CANDIDATES`].
    TooManyCandidates,
    /// The model is `forced`, and too many terminals in a row have been inserted by it.
    TooManyForced,
    /// The model starts with `<`, and going back one token would undo too many of the parser's
    /// moves.
    TooMuchToUndo,
}
