//! Rows of text as Markdown, LaTeX or CSV. Whatever a cell holds, it stays text.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Markup, latex};

/// Its text has been made visible, so it has no line end.
pub struct Grid<'a> {
    pub headings: Vec<String>,
    pub rows: Box<dyn Iterator<Item = Vec<String>> + 'a>,
}

pub fn write(out: &mut dyn Write, markup: Markup, grids: Vec<Grid>) -> io::Result<()> {
    match markup {
        Markup::Markdown => grids.into_iter().enumerate().try_for_each(|(index, grid)| {
            write!(out, "{}", if index > 0 { "\n" } else { "" })?;
            markdown(out, grid)
        }),
        Markup::Csv => grids.into_iter().try_for_each(|grid| csv(out, grid)),
        Markup::Latex { standalone } => latex::document(out, standalone, |out| {
            grids.into_iter().try_for_each(|it| latex::grid(out, it))
        }),
    }
}

fn markdown(out: &mut dyn Write, Grid { headings, rows }: Grid) -> io::Result<()> {
    let mut write = |cells: &[String]| {
        let escape = |c: char| r"\`*_[]<>|&~$".contains(c).then_some('\\').into_iter().chain([c]);
        let cells: Vec<String> =
            cells.iter().map(|cell| cell.chars().flat_map(escape).collect()).collect();
        writeln!(out, "| {} |", cells.join(" | "))
    };
    write(&headings)?;
    write(&vec!["---".to_owned(); headings.len()])?;
    rows.into_iter().try_for_each(|row| write(&row))
}

/// A spreadsheet runs a cell that starts with one of these signs, unless an apostrophe comes first.
/// Some part cells at a semicolon, so a sign after one gets an apostrophe too.
pub fn inert(cell: &str) -> Cow<'_, str> {
    let is_formula = |text: &str| {
        text.trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    if !cell.split(';').any(is_formula) {
        return cell.into();
    }
    let parts: Vec<String> = cell
        .split(';')
        .map(|it| format!("{}{it}", if is_formula(it) { "'" } else { "" }))
        .collect();
    parts.join(";").into()
}

fn csv(out: &mut dyn Write, Grid { headings, rows }: Grid) -> io::Result<()> {
    // The writer's own error would hide that a pipe is closed.
    let plain = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::Writer::from_writer(out);
    for row in [headings].into_iter().chain(rows) {
        writer.write_record(row.iter().map(|cell| inert(cell).into_owned())).map_err(plain)?;
    }
    writer.flush()
}
