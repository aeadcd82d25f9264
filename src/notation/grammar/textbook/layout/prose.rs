//! Handles the lines that belong to no rule. Titles and sentences are skipped, but a mistyped rule
//! must be an error, since skipping it would change the grammar.
//!
//! ```text
//! Exercise 4.2                            a title: skipped with a note
//! S -> A b
//! Start: S                                a caption: skipped with a warning
//! Show that this grammar is not LR(0).    a sentence: skipped with a warning
//! A = a                                   a rule with a wrong arrow: an error
//! ```

use rustc_hash::FxHashSet;

use crate::notation::grammar::textbook::Context;
use crate::notation::grammar::textbook::scan::Line;
use crate::notation::grammar::textbook::token::{Token, TokenKind, span_of};
use crate::text::display::clip;
use crate::text::{Diagnostic, Span};

/// The texts of symbols that the rules are known to use.
pub type KnownSymbols<'a> = FxHashSet<&'a str>;

/// Skips the lines before the first rule with a note, unless one of them resembles a rule.
pub fn skip_titles(
    lines: &[Line],
    known: &KnownSymbols,
    context: &mut Context,
) -> Result<(), Diagnostic> {
    if let Some(line) = lines.iter().find(|line| resembles_rule(&line.tokens, known)) {
        return Err(not_a_rule_error(line, "->", context));
    }
    if let Some(first) = lines.first() {
        let title = clip(context.source.slice(first.span()), 40, "...");
        context.note(match lines.len() {
            1 => format!("skipped the title `{title}`"),
            count => format!("skipped {count} lines before the first rule, from `{title}`"),
        });
    }
    Ok(())
}

/// Whether a line among the rules or after them is prose. If so, warns that it is skipped.
pub fn skip_if_prose(line: &Line, known: &KnownSymbols, context: &mut Context) -> bool {
    let is_prose = is_prose(line, known);
    if is_prose {
        let hint = "start it with `#` if it is a comment, or with `|` if it is an alternative";
        context.warn(line.span(), "this line is not a rule, so it is skipped", hint);
    }
    is_prose
}

/// Whether a line is a heading, a sentence or the definition of a set, and resembles no rule.
fn is_prose(line: &Line, known: &KnownSymbols) -> bool {
    let tokens = &line.tokens;
    let names = || tokens.iter().filter(|token| token.is_name());
    let is_unknown_word =
        |name: &&Token| name.text.chars().count() > 1 && !known.contains(name.text);
    let unknown_words = names().filter(is_unknown_word).count();

    // A sentence is set apart by a blank line or a full stop, and is mostly unknown words.
    let is_set_apart = line.follows_blank || line.last_token().is_punct(&[".", "?", "。"]);
    let is_sentence = is_set_apart && unknown_words >= 3 && unknown_words * 2 >= names().count();

    // A heading has a colon, or follows a blank line and has nothing in common with the rules.
    let has_colon = tokens.iter().any(|token| token.is_punct(&[":", "："]));
    let is_unrelated = !tokens.iter().any(|token| token.is_bar() || known.contains(token.text));
    let is_heading = unknown_words > 0 && (has_colon || (line.follows_blank && is_unrelated));

    // Only a sentence may mention a `<name>`.
    let has_bracketed_name = tokens.iter().any(|token| token.kind == TokenKind::Bracketed);
    let looks_like_prose =
        is_sentence || (!has_bracketed_name && (is_heading || defines_set(tokens)));
    looks_like_prose && !resembles_rule(tokens, known)
}

/// Whether the line is part of a formal definition, like `V = {S, A}` or `G = (V, T, P, S)`.
fn defines_set(tokens: &[Token]) -> bool {
    let [_, equals, opener, members @ ..] = tokens else { return false };
    let is_set = opener.is_punct(&["{"]);
    let is_tuple = opener.is_punct(&["(", "<"]) && members.iter().any(|token| token.text == ",");
    equals.is_punct(&["=", ":"]) && (is_set || is_tuple)
}

/// Whether the line starts with a name and then a weak or a broken arrow: `A = a`, `A - > a`.
pub fn has_wrong_arrow(tokens: &[Token]) -> bool {
    const BROKEN_ARROWS: [&str; 8] = ["-", ">", "–", "—", "~>", "-<", ";:=", ":;="];
    let [name, arrow, ..] = tokens else { return false };
    name.can_be_head() && (arrow.is_weak_arrow() || arrow.is_punct(&BROKEN_ARROWS))
}

/// Whether a line that starts no rule was probably meant as a rule or an alternative.
fn resembles_rule(tokens: &[Token], known: &KnownSymbols) -> bool {
    if defines_set(tokens) {
        return false;
    }
    // `-> a b` lacks its head, and `'a' -> b` has a wrong one.
    if tokens.iter().take(2).any(Token::is_strong_arrow) {
        return true;
    }
    // `A = a | b` has a wrong arrow and a bar.
    let has_bar = tokens.iter().any(Token::is_bar);
    if has_bar && has_wrong_arrow(tokens) {
        return true;
    }

    // The remaining signs are weaker. A caption such as `Start: S` or `Nonterminals: S, A` shows
    // them too, but only talks about the symbols.
    let is_known = |token: &Token| known.contains(token.text);
    let is_unknown_word = |token: &Token| !is_known(token) && token.text.chars().count() != 1;
    if matches!(tokens, [name, colon, ..] if colon.text == ":" && is_unknown_word(name)) {
        return false;
    }
    let symbols = || tokens.iter().filter(|token| token.is_symbol());
    let unknown_words = symbols().skip(1).filter(|symbol| is_unknown_word(symbol)).count();
    let is_mostly_symbols = unknown_words * 2 <= symbols().count();

    // `term term * factor | factor` has alternatives, but `{ w | w is even }` describes a set.
    let has_brace = tokens.iter().any(|token| token.is_punct(&["{"]));
    let has_alternatives = has_bar && !has_brace && is_mostly_symbols;
    // `A = a` has a wrong arrow and a known symbol.
    let is_rule_but_for_arrow =
        has_wrong_arrow(tokens) && is_mostly_symbols && tokens.iter().any(is_known);
    // `S a A b` has no arrow, but nothing else than symbols.
    let has_only_symbols = tokens.iter().skip(1).any(is_known)
        && !tokens.iter().any(|token| token.is_name() && is_unknown_word(token));
    has_alternatives || is_rule_but_for_arrow || has_only_symbols
}

/// The error for a line that was meant as a rule, saying what is wrong with it. `arrow` is the
/// arrow to recommend.
pub fn not_a_rule_error(line: &Line, arrow: &str, context: &Context) -> Diagnostic {
    let tokens = &line.tokens;
    let first = tokens[0];
    if first.is_bar() {
        let hint = format!("start the rule with its nonterminal and `{arrow}`");
        context.error(first.span, "this alternative belongs to no rule", hint)
    } else if first.is_strong_arrow() {
        let hint = "put a nonterminal before the arrow";
        context.error(first.span, "this rule has no left side", hint)
    } else if let Some(index) = tokens.iter().position(Token::is_strong_arrow) {
        let message = "the left side of a rule must be one nonterminal";
        let hint = "start each rule with a name, like `expr` or `<an expression>`";
        context.error(span_of(&tokens[..index]), message, hint)
    } else if has_wrong_arrow(tokens) {
        let head = first.to_word().label();
        let found = tokens[1];
        let message = format!("expected `{arrow}` after `{head}`, but found `{}`", found.text);
        let hint = "use the same arrow in every rule, with no space inside it";
        context.error(found.span, message, hint)
    } else {
        let hint = format!(
            "write `A {arrow} x y`; start a further alternative with `|`, and a comment with `#`"
        );
        context.error(line.span(), "this line is not a rule: it has no arrow", hint)
    }
}

/// The error for a file in which no line starts a rule. It points to a near miss if there is one.
pub fn no_rules_error(lines: &[Line], context: &Context) -> Diagnostic {
    let known = KnownSymbols::default();
    let is_near_miss =
        |line: &&Line| resembles_rule(&line.tokens, &known) || has_wrong_arrow(&line.tokens);
    if let Some(line) = lines.iter().find(is_near_miss) {
        return not_a_rule_error(line, "->", context);
    }
    let span = lines.first().map_or(Span::empty(0), Line::span);
    let hint = "write one rule a line, like `E -> E + T | T`";
    context.error(span, "the grammar has no rules", hint)
}
