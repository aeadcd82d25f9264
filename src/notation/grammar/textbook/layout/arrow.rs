//! Chooses the arrow that a file's rules are written with.
//!
//! ```text
//! S -> id = E                     `->`: a strong arrow wins
//! S = id : E                      `=`: the weak arrow that most lines have after a head
//! type : base -> type | base      `:`, since `->` occurs only inside a rule that has a `:`
//! ```

use super::heads::{self, HeadPosition};
use crate::notation::grammar::textbook::scan::Line;
use crate::notation::grammar::textbook::token::{Token, WEAK_ARROWS};

/// A line that would start a rule if `arrow` were the file's arrow.
struct Candidate<'l, 'a> {
    line: &'l Line<'a>,
    head: HeadPosition,
    arrow: Token<'a>,
}

/// The first use of the file's arrow, or `None` if no line looks like a rule.
pub fn choose<'a>(lines: &[Line<'a>]) -> Option<Token<'a>> {
    let strong = candidates(lines, |token| token.is_strong_arrow());
    let weak = candidates(lines, |token| token.is_weak_arrow());
    if let Some(first) = strong.first()
        && !strong_arrows_are_terminals(&strong, &weak)
    {
        return Some(first.arrow);
    }
    // `max_by_key` takes the last of equals, so a tie goes to the earlier of `WEAK_ARROWS`.
    let uses = |text: &&str| weak.iter().filter(|candidate| candidate.arrow.text == *text).count();
    let commonest = WEAK_ARROWS.into_iter().rev().max_by_key(uses)?;
    weak.iter().map(|candidate| candidate.arrow).find(|arrow| arrow.text == commonest)
}

/// Whether `token` is an arrow in a file whose arrow is `file_arrow`. Strong arrows may be mixed,
/// but a file has only one weak arrow.
pub fn is_arrow(token: &Token, file_arrow: &Token) -> bool {
    if file_arrow.is_strong_arrow() {
        token.is_strong_arrow()
    } else {
        token.is_weak_arrow() && token.text == file_arrow.text
    }
}

fn candidates<'l, 'a>(
    lines: &'l [Line<'a>],
    is_arrow: fn(&Token) -> bool,
) -> Vec<Candidate<'l, 'a>> {
    let candidate = |line: &'l Line<'a>| {
        let head = heads::find(&line.tokens, is_arrow)?;
        Some(Candidate { line, head, arrow: line.tokens[head.arrow] })
    };
    lines.iter().filter_map(candidate).collect()
}

/// Whether every strong arrow is a terminal in a rule written with a colon.
///
/// `type : base -> type` has the same form as `G1 : S -> a S`, a rule with a caption. The sign of
/// the former is that the word before the colon is used again after it.
fn strong_arrows_are_terminals(strong: &[Candidate], weak: &[Candidate]) -> bool {
    let (Some(first_strong), Some(first_weak)) = (strong.first(), weak.first()) else {
        return false;
    };
    let is_recursive_colon_rule = |line: &Line| match &line.tokens[..] {
        [name, colon, body @ ..] => {
            colon.is_punct(&[":"])
                && !name.text.contains(char::is_numeric)
                && body.iter().any(|token| token.text == name.text)
        }
        _ => false,
    };
    let plain_weak_rules = weak.iter().filter(|candidate| candidate.head.is_first_token()).count();
    first_weak.arrow.span.start < first_strong.arrow.span.start
        && first_weak.head.is_first_token()
        && plain_weak_rules >= strong.len()
        && strong.iter().all(|candidate| {
            !candidate.head.is_first_token() && is_recursive_colon_rule(candidate.line)
        })
}
