//! Corrects the scanner's guess at where names end, now that the nonterminals are known.
//!
//! ```text
//! join_words          white space     one name, if a rule has that head
//! split_hyphens       expr-term       three symbols, if `expr` and `term` are symbols
//! remove_subscripts   E1              `E`, if the number only tells its uses apart
//! ```

use rustc_hash::FxHashSet;

use super::token::{Token, TokenKind};
use super::{Context, WrittenRule, bare_head_names};
use crate::notation::word::is_token_class;
use crate::text::Diagnostic;

/// How many neighbouring words can be joined into a name, unless some head has more.
const MAX_JOINED_WORDS: usize = 8;

/// Joins the words of names such as `white space`, in a file where some head has several words.
///
/// With ISO's commas between symbols, all neighbouring words make one name. Elsewhere, only those
/// that spell a head do. It is an error if such a head looks like several symbols instead, as in
/// the context-sensitive rule `a B -> a b`.
pub fn join_words<'a>(
    rules: &mut [WrittenRule<'a>],
    source: &'a str,
    has_iso_commas: bool,
    context: &Context,
) -> Result<(), Diagnostic> {
    let has_several_words =
        |head: &Token| head.is_name() && head.text.contains(char::is_whitespace);
    let long_heads: Vec<Token> = rules.iter().map(|it| it.head).filter(has_several_words).collect();
    let names: FxHashSet<String> = long_heads.iter().map(|head| head.to_word().text).collect();
    let Some(most_words) = names.iter().map(|name| name.split(' ').count()).max() else {
        return Ok(());
    };

    let mut is_any_used = false;
    for rule in rules.iter_mut() {
        let mut body = Vec::new();
        let mut rest = &rule.body[..];
        while let Some(&first) = rest.first() {
            let word_count = count_leading_words(rest, most_words.max(MAX_JOINED_WORDS));
            let spells_head = |&count: &usize| {
                names.contains(&Token::join(&rest[..count], source).to_word().text)
            };
            let longest_head = (2..=word_count).rev().find(spells_head);
            is_any_used |= longest_head.is_some();
            let count = if has_iso_commas { word_count.max(1) } else { longest_head.unwrap_or(1) };
            body.push(if count == 1 { first } else { Token::join(&rest[..count], source) });
            rest = &rest[count..];
        }
        rule.body = body;
    }

    let long_names_are_plausible = is_any_used || has_iso_commas || context.quotes_punctuation;
    for head in long_heads {
        let has_only_letters = head.text.split_whitespace().all(|word| word.chars().count() == 1);
        if has_only_letters || !long_names_are_plausible {
            let message = "the left side of a rule must be one nonterminal";
            let hint =
                "put a name of several words in `<>`, and any other text on a line of its own";
            return Err(context.error(head.span, message, hint));
        }
    }
    Ok(())
}

/// How many bare words, with white space between them, start `tokens`. At most `limit` are counted.
fn count_leading_words(tokens: &[Token], limit: usize) -> usize {
    let is_next_word = |&(index, token): &(usize, &Token)| {
        token.is_name() && token.can_be_head() && (index == 0 || !token.touches_previous())
    };
    tokens.iter().enumerate().take(limit).take_while(is_next_word).count()
}

/// Splits a name at its hyphens, which become minus signs, if it is not a symbol itself and each of
/// its parts is one. So `expr-term` and `term-1` are split, but `point-virgule` is not.
pub fn split_hyphens(rules: &mut [WrittenRule], declared: &FxHashSet<String>) {
    let heads = bare_head_names(rules);
    let has_letter_head = heads.iter().any(|head| head.trim_end_matches('\'').chars().count() == 1);
    let is_known = |name: &str| heads.contains(name) || declared.contains(name);
    // A short part such as the `TE` of `TE-F` may be several symbols, which `letters` will split.
    let is_unspaced_symbols = |part: &str| {
        has_letter_head
            && part.len() < 5
            && part.split_inclusive(|_| true).any(is_known)
            && part.chars().filter(|c| c.is_lowercase()).count() < 2
    };
    let is_symbol = |part: &str| {
        is_known(part)
            || is_token_class(part)
            || part.chars().count() == 1
            || is_unspaced_symbols(part)
    };

    for rule in rules.iter_mut() {
        let mut body = Vec::with_capacity(rule.body.len());
        for token in &rule.body {
            let is_subtraction = token.is_name()
                && token.text.contains('-')
                && !is_known(token.text)
                && token.text.split('-').all(is_symbol);
            if !is_subtraction {
                body.push(*token);
                continue;
            }
            let mut start = 0;
            for (hyphen, _) in token.text.match_indices('-') {
                body.push(token.part(start, hyphen, TokenKind::Name));
                body.push(token.part(hyphen, hyphen + 1, TokenKind::Punct));
                start = hyphen + 1;
            }
            body.push(token.part(start, token.text.len(), TokenKind::Name));
        }
        rule.body = body;
    }
}

/// Removes the numbers that only tell the uses of a nonterminal apart, as in `E -> E1 + T` and
/// `e ::= e1 e2`.
///
/// That is done only if every unknown name with a digit is such a use. In `S -> a S1 | 0` digits
/// are terminals, and in `S -> S0 | S1 | ε` no spaces show where a symbol ends.
pub fn remove_subscripts(
    rules: &mut [WrittenRule],
    declared: &FxHashSet<String>,
    context: &mut Context,
) {
    let heads = bare_head_names(rules);
    let is_unknown_with_digit = |token: &Token| {
        token.is_name()
            && token.text.contains(char::is_numeric)
            && !heads.contains(token.text)
            && !declared.contains(token.text)
    };
    for WrittenRule { body, .. } in rules.iter() {
        for (index, token) in body.iter().enumerate() {
            if !is_unknown_with_digit(token) {
                continue;
            }
            let names_head = without_subscript(token.text).is_some_and(|it| heads.contains(it));
            if !names_head || !has_spaced_neighbour(body, index) {
                return;
            }
        }
    }

    let tokens = rules.iter_mut().flat_map(|rule| &mut rule.body);
    for (index, token) in tokens.filter(|token| is_unknown_with_digit(token)).enumerate() {
        let name = without_subscript(token.text).expect("every such name has a subscript");
        if index == 0 {
            let message = format!("`{}` is read as `{name}`, with a subscript", token.text);
            let hint = "otherwise give it rules, or use `--symbols words` or `--symbols letters`";
            context.warn(token.span, message, hint);
        }
        token.text = name;
    }
}

/// The `E` of `E1` or `E_1`, or `None` if the name does not end with a digit.
fn without_subscript(name: &str) -> Option<&str> {
    Some(name.strip_suffix(char::is_numeric)?.trim_end_matches('_'))
}

/// Whether white space separates the token at `index` from a neighbour in its alternative.
fn has_spaced_neighbour(body: &[Token], index: usize) -> bool {
    let token = &body[index];
    let previous = body[..index].last();
    let next = body.get(index + 1);
    previous.is_some_and(|previous| !previous.is_bar() && !token.touches_previous())
        || next.is_some_and(|next| !next.is_bar() && !next.touches_previous())
}
