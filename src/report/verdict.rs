//! The verdict of a parse in one line, followed by what it rests on.

use std::io::{self, Write};

use super::doubts::supposing;
use super::parse::write_indented;
use super::why::ambiguity;
use super::{OutputStyle, ParseWording};
use crate::engine::{Halt, Machine};
use crate::explain::ParseReport;
use crate::repair::Strategy;
use crate::text::Source;
use crate::text::display::{count, series, visible};

/// The start of the verdict on an input without errors.
pub fn accepted(source: &Source, tokens: usize) -> String {
    format!("{}: accepted, {}", visible(source.name()), count(tokens, "token"))
}

/// Writes the verdict on an input without errors. Under `--glr`, any two trees come first.
pub fn write_accepted(
    out: &mut dyn Write,
    report: &ParseReport,
    style: OutputStyle,
) -> io::Result<()> {
    let machine = report.machine;
    let input = &machine.tape.input;
    let wording = ParseWording::of(machine, style.glyphs);
    let names = wording.names;
    let mut verdict = match wording.unread_rest(machine.accepting_action()) {
        Some(unread) => {
            format!("{}: accepted, but {}", visible(input.source.name()), visible(&unread))
        }
        None => accepted(&input.source, input.tokens.len() - 1),
    };
    let mut notes = Vec::new();
    if machine.is_glr()
        && let Some(glr) = &machine.glr
    {
        // A choice that the author has made with `%dprec` is shown only on request.
        let is_wanted = report.explains_errors || glr.ambiguities.is_noteworthy();
        let shown = if is_wanted { report.two_trees.as_ref() } else { None };
        if let Some(two) = shown {
            writeln!(out, "{}\n", ambiguity::diagnostic(machine, names, two).render(style.colour))?;
            write_indented(out, &ambiguity::trees(names, two), style)?;
            writeln!(out)?;
        }
        verdict += ambiguity::qualification(Some(glr));
        notes = ambiguity::notes(names.grammar, glr, shown.map(|two| two.resolution));
    }

    let doubts = wording.all_doubts(machine.doubtful_reductions());
    writeln!(out, "{verdict}{}", supposing(&doubts))?;
    wording.doubts().write_suppositions(out, &doubts, report.explains_errors)?;
    if !machine.is_fine() {
        notes.push("`--strict` fails it, because the verdict rests on a doubt".to_owned());
    }
    for note in notes {
        writeln!(out, "note: {note}")?;
    }
    wording.doubts().write_others(out, &doubts, report.explains_errors)
}

/// Writes the verdict on an input with errors. Of its doubts, only the suppositions bear on that.
pub fn write_rejected(
    out: &mut dyn Write,
    report: &ParseReport,
    style: OutputStyle,
) -> io::Result<()> {
    let machine = report.machine;
    let wording = ParseWording::of(machine, style.glyphs).doubts();
    let doubts = wording.of_lexer();
    let name = visible(machine.tape.input.source.name());
    writeln!(out, "{name}: {}{}", summary(machine), supposing(&doubts))?;
    wording.write_suppositions(out, &doubts, report.explains_errors)
}

/// Counts the errors of a parse that has some, and says how the parse ended.
fn summary(machine: &Machine) -> String {
    let mut counts = Vec::new();
    if !machine.tape.input.lexical_errors.is_empty() {
        counts.push(count(machine.tape.input.lexical_errors.len(), "lexical error"));
    }
    let certain = || machine.errors.iter().filter(|error| !error.is_uncertain());
    let raised = certain().filter(|error| error.raised.is_some()).count();
    let syntax_errors = certain().count() - raised;
    if syntax_errors > 0 {
        counts.push(count(syntax_errors, "syntax error"));
    }
    if raised > 0 {
        counts.push(format!("{} raised by the grammar's actions", count(raised, "error")));
    }
    let errors = series(&counts, "and");
    match machine.halt() {
        None if machine.is_repaired() => format!("{errors}, repaired"),
        None => format!("rejected, with {errors}"),
        Some(Halt::CannotTell) if counts.is_empty() => "cannot tell".to_owned(),
        Some(Halt::CannotTell) => format!("{errors}; of the rest, lrstep cannot tell"),
        Some(Halt::OutOfWork) => format!("{errors}; the search then reaches its bound"),
        Some(Halt::SeveralParses) => {
            format!("{errors}; the parse stops, as a recovery could keep only one of its parses")
        }
        Some(Halt::Aborted) => format!("{errors}; an action stops the parse"),
        Some(Halt::ActionsLoop) => format!("{errors}; the actions would raise more for ever"),
        Some(Halt::RepairIsOff) if raised > 0 => "rejected by an action".to_owned(),
        Some(Halt::RepairIsOff) => "rejected at its first syntax error".to_owned(),
        Some(_) if machine.settings.strategy == Strategy::Yacc => {
            format!("{errors}; no `error` rule recovers from the last")
        }
        Some(_) => format!("{errors}; the input ends before the parse recovers from the last"),
    }
}
