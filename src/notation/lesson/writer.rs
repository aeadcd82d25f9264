//! Writing a lesson.

use std::fmt::{self, Write};

use super::{Lesson, MAGIC, UNENDED, VERSION, is_protected};
use crate::notation::{Overrides, settings};
use crate::text::Source;

/// All that goes into a lesson's file.
pub struct Contents<'a> {
    pub lesson: &'a Lesson,
    pub grammar: &'a Source,
    pub overrides: &'a Overrides,
}

fn section(f: &mut fmt::Formatter<'_>, name: &str, text: &str) -> fmt::Result {
    let is_unended =
        !text.is_empty() && !text.ends_with('\n') && matches!(name, "input" | "sample");
    writeln!(f, "\n== {name}{}", if is_unended { format!(" {UNENDED}") } else { String::new() })?;
    let lines: Vec<&str> = text.lines().collect();
    for (index, line) in lines.iter().enumerate() {
        if is_protected(line) && (!line.is_empty() || index + 1 == lines.len()) {
            f.write_char('\\')?;
        }
        writeln!(f, "{line}")?;
    }
    Ok(())
}

impl fmt::Display for Contents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lesson, grammar, overrides } = *self;
        writeln!(f, "{MAGIC} {VERSION}")?;
        lesson.comments.iter().try_for_each(|it| writeln!(f, "{it}"))?;
        let mut setting = |name: &str, value: &str| {
            writeln!(f, "{}", format!("{name}: {}", value.replace('\n', " ")).trim_end())
        };
        for (name, value) in [("title", &lesson.title), ("about", &lesson.about)]
            .into_iter()
            .filter(|it| !it.1.is_empty())
        {
            setting(name, value)?;
        }
        overrides.notation.iter().try_for_each(|it| setting("notation", it.name()))?;
        for name in settings::NAMES.into_iter().chain(["stage"]) {
            settings::flag(overrides, name)
                .iter()
                .try_for_each(|value| setting(name, value.text()))?;
        }
        for token in settings::token_flags(overrides) {
            // A line is read without the white space at its end.
            let guard = if token.text().ends_with(char::is_whitespace) { "(?:)" } else { "" };
            setting("token", &(token.text().replace('\n', r"\n") + guard))?;
        }
        overrides
            .transformations
            .iter()
            .flatten()
            .try_for_each(|it| setting("transform", it.name()))?;
        lesson.breakpoints.iter().try_for_each(|it| setting("break", it.text()))?;
        if lesson.is_quiz {
            setting("quiz", "yes")?;
        }
        section(f, "grammar", grammar.text().trim_matches('\n'))?;
        overrides
            .lexer
            .iter()
            .try_for_each(|it| section(f, "lexer", it.text().trim_matches('\n')))?;
        overrides.samples.iter().try_for_each(|it| section(f, "sample", it.text()))?;
        lesson.input.iter().try_for_each(|it| section(f, "input", it.text()))?;
        writeln!(f, "\n== remarks")?;
        lesson.remarks.iter().try_for_each(|remark| writeln!(f, "{remark}"))
    }
}
