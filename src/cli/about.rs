//! What lrstep prints about itself: its lessons, its shell completions and its man page.

use std::io::Write;

use anyhow::Result;
use clap_complete::Shell;

use super::{Status, help};
use crate::files::examples;

/// Lists the built-in lessons, in place of the menu when there is no terminal to show it on.
pub fn list_lessons(out: &mut impl Write) -> Result<Status> {
    for entry in examples::menu() {
        let input = entry.input.as_ref().map(|path| path.to_string_lossy());
        let command = entry.file.command(input.as_deref().as_slice());
        writeln!(out, "{}\n    {command}", entry.title)?;
    }
    Ok(Status::Fine)
}

pub fn completions(out: &mut impl Write, shell: Shell) -> Result<Status> {
    // The script goes through a buffer, because the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut help::full_reference(), "lrstep", &mut script);
    out.write_all(&script)?;
    Ok(Status::Fine)
}

pub fn man(out: &mut impl Write) -> Result<Status> {
    let reference = help::full_reference();
    let page = clap_mangen::Man::new(reference.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    // clap_mangen's own list of commands refers to a page for each, and there is only this page.
    writeln!(out, ".SH COMMANDS")?;
    for command in reference.get_subcommands() {
        let about = command.get_about().expect("every command has a doc comment").to_string();
        writeln!(out, ".TP\n.B {}\n{}", command.get_name(), about.replace('-', "\\-"))?;
    }
    page.render_options_section(out)?;
    let examples = help::EXAMPLES.replace('-', "\\-").replace('\'', "\\(aq");
    writeln!(out, ".SH EXAMPLES\n.nf\n{examples}\n\n{}\n.fi", help::EXIT_STATUS)?;
    Ok(Status::Fine)
}
