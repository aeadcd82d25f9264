//! Ranked repair, panic mode, Yacc's recovery, avoided terminals, forced insertion, and the user's
//! choice of a candidate.

use std::sync::Arc;

use proptest::prelude::*;

use super::{
    BLOCKS, CALCULATOR, EXPRESSIONS, Summary, located_repairs, parse, repairs, summary, trees,
};
use crate::engine::{
    EditCounts, Machine, Outcome, Parser, RepairChoice, Step, StrategyRun, Timeline, TreeNode,
};
use crate::grammar::Symbol;
use crate::repair::Strategy as RepairStrategy;
use crate::report::fix::Fix;
use crate::testing::{builtin, machine, parser, random_grammar, seeded, timeline};
use crate::util::progress::Progress;

const RANKED: [(&str, &str); 1] = [("repair", "ranked")];

/// The repaired source of `input`, which must have exactly one error.
fn fixed(parser: &Arc<Parser>, input: &str) -> String {
    let mut machine = machine(parser, input);
    let outcome = Outcome::of(&mut machine);
    assert_eq!(machine.errors.len(), 1, "{input}");
    Fix::new(&machine, &outcome).text()
}

/// Parses the input of `timeline` again, with a choice of candidate at the first error.
fn with_choice(timeline: &Timeline, trial: usize, force: bool) -> Summary {
    let parser = Arc::clone(timeline.parser());
    let input = Arc::clone(&timeline.tape().input);
    let mut machine = Machine::new(parser, input, timeline.settings().clone());
    machine.repair_choices = vec![RepairChoice { error: 0, trial, force }];
    summary(machine)
}

#[test]
fn indentation_places_a_missing_end_that_is_detected_much_later() {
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
fn ranking_corrects_common_mistakes_in_c() {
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
    let input = "BEGIN I = = EXP ; J = EXP END";
    let flags = [("repair", "panic"), ("keys", "; END")];
    assert_eq!(repairs(BLOCKS, &flags, input), ["pop 2, skip 2"]);
    assert_eq!(parse(BLOCKS, &flags, input).sentence, "BEGIN ; ID = EXP END");
    let steps = timeline(&parser(BLOCKS, &flags), input);
    let discarded: Vec<usize> =
        (0..10).filter(|&token| steps.is_discarded(token, steps.step_count())).collect();
    assert_eq!(discarded, [1, 2, 3, 4]);
    // With no keys, every terminal is one.
    assert_eq!(parse(EXPRESSIONS, &flags[..1], "( id + ) * id").sentence, "( id ) * id");
    assert_eq!(repairs(EXPRESSIONS, &flags[..1], "( id"), ["none"]);
}

#[test]
fn yacc_recovery_pops_shifts_error_and_discards() {
    let flags = [("repair", "yacc")];
    let found = parse(CALCULATOR, &flags, "w = 3 + * 4 5; a * (2 +) + 1; 7;");
    assert_eq!(found.sentence, "error ; NAME * ( error ) + NUM ; NUM ;");
    assert_eq!(
        located_repairs(CALCULATOR, &flags, "w = 3 + * 4 5; (2 +);"),
        ["4 pop 4, discard 3", "11 pop 2, discard 0"]
    );
    // The first token needs the default reduction of `lines`, and the second error comes too soon.
    assert_eq!(
        located_repairs(CALCULATOR, &flags, ") ; ) ; 1 ; ) ;"),
        ["0 pop 0, discard 2", "6 pop 0, discard 1"]
    );
    assert_eq!(located_repairs(CALCULATOR, &flags, "1 + +"), ["2 none"]);
    assert_eq!(located_repairs(EXPRESSIONS, &flags, "id id id"), ["1 none"]);
    assert!(
        trees(&timeline(&parser(CALCULATOR, &flags), "1 2 3;"))
            .contains("line[error[sum[NUM] ~2 ~3] ;]")
    );
}

#[test]
fn yacc_recovery_follows_yyerrok_and_yyclearin() {
    let errors = |rule: &str, input| {
        let grammar = format!("%%\ns: %empty | s 'a' ';' | s {rule}\n");
        located_repairs(&grammar, &[("repair", "yacc")], input)
    };
    assert_eq!(
        errors("error ';' { f(); yyerrok; }", "a a ; ;"),
        ["1 pop 1, discard 1", "3 pop 0, discard 0"]
    );
    // Only an unconditional `yyerrok` in the outermost block counts.
    for code in ["{ }", "{ if (x) yyerrok; }", "{ if (x) { f(); yyerrok; } }", "{ /*;yyerrok*/ }"] {
        assert_eq!(
            errors(&format!("error ';' {code}"), "a a ; ;"),
            ["1 pop 1, discard 1"],
            "{code}"
        );
    }
    assert_eq!(
        errors("error { yyerrok (); yyclearin (); }", "; ; a ;"),
        ["0 pop 0, discard 1", "1 pop 0, discard 1"]
    );
    // Bison's parser reports the first `;` for ever.
    assert_eq!(errors("error { yyerrok; }", "; a ;"), ["0 pop 0, discard 1"]);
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
    assert_eq!(endless.len(), 33);
    assert_eq!(endless[32], "S, skipping 1");
}

#[test]
fn any_candidate_can_be_followed() {
    let input = "BEGIN INTEGER I I = EXP END";
    let steps = timeline(&parser(BLOCKS, &[("models", "X 1 2, X 0 1, 1 2")]), input);
    let winner = steps.errors()[0].trial;
    assert_eq!(with_choice(&steps, winner, false), summary(machine(steps.parser(), input)));
    // The first candidate replaces `I` by `;`, and then stops at `=`.
    let first = with_choice(&steps, 0, true);
    assert_eq!(first.errors[0].repair, "X 1 2: ; = EXP");
    assert_eq!(first.errors[1].token, 4);
    assert!(with_choice(&steps, winner + 1, false).errors[0].repair.contains("skipping"));

    let ranked = timeline(&parser(EXPRESSIONS, &RANKED), "id id");
    let sentences: Vec<String> =
        (0..3).map(|rank| with_choice(&ranked, rank, true).sentence).collect();
    assert_eq!(std::collections::BTreeSet::from_iter(&sentences).len(), 3, "{sentences:?}");

    let global = timeline(&parser(EXPRESSIONS, &[("repair", "global")]), "id + * id");
    let next = global.errors()[0].trial + 1;
    assert_eq!(
        [0, next].map(|it| with_choice(&global, it, false).sentence),
        ["id + T * id", "id + F * id"]
    );

    let yacc = timeline(&parser(CALCULATOR, &[("repair", "yacc")]), "(1 + ) ;");
    assert_eq!([0, 1].map(|it| with_choice(&yacc, it, false).sentence), ["( error ) ;", "error ;"]);
}

#[test]
fn the_edit_counts_account_for_every_token() {
    let counts = |flags: &[(&'static str, &str)], input: &str| {
        let Machine { parser, tape, settings, .. } = machine(&parser(BLOCKS, flags), input);
        let EditCounts { inserted, deleted, skipped, popped } =
            StrategyRun::run(&parser, &tape.input, settings, &Progress::default())
                .unwrap()
                .edit_counts();
        [inserted, deleted, skipped, popped]
    };
    assert_eq!(counts(&[], "BEGIN I , EXP END"), [1, 1, 0, 0]);
    assert_eq!(counts(&[], "BEGIN I EXP = END"), [0, 0, 0, 0]);
    assert_eq!(
        counts(&[("repair", "panic"), ("keys", "END")], "BEGIN I = = EXP END"),
        [0, 0, 2, 2]
    );
    let twice = "BEGIN INTEGER I ; INTEGER J ; I = EXP END";
    assert_eq!(counts(&[("repair", "global")], twice), [0, 0, 2, 2]);
}

/// Each of these inputs would take hours if every error walked the whole stack.
#[test]
fn no_strategy_is_quadratic_in_errors_and_depth() {
    const LIST: &str = "S -> ( L ) | [ L ] | ( error )\nL -> x , L | x";
    let deep = format!("( {}", "x , ".repeat(30_000));
    // `]` reduces the whole list before it fails; `)` does so and is shifted, to be put back.
    for unit in ["x x , x , x , ", "x ] , x , x , ", "x ) , x , x , "] {
        for strategy in RepairStrategy::ALL {
            let mut machine = machine(
                &parser(LIST, &[("repair", strategy.name())]),
                &format!("{deep}{}x )", unit.repeat(10_000)),
            );
            machine.finish();
            let is_local = matches!(strategy, RepairStrategy::Models | RepairStrategy::Ranked);
            let error_floor = if is_local { 30 } else { 0 };
            assert!(machine.errors.len() > error_floor, "{unit} {strategy:?}");
        }
    }
}

/// Each input that results from deleting one token of `input`, or inserting `a`, `b` or `c`.
fn single_edits(input: &[String]) -> Vec<Vec<String>> {
    let mut edited = Vec::new();
    for index in 0..=input.len() {
        let (before, after) = input.split_at(index);
        edited.push([before, after.get(1..).unwrap_or_default()].concat());
        for inserted in ["a", "b", "c"] {
            edited.push([before, &[inserted.to_owned()], after].concat());
        }
    }
    edited
}

/// The symbols of the tokens and the error nodes of the final trees, from left to right.
fn leaves(timeline: &Timeline) -> Vec<Symbol> {
    let mut leaves = Vec::new();
    let mut unvisited: Vec<TreeNode> = timeline.roots(timeline.step_count()).collect();
    while let Some(node) = unvisited.pop() {
        let TreeNode::Entry(node) = node else { continue };
        if timeline.token_of(node).is_some() || timeline.is_error_node(node) {
            leaves.extend(timeline.symbol(node));
        } else {
            unvisited.extend(timeline.children(node, timeline.step_count()));
        }
    }
    leaves
}

proptest! {
    #![proptest_config(seeded(400))]

    /// What a ranking says of a candidate is checked by taking it and running the real parser.
    #[test]
    fn each_ranked_candidate_goes_as_far_as_its_score_says(
        grammar in random_grammar(),
        input in "([abc?][ \n]){0,9}",
    ) {
        let steps = timeline(&parser(&grammar, &RANKED), &input);
        prop_assert_eq!(steps.step(steps.step_count() - 1), Some(Step::Accept));
        let candidates = steps.errors().iter().take(1).flat_map(|error| &error.candidates);
        let mut previous_total = i32::MIN;
        for score in candidates.filter_map(|it| it.score()) {
            let errors = with_choice(&steps, score.rank, true).errors;
            prop_assert_eq!(errors.get(1).map(|it| it.token as usize), score.stop);
            prop_assert!(previous_total <= score.total());
            previous_total = score.total();
        }
    }

    /// If deleting or inserting one token makes a sentence, ranking finds a correction.
    #[test]
    fn ranking_misses_no_single_edit(
        grammar in random_grammar(),
        input in prop::collection::vec("[abc]", 0..6),
    ) {
        let plain = parser(&grammar, &[("repair", "none")]);
        let accepts =
            |words: &[String]| summary(machine(&plain, &words.join(" "))).errors.is_empty();
        if !accepts(&input) && single_edits(&input).iter().any(|it| accepts(it)) {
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
        let models = "< X 1, forced, X 0 1, 1 2";
        let flags = [("repair", strategy), ("models", models), ("avoid-insert", "a")];
        let parser = parser(&grammar, &flags);
        let steps = timeline(&parser, &input);
        let mut machine = machine(&parser, &input);
        let outcome = Outcome::of(&mut machine);

        let error_positions = steps.errors().iter().map(|it| it.position);
        prop_assert!(error_positions.eq(machine.errors.iter().map(|it| it.position)));
        let leaves = leaves(&steps);
        prop_assert!(outcome.sentence.starts_with(&leaves));
        let is_complete = machine.errors.iter().all(|it| it.repair.is_some());
        prop_assert!(!is_complete || leaves.len() == outcome.sentence.len());
    }
}
