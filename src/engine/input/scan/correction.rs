//! Lexical correction: the parser's models and search, with characters for tokens and the scanner
//! for the parser (Boullier, end of section 7.1).
//!
//! It runs where the scanner has no match to back up to. The character in error is the one on which
//! the DFA stops, and trials start from the state before it.

use std::cell::Cell;

use super::corrected_text::{CorrectedText, TextEdit};
use super::log::{Observer, ScanEvent};
use crate::grammar::TerminalId;
use crate::lexer::{CharSet, DfaState, Lexer, Scanner, TokenDefinitions, TrialScanner, sample};
use crate::repair::local::{self, Attempt, AttemptResult, Window};
use crate::repair::{Avoided, Model, Trial, Vocabulary};

/// Each byte of the input pays for so many characters read on trial or again. Beyond that, text that
/// fits no pattern is left as it is, so that scanning stays linear.
const WORK_PER_BYTE: usize = 256;
const FREE_WORK: usize = 1 << 24;

/// An error that a model has corrected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexicalError {
    /// Where the character in error is in the source.
    pub offset: u32,
    /// The state that has no way on with it.
    pub state: DfaState,
    /// Where the failed match starts in the corrected text.
    pub start: u32,
    /// The index of the model.
    pub model: usize,
    /// The model's string, without the end of the text.
    pub result: String,
    pub amendment: TextEdit,
    /// The token that it is in, or else the next.
    pub token: usize,
}

impl TextEdit {
    /// That of the last of `errors`. If there is none, an empty one at the start of the text.
    pub fn last_of(errors: &[LexicalError]) -> Self {
        errors.last().map_or_else(Self::default, |it| it.amendment)
    }
}

/// A character as a terminal, past the two that are reserved. Nothing is the end of the text.
fn terminal(c: Option<char>) -> TerminalId {
    c.map_or(TerminalId::END, |c| TerminalId(u32::from(c) + 2))
}

fn character(terminal: TerminalId) -> Option<char> {
    char::from_u32(terminal.0.checked_sub(2)?)
}

#[derive(Clone)]
struct Metered<'a> {
    probe: TrialScanner<'a>,
    work: &'a Cell<usize>,
}

impl Trial for Metered<'_> {
    fn feed(&mut self, terminal: TerminalId) -> bool {
        self.work.set(self.work.get().saturating_sub(1));
        self.work.get() > 0
            && match character(terminal) {
                Some(c) => self.probe.read(c),
                None => self.probe.is_complete(),
            }
    }
}

/// One character for each class. Those that are alone in theirs come first, since they invent nothing.
fn wildcards(lexer: &Lexer, definitions: &TokenDefinitions) -> Vec<TerminalId> {
    let classes = &lexer.dfa.classes;
    let sample = |set: &CharSet| {
        let c = sample(set).filter(|c| c.is_ascii() || !classes.reads_bytes)?;
        Some((set[..] != [(c, c)], c))
    };
    // An action may tell apart what the DFA does not: `. return *yytext;`.
    let returned = definitions.characters.iter().map(|&(byte, _)| (false, char::from(byte)));
    let mut samples: Vec<(bool, char)> = classes.members().iter().filter_map(sample).collect();
    samples.extend(returned.filter(|_| definitions.rules.iter().any(|it| it.action.is_some())));
    samples.sort_unstable_by_key(|&(is_invented, c)| (c, is_invented));
    samples.dedup_by_key(|&mut (_, c)| c);
    samples.sort_by_key(|&(is_invented, c)| (is_invented, c.is_whitespace()));
    samples.into_iter().map(|(_, c)| terminal(Some(c))).collect()
}

/// A character of the failed match: the state before it, and its offset.
type Spot = (DfaState, usize);

pub struct Corrector<'a> {
    lexer: &'a Lexer,
    models: &'a [Model],
    vocabulary: Vocabulary,
    work: Cell<usize>,
    /// Where the last model's string ends. No correction starts before that, so each moves on.
    settled: usize,
    pub errors: Vec<LexicalError>,
}

impl<'a> Corrector<'a> {
    pub fn new(
        lexer: &'a Lexer,
        definitions: &TokenDefinitions,
        models: &'a [Model],
        length: usize,
    ) -> Self {
        let vocabulary = Vocabulary::of_wildcards(wildcards(lexer, definitions));
        let work = Cell::new(FREE_WORK + WORK_PER_BYTE * length);
        Self { lexer, models, vocabulary, work, settled: 0, errors: Vec::new() }
    }

    pub fn charge(&self, work: usize) {
        self.work.set(self.work.get().saturating_sub(work));
    }

    /// The character in error, and the one before it if that is in the match too.
    fn locate(&self, text: &str, first: Spot) -> (Spot, Option<Spot>) {
        let (dfa, mut spot, mut earlier) = (&self.lexer.dfa, first, None);
        for c in text[first.1..].chars() {
            let next = dfa.read(spot.0, c);
            // A rule that only reports a stray character has a state that leads nowhere.
            let is_last =
                dfa.accepted_rule(next).is_some() && dfa.transitions(next).next().is_none();
            if next == DfaState::DEAD || is_last {
                break;
            }
            (spot, earlier) = ((next, spot.1 + c.len_utf8()), Some(spot));
        }
        self.charge(spot.1 - first.1);
        (spot, earlier)
    }

    /// Tries the models on the match that failed at `start`, and tells whether one changed the text.
    pub fn correct(
        &mut self,
        draft: &mut CorrectedText,
        scanner: &Scanner,
        start: usize,
        observer: &mut impl Observer,
    ) -> bool {
        if self.models.is_empty() {
            return false;
        } else if self.work.get() == 0 {
            observer.note(ScanEvent::OutOfWork);
            return false;
        }
        let (spot, earlier) =
            self.locate(&draft.text, (scanner.first_state(&draft.text, start), start));
        if spot.1 < self.settled {
            return false;
        }
        observer.note(ScanEvent::Detect { state: spot.0, offset: spot.1 as u32 });
        let earlier = earlier.filter(|&(_, offset)| offset >= self.settled);
        for (index, model) in self.models.iter().enumerate() {
            let Some((state, from)) = (if model.starts_earlier { earlier } else { Some(spot) })
            else {
                observer.note(ScanEvent::Try {
                    model: index,
                    string: Vec::new(),
                    verdict: AttemptResult::NoEarlierToken,
                });
                continue;
            };
            let ahead = draft.ahead(from).chars().map(Some).chain(std::iter::repeat(None));
            let window: Vec<TerminalId> = ahead.take(model.reach()).map(terminal).collect();
            let trial =
                Metered { probe: scanner.probe(state, &draft.text[start..from]), work: &self.work };
            if let Some(string) = self.search(index, trial, &window, observer) {
                let offset = draft.source_offset(spot.1) as u32;
                let (result, amendment) = self.apply(draft, from, model, &window, &string);
                let (state, start) = (spot.0, start as u32);
                self.errors.push(LexicalError {
                    offset,
                    state,
                    start,
                    model: index,
                    result,
                    amendment,
                    token: scanner.tokens().len(),
                });
                observer.note(ScanEvent::Correct);
                return true;
            }
        }
        false
    }

    /// The first string of a model that is a continuation.
    fn search(
        &self,
        index: usize,
        trial: Metered,
        terminals: &[TerminalId],
        observer: &mut impl Observer,
    ) -> Option<Vec<TerminalId>> {
        let (model, mut found) = (&self.models[index], None);
        let window = Window { terminals, replaced_text: "", avoided: &Avoided::default() };
        local::search(model, trial, &window, &self.vocabulary, |Attempt { choices, verdict }| {
            let string = choices.fill(model, terminals);
            if observer.is_watching() {
                let string = string.iter().map(|it| it.map(character)).collect();
                observer.note(ScanEvent::Try { model: index, string, verdict });
            }
            found = (verdict == AttemptResult::Continues)
                .then(|| string.into_iter().flatten().collect());
            found.is_some()
        });
        found
    }

    /// Changes only what differs between the window at `from` and the model's string.
    fn apply(
        &mut self,
        draft: &mut CorrectedText,
        from: usize,
        model: &Model,
        window: &[TerminalId],
        string: &[TerminalId],
    ) -> (String, TextEdit) {
        let text =
            |part: &[TerminalId]| part.iter().filter_map(|&it| character(it)).collect::<String>();
        let ((before, after), result) = (model.kept(), text(string));
        let removed = text(&window[before..window.len() - after]);
        let (offset, added) =
            (from + text(&window[..before]).len(), text(&string[before..string.len() - after]));
        while draft.text.len() < offset && draft.load() > 0 {}
        self.settled = from + result.len() + usize::from(string.contains(&TerminalId::END));
        (result, draft.amend(offset, removed.len(), &added))
    }
}
