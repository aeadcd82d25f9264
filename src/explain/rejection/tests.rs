use proptest::prelude::*;

use super::*;
use crate::engine::Position;
use crate::explain::lost::brute_force::{accepts, any_parser, strings};
use crate::grammar::{RuleId, Symbol};
use crate::report::{Glyphs, Names};
use crate::testing::{parser, seeded, timeline};

const STATEMENTS: &str = r"%token name /[A-Za-z]+/
%token number /[0-9]+\.?[0-9]*/
L -> S | L ; S
S -> name = E | begin L end | while E do S | name ( E ) | name --
E -> T | E - T | E .. T
T -> name | number | - T | ( E )";

fn explain(grammar: &str, input: &str) -> (Timeline, Vec<Rejection>) {
    let mut timeline = timeline(&parser(grammar, &[]), input);
    let rejections = explain_first_errors(&mut timeline, usize::MAX);
    (timeline, rejections)
}

fn completion(grammar: &str, input: &str) -> Result<String, Completion> {
    let (timeline, mut rejections) = explain(grammar, input);
    match rejections.remove(0).completion {
        Completion::Found(string) => Ok(names(&timeline).terminals(string)),
        other => Err(other),
    }
}

fn names(timeline: &Timeline) -> Names<'_> {
    Names { grammar: timeline.grammar(), glyphs: &Glyphs::UNICODE }
}

/// The kind, the culprit's text, the terminals of the other reading, and whether all is accepted.
fn misreading(grammar: &str, input: &str) -> Option<String> {
    let (timeline, mut rejections) = explain(grammar, input);
    let Misreading { kind, culprit, tokens, reach } = rejections.remove(0).misreading?;
    let reading = names(&timeline).terminals(tokens.iter().map(|it| it.terminal));
    let outcome = if reach == Reach::Accepted { "accepted" } else { "goes on" };
    Some(format!("{kind:?}: {} as {reading}, {outcome}", timeline.tape().text(culprit)))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn agrees_with_brute_force(parser in any_parser()) {
        let (grammar, endings) = (parser.grammar(), strings(parser.grammar(), 3));
        let mut prefixes = Vec::new();
        for string in strings(grammar, 3) {
            let mut timeline = timeline(&parser, parser.language.input_of(&string).source.text());
            let rejections = explain_first_errors(&mut timeline, 1);
            let Some((error, rejection)) = timeline.errors().first().zip(rejections.first()) else {
                continue;
            };
            let prefix = string[..error.position.index()].to_vec();
            if prefixes.contains(&prefix) {
                continue;
            }
            let case = format!("{prefix:?} {:?}\n{}", parser.table.method, grammar.source.text());
            let finishes = |ending: &&Vec<_>| accepts(&parser, &[&prefix[..], ending].concat());
            let shortest = endings.iter().find(finishes).map(Vec::len);
            match &rejection.completion {
                Completion::Found(ending) => {
                    prop_assert!(finishes(&ending), "{}", case);
                    prop_assert!(shortest.is_none_or(|it| it == ending.len()), "{}", case);
                }
                _ => prop_assert_eq!(shortest, None, "{}", case),
            }
            let mut wanted = grammar.empty_set();
            for &(terminal, rule) in rejection.expected.iter().flat_map(|want| &want.tokens) {
                let holds = grammar.rules[rule].rhs.contains(&Symbol::Terminal(terminal));
                prop_assert!(!wanted.put(terminal.index()) && (holds || rule == RuleId::START));
            }
            prop_assert_eq!(&wanted, &error.expected, "{}", case);
            prefixes.push(prefix);
        }
    }
}

#[test]
fn open_constructs_come_innermost_first_with_their_places() {
    let (timeline, rejections) = explain(STATEMENTS, "begin x = 1; while x do f ( ( y - 1 ; end");
    let told =
        |it: &Construct| (names(&timeline).item(it.item), it.start.0, it.opener.map(|it| it.0));
    let expected = [
        ("T → ( E • )", 10, Some(10)),
        ("S → name ( • E )", 8, Some(9)),
        ("S → while E do • S", 5, Some(5)),
        ("S → begin • L end", 0, Some(0)),
    ];
    let expected = expected.map(|(item, start, opener)| (item.to_owned(), start, opener));
    assert_eq!(rejections[0].open.iter().map(told).collect::<Vec<_>>(), expected);
}

#[test]
fn a_bracket_that_was_closed_opens_nothing() {
    let grammar = "S -> ( N ) N end | if ( N ) N end | for ( N ; N )\nN -> n";
    for (input, opener) in [("( n ) n", None), ("if ( n ) n", Some(0)), ("for ( n ; n", Some(1))] {
        assert_eq!(explain(grammar, input).1[0].open[0].opener, opener.map(Position), "{input}");
    }
}

#[test]
fn a_token_that_begins_a_nonterminal_is_wanted_by_the_item_before_it() {
    let (timeline, rejections) = explain(STATEMENTS, "x = ;");
    let [Want { item, ref tokens }] = rejections[0].expected[..] else { panic!("one item") };
    assert_eq!(names(&timeline).item(item), "S → name = • E");
    let rules: Vec<String> = tokens.iter().map(|it| names(&timeline).rule(it.1)).collect();
    assert_eq!(rules.len(), 4);
    assert!(rules.contains(&"T → ( E )".to_owned()));
}

#[test]
fn every_error_is_explained_under_every_strategy() {
    let grammar = "%%\nl: %empty | l s; s: 'a' e ';' | error ';'; e: 'n' | '(' e ')';";
    for strategy in ["models", "global", "yacc"] {
        let parser = parser(grammar, &[("repair", strategy)]);
        let mut timeline = timeline(&parser, "a ( n ; a n ; a n ; a ( ( n ; a n ;");
        let rejections = explain_first_errors(&mut timeline, usize::MAX);
        let starts = |it: &Rejection| it.open.iter().map(|it| it.start.0).collect::<Vec<_>>();
        assert_eq!(starts(&rejections[0]), [1, 0], "{strategy}");
        assert_eq!(starts(&rejections[1])[..2], [12, 11], "{strategy}");
    }
}

#[test]
fn a_completion_goes_round_what_a_conflict_loses() {
    let grammar = "S -> x A a a a | x B a\nA -> d\nB -> d";
    assert_eq!(completion(grammar, "x").unwrap(), "d a a a");
    let dead_end = "%nonassoc a b\nS -> x A b | x a b c | y\nA -> a";
    assert_eq!(completion(dead_end, "x"), Err(Completion::Impossible));
}

#[test]
fn a_completion_never_holds_error() {
    assert_eq!(completion("%%\ns: 'a' error | 'a' 'b' 'c';", "a").unwrap(), "b c");
    assert_eq!(completion("%%\ns: 'a' error | 'b';", "a"), Err(Completion::Impossible));
}

#[test]
fn an_exponential_completion_is_not_made() {
    let rules: String = (0..40).map(|n| format!("N{n} -> N{0} N{0}\n", n + 1)).collect();
    assert_eq!(completion(&format!("S -> a N0\n{rules}N40 -> b"), "a"), Err(Completion::TooLong));
}

#[test]
fn a_deep_stack_is_counted_and_only_its_top_listed() {
    let (_, rejections) = explain("E -> ( E ) | n", &"(".repeat(100_000));
    let Rejection { open, open_count, completion, .. } = &rejections[0];
    assert_eq!((open.len(), *open_count), (open::MAX_OPEN, 100_000));
    assert_eq!(open[0].start, Position(99_999));
    assert!(matches!(completion, Completion::Found(string) if string.len() == 100_001));
}

#[test]
fn many_errors_are_explained_up_to_a_bound() {
    let (timeline, rejections) = explain(STATEMENTS, &["x = = 1; y = 2"; 500].join(";"));
    assert_eq!((timeline.errors().len(), rejections.len()), (500, MAX_ERRORS));
}

#[test]
fn the_lexer_is_blamed_when_another_reading_goes_on() {
    for (input, expected) in [
        ("x = a--b", "Joined: -- as - -, accepted"),
        ("x = a--b--c", "Joined: -- as - -, goes on"),
        ("x = 1..2", "Joined: 1. as number .., accepted"),
        ("whilex do y = 1", "Joined: whilex as while name, accepted"),
        ("x = end - 1", "Shadowed: end as name, accepted"),
        ("do = 1; y = 2; =", "Shadowed: do as name, goes on"),
        ("BEGIN x = 1 END", "Case: BEGIN as begin, goes on"),
        ("While (x - 1) do y = 1", "Case: While as while, accepted"),
    ] {
        assert_eq!(misreading(STATEMENTS, input).as_deref(), Some(expected), "{input}");
    }
    let generics = "T -> id | id < T > | id >>> id";
    assert_eq!(misreading(generics, "a<b<c<d<e>>>>").unwrap(), "Joined: >>> as > > >, accepted");
    let late_keyword = "%token name /[a-z]+/\n%token IF /if/\nS -> IF name | name = name";
    assert_eq!(misreading(late_keyword, "if x").unwrap(), "Shadowed: if as IF, accepted");
}

#[test]
fn the_lexer_is_not_blamed_otherwise() {
    for input in ["x = a--", "x = 1 2", "begin x = end", "x = while y do z = 1", "Begin x = 1"] {
        assert_eq!(misreading(STATEMENTS, input), None, "{input}");
    }
    assert_eq!(misreading("S -> id id ;", "count ;"), None);
}
