//! Tests of the fixed points against published values, and against enumerated derivations.

use std::collections::{BTreeSet, VecDeque};

use proptest::prelude::*;
use serde_json::Value;

use super::*;
use crate::testing::{document, random_grammar, seeded};
use crate::util::progress::{Progress, WorkError};

fn rounds(grammar: &Grammar, k: usize) -> Result<Rounds, WorkError> {
    Rounds::new(grammar, &LookaheadBudget::new(grammar, k, &Progress::default())?)
}

/// The strings of `set`, each as the names of its terminals.
fn spelled(grammar: &Grammar, set: &LookaheadSet) -> BTreeSet<Vec<String>> {
    let name = |terminal| grammar.terminal_name(terminal).to_owned();
    set.strings().iter().map(|string| string.terminals().map(name).collect()).collect()
}

#[test]
fn the_known_grammars_have_their_first_and_follow_sets() {
    for line in include_str!("../../tests/cases/tables.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let grammar = document(case["grammar"].as_str().unwrap(), &[]).grammar;
        let found = rounds(&grammar, 1).unwrap();
        for (kind, key) in [(SetKind::First, "first"), (SetKind::Follow, "follow")] {
            assert_eq!(case[key].as_object().unwrap().len(), grammar.nonterminal_ids().count());
            for id in grammar.nonterminal_ids() {
                let expected: BTreeSet<_> =
                    serde_json::from_value(case[key][&grammar.nonterminals[id].name].clone())
                        .unwrap();
                assert_eq!(
                    spelled(&grammar, &found.of(kind).sets[id]),
                    expected,
                    "{}",
                    case["name"]
                );
            }
        }
    }
}

#[test]
fn first_3_matches_courtins_example() {
    let grammar =
        document("S -> B C D\nB -> C E | E\nC -> c | D | D c\nD -> d\nE -> e", &[]).grammar;
    let first = spelled(&grammar, &rounds(&grammar, 3).unwrap().of(SetKind::First).sets[1]);
    assert_eq!(
        first.iter().map(|it| it.concat()).collect::<Vec<_>>().join(" "),
        "cec ced dce dec ded ecd edc edd"
    );
}

#[test]
fn a_round_sees_only_the_sets_of_the_previous_round() {
    let grammar = document("S -> A B | U\nA -> B B\nB -> ε | b\nU -> U u\nV -> v", &[]).grammar;
    let found = rounds(&grammar, 1).unwrap();
    // Each addition is written as round:nonterminal/rule.
    let additions = |kind| {
        let describe = |&Addition { round, nonterminal, rule, .. }: &Addition| {
            format!("{round}:{}/{rule}", grammar.nonterminals[nonterminal].name)
        };
        found.of(kind).additions.iter().map(describe).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(additions(SetKind::Nullable), "1:B/4 2:A/3 3:S/1");
    assert_eq!(additions(SetKind::Productive), "1:B/4 1:V/7 2:A/3 3:S/1");
    assert_eq!(additions(SetKind::Reachable), "1:S/0 2:A/1 2:B/1");
}

#[test]
fn sets_that_explode_are_refused_with_their_limit() {
    let letters: Vec<String> = (0..60).map(|it| format!("t{it}")).collect();
    let grammar =
        document(&format!("S -> A A\nA -> L L L L\nL -> {}", letters.join(" | ")), &[]).grammar;
    let refusal = rounds(&grammar, 8).unwrap_err().expect_refusal().brief();
    assert!(
        refusal.contains("for k = 8 are past the limit of") && refusal.contains("`-k`"),
        "{refusal}"
    );
}

/// FIRST_k of the start symbol, found by making leftmost derivations. Gives up with `None` if a
/// sentential form reaches 12 symbols.
fn first_by_derivation(grammar: &Grammar, k: usize) -> Option<LookaheadSet> {
    let mut pending = VecDeque::from([vec![grammar.start()]]);
    let mut seen = BTreeSet::new();
    let mut found = Vec::new();
    while let Some(form) = pending.pop_front() {
        if form.len() >= 12 {
            return None;
        }
        let mut first_k = form.iter().take(k).enumerate();
        let leftmost = first_k.find_map(|(at, symbol)| Some((at, symbol.nonterminal()?)));
        let Some((at, nonterminal)) = leftmost else {
            found.push(Lookahead::of(form.iter().map_while(|it| it.terminal()), k));
            continue;
        };
        for &rule in grammar.alternatives(nonterminal) {
            let next = [&form[..at], &grammar.rules[rule].rhs, &form[at + 1..]].concat();
            if seen.insert(next.clone()) {
                pending.push_back(next);
            }
        }
    }
    Some(found.into_iter().collect())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn first_k_is_what_derivations_start_with(text in random_grammar(), k in 1..4usize) {
        let grammar = document(&text, &[]).grammar;
        if let Some(expected) = first_by_derivation(&grammar, k) {
            let found = rounds(&grammar, k).unwrap();
            prop_assert_eq!(&found.of(SetKind::First).sets[1], &expected);
        }
    }

    #[test]
    fn the_sets_for_a_larger_k_extend_those_for_a_smaller(
        text in random_grammar(),
        k in 1..4usize,
    ) {
        let grammar = document(&text, &[]).grammar;
        let short = rounds(&grammar, k).unwrap();
        let long = rounds(&grammar, k + 1).unwrap();
        for id in grammar.nonterminal_ids() {
            for kind in [SetKind::First, SetKind::Follow] {
                let strings = long.of(kind).sets[id].strings();
                let cut: LookaheadSet = strings.iter().map(|it| it.prefix(k)).collect();
                prop_assert_eq!(&cut, &short.of(kind).sets[id]);
            }
        }
    }
}
