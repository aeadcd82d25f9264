//! `check`: what was read, the size of the table, and its conflicts.

use std::io::{self, Write};

use serde::Serialize;

use super::why::conflict_json::ExamplesJson;
use super::{Glyphs, Names, json, row_noun, why};
use crate::engine::Parser;
use crate::explain::Examples;
use crate::grammar::{Lookahead, RuleId, Symbol, TerminalId};
use crate::notation::Document;
use crate::table::{Action, Conflict, Item, Table};
use crate::text::Diagnostic;
use crate::text::display::{count, fill, thousands, visible};

/// The columns for the label of a field, and for its value.
const LABEL_COLUMNS: usize = 14;
const VALUE_COLUMNS: usize = 66;

/// Whether the conflicts are just those that `%expect` and `%expect-rr` announce.
pub fn is_as_expected(parser: &Parser) -> bool {
    parser.table.conflict_counts() == parser.language.settings.expected_conflicts
}

/// Whether `item` calls for `action` on `terminal`.
pub fn item_calls_for(table: &Table, item: Item, action: Action, terminal: TerminalId) -> bool {
    match (action, item.next_symbol(&table.grammar)) {
        (Action::Shift(_), next) => next == Some(Symbol::Terminal(terminal)),
        (Action::Reduce(rule), None) => item.rule == rule,
        (Action::Accept, None) => item.rule == RuleId::START,
        _ => false,
    }
}

/// Writes the facts about a grammar, then its conflicts: as a list, or as `examples` if given.
pub fn text(
    out: &mut dyn Write,
    document: &Document,
    parser: &Parser,
    examples: Option<&Examples>,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let table = &parser.table;
    let names = Names { grammar: parser.grammar(), glyphs };
    write_facts(out, document, parser, names)?;
    let unsettled: Vec<&Conflict> =
        table.conflicts().iter().filter(|it| !it.is_settled()).collect();
    if unsettled.is_empty() {
        return Ok(());
    }
    match examples {
        Some(Examples::BottomUp(examples)) => why::conflict::text(out, parser, examples, glyphs),
        Some(Examples::TopDown(findings)) => why::prediction::text(out, table, findings, glyphs),
        None => {
            for of_state in unsettled.chunk_by(|a, b| a.state == b.state) {
                write_conflicts(out, names, table, of_state)?;
            }
            writeln!(out, "\nAdd `--explain` for the cause of each conflict, with an example.")
        }
    }
}

fn write_facts(
    out: &mut dyn Write,
    document: &Document,
    parser: &Parser,
    names: Names,
) -> io::Result<()> {
    let table = &parser.table;
    let grammar = parser.grammar();
    // A field is wrapped between its `pieces`, and never within one.
    let mut field = |label: &str, pieces: Vec<&str>| {
        let value = fill(pieces, " ", VALUE_COLUMNS).join(&format!("\n{:LABEL_COLUMNS$}", ""));
        writeln!(out, "{}", format!("{label:LABEL_COLUMNS$}{value}").trim_end())
    };
    field("grammar", vec![&visible(grammar.source.name())])?;
    field("notation", vec![document.notation.name()])?;
    for note in &document.notes {
        field("note", visible(note).split(' ').collect())?;
    }
    field("start", vec![&names.symbol(grammar.start())])?;
    let terminals: Vec<_> = grammar.terminal_ids().map(|it| names.terminal(it)).collect();
    field("terminals", terminals.iter().map(AsRef::as_ref).collect())?;
    let nonterminals: Vec<_> = grammar.nonterminal_ids().map(|it| names.nonterminal(it)).collect();
    field("nonterminals", nonterminals.iter().map(AsRef::as_ref).collect())?;
    field("rules", vec![&format!("{}, with rule 0", thousands(grammar.rules.len()))])?;
    let size = format!("{} under {}", thousands(table.state_count()), table.title());
    field(&format!("{}s", row_noun(table)), vec![&size])?;
    field("conflicts", vec![&conflict_summary(document, parser, names)])
}

/// Counts the conflicts, compares them with `%expect`, and counts those that precedence settles.
fn conflict_summary(document: &Document, parser: &Parser, names: Names) -> String {
    let table = &parser.table;
    let mut summary = names.conflict_counts(table, table.conflict_counts());
    let expected = document.settings.expected_conflicts;
    if expected.total() > 0 {
        if is_as_expected(parser) {
            summary += ", as expected";
        } else {
            summary += ", but the grammar expects ";
            summary += &names.conflict_counts(table, expected);
        }
    }
    let settled = table.conflicts().iter().filter(|it| it.is_settled()).count();
    if settled > 0 {
        summary += &format!("; precedence settles {}", count(settled, "cell"));
    }
    summary
}

/// Lists the conflicts of one state. Neighbouring cells with the same actions share an entry.
fn write_conflicts(
    out: &mut dyn Write,
    names: Names,
    table: &Table,
    conflicts: &[&Conflict],
) -> io::Result<()> {
    let items = if table.is_top_down() { Vec::new() } else { table.items(conflicts[0].state) };
    let same_actions = |a: &&Conflict, b: &&Conflict| a.chosen == b.chosen && a.losers == b.losers;
    for group in conflicts.chunk_by(same_actions) {
        let conflict = group[0];
        let strings: Vec<_> = group.iter().map(|it| Lookahead::of(it.string(), table.k)).collect();
        let strings = names.strings(&strings, table.k, strings.len());
        writeln!(out, "\n{}, on {strings}", names.state(table, conflict.state))?;
        for action in std::iter::once(conflict.chosen).chain(conflict.losers.iter().copied()) {
            if let Action::Predict(rule) = action {
                writeln!(out, "  {:12}{}", names.action(action), names.rule(rule))?;
            }
            let reasons =
                items.iter().filter(|it| item_calls_for(table, it.item, action, conflict.terminal));
            for (index, shown) in reasons.enumerate() {
                let label = if index == 0 { names.action(action) } else { String::new() };
                writeln!(out, "  {label:12}{}", names.item(shown.item))?;
            }
        }
        writeln!(
            out,
            "  chosen: {}, {}",
            names.action(conflict.chosen),
            names.settlement(conflict)
        )?;
    }
    Ok(())
}

#[derive(Serialize)]
struct CheckJson<'a> {
    notation: &'a str,
    method: &'a str,
    k: usize,
    start: &'a str,
    terminals: Vec<&'a str>,
    nonterminals: Vec<&'a str>,
    /// The number of rules, with rule 0.
    rules: usize,
    states: usize,
    conflicts: ConflictCountsJson,
    warnings: Vec<String>,
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    examples: Option<ExamplesJson<'a>>,
}

#[derive(Serialize)]
struct ConflictCountsJson {
    shift_reduce: usize,
    reduce_reduce: usize,
}

pub fn json(
    out: &mut dyn Write,
    document: &Document,
    parser: &Parser,
    examples: Option<&Examples>,
) -> io::Result<()> {
    let table = &parser.table;
    let grammar = parser.grammar();
    let counts = table.conflict_counts();
    let warnings = document.all_warnings(&parser.language);
    let check = CheckJson {
        notation: document.notation.name(),
        method: table.method.name(),
        k: table.k,
        start: grammar.name(grammar.start()),
        terminals: grammar.terminal_ids().map(|it| grammar.terminal_name(it)).collect(),
        nonterminals: grammar.nonterminal_ids().map(|it| json::nonterminal(grammar, it)).collect(),
        rules: grammar.rules.len(),
        states: table.state_count(),
        conflicts: ConflictCountsJson {
            shift_reduce: counts.shift_reduce,
            reduce_reduce: counts.reduce_reduce,
        },
        warnings: warnings.into_iter().map(Diagnostic::located).collect(),
        notes: &document.notes,
        examples: examples.map(|examples| ExamplesJson::new(table, examples)),
    };
    json::write(out, &check)
}
