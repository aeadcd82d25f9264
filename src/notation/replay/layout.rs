//! A text for the tokens of a trace, where the real input is not at hand.
//!
//! Each token is written as its value, or else as its spelling or its name. It stands on the line
//! that the trace gives, and at that column if the tokens before it leave room.
//!
//! ```text
//! token ID (2.1: x)   token '=' (2.3: )   token NUM (2.5-6: )      line 2 is    x = NUM
//! ```

use super::details::{Location, PrintedToken};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::notation::Document;
use crate::notation::parsed::TerminalForm;
use crate::text::Span;

/// Without locations, a line ends after one of these, or once it has [`LINE_COLUMNS`].
const LINE_ENDERS: [&str; 4] = [";", "{", "}", "\\n"];
const LINE_COLUMNS: usize = 64;
/// The most white space that is written to reach locations, which may be any numbers at all.
const MAX_PADDING: usize = 1 << 24;
const MAX_COLUMN: usize = 1 << 16;

/// A text under construction, with the line and the column of its end.
struct Layout {
    text: String,
    line: usize,
    column: usize,
    padding_left: usize,
}

impl Layout {
    fn break_lines(&mut self, count: usize) {
        self.text.extend(std::iter::repeat_n('\n', count));
        self.line += count;
        self.column = 1;
    }

    fn write(&mut self, text: &str) {
        self.text += text;
        self.column += text.chars().count();
    }

    /// How much of the `wanted` white space may be written.
    fn take_padding(&mut self, wanted: usize) -> usize {
        let granted = if wanted <= self.padding_left { wanted } else { 1 };
        self.padding_left = self.padding_left.saturating_sub(granted);
        granted
    }

    /// Goes as near to `location` as can be done forwards. `previous` is that of the last token.
    fn go_to(&mut self, location: Location, previous: Option<Location>) {
        let line = location.line as usize;
        if line > self.line {
            let count = self.take_padding(line - self.line);
            self.break_lines(count);
        } else if previous.is_some_and(|it| it.line != location.line) {
            self.break_lines(1);
        }
        let column = (location.column as usize).min(MAX_COLUMN);
        if column >= self.column {
            let count = self.take_padding(column - self.column);
            self.write(&" ".repeat(count));
        } else if self.column > 1 {
            self.write(" ");
        }
    }
}

/// The text, and its tokens up to `$`.
pub fn lay_out(document: &Document, printed: &[PrintedToken]) -> (String, Vec<Token>) {
    let mut layout = Layout { text: String::new(), line: 1, column: 1, padding_left: MAX_PADDING };
    let mut tokens = Vec::with_capacity(printed.len() + 1);
    let mut previous: Option<(&str, Option<Location>)> = None;
    for token in printed {
        let text = shown_text(document, token);
        match (token.location, previous) {
            (Some(location), _) => layout.go_to(location, previous.and_then(|(_, it)| it)),
            (None, None) => {}
            (None, Some((before, _))) if LINE_ENDERS.contains(&before) => layout.break_lines(1),
            (None, _) if layout.column > LINE_COLUMNS => layout.break_lines(1),
            (None, _) => layout.write(" "),
        }
        // Two words that touch would read as one.
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        if layout.text.ends_with(is_word) && text.starts_with(is_word) {
            layout.write(" ");
        }
        let start = layout.text.len();
        layout.write(text);
        tokens.push(Token { terminal: token.terminal, span: Span::new(start, layout.text.len()) });
        previous = Some((text, token.location));
    }
    tokens.push(Token { terminal: TerminalId::END, span: Span::empty(layout.text.len() as u32) });
    (layout.text, tokens)
}

/// The text that stands for `token`. An alias does only if it is a sign or a keyword: a phrase
/// such as "string literal" would read as two tokens.
fn shown_text<'a>(document: &'a Document, token: &PrintedToken<'a>) -> &'a str {
    let written = &document.declarations.terminals[token.terminal];
    let is_literal = matches!(written.form, TerminalForm::Literal(_));
    let is_plain = |alias: &&String| !alias.is_empty() && !alias.contains(char::is_whitespace);
    match token.terminal {
        TerminalId::UNKNOWN if token.name.is_empty() => "error",
        TerminalId::UNKNOWN => token.name.trim_matches('"'),
        terminal if is_literal => document.grammar.terminal_name(terminal),
        _ if !token.value.trim().is_empty() => token.value,
        terminal => match written.aliases.iter().find(is_plain) {
            Some(alias) => alias,
            None => document.grammar.terminal_name(terminal),
        },
    }
}
