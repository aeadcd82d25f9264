//! Reads a lesson's file.

use std::sync::Arc;

use super::sections::{self, Section};
use super::{Lesson, MAGIC, VERSION, is_blank_or_comment, is_comment, remarks};
use crate::grammar::Transformation;
use crate::notation::{Notation, Overrides, settings};
use crate::text::{Diagnostic, Place, Source};

/// The settings that a lesson's header can give but a directive cannot give in the same form.
const HEADER_SETTINGS: [&str; 9] =
    ["title", "about", "quiz", "break", "transform", "token", "stage", "glr", "strict"];

#[derive(Clone, Copy)]
enum SectionKind {
    Grammar,
    Lexer,
    Input,
    Sample,
    Remarks,
}

const SECTION_KINDS: [(&str, SectionKind); 5] = [
    ("grammar", SectionKind::Grammar),
    ("lexer", SectionKind::Lexer),
    ("input", SectionKind::Input),
    ("sample", SectionKind::Sample),
    ("remarks", SectionKind::Remarks),
];

/// Whether a file is meant as a lesson, by its first words or by its name.
pub fn recognises(source: &Source) -> bool {
    source.text().trim_start().starts_with(MAGIC) || source.name().ends_with(".lesson")
}

/// Reads a lesson. Returns it with the text of its grammar and the options for reading that text,
/// in which `command_line` wins over the lesson's own.
pub fn read(
    source: &Arc<Source>,
    command_line: &Overrides,
) -> Result<(Lesson, Arc<Source>, Overrides), Diagnostic> {
    let whole = source.whole();
    let lines: Vec<Place> = source.text().lines().map(|line| whole.of(line)).collect();
    let first_line = lines.iter().map(Place::trim).find(|line| !is_blank_or_comment(line));
    // A file of nothing but comments has no such line, and fails the check as a whole.
    let version_line = first_line.unwrap_or(whole);
    check_version(&version_line)?;

    let (header, sections) = sections::split(&lines);
    let mut reader = LessonReader::default();
    reader.read_header(header)?;
    for section in sections {
        reader.read_section(&section)?;
    }
    let Some(grammar) = reader.grammar else {
        let error = Diagnostic::error("this lesson has no grammar").at(version_line);
        return Err(error.hint("add a line `== grammar`, and the rules below it"));
    };
    apply_command_line(&mut reader.overrides, command_line);
    Ok((reader.lesson, grammar, reader.overrides))
}

fn check_version(line: &Place) -> Result<(), Diagnostic> {
    let expected = format!("{MAGIC} {VERSION}");
    let error = match line.text().strip_prefix(MAGIC).map(str::trim) {
        Some(VERSION) => return Ok(()),
        Some(_) => {
            let message = format!("this lrstep reads only lessons of version {VERSION}");
            let hint =
                format!("a lesson starts with `{expected}`; a later version needs a later lrstep");
            Diagnostic::error(message).hint(hint)
        }
        None => Diagnostic::error(format!("a lesson starts with the line `{expected}`"))
            .hint("add it above this one; a title goes below it, after `title:`"),
    };
    Err(error.at(line.clone()))
}

/// Puts the options of the command line on top of a lesson's own.
fn apply_command_line(overrides: &mut Overrides, command_line: &Overrides) {
    overrides.flags.clone_from(&command_line.flags);
    overrides.samples.extend(command_line.samples.iter().cloned());
    if command_line.notation.is_some() {
        overrides.notation = command_line.notation;
    }
    // A lexer file that merely lies beside the lesson does not count.
    if command_line.lexer.is_some() && !command_line.lexer_is_implied {
        overrides.lexer.clone_from(&command_line.lexer);
    }
    if command_line.transformations.is_some() {
        overrides.transformations.clone_from(&command_line.transformations);
    }
    if settings::method_flag_sets_lookahead(command_line) {
        overrides.lesson_settings.retain(|&(name, _)| name != "lookahead");
    }
}

/// The parts of a lesson that have been read so far.
#[derive(Default)]
struct LessonReader {
    lesson: Lesson,
    grammar: Option<Arc<Source>>,
    overrides: Overrides,
}

impl LessonReader {
    /// Reads the lines before the first section: the version line, and then settings.
    fn read_header(&mut self, lines: &[Place]) -> Result<(), Diagnostic> {
        let lines: Vec<Place> = lines.iter().map(Place::trim).collect();
        self.keep_comments(&lines);
        let names: Vec<(&str, &'static str)> =
            HEADER_SETTINGS.into_iter().chain(settings::NAMES).map(|name| (name, name)).collect();
        let after_version = lines.into_iter().filter(|line| !is_blank_or_comment(line)).skip(1);
        for line in after_version {
            let Some((name, value)) = line.text().split_once(':') else {
                let error = Diagnostic::error("expected a setting, like `method: slr`").at(line);
                return Err(error.hint("the rules come after a line `== grammar`"));
            };
            let name = settings::read_choice(&line.of(name).trim(), "setting", &names)?;
            self.read_setting(name, line.of(value).trim())?;
        }
        Ok(())
    }

    fn read_setting(&mut self, name: &'static str, value: Place) -> Result<(), Diagnostic> {
        match name {
            "title" => self.lesson.title = value.text().to_owned(),
            "about" => self.lesson.about = value.text().to_owned(),
            "quiz" => {
                let answers = [("yes", true), ("no", false)];
                self.lesson.is_quiz = settings::read_choice(&value, "answer", &answers)?;
            }
            "break" => self.lesson.breakpoints.push(value),
            "notation" => {
                let notations = Notation::ALL.map(|it| (it.name(), it));
                self.overrides.notation =
                    Some(settings::read_choice(&value, "notation", &notations)?);
            }
            "transform" => {
                let choices = Transformation::ALL.map(|it| (it.name(), it));
                let added = settings::read_choice(&value, "transformation", &choices)?;
                // Transformations run in the order of `ALL`, whatever the order of the lines.
                let earlier = self.overrides.transformations.take().unwrap_or_default();
                let mut wanted = Transformation::ALL.to_vec();
                wanted.retain(|each| *each == added || earlier.contains(each));
                self.overrides.transformations = Some(wanted);
            }
            _ => self.overrides.lesson_settings.push((name, value)),
        }
        Ok(())
    }

    fn read_section(&mut self, section: &Section) -> Result<(), Diagnostic> {
        match settings::read_choice(&section.name, "section", &SECTION_KINDS)? {
            SectionKind::Grammar => set_once(&mut self.grammar, aligned_source(section), section)?,
            SectionKind::Lexer => {
                set_once(&mut self.overrides.lexer, aligned_source(section), section)?;
            }
            SectionKind::Input => {
                set_once(&mut self.lesson.input, standalone_source(section), section)?;
            }
            SectionKind::Sample => self.overrides.samples.push(standalone_source(section)),
            SectionKind::Remarks => {
                self.keep_comments(section.lines);
                remarks::read(section.lines, &mut self.lesson.remarks)?;
            }
        }
        Ok(())
    }

    fn keep_comments(&mut self, lines: &[Place]) {
        let comments = lines.iter().filter(|line| is_comment(line));
        self.lesson.comments.extend(comments.map(|line| line.text().to_owned()));
    }
}

/// Stores the text of a section that a lesson may have only once.
fn set_once(
    slot: &mut Option<Arc<Source>>,
    text: Arc<Source>,
    section: &Section,
) -> Result<(), Diagnostic> {
    if slot.is_some() {
        return Err(Diagnostic::error(format!("a lesson has only one {}", section.name.text()))
            .at(section.name.clone())
            .hint("put the second in a lesson of its own"));
    }
    *slot = Some(text);
    Ok(())
}

/// A section's text under the lesson's name, with enough blank lines in front that a message about
/// it gives the line number in the lesson.
fn aligned_source(section: &Section) -> Arc<Source> {
    let file = &section.name.source;
    let heading_line = file.line(section.name.span.start);
    Source::new(file.name(), "\n".repeat(heading_line) + &section.text())
}

/// A section's exact text as a source of its own, whose lines count from 1.
fn standalone_source(section: &Section) -> Arc<Source> {
    let name = format!("the {} of {}", section.name.text(), section.name.source.name());
    Source::new(name, section.exact_text())
}
