//! The scanner's steps in words: for the debugger's Scan view, and for `tokens --steps`.

use std::io::{self, Write};

use super::{LexerInfo, LexicalWording, quoted};
use crate::engine::{Input, ScanConfiguration, ScanEvent, ScanStep};
use crate::grammar::TerminalId;
use crate::lexer::{ClassId, ConditionId, DfaState, Effect, ScannerEvent, StopReason};
use crate::repair::local::AttemptResult;
use crate::report::{StepText, model_purpose};
use crate::text::display::{count, pad, series};

pub use super::steps_json::{ScanStepJson, json};

/// Describes the steps of the scanner on one input.
#[derive(Clone, Copy)]
pub struct ScanNarrator<'a> {
    pub info: &'a LexerInfo,
    pub input: &'a Input,
}

impl ScanNarrator<'_> {
    /// Quotes the text between two offsets, as it is after the corrections made by `head`.
    fn quoted(&self, head: ScanConfiguration, start: u32, end: u32) -> String {
        let text =
            self.input.text_after_corrections(head.corrections).slice(start, end.min(start + 256));
        quoted(&text, self.info.glyphs)
    }

    /// The start of the character that holds the byte at `offset`.
    fn character_start(&self, head: ScanConfiguration, offset: u32) -> u32 {
        let text = self.input.text_after_corrections(head.corrections);
        // Slices are widened to whole characters, so this one grows only in an earlier character.
        let is_in_same = |&earlier: &u32| {
            text.slice(earlier, offset + 1).len() == text.slice(offset, offset + 1).len()
        };
        (0..offset).rev().take_while(is_in_same).last().unwrap_or(offset)
    }

    /// `head` as it is drawn: a character is still ahead until all its bytes have been read.
    pub fn between_characters(&self, head: ScanConfiguration) -> ScanConfiguration {
        let round = |offset| self.character_start(head, offset);
        let accepted = head.accepted.map(|(state, end)| (state, round(end)));
        ScanConfiguration { start: round(head.start), offset: round(head.offset), accepted, ..head }
    }

    /// Names the character that is to be read next, or the byte if that is only a part of one.
    fn next_character(&self, head: ScanConfiguration) -> String {
        match self.input.text_after_corrections(head.corrections).character(head.offset) {
            Some(c)
                if !c.is_ascii()
                    && self.info.dfa().classes.splits_characters()
                    && !self.input.has_single_bytes =>
            {
                let number = head.offset - self.character_start(head, head.offset) + 1;
                format!("byte {number} of {}", self.quoted(head, head.offset, head.offset + 1))
            }
            Some(_) => self.quoted(head, head.offset, head.offset + 1),
            None => "the end".to_owned(),
        }
    }

    pub(super) fn state_number(&self, state: DfaState) -> usize {
        self.info.dfa().number(state)
    }

    /// The line and the column, in the source, of the next character.
    pub fn place(&self, head: ScanConfiguration) -> (usize, usize) {
        let text = self.input.source.text();
        let offset =
            self.input.text_after_corrections(head.corrections).source_offset(head.offset) as usize;
        self.input.source.line_column(crate::text::display::head(text, offset).len() as u32)
    }

    /// The slot of the keyword table that the match so far hashes to.
    pub fn slot(&self, head: ScanConfiguration) -> usize {
        let text =
            self.input.text_after_corrections(head.corrections).slice(head.start, head.offset);
        self.info.language.lexer.keywords.slot(&text)
    }

    /// Describes one step.
    pub fn describe(&self, step: &ScanStep) -> StepText {
        let head = step.before;
        let glyphs = self.info.glyphs;
        match step.event {
            ScanEvent::Scanner(event) => self.scanner_event(head, event),
            ScanEvent::Detect { state, .. } => {
                let found = self.next_character(head);
                let state = self.state_number(state);
                let sentence = format!(
                    "report a lexical error at {found}, and try the models from state {state}"
                );
                StepText::new(format!("{} error at {found}", glyphs.no), sentence)
            }
            ScanEvent::Try { model, candidate: ref string, result: verdict } => {
                self.attempt(model, string, verdict)
            }
            ScanEvent::Correct => {
                let wording = LexicalWording::new(&self.info.language, self.input, glyphs);
                let correction = wording.correction(&self.input.lexical_errors[head.corrections]);
                // The short form leaves out the last clause, which names the model.
                let line =
                    correction.rsplit_once(", ").map_or(correction.as_str(), |it| it.0).to_owned();
                StepText::new(line, format!("{correction}; then start the match again"))
            }
            ScanEvent::OutOfWork => StepText::new(
                "no more corrections",
                "try no model: correction has reached its bound on work",
            ),
            ScanEvent::Omitted(steps) => {
                let steps = count(steps, "step");
                StepText::new(
                    format!("{} {steps}", glyphs.ellipsis),
                    format!("pass over {steps} of this long token"),
                )
            }
        }
    }

    fn scanner_event(&self, head: ScanConfiguration, event: ScannerEvent) -> StepText {
        match event {
            ScannerEvent::Start { state: DfaState::DEAD, .. } => {
                StepText::new("start", "start a match, with no rule in force")
            }
            ScannerEvent::Start { condition, .. } => self.start(head, condition),
            ScannerEvent::Read { class, state, .. } => self.read(head, class, state),
            ScannerEvent::Stop(stop) => self.stop(head, stop),
            ScannerEvent::BackUp { state, end } => {
                let kept = self.quoted(head, head.start, end);
                let rest = self.quoted(head, end, head.offset);
                let sentence = format!(
                    "back up to {kept}, where state {} last accepted; {rest} will be read again",
                    self.state_number(state)
                );
                StepText::new(format!("back up to {kept}"), sentence)
            }
            ScannerEvent::Win { rule } => self.win(head, rule as usize),
            ScannerEvent::LookUp { is_keyword } => self.keyword_lookup(head, is_keyword),
            ScannerEvent::GiveBack { end } => {
                let line = format!("give back {}", self.quoted(head, end, head.offset));
                StepText::new(&line, format!("{line}, which the rule only looks at"))
            }
            ScannerEvent::Switch(condition) => {
                let name = self.info.condition(condition).unwrap_or_default();
                StepText::new(
                    format!("switch to <{name}>"),
                    format!("switch to the start condition {name}, as the action says"),
                )
            }
            ScannerEvent::Carry => {
                let line = format!("keep {}", self.matched(head));
                StepText::new(&line, format!("{line}, and add the next match to it"))
            }
            ScannerEvent::Outcome { effect, .. } => self.outcome(head, effect),
        }
    }

    /// Quotes the match so far.
    fn matched(&self, head: ScanConfiguration) -> String {
        self.quoted(head, head.start, head.offset)
    }

    /// The next character and its class, padded so that the lines of a list align.
    fn character_and_class(&self, head: ScanConfiguration, class: ClassId) -> String {
        format!(
            "{} {}",
            pad(&self.next_character(head), 4),
            pad(&self.info.classes.labels[class], 9)
        )
    }

    fn start(&self, head: ScanConfiguration, condition: ConditionId) -> StepText {
        let state = self.state_number(head.state);
        let mut line = format!("start in {state}");
        let mut sentence =
            format!("start a match at {}, in state {state}", self.next_character(head));
        if let Some(name) = self.info.condition(condition) {
            line += &format!(" <{name}>");
            sentence += &format!(", with the rules of condition {name}");
        }
        StepText { brief: line, sentence }
    }

    fn read(&self, head: ScanConfiguration, class: ClassId, target: DfaState) -> StepText {
        let info = self.info;
        let to = self.state_number(target);
        let mut line =
            format!("{} {} {to}", self.character_and_class(head, class), info.glyphs.arrow);
        let mut sentence = format!(
            "read {}, of class {}, and go to state {to}",
            self.next_character(head),
            info.classes.labels[class]
        );
        if let Some(label) = info.accepted_label(target) {
            line += &format!(" {} {label}", info.glyphs.yes);
            sentence += &format!(", which accepts {label}");
        }
        if info.dfa().is_past_priority_dot(target) {
            sentence += "; a priority dot drops its other items";
        }
        StepText { brief: line, sentence }
    }

    fn stop(&self, head: ScanConfiguration, stop: StopReason) -> StepText {
        let info = self.info;
        let state = self.state_number(head.state);
        let (line, reason) = match stop {
            StopReason::NoTransition(class) => {
                let found = self.next_character(head);
                let label = &info.classes.labels[class];
                let reason = if info.classes.is_forbidden(class) {
                    format!("{found} is in no class")
                } else {
                    format!("state {state} has no transition on {found}, of class {label}")
                };
                (
                    format!("{} {} stop", self.character_and_class(head, class), info.glyphs.no),
                    reason,
                )
            }
            StopReason::EndOfText => ("end of the text".to_owned(), "the text ends".to_owned()),
            StopReason::DeadEnd => (
                "known dead end".to_owned(),
                format!("an earlier match was in state {state} here, and came to nothing"),
            ),
        };
        let rest = if head.accepted.is_none() { ", and nothing has been accepted" } else { "" };
        StepText::new(line, format!("stop reading: {reason}{rest}"))
    }

    fn keyword_lookup(&self, head: ScanConfiguration, is_keyword: bool) -> StepText {
        let glyphs = self.info.glyphs;
        let matched = self.matched(head);
        let slot = self.slot(head);
        let word = quoted(&self.info.keywords()[slot].word.text, glyphs);
        let (sign, result) = if is_keyword {
            (glyphs.yes, "it is that keyword")
        } else {
            (glyphs.no, "it is no keyword")
        };
        StepText::new(
            format!("slot {slot} is {word} {sign}"),
            format!("hash {matched} to slot {slot}, and compare it with {word}: {result}"),
        )
    }

    /// Says why `rule` gets the match.
    fn win(&self, head: ScanConfiguration, rule: usize) -> StepText {
        let info = self.info;
        let matched = self.matched(head);
        let later_rules = info.dfa().finished_rules(head.state).filter(|&other| other != rule);
        let later_rules: Vec<String> = later_rules.take(3).map(|it| info.rule_label(it)).collect();
        let (brief, why) =
            match (later_rules.is_empty(), info.dfa().is_past_priority_dot(head.state)) {
                (false, _) => (
                    "earlier",
                    format!(
                        "{} would match as much, but is a later rule",
                        series(&later_rules, "or")
                    ),
                ),
                (true, true) => ("dot", "its priority dot stopped every longer match".to_owned()),
                (true, false) => ("longest", "it is the longest match".to_owned()),
            };
        let line = format!("{} wins: {brief}", info.rule_label(rule));
        StepText::new(line, format!("give {matched} to {}: {why}", info.rule_phrase(rule)))
    }

    /// Says what becomes of the matched text.
    fn outcome(&self, head: ScanConfiguration, effect: Effect) -> StepText {
        let matched = self.matched(head);
        match effect {
            Effect::Skip => StepText::new(
                format!("skip {matched}"),
                format!("skip {matched}: the parser never sees it"),
            ),
            Effect::Emit(TerminalId::END) => {
                StepText::new("token $", "hand the parser $, the end of input")
            }
            Effect::Emit(TerminalId::UNKNOWN) => StepText::new(
                format!("unknown {matched}"),
                format!("put {matched} in an unknown token, which the parser will report"),
            ),
            Effect::Emit(terminal) => {
                let text = self
                    .input
                    .text_after_corrections(head.corrections)
                    .slice(head.start, head.offset);
                let kind = self.info.names().terminal(terminal);
                let kept = self.info.language.lexer.token_text(&text);
                let shown = quoted(&kept, self.info.glyphs);
                let dropped = if kept == text {
                    String::new()
                } else {
                    format!(", which is what its pattern keeps of {matched}")
                };
                StepText::new(
                    format!("token {kind} {shown}"),
                    format!("hand the parser the token {kind}, with the text {shown}{dropped}"),
                )
            }
        }
    }

    /// Describes one trial of a lexical correction model. In `string`, `None` is an `X` that the
    /// trial did not reach, and `Some(None)` is the end of the text.
    fn attempt(
        &self,
        model: usize,
        string: &[Option<Option<char>>],
        verdict: AttemptResult,
    ) -> StepText {
        let model = &self.info.language.settings.scan_models[model];
        let glyphs = self.info.glyphs;
        let letters = string.iter().map_while(|it| it.unwrap_or(Some('X')));
        let text = quoted(&letters.collect::<String>(), glyphs);
        let (brief, why) = match verdict {
            AttemptResult::Continues | AttemptResult::Avoided => {
                (text.clone(), format!("the scanner can read {text}"))
            }
            AttemptResult::StopsAt(index) => (
                text.clone(),
                match string[usize::from(index)] {
                    None => format!("no character fits X in {text}"),
                    Some(None) => format!("the input cannot end after {text}"),
                    Some(Some(c)) => format!("{text} stops at {}", quoted(&c.to_string(), glyphs)),
                },
            ),
            AttemptResult::NoEarlierToken => {
                (String::new(), "there is no earlier character to change".to_owned())
            }
            AttemptResult::WouldDeleteEnd => {
                (String::new(), "the end of the text cannot be deleted".to_owned())
            }
            AttemptResult::NotForced => {
                (String::new(), "more characters than one can come".to_owned())
            }
            _ => (String::new(), "it has too many candidates".to_owned()),
        };
        let sign = if verdict == AttemptResult::Continues { glyphs.yes } else { glyphs.no };
        let sentence = format!("try model {model} ({}): {why}", model_purpose(model, "character"));
        StepText::new(format!("{} {sign} {brief}", pad(&model.to_string(), 9)), sentence)
    }
}

/// Writes a line for each step. `steps` has a list for each token, and a blank line parts the
/// lists.
pub fn text(
    out: &mut dyn Write,
    narrator: ScanNarrator,
    steps: &[Vec<ScanStep>],
) -> io::Result<()> {
    let columns = narrator.input.source.line_count().to_string().len() + 4;
    for (index, of_token) in steps.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        for step in of_token {
            let (line, column) = narrator.place(step.before);
            writeln!(
                out,
                "{}  {}",
                pad(&format!("{line}:{column}"), columns),
                narrator.describe(step).sentence
            )?;
        }
    }
    Ok(())
}
