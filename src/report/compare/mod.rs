//! `compare`: what several repair strategies make of one input.

mod lines;

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::error_json::{self, ErrorJson};
use super::fix::Fix;
use super::{Glyphs, OutputStyle, ParseWording, json};
use crate::engine::{EditCounts, Halt, StrategyRun};
use crate::repair::{Model, RepairSettings, Strategy};
use crate::text::Source;
use crate::text::display::{clip, count, pad, pad_left, thousands, width};
use lines::{ComparedLine, MAX_LINES, affected_lines};

/// The least width of a column, when the versions of a line stand side by side.
const MIN_COLUMN_WIDTH: usize = 16;

/// How one strategy fared on the input.
pub struct StrategySummary {
    pub name: String,
    pub settings: RepairSettings,
    errors: usize,
    edits: EditCounts,
    /// Whether the parse got to the end of the input.
    is_complete: bool,
    /// Why the parse did not get to its end. An action's error that has no repair need not stop it.
    halt: Option<Halt>,
}

/// The results of several strategies, ready to be laid out at any width.
pub struct Comparison {
    pub strategies: Vec<StrategySummary>,
    compared_lines: Vec<ComparedLine>,
    /// The number of affected lines beyond those in `compared_lines`.
    omitted_lines: usize,
}

/// The role of a piece of text, from which the terminal or the debugger chooses its style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextRole {
    Heading,
    Changed,
    Same,
}

pub type StyledLine = Vec<(TextRole, String)>;

/// The name of each run: that of its strategy, with a number if several runs use the strategy.
fn run_names(runs: &[StrategyRun]) -> Vec<String> {
    let mut names = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let strategy = run.machine.settings.strategy;
        let uses = |runs: &[StrategyRun]| {
            runs.iter().filter(|other| other.machine.settings.strategy == strategy).count()
        };
        names.push(if uses(runs) == 1 {
            strategy.name().to_owned()
        } else {
            format!("{} {}", strategy.name(), uses(&runs[..=index]))
        });
    }
    names
}

impl StrategySummary {
    /// Says how the parse ended, and lists the correction models unless they are the default ones.
    fn outcome(&self) -> String {
        let outcome = if self.errors == 0 {
            "accepted"
        } else if self.is_complete {
            "repaired"
        } else if self.halt.is_none() {
            "rejected"
        } else if self.halt == Some(Halt::CannotTell) {
            "cannot tell"
        } else {
            "stopped"
        };
        if self.settings.strategy == Strategy::Models && self.settings.models != Model::defaults() {
            format!("{outcome}: {}", Model::format_list(&self.settings.models))
        } else {
            outcome.to_owned()
        }
    }
}

impl Comparison {
    pub fn new(source: &Arc<Source>, runs: &[StrategyRun], glyphs: &Glyphs) -> Self {
        let fixes: Vec<Fix> = runs.iter().map(|run| Fix::new(&run.machine, &run.outcome)).collect();
        let indices = affected_lines(source, runs, &fixes);
        let compare = |&index: &usize| ComparedLine::new(source, &fixes, index, glyphs.ellipsis);
        let summaries = runs.iter().zip(run_names(runs)).map(|(run, name)| StrategySummary {
            name,
            settings: run.machine.settings.clone(),
            errors: run.machine.error_count(),
            edits: run.edit_counts(),
            is_complete: run.is_complete(),
            halt: run.machine.halt(),
        });
        Self {
            strategies: summaries.collect(),
            compared_lines: indices.iter().take(MAX_LINES).map(compare).collect(),
            omitted_lines: indices.len().saturating_sub(MAX_LINES),
        }
    }

    fn name_width(&self) -> usize {
        self.strategies
            .iter()
            .map(|summary| width(&summary.name))
            .fold("strategy".len(), usize::max)
    }

    /// The table of counts: a heading, then a row for each strategy.
    pub fn table(&self) -> Vec<String> {
        const TITLES: [&str; 5] = ["errors", "inserted", "deleted", "skipped", "popped"];
        let row = |name: &str, cells: [String; 5], outcome: &str| {
            let cells =
                cells.iter().zip(TITLES).map(|(cell, title)| pad_left(cell, title.len() + 2));
            format!("{}{}  {outcome}", pad(name, self.name_width()), cells.collect::<String>())
        };
        let mut rows = vec![row("strategy", TITLES.map(str::to_owned), "outcome")];
        for summary in &self.strategies {
            let EditCounts { inserted, deleted, skipped, popped } = summary.edits;
            let counts = [summary.errors, inserted, deleted, skipped, popped].map(thousands);
            rows.push(row(&summary.name, counts, &summary.outcome()));
        }
        rows
    }

    /// The affected lines with their versions: side by side if that fits `columns`, or stacked.
    pub fn lines(&self, columns: usize, glyphs: &Glyphs) -> Vec<StyledLine> {
        let last_number = self.compared_lines.last().map_or(0, |line| line.number);
        let digits = last_number.to_string().len().max("line".len());
        // Each column, including that of the line as written, has a bar and two spaces before it.
        let room = (columns.saturating_sub(digits) / (self.strategies.len() + 1)).saturating_sub(3);
        let texts = self
            .compared_lines
            .iter()
            .flat_map(|line| line.versions.iter().flatten().chain([&line.written]));
        let widest = texts.map(|text| width(text)).fold(MIN_COLUMN_WIDTH, usize::max);
        let mut lines = if widest <= room {
            self.side_by_side(digits, widest, glyphs)
        } else {
            self.stacked(columns, glyphs)
        };
        if self.omitted_lines > 0 {
            let more = format!("and {} more", count(self.omitted_lines, "line"));
            lines.push(vec![(TextRole::Heading, more)]);
        }
        lines
    }

    fn side_by_side(&self, digits: usize, column_width: usize, glyphs: &Glyphs) -> Vec<StyledLine> {
        let row = |number: &str, cells: Vec<(TextRole, &str)>| {
            let mut row = vec![(TextRole::Heading, pad_left(number, digits))];
            for (tone, text) in cells {
                row.push((TextRole::Same, format!(" {} ", glyphs.vertical)));
                row.push((tone, pad(text, column_width)));
            }
            row
        };
        let titles =
            ["as written"].into_iter().chain(self.strategies.iter().map(|it| &it.name[..]));
        let mut rows = vec![row("line", titles.map(|title| (TextRole::Heading, title)).collect())];
        for line in &self.compared_lines {
            let mut columns = vec![vec![(TextRole::Same, line.written.as_str())]];
            columns.extend((0..self.strategies.len()).map(|strategy| line.cell(strategy)));
            let height = columns.iter().map(Vec::len).fold(0, usize::max);
            for index in 0..height {
                let number = if index == 0 { line.number.to_string() } else { String::new() };
                let cells =
                    columns.iter().map(|it| it.get(index).copied().unwrap_or((TextRole::Same, "")));
                rows.push(row(&number, cells.collect()));
            }
        }
        rows
    }

    fn stacked(&self, columns: usize, glyphs: &Glyphs) -> Vec<StyledLine> {
        let margin = self.name_width().max(10) + 3;
        let fit = |text: &str| clip(text, columns.saturating_sub(margin), glyphs.ellipsis);
        let mut rows = Vec::new();
        for line in &self.compared_lines {
            let heading = pad(&format!("line {}", line.number), margin) + &fit(&line.written);
            rows.push(vec![(TextRole::Heading, heading)]);
            for (strategy, summary) in self.strategies.iter().enumerate() {
                let mut cell = line.cell(strategy);
                if let [(TextRole::Same, text)] = &mut cell[..] {
                    *text = "(as written)";
                }
                for (index, (tone, text)) in cell.into_iter().enumerate() {
                    let name =
                        if index == 0 { format!("  {}", summary.name) } else { String::new() };
                    rows.push(vec![(TextRole::Same, pad(&name, margin)), (tone, fit(text))]);
                }
            }
        }
        rows
    }
}

/// Writes the table of counts, then the affected lines within `columns`.
pub fn text(
    out: &mut dyn Write,
    comparison: &Comparison,
    columns: usize,
    style: OutputStyle,
) -> io::Result<()> {
    let mut lines: Vec<StyledLine> = Vec::new();
    for (index, row) in comparison.table().into_iter().enumerate() {
        lines.push(vec![(if index == 0 { TextRole::Heading } else { TextRole::Same }, row)]);
    }
    if !comparison.compared_lines.is_empty() {
        lines.push(Vec::new());
        lines.extend(comparison.lines(columns, style.glyphs));
    }
    let paint = |(tone, text): (TextRole, String)| match tone {
        TextRole::Heading if style.colour => format!("\x1b[1m{text}\x1b[0m"),
        TextRole::Changed if style.colour => format!("\x1b[32m{text}\x1b[0m"),
        _ => text,
    };
    for line in lines {
        writeln!(out, "{}", line.into_iter().map(paint).collect::<String>().trim_end())?;
    }
    Ok(())
}

#[derive(Serialize)]
struct ComparisonJson<'a> {
    accepted: bool,
    strategies: Vec<StrategyJson<'a>>,
}

#[derive(Serialize)]
struct StrategyJson<'a> {
    name: String,
    repair: &'static str,
    /// The list of correction models, for the strategy `models` only.
    models: Option<String>,
    complete: bool,
    errors: Vec<ErrorJson<'a>>,
    inserted: usize,
    deleted: usize,
    skipped: usize,
    popped: usize,
    /// The symbols of the repaired sentence.
    tokens: Vec<&'a str>,
    /// The repaired source.
    text: String,
}

impl<'a> StrategyJson<'a> {
    fn new(run: &'a StrategyRun, name: String) -> Self {
        let StrategyRun { machine, outcome } = run;
        let settings = &machine.settings;
        let errors =
            error_json::all_errors(ParseWording::of(machine, &Glyphs::UNICODE), &machine.errors);
        let EditCounts { inserted, deleted, skipped, popped } = run.edit_counts();
        Self {
            name,
            repair: settings.strategy.name(),
            models: (settings.strategy == Strategy::Models)
                .then(|| Model::format_list(&settings.models)),
            complete: run.is_complete(),
            errors: errors.map(|(_, error)| error).collect(),
            inserted,
            deleted,
            skipped,
            popped,
            tokens: json::symbols(machine.parser.grammar(), &outcome.sentence),
            text: Fix::new(machine, outcome).text(),
        }
    }
}

pub fn json(out: &mut dyn Write, runs: &[StrategyRun]) -> io::Result<()> {
    let accepted = runs.iter().all(|run| run.machine.error_count() == 0);
    let strategies =
        runs.iter().zip(run_names(runs)).map(|(run, name)| StrategyJson::new(run, name));
    json::write(out, &ComparisonJson { accepted, strategies: strategies.collect() })
}
