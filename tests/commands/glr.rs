//! `--glr` and `%glr-parser`.

use serde_json::json;

use super::{Run, assert_json, piped, run};

const NOT_LALR: &str = "grammars/not-lalr.grammar";

/// A cast that is also a declaration, with `marks` on the two rules that compete.
fn casts(marks: [&str; 2]) -> String {
    let [first, second] = marks;
    format!(
        "%glr-parser\n%token T ID\n%%\nstmt: expr ';' {first} | decl {second};\n\
         expr: ID | T '(' expr ')';\ndecl: T '(' ID ')' ';';\n"
    )
}

fn parse(grammar: &str, input: &str, flags: &[&str]) -> Run {
    piped(&[&["parse", "-", "-e", input], flags].concat(), grammar)
}

#[test]
fn every_command_follows_the_route() {
    for command in ["parse", "trace", "compare"] {
        assert_eq!(run(&[command, NOT_LALR, "-e", "b d a"]).status, 1, "{command}");
        assert_eq!(run(&[command, NOT_LALR, "--glr", "-e", "b d a"]).status, 0, "{command}");
    }
    let wanted = json!({"accepted": true, "ambiguous": false, "reductions": [6, 4]});
    assert_json(&["parse", NOT_LALR, "--glr", "-e", "b d a"], 0, wanted);
}

#[test]
fn an_error_expects_the_tokens_of_every_parse() {
    let wanted = json!({"membership": "not_a_sentence", "errors": [{"expected": ["a", "c"]}]});
    assert_json(&["parse", NOT_LALR, "--glr", "-e", "b d b"], 1, wanted);
}

#[test]
fn two_trees_are_shown_where_they_differ() {
    let result = parse("E -> E + E | ( E ) | n", "( ( n ) + n + n )", &["--glr", "--ascii"]);
    assert_eq!(result.status, 0);
    insta::assert_snapshot!(result.out);
}

#[test]
fn a_yacc_file_is_told_what_its_compiled_parser_does() {
    let said = |marks| parse(&casts(marks), "T ( ID ) ;", &[]).out;
    assert!(said(["", ""]).contains("stops with \"syntax is ambiguous\""));
    assert!(said(["%merge <both>", "%merge <both>"]).contains("which `both` merges"));
    assert!(said(["%dprec 1", "%dprec 2"]).starts_with("<text>: accepted, 5 tokens\n"));
}

#[test]
fn a_long_input_is_still_found_ambiguous() {
    let input = "a ".repeat(2_000);
    assert!(
        parse("L -> L S | S\nS -> a | A\nA -> a", &input, &["--glr"]).out.contains("1,999 more")
    );
}

#[test]
fn the_flag_is_refused_where_it_cannot_work() {
    for flags in [["--method", "ll"], ["--method", "LR(2)"], ["--stage", "share"]] {
        let result = run(&[&["parse", NOT_LALR, "--glr", "-e", "d a"], &flags[..]].concat());
        assert!(result.status == 2 && result.err.contains("`--glr` cannot run"), "{}", result.err);
    }
}

#[test]
fn the_library_follows_the_directive() {
    let parse = lrstep::Parser::new(&casts(["", ""])).unwrap().parse("T ( ID ) ;").unwrap();
    assert!(parse.errors.is_empty() && parse.is_ambiguous);
}
