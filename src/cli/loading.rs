//! Loading the grammar and the input that a command names, and printing the grammar's warnings.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use super::applicability::Mode;
use super::arguments::{GrammarAndInput, Options};
use super::print_diagnostic;
use crate::debugger::{GrammarFile, ReplayFiles, found_lexer};
use crate::engine::{Input, Language, Parser};
use crate::files;
use crate::notation::{Document, LexerGaps};
use crate::repair::Strategy;
use crate::text::display::{count, visible};
use crate::text::{Diagnostic, Source};
use crate::util::progress::{Progress, WorkError};

/// The path that stands for standard input.
pub const STDIN: &str = "-";

/// Reads files as the flags say, for one command.
#[derive(Clone, Copy)]
pub struct Loader<'a> {
    options: &'a Options,
    mode: Mode,
}

impl<'a> Loader<'a> {
    pub fn new(options: &'a Options, mode: Mode) -> Self {
        Self { options, mode }
    }

    pub fn grammar_file(self, grammar: &Path) -> GrammarFile {
        self.options.grammar_file(grammar, self.mode)
    }

    /// Reads a grammar with its lexer file, and builds nothing.
    pub fn document(self, grammar: &Path) -> Result<Document, Diagnostic> {
        let document = self.grammar_file(grammar).read()?;
        let may_rank =
            self.mode == Mode::Compare || document.settings.repair.strategy == Strategy::Ranked;
        if !self.options.learn.is_empty() && !may_rank {
            return Err(Diagnostic::error("only ranked repair learns from samples")
                .hint("add `--repair ranked`"));
        }
        // The report of `check` says where the tokens come from.
        if let Some(path) = found_lexer(&document)
            && self.mode != Mode::Check
        {
            let name = path.display().to_string();
            let note =
                format!("tokens come from {}, the only lexer beside the grammar", visible(&name));
            // If standard error is closed, there is nowhere to say so.
            let _ = writeln!(io::stderr(), "note: {note}");
        }
        match &document.lexer_gaps {
            Some(gaps) if self.mode.reads_input() => print_folded(gaps, document.warnings.len()),
            _ => self.print_warnings(&document.warnings),
        }
        Ok(document)
    }

    /// Reads a grammar and builds its lexer.
    pub fn language(self, grammar: &Path) -> Result<(Document, Arc<Language>), WorkError> {
        let document = self.document(grammar)?;
        let language = Language::new(document.definition(), &Progress::default())?;
        self.print_warnings(&language.warnings);
        Ok((document, language))
    }

    /// Reads a grammar and builds its lexer and its table.
    pub fn parser(self, grammar: &Path) -> Result<(Arc<Document>, Arc<Parser>), WorkError> {
        let document = Arc::new(self.document(grammar)?);
        let max_states = self.options.max_states;
        let parser = Parser::build(document.definition(), max_states, &Progress::default())?;
        self.print_warnings(&parser.language.warnings);
        for warning in &parser.warnings {
            print_diagnostic(warning);
        }
        // The process ends with the command, and freeing these piece by piece would only delay it.
        std::mem::forget((Arc::clone(&document), Arc::clone(&parser)));
        Ok((document, parser))
    }

    pub fn print_warnings(self, warnings: &[Diagnostic]) {
        // The JSON of `check` has a field for the warnings.
        if self.mode == Mode::Check && self.options.is_json() {
            return;
        }
        for warning in warnings {
            print_diagnostic(warning);
        }
    }

    /// The tokens to parse: those of the log under `--replay`, and else those of the input.
    pub fn tokens(
        self,
        document: &Document,
        parser: &Arc<Parser>,
        files: &GrammarAndInput,
    ) -> Result<Arc<Input>, Diagnostic> {
        let input = match self.replay_files(files)? {
            Some(replay) => {
                self.grammar_file(&files.grammar).read_replay(&replay, document, parser)?
            }
            None => parser.read(self.input(document, files)?),
        };
        self.print_warnings(&input.warnings);
        Ok(input)
    }

    /// The log and the input that the arguments name, if they ask for a replay.
    pub fn replay_files(self, files: &GrammarAndInput) -> Result<Option<ReplayFiles>, Diagnostic> {
        let Some(replay) = self.options.replay_files(files.input.as_ref()) else { return Ok(None) };
        if files.input.is_some() && self.options.text.is_some() {
            return Err(input_given_twice());
        }
        let paths = [Some(&files.grammar), Some(&replay.log.path), files.input.as_ref()];
        if paths.into_iter().flatten().filter(|&path| path == Path::new(STDIN)).count() > 1 {
            let message = "only one of the grammar, the log and the input can be standard input";
            return Err(Diagnostic::error(message).hint("name a file for the others"));
        }
        Ok(Some(replay))
    }

    /// The input, for a command that cannot run without one.
    pub fn input(
        self,
        document: &Document,
        files: &GrammarAndInput,
    ) -> Result<Arc<Source>, Diagnostic> {
        self.optional_input(document, files)?.ok_or_else(|| {
            Diagnostic::error("there is no input")
                .hint("name a file, pipe one in, or use `-e TEXT`")
        })
    }

    /// The input that the arguments give, or else the lesson's, or else what is piped in.
    pub fn optional_input(
        self,
        document: &Document,
        files: &GrammarAndInput,
    ) -> Result<Option<Arc<Source>>, Diagnostic> {
        let stdin = Path::new(STDIN);
        let path = files.input.as_deref();
        if let Some(text) = &self.options.text {
            if path.is_some() {
                return Err(input_given_twice());
            }
            return Ok(Some(files::inline_input(text)));
        }
        if path.is_none() && document.lesson_input().is_some() {
            return Ok(document.lesson_input());
        }
        if files.grammar == stdin && path.is_none_or(|it| it == stdin) {
            let message = "the grammar and the input cannot both be standard input";
            return Err(Diagnostic::error(message).hint("give the input with `-e TEXT`"));
        }
        match path {
            Some(path) if self.options.lexer.is_none() && files::looks_like_lexer(path) => {
                let message = format!("`{}` looks like a lexer, not an input", path.display());
                Err(Diagnostic::error(message).hint(
                    "put `--lexer` before it; to parse it as input, give `--lexer` another value, \
                     such as `none`",
                ))
            }
            Some(path) => files::read_input(path).map(Some),
            None if io::stdin().is_terminal() => Ok(None),
            None => files::read_input(stdin).map(Some),
        }
    }
}

fn input_given_twice() -> Diagnostic {
    Diagnostic::error("the input is given twice")
        .hint("name a file or use `-e`; if the text has spaces, put it in quotes")
}

/// Prints one line for all the `warning_count` warnings about a grammar whose lexer has `gaps`. The
/// doubts that bear on the input come with its verdict.
fn print_folded(gaps: &LexerGaps, warning_count: usize) {
    let mut line = format!("warning: {}", visible(&gaps.summary));
    if warning_count > gaps.warning_count {
        line += &format!(" (and {})", count(warning_count - gaps.warning_count, "other warning"));
    }
    // If standard error is closed, there is nowhere to say so.
    let _ = writeln!(io::stderr(), "{line}; `lrstep check` has the details");
}
