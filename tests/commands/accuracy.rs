//! A floor under the accuracy of ranked repair, on slips seeded in the project's own programs.
//!
//! The figures in `docs/ranking.md` come from other people's files, which are not in the
//! repository. This small corpus only shows when a change makes the ranking clearly worse: each
//! floor is three cases under what the weights achieve.

use std::fs;
use std::ops::Range;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use super::{json_of, piped};

const CASES: usize = 100;

/// The kind and the byte range of each token of an ASCII program.
fn tokens(grammar: &str, path: &str, text: &str) -> Vec<(Value, Range<usize>)> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let (_, report) = json_of(&["tokens", grammar, path]);
    let token = |token: &Value| {
        let [line, column] = ["line", "column"].map(|it| token[it].as_u64().unwrap() as usize);
        let start = lines[..line - 1].concat().len() + column - 1;
        (token["kind"].clone(), start..start + token["text"].as_str().unwrap().len())
    };
    report["tokens"].as_array().unwrap().iter().map(token).collect()
}

/// How many of [`CASES`] single-token slips ranked repair restores to the tokens of the program.
fn restored(grammar: &str, path: &str) -> usize {
    let text = fs::read_to_string(path).unwrap().replace('\r', "");
    let (kinds, ranges): (Vec<_>, Vec<_>) = tokens(grammar, path, &text).into_iter().unzip();
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, b"a seed for slips");
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let mut tried = 0;
    let mut restored = 0;
    while tried < CASES {
        let range = ranges[below(ranges.len())].clone();
        let other = &text[ranges[below(ranges.len())].clone()];
        let slip = match below(3) {
            0 => " ".to_owned(),
            1 => format!(" {other} "),
            _ => format!(" {other} {}", &text[range.clone()]),
        };
        let mut broken = text.clone();
        broken.replace_range(range, &slip);
        let run = piped(&["parse", grammar, "--repair", "ranked", "--format", "json"], broken);
        let report: Value = serde_json::from_str(&run.out).unwrap();
        // A slip that leaves a valid program is no case.
        if report["accepted"] == false {
            tried += 1;
            if report["tokens"].as_array() == Some(&kinds) {
                restored += 1;
            }
        }
    }
    restored
}

#[test]
fn ranked_repair_restores_most_slips_in_lua() {
    let restored = restored("grammars/lua.y", "tests/cases/programs/graph.lua");
    assert!(restored >= 62, "{restored} of {CASES}");
}

#[test]
fn ranked_repair_restores_most_slips_in_c() {
    let restored = restored("grammars/c.y", "tests/cases/programs/marks.c");
    assert!(restored >= 72, "{restored} of {CASES}");
}
