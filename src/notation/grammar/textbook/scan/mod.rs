//! Cuts a file into lines of tokens, without its comments and directives.

mod comments;
pub mod prescan;

use unicode_segmentation::UnicodeSegmentation;

use super::Context;
use super::token::{Gap, Token, TokenKind, WEAK_ARROWS, is_bar, is_name_char, strong_arrow_length};
use crate::notation::grammar::directives;
use crate::text::display::{expand_tabs, head, width};
use crate::text::{Diagnostic, Place, Span};
use prescan::Prescan;

/// How far a closing quote or bracket is looked for, which keeps a long line linear.
const REACH: usize = 250;

pub struct Line<'a> {
    /// Never empty.
    pub tokens: Vec<Token<'a>>,
    pub indent: usize,
    pub follows_blank: bool,
}

impl Line<'_> {
    pub fn span(&self) -> Span {
        self.tokens[0].span.to(self.tokens[self.tokens.len() - 1].span)
    }
}

#[derive(Default)]
pub struct Scan<'a> {
    pub lines: Vec<Line<'a>>,
    pub directives: Vec<Place>,
}

struct Scanner<'a, 's, 'r> {
    file: &'a Place,
    context: &'s mut Context<'r>,
    /// What a first scan found. During that scan, whatever may be a comment is taken for one.
    prescan: Option<&'s Prescan<'a>>,
    brackets: Brackets,
    /// Where the last `*)` is, so that a `(*` need not search in vain.
    last_closer: Option<usize>,
    scan: Scan<'a>,
}

/// How the heads of rules are written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Brackets {
    None,
    Tight,
    /// `< expr >`
    Padded,
}

pub fn scan<'a>(
    file: &'a Place,
    prescan: Option<&Prescan<'a>>,
    context: &mut Context,
) -> Result<Scan<'a>, Diagnostic> {
    let text = file.text();
    let brackets = text.lines().find_map(bracketed_head).unwrap_or(Brackets::None);
    let last_closer = text.rfind("*)");
    let mut scanner =
        Scanner { file, context, prescan, brackets, last_closer, scan: Scan::default() };
    let (mut start, mut follows_blank) = (0, false);
    while start < text.len() {
        let line = line_at(text, start);
        let mut end = start + line.len();
        if directives::split(line).is_some() {
            scanner.scan.directives.push(file.of(line));
        } else if !comments::is_comment_line(line, prescan) {
            let tokens = scanner.line(start, &mut end)?;
            if !tokens.is_empty() {
                let margin = &line[..line.len() - line.trim_start().len()];
                let indent = width(&expand_tabs(margin, 0));
                scanner.scan.lines.push(Line { tokens, indent, follows_blank });
            }
        }
        (start, follows_blank) = (end + 1, line.trim().is_empty());
    }
    Ok(scanner.scan)
}

fn line_at(text: &str, start: usize) -> &str {
    text[start..].split('\n').next().unwrap_or_default()
}

fn bracketed_head(line: &str) -> Option<Brackets> {
    let (label, name) = line.split_at(line.find(|c| closing_bracket(c).is_some())?);
    let (inner, length) = bracketed(name, Brackets::Padded)?;
    let rest = name[length..].trim_start();
    let is_head = strong_arrow_length(rest).is_some()
        || WEAK_ARROWS.iter().any(|arrow| rest.starts_with(arrow))
        || rest.is_empty() && label.is_empty();
    let is_label = !label.contains(['|', '=', '>', '→', '"', '#', '/']);
    let brackets = if inner.starts_with(' ') { Brackets::Padded } else { Brackets::Tight };
    (is_head && is_label).then_some(brackets)
}

fn closing_bracket(open: char) -> Option<char> {
    let pairs =
        [('<', '>'), ('⟨', '⟩'), ('\u{3008}', '\u{3009}'), ('‹', '›'), ('＜', '＞'), ('《', '》')];
    pairs.iter().find(|pair| pair.0 == open).map(|pair| pair.1)
}

/// The inside and the length of the `<name>` that starts `text`.
fn bracketed(text: &str, brackets: Brackets) -> Option<(&str, usize)> {
    let open = text.chars().next().filter(|_| brackets != Brackets::None)?;
    let close = closing_bracket(open)?;
    let after = head(&text[open.len_utf8()..], REACH);
    let inner = &after[..after.find(|c| c == open || c == close || is_bar(c))?];
    let name = if brackets == Brackets::Padded { inner.trim_start() } else { inner };
    (after[inner.len()..].starts_with(close) && name.starts_with(is_name_char))
        .then_some((inner, open.len_utf8() + inner.len() + close.len_utf8()))
}

impl<'a> Scanner<'a, '_, '_> {
    /// The tokens from `start` to `end`, which a comment of several lines moves on.
    fn line(&mut self, start: usize, end: &mut usize) -> Result<Vec<Token<'a>>, Diagnostic> {
        let text = self.file.text();
        let mut tokens: Vec<Token> = Vec::new();
        let (mut at, mut in_body) = (start, false);
        loop {
            let rest = text[at..*end].trim_start();
            let gap = match &text[at..*end - rest.len()] {
                _ if tokens.is_empty() => Gap::Line,
                "" => Gap::None,
                " " => Gap::Space,
                _ => Gap::Wide,
            };
            at = *end - rest.len();
            if let Some(length) = self.enclosed_comment(at, rest, gap)? {
                at += length;
                if at > *end {
                    *end = at + line_at(text, at).len();
                }
                continue;
            }

            if rest.is_empty() || comments::ends_line(rest, at, gap, self.prescan, self.context) {
                return Ok(tokens);
            }
            let follows_head = !in_body && tokens.last().is_some_and(Token::can_be_head);
            let (kind, inner, length) = self.token(rest, gap, follows_head);
            tokens.push(Token { kind, text: inner, span: Span::new(at, at + length), gap });
            in_body |= matches!(kind, TokenKind::Arrow | TokenKind::Bar)
                || follows_head && kind == TokenKind::Punct;
            at += length;
        }
    }

    /// The length of a comment that has an end of its own.
    fn enclosed_comment(
        &self,
        at: usize,
        rest: &str,
        gap: Gap,
    ) -> Result<Option<usize>, Diagnostic> {
        let until = |closer| self.file.text()[at + 2..].find(closer).map(|inner| inner + 4);
        if rest.starts_with("/*") {
            return until("*/").map(Some).ok_or_else(|| {
                Diagnostic::error("this comment is never closed")
                    .at(self.file.part(at..at + 2))
                    .hint("end it with `*/`, or write `'/*'` for a terminal")
            });
        }
        // `(*E)` is a dereference.
        if let Some(after) = rest.strip_prefix("(*")
            && self.last_closer.is_some_and(|closer| closer >= at + 2)
            && (gap == Gap::Line
                || after.chars().next().is_none_or(|c| c == ' ' || c == '*')
                || self.prescan.is_some_and(|prescan| prescan.quotes_punctuation))
        {
            return Ok(until("*)"));
        }
        Ok(comments::annotation(head(rest, REACH)))
    }

    /// The kind, the text and the length of the token that starts `rest`.
    fn token(&self, rest: &'a str, gap: Gap, follows_head: bool) -> (TokenKind, &'a str, usize) {
        let whole = |kind, length| (kind, &rest[..length], length);
        let stands_alone = |length: usize| {
            gap != Gap::None && rest[length..].chars().next().is_none_or(char::is_whitespace)
        };
        let first = rest.chars().next().unwrap_or_default();
        if let Some((inner, length)) = bracketed(rest, self.brackets) {
            (TokenKind::Bracketed, inner, length)
        } else if let Some(length) = self.class(rest, gap) {
            whole(TokenKind::Class, length)
        } else if "'\"`".contains(first) {
            match quoted(head(rest, REACH)) {
                Some(inner) => (TokenKind::Quoted, inner, inner.len() + 2),
                None => whole(
                    if stands_alone(1) { TokenKind::Punct } else { TokenKind::UnclosedQuote },
                    1,
                ),
            }
        } else if is_bar(first) {
            let longer = ["||=", "|=", "|>", "|->", "|-"].into_iter().find(|operator| {
                rest.starts_with(operator) && stands_alone(operator.len()) && gap != Gap::Line
            });
            match longer.or(rest.starts_with("||").then_some("||")) {
                Some(operator) => whole(TokenKind::Punct, operator.len()),
                None => whole(TokenKind::Bar, first.len_utf8()),
            }
        } else if first == 'λ' && rest['λ'.len_utf8()..].starts_with(|c: char| c.is_ascii()) {
            whole(TokenKind::Name, first.len_utf8())
        } else if is_name_char(first) {
            whole(TokenKind::Name, name_length(rest))
        } else if let Some(length) = keyword(rest) {
            whole(TokenKind::Name, length)
        } else if let Some(length) = strong_arrow_length(rest) {
            whole(TokenKind::Arrow, length)
        } else {
            let run = self.mark_length(rest);
            let arrow = WEAK_ARROWS.iter().find(|&arrow| rest.starts_with(arrow));
            let arrow = arrow.filter(|_| follows_head && !stands_alone(run));
            whole(TokenKind::Punct, arrow.map_or(run, |arrow| arrow.len()))
        }
    }

    /// Operators such as `<=` are read whole; brackets and separators stand alone.
    fn mark_length(&self, rest: &str) -> usize {
        let joins = |c: char| "+-*/<>=!&^~%:.?@\\".contains(c);
        if !rest.starts_with(joins) {
            let first = rest.graphemes(true).next().map_or(0, str::len);
            return if rest.starts_with("$$") { 2 } else { first };
        }
        let ends_run = |(index, c): (usize, char)| {
            let after = &rest[index..];
            !joins(c)
                || bracketed(after, self.brackets).is_some()
                || after.starts_with("/*")
                || after.strip_prefix('.').is_some_and(|it| it.trim_start().is_empty())
                    && rest[..index].ends_with(['*', '+', '?'])
        };
        rest.char_indices().skip(1).find(|&it| ends_run(it)).map_or(rest.len(), |(index, _)| index)
    }

    /// The length of a character class. `[a-z]` is one, but `[else-part]` and `[E-T]` are not.
    fn class(&self, rest: &str, gap: Gap) -> Option<usize> {
        if let Some(digits) = rest.strip_prefix("#x") {
            let length = digits.find(|c| !is_name_char(c)).unwrap_or(digits.len());
            return u32::from_str_radix(&digits[..length], 16).ok().map(|_| length + 2);
        }
        let (inner, _) = head(rest.strip_prefix('[')?, REACH).split_once(']')?;
        let is_head = |name: &str| self.prescan.is_some_and(|prescan| prescan.heads.contains(name));
        let chars: Vec<char> = inner.chars().collect();
        let (mut ranges, mut letters, mut others) = (0, 0, &chars[..]);
        while let [first, after @ ..] = others {
            others = after;
            if let ['-', last, after @ ..] = after
                && is_range(*first, *last)
                && !is_head(&first.to_string())
            {
                (ranges, others) = (ranges + 1, after);
            } else {
                letters += usize::from(first.is_alphabetic());
            }
        }
        let is_tight = !inner.is_empty() && !inner.contains([' ', '[', '|']);
        let is_unquoted = !inner.contains(['\'', '"', '<']);
        // Among W3C's classes `[eE]` is one too, but `[1]` numbers a rule.
        let expects_classes = gap != Gap::Line
            && self.prescan.is_some_and(|it| it.has_classes && it.quotes_punctuation);
        let is_class = is_tight && (ranges > 0 && letters == 0 || inner.contains("#x"))
            || inner.len() > 1 && inner.starts_with('^') && !inner.starts_with("^ ")
            || is_unquoted && ["\\t", "\\n", "\\d"].iter().any(|escape| inner.contains(escape))
            || expects_classes
                && is_tight
                && is_unquoted
                && !is_head(inner)
                && (letters < 3 || ranges > 0);
        is_class.then_some(inner.len() + 2)
    }
}

pub fn is_range(first: char, last: char) -> bool {
    let kinds = [char::is_numeric, char::is_lowercase, char::is_uppercase];
    first < last && kinds.iter().any(|is_kind| is_kind(first) && is_kind(last))
}

fn keyword(rest: &str) -> Option<usize> {
    let is_whole =
        |word: &&str| rest.strip_prefix(word).is_some_and(|it| !it.starts_with(is_name_char));
    ["%prec", "%empty", "\\epsilon", "\\varepsilon", "\\lambda"]
        .into_iter()
        .find(is_whole)
        .map(str::len)
}

/// A name may hold hyphens and primes. The quote of `E'+'T` is no prime, since the next one
/// follows no name.
fn name_length(rest: &str) -> usize {
    let continues = |&(index, c): &(usize, char)| {
        let after = &rest[index + c.len_utf8()..];
        match c {
            '-' => after.starts_with(is_name_char) && !rest.starts_with(char::is_numeric),
            '\'' => {
                let marks =
                    after.bytes().take(4).take_while(|b| b.is_ascii_punctuation() && *b != b'\'');
                let (marks, next) = after.split_at(marks.count());
                marks.is_empty() || marks.contains(['|', '_']) || !next.starts_with('\'')
            }
            c => is_name_char(c),
        }
    };
    rest.char_indices().find(|it| !continues(it)).map_or(rest.len(), |(index, _)| index)
}

/// The inside of the quoted text that starts `rest`.
fn quoted(rest: &str) -> Option<&str> {
    let (quote, after) = (rest.as_bytes()[0], &rest[1..]);
    let closes = |byte: u8| byte == quote || quote == b'`' && byte == b'\'';
    let length = match after.as_bytes() {
        // `'''` is a quote and `'\'` a backslash, in notations that have no escapes.
        [b'\\', second, third, ..] if closes(*second) && closes(*third) => 2,
        [first, second, ..] if (*first == b'\\' || closes(*first)) && closes(*second) => 1,
        bytes => {
            let mut escaped = false;
            bytes.iter().position(|&byte| {
                let is_end = closes(byte) && !escaped;
                escaped = byte == b'\\' && !escaped;
                is_end
            })?
        }
    };
    let inner = &after[..length];
    let is_padded = inner.starts_with(' ') && inner.ends_with(' ') && !inner.trim().is_empty();
    let spans_alternatives = inner.contains(" | ") || inner.ends_with(" |");
    (!is_padded && !spans_alternatives).then_some(inner)
}
