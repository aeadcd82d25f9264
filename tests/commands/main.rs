//! The command line and its JSON, which are a contract.

mod accuracy;
mod course;
mod flex_files;
mod glr;
mod handouts;
mod help;
mod lexers;
mod optimiser;
mod repairs;
mod replay;
mod verdicts;

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const EXPRESSIONS: &str = "grammars/expressions.grammar";
const BLOCKS: &str = "grammars/blocks.grammar";

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn piped(arguments: &[&str], stdin: impl Into<Vec<u8>>) -> Run {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_lrstep"));
    let output = command.args(arguments).write_stdin(stdin).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn run(arguments: &[&str]) -> Run {
    piped(arguments, "")
}

fn json_of(arguments: &[&str]) -> (i32, Value) {
    let run = run(&[arguments, &["--format", "json"]].concat());
    (
        run.status,
        serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{}{}", run.out, run.err)),
    )
}

/// Whether `value` has all that `wanted` has. More fields may be added.
fn has(value: &Value, wanted: &Value) -> bool {
    match (value, wanted) {
        (_, Value::Object(fields)) => {
            fields.iter().all(|(key, it)| value.get(key).is_some_and(|own| has(own, it)))
        }
        (Value::Array(own), Value::Array(items)) => {
            own.len() == items.len() && own.iter().zip(items).all(|(a, b)| has(a, b))
        }
        _ => value == wanted,
    }
}

#[track_caller]
fn assert_json(arguments: &[&str], status: i32, wanted: Value) {
    let (found, value) = json_of(arguments);
    assert!(found == status && has(&value, &wanted), "status {found}: {value}");
}

#[test]
fn every_notation_case_accepts_and_rejects() {
    for line in include_str!("../cases/notations.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        for (key, status) in [("accepts", 0), ("rejects", 1)] {
            for input in case[key].as_array().unwrap() {
                let run = piped(
                    &["parse", "-", "-e", input.as_str().unwrap()],
                    case["grammar"].as_str().unwrap(),
                );
                assert_eq!(
                    run.status, status,
                    "{} on {input}\n{}{}",
                    case["name"], run.out, run.err
                );
            }
        }
    }
}

#[test]
fn check_as_json() {
    let wanted = json!({
        "notation": "textbook", "start": "E", "terminals": ["+", "*", "(", ")", "id"],
        "nonterminals": ["E", "T", "F"], "rules": 7, "states": 12,
        "conflicts": {"shift_reduce": 0, "reduce_reduce": 0}, "warnings": [],
    });
    assert_json(&["check", EXPRESSIONS], 0, wanted);
    assert_json(
        &["--method", "lr0", "check", EXPRESSIONS],
        1,
        json!({"conflicts": {"shift_reduce": 2}}),
    );
    assert_json(
        &["check", "grammars/dangling-else.grammar"],
        0,
        json!({"conflicts": {"shift_reduce": 1}}),
    );
}

#[test]
fn table_as_json() {
    let (_, table) = json_of(&["table", EXPRESSIONS, "--method", "lr0"]);
    assert_eq!(table["action"][1], json!({"+": ["s6"], "$": ["acc"]}));
    assert_eq!(table["action"][2]["*"], json!(["s7", "r2"]));
    assert_eq!(table["goto"][0], json!({"E": 1, "T": 2, "F": 3}));
}

#[test]
fn tokens_as_json() {
    let token = |kind, text, line, column| json!({"kind": kind, "text": text, "line": line, "column": column});
    let tokens = [token("id", "été", 1, 1), token("+", "+", 1, 4), token("id", "b", 2, 2)];
    assert_json(
        &["tokens", EXPRESSIONS, "-e", "été+\r\n\tb $"],
        0,
        json!({"tokens": tokens, "errors": []}),
    );
    assert_json(
        &["tokens", EXPRESSIONS, "-e", "a @@"],
        1,
        json!({"errors": [{"text": "@@", "column": 3}]}),
    );
}

#[test]
fn parse_as_json() {
    let wanted = json!({"accepted": true, "tokens": ["id", "+", "id"], "reductions": [6, 4, 2, 6, 4, 1], "errors": []});
    assert_json(&["parse", EXPRESSIONS, "-e", "a+b"], 0, wanted);
    let error = json!({
        "index": 3, "line": 3, "column": 3, "found": "ID", "expected": [";", ","],
        "repair": {"kind": "local", "model": "X 0 1", "result": [";", "ID", "="]},
    });
    let arguments = ["parse", BLOCKS, "inputs/blocks/missing-semicolon.txt", "--models", "X 0 1"];
    assert_json(&arguments, 1, json!({"accepted": false, "errors": [error]}));
    let global =
        json!({"errors": [{"repair": {"kind": "global", "nonterminal": "LV", "skipped": 2}}]});
    assert_json(
        &["parse", BLOCKS, "inputs/blocks/two-declarations.txt", "--repair", "global"],
        1,
        global,
    );
    let halted = json!({"tokens": ["id", "id", "id"], "errors": [{"index": 1, "repair": null}]});
    assert_json(&["parse", EXPRESSIONS, "-e", "a b c", "--repair", "none"], 1, halted);
}

#[test]
fn trace_as_json_and_at_breakpoints() {
    let step = |step, rule| json!({"step": step, "action": "reduce", "rule": rule});
    let wanted = json!({"accepted": true, "steps": [step(8, 2), step(13, 1)]});
    assert_json(&["trace", EXPRESSIONS, "-e", "id*id+id", "--break", "rule E"], 0, wanted);
}

#[test]
fn text_outputs() {
    for (name, arguments) in [
        ("parse", &["parse", "grammars/pascal.grammar", "inputs/pascal/slips.pas"][..]),
        ("parse_global", &["parse", "grammars/pascal.grammar", "inputs/pascal/garbled.pas"]),
        (
            "trace",
            &[
                "trace",
                BLOCKS,
                "inputs/blocks/two-declarations.txt",
                "--models",
                "1 2 3",
                "--continuations",
                "2",
            ],
        ),
        ("tokens", &["tokens", EXPRESSIONS, "-e", "a + ?"]),
        ("check", &["check", "grammars/not-lalr.grammar"]),
        ("table", &["table", "grammars/dangling-else.grammar", "--ascii"]),
    ] {
        insta::assert_snapshot!(name, run(arguments).out);
    }
}

#[test]
fn without_a_terminal_the_debugger_prints_the_trace() {
    let (debugged, traced) = (
        piped(&[EXPRESSIONS], "id * id + id"),
        piped(&["trace", EXPRESSIONS, "-"], "id * id + id"),
    );
    assert_eq!((debugged.status, debugged.out.lines().count()), (0, 15));
    assert_eq!(debugged.out, traced.out);
}

#[test]
fn every_shipped_file_is_built_in_and_every_example_runs() {
    let names = |folder: &str| -> Vec<String> {
        fs::read_dir(folder)
            .unwrap()
            .map(|it| it.unwrap().file_name().into_string().unwrap())
            .collect()
    };
    for name in
        names("grammars").iter().filter(|name| !name.ends_with(".l") && !name.ends_with(".scan"))
    {
        assert_eq!(
            json_of(&["table", &format!("builtin:{name}")]),
            json_of(&["table", &format!("grammars/{name}")])
        );
    }
    for folder in names("inputs") {
        for name in names(&format!("inputs/{folder}")) {
            let tokens =
                |prefix| json_of(&["tokens", EXPRESSIONS, &format!("{prefix}{folder}/{name}")]);
            assert_eq!(tokens("builtin:"), tokens("inputs/"));
        }
    }
    let menu = run(&[]).out;
    assert!(menu.lines().count() > 20);
    for command in menu.lines().filter_map(|line| line.strip_prefix("    lrstep ")) {
        let words = shlex::split(command).unwrap();
        let run = run(&words.iter().map(String::as_str).collect::<Vec<_>>());
        assert!(run.status < 2 && run.err.is_empty(), "{command}: {}", run.err);
    }
}

#[test]
fn files_open_in_every_encoding() {
    let text = "S -> é S | ü\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect()
    };
    let forms: [Vec<u8>; 6] = [
        format!("\u{FEFF}{text}").into(),
        text.replace("\r\n", "\r").replace('é', "e\u{301}").into(),
        text.chars().map(|c| c as u8).collect(),
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_be_bytes, "\u{FEFF}"),
        utf16(u16::to_le_bytes, ""),
    ];
    for bytes in forms {
        assert_eq!(piped(&["parse", "-", "-e", "ééü"], bytes.clone()).status, 0, "{bytes:?}");
    }
}

#[test]
fn what_cannot_run_says_why_with_status_2() {
    for (arguments, cause) in [
        (&["check", "missing.y"][..], "no such file"),
        (&["check", "grammars"], "cannot read the grammar"),
        (&["parse", EXPRESSIONS, "id + id"], "put `-e` before it"),
        (&["parse", EXPRESSIONS, "-", "-e", "id"], "given twice"),
        (&["parse", "-", "-"], "cannot both"),
        (&["grammars/json.y", "grammars/json.l"], "put `--lexer` before it"),
        (&["parse", EXPRESSIONS, "--models", "X"], "does not reach"),
        (&["parse", EXPRESSIONS, "--keys", "END"], "END"),
        (&["check", EXPRESSIONS, "--method", "glr"], "unknown method"),
        (&["check", EXPRESSIONS, "--max-states", "5"], "--max-states"),
        (&["check", EXPRESSIONS, "--break", "error"], "applies to the debugger and `trace`"),
        (&["trace", EXPRESSIONS, "--break", "state 99"], "0 to 11"),
    ] {
        let run = piped(arguments, "S -> a");
        assert!(
            run.status == 2 && run.err.contains(cause) && run.out.is_empty(),
            "{arguments:?}: {}",
            run.err
        );
    }
    let run = piped(&["check", "-"], "S -> a\n%left\n%metod lr\n");
    assert!(
        run.status == 2
            && run.err.contains("<stdin>:")
            && run.err.contains("^^")
            && run.err.contains("help:")
    );
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((16 << 20) + 1).unwrap();
    let run = run(&["check", file.path().to_str().unwrap()]);
    assert!(run.status == 2 && run.err.contains("16 MiB"), "{}", run.err);
}

#[test]
fn a_terminal_numbered_past_sixteen_bits_can_be_traced() {
    let names: Vec<String> = (0..65_540).map(|number| format!("T{number}")).collect();
    let sentence = names[65_530..].join(" ");
    let grammar = format!("%token {}\n%%\ns: {sentence};", names.join(" "));
    let lexer: String = (0..10).map(|digit| format!("{digit} \"T6553{digit}\"\n")).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("many.y");
    fs::write(&path, grammar).unwrap();
    fs::write(path.with_extension("l"), format!("%%\n{lexer}")).unwrap();
    let (status, trace) = json_of(&["trace", path.to_str().unwrap(), "-e", "0123456789"]);
    assert_eq!((status, &trace["accepted"]), (0, &json!(true)));
    assert_eq!(run(&["trace", path.to_str().unwrap(), "-e", "0123456789"]).status, 0);
}

const CONTROL_CHARACTERS: [char; 4] = ['\x1B', '\x07', '\u{9B}', '\u{202E}'];

#[test]
fn control_characters_stay_text_in_every_output() {
    let grammar = "S -> 'a\x1B[2J' S 'c' | 'b\u{9B}\u{202E}' | S S";
    let input = "a\x1B[2J \x1B]0;x\x07 b\u{9B}\u{202E}";
    for command in [
        &["parse", "-e", input][..],
        &["parse", "-e", input, "--explain"],
        &["trace", "-e", input],
        &["tokens", "-e", input],
        &["check", "--explain"],
        &["table"],
    ] {
        for (format, escape_as_text) in [("text", "␛[2J"), ("json", "\\u001b[2J")] {
            let run = piped(&[command, &["-", "--format", format]].concat(), grammar);
            assert!(run.status < 2, "{command:?} as {format}: {}", run.err);
            assert!(run.out.contains(escape_as_text), "{command:?} as {format}: {:?}", run.out);
            let all = run.out + &run.err;
            assert!(!all.contains(CONTROL_CHARACTERS), "{command:?} as {format}: {all:?}");
        }
    }
}

#[test]
fn control_characters_stay_text_in_a_diagnostic() {
    let run = piped(&["check", "-"], "S -> a\nU\x07 -> u");
    assert_eq!((run.status, run.out.as_str()), (2, ""));
    assert!(run.err.contains("U␇ -> u"), "{:?}", run.err);
    assert!(!run.err.contains(CONTROL_CHARACTERS), "{:?}", run.err);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lrstep"));
    command.args(["trace", EXPRESSIONS, "-e", &format!("{}id", "id+".repeat(5000))]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_grammar_in_another_code_page_is_not_misread_silently() {
    // `ε` in Shift JIS, and `é` in Windows-1252.
    assert!(
        piped(&["check", "-"], &b"S -> a S | \x83\xC3"[..]).err.contains("read as Windows-1252")
    );
    assert_eq!(piped(&["check", "-"], &b"S -> d\xE9but S | fin"[..]).err, "");
}
