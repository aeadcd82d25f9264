//! Tells a character class from symbols in square brackets.
//!
//! ```text
//! [a-z]  [#x20-#x7E]  [^"]  [ \t]     classes in any file
//! [eE]                                a class in a file that has other classes and quotes
//! [else-part]                         not a class: it has letters outside its ranges
//! [E-T]                               not a class, if `E` is a nonterminal
//! ```

use super::MAX_ENCLOSED_BYTES;
use super::prescan::Prescan;
use crate::notation::grammar::textbook::ranges::is_range;
use crate::notation::grammar::textbook::token::{Gap, is_name_char};
use crate::text::display;

/// The length of the class that starts `rest`, if there is one. W3C's `#x20` counts as a class.
pub fn class_length(rest: &str, gap: Gap, prescan: Option<&Prescan>) -> Option<usize> {
    if let Some(after_prefix) = rest.strip_prefix("#x") {
        let length = after_prefix.find(|c| !is_name_char(c)).unwrap_or(after_prefix.len());
        let is_code_point = u32::from_str_radix(&after_prefix[..length], 16).is_ok();
        return is_code_point.then_some("#x".len() + length);
    }
    let after_bracket = display::head(rest.strip_prefix('[')?, MAX_ENCLOSED_BYTES);
    let (inner, _) = after_bracket.split_once(']')?;
    is_class(inner, gap, prescan).then_some(inner.len() + 2)
}

/// Whether `inner`, the text between square brackets, lists characters.
fn is_class(inner: &str, gap: Gap, prescan: Option<&Prescan>) -> bool {
    let is_head = |name: &str| prescan.is_some_and(|prescan| prescan.heads.contains(name));
    let ClassContents { ranges, single_letters } = count_contents(inner, is_head);
    let is_one_word = !inner.is_empty() && !inner.contains([' ', '[', '|']);
    let has_quotes_or_names = inner.contains(['\'', '"', '<']);

    let has_only_ranges = is_one_word && ranges > 0 && single_letters == 0;
    let has_code_point = is_one_word && inner.contains("#x");
    let is_negated = inner.len() > 1 && inner.starts_with('^') && !inner.starts_with("^ ");
    let has_escape =
        !has_quotes_or_names && ["\\t", "\\n", "\\d"].iter().any(|escape| inner.contains(escape));
    if has_only_ranges || has_code_point || is_negated || has_escape {
        return true;
    }

    // A grammar in W3C's style also has short classes such as `[eE]`. But a `[1]` that starts a
    // line numbers a rule, and `[name]` is an option.
    let is_w3c_style = prescan.is_some_and(|it| it.has_classes && it.quotes_punctuation);
    is_w3c_style
        && gap != Gap::Line
        && is_one_word
        && !has_quotes_or_names
        && !is_head(inner)
        && (single_letters < 3 || ranges > 0)
}

#[derive(Default)]
struct ClassContents {
    ranges: usize,
    /// The number of letters that belong to no range.
    single_letters: usize,
}

fn count_contents(inner: &str, is_head: impl Fn(&str) -> bool) -> ClassContents {
    let chars: Vec<char> = inner.chars().collect();
    let mut contents = ClassContents::default();
    let mut rest = &chars[..];
    while let [first, after_first @ ..] = rest {
        if let ['-', last, after_range @ ..] = after_first
            && is_range(*first, *last)
            && !is_head(&first.to_string())
        {
            contents.ranges += 1;
            rest = after_range;
        } else {
            if first.is_alphabetic() {
                contents.single_letters += 1;
            }
            rest = after_first;
        }
    }
    contents
}
