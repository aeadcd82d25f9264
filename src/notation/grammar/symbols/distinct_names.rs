//! Gives every symbol a name of its own for reports.
//!
//! A symbol's name is its text without quotes, `%` or `<>`. Where two symbols have the same text,
//! the more plainly written one gets it, and the other keeps its decoration:
//!
//! ```text
//! type ::= "type"         the nonterminal is `type`, and the terminal is `'type'`
//! <if> ::= if <x>         the terminal is `if`, and the nonterminal is `<if>`
//! ```

use rustc_hash::FxHashSet;

use super::{BUILT_IN_TERMINALS, Symbols};
use crate::notation::word::{Shape, Word};
use crate::text::Span;

/// Renames the symbols whose names clash. If `augmented_start` is given, nonterminal 0 is the added
/// start symbol, and is named after it.
pub fn assign(symbols: &mut Symbols, augmented_start: Option<&Word>) {
    let mut taken = TakenNames(BUILT_IN_TERMINALS.into_iter().map(str::to_owned).collect());
    let first_written = if augmented_start.is_some() { 1 } else { 0 };
    let (bare, bracketed): (Vec<_>, Vec<_>) = symbols.nonterminals[first_written..]
        .iter_mut()
        .partition(|nonterminal| nonterminal.name == nonterminal.label);

    // The symbols claim their names in turn: bare nonterminals, bare terminals, other terminals,
    // nonterminals in brackets, and last the added start symbol.
    for nonterminal in bare {
        nonterminal.name = taken.claim(&nonterminal.name, format!("{}'", nonterminal.label));
        nonterminal.label.clone_from(&nonterminal.name);
    }
    let mut terminals: Vec<_> = symbols.terminal_ids.iter().collect();
    terminals.sort_by_key(|&(key, &id)| (key.shape != Shape::Bare, id));
    for (key, &id) in terminals {
        let shape = if key.shape == Shape::Named { Shape::Named } else { Shape::Quoted };
        let decorated = Word::new(&key.text, shape, Span::default()).label();
        symbols.terminals[id].name = taken.claim(&key.text, decorated);
    }
    for nonterminal in bracketed {
        nonterminal.name = taken.claim(&nonterminal.name, nonterminal.label.clone());
    }
    if let Some(start) = augmented_start {
        let added = &mut symbols.nonterminals[0];
        added.name = taken.claim(&format!("{}'", start.text), format!("{}''", start.text));
        added.label = Word::new(&added.name, start.shape, start.span).label();
    }
}

struct TakenNames(FxHashSet<String>);

impl TakenNames {
    /// Takes `preferred` if it is free, and otherwise `fallback` with as many primes as it needs.
    fn claim(&mut self, preferred: &str, mut fallback: String) -> String {
        if self.0.insert(preferred.to_owned()) {
            return preferred.to_owned();
        }
        while !self.0.insert(fallback.clone()) {
            fallback.push('\'');
        }
        fallback
    }
}
