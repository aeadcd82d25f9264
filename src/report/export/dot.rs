//! Graphs for Graphviz.

use std::io::{self, Write};

use crate::lr::ShownItem;
use crate::report::Names;
use crate::table::Table;
use crate::text::Diagnostic;
use crate::text::display::clip;

/// Past so many items, a state shows only the first. Graphviz reads strings of a limited length.
const MOST_ITEMS: usize = 24;
const MOST_LOOKAHEADS: usize = 12;
const WIDEST: usize = 100;

/// For a place between quotes. Graphviz reads `&amp;` as an entity even there.
pub fn escaped(text: &str) -> String {
    clip(text, WIDEST, "...").replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub fn check(table: &Table) -> Result<(), Diagnostic> {
    match table.is_top_down() {
        true => Err(Diagnostic::error("an LL table comes from no automaton")
            .hint("choose an LR method, or export the table")),
        false => Ok(()),
    }
}

/// The LR automaton. A state with an open conflict has a double border.
pub fn automaton(out: &mut dyn Write, names: Names, table: &Table) -> io::Result<()> {
    writeln!(
        out,
        "digraph automaton {{\n  rankdir=LR;\n  node [shape=box, fontname=\"monospace\"];"
    )?;
    for state in table.state_ids() {
        let items = table.items(state);
        let line = |it: &ShownItem| {
            let ahead = names.lookaheads(table, it, MOST_LOOKAHEADS).map(|it| format!("  {it}"));
            format!("{}\\l", escaped(&(names.item(it.item) + &ahead.unwrap_or_default())))
        };
        let mut label: String = items.iter().take(MOST_ITEMS).map(line).collect();
        label.extend(
            (items.len() > MOST_ITEMS).then(|| format!("and {} more\\l", items.len() - MOST_ITEMS)),
        );
        let has_conflict = table.conflicts_in(state).iter().any(|it| !it.is_settled());
        let border = if has_conflict { ", peripheries=2" } else { "" };
        writeln!(out, "  {state} [label=\"{state}\\n{label}\"{border}];")?;
        for &(symbol, to) in table.transitions(state) {
            let is_lost = table.successor(state, symbol) != Some(to);
            let style = if is_lost { ", style=dashed" } else { "" };
            writeln!(
                out,
                "  {state} -> {to} [label=\"{}\"{style}];",
                escaped(&names.symbol(symbol))
            )?;
        }
    }
    writeln!(out, "}}")
}
