//! LR(k), SLR(k) and LL(k) against brute force, and against each other.

use std::sync::Arc;

use proptest::prelude::*;

use super::{Summary, names, parse, summary, trees};
use crate::engine::{Parser, Step, Timeline};
use crate::report::derivation::forms;
use crate::report::{Glyphs, Narrator};
use crate::testing::oracle::{accepts, derives, strings};
use crate::testing::{machine, parser, random_grammar, seeded, timeline};

/// Treinen's LL(1) grammar of expressions.
const TREINEN: &str = "E -> T E'\nE' -> ε | + E\nT -> F T'\nT' -> ε | * T\nF -> ( E ) | i";
/// Courtin's grammar, which is LR(2) and not LR(1).
const COURTIN: &str = "S -> C d | a G\nC -> A c\nA -> a b\nG -> b F\nF -> c e";
/// Each method, with its number of tokens of lookahead.
const METHODS: [(&str, &str); 12] = [
    ("lr0", "1"),
    ("slr", "1"),
    ("lalr", "1"),
    ("ielr", "1"),
    ("lr", "1"),
    ("ll", "1"),
    ("slr", "2"),
    ("lr", "2"),
    ("ll", "2"),
    ("slr", "3"),
    ("lr", "3"),
    ("ll", "3"),
];

/// A parser of `grammar` for each of [`METHODS`] under which it has no conflict.
fn without_conflicts(grammar: &str, flags: &[(&'static str, &str)]) -> Vec<Arc<Parser>> {
    let build =
        |(method, k)| parser(grammar, &[&[("method", method), ("lookahead", k)], flags].concat());
    METHODS.into_iter().map(build).filter(|it| it.table.conflicts().is_empty()).collect()
}

/// A random LR(3) grammar. Half of those generated need more than one token of lookahead.
fn deterministic_grammar() -> impl Strategy<Value = String> {
    let is_lr = |text: &str, k| {
        parser(text, &[("method", "lr"), ("lookahead", k)]).table.conflicts().is_empty()
    };
    let needs_one = random_grammar().prop_filter("not LR(1)", move |it| is_lr(it, "1"));
    let needs_more =
        random_grammar().prop_filter("not just LR(3)", move |it| !is_lr(it, "1") && is_lr(it, "3"));
    prop_oneof![needs_one, needs_more]
}

/// The sentential forms of the whole parse, with the rewritten symbols in brackets.
fn derivation(timeline: &Timeline) -> Vec<String> {
    let names = Narrator::new(timeline, &Glyphs::ASCII).names;
    forms(timeline, timeline.step_count(), 99, 99)
        .iter()
        .map(|it| names.form(it, 99).concat())
        .collect()
}

#[test]
fn a_top_down_parse_is_the_leftmost_derivation() {
    let steps = timeline(&parser(TREINEN, &[("method", "ll")]), "i + i");
    let predictions: Vec<u32> =
        (0..steps.step_count()).filter_map(|it| Some(steps.step(it)?.rule()?.0)).collect();
    assert_eq!(predictions, [1, 4, 8, 5, 3, 1, 4, 8, 5, 2]);
    assert_eq!(derivation(&steps)[..4], ["[E]", "[T] E'", "[F] T' E'", "i [T'] E'"]);
    assert_eq!(derivation(&steps)[10], "i + i");
}

#[test]
fn a_bottom_up_parse_is_the_rightmost_derivation_backwards() {
    let steps = timeline(&parser("E -> E + T | T\nT -> ( E ) | a", &[]), "a + ( a )");
    let expected =
        ["E", "[E + T]", "E + [( E )]", "E + ( [T] )", "E + ( [a] )", "[T] + ( a )", "[a] + ( a )"];
    assert_eq!(derivation(&steps), expected);
}

#[test]
fn only_the_state_with_a_choice_needs_two_tokens() {
    let parser = parser(COURTIN, &[("method", "lr"), ("lookahead", "2")]);
    let mut needs: Vec<_> =
        parser.table.state_ids().map(|it| parser.table.least_lookahead(it).unwrap()).collect();
    needs.sort_unstable();
    assert_eq!(needs, [&[0; 11][..], &[2]].concat());
}

#[test]
fn an_error_in_the_lookahead_is_reported_at_its_own_token() {
    let found = parse(COURTIN, &[("method", "lr"), ("lookahead", "2")], "a b c c");
    assert_eq!(found.errors[0].token, 3);
    assert_eq!(found.errors[0].expected, "d e");
    assert_eq!(found.sentence, "a b c d");
}

#[test]
fn top_down_recovery_takes_a_stretch_for_a_nonterminal_under_way() {
    let found = parse(TREINEN, &[("method", "ll"), ("repair", "global")], "( i * + + ) + i");
    assert_eq!(found.errors[0].repair, "T, skipping 2");
    assert_eq!(found.sentence, "( i * T ) + i");
}

#[test]
fn left_recursion_is_caught_and_named() {
    let mut machine = machine(&parser("E -> E + a | a", &[("method", "ll")]), "a + a");
    machine.finish();
    assert_eq!(machine.errors[0].loop_rules.iter().map(|it| it.0).collect::<Vec<_>>(), [1]);
}

/// The token and the expected terminals of the error with this index, if there is one.
fn detection(summary: &Summary, index: usize) -> Option<(u32, &str)> {
    summary.errors.get(index).map(|error| (error.token, error.expected.as_str()))
}

proptest! {
    #![proptest_config(ProptestConfig { max_local_rejects: 1_000_000, ..seeded(120) })]

    #[test]
    fn every_method_without_a_conflict_agrees_with_brute_force(grammar in deterministic_grammar()) {
        let parsers = without_conflicts(&grammar, &[]);
        for string in strings(parsers[0].grammar(), 4) {
            let is_sentence = derives(parsers[0].grammar(), &string);
            for parser in &parsers {
                let method = parser.table.title();
                let is_accepted = accepts(parser, &string);
                prop_assert_eq!(is_accepted, is_sentence, "{} on {:?}", method, string);
            }
        }
    }

    /// A recovery depends on the stack, so the methods agree only up to the first one.
    #[test]
    fn errors_and_corrections_do_not_depend_on_the_method(
        grammar in deterministic_grammar(),
        inputs in prop::collection::vec("([abc] ){0,7}", 12),
    ) {
        let parsers = without_conflicts(&grammar, &[]);
        for input in &inputs {
            let first = summary(machine(&parsers[0], input));
            let count = first.errors.iter().take_while(|it| it.is_corrected()).count();
            for parser in &parsers[1..] {
                let other = summary(machine(parser, input));
                let case = format!("{} on {input}", parser.table.title());
                prop_assert_eq!(&other.errors[..count], &first.errors[..count], "{}", case);
                prop_assert_eq!(detection(&other, count), detection(&first, count), "{}", case);
                if count == first.errors.len() {
                    prop_assert_eq!(&other, &first, "{}", case);
                }
                if first.errors.is_empty() {
                    let first_tree = trees(&timeline(&parsers[0], input));
                    prop_assert_eq!(trees(&timeline(parser, input)), first_tree);
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// The grammars here may have conflicts.
    #[test]
    fn every_strategy_ends_and_every_moment_can_be_described(
        grammar in random_grammar(),
        (method, k) in prop::sample::select(&METHODS[5..]),
        repair in prop::sample::select(
            &["models", "models", "ranked", "global", "panic", "none"][..]
        ),
        input in "([abc?] ){0,8}",
    ) {
        let parser = parser(&grammar, &[("method", method), ("lookahead", k), ("repair", repair)]);
        let steps = timeline(&parser, &input);
        let outcome = summary(machine(&parser, &input));
        prop_assert!(steps.is_complete());
        prop_assert_eq!(steps.errors().len(), outcome.errors.len());

        // Undoing a move restores the stack that was there before the move.
        let narrator = Narrator::new(&steps, &Glyphs::ASCII);
        let mut stacks_before_moves = Vec::new();
        for moment in 0..steps.step_count() {
            let step = steps.step(moment).unwrap();
            match step {
                Step::Undo(_) | Step::Unshift => {
                    prop_assert_eq!(Some(steps.states(moment + 1)), stacks_before_moves.pop());
                }
                Step::Rewind { moves } => {
                    stacks_before_moves.truncate(stacks_before_moves.len() - moves as usize);
                }
                _ if step.is_move() => stacks_before_moves.push(steps.states(moment)),
                _ => {}
            }
            prop_assert!(!narrator.sentence(moment, step).is_empty());
            prop_assert!(!narrator.action(moment, step).is_empty());
            prop_assert!(!forms(&steps, moment, 9, 9).is_empty());
        }

        // The derivation ends in the repaired sentence, and nothing in the tree is still predicted.
        if steps.step(steps.step_count() - 1) == Some(Step::Accept) && repair != "panic" {
            let last_form = forms(&steps, steps.step_count(), 99, 9999).pop().unwrap();
            let symbols = [last_form.before, last_form.marked, last_form.after].concat();
            if outcome.errors.iter().all(|it| it.is_corrected()) {
                prop_assert_eq!(names(steps.grammar(), symbols), outcome.sentence);
            }
            let tree = trees(&steps);
            let without_unknown_tokens = tree.replace("~?", "").replace("-?", "");
            prop_assert!(!without_unknown_tokens.contains('?'), "{}", tree);
        }
    }
}
