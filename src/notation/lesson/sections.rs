//! The sections of a lesson, and the escapes that let a section hold any text exactly.
//!
//! A line such as `== input` starts a section, and empty lines at the end of a section are layout.
//! So a line of the text gets a backslash in front if it looks like a heading, or if it is an empty
//! last line. A line that already looks like such an escape gets one more.
//!
//! ```text
//! the text        in the section
//! == input        \== input
//! \== input       \\== input
//! \x              \x
//! ```

use std::fmt::{self, Write};

use crate::text::Place;

/// Ends the heading of an input or a sample whose last line has no line end.
const NO_FINAL_NEWLINE: &str = "without a final line end";

/// A heading and the lines below it.
pub struct Section<'a> {
    /// The name in the heading, such as `input`.
    pub name: Place,
    /// The lines below the heading, still escaped.
    pub lines: &'a [Place],
    lacks_final_newline: bool,
}

/// Splits the lines of a lesson into its header and its sections.
pub fn split(lines: &[Place]) -> (&[Place], impl Iterator<Item = Section<'_>>) {
    let first_heading = lines.iter().position(|line| is_heading(line.text()));
    let (header, rest) = lines.split_at(first_heading.unwrap_or(lines.len()));
    let sections = rest.chunk_by(|_, next| !is_heading(next.text()));
    (header, sections.map(|section| Section::new(&section[0], &section[1..])))
}

impl<'a> Section<'a> {
    fn new(heading: &Place, lines: &'a [Place]) -> Self {
        let title = heading.text().trim_matches(|c: char| c == '=' || c.is_whitespace());
        match title.strip_suffix(NO_FINAL_NEWLINE) {
            Some(name) => Self { name: heading.of(name).trim(), lines, lacks_final_newline: true },
            None => Self { name: heading.of(title), lines, lacks_final_newline: false },
        }
    }

    /// The section's text without its escapes, and with a line end after every line.
    pub fn text(&self) -> String {
        let mut lines = self.lines;
        while let [rest @ .., last] = lines
            && last.span.is_empty()
        {
            lines = rest;
        }
        let mut text = String::new();
        for line in lines.iter().map(Place::text) {
            text += match line.strip_prefix('\\') {
                Some(escaped) if can_be_escaped(escaped) => escaped,
                _ => line,
            };
            text.push('\n');
        }
        text
    }

    /// The section's text, with a final line end only if the heading does not rule one out.
    pub fn exact_text(&self) -> String {
        let mut text = self.text();
        if self.lacks_final_newline {
            text.pop();
        }
        text
    }
}

/// Writes a blank line, the heading `name`, and `text` with its escapes.
pub fn write(f: &mut fmt::Formatter<'_>, name: &str, text: &str) -> fmt::Result {
    write!(f, "\n== {name}")?;
    // Only in an input or a sample can a final line end make a difference.
    if matches!(name, "input" | "sample") && !text.is_empty() && !text.ends_with('\n') {
        write!(f, " {NO_FINAL_NEWLINE}")?;
    }
    writeln!(f)?;
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        let is_last = lines.peek().is_none();
        if can_be_escaped(line) && (!line.is_empty() || is_last) {
            f.write_char('\\')?;
        }
        writeln!(f, "{line}")?;
    }
    Ok(())
}

fn is_heading(line: &str) -> bool {
    line.strip_prefix("==")
        .is_some_and(|rest| rest.trim_start_matches([' ', '=']).starts_with(char::is_alphabetic))
}

/// Whether a backslash before `line` is an escape: the line is empty or a heading, apart from any
/// backslashes at its start.
fn can_be_escaped(line: &str) -> bool {
    let rest = line.trim_start_matches('\\');
    rest.is_empty() || is_heading(rest)
}
