//! Where names end: `E-T` against `stmt-list`, and names of several words.

use rustc_hash::FxHashSet;

use super::token::{Gap, Token, TokenKind};
use super::{Context, WrittenRule};
use crate::notation::word::is_token_class;
use crate::text::Diagnostic;

/// Splits `expr-term` where every part is a symbol in its own right.
pub fn split_hyphens(rules: &mut [WrittenRule], declared: &FxHashSet<String>) {
    let heads: FxHashSet<&str> =
        rules.iter().filter(|it| it.head.kind == TokenKind::Name).map(|it| it.head.text).collect();
    let has_letter_heads =
        heads.iter().any(|head| head.trim_end_matches('\'').chars().count() == 1);
    let is_known = |name: &str| heads.contains(name) || declared.contains(name);
    let is_symbol = |part: &str| {
        is_known(part)
            || is_token_class(part)
            || part.chars().count() == 1
            || has_letter_heads
                && part.len() < 5
                && part.split_inclusive(|_| true).any(is_known)
                && part.chars().filter(|c| c.is_lowercase()).count() < 2
    };
    for rule in rules.iter_mut() {
        let mut body = Vec::with_capacity(rule.body.len());
        for token in &rule.body {
            let is_difference = token.kind == TokenKind::Name
                && token.text.contains('-')
                && !is_known(token.text)
                && token.text.split('-').all(is_symbol);
            let mut start = 0;
            for (hyphen, _) in token.text.match_indices('-').filter(|_| is_difference) {
                body.extend([
                    token.part(start, hyphen, TokenKind::Name),
                    token.part(hyphen, hyphen + 1, TokenKind::Punct),
                ]);
                start = hyphen + 1;
            }
            body.push(if start == 0 {
                *token
            } else {
                token.part(start, token.text.len(), TokenKind::Name)
            });
        }
        rule.body = body;
    }
}

/// In `E -> E1 + T` and `e ::= e1 e2` the numbers only tell the uses of one nonterminal apart.
pub fn drop_subscripts(
    rules: &mut [WrittenRule],
    declared: &FxHashSet<String>,
    context: &mut Context,
) {
    let heads: FxHashSet<&str> =
        rules.iter().filter(|it| it.head.kind == TokenKind::Name).map(|it| it.head.text).collect();
    let is_numbered = |token: &Token| {
        token.kind == TokenKind::Name
            && token.text.contains(char::is_numeric)
            && !heads.contains(token.text)
            && !declared.contains(token.text)
    };
    let stem = |text: &str| Some(text.strip_suffix(char::is_numeric)?.trim_end_matches('_').len());
    // `S -> S0 | S1 | ε` has no spaces, and `S -> a S1 | 0` has digits for terminals.
    let is_subscripted = |body: &[Token], index: usize| {
        let is_apart = |pair: &[Token]| {
            pair.iter().all(|it| it.kind != TokenKind::Bar) && pair[1].gap != Gap::None
        };
        let neighbours = &body[index.saturating_sub(1)..body.len().min(index + 2)];
        let text = body[index].text;
        stem(text).is_some_and(|end| heads.contains(&text[..end]))
            && neighbours.windows(2).any(is_apart)
    };
    let all_are = rules.iter().all(|rule| {
        (0..rule.body.len())
            .all(|index| !is_numbered(&rule.body[index]) || is_subscripted(&rule.body, index))
    });
    let tokens = rules.iter_mut().flat_map(|rule| &mut rule.body);
    for (index, token) in tokens.filter(|token| all_are && is_numbered(token)).enumerate() {
        let name = &token.text[..stem(token.text).unwrap_or_default()];
        if index == 0 {
            let message = format!("`{}` is read as `{name}`, with a subscript", token.text);
            context.warn(
                token.span,
                message,
                "otherwise give it rules, or use `--symbols words` or `--symbols letters`",
            );
        }
        token.text = name;
    }
}

/// Joins the words of names such as `white space`. With ISO's commas, all neighbours are one name;
/// elsewhere only those that spell a head.
pub fn join_words<'a>(
    rules: &mut [WrittenRule<'a>],
    source: &'a str,
    has_iso_commas: bool,
    context: &Context,
) -> Result<(), Diagnostic> {
    let is_phrase =
        |head: &Token| head.kind == TokenKind::Name && head.text.contains(char::is_whitespace);
    let phrases: Vec<Token> = rules.iter().map(|rule| rule.head).filter(is_phrase).collect();
    let heads: FxHashSet<String> = phrases.iter().map(|head| head.word().text).collect();
    let longest = heads.iter().map(|head| head.split(' ').count()).max().unwrap_or(0);
    let has_phrases = longest > 0 && has_iso_commas;
    let mut is_used = false;
    for rule in rules.iter_mut().filter(|_| longest > 0) {
        let (mut body, mut rest) = (Vec::new(), &rule.body[..]);
        while let Some(first) = rest.first() {
            let is_word = |(index, it): &(usize, &Token)| {
                it.kind == TokenKind::Name
                    && it.can_be_head()
                    && (*index == 0 || it.gap != Gap::None)
            };
            let words = rest.iter().enumerate().take(longest.max(8)).take_while(is_word).count();
            let joined = |length: usize| first.joined(&rest[length - 1], source);
            let known =
                (2..=words).rev().find(|&length| heads.contains(&joined(length).word().text));
            is_used |= known.is_some();
            let length = if has_phrases && words > 1 { Some(words) } else { known };
            body.push(length.map_or(*first, joined));
            rest = &rest[length.unwrap_or(1)..];
        }
        rule.body = body;
    }
    let is_lettered =
        |head: &&Token| head.text.split_whitespace().all(|it| it.chars().count() == 1);
    let is_sound = is_used || has_iso_commas || context.quotes_punctuation;
    match phrases.iter().find(|head| !is_sound || is_lettered(head)) {
        Some(head) => Err(context.error(
            head.span,
            "the left side of a rule must be one nonterminal",
            "put a name of several words in `<>`, and any other text on a line of its own",
        )),
        None => Ok(()),
    }
}
