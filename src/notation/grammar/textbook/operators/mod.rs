//! Decides which bare punctuation is EBNF, and makes those tokens `Operator`s.
//!
//! `style` first chooses one style for the whole file. The style then says which tokens are
//! operators:
//!
//! ```text
//! style           example                         operators
//! Textbook        R -> R* | ( R ) | [0-9]+        only the `+` after the class
//! Quoted          e = t { ("+" | "-") t }         all of `{ ( ) }`
//! Bare            f -> ( e ) | ( + | - ) f        only the brackets around a bar
//! JavaStandard    { {Statement} }                 only the brackets that touch their contents
//! ```

mod brackets;
mod style;

use rustc_hash::FxHashSet;

use super::token::{Token, TokenKind};
use super::{Context, WrittenRule, body_tokens, head_names};
use brackets::{CLOSERS, OPENERS, bracket_pairs, ends_operand, is_postfix_operator};

pub use brackets::{POSTFIX, closer_of};
pub use style::{OperatorStyle, choose_style};

/// How many tokens are searched for the `?` that closes one of ISO's special sequences.
const MAX_SPECIAL_SEQUENCE: usize = 32;

/// Marks the operators in all rules, and returns whether there are any.
pub fn mark<'a>(
    rules: &mut [WrittenRule<'a>],
    source: &'a str,
    style: OperatorStyle,
    context: &mut Context,
) -> bool {
    let heads = head_names(rules);
    let quoted: FxHashSet<&str> =
        body_tokens(rules).filter(|token| token.is_quoted()).map(|token| token.text).collect();
    for WrittenRule { body, .. } in rules.iter_mut() {
        match style {
            OperatorStyle::Textbook => mark_after_classes(body),
            OperatorStyle::Quoted { has_iso_commas } => {
                *body = join_special_sequences(body, source);
                warn_of_prefix_star(body, context);
                warn_of_forgotten_quotes(body, &quoted, context);
                mark_in_quoted_style(body, has_iso_commas);
            }
            OperatorStyle::Bare => mark_in_bare_style(body),
            OperatorStyle::JavaStandard => {
                mark_touching_brackets(body);
                *body = split_opt_suffixes(body, &heads);
            }
        }
    }

    let has_operators = body_tokens(rules).any(|token| token.kind == TokenKind::Operator);
    let opt_out = "`--notation textbook` reads them as terminals";
    match style {
        OperatorStyle::Quoted { has_iso_commas: true } if !quoted.contains(",") => {
            context.note("a bare `,` only joins symbols; write `','` for a terminal");
        }
        OperatorStyle::Bare if has_operators => context.note(format!(
            "`[ ]`, `{{ }}`, `( | )` and the marks of `x* x+ x?` are operators; {opt_out}"
        )),
        OperatorStyle::JavaStandard if has_operators => context.note(format!(
            "`[X]`, `{{X}}` and `Xopt` are operators, and spaced brackets terminals; {opt_out}"
        )),
        _ => {}
    }
    has_operators
}

/// Marks a postfix operator that touches a character class, as in `[0-9]+`.
fn mark_after_classes(body: &mut [Token]) {
    for index in 1..body.len() {
        let follows_class = body[index - 1].kind == TokenKind::Class;
        let token = &mut body[index];
        if follows_class && token.touches_previous() && token.is_punct(&POSTFIX) {
            token.kind = TokenKind::Operator;
        }
    }
}

/// Marks every bracket, every postfix operator or `-` that has an operand, and ISO's commas.
fn mark_in_quoted_style(body: &mut [Token], has_iso_commas: bool) {
    let mut follows_operand = false;
    for token in body {
        let is_operator = token.is_punct(&OPENERS)
            || token.is_punct(&CLOSERS)
            || (follows_operand && (token.is_punct(&POSTFIX) || token.is_punct(&["-"])))
            || (has_iso_commas && token.is_punct(&[","]));
        follows_operand = ends_operand(token);
        if is_operator {
            token.kind = TokenKind::Operator;
        }
    }
}

/// Marks the punctuation that has an effect as EBNF: postfix operators, paired `[ ]` and `{ }`, and
/// a `( )` that holds a bar or takes a postfix operator. Any other `( )` would group for nothing.
fn mark_in_bare_style(body: &mut [Token]) {
    let mut operators: Vec<usize> =
        (0..body.len()).filter(|&index| is_postfix_operator(body, index)).collect();
    for pair in bracket_pairs(body) {
        if !pair.is_round || pair.has_bar || is_postfix_operator(body, pair.close + 1) {
            operators.extend([pair.open, pair.close]);
        }
    }
    for index in operators {
        body[index].kind = TokenKind::Operator;
    }
}

/// Marks the brackets of `[X]` and `{X}`, but not those of `[ X ]` or `(X)`.
fn mark_touching_brackets(body: &mut [Token]) {
    for pair in bracket_pairs(body) {
        if !pair.is_round
            && body[pair.open + 1].touches_previous()
            && body[pair.close].touches_previous()
        {
            body[pair.open].kind = TokenKind::Operator;
            body[pair.close].kind = TokenKind::Operator;
        }
    }
}

/// Rewrites `Xopt`, `X_opt` and `X opt` as `X?`. The standards print `opt` as a subscript, which
/// becomes plain text when it is copied.
fn split_opt_suffixes<'a>(body: &[Token<'a>], heads: &FxHashSet<&str>) -> Vec<Token<'a>> {
    let mut split: Vec<Token> = Vec::with_capacity(body.len());
    for token in body {
        let follows_operand = split.last().is_some_and(|last| !last.is_bar());
        let Some(operand) = optional_operand(token, follows_operand, heads) else {
            split.push(*token);
            continue;
        };
        if !operand.is_empty() {
            split.push(token.part(0, operand.len(), TokenKind::Name));
        }
        let suffix = token.part(operand.len(), token.text.len(), TokenKind::Operator);
        split.push(Token { text: "?", ..suffix });
    }
    split
}

/// The `X` of a name `Xopt` that has no rules of its own, or the empty text for an `opt` that
/// applies to the token before it. A short `X` must be a nonterminal, so `adopt` stays a word.
fn optional_operand<'a>(
    token: &Token<'a>,
    follows_operand: bool,
    heads: &FxHashSet<&str>,
) -> Option<&'a str> {
    let operand = token.text.strip_suffix("opt")?.trim_end_matches(['_', '-']);
    if !token.is_name() || heads.contains(token.text) {
        return None;
    }
    let is_operand =
        operand.len() > 2 || heads.contains(operand) || (operand.is_empty() && follows_operand);
    is_operand.then_some(operand)
}

/// Turns each of ISO's special sequences into one name: `? any character ?` is a terminal that is
/// described in words. A `?` that follows an operand is a postfix operator instead.
fn join_special_sequences<'a>(body: &[Token<'a>], source: &'a str) -> Vec<Token<'a>> {
    let is_question_mark = |token: &Token| token.is_punct(&["?"]);
    let mut joined: Vec<Token> = Vec::with_capacity(body.len());
    let mut rest = body;
    while let [first, after @ ..] = rest {
        if is_question_mark(first)
            && !joined.last().is_some_and(ends_operand)
            && let Some(length) = after.iter().take(MAX_SPECIAL_SEQUENCE).position(is_question_mark)
            && length > 0
        {
            joined.push(Token::join(&after[..length], source));
            rest = &after[length + 1..];
        } else {
            joined.push(*first);
            rest = after;
        }
    }
    joined
}

/// Warns of a `*` that is spaced as ABNF's prefix operator is: `item *( "," item )`.
fn warn_of_prefix_star(body: &[Token], context: &mut Context) {
    let prefix_star = body.windows(2).find(|window| {
        matches!(window, [star, operand] if star.is_punct(&["*"])
            && !star.touches_previous()
            && operand.touches_previous()
            && (operand.is_symbol() || operand.text == "("))
    });
    if let Some([star, _]) = prefix_star {
        let message = "this `*` does not repeat what follows it, as it would in ABNF";
        context.warn(star.span, message, "write `x*` to repeat `x`, and `'*'` for a terminal");
    }
}

/// Warns of operators that look like terminals, as the `+` and the brackets do in
/// `E -> E '-' T | E + T | ( E )`. A text that the file also has in quotes needs no warning.
fn warn_of_forgotten_quotes(body: &[Token], quoted: &FxHashSet<&str>, context: &mut Context) {
    // `( E )` groups one symbol, for no operator.
    let pointless_group = bracket_pairs(body).into_iter().find(|pair| {
        let has_postfix = body.get(pair.close + 1).is_some_and(|next| next.is_punct(&POSTFIX));
        pair.is_round && pair.inner_length() == 1 && !has_postfix
    });
    // `E + T` and `E+T` are spaced evenly, unlike the postfix operator of `E+ T`.
    let infix = body.windows(3).find(|window| {
        matches!(window, [left, operator, right] if operator.is_punct(&["+", "*"])
            && left.can_be_head()
            && right.can_be_head()
            && operator.touches_previous() == right.touches_previous())
    });

    let suspects = [pointless_group.map(|pair| body[pair.open]), infix.map(|window| window[1])];
    for Token { text, span, .. } in suspects.into_iter().flatten() {
        if !quoted.contains(text) {
            let message =
                format!("`{text}` is read as an EBNF operator, since other punctuation is quoted");
            let hint = format!("write `'{text}'` for a terminal, or use `--notation textbook`");
            context.warn(span, message, hint);
        }
    }
}
