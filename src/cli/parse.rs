//! The commands that report on repairs: `parse`, with `--fix` and `--diff`, and `compare`.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::{Failure, Job, Verdict, complain, wants_colour};
use crate::engine::{EditCounts, Machine, Outcome, StrategyRun, usual_strategies};
use crate::notation::{Document, read_strategies};
use crate::repair::{Model, RepairSettings, Strategy};
use crate::report::compare::Comparison;
use crate::report::fix::Fix;
use crate::report::{self, OutputStyle};
use crate::text::display::{count, thousands, visible};
use crate::text::{Diagnostic, Source};
use crate::util::progress::{Progress, WorkError};

/// The width of a comparison that is not printed on a terminal.
const COLUMNS: usize = 120;

impl<W: Write> Job<'_, W> {
    pub(super) fn parse(&mut self, grammar: &Path, input: Option<&Path>) -> Verdict {
        let (document, parser) = self.parser(grammar, true)?;
        let options = self.options;
        let (source, rewrites) =
            (self.input(&document, grammar, input)?, options.fix || options.diff);
        let is_report = !options.is_json() && !rewrites;
        let stage = parser.asked_stage()?;
        if is_report
            && stage.is_none()
            && let Some(tokens) = parser.recognize(source.text())
        {
            report::parse::accepted(&mut self.out, &source, tokens)?;
            return Ok(true);
        }
        let input = parser.language.scan(source);
        let settings = parser.language.settings.repair.clone();
        let mut machine = Machine::new(parser, input, settings);
        machine.stage = stage;
        if is_report {
            machine.finish();
            report::parse::text(&mut self.out, &document, &machine, options.explain, self.look)?;
            return Ok(machine.error_count() == 0);
        }
        let outcome = Outcome::of(&mut machine);
        let fix = rewrites.then(|| Fix::new(&machine, &outcome));
        let [fixed, diff] =
            [(options.fix, Fix::text as fn(&Fix) -> String), (options.diff, Fix::diff)]
                .map(|(is_asked, write)| fix.as_ref().filter(|_| is_asked).map(write));
        match options.is_json() {
            true => report::parse::json(
                &mut self.out,
                &machine,
                &outcome,
                options.explain,
                fixed,
                diff,
            )?,
            false => {
                self.rewrite(&document, &machine, diff.or(fixed).unwrap_or_default())?;
                let EditCounts { skipped, popped, .. } = EditCounts::of(&machine, &outcome);
                if skipped + popped > 0 {
                    let (lost, all) = (
                        thousands(skipped + popped),
                        count(machine.tape.input.tokens.len() - 1, "token"),
                    );
                    let warning = Diagnostic::warning(format!(
                        "recovery dropped {lost} of the input's {all}, and the result lacks them"
                    ));
                    complain(
                        &warning.hint("`lrstep compare` shows whether another strategy keeps more"),
                    );
                }
            }
        }
        Ok(machine.error_count() == 0)
    }

    /// Prints a repaired source or a patch, and the errors beside it on standard error.
    fn rewrite(
        &mut self,
        document: &Document,
        machine: &Machine,
        text: String,
    ) -> Result<(), Failure> {
        let (source, is_terminal) = (&machine.tape.input.source, io::stdout().is_terminal());
        if self.options.diff
            && !is_terminal
            && !text.is_empty()
            && !source.saved().has_plain_lines()
        {
            let error = Diagnostic::error(format!(
                "no patch can apply to `{}`: it is UTF-16, or its lines end in CR",
                source.name()
            ));
            return Err(error
                .hint("`--fix` prints the whole repaired file, saved in the same way")
                .into());
        }
        if machine.error_count() > 0 {
            let look = OutputStyle { colour: wants_colour(&io::stderr()), ..self.look };
            let mut stderr = io::BufWriter::new(io::stderr());
            // A closed standard error must not cost the user the result.
            let _ = report::parse::text(&mut stderr, document, machine, self.options.explain, look);
        }
        if is_terminal {
            let text = crate::text::unix_line_ends(text.replace('\u{FEFF}', ""));
            let line = |line: &str| line.split('\t').map(visible).collect::<Vec<_>>().join("\t");
            return Ok(text.lines().try_for_each(|it| writeln!(self.out, "{}", line(it)))?);
        }
        let bytes = source.saved().encode(&text).unwrap_or_else(|| {
            complain(&Diagnostic::warning(
                "the file's encoding lacks a character of the result, which is written as UTF-8",
            ));
            text.into_bytes()
        });
        Ok(self.out.write_all(&bytes)?)
    }

    /// A column for each strategy asked for, and under `models` one for each list.
    fn contenders(
        &self,
        own: &RepairSettings,
        usual: Vec<Strategy>,
    ) -> Result<Vec<RepairSettings>, Diagnostic> {
        let read = |list: &String| Model::parse_list(&Source::new("--models", list).whole());
        let mut lists = self.options.models.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let mut strategies = read_strategies(&self.options.repair)?;
        if strategies.is_empty() && lists.len() < 2 {
            strategies = usual;
        } else if !lists.is_empty() && !strategies.contains(&Strategy::Models) {
            strategies.insert(0, Strategy::Models);
        }
        lists.extend(lists.is_empty().then(|| own.models.clone()));
        let columns = |strategy: Strategy| {
            let count = if strategy == Strategy::Models { lists.len() } else { 1 };
            lists[..count].iter().map(move |models| RepairSettings {
                strategy,
                models: models.clone(),
                ..own.clone()
            })
        };
        Ok(strategies.into_iter().flat_map(columns).collect())
    }

    pub(super) fn compare(&mut self, grammar: &Path, input: Option<&Path>) -> Verdict {
        let (document, parser) = self.parser(grammar, true)?;
        let all =
            self.contenders(&parser.language.settings.repair, usual_strategies(&parser.table))?;
        let input = parser.language.scan(self.input(&document, grammar, input)?);
        let run = |settings| StrategyRun::run(&parser, &input, settings, &Progress::default());
        let contenders =
            all.into_iter().map(run).collect::<Result<Vec<_>, _>>().map_err(WorkError::from)?;
        match self.options.is_json() {
            true => report::compare::json(&mut self.out, &contenders)?,
            false => {
                let size =
                    io::stdout().is_terminal().then(crossterm::terminal::size).and_then(Result::ok);
                let columns = size.map_or(COLUMNS, |(columns, _)| usize::from(columns).max(40));
                let comparison = Comparison::new(&input.source, &contenders, self.look.glyphs);
                report::compare::text(&mut self.out, &comparison, columns, self.look)?;
            }
        }
        Ok(contenders.iter().all(|it| it.machine.error_count() == 0))
    }
}
