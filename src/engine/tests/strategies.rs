//! Ranked repair, panic mode, avoided terminals, forced insertion, and the user's picks.

use std::sync::Arc;

use proptest::prelude::*;

use super::{BLOCKS, EXPRESSIONS, parse, summary};
use crate::engine::{
    EditCounts, Machine, Outcome, Parser, RepairChoice, Step, StrategyRun, Timeline,
};
use crate::repair::Strategy as Repairing;
use crate::report::fix::Fix;
use crate::testing::{builtin, machine, parser, random_grammar, seeded, timeline};
use crate::util::progress::Progress;

const RANKED: [(&str, &str); 1] = [("repair", "ranked")];

fn fixed(parser: &Arc<Parser>, input: &str) -> String {
    let mut machine = machine(parser, input);
    let outcome = Outcome::of(&mut machine);
    assert_eq!(machine.errors.len(), 1, "{input}");
    Fix::new(&machine, &outcome).text()
}

fn repairs(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Vec<String> {
    parse(grammar, flags, input).errors.into_iter().map(|(_, _, repair)| repair).collect()
}

fn picked(timeline: &Timeline, trial: usize, force: bool) -> super::Summary {
    let (parser, input) = (Arc::clone(timeline.parser()), Arc::clone(&timeline.tape().input));
    let mut machine = Machine::new(parser, input, timeline.settings().clone());
    machine.picks = vec![RepairChoice { error: 0, trial, force }];
    summary(machine)
}

#[test]
fn indentation_places_an_end_that_is_missed_far_later() {
    let broken = include_str!("../../../inputs/lua/missing-end.lua");
    let lua = builtin("lua.y", &RANKED, &[]);
    assert_eq!(fixed(&lua, broken), broken.replace("x = low\n", "x = low\n  end\n"));
    // With the second `if` indented as a part of the first, the same tokens lack another `end`.
    let usual = "for i = 1, 3 do\n  if i > 1 then\n    f(i)\n  end\nend\n";
    let nested = usual.to_owned()
        + &broken.replace(
            "  if x > high then\n    x = high\n  end",
            "    if x > high then\n      x = high\n    end",
        );
    assert_eq!(fixed(&lua, &nested), nested.replace("    end\n", "    end\n  end\n"));
}

#[test]
fn ranking_mends_common_slips_in_c() {
    let c = builtin("c.y", &RANKED, &[]);
    let program = |line: &str| {
        format!("int f(int a, int b) {{\n    g(a, b);\n    {line}\n    return a;\n}}\n")
    };
    for (broken, meant) in [
        ("a = g(a, b)", "a = g(a, b);"),
        ("a = g(a, b;", "a = g(a, b);"),
        ("a = g(a, b", "a = g(a, b);"),
        ("g(a b);", "g(a, b);"),
        ("whiel (a > b) { a--; }", "while (a > b) { a--; }"),
        ("if a > b { a--; }", "if (a > b) { a--; }"),
        ("if (a =< b) a--;", "if (a <= b) a--;"),
        ("if (a) b--; elseif (b) { a--; }", "if (a) b--; else if (b) { a--; }"),
        ("g(\"two words);", "g(\"two words\");"),
    ] {
        assert_eq!(fixed(&c, &program(broken)), program(meant));
    }
}

#[test]
fn what_is_usual_in_the_file_or_in_samples_decides() {
    let grammar = "L -> L S | S\nS -> id + id ; | id - id ; | id * id ;";
    let parser = parser(grammar, &RANKED);
    for sign in ["+", "-", "*"] {
        let usual = format!("a {sign} b ;\n").repeat(6);
        assert_eq!(fixed(&parser, &format!("{usual}c  d ;")), format!("{usual}c {sign} d ;"));
    }
    for operator in ["and", "or", ".."] {
        let sample = format!("x = (a {operator} b)\n").repeat(20);
        let lua = builtin("lua.y", &RANKED, &[&sample, "x = = 1"]);
        assert_eq!(fixed(&lua, "x = (a  b)"), format!("x = (a {operator} b)"));
        assert_eq!(lua.warnings.len(), 1);
    }
}

#[test]
fn errors_close_together_are_not_swallowed_by_a_long_deletion() {
    for (grammar, broken, kept) in [
        ("json.y", "{\"a\": 1,\n \"b\": [1 2,],\n c: True}\n", &["[1", "2", "]"][..]),
        (
            "pascal.grammar",
            "program p;\nvar x: integer\nbegin\n  x = 1\n  if x > 0 than x := 2\nend.",
            &["integer;", "x := 1", "then"],
        ),
    ] {
        let mut machine = machine(&builtin(grammar, &RANKED, &[]), broken);
        let outcome = Outcome::of(&mut machine);
        let text = Fix::new(&machine, &outcome).text();
        assert!(kept.iter().all(|part| text.contains(part)), "{text}");
    }
}

#[test]
fn ranking_falls_back_to_global_recovery() {
    let input = format!("BEGIN ID = {}; ID = EXP END", ", INTEGER ".repeat(40));
    assert_eq!(repairs(BLOCKS, &RANKED, &input), repairs(BLOCKS, &[("repair", "global")], &input));
}

#[test]
fn panic_mode_skips_to_a_key_and_pops_until_it_fits() {
    let (input, flags) =
        ("BEGIN I = = EXP ; J = EXP END", [("repair", "panic"), ("keys", "; END")]);
    assert_eq!(repairs(BLOCKS, &flags, input), ["pop 2, skip 2"]);
    assert_eq!(parse(BLOCKS, &flags, input).sentence, "BEGIN ; ID = EXP END");
    let steps = timeline(&parser(BLOCKS, &flags), input);
    let gone: Vec<usize> = (0..10).filter(|&token| steps.is_skipped(token, steps.made())).collect();
    assert_eq!(gone, [1, 2, 3, 4]);
    // With no keys, every terminal is one.
    assert_eq!(parse(EXPRESSIONS, &flags[..1], "( id + ) * id").sentence, "( id ) * id");
    assert_eq!(repairs(EXPRESSIONS, &flags[..1], "( id"), ["none"]);
}

#[test]
fn an_avoided_repair_is_taken_only_if_there_is_no_other() {
    let sentence = |directives: &str, flags: &[(&'static str, &str)]| {
        parse(&format!("{directives}\nE -> E + n | E * n | n"), flags, "n n").sentence
    };
    let models = [("models", "X 0 1, 1 2")];
    assert_eq!(sentence("", &models), "n + n");
    assert_eq!(sentence("%avoid-insert +", &models), "n * n");
    assert_eq!(sentence("%avoid-insert +\n%avoid-insert *", &models), "n");
    assert_eq!(sentence("%avoid-insert + *\n%avoid-delete n", &models), "n + n");
    assert_eq!(sentence("%avoid-insert +\n%avoid-delete n", &RANKED), "n * n");
    assert_eq!(sentence("%avoid-insert * +", &RANKED), "n");
    let yacc = "%avoid-insert '+'\n%%\ne : e '+' 'n' | e '*' 'n' | 'n' ;";
    assert_eq!(parse(yacc, &models, "n n").sentence, "n * n");
}

#[test]
fn forced_inserts_the_only_terminal_that_can_follow() {
    let forced = [("models", "forced")];
    assert_eq!(repairs(BLOCKS, &forced, "BEGIN I END"), ["forced: =", "forced: EXP"]);
    assert_eq!(
        repairs(BLOCKS, &forced, "BEGIN INTEGER I I = EXP END"),
        repairs(BLOCKS, &[("repair", "global")], "BEGIN INTEGER I I = EXP END")
    );
    // The shift always wins, so `a` is forced for ever.
    let endless = repairs("S -> L a b\nL -> a L | a", &forced, "a b");
    assert_eq!((endless.len(), &endless[32][..]), (33, "S, skipping 1"));
}

#[test]
fn any_candidate_can_be_followed() {
    let input = "BEGIN INTEGER I I = EXP END";
    let steps = timeline(&parser(BLOCKS, &[("models", "X 1 2, X 0 1, 1 2")]), input);
    let winner = steps.errors()[0].trial;
    assert_eq!(picked(&steps, winner, false), summary(machine(steps.parser(), input)));
    // The first candidate replaces `I` by `;`, and then stops at `=`.
    let first = picked(&steps, 0, true);
    assert_eq!((&first.errors[0].2[..], first.errors[1].0), ("X 1 2: ; = EXP", 4));
    assert!(picked(&steps, winner + 1, false).errors[0].2.contains("skipping"));

    let ranked = timeline(&parser(EXPRESSIONS, &RANKED), "id id");
    let sentences: Vec<String> = (0..3).map(|rank| picked(&ranked, rank, true).sentence).collect();
    assert_eq!(std::collections::BTreeSet::from_iter(&sentences).len(), 3, "{sentences:?}");

    let global = timeline(&parser(EXPRESSIONS, &[("repair", "global")]), "id + * id");
    let next = global.errors()[0].trial + 1;
    assert_eq!(
        [0, next].map(|it| picked(&global, it, false).sentence),
        ["id + T * id", "id + F * id"]
    );

    let yacc = timeline(
        &parser(include_str!("../../../grammars/calculator.y"), &[("repair", "yacc")]),
        "(1 + ) ;",
    );
    assert_eq!([0, 1].map(|it| picked(&yacc, it, false).sentence), ["( error ) ;", "error ;"]);
}

#[test]
fn a_tally_accounts_for_every_token() {
    let tally = |flags: &[(&'static str, &str)], input: &str| {
        let Machine { parser, tape, settings, .. } = machine(&parser(BLOCKS, flags), input);
        let EditCounts { inserted, deleted, skipped, popped } =
            StrategyRun::run(&parser, &tape.input, settings, &Progress::default()).unwrap().tally();
        [inserted, deleted, skipped, popped]
    };
    assert_eq!(tally(&[], "BEGIN I , EXP END"), [1, 1, 0, 0]);
    assert_eq!(tally(&[], "BEGIN I EXP = END"), [0, 0, 0, 0]);
    assert_eq!(tally(&[("repair", "panic"), ("keys", "END")], "BEGIN I = = EXP END"), [0, 0, 2, 2]);
    let twice = "BEGIN INTEGER I ; INTEGER J ; I = EXP END";
    assert_eq!(tally(&[("repair", "global")], twice), [0, 0, 2, 2]);
}

/// Each of these would take hours if every error walked the whole stack.
#[test]
fn no_strategy_is_quadratic_in_errors_and_depth() {
    const LIST: &str = "S -> ( L ) | [ L ] | ( error )\nL -> x , L | x";
    let deep = format!("( {}", "x , ".repeat(30_000));
    // `]` reduces the whole list before it fails; `)` does so and is shifted, to be put back.
    for unit in ["x x , x , x , ", "x ] , x , x , ", "x ) , x , x , "] {
        for strategy in Repairing::ALL {
            let mut machine = machine(
                &parser(LIST, &[("repair", strategy.name())]),
                &format!("{deep}{}x )", unit.repeat(10_000)),
            );
            machine.finish();
            let is_local = matches!(strategy, Repairing::Models | Repairing::Ranked);
            assert!(machine.errors.len() > if is_local { 30 } else { 0 }, "{unit} {strategy:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    /// What a ranking says of a candidate is checked by taking it and running the real parser.
    #[test]
    fn each_ranked_candidate_goes_as_far_as_it_says(grammar in random_grammar(), input in "([abc?][ \n]){0,9}") {
        let steps = timeline(&parser(&grammar, &RANKED), &input);
        prop_assert_eq!(steps.step(steps.made() - 1), Some(Step::Accept));
        let scores = steps.errors().iter().take(1).flat_map(|error| &error.candidates).filter_map(|it| it.score());
        let mut last = i32::MIN;
        for score in scores {
            let errors = picked(&steps, score.rank, true).errors;
            prop_assert_eq!(errors.get(1).map(|it| it.0 as usize), score.stop);
            prop_assert!(std::mem::replace(&mut last, score.total()) <= score.total());
        }
    }

    /// Against brute force: if deleting or inserting one token makes a sentence, ranking finds a repair.
    #[test]
    fn ranking_misses_no_single_edit(grammar in random_grammar(), input in prop::collection::vec("[abc]", 0..6)) {
        let plain = parser(&grammar, &[("repair", "none")]);
        let accepts = |words: &[String]| summary(machine(&plain, &words.join(" "))).errors.is_empty();
        let edits = (0..=input.len()).flat_map(|at| ["", "a", "b", "c"].map(|new| (at, new)));
        let mut edited = edits.map(|(at, new)| {
            let rest = input.get(at + usize::from(new.is_empty())..).unwrap_or_default();
            [&input[..at], &[new.to_owned()], rest].concat()
        });
        if !accepts(&input) && edited.any(|it| accepts(&it)) {
            prop_assert!(repairs(&grammar, &RANKED, &input.join(" "))[0].starts_with("ranked"));
        }
    }

    /// Keeping the steps changes nothing, and the tree holds the repaired sentence.
    #[test]
    fn every_strategy_gives_the_debugger_what_it_gives_parse(
        grammar in random_grammar(),
        strategy in prop::sample::select(&["ranked", "panic", "models"][..]),
        input in "([abc?][ \n]){0,9}",
    ) {
        let parser = parser(&grammar, &[("repair", strategy), ("models", "< X 1, forced, X 0 1, 1 2"), ("avoid-insert", "a")]);
        let (steps, mut machine) = (timeline(&parser, &input), machine(&parser, &input));
        let outcome = Outcome::of(&mut machine);
        prop_assert!(steps.errors().iter().map(|it| it.position).eq(machine.errors.iter().map(|it| it.position)));
        let (mut open, mut leaves): (Vec<_>, Vec<_>) = (steps.roots(steps.made()).collect(), Vec::new());
        while let Some(node) = open.pop() {
            let crate::engine::TreeNode::Entry(node) = node else { continue };
            match steps.token_of(node).is_some() || steps.is_error_node(node) {
                true => leaves.extend(steps.symbol(node)),
                false => open.extend(steps.children(node, steps.made())),
            }
        }
        prop_assert!(outcome.sentence.starts_with(&leaves));
        let is_complete = machine.errors.iter().all(|it| it.repair.is_some());
        prop_assert!(!is_complete || leaves.len() == outcome.sentence.len());
    }
}
