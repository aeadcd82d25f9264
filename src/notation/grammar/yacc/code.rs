//! Skipping the code in a Yacc file, which may be C, C++, D or Java.
//!
//! Only the braces matter. As in Bison, a comment or literal that is never closed is an error.

use std::sync::Arc;

use crate::notation::c::{self, Piece, PieceKind};
use crate::text::{Diagnostic, Source, Span};

/// The kinds of code, which differ in what ends them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CodeBlock {
    /// From `{` to its `}`.
    Braces,
    /// From `%{` to `%}`.
    Prologue,
    /// From the second `%%` to the end of the file.
    Epilogue,
}

/// Skips the block that `opener` starts, and returns its end. Calls `on_dollar` with the offset of
/// each `$` that starts a reference to a value, such as `$$` or `$1`.
pub fn skip(
    source: &Arc<Source>,
    block: CodeBlock,
    opener: Span,
    mut on_dollar: impl FnMut(usize),
) -> Result<usize, Diagnostic> {
    let text = source.text();
    let mut depth = 0isize;
    let mut pieces = c::pieces(text, opener.end as usize);
    while let Some(piece) = pieces.next() {
        let end = closed_end(source, piece)?;
        if piece.kind != PieceKind::Punctuation {
            continue;
        }
        match &*piece.spelling() {
            "%" if block == CodeBlock::Prologue && text[end..].starts_with('}') => {
                return Ok(end + 1);
            }
            // Bison counts the digraph `%>` as a brace, but only a real `}` ends the block.
            "}" if block == CodeBlock::Braces && depth <= 0 && piece.text == "}" => return Ok(end),
            "{" => depth += 1,
            "}" => depth -= 1,
            "$" => {
                on_dollar(piece.start);
                // The second `$` of `$$` starts no reference of its own.
                if text[end..].starts_with('$') {
                    pieces.next();
                }
            }
            _ => {}
        }
    }
    match block {
        CodeBlock::Braces => Err(unclosed(source, opener, "code", "}")),
        CodeBlock::Prologue => Err(unclosed(source, opener, "prologue", "%}")),
        CodeBlock::Epilogue => Ok(text.len()),
    }
}

/// The end of the comment or quoted literal at `start`, among the declarations or the rules.
pub fn comment_or_literal_end(source: &Arc<Source>, start: usize) -> Result<usize, Diagnostic> {
    closed_end(source, c::piece_outside_code(source.text(), start))
}

/// The end of `piece`, or an error if the piece is never closed.
#[inline]
fn closed_end(source: &Arc<Source>, piece: Piece) -> Result<usize, Diagnostic> {
    if piece.is_closed { Ok(piece.end()) } else { Err(unclosed_piece(source, piece)) }
}

#[cold]
fn unclosed_piece(source: &Arc<Source>, piece: Piece) -> Diagnostic {
    let (opener, closer) = piece.delimiters().expect("only a comment or literal can be unclosed");
    let what = match piece.kind {
        PieceKind::BlockComment => "comment",
        PieceKind::Character => "character constant",
        PieceKind::RawString => "raw string",
        _ => "string",
    };
    unclosed(source, Span::new(opener.start, opener.end), what, &closer)
}

/// The error for a construct, called `what`, that starts at `opener` and lacks its `closer`.
pub fn unclosed(source: &Arc<Source>, opener: Span, what: &str, closer: &str) -> Diagnostic {
    Diagnostic::error(format!("this {what} is never closed"))
        .at(source.place(opener))
        .label("it starts here")
        .hint(format!("end it with `{closer}`"))
}
