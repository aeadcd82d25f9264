//! Finds the head of a rule on one line, after any label.
//!
//! ```text
//! label           head            arrow
//! (1)             S               →
//! - R6            B               →
//! Grammar G:      S               →
//!                 list of names   =
//! ```

use crate::notation::grammar::textbook::token::{Token, TokenKind};

/// How many tokens of a line are searched for an arrow: 12 for a label and 12 for a name.
const MAX_TOKENS_TO_ARROW: usize = 24;
/// The longest label of a further alternative, in tokens.
const MAX_ALTERNATIVE_LABEL: usize = 4;

/// Where a head is among a line's tokens. The label is `..name`, and the head is `name..arrow`.
#[derive(Clone, Copy)]
pub struct HeadPosition {
    pub name: usize,
    pub arrow: usize,
}

impl HeadPosition {
    /// Whether the head is one word with no label before it.
    pub fn is_first_token(self) -> bool {
        self.name == 0 && self.arrow == 1
    }
}

/// The head at the start of a line, if the line starts a rule. The first two arrows are tried,
/// because in `1: S : a` the first belongs to the label.
pub fn find(tokens: &[Token], is_arrow: impl Fn(&Token) -> bool) -> Option<HeadPosition> {
    let searched = 1..tokens.len().min(MAX_TOKENS_TO_ARROW);
    let arrows = searched.filter(|&index| is_arrow(&tokens[index]));
    arrows.take(2).find_map(|arrow| head_before(tokens, arrow))
}

/// The head that ends at the arrow with this index, if all that comes before it is a label.
fn head_before(tokens: &[Token], arrow: usize) -> Option<HeadPosition> {
    if !tokens[arrow - 1].can_be_head() {
        return None;
    }
    let is_word = |token: &&Token| token.is_name() && token.can_be_head();
    let mut word_count = tokens[..arrow].iter().rev().take_while(is_word).count();
    // In `R1 S -> a`, the first word is a label.
    if word_count > 1 && is_rule_number(&tokens[arrow - word_count]) {
        word_count -= 1;
    }
    // Several words are a head before `->` or `=`, but `Exercise two: …` is no rule.
    let is_strong = tokens[arrow].is_strong_arrow();
    if word_count > 1 && !is_strong && tokens[arrow].text != "=" {
        return None;
    }
    // A head in angle brackets is one token, and no word.
    let name = arrow - word_count.max(1);
    let label = &tokens[..name];
    let is_label = is_list_label(label, is_strong) || (is_strong && is_caption(label));
    is_label.then_some(HeadPosition { name, arrow })
}

/// Whether the token is a number such as `1`, `R1` or `p2`.
fn is_rule_number(token: &Token) -> bool {
    let digits = token.text.trim_start_matches(['r', 'R', 'p', 'P']);
    token.is_name() && digits.starts_with(char::is_numeric)
}

/// Whether `tokens` are only bullets and numbers, such as `•`, `3.`, `(r2)` or `a)`, or are none.
///
/// Before a weak arrow the test is stricter, since `, x = y` and `( x = y` are more likely to
/// continue a rule than to start one.
fn is_list_label(tokens: &[Token], before_strong_arrow: bool) -> bool {
    if !before_strong_arrow {
        let starts_with_separator =
            tokens.first().is_some_and(|first| first.is_punct(&["{", ",", ";", ":", "="]));
        let ends_with_opener = tokens.last().is_some_and(|last| last.is_punct(&["(", "[", "{"]));
        if starts_with_separator || ends_with_opener {
            return false;
        }
    }
    tokens.iter().enumerate().all(|(index, token)| match token.kind {
        // A `<` is what is left of a head whose `>` is missing.
        TokenKind::Punct => token.text != "<",
        TokenKind::Name => {
            let next = tokens.get(index + 1);
            let is_item_letter =
                token.text.len() <= 3 && next.is_some_and(|it| it.is_punct(&[")", ".", "]"]));
            is_item_letter || is_rule_number(token)
        }
        _ => false,
    })
}

/// Whether `tokens` introduce a grammar, as `Grammar G:` and `P = {` do.
fn is_caption(tokens: &[Token]) -> bool {
    let belongs_to_rule =
        |token: &Token| token.is_strong_arrow() || token.is_bar() || token.is_quoted();
    tokens.last().is_some_and(|last| last.is_punct(&[":", "：", "{"]))
        && !tokens.iter().any(belongs_to_rule)
}

/// The number of tokens in the label of a further alternative, such as the `2` of `2 | Term`. The
/// result is 0 if the line has no such label before a bar or an arrow.
pub fn alternative_label_length(tokens: &[Token], is_arrow: impl Fn(&Token) -> bool) -> usize {
    let mut searched = tokens.iter().take(MAX_ALTERNATIVE_LABEL + 1);
    let Some(length) = searched.position(|token| token.is_bar() || is_arrow(token)) else {
        return 0;
    };
    let label = &tokens[..length];
    if label.iter().any(is_rule_number) && is_list_label(label, false) { length } else { 0 }
}

/// The number of tokens at the end of `tokens` that make a label like `first_label`, the one at the
/// start of the line. In `1- A → a D 2- A → c`, the label `2-` is like `1-`.
pub fn repeated_label_length(tokens: &[Token], first_label: &[Token]) -> usize {
    let are_alike =
        |(a, b): &(&Token, &Token)| a.text == b.text || (is_rule_number(a) && is_rule_number(b));
    let length = tokens.iter().rev().zip(first_label.iter().rev()).take_while(are_alike).count();
    let label = &tokens[tokens.len() - length..];
    let follows_space = label.first().is_some_and(|first| !first.touches_previous());
    if follows_space && label.iter().any(is_rule_number) { length } else { 0 }
}
