//! Properties of repair and of stepping back, on random grammars and inputs.

use proptest::prelude::*;

use super::{parse, reference, summary};
use crate::engine::{Step, Timeline};
use crate::table::StateId;
use crate::testing::{machine, parser, random_grammar, seeded, timeline};

/// Lists of models: the defaults without `S`, two lists of unusual models, and none.
const MODELS: [&str; 4] = [
    "X 0 1 2, X 1 2 3, 1 2 3 4, 1 0 2 3, X X 0 1, X X 1 2, \
     < X 0 1 2 3, < X 1 2 3 4, < 1 2 3 4, < 1 0 2 3",
    "< 1, < X 1, X 0, 1",
    "0 0 1, 1 X, < 2 1 0, X 0 X 1, 2, < 0 X 1 2",
    "",
];

/// A random method, and random settings of repair.
fn flags() -> impl Strategy<Value = Vec<(&'static str, &'static str)>> {
    let one_of = |name, values: &'static [&'static str]| {
        prop::sample::select(values).prop_map(move |it| (name, it))
    };
    let flags = (
        one_of("method", &["lr0", "slr", "lalr", "lr"]),
        one_of("models", &MODELS),
        one_of("keys", &["", "", "a", "b c"]),
        one_of("validate", &["1", "2", "3"]),
    );
    flags.prop_map(|(method, models, keys, validate)| vec![method, models, keys, validate])
}

/// Compares the machine with the naive repair of `reference`.
fn agrees_with_reference(
    grammar: &str,
    flags: &[(&'static str, &str)],
    input: &str,
) -> Result<(), TestCaseError> {
    let machine = machine(&parser(grammar, flags), input);
    let terminals: Vec<_> = machine.tape.input.tokens.iter().map(|token| token.terminal).collect();
    let expected = reference::parse(&machine.parser, &machine.settings, &terminals);
    prop_assert_eq!(summary(machine), expected);
    Ok(())
}

/// The stack at each moment of a bottom-up parse, found by making its steps on a plain vector.
fn replayed_stacks(timeline: &Timeline) -> Vec<Vec<StateId>> {
    let mut stacks = vec![vec![StateId::START]];
    let mut before_reductions: Vec<Vec<StateId>> = Vec::new();
    for moment in 0..timeline.step_count() {
        let mut stack = stacks[moment].clone();
        let new_top = timeline.state(moment + 1);
        match timeline.step(moment).unwrap() {
            Step::Shift => stack.push(new_top),
            Step::Reduce(rule) => {
                before_reductions.push(stack.clone());
                stack.truncate(stack.len() - timeline.grammar().rules[rule].rhs.len());
                stack.push(new_top);
            }
            Step::Recover { popped, .. } => {
                stack.truncate(stack.len() - popped as usize);
                stack.push(new_top);
            }
            Step::Undo(_) => stack = before_reductions.pop().unwrap(),
            Step::Unshift => stack.truncate(stack.len() - 1),
            _ => {}
        }
        stacks.push(stack);
    }
    stacks
}

/// A random grammar whose SLR table has no conflict.
fn slr_grammar() -> impl Strategy<Value = String> {
    random_grammar().prop_filter("conflicts", |grammar| {
        parser(grammar, &[("method", "slr")]).table.conflicts().is_empty()
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn repair_ends_as_its_definition_says(
        grammar in random_grammar(),
        flags in flags(),
        input in "([abc?] ){0,9}",
    ) {
        agrees_with_reference(&grammar, &flags, &input)?;
    }

    #[test]
    fn a_locally_repaired_input_parses(
        grammar in random_grammar(),
        flags in flags(),
        input in "([abc] ){0,7}",
    ) {
        let repaired = parse(&grammar, &flags, &input);
        if repaired.errors.iter().all(|error| error.is_corrected()) {
            let again = parse(&grammar, &flags, &repaired.sentence);
            prop_assert_eq!(again.errors, []);
            prop_assert_eq!(again.reductions, repaired.reductions);
        }
    }

    #[test]
    fn without_conflicts_every_method_gives_the_same_result(
        grammar in slr_grammar(),
        input in "([abc] ){0,8}",
    ) {
        let under = |method| parse(&grammar, &[("method", method)], &input);
        prop_assert_eq!(under("slr"), under("lalr"));
        prop_assert_eq!(under("slr"), under("lr"));
    }

    #[test]
    fn the_recognizer_accepts_when_the_machine_does(
        grammar in random_grammar(),
        flags in flags(),
        input in "([abc] ){0,5}",
    ) {
        let parser = parser(&grammar, &flags);
        // The recogniser runs only on a text that is long compared with the table.
        let input = input + &" ".repeat(5000);
        let mut machine = machine(&parser, &input);
        machine.finish();
        let token_count = machine.tape.input.tokens.len() - 1;
        let expected = if machine.errors.is_empty() { Some(token_count) } else { None };
        prop_assert_eq!(parser.recognize(&input), expected);
    }

    #[test]
    fn stepping_back_restores_each_configuration(
        grammar in random_grammar(),
        flags in flags(),
        input in "([abc] ){0,8}",
    ) {
        let timeline = timeline(&parser(&grammar, &flags), &input);
        prop_assert_eq!(timeline.step(timeline.step_count() - 1), Some(Step::Accept));
        for (moment, stack) in replayed_stacks(&timeline).iter().enumerate().rev() {
            prop_assert_eq!(&timeline.states(moment), stack);
            prop_assert_eq!(timeline.state(moment), *stack.last().unwrap());
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// These stacks are deep enough to use the caches of long runs and of failed restarts.
    #[test]
    fn deep_stacks_change_nothing(
        grammar in prop::sample::select(
            &["S -> a S | b S c | ε", "S -> A b S | A\nA -> a A | a | c S c"][..]
        ),
        flags in flags(),
        input in "((a ){0,150}([abc?] ){1,4}){1,8}",
    ) {
        agrees_with_reference(grammar, &flags, &input)?;
    }
}
