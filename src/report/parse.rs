//! `parse`: the errors of an input, with their repairs.

use std::io::{self, Write};

use serde::Serialize;

use super::errors::Wording;
use super::{Glyphs, Look, Names, json};
use crate::engine::{Machine, Outcome};
use crate::repair::Strategy;
use crate::text::display::{count, visible};

fn wording<'a>(machine: &'a Machine, glyphs: &'static Glyphs) -> Wording<'a> {
    let names = Names { grammar: machine.parser.grammar(), glyphs };
    Wording { names, language: &machine.parser.language, tape: &machine.tape }
}

/// Reports on a machine that has run to its end.
pub fn text(out: &mut impl Write, machine: &Machine, look: Look) -> io::Result<()> {
    let (wording, input) = (wording(machine, look.glyphs), &machine.tape.input);
    for error in &machine.errors {
        writeln!(out, "{}\n", wording.diagnostic(error).render(look.colour))?;
    }
    let (name, errors) =
        (visible(input.source.name()), count(machine.errors.len(), "syntax error"));
    match machine.errors.last().map(|error| &error.repair) {
        None => {
            return writeln!(out, "{name}: accepted, {}", count(input.tokens.len() - 1, "token"));
        }
        Some(Some(_)) => writeln!(out, "{name}: {errors}, repaired")?,
        Some(None) if machine.settings.strategy == Strategy::Yacc => {
            writeln!(out, "{name}: {errors}; no `error` rule recovers from the last")?;
        }
        Some(None) => writeln!(out, "{name}: rejected at its first syntax error")?,
    }
    let table = &machine.parser.table;
    match table.conflict_counts().total() {
        0 => Ok(()),
        conflicts => writeln!(
            out,
            "note: the {} table has {}, which can lose valid sentences; `lrstep check` lists them",
            table.method.title(),
            count(conflicts, "conflict")
        ),
    }
}

pub fn json(out: &mut impl Write, machine: &Machine, outcome: &Outcome) -> io::Result<()> {
    #[derive(Serialize)]
    struct Parse<T, R, E> {
        accepted: bool,
        tokens: T,
        reductions: R,
        errors: E,
    }
    let (grammar, wording) = (machine.parser.grammar(), wording(machine, &Glyphs::UNICODE));
    let parse = Parse {
        accepted: machine.errors.is_empty(),
        tokens: json::stream(outcome.sentence.iter().map(|&symbol| grammar.name(symbol))),
        reductions: json::stream(outcome.reductions.iter().map(|rule| rule.0)),
        errors: json::stream(machine.errors.iter().map(|error| wording.json(error))),
    };
    json::write(out, &parse)
}
