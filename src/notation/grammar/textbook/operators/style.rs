//! Decides whether a file is EBNF, and in which style.
//!
//! Quoted punctuation settles the question. Without it, brackets and stars are usually terminals,
//! so the file is read as EBNF only on good evidence:
//!
//! ```text
//! list -> "(" item* ")"           Quoted
//! list -> "x"+ "y"?               Bare: words are quoted, and there is a sign of EBNF
//! list -> item (, item)*          Bare, with a warning: a repeated group
//! list -> item { , item }         Textbook, with a warning: a sign of EBNF alone is not enough
//! R -> R* | ( R ) | a             Textbook: a grammar of regular expressions
//! ```

use super::brackets::{
    BracketPair, CLOSERS, OPENERS, POSTFIX, bracket_pairs, ends_operand, is_postfix_operator,
    starts_operand,
};
use crate::notation::Notation;
use crate::notation::grammar::textbook::layout::Layout;
use crate::notation::grammar::textbook::token::{Token, TokenKind};
use crate::notation::grammar::textbook::{
    Context, WrittenRule, body_tokens, body_windows, head_names,
};

/// How a file tells EBNF operators from terminals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperatorStyle {
    /// There are no operators, except after a class, as in `[0-9]+`.
    Textbook,
    /// Terminals are quoted, so bare punctuation is EBNF. ISO's EBNF also puts commas between the
    /// symbols of a sequence.
    Quoted { has_iso_commas: bool },
    /// Punctuation is bare, and is an operator only where it has an effect as one.
    Bare,
    /// The operators are `[Optional]`, `{Repeated}` and `Optionalopt`. Brackets that are terminals
    /// have spaces around them.
    JavaStandard,
}

/// Chooses the file's style. `requested` is the notation that a flag or a directive names.
pub fn choose_style(
    layout: &Layout,
    requested: Option<Notation>,
    context: &mut Context,
) -> OperatorStyle {
    if requested == Some(Notation::Textbook) {
        return OperatorStyle::Textbook;
    }
    let rules = &layout.rules;
    let is_ebnf = requested == Some(Notation::Ebnf);
    // The source is consulted because a range such as `"a".."z"` is no longer a `Quoted` token.
    // Any notation may have `''` for ε and `'|'` for a bar, so those do not count.
    let has_quotes = body_tokens(rules).any(|token| {
        token.is_symbol()
            && context.source.slice(token.span).starts_with(['"', '\'', '`'])
            && !matches!(token.text, "" | "|")
    });
    let has_iso_commas = (has_quotes || is_ebnf)
        && (context.quotes_punctuation || layout.arrow.text == "=")
        && commas_join_symbols(rules);
    if context.quotes_punctuation || has_iso_commas {
        OperatorStyle::Quoted { has_iso_commas }
    } else if layout.is_one_per_line {
        OperatorStyle::JavaStandard
    } else if is_ebnf {
        OperatorStyle::Bare
    } else {
        guess_bare_or_textbook(rules, has_quotes, context)
    }
}

/// Chooses the style of a file that quotes no punctuation, and warns if the choice is a guess.
/// `has_quotes` says whether the file quotes any words.
fn guess_bare_or_textbook(
    rules: &[WrittenRule],
    has_quotes: bool,
    context: &mut Context,
) -> OperatorStyle {
    let sign = rules.iter().find_map(sign_of_ebnf);
    let sign_among_quotes =
        if has_quotes { sign.or_else(|| bracket_among_quoted_terminals(rules)) } else { None };
    if let Some(operator) = sign_among_quotes.or_else(|| rules.iter().find_map(repeated_group)) {
        // A file that quotes all its words leaves no doubt.
        let heads = head_names(rules);
        let is_bare_terminal = |token: &Token| token.is_name() && !heads.contains(token.text);
        if !has_quotes || body_tokens(rules).any(is_bare_terminal) {
            let message = format!("`{}` is read as an EBNF operator", operator.text);
            let hint = "`--notation ebnf` confirms this; `--notation textbook` makes it a terminal";
            context.warn(operator.span, message, hint);
        }
        return OperatorStyle::Bare;
    }
    if let Some(sign) = sign {
        let message =
            format!("`{}` is read as a terminal, since no punctuation is quoted", sign.text);
        let hint = "if this is EBNF, use `--notation ebnf`; if not, `--notation textbook`";
        context.warn(sign.span, message, hint);
    }
    OperatorStyle::Textbook
}

/// Whether the bare commas are ISO's, as in `a = b, { c }`: each stands between two operands, and
/// they outnumber the places where two operands meet without one.
fn commas_join_symbols(rules: &[WrittenRule]) -> bool {
    let is_comma = |token: &Token| token.is_punct(&[","]);
    let is_between_operands = |window: &&[Token]| {
        // The `-` of `{ x }-` ends an operand too.
        matches!(window, [left, comma, right] if is_comma(comma)
            && (ends_operand(left) || left.text == "-")
            && starts_operand(right))
    };
    let lacks_comma = |pair: &&[Token]| {
        // No comma belongs inside a name of several words, `? a special sequence ?` or `3 * x`.
        let is_one_operand = pair.iter().all(|it| it.is_name() || it.is_punct(&["?", "*"]));
        ends_operand(&pair[0]) && starts_operand(&pair[1]) && !is_one_operand
    };
    let commas = body_tokens(rules).filter(|token| is_comma(token)).count();
    commas > body_windows(rules, 2).filter(lacks_comma).count()
        && commas == body_windows(rules, 3).filter(is_between_operands).count()
}

/// The first `[` or `{`, if the file has no bare terminals but for long names, such as `NUM`, and
/// punctuation that could be EBNF. An example is `list -> "z" [ list ]`.
fn bracket_among_quoted_terminals<'a>(rules: &[WrittenRule<'a>]) -> Option<Token<'a>> {
    let heads = head_names(rules);
    let is_short_bare_terminal = |token: &Token| match token.kind {
        TokenKind::Name => token.text.len() <= 1 && !heads.contains(token.text),
        TokenKind::Punct => {
            !(token.is_punct(&OPENERS) || token.is_punct(&CLOSERS) || token.is_punct(&POSTFIX))
        }
        _ => false,
    };
    if body_tokens(rules).any(is_short_bare_terminal) {
        return None;
    }
    body_tokens(rules).find(|token| token.is_punct(&["[", "{"])).copied()
}

/// Whether the head has more than one letter. Grammars of regular expressions and of postfix sums,
/// whose `*` and `+` are terminals, have heads of one letter: `F -> P*`, `S -> SS+`.
fn has_long_name(rule: &WrittenRule) -> bool {
    rule.head.text.chars().filter(|c| c.is_alphabetic()).count() > 1
}

/// The operator after a group of several symbols, such as the `*` of `(, item)*`. That is EBNF even
/// where nothing is quoted.
fn repeated_group<'a>(rule: &WrittenRule<'a>) -> Option<Token<'a>> {
    if !has_long_name(rule) {
        return None;
    }
    let body = &rule.body;
    let group = bracket_pairs(body).into_iter().find(|pair| {
        pair.is_round
            && pair.inner_length() > 1
            && is_postfix_operator(body, pair.close + 1)
            && body[pair.close + 1].touches_previous()
    })?;
    Some(body[group.close + 1])
}

/// A bracket, or else a postfix operator, that makes little sense as a terminal.
fn sign_of_ebnf<'a>(rule: &WrittenRule<'a>) -> Option<Token<'a>> {
    let body = &rule.body;
    if let Some(pair) = bracket_pairs(body).iter().find(|pair| looks_like_ebnf_group(pair, rule)) {
        return Some(body[pair.open]);
    }
    let has_quotes = body.iter().any(Token::is_quoted);
    let is_unlikely_terminal = |&index: &usize| {
        if !is_postfix_operator(body, index) {
            return false;
        }
        // Any style allows `[0-9]+`, and `R -> R*` describes regular expressions.
        let operand = &body[index - 1];
        if operand.kind == TokenKind::Class || operand.text == rule.head.text {
            return false;
        }
        has_long_name(rule) || operand.is_quoted() || (has_quotes && operand.text == ")")
    };
    (0..body.len()).find(is_unlikely_terminal).map(|index| body[index])
}

/// Whether brackets hold a choice, as `( a | b )` does, or a typical optional or repeated ending:
/// `[ else stmt ]`, `{ , item }`, `{ addop term }` or `item { item }`.
fn looks_like_ebnf_group(pair: &BracketPair, rule: &WrittenRule) -> bool {
    if pair.has_bar {
        return true;
    }
    if pair.is_round {
        return false;
    }
    let body = &rule.body;
    let first = &body[pair.open + 1];
    let last = &body[pair.close - 1];
    let starts_with_separator =
        (first.kind == TokenKind::Punct && !first.is_punct(&OPENERS)) || first.text.ends_with("op");
    let repeats_previous_symbol = body[pair.open].text == "{"
        && body[..pair.open].last().is_some_and(|previous| previous.text == last.text)
        && first.text != rule.head.text;
    first.text == "else" || starts_with_separator || repeats_previous_symbol
}
