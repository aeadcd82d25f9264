//! The spellings of ε.

use rustc_hash::FxHashSet;

use super::token::{Token, TokenKind};
use super::{Context, WrittenRule};

/// Empty wherever they stand.
const EPSILONS: [&str; 11] =
    ["ε", "ϵ", "ɛ", "Ɛ", "ℇ", "ℰ", "є", "Є", "%empty", "\\epsilon", "\\varepsilon"];
/// Empty only as a whole alternative: `λ x . E` is a function.
const LOOKALIKES: [&str; 4] = ["λ", "Λ", "ԑ", "\\lambda"];
/// The same, but often enough terminals to deserve a warning.
const DOUBTFUL: [&str; 5] = ["∈", "∊", "€", "∅", "Ø"];
/// Terminals, though some courses write them for ε. As the last alternative of a list they get a warning.
const STAND_INS: [&str; 7] = ["e", "#", "^", "@", "null", "nil", "NULL"];
const WORDS: [&str; 11] = [
    "eps",
    "epsilon",
    "empty",
    "lambda",
    "vide",
    "mot vide",
    "vacío",
    "vazio",
    "leer",
    "пусто",
    "空",
];

pub fn is_epsilon(token: &Token) -> bool {
    match token.kind {
        TokenKind::Quoted => token.text.is_empty(),
        _ => EPSILONS.contains(&token.text),
    }
}

pub fn is_spelling(token: &Token) -> bool {
    is_epsilon(token)
        || token.kind != TokenKind::Quoted
            && (LOOKALIKES.contains(&token.text)
                || DOUBTFUL.contains(&token.text)
                || is_word(token))
}

fn is_word(token: &Token) -> bool {
    token.text.len() < 16 && WORDS.contains(&token.text.to_lowercase().as_str())
}

fn alternatives<'r, 'a>(rule: &'r WrittenRule<'a>) -> impl Iterator<Item = &'r [Token<'a>]> {
    rule.body.split(|token| token.kind == TokenKind::Bar)
}

/// The spelling that is all of an alternative: `eps`, `(empty)`, `eps %prec LOW`.
fn lone<'r, 'a>(alternative: &'r [Token<'a>]) -> Option<(&'r Token<'a>, usize)> {
    let symbols = alternative.split(|token| token.text == "%prec").next().unwrap_or_default();
    match symbols {
        [only] if is_spelling(only) => Some((only, 1)),
        [open, word, close]
            if is_word(word) && matches!((open.text, close.text), ("(", ")") | ("<", ">")) =>
        {
            Some((word, 3)).filter(|_| open.kind == TokenKind::Punct)
        }
        _ => None,
    }
}

pub fn mark(rules: &mut [WrittenRule], declared: &FxHashSet<String>, context: &mut Context) {
    let all = || rules.iter().flat_map(alternatives);
    let mut symbols: FxHashSet<&str> = rules.iter().map(|rule| rule.head.text).collect();
    symbols.extend(declared.iter().map(String::as_str));
    let in_company = all().filter(|it| lone(it).is_none()).flatten();
    symbols.extend(in_company.filter(|it| is_spelling(it) && !is_epsilon(it)).map(|it| it.text));
    // Beside a true ε, `empty` is more likely a keyword, but people also mix the two.
    let has_epsilon = all().flatten().any(is_epsilon);
    let in_company = all().filter(|it| it.len() > 1).flatten().map(|it| it.text);
    symbols.extend(in_company.filter(|it| STAND_INS.contains(it)));
    let mut told = FxHashSet::default();
    for rule in rules.iter_mut() {
        let head = rule.head;
        let is_recursive = rule.body.iter().any(|token| token.text == head.text);
        // In `E → E + E | id | null`, it is one leaf among others.
        let has_other_leaf = alternatives(rule).filter(|it| it.len() == 1).count() > 1;
        if let [.., bar, last] = &rule.body[..]
            && bar.kind == TokenKind::Bar
            && last.kind != TokenKind::Quoted
            && STAND_INS.contains(&last.text)
            && is_recursive
            && (last.text == "e" || !has_other_leaf)
            && !has_epsilon
            && !symbols.contains(last.text)
            && told.insert(last.text)
        {
            let message = format!("`{}` is read as a terminal", last.text);
            let hint = format!("write `ε` for the empty string, or `'{}'`", last.text);
            context.warn(last.span, message, hint);
        }
        for alternative in rule.body.split_mut(|token| token.kind == TokenKind::Bar) {
            let lone = lone(alternative).map(|(token, length)| (*token, length));
            if let Some((token, length)) = lone.filter(|(it, _)| !symbols.contains(it.text)) {
                alternative[..length].iter_mut().for_each(|token| token.kind = TokenKind::Epsilon);
                let message = || format!("`{}` is read as the empty string", token.text);
                let hint = || format!("write `'{}'` for a terminal", token.text);
                let is_keyword_too = matches!(token.text, "empty" | "lambda") && has_epsilon;
                if !told.insert(token.text) {
                } else if DOUBTFUL.contains(&token.text) || is_keyword_too {
                    context.warn(token.span, message(), hint());
                } else if is_word(&token) {
                    context.messages.notes.push(format!("{}; {}", message(), hint()));
                }
            }
            for token in
                alternative.iter_mut().filter(|it| is_epsilon(it) && !symbols.contains(it.text))
            {
                token.kind = TokenKind::Epsilon;
            }
        }
    }
}
