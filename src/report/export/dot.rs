//! Writes the LR automaton in DOT, the language of Graphviz.

use std::io::{self, Write};

use crate::lr::ClosureItem;
use crate::report::Names;
use crate::table::Table;
use crate::text::Diagnostic;
use crate::text::display::clip;

/// The bounds on the label of a state, since Graphviz reads only strings of a limited length.
const MAX_ITEMS: usize = 24;
const MAX_LOOKAHEADS: usize = 12;
const MAX_TEXT_WIDTH: usize = 100;

/// Clips `text` and escapes it for a quoted string. Graphviz reads entities such as `&amp;` even
/// there.
pub fn escaped(text: &str) -> String {
    let clipped = clip(text, MAX_TEXT_WIDTH, "...");
    if !clipped.contains(['\\', '"', '&']) {
        return clipped;
    }
    clipped.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Refuses a table that has no automaton to draw.
pub fn require_automaton(table: &Table) -> Result<(), Diagnostic> {
    if table.is_top_down() {
        return Err(Diagnostic::error("an LL table comes from no automaton")
            .hint("choose an LR method, or export the table"));
    }
    Ok(())
}

/// Draws the LR automaton. A state with an unsettled conflict has a double border, and a shift that
/// lost a conflict is dashed.
pub fn automaton(out: &mut dyn Write, names: Names, table: &Table) -> io::Result<()> {
    writeln!(
        out,
        "digraph automaton {{\n  rankdir=LR;\n  node [shape=box, fontname=\"monospace\"];"
    )?;
    for state in table.state_ids() {
        let items = table.items(state);
        let line = |shown: &ClosureItem| {
            let mut text = names.item(shown.item);
            if let Some(lookaheads) = names.lookaheads(table, shown, MAX_LOOKAHEADS) {
                text += &format!("  {lookaheads}");
            }
            // `\l` ends a line that is aligned on the left.
            format!("{}\\l", escaped(&text))
        };
        let mut label: String = items.iter().take(MAX_ITEMS).map(line).collect();
        if items.len() > MAX_ITEMS {
            label += &format!("and {} more\\l", items.len() - MAX_ITEMS);
        }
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
