//! Splits the words of an unspaced grammar into letters: decides whether `aSb` is one symbol or
//! three.
//!
//! The sign of an unspaced grammar is that every nonterminal is one letter, and some word contains
//! one. But `BEGIN` contains the nonterminal `B` too, and `id` stays a word even beside `TE'`. So
//! the look of each word and the spacing of the rest of the file are weighed as well.
//!
//! ```text
//! S -> aSb | id               a S b | id          `aSb` contains a nonterminal
//! S -> a S b | ab             a S b | a b         `ab` is spelt with the grammar's terminals
//! T -> int | T list           int | T list        neither holds
//! ```
//!
//! This module decides whether to split a file at all. `vocabulary` classifies and splits one word.

mod vocabulary;

use rustc_hash::FxHashSet;

use super::token::Token;
use super::{Context, WrittenRule, body_tokens};
use crate::text::display::clip;
use vocabulary::Vocabulary;

/// The value of `--symbols`, which says what one symbol of a bare word is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SymbolUnit {
    Words,
    Letters,
}

impl SymbolUnit {
    pub const NAMES: [(&str, Self); 2] = [("words", Self::Words), ("letters", Self::Letters)];
}

const KEEP_WORDS_HINT: &str = "`--symbols words` keeps words whole";

/// Splits the words in all rules, if `unit` asks for letters, or if it is `None` and the grammar
/// looks unspaced.
pub fn split(
    rules: &mut [WrittenRule],
    declared: &FxHashSet<String>,
    unit: Option<SymbolUnit>,
    context: &mut Context,
) {
    let is_forced = match unit {
        Some(SymbolUnit::Words) => return,
        Some(SymbolUnit::Letters) => true,
        None => false,
    };
    let vocabulary = Vocabulary::new(rules, declared, is_forced);
    if !is_forced && !guess_unspaced(rules, &vocabulary, context) {
        return;
    }
    for rule in rules.iter_mut() {
        rule.body = rule.body.iter().flat_map(|token| vocabulary.split_word(token)).collect();
    }
    if let Some(word) = body_tokens(rules).find(|token| vocabulary.is_ambiguous(token)) {
        let message =
            format!("`{}` is read as one terminal, although other words are split", word.text);
        let hint = "quote it to keep it whole, or split every word with `--symbols letters`";
        context.warn(word.span, message, hint);
    }
}

/// Whether the grammar is unspaced. Reports the decision wherever the opposite is plausible.
fn guess_unspaced(rules: &[WrittenRule], vocabulary: &Vocabulary, context: &mut Context) -> bool {
    let words = || body_tokens(rules).filter(|token| vocabulary.is_ambiguous(token));

    // A grammar with longer names is never split, but may have a word that lacks its spaces.
    if !vocabulary.has_only_letter_heads {
        if let Some(word) = words().find(|word| vocabulary.seems_to_lack_spaces(word)) {
            warn_of_whole_word(word, vocabulary, context);
        }
        return false;
    }

    // A word with a nonterminal in it settles the question.
    if let Some(word) = words().find(|word| vocabulary.contains_nonterminal(word.text)) {
        if vocabulary.has_spaced_symbols {
            warn_of_split_word(word, vocabulary, context);
        } else {
            let split = describe_split(word, vocabulary);
            context.note(format!("each letter is a symbol: {split}; {KEEP_WORDS_HINT}"));
        }
        return true;
    }

    // Otherwise every word must be a string of terminals, as in `S -> a S b | ab`. Where nothing is
    // spaced, the usual letters of formal languages count as terminals too, as in `S -> ab | ba`.
    let is_spelt = |word: &Token| vocabulary.is_spelt_with_terminals(word.text);
    let Some(example) = words().find(|word| is_spelt(word) || has_formal_alphabet(word)) else {
        return false;
    };
    let is_unspaced = words().all(|word| {
        is_spelt(word) || (has_formal_alphabet(word) && !vocabulary.has_spaced_symbols)
    });
    if is_unspaced {
        warn_of_split_word(example, vocabulary, context);
    } else {
        warn_of_whole_word(example, vocabulary, context);
    }
    is_unspaced
}

/// Whether all of the word's letters come from one of the alphabets that exercises use.
fn has_formal_alphabet(word: &Token) -> bool {
    ["abcd", "01", "xyz"].iter().any(|alphabet| word.text.chars().all(|c| alphabet.contains(c)))
}

fn warn_of_split_word(word: &Token, vocabulary: &Vocabulary, context: &mut Context) {
    let hint = format!("put spaces between symbols; {KEEP_WORDS_HINT}");
    context.warn(word.span, describe_split(word, vocabulary), hint);
}

fn warn_of_whole_word(word: &Token, vocabulary: &Vocabulary, context: &mut Context) {
    let message = format!("`{}` is read as one terminal", clipped_text(word));
    let hint = format!(
        "for `{}`, add spaces or use `--symbols letters`; `--symbols words` keeps it",
        spaced_text(word, vocabulary)
    );
    context.warn(word.span, message, hint);
}

fn describe_split(word: &Token, vocabulary: &Vocabulary) -> String {
    format!("`{}` is read as `{}`", clipped_text(word), spaced_text(word, vocabulary))
}

fn clipped_text(word: &Token) -> String {
    clip(word.text, 40, "...")
}

/// The symbols that `word` splits into, with spaces between them, for a message.
fn spaced_text(word: &Token, vocabulary: &Vocabulary) -> String {
    let symbols: Vec<&str> = vocabulary.split_word(word).iter().map(|it| it.text).collect();
    clip(&symbols.join(" "), 60, "...")
}
