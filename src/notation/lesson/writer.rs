//! Writes a lesson's file.

use std::fmt;

use super::{Lesson, MAGIC, VERSION, sections};
use crate::notation::{Overrides, settings};
use crate::text::Source;

/// Everything that goes into a lesson's file. `Display` writes the file.
pub struct LessonFile<'a> {
    pub lesson: &'a Lesson,
    pub grammar: &'a Source,
    pub overrides: &'a Overrides,
}

impl fmt::Display for LessonFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC} {VERSION}")?;
        for comment in &self.lesson.comments {
            writeln!(f, "{comment}")?;
        }
        self.write_settings(f)?;
        self.write_sections(f)
    }
}

impl LessonFile<'_> {
    fn write_settings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lesson, overrides, .. } = *self;
        if !lesson.title.is_empty() {
            write_setting(f, "title", &lesson.title)?;
        }
        if !lesson.about.is_empty() {
            write_setting(f, "about", &lesson.about)?;
        }
        if let Some(notation) = overrides.notation {
            write_setting(f, "notation", notation.name())?;
        }
        for name in settings::NAMES.into_iter().chain(settings::SWITCHES).chain(["stage"]) {
            if let Some(value) = settings::flag_value(overrides, name) {
                write_setting(f, name, value.text())?;
            }
        }
        for definition in settings::token_definitions(overrides) {
            let mut value = definition.text().replace('\n', r"\n");
            // The reader trims each line, so an empty group protects a pattern's final space.
            if definition.text().ends_with(char::is_whitespace) {
                value += "(?:)";
            }
            write_setting(f, "token", &value)?;
        }
        for transformation in overrides.transformations.iter().flatten() {
            write_setting(f, "transform", transformation.name())?;
        }
        for breakpoint in &lesson.breakpoints {
            write_setting(f, "break", breakpoint.text())?;
        }
        if lesson.is_quiz {
            write_setting(f, "quiz", "yes")?;
        }
        Ok(())
    }

    fn write_sections(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A grammar or a lexer that came from a lesson has blank lines in front, which must go.
        sections::write(f, "grammar", self.grammar.text().trim_matches('\n'))?;
        if let Some(lexer) = &self.overrides.lexer {
            sections::write(f, "lexer", lexer.text().trim_matches('\n'))?;
        }
        for sample in &self.overrides.samples {
            sections::write(f, "sample", sample.text())?;
        }
        if let Some(input) = &self.lesson.input {
            sections::write(f, "input", input.text())?;
        }
        writeln!(f, "\n== remarks")?;
        for remark in &self.lesson.remarks {
            writeln!(f, "{remark}")?;
        }
        Ok(())
    }
}

/// Writes `name: value` on one line.
fn write_setting(f: &mut fmt::Formatter<'_>, name: &str, value: &str) -> fmt::Result {
    let line = format!("{name}: {}", value.replace('\n', " "));
    writeln!(f, "{}", line.trim_end())
}
