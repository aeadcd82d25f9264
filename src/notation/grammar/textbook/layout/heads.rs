//! Which arrow a file uses, and where on a line a rule starts.

use crate::notation::grammar::textbook::scan::Line;
use crate::notation::grammar::textbook::token::{Gap, Token, TokenKind};

/// `(1) name ->`, as indices of a line's tokens. The label is all that precedes the name.
#[derive(Clone, Copy)]
pub struct Head {
    pub name: usize,
    pub arrow: usize,
}

/// The longest label or name, in tokens.
const MAX_WORDS: usize = 12;

/// The arrow of the first rule: a strong one if any line has one, or else the commonest weak one.
pub fn arrow<'a>(lines: &[Line<'a>]) -> Option<Token<'a>> {
    let arrow = |line: &Line<'a>, is_arrow: fn(&Token) -> bool| {
        let head = find(&line.tokens, is_arrow)?;
        Some((line.tokens[head.arrow], head))
    };
    let weak: Vec<_> =
        lines.iter().filter_map(|line| arrow(line, |it| it.is_weak_arrow())).collect();
    let strong = lines.iter().filter_map(|line| arrow(line, |it| it.kind == TokenKind::Arrow));
    // In `type : type -> type`, what looks like a label is the head.
    let is_bare = |head: Head| head.name == 0 && head.arrow == 1;
    let strong: Vec<_> = strong.collect();
    let labelled = strong.iter().filter(|(_, head)| !is_bare(*head)).count();
    let bare_weak = weak.iter().filter(|(_, head)| is_bare(*head)).count();
    let first_is_weak = weak
        .first()
        .zip(strong.first())
        .is_some_and(|(weak, strong)| weak.0.span.start < strong.0.span.start && is_bare(weak.1));
    let is_in_weak_rule = |arrow: &Token| {
        let line = &lines[lines.partition_point(|line| line.span().end < arrow.span.end)];
        line.tokens[1].is_punct(&[":"])
            && !line.tokens[0].text.contains(char::is_numeric)
            && line.tokens.iter().skip(2).any(|token| token.text == line.tokens[0].text)
    };
    let only_terminals = first_is_weak
        && labelled == strong.len()
        && bare_weak >= strong.len()
        && strong.iter().all(|(arrow, _)| is_in_weak_rule(arrow));
    if let Some(&(first, _)) = strong.first().filter(|_| !only_terminals) {
        return Some(first);
    }
    let uses = |text: &&str| weak.iter().filter(|(arrow, _)| arrow.text == *text).count();
    let commonest = crate::notation::grammar::textbook::token::WEAK_ARROWS
        .into_iter()
        .rev()
        .max_by_key(uses)?;
    weak.iter().map(|(arrow, _)| *arrow).find(|arrow| arrow.text == commonest)
}

/// The head at the start of a line.
pub fn find(tokens: &[Token], is_arrow: impl Fn(&Token) -> bool) -> Option<Head> {
    let tokens = &tokens[..tokens.len().min(2 * MAX_WORDS)];
    let arrows = (1..tokens.len()).filter(|&arrow| is_arrow(&tokens[arrow]));
    arrows.take(2).find_map(|arrow| {
        let last = tokens[arrow - 1];
        let is_word = |token: &&Token| token.kind == TokenKind::Name && token.can_be_head();
        let words = tokens[..arrow].iter().rev().take_while(is_word).count();
        // `R1 S -> a` is numbered, and `Exercise two: …` is no rule.
        let numbered = words > 1 && is_number(&tokens[arrow - words]);
        let name = arrow - (words - usize::from(numbered)).max(1);
        let takes_words = tokens[arrow].kind == TokenKind::Arrow || tokens[arrow].text == "=";
        let is_head = last.can_be_head() && (arrow - name == 1 || takes_words);
        (is_head && is_label(&tokens[..name], tokens[arrow].kind == TokenKind::Arrow))
            .then_some(Head { name, arrow })
    })
}

fn is_number(token: &Token) -> bool {
    let digits = token.text.trim_start_matches(['r', 'R', 'p', 'P']);
    token.kind == TokenKind::Name && digits.starts_with(char::is_numeric)
}

/// Bullets and numbers; before a strong arrow, also `Grammar G:` and `P = {`.
fn is_label(tokens: &[Token], is_strong: bool) -> bool {
    let is_item = |(index, token): (usize, &Token)| {
        let is_closed = tokens.get(index + 1).is_some_and(|next| next.is_punct(&[")", ".", "]"]));
        token.kind == TokenKind::Punct
            && token.text != "<"
            && (is_strong || !token.is_punct(&["{", ",", ";", ":", "="]) || index > 0)
            || is_number(token)
            || token.kind == TokenKind::Name && is_closed && token.text.len() <= 3
    };
    let is_caption = is_strong
        && tokens.last().is_some_and(|last| last.is_punct(&[":", "：", "{"]))
        && tokens.iter().all(|token| {
            !matches!(token.kind, TokenKind::Arrow | TokenKind::Bar | TokenKind::Quoted)
        });
    let opens = |token: &Token| token.is_punct(&["(", "[", "{"]);
    is_caption
        || tokens.iter().enumerate().all(is_item)
            && (is_strong || !tokens.last().is_some_and(opens))
}

/// The length of the number before the bar or arrow that starts a further alternative.
pub fn label_of_alternative(tokens: &[Token], is_arrow: impl Fn(&Token) -> bool) -> Option<usize> {
    let starts = |token: &Token| token.kind == TokenKind::Bar || is_arrow(token);
    let length = tokens.iter().take(5).position(starts)?;
    let label = &tokens[..length];
    (label.iter().any(is_number) && is_label(label, false)).then_some(length)
}

/// How many tokens at the end of `before` are a number written like `label`, the line's first.
pub fn repeated_label(before: &[Token], label: &[Token]) -> usize {
    let alike = |(a, b): &(&Token, &Token)| is_number(a) && is_number(b) || a.text == b.text;
    let length = before.iter().rev().zip(label.iter().rev()).take_while(alike).count();
    let repeated = &before[before.len() - length..];
    let is_apart = repeated.first().is_some_and(|first| first.gap != Gap::None);
    if is_apart && repeated.iter().any(is_number) { length } else { 0 }
}
