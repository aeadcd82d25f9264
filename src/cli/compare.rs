//! `compare`: one input under several repair strategies or model lists, side by side.

use std::io::{self, IsTerminal};

use anyhow::Result;

use super::arguments::{GrammarAndInput, Options};
use super::{Invocation, Status};
use crate::engine::{Parser, StrategyRun, usual_strategies};
use crate::notation::read_strategies;
use crate::repair::{Model, RepairSettings, Strategy};
use crate::report::ParseWording;
use crate::report::compare::{self, Comparison};
use crate::text::{Diagnostic, Source};
use crate::util::progress::Progress;

/// The width of a comparison that is not printed on a terminal.
const DEFAULT_WIDTH: usize = 120;
const MIN_WIDTH: usize = 40;

pub fn compare(invocation: &mut Invocation, files: &GrammarAndInput) -> Result<Status> {
    let (document, parser) = invocation.loader.parser(&files.grammar)?;
    let columns = settings_to_compare(invocation.options, &parser)?;
    let input = parser.read(invocation.loader.input(&document, files)?);
    invocation.loader.print_warnings(&input.warnings);
    let mut runs = Vec::new();
    for settings in columns {
        runs.push(StrategyRun::run(&parser, &input, settings, &Progress::default())?);
    }
    if invocation.options.is_json() {
        compare::json(&mut invocation.out, &runs)?;
    } else {
        let comparison = Comparison::new(&input.source, &runs, invocation.style.glyphs);
        compare::text(&mut invocation.out, &comparison, output_width(), invocation.style)?;
        if let Some(run) = runs.first() {
            let wording = ParseWording::of(&run.machine, invocation.style.glyphs).doubts();
            wording.write_after_listing(&mut invocation.out, &wording.of_lexer())?;
        }
    }
    Ok(Status::from_error_count(runs.iter().filter(|run| !run.machine.is_fine()).count()))
}

/// The settings of each column: one for each strategy and, under `models`, one for each list.
fn settings_to_compare(
    options: &Options,
    parser: &Parser,
) -> Result<Vec<RepairSettings>, Diagnostic> {
    let own = &parser.language.settings.repair;
    let mut model_lists = Vec::new();
    for list in &options.models {
        model_lists.push(Model::parse_list(&Source::new("--models", list).whole())?);
    }
    let mut strategies = read_strategies(&options.repair)?;
    if strategies.is_empty() && model_lists.len() < 2 {
        strategies = usual_strategies(&parser.table);
    } else if !model_lists.is_empty() && !strategies.contains(&Strategy::Models) {
        strategies.insert(0, Strategy::Models);
    }
    if model_lists.is_empty() {
        model_lists.push(own.models.clone());
    }

    let mut columns = Vec::new();
    for strategy in strategies {
        let list_count = if strategy == Strategy::Models { model_lists.len() } else { 1 };
        for models in &model_lists[..list_count] {
            columns.push(RepairSettings { strategy, models: models.clone(), ..own.clone() });
        }
    }
    Ok(columns)
}

fn output_width() -> usize {
    if io::stdout().is_terminal()
        && let Ok((width, _)) = crossterm::terminal::size()
    {
        return usize::from(width).max(MIN_WIDTH);
    }
    DEFAULT_WIDTH
}
