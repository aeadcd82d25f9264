//! LR(k), LL(k), the sets, the classes and the transformations, on the command line.

use serde_json::json;

use super::{EXPRESSIONS, assert_json, json_of, piped, run};

const PREDICTIVE: &str = "grammars/predictive.grammar";
const TWO_TOKENS: &str = "grammars/two-tokens.grammar";

#[test]
fn classes_as_json() {
    let conflict = json!({"state": 6, "lookahead": "id", "actions": ["s7", "r3"]});
    let wanted = json!({
        "lr0": false, "slr": 2, "lalr": false, "lr": 2, "ll": null, "k": 3,
        "conflicts": {"lalr": conflict}, "ambiguous_sentence": null,
    });
    assert_json(&["classify", TWO_TOKENS], 0, wanted);
    let wanted = json!({"lr0": false, "slr": 1, "lalr": true, "lr": 1, "ll": null});
    assert_json(&["classify", EXPRESSIONS], 0, wanted);
    assert_json(&["classify", TWO_TOKENS, "-k", "1"], 0, json!({"lr": null, "k": 1}));
    let (_, classes) = json_of(&["classify", "grammars/dangling-else.grammar"]);
    assert!(classes["ambiguous_sentence"].as_array().unwrap().contains(&json!("else")));
}

#[test]
fn a_class_past_a_limit_is_undecided_and_not_refused() {
    let (status, classes) =
        json_of(&["classify", "grammars/not-lalr.grammar", "--max-states", "12"]);
    assert_eq!((status, &classes["lr"]), (0, &json!(null)));
    assert_eq!(classes["undecided"]["lr"]["k"], 1);
}

#[test]
fn sets_as_json_and_round_by_round() {
    let wanted = json!({"first": {"E": [["("], ["id"]]}, "follow": {"E": [["+"], [")"], ["$"]]}});
    assert_json(&["sets", EXPRESSIONS], 0, wanted);
    let (_, sets) = json_of(&["sets", EXPRESSIONS, "--rounds"]);
    assert_eq!(sets["rounds"]["productive"][0], json!({"round": 1, "nonterminal": "F", "rule": 6}));
}

#[test]
fn a_transformed_grammar_reads_back_and_is_ll_1() {
    let grammar = run(&["transform", EXPRESSIONS, "--remove-left-recursion"]).out;
    assert!(grammar.contains("E' -> + T E' | ε"), "{grammar}");
    let status = |arguments: &[&str]| piped(arguments, grammar.clone()).status;
    assert_eq!(status(&["check", "-", "--method", "ll"]), 0);
    assert_eq!(status(&["parse", "-", "--method", "ll", "-e", "a * (b + c)"]), 0);
    assert_eq!(status(&["parse", "-", "--method", "ll", "-e", "a * (b + c"]), 1);
}

#[test]
fn tables_over_strings_and_top_down() {
    let (_, table) = json_of(&["table", TWO_TOKENS]);
    let row = json!({"id id": ["s7"], "id :": ["r3"], "id $": ["s7"], "$": ["r3"]});
    assert_eq!((&table["action"][6], &table["needs"][6]), (&row, &json!(2)));
    let (_, table) = json_of(&["table", PREDICTIVE]);
    assert_eq!(table["action"][1], json!({"+": ["p2"], ")": ["p3"], "$": ["p3"]}));
}

#[test]
fn errors_are_found_at_the_same_token_by_every_method() {
    for method in [["ll", "1"], ["ll", "3"], ["slr", "2"], ["lr", "1"], ["lr", "3"]] {
        let arguments =
            ["parse", PREDICTIVE, "-e", "a + * b", "--method", method[0], "-k", method[1]];
        let error = json!({"index": 2, "expected": ["(", "id"], "repair": {"kind": "local"}});
        assert_json(&arguments, 1, json!({"errors": [error]}));
    }
}

#[test]
fn the_derivation_is_rightmost_bottom_up_and_leftmost_top_down() {
    let rules = |grammar| -> Vec<u64> {
        let (_, trace) = json_of(&["trace", grammar, "-e", "id+id", "--derivation"]);
        let forms = trace["derivation"].as_array().unwrap();
        forms.iter().filter_map(|form| form["rule"].as_u64()).collect()
    };
    assert_eq!(rules(EXPRESSIONS), [1, 4, 6, 2, 4, 6]);
    assert_eq!(rules(PREDICTIVE), [1, 4, 8, 6, 2, 4, 8, 6, 3]);
}

#[test]
fn showing_the_work_only_adds_to_the_json() {
    for (command, flag) in [
        (&["table", EXPRESSIONS][..], "--construction"),
        (&["trace", EXPRESSIONS, "-e", "id+"], "--derivation"),
        (&["sets", EXPRESSIONS], "--rounds"),
    ] {
        let (plain, more) = (json_of(command).1, json_of(&[command, &[flag]].concat()).1);
        let fields = plain.as_object().unwrap();
        assert!(fields.iter().all(|(name, value)| more[name] == *value), "{flag}");
        assert!(more.as_object().unwrap().len() > fields.len(), "{flag}");
    }
}

#[test]
fn the_construction_tells_which_states_lalr_merges() {
    let wanted = json!({"merges": [{"lr": [5, 9], "lalr": 5}]});
    assert_json(&["table", "grammars/not-lalr.grammar", "--construction"], 0, wanted);
}

#[test]
fn a_top_down_conflict_has_its_cause() {
    let (status, report) = json_of(&["check", EXPRESSIONS, "--method", "ll", "--explain"]);
    let example = &report["examples"][0];
    assert_eq!((status, &example["kind"]), (1, &json!("left_recursion")));
    assert_eq!((&example["nonterminal"], &example["rules"]), (&json!("E"), &json!([1, 2])));
}

#[test]
fn text_outputs() {
    for (name, arguments) in [
        ("classify", &["classify", TWO_TOKENS][..]),
        ("sets", &["sets", PREDICTIVE, "--rounds"]),
        ("top_down", &["trace", PREDICTIVE, "-e", "a * b"]),
    ] {
        insta::assert_snapshot!(name, run(arguments).out);
    }
}

#[test]
fn what_does_not_apply_is_refused() {
    for (arguments, cause) in [
        (&["check", EXPRESSIONS, "--rounds"][..], "applies to `sets`"),
        (&["check", EXPRESSIONS, "--construction"], "applies to `table`"),
        (&["check", EXPRESSIONS, "--derivation"], "applies to `trace`"),
        (&["table", PREDICTIVE, "--construction"], "no automaton"),
        (&["check", EXPRESSIONS, "--method", "lalr", "-k", "2"], "LALR"),
        (&["parse", PREDICTIVE, "-e", "a", "--repair", "yacc"], "yacc"),
    ] {
        let run = run(arguments);
        assert!(run.status == 2 && run.err.contains(cause), "{arguments:?}: {}", run.err);
    }
}
