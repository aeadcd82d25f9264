//! Lessons: a grammar, its lexer, an input, settings and a teacher's remarks, in one text file.
//!
//! ```text
//! lrstep lesson 1             the version line
//! title: Nested pairs         the header: one setting a line
//! method: slr
//!
//! == grammar                  a section, which runs up to the next heading
//! S -> a S b | ε
//!
//! == input
//! a a b b
//!
//! == remarks
//! step 3: The handle is empty.
//! ```

mod reader;
mod remarks;
mod sections;
#[cfg(test)]
mod tests;
mod writer;

use std::sync::Arc;

use crate::text::{Place, Source};

pub use reader::{read, recognises};
pub use remarks::{Remark, RemarkAnchor, VIEW_NAMES};
pub use writer::LessonFile;

/// The words that start a lesson's first line. The version of the format follows them.
const MAGIC: &str = "lrstep lesson";
const VERSION: &str = "1";

/// What a lesson holds besides its grammar and the options for reading that grammar.
#[derive(Clone, Debug, Default)]
pub struct Lesson {
    pub title: String,
    /// A one-line description.
    pub about: String,
    pub input: Option<Arc<Source>>,
    /// The text of each breakpoint, which cannot be read until there is a table.
    pub breakpoints: Vec<Place>,
    pub is_quiz: bool,
    pub remarks: Vec<Remark>,
    /// The comment lines of the header and of the remarks, kept so that saving does not lose them.
    pub comments: Vec<String>,
}

fn is_comment(line: &Place) -> bool {
    line.text().starts_with('#')
}

fn is_blank_or_comment(line: &Place) -> bool {
    line.text().trim().is_empty() || is_comment(line)
}
