//! Most cases are in `tests/cases/readings/`: a title after `===`, with any flag; the grammar; and
//! after `--- `, how it is read.

use proptest::prelude::*;

use super::*;
use crate::grammar::Symbol;
use crate::repair::Strategy;
use crate::table::Method;
use crate::testing::{machine, parser, seeded};

fn open(text: &str, flags: &[(&'static str, &str)]) -> Result<Document, Diagnostic> {
    let asked = flags.iter().find(|(flag, _)| *flag == "notation");
    let overrides = Overrides {
        notation: asked.and_then(|asked| Notation::ALL.into_iter().find(|it| it.name() == asked.1)),
        flags: flags.iter().map(|&(flag, value)| (flag, value.to_owned())).collect(),
        ..Overrides::default()
    };
    read(&Source::new("g", text), &overrides)
}

/// The user's rules, with neighbours of one head on one line.
fn rules(grammar: &Grammar) -> String {
    let name = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(id) => grammar.nonterminals[id].label.replace(' ', "␣"),
        Symbol::Terminal(_) => grammar.name(symbol).replace(' ', "␣").replace('|', "¦"),
    };
    let line = |rules: &[crate::grammar::Rule]| {
        let sides =
            rules.iter().map(|rule| rule.rhs.iter().map(name).collect::<Vec<_>>().join(" "));
        let sides: Vec<String> =
            sides.map(|it| if it.is_empty() { "∅".into() } else { it }).collect();
        format!("{} → {}\n", name(&Symbol::Nonterminal(rules[0].lhs)), sides.join(" | "))
    };
    grammar.rules[1..].chunk_by(|a, b| a.lhs == b.lhs).map(line).collect()
}

fn outcome(title: &str, text: &str) -> String {
    let flag = settings::NAMES
        .into_iter()
        .find_map(|flag| Some((flag, title.split_once(&format!(" --{flag} "))?.1)));
    match open(text, flag.as_slice()) {
        Err(error) => format!("error\n{}\n", error.located()),
        Ok(document) => {
            let notes = document.notes.iter().map(|note| format!("note: {note}\n"));
            let warnings = document.warnings.iter().map(|it| format!("{}\n", it.located()));
            let messages: String = notes.chain(warnings).collect();
            format!("{}\n{}{messages}", document.notation.name(), rules(&document.grammar))
        }
    }
}

const READINGS: [&str; 4] = [
    include_str!("../../tests/cases/readings/layout.txt"),
    include_str!("../../tests/cases/readings/symbols.txt"),
    include_str!("../../tests/cases/readings/ebnf.txt"),
    include_str!("../../tests/cases/readings/directives.txt"),
];

/// Each case's title, grammar and outcome.
fn readings() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    READINGS.into_iter().flat_map(|file| file[4..].split("\n=== ")).map(|case| {
        let (question, outcome) = case.split_once("\n--- ").unwrap_or((case, ""));
        let (title, text) = question.split_once('\n').unwrap_or((question, ""));
        (title, text, outcome.trim_end())
    })
}

#[test]
fn pasted_grammars_are_read_as_meant() {
    let mut misread = String::new();
    for (title, text, expected) in readings() {
        let found = outcome(title, text);
        if found.trim_end() != expected {
            misread += &format!("=== {title}\n{text}\n--- {found}\n");
        }
    }
    assert!(misread.is_empty(), "\n{misread}=== end");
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
fn the_syntax_of_the_paper_is_recognised() {
    let document = open(include_str!("../../tests/cases/paper.bnf"), &[]).unwrap();
    assert_eq!(document.notation, Notation::Syntax);
    assert!(rules(&document.grammar).contains("<STAT-LIST> → <STAT-LIST> <STAT> ; | ∅\n"));
}

#[test]
fn word_processors_change_nothing() {
    let read = |text: &str| open(text, &[]).map(|it| rules(&it.grammar)).map_err(|it| it.message);
    for (title, text, _) in readings().filter(|(_, text, _)| !text.contains('%')) {
        let typeset = text.replace(' ', "\u{A0}").replace('\'', "’").replace('"', "”");
        assert_eq!(read(&typeset), read(text), "{title}");
        assert_eq!(read(&format!("\n{}  \n\n", text.replace('\n', " \n"))), read(text), "{title}");
    }
}

#[test]
fn the_private_letters_of_slide_fonts_are_read() {
    let document = open("\u{F0A7} S \u{F0AE} a S \u{F07C} A\nA \u{F0E0} \u{F065}", &[]).unwrap();
    assert_eq!(rules(&document.grammar), "S → a S | A\nA → ∅\n");
}

#[test]
fn terminals_are_in_order_of_first_appearance() {
    let document = open("%left b\n%right NEG\ns ::= 'a'+ ',' b %prec NEG | 'c'", &[]).unwrap();
    let names: Vec<&str> = document.grammar.terminals.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["$", "$unknown", "b", "a", ",", "c"]);
}

#[test]
fn rule_zero_is_added_unless_it_is_written() {
    for (text, head, count) in [
        ("Z -> S $\nS -> a", "Z", 2),
        ("S -> a", "S'", 2),
        ("S -> a S'\nS' -> b", "S''", 3),
        ("Z -> S $ | $\nS -> a", "Z'", 4),
    ] {
        let grammar = open(text, &[]).unwrap().grammar;
        assert_eq!((grammar.nonterminals[0].name.as_str(), grammar.rules.len()), (head, count));
    }
}

#[test]
fn a_rule_has_the_place_and_precedence_of_its_alternative() {
    let text = "%left +\n%right NEG\nE -> E + E | - E %prec NEG\n | E + ( E )";
    let grammar = open(&format!("{text} | id"), &[]).unwrap().grammar;
    let rules = grammar.rules[1..].iter();
    let found = rules.map(|it| (grammar.source.slice(it.span), it.precedence.map(|it| it.level)));
    let expected =
        [("E + E", Some(1)), ("- E %prec NEG", Some(2)), ("E + ( E )", None), ("id", None)];
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn flags_win_over_directives() {
    let text = "%method SLR(1)\n%repair global\n%models X 0 1, 1 2\n%keys ; END\n%validate 3\n\
                %expect 2\n%expect-rr 1 # known\nS -> BEGIN S ; S END | x";
    let names = |document: &Document| -> Vec<String> {
        let keys = document.settings.repair.keys.iter();
        keys.map(|&key| document.grammar.terminal_name(key).to_owned()).collect()
    };
    let document = open(text, &[]).unwrap();
    let Settings { method, repair, expected_conflicts, .. } = &document.settings;
    assert_eq!((*method, repair.strategy), (Method::Slr, Strategy::Global));
    assert_eq!((repair.models.len(), repair.validate), (2, 3));
    assert_eq!(*expected_conflicts, ConflictCounts { shift_reduce: 2, reduce_reduce: 1 });
    assert_eq!(names(&document), [";", "END"]);

    let document = open(text, &[("method", "lr"), ("keys", "'x' x"), ("models", "1")]).unwrap();
    assert_eq!((document.settings.method, document.settings.repair.models.len()), (Method::Lr, 1));
    assert_eq!(names(&document), ["x"]);
}

#[test]
fn patterns_keep_their_typography() {
    let source = Source::new("", "%token q /“[^”]*”/i\nS\u{A0}→ q");
    assert_eq!(
        markup::strip(&source, &mut ReaderMessages::default()).text(),
        "%token q /“[^”]*”/i\nS → q\n"
    );
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("s ::= {}'+'{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(rules(&open(&nested(250), &[]).unwrap().grammar), "s → +\n");
    assert!(open(&nested(251), &[]).unwrap_err().message.contains("at most 250"));
}

#[test]
fn a_grammar_that_lost_a_character_or_its_end_is_read_or_refused_with_a_place() {
    for (_, text, _) in readings() {
        for (index, c) in text.char_indices() {
            let (start, end) = (&text[..index], &text[index + c.len_utf8()..]);
            for damaged in [start.to_owned(), format!("{start}{end}")] {
                let source = Source::new("", &damaged);
                let read =
                    read_grammar(&source, &Overrides::default(), &mut ReaderMessages::default());
                assert!(
                    read.err().is_none_or(|error| error.located().starts_with(':')),
                    "{damaged}"
                );
            }
        }
    }
}

const FRAGMENTS: &str = "S A E' expr <a> <b_c> < > -> → ::= = : | || ; . , ( ) [ ] { } * + ? - / \
    'a' \"+\" ' \" ` '' ε λ eps $ # // /* */ (* *) aSb id 0 9 1. ... [a-c] [^a] #x41 %prec %empty \
    %left %token %start %skip %keys %x #; \\to \\ é 名 one of opt à \n \n \n \n \n\t";

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_is_read_or_refused_with_a_place(
        start in prop::sample::select(vec!["", "S -> ", "<a> = ", "S :\n ", "S = '+' ", "S -> a\n"]),
        pieces in prop::collection::vec((prop::sample::select(FRAGMENTS.split(' ').collect::<Vec<_>>()), any::<bool>()), 0..16),
        flag in prop::sample::select(vec![None, None, None, Some(("notation", "ebnf")), Some(("notation", "syntax")), Some(("symbols", "letters"))]),
    ) {
        let soup = pieces.iter().flat_map(|&(piece, is_spaced)| [piece, if is_spaced { " " } else { "" }]);
        let text: String = [start].into_iter().chain(soup).collect();
        let diagnostics = open(&text, flag.as_slice()).map_or_else(|error| vec![error], |it| it.warnings);
        for diagnostic in diagnostics {
            prop_assert!(diagnostic.render(false).contains("g:"), "{}", diagnostic.message);
        }
    }
}
