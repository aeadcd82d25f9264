//! The scanner's steps as JSON, for `tokens --steps`.

use serde::Serialize;

use super::steps::ScanNarrator;
use crate::engine::{ScanEvent, ScanStep};
use crate::grammar::TerminalId;
use crate::lexer::{DfaState, Effect, ScannerEvent};

/// One step of the scanner, with the place and the state that it starts from.
#[derive(Serialize)]
pub struct ScanStepJson {
    /// The index of the token that the step leads up to.
    token: usize,
    step: &'static str,
    line: usize,
    column: usize,
    state: Option<usize>,
    description: String,
    /// The class of the character that is read.
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<u32>,
    /// The state after reading or backing up.
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<usize>,
    /// The rule that gets the match.
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<u32>,
}

impl ScanStepJson {
    fn new(narrator: ScanNarrator, token: usize, step: &ScanStep) -> Self {
        let head = step.before;
        let (line, column) = narrator.place(head);
        let (class, to, rule) = match step.event {
            ScanEvent::Scanner(ScannerEvent::Read { class, state, .. }) => {
                (Some(class.0), Some(state), None)
            }
            ScanEvent::Scanner(ScannerEvent::BackUp { state, .. }) => (None, Some(state), None),
            ScanEvent::Scanner(ScannerEvent::Win { rule }) => (None, None, Some(rule)),
            _ => (None, None, None),
        };
        Self {
            token,
            step: event_name(&step.event),
            line,
            column,
            state: (head.state != DfaState::DEAD).then(|| narrator.state_number(head.state)),
            description: narrator.describe(step).sentence,
            class,
            to: to.map(|state| narrator.state_number(state)),
            rule,
        }
    }
}

/// The value of the field `steps` in the JSON of `tokens`. `steps` has a list for each token.
pub fn json(narrator: ScanNarrator, steps: &[Vec<ScanStep>]) -> impl Iterator<Item = ScanStepJson> {
    steps.iter().enumerate().flat_map(move |(token, of_token)| {
        of_token.iter().map(move |step| ScanStepJson::new(narrator, token, step))
    })
}

/// The name that JSON gives to the kind of an event.
fn event_name(event: &ScanEvent) -> &'static str {
    match event {
        ScanEvent::Detect { .. } => "error",
        ScanEvent::Try { .. } => "try",
        ScanEvent::Correct => "correct",
        ScanEvent::OutOfWork => "give_up",
        ScanEvent::Omitted(_) => "omitted",
        ScanEvent::Scanner(event) => match event {
            ScannerEvent::Start { .. } => "start",
            ScannerEvent::Read { .. } => "read",
            ScannerEvent::Stop(_) => "stop",
            ScannerEvent::BackUp { .. } => "back_up",
            ScannerEvent::Win { .. } => "win",
            ScannerEvent::LookUp { .. } => "look_up",
            ScannerEvent::GiveBack { .. } => "give_back",
            ScannerEvent::Switch(_) => "switch",
            ScannerEvent::Carry => "carry",
            ScannerEvent::Outcome { effect: Effect::Skip, .. } => "skip",
            ScannerEvent::Outcome { effect: Effect::Emit(TerminalId::UNKNOWN), .. } => "unknown",
            ScannerEvent::Outcome { .. } => "token",
        },
    }
}
