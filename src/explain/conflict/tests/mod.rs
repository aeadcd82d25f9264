//! The explanations of known conflicts. Random grammars are tested in `random`.

mod random;

use super::*;
use crate::engine::{Machine, Outcome};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::testing::parser;

/// A low bound on the work. Small grammars need no more, and most of them never run out of stacks
/// to try, so a higher bound would only make the tests slower.
const TEST_WORK: usize = 8_000;

/// The explanation of every conflict, including those that precedence settles.
fn explain_all(parser: &Arc<Parser>) -> Vec<LrConflictExplanation> {
    let progress = Progress::default();
    let explainer = LrConflictExplainer::new(parser, TEST_WORK, &progress);
    parser.table.conflicts().iter().map(|it| explainer.explain(it).unwrap()).collect()
}

/// Checks the kind, the remedy and the distinct sentences of a grammar's first conflict.
#[track_caller]
fn check(
    grammar: &str,
    method: &str,
    kind: ConflictKind,
    remedy: impl Into<Option<Remedy>>,
    sentences: &[&str],
) {
    let parser = parser(grammar, &[("method", method)]);
    let example = explain_all(&parser).remove(0);
    let dotted_sentence = |parse: &LrExampleParse| {
        let mut words: Vec<_> =
            parse.sentence.iter().map(|&it| parser.grammar().terminal_name(it)).collect();
        words.insert(parse.position, "•");
        words.join(" ")
    };
    let mut found: Vec<_> = example.parses.iter().map(dotted_sentence).collect();
    found.dedup();
    assert_eq!((example.kind, example.remedy), (kind, remedy.into()));
    assert_eq!(found, sentences);
}

/// The sentence of the rightmost derivation that `reductions` undo. No table is used.
fn derive(grammar: &Grammar, reductions: &[RuleId]) -> Vec<Symbol> {
    let mut form = vec![grammar.start()];
    for &rule in reductions.iter().rev() {
        let last = form.iter().rposition(|it| matches!(it, Symbol::Nonterminal(_))).unwrap();
        assert_eq!(form[last], Symbol::Nonterminal(grammar.rules[rule].lhs));
        form.splice(last..=last, grammar.rules[rule].rhs.iter().copied());
    }
    form
}

/// Checks that both parses of `example` are real, and that they show what its kind claims.
fn check_parses(parser: &Arc<Parser>, example: &LrConflictExplanation) {
    let [first, second] = &example.parses[..] else { panic!("no example: {example:?}") };
    for parse in [first, second] {
        let sentence: Vec<_> = parse.sentence.iter().map(|&it| Symbol::Terminal(it)).collect();
        assert_eq!(derive(parser.grammar(), &parse.reductions), sentence);
        let input = parser.language.input_of(&parse.sentence);
        let mut machine =
            Machine::new(Arc::clone(parser), input, parser.language.settings.repair.clone());
        machine.detours = parse.detours.clone();
        assert_eq!(Outcome::of(&mut machine).reductions, parse.reductions);
        assert_eq!(machine.errors, []);
    }
    match example.kind {
        ConflictKind::Ambiguity => {
            assert_eq!(first.sentence, second.sentence);
            assert_ne!(first.reductions, second.reductions);
            assert_eq!(first.lookahead(), example.terminal);
        }
        ConflictKind::Lookahead | ConflictKind::Unknown => {
            assert_ne!(first.sentence, second.sentence);
            assert_eq!(first.sentence[..first.position], second.sentence[..second.position]);
            assert_eq!(first.lookahead(), example.terminal);
            assert_eq!(second.lookahead(), example.terminal);
        }
        ConflictKind::CoarseLookaheads(_) | ConflictKind::MergedStates(_) => {}
    }
}

#[test]
fn each_classic_ambiguity_gets_its_sentence_and_remedy() {
    for (grammar, remedy, sentence) in [
        ("E -> E + E | n", Remedy::Operators(RuleId(1)), "n + n • + n"),
        ("E -> E O E | n\nO -> +", Remedy::Operators(RuleId(1)), "n + n • + n"),
        ("S -> i S | i S e S | x", Remedy::Dangling(RuleId(1)), "i i x • e x"),
        ("S -> i S O | x\nO -> ε | e S", Remedy::Dangling(RuleId(3)), "i i x • e x"),
        ("S -> a | a", Remedy::SameRightSide([RuleId(1), RuleId(2)]), "a •"),
        ("S -> A | B\nA -> ε\nB -> ε", Remedy::SameRightSide([RuleId(3), RuleId(4)]), "•"),
        ("S -> S | a", Remedy::Cycle(RuleId(1)), "a •"),
        ("S -> a B | a b\nB -> b", Remedy::TwoDerivations, "a b •"),
    ] {
        for method in ["lalr", "lr"] {
            check(grammar, method, ConflictKind::Ambiguity, remedy, &[sentence]);
        }
    }
}

#[test]
fn names_the_weakest_method_without_the_conflict() {
    let kind = ConflictKind::CoarseLookaheads(Method::Slr);
    check("S -> a | a b", "lr0", kind, Remedy::Method(Method::Slr), &["a • b", "a •"]);

    let assignment = "S -> L = R | R\nL -> * R | id\nR -> L";
    for method in ["lr0", "slr"] {
        let kind = ConflictKind::CoarseLookaheads(Method::Lalr);
        check(assignment, method, kind, Remedy::Method(Method::Lalr), &["id • = id", "id •"]);
    }

    let not_lalr = "S -> A a | b A c | B c | b B a\nA -> d\nB -> d";
    for method in ["slr", "lalr"] {
        let kind = ConflictKind::MergedStates(Method::Ielr);
        check(not_lalr, method, kind, Remedy::Method(Method::Ielr), &["d • a", "b d • a"]);
    }
}

#[test]
fn a_conflict_that_later_tokens_decide_gets_two_sentences() {
    let needs_two_tokens = "S -> A x y | B x z\nA -> a\nB -> a";
    let sentences = ["a • x y", "a • x z"];
    check(needs_two_tokens, "lalr", ConflictKind::Lookahead, Remedy::Postpone, &sentences);

    let mid_rule_action = "%%\ns: 'a' { f(); } 'b' 'c' | 'a' 'b' 'd';";
    let remedy = Remedy::MidRuleAction(RuleId(1));
    check(mid_rule_action, "lalr", ConflictKind::Lookahead, remedy, &["a • b d", "a • b c"]);
}

/// The lookahead string and the kind of each conflict with k = 2. The parses are checked too.
fn kinds_with_two_tokens(grammar: &str, method: &str) -> Vec<(String, ConflictKind)> {
    let parser = parser(grammar, &[("method", method), ("lookahead", "2")]);
    let mut kinds = Vec::new();
    for example in explain_all(&parser) {
        check_parses(&parser, &example);
        assert!(example.parses.iter().all(|it| it.has_lookahead(example.column())));
        let terminals = example.parses[0].lookahead_string(2).terminals();
        let string = terminals.map(|it| parser.grammar().terminal_name(it)).collect();
        kinds.push((string, example.kind));
    }
    kinds
}

#[test]
fn each_lookahead_string_has_its_own_example() {
    let partly_ambiguous = "S -> A x y | B x y | A x z p | B x z q\nA -> a\nB -> a";
    for method in ["slr", "lr"] {
        let expected =
            [("xy".to_owned(), ConflictKind::Ambiguity), ("xz".to_owned(), ConflictKind::Unknown)];
        assert_eq!(kinds_with_two_tokens(partly_ambiguous, method), expected);

        let dangling_else = kinds_with_two_tokens("S -> i S | i S e S | s", method);
        assert!(dangling_else.len() >= 2);
        assert!(dangling_else.iter().all(|&(_, kind)| kind == ConflictKind::Ambiguity));
    }
}

#[test]
fn palindromes_are_not_called_ambiguous() {
    let examples = explain_all(&parser("S -> a S a | b S b | ε", &[]));
    assert_eq!(examples.len(), 2);
    assert!(examples.iter().all(|it| it.kind == ConflictKind::Unknown && it.parses.len() == 2));
}

#[test]
fn prefers_an_input_that_needs_no_earlier_detour() {
    // After `a`, precedence shifts `t`, so the short rule of `A` is never reduced before `t`.
    let grammar = "%right a t\nS -> A E | a t\nA -> a | b b b\nE -> F | G\nF -> t\nG -> t";
    let parser = parser(grammar, &[]);
    let example = explain_unsettled(&parser, &Progress::default()).unwrap().remove(0);
    assert_eq!(example.parses[0].sentence.len(), 4);
    assert_eq!(example.parses[0].detours, []);
    assert_eq!(example.parses[1].detours.len(), 1);
}

#[test]
fn follows_a_shift_into_a_state_that_is_cut_off() {
    let grammar = "%left 'a' 'b'\n%%\ns: x 'b' 'c' | 'a' 'b' 'c'; x: 'a';";
    check(grammar, "lalr", ConflictKind::Ambiguity, None, &["a • b c"]);
}

#[test]
fn an_exponential_example_is_refused() {
    let rules: String = (0..60).map(|n| format!("N{n} -> N{0} N{0}\n", n + 1)).collect();
    let parser = parser(&format!("S -> N0 a | N0 a\n{rules}N60 -> b"), &[]);
    let [found] = &explain_all(&parser)[..] else { panic!("one conflict") };
    assert!(found.kind == ConflictKind::Ambiguity && found.parses.is_empty());
    assert!(explain_conflict(&parser, found.state, found.column(), &Progress::default()).is_err());
}

#[test]
fn the_search_can_be_cancelled() {
    let progress = Progress::default();
    progress.cancel();
    assert!(explain_unsettled(&parser("S -> S S | a", &[]), &progress).is_err());
}
