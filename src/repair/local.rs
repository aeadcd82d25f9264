//! Local correction: the first string of a model that is a continuation.
//!
//! The paper builds the set V of all the continuations of a given length, then matches models
//! against it, which is exponential in that length. Searching along the model forks the stack only
//! at an `X` or an `S`, and drops a candidate at its first token that does not continue.

use smallvec::SmallVec;

use super::model::MAX_WILDCARDS;
use super::{Element, Model, Trial, Vocabulary};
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

    /// The model's string. An `X` or `S` that the search did not reach is `None`.
    pub fn fill(&self, model: &Model, window: &[TerminalId]) -> Vec<Option<TerminalId>> {
        let mut chosen = self.terminals[..usize::from(self.count)].iter().copied();
        let terminal = |&element: &Element| match element {
            Element::Token(number) => Some(window[usize::from(number)]),
            Element::Any | Element::Spelling => chosen.next(),
        };
        model.elements.iter().map(terminal).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Continues,
    /// The element with this index does not continue.
    StopsAt(u8),
    NoEarlierToken,
    WouldDeleteEnd,
    NoKeyword,
    TooManyCandidates,
}

/// One candidate of a model, or the reason why the model has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub choices: Choices,
    pub verdict: Verdict,
}

impl From<Verdict> for Attempt {
    fn from(verdict: Verdict) -> Self {
        Self { choices: Choices::default(), verdict }
    }
}

/// The tokens a0…am that a model would replace.
pub struct Window<'a> {
    pub terminals: &'a [TerminalId],
    /// The text of the first one that the model leaves out.
    pub replaced_text: &'a str,
}

/// Reports each candidate of `model` in turn, up to the first that continues from `stack`.
pub fn search(
    model: &Model,
    stack: impl Trial,
    window: &Window,
    vocabulary: &Vocabulary,
    mut report: impl FnMut(Attempt),
) -> Option<Choices> {
    if model.left_out().any(|number| window.terminals[number] == TerminalId::END) {
        report(Verdict::WouldDeleteEnd.into());
        return None;
    }
    let mut keywords = Vec::new();
    if model.elements.contains(&Element::Spelling) {
        keywords = vocabulary.respellings(window.replaced_text);
        if keywords.is_empty() {
            report(Verdict::NoKeyword.into());
            return None;
        }
    }
    let (window, wildcards) = (window.terminals, &vocabulary.wildcards);
    let mut search = Search { model, window, wildcards, keywords: &keywords, report, reported: 0 };
    search.extend(stack, 0, Choices::default()).err().flatten()
}

struct Search<'a, R> {
    model: &'a Model,
    window: &'a [TerminalId],
    wildcards: &'a [TerminalId],
    keywords: &'a [TerminalId],
    report: R,
    reported: usize,
}

/// `Err` ends the search, with its result.
type Outcome = Result<(), Option<Choices>>;

impl<R: FnMut(Attempt)> Search<'_, R> {
    /// Goes on from the element `from`. The depth of the recursion is that of `Choices`.
    fn extend<T: Trial>(&mut self, mut stack: T, from: usize, choices: Choices) -> Outcome {
        let elements = &self.model.elements;
        let run: SmallVec<[TerminalId; 12]> = (elements[from..].iter())
            .map_while(|&element| match element {
                Element::Token(number) => Some(self.window[usize::from(number)]),
                Element::Any | Element::Spelling => None,
            })
            .collect();
        if let Some(stop) = stack.stop_in(&run) {
            return self.fail(choices, from + stop);
        }
        let index = from + run.len();
        let terminals = match elements.get(index) {
            None => {
                (self.report)(Attempt { choices, verdict: Verdict::Continues });
                return Err(Some(choices));
            }
            Some(_) if run.contains(&TerminalId::END) => return self.fail(choices, index),
            Some(Element::Spelling) => self.keywords,
            Some(_) => self.wildcards,
        };
        let reported = self.reported;
        for &terminal in terminals {
            let mut fork = stack.clone();
            if fork.feed(terminal) {
                self.extend(fork, index + 1, choices.and(terminal))?;
            } else if elements[index] == Element::Spelling {
                // That a keyword does not fit is worth a step; that most terminals do not is noise.
                self.fail(choices.and(terminal), index)?;
            }
        }
        if self.reported == reported { self.fail(choices, index) } else { Ok(()) }
    }

    fn fail(&mut self, choices: Choices, index: usize) -> Outcome {
        (self.report)(Attempt { choices, verdict: Verdict::StopsAt(index as u8) });
        self.reported += 1;
        if self.reported < MAX_CANDIDATES {
            return Ok(());
        }
        (self.report)(Verdict::TooManyCandidates.into());
        Err(None)
    }
}
