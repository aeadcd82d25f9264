//! The steps from a file to a [`Document`], and the choice of a reader for the grammar.

use std::sync::Arc;

use super::document::Declarations;
use super::grammar::{directives, markup, syntax, textbook, yacc};
use super::parsed::{ParsedGrammar, ReaderMessages};
use super::{Document, Notation, Overrides, lesson, lexer, settings};
use crate::grammar::transform;
use crate::table::ConflictCounts;
use crate::text::{Diagnostic, Source};

/// Reads a grammar file or a lesson, with the options of the command line.
pub fn read(file: &Arc<Source>, command_line: &Overrides) -> Result<Document, Diagnostic> {
    // A lesson contains its grammar, and adds its own options to those of the command line.
    let (lesson, grammar_source, overrides) = if lesson::recognises(file) {
        let (lesson, grammar_source, overrides) = lesson::read(file, command_line)?;
        (Some(lesson), grammar_source, overrides)
    } else {
        (None, Arc::clone(file), command_line.clone())
    };

    // The tokens refer to the grammar's terminals, and the settings refer to both.
    let mut messages = ReaderMessages::default();
    messages.warnings.extend(encoding_warning(file));
    let (notation, parsed) = read_grammar(&grammar_source, &overrides, &mut messages)?;
    let mut defined = lexer::define_tokens(&parsed, &overrides, &mut messages)?;
    let mut settings =
        settings::read(&parsed.grammar, &defined.tokens, &defined.directives, &overrides)?;

    let ParsedGrammar { mut grammar, terminals, directives, .. } = parsed;
    if let Some(transformations) = &overrides.transformations
        && !transformations.is_empty()
    {
        grammar = transform(&grammar, transformations, &mut messages.warnings)?;
        // The rules get new numbers and lose their actions.
        defined.tokens.actions.parser_actions.clear();
        // `%expect` counts the conflicts of the rules as they were written.
        settings.expected_conflicts = ConflictCounts::default();
        let flags: Vec<String> =
            transformations.iter().map(|it| format!("--{}", it.name())).collect();
        messages.notes.push(format!("the rules are transformed by {}", flags.join(" ")));
    }

    Ok(Document {
        notation,
        grammar: Arc::new(grammar),
        tokens: Arc::new(defined.tokens),
        declarations: Declarations { terminals, patterns: defined.patterns, directives },
        settings,
        file: Arc::clone(file),
        grammar_source,
        overrides,
        lesson,
        warnings: messages.warnings,
        notes: messages.notes,
        lexer_gaps: messages.lexer_gaps,
    })
}

/// A warning for a file that was decoded as Windows-1252 but is probably in another code page.
///
/// The sign is two non-ASCII characters in a row. Western text seldom has them, whereas text in
/// another script always does when it is read as Windows-1252.
fn encoding_warning(source: &Arc<Source>) -> Option<Diagnostic> {
    if !source.file_format().is_encoding_assumed() {
        return None;
    }
    let mut non_ascii_runs = source.text().split(|c: char| c.is_ascii() || c.is_whitespace());
    let long_run = non_ascii_runs.find(|run| run.chars().nth(1).is_some())?;
    let warning = Diagnostic::warning("this file is not UTF-8, so it is read as Windows-1252")
        .at(source.whole().of(long_run))
        .hint("if this text looks wrong, save the file as UTF-8");
    Some(warning)
}

/// Reads a grammar in the notation that a flag or a directive requests, or else in the first of
/// Yacc and SYNTAX that recognises the text. The textbook reader takes all the rest, EBNF included.
pub fn read_grammar(
    source: &Arc<Source>,
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<(Notation, ParsedGrammar), Diagnostic> {
    let requested = match overrides.notation {
        Some(notation) => Some(notation),
        None => declared_notation(source)?,
    };
    let is_yacc = match requested {
        Some(notation) => notation == Notation::Yacc,
        None => yacc::recognises(source.text()),
    };
    if is_yacc {
        let start = settings::flag_value(overrides, "start");
        return Ok((Notation::Yacc, yacc::read(source, start.as_ref(), messages)?));
    }

    // A grammar in any other notation may have been pasted from a document.
    let source = markup::strip(source, messages);
    let is_syntax = match requested {
        Some(notation) => notation == Notation::Syntax,
        None => syntax::recognises(source.text()),
    };
    let (notation, raw) = if is_syntax {
        (Notation::Syntax, syntax::read(&source, messages)?)
    } else {
        textbook::read(&source, requested, overrides, messages)?
    };
    Ok((notation, raw.resolve(overrides, messages)?))
}

/// The value of the last `%notation`. The other directives are left to the reader that it selects.
fn declared_notation(source: &Arc<Source>) -> Result<Option<Notation>, Diagnostic> {
    let mut directives = source.text().lines().filter_map(directives::split_name);
    let Some((_, value)) = directives.rfind(|&(name, _)| name == "notation") else {
        return Ok(None);
    };
    let value = directives::without_comment(&source.whole().of(value));
    let choices = [Notation::Textbook, Notation::Ebnf, Notation::Syntax].map(|it| (it.name(), it));
    Ok(Some(settings::read_choice(&value, "notation", &choices)?))
}
