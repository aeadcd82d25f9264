use proptest::prelude::*;
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};

use super::*;
use crate::testing::seeded;
use crate::text::Source;

fn try_lexer(patterns: &[impl AsRef<str>]) -> Result<Lexer, Diagnostic> {
    let mut rules = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let place = Source::new("pattern", pattern.as_ref()).whole();
        let pattern = Pattern::from_regex(&place, false)?;
        let effect = Effect::Emit(TerminalId::new(index + 2));
        rules.push(TokenRule::new(pattern, effect, Some(place)));
    }
    Lexer::new(&TokenDefinitions { rules, ..Default::default() }, &Progress::default())
        .map_err(WorkError::expect_refusal)
}

/// Each token's rule, or `None` if unknown, and its text.
fn cut<'a>(patterns: &[impl AsRef<str>], text: &'a str) -> Vec<(Option<usize>, &'a str)> {
    let mut tokens = try_lexer(patterns).unwrap().scan(text);
    assert_eq!(tokens.pop().unwrap().terminal, TerminalId::END);
    tokens.iter().map(|it| (it.terminal.index().checked_sub(2), &text[it.span.range()])).collect()
}

#[test]
fn longest_match_then_first_rule() {
    let tokens = cut(&["if", "[a-z]+", " "], "if iffy");
    assert_eq!(tokens, [(Some(0), "if"), (Some(2), " "), (Some(1), "iffy")]);
}

#[test]
fn the_scanner_backs_up() {
    let tokens = cut(&["ab", "cd", "abcde"], "abcdab");
    assert_eq!(tokens, [(Some(0), "ab"), (Some(1), "cd"), (Some(0), "ab")]);
}

#[test]
fn unmatched_text_is_one_token() {
    assert_eq!(cut(&["a*"], "a@é?a"), [(Some(0), "a"), (None, "@é?"), (Some(0), "a")]);
}

#[test]
fn backing_up_is_not_quadratic() {
    assert_eq!(cut(&["a", "a*b"], &"a".repeat(1_000_000)).len(), 1_000_000);
    assert_eq!(cut(&["é*b"], &"é".repeat(500_000)).len(), 1);
}

#[test]
fn patterns_that_longest_match_would_misread_are_refused() {
    for (pattern, cause) in [("a.*?b", "lazy"), (r"\bif", r"\b"), ("(a", "unclosed group")] {
        let message = try_lexer(&[pattern]).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn explosions_are_refused_at_the_guilty_pattern() {
    for (pattern, limit) in [("[ab]*a[ab]{20}", "100,000 states"), ("(a{2000}){2000}", "2,000,000")]
    {
        let error = try_lexer(&["x", pattern]).unwrap_err();
        assert!(error.message.contains(limit), "{error}");
        assert_eq!(error.place.unwrap().text(), pattern);
    }
}

fn patterns() -> impl Strategy<Value = String> {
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

#[test]
fn tokens_run_on_across_blocks() {
    let text = format!("{} {}", "é".repeat(700), "ab 1.a ".repeat(300));
    let tokens = cut(&["[a-zé]+", " ", r"1(\.1)?", r"\."], &text);
    assert_eq!((tokens.len(), tokens[0].1.len()), (2 + 6 * 300, 1400));
    assert_eq!(tokens.iter().map(|(_, text)| *text).collect::<String>(), text);
}

fn minimal_size(patterns: &[&str]) -> usize {
    let mut lowest = try_lexer(patterns).unwrap().dfa.representatives();
    lowest.sort_unstable();
    lowest.dedup();
    lowest.len()
}

#[test]
fn minimal_sizes_are_the_known_ones() {
    assert_eq!(minimal_size(&["(a|b)*abb"]), 4);
    assert_eq!(minimal_size(&["[ab]*a[ab]{5}"]), 64);
    assert_eq!(minimal_size(&["ax|bx|cx"]), 3);
    assert_eq!(minimal_size(&["ax", "bx"]), 5);
    assert_eq!(minimal_size(&["a{30000}"]), 30_001);
}

/// The lexer of some words, in any case or not, and then of some patterns.
fn with_words(words: &[(String, bool)], patterns: &[String], are_words: bool) -> Lexer {
    let mut rules: Vec<TokenRule> = Vec::new();
    for (text, in_any_case) in words {
        let mut rule = TokenRule::of_word(text, TerminalId::new(rules.len() + 2));
        if *in_any_case {
            rule.ignore_case();
        }
        rules.push(TokenRule { word: rule.word.clone().filter(|_| are_words), ..rule });
    }
    for text in patterns {
        let pattern = Pattern::from_regex(&Source::new("", text).whole(), false).unwrap();
        rules.push(TokenRule::new(pattern, Effect::Emit(TerminalId::new(rules.len() + 2)), None));
    }
    Lexer::new(&TokenDefinitions { rules, ..Default::default() }, &Progress::default()).unwrap()
}

#[test]
fn keywords_fill_their_table_and_add_no_state() {
    let words: Vec<_> = (0..3000).map(|number| (format!("w{number}"), number % 2 == 0)).collect();
    let lexer = with_words(&words, &["[A-Za-z][0-9]*".to_owned()], true);
    assert_eq!((lexer.keywords.slots.len(), lexer.dfa.state_count()), (3000, 2));
    let kinds: Vec<u32> = lexer.scan("w7W7W8w3000").iter().map(|it| it.terminal.0).collect();
    assert_eq!(kinds, [9, 3002, 10, 3002, 0]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn keywords_cut_as_rules_of_their_own_would(
        words in prop::collection::btree_map("[abé]{1,3}", any::<bool>(), 0..6),
        patterns in prop::collection::vec(prop_oneof![patterns(), Just(r"\pL+".to_owned())], 1..3),
        text in "[abéABÉ !]{0,30}",
    ) {
        // Long enough for the sprint, too.
        let (words, text) = (Vec::from_iter(words), text.repeat(40));
        let [hashed, spelt] = [true, false].map(|it| with_words(&words, &patterns, it).scan(&text));
        prop_assert_eq!(hashed, spelt);
    }

    #[test]
    fn minimisation_agrees_with_comparing_all_pairs(patterns in prop::collection::vec(patterns(), 1..3)) {
        let dfa = try_lexer(&patterns).unwrap().dfa;
        let states: Vec<DfaState> = dfa.rows().collect();
        prop_assume!(states.len() < 60);
        let pairs = || states.iter().flat_map(|&a| states.iter().map(move |&b| (a, b)));
        let mut apart: std::collections::HashSet<_> = pairs().filter(|&(a, b)| dfa.accepted_rule(a) != dfa.accepted_rule(b)).collect();
        for _ in &states {
            let classes = || (0..dfa.classes.count()).map(ClassId::new);
            let parts = |&(a, b): &(_, _)| classes().any(|it| apart.contains(&(dfa.next(a, it), dfa.next(b, it))));
            let more: Vec<_> = pairs().filter(|it| !apart.contains(it)).filter(parts).collect();
            if more.is_empty() {
                break;
            }
            apart.extend(more);
        }
        let lowest = |&a: &DfaState| states[1..].iter().position(|&b| !apart.contains(&(a, b))).unwrap();
        prop_assert_eq!(dfa.representatives(), states[1..].iter().map(lowest).collect::<Vec<_>>());
    }

    #[test]
    fn first_matches_agree_with_regex_automata(pattern in patterns(), text in "[abé!]{0,10}") {
        let pattern = pattern.replacen(")+", ")+?", 1).replacen(")*", ")*?", 1);
        let place = Source::new("pattern", pattern.as_str()).whole();
        let hir = parse_regex(&pattern, &place, &mut Default::default()).unwrap();
        let effect = Effect::Emit(TerminalId::new(2));
        let rule = TokenRule::new(Pattern::from_hir(&hir).unwrap(), effect, None);
        let rules = vec![TokenRule { first_match: true, ..rule }];
        let definitions = TokenDefinitions { rules, ..Default::default() };
        let first = Lexer::new(&definitions, &Progress::default()).unwrap().scan(&text)[0];
        let found = Regex::new(&pattern).unwrap().search(&Input::new(&text).anchored(Anchored::Yes));
        let end = if first.terminal.index() == 2 { first.span.end as usize } else { 0 };
        prop_assert_eq!(end, found.map_or(0, |it| it.end()));
    }

    #[test]
    fn tokens_agree_with_regex_automata(
        patterns in prop::collection::vec(patterns(), 1..4),
        text in "([abé!]|a{40}){0,12}",
    ) {
        let longest = Regex::config().match_kind(MatchKind::All);
        let build = |pattern: &String| Regex::builder().configure(longest.clone()).build(pattern).unwrap();
        let oracles: Vec<Regex> = patterns.iter().map(build).collect();
        let mut expected: Vec<(Option<usize>, std::ops::Range<usize>)> = Vec::new();
        let mut start = 0;
        while let Some(c) = text[start..].chars().next() {
            let input = Input::new(&text).range(start..).anchored(Anchored::Yes);
            let ends = oracles.iter().map(|it| it.search(&input).map_or(start, |it| it.end()));
            let (rule, end) = ends.enumerate().rev().max_by_key(|&(_, end)| end).unwrap();
            match expected.last_mut() {
                _ if end > start => expected.push((Some(rule), start..end)),
                Some((None, range)) => range.end += c.len_utf8(),
                _ => expected.push((None, start..start + c.len_utf8())),
            }
            start = expected.last().unwrap().1.end;
        }
        let expected: Vec<_> = expected.into_iter().map(|(rule, it)| (rule, &text[it])).collect();
        prop_assert_eq!(cut(&patterns, &text), expected);
    }
}
