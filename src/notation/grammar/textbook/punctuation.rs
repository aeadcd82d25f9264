//! Marks that may be the notation's or the language's: a rule's final `;`, `/` for `|`, a bar before
//! the first alternative, and the dots of a range.

use super::layout::Layout;
use super::scan::is_range;
use super::token::{Gap, Token, TokenKind};
use super::{Context, WrittenRule, epsilon};

/// Drops the `;`, `.` or `,` that ends each rule.
pub fn drop_terminators(layout: &mut Layout, context: &mut Context) {
    let rules = &mut layout.rules;
    let ends =
        |rule: &WrittenRule, marks: &[&str]| rule.body.last().is_some_and(|it| it.is_punct(marks));
    let Some((last, others)) = rules.split_last() else { return };
    let count = |mark| rules.iter().filter(|rule| ends(rule, &[mark])).count();
    const MARKS: [&str; 6] = [";", ".", ",", "；", "。", "，"];
    let commonest = MARKS.into_iter().max_by_key(|mark| (count(mark), ends(&rules[0], &[mark])));
    let mark = commonest.unwrap_or_default();
    let Some(&example) = rules.iter().find(|it| ends(it, &[mark])).and_then(|it| it.body.last())
    else {
        return;
    };
    let pairs = || rules.iter().flat_map(|rule| rule.body.windows(2));
    let is_used = pairs().any(|pair| pair[0].is_punct(&[mark]));
    let ends_alternative =
        pairs().any(|pair| pair[0].is_punct(&[mark]) && pair[1].kind == TokenKind::Bar);
    let is_quoted =
        pairs().flatten().any(|token| token.kind == TokenKind::Quoted && token.text == mark);
    // No terminal follows ε, and none comes twice at a rule's end.
    let is_certain = rules.iter().any(|rule| {
        matches!(&rule.body[..], [.., before, end] if end.is_punct(&[mark])
            && (before.is_punct(&[mark]) || epsilon::is_epsilon(before) || end.gap == Gap::Line))
    });
    let has_strong_arrow = layout.arrow.kind == TokenKind::Arrow;
    let ends_all = count(mark) == rules.len();
    // As in a sentence: `S → aA, A → b.`
    let is_enumeration = others.iter().all(|rule| ends(rule, &[mark]))
        && !others.is_empty()
        && (ends(last, &[".", "。"]) && others.len() > 1
            || is_certain
            || mark != ";" && mark != "." && example.gap == Gap::None);
    let is_statement = rules.len() == 1
        && mark == ";"
        && has_strong_arrow
        && (last.body.iter().any(|token| token.is_punct(&["=", ":=", "{"]))
            || last.body.iter().all(|token| token.kind != TokenKind::Bar));

    let is_sure =
        (context.quotes_punctuation || is_quoted) && count(mark) * 2 >= rules.len() && mark != ",";
    let is_terminator = is_sure
        || (ends_all && (!layout.is_one_per_line || is_certain) || is_enumeration)
            && (is_certain || !ends_alternative && !is_statement);
    let quote_it = format!("write `'{mark}'` for a terminal");
    if !is_terminator {
        let lacks_one = count(mark) + 1 == rules.len() && (count(mark) > 1 || !has_strong_arrow);
        if ends_all && !ends_alternative || lacks_one && !is_used {
            let message = format!("`{mark}` is read as a terminal, not as the end of a rule");
            let hint = format!("{quote_it}; to end rules, put it after every one or after none");
            context.warn(example.span, message, hint);
        }
        return;
    }
    let is_doubtful = is_used || rules.len() == 1 && has_strong_arrow;
    if !is_sure && !is_certain && is_doubtful {
        let message =
            format!("the last `{mark}` is read as the end of the rule, not as a terminal");
        context.warn(example.span, message, quote_it);
    } else if !is_sure && has_strong_arrow {
        context.messages.notes.push(format!("each rule's last `{mark}` ends it; {quote_it}"));
    }
    let final_rule = rules.len() - 1;
    for (index, rule) in rules.iter_mut().enumerate() {
        if ends(rule, &[mark]) || is_enumeration && index == final_rule && ends(rule, &[".", "。"])
        {
            rule.body.pop();
        }
    }
}

/// `S -> aSb / ε`, and the ordered choice of PEG and ABNF.
pub fn read_slashes(rules: &mut [WrittenRule], context: &mut Context) {
    let tokens = || rules.iter().flat_map(|rule| &rule.body);
    let is_slash = |token: &Token| token.is_punct(&["/"]);
    let Some(&first) = tokens().find(|token| is_slash(token)) else { return };
    if tokens().any(|token| token.kind == TokenKind::Bar) {
        return;
    }
    let beside_empty = rules
        .iter()
        .flat_map(|rule| rule.body.windows(2))
        .any(|pair| pair.iter().any(is_slash) && pair.iter().any(epsilon::is_spelling));
    let has_operators = tokens().any(|token| token.is_punct(&["*", "-", "×"]));
    // If each rule of `S -> aS / b` were one alternative, S would derive nothing.
    let mut heads: Vec<&str> = rules.iter().map(|rule| rule.head.text).collect();
    heads.sort_unstable();
    let has_one_rule_each = heads.windows(2).all(|pair| pair[0] != pair[1]);
    let is_endless = has_one_rule_each
        && rules.iter().any(|rule| {
            rule.body.iter().any(is_slash)
                && rule.body.iter().any(|it| it.text.contains(rule.head.text))
        });
    if beside_empty || is_endless || context.quotes_punctuation {
        context
            .messages
            .notes
            .push("`/` parts alternatives; write `'/'` for a terminal".to_owned());
        let slashes = rules.iter_mut().flat_map(|rule| &mut rule.body).filter(|it| is_slash(it));
        slashes.for_each(|slash| slash.kind = TokenKind::Bar);
    } else if has_one_rule_each && !has_operators {
        context.warn(first.span, "`/` is read as a terminal", "to part alternatives, write `|`");
    }
}

/// ML's habit of a bar before every alternative, which in Yacc means an empty first one.
pub fn drop_leading_bars(layout: &mut Layout, context: &mut Context) {
    let is_stacked = |rule: &WrittenRule| {
        rule.body.iter().any(|token| token.kind == TokenKind::Bar && token.gap == Gap::Line)
    };
    let leads = |rule: &WrittenRule| is_stacked(rule) && rule.body[0].kind == TokenKind::Bar;
    let has_way_out = |rule: &WrittenRule| {
        let mut alternatives = rule.body[1..].split(|token| token.kind == TokenKind::Bar);
        alternatives.any(|tokens| tokens.iter().all(|token| token.text != rule.head.text))
    };
    let stacked: Vec<&WrittenRule> = layout.rules.iter().filter(|rule| is_stacked(rule)).collect();
    let Some(first) = stacked.first() else { return };
    if !stacked.iter().all(|rule| leads(rule) && has_way_out(rule)) {
        return;
    }
    let (span, bars) =
        (first.body[0].span, first.body.iter().filter(|it| it.kind == TokenKind::Bar).count());
    let hint = "write `ε` for an empty alternative, or else leave out this `|`";
    if stacked.len() == 1 && bars == 1 {
        context.warn(span, "the alternative before this `|` is read as empty", hint);
        return;
    }
    context.warn(span, "a `|` before a rule's first alternative is read as layout, not as ε", hint);
    for rule in layout.rules.iter_mut().filter(|rule| leads(rule)) {
        rule.body.remove(0);
    }
}

/// `"a".."z"`, and `0 | 1 | … | 9`.
pub fn read_ranges(rule: &mut WrittenRule) {
    let character = |token: &Token| {
        let mut chars = token.text.chars();
        chars.next().filter(|_| {
            chars.next().is_none() && matches!(token.kind, TokenKind::Name | TokenKind::Quoted)
        })
    };
    let range = |first: &Token, dots: &Token, last: &Token| {
        let is_quoted = first.kind == TokenKind::Quoted && last.kind == TokenKind::Quoted;
        let ends = (character(first)?, character(last)?);
        let is_dots =
            dots.is_punct(&["..", "...", "....", "…", "⋯"]) || is_quoted && dots.is_punct(&["-"]);
        (is_dots && is_range(ends.0, ends.1)).then_some(ends)
    };
    let is_bar = |token: &Token| token.kind == TokenKind::Bar;
    let mut body: Vec<Token> = Vec::with_capacity(rule.body.len());
    for (index, &last) in rule.body.iter().enumerate() {
        let ends_alternative = rule.body.get(index + 1).is_none_or(is_bar);
        let found = match &body[..] {
            [.., first, left, dots, right] if is_bar(left) && is_bar(right) => {
                range(first, dots, &last).map(|it| (4, it))
            }
            [.., first, a, b] if is_bar(a) != is_bar(b) => {
                range(first, if is_bar(a) { b } else { a }, &last).map(|it| (3, it))
            }
            _ => None,
        };
        let found = found.or_else(|| match &body[..] {
            [.., first, dots] => range(first, dots, &last).map(|it| (2, it)),
            _ => None,
        });
        // Bare `[ a .. b ]` is Pascal's subrange, and `A .. B` has nonterminals.
        let found = found.filter(|&(length, (first, _))| {
            let starts_alternative = body[..body.len() - length].last().is_none_or(is_bar);
            last.kind == TokenKind::Quoted
                || starts_alternative
                    && ends_alternative
                    && (length > 2 || !first.is_uppercase() || last.text == "Z")
        });
        match found {
            Some((length, (from, to))) => {
                let first = body[body.len() - length];
                body.truncate(body.len() - length);
                body.push(Token {
                    kind: TokenKind::Range(from, to),
                    span: first.span.to(last.span),
                    ..first
                });
            }
            None => body.push(last),
        }
    }
    rule.body = body;
}
