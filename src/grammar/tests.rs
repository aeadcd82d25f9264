//! The fixed points against the papers' values, and against derivations made one by one.

use std::collections::{BTreeSet, VecDeque};

use proptest::prelude::*;
use serde_json::Value;

use super::*;
use crate::testing::{document, random_grammar, seeded};
use crate::util::progress::{Progress, WorkError};

fn rounds(grammar: &Grammar, k: usize) -> Result<Rounds, WorkError> {
    Rounds::new(grammar, &LookaheadBudget::new(grammar, k, &Progress::default())?)
}

fn words(grammar: &Grammar, set: &LookaheadSet) -> BTreeSet<Vec<String>> {
    let word =
        |it: &Lookahead| it.terminals().map(|it| grammar.terminal_name(it).to_owned()).collect();
    set.strings().iter().map(word).collect()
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
                assert_eq!(words(&grammar, &found.of(kind).sets[id]), expected, "{}", case["name"]);
            }
        }
    }
}

#[test]
fn first_3_is_courtins() {
    let grammar =
        document("S -> B C D\nB -> C E | E\nC -> c | D | D c\nD -> d\nE -> e", &[]).grammar;
    let first = words(&grammar, &rounds(&grammar, 3).unwrap().of(SetKind::First).sets[1]);
    assert_eq!(
        first.iter().map(|it| it.concat()).collect::<Vec<_>>().join(" "),
        "cec ced dce dec ded ecd edc edd"
    );
}

#[test]
fn a_round_sees_only_what_the_last_one_left() {
    let grammar = document("S -> A B | U\nA -> B B\nB -> ε | b\nU -> U u\nV -> v", &[]).grammar;
    let found = rounds(&grammar, 1).unwrap();
    let told = |kind| {
        let addition = |it: &Addition| {
            format!("{}:{}/{}", it.round, grammar.nonterminals[it.nonterminal].name, it.rule)
        };
        found.of(kind).additions.iter().map(addition).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(told(SetKind::Nullable), "1:B/4 2:A/3 3:S/1");
    assert_eq!(told(SetKind::Productive), "1:B/4 1:V/7 2:A/3 3:S/1");
    assert_eq!(told(SetKind::Reachable), "1:S/0 2:A/1 2:B/1");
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

/// The first `k` terminals of all that `form` derives, if few enough leftmost derivations show them.
fn derived(grammar: &Grammar, form: Vec<Symbol>, k: usize) -> Option<LookaheadSet> {
    let (mut open, mut seen, mut found) = (VecDeque::from([form]), BTreeSet::new(), Vec::new());
    while let Some(form) = open.pop_front() {
        (form.len() < 12).then_some(())?;
        match form.iter().take(k).position(|it| it.nonterminal().is_some()) {
            None => found.push(Lookahead::of(form.iter().map_while(|it| it.terminal()), k)),
            Some(at) => {
                let rules = grammar.alternatives(form[at].nonterminal()?).iter();
                let forms = rules
                    .map(|&it| [&form[..at], &grammar.rules[it].rhs, &form[at + 1..]].concat());
                open.extend(forms.filter(|it| seen.insert(it.clone())));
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
        if let Some(expected) = derived(&grammar, vec![grammar.start()], k) {
let found = rounds(&grammar, k).unwrap();
prop_assert_eq!(&found.of(SetKind::First).sets[1], &expected);
        }
    }

    #[test]
    fn the_sets_for_a_larger_k_extend_those_for_a_smaller(text in random_grammar(), k in 1..4usize) {
        let grammar = document(&text, &[]).grammar;
        let (short, long) = (rounds(&grammar, k).unwrap(), rounds(&grammar, k + 1).unwrap());
        for (kind, id) in grammar.nonterminal_ids().flat_map(|id| [(SetKind::First, id), (SetKind::Follow, id)]) {
            let cut: LookaheadSet = long.of(kind).sets[id].strings().iter().map(|it| it.prefix(k)).collect();
            prop_assert_eq!(&cut, &short.of(kind).sets[id]);
        }
    }
}
