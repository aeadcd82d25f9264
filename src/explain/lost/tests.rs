use std::collections::VecDeque;

use proptest::prelude::*;
use rustc_hash::FxHashSet;

use super::*;
use crate::explain::lost::brute_force::{any_parser, derives, strings};
use crate::grammar::RuleId;
use crate::testing::{machine, parser, seeded};

const NOT_LALR: &str = "S -> A a | b A c | B c | b B a\nA -> d\nB -> d";
const SUMS: &str = "%nonassoc <\n%left +\nE -> E < E | E + E | ( E ) | n";

fn membership(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Membership {
    let parser = parser(grammar, flags);
    search(&parser, &machine(&parser, input).tape.input)
}

fn lost(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Lost {
    match membership(grammar, flags, input) {
        Membership::Lost(lost) => lost,
        other => panic!("{other:?}"),
    }
}

/// Breadth first over whole stacks of bounded depth.
fn fewest_detours(parser: &Parser, input: &Input) -> Option<usize> {
    let table = &parser.table;
    let mut agenda = VecDeque::from([(0, vec![StateId::START], 0)]);
    let mut seen = FxHashSet::default();
    while let Some((detours, stack, index)) = agenda.pop_front() {
        if stack.len() > 8 || seen.len() > 5_000 || !seen.insert((stack.clone(), index)) {
            continue;
        }
        let (state, terminal) = (stack.top(), input.tokens[index].terminal);
        let losers = table.conflict(state, terminal).into_iter().flat_map(|it| &it.losers);
        for (cost, action) in losers.map(|&it| (1, it)).chain([(0, table.action(state, terminal))])
        {
            let (mut stack, mut index) = (stack.clone(), index);
            match action {
                Action::Accept => return Some(detours),
                Action::Error | Action::Predict(_) | Action::Match => continue,
                Action::Reduce(rule) => _ = stack.reduce(table, rule),
                Action::Shift(next) => {
                    stack.push(next);
                    index += usize::from(terminal != TerminalId::END);
                }
            }
            match cost {
                0 => agenda.push_front((detours, stack, index)),
                _ => agenda.push_back((detours + 1, stack, index)),
            }
        }
    }
    None
}

/// Whether the best route makes so many turns of a loop that the machine stops it before its detour.
fn goes_round_a_loop(parser: &Arc<Parser>, input: &Arc<Input>) -> bool {
    let mut graph = Gss::on_stack(&parser.table, &[StateId::START], BOUNDS.work);
    let readings = input
        .tokens
        .iter()
        .zip(0..)
        .map(|(it, at)| graph.read(Position(at), (it.terminal, Lookahead::EMPTY)));
    let Some(ReadOutcome::Accepted(route)) = readings.collect::<Vec<_>>().pop() else {
        return false;
    };
    let mut machine = machine(parser, input.source.text());
    machine.detours = graph.routes.unfold(route, 0).unwrap().0;
    machine.finish();
    machine.errors.first().is_some_and(|error| !error.looping.is_empty())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn agrees_with_brute_force(parser in any_parser()) {
        for string in strings(parser.grammar(), 4) {
            let input = parser.language.input_of(&string);
            let Some(error) = first_error(&parser, &input, Vec::new()) else { continue };
            let case = format!("{:?} {}\n{}", parser.table.method, input.source.text(), parser.grammar().source.text());
            let is_sentence = derives(parser.grammar(), &string);
            let decide = |bounds| MembershipSearch { parser: &parser, input: &input, error: error.index(), bounds }.decide();
            match decide(BOUNDS) {
                Membership::Lost(Lost { detours, .. }) => {
                    prop_assert!(is_sentence, "{}", case);
                    prop_assert!(fewest_detours(&parser, &input).is_none_or(|it| detours.len() <= it), "{}", case);
                    prop_assert_eq!(first_error(&parser, &input, detours), None);
                }
                Membership::NotASentence => prop_assert!(!is_sentence, "{}", case),
                Membership::Unknown => prop_assert!(is_sentence && goes_round_a_loop(&parser, &input), "{}", case),
            }
            // The searches near the error may not know, but are never wrong.
            match decide(Bounds { near: 1, exact_tokens: 0, ..BOUNDS }) {
                Membership::Lost(_) => prop_assert!(is_sentence, "{}", case),
                Membership::NotASentence => prop_assert!(!is_sentence, "{}", case),
                Membership::Unknown => {}
            }
        }
    }
}

#[test]
fn merged_states_lose_a_sentence_that_lr_keeps() {
    let lost = lost(NOT_LALR, &[], "b d a");
    assert_eq!(lost.detours, [Detour { moment: 2, action: Action::Reduce(RuleId(6)) }]);
    assert_eq!(lost.cells[0].position, Position(2));
    assert_eq!(lost.methods, [Method::Ielr, Method::Lr]);
    assert_eq!(membership(NOT_LALR, &[], "b d d"), Membership::NotASentence);
}

#[test]
fn no_method_keeps_what_nonassoc_loses() {
    let lost = lost(SUMS, &[], "n < n < n");
    assert_eq!((lost.detours.len(), lost.detours[0].moment, lost.methods), (1, 5, vec![]));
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
fn past_its_bound_the_search_does_not_know() {
    let input = format!("( n{}", " + n".repeat(2_000));
    assert_eq!(membership(SUMS, &[], &input), Membership::Unknown);
}

#[test]
fn every_loss_gets_its_detour() {
    let grammar = format!("L -> S | L ; S\n{NOT_LALR}");
    assert_eq!(lost(&grammar, &[], &["b d a"; 1_000].join(" ; ")).detours.len(), 1_000);
}
