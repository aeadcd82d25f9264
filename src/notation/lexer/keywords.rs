//! Guessing the keywords that a lexer looks up in a table, when that table is not in its file.
//!
//! Projects name such a terminal after its word, with a short *affix* where the bare name would
//! clash in C. An affix is recognised by being short and common:
//!
//! ```text
//! K_module K_end K_wire     module end wire     three names share `K_`
//! SELECT GROUP_BY           select group_by     only one name has `_BY`
//! ```
//!
//! A table that is in one of the two files, such as `{"fi", ENDIF}, …`, is read instead.

use rustc_hash::FxHashMap;

use super::names::{TerminalNames, is_ordinary};
use crate::grammar::TerminalId;
use crate::notation::c::{self, CToken, CTokenKind, string_value};
use crate::notation::parsed::{ParsedGrammar, TerminalForm};

/// The length of the longest affix, with its underscore.
const MAX_AFFIX_LENGTH: usize = 4;

/// An affix is common if half of the names have it, but at least this many must.
const MIN_NAMES_WITH_AFFIX: usize = 3;
/// An affix that this many names have is common, however many names there are.
const ENOUGH_NAMES_WITH_AFFIX: usize = 10;

/// What is put before or after a keyword to make a name of it, even where few names have it.
const KEYWORD_AFFIXES: [&str; 10] =
    ["keyword", "keyw", "kw", "token", "tok", "tk", "sym", "k", "t", "_"];

/// The word, in lower case, for each of `terminals` that has a name and no alias to spell it.
pub fn guess_words(parsed: &ParsedGrammar, terminals: &[TerminalId]) -> Vec<(String, TerminalId)> {
    let mut named = Vec::new();
    for &terminal in terminals {
        let written = parsed.written_terminal(terminal);
        if written.form == TerminalForm::Named && written.aliases.is_empty() {
            named.push((parsed.grammar.terminal_name(terminal), terminal));
        }
    }

    let mut affix_counts: FxHashMap<&str, usize> = FxHashMap::default();
    for (affix, _) in named.iter().flat_map(|(name, _)| affix_splits(name)) {
        *affix_counts.entry(affix).or_default() += 1;
    }
    let threshold = named.len().div_ceil(2).clamp(MIN_NAMES_WITH_AFFIX, ENOUGH_NAMES_WITH_AFFIX);

    let word_of = |name| {
        let split = affix_splits(name).find(|(affix, _)| affix_counts[affix] >= threshold);
        split.map_or(name, |(_, word)| word).to_ascii_lowercase()
    };
    named.iter().map(|&(name, terminal)| (word_of(name), terminal)).collect()
}

/// The ways to split `name` into a short affix, with its underscore, and a word: first by its
/// prefix, as in `K_end`, and then by its suffix, as in `NULL_P`.
fn affix_splits(name: &str) -> impl Iterator<Item = (&str, &str)> {
    let by_prefix = name.find('_').map(|at| name.split_at(at + 1));
    let by_suffix = name.rfind('_').map(|at| (&name[at..], &name[..at]));
    let splits = by_prefix.into_iter().chain(by_suffix);
    splits.filter(|(affix, word)| affix.len() <= MAX_AFFIX_LENGTH && !word.is_empty())
}

/// The other words that the terminal called `name` may stand for: `while` for `tWHILE`, `WHILESYM`
/// or `TOKEN_WHILE`, and `elseif` for `ELSE_IF`.
pub fn resembled_words(name: &str) -> Vec<String> {
    let lower = name.to_ascii_lowercase();
    let mut words = vec![lower.replace('_', ""), lower.replace('_', "-"), lower.clone()];
    words.extend(affix_splits(&lower).map(|(_, word)| word.to_owned()));
    if name.contains(char::is_uppercase) {
        words.push(name.trim_start_matches(char::is_lowercase).to_ascii_lowercase());
    }
    for affix in KEYWORD_AFFIXES {
        let rests = lower.strip_prefix(affix).into_iter().chain(lower.strip_suffix(affix));
        words.extend(rests.map(|rest| rest.trim_matches('_').to_owned()));
    }
    words.retain(|word| word.len() > 1);
    words.sort_unstable();
    words.dedup();
    words
}

/// The words that `code` pairs with a terminal, as in `{"fi", ENDIF}` or `table["fi"] = ENDIF`.
/// Failing those, the pairs may be written the other way round.
pub fn listed_words(code: &[&str], names: &TerminalNames) -> Vec<(String, TerminalId)> {
    let pair = |string: &CToken, name: &CToken| {
        if string.kind != CTokenKind::String || !name.is_name() {
            return None;
        }
        let terminal = names.by_c_name(&name.text).filter(|&it| is_ordinary(it))?;
        let word = string_value(&string.text);
        let is_one_word = !word.is_empty() && !word.contains([' ', '\n']) && !word.contains("%s");
        is_one_word.then_some((word, terminal))
    };
    let mut word_first = Vec::new();
    let mut terminal_first = Vec::new();
    for text in code {
        let tokens: Vec<CToken> = c::tokens(text).filter(|it| !it.is("]")).collect();
        for window in tokens.windows(3).filter(|window| window[1].is_any(&[",", "="])) {
            word_first.extend(pair(&window[0], &window[2]));
            terminal_first.extend(pair(&window[2], &window[0]));
        }
    }
    if word_first.is_empty() { terminal_first } else { word_first }
}
