//! Readers: text in; a grammar, its token definitions and its settings out.

pub mod breakpoints;
mod c;
mod grammar;
pub mod lesson;
mod lexer;
mod parsed;
mod settings;
#[cfg(test)]
mod tests;
mod word;

use std::sync::Arc;

use crate::engine::{Language, LanguageDefinition, Settings};
use crate::grammar::{Grammar, Transformation};
use crate::lexer::TokenDefinitions;
use crate::table::ConflictCounts;
use crate::text::{Diagnostic, Place, Source};
use grammar::{directives, markup, syntax, textbook, writer, yacc};
use parsed::{ParsedGrammar, ReaderMessages};

pub use settings::{read_strategies, read_terminals};
pub use writer::write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Textbook,
    Ebnf,
    Syntax,
    Yacc,
}

impl Notation {
    pub const ALL: [Notation; 4] =
        [Notation::Textbook, Notation::Ebnf, Notation::Syntax, Notation::Yacc];

    /// The value of `--notation`.
    pub fn name(self) -> &'static str {
        match self {
            Notation::Textbook => "textbook",
            Notation::Ebnf => "ebnf",
            Notation::Syntax => "syntax",
            Notation::Yacc => "yacc",
        }
    }
}

/// What the command line says, which wins over what the file says.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub notation: Option<Notation>,
    /// A flex, grmtools or `.scan` file.
    pub lexer: Option<Arc<Source>>,
    /// Whether `lexer` was only found beside the grammar, and not asked for.
    pub lexer_is_implied: bool,
    /// The files of `--learn`.
    pub samples: Vec<Arc<Source>>,
    /// `None` leaves them as a lesson has them.
    pub transformations: Option<Vec<Transformation>>,
    /// The settings of a lesson, which count as flags given first.
    pub inherited: Vec<(&'static str, Place)>,
    /// Each flag's name, without dashes, and its value: `token`, or the name of a directive.
    pub flags: Vec<(&'static str, String)>,
}

/// All that a grammar file and its lexer say.
#[derive(Debug)]
pub struct Document {
    pub notation: Notation,
    pub grammar: Arc<Grammar>,
    pub tokens: Arc<TokenDefinitions>,
    declarations: writer::Declarations,
    pub settings: Settings,
    /// The file that was read, which may be a lesson; the grammar as it stands there; and how that was read.
    pub file: Arc<Source>,
    pub written: Arc<Source>,
    pub overrides: Overrides,
    pub lesson: Option<lesson::Lesson>,
    pub warnings: Vec<Diagnostic>,
    /// How the file was read, where that is worth saying but nothing is wrong.
    pub notes: Vec<String>,
}

impl Document {
    /// What the engine needs of the document to build a lexer and a table.
    pub fn definition(&self) -> LanguageDefinition {
        LanguageDefinition {
            grammar: Arc::clone(&self.grammar),
            tokens: Arc::clone(&self.tokens),
            settings: self.settings.clone(),
            samples: self.overrides.samples.clone(),
        }
    }

    /// The readers' warnings, followed by those that building the lexer of `language` gave.
    pub fn all_warnings<'a>(&'a self, language: &'a Language) -> Vec<&'a Diagnostic> {
        self.warnings.iter().chain(&language.warnings).collect()
    }

    pub fn lesson_input(&self) -> Option<Arc<Source>> {
        self.lesson.as_ref()?.input.clone()
    }
}

/// Reads a grammar or a lesson.
pub fn read(file: &Arc<Source>, given: &Overrides) -> Result<Document, Diagnostic> {
    let (lesson, written, overrides) = match lesson::recognises(file) {
        true => lesson::read(file, given)
            .map(|(lesson, source, overrides)| (Some(lesson), source, overrides))?,
        false => (None, Arc::clone(file), given.clone()),
    };
    let mut messages = ReaderMessages::default();
    messages.warnings.extend(doubtful_encoding(file));
    let (notation, parsed) = read_grammar(&written, &overrides, &mut messages)?;
    let lexer::Defined { tokens, patterns, directives: all_directives } =
        lexer::define(&parsed, &overrides, &mut messages)?;
    let mut settings = settings::read(&parsed.grammar, &tokens, &all_directives, &overrides)?;
    let ParsedGrammar { mut grammar, terminals, directives, .. } = parsed;
    let ReaderMessages { mut warnings, mut notes } = messages;
    if let Some(transformations) = overrides.transformations.as_ref().filter(|it| !it.is_empty()) {
        grammar = crate::grammar::transform(&grammar, transformations, &mut warnings)?;
        settings.expected_conflicts = ConflictCounts::default();
        let flags: Vec<String> =
            transformations.iter().map(|it| format!("--{}", it.name())).collect();
        notes.push(format!("the rules are transformed by {}", flags.join(" ")));
    }
    let (grammar, file) = (Arc::new(grammar), Arc::clone(file));
    let declarations = writer::Declarations { terminals, patterns, directives };
    Ok(Document {
        notation,
        grammar,
        tokens: Arc::new(tokens),
        declarations,
        settings,
        file,
        written,
        overrides,
        lesson,
        warnings,
        notes,
    })
}

/// Western text seldom has two accents in a row; other code pages, read as Windows-1252, always do.
fn doubtful_encoding(source: &Arc<Source>) -> Option<Diagnostic> {
    let text = Some(source.text()).filter(|_| source.saved().is_assumed())?;
    let mut runs = text.split(|c: char| c.is_ascii() || c.is_whitespace());
    let run = runs.find(|run| run.chars().nth(1).is_some())?;
    let warning = Diagnostic::warning("this file is not UTF-8, so it is read as Windows-1252");
    Some(
        warning.at(source.whole().of(run)).hint("if this text looks wrong, save the file as UTF-8"),
    )
}

fn read_grammar(
    source: &Arc<Source>,
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<(Notation, ParsedGrammar), Diagnostic> {
    let asked = match overrides.notation {
        Some(notation) => Some(notation),
        None => declared_notation(source)?,
    };
    let is = |notation, recognises: fn(&str) -> bool, source: &Source| {
        asked.map_or_else(|| recognises(source.text()), |asked| asked == notation)
    };
    if is(Notation::Yacc, yacc::recognises, source) {
        let start = settings::flag(overrides, "start");
        return Ok((Notation::Yacc, yacc::read(source, start.as_ref(), messages)?));
    }
    let source = markup::strip(source, messages);
    let (notation, raw) = if is(Notation::Syntax, syntax::recognises, &source) {
        (Notation::Syntax, syntax::read(&source, messages)?)
    } else {
        textbook::read(&source, asked, overrides, messages)?
    };
    Ok((notation, raw.resolve(overrides, messages)?))
}

/// The value of `%notation`, which must be known before the file can be read.
fn declared_notation(source: &Arc<Source>) -> Result<Option<Notation>, Diagnostic> {
    let value = source.text().lines().filter_map(directives::split).rfind(|it| it.0 == "notation");
    let value = value.map(|(_, value)| directives::without_comment(&source.whole().of(value)));
    let choices = [Notation::Textbook, Notation::Ebnf, Notation::Syntax].map(|it| (it.name(), it));
    value.map(|value| settings::choose(&value, "notation", &choices)).transpose()
}
