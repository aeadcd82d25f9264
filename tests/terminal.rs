//! The debugger in a real pseudo-terminal.
#![cfg(unix)]

mod common;

use std::fs;
use std::process::Command;

use common::Terminal;

const EXPRESSIONS: &str = "$LRSTEP grammars/expressions.grammar";

/// Runs `command`, then prints its status and whether the terminal's modes are as before.
fn watched(command: &str) -> Terminal {
    let script = format!(
        r#"modes=$(stty -g); {command}; status=$?
        [ "$modes" = "$(stty -g)" ] && echo "status $status, modes restored"; read line"#
    );
    Terminal::run(&script)
}

#[track_caller]
fn assert_restored(terminal: &mut Terminal, status: i32) {
    let screen = terminal.shows(&format!("status {status}, modes restored")).emulator.screen();
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}

#[test]
fn it_starts_on_the_lessons_steps_and_quits() {
    let mut terminal = watched("cd / && $LRSTEP");
    terminal.shows("Shift and reduce").press("\r").shows("step 1 of 14");
    terminal.press("\x1B[C\x1B[C").shows("step 3 of 14").press("\x1B[D").shows("step 2 of 14");
    assert!(
        terminal
            .press("\x1B[F")
            .shows("Done: the input is accepted")
            .emulator
            .screen()
            .alternate_screen()
    );
    assert_restored(terminal.press("q"), 0);
}

#[test]
fn it_follows_a_resize() {
    let mut terminal = watched(&format!("{EXPRESSIONS} -e 'id + id'"));
    assert!(!terminal.shows("q quit").emulator.screen().contents().contains("The tree grows here"));
    terminal.resize(160, 45).shows("The tree grows here");
}

#[test]
fn input_is_piped_while_keys_come_from_the_terminal() {
    let mut terminal = watched(&format!("echo 'left right' | {EXPRESSIONS}"));
    terminal.shows("piped input").press("c").shows("no action on id \"right\"");
    assert_restored(terminal.press("\x03"), 0);
}

#[test]
fn it_asks_for_an_input_and_hands_it_back_on_leaving() {
    let mut terminal = watched(EXPRESSIONS);
    terminal.shows("Tab:").press("\x1B[200~q * c\x1B[201~\r").shows("outcome: accepted").press("q");
    assert_restored(terminal.shows("lrstep grammars/expressions.grammar -e 'q * c'"), 0);
}

#[test]
fn the_terminal_is_restored_after_an_error() {
    let mut terminal = watched(&format!("{EXPRESSIONS} -e id --max-states 3"));
    assert_restored(terminal.shows("over 3 states"), 2);
}

#[test]
fn the_terminal_is_restored_after_sigterm() {
    let folder = tempfile::tempdir().unwrap();
    let pid = folder.path().join("pid");
    let mut terminal =
        watched(&format!("sh -c 'echo $$ > {}; exec {EXPRESSIONS} -e id'", pid.display()));
    terminal.shows("step 1 of");
    let kill = format!("kill -TERM {}", fs::read_to_string(pid).unwrap());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_restored(&mut terminal, 128 + 15);
}

#[test]
fn the_editor_opens_on_the_rule_and_its_edit_is_loaded() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g"), "S -> A\nA -> a\n").unwrap();
    fs::write(folder.path().join("edit"), r#"[ "$1" = +2 ] && echo 'A -> a b' >> "$2""#).unwrap();
    let command = format!(
        "cd {} && EDITOR='sh edit' $LRSTEP g -e 'a b' --break 'token a'",
        folder.path().display()
    );
    let mut terminal = watched(&command);
    terminal
        .shows("Breakpoint: a shift of a")
        .press("e")
        .shows("Reloaded the grammar")
        .shows("accepted");
    assert_restored(terminal.press("q"), 0);
}

#[test]
fn no_color_leaves_the_terminals_own_colours() {
    for (setting, is_plain) in [("NO_COLOR=1", true), ("NO_COLOR=", false)] {
        let mut terminal = watched(&format!("{setting} {EXPRESSIONS} -e 'id id'"));
        let screen = terminal.shows("q quit").emulator.screen();
        let mut cells =
            (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
        assert_eq!(cells.all(|cell| cell.fgcolor() == vt100::Color::Default), is_plain);
    }
}
