//! `compare`, `--fix`, `--diff` and `--learn`, on the command line.

use std::fs;

use serde_json::json;

use super::{BLOCKS, has, json_of, piped, run};

const TWICE: &str = "inputs/blocks/two-declarations.txt";

fn fixed_bytes(flag: &str, input: &[u8]) -> (Option<i32>, Vec<u8>) {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_lrstep"));
    let output =
        command.args(["parse", "grammars/json.y", "-", flag]).write_stdin(input).output().unwrap();
    (output.status.code(), output.stdout)
}

#[test]
fn a_ranked_repair_tells_its_edits_and_its_score() {
    let (status, found) =
        json_of(&["parse", "grammars/lua.y", "inputs/lua/missing-end.lua", "--repair", "ranked"]);
    let edits = json!([{"line": 4, "removed": [], "added": ["END"]}]);
    let repair = json!({"kind": "ranked", "edits": edits, "score": {"rank": 1, "stops_at": null}});
    assert!(
        status == 1 && has(&found, &json!({"errors": [{"found": "$", "repair": repair}]})),
        "{found}"
    );
    let score = &found["errors"][0]["repair"]["score"];
    let sum: f64 =
        score["reasons"].as_object().unwrap().values().map(|it| it.as_f64().unwrap()).sum();
    assert!((sum - score["cost"].as_f64().unwrap()).abs() < 1e-9);
    let trace = run(&["trace", BLOCKS, "-e", "BEGIN ENTEGER I ; END", "--repair", "ranked"]).out;
    assert!(
        trace.contains(
            "candidate 1: respell \"ENTEGER\" as \"INTEGER\" (line 1); parses to the end; cost"
        ),
        "{trace}"
    );
}

#[test]
fn compare_counts_what_each_strategy_does() {
    let (status, found) = json_of(&[
        "compare",
        BLOCKS,
        TWICE,
        "--models",
        "X 1 2, 1 2 3",
        "--models",
        "2 3 4",
        "--repair",
        "panic",
        "--keys",
        "; END",
    ]);
    let wanted = json!([
        {"name": "models 1", "models": "X 1 2, 1 2 3", "skipped": 2, "popped": 2, "errors": [{"repair": {"kind": "global"}}]},
        {"name": "models 2", "deleted": 2, "inserted": 0, "complete": true},
        {"repair": "panic", "skipped": 2, "popped": 0, "text": "BEGIN\n  INTEGER I ;\n  ;\n  I = EXP\nEND\n"},
    ]);
    assert!(status == 1 && has(&found["strategies"], &wanted), "{found}");
    let usual = json_of(&["compare", "grammars/calculator.y", "-e", "1;"]);
    let names = ["models", "ranked", "global", "panic", "yacc"].map(|name| json!({"name": name}));
    assert!(usual.0 == 0 && has(&usual.1, &json!({"accepted": true, "strategies": names})));
    insta::assert_snapshot!(run(&["compare", BLOCKS, "inputs/blocks/missing-semicolon.txt"]).out);
    insta::assert_snapshot!(
        run(&[
            "compare",
            "grammars/pascal.grammar",
            "inputs/pascal/slips.pas",
            "--repair",
            "models,panic"
        ])
        .out
    );
}

#[test]
fn fix_and_diff_print_and_leave_the_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (path, broken) = (folder.path().join("a.json"), "[1,\n 2\n 3]");
    fs::write(&path, broken).unwrap();
    let name = path.to_str().unwrap();
    let fixed = run(&["parse", "grammars/json.y", name, "--fix"]);
    assert_eq!((fixed.status, &fixed.out[..]), (1, "[1,\n 2,\n 3]"));
    assert!(fixed.err.contains("insert \",\" before \"3\""));
    let patch = "@@ -1,3 +1,3 @@\n [1,\n- 2\n+ 2,\n  3]\n\\ No newline at end of file\n";
    assert_eq!(
        run(&["parse", "grammars/json.y", name, "--diff"]).out,
        format!("--- {name}\n+++ {name}\n{patch}")
    );
    assert_eq!(json_of(&["parse", "grammars/json.y", name, "--fix"]).1["fixed"], fixed.out);
    assert_eq!(fs::read_to_string(&path).unwrap(), broken);
    let lossy = piped(&["parse", "grammars/json.y", "--fix", "--repair", "panic"], "[1 2]");
    assert!(
        lossy.out == "[ 2]" && lossy.err.contains("recovery dropped 1 of the input's 4 tokens")
    );
    let sound = |flag| piped(&["parse", "grammars/json.y", flag], "[1] ");
    assert_eq!(
        [sound("--fix"), sound("--diff")].map(|it| (it.status, it.out + &it.err)),
        [(0, "[1] ".into()), (0, String::new())]
    );
}

#[test]
fn a_fix_is_saved_as_the_file_was() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for (broken, meant) in [
        (b"[\"\xE9\"\r\n2,\n3]\r".to_vec(), b"[\"\xE9\",\r\n2,\n3]\r".to_vec()),
        ("\u{FEFF}[1 2]\r\n".into(), "\u{FEFF}[1, 2]\r\n".into()),
        (utf16("\u{FEFF}[\"ε\"\r\n2]"), utf16("\u{FEFF}[\"ε\",\r\n2]")),
    ] {
        assert_eq!(fixed_bytes("--fix", &broken), (Some(1), meant));
    }
    assert!(fixed_bytes("--diff", b"[1\r\n2]\r\n").1.ends_with(b"-[1\r\n+[1,\r\n 2]\r\n"));
    assert_eq!(fixed_bytes("--diff", &utf16("\u{FEFF}[1 2]")), (Some(2), Vec::new()));
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let sample = "inputs/blocks/correct.txt";
    for (arguments, cause) in [
        (&["parse", BLOCKS, TWICE, "--learn", sample][..], "add `--repair ranked`"),
        (
            &["parse", BLOCKS, TWICE, "--repair", "ranked", "--learn", "absent"],
            "cannot read the sample",
        ),
        (&["parse", BLOCKS, TWICE, "--repair", "ranked", "--repair", "panic"], "only `compare`"),
        (&["trace", BLOCKS, TWICE, "--fix"], "`--fix` applies to `parse`"),
        (&["compare", BLOCKS, TWICE, "--repair", "ranked,best"], "unknown repair strategy `best`"),
        (&["parse", BLOCKS, TWICE, "--avoid-insert", "BEGN"], "did you mean `BEGIN`?"),
    ] {
        let run = run(arguments);
        assert!(run.status == 2 && run.err.contains(cause), "{}", run.err);
    }
    let learnt = run(&["parse", BLOCKS, sample, "--repair", "ranked", "--learn", sample, TWICE]);
    assert!(
        learnt.status == 0 && learnt.err.contains("two-declarations.txt:3:3"),
        "{}",
        learnt.err
    );
}
