//! LR(k), SLR(k) and LL(k) against brute force, and against each other.

use std::sync::Arc;

use proptest::prelude::*;

use super::worked::trees;
use super::{parse, summary};
use crate::engine::{Parser, Step, Timeline};
use crate::explain::lost::brute_force::{accepts, derives, strings};
use crate::grammar::Symbol;
use crate::report::derivation::forms;
use crate::report::{Glyphs, Narrator};
use crate::testing::{machine, parser, random_grammar, seeded, timeline};

const TREINEN: &str = "E -> T E'\nE' -> ε | + E\nT -> F T'\nT' -> ε | * T\nF -> ( E ) | i";
const COURTIN: &str = "S -> C d | a G\nC -> A c\nA -> a b\nG -> b F\nF -> c e";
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

fn without_conflicts(grammar: &str, flags: &[(&'static str, &str)]) -> Vec<Arc<Parser>> {
    let build =
        |(method, k)| parser(grammar, &[&[("method", method), ("lookahead", k)], flags].concat());
    METHODS.into_iter().map(build).filter(|it| it.table.conflicts().is_empty()).collect()
}

/// Half of them need more than one token.
fn deterministic_grammar() -> impl Strategy<Value = String> {
    let is_lr = |text: &str, k| {
        parser(text, &[("method", "lr"), ("lookahead", k)]).table.conflicts().is_empty()
    };
    let easy = random_grammar().prop_filter("not LR(1)", move |it| is_lr(it, "1"));
    prop_oneof![
        easy,
        random_grammar().prop_filter("not just LR(3)", move |it| !is_lr(it, "1") && is_lr(it, "3"))
    ]
}

fn derivation(timeline: &Timeline) -> Vec<String> {
    let names = Narrator::new(timeline, &Glyphs::ASCII).names;
    forms(timeline, timeline.made(), 99, 99).iter().map(|it| names.form(it, 99).concat()).collect()
}

#[test]
fn a_top_down_parse_is_the_leftmost_derivation() {
    let steps = timeline(&parser(TREINEN, &[("method", "ll")]), "i + i");
    let predictions: Vec<u32> =
        (0..steps.made()).filter_map(|it| Some(steps.step(it)?.rule()?.0)).collect();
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
fn only_the_state_that_hesitates_needs_two_tokens() {
    let parser = parser(COURTIN, &[("method", "lr"), ("lookahead", "2")]);
    let mut needs: Vec<_> =
        parser.table.state_ids().map(|it| parser.table.needs(it).unwrap()).collect();
    needs.sort_unstable();
    assert_eq!(needs, [&[0; 11][..], &[2]].concat());
}

#[test]
fn an_error_in_sight_is_reported_at_its_own_token() {
    let found = parse(COURTIN, &[("method", "lr"), ("lookahead", "2")], "a b c c");
    assert_eq!(
        (found.errors[0].0, found.errors[0].1.as_str(), found.sentence.as_str()),
        (3, "d e", "a b c d")
    );
}

#[test]
fn top_down_recovery_takes_a_stretch_for_a_nonterminal_under_way() {
    let found = parse(TREINEN, &[("method", "ll"), ("repair", "global")], "( i * + + ) + i");
    assert_eq!(
        (found.errors[0].2.as_str(), found.sentence.as_str()),
        ("T, skipping 2", "( i * T ) + i")
    );
}

#[test]
fn left_recursion_is_caught_and_named() {
    let mut machine = machine(&parser("E -> E + a | a", &[("method", "ll")]), "a + a");
    machine.finish();
    assert_eq!(machine.errors[0].looping.iter().map(|it| it.0).collect::<Vec<_>>(), [1]);
}

proptest! {
    #![proptest_config(ProptestConfig { max_local_rejects: 1_000_000, ..seeded(120) })]

    #[test]
    fn every_method_without_a_conflict_agrees_with_brute_force(grammar in deterministic_grammar()) {
        let parsers = without_conflicts(&grammar, &[]);
        for string in strings(parsers[0].grammar(), 4) {
            let is_sentence = derives(parsers[0].grammar(), &string);
            for parser in &parsers {
                prop_assert_eq!(accepts(parser, &string), is_sentence, "{} on {:?}", parser.table.title(), string);
            }
        }
    }

    #[test]
    fn errors_and_corrections_do_not_depend_on_the_method(
        grammar in deterministic_grammar(),
        inputs in prop::collection::vec("([abc] ){0,7}", 12),
    ) {
        let parsers = without_conflicts(&grammar, &[]);
        for input in &inputs {
            let first = summary(machine(&parsers[0], input));
            let corrected = first.errors.iter().take_while(|it| it.2.contains(':')).count();
            for parser in &parsers[1..] {
                let (other, title) = (summary(machine(parser, input)), parser.table.title());
                prop_assert_eq!(&other.errors[..corrected], &first.errors[..corrected], "{} on {}", title, input);
                let place = |errors: &[(u32, String, String)]| errors.get(corrected).map(|it| (it.0, it.1.clone()));
                prop_assert_eq!(place(&other.errors), place(&first.errors), "{} on {}", title, input);
                if corrected == first.errors.len() {
                    prop_assert_eq!(&other, &first, "{} on {}", title, input);
                }
                if first.errors.is_empty() {
                    prop_assert_eq!(trees(&timeline(parser, input)), trees(&timeline(&parsers[0], input)));
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// With conflicts too. What is undone leaves the stack that was there before it.
    #[test]
    fn every_strategy_ends_and_every_moment_can_be_told(
        grammar in random_grammar(),
        (method, k) in prop::sample::select(&METHODS[5..]),
        repair in prop::sample::select(&["models", "models", "ranked", "global", "panic", "none"][..]),
        input in "([abc?] ){0,8}",
    ) {
        let parser = parser(&grammar, &[("method", method), ("lookahead", k), ("repair", repair)]);
        let (steps, outcome) = (timeline(&parser, &input), summary(machine(&parser, &input)));
        prop_assert!(steps.is_complete() && steps.errors().len() == outcome.errors.len());
        let (narrator, mut earlier) = (Narrator::new(&steps, &Glyphs::ASCII), Vec::new());
        for moment in 0..steps.made() {
            let step = steps.step(moment).unwrap();
            match step {
                Step::Undo(_) | Step::Unshift => prop_assert_eq!(Some(steps.states(moment + 1)), earlier.pop()),
                Step::Rewind { moves } => earlier.truncate(earlier.len() - moves as usize),
                _ if step.is_move() => earlier.push(steps.states(moment)),
                _ => {}
            }
            prop_assert!(!narrator.sentence(moment, step).is_empty() && !narrator.action(moment, step).is_empty());
            prop_assert!(!forms(&steps, moment, 9, 9).is_empty());
        }
        if steps.step(steps.made() - 1) == Some(Step::Accept) && repair != "panic" {
            let ends = forms(&steps, steps.made(), 99, 9999).pop().unwrap();
            let symbols: Vec<Symbol> = [ends.before, ends.marked, ends.after].concat();
            let names: Vec<&str> = symbols.iter().map(|&it| steps.grammar().name(it)).collect();
            if outcome.errors.iter().all(|it| it.2.contains(':')) {
                prop_assert_eq!(names.join(" "), outcome.sentence);
            }
            prop_assert!(!trees(&steps).replace("~?", "").replace("-?", "").contains('?'), "{}", trees(&steps));
        }
    }
}
