//! Names a helper nonterminal after what it derives, so that tables and traces stay readable.
//!
//! ```text
//! { stmt }                    stmt_list
//! { "," item }                comma_item_list
//! { "+" term | "-" term }     term_list           all the alternatives end with `term`
//! ( "+" | "-" )               plus_or_minus
//! [ else ]                    else_opt
//! [0-9]                       digit
//! ```
//!
//! Where no short description exists, the helper is named after its rule: `expr_list`, `expr_part`.

use super::alternatives::Alternatives;
use super::helpers::HelperKind;
use crate::notation::word::Word;

/// The longest description that goes into a name.
const MAX_DESCRIPTION_BYTES: usize = 32;
/// The most alternatives that a description lists.
const MAX_LISTED_ALTERNATIVES: usize = 4;
/// The most symbols of one alternative that a description lists.
const MAX_LISTED_SYMBOLS: usize = 8;

const PUNCTUATION_NAMES: [(&str, &str); 14] = [
    (",", "comma"),
    (";", "semicolon"),
    (".", "dot"),
    (":", "colon"),
    ("|", "bar"),
    ("+", "plus"),
    ("-", "minus"),
    ("*", "star"),
    ("/", "slash"),
    ("=", "equals"),
    ("!", "bang"),
    ("&&", "and"),
    ("||", "or"),
    ("_", "underscore"),
];

/// The name for a helper with these alternatives in a rule of `rule_head`. It may be taken already.
pub fn preferred_name(kind: HelperKind, alternatives: &Alternatives, rule_head: &str) -> String {
    let non_empty: Vec<&[Word]> =
        alternatives.iter().map(Vec::as_slice).filter(|it| !it.is_empty()).collect();
    let common_ending = common_last_symbol(&non_empty);
    let description = if non_empty.len() > 1 && common_ending.is_some() {
        // `plus_term_or_minus_term` would only repeat itself.
        None
    } else if let Some(name) = character_set_name(&non_empty) {
        Some(name.to_owned())
    } else if alternatives.len() <= MAX_LISTED_ALTERNATIVES {
        list_symbols(&non_empty)
    } else {
        None
    };

    let is_optional = non_empty.len() < alternatives.len();
    let suffix = match kind {
        HelperKind::List => "_list",
        HelperKind::Group if is_optional => "_opt",
        HelperKind::Group if description.is_some() => "",
        HelperKind::Group => "_part",
    };
    let stem = match (&description, common_ending.and_then(symbol_name)) {
        (Some(description), _) => description,
        (None, Some(item)) if kind == HelperKind::List => item,
        (None, _) => rule_head,
    };
    stem.replace(' ', "_") + suffix
}

/// The symbol that ends every one of `sequences`, if it is short enough for a name.
fn common_last_symbol<'w>(sequences: &[&'w [Word]]) -> Option<&'w Word> {
    let last = sequences.first()?.last()?;
    let ends_all = sequences.iter().all(|it| it.last().is_some_and(|word| word.text == last.text));
    (ends_all && last.text.len() <= MAX_DESCRIPTION_BYTES).then_some(last)
}

/// `digit` or `letter`, if there are at least three sequences and each is one such character.
fn character_set_name(sequences: &[&[Word]]) -> Option<&'static str> {
    let all_are = |is_in_set: fn(char) -> bool| {
        sequences.iter().all(|sequence| match sequence {
            [word] => word.text.chars().count() == 1 && word.text.starts_with(is_in_set),
            _ => false,
        })
    };
    if sequences.len() < 3 {
        None
    } else if all_are(char::is_numeric) {
        Some("digit")
    } else if all_are(char::is_alphabetic) {
        Some("letter")
    } else {
        None
    }
}

/// A description such as `a_b_or_c`, if every symbol has a name and the result is short.
fn list_symbols(sequences: &[&[Word]]) -> Option<String> {
    let mut parts = Vec::new();
    for sequence in sequences {
        let names: Option<Vec<&str>> =
            sequence.iter().take(MAX_LISTED_SYMBOLS).map(symbol_name).collect();
        parts.push(names?.join("_"));
    }
    let description = parts.join("_or_");
    (1..=MAX_DESCRIPTION_BYTES).contains(&description.len()).then_some(description)
}

/// The text that stands for a symbol inside a name: its own, or a word for its punctuation.
fn symbol_name(word: &Word) -> Option<&str> {
    if let Some((_, name)) = PUNCTUATION_NAMES.iter().find(|(text, _)| *text == word.text) {
        return Some(name);
    }
    let is_name = word.text.starts_with(char::is_alphanumeric)
        && word.text.chars().all(|c| c.is_alphanumeric() || " _-".contains(c));
    is_name.then_some(&word.text)
}
