//! Remote readings: what code out of sight could have done, though nothing says that it has.
//!
//! A remote reading is too far-fetched to accept an input by. But if one lets the parse go on past
//! an error, that error is not blamed on the input:
//!
//! ```text
//! %token SI NAME        [a-z]+  return find(yytext);        input:  if x
//!
//! The word "if" is taken for a NAME, and the parse fails. `find` might give SI for it.
//! ```

use rustc_hash::FxHashSet;

use super::keywords::misspells_keyword;
use crate::engine::{Input, Language};
use crate::grammar::TerminalId;
use crate::lexer::{Doubt, DoubtCause, Effect, Token};
use crate::text::{Place, Span};

/// How many tokens before the one in error a remote reading may start.
const TOKENS_BACK: usize = 2;

/// A word shorter than this is not taken for a keyword of another name.
const MIN_KEYWORD_LENGTH: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemoteChange {
    /// Each token that has the reading's text is this terminal.
    Replace(TerminalId),
    /// A token that has the reading's text is dropped.
    Drop,
    /// This terminal is put in, at the reading's place or later.
    Insert(TerminalId),
    /// The outside action with this index runs, at the reading's place or later.
    Outside(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RemoteReading {
    pub span: Span,
    pub change: RemoteChange,
    /// The code that may do this, or that shows that such code exists.
    pub place: Place,
}

impl RemoteReading {
    pub fn is_about_token(&self) -> bool {
        matches!(self.change, RemoteChange::Replace(_) | RemoteChange::Drop)
    }

    /// Whether the reading is about `token`, which is one of `text`.
    pub fn covers(&self, token: Token, text: &str) -> bool {
        token.span.start >= self.span.start && text[token.span.range()] == text[self.span.range()]
    }
}

/// The remote readings that could bear on an error at the token with the index `error`.
pub fn readings_near(language: &Language, input: &Input, error: usize) -> Vec<RemoteReading> {
    let env = &language.lexer.actions;
    let lookup = &env.lookup;
    let first = error.saturating_sub(TOKENS_BACK);
    let near = &input.tokens[first..=error];
    let start = Span::empty(first.checked_sub(1).map_or(0, |it| input.tokens[it].span.end));
    let mut readings = Vec::new();
    let mut add = |span, change, place: &Place| {
        readings.push(RemoteReading { span, change, place: place.clone() });
    };

    for (index, &token) in (first..).zip(near) {
        if let Some(doubt) = input.doubt_about(token) {
            for terminal in unlisted_kinds(language, input, index, doubt) {
                add(token.span, RemoteChange::Replace(terminal), &doubt.place);
            }
        }
    }
    if let Some(place) = &lookup.hidden_filter {
        let is_variant = |it| lookup.filterings.iter().any(|known| known.to == Effect::Emit(it));
        for &terminal in &lookup.others {
            if is_variant(terminal) || lookup.start_tokens.contains(&terminal) {
                continue;
            }
            add(start, RemoteChange::Insert(terminal), place);
            for token in near.iter().filter(|it| input.text(**it).starts_with(char::is_alphabetic))
            {
                add(token.span, RemoteChange::Replace(terminal), place);
            }
        }
        // A filter often drops the line ends within brackets.
        for token in
            near.iter().filter(|it| !it.span.is_empty() && input.text(**it).trim().is_empty())
        {
            add(token.span, RemoteChange::Drop, place);
        }
    }
    for (index, action) in env.outside_actions.iter().enumerate() {
        add(start, RemoteChange::Outside(index), &action.place);
    }
    readings
}

/// The terminals that a table out of sight might give to the token with this `index`, although
/// their names do not resemble its text.
///
/// A word that has been a name before is no keyword, and nor is one that misspells a keyword. A
/// keyword that the input spells elsewhere has no need of another word.
fn unlisted_kinds(
    language: &Language,
    input: &Input,
    index: usize,
    doubt: &Doubt,
) -> Vec<TerminalId> {
    let lookup = &language.lexer.actions.lookup;
    let text = input.text(input.tokens[index]);
    // A function that is given the token of a mark, as in `")" return token(CLOSE);`, keeps it.
    let is_known_mark = doubt.readings.len() == 1 && !text.contains(char::is_alphanumeric);
    if doubt.cause != DoubtCause::LookUp || doubt.readings[0].is_keyword || is_known_mark {
        return Vec::new();
    }
    let mut kinds = lookup.others.clone();
    kinds.retain(|terminal| !lookup.start_tokens.contains(terminal) || index == 0);
    if lookup.are_keywords_reserved {
        kinds.clear();
    }
    // A function that is given a keyword's token may find that the word is only a name here.
    if doubt.readings.len() == 1 && text.starts_with(char::is_alphabetic) {
        kinds.extend(lookup.identifier.filter(|&it| it != input.tokens[index].terminal));
    }
    let may_be_keyword = !lookup.are_keywords_reserved
        && !lookup.is_listed
        && text.len() >= MIN_KEYWORD_LENGTH
        && input.tokens[..index].iter().all(|&earlier| input.text(earlier) != text)
        && !misspells_keyword(language, text);
    if may_be_keyword {
        let spelt: FxHashSet<TerminalId> =
            input.tokens.iter().map(|token| token.terminal).collect();
        kinds.extend(lookup.keywords.iter().filter(|keyword| !spelt.contains(keyword)));
    }
    kinds
}
