//! `trace`: every step, with the stack and the input that it starts from.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::{Narrator, json};
use crate::engine::{Breakpoint, Position, Step};
use crate::grammar::Symbol;
use crate::repair::local::AttemptResult;
use crate::text::display::{clip, clip_left, pad, pad_left, width};

/// Columns for the stack and for the input, and entries of each in JSON. Whole stacks would make
/// the trace of a long input quadratic.
pub const WIDEST: usize = 60;
/// The columns are as wide as this many steps need.
const MEASURED: usize = 2000;
const MOST_LISTED: usize = 200;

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

/// With `continuations`, V of that length is listed at each local correction, and W at each recovery.
pub fn text(
    out: &mut dyn Write,
    narrator: Narrator,
    breakpoints: &[Breakpoint],
    continuations: Option<usize>,
) -> io::Result<()> {
    let (timeline, lexical) = (narrator.timeline, narrator.wording.lexical());
    let input = &timeline.tape().input;
    for error in &input.lexical_errors {
        let (line, column) = input.source.line_column(error.offset);
        writeln!(out, "lexical error at {line}:{column}: {}", lexical.correction(error))?;
    }
    let widest = |line: &dyn Fn(usize) -> String| {
        let widths = (0..timeline.made().min(MEASURED)).map(|moment| width(&line(moment)));
        if timeline.made() > MEASURED { WIDEST } else { widths.max().unwrap_or(0).max(5) }
    };
    let stack_width = widest(&|moment| narrator.stack_line(moment, WIDEST));
    let input_width = widest(&|moment| narrator.input_line(moment, WIDEST));
    let digits = timeline.made().to_string().len().max(4);
    let row = |number: &str, stack: &str, input: &str, action: &str| {
        format!(
            "{number:>digits$}  {}  {}  {action}",
            pad(stack, stack_width),
            pad_left(input, input_width)
        )
    };
    writeln!(out, "{}", row("step", "stack", "input", "action"))?;
    let (mut v_listed, mut w_listed) = (false, false);
    for (moment, step) in narrator.steps(breakpoints) {
        let listings = match (step, continuations) {
            (Step::Detect { .. }, _) => {
                (v_listed, w_listed) = (false, false);
                Vec::new()
            }
            (Step::Try { .. }, Some(length)) if !std::mem::replace(&mut v_listed, true) => {
                vec![narrator.v(moment, length, MOST_LISTED)]
            }
            (Step::Probe(..), Some(_)) if !std::mem::replace(&mut w_listed, true) => {
                narrator.w(moment, (WIDEST, usize::MAX), MOST_LISTED)
            }
            _ => Vec::new(),
        };
        for listing in listings {
            writeln!(out, "{:digits$}  {}", "", listing.title)?;
            listing
                .strings
                .iter()
                .try_for_each(|string| writeln!(out, "{:digits$}    {string}", ""))?;
        }
        let (stack, input) =
            (narrator.stack_line(moment, WIDEST), narrator.input_line(moment, WIDEST));
        writeln!(
            out,
            "{}",
            row(&(moment + 1).to_string(), &stack, &input, &narrator.action(moment, step))
        )?;
    }
    Ok(())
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
    let mut entries: Vec<_> = timeline.stack(moment).take(WIDEST).collect();
    entries.reverse();
    let is_top_down = timeline.table().is_top_down();
    let symbols: Vec<Symbol> = match is_top_down {
        true => timeline.predicted(moment).take(WIDEST).map(|(symbol, _)| symbol).collect(),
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
        "input": tape.remaining(timeline.position(moment)).take(WIDEST).map(kind).collect::<Vec<_>>(),
        "text": narrator.action(moment, step),
    });
    if let (Value::Object(fields), Value::Object(details)) = (&mut value, details) {
        fields.extend(details);
    }
    if let Some(stage) = narrator.stage_json(moment, WIDEST) {
        value["stage"] = stage;
    }
    value
}
