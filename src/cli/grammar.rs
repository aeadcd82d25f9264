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

pub fn check(invocation: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (document, parser) = invocation.loader.parser(grammar)?;
    if let Some(lesson) = &document.lesson {
        // A lesson's breakpoints can only be checked against the table.
        breakpoints::read_all(&lesson.breakpoints, &parser)?;
    }
    let examples = if invocation.options.explain {
        Some(explain::examples(&parser, &Progress::default())?)
    } else {
        None
    };
    if invocation.options.is_json() {
        report::check::json(&mut invocation.out, &document, &parser, examples.as_ref())?;
    } else {
        report::check::text(
            &mut invocation.out,
            &document,
            &parser,
            examples.as_ref(),
            invocation.style.glyphs,
        )?;
    }
    Ok(if report::check::is_as_expected(&parser) { Status::Fine } else { Status::FoundErrors })
}

pub fn table(invocation: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (_, parser) = invocation.loader.parser(grammar)?;
    let table = &parser.table;
    let names = Names { grammar: &table.grammar, glyphs: invocation.style.glyphs };
    if invocation.options.construction {
        print_construction(invocation, table)?;
    } else if let Some(markup) = invocation.options.markup() {
        export::table(&mut invocation.out, markup, names, table)?;
    } else if invocation.options.format == Format::Dot {
        export::dot::require_automaton(table)?;
        export::dot::automaton(&mut invocation.out, names, table)?;
    } else if invocation.options.is_json() {
        report::table::json(&mut invocation.out, table, None::<()>)?;
    } else {
        report::table::text(&mut invocation.out, table, invocation.style.glyphs)?;
    }
    Ok(Status::Fine)
}

/// `table --construction`: how the automaton is built, and which LR(1) states LALR merges.
fn print_construction(invocation: &mut Invocation, table: &Table) -> Result<()> {
    if table.is_top_down() {
        let error = Diagnostic::error("an LL table comes from no automaton");
        return Err(error.hint("`lrstep sets --rounds` shows how its sets are found").into());
    }
    let merging = if Merging::applies_to(table) {
        let max_states = invocation.options.max_states;
        Some(keep_refusal(Merging::new(&table.grammar, max_states, &Progress::default()))?)
    } else {
        None
    };
    if invocation.options.is_json() {
        let construction = report::construction::json(table, merging.as_ref());
        report::table::json(&mut invocation.out, table, Some(construction))?;
    } else {
        report::construction::text(
            &mut invocation.out,
            table,
            merging.as_ref(),
            invocation.style.glyphs,
        )?;
    }
    Ok(())
}

pub fn sets(invocation: &mut Invocation, grammar: &Path) -> Result<Status> {
    let document = invocation.loader.document(grammar)?;
    let grammar = &document.grammar;
    let glyphs = invocation.style.glyphs;
    let progress = Progress::default();
    let budget = LookaheadBudget::new(grammar, document.settings.k, &progress)?;
    let rounds = Rounds::new(grammar, &budget)?;
    if let Some(markup) = invocation.options.markup() {
        let names = Names { grammar, glyphs };
        export::sets(&mut invocation.out, markup, SetWording { names, rounds: &rounds })?;
    } else if invocation.options.is_json() {
        report::sets::json(&mut invocation.out, grammar, &rounds, invocation.options.rounds)?;
    } else {
        report::sets::text(
            &mut invocation.out,
            grammar,
            &rounds,
            invocation.options.rounds,
            glyphs,
        )?;
    }
    Ok(Status::Fine)
}

pub fn classify(invocation: &mut Invocation, grammar: &Path) -> Result<Status> {
    let document = invocation.loader.document(grammar)?;
    // `-k` may lower the bound, but a grammar's own `%lookahead` can only raise it.
    let max_k = if invocation.options.lookahead.is_some() {
        document.settings.k
    } else {
        document.settings.k.max(classes::DEFAULT_MAX_K)
    };
    let progress = Progress::default();
    let language = Language::new(document.definition(), &progress)?;
    let classes = classes::classify(&language, max_k, invocation.options.max_states, &progress)?;
    if invocation.options.is_json() {
        report::classes::json(&mut invocation.out, language.grammar(), &classes)?;
    } else {
        let ll_failure = explain::ll_failure(&classes);
        report::classes::text(
            &mut invocation.out,
            language.grammar(),
            &classes,
            ll_failure.as_ref(),
            invocation.style.glyphs,
        )?;
    }
    Ok(Status::Fine)
}

pub fn optimize(invocation: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (document, parser) = invocation.loader.parser(grammar)?;
    let optimisation = Optimisation::new(&parser.table, &Progress::default())?;
    let names = Names { grammar: parser.grammar(), glyphs: invocation.style.glyphs };
    let stage = document.settings.stage;
    if invocation.options.is_json() {
        report::optimize::json(&mut invocation.out, names, &parser.table, &optimisation, stage)?;
    } else {
        report::optimize::text(&mut invocation.out, names, &parser.table, &optimisation, stage)?;
    }
    Ok(Status::Fine)
}

pub fn transform(invocation: &mut Invocation, grammar: &Path) -> Result<Status> {
    let document = invocation.loader.document(grammar)?;
    let text = notation::write(&document, invocation.style.glyphs.epsilon)?;
    if invocation.options.is_json() {
        report::grammar::json(&mut invocation.out, &document.grammar, &text)?;
    } else {
        invocation.out.write_all(text.as_bytes())?;
    }
    Ok(Status::Fine)
}
