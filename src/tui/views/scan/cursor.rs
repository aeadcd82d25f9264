//! The scanner's place among the steps of the tokens, and where each stepping key takes it.

use std::sync::Arc;

use crate::engine::{Input, ScanEvent, ScanStep};
use crate::grammar::TerminalId;
use crate::lexer::{Effect, ScannerEvent};

/// A step of a token, named in a way that needs no knowledge of the token's steps. Those may not be
/// made yet.
#[derive(Clone, Copy)]
pub enum StepInToken {
    /// The first step that is not about white space.
    Entry,
    /// The detection of the token's first error, or else the entry.
    Error,
    Last,
    Index(usize),
}

/// A step of a token, the token being given by its index in the input.
#[derive(Clone, Copy)]
pub struct ScanPlace {
    pub token: usize,
    pub step: StepInToken,
}

impl ScanPlace {
    pub const START: Self = Self::at(0, 0);

    const fn at(token: usize, index: usize) -> Self {
        Self { token, step: StepInToken::Index(index) }
    }

    /// The token and the index of the step, with `unknown` for an index that is not known yet.
    fn indices_or(self, unknown: usize) -> (usize, usize) {
        match self.step {
            StepInToken::Index(index) => (self.token, index),
            _ => (self.token, unknown),
        }
    }
}

/// The steps of each of some consecutive tokens.
pub struct StepBlock {
    pub first_token: usize,
    pub steps: Vec<Vec<ScanStep>>,
}

/// A place in one input, and the block of steps that was made last.
pub struct ScanCursor {
    input: Arc<Input>,
    pub place: ScanPlace,
    pub block: Option<StepBlock>,
}

fn is_detection(step: &ScanStep) -> bool {
    matches!(step.event, ScanEvent::Detect { .. })
}

impl ScanCursor {
    pub fn new(input: Arc<Input>, place: ScanPlace) -> Self {
        Self { input, place, block: None }
    }

    pub fn is_in(&self, input: &Arc<Input>) -> bool {
        Arc::ptr_eq(&self.input, input)
    }

    /// The steps of the cursor's token, if the block has them.
    pub fn token_steps(&self) -> Option<TokenSteps<'_>> {
        let ScanPlace { token, step } = self.place;
        let block = self.block.as_ref()?;
        let steps = block.steps.get(token.checked_sub(block.first_token)?)?;
        let index = match step {
            StepInToken::Entry => self.entry(steps),
            StepInToken::Error => {
                steps.iter().position(is_detection).unwrap_or_else(|| self.entry(steps))
            }
            StepInToken::Last => usize::MAX,
            StepInToken::Index(index) => index,
        };
        let index = index.min(steps.len().saturating_sub(1));
        Some(TokenSteps { input: &self.input, token, steps, index })
    }

    /// The number of steps in the matches at the start of `steps` that only skip white space.
    fn entry(&self, steps: &[ScanStep]) -> usize {
        let mut entry = 0;
        for (index, step) in steps.iter().enumerate() {
            match step.event {
                ScanEvent::Scanner(ScannerEvent::Outcome { effect: Effect::Skip, start, end }) => {
                    let text = self.input.text_after_corrections(step.before.corrections);
                    if !text.slice(start, end).trim().is_empty() {
                        break;
                    }
                    entry = index + 1;
                }
                ScanEvent::Scanner(ScannerEvent::Outcome { .. }) | ScanEvent::Correct => break,
                _ => {}
            }
        }
        entry
    }
}

/// A token whose steps are known, and the one of them that comes next.
#[derive(Clone, Copy)]
pub struct TokenSteps<'a> {
    input: &'a Input,
    pub token: usize,
    pub steps: &'a [ScanStep],
    pub index: usize,
}

impl<'a> TokenSteps<'a> {
    pub fn current(self) -> Option<&'a ScanStep> {
        self.steps.get(self.index)
    }

    /// The first later step of this token that is wanted.
    fn find_later(self, is_wanted: impl Fn(&ScanStep) -> bool) -> Option<ScanPlace> {
        let index = (self.index + 1..self.steps.len()).find(|&it| is_wanted(&self.steps[it]))?;
        Some(ScanPlace::at(self.token, index))
    }

    pub fn next_step(self) -> Option<ScanPlace> {
        self.find_later(|_| true)
    }

    pub fn previous_step(self) -> Option<ScanPlace> {
        Some(ScanPlace::at(self.token, self.index.checked_sub(1)?))
    }

    /// The next step of this token that is not part of a lexical correction.
    pub fn next_scanner_move(self) -> Option<ScanPlace> {
        self.find_later(|step| matches!(step.event, ScanEvent::Scanner(_)))
    }

    pub fn end_of_token(self) -> ScanPlace {
        ScanPlace { token: self.token, step: StepInToken::Last }
    }

    pub fn next_token(self) -> Option<ScanPlace> {
        let token = self.token + 1;
        (token < self.input.tokens.len()).then_some(ScanPlace { token, step: StepInToken::Entry })
    }

    pub fn previous_token(self) -> ScanPlace {
        ScanPlace { token: self.token.saturating_sub(1), step: StepInToken::Entry }
    }

    pub fn end_of_input(self) -> ScanPlace {
        ScanPlace { token: self.input.tokens.len() - 1, step: StepInToken::Last }
    }

    /// The error of the first of `tokens` that has one.
    fn first_error_in(self, mut tokens: impl Iterator<Item = usize>) -> Option<ScanPlace> {
        let token = tokens.find(|&token| {
            self.input.tokens[token].terminal == TerminalId::UNKNOWN
                || !self.input.lexical_errors_of(token).is_empty()
        })?;
        Some(ScanPlace { token, step: StepInToken::Error })
    }

    /// Where continuing stops. `remarks` holds the token and the step of each remark. In another
    /// token the place of the error is not known yet, so any remark there counts as on the way.
    pub fn next_error_or_remark(self, remarks: Vec<(usize, usize)>) -> ScanPlace {
        let error = self
            .find_later(is_detection)
            .or_else(|| self.first_error_in(self.token + 1..self.input.tokens.len()))
            .unwrap_or(self.end_of_input());
        let is_on_the_way = |&(token, step): &(usize, usize)| {
            // A remark past this token's last step would stop the scanner there again and again.
            let exists = token != self.token || step < self.steps.len();
            exists
                && (self.token, self.index) < (token, step)
                && (token, step) <= error.indices_or(usize::MAX)
        };
        let remark = remarks.into_iter().filter(is_on_the_way).min();
        remark.map_or(error, |(token, step)| ScanPlace::at(token, step))
    }

    /// Where running back stops, on the pattern of [`Self::next_error_or_remark`].
    pub fn previous_error_or_remark(self, remarks: Vec<(usize, usize)>) -> ScanPlace {
        let error = match self.steps[..self.index].iter().rposition(is_detection) {
            Some(index) => ScanPlace::at(self.token, index),
            None => self.first_error_in((0..self.token).rev()).unwrap_or(ScanPlace::START),
        };
        let on_the_way = error.indices_or(0)..(self.token, self.index);
        let remark = remarks.into_iter().filter(|place| on_the_way.contains(place)).max();
        remark.map_or(error, |(token, step)| ScanPlace::at(token, step))
    }
}
