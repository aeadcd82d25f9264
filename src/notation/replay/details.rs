//! What a trace prints in brackets after a token: its location, and what its `%printer` writes.
//!
//! ```text
//! (42)        (1.5-6: 42)        (calc.in:1.5-2.3: )        (: 42)
//! ```
//!
//! The last comes from a location type that has no printer.

use super::parse::TracedToken;
use crate::grammar::TerminalId;

/// Where a token lies in the compiled parser's input, counted as its lexer counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub line: u32,
    pub column: u32,
    pub last_line: u32,
    pub last_column: u32,
}

/// A token with all that the trace says of it.
#[derive(Clone, Copy, Debug)]
pub struct PrintedToken<'a> {
    pub terminal: TerminalId,
    pub name: &'a str,
    pub location: Option<Location>,
    /// The value, which is empty if none is printed.
    pub value: &'a str,
}

/// Reads the details of the tokens of one parse, without its last `$`.
pub fn read<'a>(log: &'a str, tokens: &[TracedToken]) -> Vec<PrintedToken<'a>> {
    let tokens = &tokens[..tokens.len() - 1];
    let details = |token: &TracedToken| &log[token.details.range()];
    // A value may look like a location, but a real location is printed for every token.
    let located = tokens.iter().filter(|it| split(details(it)).is_some()).count();
    let has_locations = 2 * located > tokens.len();
    let read_token = |token: &TracedToken| {
        let (location, value) = match split(details(token)) {
            Some(parts) if has_locations => parts,
            _ => (None, details(token)),
        };
        // Java prints this for a token without a value.
        let value = if value == "(null)" { "" } else { value };
        PrintedToken { terminal: token.terminal, name: &log[token.name.range()], location, value }
    };
    let mut printed: Vec<PrintedToken> = tokens.iter().map(read_token).collect();

    // A lexer that never sets the location leaves the same one for every token.
    if printed.len() > 1 && printed.iter().all(|it| it.location == printed[0].location) {
        for token in &mut printed {
            token.location = None;
        }
    }
    printed
}

/// Takes the location off the start of `details`, if there is one.
fn split(details: &str) -> Option<(Option<Location>, &str)> {
    let (place, value) = details.split_once(": ")?;
    if place.is_empty() { Some((None, value)) } else { Some((Some(location(place)?), value)) }
}

/// Reads `1.5`, `1.5-6` or `1.5-2.3`, after any file name.
fn location(text: &str) -> Option<Location> {
    let text = text.rsplit(':').next()?;
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (line, column) = first.split_once('.')?;
    let (last_line, last_column) = last.split_once('.').unwrap_or((line, last));
    Some(Location {
        line: line.parse().ok()?,
        column: column.parse().ok()?,
        last_line: last_line.parse().ok()?,
        last_column: last_column.parse().ok()?,
    })
}
