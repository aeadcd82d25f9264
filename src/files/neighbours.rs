//! Finding the lexer of a Yacc grammar when no file has the grammar's stem.
//!
//! Projects pair `parse.y` with `scan.l` more often than with `parse.l`. So the only lexer in the
//! grammar's folder is taken, if it reads and if its tokens are the grammar's:
//!
//! ```text
//! parse.y  scan.l                      scan.l is taken
//! parse.y  scan.l  conf.y  conf.l      scan.l is taken, since conf.l belongs to conf.y
//! parse.y  scan.l  old.l               neither is taken
//! ```

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::read_lexer;
use crate::notation::{self, Document, Notation, Overrides};
use crate::text::{Diagnostic, Source};

const FLEX_EXTENSIONS: [&str; 4] = ["l", "ll", "lex", "flex"];
const YACC_EXTENSIONS: [&str; 6] = ["y", "yy", "ypp", "yxx", "y++", "yacc"];

/// A lexer that names this many of a grammar's tokens needs no more, however many there are. The
/// others are often keywords, in a table elsewhere.
const ENOUGH_TOKENS: usize = 8;

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| extensions.iter().any(|it| extension == *it))
}

/// The flex files beside `grammar` that have no grammar's stem, the most like its name first.
pub fn lexers_beside(grammar: &Path) -> Vec<PathBuf> {
    let Ok(entries) = grammar.with_file_name(".").read_dir() else { return Vec::new() };
    let names = entries.flatten().map(|entry| entry.file_name());
    // Editors leave hidden copies and locks, such as `.#scan.l`.
    let shown = names.filter(|name| !name.as_encoded_bytes().starts_with(b"."));
    let paths: Vec<PathBuf> = shown.map(|name| grammar.with_file_name(name)).collect();

    let grammars = paths.iter().filter(|path| has_extension(path, &YACC_EXTENSIONS));
    let stems: BTreeSet<Option<&OsStr>> = grammars.map(|path| path.file_stem()).collect();
    let is_free_lexer = |path: &&PathBuf| {
        has_extension(path, &FLEX_EXTENSIONS)
            && !stems.contains(&path.file_stem())
            && *path != grammar
            && path.is_file()
    };
    let mut lexers: Vec<PathBuf> = paths.iter().filter(is_free_lexer).cloned().collect();
    lexers.sort_by_cached_key(|path| (Reverse(common_prefix_length(path, grammar)), path.clone()));
    lexers
}

fn common_prefix_length(a: &Path, b: &Path) -> usize {
    let [a, b] = [a, b].map(|path| path.as_os_str().as_encoded_bytes());
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// Reads `grammar`, the text of the file at `path`, with the only lexer beside it if that is its
/// own, and else with none.
pub fn read_with_only_lexer(
    path: &Path,
    grammar: &Arc<Source>,
    mut overrides: Overrides,
) -> Result<Document, Diagnostic> {
    let lexers = lexers_beside(path);
    if let [only] = &lexers[..]
        && let Ok(lexer) = read_lexer(only)
    {
        let with_lexer = Overrides { lexer: Some(Arc::clone(&lexer)), ..overrides.clone() };
        if let Ok(document) = notation::read(grammar, &with_lexer)
            && needs_lexer(&document)
            && shares_tokens(&document, lexer.text())
        {
            return Ok(document);
        }
    }
    overrides.unused_lexers = lexers.iter().map(|path| path.display().to_string()).collect();
    notation::read(grammar, &overrides)
}

/// Whether `document` is a plain Yacc file, with no patterns of its own.
fn needs_lexer(document: &Document) -> bool {
    // A rule with an action only lets the input name a terminal that the lexer never returns.
    let patterns = document.tokens.rules.iter().filter(|rule| rule.action.is_none());
    let mut places = patterns.filter_map(|rule| rule.place.as_ref());
    document.notation == Notation::Yacc
        && document.lesson.is_none()
        && !places.any(|place| place.source.name() == document.file.name())
}

/// Whether the text of `lexer` names enough of the grammar's tokens, and returns few others.
///
/// Names are compared, and not what the actions give, since a macro or a function in a header may
/// hide that.
fn shares_tokens(document: &Document, lexer: &str) -> bool {
    let grammar = &document.grammar;
    let names = grammar.input_terminals().map(|terminal| grammar.terminal_name(terminal));
    // The name of a literal such as `'a'` is its one character, and is never returned as a word.
    let is_literal = |name: &str| name.len() == 1 && !name.as_bytes()[0].is_ascii_uppercase();
    let is_named = |name: &&str| words(name).next() == Some(name) && !is_literal(name);
    let tokens: BTreeSet<&str> = names.filter(is_named).collect();

    // A word may add a prefix to the name, as `TOK_NUM` and `make_NUM` do.
    let token_of = |word: &str| {
        let starts = std::iter::once(0).chain(word.match_indices('_').map(|(at, _)| at + 1));
        starts.into_iter().find_map(|start| tokens.get(&word[start..]).copied())
    };
    let shared: BTreeSet<&str> = words(lexer).filter_map(token_of).collect();

    let rules = lexer.split("\n%%").nth(usize::from(!lexer.starts_with("%%"))).unwrap_or_default();
    let returned = rules.split("return").skip(1).filter_map(|rest| rest.split([';', '\n']).next());
    let others: BTreeSet<&str> = returned
        .filter(|value| words(value).all(|word| token_of(word).is_none()))
        .filter_map(|value| words(value).find(|word| looks_like_token(word)))
        .collect();

    let has_enough = shared.len() >= ENOUGH_TOKENS || 2 * shared.len() >= tokens.len();
    has_enough && 2 * others.len() <= shared.len()
}

/// The words of `text` that C would take for names.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
}

/// Whether `word`, in the value of a `return`, is in capitals and is no name of flex, Bison or C.
fn looks_like_token(word: &str) -> bool {
    let name = word.strip_prefix("make_").unwrap_or(word);
    !name.contains(|c: char| c.is_ascii_lowercase())
        && !name.starts_with("YY")
        && !["EOF", "NULL"].contains(&name)
}
