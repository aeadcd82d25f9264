//! Lessons: a grammar, its lexer, an input, settings and remarks, in one text file.
//!
//! The first line names the format's version. Settings follow, and then sections, each after a line such
//! as `== grammar`. In a section, a backslash protects a line that would start another, or an empty one
//! at its end.

mod remarks;
#[cfg(test)]
mod tests;
mod writer;

use std::sync::Arc;

use super::{Notation, Overrides, settings};
use crate::grammar::Transformation;
use crate::text::{Diagnostic, Place, Source};

pub use remarks::{Anchor, Remark, VIEWS};
pub use writer::Contents;

const MAGIC: &str = "lrstep lesson";
const VERSION: &str = "1";
/// After `== input`, for a text that does not end in a line end.
const UNENDED: &str = "without a final line end";

/// What a lesson holds besides a grammar and its settings.
#[derive(Clone, Debug, Default)]
pub struct Lesson {
    pub title: String,
    pub about: String,
    pub input: Option<Arc<Source>>,
    pub breakpoints: Vec<Place>,
    pub is_quiz: bool,
    pub remarks: Vec<Remark>,
    /// The comment lines among the settings and the remarks, which saving must not lose.
    pub comments: Vec<String>,
}

pub fn recognises(source: &Source) -> bool {
    source.text().trim_start().starts_with(MAGIC) || source.name().ends_with(".lesson")
}

fn comments(lines: &[Place]) -> impl Iterator<Item = String> {
    lines.iter().map(Place::text).filter(|it| it.starts_with('#')).map(str::to_owned)
}

/// A lesson, its grammar, and how to read that. What the command line says wins.
pub fn read(
    source: &Arc<Source>,
    given: &Overrides,
) -> Result<(Lesson, Arc<Source>, Overrides), Diagnostic> {
    let (whole, mut lesson) = (source.whole(), Lesson::default());
    let lines: Vec<Place> = source.text().lines().map(|line| whole.of(line)).collect();
    let start =
        lines.iter().map(Place::trim).find(|it| !it.span.is_empty() && !it.text().starts_with('#'));
    let start = start.unwrap_or_else(|| whole.clone());
    check_version(&start)?;
    let mut parts = lines.chunk_by(|_, next| !is_heading(next.text()));
    let mut own = Overrides { flags: given.flags.clone(), ..Overrides::default() };
    read_head(parts.next().unwrap_or_default(), &mut lesson, &mut own)?;
    let mut grammar = None;
    for (heading, body) in parts.filter_map(<[_]>::split_first) {
        let name = heading.of(heading.text().trim_matches(|c: char| c == '=' || c.is_whitespace()));
        let (name, is_unended) = name
            .text()
            .strip_suffix(UNENDED)
            .map_or((name.clone(), false), |it| (name.of(it).trim(), true));
        // Blank lines in front let a message name the line of the lesson.
        let in_place = || {
            Source::new(
                source.name(),
                "\n".repeat(source.line(heading.span.start)) + &text(body, false),
            )
        };
        let alone = || {
            Source::new(format!("the {} of {}", name.text(), source.name()), text(body, is_unended))
        };
        let names = ["grammar", "lexer", "input", "sample", "remarks"].map(|it| (it, it));
        let is_repeated = match settings::choose(&name, "section", &names)? {
            "grammar" => grammar.replace(in_place()).is_some(),
            "lexer" => own.lexer.replace(in_place()).is_some(),
            "input" => lesson.input.replace(alone()).is_some(),
            "sample" => {
                own.samples.push(alone());
                false
            }
            _ => {
                lesson.comments.extend(comments(body));
                remarks::read(body, &mut lesson.remarks)?;
                false
            }
        };
        if is_repeated {
            let error = Diagnostic::error(format!("a lesson has only one {}", name.text()));
            return Err(error.at(name).hint("put the second in a lesson of its own"));
        }
    }
    let grammar = grammar.ok_or_else(|| {
        let error = Diagnostic::error("this lesson has no grammar").at(start);
        error.hint("add a line `== grammar`, and the rules below it")
    })?;
    own.notation = given.notation.or(own.notation);
    own.lexer = given.lexer.clone().filter(|_| !given.lexer_is_implied).or(own.lexer);
    own.samples.extend(given.samples.iter().cloned());
    own.transformations = given.transformations.clone().or(own.transformations);
    let is_replaced =
        settings::flag(given, "method").is_some_and(|it| settings::replaces_lookahead(&it));
    own.inherited.retain(|&(name, _)| name != "lookahead" || !is_replaced);
    Ok((lesson, grammar, own))
}

fn check_version(line: &Place) -> Result<(), Diagnostic> {
    let error = match line.text().strip_prefix(MAGIC).map(str::trim) {
        Some(VERSION) => return Ok(()),
        Some(_) => Diagnostic::error(format!(
            "this lrstep reads only lessons of version {VERSION}"
        ))
        .hint(format!(
            "a lesson starts with `{MAGIC} {VERSION}`; a later version needs a later lrstep"
        )),
        None => Diagnostic::error(format!("a lesson starts with the line `{MAGIC} {VERSION}`"))
            .hint("add it above this one; a title goes below it, after `title:`"),
    };
    Err(error.at(line.clone()))
}

fn is_heading(line: &str) -> bool {
    line.strip_prefix("==")
        .is_some_and(|rest| rest.trim_start_matches([' ', '=']).starts_with(char::is_alphabetic))
}

/// Whether a line of a section is written with one more backslash.
fn is_protected(line: &str) -> bool {
    let rest = line.trim_start_matches('\\');
    rest.is_empty() || is_heading(rest)
}

fn text(mut lines: &[Place], is_unended: bool) -> String {
    while let [rest @ .., last] = lines
        && last.span.is_empty()
    {
        lines = rest;
    }
    let mut text = String::new();
    for line in lines.iter().map(Place::text) {
        text.extend([
            line.strip_prefix('\\').filter(|rest| is_protected(rest)).unwrap_or(line),
            "\n",
        ]);
    }
    text.truncate(text.len().saturating_sub(usize::from(is_unended)));
    text
}

fn read_head(
    lines: &[Place],
    lesson: &mut Lesson,
    overrides: &mut Overrides,
) -> Result<(), Diagnostic> {
    let lines: Vec<Place> = lines.iter().map(Place::trim).collect();
    lesson.comments.extend(comments(&lines));
    let lines =
        lines.into_iter().filter(|it| !it.span.is_empty() && !it.text().starts_with('#')).skip(1);
    let own = ["title", "about", "quiz", "break", "transform", "token", "stage"];
    let names: Vec<(&str, &'static str)> =
        own.into_iter().chain(settings::NAMES).map(|it| (it, it)).collect();
    for line in lines {
        let Some((name, value)) = line.text().split_once(':') else {
            let error = Diagnostic::error("expected a setting, like `method: slr`").at(line);
            return Err(error.hint("the rules come after a line `== grammar`"));
        };
        let value = line.of(value).trim();
        match settings::choose(&line.of(name).trim(), "setting", &names)? {
            "title" => lesson.title = value.text().to_owned(),
            "about" => lesson.about = value.text().to_owned(),
            "quiz" => {
                lesson.is_quiz =
                    settings::choose(&value, "answer", &[("yes", true), ("no", false)])?
            }
            "break" => lesson.breakpoints.push(value),
            "notation" => {
                overrides.notation = Some(settings::choose(
                    &value,
                    "notation",
                    &Notation::ALL.map(|it| (it.name(), it)),
                )?)
            }
            "transform" => {
                let asked = settings::choose(
                    &value,
                    "transformation",
                    &Transformation::ALL.map(|it| (it.name(), it)),
                )?;
                let earlier = overrides.transformations.take().unwrap_or_default();
                let is_wanted = |it: &Transformation| *it == asked || earlier.contains(it);
                overrides.transformations =
                    Some(Transformation::ALL.into_iter().filter(is_wanted).collect());
            }
            name => overrides.inherited.push((name, value)),
        }
    }
    Ok(())
}
