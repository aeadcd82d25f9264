//! Starting the debugger.

use std::path::{Path, PathBuf};

use super::Status;
use super::arguments::{Arguments, GrammarAndInput, Options};
use super::loading::{Loader, STDIN};
use crate::debugger::InputOrigin;
use crate::files;
use crate::report::OutputStyle;
use crate::text::Diagnostic;
use crate::tui::{self, Start};

/// Opens the debugger. Files are read before it takes the terminal over, so that a fault in them is
/// reported as any command reports it.
pub fn run(arguments: &Arguments, loader: Loader, style: OutputStyle) -> anyhow::Result<Status> {
    let options = &arguments.options;
    let start = match arguments.files() {
        Some(files) => Some(read_files(&files, options, loader)?),
        None => None,
    };
    tui::run(start, style, options.max_states, options.quiz)?;
    Ok(Status::Fine)
}

fn read_files(
    files: &GrammarAndInput,
    options: &Options,
    loader: Loader,
) -> Result<Start, Diagnostic> {
    let mut file = loader.grammar_file(&files.grammar);
    file.replay = loader.replay_files(files)?;
    let document = file.read()?;
    let breakpoints = options.breakpoints();
    if let Some(replay) = &file.replay {
        // The program that writes to a pipe may need the terminal until it ends.
        replay.read()?;
        let source = files::inline_input("");
        return Ok(Start { file, document, origin: InputOrigin::Replay, source, breakpoints });
    }
    let named_origin = if options.text.is_some() {
        Some(InputOrigin::Text)
    } else if let Some(path) = &files.input {
        Some(InputOrigin::File(path.clone()))
    } else if document.lesson_input().is_some() {
        Some(InputOrigin::Lesson)
    } else {
        None
    };
    let (origin, source) = if let Some(origin) = named_origin {
        (origin, loader.input(&document, files)?)
    } else if files.grammar == Path::new(STDIN) && document.lesson.is_none() {
        // The grammar has used up standard input, so the debugger asks for the input.
        (InputOrigin::Missing, files::inline_input(""))
    } else {
        match loader.optional_input(&document, files)? {
            Some(piped) if !piped.text().is_empty() => {
                (InputOrigin::File(PathBuf::from(STDIN)), piped)
            }
            _ => (InputOrigin::Missing, files::inline_input("")),
        }
    };
    Ok(Start { file, document, origin, source, breakpoints })
}
