use proptest::prelude::*;

use super::{parse, reference, summary};
use crate::engine::{Step, Timeline};
use crate::table::StateId;
use crate::testing::{machine, parser, random_grammar, seeded, timeline};

/// The defaults, and lists with every kind of oddity.
const MODELS: [&str; 4] = [
    "X 0 1 2, X 1 2 3, 1 2 3 4, 1 0 2 3, X X 0 1, X X 1 2, < X 0 1 2 3, < X 1 2 3 4, < 1 2 3 4, < 1 0 2 3",
    "< 1, < X 1, X 0, 1",
    "0 0 1, 1 X, < 2 1 0, X 0 X 1, 2, < 0 X 1 2",
    "",
];

fn flags() -> impl Strategy<Value = Vec<(&'static str, &'static str)>> {
    let pick = |name, values: &'static [&'static str]| {
        prop::sample::select(values).prop_map(move |it| (name, it))
    };
    let flags = (
        pick("method", &["lr0", "slr", "lalr", "lr"]),
        pick("models", &MODELS),
        pick("keys", &["", "", "a", "b c"]),
        pick("validate", &["1", "2", "3"]),
    );
    flags.prop_map(|(a, b, c, d)| vec![a, b, c, d])
}

fn agrees_with_the_definition(
    grammar: &str,
    flags: &[(&'static str, &str)],
    input: &str,
) -> Result<(), TestCaseError> {
    let machine = machine(&parser(grammar, flags), input);
    let written: Vec<_> = machine.tape.input.tokens.iter().map(|token| token.terminal).collect();
    let expected = reference::parse(&machine.parser, &machine.settings, &written);
    prop_assert_eq!(summary(machine), expected);
    Ok(())
}

fn states(timeline: &Timeline, moment: usize) -> Vec<StateId> {
    timeline.stack(moment).map(|node| timeline.state(node.index())).collect()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn repair_ends_as_its_definition_says(grammar in random_grammar(), flags in flags(), input in "([abc?] ){0,9}") {
        agrees_with_the_definition(&grammar, &flags, &input)?;
    }

    #[test]
    fn a_locally_repaired_input_parses(grammar in random_grammar(), flags in flags(), input in "([abc] ){0,7}") {
        let repaired = parse(&grammar, &flags, &input);
        if repaired.errors.iter().all(|(_, _, repair)| repair.contains(':')) {
            let again = parse(&grammar, &flags, &repaired.sentence);
            prop_assert_eq!((again.errors, again.reductions), (Vec::new(), repaired.reductions));
        }
    }

    #[test]
    fn without_conflicts_every_method_gives_the_same_result(
        grammar in random_grammar().prop_filter("conflicts", |it| parser(it, &[("method", "slr")]).table.conflicts().is_empty()),
        input in "([abc] ){0,8}",
    ) {
        let under = |method| parse(&grammar, &[("method", method)], &input);
        prop_assert_eq!(under("slr"), under("lalr"));
        prop_assert_eq!(under("slr"), under("lr"));
    }

    #[test]
    fn a_skim_says_yes_when_the_machine_does(grammar in random_grammar(), flags in flags(), input in "([abc] ){0,5}") {
        let (parser, input) = (parser(&grammar, &flags), input + &" ".repeat(5000));
        let mut machine = machine(&parser, &input);
        machine.finish();
        prop_assert_eq!(parser.recognize(&input), machine.errors.is_empty().then_some(machine.tape.input.tokens.len() - 1));
    }

    /// The steps are replayed on a plain stack, whose copies are then compared from the last to the first.
    #[test]
    fn stepping_back_restores_each_configuration(grammar in random_grammar(), flags in flags(), input in "([abc] ){0,8}") {
        let timeline = timeline(&parser(&grammar, &flags), &input);
        let mut history = vec![vec![StateId::START]];
        let mut before_reductions: Vec<Vec<StateId>> = Vec::new();
        for moment in 0..timeline.made() {
            let mut stack = history[moment].clone();
            match timeline.step(moment).unwrap() {
                Step::Shift => stack.push(timeline.state(moment + 1)),
                Step::Reduce(rule) => {
                    before_reductions.push(stack.clone());
                    stack.splice(stack.len() - timeline.grammar().rules[rule].rhs.len().., [timeline.state(moment + 1)]);
                }
                Step::Recover { popped, .. } => drop(stack.splice(stack.len() - popped as usize.., [timeline.state(moment + 1)])),
                Step::Undo(_) => stack = before_reductions.pop().unwrap(),
                Step::Unshift => drop(stack.pop()),
                _ => {}
            }
            history.push(stack);
        }
        prop_assert_eq!(timeline.step(timeline.made() - 1), Some(Step::Accept));
        for (moment, stack) in history.iter().enumerate().rev() {
            prop_assert!(states(&timeline, moment).iter().rev().eq(stack));
            prop_assert_eq!(timeline.state(moment), *stack.last().unwrap());
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Stacks deep enough for the shortcuts of trials and the memory of failed restarts.
    #[test]
    fn deep_stacks_change_nothing(
        grammar in prop::sample::select(&["S -> a S | b S c | ε", "S -> A b S | A\nA -> a A | a | c S c"][..]),
        flags in flags(),
        input in "((a ){0,150}([abc?] ){1,4}){1,8}",
    ) {
        agrees_with_the_definition(grammar, &flags, &input)?;
    }
}
