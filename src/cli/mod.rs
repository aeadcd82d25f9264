//! The command line: reads the arguments, runs one command, and turns its result into an exit
//! status.

mod about;
mod applicability;
mod arguments;
mod compare;
mod debug;
mod grammar;
mod help;
mod lexer;
mod loading;
mod parse;
mod trace;

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::process::ExitCode;

use clap::FromArgMatches;

use self::applicability::Mode;
use self::arguments::{Arguments, Command, Format, Options};
use self::loading::Loader;
use crate::report::{Glyphs, Narrator, OutputStyle};
use crate::text::Diagnostic;
use crate::util::progress::WorkError;

const OUTPUT_BUFFER_BYTES: usize = 1 << 16;

/// How a command ended. The discriminant is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Fine = 0,
    /// The input has errors or, for `check`, the grammar has unexpected conflicts.
    FoundErrors = 1,
    CouldNotRun = 2,
}

impl Status {
    fn from_error_count(count: usize) -> Self {
        Self::from_verdict(count == 0)
    }

    fn from_verdict(is_fine: bool) -> Self {
        if is_fine { Self::Fine } else { Self::FoundErrors }
    }
}

/// What the commands that print have in common.
struct Invocation<'a> {
    options: &'a Options,
    loader: Loader<'a>,
    style: OutputStyle,
    out: BufWriter<Stdout>,
}

/// Runs `lrstep` on the process's arguments.
pub fn run() -> ExitCode {
    let status = run_arguments().unwrap_or_else(|error| {
        print_diagnostic(&into_diagnostic(error));
        Status::CouldNotRun
    });
    ExitCode::from(status as u8)
}

fn run_arguments() -> anyhow::Result<Status> {
    let matches = help::command_line().get_matches();
    let arguments = Arguments::from_arg_matches(&matches)?;
    let options = &arguments.options;
    let mode = match &arguments.command {
        Some(command) => command.mode(),
        None if io::stdout().is_terminal() && options.format == Format::Text => Mode::Debugger,
        None => Mode::Trace,
    };
    applicability::check(&arguments, &matches, mode)?;

    let loader = Loader::new(options, mode);
    let glyphs = if options.ascii { &Glyphs::ASCII } else { &Glyphs::UNICODE };
    let style = OutputStyle { glyphs, colour: wants_colour(&io::stdout()) };
    if mode == Mode::Debugger {
        return debug::run(&arguments, loader, style);
    }

    let out = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout());
    let result = print_command(&arguments, &mut Invocation { options, loader, style, out });
    // A file that cannot be read gives a `Diagnostic`, so an I/O error here is one of writing.
    result.or_else(|error| match error.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(io::ErrorKind::BrokenPipe) => Ok(Status::Fine),
        Some(_) => Err(error.context("cannot write the output")),
        None => Err(error),
    })
}

/// Runs any command but the debugger.
fn print_command(arguments: &Arguments, invocation: &mut Invocation) -> anyhow::Result<Status> {
    let status = match &arguments.command {
        Some(Command::Parse(files)) => match arguments.options.format {
            Format::Latex | Format::Dot => trace::tree(invocation, files),
            _ => parse::parse(invocation, files),
        },
        Some(Command::Compare(files)) => compare::compare(invocation, files),
        Some(Command::Trace(files)) => trace::trace(invocation, files),
        Some(Command::Tokens(files)) => lexer::tokens(invocation, files),
        Some(Command::Lexer(file)) => lexer::lexer(invocation, &file.grammar),
        Some(Command::Check(file)) => grammar::check(invocation, &file.grammar),
        Some(Command::Table(file)) => grammar::table(invocation, &file.grammar),
        Some(Command::Sets(file)) => grammar::sets(invocation, &file.grammar),
        Some(Command::Classify(file)) => grammar::classify(invocation, &file.grammar),
        Some(Command::Transform(file)) => grammar::transform(invocation, &file.grammar),
        Some(Command::Optimize(file)) => grammar::optimize(invocation, &file.grammar),
        Some(Command::Completions { shell }) => about::completions(&mut invocation.out, *shell),
        Some(Command::Man) => about::man(&mut invocation.out),
        None => match arguments.files() {
            Some(files) => trace::trace(invocation, &files),
            None => about::list_lessons(&mut invocation.out),
        },
    }?;
    invocation.out.flush()?;
    Ok(status)
}

/// The message for a failure. A fault in a file keeps its place and hint; any other error is shown
/// with its chain of causes.
fn into_diagnostic(error: anyhow::Error) -> Diagnostic {
    match error.downcast::<WorkError>() {
        Ok(error) => error.expect_refusal(),
        Err(error) => error.downcast().unwrap_or_else(|it| Diagnostic::error(format!("{it:#}"))),
    }
}

/// Prints an error or a warning on standard error.
fn print_diagnostic(diagnostic: &Diagnostic) {
    let mut stderr = io::stderr();
    let text = diagnostic.render(wants_colour(&stderr));
    // If standard error is closed too, there is nowhere left to say so.
    let _ = writeln!(stderr, "{text}\n");
}

/// After a listing of a parse, says on standard error what it rests on: how a replay ends and where
/// it disagrees, or the doubts.
fn print_notes(invocation: &mut Invocation, narrator: Narrator) -> io::Result<()> {
    invocation.out.flush()?;
    let stderr = &mut io::stderr();
    // A closed standard error must not change the result.
    let _ = match narrator.replay() {
        Some(replay) => replay.write_summary(stderr, wants_colour(&io::stderr())),
        None => {
            let doubts = narrator.wording.all_doubts(narrator.timeline.doubtful_reductions());
            narrator.wording.doubts().write_after_listing(stderr, &doubts)
        }
    };
    Ok(())
}

fn wants_colour(stream: &impl IsTerminal) -> bool {
    let variable = |name: &str| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}
