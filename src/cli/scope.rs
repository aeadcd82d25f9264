//! Which output flag applies to which command. One that does not is refused, and never ignored.

use clap::ValueEnum;

use super::arguments::{Arguments, Command, Format};
use crate::text::Diagnostic;
use crate::text::display::series;

/// What the form without a command is called, if it opens the screen. If not, it is `trace`.
const DEBUGGER: &str = "the debugger";

impl Command {
    fn takes_input(&self) -> bool {
        matches!(
            self,
            Command::Parse(_) | Command::Compare(_) | Command::Trace(_) | Command::Tokens(_)
        )
    }

    fn name(&self) -> &'static str {
        match self {
            Command::Parse(_) => "`parse`",
            Command::Compare(_) => "`compare`",
            Command::Trace(_) => "`trace`",
            Command::Tokens(_) => "`tokens`",
            Command::Lexer(_) => "`lexer`",
            Command::Check(_) => "`check`",
            Command::Table(_) => "`table`",
            Command::Sets(_) => "`sets`",
            Command::Optimize(_) => "`optimize`",
            Command::Classify(_)
            | Command::Transform(_)
            | Command::Completions { .. }
            | Command::Man => "another",
        }
    }
}

impl Arguments {
    pub fn check(&self, is_interactive: bool) -> Result<(), Diagnostic> {
        let Self { command, grammar, options, .. } = self;
        let refuse = |message: &str, hint: &str| Err(Diagnostic::error(message).hint(hint));
        let name = command
            .as_ref()
            .map_or(if is_interactive { DEBUGGER } else { "`trace`" }, Command::name);
        if command.is_some() && grammar.is_some() {
            return refuse("the command comes before the grammar", "as in `lrstep check GRAMMAR`");
        } else if command.is_none() && grammar.is_none() && options.text.is_some() {
            return refuse("there is no grammar", "as in `lrstep GRAMMAR -e TEXT`");
        } else if options.repair.len().max(options.models.len()) > 1 && name != "`compare`" {
            return refuse(
                "only `compare` takes several strategies or model lists",
                "give `--repair` and `--models` once",
            );
        } else if options.text.is_some() && command.as_ref().is_some_and(|it| !it.takes_input()) {
            return refuse(
                "this command reads no input, so `-e` does not apply",
                "`parse` reads one",
            );
        } else if options.fix && options.diff && !options.is_json() {
            return refuse(
                "as text, only one of `--fix` and `--diff` can be printed",
                "JSON holds both",
            );
        } else if options.continuations.is_some() && options.format != Format::Text {
            return refuse("`--continuations` is printed only as text", "leave out `--format`");
        } else if options.standalone && options.format != Format::Latex {
            return refuse("`--standalone` applies to LaTeX", "add `--format latex`");
        }
        // Each flag, whether it is given, the commands that take it, and what stands for it in the debugger.
        let reports: [(&str, bool, &[&str], &str); 8] = [
            ("--continuations", options.continuations.is_some(), &["`trace`"], "press `v`"),
            ("--fix", options.fix, &["`parse`"], "open the Repairs view"),
            ("--diff", options.diff, &["`parse`"], "open the Repairs view"),
            ("--steps", options.steps, &["`tokens`"], "press `x`"),
            ("--rounds", options.rounds, &["`sets`"], "open the Sets view"),
            ("--construction", options.construction, &["`table`"], "open the Build view"),
            ("--derivation", options.derivation, &["`trace`"], "open the Tree view"),
            ("--explain", options.explain, &["`parse`", "`check`"], "press `w`"),
        ];
        let format = options
            .format
            .to_possible_value()
            .map_or_else(String::new, |it| format!("--format {}", it.get_name()));
        let exporters: &[&str] = match options.format {
            Format::Text | Format::Json => &[],
            Format::Markdown | Format::Csv => &["`table`", "`sets`", "`trace`"],
            Format::Latex => &["`table`", "`sets`", "`trace`", "`parse`"],
            Format::Dot => &["`table`", "`parse`", "`lexer`"],
        };
        let others: [(&str, bool, &[&str], &str); 4] = [
            (&format, !exporters.is_empty(), exporters, "press `E`"),
            ("--break", !options.breakpoints.is_empty(), &[DEBUGGER, "`trace`"], "press `B`"),
            (
                "--stage",
                options.stage.is_some(),
                &[DEBUGGER, "`parse`", "`trace`", "`optimize`"],
                "open the Optimiser view",
            ),
            ("--quiz", options.quiz, &[DEBUGGER], "which needs a terminal, press `z`"),
        ];
        let mut given = reports.iter().chain(&others).filter(|it| it.1);
        if let Some((flag, _, commands, instead)) = given.find(|it| !it.2.contains(&name)) {
            let message = format!("`{flag}` applies to {}", series(commands, "and"));
            return refuse(&message, &format!("in the debugger, {instead}"));
        }
        match reports.iter().find(|it| it.1 && !exporters.is_empty()) {
            Some((flag, ..)) => {
                refuse(&format!("`{flag}` does not go with `{format}`"), "use text or JSON")
            }
            None => Ok(()),
        }
    }
}
