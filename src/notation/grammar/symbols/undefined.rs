//! Finds the terminals that were probably meant as nonterminals.
//!
//! Any word without rules is a terminal, so a misspelt or forgotten nonterminal would otherwise go
//! unnoticed.
//!
//! ```text
//! <expr> ::= <trem>       an error: a name in brackets must have rules
//! <expr> ::= <term        a warning, if `<term>` has rules: a bracket is missing
//! expr -> trem            a warning, if `term` has rules: the name is misspelt
//! S -> a A                a warning: capitals mark nonterminals here, and `A` has no rules
//! ```

use rustc_hash::FxHashSet;

use super::Symbols;
use crate::notation::Overrides;
use crate::notation::grammar::raw::RawGrammar;
use crate::notation::parsed::ReaderMessages;
use crate::notation::word::{Shape, Word, WordKey, is_token_class};
use crate::text::{Diagnostic, closest_spelling};

/// How many terminals are checked for a warning. Each is compared with every nonterminal, so both
/// numbers are limited.
const MAX_CHECKED_TERMINALS: usize = 200;
/// How many nonterminals are searched for a similar name.
const MAX_COMPARED_NONTERMINALS: usize = 2000;

/// Checks `terminal_uses`, the words of the rules that name no nonterminal, in file order.
pub fn check(
    symbols: &Symbols,
    raw: &RawGrammar,
    terminal_uses: &[&Word],
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<(), Diagnostic> {
    let undeclared = undeclared_names(symbols, raw, terminal_uses);
    let checker = Checker::new(symbols, raw, &undeclared);
    for (index, word) in undeclared.into_iter().enumerate() {
        if word.shape == Shape::Bracketed {
            // A lexer file may define the name as a token.
            if overrides.lexer.is_none() {
                return Err(checker.no_rules_error(word));
            }
        } else if index < MAX_CHECKED_TERMINALS
            && let Some(hint) = checker.hint_if_suspicious(word)
        {
            let message = format!("`{}` has no rules, so it is read as a terminal", word.label());
            let place = raw.source.place(word.span);
            messages.warnings.push(Diagnostic::warning(message).at(place).hint(hint));
        }
    }
    Ok(())
}

/// The first use of each terminal that looks like a name, and that nothing declares or defines.
fn undeclared_names<'a>(symbols: &Symbols, raw: &RawGrammar, uses: &[&'a Word]) -> Vec<&'a Word> {
    let declared = raw.directives.declared_terminals();
    let mut seen: FxHashSet<WordKey> = declared.map(|word| symbols.declared_key(word)).collect();
    let mut undeclared = Vec::new();
    for &word in uses {
        let is_name = matches!(word.shape, Shape::Bare | Shape::Bracketed)
            && word.text.contains(char::is_alphabetic);
        let is_defined =
            is_token_class(&word.text) || symbols.names_with_pattern.contains(&word.text);
        if is_name && !is_defined && seen.insert(symbols.terminal_key(word)) {
            undeclared.push(word);
        }
    }
    undeclared
}

/// The grammar's nonterminals and the conventions that their names follow.
struct Checker<'a> {
    symbols: &'a Symbols,
    raw: &'a RawGrammar,
    /// The labels of the nonterminals that the user wrote.
    nonterminals: Vec<&'a str>,
    /// Whether every nonterminal starts with a capital, and at most half of the terminals are
    /// undeclared names that do.
    capitals_mark_nonterminals: bool,
    /// Whether no nonterminal has more than one letter.
    has_letter_names: bool,
}

impl<'a> Checker<'a> {
    fn new(symbols: &'a Symbols, raw: &'a RawGrammar, undeclared: &[&Word]) -> Self {
        let heads = raw.productions.iter().map(|production| &production.lhs);
        let mut nonterminals: Vec<&str> = heads
            .filter(|head| head.shape != Shape::Helper)
            .map(|head| symbols.nonterminals[symbols.left_side(head)].label.as_str())
            .collect();
        nonterminals.dedup();
        let capitalised = undeclared.iter().filter(|word| is_capitalised(&word.text)).count();
        let capitals_mark_nonterminals = nonterminals.iter().all(|name| is_capitalised(name))
            && capitalised * 2 <= symbols.terminal_spellings.len();
        let has_letter_names = nonterminals.iter().all(|name| letter_count(name) <= 1);
        Self { symbols, raw, nonterminals, capitals_mark_nonterminals, has_letter_names }
    }

    fn similar_nonterminal(&self, label: &str) -> Option<&'a str> {
        closest_spelling(label, self.nonterminals.iter().copied().take(MAX_COMPARED_NONTERMINALS))
    }

    fn no_rules_error(&self, word: &Word) -> Diagnostic {
        let label = word.label();
        let hint = match self.similar_nonterminal(&label) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("add a rule for it, or make it a terminal with `%token {label}`"),
        };
        let place = self.raw.source.place(word.span);
        Diagnostic::error(format!("`{label}` has no rules")).at(place).hint(hint)
    }

    /// The hint for a bare word that looks like a nonterminal, or `None` for a likely terminal.
    fn hint_if_suspicious(&self, word: &Word) -> Option<String> {
        let name = &word.text;
        if self.lacks_one_bracket(word) {
            Some(format!("for the nonterminal, write `<{name}>`"))
        } else if let Some(intended) = self.misspelt_nonterminal(name) {
            Some(format!("did you mean `{intended}`? If not, declare `%token {name}`"))
        } else if self.is_named_like_nonterminal(name) {
            Some(format!("add a rule for it, or declare `%token {name}`"))
        } else {
            None
        }
    }

    /// Whether the word is written `<term` or `term>`, and `<term>` has rules.
    fn lacks_one_bracket(&self, word: &Word) -> bool {
        let text = self.raw.source.text();
        let range = word.span.range();
        (text[..range.start].ends_with('<') || text[range.end..].starts_with('>'))
            && self.symbols.nonterminal_ids.contains_key(&word.key_as(Shape::Bracketed))
    }

    /// The nonterminal that is one edit away from `name` and uses capitals in the same way. Names
    /// of up to three letters are too often one edit apart by chance.
    fn misspelt_nonterminal(&self, name: &str) -> Option<&'a str> {
        if letter_count(name) <= 3 {
            return None;
        }
        self.similar_nonterminal(name).filter(|similar| {
            is_capitalised(similar) == is_capitalised(name)
                && has_lowercase(similar) == has_lowercase(name)
                && strsim::osa_distance(similar, name) == 1
        })
    }

    /// Whether `name` follows the convention of the nonterminals. A single capital such as `A`
    /// does, and `Term` does if some nonterminal is a word. `NUM` is a usual name for a token.
    fn is_named_like_nonterminal(&self, name: &str) -> bool {
        if !self.capitals_mark_nonterminals || !is_capitalised(name) {
            return false;
        }
        if has_lowercase(name) { !self.has_letter_names } else { letter_count(name) == 1 }
    }
}

fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn has_lowercase(name: &str) -> bool {
    name.contains(char::is_lowercase)
}

fn letter_count(name: &str) -> usize {
    name.chars().filter(|c| c.is_alphabetic()).count()
}
