//! `compare`: what several strategies make of one input.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::Arc;

use serde_json::{Value, json};

use super::fix::{Fix, Hunk};
use super::{Glyphs, OutputStyle, Wording, json};
use crate::engine::{EditCounts, StrategyRun};
use crate::repair::{Model, RepairSettings, Strategy};
use crate::text::Source;
use crate::text::display::{clip, count, expand_tabs, head, pad, pad_left, tail, thousands, width};

/// The lines of the source that are shown; JSON has all the text.
const MOST_LINES: usize = 200;
/// Side by side, a column is at least this wide.
const NARROWEST: usize = 16;
/// The bytes of a line that are kept, around its first change.
const KEPT: usize = 400;

pub struct StrategySummary {
    pub name: String,
    pub settings: RepairSettings,
    errors: usize,
    tally: EditCounts,
    is_complete: bool,
}

/// A line of the source that has an error or a change.
struct ComparedLine {
    number: usize,
    /// As written, then under each strategy: what stands in its place, which may be several lines.
    versions: Vec<Vec<String>>,
}

pub struct Comparison {
    pub entries: Vec<StrategySummary>,
    places: Vec<ComparedLine>,
    left_out: usize,
}

/// What a row of text is, for whoever gives it a style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Heading,
    Changed,
    Same,
}

pub type StyledLine = Vec<(Tone, String)>;

/// The strategy's name; if there are several of it, with a number.
fn names(runs: &[StrategyRun]) -> Vec<String> {
    let strategy = |index: usize| runs[index].machine.settings.strategy;
    let name = |index: usize| {
        let twins =
            |end: usize| (0..end).filter(|&other| strategy(other) == strategy(index)).count();
        match twins(runs.len()) {
            1 => strategy(index).name().to_owned(),
            _ => format!("{} {}", strategy(index).name(), twins(index + 1)),
        }
    };
    (0..runs.len()).map(name).collect()
}

/// For each new line of a hunk, the index of the line that it stands for. Where lines were dropped, what
/// is left of one, such as its comment, is known by ending as it does.
fn homes<'a>(hunk: &'a Hunk, source: &'a Source) -> impl Iterator<Item = usize> {
    let mut next = hunk.old.start;
    hunk.new.iter().take(MOST_LINES).map(move |line| {
        let ends_so = |&index: &usize| {
            source.slice(source.line_span(index + 1)).trim_end().ends_with(line.trim())
        };
        let searched = if hunk.new.len() < hunk.old.len() { MOST_LINES } else { 0 };
        let home =
            (next..hunk.old.end).take(searched).find(ends_so).unwrap_or(next).min(hunk.old.end - 1);
        next = home + 1;
        home
    })
}

/// What a fix has in place of the line with this index. Lines that it adds go with the one above.
fn version<'a>(fix: &'a Fix, source: &'a Source, index: usize) -> Vec<&'a str> {
    let from = fix.hunks.partition_point(|hunk| hunk.old.end <= index);
    let mut lines = vec![source.slice(source.line_span(index + 1))];
    let near =
        fix.hunks[from.saturating_sub(1)..].iter().take_while(|it| it.old.start <= index + 1);
    for hunk in near {
        let new = hunk.new.iter().map(|line| line.trim_end_matches('\n'));
        if hunk.old.contains(&index) {
            lines =
                new.zip(homes(hunk, source)).filter(|it| it.1 == index).map(|it| it.0).collect();
        } else if hunk.old.is_empty() && hunk.old.start.saturating_sub(1) == index {
            let at = if hunk.old.start == 0 { 0 } else { lines.len() };
            lines.splice(at..at, new);
        }
    }
    lines
}

impl ComparedLine {
    /// Drops the indentation, and of a long line the part before it begins to differ.
    fn new(number: usize, versions: Vec<Vec<&str>>, ellipsis: &str) -> Self {
        let written = versions[0][0].trim_start();
        let firsts = versions.iter().filter_map(|it| it.first()).map(|line| line.trim_start());
        let alike =
            |line: &str| line.bytes().zip(written.bytes()).take_while(|(a, b)| a == b).count();
        let common =
            head(written, firsts.filter(|&it| it != written).map(alike).min().unwrap_or(0));
        let dropped =
            if common.len() > 48 { &common[..common.len() - tail(common, 24).len()] } else { "" };
        let shown =
            |line: &&str| match line.trim().strip_prefix(dropped).filter(|_| !dropped.is_empty()) {
                Some(rest) => format!("{ellipsis}{}", expand_tabs(head(rest, KEPT), 0)),
                None => expand_tabs(head(line.trim(), KEPT), 0),
            };
        Self {
            number,
            versions: versions.iter().map(|it| it.iter().take(8).map(shown).collect()).collect(),
        }
    }

    /// The lines of one column, each with whether it is as written.
    fn cell(&self, column: usize) -> Vec<(Tone, &str)> {
        let tone =
            |line: &String| if *line == self.versions[0][0] { Tone::Same } else { Tone::Changed };
        match &self.versions[column][..] {
            [] => vec![(Tone::Changed, "(dropped)")],
            lines => lines.iter().map(|line| (tone(line), &line[..])).collect(),
        }
    }
}

impl Comparison {
    pub fn new(source: &Arc<Source>, runs: &[StrategyRun], glyphs: &Glyphs) -> Self {
        let fixes: Vec<Fix> = runs.iter().map(|it| Fix::new(&it.machine, &it.outcome)).collect();
        let mut indices = BTreeSet::new();
        for (StrategyRun { machine, .. }, fix) in runs.iter().zip(&fixes) {
            let starts = machine.errors.iter().map(|it| machine.tape.token(it.position).span.start);
            indices.extend(starts.map(|offset| source.line(offset) - 1));
            for hunk in &fix.hunks {
                let first = if hunk.old.is_empty() {
                    hunk.old.start.saturating_sub(1)
                } else {
                    hunk.old.start
                };
                indices.insert(first);
                indices.extend(
                    (!hunk.old.is_empty()).then(|| homes(hunk, source)).into_iter().flatten(),
                );
                indices.extend(hunk.old.clone().last());
            }
        }
        let place = |&index: &usize| {
            let written = vec![source.slice(source.line_span(index + 1))];
            let versions =
                [written].into_iter().chain(fixes.iter().map(|it| version(it, source, index)));
            ComparedLine::new(index + 1, versions.collect(), glyphs.ellipsis)
        };
        let entry = |(run, name): (&StrategyRun, String)| StrategySummary {
            name,
            settings: run.machine.settings.clone(),
            errors: run.machine.error_count(),
            tally: run.tally(),
            is_complete: run.is_complete(),
        };
        Self {
            entries: runs.iter().zip(names(runs)).map(entry).collect(),
            places: indices.iter().take(MOST_LINES).map(place).collect(),
            left_out: indices.len().saturating_sub(MOST_LINES),
        }
    }

    fn name_width(&self) -> usize {
        self.entries.iter().map(|entry| width(&entry.name)).max().unwrap_or(0).max("strategy".len())
    }

    /// A heading, then a row for each entry.
    pub fn table(&self) -> Vec<String> {
        const TITLES: [&str; 5] = ["errors", "inserted", "deleted", "skipped", "popped"];
        let row = |name: &str, cells: [String; 5], last: &str| {
            let cells =
                cells.iter().zip(TITLES).map(|(cell, title)| pad_left(cell, title.len() + 2));
            format!("{}{}  {last}", pad(name, self.name_width()), cells.collect::<String>())
        };
        let entry = |entry: &StrategySummary| {
            let EditCounts { inserted, deleted, skipped, popped } = entry.tally;
            let mut last = match (entry.errors, entry.is_complete) {
                (0, _) => "accepted",
                (_, true) => "repaired",
                (_, false) => "stopped",
            }
            .to_owned();
            if entry.settings.strategy == Strategy::Models
                && entry.settings.models != Model::defaults()
            {
                last += &format!(": {}", Model::list(&entry.settings.models));
            }
            row(
                &entry.name,
                [entry.errors, inserted, deleted, skipped, popped].map(thousands),
                &last,
            )
        };
        let heading = row("strategy", TITLES.map(str::to_owned), "outcome");
        [heading].into_iter().chain(self.entries.iter().map(entry)).collect()
    }

    /// The lines that differ: in columns if they fit there, or else each version under the other.
    pub fn lines(&self, columns: usize, glyphs: &Glyphs) -> Vec<StyledLine> {
        let digits = self.places.last().map_or(1, |place| place.number.to_string().len()).max(4);
        let each = (columns.saturating_sub(digits) / (self.entries.len() + 1)).saturating_sub(3);
        let texts = self.places.iter().flat_map(|place| place.versions.iter().flatten());
        let widest = texts.map(|text| width(text)).max().unwrap_or(0).max(NARROWEST);
        let mut lines = match widest <= each {
            true => self.side_by_side(digits, widest, glyphs),
            false => self.stacked(columns, glyphs),
        };
        let rest = format!("and {} more", count(self.left_out, "line"));
        lines.extend((self.left_out > 0).then(|| vec![(Tone::Heading, rest)]));
        lines
    }

    fn side_by_side(&self, digits: usize, each: usize, glyphs: &Glyphs) -> Vec<StyledLine> {
        let row = |number: &str, cells: &mut dyn Iterator<Item = (Tone, &str)>| {
            let bar = (Tone::Same, format!(" {} ", glyphs.vertical));
            let cells = cells.flat_map(|(tone, text)| [bar.clone(), (tone, pad(text, each))]);
            [(Tone::Heading, pad_left(number, digits))]
                .into_iter()
                .chain(cells)
                .collect::<StyledLine>()
        };
        let titles = ["as written"].into_iter().chain(self.entries.iter().map(|it| &it.name[..]));
        let mut lines = vec![row("line", &mut titles.map(|title| (Tone::Heading, title)))];
        for place in &self.places {
            let cells: Vec<_> =
                (0..place.versions.len()).map(|column| place.cell(column)).collect();
            for index in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
                let number = if index == 0 { place.number.to_string() } else { String::new() };
                lines.push(row(
                    &number,
                    &mut cells.iter().map(|it| it.get(index).copied().unwrap_or((Tone::Same, ""))),
                ));
            }
        }
        lines
    }

    fn stacked(&self, columns: usize, glyphs: &Glyphs) -> Vec<StyledLine> {
        let margin = self.name_width().max(10) + 3;
        let fit = |text: &str| clip(text, columns.saturating_sub(margin), glyphs.ellipsis);
        let mut lines = Vec::new();
        for place in &self.places {
            let heading =
                pad(&format!("line {}", place.number), margin) + &fit(&place.versions[0][0]);
            lines.push(vec![(Tone::Heading, heading)]);
            for (column, entry) in (1..).zip(&self.entries) {
                let cell = place.cell(column);
                let cell = if let [(Tone::Same, _)] = cell[..] {
                    vec![(Tone::Same, "(as written)")]
                } else {
                    cell
                };
                for (index, (tone, text)) in cell.into_iter().enumerate() {
                    let name = if index == 0 { format!("  {}", entry.name) } else { String::new() };
                    lines.push(vec![(Tone::Same, pad(&name, margin)), (tone, fit(text))]);
                }
            }
        }
        lines
    }
}

pub fn text(
    out: &mut dyn Write,
    comparison: &Comparison,
    columns: usize,
    style: OutputStyle,
) -> io::Result<()> {
    let paint = |(tone, text): &(Tone, String)| match tone {
        Tone::Heading if style.colour => format!("\x1b[1m{text}\x1b[0m"),
        Tone::Changed if style.colour => format!("\x1b[32m{text}\x1b[0m"),
        _ => text.clone(),
    };
    let tones = [Tone::Heading].into_iter().chain(std::iter::repeat(Tone::Same));
    let mut lines: Vec<StyledLine> = tones.zip(comparison.table()).map(|row| vec![row]).collect();
    if !comparison.places.is_empty() {
        lines.push(Vec::new());
        lines.extend(comparison.lines(columns, style.glyphs));
    }
    lines.iter().try_for_each(|line| {
        writeln!(out, "{}", line.iter().map(paint).collect::<String>().trim_end())
    })
}

pub fn json(out: &mut dyn Write, runs: &[StrategyRun]) -> io::Result<()> {
    let entry = |(run, name): (&StrategyRun, String)| {
        let (StrategyRun { machine, outcome }, tally) = (run, run.tally());
        let (wording, grammar) = (Wording::of(machine, &Glyphs::UNICODE), machine.parser.grammar());
        let has_models = machine.settings.strategy == Strategy::Models;
        json!({
            "name": name,
            "repair": machine.settings.strategy.name(),
            "models": has_models.then(|| Model::list(&machine.settings.models)),
            "complete": run.is_complete(),
            "errors": wording.all_json(&machine.errors, |_, _| {}).collect::<Value>(),
            "inserted": tally.inserted,
            "deleted": tally.deleted,
            "skipped": tally.skipped,
            "popped": tally.popped,
            "tokens": outcome.sentence.iter().map(|&symbol| grammar.name(symbol)).collect::<Value>(),
            "text": Fix::new(machine, outcome).text(),
        })
    };
    let accepted = runs.iter().all(|it| it.machine.error_count() == 0);
    let strategies: Value = runs.iter().zip(names(runs)).map(entry).collect();
    json::write(out, &json!({"accepted": accepted, "strategies": strategies}))
}
