//! Running the user's editor.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Opens `path` at `line` in `$VISUAL` or `$EDITOR`, and waits for the editor to end.
pub fn open(path: &Path, line: usize) -> Result<()> {
    let editor = variable("VISUAL")
        .or_else(|| variable("EDITOR"))
        .context("set EDITOR to edit the grammar from here")?;
    let words = split_command(editor);
    let (program, arguments) = words.split_first().context("EDITOR has an unclosed quote")?;
    let mut command = Command::new(program);
    command.args(arguments);

    // An absolute path cannot be taken for an option.
    let path = std::path::absolute(path)?;
    let path_and_line = format!("{}:{line}", path.display());
    match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("code" | "codium") => command.args(["--goto", &path_and_line]),
        Some("subl" | "zed" | "hx") => command.arg(path_and_line),
        _ => command.arg(format!("+{line}")).arg(path),
    };

    // Standard input may be the pipe that the input came from.
    if let Ok(terminal) = File::open("/dev/tty") {
        command.stdin(terminal);
    }
    let status = command.status().with_context(|| format!("cannot run `{program}`"))?;
    ensure!(status.success(), "`{program}` ended with {status}");
    Ok(())
}

/// The value of an environment variable, unless it is unset or blank.
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

/// Splits a command into words as a shell does, or into none if it has an unclosed quote. The path
/// of an existing file is one word, even with spaces in it.
fn split_command(command: String) -> Vec<String> {
    if Path::new(&command).is_file() {
        vec![command]
    } else {
        shlex::split(&command).unwrap_or_default()
    }
}
