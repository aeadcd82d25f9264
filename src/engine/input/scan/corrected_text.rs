//! The text that the scanner reads while lexical corrections change it.
//!
//! Changing a long text in place would move all the rest of it at every correction. So an edit cuts
//! the text off, and the source is copied back behind it only as far as the scanner needs:
//!
//! ```text
//! source               a :?= b …
//! deleting ? leaves    a :
//! and then loads       a := b …      512 bytes at first, and twice as many whenever they run out
//! ```

use std::borrow::Cow;

use crate::text::Span;

/// The number of bytes loaded after an edit: enough for the longest model, whatever its characters.
const FIRST_LOAD: usize = 512;

/// A span of the source, and the span of the corrected text that stands in its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextEdit {
    pub removed: Span,
    pub added: Span,
}

impl TextEdit {
    /// Converts an offset of the corrected text, between this edit and the next, to the source's.
    pub fn source_offset(&self, offset: u32) -> u32 {
        self.removed.end + (offset - self.added.end)
    }
}

/// A source with the edits made so far. Edits are made from left to right, and every offset that is
/// passed to a method must lie after the last edit.
pub struct CorrectedText<'a> {
    source: &'a str,
    /// The start of the corrected text. Before the first edit, it is the whole source, borrowed.
    loaded: Cow<'a, str>,
    last_edit: TextEdit,
}

impl<'a> CorrectedText<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, loaded: source.into(), last_edit: TextEdit::default() }
    }

    /// The corrected text, as far as it is loaded.
    pub fn loaded(&self) -> &str {
        &self.loaded
    }

    pub fn is_fully_loaded(&self) -> bool {
        self.rest_from(self.loaded.len()).is_empty()
    }

    /// Converts an offset of the corrected text to one of the source.
    pub fn source_offset(&self, offset: usize) -> usize {
        self.last_edit.source_offset(offset as u32) as usize
    }

    /// All the text from `offset` on, whether or not it is loaded.
    pub fn rest_from(&self, offset: usize) -> &'a str {
        &self.source[self.source_offset(offset)..]
    }

    /// Doubles what is loaded after the last edit, and returns the number of bytes copied.
    pub fn load_more(&mut self) -> usize {
        let wanted = (self.loaded.len() - self.last_edit.added.end as usize).max(FIRST_LOAD);
        let more = crate::text::display::head(self.rest_from(self.loaded.len()), wanted);
        if !more.is_empty() {
            self.loaded.to_mut().push_str(more);
        }
        more.len()
    }

    /// Puts `added` in the place of the `length` bytes at `offset`.
    pub fn replace(&mut self, offset: usize, length: usize, added: &str) -> TextEdit {
        while self.loaded.len() < offset && self.load_more() > 0 {}
        let source_start = self.source_offset(offset);
        let loaded = self.loaded.to_mut();
        loaded.truncate(offset);
        loaded.push_str(added);
        self.last_edit = TextEdit {
            removed: Span::new(source_start, source_start + length),
            added: Span::new(offset, loaded.len()),
        };
        self.load_more();
        self.last_edit
    }

    /// The whole corrected text.
    pub fn finish(mut self) -> Cow<'a, str> {
        while self.load_more() > 0 {}
        self.loaded
    }
}
