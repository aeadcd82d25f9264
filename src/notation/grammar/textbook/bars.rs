//! Decides what separates alternatives: whether `/` stands for a bar, and whether a bar before a
//! rule's first alternative is only layout.

use super::token::{Gap, Token, TokenKind};
use super::{Context, WrittenRule, body_tokens, body_windows, epsilon, head_names};

/// Turns every `/` into a bar, in a file that has no bars and seems to use `/` for them.
///
/// ```text
/// S -> aSb / ε            bars: a slash stands beside ε
/// S -> aS / b             bars: as one alternative, the rule would derive nothing
/// V <- 'n' / '(' V ')'    bars: punctuation is quoted, as in PEG and ABNF
/// S -> a / b              a terminal, with a warning
/// ```
pub fn convert_slashes(rules: &mut [WrittenRule], context: &mut Context) {
    let is_slash = |token: &Token| token.is_punct(&["/"]);
    let Some(&first_slash) = body_tokens(rules).find(|token| is_slash(token)) else { return };
    if body_tokens(rules).any(Token::is_bar) {
        return;
    }
    let is_beside_epsilon = body_windows(rules, 2)
        .any(|pair| pair.iter().any(is_slash) && pair.iter().any(epsilon::is_possible));
    let has_one_rule_per_head = head_names(rules).len() == rules.len();
    // Words have not been split into letters yet, so the head may be inside one.
    let is_recursive_with_slash = |rule: &WrittenRule| {
        rule.body.iter().any(is_slash)
            && rule.body.iter().any(|token| token.text.contains(rule.head.text))
    };
    let would_derive_nothing = has_one_rule_per_head && rules.iter().any(is_recursive_with_slash);

    if is_beside_epsilon || would_derive_nothing || context.quotes_punctuation {
        context.note("`/` parts alternatives; write `'/'` for a terminal");
        for token in rules.iter_mut().flat_map(|rule| &mut rule.body) {
            if is_slash(token) {
                token.kind = TokenKind::Bar;
            }
        }
        return;
    }
    // Among other arithmetic operators, a division is no surprise.
    let has_arithmetic = body_tokens(rules).any(|token| token.is_punct(&["*", "-", "×"]));
    if has_one_rule_per_head && !has_arithmetic {
        let hint = "to part alternatives, write `|`";
        context.warn(first_slash.span, "`/` is read as a terminal", hint);
    }
}

/// Removes the bar before each rule's first alternative, if the file puts a bar before every
/// alternative as ML does. In Yacc, the same text means an empty first alternative.
///
/// ```text
/// expr ::=                    list :
///   | expr + atom                  | list item
///   | atom
///
/// layout                      ε: without it, `list` would derive nothing
/// ```
pub fn remove_leading(rules: &mut [WrittenRule], context: &mut Context) {
    let multiline: Vec<&WrittenRule> =
        rules.iter().filter(|it| has_bar_at_line_start(it)).collect();
    let Some(first) = multiline.first() else { return };
    if !multiline.iter().all(|rule| can_lose_leading_bar(rule)) {
        return;
    }
    let first_bar = first.body[0].span;
    let hint = "write `ε` for an empty alternative, or else leave out this `|`";
    // One bar in one rule is too little to show a convention.
    if multiline.len() == 1 && first.body.iter().filter(|token| token.is_bar()).count() == 1 {
        context.warn(first_bar, "the alternative before this `|` is read as empty", hint);
        return;
    }
    let message = "a `|` before a rule's first alternative is read as layout, not as ε";
    context.warn(first_bar, message, hint);
    for rule in rules.iter_mut().filter(|rule| has_bar_at_line_start(rule)) {
        rule.body.remove(0);
    }
}

fn has_bar_at_line_start(rule: &WrittenRule) -> bool {
    rule.body.iter().any(|token| token.is_bar() && token.gap == Gap::Line)
}

/// Whether the body starts with a bar, and some alternative after it is not recursive.
fn can_lose_leading_bar(rule: &WrittenRule) -> bool {
    let is_recursive = |tokens: &[Token]| tokens.iter().any(|token| token.text == rule.head.text);
    rule.body.first().is_some_and(Token::is_bar) && !rule.alternatives().skip(1).all(is_recursive)
}
