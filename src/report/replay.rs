//! A replay in words and as JSON: its verdict, its ending, and where it disagrees with the grammar.

use std::io::{self, Write};

use serde::Serialize;

use super::{Answer, Glyphs, Narrator, Paragraph, ParseWording};
use crate::engine::{Difference, Disagreement, Ending, Machine, Replay, ReplayText, TracedAction};
use crate::table::{Action, Table};
use crate::text::display::{count, series, thousands, visible};
use crate::text::{Diagnostic, Span};

/// Describes one replay.
#[derive(Clone, Copy)]
pub struct ReplayWording<'a> {
    pub replay: &'a Replay,
    pub wording: ParseWording<'a>,
    pub table: &'a Table,
}

/// The field `replay` of a command's JSON.
#[derive(Serialize)]
pub struct ReplayJson<'a> {
    parses: usize,
    /// The number of the parse that is replayed, from 1.
    parse: usize,
    agrees: bool,
    ending: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    disagreement: Option<DisagreementJson>,
    /// Where the tokens' text and places come from: `input` or `trace`.
    text: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_refused: Option<&'a str>,
}

#[derive(Serialize)]
struct DisagreementJson {
    log_line: usize,
    step: usize,
    trace: String,
    grammar: String,
}

/// Says why a replay stops without accepting, where no rule of Yacc's recovery does.
pub fn reason_to_stop(ending: Ending) -> &'static str {
    match ending {
        Ending::ActionReturned(_) => "the action returns, by YYACCEPT or by YYABORT",
        Ending::Ambiguous => "the GLR parser finds two trees, and nothing chooses between them",
        Ending::Exception => "an exception leaves the parser",
        Ending::OutOfMemory => "the parser runs out of memory",
        _ => "the log ends here, before the parser returns",
    }
}

fn ending_name(ending: Ending) -> &'static str {
    match ending {
        Ending::Accepted => "finished",
        Ending::GaveUp => "gave-up",
        Ending::ActionAccepted(_) => "action-accepted",
        Ending::ActionAborted(_) => "action-aborted",
        Ending::ActionReturned(_) => "action-returned",
        Ending::Ambiguous => "ambiguous",
        Ending::Exception => "exception",
        Ending::OutOfMemory => "out-of-memory",
        Ending::CutOff => "cut-off",
    }
}

impl<'a> Narrator<'a> {
    /// `None` unless the timeline follows a trace.
    pub fn replay(&self) -> Option<ReplayWording<'a>> {
        let Self { timeline, wording, .. } = *self;
        Some(ReplayWording { replay: timeline.replay()?, wording, table: timeline.table() })
    }

    /// In a replay, a remark in brackets on a shift or a reduction that the table does not explain.
    pub(super) fn replay_note(&self, moment: usize) -> Option<String> {
        let timeline = self.timeline;
        let replay = timeline.replay()?;
        if replay.disagreement.is_some_and(|it| it.moment == moment) {
            return Some(" (here the trace and the grammar disagree: press w)".to_owned());
        }
        let input = &timeline.tape().input;
        if input.is_partial() && timeline.position(moment).index() + 1 == input.tokens.len() {
            return Some(" (before the next token is read)".to_owned());
        }
        let chosen = timeline.conflict(moment)?.chosen;
        let is_chosen = chosen != Action::Error && timeline.step(moment)?.rule() == chosen.rule();
        let table = self.names.action(chosen);
        (!is_chosen).then(|| format!(" (as the program does: the table says {table})"))
    }
}

impl<'a> ReplayWording<'a> {
    /// `None` unless `machine` follows a trace.
    pub fn of(machine: &'a Machine, glyphs: &'static Glyphs) -> Option<Self> {
        let wording = ParseWording::of(machine, glyphs);
        Some(Self { replay: machine.replay()?, wording, table: &machine.parser.table })
    }

    pub fn json(&self) -> ReplayJson<'a> {
        let replay = self.replay;
        let disagreement = replay.disagreement.map(|it| {
            let [trace, grammar] = self.sides(it);
            DisagreementJson {
                log_line: replay.log.line(it.offset),
                step: it.moment + 1,
                trace,
                grammar,
            }
        });
        ReplayJson {
            parses: replay.verdicts.len(),
            parse: replay.number,
            agrees: disagreement.is_none(),
            ending: ending_name(replay.traced.ending),
            disagreement,
            text: if matches!(replay.text, ReplayText::Written) { "input" } else { "trace" },
            input_refused: self.refusal(),
        }
    }

    /// Why the input that the user gave is not shown.
    pub fn refusal(&self) -> Option<&'a str> {
        match &self.replay.text {
            ReplayText::Printed { refusal, .. } => refusal.as_deref(),
            ReplayText::Written => None,
        }
    }

    /// Whether the replay agrees and, if so, its verdict, in two or three words.
    pub fn outcome(&self) -> String {
        if self.replay.disagreement.is_some() { "disagrees".to_owned() } else { self.verdict() }
    }

    fn verdict(&self) -> String {
        let traced = &self.replay.traced;
        let errors = count(traced.errors.len(), "error");
        match (traced.verdict(), traced.ending) {
            (Some(true), _) => "accepted".to_owned(),
            (None, Ending::CutOff) => "cut off".to_owned(),
            (None, _) => "cannot tell".to_owned(),
            (_, Ending::Ambiguous) => "ambiguous".to_owned(),
            _ if traced.errors.is_empty() => "stopped".to_owned(),
            (_, Ending::Accepted | Ending::ActionAccepted(_)) => format!("{errors}, recovered"),
            _ => format!("{errors}, stopped"),
        }
    }

    /// The verdict, with how the parse ended.
    pub fn summary(&self) -> String {
        let traced = &self.replay.traced;
        let names = self.wording.names;
        let tokens = count(self.wording.tape.input.tokens.len() - 1, "token");
        let action = |rule| format!("the action of rule {rule} ({})", names.action_place(rule));
        let ending = match traced.ending {
            Ending::Accepted if traced.errors.is_empty() => return format!("accepted, {tokens}"),
            Ending::Accepted => "the parser recovers and reaches the end".to_owned(),
            Ending::GaveUp => "the parser gives up".to_owned(),
            Ending::ActionAccepted(rule) => format!("{} accepts after {tokens}", action(rule)),
            Ending::ActionAborted(rule) => format!("{} aborts", action(rule)),
            Ending::ActionReturned(rule) => format!(
                "{} ends the parse, and a trace is the same for YYACCEPT and YYABORT",
                action(rule)
            ),
            // The program may have ended in `yyerror`, and Java gives up without a message.
            Ending::CutOff if traced.ends_in_error() => {
                "the log ends before any recovery from the last".to_owned()
            }
            Ending::CutOff => format!(
                "the log is cut off at line {}, after {tokens}, before the parser returns",
                self.replay.log.line(traced.end)
            ),
            ending => reason_to_stop(ending).to_owned(),
        };
        match traced.verdict() {
            Some(true) => format!("accepted: {ending}"),
            None => format!("no verdict: {ending}"),
            Some(false) if traced.errors.is_empty() => format!("rejected: {ending}"),
            Some(false) => format!("{}; {ending}", count(traced.errors.len(), "error")),
        }
    }

    /// What the debugger says after the last step.
    pub fn last_words(&self) -> String {
        match self.replay.disagreement {
            Some(Disagreement { moment, .. }) => format!(
                "the program's outcome is \"{}\", but the grammar disagrees at step {}. Press w.",
                self.verdict(),
                moment + 1
            ),
            None => format!("{}.", visible(&self.summary())),
        }
    }

    /// What else a reader must know: which parse this is, and why the input is not shown.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.replay.traced.stops_at_wrong_token {
            let note =
                "the grammar rejects the last token, so `yyerror` may have ended the program";
            notes.push(note.to_owned());
        }
        notes.extend(self.choice_note());
        if let Some(refusal) = self.refusal() {
            notes.push(format!("the tokens are shown as the trace has them: {}", visible(refusal)));
        }
        notes
    }

    fn choice_note(&self) -> Option<String> {
        let Replay { verdicts, number, .. } = self.replay;
        if verdicts.len() == 1 {
            return None;
        }
        let kinds =
            [(Some(true), "accepted"), (Some(false), "rejected"), (None, "without a verdict")];
        let tally = |(verdict, name)| {
            let count = verdicts.iter().filter(|&&it| it == verdict).count();
            (count > 0).then(|| format!("{} {name}", thousands(count)))
        };
        let tallies: Vec<String> = kinds.into_iter().filter_map(tally).collect();
        let reason = match verdicts[number - 1] {
            _ if self.replay.is_requested => "",
            _ if self.replay.disagreement.is_some() => ", the first to disagree",
            Some(false) => ", the first to be rejected",
            None => ", the first without a verdict",
            Some(true) => "",
        };
        Some(format!(
            "this is parse {number} of {}{reason} ({}); `--replay-parse N` takes another",
            verdicts.len(),
            series(&tallies, "and")
        ))
    }

    /// Writes any disagreement, the verdict and the notes.
    pub fn write_summary(&self, out: &mut dyn Write, colour: bool) -> io::Result<()> {
        let agreement = match self.disagreement() {
            Some(diagnostic) => {
                writeln!(out, "{}\n", diagnostic.render(colour))?;
                "the verdict is the program's own; this grammar may give another"
            }
            None => "the trace agrees with the grammar at every step",
        };
        writeln!(out, "{}: {}", visible(self.replay.log.name()), visible(&self.summary()))?;
        writeln!(out, "note: {agreement}")?;
        self.notes().iter().try_for_each(|note| writeln!(out, "note: {note}"))
    }

    /// Says where the log shows the error with this `index`, and what the program printed there.
    pub fn error_in_log(&self, index: usize) -> String {
        let log = &self.replay.log;
        let made = self.replay.traced.error(index);
        match made.action {
            TracedAction::Detect { message: Some(message), .. }
            | TracedAction::Raise { message: Some(message), .. } => {
                let text = self.wording.names.excerpt(log.slice(message), 120);
                format!("line {} of the log says: {text}", log.line(message.start))
            }
            _ => format!("the error shows at line {} of the log", log.line(made.offset)),
        }
    }

    /// The message for the first disagreement, if there is one, at its line of the log.
    fn disagreement(&self) -> Option<Diagnostic> {
        let disagreement = self.replay.disagreement?;
        let log = &self.replay.log;
        let line_end = log.line_span(log.line(disagreement.offset)).end;
        let [trace, grammar] = self.sides(disagreement);
        let message =
            format!("the trace and the grammar first disagree at step {}", disagreement.moment + 1);
        let diagnostic = Diagnostic::error(message)
            .at(log.place(Span { start: disagreement.offset, end: line_end }))
            .label(format!("the program {trace}"))
            .note(format!("the grammar {grammar}"))
            .hint(self.likely_cause(disagreement));
        Some(diagnostic)
    }

    fn likely_cause(&self, disagreement: Disagreement) -> String {
        let name = self.table.grammar.source.name();
        let other = match disagreement.difference {
            Difference::StateNumber { .. } => ", by another Bison, or with another `lr.type`",
            _ => "",
        };
        format!("the program may be built from another version of {name}{other}; build it again")
    }

    /// What the program does at a disagreement, and what the grammar does, each as a predicate.
    fn sides(&self, disagreement: Disagreement) -> [String; 2] {
        let Disagreement { state, position, .. } = disagreement;
        let names = self.wording.names;
        let token = self.wording.token(position);
        let in_table = || self.action_in_table(disagreement);
        let no_recovery = || "has no state on the stack that shifts `error`".to_owned();
        match disagreement.difference {
            Difference::StateNumber { traced, own } => [
                format!("goes to state {traced}"),
                format!("goes from state {state} to state {own}"),
            ],
            Difference::RuleNumber { traced, own } => [
                format!("reduces by {} as rule {traced}", names.rule(own)),
                format!("has that as rule {own}"),
            ],
            Difference::Move(TracedAction::Shift) => [format!("shifts {token}"), in_table()],
            Difference::Move(TracedAction::Reduce { rule, .. }) => {
                [format!("reduces by rule {rule}, {}", names.rule(rule)), in_table()]
            }
            Difference::Move(TracedAction::UnknownToken(name)) => {
                let name = names.excerpt(self.replay.log.slice(name), 64);
                [format!("reads the token {name}"), "has no token of that name".to_owned()]
            }
            Difference::Move(TracedAction::UnknownRule) => {
                ["reduces by a rule".to_owned(), "has no rule with those symbols".to_owned()]
            }
            Difference::Move(TracedAction::ShiftError) => {
                ["shifts `error`".to_owned(), no_recovery()]
            }
            Difference::Move(_) => [format!("rejects {token}"), in_table()],
            Difference::Ending(Ending::GaveUp) => {
                ["gives up".to_owned(), "recovers by an `error` rule".to_owned()]
            }
            Difference::Ending(_) => ["accepts".to_owned(), in_table()],
        }
    }

    fn action_in_table(&self, Disagreement { state, position, .. }: Disagreement) -> String {
        let names = self.wording.names;
        let terminal = self.wording.tape.terminal(position);
        let token = self.wording.token(position);
        let action = match self.table.action(state, terminal) {
            Action::Shift(_) => format!("shifts {token} in state {state}"),
            Action::Reduce(rule) => {
                format!("reduces by rule {rule}, {}, in state {state} on {token}", names.rule(rule))
            }
            _ => format!("has no action in state {state} on {token}"),
        };
        match self.table.conflict(state, terminal) {
            Some(conflict) => format!("{action}, {}", names.settlement(conflict)),
            None => action,
        }
    }

    /// The answer to "why?" at the disagreement, or at the end of a replay that has no error there.
    pub fn answer(&self) -> Answer {
        let mut paragraphs = Vec::new();
        if let Some(disagreement) = self.replay.disagreement {
            let log = &self.replay.log;
            let line = log.line(disagreement.offset);
            let [trace, grammar] = self.sides(disagreement);
            let step = disagreement.moment + 1;
            paragraphs.extend([
                Paragraph::Heading(format!(
                    "The trace and the grammar first disagree at step {step}"
                )),
                Paragraph::Line(format!(
                    "line {line}:  {}",
                    self.wording.names.excerpt(log.slice(log.line_span(line)), 60)
                )),
                Paragraph::Text(format!("The program {trace}. The grammar {grammar}.")),
                Paragraph::Text(format!("Hint: {}.", visible(&self.likely_cause(disagreement)))),
            ]);
        }
        paragraphs.push(Paragraph::Heading("What the compiled parser did".to_owned()));
        paragraphs.push(Paragraph::Text(format!("Its outcome: {}.", visible(&self.summary()))));
        paragraphs
            .extend(self.notes().iter().map(|note| Paragraph::Text(format!("Note: {note}."))));
        Answer { title: format!("The replay of {}", visible(self.replay.log.name())), paragraphs }
    }
}
