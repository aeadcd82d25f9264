//! `check`: what was read, the size of the table, and its conflicts.

use std::io::{self, Write};

use serde_json::json;

use super::{Glyphs, Names, json, why};
use crate::engine::Parser;
use crate::explain::conflict::Example;
use crate::grammar::{Symbol, TerminalId};
use crate::lr::{Action, Conflict, Item, Table};
use crate::text::Diagnostic;
use crate::text::display::{count, fill, thousands, visible};

/// Whether the conflicts are just those that `%expect` and `%expect-rr` announce.
pub fn is_as_expected(parser: &Parser) -> bool {
    parser.table.conflict_counts() == parser.language.document.settings.expected_conflicts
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
    out: &mut impl Write,
    parser: &Parser,
    examples: Option<&[Example]>,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let (document, table, grammar) = (&parser.language.document, &parser.table, parser.grammar());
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
        "states",
        vec![&format!("{} under {}", thousands(table.state_count()), table.method.title())],
    )?;

    let mut summary = names.conflict_counts(table.conflict_counts());
    let expected = document.settings.expected_conflicts;
    if expected.total() > 0 {
        summary += &match is_as_expected(parser) {
            true => ", as expected".to_owned(),
            false => format!(", but the grammar expects {}", names.conflict_counts(expected)),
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
    if let Some(examples) = examples {
        return why::conflict::text(out, parser, examples, glyphs);
    }
    for conflicts in open.chunk_by(|a, b| a.state == b.state) {
        write_conflicts(out, names, table, conflicts)?;
    }
    writeln!(out, "\nAdd `--explain` for the cause of each conflict, with an example.")
}

/// The conflicts of one state. Those between the same reductions are told together.
fn write_conflicts(
    out: &mut impl Write,
    names: Names,
    table: &Table,
    all: &[&Conflict],
) -> io::Result<()> {
    let items = table.items(all[0].state);
    let alike = |a: &&Conflict, b: &&Conflict| a.chosen == b.chosen && a.losers == b.losers;
    for group in all.chunk_by(alike) {
        let conflict = group[0];
        let terminals = names.terminals(group.iter().map(|it| it.terminal));
        writeln!(out, "\nstate {}, on {terminals}", conflict.state)?;
        for action in std::iter::once(conflict.chosen).chain(conflict.losers.iter().copied()) {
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

pub fn json(out: &mut impl Write, parser: &Parser, examples: Option<&[Example]>) -> io::Result<()> {
    let (document, table, grammar) = (&parser.language.document, &parser.table, parser.grammar());
    let counts = table.conflict_counts();
    let nonterminals = grammar.nonterminal_ids().map(|it| grammar.name(Symbol::Nonterminal(it)));
    let mut report = json!({
        "notation": document.notation.name(),
        "method": table.method.name(),
        "start": grammar.name(grammar.start()),
        "terminals": grammar.terminal_ids().map(|it| grammar.terminal_name(it)).collect::<Vec<_>>(),
        "nonterminals": nonterminals.collect::<Vec<_>>(),
        "rules": grammar.rules.len(),
        "states": table.state_count(),
        "conflicts": {"shift_reduce": counts.shift_reduce, "reduce_reduce": counts.reduce_reduce},
        "warnings": document.warnings.iter().map(Diagnostic::located).collect::<Vec<_>>(),
        "notes": document.notes,
    });
    if let Some(examples) = examples {
        report["examples"] =
            examples.iter().map(|it| why::conflict_json::example(grammar, it)).collect();
    }
    json::write(out, &report)
}
