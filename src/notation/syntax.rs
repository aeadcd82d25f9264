//! The notation of SYNTAX: `<A> = x <B> ;`, one alternative a rule.
//!
//! White space parts the symbols. `#;` is a terminal that looks like the notation's punctuation,
//! `%name` is a token with a pattern, and `*` in column 1 starts a comment.

use std::sync::Arc;

use super::directives::Directives;
use super::draft::{Draft, Production};
use super::reading::Remarks;
use super::word::{Shape, Word};
use crate::text::{Diagnostic, Place, Source, Span};

/// BNF can also be written `<A> = x | y`, so the rules must end with `;` and use no bare bar.
pub fn recognises(text: &str) -> bool {
    let lines = || text.lines().filter(|line| !line.starts_with('*'));
    let words = || lines().flat_map(str::split_whitespace);
    let heads = lines().filter(|line| head(line).is_some()).count();
    let escapes = words()
        .any(|word| word.len() > 1 && word.starts_with('#') && !word.contains(char::is_alphabetic));
    let tokens = lines()
        .filter_map(head)
        .flat_map(|(_, body)| body.split_whitespace())
        .any(|word| word_shape(word).0 == Shape::Named && !matches!(word, "%prec" | "%empty"));
    let ended = lines().filter(|line| line.trim_end().ends_with(';')).count();
    let other_notation = words()
        .any(|word| matches!(word, "|" | "," | "ε") && word != "," || word.starts_with('\''));
    heads > 0 && (escapes || tokens || ended * 2 > heads && !other_notation)
}

/// The name in the `<name> =` that starts a line, and what follows.
fn head(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let (name, rest) = line.split_at(bracketed(line)?);
    Some((name, rest.trim_start().strip_prefix('=').filter(|body| !body.starts_with(['=', '>']))?))
}

/// The length of the `<name>` that starts `text`.
fn bracketed(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<').filter(|inner| inner.starts_with(char::is_alphanumeric))?;
    let end = inner.find(['<', '>'])?;
    inner[end..].starts_with('>').then_some(end + 2)
}

fn word_shape(text: &str) -> (Shape, &str) {
    match text.split_at_checked(1) {
        Some(("#", rest)) if !rest.is_empty() => (Shape::Quoted, rest),
        Some(("%", rest)) if rest.starts_with(char::is_alphabetic) => (Shape::Named, rest),
        _ => (Shape::Bare, text),
    }
}

fn word(place: &Place) -> Word {
    match word_shape(place.text()) {
        (Shape::Bare, _) => Word::spaced(place),
        (shape, text) => Word::new(text, shape, place.span),
    }
}

pub fn read(source: &Arc<Source>, _remarks: &mut Remarks) -> Result<Draft, Diagnostic> {
    let whole = source.whole();
    let (mut productions, mut directives) = (Vec::new(), Directives::default());
    let mut open: Option<Production> = None;
    let unended = |rule: &Production| {
        Diagnostic::error(format!("this rule of `{}` has no `;` at its end", rule.lhs.label()))
            .at(source.place(rule.span))
            .hint("end it with ` ;`; the terminal `;` is written `#;`")
    };
    for line in source.text().lines().filter(|line| !line.starts_with('*')) {
        if open.is_none() && directives.read(&whole.of(line), word)? {
            continue;
        }
        if let Some(rule) = open.as_ref().filter(|_| head(line).is_some() && line.starts_with('<'))
        {
            return Err(unended(rule));
        }
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            if let Some(rule) = &mut open {
                let spaced = || rest.find(char::is_whitespace).unwrap_or(rest.len());
                let (text, after) = rest.split_at(bracketed(rest).unwrap_or_else(spaced));
                rest = after.trim_start();
                let place = whole.of(text);
                if text == ";" {
                    productions.extend(open.take().map(take_precedence));
                    continue;
                }
                rule.span = rule.span.to(place.span);
                rule.rhs.push(word(&place));
            } else if let Some((name, body)) = head(rest) {
                let lhs = word(&whole.of(name));
                let span = Span::to(lhs.span, whole.of(&body[..0]).span);
                open = Some(Production { lhs, rhs: Vec::new(), precedence: None, span });
                rest = body.trim_start();
            } else {
                return Err(Diagnostic::error("expected a rule, like `<A> = x <B> ;`")
                    .at(whole.of(rest.trim_end()))
                    .hint("a bare `;` ends a rule, so the terminal is written `#;`; a comment has `*` in column 1"));
            }
        }
    }
    match open {
        Some(rule) => Err(unended(&rule)),
        None => Ok(Draft { source: Arc::clone(source), productions, directives }),
    }
}

fn take_precedence(mut rule: Production) -> Production {
    if matches!(&rule.rhs[..], [.., mark, _] if mark.shape == Shape::Named && mark.text == "prec") {
        rule.precedence = rule.rhs.pop();
        rule.rhs.pop();
    }
    rule
}
