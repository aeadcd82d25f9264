use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::engine::{Step, Timeline};
use crate::repair::RepairSettings;
use crate::testing::{parser, random_grammar, seeded};

/// The cause of the first conflict of a grammar's LL(1) table.
fn cause(grammar: &str) -> LlConflictCause {
    let parser = parser(grammar, &[("method", "ll")]);
    LlConflictExplainer::new(&parser.table).cause(&parser.table.conflicts()[0])
}

#[test]
fn each_kind_of_conflict_is_named() {
    assert_eq!(cause("S -> S a | b"), LlConflictCause::LeftRecursion(vec![RuleId(1)]));
    assert_eq!(
        cause("S -> N A x | y\nA -> S z\nN -> ε"),
        LlConflictCause::LeftRecursion(vec![RuleId(1), RuleId(3)])
    );
    assert_eq!(cause("S -> a b c | a b d"), LlConflictCause::CommonPrefix(2));
    assert_eq!(cause("S -> A b | a c\nA -> a"), LlConflictCause::FirstFirst);
    assert_eq!(cause("S -> A a\nA -> a | ε"), LlConflictCause::FirstFollow(RuleId(3)));
    assert_eq!(cause("S -> A | B\nA -> ε\nB -> ε"), LlConflictCause::FollowFollow);
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_conflict_has_two_sentences_that_reach_it(text in random_grammar(), k in "[123]") {
        let parser = parser(&text, &[("method", "ll"), ("lookahead", &k)]);
        let mut explainer = LlConflictExplainer::new(&parser.table);
        for conflict in parser.table.conflicts().iter().take(6) {
            let explanation = explainer.explain(conflict);
            let example = explanation.example.unwrap();
            for (parse, rule) in example.parses.into_iter().zip(explanation.rules) {
                let input = parser.language.input_of(&parse.sentence);
                let plain = Timeline::new(Arc::clone(&parser), input, RepairSettings::default());
                let mut timeline = plain.with_detours(parse.detours);
                timeline.extend_to(usize::MAX);
                prop_assert!(timeline.errors().is_empty());
                prop_assert_eq!(timeline.step(example.moment), Some(Step::Predict(rule)));
                prop_assert_eq!(timeline.conflict(example.moment), Some(conflict));
            }
        }
    }
}
