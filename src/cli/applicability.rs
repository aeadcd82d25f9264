//! Which flags and formats apply to which command.
//!
//! Every flag is global, so that `lrstep --method lr0 check G` works. One table then decides both
//! what each `--help` lists and what is refused. A flag that asks for output is refused where it
//! does not apply. A setting is accepted and ignored, so that a script can give the same settings
//! to every command.

use clap::parser::ValueSource;
use clap::{ArgMatches, ValueEnum};

use self::Mode::*;
use super::arguments::{Arguments, Format, Options};
use crate::text::Diagnostic;
use crate::text::display::series;

/// What a run of `lrstep` does: one of the commands, or the debugger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Mode {
    Debugger,
    Parse,
    Compare,
    Trace,
    Tokens,
    Lexer,
    Check,
    Table,
    Sets,
    Classify,
    Transform,
    Optimize,
    Completions,
    Man,
}

impl Mode {
    pub fn reads_input(self) -> bool {
        READS_INPUT.contains(&self)
    }
}

/// The modes to which some flags apply.
pub struct FlagScope {
    /// The flags, by the names of their fields in `Options`.
    flags: &'static [&'static str],
    pub modes: &'static [Mode],
    pub kind: FlagKind,
}

/// What happens to a flag in a mode to which it does not apply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FlagKind {
    /// The table refuses nothing: the flag is ignored, unless [`check_combinations`] objects.
    Setting,
    /// The flag adds to a report in text or JSON, so it is refused with any other format too.
    Report { in_debugger: &'static str },
    /// The flag changes how a parse is run or stepped, and is refused.
    Stepping { in_debugger: &'static str },
}

const READS_GRAMMAR: &[Mode] = &[
    Debugger, Parse, Compare, Trace, Tokens, Lexer, Check, Table, Sets, Classify, Transform,
    Optimize,
];
const READS_INPUT: &[Mode] = &[Debugger, Parse, Compare, Trace, Tokens];
const READS_LOG: &[Mode] = &[Debugger, Parse, Trace, Tokens];
const USES_RULES: &[Mode] =
    &[Debugger, Parse, Compare, Trace, Check, Table, Sets, Classify, Transform, Optimize];

const fn settings(flags: &'static [&'static str], modes: &'static [Mode]) -> FlagScope {
    FlagScope { flags, modes, kind: FlagKind::Setting }
}

const fn report(
    flags: &'static [&'static str],
    modes: &'static [Mode],
    in_debugger: &'static str,
) -> FlagScope {
    FlagScope { flags, modes, kind: FlagKind::Report { in_debugger } }
}

const fn stepping(
    flags: &'static [&'static str],
    modes: &'static [Mode],
    in_debugger: &'static str,
) -> FlagScope {
    FlagScope { flags, modes, kind: FlagKind::Stepping { in_debugger } }
}

/// The scope of every flag. `transform` takes the settings because it prints them as directives.
const SCOPES: &[FlagScope] = &[
    settings(&["text"], READS_INPUT),
    settings(&["notation", "symbols", "format", "ascii"], READS_GRAMMAR),
    settings(&["lookahead", "start"], USES_RULES),
    settings(&["remove_left_recursion", "left_factor"], USES_RULES),
    settings(&["remove_useless", "remove_epsilon", "remove_units"], USES_RULES),
    settings(&["method"], &[Debugger, Parse, Compare, Trace, Check, Table, Transform, Optimize]),
    settings(&["max_states"], &[Debugger, Parse, Compare, Trace, Check, Table, Classify, Optimize]),
    settings(
        &["lexer", "token", "keywords", "start_condition"],
        &[Debugger, Parse, Compare, Trace, Tokens, Lexer, Check, Transform],
    ),
    settings(
        &["repair", "models", "avoid_insert", "avoid_delete", "keys", "validate"],
        &[Debugger, Parse, Compare, Trace, Transform],
    ),
    settings(&["scan_models"], &[Debugger, Parse, Compare, Trace, Tokens, Transform]),
    settings(&["learn", "glr", "strict"], &[Debugger, Parse, Compare, Trace]),
    settings(&["standalone"], &[Table, Sets, Trace, Parse]),
    report(&["continuations"], &[Trace], "press `v`"),
    report(&["fix", "diff"], &[Parse], "open the Repairs view"),
    report(&["steps"], &[Tokens], "press `x`"),
    report(&["rounds"], &[Sets], "open the Sets view"),
    report(&["construction"], &[Table], "open the Build view"),
    report(&["derivation"], &[Trace], "open the Tree view"),
    report(&["explain"], &[Parse, Check], "press `w`"),
    stepping(&["break"], &[Debugger, Trace], "press `B`"),
    stepping(&["stage"], &[Debugger, Parse, Trace, Optimize], "open the Optimiser view"),
    stepping(&["replay"], READS_LOG, "give the same arguments without the command"),
    settings(&["replay_parse"], READS_LOG),
    stepping(&["quiz"], &[Debugger], "which needs a terminal, press `z`"),
];

/// The row of the table for a flag.
pub fn scope_of(flag: &str) -> &'static FlagScope {
    SCOPES.iter().find(|it| it.flags.contains(&flag)).expect("every flag has a row in `SCOPES`")
}

/// The modes that can export in `format`, or `None` for text and JSON, which are never refused.
pub fn exporters(format: Format) -> Option<&'static [Mode]> {
    match format {
        Format::Text | Format::Json => None,
        Format::Markdown | Format::Csv => Some(&[Table, Sets, Trace]),
        Format::Latex => Some(&[Table, Sets, Trace, Parse]),
        Format::Dot => Some(&[Table, Parse, Lexer]),
    }
}

/// The word that stands for a format or a command on the command line.
pub fn value_name(value: &impl ValueEnum) -> String {
    value.to_possible_value().expect("no variant is skipped").get_name().to_owned()
}

/// The modes as a phrase, such as "the debugger and `trace`".
pub fn describe(modes: &[Mode]) -> String {
    let name = |mode: &Mode| match mode {
        Debugger => "the debugger".to_owned(),
        command => format!("`{}`", value_name(command)),
    };
    series(&modes.iter().map(name).collect::<Vec<_>>(), "and")
}

/// Refuses arguments that do not go with `mode` or with each other.
pub fn check(arguments: &Arguments, matches: &ArgMatches, mode: Mode) -> Result<(), Diagnostic> {
    check_combinations(arguments, mode)?;
    let require = |flag: &str, modes: &[Mode], in_debugger: &str| {
        if modes.contains(&mode) {
            return Ok(());
        }
        let message = format!("`--{flag}` applies to {}", describe(modes));
        Err(Diagnostic::error(message).hint(format!("in the debugger, {in_debugger}")))
    };
    let is_given = |flag: &str| matches.value_source(flag) == Some(ValueSource::CommandLine);
    let given: Vec<(&str, &FlagScope)> = SCOPES
        .iter()
        .flat_map(|scope| scope.flags.iter().map(move |&flag| (flag, scope)))
        .filter(|&(flag, _)| is_given(flag))
        .collect();

    let mut first_report_flag = None;
    for &(flag, scope) in &given {
        if let FlagKind::Report { in_debugger } = scope.kind {
            require(flag, scope.modes, in_debugger)?;
            first_report_flag.get_or_insert(flag);
        }
    }
    let format = format!("format {}", value_name(&arguments.options.format));
    let exporters = exporters(arguments.options.format);
    if let Some(modes) = exporters {
        require(&format, modes, "press `E`")?;
    }
    for &(flag, scope) in &given {
        if let FlagKind::Stepping { in_debugger } = scope.kind {
            require(flag, scope.modes, in_debugger)?;
        }
    }
    if exporters.is_some()
        && let Some(flag) = first_report_flag
    {
        let message = format!("`--{flag}` does not go with `--{format}`");
        return Err(Diagnostic::error(message).hint("use text or JSON"));
    }
    Ok(())
}

/// The refusals that have a message of their own.
fn check_combinations(arguments: &Arguments, mode: Mode) -> Result<(), Diagnostic> {
    let Arguments { command, grammar, options, .. } = arguments;
    let refuse = |message: &str, hint: &str| Err(Diagnostic::error(message).hint(hint));
    if command.is_some() && grammar.is_some() {
        refuse("the command comes before the grammar", "as in `lrstep check GRAMMAR`")
    } else if command.is_none() && grammar.is_none() && options.text.is_some() {
        refuse("there is no grammar", "as in `lrstep GRAMMAR -e TEXT`")
    } else if command.is_none() && grammar.is_none() && options.replay.is_some() {
        refuse("there is no grammar", "as in `lrstep GRAMMAR --replay LOG`")
    } else if options.replay.is_none() && options.replay_parse.is_some() {
        refuse("`--replay-parse` chooses a parse of a log", "add `--replay LOG`")
    } else if let Some(flag) = flag_against_replay(options) {
        let message = format!("`--{flag}` does not go with `--replay`");
        refuse(&message, "a replay shows only what the compiled parser did")
    } else if mode != Compare && (options.repair.len() > 1 || options.models.len() > 1) {
        refuse(
            "only `compare` takes several strategies or model lists",
            "give `--repair` and `--models` once",
        )
    } else if options.text.is_some() && !mode.reads_input() {
        refuse("this command reads no input, so `-e` does not apply", "`parse` reads one")
    } else if options.fix && options.diff && !options.is_json() {
        refuse("as text, only one of `--fix` and `--diff` can be printed", "JSON holds both")
    } else if options.continuations.is_some() && options.format != Format::Text {
        refuse("`--continuations` is printed only as text", "leave out `--format`")
    } else if options.standalone && options.format != Format::Latex {
        refuse("`--standalone` applies to LaTeX", "add `--format latex`")
    } else {
        Ok(())
    }
}

/// In a replay, the first flag that asks for a parse or a scan of lrstep's own.
fn flag_against_replay(options: &Options) -> Option<&'static str> {
    options.replay.as_ref()?;
    let flags = [
        ("repair", options.repair.iter().any(|it| it != "yacc")),
        ("stage", options.stage.is_some()),
        ("fix", options.fix),
        ("diff", options.diff),
        ("steps", options.steps),
    ];
    flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
}
