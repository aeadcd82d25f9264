//! The words for keywords that a lexer looks up in a table, which is not in its file.
//!
//! Projects name such a terminal after its word, with a short mark where C needs one: `SELECT`,
//! `NULL_P`, `K_entity`.

use rustc_hash::FxHashMap;

use crate::grammar::TerminalId;
use crate::notation::parsed::{Form, ParsedGrammar};

/// A first or last part of a name is a mark if it is this short, and this many names have it,
/// or else a few that are half of all.
const MAX_MARK: usize = 3;
const MANY: usize = 10;
const FEW: usize = 3;

/// The word, in lower case, for each of `terminals` that has a name and no alias to spell it.
pub fn words(parsed: &ParsedGrammar, terminals: &[TerminalId]) -> Vec<(String, TerminalId)> {
    let is_bare = |&&terminal: &&TerminalId| {
        let written = parsed.written(terminal);
        written.form == Form::Named && written.aliases.is_empty()
    };
    let named = terminals.iter().filter(is_bare).map(|&it| (parsed.grammar.terminal_name(it), it));
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for (mark, _) in named.clone().flat_map(|(name, _)| splits(name)) {
        *counts.entry(mark).or_default() += 1;
    }
    let enough = named.clone().count().div_ceil(2).clamp(FEW, MANY);
    let word = |(name, terminal)| {
        let unmarked = splits(name).find(|(mark, _)| counts[mark] >= enough);
        (unmarked.map_or(name, |(_, word)| word).to_ascii_lowercase(), terminal)
    };
    named.map(word).collect()
}

/// The ways to take `name` as a mark, with its underscore, and a word.
fn splits(name: &str) -> impl Iterator<Item = (&str, &str)> {
    let prefix = name.find('_').map(|at| name.split_at(at + 1));
    let suffix = name.rfind('_').map(|at| (&name[at..], &name[..at]));
    prefix
        .into_iter()
        .chain(suffix)
        .filter(|(mark, word)| mark.len() <= MAX_MARK + 1 && !word.is_empty())
}
