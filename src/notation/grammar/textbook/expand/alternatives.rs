//! Lists of plain alternatives, which are what an EBNF expression expands into.

use rustc_hash::FxHashSet;

use crate::notation::word::{Word, WordKey};

/// A list of alternatives, each a sequence of symbols.
pub type Alternatives = Vec<Vec<Word>>;

/// A sequence without the positions of its symbols, so that equal sequences compare equal.
pub type SequenceKey = Vec<WordKey>;

pub fn sequence_key(sequence: &[Word]) -> SequenceKey {
    sequence.iter().map(Word::key).collect()
}

/// The one alternative ε.
pub fn only_empty() -> Alternatives {
    vec![Vec::new()]
}

/// The one alternative that consists of `symbol`.
pub fn single(symbol: Word) -> Alternatives {
    vec![vec![symbol]]
}

/// Puts ε before the other alternatives.
pub fn optional(alternatives: Alternatives) -> Alternatives {
    let mut with_empty = only_empty();
    with_empty.extend(alternatives);
    without_duplicates(with_empty)
}

/// Keeps the first of each set of equal alternatives.
pub fn without_duplicates(mut alternatives: Alternatives) -> Alternatives {
    if alternatives.len() > 1 {
        let mut seen = FxHashSet::default();
        alternatives.retain(|sequence| seen.insert(sequence_key(sequence)));
    }
    alternatives
}

/// Each prefix followed by each suffix: `a | b` and `c | d` give `a c | a d | b c | b d`.
pub fn concatenate(mut prefixes: Alternatives, suffixes: &Alternatives) -> Alternatives {
    // A single suffix is appended in place, which keeps a long plain sequence linear.
    if let [suffix] = &suffixes[..] {
        for prefix in &mut prefixes {
            prefix.extend_from_slice(suffix);
        }
        return prefixes;
    }
    let mut product = Vec::new();
    for prefix in &prefixes {
        for suffix in suffixes {
            product.push([&prefix[..], suffix].concat());
        }
    }
    product
}
