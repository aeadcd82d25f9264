//! Scanning the text again after a correction, for a lexer that has a state.
//!
//! The input is scanned before it is parsed. But a token may switch the scanner's start condition
//! or set a variable, and then a correction changes the tokens after it too. Here a name switches
//! to a condition in which a word is a NUM, and `;` switches back:
//!
//! ```text
//! text        a    =  1      b    =  2    ;
//! as scanned  NAME =  NUM    NUM  =  NUM  ;     the error is at b
//! insert ;    NAME =  NUM ;  NAME =  NUM  ;     after b, the scanner is in its old state
//! ```
//!
//! So a candidate is written into the text as `--fix` will write it, and that text is scanned from
//! just before the edit until the offset and the state are those of the old scan. The candidate is
//! judged on those tokens, and if it wins they go on the tape with it.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | The [`Rescanner`], which tries the ways to write a candidate |
//! | `reading` | The tokens of the corrected text, with the scanner's states |
//! | `trial` | One scan of an edited text |
//! | `estimate` | A quick guess at which candidates change the state |
//! | `examples` | The texts for inserted terminals |

mod estimate;
mod examples;
mod reading;
#[cfg(test)]
mod tests;
mod trial;

use std::borrow::Cow;
use std::cell::{RefCell, RefMut};
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::{Input, Language, Position, Tape};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::{Lexer, Token};
use crate::repair::ranked::{Added, EditKind, InsertionPoint};
use crate::repair::splice::{Spacing, Splice, Splicer};
use crate::text::Span;
use examples::Examples;
use reading::{CheckpointId, Reading};
use trial::{IntendedEdit, Scanned, Trial};

/// Every scan may do this much work, in moves of the scanner.
const FREE_WORK: usize = 1000;
/// Beyond that, the scans of one parse may do this much, plus [`WORK_PER_BYTE`] for each byte of
/// the input. An edit that leaves the state changed for good is scanned to the end of the text.
const BASE_WORK: usize = 8_000_000;
const WORK_PER_BYTE: usize = 16;
/// A scan that only tests a candidate ends this many tokens after it.
const TESTED_TOKENS: usize = 64;

/// One change that a candidate would make to the tokens.
pub struct Replacement {
    pub kind: EditKind,
    /// The first token removed, or the token before which the change inserts.
    pub first: Position,
    pub removed: usize,
    /// A moved token is given by the index of its position.
    pub added: SmallVec<[Added; 2]>,
    pub point: InsertionPoint,
}

/// How far a scan goes if it does not meet the old one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Far enough to test the candidate.
    Near,
    /// To the end of the text, if the budget allows.
    Affordable,
    /// To the end of the text, for a candidate that is taken.
    Whole,
}

/// Why a candidate has no rescan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// However the candidate is spaced, its text is not scanned as its tokens.
    Misread,
    OutOfWork,
    /// The scan rests on code that is not followed. The candidate is judged on the old tokens.
    Unsure,
}

/// The tokens after a change, as far as they differ from those that stood there.
#[derive(Clone, Debug, Default)]
pub struct Stretch {
    /// How many of the old tokens are gone.
    pub replaced: usize,
    /// The tokens in their place, with their spans in the corrected text.
    pub tokens: Vec<Token>,
}

/// A candidate whose text is scanned as it should be.
pub struct Rescan {
    /// The text of each change, as `--fix` writes it.
    pub splices: Vec<Splice>,
    /// The same, with a stand-in for each placeholder.
    edits: Vec<IntendedEdit>,
    scanned: Scanned,
}

impl Replacement {
    /// The first token after those removed.
    pub fn followed(&self, tape: &Tape) -> Position {
        tape.positions_from(self.first).nth(self.removed).expect("the tape never ends")
    }

    pub fn added_terminals(&self, tape: &Tape) -> impl Iterator<Item = TerminalId> {
        self.added.iter().map(|added| match *added {
            Added::New(terminal) | Added::FromText(terminal, _) => terminal,
            Added::Moved(index) => tape.terminal(Position::new(index)),
        })
    }
}

impl Stretch {
    pub fn is_empty(&self) -> bool {
        self.replaced == 0 && self.tokens.is_empty()
    }

    /// The tokens after the change, given the first that `followed` it before. They never end.
    pub fn tokens_from(&self, followed: Position, tape: &Tape) -> impl Iterator<Item = Token> {
        let kept = tape.positions_from(followed).skip(self.replaced);
        let kept = kept.map(|it| tape.corrected_token(it));
        self.tokens.iter().copied().chain(kept)
    }
}

impl Rescan {
    /// The stretch after each change.
    pub fn stretches(&self) -> &[Stretch] {
        &self.scanned.stretches
    }

    /// Whether the tokens after the last stretch are known to be the old ones.
    pub fn is_complete(&self) -> bool {
        self.scanned.is_complete
    }
}

/// What one parse keeps in order to scan again.
#[derive(Default)]
pub struct RescanState {
    reading: Reading,
    examples: FxHashMap<TerminalId, Examples>,
    /// The state after an example of a terminal, or `None` if no example is scanned as it there.
    successors: FxHashMap<(CheckpointId, TerminalId), Option<CheckpointId>>,
    /// For a state, whether every terminal keeps it.
    is_closed: FxHashMap<CheckpointId, bool>,
    budget: usize,
    /// The strings that trials of models have tested on new tokens, if the steps are kept.
    tested: Vec<Vec<TerminalId>>,
}

/// Scans the text of one tape again.
pub struct Rescanner<'a> {
    language: &'a Language,
    lexer: &'a Lexer,
    tape: &'a Tape,
    state: RefMut<'a, RescanState>,
    /// The work of this rescanner's scans.
    pub work: usize,
}

impl Tape {
    /// The tape's rescanner. There is none if the lexer has no state, or if the tokens rest on more
    /// than the text: on suppositions, on the parser's actions or on a trace.
    pub(in crate::engine) fn rescanner<'a>(
        &'a self,
        language: &'a Language,
    ) -> Option<Rescanner<'a>> {
        let input = &self.input;
        let lexer = &language.for_bytes(input.has_single_bytes).lexer;
        let state = self.rescan_state.get_or_init(|| {
            let is_scanned = !input.is_generated && input.replay.is_none();
            let is_steered = !input.script.is_empty() || input.uncertainty.is_some();
            if !lexer.has_state() || !is_scanned || is_steered {
                return None;
            }
            let budget = BASE_WORK + WORK_PER_BYTE * input.source.text().len();
            let reading = Reading::new(lexer);
            Some(RefCell::new(RescanState { reading, budget, ..RescanState::default() }))
        });
        Some(Rescanner {
            language,
            lexer,
            tape: self,
            state: state.as_ref()?.borrow_mut(),
            work: 0,
        })
    }

    /// The string that [`Rescanner::keep_tested`] has given this number.
    pub fn tested_string(&self, number: u32) -> Vec<TerminalId> {
        let state = self.rescan_state.get().and_then(Option::as_ref);
        state.expect("a rescanner has kept the string").borrow().tested[number as usize].clone()
    }
}

impl Rescanner<'_> {
    /// Scans the text with `changes` made, which must be in order. Of the ways to write them, it
    /// takes the first that gives the intended tokens.
    pub fn scan(&mut self, changes: &[Replacement], extent: Extent) -> Result<Rescan, Failure> {
        let mut removed = Vec::new();
        let mut example_count = 1;
        for change in changes {
            removed.push(self.removed_indices(change).ok_or(Failure::Unsure)?);
            for added in &change.added {
                if let &Added::New(terminal) = added {
                    match self.examples_of(terminal).texts.len() {
                        0 => return Err(Failure::Unsure),
                        count => example_count = count.max(example_count),
                    }
                }
            }
        }

        let mut tried = Vec::new();
        for example in 0..example_count {
            for spacing in Spacing::ALL {
                let writing = Writing { spacing, example, has_placeholders: false };
                let Some(edits) = self.write(changes, &removed, writing) else { continue };
                if tried.contains(&edits) {
                    continue;
                }
                let scanned = match self.run_trial(&edits, extent) {
                    Err(Failure::Misread) => {
                        tried.push(edits);
                        continue;
                    }
                    result => result?,
                };
                let shown =
                    self.write(changes, &removed, Writing { has_placeholders: true, ..writing });
                let splices = shown.as_ref().unwrap_or(&edits).iter().map(|it| it.splice.clone());
                return Ok(Rescan { splices: splices.collect(), edits, scanned });
            }
        }
        Err(Failure::Misread)
    }

    /// Notes that the candidate of `rescan`, which must be complete, has been taken.
    pub fn accept(&mut self, rescan: Rescan) {
        let Rescan { edits, scanned: Scanned { start, tokens, .. }, .. } = rescan;
        let reading = &mut self.state.reading;
        reading.splices.extend(edits.into_iter().map(|edit| edit.splice));
        reading.tokens.truncate(start + 1);
        reading.tokens.extend(tokens);
    }

    /// Keeps a string that a trial has tested, and returns a number by which a step can name it.
    pub fn keep_tested(&mut self, string: Vec<TerminalId>) -> u32 {
        self.state.tested.push(string);
        self.state.tested.len() as u32 - 1
    }

    fn run_trial(&mut self, edits: &[IntendedEdit], extent: Extent) -> Result<Scanned, Failure> {
        // A candidate that is taken has been paid for when it was tested.
        let is_free = extent == Extent::Whole;
        let allowance = if is_free { usize::MAX } else { FREE_WORK + self.state.budget };
        let mut work_left = allowance;
        let corrects_echoes = !self.language.settings.scan_models.is_empty();
        let trial = Trial {
            lexer: self.lexer,
            text: self.tape.input.corrected().source.text(),
            reading: &mut self.state.reading,
            edits,
            max_tokens: if extent == Extent::Near { TESTED_TOKENS } else { usize::MAX },
            old_echoes: if corrects_echoes { None } else { Some(&self.tape.input.notes.echoed) },
            work_left: &mut work_left,
        };
        let result = trial.run();
        if !is_free {
            let work = allowance - work_left;
            self.work += work;
            self.state.budget -= work.saturating_sub(FREE_WORK);
        }
        result
    }

    fn index_of(&mut self, position: Position) -> Option<usize> {
        self.state.reading.index_of(position, self.lexer, self.tape)
    }

    /// The indices in the reading of the tokens that `change` removes. There are none if it touches
    /// a token that an earlier correction has added.
    fn removed_indices(&mut self, change: &Replacement) -> Option<Range<usize>> {
        let indices = self.index_of(change.first)?..self.index_of(change.followed(self.tape))?;
        (indices.start + change.removed == indices.end).then_some(indices)
    }

    /// The edit of the text for each change, unless one would reach into a token that stays or into
    /// an earlier edit.
    fn write(
        &self,
        changes: &[Replacement],
        removed: &[Range<usize>],
        writing: Writing,
    ) -> Option<Vec<IntendedEdit>> {
        let Input { source, tokens, .. } = self.tape.input.corrected();
        let splicer = Splicer { source, tokens, lexer: self.lexer, spacing: writing.spacing };
        let Reading { tokens, splices, .. } = &self.state.reading;
        let mut written_to = splices.last().map_or(0, |it| it.span.end);
        let mut edits = Vec::new();
        for (change, removed) in changes.iter().zip(removed) {
            let start = tokens[removed.start - 1].token.span.end.max(written_to);
            let end = match tokens[removed.end].token {
                Token { terminal: TerminalId::END, .. } => source.text().len() as u32,
                following => following.span.start,
            };
            let spans: Vec<Span> = tokens[removed.clone()].iter().map(|it| it.token.span).collect();
            let texts: Vec<Cow<str>> =
                change.added.iter().map(|it| self.text_of(it, writing)).collect();
            let offset = self.tape.input.corrected_offset(change.point.offset).min(end).max(start);
            let splice = splicer.splice(&spans, &texts, offset, change.point.padding);
            if splice.span.start < start || splice.span.end > end {
                return None;
            }
            written_to = splice.span.end;
            let added = change.added_terminals(self.tape).collect();
            edits.push(IntendedEdit { splice, removed: removed.clone(), added });
        }
        Some(edits)
    }

    fn text_of<'t>(&'t self, added: &'t Added, writing: Writing) -> Cow<'t, str> {
        match added {
            &Added::Moved(index) => self.tape.text(Position::new(index)).into(),
            Added::FromText(_, text) => Cow::Borrowed(text),
            &Added::New(terminal) => {
                let Examples { texts, are_stand_ins } = &self.state.examples[&terminal];
                if *are_stand_ins && writing.has_placeholders {
                    self.language.placeholder(Symbol::Terminal(terminal)).into()
                } else {
                    texts[writing.example.min(texts.len() - 1)].as_str().into()
                }
            }
        }
    }

    fn examples_of(&mut self, terminal: TerminalId) -> &Examples {
        let find = || Examples::of(terminal, self.language, &self.tape.input);
        self.state.examples.entry(terminal).or_insert_with(find)
    }
}

/// One of the ways to write a candidate.
#[derive(Clone, Copy)]
struct Writing {
    spacing: Spacing,
    /// The index of the example that each new terminal gets, if it has so many.
    example: usize,
    /// Whether an example that is only a stand-in gives way to its placeholder.
    has_placeholders: bool,
}
