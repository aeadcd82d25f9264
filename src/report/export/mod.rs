//! Handouts: the table, the sets and the trace as Markdown, LaTeX or CSV; the automaton as DOT; and
//! the parse tree as DOT or LaTeX.

pub mod dot;
mod grid;
mod latex;
#[cfg(test)]
mod tests;
mod tree;

use std::io::{self, Write};

use super::sets::SetWording;
use super::{Names, Narrator, row_noun, table, trace};
use crate::engine::Breakpoint;
use crate::grammar::{NonterminalId, SetKind};
use crate::table::Table;
use grid::ExportGrid;

pub use tree::ExportTree;

/// A format for tables of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    /// A whole document if `standalone`, or else a fragment to be included.
    Latex {
        standalone: bool,
    },
    Csv,
}

/// Writes the rules and the table. A CSV file holds only one grid, so it has no rules.
pub fn table(out: &mut dyn Write, markup: Markup, names: Names, table: &Table) -> io::Result<()> {
    let rules = ExportGrid {
        headings: ["number", "rule"].map(str::to_owned).into(),
        rows: Box::new(
            names.grammar.rule_ids().map(|rule| vec![rule.to_string(), names.rule(rule)]),
        ),
    };
    let columns = || table.columns().iter().copied();
    let row = move |state| {
        let cells = columns().map(|column| table::cell(table, state, column));
        [names.row(table, state)].into_iter().chain(cells).collect()
    };
    let cells = ExportGrid {
        headings: [row_noun(table).to_owned()]
            .into_iter()
            .chain(columns().map(|it| names.column(it)))
            .collect(),
        rows: Box::new(table.state_ids().map(row)),
    };
    grid::write(out, markup, if markup == Markup::Csv { vec![cells] } else { vec![rules, cells] })
}

/// Writes a row for each nonterminal, with a column for each kind of set.
pub fn sets(out: &mut dyn Write, markup: Markup, words: SetWording) -> io::Result<()> {
    let row = move |nonterminal: NonterminalId| {
        let cell = |kind: SetKind| {
            let fixed_point = words.rounds.of(kind);
            if kind.has_strings() {
                words.members(fixed_point.sets[nonterminal].strings()).join(" ")
            } else if fixed_point.holds(nonterminal) {
                "yes".to_owned()
            } else {
                "no".to_owned()
            }
        };
        [words.names.nonterminal(nonterminal).into_owned()]
            .into_iter()
            .chain(SetKind::ALL.map(cell))
            .collect()
    };
    let headings =
        ["nonterminal".to_owned()].into_iter().chain(SetKind::ALL.map(|it| words.title(it)));
    let rows = Box::new(words.names.grammar.nonterminal_ids().map(row));
    grid::write(out, markup, vec![ExportGrid { headings: headings.collect(), rows }])
}

/// Writes the steps at which one of `breakpoints` holds, or all steps if there are no breakpoints.
pub fn trace(
    out: &mut dyn Write,
    markup: Markup,
    narrator: Narrator,
    breakpoints: &[Breakpoint],
) -> io::Result<()> {
    let headings = trace::HEADINGS.map(str::to_owned).into();
    let row = |(moment, step)| trace::cells(narrator, moment, step).into();
    let rows = Box::new(narrator.steps(breakpoints).map(row));
    grid::write(out, markup, vec![ExportGrid { headings, rows }])
}
