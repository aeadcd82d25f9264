//! The project's own files, damaged at random, through every reader and on through the engine.
//!
//! `LRSTEP_FUZZ=100000 cargo test fuzz` runs as many cases as it says.

use std::fs;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;

use crate::engine::{Parser, Timeline};
use crate::notation::{self, Overrides};
use crate::report::{Glyphs, Narrator};
use crate::testing::fuzzed;
use crate::text::{self, Source};
use crate::util::progress::{Progress, WorkError};

/// Texts to insert, chosen because some reader gives them a meaning.
const PIECES: [&str; 40] = [
    "\n",
    " ",
    "%%",
    "%",
    "%token ",
    "%left ",
    "%start ",
    "%prec ",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "<",
    ">",
    "/*",
    "/",
    "\\",
    "'",
    "\"",
    "|",
    ";",
    ":",
    "=",
    "->",
    "*",
    "$",
    "#",
    ".",
    "-",
    "ε",
    "é",
    "\0",
    "\u{202E}",
    "99999999999",
    "{9}",
    "\n== input\n",
    "\n== lexer\n",
    "<<EOF>>",
];

/// The texts to damage: a grammar or a lesson, some with a lexer.
fn samples() -> Vec<(String, Option<String>)> {
    let read = |path: &str| fs::read_to_string(path).unwrap();
    let cases = read("tests/cases/notations.jsonl");
    let grammar = |line| {
        serde_json::from_str::<serde_json::Value>(line).unwrap()["grammar"]
            .as_str()
            .map(str::to_owned)
    };
    let files = [
        "grammars/calculator.y",
        "grammars/pascal.grammar",
        "lessons/optimiser.lesson",
        "tests/cases/version-1.lesson",
    ];
    let alone = cases.lines().filter_map(grammar).chain(files.map(read)).map(|text| (text, None));
    let flex = "%x S\nD [0-9]\n%%\n{D}+/x { if (yyleng > 2) yyless(1); return NUMBER; }\n\\\" { yy_push_state(S); yymore(); }\n\
                <S>{\n\\\" { yy_pop_state(); return STRING; }\n[^\"]+ ;\n<<EOF>> yyterminate();\n}\n^(?i:true)$ return TRUE;\n. return *yytext;\n";
    let json = [read("grammars/json.l"), flex.to_owned()]
        .map(|lexer| (read("grammars/json.y"), Some(lexer)));
    let paired = json
        .into_iter()
        .chain([(read("grammars/messages.bnf"), Some(read("grammars/messages.scan")))]);
    // The many small cases must not crowd the lexers out.
    alone.chain(paired.cycle().take(45)).collect()
}

/// `text` after `edits`, each of which inserts a piece, deletes some bytes, repeats some, or cuts
/// the text off. `None` if the result no longer decodes.
fn damaged(text: &str, edits: &[(Index, u8, Index)]) -> Option<Arc<Source>> {
    let mut bytes = text.as_bytes().to_vec();
    for &(place, kind, choice) in edits {
        let at = place.index(bytes.len() + 1);
        let end = bytes.len().min(at + 1 + choice.index(12));
        match kind {
            0..=4 => drop(bytes.splice(at..at, choice.get(&PIECES).bytes())),
            5..=7 => drop(bytes.drain(at..end)),
            8 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            _ => bytes.truncate(at),
        }
    }
    let (text, saved) = text::decode(bytes).ok()?;
    Some(Source::of_file("damaged".to_owned(), text, saved))
}

proptest! {
    #![proptest_config(fuzzed(1500))]

    #[test]
    fn a_damaged_file_is_refused_in_words_or_runs(
        (grammar, lexer) in prop::sample::select(samples()),
        edits in prop::collection::vec((any::<Index>(), 0..10u8, any::<Index>()), 1..5),
        method in prop::sample::select(&["lalr", "lalr", "lr0", "ielr", "ll"][..]),
        repair in prop::sample::select(&["models", "ranked", "panic"][..]),
    ) {
        let (grammar, lexer) = match lexer {
            Some(lexer) => (damaged(&grammar, &[]), damaged(&lexer, &edits)),
            None => (damaged(&grammar, &edits), None),
        };
        let Some(grammar) = grammar else { return Ok(()) };
        let flags = [("method", method), ("repair", repair), ("scan-models", "default")].map(|(a, b)| (a, b.to_owned())).into();
        let opened = notation::read(&grammar, &Overrides { lexer, flags, ..Overrides::default() });
        match opened.and_then(|document| Ok((Parser::build(document.definition(), 5_000, &Progress::default()).map_err(WorkError::expect_refusal)?, document))) {
            Err(error) => prop_assert!(error.render(false).starts_with("error: ")),
            Ok((parser, document)) => {
                prop_assert!(document.all_warnings(&parser.language).iter().all(|it| it.render(false).starts_with("warning: ")));
                let input = parser.language.scan(Source::new("", text::display::head(grammar.text(), 150)));
                let mut timeline = Timeline::new(Arc::clone(&parser), input, document.settings.repair.clone()).with_stage(parser.requested_stage().unwrap_or(None));
                timeline.extend_to(1_000_000);
                prop_assert!(timeline.is_complete());
                let narrator = Narrator::new(&timeline, &Glyphs::UNICODE);
                for (moment, step) in narrator.steps(&[]).take(200) {
                    prop_assert!(!narrator.sentence(moment, step).contains(text::display::is_invisible));
                }
                prop_assert!(timeline.errors().iter().all(|it| !narrator.wording.diagnostic(it).render(false).is_empty()));
            }
        }
    }
}
