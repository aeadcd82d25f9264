//! The scanner's steps: a line for a list, a sentence for the next one, and `tokens --steps`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{LexerInfo, LexicalWording, quoted};
use crate::engine::{Head, Input, ScanEvent, ScanStep};
use crate::grammar::TerminalId;
use crate::lexer::{ClassId, DfaState, Effect, ScannerEvent, Stop};
use crate::repair::local::AttemptResult;
use crate::report::purpose;
use crate::text::display::{count, pad, series};

#[derive(Clone, Copy)]
pub struct ScanNarrator<'a> {
    pub atlas: &'a LexerInfo,
    pub input: &'a Input,
}

/// The two ways to tell a step.
pub struct StepText {
    /// Its kind, as JSON has it.
    pub name: &'static str,
    pub line: String,
    pub sentence: String,
}

fn tell(name: &'static str, line: impl Into<String>, sentence: impl Into<String>) -> StepText {
    StepText { name, line: line.into(), sentence: sentence.into() }
}

impl ScanNarrator<'_> {
    fn quoted(&self, head: Head, start: u32, end: u32) -> String {
        let text = self.input.after(head.corrections).slice(start, end.min(start + 256));
        quoted(&text, self.atlas.glyphs)
    }

    /// The character that is to be read next.
    fn ahead(&self, head: Head) -> String {
        match self.input.after(head.corrections).character(head.offset) {
            Some(_) => self.quoted(head, head.offset, head.offset + 1),
            None => "the end".to_owned(),
        }
    }

    fn number(&self, state: DfaState) -> usize {
        self.atlas.dfa().number(state)
    }

    /// The line and the column, in the source, of the next character.
    pub fn place(&self, head: Head) -> (usize, usize) {
        let text = self.input.source.text();
        let offset = self.input.after(head.corrections).source_offset(head.offset) as usize;
        self.input.source.line_column(crate::text::display::head(text, offset).len() as u32)
    }

    /// Where the match would be among the keywords.
    pub fn slot(&self, head: Head) -> usize {
        let text = self.input.after(head.corrections).slice(head.start, head.offset);
        self.atlas.language.lexer.keywords.slot(&text)
    }

    pub fn tell(&self, step: &ScanStep) -> StepText {
        let (head, glyphs) = (step.before, self.atlas.glyphs);
        match step.event {
            ScanEvent::Scanner(event) => self.scanner(head, event),
            ScanEvent::Detect { state, .. } => {
                let (found, state) = (self.ahead(head), self.number(state));
                let sentence = format!(
                    "report a lexical error at {found}, and try the models from state {state}"
                );
                tell("error", format!("{} error at {found}", glyphs.no), sentence)
            }
            ScanEvent::Try { model, ref string, verdict } => self.attempt(model, string, verdict),
            ScanEvent::Correct => {
                let wording = LexicalWording::new(&self.atlas.language, self.input, glyphs);
                let order = wording.correction(&self.input.lexical_errors[head.corrections]);
                let line = order.rsplit_once(", ").map_or(order.as_str(), |it| it.0).to_owned();
                tell("correct", line, format!("{order}; then start the match again"))
            }
            ScanEvent::OutOfWork => tell(
                "give_up",
                "no more corrections",
                "try no model: correction has reached its bound on work",
            ),
            ScanEvent::Omitted(steps) => {
                let steps = count(steps, "step");
                tell(
                    "omitted",
                    format!("{} {steps}", glyphs.ellipsis),
                    format!("pass over {steps} of this long token"),
                )
            }
        }
    }

    fn scanner(&self, head: Head, event: ScannerEvent) -> StepText {
        let (atlas, glyphs, from) = (self.atlas, self.atlas.glyphs, self.number(head.state));
        let (found, matched) = (self.ahead(head), self.quoted(head, head.start, head.offset));
        let reading =
            |class: ClassId| format!("{} {}", pad(&found, 4), pad(&atlas.classes.labels[class], 9));
        match event {
            ScannerEvent::Start { state: DfaState::DEAD, .. } => {
                tell("start", "start", "start a match, with no rule in force")
            }
            ScannerEvent::Start { condition, .. } => {
                let name = atlas.condition(condition);
                let tag = name.as_ref().map_or(String::new(), |name| format!(" <{name}>"));
                let why = name
                    .map_or(String::new(), |name| format!(", with the rules of condition {name}"));
                tell(
                    "start",
                    format!("start in {from}{tag}"),
                    format!("start a match at {found}, in state {from}{why}"),
                )
            }
            ScannerEvent::Read { class, state, .. } => {
                let (to, label) = (self.number(state), atlas.accepted_label(state));
                let sign =
                    label.as_ref().map_or(String::new(), |it| format!(" {} {it}", glyphs.yes));
                let accepts = label.map_or(String::new(), |it| format!(", which accepts {it}"));
                let dot = if atlas.dfa().is_past_dot(state) {
                    "; a priority dot drops its other items"
                } else {
                    ""
                };
                let sentence = format!(
                    "read {found}, of class {}, and go to state {to}{accepts}{dot}",
                    atlas.classes.labels[class]
                );
                tell("read", format!("{} {} {to}{sign}", reading(class), glyphs.arrow), sentence)
            }
            ScannerEvent::Stop(stop) => {
                let (line, why) = match stop {
                    Stop::NoTransition(class) if atlas.classes.is_forbidden(class) => (
                        format!("{} {} stop", reading(class), glyphs.no),
                        format!("{found} is in no class"),
                    ),
                    Stop::NoTransition(class) => (
                        format!("{} {} stop", reading(class), glyphs.no),
                        format!(
                            "state {from} has no transition on {found}, of class {}",
                            atlas.classes.labels[class]
                        ),
                    ),
                    Stop::EndOfText => ("end of the text".to_owned(), "the text ends".to_owned()),
                    Stop::DeadEnd => (
                        "known dead end".to_owned(),
                        format!("an earlier match was in state {from} here, and came to nothing"),
                    ),
                };
                let rest =
                    if head.accepted.is_none() { ", and nothing has been accepted" } else { "" };
                tell("stop", line, format!("stop reading: {why}{rest}"))
            }
            ScannerEvent::BackUp { state, end } => {
                let (given, kept) =
                    (self.quoted(head, end, head.offset), self.quoted(head, head.start, end));
                let sentence = format!(
                    "back up to {kept}, where state {} last accepted; {given} will be read again",
                    self.number(state)
                );
                tell("back_up", format!("back up to {kept}"), sentence)
            }
            ScannerEvent::Win { rule } => self.win(head, rule as usize),
            ScannerEvent::LookUp { is_keyword } => {
                let slot = self.slot(head);
                let word = quoted(&atlas.keywords()[slot].word.text, glyphs);
                let (sign, verdict) = if is_keyword {
                    (glyphs.yes, "it is that keyword")
                } else {
                    (glyphs.no, "it is no keyword")
                };
                let sentence =
                    format!("hash {matched} to slot {slot}, and compare it with {word}: {verdict}");
                tell("look_up", format!("slot {slot} is {word} {sign}"), sentence)
            }
            ScannerEvent::GiveBack { end } => {
                let given = self.quoted(head, end, head.offset);
                tell(
                    "give_back",
                    format!("give back {given}"),
                    format!("give back {given}, which the rule only looks at"),
                )
            }
            ScannerEvent::Switch(condition) => {
                let name = atlas.condition(condition).unwrap_or_default();
                tell(
                    "switch",
                    format!("switch to <{name}>"),
                    format!("switch to the start condition {name}, as the action says"),
                )
            }
            ScannerEvent::Carry => tell(
                "carry",
                format!("keep {matched}"),
                format!("keep {matched}, and add the next match to it"),
            ),
            ScannerEvent::Outcome { effect, .. } => self.outcome(head, effect),
        }
    }

    fn win(&self, head: Head, rule: usize) -> StepText {
        let (atlas, matched) = (self.atlas, self.quoted(head, head.start, head.offset));
        let rivals = atlas.dfa().finished_rules(head.state).filter(|&other| other != rule);
        let rivals: Vec<String> = rivals.take(3).map(|it| atlas.rule_label(it)).collect();
        let (brief, why) = match (rivals.is_empty(), atlas.dfa().is_past_dot(head.state)) {
            (false, _) => (
                "earlier",
                format!("{} would match as much, but is a later rule", series(&rivals, "or")),
            ),
            (true, true) => ("dot", "its priority dot stopped every longer match".to_owned()),
            (true, false) => ("longest", "it is the longest match".to_owned()),
        };
        let line = format!("{} wins: {brief}", atlas.rule_label(rule));
        tell("win", line, format!("give {matched} to {}: {why}", atlas.rule_phrase(rule)))
    }

    fn outcome(&self, head: Head, effect: Effect) -> StepText {
        let matched = self.quoted(head, head.start, head.offset);
        match effect {
            Effect::Skip => tell(
                "skip",
                format!("skip {matched}"),
                format!("skip {matched}: the parser never sees it"),
            ),
            Effect::Emit(TerminalId::END) => {
                tell("token", "token $", "hand the parser $, the end of input")
            }
            Effect::Emit(TerminalId::UNKNOWN) => tell(
                "unknown",
                format!("unknown {matched}"),
                format!("put {matched} in an unknown token, which the parser will report"),
            ),
            Effect::Emit(terminal) => {
                let text = self.input.after(head.corrections).slice(head.start, head.offset);
                let (kind, kept) =
                    (self.atlas.names().terminal(terminal), self.atlas.language.lexer.kept(&text));
                let shown = quoted(&kept, self.atlas.glyphs);
                let dropped = if kept == text {
                    String::new()
                } else {
                    format!(", which is what its pattern keeps of {matched}")
                };
                tell(
                    "token",
                    format!("token {kind} {shown}"),
                    format!("hand the parser the token {kind}, with the text {shown}{dropped}"),
                )
            }
        }
    }

    fn attempt(
        &self,
        model: usize,
        string: &[Option<Option<char>>],
        verdict: AttemptResult,
    ) -> StepText {
        let (model, glyphs) = (&self.atlas.language.settings.scan_models[model], self.atlas.glyphs);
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
        let sentence = format!("try model {model} ({}): {why}", purpose(model, "character"));
        tell("try", format!("{} {sign} {brief}", pad(&model.to_string(), 9)), sentence)
    }
}

/// `steps` has a list for each token.
pub fn text(
    out: &mut dyn Write,
    narrator: ScanNarrator,
    steps: &[Vec<ScanStep>],
) -> io::Result<()> {
    let columns = narrator.input.source.line_count().to_string().len() + 4;
    for (index, of_token) in steps.iter().enumerate() {
        write!(out, "{}", if index > 0 { "\n" } else { "" })?;
        for step in of_token {
            let (line, column) = narrator.place(step.before);
            writeln!(
                out,
                "{}  {}",
                pad(&format!("{line}:{column}"), columns),
                narrator.tell(step).sentence
            )?;
        }
    }
    Ok(())
}

pub fn json(narrator: ScanNarrator, steps: &[Vec<ScanStep>]) -> impl Iterator<Item = Value> {
    let all =
        steps.iter().enumerate().flat_map(|(token, steps)| steps.iter().map(move |it| (token, it)));
    all.map(move |(token, step)| {
        let (StepText { name, sentence, .. }, head) = (narrator.tell(step), step.before);
        let (line, column) = narrator.place(head);
        let mut value = json!({
            "token": token,
            "step": name,
            "line": line,
            "column": column,
            "state": (head.state != DfaState::DEAD).then(|| narrator.number(head.state)),
            "description": sentence,
        });
        match step.event {
            ScanEvent::Scanner(ScannerEvent::Read { class, state, .. }) => {
                (value["class"], value["to"]) = (class.0.into(), narrator.number(state).into());
            }
            ScanEvent::Scanner(ScannerEvent::BackUp { state, .. }) => {
                value["to"] = narrator.number(state).into()
            }
            ScanEvent::Scanner(ScannerEvent::Win { rule }) => value["rule"] = rule.into(),
            _ => {}
        }
        value
    })
}
