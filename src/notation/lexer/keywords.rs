//! Guessing the keywords that a lexer looks up in a table, when that table is not in its file.
//!
//! Projects name such a terminal after its word, with a short *affix* where the bare name would
//! clash in C. An affix is recognised by being short and common:
//!
//! ```text
//! K_module K_end K_wire     module end wire     three names share `K_`
//! SELECT GROUP_BY           select group_by     only one name has `_BY`
//! ```

use rustc_hash::FxHashMap;

use crate::grammar::TerminalId;
use crate::notation::parsed::{ParsedGrammar, TerminalForm};

/// The length of the longest affix, with its underscore.
const MAX_AFFIX_LENGTH: usize = 4;

/// An affix is common if half of the names have it, but at least this many must.
const MIN_NAMES_WITH_AFFIX: usize = 3;
/// An affix that this many names have is common, however many names there are.
const ENOUGH_NAMES_WITH_AFFIX: usize = 10;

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
