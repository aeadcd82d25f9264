//! Merges the tokens of a character range into one.
//!
//! ```text
//! "a".."z"    "a" - "z"    a..z           ranges
//! 0 | … | 9   0 | … 9      0 … | 9        ranges that span alternatives
//! array [ 1 .. 9 ]                        no range: bare ends must make a whole alternative
//! A .. C                                  no range: these may be nonterminals, unlike `A .. Z`
//! ```

use super::WrittenRule;
use super::token::{Token, TokenKind};

const ELLIPSES: [&str; 5] = ["..", "...", "....", "…", "⋯"];

/// Replaces each range in the rule's body by one `Range` token.
pub fn merge(rule: &mut WrittenRule) {
    let mut merged: Vec<Token> = Vec::with_capacity(rule.body.len());
    for (index, token) in rule.body.iter().enumerate() {
        let ends_alternative = rule.body.get(index + 1).is_none_or(Token::is_bar);
        if let Some(range) = range_ending_at(token, &merged)
            && is_plausible(&range, token, &merged, ends_alternative)
        {
            let first = merged[range.start];
            merged.truncate(range.start);
            let kind = TokenKind::Range(range.from, range.to);
            merged.push(Token { kind, span: first.span.to(token.span), ..first });
        } else {
            merged.push(*token);
        }
    }
    rule.body = merged;
}

/// Whether two characters can be the ends of a range: they ascend, and are both digits, both small
/// letters or both capitals.
pub fn is_range(first: char, last: char) -> bool {
    let categories = [char::is_numeric, char::is_lowercase, char::is_uppercase];
    first < last && categories.iter().any(|is_in| is_in(first) && is_in(last))
}

/// Tokens that have the form of a range.
struct FoundRange {
    /// The index of the range's first token.
    start: usize,
    from: char,
    to: char,
    has_bars: bool,
}

/// The range that `last` completes after the tokens `before`, if there is one.
fn range_ending_at(last: &Token, before: &[Token]) -> Option<FoundRange> {
    let (dots, length) = match before {
        [.., _, left, dots, right] if left.is_bar() && right.is_bar() => (dots, 4),
        [.., _, bar, dots] if bar.is_bar() => (dots, 3),
        [.., _, dots, bar] if bar.is_bar() => (dots, 3),
        [.., _, dots] => (dots, 2),
        _ => return None,
    };
    let start = before.len() - length;
    let first = &before[start];
    let from = single_character(first)?;
    let to = single_character(last)?;
    let is_hyphen_between_quotes = dots.is_punct(&["-"]) && first.is_quoted() && last.is_quoted();
    let has_dots = dots.is_punct(&ELLIPSES) || is_hyphen_between_quotes;
    (has_dots && is_range(from, to)).then_some(FoundRange { start, from, to, has_bars: length > 2 })
}

/// Whether `range` is more likely a range than three symbols. Quotes leave no doubt.
fn is_plausible(
    range: &FoundRange,
    last: &Token,
    before: &[Token],
    ends_alternative: bool,
) -> bool {
    if last.is_quoted() {
        return true;
    }
    let starts_alternative = before[..range.start].last().is_none_or(Token::is_bar);
    let may_be_nonterminals = !range.has_bars && range.from.is_uppercase() && range.to != 'Z';
    starts_alternative && ends_alternative && !may_be_nonterminals
}

/// The character that a bare or quoted token consists of, if it has only one.
fn single_character(token: &Token) -> Option<char> {
    let mut chars = token.text.chars();
    match (token.kind, chars.next(), chars.next()) {
        (TokenKind::Name | TokenKind::Quoted, Some(only), None) => Some(only),
        _ => None,
    }
}
