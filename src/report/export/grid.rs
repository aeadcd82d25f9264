//! Rows of text as Markdown, LaTeX or CSV. Whatever a cell holds, it stays text.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Markup, latex};

/// A table of text. The text must have been made visible, so that no cell holds a line end.
pub struct ExportGrid<'a> {
    pub headings: Vec<String>,
    pub rows: Box<dyn Iterator<Item = Vec<String>> + 'a>,
}

pub fn write(out: &mut dyn Write, markup: Markup, grids: Vec<ExportGrid>) -> io::Result<()> {
    match markup {
        Markup::Markdown => {
            for (index, grid) in grids.into_iter().enumerate() {
                if index > 0 {
                    writeln!(out)?;
                }
                write_markdown(out, grid)?;
            }
            Ok(())
        }
        Markup::Csv => grids.into_iter().try_for_each(|grid| write_csv(out, grid)),
        Markup::Latex { standalone } => latex::document(out, standalone, |out| {
            grids.into_iter().try_for_each(|grid| latex::grid(out, grid))
        }),
    }
}

fn escape_markdown(cell: &str) -> String {
    let mut escaped = String::new();
    for c in cell.chars() {
        if r"\`*_[]<>|&~$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn write_markdown(
    out: &mut dyn Write,
    ExportGrid { headings, rows }: ExportGrid,
) -> io::Result<()> {
    let rule = vec!["---".to_owned(); headings.len()];
    for row in [headings, rule].into_iter().chain(rows) {
        let cells: Vec<String> = row.iter().map(|cell| escape_markdown(cell)).collect();
        writeln!(out, "| {} |", cells.join(" | "))?;
    }
    Ok(())
}

/// Puts an apostrophe before a cell that a spreadsheet would run as a formula. Some spreadsheets
/// split cells at a semicolon, so the text after each semicolon is treated as a cell too.
pub fn escape_formula(cell: &str) -> Cow<'_, str> {
    let is_formula = |text: &str| {
        text.trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    if !cell.split(';').any(is_formula) {
        return cell.into();
    }
    let parts: Vec<String> = cell
        .split(';')
        .map(|part| if is_formula(part) { format!("'{part}") } else { part.to_owned() })
        .collect();
    parts.join(";").into()
}

fn write_csv(out: &mut dyn Write, ExportGrid { headings, rows }: ExportGrid) -> io::Result<()> {
    // The caller must be able to see a closed pipe, which the CSV writer's error type would hide.
    let into_io_error = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::Writer::from_writer(out);
    for row in [headings].into_iter().chain(rows) {
        writer
            .write_record(row.iter().map(|cell| escape_formula(cell).into_owned()))
            .map_err(into_io_error)?;
    }
    writer.flush()
}
