//! The notation of SYNTAX: `<A> = x <B> ;`, one alternative a rule.
//!
//! White space parts the symbols. `#;` is a terminal that looks like the notation's punctuation,
//! `%name` is a token with a pattern, and `*` in column 1 starts a comment.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::directives::Directives;
use super::raw::{Production, RawGrammar};
use crate::notation::parsed::ReaderMessages;
use crate::notation::word::{Shape, Word};
use crate::text::display::{clip, head as clipped};
use crate::text::{Diagnostic, Place, Source, Span};

const MAX_NAME: usize = 250;

/// BNF can also be written `<A> = x | y ;`, so either `#x` or `%name` must be there, or nothing that
/// only BNF has.
pub fn recognises(text: &str) -> bool {
    let rules: Vec<(&str, &str)> = text.lines().filter_map(head).collect();
    let words = || rules.iter().flat_map(|(_, body)| body.split_whitespace());
    let has_own_marks = words().any(|word| match word_shape(word) {
        (Shape::Named, name) => !matches!(name, "prec" | "empty"),
        (Shape::Quoted, text) => !text.contains(char::is_alphanumeric),
        _ => false,
    });
    let lines = || text.lines().filter(|line| !is_comment(line) && !line.starts_with('%'));
    let ended = lines().filter(|line| line.trim_end().ends_with(';')).count();
    let has_bars = lines().any(|line| line.contains('|'));
    let is_bnf = has_bars && has_one_rule_each(rules.iter().map(|rule| rule.0))
        || words().any(|word| word.len() > 2 && word.starts_with(['\'', '"']) || word == "ε");
    !rules.is_empty() && (has_own_marks || ended * 2 > rules.len() && !is_bnf)
}

fn has_one_rule_each<'a>(mut heads: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = FxHashSet::default();
    heads.all(|head| seen.insert(head))
}

fn is_comment(line: &str) -> bool {
    ["*", "# ", "//"].iter().any(|mark| line.starts_with(mark))
}

/// The name in the `<name> =` that starts a line, and what follows.
fn head(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let (name, rest) = line.split_at(bracketed(line)?);
    Some((name, rest.trim_start().strip_prefix('=').filter(|body| !body.starts_with(['=', '>']))?))
}

/// The length of the `<name>` that starts `text`.
fn bracketed(text: &str) -> Option<usize> {
    let inner = clipped(text, MAX_NAME)
        .strip_prefix('<')
        .filter(|inner| inner.starts_with(char::is_alphanumeric))?;
    let end = inner.find(['<', '>'])?;
    inner[end..].starts_with('>').then_some(end + 2)
}

/// A terminal ends at white space, or at the `;` that ends its line.
fn terminal_length(text: &str) -> usize {
    let length = text.find(char::is_whitespace).unwrap_or(text.len());
    let is_last = text[length..].trim_start().is_empty();
    let has_end = is_last && length > 1 && text[..length].ends_with(';') && !text.starts_with('#');
    length - usize::from(has_end)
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

pub fn read(source: &Arc<Source>, messages: &mut ReaderMessages) -> Result<RawGrammar, Diagnostic> {
    let whole = source.whole();
    let (mut productions, mut directives) = (Vec::new(), Directives::default());
    let mut open: Option<Production> = None;
    let unended = |rule: &Production| {
        Diagnostic::error(format!("this rule of `{}` has no `;` at its end", rule.lhs.label()))
            .at(source.place(rule.span))
            .hint("end it with ` ;`; the terminal `;` is written `#;`")
    };
    for line in source.text().lines().filter(|line| !is_comment(line)) {
        if open.is_none() && directives.read(&whole.of(line), word)? {
            continue;
        }
        if productions.is_empty() && open.is_none() && !line.contains(['<', '=']) {
            messages.notes.extend(
                (!line.trim().is_empty())
                    .then(|| format!("skipped the title `{}`", clip(line.trim(), 40, "..."))),
            );
            continue;
        }
        if let Some(rule) = open.as_ref().filter(|_| head(line).is_some() && line.starts_with('<'))
        {
            return Err(unended(rule));
        }
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            if let Some(rule) = &mut open {
                let (text, after) =
                    rest.split_at(bracketed(rest).unwrap_or_else(|| terminal_length(rest)));
                rest = after.trim_start();
                let place = whole.of(text);
                if text == ";" {
                    productions.extend(open.take());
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
    if let Some(rule) = open {
        return Err(unended(&rule));
    }
    let productions =
        read_bars(productions, source, messages).into_iter().map(take_precedence).collect();
    Ok(RawGrammar { source: Arc::clone(source), productions, directives })
}

/// The notation has no alternatives, but someone who gives each nonterminal one rule means them.
fn read_bars(
    rules: Vec<Production>,
    source: &Arc<Source>,
    messages: &mut ReaderMessages,
) -> Vec<Production> {
    let Some(bar) = rules.iter().flat_map(|rule| &rule.rhs).find(|word| word.is_bare("|")) else {
        return rules;
    };
    let parts = has_one_rule_each(rules.iter().map(|rule| rule.lhs.text.as_str()));
    let reading = if parts { "parting alternatives" } else { "a terminal" };
    let warning =
        Diagnostic::warning(format!("`|` is read as {reading}")).at(source.place(bar.span));
    messages.warnings.push(warning.hint(
        "write `#|` for a terminal, and a rule for each alternative; or use `--notation textbook`",
    ));
    let mut split = Vec::new();
    for Production { lhs, rhs, span, .. } in rules {
        for symbols in rhs.split(|word| parts && word.is_bare("|")) {
            split.push(Production {
                lhs: lhs.clone(),
                rhs: symbols.to_vec(),
                precedence: None,
                span,
            });
        }
    }
    split
}

fn take_precedence(mut rule: Production) -> Production {
    if matches!(&rule.rhs[..], [.., mark, _] if mark.shape == Shape::Named && mark.text == "prec") {
        rule.precedence = rule.rhs.pop();
        rule.rhs.pop();
    }
    rule
}
