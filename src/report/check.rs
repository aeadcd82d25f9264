//! `check`: what was read, the size of the table, and its conflicts.

use std::io::{self, Write};

use serde_json::json;

use super::{Glyphs, Names, json, row_noun, why};
use crate::engine::Parser;
use crate::explain::Examples;
use crate::grammar::{Lookahead, Symbol, TerminalId};
use crate::notation::Document;
use crate::table::{Action, Conflict, Item, Table};
use crate::text::Diagnostic;
use crate::text::display::{count, fill, thousands, visible};

/// Whether the conflicts are just those that `%expect` and `%expect-rr` announce.
pub fn is_as_expected(parser: &Parser) -> bool {
    parser.table.conflict_counts() == parser.language.settings.expected_conflicts
}

/// Whether `item` is a reason for `action` on `terminal`.
pub fn causes(table: &Table, item: Item, action: Action, terminal: TerminalId) -> bool {
    match (action, item.next_symbol(&table.grammar)) {
        (Action::Shift(_), next) => next == Some(Symbol::Terminal(terminal)),
        (Action::Reduce(rule), None) => item.rule == rule,
        (Action::Accept, None) => item.rule.index() == 0,
        _ => false,
    }
}

/// With `examples`, they take the place of the list of conflicts.
pub fn text(
    out: &mut dyn Write,
    document: &Document,
    parser: &Parser,
    examples: Option<&Examples>,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let (table, grammar) = (&parser.table, parser.grammar());
    let names = Names { grammar, glyphs };
    let mut field = |label: &str, words: Vec<&str>| {
        let lines = fill(words, " ", 66).join(&format!("\n{:14}", ""));
        writeln!(out, "{}", format!("{label:14}{lines}").trim_end())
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
    field(
        &format!("{}s", row_noun(table)),
        vec![&format!("{} under {}", thousands(table.state_count()), table.title())],
    )?;

    let mut summary = names.conflict_counts(table, table.conflict_counts());
    let expected = document.settings.expected_conflicts;
    if expected.total() > 0 {
        summary += &match is_as_expected(parser) {
            true => ", as expected".to_owned(),
            false => {
                format!(", but the grammar expects {}", names.conflict_counts(table, expected))
            }
        };
    }
    let (settled, open): (Vec<_>, Vec<_>) =
        table.conflicts().iter().partition(|it| it.is_settled());
    if !settled.is_empty() {
        summary += &format!("; precedence settles {}", count(settled.len(), "cell"));
    }
    field("conflicts", vec![&summary])?;
    if open.is_empty() {
        return Ok(());
    }
    match examples {
        Some(Examples::BottomUp(examples)) => {
            return why::conflict::text(out, parser, examples, glyphs);
        }
        Some(Examples::TopDown(findings)) => {
            return why::prediction::text(out, table, findings, glyphs);
        }
        None => open
            .chunk_by(|a, b| a.state == b.state)
            .try_for_each(|it| write_conflicts(out, names, table, it))?,
    }
    writeln!(out, "\nAdd `--explain` for the cause of each conflict, with an example.")
}

/// The conflicts of one state. Those between the same reductions are told together.
fn write_conflicts(
    out: &mut dyn Write,
    names: Names,
    table: &Table,
    all: &[&Conflict],
) -> io::Result<()> {
    let items = if table.is_top_down() { Vec::new() } else { table.items(all[0].state) };
    let alike = |a: &&Conflict, b: &&Conflict| a.chosen == b.chosen && a.losers == b.losers;
    for group in all.chunk_by(alike) {
        let conflict = group[0];
        let strings: Vec<_> = group.iter().map(|it| Lookahead::of(it.string(), table.k)).collect();
        let strings = names.strings(&strings, table.k, strings.len());
        writeln!(out, "\n{}, on {strings}", names.state(table, conflict.state))?;
        for action in std::iter::once(conflict.chosen).chain(conflict.losers.iter().copied()) {
            if let Action::Predict(rule) = action {
                writeln!(out, "  {:12}{}", names.action(action), names.rule(rule))?;
            }
            let reasons =
                items.iter().filter(|it| causes(table, it.item, action, conflict.terminal));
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

pub fn json(
    out: &mut dyn Write,
    document: &Document,
    parser: &Parser,
    examples: Option<&Examples>,
) -> io::Result<()> {
    let (table, grammar) = (&parser.table, parser.grammar());
    let counts = table.conflict_counts();
    let nonterminals = grammar.nonterminal_ids().map(|it| grammar.name(Symbol::Nonterminal(it)));
    let mut report = json!({
        "notation": document.notation.name(),
        "method": table.method.name(),
    "k": table.k,
        "start": grammar.name(grammar.start()),
        "terminals": grammar.terminal_ids().map(|it| grammar.terminal_name(it)).collect::<Vec<_>>(),
        "nonterminals": nonterminals.collect::<Vec<_>>(),
        "rules": grammar.rules.len(),
        "states": table.state_count(),
        "conflicts": {"shift_reduce": counts.shift_reduce, "reduce_reduce": counts.reduce_reduce},
        "warnings": document.all_warnings(&parser.language).into_iter().map(Diagnostic::located).collect::<Vec<_>>(),
        "notes": document.notes,
    });
    if let Some(examples) = examples {
        report["examples"] = match examples {
            Examples::BottomUp(examples) => {
                examples.iter().map(|it| why::conflict_json::example(table, it)).collect()
            }
            Examples::TopDown(findings) => {
                findings.iter().map(|it| why::prediction::json(table, it)).collect()
            }
        };
    }
    json::write(out, &report)
}
