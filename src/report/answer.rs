//! An answer to "why?", laid out once for the command line and the debugger.

use crate::text::display::wrap;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub title: String,
    pub paragraphs: Vec<Paragraph>,
}

/// Users' text in it has been made visible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Paragraph {
    /// Opens a part of the answer.
    Heading(String),
    /// Prose, wrapped to fit.
    Text(String),
    /// An item, a row or a line of a tree: indented, and its spaces kept.
    Line(String),
}

impl Answer {
    /// The paragraphs as lines of `columns`, each with whether it is a heading.
    pub fn lines(&self, columns: usize) -> Vec<(bool, String)> {
        let mut lines = Vec::new();
        for paragraph in &self.paragraphs {
            match paragraph {
                Paragraph::Heading(text) => {
                    lines.extend((!lines.is_empty()).then(|| (false, String::new())));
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
}
