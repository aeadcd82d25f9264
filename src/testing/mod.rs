//! What the tests of several modules share.

pub mod oracle;

use std::fs;
use std::path::Path;
use std::sync::Arc;

use proptest::prelude::{Strategy, prop};
use proptest::test_runner::{Config, RngSeed};

use crate::engine::{Language, Machine, Parser, Timeline};
use crate::lexer::Token;
use crate::notation::{self, Document, Overrides};
use crate::report::{Glyphs, Names};
use crate::table::DEFAULT_MAX_STATES;
use crate::text::{Diagnostic, Source, decode};
use crate::util::progress::{Progress, WorkError};

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1980), failure_persistence: None, ..Config::default() }
}

/// Like [`seeded`], but with as many cases as `LRSTEP_FUZZ` says, if it is set.
pub fn fuzzed(cases: u32) -> Config {
    seeded(std::env::var("LRSTEP_FUZZ").map_or(cases, |it| it.parse().unwrap()))
}

/// Flags as [`Overrides`] holds them.
pub fn flags(flags: &[(&'static str, &str)]) -> Vec<(&'static str, String)> {
    flags.iter().map(|&(name, value)| (name, value.to_owned())).collect()
}

/// Reads a grammar with flags such as `("method", "slr")`.
pub fn document(grammar: &str, flags: &[(&'static str, &str)]) -> Document {
    let flags = self::flags(flags);
    let overrides = Overrides { flags, ..Overrides::default() };
    notation::read(&Source::new("grammar", grammar), &overrides).unwrap()
}

/// The parser of a grammar, read with flags such as `("method", "slr")`.
pub fn parser(grammar: &str, flags: &[(&'static str, &str)]) -> Arc<Parser> {
    parser_of(document(grammar, flags))
}

/// The text of a file, if there is one at `path`.
pub fn read_file(path: &Path) -> Option<Arc<Source>> {
    let (text, _) = decode(fs::read(path).ok()?).unwrap();
    Some(Source::new(path.display().to_string(), text))
}

/// The parser of a grammar in `grammars/`, with the lexer beside it and the texts of its samples.
pub fn builtin(name: &str, flags: &[(&'static str, &str)], samples: &[&str]) -> Arc<Parser> {
    let path = Path::new("grammars").join(name);
    let overrides = Overrides {
        lexer: ["l", "scan"].iter().find_map(|it| read_file(&path.with_extension(it))),
        samples: samples.iter().map(|&text| Source::new("sample", text)).collect(),
        flags: self::flags(flags),
        ..Overrides::default()
    };
    parser_of(notation::read(&read_file(&path).unwrap(), &overrides).unwrap())
}

pub fn parser_of(document: Document) -> Arc<Parser> {
    Parser::build(document.definition(), DEFAULT_MAX_STATES, &Progress::default()).unwrap()
}

/// A machine that has made no step yet.
pub fn machine(parser: &Arc<Parser>, input: &str) -> Machine {
    let input = parser.language.scan(Source::new("input", input));
    Machine::new(Arc::clone(parser), input, parser.language.settings.repair.clone())
}

/// All the steps of a parse.
pub fn timeline(parser: &Arc<Parser>, input: &str) -> Timeline {
    let Machine { parser, tape, settings, .. } = machine(parser, input);
    let mut timeline = Timeline::new(parser, tape.input, settings);
    timeline.extend_to(usize::MAX);
    timeline
}

/// Small grammars over `a b c` and `S A B`, with ε rules, cycles and conflicts, and some sentence.
pub fn random_grammar() -> impl Strategy<Value = String> {
    let symbol = prop::sample::select(&["a", "b", "c", "a", "b", "S", "A", "B"][..]);
    let alternative = prop::collection::vec(symbol, 0..4)
        .prop_map(|symbols| if symbols.is_empty() { "ε".to_owned() } else { symbols.join(" ") });
    let rule = prop::collection::vec(alternative, 1..4).prop_map(|it| it.join(" | "));
    let text = |[s, a, b]: [String; 3]| format!("%token a b c\nS -> {s}\nA -> {a}\nB -> {b}\n");
    let opens =
        |text: &String| notation::read(&Source::new("", text), &Overrides::default()).is_ok();
    prop::array::uniform3(rule).prop_map(text).prop_filter("no sentence", opens)
}

/// Reads a grammar with the lexer of a `.scan` file, or else of a flex one.
pub fn document_with_lexer(
    grammar: &str,
    lexer: &str,
    flags: &[(&'static str, &str)],
) -> Result<Document, Diagnostic> {
    let flags = self::flags(flags);
    let name = if lexer.contains("%%\n") { "test.l" } else { "test.scan" };
    let overrides =
        Overrides { flags, lexer: Some(Source::new(name, lexer)), ..Overrides::default() };
    notation::read(&Source::new("grammar", grammar), &overrides)
}

/// The language of [`document_with_lexer`].
pub fn language(
    grammar: &str,
    lexer: &str,
    flags: &[(&'static str, &str)],
) -> Result<Arc<Language>, Diagnostic> {
    Language::new(document_with_lexer(grammar, lexer, flags)?.definition(), &Progress::default())
        .map_err(WorkError::expect_refusal)
}

/// Each token as `kind:text`, with the text that it keeps, and `?` for an unknown one.
pub fn tokens(language: &Language, text: &str) -> String {
    let input = language.scan(Source::new("input", text));
    let names = Names { grammar: language.grammar(), glyphs: &Glyphs::ASCII };
    let shown = |&token: &Token| {
        format!("{}:{}", names.terminal(token.terminal), language.kept_text(&input, token))
    };
    input.tokens[..input.tokens.len() - 1].iter().map(shown).collect::<Vec<_>>().join(" ")
}
