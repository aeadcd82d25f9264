//! A named text, and places in it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::FileFormat;
use super::decode::clean_text;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn empty(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }
}

/// A text whose lines end in LF, with the name under which messages cite it.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    file_format: FileFormat,
    /// The source without CRs from which this one was made, if it has had them put back.
    clean: Option<Arc<Source>>,
    /// The index of lines, built on first use: a parse without errors never asks for a line.
    lines: OnceLock<LineIndex>,
}

#[derive(Debug)]
struct LineIndex {
    /// The offset at which each line starts.
    starts: Vec<u32>,
    /// The number of characters before each block of bytes, so that finding a column is cheap even
    /// on a line of megabytes.
    chars_before: Vec<u32>,
}

const BLOCK_BYTES: usize = 512;

/// Counts the bytes that begin a character, which are all but UTF-8's continuation bytes.
fn count_chars(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Self::of_file(name.into(), text.into(), FileFormat::default())
    }

    /// The source of a text that may have CRs and a byte-order mark, as a file may.
    pub fn of_text(name: &str, text: &str) -> Arc<Self> {
        let (text, saved) = clean_text(text);
        Self::of_file(name.to_owned(), text, saved)
    }

    pub fn of_file(name: String, text: String, saved: FileFormat) -> Arc<Self> {
        Arc::new(Self { name, text, file_format: saved, clean: None, lines: OnceLock::new() })
    }

    /// The source with the CRs of its file put back, as ordinary characters.
    pub fn with_saved_line_ends(self: &Arc<Self>) -> Arc<Self> {
        let mut text = String::with_capacity(self.text.len());
        for (index, line) in self.text.split_inclusive('\n').enumerate() {
            match line.strip_suffix('\n') {
                Some(line) => text.extend([line, self.file_format.line_end(index)]),
                None => text += line,
            }
        }
        Arc::new(Self {
            name: self.name.clone(),
            text,
            file_format: self.file_format.with_lf(),
            clean: Some(Arc::clone(self)),
            lines: OnceLock::new(),
        })
    }

    /// Undoes [`with_saved_line_ends`](Self::with_saved_line_ends), if that made this source.
    pub fn clean(self: &Arc<Self>) -> Arc<Self> {
        Arc::clone(self.clean.as_ref().unwrap_or(self))
    }

    pub fn file_format(&self) -> &FileFormat {
        &self.file_format
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn place(self: &Arc<Self>, span: Span) -> Place {
        Place { source: Arc::clone(self), span }
    }

    pub fn whole(self: &Arc<Self>) -> Place {
        self.place(Span::new(0, self.text.len()))
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr_iter(b'\n', bytes).map(|end| end as u32 + 1);
            let mut chars_before = vec![0];
            let mut total = 0;
            for block in bytes.chunks(BLOCK_BYTES) {
                total += count_chars(block) as u32;
                chars_before.push(total);
            }
            LineIndex { starts: std::iter::once(0).chain(ends).collect(), chars_before }
        })
    }

    /// The number of lines; a final line end does not start another.
    pub fn line_count(&self) -> usize {
        self.lines().starts.len() - usize::from(self.text.ends_with('\n'))
    }

    /// The number of the line that holds `offset`, from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.lines().starts.partition_point(|&start| start <= offset)
    }

    /// The span of a line, counted from 1, without its line end.
    pub fn line_span(&self, line: usize) -> Span {
        let starts = &self.lines().starts;
        let end = starts.get(line).map_or(self.text.len() as u32, |next| next - 1);
        Span { start: starts[line - 1], end }
    }

    /// The line and the column of `offset`, both from 1. Columns count characters.
    pub fn line_column(&self, offset: u32) -> (usize, usize) {
        let chars_before = |offset: u32| {
            let block = offset as usize / BLOCK_BYTES;
            let rest = &self.text.as_bytes()[block * BLOCK_BYTES..offset as usize];
            self.lines().chars_before[block] as usize + count_chars(rest)
        };
        let line = self.line(offset);
        (line, chars_before(offset) - chars_before(self.line_span(line).start) + 1)
    }
}

/// A span together with its source.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

/// Two places are equal if they are the same span of one source, not of two with equal texts.
impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source) && self.span == other.span
    }
}

impl Eq for Place {}

impl Place {
    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    /// The place of `range`, counted from the start of this one.
    pub fn part(&self, range: Range<usize>) -> Place {
        let start = self.span.start as usize;
        self.source.place(Span::new(start + range.start, start + range.end))
    }

    /// The place of `inner`, which must be a slice of this place's text.
    pub fn of(&self, inner: &str) -> Place {
        let start = inner.as_ptr().addr() - self.text().as_ptr().addr();
        self.part(start..start + inner.len())
    }

    pub fn trim(&self) -> Place {
        self.of(self.text().trim())
    }

    /// The place of each word, as white space separates them.
    pub fn words(&self) -> impl Iterator<Item = Place> {
        self.text().split_whitespace().map(|word| self.of(word))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_across_blocks() {
        let source = Source::new("", format!("x\n{}y", "é".repeat(1000)));
        assert_eq!(source.line_column(0), (1, 1));
        assert_eq!(source.line_column(1), (1, 2));
        assert_eq!(source.line_column(2002), (2, 1001));
        assert_eq!(source.line_column(2003), (2, 1002));
    }

    #[test]
    fn a_final_line_end_starts_no_line() {
        let counts = ["", "a", "a\n", "a\nb"].map(|text| Source::new("", text).line_count());
        assert_eq!(counts, [1, 1, 1, 2]);
    }
}
