//! The text as actions see it when the input's file is in a legacy encoding.
//!
//! The scanner's offsets are those of the UTF-8 text, but `yyleng`, `yytext[i]` and `input()` go by
//! the bytes of the file:
//!
//! ```text
//! text       a  é     b        offsets 0, 1 and 3
//! bytes      61 E9    62       offsets 0, 1 and 2
//! ```

use crate::text::legacy_byte;

/// One place between two characters, as an offset of the text and as one of the bytes.
#[derive(Clone, Copy, Default)]
struct Offsets {
    text: u32,
    bytes: u32,
}

/// A text with one byte for each character.
#[derive(Default)]
pub struct LegacyBytes {
    pub bytes: Vec<u8>,
    /// The end of each character outside ASCII. Between two of them, both offsets grow alike.
    wide_ends: Vec<Offsets>,
}

impl LegacyBytes {
    /// Adds the part of `text` that has no bytes yet.
    pub fn catch_up(&mut self, text: &str) {
        let start = self.text_offset(self.bytes.len());
        for (at, c) in text[start..].char_indices() {
            self.bytes.push(legacy_byte(c));
            if !c.is_ascii() {
                let text = (start + at + c.len_utf8()) as u32;
                self.wide_ends.push(Offsets { text, bytes: self.bytes.len() as u32 });
            }
        }
    }

    /// Forgets the text from `offset` on, since that may have changed.
    pub fn truncate(&mut self, offset: usize) {
        self.bytes.truncate(self.byte_offset(offset));
        self.wide_ends.truncate(self.wide_ends.partition_point(|end| end.text as usize <= offset));
    }

    pub fn byte_offset(&self, text_offset: usize) -> usize {
        let end = self.last_wide_end(|end| end.text as usize <= text_offset);
        end.bytes as usize + (text_offset - end.text as usize)
    }

    pub fn text_offset(&self, byte_offset: usize) -> usize {
        let end = self.last_wide_end(|end| end.bytes as usize <= byte_offset);
        end.text as usize + (byte_offset - end.bytes as usize)
    }

    fn last_wide_end(&self, is_earlier: impl Fn(&Offsets) -> bool) -> Offsets {
        let earlier = &self.wide_ends[..self.wide_ends.partition_point(is_earlier)];
        earlier.last().copied().unwrap_or_default()
    }
}
