//! The values that the papers and `algorithms.md` work out, and the hard cases.

use super::{BLOCKS, EXPRESSIONS, parse};
use crate::engine::{Breakpoint, Detour, Step, StopCondition, Timeline, TreeNode};
use crate::grammar::{RuleId, Symbol};
use crate::notation::breakpoints;
use crate::testing::{machine, parser, timeline};
use crate::text::Source;

const TWO_DECLARATIONS: &str = "BEGIN INTEGER I ; INTEGER J ; I = EXP END";

fn repairs(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Vec<String> {
    let errors = parse(grammar, flags, input).errors.into_iter();
    errors.map(|(index, _, repair)| format!("{index} {repair}")).collect()
}

/// The final trees, with brackets.
pub(crate) fn trees(timeline: &Timeline) -> String {
    fn write(timeline: &Timeline, nodes: Vec<TreeNode>) -> String {
        let node = |&node: &TreeNode| match node {
            TreeNode::Deleted(at) => format!("-{}", timeline.tape().text(at)),
            TreeNode::Skipped(at) => format!("~{}", timeline.tape().text(at)),
            TreeNode::Predicted { symbol, .. } => format!("{}?", timeline.grammar().name(symbol)),
            TreeNode::Entry(node) => {
                let name = timeline.grammar().name(timeline.symbol(node).unwrap());
                match timeline.token_of(node) {
                    Some(_) => name.to_owned(),
                    None => {
                        format!(
                            "{name}[{}]",
                            write(timeline, timeline.children(node, timeline.made()).collect())
                        )
                    }
                }
            }
        };
        nodes.iter().rev().map(node).collect::<Vec<_>>().join(" ")
    }
    write(timeline, timeline.roots(timeline.made()).collect())
}

#[test]
fn the_textbook_parse_has_fourteen_steps() {
    assert_eq!(parse(EXPRESSIONS, &[], "id * id + id").reductions, [6, 4, 6, 3, 2, 6, 4, 1]);
    let timeline = timeline(&parser(EXPRESSIONS, &[]), "id * id + id");
    assert_eq!(timeline.made(), 14);
    assert_eq!(trees(&timeline), "E[E[T[T[F[id]] * F[id]]] + T[F[id]]]");
}

#[test]
fn boullier_g1() {
    let g1 = include_str!("../../../grammars/g1.grammar");
    assert_eq!(parse(g1, &[], "a + ( a )").reductions, [4, 2, 4, 2, 3, 1]);
    assert_eq!(parse(g1, &[], "( a + a )").reductions, [4, 2, 4, 1, 3, 2]);
}

#[test]
fn lalr_reduces_once_more_than_lr_before_courtins_error() {
    for (method, reductions) in [("lr", 3), ("lalr", 4)] {
        let found = parse(
            include_str!("../../../grammars/knuth.grammar"),
            &[("method", method)],
            "a b a a b a",
        );
        assert_eq!((found.errors[0].0, found.reductions.len()), (5, reductions), "{method}");
    }
}

#[test]
fn expected_tokens_are_exact_under_every_method_and_strategy() {
    for method in ["slr", "lalr", "ielr", "lr"] {
        for repair in ["models", "global", "yacc", "none"] {
            let flags = [("method", method), ("repair", repair)];
            assert_eq!(
                parse("S -> ( E ) | [ E ]\nE -> n | n + n", &flags, "( n n").errors[0].1,
                ") +"
            );
            assert_eq!(
                parse("S -> ( E ) | [ E ]\nE -> n | n + n", &flags, "( n ]").errors[0].1,
                ") +"
            );
        }
    }
}

#[test]
fn a_missing_semicolon_is_inserted() {
    let (flags, input) = ([("models", "X 0 1, X 1 2, 1 2 3")], "BEGIN INTEGER I I = EXP END");
    assert_eq!(repairs(BLOCKS, &flags, input), ["3 X 0 1: ; ID ="]);
    let timeline = timeline(&parser(BLOCKS, &flags), input);
    assert_eq!(timeline.continuations(timeline.detections()[0] as usize, 3, 100).strings.len(), 13);
}

#[test]
fn a_second_declaration_is_recovered_as_a_list_of_variables() {
    for keys in ["", "; END"] {
        let flags = [("models", "X 1 2, 1 2 3"), ("keys", keys)];
        assert_eq!(repairs(BLOCKS, &flags, TWO_DECLARATIONS), ["4 LV, skipping 2"]);
        assert_eq!(
            parse(BLOCKS, &flags, TWO_DECLARATIONS).sentence,
            "BEGIN INTEGER LV ; ID = EXP END"
        );
        let timeline = timeline(&parser(BLOCKS, &flags), TWO_DECLARATIONS);
        assert!(
            trees(&timeline).contains("INTEGER LV[LV[ID] ; ~INTEGER ~J] ;"),
            "{}",
            trees(&timeline)
        );
    }
}

#[test]
fn the_sizes_of_w() {
    let timeline = timeline(&parser(BLOCKS, &[("models", "X 1 2")]), TWO_DECLARATIONS);
    let moment = (0..).find(|&it| matches!(timeline.step(it), Some(Step::Probe(..)))).unwrap();
    let size = |(_, id, found): (_, _, crate::repair::Continuations)| {
        (timeline.grammar().name(Symbol::Nonterminal(id)), found.strings.len())
    };
    let sizes: Vec<_> = timeline.restarts(moment, (9, 9), 2, 100).into_iter().map(size).collect();
    assert_eq!(sizes[..4], [("LV", 5), ("LD", 11), ("P", 1), ("B", 1)]);
}

#[test]
fn other_models_on_the_second_declaration() {
    assert_eq!(
        repairs(BLOCKS, &[("models", "X 1 2, 1 2 3, 2 3 4")], TWO_DECLARATIONS),
        ["4 2 3 4: ; ID ="]
    );
    let erratum = repairs(BLOCKS, &[("models", "X 0 1, X 1 2, 1 2 3")], TWO_DECLARATIONS);
    assert_eq!(erratum, ["4 X 0 1: BEGIN INTEGER ID", "11 X 0 1: END"]);
}

#[test]
fn a_misspelt_keyword_is_mended_one_token_back() {
    let input = "BEGIN ENTEGER I ; I = EXP END";
    assert_eq!(repairs(BLOCKS, &[], input), ["2 < S 1: INTEGER ID"]);
    assert_eq!(parse(BLOCKS, &[], input).reductions, [5, 4, 11, 8, 2, 1]);
    assert!(
        trees(&timeline(&parser(BLOCKS, &[]), input)).contains("LD[-ENTEGER INTEGER LV[ID] ;]")
    );
}

#[test]
fn models_respect_the_end_of_input() {
    let sentence = |models, input| parse("S -> a b", &[("models", models)], input).sentence;
    assert_eq!(sentence("X 1 2", "a"), "S", "deleting $");
    assert_eq!(sentence("0 X", "a"), "S", "a token after $");
    assert_eq!(sentence("X X 0 1", ""), "a b");
    assert_eq!(sentence("< 1 0 2 3, 1 0 2 3", "b a"), "a b");
    assert_eq!(sentence("1 2 3 4", "a b b"), "a b");
}

#[test]
fn a_parser_that_would_reduce_for_ever_names_its_loop() {
    let parser = parser("S -> L\nI -> x | ε\nL -> I | I L", &[]);
    let timeline = timeline(&parser, "x");
    assert!(timeline.is_complete());
    assert_eq!(
        (timeline.errors()[0].position.0, &timeline.errors()[0].looping[..]),
        (1, &[RuleId(3)][..])
    );
}

#[test]
fn a_million_brackets_parse_and_drop() {
    let input = format!("{}id{}", "(".repeat(1_000_000), ")".repeat(999_999));
    let timeline = timeline(&parser(EXPRESSIONS, &[]), &input);
    assert_eq!(
        (timeline.errors().len(), timeline.step(timeline.made() - 1)),
        (1, Some(Step::Accept))
    );
}

/// Each of these would take hours if every error walked the whole stack.
#[test]
fn many_errors_on_a_deep_stack_are_not_quadratic() {
    for (grammar, unit, repair) in [
        ("L -> x , L | x", "x , x x , x , x , ", "models"),
        ("L -> x , L | x", "x , x , ? ? x , ", "global"),
        ("S -> ( S ) | x", "( ( ( ? ) ", "global"),
    ] {
        let mut machine = machine(&parser(grammar, &[("repair", repair)]), &unit.repeat(100_000));
        machine.finish();
        assert!(machine.errors.iter().all(|error| error.repair.is_some()), "{unit}");
        assert!(!machine.errors.is_empty());
    }
}

#[test]
fn yacc_recovery_pops_shifts_error_and_discards() {
    let (grammar, flags) = (include_str!("../../../grammars/calculator.y"), [("repair", "yacc")]);
    let found = parse(grammar, &flags, "w = 3 + * 4 5; a * (2 +) + 1; 7;");
    assert_eq!(found.sentence, "error ; NAME * ( error ) + NUM ; NUM ;");
    assert_eq!(
        repairs(grammar, &flags, "w = 3 + * 4 5; (2 +);"),
        ["4 pop 4, discard 3", "11 pop 2, discard 0"]
    );
    // The first token needs the default reduction of `lines`, and the second error comes too soon.
    assert_eq!(
        repairs(grammar, &flags, ") ; ) ; 1 ; ) ;"),
        ["0 pop 0, discard 2", "6 pop 0, discard 1"]
    );
    assert_eq!(repairs(grammar, &flags, "1 + +"), ["2 none"]);
    assert_eq!(repairs(EXPRESSIONS, &flags, "id id id"), ["1 none"]);
    assert!(
        trees(&timeline(&parser(grammar, &flags), "1 2 3;"))
            .contains("line[error[sum[NUM] ~2 ~3] ;]")
    );
}

#[test]
fn yacc_recovery_follows_yyerrok_and_yyclearin() {
    let errors = |rule: &str, input| {
        let grammar = format!("%%\ns: %empty | s 'a' ';' | s {rule}\n");
        repairs(&grammar, &[("repair", "yacc")], input)
    };
    assert_eq!(
        errors("error ';' { f(); yyerrok; }", "a a ; ;"),
        ["1 pop 1, discard 1", "3 pop 0, discard 0"]
    );
    for idle in ["{ }", "{ if (x) yyerrok; }", "{ if (x) { f(); yyerrok; } }", "{ /*;yyerrok*/ }"] {
        assert_eq!(
            errors(&format!("error ';' {idle}"), "a a ; ;"),
            ["1 pop 1, discard 1"],
            "{idle}"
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
fn a_detour_gives_the_other_tree() {
    let first = timeline(&parser("%left -\nE -> E - E | n", &[]), "n - n - n - n");
    let moment = (0..).find(|&moment| first.conflict(moment).is_some()).unwrap();
    let action = first.conflict(moment).unwrap().losers[0];
    let mut second = first.with_detours(vec![Detour { moment, action }]);
    second.make(usize::MAX);
    assert_eq!(trees(&first), "E[E[E[E[n] - E[n]] - E[n]] - E[n]]");
    assert_eq!(trees(&second), "E[E[E[n] - E[E[n] - E[n]]] - E[n]]");
    let (ours, theirs) = first.reunion(&second, moment).unwrap();
    assert_eq!(
        (first.span_of(ours, first.made()).range(), second.span_of(theirs, second.made()).range()),
        (0..9, 0..9)
    );
}

#[test]
fn breakpoints_hold_where_they_say() {
    let parser = parser(EXPRESSIONS, &[]);
    let timeline = timeline(&parser, "id\n\n* id\n+ id");
    let steps = |text: &str| -> Vec<usize> {
        let goal = StopCondition::Breakpoint(
            breakpoints::read(&Source::new("", text).whole(), &parser).unwrap(),
        );
        (0..timeline.made()).filter(|&it| goal.is_reached(&timeline, it)).map(|it| it + 1).collect()
    };
    assert_eq!(steps("rule 6"), [2, 6, 11]);
    assert_eq!(steps("rule:E"), [8, 13]);
    assert_eq!(steps("state=2"), [4, 8]);
    assert_eq!(steps("token +"), [9]);
    assert_eq!((steps("line 2"), steps("line 4"), steps("line 9")), (vec![2], vec![6], vec![]));
    for faulty in
        ["rule 7", "rule 0", "rule X", "state 12", "line 0", "token -", "token", "error 1", ""]
    {
        assert!(breakpoints::read(&Source::new("", faulty).whole(), &parser).is_err(), "{faulty}");
    }
}

#[test]
fn breakpoints_follow_their_rules_through_an_edit() {
    let (old, new) = (parser("S -> a | b c | d", &[]), parser("S -> z | a | b c\nS -> d d", &[]));
    let carried = |rule| Breakpoint::Rule(RuleId(rule)).carried(&old, &new);
    assert_eq!([carried(1), carried(2)], [2, 3].map(|rule| Some(Breakpoint::Rule(RuleId(rule)))));
    let edited = parser("S -> a | b b c | d", &[]);
    assert_eq!(
        Breakpoint::Rule(RuleId(2)).carried(&old, &edited),
        Some(Breakpoint::Rule(RuleId(2)))
    );
    assert_eq!(Breakpoint::Rule(RuleId(2)).carried(&old, &parser("S -> a | d", &[])), None);
}

#[test]
fn a_skim_reads_across_its_blocks_and_past_bisons_end() {
    let parser = parser(include_str!("../../../grammars/calculator.y"), &[]);
    let sound = "été = (1 + 22) * x;\n".repeat(3000);
    assert_eq!(parser.recognize(&sound), Some(30_000));
    for faulty in [format!("{sound}1"), format!("{sound}@;{sound}"), format!("{sound}1 1;")] {
        assert_eq!(parser.recognize(&faulty), None);
    }
}
