use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::engine::{Machine, Outcome};

use crate::grammar::{Grammar, Symbol};
use crate::testing::{parser, random_grammar, seeded};

/// Small grammars need no more, and most of them never run out of stacks to try.
const TEST_WORK: usize = 8_000;

fn all(parser: &Arc<Parser>) -> Vec<Example> {
    let progress = Progress::default();
    let explainer = LrConflictExplainer::new(parser, TEST_WORK, &progress);
    parser.table.conflicts().iter().map(|it| explainer.example(it).unwrap()).collect()
}

/// The kind, the remedy and the distinct sentences of the first conflict.
fn first(grammar: &str, method: &str) -> (ConflictKind, Option<Remedy>, Vec<String>) {
    let parser = parser(grammar, &[("method", method)]);
    let example = all(&parser).remove(0);
    let spell = |parse: &ExampleParse| {
        let mut words: Vec<_> =
            parse.sentence.iter().map(|&it| parser.grammar().terminal_name(it)).collect();
        words.insert(parse.position, "•");
        words.join(" ")
    };
    let mut sentences: Vec<_> = example.parses.iter().map(spell).collect();
    sentences.dedup();
    (example.kind, example.remedy, sentences)
}

#[track_caller]
fn check(grammar: &str, method: &str, kind: ConflictKind, remedy: Remedy, sentences: &[&str]) {
    let found = first(grammar, method);
    assert_eq!((found.0, found.1), (kind, Some(remedy)));
    assert_eq!(found.2, sentences);
}

#[test]
fn the_classic_ambiguities() {
    let (one, two) = (RuleId(1), RuleId(2));
    for (grammar, remedy, sentence) in [
        ("E -> E + E | n", Remedy::Operators(one), "n + n • + n"),
        ("E -> E O E | n\nO -> +", Remedy::Operators(one), "n + n • + n"),
        ("S -> i S | i S e S | x", Remedy::Dangling(one), "i i x • e x"),
        ("S -> i S O | x\nO -> ε | e S", Remedy::Dangling(RuleId(3)), "i i x • e x"),
        ("S -> a | a", Remedy::SameRightSide([one, two]), "a •"),
        ("S -> A | B\nA -> ε\nB -> ε", Remedy::SameRightSide([RuleId(3), RuleId(4)]), "•"),
        ("S -> S | a", Remedy::Cycle(one), "a •"),
        ("S -> a B | a b\nB -> b", Remedy::TwoWays, "a b •"),
    ] {
        for method in ["lalr", "lr"] {
            check(grammar, method, ConflictKind::Ambiguity, remedy, &[sentence]);
        }
    }
}

#[test]
fn names_the_weakest_method_without_the_conflict() {
    let stronger =
        |grammar, method, kind: fn(Method) -> ConflictKind, better, sentences: &[&str]| {
            check(grammar, method, kind(better), Remedy::Method(better), sentences);
        };
    stronger("S -> a | a b", "lr0", ConflictKind::CoarseLookaheads, Method::Slr, &["a • b", "a •"]);
    let assignment = "S -> L = R | R\nL -> * R | id\nR -> L";
    for method in ["lr0", "slr"] {
        stronger(
            assignment,
            method,
            ConflictKind::CoarseLookaheads,
            Method::Lalr,
            &["id • = id", "id •"],
        );
    }
    let merged = "S -> A a | b A c | B c | b B a\nA -> d\nB -> d";
    for method in ["slr", "lalr"] {
        stronger(merged, method, ConflictKind::MergedStates, Method::Ielr, &["d • a", "b d • a"]);
    }
}

#[test]
fn a_conflict_that_later_tokens_decide() {
    let two = "S -> A x y | B x z\nA -> a\nB -> a";
    check(two, "lalr", ConflictKind::Lookahead, Remedy::Postpone, &["a • x y", "a • x z"]);
    let action = "%%\ns: 'a' { f(); } 'b' 'c' | 'a' 'b' 'd';";
    let remedy = Remedy::MidRuleAction(RuleId(1));
    check(action, "lalr", ConflictKind::Lookahead, remedy, &["a • b d", "a • b c"]);
}

#[test]
fn each_string_of_lookahead_has_its_own_example() {
    let found = |grammar: &str, method: &str| -> Vec<(String, ConflictKind)> {
        let parser = parser(grammar, &[("method", method), ("lookahead", "2")]);
        let name = |it: TerminalId| parser.grammar().terminal_name(it);
        let row = |example: Example| {
            check_parses(&parser, &example);
            assert!(example.parses.iter().all(|it| it.goes_on_with(example.column())));
            let string = example.parses[0].window(2).terminals().map(name).collect();
            (string, example.kind)
        };
        all(&parser).into_iter().map(row).collect()
    };
    let late = "S -> A x y | B x y | A x z p | B x z q\nA -> a\nB -> a";
    for method in ["slr", "lr"] {
        let wanted =
            [("xy".to_owned(), ConflictKind::Ambiguity), ("xz".to_owned(), ConflictKind::Unknown)];
        assert_eq!(found(late, method), wanted);
        let dangling = found("S -> i S | i S e S | s", method);
        assert!(dangling.len() >= 2 && dangling.iter().all(|it| it.1 == ConflictKind::Ambiguity));
    }
}

#[test]
fn palindromes_are_not_called_ambiguous() {
    let examples = all(&parser("S -> a S a | b S b | ε", &[]));
    assert_eq!(examples.len(), 2);
    assert!(examples.iter().all(|it| it.kind == ConflictKind::Unknown && it.parses.len() == 2));
}

#[test]
fn prefers_an_input_that_precedence_lets_through() {
    // After `a`, `t` is shifted, so the short `A` is never reduced before it.
    let grammar = "%right a t\nS -> A E | a t\nA -> a | b b b\nE -> F | G\nF -> t\nG -> t";
    let parser = parser(grammar, &[]);
    let example = examples(&parser, &Progress::default()).unwrap().remove(0);
    assert_eq!(example.parses[0].sentence.len(), 4);
    assert_eq!(example.parses[0].detours, []);
    assert_eq!(example.parses[1].detours.len(), 1);
}

#[test]
fn follows_a_shift_into_a_state_that_is_cut_off() {
    let grammar = "%left 'a' 'b'\n%%\ns: x 'b' 'c' | 'a' 'b' 'c'; x: 'a';";
    assert_eq!(first(grammar, "lalr"), (ConflictKind::Ambiguity, None, vec!["a • b c".to_owned()]));
}

#[test]
fn an_exponential_example_is_refused() {
    let rules: String = (0..60).map(|n| format!("N{n} -> N{0} N{0}\n", n + 1)).collect();
    let parser = parser(&format!("S -> N0 a | N0 a\n{rules}N60 -> b"), &[]);
    let [found] = &all(&parser)[..] else { panic!("one conflict") };
    assert!(found.kind == ConflictKind::Ambiguity && found.parses.is_empty());
    assert!(example(&parser, found.state, found.column(), &Progress::default()).is_err());
}

#[test]
fn the_search_can_be_cancelled() {
    let (parser, progress) = (parser("S -> S S | a", &[]), Progress::default());
    progress.cancel();
    assert!(examples(&parser, &progress).is_err());
}

/// The sentence of a rightmost derivation, made without any table.
fn derive(grammar: &Grammar, reductions: &[RuleId]) -> Vec<Symbol> {
    let mut form = vec![grammar.start()];
    for &rule in reductions.iter().rev() {
        let last = form.iter().rposition(|it| matches!(it, Symbol::Nonterminal(_))).unwrap();
        assert_eq!(form[last], Symbol::Nonterminal(grammar.rules[rule].lhs));
        form.splice(last..=last, grammar.rules[rule].rhs.iter().copied());
    }
    form
}

type Choice = (StateId, TerminalId, Action);

/// The sentences of at most 4 tokens with derivations of at most 8 rules, each with the cells that
/// its parse goes through and the action that it takes there.
fn brute_force(table: &Table) -> Vec<(Vec<Symbol>, Vec<Choice>)> {
    let grammar = &table.grammar;
    let mut pending = vec![(vec![grammar.start()], Vec::<(Vec<Symbol>, RuleId)>::new())];
    let mut parses = Vec::new();
    while let Some((form, rules)) = pending.pop() {
        let Some(last) = form.iter().rposition(|it| matches!(it, Symbol::Nonterminal(_))) else {
            parses.push((form.clone(), replay(table, &form, rules)));
            continue;
        };
        let Symbol::Nonterminal(nonterminal) = form[last] else { unreachable!() };
        for &rule in grammar.alternatives(nonterminal).iter().filter(|_| rules.len() < 8) {
            let stack = [&form[..last], &grammar.rules[rule].rhs].concat();
            let form = [&stack, &form[last + 1..]].concat();
            if form.len() <= 6 && form.iter().filter(|&&it| !grammar.is_nullable(it)).count() <= 4 {
                pending.push((form, [&rules[..], &[(stack, rule)]].concat()));
            }
        }
    }
    parses
}

/// The steps of a parse, given the stack before each reduction, the last one first.
fn replay(
    table: &Table,
    sentence: &[Symbol],
    handles: Vec<(Vec<Symbol>, RuleId)>,
) -> Vec<(StateId, TerminalId, Action)> {
    let (mut steps, mut height, mut position) = (Vec::new(), 0, 0);
    let next = |position: usize| match sentence.get(position) {
        Some(&Symbol::Terminal(terminal)) => terminal,
        _ => TerminalId::END,
    };
    for (stack, rule) in handles.into_iter().rev() {
        let states = walk(table, StateId::START, &stack).unwrap();
        for pair in states[height..].windows(2) {
            steps.push((pair[0], next(position), Action::Shift(pair[1])));
            position += 1;
        }
        steps.push((states[stack.len()], next(position), Action::Reduce(rule)));
        height = stack.len() - table.grammar.rules[rule].rhs.len() + 1;
    }
    let last = table.edge(StateId::START, table.grammar.start()).unwrap();
    steps.push((last, TerminalId::END, Action::Accept));
    steps
}

/// The cells where two short parses of one sentence part.
fn ambiguous_cells(table: &Table) -> BTreeSet<(StateId, TerminalId)> {
    let mut parses = brute_force(table);
    parses.sort_by(|a, b| a.0.cmp(&b.0));
    let mut cells = BTreeSet::new();
    for same in parses.chunk_by(|a, b| a.0 == b.0) {
        for (a, b) in same.iter().take(50).flat_map(|a| same.iter().map(move |b| (a, b))) {
            cells.extend(a.1.iter().zip(&b.1).find(|(a, b)| a != b).map(|(it, _)| (it.0, it.1)));
        }
    }
    cells
}

fn check_parses(parser: &Arc<Parser>, example: &Example) {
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
    let start =
        |parse: &ExampleParse| (parse.sentence[..parse.position].to_vec(), parse.lookahead());
    match example.kind {
        ConflictKind::Ambiguity => {
            assert_eq!(first.sentence, second.sentence);
            assert_ne!(first.reductions, second.reductions);
            assert_eq!(first.lookahead(), example.terminal);
        }
        ConflictKind::Lookahead | ConflictKind::Unknown => {
            assert_ne!(first.sentence, second.sentence);
            assert_eq!((start(first), first.lookahead()), (start(second), example.terminal));
        }
        ConflictKind::CoarseLookaheads(_) | ConflictKind::MergedStates(_) => {}
    }
}

/// Whether `other` has a conflict on the terminal in a state that the same stacks lead to.
fn has_conflict(table: &Table, example: &Example, other: &Table) -> bool {
    let mut seen = BTreeSet::from([(StateId::START, StateId::START)]);
    let mut pending = vec![(StateId::START, StateId::START)];
    while let Some((own, theirs)) = pending.pop() {
        for &(symbol, to) in table.transitions(own) {
            let pair = (to, other.edge(theirs, symbol).unwrap());
            pending.extend(seen.insert(pair).then_some(pair));
        }
    }
    seen.iter().any(|it| it.0 == example.state && other.conflict(it.1, example.terminal).is_some())
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn examples_agree_with_brute_force(text in random_grammar()) {
        let parsers = Method::BOTTOM_UP.map(|method| parser(&text, &[("method", method.name())]));
        for (index, parser) in parsers.iter().enumerate() {
            let mut missed = ambiguous_cells(&parser.table);
            for example in all(parser) {
                check_parses(parser, &example);
                let remains = |it: &&Arc<Parser>| has_conflict(&parser.table, &example, &it.table);
                let weakest = parsers[index..].iter().find(|it| !remains(it));
                let named = match example.kind {
                    ConflictKind::CoarseLookaheads(method) | ConflictKind::MergedStates(method) => Some(method),
                    _ => None,
                };
                prop_assert_eq!(named, weakest.map(|it| it.table.method));
                if example.kind == ConflictKind::Ambiguity {
                    missed.remove(&(example.state, example.terminal));
                }
            }
            prop_assert!(missed.is_empty(), "{:?} under {:?}", missed, parser.table.method);
        }
    }

    #[test]
    fn examples_hold_under_precedence_and_bison_s_convention(text in random_grammar()) {
        let rules = text.replace("%token a b c\n", "").replace("->", ":").replace('ε', "");
        let text = format!("%left a\n%nonassoc b\n%token c\n%%\n{}", rules.replace('\n', ";\n"));
        for method in ["slr", "lalr", "ielr"] {
            let parser = parser(&text, &[("method", method)]);
            all(&parser).iter().for_each(|example| check_parses(&parser, example));
        }
    }
}
