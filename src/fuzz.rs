//! The project's own files, damaged at random, through every reader and on through the engine.
//!
//! `LRSTEP_FUZZ=100000 cargo test fuzz` runs as many cases as it says.

use std::fs;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;

use crate::engine::{Parser, Timeline};
use crate::notation::{self, Document, Overrides};
use crate::report::{Glyphs, Narrator};
use crate::testing::{flags, fuzzed};
use crate::text::{self, Diagnostic, Source};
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
    let flex = r#"%x S
D [0-9]
%%
{D}+/x { if (yyleng > 2) yyless(1); return NUMBER; }
\" { yy_push_state(S); yymore(); }
<S>{
\" { yy_pop_state(); return STRING; }
[^"]+ ;
<<EOF>> yyterminate();
}
^(?i:true)$ return TRUE;
. return *yytext;
"#;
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

fn open(
    grammar: &Arc<Source>,
    overrides: &Overrides,
) -> Result<(Document, Arc<Parser>), Diagnostic> {
    let document = notation::read(grammar, overrides)?;
    let parser = Parser::build(document.definition(), 5_000, &Progress::default());
    Ok((document, parser.map_err(WorkError::expect_refusal)?))
}

/// Parses the start of the grammar's own text, which is full of errors, and words every result.
fn check_parse(
    document: &Document,
    parser: &Arc<Parser>,
    grammar: &Source,
) -> Result<(), TestCaseError> {
    for warning in document.all_warnings(&parser.language) {
        prop_assert!(warning.render(false).starts_with("warning: "));
    }
    let input = parser.read(Source::new("", text::display::head(grammar.text(), 150)));
    let stage = parser.requested_stage().unwrap_or(None);
    let settings = document.settings.repair.clone();
    let mut timeline = Timeline::new(Arc::clone(parser), input, settings).with_stage(stage);
    timeline.extend_to(1_000_000);
    prop_assert!(timeline.is_complete());
    let narrator = Narrator::new(&timeline, &Glyphs::UNICODE);
    for (moment, step) in narrator.steps(&[]).take(200) {
        prop_assert!(!narrator.sentence(moment, step).contains(text::display::is_invisible));
    }
    for error in timeline.errors() {
        prop_assert!(!narrator.wording.diagnostic(error).render(false).is_empty());
    }
    Ok(())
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
        let flags = flags(&[("method", method), ("repair", repair), ("scan-models", "default")]);
        match open(&grammar, &Overrides { lexer, flags, ..Overrides::default() }) {
            Err(error) => prop_assert!(error.render(false).starts_with("error: ")),
            Ok((document, parser)) => check_parse(&document, &parser, &grammar)?,
        }
    }
}
