//! Finding the tokens of a trace in the input that the compiled parser read.
//!
//! The input may be the wrong file, or may have changed, so a placing counts only if every token
//! fits. Three ways are tried:
//!
//! 1. The trace's locations.
//! 2. The lexer's tokens, if they are of the same kinds in the same order.
//! 3. Matching from left to right, where a token of no fixed spelling takes one word, one number or
//!    one string, and only white space is skipped.
//!
//! ```text
//! ID '=' NUM ';'      x = 42;         placed by the third way
//! ID '=' NUM ';'      x = 4 + 2;      refused: ';' is not at `+`
//! ```

use super::details::PrintedToken;
use crate::engine::Input;
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::notation::Document;
use crate::notation::parsed::TerminalForm;
use crate::text::{Source, Span};

/// The tokens of one parse, and the text in which they are sought.
pub struct Placing<'a> {
    pub document: &'a Document,
    pub source: &'a Source,
    /// What the lexer makes of the text, if there is a lexer.
    pub scanned: Option<&'a Input>,
    /// The tokens of the earlier parses of the log, which may have read the start of the text.
    pub earlier: &'a [PrintedToken<'a>],
    pub tokens: &'a [PrintedToken<'a>],
    pub has_read_end: bool,
}

/// The spans of some tokens, from the start of the text, and whether another token follows.
struct Prefix {
    spans: Vec<Span>,
    has_more: bool,
}

impl Placing<'_> {
    /// The tokens up to `$` with their spans, or else the index of the first that fits in no way.
    pub fn place(&self) -> Result<Vec<Token>, usize> {
        let mut spans = self.by_locations();
        let mut misfit = 0;
        let skips = if self.earlier.is_empty() { vec![0] } else { vec![self.earlier.len(), 0] };
        for skipped in skips {
            let tokens = [&self.earlier[..skipped], self.tokens].concat();
            for way in [Self::by_lexer, Self::by_matching] {
                if spans.is_some() {
                    break;
                }
                let prefix = way(self, &tokens);
                misfit = misfit.max(prefix.spans.len().saturating_sub(skipped));
                // A parse that starts the text afresh must also finish it, unless it is the first
                // and stopped early. A later parse may have had only a part of the text.
                let may_leave_text = skipped > 0 || (self.earlier.is_empty() && !self.has_read_end);
                if prefix.spans.len() == tokens.len() && (may_leave_text || !prefix.has_more) {
                    spans = Some(prefix.spans[skipped..].to_vec());
                }
            }
        }
        let spans = spans.ok_or(misfit)?;
        let end = Span::empty(spans.last().map_or(0, |it| it.end));
        let placed = self.tokens.iter().zip(spans).map(|(it, span)| (it.terminal, span));
        let all = placed.chain([(TerminalId::END, end)]);
        Ok(all.map(|(terminal, span)| Token { terminal, span }).collect())
    }

    /// The text of a terminal that the grammar writes as one character.
    fn character(&self, terminal: TerminalId) -> Option<&str> {
        match &self.document.declarations.terminals[terminal].form {
            TerminalForm::Literal(text) if text.chars().count() == 1 => Some(text),
            _ => None,
        }
    }

    /// Whether the trace says something of `token` that rules out `text`.
    fn contradicts(&self, token: &PrintedToken, text: &str) -> bool {
        if let Some(character) = self.character(token.terminal) {
            return character != text;
        }
        let is_number = |text: &str| text.parse::<i32>().is_ok() && !text.starts_with('0');
        is_number(token.value) && is_number(text) && token.value != text
    }

    fn by_locations(&self) -> Option<Vec<Span>> {
        if self.tokens.is_empty() {
            return None;
        }
        // Lexers count columns from 1 or from 0, and in bytes or in characters.
        let ways = [(1, false), (1, true), (0, false), (0, true)];
        ways.into_iter().find_map(|(first_column, counts_characters)| {
            let mut offsets = Offsets::new(self.source, first_column, counts_characters);
            let mut spans = Vec::with_capacity(self.tokens.len());
            for token in self.tokens {
                let location = token.location?;
                let start = offsets.of(location.line, location.column)?;
                let end = match self.character(token.terminal) {
                    Some(character) => start + character.len(),
                    None => offsets.of(location.last_line, location.last_column.checked_add(1)?)?,
                };
                spans.push(Span::new(start, end));
            }
            self.checked_locations(spans)
        })
    }

    /// `spans`, if they are in order and cut no word. Many lexers leave out the last character of
    /// each token, and that is mended.
    fn checked_locations(&self, mut spans: Vec<Span>) -> Option<Vec<Span>> {
        let text = self.source.text();
        let cuts_word =
            |at: usize| text[..at].ends_with(is_word) && text[at..].starts_with(is_word);
        for (index, token) in self.tokens.iter().enumerate() {
            let next = spans.get(index + 1).map_or(text.len(), |it| it.start as usize);
            let span = &mut spans[index];
            let gap = text.get(span.end as usize..next)?;
            let leftover = gap.split(char::is_whitespace).next().unwrap_or_default();
            let is_character = self.character(token.terminal).is_some();
            if leftover.chars().count() == 1 && !is_character && index + 1 < self.tokens.len() {
                span.end += leftover.len() as u32;
            } else if cuts_word(span.end as usize) && !is_character {
                span.end += leftover.chars().next()?.len_utf8() as u32;
            }
            let written = text.get(span.range())?;
            let is_blank_start = written.starts_with([' ', '\t']) && !written.trim().is_empty();
            let cuts = cuts_word(span.start as usize) || cuts_word(span.end as usize);
            if self.contradicts(token, written) || (!is_character && (is_blank_start || cuts)) {
                return None;
            }
        }
        Some(spans)
    }

    fn by_lexer(&self, tokens: &[PrintedToken]) -> Prefix {
        let scanned = self.scanned.map_or(&[][..], |input| &input.tokens);
        let fits = |(printed, token): &(&PrintedToken, &Token)| {
            // The lexer may make a character token of other text, as `';'` of a line end.
            let is_sure = self.character(token.terminal).is_some()
                || !self.contradicts(printed, self.source.slice(token.span));
            // The trace settles the kind of a doubtful token, such as a `typedef` name.
            let is_doubtful = self.scanned.is_some_and(|it| it.doubt_about(**token).is_some());
            (printed.terminal == token.terminal || is_doubtful) && is_sure
        };
        let spans: Vec<Span> =
            tokens.iter().zip(scanned).take_while(fits).map(|(_, it)| it.span).collect();
        Prefix { has_more: spans.len() + 1 != scanned.len(), spans }
    }

    fn by_matching(&self, tokens: &[PrintedToken]) -> Prefix {
        let text = self.source.text();
        let mut spans = Vec::new();
        let mut offset = 0;
        for token in tokens {
            let character = self.character(token.terminal);
            let is_skipped =
                |c: char| c.is_whitespace() && !character.is_some_and(|it| it.starts_with(c));
            let rest = text[offset..].trim_start_matches(is_skipped);
            let start = text.len() - rest.len();
            let Some(length) = self.length_at(token, rest) else { break };
            if self.contradicts(token, &rest[..length]) {
                break;
            }
            offset = start + length;
            spans.push(Span::new(start, offset));
        }
        Prefix { spans, has_more: !text[offset..].trim().is_empty() }
    }

    /// The length of `token`, if it can stand at the start of `rest`.
    fn length_at(&self, token: &PrintedToken, rest: &str) -> Option<usize> {
        let first = rest.chars().next()?;
        if self.character(token.terminal).is_some() {
            return Some(first.len_utf8());
        }
        if is_word(first) {
            let is_part = |c: char| is_word(c) || (c == '.' && first.is_ascii_digit());
            return Some(rest.find(|c| !is_part(c)).unwrap_or(rest.len()));
        }
        if token.terminal == TerminalId::UNKNOWN {
            return Some(first.len_utf8());
        }
        let written = &self.document.declarations.terminals[token.terminal];
        let literal =
            if let TerminalForm::Literal(text) = &written.form { Some(text) } else { None };
        let spellings = written.aliases.iter().chain(literal).map(String::as_str);
        let mut known = spellings.chain([token.value]).filter(|it| !it.is_empty());
        known.find(|it| rest.starts_with(it)).map(str::len).or_else(|| string_length(rest))
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the quoted string with which `text` starts, if it has no escape or line end.
fn string_length(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|it| ['"', '\''].contains(it))?;
    let end = 1 + text[1..].find([quote, '\\', '\n'])?;
    text[end..].starts_with(quote).then_some(end + 1)
}

/// Turns ascending lines and columns into offsets, in time linear in the text.
struct Offsets<'a> {
    source: &'a Source,
    first_column: u32,
    counts_characters: bool,
    /// The line, the column and the offset of the last answer.
    last: (u32, u32, usize),
}

impl<'a> Offsets<'a> {
    fn new(source: &'a Source, first_column: u32, counts_characters: bool) -> Self {
        Self { source, first_column, counts_characters, last: (1, first_column, 0) }
    }

    /// `None` if the text has no such place, or if it lies before the last one.
    fn of(&mut self, line: u32, column: u32) -> Option<usize> {
        let (last_line, mut from_column, mut from) = self.last;
        if line < last_line || line as usize > self.source.line_count() + 1 {
            return None;
        }
        let text = self.source.text();
        for _ in last_line..line {
            from += text[from..].find('\n')? + 1;
            from_column = self.first_column;
        }
        let columns = column.checked_sub(from_column)? as usize;
        let length = if self.counts_characters {
            let ends = text[from..].char_indices().map(|(at, _)| at).chain([text.len() - from]);
            ends.into_iter().nth(columns)?
        } else {
            columns
        };
        // A token that is a line end has the column after the last of its line.
        let passed = text.get(from..from + length)?;
        if passed.strip_suffix('\n').unwrap_or(passed).contains('\n') {
            return None;
        }
        if !passed.ends_with('\n') {
            self.last = (line, column, from + length);
        }
        Some(from + length)
    }
}
