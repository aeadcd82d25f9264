//! Which bare marks are EBNF operators.
//!
//! Where punctuation is quoted, all of `( ) [ ] { } * + ?` are. Books also write EBNF with bare
//! terminals, as in `term { + term }`; there a mark is an operator only if it has work to do.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::token::{Gap, Token, TokenKind};
use super::{Context, WrittenRule};
use crate::notation::Notation;

const OPENERS: [&str; 3] = ["(", "[", "{"];
const CLOSERS: [&str; 3] = [")", "]", "}"];
const POSTFIX: [&str; 5] = ["*", "+", "?", "*?", "+?"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperatorStyle {
    /// No operators, but for the `+` of `[0-9]+`.
    Textbook,
    /// Terminals are quoted. `has_iso_commas`: ISO's, between the symbols of a sequence.
    Quoted { has_iso_commas: bool },
    /// Punctuation is bare.
    Bare,
    /// The Java standard's `[Optional]`, `{Repeated}` and `Optionalopt`; its terminals are spaced.
    Listed,
}

pub fn style(layout: &Layout, asked: Option<Notation>, context: &mut Context) -> OperatorStyle {
    let rules = &layout.rules;
    let tokens = || rules.iter().flat_map(|rule| &rule.body);
    let is_ebnf = asked == Some(Notation::Ebnf);
    let is_quoted = |token: &Token| context.source.slice(token.span).starts_with(['"', '\'', '`']);
    let has_quotes =
        tokens().any(|it| it.is_symbol() && is_quoted(it) && !matches!(it.text, "" | "|"));
    let has_iso_commas = (has_quotes || is_ebnf)
        && (context.quotes_punctuation || layout.arrow.text == "=")
        && has_iso_commas(rules);
    if asked == Some(Notation::Textbook) {
        return OperatorStyle::Textbook;
    }
    if context.quotes_punctuation || has_iso_commas {
        return OperatorStyle::Quoted { has_iso_commas };
    }
    if layout.is_one_per_line {
        return OperatorStyle::Listed;
    }
    let sign = rules.iter().find_map(sign_of_ebnf);
    let heads: FxHashSet<&str> = rules.iter().map(|rule| rule.head.text).collect();
    let is_operator =
        |it: &Token| it.is_punct(&OPENERS) || it.is_punct(&CLOSERS) || it.is_punct(&POSTFIX);
    let quotes_all = tokens().all(|token| match token.kind {
        TokenKind::Name => heads.contains(token.text) || token.text.len() > 1,
        TokenKind::Punct => is_operator(token),
        _ => true,
    });
    let bracket = tokens().find(|token| token.is_punct(&["[", "{"]));
    if is_ebnf {
        return OperatorStyle::Bare;
    }
    let among_quotes = sign.or(bracket.filter(|_| quotes_all).copied()).filter(|_| has_quotes);
    if let Some(sign) = among_quotes.or_else(|| rules.iter().find_map(repeated_group)) {
        let is_bare = |token: &Token| token.kind == TokenKind::Name && !heads.contains(token.text);
        if !has_quotes || tokens().any(is_bare) {
            let message = format!("`{}` is read as an EBNF operator", sign.text);
            let hint = "`--notation ebnf` confirms this; `--notation textbook` makes it a terminal";
            context.warn(sign.span, message, hint);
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

fn ends_operand(token: &Token) -> bool {
    token.is_symbol() || token.is_punct(&CLOSERS) || token.is_punct(&POSTFIX)
}

fn starts_operand(token: &Token) -> bool {
    token.is_symbol() || token.is_punct(&OPENERS) || token.is_punct(&["?"])
}

fn has_iso_commas(rules: &[WrittenRule]) -> bool {
    let windows = |length| rules.iter().flat_map(move |rule| rule.body.windows(length));
    let commas = rules.iter().flat_map(|rule| &rule.body).filter(|it| it.is_punct(&[","])).count();
    let joins = |it: &&[Token]| {
        it[1].is_punct(&[","])
            && (ends_operand(&it[0]) || it[0].text == "-")
            && starts_operand(&it[2])
    };
    let lacks_comma = |it: &&[Token]| {
        let is_phrase =
            it.iter().all(|token| token.kind == TokenKind::Name || token.is_punct(&["?", "*"]));
        ends_operand(&it[0]) && starts_operand(&it[1]) && !is_phrase
    };
    commas > windows(2).filter(lacks_comma).count() && windows(3).filter(joins).count() == commas
}

/// The indices of each pair of brackets, and whether a bar stands directly between them.
fn pairs(body: &[Token]) -> Vec<(usize, usize, bool)> {
    let (mut open, mut pairs) = (Vec::<(usize, bool)>::new(), Vec::new());
    for (index, token) in body.iter().enumerate() {
        if token.is_punct(&OPENERS) {
            open.push((index, false));
        } else if let Some((start, has_bar)) = open.last_mut() {
            *has_bar |= token.kind == TokenKind::Bar;
            if token.kind == TokenKind::Punct && closer_of(body[*start].text) == token.text {
                pairs.push((*start, index, *has_bar));
                open.pop();
            }
        }
    }
    // In `bracket -> ( | )` each is an alternative.
    pairs.retain(|&(start, end, _)| end > start + 1 && body[start + 1].kind != TokenKind::Bar);
    pairs
}

pub fn closer_of(opener: &str) -> &'static str {
    OPENERS.iter().position(|it| *it == opener).map_or("", |index| CLOSERS[index])
}

/// `item*` hugs its operand and nothing else, unlike the marks of `E*T` and `E * T`.
fn is_postfix(body: &[Token], index: usize) -> bool {
    let (mark, next) = (&body[index], body.get(index + 1));
    let operand = index.checked_sub(1).map(|before| &body[before]);
    let has_operand = operand.is_some_and(|it| it.is_symbol() || CLOSERS.contains(&it.text));
    let ends_group = next.is_none_or(|it| it.kind == TokenKind::Bar || CLOSERS.contains(&it.text));
    let is_hugging =
        mark.gap == Gap::None && (ends_group || next.is_some_and(|it| it.gap != Gap::None));
    let follows_group =
        ends_group && operand.is_some_and(|it| it.text == ")" || it.kind == TokenKind::Quoted);
    mark.is_punct(&POSTFIX) && has_operand && (is_hugging || follows_group)
}

fn has_long_name(rule: &WrittenRule) -> bool {
    rule.head.text.chars().filter(|c| c.is_alphabetic()).count() > 1
}

/// The `*` of `(, item)*`, which is EBNF even where nothing is quoted.
fn repeated_group<'a>(rule: &WrittenRule<'a>) -> Option<Token<'a>> {
    let body = &rule.body;
    let is_repeated = |&(start, end, _): &(usize, usize, bool)| {
        body[start].text == "("
            && end > start + 2
            && end + 1 < body.len()
            && body[end + 1].gap == Gap::None
            && is_postfix(body, end + 1)
    };
    pairs(body)
        .into_iter()
        .find(is_repeated)
        .map(|(_, end, _)| body[end + 1])
        .filter(|_| has_long_name(rule))
}

/// A mark that makes little sense as a terminal.
fn sign_of_ebnf<'a>(rule: &WrittenRule<'a>) -> Option<Token<'a>> {
    let body = &rule.body;
    let bracket = pairs(body).into_iter().find(|&(start, end, has_bar)| {
        let first = &body[start + 1];
        let is_separator = first.kind == TokenKind::Punct && !first.is_punct(&OPENERS)
            || first.text.ends_with("op");
        let is_tail = first.text == "else"
            || is_separator
            || start > 0
                && body[start - 1].text == body[end - 1].text
                && body[start].text == "{"
                && first.text != rule.head.text;
        has_bar || body[start].text != "(" && is_tail
    });
    // Grammars of regular expressions have `R -> R*` and `F -> P*`, and of sums `S -> SS+`.
    let has_quotes = body.iter().any(|it| it.kind == TokenKind::Quoted);
    let is_repeated = |&index: &usize| {
        let operand = || &body[index - 1];
        is_postfix(body, index)
            && operand().kind != TokenKind::Class
            && operand().text != rule.head.text
            && (has_long_name(rule)
                || operand().kind == TokenKind::Quoted
                || has_quotes && operand().text == ")")
    };
    bracket
        .map(|(start, ..)| start)
        .or_else(|| (0..body.len()).find(is_repeated))
        .map(|index| body[index])
}

/// Marks the operators, and tells whether there are any.
pub fn mark<'a>(
    rules: &mut [WrittenRule<'a>],
    source: &'a str,
    style: OperatorStyle,
    context: &mut Context,
) -> bool {
    let heads: FxHashSet<&str> = rules.iter().map(|rule| rule.head.text).collect();
    let tokens = rules.iter().flat_map(|rule| &rule.body);
    let quoted: FxHashSet<&str> =
        tokens.filter(|it| it.kind == TokenKind::Quoted).map(|it| it.text).collect();
    for rule in rules.iter_mut() {
        match style {
            OperatorStyle::Textbook => mark_repeated_classes(&mut rule.body),
            OperatorStyle::Quoted { has_iso_commas } => {
                join_special_sequences(&mut rule.body, source);
                warn_of_unquoted(rule, &quoted, context);
                mark_quoted(&mut rule.body, has_iso_commas);
            }
            OperatorStyle::Bare => mark_bare(&mut rule.body),
            OperatorStyle::Listed => mark_listed(&mut rule.body, &heads),
        }
    }
    let has_operators =
        rules.iter().flat_map(|rule| &rule.body).any(|it| it.kind == TokenKind::Operator);
    if style == (OperatorStyle::Quoted { has_iso_commas: true }) && !quoted.contains(",") {
        context
            .messages
            .notes
            .push("a bare `,` only joins symbols; write `','` for a terminal".into());
    }
    let how = match style {
        OperatorStyle::Bare => "`[ ]`, `{ }`, `( | )` and the marks of `x* x+ x?` are operators",
        OperatorStyle::Listed => {
            "`[X]`, `{X}` and `Xopt` are operators, and spaced brackets terminals"
        }
        _ => return has_operators,
    };
    if has_operators {
        context
            .messages
            .notes
            .push(format!("{how}; `--notation textbook` reads them as terminals"));
    }
    has_operators
}

/// ISO's `? any character ?` is a terminal described in words.
fn join_special_sequences<'a>(body: &mut Vec<Token<'a>>, source: &'a str) {
    let mut joined: Vec<Token> = Vec::with_capacity(body.len());
    let mut rest = &body[..];
    while let [first, after @ ..] = rest {
        rest = after;
        if first.is_punct(&["?"])
            && !joined.last().is_some_and(ends_operand)
            && let Some(length @ 1..) = after.iter().take(32).position(|it| it.is_punct(&["?"]))
        {
            joined.push(Token {
                kind: TokenKind::Name,
                ..after[0].joined(&after[length - 1], source)
            });
            rest = &after[length + 1..];
        } else {
            joined.push(*first);
        }
    }
    *body = joined;
}

/// In `E -> E '+' T | ( E )` the writer probably forgot some quotes.
fn warn_of_unquoted(rule: &WrittenRule, quoted: &FxHashSet<&str>, context: &mut Context) {
    let body = &rule.body;
    let idle = pairs(body).into_iter().find(|&(start, end, _)| {
        body[start].text == "("
            && end == start + 2
            && !body.get(end + 1).is_some_and(|it| it.is_punct(&POSTFIX))
    });
    let infix = body.windows(3).find(|it| {
        it[1].is_punct(&["+", "*"])
            && it[0].can_be_head()
            && it[2].can_be_head()
            && (it[1].gap == Gap::None) == (it[2].gap == Gap::None)
    });
    let is_prefix = |it: &&[Token]| {
        it[0].is_punct(&["*"])
            && it[0].gap != Gap::None
            && it[1].gap == Gap::None
            && (it[1].is_symbol() || it[1].text == "(")
    };
    if let Some([star, _]) = body.windows(2).find(is_prefix) {
        let message = "this `*` does not repeat what follows it, as it would in ABNF";
        context.warn(star.span, message, "write `x*` to repeat `x`, and `'*'` for a terminal");
    }
    let suspects = idle.map(|(start, ..)| body[start]).into_iter().chain(infix.map(|it| it[1]));
    for mark in suspects.filter(|mark| !quoted.contains(mark.text)) {
        let message = format!(
            "`{}` is read as an EBNF operator, since other punctuation is quoted",
            mark.text
        );
        let hint = format!("write `'{}'` for a terminal, or use `--notation textbook`", mark.text);
        context.warn(mark.span, message, hint);
    }
}

fn mark_quoted(body: &mut [Token], has_iso_commas: bool) {
    let mut follows_operand = false;
    for token in body {
        let is_operator = token.is_punct(&OPENERS)
            || token.is_punct(&CLOSERS)
            || follows_operand && (token.is_punct(&POSTFIX) || token.is_punct(&["-"]))
            || has_iso_commas && token.is_punct(&[","]);
        follows_operand = ends_operand(token);
        if is_operator {
            token.kind = TokenKind::Operator;
        }
    }
}

fn mark_repeated_classes(body: &mut [Token]) {
    for index in 1..body.len() {
        if body[index - 1].kind == TokenKind::Class
            && body[index].gap == Gap::None
            && body[index].is_punct(&POSTFIX)
        {
            body[index].kind = TokenKind::Operator;
        }
    }
}

fn mark_bare(body: &mut [Token]) {
    let mut operators: Vec<usize> =
        (0..body.len()).filter(|&index| is_postfix(body, index)).collect();
    for (start, end, has_bar) in pairs(body) {
        if body[start].text != "(" || has_bar || end + 1 < body.len() && is_postfix(body, end + 1) {
            operators.extend([start, end]);
        }
    }
    operators.into_iter().for_each(|index| body[index].kind = TokenKind::Operator);
}

fn mark_listed(body: &mut Vec<Token>, heads: &FxHashSet<&str>) {
    for (start, end, _) in pairs(body) {
        if body[start].text != "(" && body[start + 1].gap == Gap::None && body[end].gap == Gap::None
        {
            (body[start].kind, body[end].kind) = (TokenKind::Operator, TokenKind::Operator);
        }
    }
    let mut marked: Vec<Token> = Vec::with_capacity(body.len());
    for token in body.iter() {
        let stem = token.text.strip_suffix("opt").map(|stem| stem.trim_end_matches(['_', '-']));
        match stem.filter(|_| token.kind == TokenKind::Name && !heads.contains(token.text)) {
            Some(stem)
                if stem.len() > 2
                    || heads.contains(stem)
                    || stem.is_empty()
                        && marked.last().is_some_and(|it| it.kind != TokenKind::Bar) =>
            {
                marked
                    .extend((!stem.is_empty()).then(|| token.part(0, stem.len(), TokenKind::Name)));
                marked.push(Token {
                    text: "?",
                    ..token.part(stem.len(), token.text.len(), TokenKind::Operator)
                });
            }
            _ => marked.push(*token),
        }
    }
    *body = marked;
}
