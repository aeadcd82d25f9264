//! `--replay`, on the traces in `tests/logs`, which Bison 3.8.2's parsers wrote.

use std::fs;

use serde_json::{Value, json};

use super::{has, json_of, piped, run};

const CALC: &str = "tests/logs/calc.y";
const CALC_LOG: &str = "tests/logs/calc.log";
const SPLIT: &str = "tests/logs/split.y";
const SPLIT_LOG: &str = "tests/logs/split.log";

/// The trace of one parse of a log.
fn trace(log: &str, number: usize) -> String {
    let text = fs::read_to_string(log).unwrap();
    format!("Starting parse{}", text.split("Starting parse").nth(number).unwrap())
}

fn replayed(grammar: &str, log: impl Into<Vec<u8>>) -> (i32, Value) {
    let run = piped(&["parse", grammar, "--replay", "-", "--format", "json"], log);
    assert_eq!(run.err, "");
    (run.status, serde_json::from_str(&run.out).unwrap())
}

#[track_caller]
fn check(grammar: &str, log: impl Into<Vec<u8>>, status: i32, wanted: Value) {
    let (found_status, report) = replayed(grammar, log);
    assert!(found_status == status && has(&report, &wanted), "{found_status} {report}");
}

fn ending(name: &str) -> Value {
    json!({"agrees": true, "ending": name})
}

/// Runs `then` on the path of a copy of the calculator's grammar, in which `old` is `new`. Beside
/// it is a broken lexer.
fn with_edited_grammar<T>(old: &str, new: &str, then: impl FnOnce(&str) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("calc.y");
    fs::write(&path, fs::read_to_string(CALC).unwrap().replace(old, new)).unwrap();
    fs::write(path.with_extension("l"), "%%\n[ return").unwrap();
    then(path.to_str().unwrap())
}

#[test]
fn the_verdict_is_that_of_the_compiled_parser() {
    let recovery = json!([{"found": ";", "column": 5, "repair": {"kind": "yacc"}}]);
    for (number, status, wanted) in [
        (1, 0, json!({"reductions": [9, 9, 10, 9, 10, 3, 1], "replay": ending("finished")})),
        (2, 1, json!({"errors": recovery, "replay": ending("finished")})),
        (3, 1, json!({"errors": [{"repair": null}], "replay": ending("gave-up")})),
        (4, 0, json!({"accepted": true, "replay": ending("action-accepted")})),
        (5, 1, json!({"accepted": false, "replay": ending("action-aborted")})),
        (6, 1, json!({"membership": "unknown", "replay": ending("action-returned")})),
        (7, 0, json!({"reductions": [9, 13, 12, 3, 1], "replay": ending("finished")})),
        (8, 1, json!({"tokens": ["#", "error", ";"], "replay": ending("finished")})),
        (9, 1, json!({"errors": [{"found": "+"}], "replay": ending("gave-up")})),
    ] {
        check(CALC, trace(CALC_LOG, number), status, wanted);
    }
}

#[test]
fn a_glr_parse_follows_the_stack_that_survives() {
    for (number, status, wanted) in [
        (1, 0, json!({"reductions": [9, 2], "replay": ending("finished")})),
        (2, 1, json!({"errors": [{"index": 2}], "replay": ending("gave-up")})),
        (3, 0, json!({"reductions": [10, 4], "replay": ending("finished")})),
        (4, 1, json!({"errors": [], "replay": ending("ambiguous")})),
    ] {
        check(SPLIT, trace(SPLIT_LOG, number), status, wanted);
    }
}

#[test]
fn the_first_parse_to_fail_is_shown() {
    let (status, report) = json_of(&["parse", CALC, "--replay", CALC_LOG]);
    assert!(status == 1 && has(&report, &json!({"replay": {"parses": 9, "parse": 2}})));
    let text = run(&["parse", CALC, "--replay", CALC_LOG]).out;
    assert!(text.contains("parse 2 of 9, the first to be rejected"), "{text}");
    let third = run(&["parse", CALC, "--replay", CALC_LOG, "--replay-parse", "3", "--explain"]).out;
    assert!(third.contains("says: division by zero"), "{third}");
    let beyond = run(&["parse", CALC, "--replay", CALC_LOG, "--replay-parse", "10"]);
    assert!(beyond.status == 2 && beyond.err.contains("it has 9 parses"));
}

#[test]
fn a_parse_may_run_inside_an_action_of_another() {
    let inner = format!("{}-> $$", trace(CALC_LOG, 4));
    let log = trace(CALC_LOG, 1).replacen("-> $$", &inner, 1);
    check(CALC, log, 0, json!({"replay": {"parses": 2, "agrees": true, "ending": "finished"}}));
}

#[test]
fn other_output_and_other_wordings_change_nothing() {
    let log = trace(CALC_LOG, 2);
    let flex = "Reading a token: --accepting rule at line 3 (\"Entering state 0\")\n";
    for changed in [
        log.replace('\n', "\r\n"),
        log.replace('\n', "\r"),
        log.replace('\n', "\n[12:00:01] Shifting gears\n$1 = 5"),
        log.replace("Reading a token\n", flex).replace("\"end of file\"", "$end"),
        log.replace("Next token is ", "Next token is tick\n"),
        log.replace("Shifting token ';'", "Shif<tick>ting token ';'"),
        log.replace('"', ""),
        log.replace("Starting parse\n", ""),
    ] {
        assert_eq!(replayed(CALC, changed), replayed(CALC, log.clone()));
    }
    let with_bytes = [b"\xFF\0\xE9\n", log.as_bytes()].concat();
    assert_eq!(replayed(CALC, with_bytes), replayed(CALC, log));
}

#[test]
fn bison_2_accepts_without_shifting_the_end() {
    let log = trace(CALC_LOG, 1).replace("Reading a token\n", "Reading a token: ");
    let (before, _) = log.split_once("Shifting token \"end of file\"").unwrap();
    let old = format!("{before}Stack now 0 7\nCleanup: popping nterm list ()\n");
    check(CALC, old, 0, json!({"replay": ending("finished")}));
}

#[test]
fn a_log_that_is_cut_off_has_no_verdict() {
    let log = trace(CALC_LOG, 1);
    let replay = ending("cut-off");
    let wanted =
        json!({"accepted": false, "errors": [], "membership": "unknown", "replay": replay});
    for length in (20..log.find("Shifting token \"end").unwrap()).step_by(97) {
        check(CALC, &log[..length], 1, wanted.clone());
    }
    let text = piped(&["parse", CALC, "--replay", "-"], &log[..400]).out;
    assert!(text.contains("no verdict: the log is cut off"), "{text}");
}

#[test]
fn an_error_counts_if_the_program_ends_in_its_report() {
    let log = trace(CALC_LOG, 2);
    let end = log.find("Error: popping").unwrap();
    check(CALC, &log[..end], 1, json!({"errors": [{"found": ";"}], "replay": ending("cut-off")}));
}

#[test]
fn the_first_disagreement_is_named() {
    let log = trace(CALC_LOG, 1);
    for (old, new, line, step, program) in [
        ("%left", "%right", 31, 6, "reduces by rule 10, e → e + e"),
        ("(whole) number\"", "digit\"", 5, 1, "reads the token \"a (whole) number\""),
        ("e: NUM", "e: NUM '!'", 9, 2, "reduces by a rule"),
        (
            " | e '+' e\n | e '/' e",
            " | e '/' e\n | e '+' e",
            31,
            6,
            "reduces by e → e + e as rule 10",
        ),
    ] {
        let disagreement = json!({"log_line": line, "step": step, "trace": program});
        let wanted =
            json!({"accepted": true, "replay": {"agrees": false, "disagreement": disagreement}});
        with_edited_grammar(old, new, |grammar| check(grammar, log.clone(), 1, wanted));
    }
    let renumbered = log.replacen("Entering state 1\n", "Entering state 9\n", 1);
    check(CALC, renumbered, 1, json!({"replay": {"disagreement": {"trace": "goes to state 9"}}}));
}

#[test]
fn the_input_is_shown_only_if_it_fits() {
    let located = trace(CALC_LOG, 1);
    let unlocated = located.replace("(1.", "(: ").replace(": 30)", ")");
    let tokens = |log: &str, text: &str| {
        let run = with_edited_grammar("%%", "%%", |grammar| {
            piped(&["tokens", grammar, "-e", text, "--replay", "-", "--format", "json"], log)
        });
        assert_eq!((run.status, &run.err[..]), (0, ""));
        serde_json::from_str::<Value>(&run.out).unwrap()
    };
    let shown =
        |report: Value| (report["replay"]["text"].clone(), report["tokens"][4]["column"].clone());
    assert_eq!(shown(tokens(&located, "1 + 2 + 30; # end")), (json!("input"), json!(9)));
    assert_eq!(shown(tokens(&unlocated, "1+2+30;")), (json!("input"), json!(5)));
    assert_eq!(shown(tokens(&located, "1 + 2 + 31;")), (json!("trace"), json!(9)));
    assert_eq!(shown(tokens(&located, "1 - 2 + 30;")), (json!("trace"), json!(9)));
}

#[test]
fn what_is_no_trace_is_refused_with_the_recipe() {
    for log in ["", "1 + 2;\n", "yydebug: state 0, reading 257 (NUM)\n"] {
        let run = piped(&["parse", CALC, "--replay", "-"], log);
        assert!(run.status == 2 && run.err.contains("yydebug = 1"), "{}", run.err);
    }
    let tail = piped(&["trace", CALC, "--replay", "-"], &trace(CALC_LOG, 1)[60..]);
    assert!(tail.status == 2 && tail.err.contains("only the later part"), "{}", tail.err);
    for flags in [&["--repair", "ranked"][..], &["--method", "ll"], &["--fix"], &["--left-factor"]]
    {
        assert_eq!(run(&[&["parse", CALC, "--replay", CALC_LOG], flags].concat()).status, 2);
    }
}
