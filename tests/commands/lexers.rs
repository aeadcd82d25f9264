//! `.scan` files, lexical correction and the automaton, on the command line.

use serde_json::json;

use super::{assert_json, json_of, run};

const MESSAGES: &str = "grammars/messages.bnf";
const BACKING_UP: &str = "grammars/backing-up.bnf";

#[test]
fn strings_keep_the_texts_that_the_paper_gives() {
    let strings =
        json!([{"kind": "string", "text": "A\"B", "written": "\"A\"\"B\""}, {"text": ""}]);
    assert_json(
        &["tokens", MESSAGES, "-e", r#""A""B" """#],
        0,
        json!({"tokens": strings, "errors": []}),
    );
}

#[test]
fn the_dot_ends_a_comment_at_its_first_closing_mark() {
    let count = |lexer| {
        let (_, parse) =
            json_of(&["parse", MESSAGES, "inputs/messages/comments.txt", "--lexer", lexer]);
        parse["tokens"].as_array().unwrap().len()
    };
    assert_eq!([count("grammars/messages.scan"), count("grammars/greedy.scan")], [6, 3]);
}

#[test]
fn corrections_are_among_the_errors_in_order() {
    let text = "show show 1; let a :- 2; show 1 2;";
    let repair = json!({"kind": "lexical", "model": "X 1 2 3 4", "removed": "-", "added": "="});
    let lexical = json!({"index": 6, "line": 1, "column": 21, "found": "-", "expected": ["="], "repair": repair});
    assert_json(&["tokens", MESSAGES, "-e", text], 1, json!({"errors": [lexical]}));
    let errors = json!([{"index": 1}, lexical, {"index": 11}]);
    for command in ["parse", "trace"] {
        assert_json(&[command, MESSAGES, "-e", text], 1, json!({"errors": errors}));
        assert_json(&[command, MESSAGES, "-e", "show @a;"], 1, json!({"accepted": false}));
    }
    assert!(
        run(&["parse", MESSAGES, "-e", text])
            .out
            .contains("1 lexical error and 2 syntax errors, repaired")
    );
}

#[test]
fn scan_models_turn_correction_on_for_any_lexer() {
    let arguments = ["parse", "grammars/json.y", "-e", "[tru, 1]"];
    assert_json(&arguments, 1, json!({"errors": [{"repair": {"kind": "local"}}]}));
    let corrected = [&arguments[..], &["--scan-models", "X 0 1"]].concat();
    assert_json(&corrected, 1, json!({"errors": [{"column": 5, "repair": {"added": "e"}}]}));
}

#[test]
fn a_fix_has_the_corrections_and_reads_back() {
    for (text, fixed) in [
        ("let a :- \"x\"; show@a;", "let a := \"x\"; show a;"),
        ("show 1; :- show 2;", "show 1; show 2;"),
    ] {
        assert_eq!(run(&["parse", MESSAGES, "-e", text, "--fix"]).out, fixed);
        assert_eq!(run(&["parse", MESSAGES, "-e", fixed]).status, 0);
    }
}

#[test]
fn the_automaton_in_json_can_be_run() {
    let (_, lexer) = json_of(&["lexer", BACKING_UP]);
    let accepted = |text: &str| {
        let mut state = lexer["starts"][0]["state"].as_u64()?;
        for c in text.chars() {
            let classes = lexer["classes"].as_array()?;
            let class =
                classes.iter().position(|it| it["ranges"][0] == json!([c as u32, c as u32]))?;
            let transitions = lexer["states"][state as usize]["transitions"].as_array()?;
            state = transitions.iter().find(|it| it["class"] == class)?["to"].as_u64()?;
        }
        lexer["rules"][lexer["states"][state as usize]["accepts"].as_u64()? as usize]["kind"]
            .as_str()
    };
    assert_eq!(["ab", "abcd", "abcde", "b"].map(accepted), [Some("ab"), None, Some("abcde"), None]);
}

#[test]
fn steps_as_json() {
    let (_, value) = json_of(&["tokens", BACKING_UP, "-e", "abcd", "--steps"]);
    let first = value["steps"].as_array().unwrap().iter().filter(|it| it["token"] == 0);
    let names: Vec<&str> = first.map(|it| it["step"].as_str().unwrap()).collect();
    assert_eq!(names.join(" "), "start read read read read stop back_up win token");
}

#[test]
fn text_outputs() {
    for (name, arguments) in [
        ("automaton", &["lexer", MESSAGES][..]),
        ("dot", &["lexer", "grammars/json.y", "--format", "dot"]),
        ("steps", &["tokens", MESSAGES, "-e", "let a:-\"\"", "--steps"]),
    ] {
        insta::assert_snapshot!(name, run(arguments).out);
    }
    assert!(run(&["lexer", "grammars/pascal.grammar", "--ascii"]).out.is_ascii());
}

#[test]
fn what_does_not_apply_is_refused() {
    for (arguments, cause) in [
        (&["tokens", MESSAGES, "--format", "dot"][..], "applies to `table`, `parse` and `lexer`"),
        (&["parse", MESSAGES, "--steps"], "applies to `tokens`"),
        (&["check", MESSAGES, "--keywords", "upper"], "`any-case` or `exact`"),
        (&["parse", MESSAGES, "grammars/greedy.scan"], "looks like a lexer"),
    ] {
        let run = run(arguments);
        assert!(run.status == 2 && run.err.contains(cause), "{arguments:?}: {}", run.err);
    }
}
