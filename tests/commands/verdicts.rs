//! Verdicts on Yacc grammars with flex lexers whose C code is not all followed.

use std::fs;

use regex_automata::meta::Regex;
use serde_json::{Value, json};

use super::{assert_json, has, run};

const NAMES: &str = "tests/cases/doubts/names.y";
const TYPEDEF: &str = "typedef int size; size n;";

/// A case writes a byte that is no UTF-8 as a lone surrogate. A `String` cannot hold one, so it is
/// moved to U+F0xx.
fn read_case(line: &str) -> Value {
    serde_json::from_str(&line.replace("\\udc", "\\uf0")).unwrap()
}

fn bytes_of(text: &str) -> Vec<u8> {
    let encode = |character: char| match character {
        '\u{f000}'..='\u{f0ff}' => vec![character as u8],
        _ => character.to_string().into_bytes(),
    };
    text.chars().flat_map(encode).collect()
}

/// What is wrong with the answer to one of `tests/cases/tokens.jsonl`, if anything is.
fn shortfall(case: &Value) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in case["files"].as_object().unwrap() {
        fs::write(folder.path().join(name), bytes_of(text.as_str().unwrap())).unwrap();
    }
    let strings =
        |key: &str| case[key].as_array().into_iter().flatten().map(|it| it.as_str().unwrap());
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_lrstep"));
    let output = command.current_dir(&folder).args(strings("args")).output().unwrap();
    let said = String::from_utf8([&output.stdout[..], &output.stderr].concat()).unwrap();
    let says = |pattern: &str| Regex::new(pattern).unwrap().is_match(&said);
    let has_json = |wanted| serde_json::from_slice(&output.stdout).is_ok_and(|it| has(&it, wanted));
    let holds = case["status"].as_array().unwrap().contains(&json!(output.status.code()))
        && strings("says").all(says)
        && !strings("never").any(says)
        && case.get("json").is_none_or(has_json);
    (!holds).then(|| format!("{}: {}\n{said}", case["name"], case["right"]))
}

#[test]
fn the_cases_have_the_verdicts_of_their_compiled_parsers() {
    let cases = include_str!("../cases/tokens.jsonl").lines();
    let shortfalls: Vec<String> = cases.filter_map(|line| shortfall(&read_case(line))).collect();
    assert!(shortfalls.is_empty(), "{}", shortfalls.join("\n"));
}

#[test]
fn a_supposition_is_shown_with_its_code() {
    let run = run(&["parse", NAMES, "-e", TYPEDEF]);
    assert_eq!((run.status, run.err.lines().count()), (0, 1));
    insta::assert_snapshot!(run.out);

    let doubt = |column: usize, supposed: Option<&str>| {
        json!({"line": 1, "column": column, "source": "tests/cases/doubts/names.l",
               "source_line": 4, "kinds": ["NAME", "TYPE_NAME"], "supposed": supposed})
    };
    let doubts = [doubt(13, None), doubt(19, Some("TYPE_NAME")), doubt(24, None)];
    for command in ["parse", "trace", "tokens"] {
        assert_json(&[command, NAMES, "-e", TYPEDEF], 0, json!({"doubts": doubts}));
    }
}

#[test]
fn every_command_says_what_it_supposes() {
    for command in ["parse", "trace", "tokens", "compare"] {
        let run = run(&[command, NAMES, "-e", TYPEDEF]);
        let out = run.out + &run.err;
        assert!(out.contains("\"size\" is TYPE_NAME, not NAME"), "{command}: {out}");
    }
}

#[test]
fn what_cannot_be_told_gets_no_repair() {
    let arguments = ["parse", NAMES, "-e", "int #include ;"];
    insta::assert_snapshot!(run(&arguments).out);
    let wanted = json!({"accepted": false, "membership": "unknown", "errors": [{"repair": null}]});
    assert_json(&arguments, 1, wanted);
    assert_eq!(run(&[&arguments[..], &["--fix"]].concat()).out.trim_end(), "int #include ;");
    assert!(run(&["compare", NAMES, "-e", "int #include ;"]).out.contains("cannot tell"));
}

#[test]
fn an_error_that_no_reading_helps_is_repaired() {
    let wanted =
        json!({"accepted": false, "errors": [{"column": 25, "repair": {"kind": "local"}}]});
    assert_json(&["parse", NAMES, "-e", "typedef int size; size n"], 1, wanted);
}

#[test]
fn strict_fails_on_any_doubt() {
    for command in ["parse", "trace", "compare"] {
        assert_eq!(run(&[command, NAMES, "-e", "int n;"]).status, 0);
        assert_eq!(run(&[command, NAMES, "-e", "int n;", "--strict"]).status, 1, "{command}");
    }
    assert_eq!(run(&["parse", "grammars/json.y", "-e", "[1]", "--strict"]).status, 0);
}

#[test]
fn the_library_says_what_it_supposes() {
    let grammar = include_str!("../cases/doubts/names.y");
    let parser = lrstep::Parser::with_lexer(grammar, include_str!("../cases/doubts/names.l"));
    let parse = parser.unwrap().parse(TYPEDEF).unwrap();
    assert!(parse.errors.is_empty());
    assert!(parse.doubts[1].contains("\"size\" is TYPE_NAME"), "{:?}", parse.doubts);
}
