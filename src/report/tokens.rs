//! `tokens`: how the lexer cuts an input.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;

use super::doubts::{DoubtJson, DoubtWording};
use super::error_json::ErrorJson;
use super::errors::{ErrorIndex, in_source_order, unknown_token_message};
use super::lexer::LexicalWording;
use super::lexer::steps::ScanStepJson;
use super::replay::ReplayJson;
use super::{Glyphs, Names, OutputStyle, json};
use crate::engine::{Input, Language};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::text::Diagnostic;
use crate::text::display::{pad, visible, width};

/// The column of terminals is aligned up to this width.
const MAX_KIND_WIDTH: usize = 32;

fn tokens_before_end(input: &Input) -> &[Token] {
    &input.tokens[..input.tokens.len() - 1]
}

fn line_column(input: &Input, token: usize) -> (usize, usize) {
    let in_source = || input.source.line_column(input.tokens[token].span.start);
    input.traced_location(token).unwrap_or_else(in_source)
}

/// The lexical errors and the unknown tokens of `input`, in the order of the source.
pub fn error_indices(input: &Input) -> impl Iterator<Item = ErrorIndex> {
    let unknown =
        input.tokens.iter().enumerate().filter(|(_, it)| it.terminal == TerminalId::UNKNOWN);
    in_source_order(input, unknown.map(|(index, token)| (token.span.start, index)))
}

/// Writes the place, the terminal and the text of each token, then the errors.
pub fn text(
    out: &mut dyn Write,
    language: &Language,
    input: &Input,
    style: OutputStyle,
) -> io::Result<()> {
    let names = Names { grammar: language.grammar(), glyphs: style.glyphs };
    let source = &input.source;
    let kinds = tokens_before_end(input).iter().map(|token| width(&names.terminal(token.terminal)));
    let kind_width = kinds.max().unwrap_or(0).min(MAX_KIND_WIDTH);
    let place_width = source.line_count().to_string().len() + 4;
    for (index, &token) in tokens_before_end(input).iter().enumerate() {
        let (line, column) = line_column(input, index);
        let place = pad(&format!("{line}:{column}"), place_width);
        let kind = pad(&names.terminal(token.terminal), kind_width);
        let kept = language.kept_text(input, token);
        let written = source.slice(token.span);
        let note = if kept == written {
            String::new()
        } else {
            format!("  (written {})", visible(written))
        };
        writeln!(out, "{place}  {kind}  {}{note}", visible(&kept))?;
    }
    write_errors(out, language, input, style)
}

/// Writes a diagnostic for each lexical error and each unknown token.
pub fn write_errors(
    out: &mut dyn Write,
    language: &Language,
    input: &Input,
    style: OutputStyle,
) -> io::Result<()> {
    let names = Names { grammar: language.grammar(), glyphs: style.glyphs };
    let wording = LexicalWording::new(language, input, style.glyphs);
    for error in error_indices(input) {
        let diagnostic = match error {
            ErrorIndex::Lexical(index) => wording.diagnostic(index),
            ErrorIndex::AtToken(index) => {
                let token = input.tokens[index];
                let message =
                    unknown_token_message(input, token.span, &names.quoted(input.text(token)));
                Diagnostic::error(message).at(input.source.place(token.span))
            }
        };
        writeln!(out, "\n{}", diagnostic.render(style.colour))?;
    }
    Ok(())
}

#[derive(Serialize)]
struct TokensJson<'a, Tokens, Errors, Steps> {
    tokens: Tokens,
    errors: Errors,
    doubts: Vec<DoubtJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Steps>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replay: Option<ReplayJson<'a>>,
}

#[derive(Serialize)]
struct TokenJson<'a> {
    kind: &'a str,
    /// The text after correction, without the characters that the token's pattern drops.
    text: Cow<'a, str>,
    line: usize,
    column: usize,
    /// The text in the source, if it differs from `text`.
    #[serde(skip_serializing_if = "Option::is_none")]
    written: Option<&'a str>,
}

impl<'a> TokenJson<'a> {
    fn new(language: &'a Language, input: &'a Input, index: usize) -> Self {
        let token = input.tokens[index];
        let kind = language.grammar().terminal_name(token.terminal);
        let text = language.kept_text(input, token);
        let (line, column) = line_column(input, index);
        let written = Some(input.source.slice(token.span)).filter(|&written| written != text);
        Self { kind, text, line, column, written }
    }
}

/// Writes the tokens and the errors as JSON, followed by the scanner's `steps` if they are given.
pub fn json(
    out: &mut dyn Write,
    language: &Language,
    input: &Input,
    steps: Option<impl Iterator<Item = ScanStepJson>>,
    replay: Option<ReplayJson>,
) -> io::Result<()> {
    let tokens = (0..input.tokens.len() - 1).map(|it| TokenJson::new(language, input, it));
    let wording = LexicalWording::new(language, input, &Glyphs::UNICODE);
    let errors = error_indices(input).map(|error| match error {
        ErrorIndex::Lexical(index) => ErrorJson::lexical(&wording, &input.lexical_errors[index]),
        ErrorIndex::AtToken(index) => {
            let token = TokenJson::new(language, input, index);
            ErrorJson::unknown_token(index, (token.line, token.column), token.kind, token.text)
        }
    });
    let names = Names { grammar: language.grammar(), glyphs: &Glyphs::UNICODE };
    let doubts = DoubtWording { names, language, input };
    let report = TokensJson {
        doubts: doubts.of_lexer().iter().map(|doubt| doubts.json(doubt)).collect(),
        tokens: json::lazy_array(tokens),
        errors: json::lazy_array(errors),
        steps: steps.map(json::lazy_array),
        replay,
    };
    json::write(out, &report)
}
