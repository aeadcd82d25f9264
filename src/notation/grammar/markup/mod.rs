//! Removes the typography, Markdown, LaTeX and mathematical type that a pasted grammar comes
//! wrapped in. Every line keeps its number, so that messages still point to the right line.
//!
//! ```text
//! S → ‘a’ S                       S → 'a' S
//! - `S -> a S`                    - S -> a S
//! $S \to a \mid \epsilon$         S → a | ε
//! 𝑆 → 𝑎𝑆𝑏                         S → aSb
//! ```

mod latex;
mod markdown;

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::directives;
use crate::notation::parsed::ReaderMessages;
use crate::text::{Source, normalise_typography};
use markdown::LineKind;

/// Returns a source of the same name that holds only plain text.
pub fn strip(source: &Arc<Source>, messages: &mut ReaderMessages) -> Arc<Source> {
    let text = without_typography(source.text());
    let has_code_blocks = markdown::has_code_blocks(&text);
    if has_code_blocks {
        messages.warnings.extend(markdown::skipped_rule_warning(source));
    }
    Source::new(source.name(), without_markup(&text, has_code_blocks))
}

/// Replaces curly quotes, unusual spaces and the like by their plain forms. The patterns of
/// `%token` and `%skip` are left alone, since one may be meant to match a curly quote.
fn without_typography(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if let Some(pattern) = directives::pattern_range(line) {
            plain += &normalise_typography(&line[..pattern.start]);
            plain += &line[pattern.clone()];
            plain += &normalise_typography(&line[pattern.end..]);
        } else {
            plain += &normalise_typography(line);
        }
    }
    plain
}

/// Removes Markdown and LaTeX. In a file with code blocks, the text outside them is dropped.
/// Directives are kept as they are, wherever they stand.
fn without_markup(text: &str, has_code_blocks: bool) -> String {
    let is_latex = latex::recognises(text);
    let mut stripped = String::with_capacity(text.len());
    for (line, kind) in markdown::classify_lines(text) {
        let may_hold_rules = match kind {
            LineKind::Fence => false,
            LineKind::InsideBlock => true,
            LineKind::OutsideBlock => !has_code_blocks,
        };
        if directives::split_name(line).is_some() {
            stripped += line;
        } else if may_hold_rules && !markdown::is_horizontal_rule(line) {
            let mut line = markdown::without_code_span(line);
            if is_latex {
                line = latex::to_plain(&line).into();
            }
            for c in line.chars() {
                push_plain_char(&mut stripped, c);
            }
        }
        stripped.push('\n');
    }
    stripped
}

/// Appends the ordinary character or characters that `c` stands for.
fn push_plain_char(text: &mut String, c: char) {
    match c {
        // Equation editors write mathematical letters, such as 𝑆 for S.
        '\u{1D400}'..='\u{1D7FF}' | 'ℎ' => text.extend([c].into_iter().nfkc()),
        // The Symbol font keeps its characters in the private use area.
        '\u{F065}' => text.push('ε'),
        '\u{F06C}' => text.push('λ'),
        '\u{F07C}' | '\u{F0BD}' | '\u{F0E7}' => text.push('|'),
        '\u{F0A2}' => text.push('\''),
        '\u{F020}' => text.push(' '),
        // A vertical tab, a form feed and the end-of-file character of DOS.
        '\x0B' | '\x0C' | '\x1A' => text.push(' '),
        '″' => text.push_str("''"),
        c => text.push(c),
    }
}
