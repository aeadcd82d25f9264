//! Lessons, exports, and what is needed to install. `scripts/exports.py` also compiles the exports.

use serde_json::json;

use super::{BLOCKS, EXPRESSIONS, assert_json, piped, run};

#[test]
fn every_command_takes_a_lesson_with_its_input_and_settings() {
    let lesson = "builtin:short-model.lesson";
    assert_json(&["parse", lesson], 1, json!({"errors": [{"repair": {"model": "X 0 1"}}, {}]}));
    assert_json(&["parse", lesson, "--models", "2 3 4"], 1, json!({"errors": [{}]}));
    assert_json(&["parse", lesson, "-e", "BEGIN END"], 0, json!({"accepted": true}));
    assert_json(&["check", "lessons/lr0.lesson"], 1, json!({"method": "lr0"}));
}

#[test]
fn exports_of_a_small_grammar() {
    let export = |command: &str, format| {
        let input: &[&str] =
            if matches!(command, "trace" | "parse") { &["-e", "a | é"] } else { &[] };
        let arguments = [&[command, "-", "--format", format], input].concat();
        piped(&arguments, "S -> a '|' T_1\nT_1 -> é | '=' | ε").out
    };
    let all = [
        ("table", "markdown"),
        ("table", "csv"),
        ("table", "dot"),
        ("sets", "latex"),
        ("trace", "markdown"),
        ("parse", "dot"),
        ("parse", "latex"),
    ];
    insta::assert_snapshot!(all.map(|(command, format)| export(command, format)).join("\n"));
}

#[test]
fn a_tree_shows_its_repairs() {
    let tree = run(&["parse", BLOCKS, "inputs/blocks/missing-semicolon.txt", "--format", "dot"]);
    assert!(tree.status == 1 && tree.out.contains(r#"label="[+;]""#), "{}", tree.out);
}

#[test]
fn a_deep_tree_is_a_graph_but_no_picture() {
    let deep = format!("{}a{}", "(".repeat(50_000), ")".repeat(50_000));
    let tree = |format| piped(&["parse", EXPRESSIONS, "--format", format], deep.clone());
    assert_eq!(tree("dot").out.matches("->").count(), 5 * 50_000 + 3);
    assert!(tree("latex").err.contains("LaTeX's limit"));
}

#[test]
fn completions_and_the_man_page_know_every_flag() {
    for arguments in [&["completions", "bash"][..], &["completions", "fish"], &["man"]] {
        let text = run(arguments).out.replace('\\', "");
        assert!(text.contains("scan-models") && text.contains("optimize"), "{arguments:?}");
    }
}

#[test]
fn what_does_not_apply_is_refused() {
    for (arguments, cause) in [
        (
            &["check", EXPRESSIONS, "--format", "csv"][..],
            "`--format csv` applies to `table`, `sets` and `trace`",
        ),
        (&["check", EXPRESSIONS, "-e", "id"], "reads no input"),
        (&["parse", EXPRESSIONS, "-e", "id", "--fix", "--diff"], "only one of"),
        (&["trace", EXPRESSIONS, "--continuations", "2", "--format", "json"], "only as text"),
        (&["table", EXPRESSIONS, "--standalone"], "--format latex"),
        (&["sets", EXPRESSIONS, "--rounds", "--format", "csv"], "does not go with"),
        (&["table", "grammars/predictive.grammar", "--format", "dot"], "no automaton"),
        (&[EXPRESSIONS, "-e", "a", "--quiz"], "needs a terminal"),
    ] {
        let run = run(arguments);
        assert!(run.status == 2 && run.err.contains(cause), "{arguments:?}: {}", run.err);
    }
}

#[test]
fn a_drawn_tree_is_the_sentence_alone_and_says_when_it_is_not_whole() {
    let tree = run(&["parse", "grammars/json.y", "-e", "[1]", "--format", "dot"]);
    assert!(tree.out.contains("NUMBER") && !tree.out.contains('$') && tree.err.is_empty());
    let lost = run(&["parse", "builtin:lr0.lesson", "--format", "dot"]);
    assert!(lost.status == 1 && lost.err.contains("1 error, stopped"), "{}", lost.err);
}

#[test]
fn the_drawn_automaton_has_the_merged_lookaheads() {
    assert!(run(&["table", EXPRESSIONS, "--format", "dot"]).out.contains("F → id •  [+ * ) $]"));
}

#[test]
fn a_yacc_grammar_without_a_lexer_says_how_it_read_the_input() {
    let parse = |lexer| run(&["parse", "grammars/json.y", "-e", "[1,]", "--lexer", lexer]).out;
    assert!(parse("none").contains("give `--lexer FILE`"));
    assert!(!parse("grammars/json.l").contains("--lexer"));
}

const WORDS: &str =
    "lrstep lesson 1\nmethod: slr\nlookahead: 2\ntoken: W=[a-z]+\n== grammar\nS -> W\n";

#[test]
fn flags_win_over_a_lesson_as_they_do_over_a_grammar() {
    let status = |text| piped(&["parse", "-", "--token", "W=[0-9]+", "-e", text], WORDS).status;
    assert_eq!([status("12"), status("abc")], [0, 1]);
    assert!(piped(&["check", "-", "--method", "lr"], WORDS).out.contains("LR(2)"));
    assert!(piped(&["check", "-", "--method", "lalr"], WORDS).out.contains("LALR(1)"));
}

#[test]
fn a_transformed_grammar_keeps_its_tokens_and_settings() {
    let transformed = |text| piped(&["transform", "-", "--remove-useless"], text).out;
    let status =
        |grammar: &str, text| piped(&["parse", "-", "-e", text], grammar.to_owned()).status;
    let lesson = transformed(WORDS);
    assert!(
        lesson.contains("%method slr\n%lookahead 2") && status(&lesson, "abc") == 0,
        "{lesson}"
    );
    let class = transformed("S ::= \"(\" [^#x41] \")\" | [#x100-#x2000]");
    assert_eq!(["(B)", "(A)"].map(|it| status(&class, it)), [0, 1], "{class}");
}

#[test]
fn check_finds_a_breakpoint_that_the_debugger_would_refuse() {
    let check = |spot| piped(&["check", "-"], WORDS.replace("==", &format!("break: {spot}\n==")));
    assert_eq!(check("rule 1").status, 0);
    let refused = check("rule 7");
    assert_eq!(refused.status, 2);
    assert!(refused.err.contains("there is no rule `7`"), "{}", refused.err);
}

#[test]
fn a_token_flag_declares_its_name_with_spaces_around_it_too() {
    for flag in ["word=[a-z]+", "word =[a-z]+"] {
        assert_eq!(piped(&["parse", "-", "--token", flag, "-e", "ab"], "<s> ::= <word>").status, 0);
    }
}
