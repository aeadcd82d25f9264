use std::collections::VecDeque;

use proptest::prelude::*;
use rustc_hash::FxHashSet;

use super::*;
use crate::grammar::RuleId;
use crate::testing::oracle::{any_parser, derives, strings};
use crate::testing::{machine, parser, random_grammar, seeded};

const NOT_LALR: &str = "S -> A a | b A c | B c | b B a\nA -> d\nB -> d";
const SUMS: &str = "%nonassoc <\n%left +\nE -> E < E | E + E | ( E ) | n";

fn membership(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Membership {
    let parser = parser(grammar, flags);
    decide_membership(&parser, &machine(&parser, input).tape.input)
}

/// The lost sentence that `input` must be.
fn lost(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> LostSentence {
    match membership(grammar, flags, input) {
        Membership::Lost(lost) => lost,
        other => panic!("{other:?}"),
    }
}

/// The fewest detours with which the parser accepts `input`, found by a breadth-first search over
/// whole stacks. Deep stacks are left out, so the result may be too high or missing.
fn fewest_detours(parser: &Parser, input: &Input) -> Option<usize> {
    let table = &parser.table;
    let mut queue = VecDeque::from([(0, vec![StateId::START], 0)]);
    let mut seen = FxHashSet::default();
    while let Some((detours, stack, position)) = queue.pop_front() {
        if stack.len() > 8 || seen.len() > 5_000 || !seen.insert((stack.clone(), position)) {
            continue;
        }
        let terminal = input.tokens[position].terminal;
        let chosen = table.action(stack.top(), terminal);
        let losers = table.conflict(stack.top(), terminal).into_iter().flat_map(|it| &it.losers);
        for action in losers.copied().chain([chosen]) {
            let mut next_stack = stack.clone();
            let mut next_position = position;
            match action {
                Action::Accept => return Some(detours),
                Action::Error | Action::Predict(_) | Action::Match => continue,
                Action::Reduce(rule) => {
                    next_stack.reduce(table, rule);
                }
                Action::Shift(state) => {
                    next_stack.push(state);
                    if terminal != TerminalId::END {
                        next_position += 1;
                    }
                }
            }
            if action == chosen {
                queue.push_front((detours, next_stack, next_position));
            } else {
                queue.push_back((detours + 1, next_stack, next_position));
            }
        }
    }
    None
}

/// Whether the best parse goes round a cycle of reductions so often that the engine reports a loop
/// before it comes to the detour. The search cannot confirm such a sentence.
fn best_parse_looks_like_a_loop(parser: &Arc<Parser>, input: &Arc<Input>) -> bool {
    let mut gss = Gss::from_stack(&parser.table, &[StateId::START], BOUNDS.total_work);
    let mut outcome = ReadOutcome::Rejected;
    for (index, token) in input.tokens.iter().enumerate() {
        outcome = gss.read(Position::new(index), token.terminal, Lookahead::EMPTY);
    }
    let ReadOutcome::Accepted(steps) = outcome else { return false };
    let mut machine = machine(parser, input.source.text());
    machine.detours = gss.segments.detours_of(steps, 0).unwrap().0;
    machine.finish();
    machine.errors.first().is_some_and(|error| !error.loop_rules.is_empty())
}

/// Checks the searches on one string against the oracles, if the table rejects the string.
fn check_against_brute_force(parser: &Arc<Parser>, string: &[TerminalId]) {
    let input = &parser.language.input_of(string);
    let Some(error) = first_error(parser, input, Vec::new()) else { return };
    let grammar = parser.grammar();
    let case =
        format!("{:?} {}\n{}", parser.table.method, input.source.text(), grammar.source.text());
    let is_sentence = derives(grammar, string);
    let decide =
        |bounds| MembershipSearch { parser, input, error: error.position.index(), bounds }.decide();

    match decide(BOUNDS) {
        Membership::RejectedByAction => unreachable!("these grammars have no actions"),
        Membership::NotSought => unreachable!("these inputs are no replays"),
        Membership::Lost(LostSentence { detours, .. }) => {
            assert!(is_sentence, "{case}");
            assert!(fewest_detours(parser, input).is_none_or(|it| detours.len() <= it), "{case}");
            assert_eq!(first_error(parser, input, detours), None);
        }
        Membership::NotASentence => assert!(!is_sentence, "{case}"),
        Membership::Unknown => {
            assert!(is_sentence && best_parse_looks_like_a_loop(parser, input), "{case}");
        }
    }
    // Without the exact search the answer may be unknown, but it is never wrong.
    match decide(Bounds { near_tokens: 1, exact_tokens: 0, ..BOUNDS }) {
        Membership::Lost(_) => assert!(is_sentence, "{case}"),
        Membership::NotASentence => assert!(!is_sentence, "{case}"),
        Membership::Unknown | Membership::RejectedByAction | Membership::NotSought => {}
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn agrees_with_brute_force(parser in any_parser()) {
        for string in strings(parser.grammar(), 4) {
            check_against_brute_force(&parser, &string);
        }
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn short_inputs_are_decided_top_down_and_with_more_lookahead(
        text in random_grammar(),
        method in "ll|lr|slr",
        k in "[12]",
    ) {
        let parser = parser(&text, &[("method", &method), ("lookahead", &k)]);
        for string in strings(parser.grammar(), 3) {
            let found = decide_membership(&parser, &parser.language.input_of(&string));
            prop_assert_ne!(&found, &Membership::Unknown);
            prop_assert_eq!(found != Membership::NotASentence, derives(parser.grammar(), &string));
        }
    }
}

#[test]
fn merged_states_lose_a_sentence_that_lr_accepts() {
    let lost = lost(NOT_LALR, &[], "b d a");
    assert_eq!(lost.detours, [Detour { moment: 2, action: Action::Reduce(RuleId(6)) }]);
    assert_eq!(lost.cells[0].position, Position(2));
    assert_eq!(lost.methods, [Method::Ielr, Method::Lr]);
    assert_eq!(membership(NOT_LALR, &[], "b d d"), Membership::NotASentence);
}

#[test]
fn no_method_accepts_a_sentence_that_nonassoc_loses() {
    let lost = lost(SUMS, &[], "n < n < n");
    assert_eq!(lost.detours.len(), 1);
    assert_eq!(lost.detours[0].moment, 5);
    assert_eq!(lost.methods, []);
}

#[test]
fn a_losing_shift_may_lead_to_a_state_that_is_cut_off() {
    let grammar = "%left 'b'\n%left 'a'\n%%\ns: x 'b' | 'a' 'b' 'c' 'd'; x: 'a';";
    let [Detour { moment: 1, action: Action::Shift(state) }] =
        lost(grammar, &[], "a b c d").detours[..]
    else {
        panic!("one shift");
    };
    assert!(state.index() >= parser(grammar, &[]).table.state_count());
}

#[test]
fn a_long_ambiguous_input_is_decided() {
    let sum = |terms: usize| format!("n{}", " + n".repeat(terms));
    assert_eq!(membership(SUMS, &[], &format!("( {}", sum(120))), Membership::NotASentence);
    assert_eq!(membership(SUMS, &[], &format!("{} + + n", sum(20_000))), Membership::NotASentence);
    for input in [format!("n < n < {}", sum(20_000)), format!("{} < n < n", sum(20_000))] {
        assert_eq!(lost(SUMS, &[], &input).detours.len(), 1);
    }
}

#[test]
fn the_answer_is_unknown_when_the_bound_is_reached() {
    let input = format!("( n{}", " + n".repeat(2_000));
    assert_eq!(membership(SUMS, &[], &input), Membership::Unknown);
}

#[test]
fn each_lost_part_of_an_input_gets_its_own_detour() {
    let grammar = format!("L -> S | L ; S\n{NOT_LALR}");
    assert_eq!(lost(&grammar, &[], &["b d a"; 1_000].join(" ; ")).detours.len(), 1_000);
}
