//! `tokens`: how the lexer cuts an input.

use std::io::{self, Write};

use serde::Serialize;

use super::{Look, Names, json};
use crate::engine::Input;
use crate::grammar::{Grammar, TerminalId};
use crate::lexer::Token;
use crate::text::Diagnostic;
use crate::text::display::{pad, visible, width};

fn written(input: &Input) -> &[Token] {
    &input.tokens[..input.tokens.len() - 1]
}

pub fn unknown(input: &Input) -> impl Iterator<Item = &Token> {
    input.tokens.iter().filter(|token| token.terminal == TerminalId::UNKNOWN)
}

pub fn text(out: &mut impl Write, grammar: &Grammar, input: &Input, look: Look) -> io::Result<()> {
    let (names, source) = (Names { grammar, glyphs: look.glyphs }, &input.source);
    let kinds = written(input).iter().map(|token| width(&names.terminal(token.terminal)));
    let kind_width = kinds.max().unwrap_or(0).min(32);
    let place_width = source.line_count().to_string().len() + 4;
    for token in written(input) {
        let (line, column) = source.line_column(token.span.start);
        let place = pad(&format!("{line}:{column}"), place_width);
        let kind = pad(&names.terminal(token.terminal), kind_width);
        writeln!(out, "{place}  {kind}  {}", visible(source.slice(token.span)))?;
    }
    for token in unknown(input) {
        let message = format!("no token matches {}", names.quoted(source.slice(token.span)));
        let error = Diagnostic::error(message).at(source.place(token.span));
        writeln!(out, "\n{}", error.render(look.colour))?;
    }
    Ok(())
}

pub fn json(out: &mut impl Write, grammar: &Grammar, input: &Input) -> io::Result<()> {
    #[derive(Serialize)]
    struct Entry<'a> {
        kind: &'a str,
        text: &'a str,
        line: usize,
        column: usize,
    }
    #[derive(Serialize)]
    struct Tokens<T, E> {
        tokens: T,
        errors: E,
    }
    let entry = |token: &Token| {
        let (line, column) = input.source.line_column(token.span.start);
        let (kind, text) = (grammar.terminal_name(token.terminal), input.source.slice(token.span));
        Entry { kind, text, line, column }
    };
    let tokens = json::stream(written(input).iter().map(entry));
    json::write(out, &Tokens { tokens, errors: json::stream(unknown(input).map(entry)) })
}
