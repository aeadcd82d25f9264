//! The lexer: one DFA over character classes for every kind of token definition.

mod classes;
mod dfa;
mod items;
mod pattern;
mod scan;
#[cfg(test)]
mod tests;

use crate::grammar::TerminalId;
use crate::progress::Progress;
use crate::text::{Diagnostic, Place, Span};

pub use pattern::Pattern;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

/// What becomes of the text that a rule matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Emit(TerminalId),
    Skip,
}

#[derive(Clone, Debug)]
pub struct TokenRule {
    pub pattern: Pattern,
    pub effect: Effect,
    /// Where the user wrote it; built-in rules have no place.
    pub place: Option<Place>,
}

impl TokenRule {
    pub fn new(pattern: Pattern, effect: Effect, place: Option<Place>) -> Self {
        Self { pattern, effect, place }
    }
}

/// Everything that a lexer is built from.
#[derive(Clone, Debug, Default)]
pub struct TokenDefinitions {
    /// Of two matches of one length, the earlier rule's wins.
    pub rules: Vec<TokenRule>,
    /// For each terminal, its text if it always has the same.
    pub spellings: Vec<Option<String>>,
    /// What a user can type to get each terminal: names, aliases and fixed spellings.
    pub words: Vec<(String, TerminalId)>,
    /// Whether the input may end with a `$`, as it does in textbooks.
    pub final_dollar: bool,
}

#[derive(Debug)]
pub struct Lexer {
    dfa: dfa::Dfa,
    effects: Vec<Effect>,
    final_dollar: bool,
}

impl Lexer {
    pub fn new(definitions: &TokenDefinitions, progress: &Progress) -> Result<Self, Diagnostic> {
        Ok(Self {
            dfa: dfa::Dfa::new(&definitions.rules, progress)?,
            effects: definitions.rules.iter().map(|rule| rule.effect).collect(),
            final_dollar: definitions.final_dollar,
        })
    }
}
