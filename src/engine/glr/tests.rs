use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::engine::{Halt, Machine, Outcome, Parser, SecondTree, Step, Timeline};
use crate::grammar::{Grammar, RuleId};
use crate::table::Method;
use crate::testing::oracle::{is_viable_prefix, strings, tree_count};
use crate::testing::{machine, parser, random_grammar, seeded, timeline};

const GLR: (&str, &str) = ("glr", "yes");
/// Only the last token tells whether the first is a P or a Q.
const LATE: &str = "L -> L S | S\nS -> P X y | Q X z\nP -> a\nQ -> a\nX -> X x | x\n%token ?";
const SUMS: &str = "E -> E + E | ( E ) | n";

fn finished(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Machine {
    let mut machine = machine(&parser(grammar, &[flags, &[GLR]].concat()), input);
    machine.finish();
    machine
}

fn reductions(grammar: &str, input: &str) -> Vec<u32> {
    let outcome = Outcome::of(&mut machine(&parser(grammar, &[]), input));
    outcome.reductions.iter().map(|rule| rule.0).collect()
}

fn ambiguities(machine: &Machine) -> &Ambiguities {
    &machine.glr.as_ref().unwrap().ambiguities
}

fn parse_of(parser: &Arc<Parser>, string: &[TerminalId]) -> Timeline {
    timeline(parser, parser.language.input_of(string).source.text())
}

/// The terminals under the stack at `moment`, unless a recovery has replaced some.
fn shifted_terminals(timeline: &Timeline, moment: usize) -> Option<Vec<TerminalId>> {
    let mut terminals = Vec::new();
    let mut moment = timeline.after_last_shift(moment);
    while moment > 0 {
        terminals.push(timeline.tape().terminal(timeline.previous_token(moment)?));
        moment = timeline.after_last_shift(moment - 1);
    }
    terminals.reverse();
    Some(terminals)
}

/// Checks that each error, after the corrections before it, is one that no parse gets past.
fn check_errors(timeline: &Timeline, checks_expected: bool, case: &str) {
    let grammar: &Grammar = timeline.grammar();
    for (error, &moment) in timeline.errors().iter().zip(timeline.detections()) {
        let Some(prefix) = shifted_terminals(timeline, moment as usize) else { return };
        let fits = |&next: &TerminalId| match next {
            TerminalId::END => tree_count(grammar, &prefix) > 0,
            _ => is_viable_prefix(grammar, &[&prefix[..], &[next]].concat()),
        };
        assert!(!fits(&timeline.tape().terminal(error.position)), "{case}");
        if !checks_expected || error.correction().is_none() && error.repair.is_some() {
            return;
        }
        let terminals = grammar.input_terminals().chain([TerminalId::END]);
        let expected: Vec<_> = terminals.filter(fits).collect();
        let mut found: Vec<_> = grammar.members(&error.expected).collect();
        found.sort_by_key(|&it| (it == TerminalId::END, it));
        assert_eq!(found, expected, "{case}");
    }
}

/// Checks that the second tree of each ambiguity is another parse of the same input.
fn check_second_trees(first: &mut Timeline, case: &str) {
    let steps = |timeline: &Timeline| -> Vec<Step> {
        (0..timeline.step_count()).filter_map(|moment| timeline.step(moment)).collect()
    };
    for index in 0..first.ambiguities().len().min(3) {
        let SecondTree { mut timeline, roots } = first.second_tree(index).expect(case);
        timeline.extend_to(usize::MAX);
        assert!(timeline.errors().is_empty() && steps(&timeline) != steps(first), "{case}");
        assert_eq!(first.symbol(roots.0), timeline.symbol(roots.1), "{case}");
        assert_eq!(first.position(roots.0.index()), timeline.position(roots.1.index()), "{case}");
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn agrees_with_brute_force(
        text in random_grammar(),
        is_yacc in prop::bool::ANY,
        method in prop::sample::select(&Method::BOTTOM_UP[..]),
        repair in "models|models|ranked|global|panic|yacc|none",
    ) {
        let text = if is_yacc {
            text.replacen('\n', "\n%%\n", 1).replace(" ->", ":").replace('ε', "")
        } else {
            text
        };
        let parser = parser(&text, &[GLR, ("method", method.name()), ("repair", &repair)]);
        for string in strings(parser.grammar(), 4) {
            let mut timeline = parse_of(&parser, &string);
            let input = timeline.tape().input.source.text();
            let case = format!("{method:?} {repair} {input}\n{text}");
            let trees = tree_count(parser.grammar(), &string);
            prop_assert_eq!(timeline.errors().is_empty(), trees > 0, "{}", case);
            if trees > 0 {
                prop_assert_eq!(!timeline.ambiguities().is_empty(), trees > 1, "{}", case);
                check_second_trees(&mut timeline, &case);
            }
            check_errors(&timeline, true, &case);
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn precedence_loses_no_sentence_of_a_textbook_grammar(
        text in random_grammar(),
        precedence in "%left a b\n%right c\n|%nonassoc c a\n%left b\n",
    ) {
        let text = text.replacen('\n', &format!("\n{precedence}"), 1);
        let parser = parser(&text, &[GLR, ("repair", "none")]);
        for string in strings(parser.grammar(), 4) {
            let timeline = parse_of(&parser, &string);
            let case = format!("{}\n{text}", timeline.tape().input.source.text());
            let is_sentence = tree_count(parser.grammar(), &string) > 0;
            prop_assert_eq!(timeline.errors().is_empty(), is_sentence, "{}", case);
            check_errors(&timeline, false, &case);
        }
    }
}

#[test]
fn the_higher_dprec_wins_whichever_rule_comes_first() {
    let grammar = |first: u32, second: u32| {
        format!("%glr-parser\n%%\ns: p %dprec {first} | q %dprec {second}; p: 'a'; q: 'a';")
    };
    assert_eq!(reductions(&grammar(2, 1), "a"), [3, 1]);
    assert_eq!(reductions(&grammar(1, 2), "a"), [4, 2]);
    assert!(!ambiguities(&finished(&grammar(1, 2), &[], "a")).is_ambiguous());
    assert_eq!(ambiguities(&finished(&grammar(1, 1), &[], "a")).compiled, CompiledParser::Stops);
}

#[test]
fn an_ambiguity_counts_only_in_a_tree_that_is_kept() {
    let compiled = |marks: [&str; 2]| {
        let [first, second] = marks;
        let grammar = format!("%%\ns: p {first} | q {second}; p: 'a'; q: r | 'a'; r: 'a';");
        ambiguities(&finished(&grammar, &[], "a")).compiled
    };
    assert_eq!(compiled(["%dprec 2", "%dprec 1"]), CompiledParser::GoesOn);
    assert_eq!(compiled(["%dprec 1", "%dprec 2"]), CompiledParser::Stops);
    assert_eq!(compiled(["%merge <f>", "%merge <f>"]), CompiledParser::MayStop);
}

#[test]
fn a_cycle_that_dprec_prefers_is_taken_once() {
    assert_eq!(
        reductions("%glr-parser\n%%\ns: t; t: t %dprec 2 | u %dprec 1; u: 'a' | 'a';", "a").last(),
        Some(&1)
    );
}

#[test]
fn precedence_is_set_aside_only_where_bison_is_not_the_truth() {
    let textbook = "%nonassoc <\nE -> E < E | n";
    assert!(finished(textbook, &[], "n < n").glr.is_none());
    assert!(finished(textbook, &[], "n < n < n").errors.is_empty());
    let yacc = "%nonassoc '<'\n%%\ne: e '<' e | 'n';";
    assert_eq!(finished(yacc, &[], "n < n < n").errors[0].position, Position(3));
}

#[test]
fn a_correction_reopens_the_split_that_it_lies_in() {
    for last in ["y", "z"] {
        let input = format!("a x x ? x x x x {last} a x z");
        let machine = finished(LATE, &[("models", "1 2 3")], &input);
        assert!(machine.errors.len() == 1 && machine.is_repaired(), "{input}");
        assert_eq!(machine.errors[0].expected.count_ones(..), 3);
    }
}

#[test]
fn a_recovery_that_would_drop_a_parse_stops_instead() {
    let panic = [("repair", "panic")];
    assert_eq!(finished(LATE, &panic, "a x ? x z").halt(), Some(Halt::SeveralParses));
    assert!(finished(LATE, &panic, "a x z ? a x z").is_repaired());
}

#[test]
fn long_input_with_local_conflicts_stays_within_the_bound() {
    for input in ["a x x z ".repeat(20_000), format!("a {}z", "x ".repeat(100_000))] {
        let machine = finished(LATE, &[], &input);
        assert!(machine.errors.is_empty() && !machine.glr.unwrap().has_reached_bound());
    }
}

#[test]
fn at_the_bound_only_acceptance_is_certain() {
    let sum = format!("n{}", " + n".repeat(300));
    let valid = finished(SUMS, &[], &sum);
    assert!(valid.errors.is_empty() && valid.glr.unwrap().has_reached_bound());
    let invalid = finished(SUMS, &[], &format!("( {sum}"));
    assert!(
        matches!(&invalid.errors[..], [error] if error.is_uncertain() && error.repair.is_none())
    );
}

#[test]
fn the_user_can_leave_the_route_by_the_tables_own_action() {
    let route = timeline(&parser(LATE, &[GLR, ("repair", "none")]), "a x z");
    let chosen = route.conflict(1).unwrap().chosen;
    assert_eq!((route.step(1), chosen), (Some(Step::Reduce(RuleId(6))), Action::Reduce(RuleId(5))));
    let mut other = route.with_detours(vec![Detour { moment: 1, action: chosen }]);
    other.extend_to(usize::MAX);
    assert_eq!(other.errors()[0].position, Position(2));
}

#[test]
fn a_sample_may_need_a_losing_action() {
    let parser = crate::testing::builtin("not-lalr.grammar", &[GLR], &["b d a", "b d d"]);
    assert_eq!((parser.samples.len(), parser.warnings.len()), (1, 1));
}
