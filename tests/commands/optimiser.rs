//! `optimize` and `--stage`.

use serde_json::json;

use super::{BLOCKS, assert_json, json_of, run};

const G1: [&str; 3] = ["grammars/g1.grammar", "--method", "lr"];

fn on_g1<'a>(command: &'a str, rest: &[&'a str]) -> Vec<&'a str> {
    [&[command], &G1[..], rest].concat()
}

#[test]
fn sizes_as_json() {
    let (status, value) = json_of(&on_g1("optimize", &[]));
    assert_eq!(status, 0);
    assert_eq!(
        value["stages"][2],
        json!({"name": "merge", "labels": 7, "states": 3, "columns": 2})
    );
    assert_eq!(value["stages"][5], json!({"name": "compact", "productions": 13, "branches": 3}));
    assert_eq!(value["gain"], json!({"productions": 25.0, "branches": 100.0}));
}

#[test]
fn a_stage_as_json() {
    let matrices =
        json!({"start": "S1,E1", "labels": {"E5": {"default": 4}}, "columns": {"T": "E"}});
    assert_json(&on_g1("optimize", &["--stage", "unit-rules"]), 0, json!({"matrices": matrices}));
    let (_, value) = json_of(&on_g1("optimize", &["--stage", "compact"]));
    let folded = json!({"do": "reduce", "rule": 4, "pop": 0, "branch": "E", "labels": [], "test": "a", "scan": true});
    assert_eq!(value["program"]["productions"][2], folded);
}

#[test]
fn the_papers_figures() {
    let stages =
        ["split", "merge", "unit-rules", "floyd-evans", "compact", "branch-table", "share"];
    let figures = stages.map(|stage| run(&on_g1("optimize", &["--stage", stage])).out);
    insta::assert_snapshot!(run(&on_g1("optimize", &[])).out + "\n" + &figures.join("\n"));
}

#[test]
fn a_stage_parses_without_its_unit_rules() {
    for (stage, reductions) in
        [("merge", json!([4, 2, 4, 1, 3, 2])), ("share", json!([4, 4, 1, 3]))]
    {
        let wanted = json!({"accepted": true, "reductions": reductions});
        assert_json(&on_g1("parse", &["--stage", stage, "-e", "(a+a)"]), 0, wanted);
    }
}

#[test]
fn a_stage_corrects_and_recovers() {
    let parse = |input, models| ["parse", BLOCKS, input, "--models", models, "--stage", "share"];
    let local = json!({"errors": [{"repair": {"model": "X 0 1", "result": [";", "ID", "="]}}]});
    assert_json(&parse("inputs/blocks/missing-semicolon.txt", "X 0 1"), 1, local);
    let global = json!({"errors": [{"repair": {"nonterminal": "LV", "skipped": 2}}]});
    assert_json(&parse("inputs/blocks/two-declarations.txt", "1 2 3"), 1, global);
}

#[test]
fn a_trace_tells_the_production_and_the_branch() {
    let arguments = on_g1("trace", &["--stage", "share", "-e", "(a+a) a"]);
    insta::assert_snapshot!(run(&arguments).out);
    let stage = json!({"name": "share", "stack": ["T1", "T2"], "label": "E1", "final": [], "production": 3,
                       "branch": {"by": "stack", "to": "T2"}});
    assert_eq!(json_of(&arguments).1["steps"][2]["stage"], stage);
}

#[test]
fn what_does_not_apply_is_refused() {
    for (arguments, cause) in [
        (&["optimize", "grammars/predictive.grammar"][..], "LL(1) table"),
        (&["parse", "grammars/two-tokens.grammar", "-e", "", "--stage", "nest"], "one token"),
        (&["optimize", BLOCKS, "--stage", "floyd"], "`floyd-evans`"),
        (&["table", BLOCKS, "--stage", "merge"], "`--stage` applies to"),
    ] {
        let run = run(arguments);
        assert!(run.status == 2 && run.err.contains(cause), "{arguments:?}: {}", run.err);
    }
}
