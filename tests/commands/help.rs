//! Each command's `--help` lists the flags that apply to it, and no others.

use super::{EXPRESSIONS, run};

const COMMANDS: [&str; 11] = [
    "parse",
    "compare",
    "trace",
    "tokens",
    "lexer",
    "check",
    "table",
    "sets",
    "classify",
    "transform",
    "optimize",
];

/// The flags that a command's help lists, or the debugger's if `command` is empty.
fn listed_flags(command: &[&str]) -> Vec<String> {
    let help = run(&[command, &["--help"]].concat()).out;
    // A flag is indented by two or six spaces, and the continuation of its text by more.
    let flag_lines =
        help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      -"));
    flag_lines.map(|line| line.split_whitespace().next().unwrap().replace(',', "")).collect()
}

#[test]
fn check_lists_only_its_own_flags() {
    assert_eq!(
        listed_flags(&["check"]).join(" "),
        "-h --method -k --start --max-states --notation --symbols --lexer --token --keywords \
         --start-condition --remove-left-recursion --left-factor --remove-useless --remove-epsilon \
         --remove-units --format --explain --ascii"
    );
    let help = run(&["check", "--help"]).out;
    assert!(help.contains("text or json") && !help.contains("latex"), "{help}");
    assert_eq!(listed_flags(&["man"]), ["-h"]);
}

#[test]
fn an_output_flag_is_listed_exactly_where_it_is_accepted() {
    let flags: [&[&str]; 12] = [
        &["-e", "id"],
        &["--fix"],
        &["--diff"],
        &["--steps"],
        &["--rounds"],
        &["--construction"],
        &["--derivation"],
        &["--explain"],
        &["--quiz"],
        &["--continuations", "1"],
        &["--break", "error"],
        &["--stage", "merge"],
    ];
    for command in COMMANDS {
        let listed = listed_flags(&[command]);
        for flag in flags {
            let is_accepted = run(&[&[command, EXPRESSIONS], flag].concat()).status < 2;
            assert_eq!(listed.contains(&flag[0].to_owned()), is_accepted, "{command} {flag:?}");
        }
    }
}

#[test]
fn every_flag_of_the_man_page_is_in_some_help() {
    let mut listed = listed_flags(&[]);
    listed.extend(COMMANDS.iter().flat_map(|command| listed_flags(&[command])));
    let man = run(&["man"]).out.replace("\\-", "-");
    let flags: Vec<&str> = man
        .lines()
        .filter_map(|line| line.strip_prefix("\\fB")?.split("\\fR").next())
        .filter(|word| word.starts_with('-'))
        .collect();
    assert!(flags.len() > 35, "{flags:?}");
    for flag in flags {
        assert!(listed.contains(&flag.to_owned()), "{flag}");
    }
}

#[test]
fn a_setting_is_accepted_before_the_command_and_where_it_is_not_listed() {
    let usual = run(&["check", EXPRESSIONS, "--method", "lr0"]);
    assert!(usual.out.contains("LR(0)"), "{}", usual.out);
    assert_eq!(run(&["--method", "lr0", "check", EXPRESSIONS]).out, usual.out);
    assert_eq!(run(&["--method", "lr0", "check", EXPRESSIONS, "--repair", "none"]).out, usual.out);
}
