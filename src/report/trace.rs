//! `trace`: every step, with the stack and the input that it starts from.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::{Narrator, json};
use crate::engine::{Breakpoint, Position, Step};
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
    /// The stack as textbooks write it, `0 E 1 + 6` or `$ E' T`, cut on the left.
    pub fn stack_line(&self, moment: usize, columns: usize) -> String {
        if let Some(label) = self.label(moment) {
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

    /// The remaining input, cut on the right.
    pub fn input_line(&self, moment: usize, columns: usize) -> String {
        let remaining = self.timeline.tape().remaining(self.timeline.position(moment));
        let words: Vec<String> =
            remaining.take(columns / 2 + 2).map(|it| self.input_symbol(it)).collect();
        clip(&words.join(" "), columns, self.names.glyphs.ellipsis)
    }

    /// The steps at which one of `breakpoints` holds; if there are none, all of them.
    pub fn steps(&self, breakpoints: &[Breakpoint]) -> impl Iterator<Item = (usize, Step)> {
        let all = (0..).map_while(|moment| Some((moment, self.timeline.step(moment)?)));
        all.filter(|&(moment, _)| {
            breakpoints.is_empty() || breakpoints.iter().any(|it| it.holds(self.timeline, moment))
        })
    }
}

// SHIM
pub fn text(
    out: &mut dyn Write,
    narrator: Narrator,
    breakpoints: &[Breakpoint],
    continuations: Option<usize>,
) -> io::Result<()> {
    let sets = continuations.map(|length| TraceContinuations::new(narrator.timeline, length));
    write_text(out, narrator, breakpoints, sets)
}

/// Writes the lexical errors, then a row for each step, with any `continuations` between the rows.
pub fn write_text(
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
        if timeline.made() > MAX_MEASURED_STEPS {
            return MAX_WIDTH;
        }
        (0..timeline.made()).map(|moment| width(&cell(moment))).fold("stack".len(), usize::max)
    };
    let stack_width = column_width(&|moment| narrator.stack_line(moment, MAX_WIDTH));
    let input_width = column_width(&|moment| narrator.input_line(moment, MAX_WIDTH));
    let digits = timeline.made().to_string().len().max("step".len());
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

pub fn json(
    out: &mut dyn Write,
    narrator: Narrator,
    breakpoints: &[Breakpoint],
    with_derivation: bool,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Trace<S, E, D> {
        accepted: bool,
        steps: S,
        errors: E,
        #[serde(skip_serializing_if = "Option::is_none")]
        derivation: Option<D>,
    }
    let errors = narrator.timeline.errors();
    let trace = Trace {
        accepted: narrator.timeline.error_count() == 0,
        steps: json::stream(
            narrator.steps(breakpoints).map(|(moment, step)| step_json(narrator, moment, step)),
        ),
        errors: json::stream(narrator.wording.all_json(errors, |_, _| {})),
        derivation: with_derivation.then(|| super::derivation::json(narrator.timeline)),
    };
    json::write(out, &trace)
}

fn step_json(narrator: Narrator, moment: usize, step: Step) -> Value {
    let (timeline, grammar, tape) =
        (narrator.timeline, narrator.names.grammar, narrator.timeline.tape());
    let mut entries: Vec<_> = timeline.stack(moment).take(MAX_WIDTH).collect();
    entries.reverse();
    let is_top_down = timeline.table().is_top_down();
    let symbols: Vec<Symbol> = match is_top_down {
        true => timeline.predicted(moment).take(MAX_WIDTH).map(|(symbol, _)| symbol).collect(),
        false => entries.iter().rev().filter_map(|&node| timeline.symbol(node)).collect(),
    };
    let kind = |position: Position| grammar.terminal_name(tape.terminal(position));
    let nonterminal = |id| grammar.name(Symbol::Nonterminal(id));
    let (action, details) = match step {
        Step::Shift if is_top_down => ("match", Value::Null),
        Step::Predict(rule) => ("predict", json!({"rule": rule.0})),
        Step::Shift => ("shift", json!({"state": timeline.state(moment + 1).0})),
        Step::Reduce(rule) => {
            ("reduce", json!({"rule": rule.0, "state": timeline.state(moment + 1).0}))
        }
        Step::Accept => ("accept", Value::Null),
        Step::Detect { quiet } => ("error", json!({"quiet": quiet})),
        Step::Undo(rule) => ("undo", json!({"rule": rule.0})),
        Step::Unshift => ("unshift", Value::Null),
        Step::Try { model, attempt } => {
            let model = timeline.settings().models[usize::from(model)].to_string();
            (
                "try",
                json!({"model": model, "continues": attempt.verdict == AttemptResult::Continues}),
            )
        }
        Step::Weigh { rank } => {
            let candidate =
                narrator.weighed(moment, rank).map(|it| narrator.wording.correction_json(it.0));
            ("weigh", json!({"candidate": candidate}))
        }
        Step::Rewind { moves } => ("rewind", json!({"moves": moves})),
        Step::Correct => ("correct", Value::Null),
        Step::Probe(probe, _) => {
            let (name, continues) = (probe.nonterminal.map(nonterminal), probe.stops_at.is_none());
            ("probe", json!({"nonterminal": name, "popped": probe.popped, "continues": continues}))
        }
        Step::Skip => ("skip", Value::Null),
        Step::Recover { popped, nonterminal: id } => {
            ("recover", json!({"nonterminal": nonterminal(id), "popped": popped}))
        }
        Step::Pop => ("pop", Value::Null),
        Step::ShiftError => ("shift_error", json!({"state": timeline.state(moment + 1).0})),
        Step::Halt(_) => ("stop", Value::Null),
    };
    let mut value = json!({
        "step": moment + 1,
        "action": action,
        "stack": entries.iter().map(|node| timeline.state(node.index()).0).collect::<Vec<_>>(),
        "symbols": symbols.iter().rev().map(|&it| grammar.name(it)).collect::<Vec<_>>(),
        "input": tape.remaining(timeline.position(moment)).take(MAX_WIDTH).map(kind).collect::<Vec<_>>(),
        "text": narrator.action(moment, step),
    });
    if let (Value::Object(fields), Value::Object(details)) = (&mut value, details) {
        fields.extend(details);
    }
    if let Some(stage) = narrator.stage_json(moment, MAX_WIDTH) {
        value["stage"] = stage;
    }
    value
}
