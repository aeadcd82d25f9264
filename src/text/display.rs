//! Users' text made safe for a terminal, and measured in columns.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Whether `c` is a control character, or a mark that reorders or hides the text around it.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
}

/// Replaces each invisible character, line ends and tabs included, by a visible symbol.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        match c {
            // Unicode has a picture for each C0 control, from U+2400 on.
            '\0'..='\x1F' => shown.extend(char::from_u32(0x2400 + c as u32)),
            '\x7F' => shown.push('␡'),
            c if is_invisible(c) => shown.push_str(&format!("<U+{:04X}>", c as u32)),
            c => shown.push(c),
        }
    }
    Cow::Owned(shown)
}

const TAB_STOP: usize = 4;

/// Makes [`visible`] a piece of a line that starts at `column`, with spaces for its tabs.
pub fn expand_tabs(text: &str, column: usize) -> String {
    let mut shown = String::with_capacity(text.len());
    let mut column = column;
    for (index, piece) in text.split('\t').enumerate() {
        if index > 0 {
            let gap = TAB_STOP - column % TAB_STOP;
            shown.extend(std::iter::repeat_n(' ', gap));
            column += gap;
        }
        let piece = visible(piece);
        column += width(&piece);
        shown.push_str(&piece);
    }
    shown
}

/// The number of terminal columns that `text` takes.
pub fn width(text: &str) -> usize {
    text.width()
}

/// The first `bytes` bytes of `text` at most, so that a huge token costs no more than a short one.
pub fn head(text: &str, bytes: usize) -> &str {
    let end = (0..=bytes.min(text.len())).rev().find(|&end| text.is_char_boundary(end));
    &text[..end.expect("offset 0 is a boundary")]
}

/// The last `bytes` bytes of `text` at most.
pub fn tail(text: &str, bytes: usize) -> &str {
    let from = text.len().saturating_sub(bytes);
    let start = (from..=text.len()).find(|&start| text.is_char_boundary(start));
    &text[start.expect("the end is a boundary")..]
}

/// The length in bytes of the longest run of `graphemes` that fits in `columns`.
fn fitting_length<'a>(graphemes: impl Iterator<Item = &'a str>, columns: usize) -> usize {
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += width(grapheme);
        used <= columns
    };
    graphemes.take_while(fits).map(str::len).sum()
}

/// Keeps the start of `text` within `columns`, ending with `ellipsis` if it was cut.
pub fn clip(text: &str, columns: usize, ellipsis: &str) -> String {
    if width(text) <= columns {
        return text.to_owned();
    }
    let ellipsis = if width(ellipsis) < columns { ellipsis } else { "" };
    let kept = fitting_length(text.graphemes(true), columns - width(ellipsis));
    format!("{}{ellipsis}", &text[..kept])
}

/// Keeps the end of `text` within `columns`, starting with `ellipsis` if it was cut.
pub fn clip_left(text: &str, columns: usize, ellipsis: &str) -> String {
    if width(text) <= columns {
        return text.to_owned();
    }
    let ellipsis = if width(ellipsis) < columns { ellipsis } else { "" };
    let kept = fitting_length(text.graphemes(true).rev(), columns - width(ellipsis));
    format!("{ellipsis}{}", &text[text.len() - kept..])
}

/// Adds spaces after `text` until it takes `columns`.
pub fn pad(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

/// Adds spaces before `text` until it takes `columns`.
pub fn pad_left(text: &str, columns: usize) -> String {
    format!("{}{text}", " ".repeat(columns.saturating_sub(width(text))))
}

/// Fills lines of at most `columns` with `pieces`, which are joined by `gap` and never split.
pub fn fill<'a>(
    pieces: impl IntoIterator<Item = &'a str>,
    gap: &str,
    columns: usize,
) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if width(line) + width(gap) + width(piece) <= columns => {
                line.push_str(gap);
                line.push_str(piece);
            }
            _ => lines.push(piece.to_owned()),
        }
    }
    lines
}

/// Breaks `text` at spaces into lines of at most `columns`.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    fill(text.split(' '), " ", columns)
}

/// A number with separators: `1,234,567`.
pub fn thousands(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// A number with its noun: `1 state`, `2 states`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

/// A list in words: `a`, `a or b`, `a, b or c`.
pub fn series(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => String::new(),
        Some((last, [])) => (*last).to_owned(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_become_text() {
        assert_eq!(visible("\x1B[2J\u{9B}\u{202E}\n"), "␛[2J<U+009B><U+202E>␊");
    }

    #[test]
    fn tabs_stop_by_columns() {
        assert_eq!(expand_tabs("名\tx", 1), "名 x");
        assert_eq!(expand_tabs("\tx", 0), "    x");
    }

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clip("名前名前", 6, "…"), "名前…");
        assert_eq!(clip_left("abcdef", 5, "..."), "...ef");
        assert_eq!(clip("abcdef", 2, "..."), "ab");
        assert_eq!(clip("abc", 0, "…"), "");
    }
}
