//! Tests of each transformation on a textbook example, and of all of them against brute force.

use proptest::prelude::*;

use super::Transformation::{self, *};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::notation::{self, Document, Overrides};
use crate::testing::oracle::{derives, strings};
use crate::testing::{document, random_grammar, seeded};
use crate::text::{Diagnostic, Source};

fn transformed(text: &str, transformations: &[Transformation]) -> Result<Document, Diagnostic> {
    let overrides =
        Overrides { transformations: Some(transformations.to_vec()), ..Overrides::default() };
    notation::read(&Source::new("grammar", text), &overrides)
}

/// Asserts that the transformed grammar is printed as `expected`, apart from alignment.
#[track_caller]
fn check(text: &str, transformations: &[Transformation], expected: &str) {
    let written = notation::write(&transformed(text, transformations).unwrap(), "ε").unwrap();
    let unaligned = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let lines: Vec<String> = written.lines().map(unaligned).collect();
    assert_eq!(lines.join("\n"), expected);
}

#[test]
fn left_recursion_becomes_right_recursion() {
    check(
        "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id",
        &[RemoveLeftRecursion],
        "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id",
    );
}

#[test]
fn a_shared_prefix_is_factored() {
    check(
        "S -> if c then S | if c then S else S | x",
        &[LeftFactor],
        "S -> if c then S S' | x\nS' -> else S | ε",
    );
}

#[test]
fn unproductive_symbols_are_removed_before_unreachable_ones() {
    check("S -> A B | a\nA -> b\nB -> B c", &[RemoveUseless], "S -> a");
}

#[test]
fn unit_rules_are_replaced_by_the_rules_of_their_targets() {
    check("S -> A | s\nA -> B | a\nB -> S | b", &[RemoveUnits], "S -> b | a | s");
}

#[test]
fn a_result_that_would_explode_is_refused() {
    let rules: String = (1..40).map(|n| format!("N{n} -> N{0} a | N{0} b\n", n - 1)).collect();
    let result = transformed(&format!("N0 -> N39 c | d\n{rules}"), &[RemoveLeftRecursion]);
    assert!(result.err().is_some_and(|it| it.brief().contains("limit")));
}

/// The sentences of up to four tokens, sorted.
fn sentences(grammar: &Grammar) -> Vec<String> {
    let text = |string: Vec<_>| string.into_iter().map(|it| grammar.terminal_name(it)).collect();
    let mut all: Vec<String> =
        strings(grammar, 4).into_iter().filter(|it| derives(grammar, it)).map(text).collect();
    all.sort();
    all
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn what_is_printed_reads_back_with_the_same_language(
        text in random_grammar(),
        wanted in prop::sample::subsequence(&Transformation::ALL[..], 1..=5),
    ) {
        let written = notation::write(&transformed(&text, &wanted).unwrap(), "ε").unwrap();
        let grammar = document(&written, &[]).grammar;
        let original = document(&text, &[]).grammar;
        prop_assert_eq!(sentences(&grammar), sentences(&original), "{}", written);
        for id in grammar.rule_ids().skip(1) {
            let rule = &grammar.rules[id];
            prop_assert!(grammar.is_useful(id));
            if wanted.contains(&RemoveLeftRecursion) {
                prop_assert!(grammar.left_recursion(id).is_none(), "{}", written);
            }
            if wanted.contains(&LeftFactor) {
                let starts_alike = |&other: &RuleId| {
                    other != id && grammar.rules[other].rhs.first() == rule.rhs.first()
                };
                let alternatives = grammar.alternatives(rule.lhs);
                prop_assert!(!alternatives.iter().any(starts_alike), "{}", written);
                // Left factoring may bring back empty rules and unit rules.
                continue;
            }
            if wanted.contains(&RemoveEpsilon) && rule.rhs.is_empty() {
                prop_assert_eq!(Symbol::Nonterminal(rule.lhs), grammar.start());
            }
            if wanted.contains(&RemoveUnits) {
                prop_assert!(!matches!(rule.rhs[..], [Symbol::Nonterminal(_)]), "{}", written);
            }
        }
    }
}
