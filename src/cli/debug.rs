//! Starting the debugger.

use std::io::Write;
use std::path::Path;

use super::{Job, Verdict};
use crate::files;
use crate::tui::{self, InputOrigin, Start};

impl<W: Write> Job<'_, W> {
    /// Files are read first, so that a fault in them is reported like any command's.
    pub(super) fn debug(&self, grammar: Option<&Path>, input: Option<&Path>) -> Verdict {
        let start = grammar.map(|grammar| self.start(grammar, input)).transpose()?;
        tui::run(start, self.look, self.options.max_states, self.options.quiz)?;
        Ok(true)
    }

    fn start(&self, grammar: &Path, path: Option<&Path>) -> Result<Start, super::Failure> {
        let file = self.options.grammar_file(grammar, false);
        let document = file.read()?;
        let stdin = Path::new("-");
        let is_given = path.is_some() || self.options.text.is_some();
        let source = if is_given || grammar != stdin || document.lesson.is_some() {
            self.given_input(&document, grammar, path)?
        } else {
            None
        };
        let is_own = !is_given && document.lesson_input().is_some();
        let source = source.filter(|source| is_given || is_own || !source.text().is_empty());
        let origin = match (&source, &self.options.text) {
            (None, _) => InputOrigin::Missing,
            _ if is_own => InputOrigin::Lesson,
            (Some(_), Some(_)) => InputOrigin::Text,
            (Some(_), None) => InputOrigin::File(path.unwrap_or(stdin).to_owned()),
        };
        let source = source.unwrap_or_else(|| files::inline_input(""));
        Ok(Start { file, document, origin, source, breakpoints: self.options.breakpoints() })
    }
}
