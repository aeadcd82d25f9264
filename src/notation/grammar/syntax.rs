//! Reads the notation of the SYNTAX parser generator, in which each rule is one alternative.
//!
//! ```text
//! * A star in column 1 starts a comment.
//! <LIST> = <LIST> %ident #; ;         LIST → LIST ident ;
//! <LIST> = ;                          LIST → ε
//! ```
//!
//! White space separates the symbols, and a bare `;` ends the rule. `#` escapes a terminal that
//! looks like the notation's punctuation, and `%name` is a token whose text a pattern defines.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::directives::Directives;
use super::raw::{Production, RawGrammar};
use crate::notation::parsed::ReaderMessages;
use crate::notation::word::{Shape, Word};
use crate::text::display::{self, clip};
use crate::text::{Diagnostic, Place, Source};

/// How many bytes are searched for the `>` of a name. The limit keeps a long line linear.
const MAX_NAME_BYTES: usize = 250;

/// Whether `text` is in this notation.
///
/// BNF can also be written `<A> = x | y ;`. So the text must have a symbol that only SYNTAX has,
/// such as `#;` or `%name`; or else it must end most rules with `;` and show no sign of BNF.
pub fn recognises(text: &str) -> bool {
    let rules: Vec<RuleStart> = text.lines().filter_map(rule_start).collect();
    if rules.is_empty() {
        return false;
    }
    let words = || rules.iter().flat_map(|rule| rule.rest.split_whitespace());
    let is_only_in_syntax = |word| match split_prefix(word) {
        (Shape::Named, name) => !matches!(name, "prec" | "empty"),
        (Shape::Quoted, text) => !text.contains(char::is_alphanumeric),
        _ => false,
    };
    if words().any(is_only_in_syntax) {
        return true;
    }

    let lines = || text.lines().filter(|line| !is_comment(line) && !line.starts_with('%'));
    let terminated_lines = lines().filter(|line| line.trim_end().ends_with(';')).count();
    let has_alternatives =
        lines().any(|line| line.contains('|')) && are_distinct(rules.iter().map(|rule| rule.name));
    let is_only_in_bnf =
        |word: &str| word == "ε" || (word.len() > 2 && word.starts_with(['\'', '"']));
    terminated_lines * 2 > rules.len() && !has_alternatives && !words().any(is_only_in_bnf)
}

pub fn read(source: &Arc<Source>, messages: &mut ReaderMessages) -> Result<RawGrammar, Diagnostic> {
    let whole = source.whole();
    let mut directives = Directives::default();
    let mut reader = RuleReader::default();
    for line in source.text().lines().filter(|line| !is_comment(line)) {
        if let Some(rule) = &reader.unfinished {
            // A rule that starts in column 1 shows that the one above it lacks its `;`.
            if line.starts_with('<') && rule_start(line).is_some() {
                return Err(missing_terminator(rule, source));
            }
        } else if directives.read(&whole.of(line), read_word)? {
            continue;
        } else if reader.finished.is_empty() && !line.contains(['<', '=']) {
            let title = line.trim();
            if !title.is_empty() {
                messages.notes.push(format!("skipped the title `{}`", clip(title, 40, "...")));
            }
            continue;
        }
        reader.read_line(&whole.of(line))?;
    }
    if let Some(rule) = &reader.unfinished {
        return Err(missing_terminator(rule, source));
    }

    let mut productions = split_at_bars(reader.finished, source, messages);
    for production in &mut productions {
        extract_precedence(production);
    }
    Ok(RawGrammar { source: Arc::clone(source), productions, directives })
}

/// Collects rules line by line. A rule may span lines, and a line may hold several rules.
#[derive(Default)]
struct RuleReader {
    finished: Vec<Production>,
    /// The rule whose `;` has not been reached yet.
    unfinished: Option<Production>,
}

impl RuleReader {
    fn read_line(&mut self, line: &Place) -> Result<(), Diagnostic> {
        let mut rest = line.text().trim_start();
        while !rest.is_empty() {
            if let Some(rule) = &mut self.unfinished {
                let length = bracketed_length(rest).unwrap_or_else(|| terminal_length(rest));
                let (symbol, after) = rest.split_at(length);
                rest = after.trim_start();
                if symbol == ";" {
                    self.finished.extend(self.unfinished.take());
                } else {
                    let word = read_word(&line.of(symbol));
                    rule.span = rule.span.to(word.span);
                    rule.rhs.push(word);
                }
            } else if let Some(start) = rule_start(rest) {
                let lhs = read_word(&line.of(start.name));
                let after_equals = line.of(&start.rest[..0]);
                let span = lhs.span.to(after_equals.span);
                self.unfinished = Some(Production { lhs, rhs: Vec::new(), precedence: None, span });
                rest = start.rest.trim_start();
            } else {
                let hint = "a bare `;` ends a rule, so the terminal is written `#;`; \
                            a comment has `*` in column 1";
                let error = Diagnostic::error("expected a rule, like `<A> = x <B> ;`");
                return Err(error.at(line.of(rest.trim_end())).hint(hint));
            }
        }
        Ok(())
    }
}

fn missing_terminator(rule: &Production, source: &Arc<Source>) -> Diagnostic {
    Diagnostic::error(format!("this rule of `{}` has no `;` at its end", rule.lhs.label()))
        .at(source.place(rule.span))
        .hint("end it with ` ;`; the terminal `;` is written `#;`")
}

fn is_comment(line: &str) -> bool {
    ["*", "# ", "//"].iter().any(|marker| line.starts_with(marker))
}

fn are_distinct<'a>(mut names: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = FxHashSet::default();
    names.all(|name| seen.insert(name))
}

/// A text that starts with `<name> =`.
struct RuleStart<'a> {
    /// The name, with its brackets.
    name: &'a str,
    /// The text after the `=`.
    rest: &'a str,
}

fn rule_start(text: &str) -> Option<RuleStart<'_>> {
    let text = text.trim_start();
    let (name, after_name) = text.split_at(bracketed_length(text)?);
    let rest = after_name.trim_start().strip_prefix('=')?;
    // `=>` and `==>` are arrows of the textbook notation.
    if rest.starts_with(['=', '>']) {
        return None;
    }
    Some(RuleStart { name, rest })
}

/// The length of the `<name>` that starts `text`, if there is one.
fn bracketed_length(text: &str) -> Option<usize> {
    let inner = display::head(text, MAX_NAME_BYTES).strip_prefix('<')?;
    if !inner.starts_with(char::is_alphanumeric) {
        return None;
    }
    let end = inner.find(['<', '>'])?;
    inner[end..].starts_with('>').then_some(end + 2)
}

/// The length of the terminal that starts `text`, the rest of a line. A terminal ends at white
/// space, or at a `;` that ends the line: `y;` is `y` and the end of the rule, but `#;` is whole.
fn terminal_length(text: &str) -> usize {
    let length = text.find(char::is_whitespace).unwrap_or(text.len());
    let (word, after) = text.split_at(length);
    let ends_rule = after.trim_start().is_empty()
        && length > 1
        && word.ends_with(';')
        && !word.starts_with('#');
    if ends_rule { length - 1 } else { length }
}

/// Splits the `#` or `%` off a symbol, and returns the shape that it stands for with the rest.
fn split_prefix(symbol: &str) -> (Shape, &str) {
    match symbol.split_at_checked(1) {
        Some(("#", rest)) if !rest.is_empty() => (Shape::Quoted, rest),
        Some(("%", rest)) if rest.starts_with(char::is_alphabetic) => (Shape::Named, rest),
        _ => (Shape::Bare, symbol),
    }
}

fn read_word(place: &Place) -> Word {
    match split_prefix(place.text()) {
        (Shape::Bare, _) => Word::parse(place),
        (shape, text) => Word::new(text, shape, place.span),
    }
}

/// Decides what a bare `|` means, and warns of it. In SYNTAX it is a terminal like any other. But
/// someone who gives each nonterminal only one rule, as in `<E> = <E> + %n | %n ;`, means it to
/// separate alternatives, and such rules are split.
fn split_at_bars(
    rules: Vec<Production>,
    source: &Arc<Source>,
    messages: &mut ReaderMessages,
) -> Vec<Production> {
    let is_bar = |word: &Word| word.is_bare("|");
    let Some(first_bar) = rules.iter().flat_map(|rule| &rule.rhs).find(|word| is_bar(word)) else {
        return rules;
    };
    let bars_separate = are_distinct(rules.iter().map(|rule| rule.lhs.text.as_str()));
    let meaning = if bars_separate { "parting alternatives" } else { "a terminal" };
    let hint =
        "write `#|` for a terminal, and a rule for each alternative; or use `--notation textbook`";
    let warning = Diagnostic::warning(format!("`|` is read as {meaning}"));
    messages.warnings.push(warning.at(source.place(first_bar.span)).hint(hint));
    if !bars_separate {
        return rules;
    }

    let mut alternatives = Vec::new();
    for Production { lhs, rhs, span, .. } in rules {
        for symbols in rhs.split(is_bar) {
            let rhs = symbols.to_vec();
            alternatives.push(Production { lhs: lhs.clone(), rhs, precedence: None, span });
        }
    }
    alternatives
}

/// Moves a final `%prec NAME` out of the right side and into the rule's precedence.
fn extract_precedence(rule: &mut Production) {
    if let [.., keyword, _] = &rule.rhs[..]
        && keyword.shape == Shape::Named
        && keyword.text == "prec"
    {
        rule.precedence = rule.rhs.pop();
        rule.rhs.pop();
    }
}
