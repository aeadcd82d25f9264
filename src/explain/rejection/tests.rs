use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::engine::{Parser, Position};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::report::{Glyphs, Names};
use crate::testing::oracle::{accepts, any_parser, strings};
use crate::testing::{parser, seeded, timeline};

const STATEMENTS: &str = r"%token name /[A-Za-z]+/
%token number /[0-9]+\.?[0-9]*/
L -> S | L ; S
S -> name = E | begin L end | while E do S | name ( E ) | name --
E -> T | E - T | E .. T
T -> name | number | - T | ( E )";

/// Parses `input`, and explains all its errors.
fn explain(grammar: &str, input: &str) -> (Timeline, Vec<Rejection>) {
    let mut timeline = timeline(&parser(grammar, &[]), input);
    let rejections = explain_first_errors(&mut timeline, usize::MAX);
    (timeline, rejections)
}

/// The completion of the first error as terminal names, or the reason why there is none.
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

/// Describes the misreading behind the first error: its kind, the misread text, the terminals that
/// replace it, and whether the input is then accepted.
fn misreading(grammar: &str, input: &str) -> Option<String> {
    let (timeline, mut rejections) = explain(grammar, input);
    let Misreading { kind, position: culprit, tokens, extent: reach } =
        rejections.remove(0).misreading?;
    let terminals = names(&timeline).terminals(tokens.iter().map(|it| it.terminal));
    let outcome = if reach == ParseExtent::Accepted { "accepted" } else { "goes on" };
    Some(format!("{kind:?}: {} as {terminals}, {outcome}", timeline.tape().text(culprit)))
}

/// Checks that a completion of `prefix` is accepted and is as short as any of `endings` that is. If
/// no completion was found, none of `endings` may be accepted.
fn check_completion(
    parser: &Arc<Parser>,
    prefix: &[TerminalId],
    endings: &[Vec<TerminalId>],
    completion: &Completion,
    case: &str,
) {
    let finishes = |ending: &[TerminalId]| accepts(parser, &[prefix, ending].concat());
    let shortest = endings.iter().find(|ending| finishes(ending)).map(Vec::len);
    if let Completion::Found(ending) = completion {
        assert!(finishes(ending), "{case}");
        assert!(shortest.is_none_or(|length| length == ending.len()), "{case}");
    } else {
        assert_eq!(shortest, None, "{case}");
    }
}

/// Checks that `groups` list each `expected` token exactly once, with a rule that holds it.
fn check_expected(
    grammar: &Grammar,
    groups: &[ExpectedTokens],
    expected: &TerminalSet,
    case: &str,
) {
    let mut listed = grammar.empty_set();
    for &(terminal, rule) in groups.iter().flat_map(|group| &group.tokens) {
        assert!(!listed.contains(terminal.index()), "{case}");
        listed.insert(terminal.index());
        let holds_token = grammar.rules[rule].rhs.contains(&Symbol::Terminal(terminal));
        assert!(holds_token || rule == RuleId::START, "{case}");
    }
    assert_eq!(&listed, expected, "{case}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn agrees_with_brute_force(parser in any_parser()) {
        let grammar = parser.grammar();
        let short_strings = strings(grammar, 3);
        let mut checked_prefixes = Vec::new();
        for string in &short_strings {
            let mut timeline = timeline(&parser, parser.language.input_of(string).source.text());
            let rejections = explain_first_errors(&mut timeline, 1);
            let Some((error, rejection)) = timeline.errors().first().zip(rejections.first()) else {
                continue;
            };
            let prefix = &string[..error.position.index()];
            if checked_prefixes.contains(&prefix) {
                continue;
            }
            checked_prefixes.push(prefix);
            let case = format!("{prefix:?} {:?}\n{}", parser.table.method, grammar.source.text());
            check_completion(&parser, prefix, &short_strings, &rejection.completion, &case);
            check_expected(grammar, &rejection.expected, &error.expected, &case);
        }
    }
}

#[test]
fn open_constructs_come_innermost_first_with_their_positions() {
    let (timeline, rejections) = explain(STATEMENTS, "begin x = 1; while x do f ( ( y - 1 ; end");
    let describe = |open: &OpenConstruct| {
        (names(&timeline).item(open.item), open.start.0, open.opener.map(|it| it.0))
    };
    let expected = [
        ("T → ( E • )", 10, Some(10)),
        ("S → name ( • E )", 8, Some(9)),
        ("S → while E do • S", 5, Some(5)),
        ("S → begin • L end", 0, Some(0)),
    ];
    let expected = expected.map(|(item, start, opener)| (item.to_owned(), start, opener));
    assert_eq!(rejections[0].open.iter().map(describe).collect::<Vec<_>>(), expected);
}

#[test]
fn a_bracket_that_was_closed_is_not_an_opener() {
    let grammar = "S -> ( N ) N end | if ( N ) N end | for ( N ; N )\nN -> n";
    for (input, opener) in [("( n ) n", None), ("if ( n ) n", Some(0)), ("for ( n ; n", Some(1))] {
        let (_, rejections) = explain(grammar, input);
        assert_eq!(rejections[0].open[0].opener, opener.map(Position), "{input}");
    }
}

#[test]
fn a_token_that_begins_a_nonterminal_is_expected_by_the_item_before_it() {
    let (timeline, rejections) = explain(STATEMENTS, "x = ;");
    let [ExpectedTokens { item, ref tokens }] = rejections[0].expected[..] else {
        panic!("one item")
    };
    assert_eq!(names(&timeline).item(item), "S → name = • E");
    let rules: Vec<String> = tokens.iter().map(|&(_, rule)| names(&timeline).rule(rule)).collect();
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
        let starts =
            |rejection: &Rejection| rejection.open.iter().map(|it| it.start.0).collect::<Vec<_>>();
        assert_eq!(starts(&rejections[0]), [1, 0], "{strategy}");
        assert_eq!(starts(&rejections[1])[..2], [12, 11], "{strategy}");
    }
}

#[test]
fn a_completion_avoids_an_action_that_lost_a_conflict() {
    let grammar = "S -> x A a a a | x B a\nA -> d\nB -> d";
    assert_eq!(completion(grammar, "x").unwrap(), "d a a a");
    let dead_end = "%nonassoc a b\nS -> x A b | x a b c | y\nA -> a";
    assert_eq!(completion(dead_end, "x"), Err(Completion::Impossible));
}

#[test]
fn a_completion_never_holds_the_error_token() {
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
fn the_lexer_is_blamed_when_other_tokens_let_the_parse_go_on() {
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
