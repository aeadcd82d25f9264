use proptest::prelude::*;

use super::*;
use crate::notation::{self, Document};
use crate::table::Method;
use crate::testing::seeded;

fn open(text: &str, flags: &[(&'static str, &str)]) -> Result<Document, Diagnostic> {
    let flags = flags.iter().map(|&(name, value)| (name, value.to_owned())).collect();
    notation::read(&Source::new("a.lesson", text), &Overrides { flags, ..Overrides::default() })
}

fn written(document: &Document) -> String {
    let lesson = document.lesson.as_ref().unwrap();
    Contents { lesson, grammar: &document.written, overrides: &document.overrides }.to_string()
}

/// Every later release must open this file as it stands.
const VERSION_1: &str = include_str!("../../../tests/cases/version-1.lesson");

#[test]
fn version_1_opens_whole_and_is_written_back_as_it_was() {
    let document = open(VERSION_1, &[]).unwrap();
    let lesson = document.lesson.as_ref().unwrap();
    assert_eq!(
        (document.settings.method, document.settings.k, lesson.is_quiz),
        (Method::Lr, 2, true)
    );
    assert_eq!(lesson.input.as_ref().unwrap().text(), "ab + 12\n== input\n\\\n\nba");
    assert_eq!(lesson.remarks[1].to_string(), "under LALR(1), end: Two lines: one remark.");
    assert!(document.tokens.are_of_classes() && document.overrides.samples.len() == 1);
    assert_eq!(written(&document), VERSION_1.replace("lines:\n  one", "lines: one"));
}

#[test]
fn the_command_line_wins() {
    let settings = open(VERSION_1, &[("method", "lalr"), ("validate", "1")]).unwrap().settings;
    assert_eq!((settings.method, settings.k, settings.repair.validate), (Method::Lalr, 1, 1));
}

#[test]
fn each_fault_is_at_its_line_of_the_lesson() {
    for (text, message) in [
        ("lrstep lesson 2\n", "a.lesson:1:1: this lrstep reads only lessons of version 1"),
        ("lrstep lesson 1\n", "1:1: this lesson has no grammar"),
        ("lrstep lesson 1\nS -> a\n", "2:1: expected a setting"),
        ("lrstep lesson 1\nmetod: slr\n", "2:1: unknown setting `metod`"),
        (
            "lrstep lesson 1\nmethod: fast\n== grammar\nS -> a",
            "a.lesson:2:9: unknown method `fast`",
        ),
        ("lrstep lesson 1\n== gramar\n", "2:4: unknown section `gramar`"),
        ("lrstep lesson 1\n== grammar\nS -> a\n== grammar\n", "4:4: a lesson has only one grammar"),
        ("lrstep lesson 1\n\n== grammar\n%token a /(/\nS -> a", "a.lesson:4:11: bad pattern"),
        ("lrstep lesson 1\n== grammar\nS -> a\n== lexer\n%%\n( ;", "a.lesson:6:"),
        ("lrstep lesson 1\n== remarks\nstep 0: a\n", "3:6: the number cannot be `0`"),
        ("lrstep lesson 1\n== remarks\nstep 1: a\nand more\n", "4:1: expected a remark"),
        ("lrstep lesson 1\n== remarks\nview tables: a\n", "3:6: unknown view"),
    ] {
        let found = open(text, &[]).unwrap_err().located();
        assert!(found.contains(message), "{message}\n{found}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_input_is_saved_exactly(text in r"(== input|==|\\|\n| |a|é|\t|#){0,12}") {
        let mut document = open("lrstep lesson 1\n== grammar\nS -> a", &[("token", "a=a ")]).unwrap();
        document.lesson.as_mut().unwrap().input = Some(Source::new("", &text));
        let again = open(&written(&document), &[]).unwrap();
        prop_assert_eq!(again.lesson_input().unwrap().text().to_owned(), text);
        prop_assert_eq!(&again.tokens.rules[0].pattern, &document.tokens.rules[0].pattern);
    }
}
