//! The commands that need no input: `check`, `table`, `sets`, `classify`, `optimize` and
//! `transform`.

use std::io::Write;
use std::path::Path;

use anyhow::Result;

use super::arguments::Format;
use super::{Invocation, Status};
use crate::engine::Language;
use crate::explain::{self, classes};
use crate::grammar::{LookaheadBudget, Rounds};
use crate::lr::merging::Merging;
use crate::notation::{self, breakpoints};
use crate::optimize::Optimisation;
use crate::report::sets::SetWording;
use crate::report::{self, Names, export};
use crate::table::Table;
use crate::text::Diagnostic;
use crate::util::progress::{Progress, keep_refusal};

pub fn check(run: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (document, parser) = run.loader.parser(grammar)?;
    if let Some(lesson) = &document.lesson {
        // A lesson's breakpoints can only be checked against the table.
        breakpoints::read_all(&lesson.breakpoints, &parser)?;
    }
    let examples = if run.options.explain {
        Some(explain::examples(&parser, &Progress::default())?)
    } else {
        None
    };
    if run.options.is_json() {
        report::check::json(&mut run.out, &document, &parser, examples.as_ref())?;
    } else {
        report::check::text(&mut run.out, &document, &parser, examples.as_ref(), run.style.glyphs)?;
    }
    Ok(if report::check::is_as_expected(&parser) { Status::Fine } else { Status::FoundErrors })
}

pub fn table(run: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (_, parser) = run.loader.parser(grammar)?;
    let table = &parser.table;
    let names = Names { grammar: &table.grammar, glyphs: run.style.glyphs };
    if run.options.construction {
        print_construction(run, table)?;
    } else if let Some(markup) = run.options.markup() {
        export::table(&mut run.out, markup, names, table)?;
    } else if run.options.format == Format::Dot {
        export::dot::require_automaton(table)?;
        export::dot::automaton(&mut run.out, names, table)?;
    } else if run.options.is_json() {
        report::table::json(&mut run.out, table, None::<()>)?;
    } else {
        report::table::text(&mut run.out, table, run.style.glyphs)?;
    }
    Ok(Status::Fine)
}

/// `table --construction`: how the automaton is built, and which LR(1) states LALR merges.
fn print_construction(run: &mut Invocation, table: &Table) -> Result<()> {
    if table.is_top_down() {
        let error = Diagnostic::error("an LL table comes from no automaton");
        return Err(error.hint("`lrstep sets --rounds` shows how its sets are found").into());
    }
    let merging = if Merging::applies_to(table) {
        let max_states = run.options.max_states;
        Some(keep_refusal(Merging::new(&table.grammar, max_states, &Progress::default()))?)
    } else {
        None
    };
    if run.options.is_json() {
        let construction = report::construction::json(table, merging.as_ref());
        report::table::json(&mut run.out, table, Some(construction))?;
    } else {
        report::construction::text(&mut run.out, table, merging.as_ref(), run.style.glyphs)?;
    }
    Ok(())
}

pub fn sets(run: &mut Invocation, grammar: &Path) -> Result<Status> {
    let document = run.loader.document(grammar)?;
    let grammar = &document.grammar;
    let glyphs = run.style.glyphs;
    let progress = Progress::default();
    let budget = LookaheadBudget::new(grammar, document.settings.k, &progress)?;
    let rounds = Rounds::new(grammar, &budget)?;
    if let Some(markup) = run.options.markup() {
        let names = Names { grammar, glyphs };
        export::sets(&mut run.out, markup, SetWording { names, rounds: &rounds })?;
    } else if run.options.is_json() {
        report::sets::json(&mut run.out, grammar, &rounds, run.options.rounds)?;
    } else {
        report::sets::text(&mut run.out, grammar, &rounds, run.options.rounds, glyphs)?;
    }
    Ok(Status::Fine)
}

pub fn classify(run: &mut Invocation, grammar: &Path) -> Result<Status> {
    let document = run.loader.document(grammar)?;
    // `-k` may lower the bound, but a grammar's own `%lookahead` can only raise it.
    let max_k = if run.options.lookahead.is_some() {
        document.settings.k
    } else {
        document.settings.k.max(classes::DEFAULT_MAX_K)
    };
    let progress = Progress::default();
    let language = Language::new(document.definition(), &progress)?;
    let classes = classes::classify(&language, max_k, run.options.max_states, &progress)?;
    if run.options.is_json() {
        report::classes::json(&mut run.out, language.grammar(), &classes)?;
    } else {
        let ll_failure = explain::ll_failure(&classes);
        report::classes::text(
            &mut run.out,
            language.grammar(),
            &classes,
            ll_failure.as_ref(),
            run.style.glyphs,
        )?;
    }
    Ok(Status::Fine)
}

pub fn optimize(run: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (document, parser) = run.loader.parser(grammar)?;
    let optimisation = Optimisation::new(&parser.table, &Progress::default())?;
    let names = Names { grammar: parser.grammar(), glyphs: run.style.glyphs };
    let stage = document.settings.stage;
    if run.options.is_json() {
        report::optimize::json(&mut run.out, names, &parser.table, &optimisation, stage)?;
    } else {
        report::optimize::text(&mut run.out, names, &parser.table, &optimisation, stage)?;
    }
    Ok(Status::Fine)
}

pub fn transform(run: &mut Invocation, grammar: &Path) -> Result<Status> {
    let document = run.loader.document(grammar)?;
    let text = notation::write(&document, run.style.glyphs.epsilon)?;
    if run.options.is_json() {
        report::grammar::json(&mut run.out, &document.grammar, &text)?;
    } else {
        run.out.write_all(text.as_bytes())?;
    }
    Ok(Status::Fine)
}
