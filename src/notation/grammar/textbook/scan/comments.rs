//! Recognises the comments that run to the end of a line, and annotations.
//!
//! `#`, `//` and `--` are also terminals in many books. So inside a line, the gap before such a
//! marker and the words after it decide:
//!
//! ```text
//! S -> a # see the book       a comment: the words are not the grammar's symbols
//! S -> a # S                  a terminal, with a warning: only symbols follow
//! S -> a   # S                a comment, with a warning: the gap is wide
//! E -> E // T | T             a terminal: another alternative follows
//! E -> E + n    (addition)    a comment, with a warning: words in brackets after a wide gap
//! ```

use super::prescan::Prescan;
use crate::notation::grammar::textbook::Context;
use crate::notation::grammar::textbook::token::{Gap, is_name_char};
use crate::notation::word::is_token_class;
use crate::text::{Span, display};

/// How many bytes after a comment marker are examined.
const MAX_EXAMINED_BYTES: usize = 200;

/// Whether the whole line is a comment.
pub fn is_comment_line(line: &str, prescan: Option<&Prescan>) -> bool {
    let line = line.trim();
    // Where each line is an alternative, `-- Unary` is a decrement.
    if let Some(operand) = line.strip_prefix("-- ")
        && prescan.is_some_and(|it| it.is_one_per_line && it.heads.contains(operand))
    {
        return false;
    }
    let is_code_point = line.strip_prefix("#x").is_some_and(|it| it.starts_with(char::is_numeric));
    let has_marker = ["#", "//", "-- ", "% ", "%%", ";;"].iter().any(|it| line.starts_with(it));
    has_marker && !is_code_point
}

/// The length of the annotation that starts `rest`, if there is one: a Yacc action such as
/// `{ $$ = $1; }`, or a W3C constraint such as `[ WFC: Unique ]`. Neither affects the syntax.
pub fn annotation_length(rest: &str) -> Option<usize> {
    if let Some(after_brace) = rest.strip_prefix('{') {
        let (code, _) = after_brace.split_once('}')?;
        let is_action = code.contains("$$") || code.contains("$1");
        return is_action.then_some(code.len() + 2);
    }
    let (inner, _) = rest.strip_prefix('[')?.split_once(']')?;
    let (constraint_kind, _) = inner.trim_start().split_once(':')?;
    matches!(constraint_kind, "WFC" | "wfc" | "VC" | "vc").then_some(inner.len() + 2)
}

/// Whether all of `rest`, the rest of a line from `offset` after `gap`, is a comment. Warns if the
/// answer is a close call.
pub fn is_trailing(
    rest: &str,
    offset: usize,
    gap: Gap,
    prescan: Option<&Prescan>,
    context: &mut Context,
) -> bool {
    let Some(candidate) = Candidate::at_start_of(rest, gap) else { return false };
    // The first scan skips every candidate, so that its words do not count as symbols.
    let Some(prescan) = prescan else { return true };
    let Guess { is_comment, is_doubtful } = candidate.guess(prescan);
    if is_doubtful {
        let marker = candidate.marker.trim();
        let hint = if !is_comment {
            format!("write `'{marker}'` for a terminal, or `/* … */` for a comment")
        } else if marker == "(" {
            "if it is part of the rule, put one space before it".to_owned()
        } else {
            format!("if `{marker}` is a terminal, write `'{marker}'`")
        };
        let meaning = if is_comment { "a comment" } else { "part of the rule" };
        let message = format!("the text from `{marker}` on is read as {meaning}");
        context.warn(Span::new(offset, offset + rest.len()), message, hint);
    }
    is_comment
}

/// The end of a line that may be a comment.
struct Candidate<'a> {
    /// The gap before the marker.
    gap: Gap,
    marker: &'static str,
    /// The text after the marker.
    text: &'a str,
    /// The words of `text`, of which there is at least one.
    words: Vec<&'a str>,
}

struct Guess {
    is_comment: bool,
    /// Whether the opposite is plausible enough for a warning.
    is_doubtful: bool,
}

impl<'a> Candidate<'a> {
    /// The candidate that starts `rest`. The wider the gap, the more markers can start one.
    fn at_start_of(rest: &'a str, gap: Gap) -> Option<Self> {
        let markers: &[&str] = match gap {
            Gap::Wide => &["#", "//", "--", "% ", "("],
            Gap::Space => &["#", "//", "-- "],
            Gap::None | Gap::Line => &["//"],
        };
        let marker = *markers.iter().find(|&marker| rest.starts_with(marker))?;
        let text = display::head(&rest[marker.len()..], MAX_EXAMINED_BYTES).trim_end();
        let words: Vec<&str> = text
            .split(|c| !is_name_char(c) && c != '\'')
            .filter(|word| word.contains(is_name_char))
            .collect();
        let first_word = words.first()?;
        let can_be_comment = match marker {
            // `#x20` is a character.
            "#" if text.starts_with('x') => {
                u32::from_str_radix(first_word.trim_start_matches('x'), 16).is_err()
            }
            // The brackets must close at the end of the line, around plain text.
            "(" => text.strip_suffix(')').is_some_and(|it| !it.contains(['(', ')', '|', '"'])),
            _ => true,
        };
        can_be_comment.then_some(Self { gap, marker, text, words })
    }

    fn guess(&self, prescan: &Prescan) -> Guess {
        let words = &self.words[..];
        let symbol_count = words.iter().filter(|word| resembles_symbol(word, prescan)).count();
        let has_only_symbols = symbol_count == words.len();
        // `(1)` or `# R2` after a rule numbers it.
        let is_rule_number =
            matches!(words, [word] if word.trim_start_matches(['r', 'R']).parse::<u32>().is_ok());
        let has_alternative =
            self.text.contains('|') && words.iter().any(|word| prescan.heads.contains(word));

        if self.marker == "(" {
            let is_prose = symbol_count == 0 && !is_rule_number;
            Guess { is_comment: is_prose || is_rule_number, is_doubtful: is_prose }
        } else if prescan.quotes_punctuation {
            // A terminal would have been quoted.
            Guess { is_comment: true, is_doubtful: false }
        } else if self.gap == Gap::Wide {
            let is_doubtful = has_alternative || (has_only_symbols && !is_rule_number);
            Guess { is_comment: !has_alternative, is_doubtful }
        } else if has_only_symbols {
            Guess { is_comment: false, is_doubtful: !has_alternative && self.gap == Gap::Space }
        } else if has_alternative || self.text.trim_start().starts_with('|') {
            Guess { is_comment: false, is_doubtful: false }
        } else {
            // A very short text, as in `# the S` or `# so`, may be terminals used nowhere else.
            let is_doubtful =
                (words.len() < 3 && symbol_count > 0) || matches!(words, [word] if word.len() < 4);
            Guess { is_comment: true, is_doubtful }
        }
    }
}

/// Whether `word` is a symbol of the grammar or looks like one: a single letter, a name such as
/// `id`, or unspaced symbols such as `aSb`.
fn resembles_symbol(word: &str, prescan: &Prescan) -> bool {
    let is_unspaced_symbols = || {
        word.chars().skip(1).any(char::is_uppercase)
            && word.split_inclusive(|_| true).any(|letter| prescan.heads.contains(letter))
    };
    prescan.symbols.contains(word)
        || word.chars().count() == 1
        || is_token_class(word)
        || is_unspaced_symbols()
}
