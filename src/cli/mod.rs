//! The commands, and what they print and return.

mod arguments;
mod debug;
mod grammar;
mod lexer;
mod parse;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser as _;

use self::arguments::{Arguments, Command, Format, GrammarAlone, Options, WithInput};
use crate::engine::{Breakpoint, Language, MAX_STEPS, Parser, Timeline};
use crate::files::{self, examples};
use crate::notation::Document;
use crate::optimize::{Optimisation, Runner};
use crate::progress::Progress;
use crate::repair::Strategy;
use crate::report::{self, Glyphs, Look, Narrator};
use crate::text::display::thousands;
use crate::text::{Diagnostic, Source};

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Refused(#[from] Diagnostic),
    #[error(transparent)]
    Output(#[from] io::Error),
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
    arguments.check()?;
    let is_interactive = io::stdout().is_terminal() && options.format == Format::Text;
    let glyphs = if options.ascii { &Glyphs::ASCII } else { &Glyphs::UNICODE };
    let look = Look { glyphs, colour: wants_colour(&io::stdout()) };
    let compares = matches!(command, Some(Command::Compare(_)));
    let mut job =
        Job { options, look, compares, out: BufWriter::with_capacity(1 << 16, io::stdout()) };
    let fine = match (command, grammar) {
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
        (None, grammar) if is_interactive => job.debug(grammar.as_deref(), input.as_deref()),
        (None, Some(grammar)) => job.trace(grammar, input.as_deref()),
        (None, None) => job.list_examples(),
    }?;
    job.out.flush()?;
    Ok(fine)
}

/// The machine that `--stage` asks for.
fn stage(parser: &Parser) -> Result<Option<Runner>, Diagnostic> {
    let Some(stage) = parser.language.document.settings.stage else { return Ok(None) };
    let optimisation = Arc::new(Optimisation::new(&parser.table, &Progress::default())?);
    Ok(Some(Runner { optimisation, stage }))
}

struct Job<'a, W> {
    options: &'a Options,
    look: Look,
    /// Whether `--repair` and `--models` name contenders, and are not settings.
    compares: bool,
    out: W,
}

impl<W: Write> Job<'_, W> {
    fn document(&self, grammar: &Path, warn: bool) -> Result<Document, Diagnostic> {
        let document = self.options.grammar_file(grammar, self.compares).read()?;
        if !self.compares
            && !document.samples.is_empty()
            && document.settings.repair.strategy != Strategy::Ranked
        {
            return Err(Diagnostic::error("only ranked repair learns from samples")
                .hint("add `--repair ranked`"));
        }
        document.warnings.iter().filter(|_| warn).for_each(complain);
        Ok(document)
    }

    fn language(&self, grammar: &Path) -> Result<Arc<Language>, Diagnostic> {
        let language = Language::new(self.document(grammar, true)?, &Progress::default())?;
        language.lexer_warnings().iter().for_each(complain);
        Ok(language)
    }

    fn parser(&self, grammar: &Path, warn: bool) -> Result<Arc<Parser>, Diagnostic> {
        let document = self.document(grammar, warn)?;
        let parser = Parser::open(document, self.options.max_states, &Progress::default())?;
        parser.language.lexer_warnings().iter().filter(|_| warn).for_each(complain);
        parser.warnings.iter().for_each(complain);
        // The process ends with the command, and freeing a parser piece by piece would only delay that.
        std::mem::forget(Arc::clone(&parser));
        Ok(parser)
    }

    /// The input that is named, or else what is piped in.
    fn given_input(
        &self,
        grammar: &Path,
        path: Option<&Path>,
    ) -> Result<Option<Arc<Source>>, Diagnostic> {
        let stdin = Path::new("-");
        let piped = (!io::stdin().is_terminal()).then_some(stdin);
        match (&self.options.text, path) {
            (Some(_), Some(_)) => Err(Diagnostic::error("the input is given twice")
                .hint("name a file or use `-e`; if the text has spaces, put it in quotes")),
            (Some(text), None) => Ok(Some(files::inline_input(text))),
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

    fn input(&self, grammar: &Path, path: Option<&Path>) -> Result<Arc<Source>, Diagnostic> {
        self.given_input(grammar, path)?.ok_or_else(|| {
            Diagnostic::error("there is no input")
                .hint("name a file, pipe one in, or use `-e TEXT`")
        })
    }

    fn trace(&mut self, grammar: &Path, input: Option<&Path>) -> Verdict {
        let parser = self.parser(grammar, true)?;
        let input = parser.language.scan(self.input(grammar, input)?);
        let settings = parser.language.document.settings.repair.clone();
        let breakpoints = Breakpoint::parse_all(&self.options.breakpoints, &parser)?;
        let stage = stage(&parser)?;
        let mut timeline = Timeline::new(parser, input, settings).on(stage);
        timeline.make(MAX_STEPS);
        if !timeline.is_complete() {
            let message = format!("the trace is past the limit of {} steps", thousands(MAX_STEPS));
            return Err(Diagnostic::error(message).hint("`lrstep parse` has no such limit").into());
        }
        let narrator = Narrator::new(&timeline, self.look.glyphs);
        let continuations = self.options.continuations.map(usize::from);
        match self.options.format {
            Format::Text if self.options.derivation => {
                report::derivation::text(&mut self.out, narrator)?
            }
            Format::Json if self.options.derivation => {
                report::derivation::json(&mut self.out, &timeline)?
            }
            Format::Text | Format::Dot => {
                report::trace::text(&mut self.out, narrator, &breakpoints, continuations)?
            }
            Format::Json => report::trace::json(&mut self.out, narrator, &breakpoints)?,
        }
        Ok(timeline.error_count() == 0)
    }

    /// What stands for the menu of examples when there is no terminal to show it on.
    fn list_examples(&mut self) -> Verdict {
        for example in examples::ALL {
            let command =
                example.grammar_file().command(&[&example.input_path().to_string_lossy()]);
            writeln!(self.out, "{}\n    {command}", example.title)?;
        }
        Ok(true)
    }
}
