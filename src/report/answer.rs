//! An answer to "why?", laid out once for the command line and the debugger.

use std::io::{self, Write};

use super::Glyphs;
use crate::text::display::wrap;

/// The width to which the commands wrap an answer.
pub const PRINTED_COLUMNS: usize = 80;

/// An explanation in words, which the command line prints and the debugger shows in a dialog.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub title: String,
    pub paragraphs: Vec<Paragraph>,
}

/// One paragraph of an answer. Any user's text in it has already been made visible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Paragraph {
    /// The heading of a part of the answer.
    Heading(String),
    /// Prose, wrapped to fit.
    Text(String),
    /// An item, a table row or a line of a tree, which is indented and never wrapped.
    Line(String),
}

impl Answer {
    /// Wraps the paragraphs to `columns`. Each line comes with whether it belongs to a heading.
    pub fn lines(&self, columns: usize) -> Vec<(bool, String)> {
        let mut lines = Vec::new();
        for paragraph in &self.paragraphs {
            match paragraph {
                Paragraph::Heading(text) => {
                    if !lines.is_empty() {
                        lines.push((false, String::new()));
                    }
                    lines.extend(wrap(text, columns).into_iter().map(|line| (true, line)));
                }
                Paragraph::Text(text) => {
                    lines.extend(wrap(text, columns).into_iter().map(|line| (false, line)));
                }
                Paragraph::Line(text) => lines.push((false, format!("  {text}"))),
            }
        }
        lines
    }

    /// Prints the paragraphs as plain text, without the title.
    pub(super) fn write_body(&self, out: &mut dyn Write) -> io::Result<()> {
        for (_, line) in self.lines(PRINTED_COLUMNS) {
            writeln!(out, "{line}")?;
        }
        Ok(())
    }

    /// Prints the answer as one of several: a blank line, the title after a rule, then the body.
    pub(super) fn write_section(&self, out: &mut dyn Write, glyphs: &Glyphs) -> io::Result<()> {
        writeln!(out, "\n{} {}", glyphs.horizontal.repeat(3), self.title)?;
        self.write_body(out)
    }
}
