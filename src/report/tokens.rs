//! `tokens`: how the lexer cuts an input.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::lexer::LexicalWording;
use super::{Glyphs, Names, OutputStyle, json};
use crate::engine::{Input, Language};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::text::Diagnostic;
use crate::text::display::{pad, visible, width};

/// An error of the lexer's, or one at a token.
pub enum ErrorIndex<T> {
    /// With this index.
    Lexical(usize),
    AtToken(T),
}

/// The lexical errors of `input` among `others`, each of which comes with its token's offset.
pub fn in_order<T>(
    input: &Input,
    others: impl Iterator<Item = (u32, T)>,
) -> impl Iterator<Item = ErrorIndex<T>> {
    let start = |token: usize| input.tokens[token.min(input.tokens.len() - 1)].span.start;
    let mut lexical = input.lexical_errors.iter().enumerate().peekable();
    let mut others = others.peekable();
    std::iter::from_fn(move || {
        let limit = others.peek().map_or(u32::MAX, |&(offset, _)| offset);
        let earlier = lexical.next_if(|(_, error)| start(error.token) <= limit);
        earlier
            .map(|(index, _)| ErrorIndex::Lexical(index))
            .or_else(|| Some(ErrorIndex::AtToken(others.next()?.1)))
    })
}

fn written(input: &Input) -> &[Token] {
    &input.tokens[..input.tokens.len() - 1]
}

/// The corrections, and the unknown tokens by their indices.
pub fn faults(input: &Input) -> impl Iterator<Item = ErrorIndex<usize>> {
    let unknown =
        input.tokens.iter().enumerate().filter(|(_, it)| it.terminal == TerminalId::UNKNOWN);
    in_order(input, unknown.map(|(index, token)| (token.span.start, index)))
}

pub fn text(
    out: &mut dyn Write,
    language: &Language,
    input: &Input,
    style: OutputStyle,
) -> io::Result<()> {
    let (names, source) =
        (Names { grammar: language.grammar(), glyphs: style.glyphs }, &input.source);
    let kinds = written(input).iter().map(|token| width(&names.terminal(token.terminal)));
    let kind_width = kinds.max().unwrap_or(0).min(32);
    let place_width = source.line_count().to_string().len() + 4;
    for &token in written(input) {
        let (line, column) = source.line_column(token.span.start);
        let place = pad(&format!("{line}:{column}"), place_width);
        let kind = pad(&names.terminal(token.terminal), kind_width);
        let (kept, written) = (language.kept(input, token), source.slice(token.span));
        let note = if kept == written {
            String::new()
        } else {
            format!("  (written {})", visible(written))
        };
        writeln!(out, "{place}  {kind}  {}{note}", visible(&kept))?;
    }
    errors(out, language, input, style)
}

pub fn errors(
    out: &mut dyn Write,
    language: &Language,
    input: &Input,
    style: OutputStyle,
) -> io::Result<()> {
    let names = Names { grammar: language.grammar(), glyphs: style.glyphs };
    let wording = LexicalWording::new(language, input, style.glyphs);
    faults(input).try_for_each(|fault| {
        let error = match fault {
            ErrorIndex::Lexical(index) => wording.diagnostic(index),
            ErrorIndex::AtToken(index) => {
                let token = input.tokens[index];
                let message = format!("no token matches {}", names.quoted(input.text(token)));
                Diagnostic::error(message).at(input.source.place(token.span))
            }
        };
        writeln!(out, "\n{}", error.render(style.colour))
    })
}

pub fn json(
    out: &mut dyn Write,
    language: &Language,
    input: &Input,
    steps: Option<impl Iterator<Item = Value>>,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Entry<'a> {
        kind: &'a str,
        text: Cow<'a, str>,
        line: usize,
        column: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        written: Option<&'a str>,
    }
    #[derive(Serialize)]
    struct Tokens<T, E, S> {
        tokens: T,
        errors: E,
        #[serde(skip_serializing_if = "Option::is_none")]
        steps: Option<S>,
    }
    let entry = |&token: &Token| {
        let (line, column) = input.source.line_column(token.span.start);
        let (kind, text) =
            (language.grammar().terminal_name(token.terminal), language.kept(input, token));
        let written = Some(input.source.slice(token.span)).filter(|&written| written != text);
        Entry { kind, text, line, column, written }
    };
    let wording = LexicalWording::new(language, input, &Glyphs::UNICODE);
    let error = |fault| match fault {
        ErrorIndex::Lexical(index) => wording.json(&input.lexical_errors[index]),
        ErrorIndex::AtToken(index) => {
            let Entry { kind, text, line, column, .. } = entry(&input.tokens[index]);
            json!({"index": index, "line": line, "column": column, "kind": kind, "found": kind, "text": text, "expected": [], "repair": null})
        }
    };
    let (tokens, errors) =
        (json::stream(written(input).iter().map(entry)), json::stream(faults(input).map(error)));
    json::write(out, &Tokens { tokens, errors, steps: steps.map(json::stream) })
}
