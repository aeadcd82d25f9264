//! The text that the scanner reads, as corrections change it.
//!
//! Changing a long text in place would move all the rest of it each time. So a change cuts the text
//! off there, and the source is copied back behind it only as far as the scanner comes to need.

use std::borrow::Cow;

use crate::text::Span;

/// Enough for the longest model, in characters of any size.
const FIRST_LOAD: usize = 512;

/// A stretch of the source, and the stretch of the corrected text that stands in its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextEdit {
    pub removed: Span,
    pub added: Span,
}

impl TextEdit {
    /// The offset in the source of one in the corrected text after this, and before the next.
    pub fn source_offset(&self, offset: u32) -> u32 {
        self.removed.end + (offset - self.added.end)
    }
}

pub struct CorrectedText<'a> {
    source: &'a str,
    pub text: Cow<'a, str>,
    /// Past it, the text is that of the source.
    last: TextEdit,
}

impl<'a> CorrectedText<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, text: source.into(), last: TextEdit::default() }
    }

    /// For an offset that is past the last amendment.
    pub fn source_offset(&self, offset: usize) -> usize {
        self.last.source_offset(offset as u32) as usize
    }

    /// All that is to come from such an offset on, loaded or not.
    pub fn ahead(&self, offset: usize) -> &'a str {
        &self.source[self.source_offset(offset)..]
    }

    pub fn is_whole(&self) -> bool {
        self.ahead(self.text.len()).is_empty()
    }

    /// Doubles what is loaded past the last amendment, and returns how many bytes that took.
    pub fn load(&mut self) -> usize {
        let wanted = (self.text.len() - self.last.added.end as usize).max(FIRST_LOAD);
        let more = crate::text::display::head(self.ahead(self.text.len()), wanted);
        if !more.is_empty() {
            self.text.to_mut().push_str(more);
        }
        more.len()
    }

    /// Puts `added` in place of `length` bytes at `offset`, which is past the last amendment.
    pub fn amend(&mut self, offset: usize, length: usize, added: &str) -> TextEdit {
        let start = self.source_offset(offset);
        let text = self.text.to_mut();
        text.truncate(offset);
        text.push_str(added);
        self.last = TextEdit {
            removed: Span::new(start, start + length),
            added: Span::new(offset, text.len()),
        };
        self.load();
        self.last
    }

    pub fn finish(mut self) -> Cow<'a, str> {
        while self.load() > 0 {}
        self.text
    }
}
