//! The values that the sources work out, and hard cases of plain parsing.

use super::{BLOCKS, CALCULATOR, EXPRESSIONS, located_repairs, parse, trees};
use crate::engine::Step;
use crate::grammar::{RuleId, Symbol};
use crate::testing::{machine, parser, timeline};

/// An input for [`BLOCKS`], which allows only one declaration.
const TWO_DECLARATIONS: &str = "BEGIN INTEGER I ; INTEGER J ; I = EXP END";

#[test]
fn the_textbook_parse_has_fourteen_steps() {
    assert_eq!(parse(EXPRESSIONS, &[], "id * id + id").reductions, [6, 4, 6, 3, 2, 6, 4, 1]);
    let timeline = timeline(&parser(EXPRESSIONS, &[]), "id * id + id");
    assert_eq!(timeline.step_count(), 14);
    assert_eq!(trees(&timeline), "E[E[T[T[F[id]] * F[id]]] + T[F[id]]]");
}

#[test]
fn boulliers_first_grammar_reduces_as_in_his_paper() {
    let g1 = include_str!("../../../grammars/g1.grammar");
    assert_eq!(parse(g1, &[], "a + ( a )").reductions, [4, 2, 4, 2, 3, 1]);
    assert_eq!(parse(g1, &[], "( a + a )").reductions, [4, 2, 4, 1, 3, 2]);
}

#[test]
fn lalr_reduces_once_more_than_lr_before_courtins_error() {
    for (method, reductions) in [("lr", 3), ("lalr", 4)] {
        let found = parse(
            include_str!("../../../grammars/knuth.grammar"),
            &[("method", method)],
            "a b a a b a",
        );
        assert_eq!((found.errors[0].token, found.reductions.len()), (5, reductions), "{method}");
    }
}

#[test]
fn expected_tokens_are_exact_under_every_method_and_strategy() {
    // After `( n`, the LALR row also has an action on `]`.
    let grammar = "S -> ( E ) | [ E ]\nE -> n | n + n";
    for method in ["slr", "lalr", "ielr", "lr"] {
        for repair in ["models", "global", "yacc", "none"] {
            let flags = [("method", method), ("repair", repair)];
            assert_eq!(parse(grammar, &flags, "( n n").errors[0].expected, ") +");
            assert_eq!(parse(grammar, &flags, "( n ]").errors[0].expected, ") +");
        }
    }
}

#[test]
fn a_missing_semicolon_is_inserted() {
    let flags = [("models", "X 0 1, X 1 2, 1 2 3")];
    let input = "BEGIN INTEGER I I = EXP END";
    assert_eq!(located_repairs(BLOCKS, &flags, input), ["3 X 0 1: ; ID ="]);
    let timeline = timeline(&parser(BLOCKS, &flags), input);
    let detection = timeline.detections()[0] as usize;
    assert_eq!(timeline.continuations(detection, 3, 100).strings.len(), 13);
}

#[test]
fn a_second_declaration_is_recovered_as_a_list_of_variables() {
    for keys in ["", "; END"] {
        let flags = [("models", "X 1 2, 1 2 3"), ("keys", keys)];
        assert_eq!(located_repairs(BLOCKS, &flags, TWO_DECLARATIONS), ["4 LV, skipping 2"]);
        assert_eq!(
            parse(BLOCKS, &flags, TWO_DECLARATIONS).sentence,
            "BEGIN INTEGER LV ; ID = EXP END"
        );
        let timeline = timeline(&parser(BLOCKS, &flags), TWO_DECLARATIONS);
        assert!(
            trees(&timeline).contains("INTEGER LV[LV[ID] ; ~INTEGER ~J] ;"),
            "{}",
            trees(&timeline)
        );
    }
}

#[test]
fn each_restart_has_as_many_continuations_as_in_boulliers_sets_w() {
    let timeline = timeline(&parser(BLOCKS, &[("models", "X 1 2")]), TWO_DECLARATIONS);
    let moment = (0..).find(|&it| matches!(timeline.step(it), Some(Step::TryRestart(..)))).unwrap();
    let mut sizes = Vec::new();
    for (_, nonterminal, continuations) in timeline.restarts(moment, (9, 9), 2, 100) {
        let name = timeline.grammar().name(Symbol::Nonterminal(nonterminal));
        sizes.push((name, continuations.strings.len()));
    }
    assert_eq!(sizes[..4], [("LV", 5), ("LD", 11), ("P", 1), ("B", 1)]);
}

#[test]
fn other_models_correct_the_second_declaration() {
    assert_eq!(
        located_repairs(BLOCKS, &[("models", "X 1 2, 1 2 3, 2 3 4")], TWO_DECLARATIONS),
        ["4 2 3 4: ; ID ="]
    );
    // Boullier says that no model matches here, but the first one does.
    let erratum = located_repairs(BLOCKS, &[("models", "X 0 1, X 1 2, 1 2 3")], TWO_DECLARATIONS);
    assert_eq!(erratum, ["4 X 0 1: BEGIN INTEGER ID", "11 X 0 1: END"]);
}

#[test]
fn a_misspelt_keyword_is_corrected_one_token_back() {
    let input = "BEGIN ENTEGER I ; I = EXP END";
    assert_eq!(located_repairs(BLOCKS, &[], input), ["2 < S 1: INTEGER ID"]);
    assert_eq!(parse(BLOCKS, &[], input).reductions, [5, 4, 11, 8, 2, 1]);
    assert!(
        trees(&timeline(&parser(BLOCKS, &[]), input)).contains("LD[-ENTEGER INTEGER LV[ID] ;]")
    );
}

#[test]
fn models_respect_the_end_of_input() {
    let sentence = |models, input| parse("S -> a b", &[("models", models)], input).sentence;
    assert_eq!(sentence("X 1 2", "a"), "S", "deleting $");
    assert_eq!(sentence("0 X", "a"), "S", "a token after $");
    assert_eq!(sentence("X X 0 1", ""), "a b");
    assert_eq!(sentence("< 1 0 2 3, 1 0 2 3", "b a"), "a b");
    assert_eq!(sentence("1 2 3 4", "a b b"), "a b");
}

#[test]
fn a_parser_that_would_reduce_for_ever_names_its_loop() {
    let parser = parser("S -> L\nI -> x | ε\nL -> I | I L", &[]);
    let timeline = timeline(&parser, "x");
    assert!(timeline.is_complete());
    assert_eq!(timeline.errors()[0].position.0, 1);
    assert_eq!(timeline.errors()[0].loop_rules, [RuleId(3)]);
}

#[test]
fn a_million_brackets_parse_and_drop() {
    let input = format!("{}id{}", "(".repeat(1_000_000), ")".repeat(999_999));
    let timeline = timeline(&parser(EXPRESSIONS, &[]), &input);
    assert_eq!(timeline.errors().len(), 1);
    assert_eq!(timeline.step(timeline.step_count() - 1), Some(Step::Accept));
}

/// Each of these inputs would take hours if every error walked the whole stack.
#[test]
fn many_errors_on_a_deep_stack_are_not_quadratic() {
    for (grammar, unit, repair) in [
        ("L -> x , L | x", "x , x x , x , x , ", "models"),
        ("L -> x , L | x", "x , x , ? ? x , ", "global"),
        ("S -> ( S ) | x", "( ( ( ? ) ", "global"),
    ] {
        let mut machine = machine(&parser(grammar, &[("repair", repair)]), &unit.repeat(100_000));
        machine.finish();
        assert!(machine.errors.iter().all(|error| error.repair.is_some()), "{unit}");
        assert!(!machine.errors.is_empty());
    }
}

#[test]
fn the_recognizer_reads_across_blocks_and_through_bisons_shift_of_the_end() {
    let parser = parser(CALCULATOR, &[]);
    let valid = "été = (1 + 22) * x;\n".repeat(3000);
    assert_eq!(parser.recognize(&valid), Some(30_000));
    for invalid in [format!("{valid}1"), format!("{valid}@;{valid}"), format!("{valid}1 1;")] {
        assert_eq!(parser.recognize(&invalid), None);
    }
}
