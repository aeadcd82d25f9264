//! Tests of the textbook, EBNF and SYNTAX readers, and of the settings.
//!
//! Most cases are in `tests/cases/readings/`. Each has a title, which may end with one flag; a
//! grammar; and the expected notation, rules and messages, or `error` and the error:
//!
//! ```text
//! === letters on request --symbols letters
//! S -> foo | id
//! --- textbook
//! S → f o o | id
//! ```

use proptest::prelude::*;
use proptest::sample::select;

use super::grammar::markup;
use super::parsed::ReaderMessages;
use super::pipeline::read_grammar;
use super::{Document, Notation, Overrides, read, settings};
use crate::engine::Settings;
use crate::grammar::{Grammar, Rule, Symbol};
use crate::repair::Strategy;
use crate::table::{ConflictCounts, Method};
use crate::testing::{machine, parser, seeded};
use crate::text::{Diagnostic, Source};

/// A flag's name, without dashes, and its value.
type Flag<'a> = (&'static str, &'a str);

/// Reads `text` as the file `g`, with these flags on the command line.
fn open(text: &str, flags: &[Flag]) -> Result<Document, Diagnostic> {
    let mut overrides = Overrides::default();
    for &(name, value) in flags {
        if name == "notation" {
            overrides.notation = Notation::ALL.into_iter().find(|it| it.name() == value);
        }
        overrides.flags.push((name, value.to_owned()));
    }
    read(&Source::new("g", text), &overrides)
}

/// The rules after rule 0, with neighbouring rules of one nonterminal on one line. To keep the text
/// unambiguous, a space in a name is `␣`, a bar in a terminal is `¦`, and an empty rule is `∅`.
fn rules_text(grammar: &Grammar) -> String {
    let name = |symbol: Symbol| match symbol {
        Symbol::Nonterminal(id) => grammar.nonterminals[id].label.replace(' ', "␣"),
        Symbol::Terminal(_) => grammar.name(symbol).replace(' ', "␣").replace('|', "¦"),
    };
    let alternative = |rule: &Rule| {
        let names: Vec<String> = rule.rhs.iter().copied().map(name).collect();
        if names.is_empty() { "∅".to_owned() } else { names.join(" ") }
    };
    let mut text = String::new();
    for rules in grammar.rules[1..].chunk_by(|a, b| a.lhs == b.lhs) {
        let head = name(Symbol::Nonterminal(rules[0].lhs));
        let alternatives: Vec<String> = rules.iter().map(alternative).collect();
        text += &format!("{head} → {}\n", alternatives.join(" | "));
    }
    text
}

const CASE_FILES: [&str; 4] = [
    include_str!("../../tests/cases/readings/layout.txt"),
    include_str!("../../tests/cases/readings/symbols.txt"),
    include_str!("../../tests/cases/readings/ebnf.txt"),
    include_str!("../../tests/cases/readings/directives.txt"),
];

/// One case of `CASE_FILES`.
struct Case {
    title: &'static str,
    grammar: &'static str,
    expected: &'static str,
}

fn cases() -> impl Iterator<Item = Case> {
    let texts = CASE_FILES.into_iter().flat_map(|file| file["=== ".len()..].split("\n=== "));
    texts.map(|text| {
        let (input, expected) = text.split_once("\n--- ").expect("a case has an expected result");
        // The case of the empty file has nothing below its title.
        let (title, grammar) = input.split_once('\n').unwrap_or((input, ""));
        Case { title, grammar, expected: expected.trim_end() }
    })
}

impl Case {
    /// The flag at the end of the title, if there is one.
    fn flag(&self) -> Option<Flag<'static>> {
        settings::NAMES.into_iter().find_map(|name| {
            let (_, value) = self.title.split_once(&format!(" --{name} "))?;
            Some((name, value))
        })
    }

    /// How the grammar is read, in the form of `expected`.
    fn actual(&self) -> String {
        let document = match open(self.grammar, self.flag().as_slice()) {
            Ok(document) => document,
            Err(error) => return format!("error\n{}\n", error.located()),
        };
        let mut text = format!("{}\n{}", document.notation.name(), rules_text(&document.grammar));
        for note in &document.notes {
            text += &format!("note: {note}\n");
        }
        for warning in &document.warnings {
            text += &format!("{}\n", warning.located());
        }
        text
    }
}

#[test]
fn pasted_grammars_are_read_as_meant() {
    // The failures are printed in the form of the case files, ready to be compared with them.
    let mut failures = String::new();
    for case in cases() {
        let actual = case.actual();
        if actual.trim_end() != case.expected {
            failures += &format!("=== {}\n{}\n--- {actual}\n", case.title, case.grammar);
        }
    }
    assert!(failures.is_empty(), "\n{failures}=== end");
}

#[test]
fn the_sample_grammars_accept_and_reject() {
    for line in include_str!("../../tests/cases/notations.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let parser = parser(case["grammar"].as_str().unwrap(), &[]);
        for (field, is_sentence) in [("accepts", true), ("rejects", false)] {
            for input in case[field].as_array().unwrap() {
                let mut machine = machine(&parser, input.as_str().unwrap());
                machine.finish();
                assert_eq!(machine.errors.is_empty(), is_sentence, "{}: {input}", case["name"]);
            }
        }
    }
}

#[test]
fn a_typeset_minus_can_be_typed() {
    let mut machine = machine(&parser("E → E − n | n", &[]), "n - n − n");
    machine.finish();
    assert!(machine.errors.is_empty());
}

#[test]
fn the_grammar_of_the_paper_is_recognised_as_syntax() {
    let document = open(include_str!("../../tests/cases/paper.bnf"), &[]).unwrap();
    assert_eq!(document.notation, Notation::Syntax);
    assert!(rules_text(&document.grammar).contains("<STAT-LIST> → <STAT-LIST> <STAT> ; | ∅\n"));
}

#[test]
fn typography_and_extra_white_space_change_nothing() {
    let result = |text: &str| match open(text, &[]) {
        Ok(document) => Ok(rules_text(&document.grammar)),
        Err(error) => Err(error.message),
    };
    // The patterns in directives keep their typography, so cases with a `%` are left out.
    for Case { title, grammar, .. } in cases().filter(|case| !case.grammar.contains('%')) {
        let typeset = grammar.replace(' ', "\u{A0}").replace('\'', "’").replace('"', "”");
        assert_eq!(result(&typeset), result(grammar), "{title}");
        let padded = format!("\n{}  \n\n", grammar.replace('\n', " \n"));
        assert_eq!(result(&padded), result(grammar), "{title}");
    }
}

#[test]
fn the_private_use_characters_of_slide_fonts_are_read() {
    let document = open("\u{F0A7} S \u{F0AE} a S \u{F07C} A\nA \u{F0E0} \u{F065}", &[]).unwrap();
    assert_eq!(rules_text(&document.grammar), "S → a S | A\nA → ∅\n");
}

#[test]
fn terminals_are_in_order_of_first_appearance() {
    let document = open("%left b\n%right NEG\ns ::= 'a'+ ',' b %prec NEG | 'c'", &[]).unwrap();
    let names: Vec<&str> = document.grammar.terminals.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["$", "$unknown", "b", "a", ",", "c"]);
}

#[test]
fn rule_zero_is_added_unless_it_is_written() {
    for (text, start, rule_count) in [
        ("Z -> S $\nS -> a", "Z", 2),
        ("S -> a", "S'", 2),
        ("S -> a S'\nS' -> b", "S''", 3),
        ("Z -> S $ | $\nS -> a", "Z'", 4),
    ] {
        let grammar = open(text, &[]).unwrap().grammar;
        assert_eq!(
            (grammar.nonterminals[0].name.as_str(), grammar.rules.len()),
            (start, rule_count)
        );
    }
}

#[test]
fn a_rule_has_the_place_and_precedence_of_its_alternative() {
    let text = "%left +\n%right NEG\nE -> E + E | - E %prec NEG\n | E + ( E )";
    let grammar = open(&format!("{text} | id"), &[]).unwrap().grammar;
    let text_and_level = |rule: &Rule| {
        (grammar.source.slice(rule.span), rule.precedence.map(|precedence| precedence.level))
    };
    let actual: Vec<_> = grammar.rules[1..].iter().map(text_and_level).collect();
    let expected =
        [("E + E", Some(1)), ("- E %prec NEG", Some(2)), ("E + ( E )", None), ("id", None)];
    assert_eq!(actual, expected);
}

#[test]
fn flags_win_over_directives() {
    let text = "%method SLR(1)\n%repair global\n%models X 0 1, 1 2\n%keys ; END\n%validate 3\n\
                %expect 2\n%expect-rr 1 # known\nS -> BEGIN S ; S END | x";
    let key_names = |document: &Document| -> Vec<String> {
        let keys = document.settings.repair.keys.iter();
        keys.map(|&key| document.grammar.terminal_name(key).to_owned()).collect()
    };
    let document = open(text, &[]).unwrap();
    let Settings { method, repair, expected_conflicts, .. } = &document.settings;
    assert_eq!((*method, repair.strategy), (Method::Slr, Strategy::Global));
    assert_eq!((repair.models.len(), repair.validate), (2, 3));
    assert_eq!(*expected_conflicts, ConflictCounts { shift_reduce: 2, reduce_reduce: 1 });
    assert_eq!(key_names(&document), [";", "END"]);

    let document = open(text, &[("method", "lr"), ("keys", "'x' x"), ("models", "1")]).unwrap();
    assert_eq!((document.settings.method, document.settings.repair.models.len()), (Method::Lr, 1));
    assert_eq!(key_names(&document), ["x"]);
}

#[test]
fn patterns_keep_their_typography() {
    let source = Source::new("", "%token q /“[^”]*”/i\nS\u{A0}→ q");
    let stripped = markup::strip(&source, &mut ReaderMessages::default());
    assert_eq!(stripped.text(), "%token q /“[^”]*”/i\nS → q\n");
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("s ::= {}'+'{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(rules_text(&open(&nested(250), &[]).unwrap().grammar), "s → +\n");
    assert!(open(&nested(251), &[]).unwrap_err().message.contains("at most 250"));
}

#[test]
fn a_grammar_that_lost_a_character_or_its_end_is_read_or_refused_with_a_place() {
    for Case { grammar, .. } in cases() {
        for (offset, c) in grammar.char_indices() {
            let before = &grammar[..offset];
            let after = &grammar[offset + c.len_utf8()..];
            for damaged in [before.to_owned(), format!("{before}{after}")] {
                let source = Source::new("", &damaged);
                let messages = &mut ReaderMessages::default();
                if let Err(error) = read_grammar(&source, &Overrides::default(), messages) {
                    // The source has no name, so a place starts with the colon before its line.
                    assert!(error.located().starts_with(':'), "{damaged}");
                }
            }
        }
    }
}

/// The beginnings of random grammars, most of which get the reader past its search for a rule.
const OPENINGS: [&str; 6] = ["", "S -> ", "<a> = ", "S :\n ", "S = '+' ", "S -> a\n"];

/// The pieces that random grammars are made of, separated by spaces.
const FRAGMENTS: &str = "S A E' expr <a> <b_c> < > -> → ::= = : | || ; . , ( ) [ ] { } * + ? - / \
    'a' \"+\" ' \" ` '' ε λ eps $ # // /* */ (* *) aSb id 0 9 1. ... [a-c] [^a] #x41 %prec %empty \
    %left %token %start %skip %keys %x #; \\to \\ é 名 one of opt à \n \n \n \n \n\t";

/// The flags that random grammars are read with. Half of them get none.
const FLAGS: [Option<Flag>; 6] = [
    None,
    None,
    None,
    Some(("notation", "ebnf")),
    Some(("notation", "syntax")),
    Some(("symbols", "letters")),
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_is_read_or_refused_with_a_place(
        opening in select(OPENINGS.to_vec()),
        fragments in prop::collection::vec(
            (select(FRAGMENTS.split(' ').collect::<Vec<_>>()), any::<bool>()),
            0..16,
        ),
        flag in select(FLAGS.to_vec()),
    ) {
        let mut text = opening.to_owned();
        for (fragment, has_space_after) in fragments {
            text += fragment;
            if has_space_after {
                text.push(' ');
            }
        }
        let diagnostics = match open(&text, flag.as_slice()) {
            Ok(document) => document.warnings,
            Err(error) => vec![error],
        };
        for diagnostic in diagnostics {
            prop_assert!(diagnostic.render(false).contains("g:"), "{}", diagnostic.message);
        }
    }
}
