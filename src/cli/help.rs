//! The help texts. Each command's `--help` lists only the flags that apply to it; the man page and
//! the completions list them all.

use clap::{Arg, CommandFactory, ValueEnum};

use super::applicability::{self, FlagKind, Mode, value_name};
use super::arguments::{Arguments, Format};
use crate::text::display::series;

pub const EXAMPLES: &str = "  \
  lrstep                                    choose a built-in lesson
  lrstep week3.lesson --quiz                open a lesson, and guess each step
  lrstep expr.grammar -e 'id * id + id'     step through a parse
  lrstep parse json.y data.json             report errors and their repairs
  lrstep parse gram.y query.sql --explain   why is this rejected?
  lrstep gram.y --replay trace.log          step through what the compiled parser did
  lrstep compare lua.y broken.lua           see what each repair strategy does
  lrstep check gram.y                       list symbols and conflicts
  lrstep classify expr.grammar              is it LR(0), SLR, LALR, LR or LL?
  lrstep table expr.grammar --format latex  the table, for a handout";

pub const EXIT_STATUS: &str =
    "Exit status: 0 fine; 1 syntax errors (for check: unexpected conflicts); 2 could not run.";

/// The flags that mean something else to one command, each with its help there.
const SPECIAL_HELP: &[(&str, Mode, &str)] = &[
    ("lookahead", Mode::Sets, "The length of the strings in FIRST and FOLLOW [default: 1]"),
    ("lookahead", Mode::Classify, "The largest k to try [default: 3]"),
    (
        "stage",
        Mode::Optimize,
        "Print this stage: split, default-reductions, merge, unit-rules, floyd-evans, compact, \
         branch-table, nest or share",
    ),
    (
        "repair",
        Mode::Compare,
        "The strategies to compare, from models, ranked, global, panic, yacc and none",
    ),
    ("models", Mode::Compare, "A list of models to compare, as in 'X 0 1, X 1 2'; may be repeated"),
];

/// The command line that is parsed. Every command accepts every flag, and hides those that do not
/// apply to it.
pub fn command_line() -> clap::Command {
    let root = Arguments::command();
    let flags: Vec<Arg> = root.get_arguments().filter(|it| it.is_global_set()).cloned().collect();
    // A command's own copy of a flag takes the place of the global one.
    let root = root.mut_subcommands(|command| {
        let mode = Mode::from_str(command.get_name(), false).expect("every command has a mode");
        command.args(flags.iter().map(|flag| as_shown_in(mode, flag.clone())))
    });
    let root = root.mut_args(|argument| {
        if argument.is_global_set() { as_shown_in(Mode::Debugger, argument) } else { argument }
    });
    root.after_help(format!(
        "The flags above are the debugger's. `lrstep COMMAND --help` lists those of a command.\n\n\
         Examples:\n{EXAMPLES}\n\n{EXIT_STATUS}"
    ))
}

/// A flag as the `--help` of one mode shows or hides it.
fn as_shown_in(mode: Mode, flag: Arg) -> Arg {
    let name = flag.get_id().as_str();
    if !applicability::scope_of(name).modes.contains(&mode) {
        flag.hide(true)
    } else if name == "format" {
        flag.hide_possible_values(true).help(format_help(mode))
    } else if let Some(&(.., help)) = SPECIAL_HELP.iter().find(|it| (it.0, it.1) == (name, mode)) {
        flag.help(help)
    } else {
        flag
    }
}

/// The help of `--format`, with only the formats that `mode` can print.
fn format_help(mode: Mode) -> String {
    let trees_or_automata = match mode {
        Mode::Debugger => {
            return "Any format but text prints the trace, as `trace` does".to_owned();
        }
        Mode::Parse => "; latex and dot print the tree",
        Mode::Table => "; dot prints the automaton",
        _ => "",
    };
    let applies =
        |&&format: &&Format| applicability::exporters(format).is_none_or(|it| it.contains(&mode));
    let names: Vec<String> =
        Format::value_variants().iter().filter(applies).map(value_name).collect();
    format!("{}{trees_or_automata}", series(&names, "or"))
}

/// The command line with no flag hidden. The help of each flag names the commands that take it, and
/// what else it means to some of them.
pub fn full_reference() -> clap::Command {
    Arguments::command().mut_args(|argument| {
        if !argument.is_global_set() {
            return argument;
        }
        let name = argument.get_id().as_str();
        let scope = applicability::scope_of(name);
        let mut help = argument.get_help().expect("every flag has a doc comment").to_string();
        if scope.kind != FlagKind::Setting {
            help = format!("For {}. {help}", applicability::describe(scope.modes));
        }
        for &(flag, mode, special) in SPECIAL_HELP {
            if flag == name {
                help += &format!(". For {}: {special}", applicability::describe(&[mode]));
            }
        }
        argument.help(help)
    })
}
