//! Tests of reading and writing lessons.

use proptest::prelude::*;

use super::LessonFile;
use crate::notation::{self, Document, Overrides};
use crate::table::Method;
use crate::testing::seeded;
use crate::text::{Diagnostic, Source};

/// Reads `text` as the lesson `a.lesson`, with these flags on the command line.
fn open(text: &str, flags: &[(&'static str, &str)]) -> Result<Document, Diagnostic> {
    let flags = flags.iter().map(|&(name, value)| (name, value.to_owned())).collect();
    notation::read(&Source::new("a.lesson", text), &Overrides { flags, ..Overrides::default() })
}

/// The file that saving the document's lesson would write.
fn saved_text(document: &Document) -> String {
    let lesson = document.lesson.as_ref().unwrap();
    LessonFile { lesson, grammar: &document.grammar_source, overrides: &document.overrides }
        .to_string()
}

/// A lesson that uses every part of format 1. Every later release must open it unchanged.
const VERSION_1: &str = include_str!("../../../tests/cases/version-1.lesson");

#[test]
fn version_1_opens_whole_and_is_written_back_as_it_was() {
    let document = open(VERSION_1, &[]).unwrap();
    let lesson = document.lesson.as_ref().unwrap();
    assert_eq!((document.settings.method, document.settings.k), (Method::Lr, 2));
    assert!(lesson.is_quiz);
    assert_eq!(lesson.input.as_ref().unwrap().text(), "ab + 12\n== input\n\\\n\nba");
    assert_eq!(lesson.remarks[1].to_string(), "under LALR(1), end: Two lines: one remark.");
    assert!(document.tokens.is_from_scan_file());
    assert_eq!(document.overrides.samples.len(), 1);
    // The one difference is that a remark is written on a single line.
    assert_eq!(saved_text(&document), VERSION_1.replace("lines:\n  one", "lines: one"));
}

#[test]
fn flags_win_over_the_settings_of_a_lesson() {
    let settings = open(VERSION_1, &[("method", "lalr"), ("validate", "1")]).unwrap().settings;
    assert_eq!((settings.method, settings.k, settings.repair.validate), (Method::Lalr, 1, 1));
}

#[test]
fn each_error_gives_its_line_in_the_lesson() {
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
        // The pattern ends with a space, which must survive too.
        let flags = [("token", "a=a ")];
        let mut document = open("lrstep lesson 1\n== grammar\nS -> a", &flags).unwrap();
        document.lesson.as_mut().unwrap().input = Some(Source::new("", &text));
        let reopened = open(&saved_text(&document), &[]).unwrap();
        prop_assert_eq!(reopened.lesson_input().unwrap().text().to_owned(), text);
        prop_assert_eq!(&reopened.tokens.rules[0].pattern, &document.tokens.rules[0].pattern);
    }
}
