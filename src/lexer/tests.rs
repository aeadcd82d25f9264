//! Tests of the lexer: small examples, and then comparisons with oracles on random patterns.

use std::collections::HashSet;
use std::ops::Range;

use proptest::prelude::*;
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};

use super::*;
use crate::testing::seeded;
use crate::text::Source;

/// The first two terminals are `$` and the unknown token, so rule i emits terminal i + 2.
const RESERVED_TERMINALS: usize = 2;

fn terminal_of_rule(index: usize) -> TerminalId {
    TerminalId::new(index + RESERVED_TERMINALS)
}

fn lexer_of_rules(rules: Vec<TokenRule>) -> Result<Lexer, Diagnostic> {
    Lexer::new(&TokenDefinitions { rules, ..Default::default() }, &Progress::default())
        .map_err(WorkError::expect_refusal)
}

/// The lexer with one rule for each of the regular expressions `patterns`.
fn try_lexer(patterns: &[impl AsRef<str>]) -> Result<Lexer, Diagnostic> {
    let mut rules = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let place = Source::new("pattern", pattern.as_ref()).whole();
        let pattern = Pattern::from_regex(&place, false)?;
        rules.push(TokenRule::new(pattern, Effect::Emit(terminal_of_rule(index)), Some(place)));
    }
    lexer_of_rules(rules)
}

/// A token in a test: the index of its rule, or `None` if it is unknown, and its text.
type RuleAndText<'a> = (Option<usize>, &'a str);

/// The tokens of `text` under `patterns`, without the final `$`.
fn tokens<'a>(patterns: &[impl AsRef<str>], text: &'a str) -> Vec<RuleAndText<'a>> {
    let mut tokens = try_lexer(patterns).unwrap().scan(text);
    assert_eq!(tokens.pop().unwrap().terminal, TerminalId::END);
    let rule_of = |token: &Token| token.terminal.index().checked_sub(RESERVED_TERMINALS);
    tokens.iter().map(|token| (rule_of(token), &text[token.span.range()])).collect()
}

#[test]
fn the_longest_match_wins_and_then_the_earlier_rule() {
    let tokens = tokens(&["if", "[a-z]+", " "], "if iffy");
    assert_eq!(tokens, [(Some(0), "if"), (Some(2), " "), (Some(1), "iffy")]);
}

#[test]
fn the_scanner_backs_up() {
    let tokens = tokens(&["ab", "cd", "abcde"], "abcdab");
    assert_eq!(tokens, [(Some(0), "ab"), (Some(1), "cd"), (Some(0), "ab")]);
}

#[test]
fn unmatched_text_is_one_token() {
    assert_eq!(tokens(&["a*"], "a@é?a"), [(Some(0), "a"), (None, "@é?"), (Some(0), "a")]);
}

#[test]
fn backing_up_is_not_quadratic() {
    assert_eq!(tokens(&["a", "a*b"], &"a".repeat(1_000_000)).len(), 1_000_000);
    assert_eq!(tokens(&["é*b"], &"é".repeat(500_000)).len(), 1);
}

#[test]
fn patterns_that_longest_match_would_misread_are_refused() {
    for (pattern, cause) in [("a.*?b", "lazy"), (r"\bif", r"\b"), ("(a", "unclosed group")] {
        let message = try_lexer(&[pattern]).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn an_oversized_lexer_is_refused_at_the_pattern_that_causes_it() {
    for (pattern, limit) in [("[ab]*a[ab]{20}", "100,000 states"), ("(a{2000}){2000}", "2,000,000")]
    {
        let error = try_lexer(&["x", pattern]).unwrap_err();
        assert!(error.message.contains(limit), "{error}");
        assert_eq!(error.place.unwrap().text(), pattern);
    }
}

#[test]
fn a_token_may_span_blocks_of_the_fast_path() {
    let text = format!("{} {}", "é".repeat(700), "ab 1.a ".repeat(300));
    let tokens = tokens(&["[a-zé]+", " ", r"1(\.1)?", r"\."], &text);
    assert_eq!((tokens.len(), tokens[0].1.len()), (2 + 6 * 300, 1400));
    assert_eq!(tokens.iter().map(|(_, text)| *text).collect::<String>(), text);
}

/// The number of states in the minimal DFA of `patterns`, without the dead state.
fn minimal_size(patterns: &[&str]) -> usize {
    let representatives = try_lexer(patterns).unwrap().dfa.representatives();
    representatives.into_iter().collect::<HashSet<_>>().len()
}

#[test]
fn minimal_sizes_are_the_known_ones() {
    assert_eq!(minimal_size(&["(a|b)*abb"]), 4);
    assert_eq!(minimal_size(&["[ab]*a[ab]{5}"]), 64);
    assert_eq!(minimal_size(&["ax|bx|cx"]), 3);
    assert_eq!(minimal_size(&["ax", "bx"]), 5);
    assert_eq!(minimal_size(&["a{30000}"]), 30_001);
}

/// How a test lexer recognises its fixed words.
#[derive(Clone, Copy, PartialEq)]
enum WordsAs {
    /// By hashing, wherever a pattern matches the word.
    Keywords,
    /// By a rule in the DFA for each.
    Rules,
}

/// The lexer of `words` and then `patterns`. Each word says whether it may be in any case.
fn lexer_with_words(words: &[(String, bool)], patterns: &[String], words_as: WordsAs) -> Lexer {
    let mut rules: Vec<TokenRule> = Vec::new();
    for (text, in_any_case) in words {
        let mut rule = TokenRule::of_word(text, terminal_of_rule(rules.len()));
        if *in_any_case {
            rule.ignore_case();
        }
        if words_as == WordsAs::Rules {
            rule.word = None;
        }
        rules.push(rule);
    }
    for text in patterns {
        let pattern = Pattern::from_regex(&Source::new("", text).whole(), false).unwrap();
        rules.push(TokenRule::new(pattern, Effect::Emit(terminal_of_rule(rules.len())), None));
    }
    lexer_of_rules(rules).unwrap()
}

#[test]
fn keywords_fill_their_table_and_add_no_state() {
    let words: Vec<_> = (0..3000).map(|number| (format!("w{number}"), number % 2 == 0)).collect();
    let lexer = lexer_with_words(&words, &["[A-Za-z][0-9]*".to_owned()], WordsAs::Keywords);
    assert_eq!((lexer.keywords.slots.len(), lexer.dfa.state_count()), (3000, 2));
    let terminals: Vec<u32> = lexer.scan("w7W7W8w3000").iter().map(|it| it.terminal.0).collect();
    assert_eq!(terminals, [9, 3002, 10, 3002, 0]);
}

/// Small random regular expressions.
fn random_pattern() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["a", "b", "é", "[ab]", "[^a]", ".", r"\p{Ll}", "[b-é]"][..]);
    leaf.prop_map(String::from).prop_recursive(3, 12, 2, |inner| {
        let repeat = prop::sample::select(&["*", "+", "?", "{2}", "{0,2}", "{2,}"][..]);
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(x, y)| format!("{x}{y}")),
            (inner.clone(), inner.clone()).prop_map(|(x, y)| format!("({x}|{y})")),
            (inner, repeat).prop_map(|(x, repeat)| format!("({x}){repeat}")),
        ]
    })
}

/// The oracle for [`Dfa::representatives`]: the textbook algorithm that compares all pairs of
/// states.
fn representatives_by_comparing_pairs(dfa: &Dfa) -> Vec<usize> {
    let states: Vec<DfaState> = dfa.all_states().collect();
    let pairs = || states.iter().flat_map(|&a| states.iter().map(move |&b| (a, b)));

    // Two states are distinct if they accept different rules, or a class leads to distinct states.
    let mut distinct: HashSet<(DfaState, DfaState)> =
        pairs().filter(|&(a, b)| dfa.accepted_rule(a) != dfa.accepted_rule(b)).collect();
    loop {
        let leads_to_distinct = |&(a, b): &(DfaState, DfaState)| {
            let mut classes = (0..dfa.classes.count()).map(ClassId::new);
            classes.any(|class| distinct.contains(&(dfa.next(a, class), dfa.next(b, class))))
        };
        let more: Vec<_> =
            pairs().filter(|pair| !distinct.contains(pair) && leads_to_distinct(pair)).collect();
        if more.is_empty() {
            break;
        }
        distinct.extend(more);
    }

    let live_states = &states[1..];
    let lowest_equivalent =
        |&a: &DfaState| live_states.iter().position(|&b| !distinct.contains(&(a, b))).unwrap();
    live_states.iter().map(lowest_equivalent).collect()
}

/// The oracle for [`tokens`], which runs `regex-automata` on each pattern at each token's start.
fn tokens_by_regex_automata<'a>(patterns: &[String], text: &'a str) -> Vec<RuleAndText<'a>> {
    let longest = Regex::config().match_kind(MatchKind::All);
    let build =
        |pattern: &String| Regex::builder().configure(longest.clone()).build(pattern).unwrap();
    let regexes: Vec<Regex> = patterns.iter().map(build).collect();

    let mut tokens: Vec<(Option<usize>, Range<usize>)> = Vec::new();
    let mut start = 0;
    while let Some(c) = text[start..].chars().next() {
        let input = Input::new(text).range(start..).anchored(Anchored::Yes);
        let ends = regexes.iter().map(|regex| regex.search(&input).map_or(start, |it| it.end()));
        // `max_by_key` takes the last of equals, so going backwards gives the earliest rule.
        let (rule, end) = ends.enumerate().rev().max_by_key(|&(_, end)| end).unwrap();
        if end > start {
            tokens.push((Some(rule), start..end));
        } else if let Some((None, unknown)) = tokens.last_mut() {
            unknown.end += c.len_utf8();
        } else {
            tokens.push((None, start..start + c.len_utf8()));
        }
        start = tokens.last().unwrap().1.end;
    }
    tokens.into_iter().map(|(rule, range)| (rule, &text[range])).collect()
}

/// The length of the match at the start of `text`, or 0, for a rule that wants its first match.
fn first_match_length(pattern: &str, text: &str) -> usize {
    let place = Source::new("pattern", pattern).whole();
    let hir = parse_regex(pattern, &place, &mut Default::default()).unwrap();
    let terminal = terminal_of_rule(0);
    let rule = TokenRule::new(Pattern::from_hir(&hir).unwrap(), Effect::Emit(terminal), None);
    let lexer = lexer_of_rules(vec![TokenRule { first_match: true, ..rule }]).unwrap();
    let first = lexer.scan(text)[0];
    if first.terminal == terminal { first.span.end as usize } else { 0 }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn hashed_keywords_give_the_same_tokens_as_rules(
        words in prop::collection::btree_map("[abé]{1,3}", any::<bool>(), 0..6),
        patterns in prop::collection::vec(
            prop_oneof![random_pattern(), Just(r"\pL+".to_owned())],
            1..3,
        ),
        text in "[abéABÉ !]{0,30}",
    ) {
        let words = Vec::from_iter(words);
        // Repeating the text makes it long enough for the fast path too.
        let text = text.repeat(40);
        let scan = |words_as| lexer_with_words(&words, &patterns, words_as).scan(&text);
        prop_assert_eq!(scan(WordsAs::Keywords), scan(WordsAs::Rules));
    }

    #[test]
    fn minimisation_agrees_with_comparing_all_pairs(
        patterns in prop::collection::vec(random_pattern(), 1..3),
    ) {
        let dfa = try_lexer(&patterns).unwrap().dfa;
        prop_assume!(dfa.all_states().len() < 60);
        prop_assert_eq!(dfa.representatives(), representatives_by_comparing_pairs(&dfa));
    }

    #[test]
    fn first_matches_agree_with_regex_automata(
        pattern in random_pattern(),
        text in "[abé!]{0,10}",
    ) {
        // Make up to two of the repetitions lazy.
        let pattern = pattern.replacen(")+", ")+?", 1).replacen(")*", ")*?", 1);
        let input = Input::new(&text).anchored(Anchored::Yes);
        let expected = Regex::new(&pattern).unwrap().search(&input).map_or(0, |it| it.end());
        prop_assert_eq!(first_match_length(&pattern, &text), expected);
    }

    #[test]
    fn tokens_agree_with_regex_automata(
        patterns in prop::collection::vec(random_pattern(), 1..4),
        text in "([abé!]|a{40}){0,12}",
    ) {
        prop_assert_eq!(tokens(&patterns, &text), tokens_by_regex_automata(&patterns, &text));
    }
}
