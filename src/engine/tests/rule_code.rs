//! Actions that decide, and Bison's settings for default reductions. The expected results are those
//! of the parsers that Bison 3.8.2 makes.

use proptest::prelude::*;

use super::*;
use crate::engine::{Halt, Position};
use crate::report::{Glyphs, Narrator};
use crate::testing::{oracle, seeded, timeline};

const STRATEGIES: [&str; 6] = ["models", "ranked", "global", "panic", "yacc", "none"];

fn finished(grammar: &str, strategy: &str, input: &str) -> Machine {
    let mut machine = machine(&parser(grammar, &[("repair", strategy)]), input);
    machine.finish();
    machine
}

/// Checks the verdict on each of `inputs` under every strategy.
fn assert_verdict(grammar: &str, inputs: &[&str], is_valid: bool) {
    for strategy in STRATEGIES {
        for input in inputs {
            let errors = finished(grammar, strategy, input).errors;
            assert_eq!(errors.is_empty(), is_valid, "{strategy}, {input}: {errors:?}");
        }
    }
}

#[test]
fn an_action_that_always_fails_rejects_the_text_of_its_rule() {
    let grammar = "%%\nl: | l s; s: 'a' ';' | 'b' 'c' { yyerror(\"old\"); } ';';";
    assert_verdict(grammar, &["a;"], true);
    assert_verdict(grammar, &["a; bc; a;"], false);
    let machine = finished(grammar, "models", "a; bc; a; bc;");
    let texts = machine.errors.iter().map(|it| it.raised.map(|it| (it.first.0, it.last.0)));
    assert_eq!(texts.collect::<Vec<_>>(), [Some((2, 3)), Some((7, 8))]);
    assert!(machine.halt().is_none() && !machine.is_repaired());
}

#[test]
fn yyaccept_leaves_the_rest_unread() {
    let grammar = "%%\ns: t 'z'; t: 'a' ';' { YYACCEPT; } | 'b' { YYACCEPT; } | 'b' 'c';";
    assert_verdict(grammar, &["a;", "a;;a", "b", "ba", "bcz"], true);
    assert_verdict(grammar, &["a", "bc"], false);
    assert_eq!(finished(grammar, "models", "a;;a").accepting_action().unwrap().unread, Position(2));

    // These settings make the parser judge the token first.
    for setting in ["parse.lac full", "lr.default-reduction consistent"] {
        let grammar = format!("%define {setting}\n{grammar}");
        assert_verdict(&grammar, &["a;;a", "bz"], true);
        assert_verdict(&grammar, &["ba"], false);
    }
    assert_verdict(&format!("%define lr.type canonical-lr\n{grammar}"), &["a;;a", "ba"], false);
}

#[test]
fn yyclearin_discards_only_a_token_that_has_been_read() {
    let grammar = "%%\ns: t 'c'; t: 'a' { yyclearin; } | 'a' 'x' | 'b' { yyclearin; };";
    assert_verdict(grammar, &["abc", "acc", "bc"], true);
    assert_verdict(grammar, &["ac", "bbc"], false);
    let cleared = finished(grammar, "none", "ac").errors[0].cleared_token;
    assert_eq!(cleared.map(|(position, rule)| (position.0, rule.0)), Some((1, 2)));
    assert_eq!(parse(grammar, &[], "abc").sentence, "a b c");
}

#[test]
fn default_reductions_decide_whether_yacc_recovers() {
    let rules = "%%\nl: %empty | l 'a' ';' | l error ';';";
    let recovers = |setting| finished(&format!("{setting}\n{rules}"), "yacc", "a; a a; a;");
    for setting in ["", "%define lr.default-reduction accepting", "%define parse.lac full"] {
        assert!(recovers(setting).is_repaired());
    }
    let halt = |setting| finished(&format!("{setting}\n{rules}"), "yacc", "; a;").halt();
    assert_eq!(halt("%define lr.default-reduction consistent"), None);
    assert_eq!(halt("%define lr.type canonical-lr %define lr.default-reduction most"), None);
    assert_eq!(halt("%define lr.type canonical-lr"), Some(Halt::NoErrorRule));
}

#[test]
fn yyerror_pops_its_rule_and_recovers() {
    let grammar = "%%\nl: | l s ';' | l error ';' { yyerror(\"bad\"); };\n\
                   s: 'a' | 'b' 'c' { YYERROR; } | 'b' error 'x' | 'q' { YYABORT; };";
    let machine = finished(grammar, "yacc", "bc; a;");
    let [error] = &machine.errors[..] else { panic!("{:?}", machine.errors) };
    assert_eq!((error.raised.unwrap().rule.0, error.answering_rule.unwrap().0), (5, 3));
    assert!(machine.is_repaired());
    assert_eq!(finished(grammar, "yacc", "q; a;").halt(), Some(Halt::Aborted));
}

#[test]
fn actions_that_raise_errors_for_ever_stop_the_parse() {
    let grammar = "%%\ns: 'a' | error { YYERROR; };";
    assert_eq!(finished(grammar, "yacc", "").halt(), Some(Halt::ActionsLoop));
}

#[test]
fn no_repair_leads_into_a_rule_that_rejects() {
    for old in ["'c' 'd' 'e' 'f' 'g' { YYABORT; }", "'c' 'd' 'e' 'f' { YYERROR; } 'g'"] {
        let grammar = format!("%%\ns: 'a' {old} | 'a' 'b' 'd' 'e' 'f' 'g';");
        for strategy in ["models", "ranked"] {
            let repaired = parse(&grammar, &[("repair", strategy)], "adefg");
            assert_eq!((&*repaired.sentence, repaired.errors.len()), ("a b d e f g", 1));
        }
    }
    let grammar = "%%\ns: 'a' t 'x' { YYERROR; } | 'a' u 'x'; t: 't'; u: 'u';";
    assert_eq!(repairs(grammar, &[("repair", "global")], "ax"), ["u, skipping 0"]);
}

#[test]
fn a_later_rule_that_rejects_does_not_spoil_a_repair() {
    let grammar = "%%\nl: | l s ';'; s: 'a' 'b' | 'o' { yyerror(\"old\"); };";
    assert_eq!(repairs(grammar, &[], "ab ab; o;"), ["X 0 1 2: ; a b ;", "none"]);
}

#[test]
fn a_wrong_token_is_repaired_even_if_it_leads_to_a_rule_that_rejects() {
    let grammar = "%%\ns: 'a' 'b' | 'a' { yyerror(\"b is missing\"); } | 'c';";
    let machine = finished(grammar, "models", "ac");
    let [error] = &machine.errors[..] else { panic!("{:?}", machine.errors) };
    assert!(error.raised.is_none() && error.answering_rule.unwrap().0 == 2);
    assert_eq!(parse(grammar, &[], "ac").sentence, "a b");
}

#[test]
fn doubtful_reductions_are_listed_unless_they_are_undone() {
    let doubts = |grammar, input| {
        let machine = finished(grammar, "models", input);
        let listed = machine.doubtful_reductions().iter();
        listed.map(|it| (it.rule.0, it.first.unwrap().0, it.next.0)).collect::<Vec<_>>()
    };
    let grammar = "%%\ne: 'n' | e '/' 'n' { if (!$3) YYERROR; } | '(' e ')';";
    assert_eq!(doubts(grammar, "(n)"), []);
    assert_eq!(doubts(grammar, "(n/n/n)"), [(2, 1, 4), (2, 1, 6)]);
    assert_eq!(doubts(grammar, "n/n)"), [(2, 0, 4)]);

    // The compiled parser runs this action before it meets the error.
    assert_eq!(doubts("%%\ns: t 'b' 'b'; t: 'a' { if (done) YYACCEPT; };", "aa")[0], (2, 0, 1));
}

#[test]
fn the_recogniser_gives_up_on_an_action_that_bears_on_the_verdict() {
    let parser = parser("%%\nl: | l 'a' | l 'b' { YYERROR; } | l 'c' { if (x) YYABORT; };", &[]);
    let recognize = |last: &str| parser.recognize(&("a".repeat(1000) + last));
    assert_eq!([recognize("a"), recognize("b"), recognize("c")], [Some(1001), None, None]);
}

/// A Yacc grammar over `a`, `b` and `c`, some of whose actions decide.
fn grammar_with_actions() -> impl Strategy<Value = String> {
    let elements = ["'a'", "'b'", "'c'", "'a'", "'b'", "s", "t", "u", "error", "{ YYERROR; }"];
    let codes = ["", "", "", "", "YYERROR;", "YYABORT;", "yyerror(m);", "YYACCEPT;", "yyclearin;"];
    let body = prop::collection::vec(prop::sample::select(elements.to_vec()), 0..4);
    let rule = (body, prop::sample::select(codes.to_vec()))
        .prop_map(|(body, code)| format!("{} {{ {code} }}", body.join(" ")));
    prop::collection::vec(rule, 6).prop_map(|rules| {
        let [a, b, c, d, e, f] = &rules[..] else { unreachable!() };
        format!("%%\ns: 'c' t u | {a} | {b}; t: 'a' | {c} | {d}; u: 'b' | {e} | {f};")
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_strategy_gives_one_verdict_and_corrections_hold(
        grammar in grammar_with_actions(),
        inputs in prop::collection::vec("[abc]{0,6}", 6),
    ) {
        let parsers = STRATEGIES.map(|strategy| parser(&grammar, &[("repair", strategy)]));
        for input in &inputs {
            let is_valid = summary(machine(&parsers[4], input)).errors.is_empty();
            for parser in &parsers {
                let mut machine = machine(parser, input);
                let outcome = Outcome::of(&mut machine);
                prop_assert_eq!(machine.errors.is_empty(), is_valid);

                // An action never rejects what one correction has made of a short input.
                if let [error] = &machine.errors[..] && error.correction().is_some() {
                    let tokens = outcome.sentence.iter().filter_map(|it| it.terminal());
                    let tokens: Vec<_> = tokens.collect();
                    prop_assert!(oracle::accepts(&parsers[5], &tokens), "{input}");
                }

                let mut timeline = timeline(parser, input);
                timeline.extend_to(usize::MAX);
                prop_assert_eq!(timeline.errors().len(), machine.errors.len());
                let narrator = Narrator::new(&timeline, &Glyphs::ASCII);
                for moment in 0..timeline.step_count() {
                    narrator.sentence(moment, timeline.step(moment).unwrap());
                }
                trees(&timeline);
            }
        }
    }
}
