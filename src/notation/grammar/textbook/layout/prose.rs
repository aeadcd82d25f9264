//! Lines that are no part of a rule: titles and sentences, which are skipped, and mistyped rules,
//! which must not be.

use rustc_hash::FxHashSet;

use crate::notation::grammar::textbook::Context;
use crate::notation::grammar::textbook::scan::Line;
use crate::notation::grammar::textbook::token::{Token, TokenKind};
use crate::text::display::clip;
use crate::text::{Diagnostic, Span};

/// The symbols that the rules use.
type Symbols<'a> = FxHashSet<&'a str>;

pub fn skip_titles(
    lines: &[Line],
    known: &Symbols,
    context: &mut Context,
) -> Result<(), Diagnostic> {
    if let Some(line) = lines.iter().find(|line| resembles_rule(&line.tokens, known)) {
        return Err(not_a_rule(line, "->", context));
    }
    if let Some(first) = lines.first() {
        let title = clip(context.source.slice(first.span()), 40, "...");
        context.messages.notes.push(match lines.len() {
            1 => format!("skipped the title `{title}`"),
            count => format!("skipped {count} lines before the first rule, from `{title}`"),
        });
    }
    Ok(())
}

/// Skips a heading or a sentence among the rules or after them, with a warning.
pub fn skip(line: &Line, known: &Symbols, context: &mut Context) -> bool {
    let tokens = &line.tokens;
    let names = || tokens.iter().filter(|token| token.kind == TokenKind::Name);
    let words =
        names().filter(|it| it.text.chars().count() > 1 && !known.contains(it.text)).count();
    let mentions_symbol = tokens.iter().any(|token| known.contains(token.text));
    let is_heading =
        line.follows_blank && !mentions_symbol && tokens.iter().all(|it| it.kind != TokenKind::Bar)
            || tokens.iter().any(|it| it.is_punct(&[":", "："]));
    let is_set_apart =
        line.follows_blank || tokens.last().is_some_and(|it| it.is_punct(&[".", "?", "。"]));
    let is_sentence = is_set_apart && words >= 3 && words * 2 >= names().count();
    let is_prose = (is_heading && words > 0 || is_sentence || defines_set(tokens))
        && !resembles_rule(tokens, known)
        && tokens.iter().all(|token| token.kind != TokenKind::Bracketed || is_sentence);
    if is_prose {
        let hint = "start it with `#` if it is a comment, or with `|` if it is an alternative";
        context.warn(line.span(), "this line is not a rule, so it is skipped", hint);
    }
    is_prose
}

/// `V = {S, A}`, `G = (V, T, P, S)`
fn defines_set(tokens: &[Token]) -> bool {
    match tokens {
        [_, equals, open, rest @ ..] if equals.is_punct(&["=", ":"]) => {
            open.is_punct(&["{"])
                || open.is_punct(&["(", "<"]) && rest.iter().any(|it| it.text == ",")
        }
        _ => false,
    }
}

pub fn has_faulty_arrow(tokens: &[Token]) -> bool {
    matches!(tokens, [name, arrow, ..] if name.can_be_head()
        && (arrow.is_weak_arrow() || arrow.is_punct(&["-", ">", "–", "—", "~>", "-<", ";:=", ":;="])))
}

fn resembles_rule(tokens: &[Token], known: &Symbols) -> bool {
    let is_known = |token: &Token| known.contains(token.text);
    let symbols = || tokens.iter().filter(|token| token.is_symbol());
    let is_short = |token: &Token| token.text.chars().count() == 1;
    // `Start: S` and `Nonterminals: S, A` only talk about the symbols.
    let is_caption = matches!(tokens, [name, colon, ..] if colon.text == ":" && !is_known(name) && !is_short(name));
    let words = symbols().skip(1).filter(|it| !is_known(it) && !is_short(it)).count();
    let is_mostly_symbols = words * 2 <= symbols().count() && !is_caption;
    let has_bar = tokens.iter().any(|token| token.kind == TokenKind::Bar);
    let is_in_braces = tokens.iter().any(|token| token.is_punct(&["{"]));
    let mentions_symbol = tokens.iter().skip(1).any(is_known);
    !defines_set(tokens)
        && (has_bar && (!is_in_braces && is_mostly_symbols || has_faulty_arrow(tokens))
            || tokens.iter().take(2).any(|token| token.kind == TokenKind::Arrow)
            || has_faulty_arrow(tokens)
                && is_mostly_symbols
                && (mentions_symbol || is_known(&tokens[0]))
            || mentions_symbol
                && symbols().all(|it| is_known(it) || is_short(it) || it.kind != TokenKind::Name)
                && !is_caption)
}

pub fn not_a_rule(line: &Line, arrow: &str, context: &Context) -> Diagnostic {
    let tokens = &line.tokens;
    let strong = tokens.iter().position(|token| token.kind == TokenKind::Arrow);
    match (strong, &tokens[..]) {
        (Some(0), [first, ..]) => {
            context.error(first.span, "this rule has no left side", "put a nonterminal before the arrow")
        }
        (Some(index), [first, ..]) if first.kind != TokenKind::Bar => context.error(
            first.span.to(tokens[index - 1].span),
            "the left side of a rule must be one nonterminal",
            "start each rule with a name, like `expr` or `<an expression>`",
        ),
        (_, [first, ..]) if first.kind == TokenKind::Bar => context.error(
            first.span,
            "this alternative belongs to no rule",
            format!("start the rule with its nonterminal and `{arrow}`"),
        ),
        (_, [name, found, ..]) if has_faulty_arrow(tokens) => context.error(
            found.span,
            format!("expected `{arrow}` after `{}`, but found `{}`", name.word().label(), found.text),
            "use the same arrow in every rule, with no space inside it",
        ),
        _ => context.error(
            line.span(),
            "this line is not a rule: it has no arrow",
            format!("write `A {arrow} x y`; start a further alternative with `|`, and a comment with `#`"),
        ),
    }
}

pub fn no_rules(lines: &[Line], context: &Context) -> Diagnostic {
    let known = Symbols::default();
    let suspect =
        lines.iter().find(|it| resembles_rule(&it.tokens, &known) || has_faulty_arrow(&it.tokens));
    match suspect {
        Some(line) => not_a_rule(line, "->", context),
        None => context.error(
            lines.first().map_or(Span::empty(0), Line::span),
            "the grammar has no rules",
            "write one rule a line, like `E -> E + T | T`",
        ),
    }
}
