//! Lexical correction: the parser's correction models, applied to characters (Boullier, end of
//! section 7.1).
//!
//! It runs where the scanner has no match to back up to. The character in error is the one on which
//! the DFA stops, and trials start from the state before that character. The search is the one that
//! the parser uses, with characters for terminals and the scanner for the parser.
//!
//! ```text
//! text: a :? b      the only token that starts with : is :=, so the DFA stops on ?
//!
//! model        candidate
//! 1 2 3 4      " b"         deletes ?, but the DFA stops on the space
//! X 1 2 3 4    "= b"        replaces ? by =, and the scanner reads all of it
//! ```

use std::cell::Cell;

use super::corrected_text::{CorrectedText, TextEdit};
use super::log::{CorrectionObserver, ScanEvent};
use crate::grammar::TerminalId;
use crate::lexer::{DfaState, Lexer, Scanner, TokenDefinitions, TrialScanner, sample};
use crate::repair::local::{self, Attempt, AttemptResult, Window};
use crate::repair::{AvoidedTerminals, Model, TrialParse, Vocabulary};

/// The budget of work is this, plus [`WORK_PER_BYTE`] for each byte of the input. A unit of work is
/// one character read in a trial or read again. Once the budget is spent, text that fits no pattern
/// is left as it is, so that scanning takes linear time.
const BASE_WORK: usize = 1 << 24;
const WORK_PER_BYTE: usize = 256;

/// The number of terminals that are reserved, and so cannot stand for characters.
const RESERVED_TERMINALS: u32 = 2;

/// A lexical error that a model has corrected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexicalError {
    /// The offset of the character in error, in the source.
    pub offset: u32,
    /// The state of the DFA that stops on that character.
    pub state: DfaState,
    /// The offset at which the failed match starts, in the corrected text.
    pub start: u32,
    /// The index of the model in the settings.
    pub model: usize,
    /// The candidate that was taken, without any end of the text.
    pub result: String,
    pub edit: TextEdit,
    /// The index of the token that holds the error, or else of the next token.
    pub token: usize,
}

impl TextEdit {
    /// The edit of the last of `errors` or, if there is none, an empty edit at the text's start.
    pub fn last_of(errors: &[LexicalError]) -> Self {
        errors.last().map_or_else(Self::default, |it| it.edit)
    }
}

/// The terminal that stands for a character in the search. `None`, the end of the text, is `$`.
fn terminal_of(character: Option<char>) -> TerminalId {
    character.map_or(TerminalId::END, |it| TerminalId(u32::from(it) + RESERVED_TERMINALS))
}

/// The inverse of [`terminal_of`].
fn character_of(terminal: TerminalId) -> Option<char> {
    char::from_u32(terminal.0.checked_sub(RESERVED_TERMINALS)?)
}

fn text_of(terminals: &[TerminalId]) -> String {
    terminals.iter().filter_map(|&it| character_of(it)).collect()
}

/// A trial scanner that pays for each character from a shared budget, and fails once that is spent.
#[derive(Clone)]
struct MeteredScanner<'a> {
    scanner: TrialScanner<'a>,
    work_left: &'a Cell<usize>,
}

impl TrialParse for MeteredScanner<'_> {
    fn feed(&mut self, terminal: TerminalId) -> bool {
        self.work_left.set(self.work_left.get().saturating_sub(1));
        if self.work_left.get() == 0 {
            return false;
        }
        match character_of(terminal) {
            Some(character) => self.scanner.read(character),
            None => self.scanner.is_complete(),
        }
    }
}

/// A character that `X` may stand for.
struct Wildcard {
    character: char,
    /// Whether the character was picked from a class of several, and so is only a guess.
    is_guess: bool,
}

/// The characters that `X` stands for, in the order of trying: one for each class of the DFA.
fn wildcards(lexer: &Lexer, definitions: &TokenDefinitions) -> Vec<TerminalId> {
    let classes = &lexer.dfa.classes;
    let mut wildcards = Vec::new();
    for class in classes.members().iter() {
        if let Some(character) = sample(class)
            && (character.is_ascii() || !classes.reads_bytes)
        {
            wildcards.push(Wildcard { character, is_guess: class[..] != [(character, character)] });
        }
    }
    // An action may tell apart characters that the DFA does not, as in `. return *yytext;`.
    if definitions.rules.iter().any(|rule| rule.action.is_some()) {
        for character in definitions.actions.characters() {
            wildcards.push(Wildcard { character, is_guess: false });
        }
    }

    // Keep each character once, as no guess if it can be. Guesses go last, and in either group so
    // does white space.
    wildcards.sort_unstable_by_key(|it| (it.character, it.is_guess));
    wildcards.dedup_by_key(|it| it.character);
    wildcards.sort_by_key(|it| (it.is_guess, it.character.is_whitespace()));
    wildcards.iter().map(|it| terminal_of(Some(it.character))).collect()
}

/// A point in a match: an offset in the corrected text, and the state of the DFA there.
#[derive(Clone, Copy)]
struct MatchPoint {
    state: DfaState,
    offset: usize,
}

/// Where a match failed.
struct FailedMatch {
    /// The point before the character in error.
    error: MatchPoint,
    /// The point one character earlier, if the match includes that character.
    previous: Option<MatchPoint>,
}

/// Corrects the lexical errors of one text, from left to right.
pub struct Corrector<'a> {
    lexer: &'a Lexer,
    models: &'a [Model],
    vocabulary: Vocabulary,
    work_left: Cell<usize>,
    /// The offset at which the last candidate taken ends. No correction starts before it, so every
    /// correction makes progress.
    first_editable: usize,
    pub errors: Vec<LexicalError>,
}

impl<'a> Corrector<'a> {
    /// A corrector for a text of `length` bytes.
    pub fn new(
        lexer: &'a Lexer,
        definitions: &TokenDefinitions,
        models: &'a [Model],
        length: usize,
    ) -> Self {
        Self {
            lexer,
            models,
            vocabulary: Vocabulary::with_only_wildcards(wildcards(lexer, definitions)),
            work_left: Cell::new(BASE_WORK + WORK_PER_BYTE * length),
            first_editable: 0,
            errors: Vec::new(),
        }
    }

    /// Takes `work` from the budget, or all that is left of it.
    pub fn charge(&self, work: usize) {
        self.work_left.set(self.work_left.get().saturating_sub(work));
    }

    /// Tries the models on the match that failed at `start`. Returns whether one changed the text.
    pub fn correct(
        &mut self,
        text: &mut CorrectedText,
        scanner: &Scanner,
        start: usize,
        observer: &mut impl CorrectionObserver,
    ) -> bool {
        // The models edit characters, so none applies to a match that starts inside one.
        if self.models.is_empty() || !text.loaded().is_char_boundary(start) {
            return false;
        }
        if self.work_left.get() == 0 {
            observer.note(ScanEvent::OutOfWork);
            return false;
        }
        let first = MatchPoint { state: scanner.first_state(text.loaded()), offset: start };
        let FailedMatch { error, previous } = self.locate_error(text.loaded(), first);
        if error.offset < self.first_editable {
            return false;
        }
        observer.note(ScanEvent::Detect { state: error.state, offset: error.offset as u32 });
        let previous = previous.filter(|it| it.offset >= self.first_editable);

        for (index, model) in self.models.iter().enumerate() {
            let window_start = if model.starts_earlier { previous } else { Some(error) };
            let Some(MatchPoint { state, offset }) = window_start else {
                let verdict = AttemptResult::NoEarlierToken;
                observer.note(ScanEvent::Try {
                    model: index,
                    candidate: Vec::new(),
                    result: verdict,
                });
                continue;
            };
            let characters =
                text.rest_from(offset).chars().map(Some).chain(std::iter::repeat(None));
            let window: Vec<TerminalId> =
                characters.take(model.window_len()).map(terminal_of).collect();
            let trial = scanner.trial_scanner(state, &text.loaded()[start..offset]);
            let Some(candidate) = self.try_model(index, trial, &window, observer) else { continue };

            let source_offset = text.source_offset(error.offset);
            let edit = self.apply(text, offset, model, &window, &candidate);
            self.errors.push(LexicalError {
                offset: source_offset as u32,
                state: error.state,
                start: start as u32,
                model: index,
                result: text_of(&candidate),
                edit,
                token: scanner.tokens().len(),
            });
            observer.note(ScanEvent::Correct);
            return true;
        }
        false
    }

    /// Runs the DFA on `text` from `first` until it stops.
    fn locate_error(&self, text: &str, first: MatchPoint) -> FailedMatch {
        let dfa = &self.lexer.dfa;
        let mut point = first;
        let mut previous = None;
        for character in text[first.offset..].chars() {
            let state = dfa.read(point.state, character);
            // A rule that only reports an unexpected character has a state with no transitions.
            let is_catch_all =
                dfa.accepted_rule(state).is_some() && dfa.transitions(state).next().is_none();
            if state == DfaState::DEAD || is_catch_all {
                break;
            }
            previous = Some(point);
            point = MatchPoint { state, offset: point.offset + character.len_utf8() };
        }
        self.charge(point.offset - first.offset);
        FailedMatch { error: point, previous }
    }

    /// The first candidate of a model that `scanner` can read. `terminals` is the model's window.
    fn try_model(
        &self,
        model_index: usize,
        scanner: TrialScanner,
        terminals: &[TerminalId],
        observer: &mut impl CorrectionObserver,
    ) -> Option<Vec<TerminalId>> {
        let model = &self.models[model_index];
        let trial = MeteredScanner { scanner, work_left: &self.work_left };
        let window = Window { terminals, replaced_text: "", avoided: &AvoidedTerminals::default() };
        let mut found = None;
        local::try_model(
            model,
            trial,
            &window,
            &self.vocabulary,
            |Attempt { choices, result: verdict, .. }| {
                let candidate = choices.fill(model, terminals);
                if observer.is_recording() {
                    let string = candidate.iter().map(|it| it.map(character_of)).collect();
                    observer.note(ScanEvent::Try {
                        model: model_index,
                        candidate: string,
                        result: verdict,
                    });
                }
                if verdict == AttemptResult::Continues {
                    found = Some(candidate.into_iter().flatten().collect());
                }
                found.is_some()
            },
        );
        found
    }

    /// Puts `candidate` in the place of `window`, which starts at `offset`. The edit covers only
    /// the part in which the two differ.
    fn apply(
        &mut self,
        text: &mut CorrectedText,
        offset: usize,
        model: &Model,
        window: &[TerminalId],
        candidate: &[TerminalId],
    ) -> TextEdit {
        let (kept_before, kept_after) = model.unchanged_ends();
        let edit_offset = offset + text_of(&window[..kept_before]).len();
        let removed = text_of(&window[kept_before..window.len() - kept_after]);
        let added = text_of(&candidate[kept_before..candidate.len() - kept_after]);
        self.first_editable = offset + text_of(candidate).len();
        // A candidate that includes the end of the text allows no further correction there.
        if candidate.contains(&TerminalId::END) {
            self.first_editable += 1;
        }
        text.replace(edit_offset, removed.len(), &added)
    }
}
