//! Local correction: the first string of a model that is a continuation.
//!
//! The paper builds the set V of all the continuations of a given length, then matches models
//! against it, which is exponential in that length. Searching along the model forks the stack only
//! at an `X` or an `S`, and drops a candidate at its first token that does not continue.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::model::MAX_WILDCARDS;
use super::{Avoided, Element, Model, Trial, Vocabulary};
use crate::grammar::TerminalId;

/// Three `X`s over hundreds of terminals have tens of millions of candidates.
pub const MAX_CANDIDATES: usize = 1_000_000;

/// The terminals chosen so far for a model's `X`s and its `S`, left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    terminals: [TerminalId; MAX_WILDCARDS + 1],
    count: u8,
}

impl Choices {
    fn and(mut self, terminal: TerminalId) -> Self {
        self.terminals[usize::from(self.count)] = terminal;
        self.count += 1;
        self
    }

    fn chosen(&self) -> impl Iterator<Item = TerminalId> {
        self.terminals[..usize::from(self.count)].iter().copied()
    }

    /// The model's string. An `X` or `S` that the search did not reach is `None`.
    pub fn fill(&self, model: &Model, window: &[TerminalId]) -> Vec<Option<TerminalId>> {
        let mut chosen = self.chosen();
        let terminal = |&element: &Element| match element {
            Element::Token(number) => Some(window[usize::from(number)]),
            _ => chosen.next(),
        };
        model.elements.iter().map(terminal).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttemptResult {
    Continues,
    /// It continues, but inserts or deletes a terminal that is to be avoided.
    Avoided,
    /// The element with this index does not continue.
    StopsAt(u8),
    NoEarlierToken,
    WouldDeleteEnd,
    NoKeyword,
    /// More terminals than one can come next, or only `$`.
    NotForced,
    TooManyCandidates,
    TooManyForced,
    TooMuchToUndo,
}

/// One candidate of a model, or the reason why the model has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub choices: Choices,
    pub verdict: AttemptResult,
}

impl Attempt {
    /// Whether the parser can read at least all that the candidate changes.
    pub fn can_be_followed(&self, model: &Model) -> bool {
        match self.verdict {
            AttemptResult::Continues | AttemptResult::Avoided => true,
            AttemptResult::StopsAt(index) => {
                usize::from(index) + model.kept().1 >= model.elements.len()
            }
            _ => false,
        }
    }
}

impl From<AttemptResult> for Attempt {
    fn from(verdict: AttemptResult) -> Self {
        Self { choices: Choices::default(), verdict }
    }
}

/// The tokens a0…am that a model would replace.
pub struct Window<'a> {
    pub terminals: &'a [TerminalId],
    /// The text of the first one that the model leaves out.
    pub replaced_text: &'a str,
    pub avoided: &'a Avoided,
}

/// Offers each candidate of `model` in turn, tested from `stack`, until one is taken.
pub fn search(
    model: &Model,
    stack: impl Trial,
    window: &Window,
    vocabulary: &Vocabulary,
    mut takes: impl FnMut(Attempt) -> bool,
) {
    let mut keywords = Vec::new();
    if model.elements.contains(&Element::Spelling) {
        keywords = vocabulary.respellings(window.replaced_text);
    }
    let wildcards = &vocabulary.wildcards;
    let refusal = if model.left_out().any(|number| window.terminals[number] == TerminalId::END) {
        AttemptResult::WouldDeleteEnd
    } else if model.elements.contains(&Element::Spelling) && keywords.is_empty() {
        AttemptResult::NoKeyword
    } else if model.is_forced() && !is_forced(&stack, wildcards) {
        AttemptResult::NotForced
    } else {
        let mut search =
            Search { model, window, wildcards, keywords: &keywords, takes, offered: 0 };
        let _ = search.extend(stack, 0, Choices::default());
        return;
    };
    takes(refusal.into());
}

fn is_forced(stack: &impl Trial, terminals: &[TerminalId]) -> bool {
    let fits = |&terminal: &TerminalId| stack.clone().feed(terminal);
    !fits(&TerminalId::END) && terminals.iter().filter(|it| fits(it)).take(2).count() == 1
}

struct Search<'a, R> {
    model: &'a Model,
    window: &'a Window<'a>,
    wildcards: &'a [TerminalId],
    keywords: &'a [TerminalId],
    takes: R,
    offered: usize,
}

impl<R: FnMut(Attempt) -> bool> Search<'_, R> {
    /// Goes on from the element `from`. The depth of the recursion is that of `Choices`.
    fn extend<T: Trial>(&mut self, mut stack: T, from: usize, choices: Choices) -> ControlFlow<()> {
        let elements = &self.model.elements;
        let run: SmallVec<[TerminalId; 12]> = (elements[from..].iter())
            .map_while(|&element| match element {
                Element::Token(number) => Some(self.window.terminals[usize::from(number)]),
                _ => None,
            })
            .collect();
        if let Some(stop) = stack.stop_in(&run) {
            return self.fail(choices, from + stop);
        }
        let index = from + run.len();
        let terminals = match elements.get(index) {
            None => {
                let deleted = self.model.left_out().map(|number| self.window.terminals[number]);
                let respells = elements.contains(&Element::Spelling);
                let is_avoided =
                    !respells && self.window.avoided.applies(choices.chosen(), deleted);
                return self.offer(
                    choices,
                    if is_avoided { AttemptResult::Avoided } else { AttemptResult::Continues },
                );
            }
            Some(_) if run.contains(&TerminalId::END) => return self.fail(choices, index),
            Some(Element::Spelling) => self.keywords,
            Some(_) => self.wildcards,
        };
        let offered = self.offered;
        for &terminal in terminals {
            let mut fork = stack.clone();
            if fork.feed(terminal) {
                self.extend(fork, index + 1, choices.and(terminal))?;
            } else if elements[index] == Element::Spelling {
                // That a keyword does not fit is worth a step; that most terminals do not is noise.
                self.fail(choices.and(terminal), index)?;
            }
        }
        if self.offered == offered { self.fail(choices, index) } else { ControlFlow::Continue(()) }
    }

    fn fail(&mut self, choices: Choices, index: usize) -> ControlFlow<()> {
        self.offer(choices, AttemptResult::StopsAt(index as u8))
    }

    fn offer(&mut self, choices: Choices, verdict: AttemptResult) -> ControlFlow<()> {
        self.offered += 1;
        if (self.takes)(Attempt { choices, verdict }) {
            return ControlFlow::Break(());
        }
        if self.offered < MAX_CANDIDATES {
            return ControlFlow::Continue(());
        }
        (self.takes)(AttemptResult::TooManyCandidates.into());
        ControlFlow::Break(())
    }
}
