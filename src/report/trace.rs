//! `trace`: every step, with the stack and the input that it starts from.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::doubts::DoubtJson;
use super::error_json::{self, RepairJson};
use super::optimize::steps::StageMoveJson;
use super::replay::ReplayJson;
use super::{Narrator, derivation, json};
use crate::engine::{Breakpoint, Replay, Step};
use crate::explain::continuations::TraceContinuations;
use crate::grammar::Symbol;
use crate::repair::local::AttemptResult;
use crate::text::display::{clip, clip_left, pad, pad_left, width};

/// The most columns for the stack and for the input, and the most entries of each in JSON. Whole
/// stacks would make the trace of a long input quadratic.
const MAX_WIDTH: usize = 60;
/// A trace with more steps than this is not measured, and its columns have the greatest width.
const MAX_MEASURED_STEPS: usize = 2000;

pub const HEADINGS: [&str; 4] = ["step", "stack", "input", "action"];

impl Narrator<'_> {
    /// The stack as textbooks write it, `0 E 1 + 6` or `$ E' T`, cut on the left to fit `columns`.
    pub fn stack_line(&self, moment: usize, columns: usize) -> String {
        // Only as many entries are read as could fit if each word were one column wide.
        if let Some(label) = self.stage_label(moment) {
            let stack = self.stage_stack(moment, columns / 3 + 2).join(" ");
            return clip_left(&format!("{stack}, {label}"), columns, self.names.glyphs.ellipsis);
        }
        let mut words = Vec::new();
        if self.timeline.table().is_top_down() {
            let symbols = self.timeline.predicted(moment).take(columns / 2 + 2);
            words.extend(symbols.map(|(symbol, _)| self.names.symbol(symbol)));
        } else {
            for node in self.timeline.stack(moment).take(columns / 4 + 2) {
                words.push(self.timeline.state(node.index()).to_string().into());
                words.extend(self.timeline.symbol(node).map(|symbol| self.names.symbol(symbol)));
            }
        }
        words.reverse();
        clip_left(&words.join(" "), columns, self.names.glyphs.ellipsis)
    }

    /// The remaining input, cut on the right to fit `columns`.
    pub fn input_line(&self, moment: usize, columns: usize) -> String {
        let remaining = self.timeline.tape().remaining(self.timeline.position(moment));
        let words: Vec<String> =
            remaining.take(columns / 2 + 2).map(|it| self.input_symbol(it)).collect();
        clip(&words.join(" "), columns, self.names.glyphs.ellipsis)
    }

    /// Each step at which one of `breakpoints` holds, with its moment. With no breakpoints, every
    /// step.
    pub fn steps(&self, breakpoints: &[Breakpoint]) -> impl Iterator<Item = (usize, Step)> {
        let all = (0..).map_while(|moment| Some((moment, self.timeline.step(moment)?)));
        all.filter(|&(moment, _)| {
            breakpoints.is_empty() || breakpoints.iter().any(|it| it.holds(self.timeline, moment))
        })
    }
}

/// Writes the lexical errors, then a row for each step, with any `continuations` between the rows.
pub fn text(
    out: &mut dyn Write,
    narrator: Narrator,
    breakpoints: &[Breakpoint],
    mut continuations: Option<TraceContinuations>,
) -> io::Result<()> {
    let timeline = narrator.timeline;
    let input = &timeline.tape().input;
    let lexical = narrator.wording.lexical();
    for error in &input.lexical_errors {
        let (line, column) = input.source.line_column(error.offset);
        writeln!(out, "lexical error at {line}:{column}: {}", lexical.correction(error))?;
    }

    let column_width = |cell: &dyn Fn(usize) -> String| {
        if timeline.step_count() > MAX_MEASURED_STEPS {
            return MAX_WIDTH;
        }
        (0..timeline.step_count())
            .map(|moment| width(&cell(moment)))
            .fold("stack".len(), usize::max)
    };
    let stack_width = column_width(&|moment| narrator.stack_line(moment, MAX_WIDTH));
    let input_width = column_width(&|moment| narrator.input_line(moment, MAX_WIDTH));
    let digits = timeline.step_count().to_string().len().max("step".len());
    let row = |[number, stack, input, action]: [String; 4]| {
        let (stack, input) = (pad(&stack, stack_width), pad_left(&input, input_width));
        format!("{number:>digits$}  {stack}  {input}  {action}")
    };

    writeln!(out, "{}", row(HEADINGS.map(str::to_owned)))?;
    for (moment, step) in narrator.steps(breakpoints) {
        if let Some(continuations) = &mut continuations {
            for set in continuations.before(moment, step) {
                let listing = narrator.listing(&set);
                writeln!(out, "{:digits$}  {}", "", listing.title)?;
                for string in &listing.strings {
                    writeln!(out, "{:digits$}    {string}", "")?;
                }
            }
        }
        writeln!(out, "{}", row(cells(narrator, moment, step)))?;
    }
    Ok(())
}

/// The row of one step, under [`HEADINGS`].
pub fn cells(narrator: Narrator, moment: usize, step: Step) -> [String; 4] {
    [
        (moment + 1).to_string(),
        narrator.stack_line(moment, MAX_WIDTH),
        narrator.input_line(moment, MAX_WIDTH),
        narrator.action(moment, step),
    ]
}

#[derive(Serialize)]
struct TraceJson<'a, Steps, Errors, Forms> {
    accepted: bool,
    steps: Steps,
    errors: Errors,
    doubts: Vec<DoubtJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<Forms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replay: Option<ReplayJson<'a>>,
}

/// One step, with the configuration that it starts from.
#[derive(Serialize)]
struct StepJson<'a> {
    /// The number of the step, from 1.
    step: usize,
    action: &'static str,
    /// The states on top of the stack, bottom first.
    stack: Vec<u32>,
    /// The symbols on top of the stack, bottom first.
    symbols: Vec<&'a str>,
    input: Vec<&'a str>,
    text: String,
    /// The fields that only this kind of step has.
    #[serde(flatten)]
    details: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    stage: Option<StageMoveJson>,
}

pub fn json(
    out: &mut dyn Write,
    narrator: Narrator,
    breakpoints: &[Breakpoint],
    with_derivation: bool,
) -> io::Result<()> {
    let timeline = narrator.timeline;
    let steps =
        narrator.steps(breakpoints).map(|(moment, step)| StepJson::new(narrator, moment, step));
    let errors = error_json::all_errors(narrator.wording, timeline.errors());
    let trace = TraceJson {
        accepted: timeline.replay().map_or(timeline.error_count() == 0, Replay::is_accepted),
        steps: json::lazy_array(steps),
        errors: json::lazy_array(errors.map(|(_, error)| error)),
        doubts: narrator.wording.doubts_json(timeline.doubtful_reductions()),
        derivation: with_derivation.then(|| derivation::json(timeline)),
        replay: narrator.replay().map(|it| it.json()),
    };
    json::write(out, &trace)
}

impl<'a> StepJson<'a> {
    fn new(narrator: Narrator<'a>, moment: usize, step: Step) -> Self {
        let timeline = narrator.timeline;
        let grammar = narrator.names.grammar;
        // The timeline gives both kinds of stack top first.
        let nodes: Vec<_> = timeline.stack(moment).take(MAX_WIDTH).collect();
        let symbols: Vec<Symbol> = if timeline.table().is_top_down() {
            timeline.predicted(moment).take(MAX_WIDTH).map(|(symbol, _)| symbol).collect()
        } else {
            nodes.iter().filter_map(|&node| timeline.symbol(node)).collect()
        };
        let tape = timeline.tape();
        let remaining = tape.remaining(timeline.position(moment)).take(MAX_WIDTH);
        let (action, details) = name_and_details(narrator, moment, step);
        Self {
            step: moment + 1,
            action,
            stack: nodes.iter().rev().map(|node| timeline.state(node.index()).0).collect(),
            symbols: symbols.iter().rev().map(|&symbol| grammar.name(symbol)).collect(),
            input: remaining.map(|it| grammar.terminal_name(tape.terminal(it))).collect(),
            text: narrator.action(moment, step),
            details,
            stage: narrator.stage_json(moment, MAX_WIDTH),
        }
    }
}

/// The JSON name of a step's kind, and an object with the fields of that kind.
fn name_and_details(narrator: Narrator, moment: usize, step: Step) -> (&'static str, Value) {
    let timeline = narrator.timeline;
    let next_state = || timeline.state(moment + 1).0;
    let name = |nonterminal| json::nonterminal(narrator.names.grammar, nonterminal);
    match step {
        Step::Shift if timeline.table().is_top_down() => ("match", json!({})),
        Step::Predict(rule) => ("predict", json!({"rule": rule.0})),
        Step::Shift => ("shift", json!({"state": next_state()})),
        Step::Reduce(rule) => ("reduce", json!({"rule": rule.0, "state": next_state()})),
        Step::Accept => ("accept", json!({})),
        Step::Detect { quiet } => ("error", json!({"quiet": quiet})),
        Step::Raise { rule, quiet } => ("error", json!({"quiet": quiet, "rule": rule.0})),
        Step::Undo(rule) => ("undo", json!({"rule": rule.0})),
        Step::Unshift => ("unshift", json!({})),
        Step::TryModel { model, attempt } => {
            let model = timeline.settings().models[usize::from(model)].to_string();
            let continues = attempt.result == AttemptResult::Continues;
            ("try", json!({"model": model, "continues": continues}))
        }
        Step::ShowRanked { rank } => {
            let candidate = narrator
                .ranked_candidate(moment, rank)
                .map(|(candidate, _)| RepairJson::correction(narrator.wording, candidate));
            ("weigh", json!({"candidate": candidate}))
        }
        Step::Rewind { moves } => ("rewind", json!({"moves": moves})),
        Step::Correct => ("correct", json!({})),
        Step::TryRestart(restart, _) => {
            let details = json!({
                "nonterminal": restart.nonterminal.map(name),
                "popped": restart.popped,
                "continues": restart.continues(),
            });
            ("probe", details)
        }
        Step::Skip => ("skip", json!({})),
        Step::Recover { popped, nonterminal } => {
            ("recover", json!({"nonterminal": name(nonterminal), "popped": popped}))
        }
        Step::Pop => ("pop", json!({})),
        Step::ShiftError => ("shift_error", json!({"state": next_state()})),
        Step::Halt(_) => ("stop", json!({})),
    }
}
