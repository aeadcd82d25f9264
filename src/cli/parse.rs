//! `parse`: the errors of an input with their repairs or, under `--fix` and `--diff`, the repaired
//! source.

use std::io::{self, IsTerminal, Write};

use anyhow::Result;

use super::arguments::GrammarAndInput;
use super::{Invocation, Status, print_diagnostic, wants_colour};
use crate::engine::{EditCounts, Machine, Outcome};
use crate::explain::ParseReport;
use crate::notation::Document;
use crate::report::fix::Fix;
use crate::report::{self, OutputStyle};
use crate::text::display::{count, thousands, visible};
use crate::text::{Diagnostic, Source, unix_line_ends};

pub fn parse(invocation: &mut Invocation, files: &GrammarAndInput) -> Result<Status> {
    let options = invocation.options;
    let (document, parser) = invocation.loader.parser(&files.grammar)?;
    let stage = parser.requested_stage()?;
    let is_plain_report = !options.is_json() && !options.fix && !options.diff;
    let input = if options.replay.is_some() {
        invocation.loader.tokens(&document, &parser, files)?
    } else {
        // The plain report of a valid input needs only its number of tokens, which the recogniser
        // finds faster than the machine.
        let source = invocation.loader.input(&document, files)?;
        if is_plain_report
            && stage.is_none()
            && parser.language.reads_plainly(&source)
            && let Some(token_count) = parser.recognize(source.text())
        {
            writeln!(invocation.out, "{}", report::verdict::accepted(&source, token_count))?;
            return Ok(Status::Fine);
        }
        parser.read(source)
    };
    invocation.loader.print_warnings(&input.warnings);
    let mut machine = Machine::new(parser, input, document.settings.repair.clone());
    machine.stage = stage;
    if is_plain_report {
        machine.finish();
        let report = ParseReport::new(&machine, options.explain);
        report::parse::text(&mut invocation.out, &document, &report, invocation.style)?;
    } else {
        let outcome = Outcome::of(&mut machine);
        if options.is_json() {
            print_json(invocation, &machine, &outcome)?;
        } else {
            print_fix(invocation, &document, &machine, &outcome)?;
        }
    }
    Ok(Status::from_verdict(machine.is_fine()))
}

fn print_json(invocation: &mut Invocation, machine: &Machine, outcome: &Outcome) -> io::Result<()> {
    let options = invocation.options;
    let mut fixed = None;
    let mut diff = None;
    if options.fix || options.diff {
        let fix = Fix::new(machine, outcome);
        if options.fix {
            fixed = Some(fix.text());
        }
        if options.diff {
            diff = Some(fix.diff());
        }
    }
    let report = ParseReport::new(machine, options.explain);
    report::parse::json(&mut invocation.out, &report, outcome, fixed, diff)
}

/// Prints the repaired source or a patch, and the errors beside it on standard error.
fn print_fix(
    invocation: &mut Invocation,
    document: &Document,
    machine: &Machine,
    outcome: &Outcome,
) -> Result<()> {
    let source = &machine.tape.input.source;
    let fix = Fix::new(machine, outcome);
    let text = if invocation.options.diff { fix.diff() } else { fix.text() };
    let is_terminal = io::stdout().is_terminal();
    let writes_patch = invocation.options.diff && !is_terminal && !text.is_empty();
    if writes_patch && !source.file_format().has_plain_lines() {
        let error = Diagnostic::error(format!(
            "no patch can apply to `{}`: it is UTF-16, or its lines end in CR",
            source.name()
        ));
        let hint = "`--fix` prints the whole repaired file, saved in the same way";
        return Err(error.hint(hint).into());
    }
    if machine.error_count() > 0 || !machine.tape.input.notes.is_empty() {
        let style = OutputStyle { colour: wants_colour(&io::stderr()), ..invocation.style };
        let mut stderr = io::BufWriter::new(io::stderr());
        let report = ParseReport::new(machine, invocation.options.explain);
        // A closed standard error must not cost the user the result.
        let _ = report::parse::text(&mut stderr, document, &report, style);
    }
    if is_terminal {
        write_visibly(&mut invocation.out, &text)?;
    } else {
        write_as_saved(&mut invocation.out, text, source)?;
    }
    warn_of_dropped_tokens(machine, outcome);
    Ok(())
}

/// Writes a file's text for a terminal: tabs stay, and other control characters become symbols.
fn write_visibly(out: &mut impl Write, text: &str) -> io::Result<()> {
    for line in unix_line_ends(text.replace('\u{FEFF}', "")).lines() {
        let fields: Vec<_> = line.split('\t').map(visible).collect();
        writeln!(out, "{}", fields.join("\t"))?;
    }
    Ok(())
}

/// Writes `text` in the encoding in which `source` was saved.
fn write_as_saved(out: &mut impl Write, text: String, source: &Source) -> io::Result<()> {
    if let Some(bytes) = source.file_format().encode(&text) {
        return out.write_all(&bytes);
    }
    print_diagnostic(&Diagnostic::warning(
        "the file's encoding lacks a character of the result, which is written as UTF-8",
    ));
    out.write_all(text.as_bytes())
}

fn warn_of_dropped_tokens(machine: &Machine, outcome: &Outcome) {
    let EditCounts { skipped, popped, .. } = EditCounts::of(machine, outcome);
    if skipped + popped == 0 {
        return;
    }
    let dropped = thousands(skipped + popped);
    let all = count(machine.tape.input.tokens.len() - 1, "token");
    let warning = Diagnostic::warning(format!(
        "recovery dropped {dropped} of the input's {all}, and the result lacks them"
    ));
    print_diagnostic(&warning.hint("`lrstep compare` shows whether another strategy keeps more"));
}
