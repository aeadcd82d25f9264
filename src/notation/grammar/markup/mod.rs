//! Takes off the typography, Markdown, LaTeX and mathematical type that a pasted grammar comes
//! wrapped in. Every line keeps its number.

use std::borrow::Cow;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::directives;
use super::textbook::strong_arrow_length;
use crate::notation::parsed::ReaderMessages;
use crate::text::{Diagnostic, Source, plain_forms};

const LATEX_ARROWS: [&str; 6] =
    ["to", "rightarrow", "longrightarrow", "Rightarrow", "Longrightarrow", "mapsto"];

pub fn strip(source: &Arc<Source>, messages: &mut ReaderMessages) -> Arc<Source> {
    let text = without_typography(source.text());
    let has_fences = text.lines().filter(|line| is_fence(line)).count() > 1;
    if has_fences {
        messages.warnings.extend(unfenced_rule(source));
    }
    Source::new(source.name(), without_markup(&text, has_fences))
}

fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|it| line.trim_start().starts_with(it))
}

/// Each line but the fences themselves, and whether it is inside one.
fn by_fences(text: &str) -> impl Iterator<Item = Option<(&str, bool)>> {
    text.lines().scan(false, |fenced, line| {
        *fenced ^= is_fence(line);
        Some((!is_fence(line)).then_some((line, *fenced)))
    })
}

/// What stands outside the fences is taken for prose, but a line that starts like a rule may be one.
fn unfenced_rule(source: &Arc<Source>) -> Option<Diagnostic> {
    let starts_like_rule = |line: &str| {
        let line = line.trim_start_matches(|c: char| !c.is_alphanumeric());
        let arrow = line.char_indices().find(|&(at, _)| strong_arrow_length(&line[at..]).is_some());
        arrow.is_some_and(|(at, _)| line[..at].split_whitespace().count() == 1)
    };
    let (line, _) = by_fences(source.text())
        .flatten()
        .find(|&(line, fenced)| !fenced && starts_like_rule(line))?;
    let warning = Diagnostic::warning("this line is outside the code blocks, so it is skipped");
    Some(warning.at(source.whole().of(line).trim()).hint("if it is a rule, move it into one"))
}

/// Patterns are left alone: they may well mean a curly quote.
fn without_typography(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let pattern = directives::pattern_range(line).unwrap_or_default();
        plain += &plain_forms(&line[..pattern.start]);
        plain += &line[pattern.clone()];
        plain += &plain_forms(&line[pattern.end..]);
    }
    plain
}

fn without_markup(text: &str, has_fences: bool) -> String {
    let is_latex = text.split('\\').skip(1).any(|after| LATEX_ARROWS.contains(&command(after)))
        && !text.contains("->")
        && !text.contains("::=");
    let mut stripped = String::with_capacity(text.len());
    for (line, fenced) in by_fences(text).map(Option::unwrap_or_default) {
        if directives::split(line).is_some() {
            stripped += line;
        } else if (fenced || !has_fences) && !is_ruler(line) {
            let line = without_code_span(line);
            let line = if is_latex { without_latex(&line).into() } else { line };
            line.chars().for_each(|c| push_upright(&mut stripped, c));
        }
        stripped.push('\n');
    }
    stripped
}

fn is_ruler(line: &str) -> bool {
    let line = line.trim();
    line.chars().count() > 3 && line.chars().all(|c| "-=_*─━".contains(c)) || line == "---"
}

/// ``- `S -> a` ``: the backquotes hold a whole rule, not one terminal.
fn without_code_span(line: &str) -> Cow<'_, str> {
    match line.trim_end().strip_suffix('`').and_then(|it| it.split_once('`')) {
        Some((before, code)) if !before.contains(char::is_alphabetic) && !code.contains('`') => {
            let is_alternative = before.contains('|');
            if is_alternative { line.into() } else { format!("{before}{code}").into() }
        }
        _ => line.into(),
    }
}

/// Equation editors write 𝑆 for S, and the Symbol font has letters of its own.
fn push_upright(text: &mut String, c: char) {
    match c {
        '\u{1D400}'..='\u{1D7FF}' | 'ℎ' => text.extend([c].into_iter().nfkc()),
        '\u{F065}' => text.push('ε'),
        '\u{F06C}' => text.push('λ'),
        '\u{F07C}' | '\u{F0BD}' | '\u{F0E7}' => text.push('|'),
        '\u{F0A2}' => text.push('\''),
        '\u{F020}' | '\x0B' | '\x0C' | '\x1A' => text.push(' '),
        '″' => text.push_str("''"),
        c => text.push(c),
    }
}

/// The name of the command that a backslash starts.
fn command(after: &str) -> &str {
    let letters = after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len());
    let first = after.chars().next().map_or(0, char::len_utf8);
    &after[..letters.max(first)]
}

fn without_latex(line: &str) -> String {
    // Outside math, as in `S \to { L }`, braces and `$` are the grammar's own.
    let is_math = line.matches('$').count() > line.matches("\\$").count() + 1
        || ["\\\\", "&", "\\(", "\\[", "\\text", "\\math", "\\mid", "\\{", "\\$"]
            .iter()
            .any(|sign| line.contains(sign));
    let mut plain = String::new();
    let mut rest = line.replace("^{\\prime}", "'").replace("^\\prime", "'");
    if line.trim() == "$$" {
        rest.clear();
    }
    let mut rest = rest.as_str();
    let mut in_word = false;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' => {
                let name = command(rest);
                rest = &rest[name.len()..];
                if matches!(name, "begin" | "end") {
                    return String::new();
                }
                let is_font =
                    name.starts_with("text") || name.starts_with("math") || name == "mbox";
                in_word |= is_font;
                plain += if is_font { " " } else { meaning(name) };
            }
            '}' if std::mem::take(&mut in_word) => plain.push(' '),
            '$' | '&' | '{' | '}' if is_math => {}
            '~' if is_math => plain.push(' '),
            c => plain.push(c),
        }
    }
    // Spaces carry no meaning in LaTeX, so none may look like the gap before a comment.
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn meaning(command: &str) -> &str {
    match command {
        arrow if LATEX_ARROWS.contains(&arrow) => " → ",
        "mid" | "vert" | "|" => " | ",
        "epsilon" | "varepsilon" => "ε",
        "lambda" => "λ",
        "Lambda" => "Λ",
        "langle" => "⟨",
        "rangle" => "⟩",
        "ast" => "*",
        "times" => "×",
        "cdot" => "·",
        "lor" | "vee" => "∨",
        "land" | "wedge" => "∧",
        "neg" | "lnot" => "¬",
        "le" | "leq" => "≤",
        "ge" | "geq" => "≥",
        "ne" | "neq" => "≠",
        "dots" | "ldots" | "cdots" => "…",
        "\\" | "," | ";" | ":" | "!" | "quad" | "qquad" | "(" | ")" | "[" | "]" => " ",
        "left" | "right" | "item" | "bf" | "it" | "rm" | "tt" => " ",
        other => other,
    }
}
