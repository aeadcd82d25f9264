//! What lrstep prints about itself: its lessons, its shell completions and its man page.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::Arguments;
use super::{Job, Verdict};
use crate::files::examples;

impl<W: Write> Job<'_, W> {
    /// What stands for the menu when there is no terminal to show it on.
    pub(super) fn list_lessons(&mut self) -> Verdict {
        for entry in examples::menu() {
            let input: Vec<_> = entry.input.iter().map(|path| path.to_string_lossy()).collect();
            let command = entry.file.command(&input.iter().map(AsRef::as_ref).collect::<Vec<_>>());
            writeln!(self.out, "{}\n    {command}", entry.title)?;
        }
        Ok(true)
    }

    pub(super) fn completions(&mut self, shell: Shell) -> Verdict {
        // The generator would panic on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "lrstep", &mut script);
        self.out.write_all(&script)?;
        Ok(true)
    }

    pub(super) fn man(&mut self) -> Verdict {
        let (page, out) = (clap_mangen::Man::new(Arguments::command()), &mut self.out);
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        // The library's own list refers to a page for each command, and there is only this one.
        writeln!(out, ".SH COMMANDS")?;
        for command in Arguments::command().get_subcommands() {
            let about = command.get_about().map(ToString::to_string).unwrap_or_default();
            writeln!(out, ".TP\n.B {}\n{}", command.get_name(), about.replace('-', "\\-"))?;
        }
        page.render_options_section(out)?;
        let help =
            Arguments::command().get_after_help().map(ToString::to_string).unwrap_or_default();
        let examples =
            help.trim_start_matches("Examples:\n").replace('-', "\\-").replace('\'', "\\(aq");
        writeln!(out, ".SH EXAMPLES\n.nf\n{examples}\n.fi")?;
        Ok(true)
    }
}
