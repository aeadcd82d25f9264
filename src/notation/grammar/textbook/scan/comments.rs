//! Comments. `#` and `//` are also terminals in many a book, so what follows them decides.

use super::prescan::Prescan;
use crate::notation::grammar::textbook::Context;
use crate::notation::grammar::textbook::token::{Gap, is_name_char};
use crate::notation::word::is_token_class;
use crate::text::Span;
use crate::text::display::head;

/// How much of a line's rest is weighed.
const SAMPLE: usize = 200;

pub fn is_comment_line(line: &str, prescan: Option<&Prescan>) -> bool {
    let line = line.trim();
    if let Some((mark, operand)) = line.split_once(' ')
        && prescan.is_some_and(|it| it.is_one_per_line && it.heads.contains(operand))
        && mark == "--"
    {
        return false;
    }
    let is_code_point = line.strip_prefix("#x").is_some_and(|it| it.starts_with(char::is_numeric));
    ["#", "//", "-- ", "% ", "%%", ";;"].iter().any(|mark| line.starts_with(mark)) && !is_code_point
}

/// The length of a Yacc action or a W3C constraint, which say nothing about syntax.
pub fn annotation(rest: &str) -> Option<usize> {
    if let Some(after) = rest.strip_prefix('{') {
        let (code, _) = after.split_once('}')?;
        return (code.contains("$$") || code.contains("$1")).then_some(code.len() + 2);
    }
    let (inner, _) = rest.strip_prefix('[')?.split_once(']')?;
    let (kind, _) = inner.trim_start().split_once(':')?;
    matches!(kind, "WFC" | "wfc" | "VC" | "vc").then_some(inner.len() + 2)
}

/// Whether `rest`, which follows `gap`, is a comment to the end of the line.
pub fn ends_line(
    rest: &str,
    at: usize,
    gap: Gap,
    prescan: Option<&Prescan>,
    context: &mut Context,
) -> bool {
    let marks: &[&str] = match gap {
        Gap::Wide => &["#", "//", "--", "% ", "("],
        Gap::Space => &["#", "//", "-- "],
        Gap::None | Gap::Line => &["//"],
    };
    let Some(mark) = marks.iter().find(|&mark| rest.starts_with(mark)) else { return false };
    let remark = head(&rest[mark.len()..], SAMPLE).trim_end();
    let words: Vec<&str> = remark
        .split(|c| !is_name_char(c) && c != '\'')
        .filter(|it| it.contains(is_name_char))
        .collect();
    let is_code_point = *mark == "#" && remark.starts_with('x') && {
        u32::from_str_radix(words[0].trim_start_matches('x'), 16).is_ok()
    };
    let is_aside = remark.strip_suffix(')').is_some_and(|it| !it.contains(['(', ')', '|', '"']));
    if words.is_empty() || is_code_point || *mark == "(" && !is_aside {
        return false;
    }
    let Some(prescan) = prescan else { return true };
    let has_head = |word: &str| word.split_inclusive(|_| true).any(|it| prescan.heads.contains(it));
    let is_symbol = |word: &str| {
        prescan.names.contains(word)
            || word.chars().count() == 1
            || is_token_class(word)
            || word.chars().skip(1).any(char::is_uppercase) && has_head(word)
    };
    let symbols = words.iter().filter(|word| is_symbol(word)).count();
    let is_number =
        matches!(words[..], [word] if word.trim_start_matches(['r', 'R']).parse::<u32>().is_ok());
    let has_bar = remark.contains('|') && words.iter().any(|word| prescan.heads.contains(word));
    let (is_comment, is_doubtful) = match (*mark, gap) {
        ("(", _) => (is_number || symbols == 0, !is_number && symbols == 0),
        _ if prescan.quotes_punctuation => (true, false),
        (_, Gap::Wide) => (!has_bar, has_bar || symbols == words.len() && !is_number),
        _ if symbols == words.len() => (false, !has_bar && gap == Gap::Space),
        _ if has_bar || remark.trim_start().starts_with('|') => (false, false),
        _ => (true, words.len() < 3 && symbols > 0 || words.len() == 1 && words[0].len() < 4),
    };
    if is_doubtful {
        let mark = mark.trim();
        let (reading, hint) = match (is_comment, mark) {
            (true, "(") => {
                ("a comment", "if it is part of the rule, put one space before it".into())
            }
            (true, _) => ("a comment", format!("if `{mark}` is a terminal, write `'{mark}'`")),
            (false, _) => (
                "part of the rule",
                format!("write `'{mark}'` for a terminal, or `/* … */` for a comment"),
            ),
        };
        let message = format!("the text from `{mark}` on is read as {reading}");
        context.warn(Span::new(at, at + rest.len()), message, hint);
    }
    is_comment
}
