//! Finds the spellings of ε, and makes those tokens `Epsilon`s.
//!
//! ```text
//! S -> a S | ε            ε wherever it stands
//! S -> a S | λ            ε, because it is a whole alternative
//! E -> λ x . E | x        a terminal, because it stands among other symbols
//! S -> a S | eps          ε, with a note
//! S -> a S | e            a terminal, with a warning
//! ```

use rustc_hash::FxHashSet;

use super::token::{Token, TokenKind};
use super::{Context, WrittenRule, body_tokens, head_names, quoting_hint};

/// The spellings that mean ε wherever they stand.
const UNAMBIGUOUS: [&str; 11] =
    ["ε", "ϵ", "ɛ", "Ɛ", "ℇ", "ℰ", "є", "Є", "%empty", "\\epsilon", "\\varepsilon"];
/// The letters that mean ε only as a whole alternative.
const LETTERS: [&str; 4] = ["λ", "Λ", "ԑ", "\\lambda"];
/// The signs that mean ε only as a whole alternative. They get a warning, since they are often
/// terminals.
const SIGNS: [&str; 5] = ["∈", "∊", "€", "∅", "Ø"];
/// The words that mean ε only as a whole alternative, in upper or lower case.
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
/// A token longer than this is none of `WORDS`, and need not be converted to lower case.
const MAX_WORD_BYTES: usize = 15;
/// The terminals that some courses write for ε. They stay terminals, but may get a warning.
const SUSPECT_TERMINALS: [&str; 7] = ["e", "#", "^", "@", "null", "nil", "NULL"];

/// Whether the token means ε wherever it stands, as `ε` and `""` do.
pub fn is_unambiguous(token: &Token) -> bool {
    if token.is_quoted() { token.text.is_empty() } else { UNAMBIGUOUS.contains(&token.text) }
}

/// Whether the token could mean ε, at least as a whole alternative.
pub fn is_possible(token: &Token) -> bool {
    if token.is_quoted() {
        return token.text.is_empty();
    }
    let text = &token.text;
    UNAMBIGUOUS.contains(text) || LETTERS.contains(text) || SIGNS.contains(text) || is_word(token)
}

fn is_word(token: &Token) -> bool {
    token.text.len() <= MAX_WORD_BYTES && WORDS.contains(&token.text.to_lowercase().as_str())
}

/// Marks every token that means ε, and reports each ambiguous spelling once.
pub fn mark(rules: &mut [WrittenRule], declared: &FxHashSet<String>, context: &mut Context) {
    let mut marker = EpsilonMarker {
        symbols: evident_symbols(rules, declared),
        has_unambiguous: body_tokens(rules).any(is_unambiguous),
        reported: FxHashSet::default(),
    };
    for rule in rules {
        marker.warn_of_suspect_terminal(rule, context);
        for alternative in rule.body.split_mut(Token::is_bar) {
            marker.mark_alternative(alternative, context);
        }
    }
}

/// The texts that are symbols, however much they look like ε: the nonterminals, the declared
/// terminals, and the ambiguous spellings that somewhere stand among other symbols.
fn evident_symbols<'s, 'a: 's>(
    rules: &[WrittenRule<'a>],
    declared: &'s FxHashSet<String>,
) -> FxHashSet<&'s str> {
    let mut symbols: FxHashSet<&str> = head_names(rules);
    symbols.extend(declared.iter().map(String::as_str));
    for alternative in rules.iter().flat_map(WrittenRule::alternatives) {
        let is_only_a_spelling = lone_spelling(alternative).is_some();
        for token in alternative {
            let is_ambiguous = !is_only_a_spelling && is_possible(token) && !is_unambiguous(token);
            let is_suspect = alternative.len() > 1 && SUSPECT_TERMINALS.contains(&token.text);
            if is_ambiguous || is_suspect {
                symbols.insert(token.text);
            }
        }
    }
    symbols
}

/// A spelling of ε that makes up a whole alternative.
struct LoneSpelling<'a> {
    token: Token<'a>,
    /// The number of tokens that the spelling takes up, with any brackets around it.
    length: usize,
}

/// The spelling in an alternative such as `eps`, `(empty)`, `<empty>` or `eps %prec LOW`.
fn lone_spelling<'a>(alternative: &[Token<'a>]) -> Option<LoneSpelling<'a>> {
    let prec = alternative.iter().position(|token| token.text == "%prec");
    match alternative[..prec.unwrap_or(alternative.len())] {
        [token] if is_possible(&token) => Some(LoneSpelling { token, length: 1 }),
        [opener, token, closer]
            if opener.kind == TokenKind::Punct
                && matches!((opener.text, closer.text), ("(", ")") | ("<", ">"))
                && is_word(&token) =>
        {
            Some(LoneSpelling { token, length: 3 })
        }
        _ => None,
    }
}

struct EpsilonMarker<'s> {
    /// The result of `evident_symbols`.
    symbols: FxHashSet<&'s str>,
    /// Whether the file has an unambiguous ε somewhere.
    has_unambiguous: bool,
    /// The spellings that have been dealt with in a message, or that needed none.
    reported: FxHashSet<&'s str>,
}

impl<'s> EpsilonMarker<'s> {
    fn mark_alternative<'a: 's>(&mut self, alternative: &mut [Token<'a>], context: &mut Context) {
        if let Some(LoneSpelling { token, length }) = lone_spelling(alternative)
            && !self.symbols.contains(token.text)
        {
            for token in &mut alternative[..length] {
                token.kind = TokenKind::Epsilon;
            }
            if self.reported.insert(token.text) {
                self.report_spelling(&token, context);
            }
        }
        for token in alternative {
            if is_unambiguous(token) && !self.symbols.contains(token.text) {
                token.kind = TokenKind::Epsilon;
            }
        }
    }

    /// Says that a sign or a word is read as ε. The Greek letters need no message.
    fn report_spelling(&self, token: &Token, context: &mut Context) {
        let message = format!("`{}` is read as the empty string", token.text);
        let hint = quoting_hint(token.text);
        // Beside a true ε, `empty` is more likely a keyword, but people also mix the two.
        let may_be_keyword = self.has_unambiguous && matches!(token.text, "empty" | "lambda");
        if may_be_keyword || SIGNS.contains(&token.text) {
            context.warn(token.span, message, hint);
        } else if is_word(token) {
            context.note(format!("{message}; {hint}"));
        }
    }

    /// Warns of one of `SUSPECT_TERMINALS` that stands where ε usually does: as the last
    /// alternative of a recursive rule, in a file with no true ε.
    fn warn_of_suspect_terminal<'a: 's>(&mut self, rule: &WrittenRule<'a>, context: &mut Context) {
        let [.., bar, last] = &rule.body[..] else { return };
        let is_suspect = bar.is_bar()
            && !last.is_quoted()
            && SUSPECT_TERMINALS.contains(&last.text)
            && !self.symbols.contains(last.text);
        if !is_suspect || self.has_unambiguous {
            return;
        }
        let is_recursive = rule.body.iter().any(|token| token.text == rule.head.text);
        // In `E → E + E | id | null`, `null` is one leaf among others. An `e` is suspect anyway.
        let leaves = rule.alternatives().filter(|alternative| alternative.len() == 1).count();
        let is_ordinary_leaf = leaves > 1 && last.text != "e";
        if is_recursive && !is_ordinary_leaf && self.reported.insert(last.text) {
            let message = format!("`{}` is read as a terminal", last.text);
            let hint = format!("write `ε` for the empty string, or `'{}'`", last.text);
            context.warn(last.span, message, hint);
        }
    }
}
