//! The commands, and what they print and return.

mod about;
mod arguments;
mod debug;
mod grammar;
mod lexer;
mod parse;
mod scope;
mod trace;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser as _;

use self::arguments::{Arguments, Command, Format, GrammarAlone, Options, WithInput};
use crate::engine::{Language, Parser};
use crate::files;
use crate::notation::Document;
use crate::repair::Strategy;
use crate::report::{Glyphs, OutputStyle};
use crate::text::{Diagnostic, Source};
use crate::util::progress::{Progress, WorkError};

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Refused(#[from] Diagnostic),
    #[error(transparent)]
    Output(#[from] io::Error),
}

impl From<WorkError> for Failure {
    fn from(error: WorkError) -> Self {
        Self::Refused(error.expect_refusal())
    }
}

/// Whether a command found nothing wrong.
type Verdict = Result<bool, Failure>;

/// Runs `lrstep` on the process's arguments.
pub fn run() -> ExitCode {
    let error = match dispatch(&Arguments::parse()) {
        Ok(fine) => return ExitCode::from(u8::from(!fine)),
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Output(error)) => {
            Diagnostic::error(format!("cannot write the output: {error}"))
        }
        Err(Failure::Refused(error)) => error,
    };
    complain(&error);
    ExitCode::from(2)
}

fn complain(diagnostic: &Diagnostic) {
    let mut stderr = io::stderr();
    let text = diagnostic.render(wants_colour(&stderr));
    // If standard error is closed too, there is nowhere left to say so.
    let _ = writeln!(stderr, "{text}\n");
}

fn wants_colour(stream: &impl IsTerminal) -> bool {
    let set = |name: &str| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && set("NO_COLOR").is_empty() && set("TERM") != "dumb"
}

fn dispatch(arguments: &Arguments) -> Verdict {
    let Arguments { command, grammar, input, options } = arguments;
    let is_interactive = io::stdout().is_terminal() && options.format == Format::Text;
    arguments.check(is_interactive)?;
    let glyphs = if options.ascii { &Glyphs::ASCII } else { &Glyphs::UNICODE };
    let look = OutputStyle { glyphs, colour: wants_colour(&io::stdout()) };
    let compares = matches!(command, Some(Command::Compare(_)));
    let mut job =
        Job { options, look, compares, out: BufWriter::with_capacity(1 << 16, io::stdout()) };
    let fine = match (command, grammar) {
        (Some(Command::Parse(WithInput { grammar, input })), _)
            if matches!(options.format, Format::Latex | Format::Dot) =>
        {
            job.tree(grammar, input.as_deref())
        }
        (Some(Command::Parse(WithInput { grammar, input })), _) => {
            job.parse(grammar, input.as_deref())
        }
        (Some(Command::Compare(WithInput { grammar, input })), _) => {
            job.compare(grammar, input.as_deref())
        }
        (Some(Command::Trace(WithInput { grammar, input })), _) => {
            job.trace(grammar, input.as_deref())
        }
        (Some(Command::Tokens(WithInput { grammar, input })), _) => {
            job.tokens(grammar, input.as_deref())
        }
        (Some(Command::Lexer(GrammarAlone { grammar })), _) => job.lexer(grammar),
        (Some(Command::Check(GrammarAlone { grammar })), _) => job.check(grammar),
        (Some(Command::Table(GrammarAlone { grammar })), _) => job.table(grammar),
        (Some(Command::Sets(GrammarAlone { grammar })), _) => job.sets(grammar),
        (Some(Command::Classify(GrammarAlone { grammar })), _) => job.classify(grammar),
        (Some(Command::Transform(GrammarAlone { grammar })), _) => job.transform(grammar),
        (Some(Command::Optimize(GrammarAlone { grammar })), _) => job.optimize(grammar),
        (Some(Command::Completions { shell }), _) => job.completions(*shell),
        (Some(Command::Man), _) => job.man(),
        (None, grammar) if is_interactive => job.debug(grammar.as_deref(), input.as_deref()),
        (None, Some(grammar)) => job.trace(grammar, input.as_deref()),
        (None, None) => job.list_lessons(),
    }?;
    job.out.flush()?;
    Ok(fine)
}

struct Job<'a, W> {
    options: &'a Options,
    look: OutputStyle,
    /// Whether `--repair` and `--models` name contenders, and are not settings.
    compares: bool,
    out: W,
}

impl<W: Write> Job<'_, W> {
    fn document(&self, grammar: &Path, warn: bool) -> Result<Document, Diagnostic> {
        let document = self.options.grammar_file(grammar, self.compares).read()?;
        if !self.compares
            && !self.options.learn.is_empty()
            && document.settings.repair.strategy != Strategy::Ranked
        {
            return Err(Diagnostic::error("only ranked repair learns from samples")
                .hint("add `--repair ranked`"));
        }
        document.warnings.iter().filter(|_| warn).for_each(complain);
        Ok(document)
    }

    fn language(&self, grammar: &Path) -> Result<(Document, Arc<Language>), Failure> {
        let document = self.document(grammar, true)?;
        let language = Language::new(document.definition(), &Progress::default())?;
        language.warnings.iter().for_each(complain);
        Ok((document, language))
    }

    fn parser(&self, grammar: &Path, warn: bool) -> Result<(Document, Arc<Parser>), Failure> {
        let document = self.document(grammar, warn)?;
        let parser =
            Parser::open(document.definition(), self.options.max_states, &Progress::default())?;
        parser.language.warnings.iter().filter(|_| warn).for_each(complain);
        parser.warnings.iter().for_each(complain);
        // The process ends with the command, and freeing a parser piece by piece would only delay that.
        std::mem::forget(Arc::clone(&parser));
        Ok((document, parser))
    }

    /// The input that is named, or else the lesson's, or else what is piped in.
    fn given_input(
        &self,
        document: &Document,
        grammar: &Path,
        path: Option<&Path>,
    ) -> Result<Option<Arc<Source>>, Diagnostic> {
        let stdin = Path::new("-");
        let piped = (!io::stdin().is_terminal()).then_some(stdin);
        match (&self.options.text, path) {
            (Some(_), Some(_)) => Err(Diagnostic::error("the input is given twice")
                .hint("name a file or use `-e`; if the text has spaces, put it in quotes")),
            (Some(text), None) => Ok(Some(files::inline_input(text))),
            (None, None) if document.lesson_input().is_some() => Ok(document.lesson_input()),
            (None, Some(path)) if self.options.lexer.is_none() && files::looks_like_lexer(path) => {
                let error = Diagnostic::error(format!(
                    "`{}` looks like a lexer, not an input",
                    path.display()
                ));
                Err(error.hint("put `--lexer` before it; to parse it as input, give `--lexer` another value, such as `none`"))
            }
            (None, _) if grammar == stdin && path.is_none_or(|path| path == stdin) => {
                let error =
                    Diagnostic::error("the grammar and the input cannot both be standard input");
                Err(error.hint("give the input with `-e TEXT`"))
            }
            (None, _) => path.or(piped).map(files::read_input).transpose(),
        }
    }

    fn input(
        &self,
        document: &Document,
        grammar: &Path,
        path: Option<&Path>,
    ) -> Result<Arc<Source>, Diagnostic> {
        self.given_input(document, grammar, path)?.ok_or_else(|| {
            Diagnostic::error("there is no input")
                .hint("name a file, pipe one in, or use `-e TEXT`")
        })
    }
}
