//! Cuts a file into lines of tokens, and sets its comments and directives aside.
//!
//! Some tokens cannot be told without knowing the grammar: `# T` is a comment unless `T` is one of
//! its symbols, and `[E-T]` is a character class unless `E` is a nonterminal. So the file is
//! scanned twice. The first scan guesses, and its result is summed up in a [`Prescan`], which the
//! second scan consults.
//!
//! ```text
//! the file            the first scan      the second scan
//! E -> E # T | T      E -> E              E -> E # T | T
//! T -> n # a leaf     T -> n              T -> n
//! ```

mod angle_brackets;
mod classes;
mod comments;
mod lexemes;
mod prescan;

use super::Context;
use super::token::{Gap, Token, TokenKind, span_of};
use crate::notation::grammar::directives;
use crate::text::display::{self, expand_tabs, width};
use crate::text::{Diagnostic, Place, Span};
use angle_brackets::BracketStyle;
use lexemes::LexemeReader;
use prescan::Prescan;

/// How many bytes are searched for a closing quote or bracket. The limit keeps a long line linear.
const MAX_ENCLOSED_BYTES: usize = 250;

/// A line that has tokens.
pub struct Line<'a> {
    /// The tokens, of which there is at least one.
    pub tokens: Vec<Token<'a>>,
    /// The width of the line's leading white space, in columns.
    pub indent: usize,
    pub follows_blank: bool,
}

impl Line<'_> {
    pub fn span(&self) -> Span {
        span_of(&self.tokens)
    }

    pub fn starts_with_bar(&self) -> bool {
        self.tokens[0].is_bar()
    }

    pub fn last_token(&self) -> &Token<'_> {
        self.tokens.last().expect("a line has a token")
    }
}

#[derive(Default)]
pub struct ScannedFile<'a> {
    pub lines: Vec<Line<'a>>,
    /// The lines that hold directives.
    pub directives: Vec<Place>,
}

/// Scans `file` twice, and returns the second result. Also sets `context.quotes_punctuation`.
pub fn scan<'a>(file: &'a Place, context: &mut Context) -> Result<ScannedFile<'a>, Diagnostic> {
    let first = Scanner::new(file, None).scan(context)?;
    let prescan = Prescan::new(&first.lines);
    drop(first);
    context.quotes_punctuation = prescan.quotes_punctuation;
    Scanner::new(file, Some(&prescan)).scan(context)
}

/// One scan of a file.
struct Scanner<'a, 'p> {
    file: &'a Place,
    /// What the first scan found. During that scan it is `None`, and whatever may be a comment is
    /// taken for one.
    prescan: Option<&'p Prescan<'a>>,
    lexemes: LexemeReader<'p>,
    /// The offset of the file's last `*)`, so that a `(*` after it need not search in vain.
    last_pascal_closer: Option<usize>,
}

impl<'a, 'p> Scanner<'a, 'p> {
    fn new(file: &'a Place, prescan: Option<&'p Prescan<'a>>) -> Self {
        let lexemes = LexemeReader { brackets: BracketStyle::of_file(file.text()), prescan };
        Self { file, prescan, lexemes, last_pascal_closer: file.text().rfind("*)") }
    }

    fn scan(&self, context: &mut Context) -> Result<ScannedFile<'a>, Diagnostic> {
        let text = self.file.text();
        let mut scanned = ScannedFile::default();
        let mut start = 0;
        let mut follows_blank = false;
        while start < text.len() {
            let mut end = line_end(text, start);
            let line = &text[start..end];
            if directives::split_name(line).is_some() {
                scanned.directives.push(self.file.of(line));
            } else if !comments::is_comment_line(line, self.prescan) {
                let tokens = self.scan_line(start, &mut end, context)?;
                if !tokens.is_empty() {
                    scanned.lines.push(Line { tokens, indent: indentation(line), follows_blank });
                }
            }
            start = end + 1;
            follows_blank = line.trim().is_empty();
        }
        Ok(scanned)
    }

    /// The tokens of the line from offset `start` to `end`. If a comment runs on into a later line,
    /// the rest of that line counts as part of this one, and `end` is moved to its end.
    fn scan_line(
        &self,
        start: usize,
        end: &mut usize,
        context: &mut Context,
    ) -> Result<Vec<Token<'a>>, Diagnostic> {
        let text = self.file.text();
        let mut tokens: Vec<Token> = Vec::new();
        let mut offset = start;
        // Whether the scan is past the place where the line's arrow could be.
        let mut in_body = false;
        loop {
            let rest = text[offset..*end].trim_start();
            let rest_offset = *end - rest.len();
            let gap = match &text[offset..rest_offset] {
                _ if tokens.is_empty() => Gap::Line,
                "" => Gap::None,
                " " => Gap::Space,
                _ => Gap::Wide,
            };
            offset = rest_offset;

            if let Some(length) = self.block_comment_length(offset, rest, gap)? {
                offset += length;
                if offset > *end {
                    *end = line_end(text, offset);
                }
                continue;
            }
            if rest.is_empty() || comments::is_trailing(rest, offset, gap, self.prescan, context) {
                return Ok(tokens);
            }

            let follows_head = !in_body && tokens.last().is_some_and(Token::can_be_head);
            let lexeme = self.lexemes.read(rest, gap, follows_head);
            let span = Span::new(offset, offset + lexeme.length);
            tokens.push(Token { kind: lexeme.kind, text: lexeme.text, span, gap });
            in_body |= match lexeme.kind {
                TokenKind::Arrow | TokenKind::Bar => true,
                TokenKind::Punct => follows_head,
                _ => false,
            };
            offset += lexeme.length;
        }
    }

    /// The length of the comment with a closing delimiter that starts `rest`, if there is one:
    /// `/* … */`, `(* … *)` or an annotation. `rest` is the rest of the line, from `offset`.
    fn block_comment_length(
        &self,
        offset: usize,
        rest: &str,
        gap: Gap,
    ) -> Result<Option<usize>, Diagnostic> {
        // Each delimiter is two bytes long.
        let length_to = |closer| self.file.text()[offset + 2..].find(closer).map(|inner| inner + 4);
        if rest.starts_with("/*") {
            return match length_to("*/") {
                Some(length) => Ok(Some(length)),
                None => Err(Diagnostic::error("this comment is never closed")
                    .at(self.file.part(offset..offset + 2))
                    .hint("end it with `*/`, or write `'/*'` for a terminal")),
            };
        }
        if let Some(after_opener) = rest.strip_prefix("(*")
            && self.last_pascal_closer.is_some_and(|closer| closer >= offset + 2)
        {
            // The `(*E)` in `E -> (*E)` is a dereference, unless such terminals would be quoted.
            let is_comment = gap == Gap::Line
                || after_opener.chars().next().is_none_or(|c| c == ' ' || c == '*')
                || self.prescan.is_some_and(|prescan| prescan.quotes_punctuation);
            if is_comment {
                return Ok(length_to("*)"));
            }
        }
        Ok(comments::annotation_length(display::head(rest, MAX_ENCLOSED_BYTES)))
    }
}

/// The offset of the first line end at or after `offset`, or the length of `text`.
fn line_end(text: &str, offset: usize) -> usize {
    text[offset..].find('\n').map_or(text.len(), |length| offset + length)
}

fn indentation(line: &str) -> usize {
    let white_space = &line[..line.len() - line.trim_start().len()];
    width(&expand_tabs(white_space, 0))
}
