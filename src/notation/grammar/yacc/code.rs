//! Skipping C, C++, D or Java. Only braces matter, and what can hide them: comments, strings and
//! character constants.

use std::sync::Arc;

use crate::text::{Diagnostic, Source, Span};

/// What ends a stretch of code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Block {
    /// From `{` to its `}`.
    Braces,
    /// From `%{` to `%}`.
    Prologue,
    /// From the second `%%` to the end of the file.
    Epilogue,
}

/// What is worth knowing of the code proper.
pub enum Find<'a> {
    /// The offset of a `$`.
    Dollar(usize),
    /// The first word of a statement that is in no inner block.
    Statement(&'a str),
}

/// Skips the block that `opener` starts, and returns its end.
pub fn skip<'a>(
    source: &'a Arc<Source>,
    block: Block,
    opener: Span,
    mut on_find: impl FnMut(Find<'a>),
) -> Result<usize, Diagnostic> {
    let bytes = source.text().as_bytes();
    let (mut at, mut depth, mut last) = (opener.end as usize, 0isize, b';');
    while let Some(&byte) = bytes.get(at) {
        let next = bytes.get(at + 1).copied().unwrap_or_default();
        let starts_statement = depth == 0 && matches!(last, b';' | b'}');
        if !byte.is_ascii_whitespace() && !matches!((byte, next), (b'/', b'*' | b'/')) {
            last = byte;
        }
        at = match (byte, next) {
            (b'/', b'*') => comment_end(source, at)?,
            (b'/', b'/') => spliced_line_end(bytes, at),
            (b'"', b'"') if opens_text_block(&bytes[at..]) => literal_end(source, at, b"\"\"\"")?,
            (b'"' | b'\'', _) => literal_end(source, at, &[byte])?,
            (b'0'..=b'9', _) => number_end(bytes, at),
            (b'A'..=b'Z' | b'a'..=b'z' | b'_', _) => {
                let end = word_end(source, at)?;
                if starts_statement {
                    on_find(Find::Statement(&source.text()[at..end]));
                }
                end
            }
            (b'%', b'}') if block == Block::Prologue => return Ok(at + 2),
            (b'}', _) if block == Block::Braces && depth <= 0 => return Ok(at + 1),
            (b'{' | b'}', _) => {
                depth += if byte == b'{' { 1 } else { -1 };
                at + 1
            }
            // The digraphs for braces; but `<<%` is a shift.
            (b'<', b'%') | (b'%', b'>') => {
                depth += if byte == b'<' { 1 } else { -1 };
                at + 2
            }
            (b'<', b'<') => at + 2,
            (b'$', _) => {
                on_find(Find::Dollar(at));
                at + 1 + usize::from(next == b'$')
            }
            _ => at + 1,
        };
    }
    match block {
        Block::Braces => Err(unclosed(source, opener, "code", "}")),
        Block::Prologue => Err(unclosed(source, opener, "prologue", "%}")),
        Block::Epilogue => Ok(bytes.len()),
    }
}

pub fn unclosed(source: &Arc<Source>, opener: Span, what: &str, closer: &str) -> Diagnostic {
    Diagnostic::error(format!("this {what} is never closed"))
        .at(source.place(opener))
        .label("it starts here")
        .hint(format!("end it with `{closer}`"))
}

/// The end of the `/* … */` at `start`.
pub fn comment_end(source: &Arc<Source>, start: usize) -> Result<usize, Diagnostic> {
    let length = memchr::memmem::find(&source.text().as_bytes()[start + 2..], b"*/");
    let never = || unclosed(source, Span::new(start, start + 2), "comment", "*/");
    Ok(start + 2 + length.ok_or_else(never)? + 2)
}

/// A backslash before a line end joins the next line to this one.
fn spliced_line_end(bytes: &[u8], start: usize) -> usize {
    let mut ends = memchr::memchr_iter(b'\n', &bytes[start..]).map(|length| start + length);
    ends.find(|&end| bytes[end - 1] != b'\\').unwrap_or(bytes.len())
}

/// Java's `"""`, which only a line end can follow.
fn opens_text_block(bytes: &[u8]) -> bool {
    let after = bytes.strip_prefix(b"\"\"\"").unwrap_or_default();
    after.iter().find(|byte| !matches!(byte, b' ' | b'\t')) == Some(&b'\n')
}

/// The end of the string or character constant that `quote` opens at `start`.
pub fn literal_end(source: &Arc<Source>, start: usize, quote: &[u8]) -> Result<usize, Diagnostic> {
    let bytes = source.text().as_bytes();
    let mut at = start + quote.len();
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' => at += 2,
            b'\n' if quote.len() == 1 => break,
            _ if byte == quote[0] && bytes[at..].starts_with(quote) => return Ok(at + quote.len()),
            _ => at += 1,
        }
    }
    let opener = Span::new(start, start + quote.len());
    let what = if quote == b"'" { "character constant" } else { "string" };
    Err(unclosed(source, opener, what, source.slice(opener)))
}

/// In `1'000` the quote separates digits and opens nothing.
fn number_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes[at..] {
            [byte, ..] if byte.is_ascii_alphanumeric() || byte == b'.' => at += 1,
            [b'\'', digit, ..] if digit.is_ascii_hexdigit() => at += 2,
            _ => return at,
        }
    }
}

/// The end of an identifier, or of the raw string `R"mark( … )mark"` that it is the prefix of.
fn word_end(source: &Arc<Source>, start: usize) -> Result<usize, Diagnostic> {
    const LONGEST_MARK: usize = 16;
    let bytes = source.text().as_bytes();
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    let end = start + bytes[start..].iter().take_while(in_word).count();
    if bytes.get(end) != Some(&b'"')
        || !matches!(&bytes[start..end], b"R" | b"LR" | b"uR" | b"UR" | b"u8R")
    {
        return Ok(end);
    }
    let in_mark = |byte: &&u8| byte.is_ascii_graphic() && !b"()\\\"".contains(byte);
    let open = end + 1 + bytes[end + 1..].iter().take(LONGEST_MARK).take_while(in_mark).count();
    if bytes.get(open) != Some(&b'(') {
        return Ok(end);
    }
    let closer = format!("){}\"", &source.text()[end + 1..open]);
    match memchr::memmem::find(&bytes[open..], closer.as_bytes()) {
        Some(length) => Ok(open + length + closer.len()),
        None => Err(unclosed(source, Span::new(start, open + 1), "raw string", &closer)),
    }
}
