//! How a file was saved, so that a repaired copy or a patch can be written in the same way, and so
//! that a scanner can be given what the file holds.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

/// The encoding, the byte-order mark and the line ends of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileFormat {
    encoding: &'static Encoding,
    pub has_bom: bool,
    /// The line end of each line. The list is empty if they are all LF.
    line_ends: Vec<LineEnd>,
}

/// The byte of `c` in the legacy encoding, Windows-1252, or 255 if that has no such character.
pub fn legacy_byte(c: char) -> u8 {
    if let Ok(byte @ (..0x80 | 0xA0..)) = u8::try_from(c) {
        return byte;
    }
    match WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])) {
        (bytes, _, false) => bytes[0],
        _ => u8::MAX,
    }
}

impl Default for FileFormat {
    fn default() -> Self {
        Self { encoding: UTF_8, has_bom: false, line_ends: Vec::new() }
    }
}

impl FileFormat {
    /// Records the format of a decoded `text` that still has the line ends of its file.
    pub(super) fn new(encoding: &'static Encoding, has_mark: bool, text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut line_ends = Vec::new();
        if memchr::memchr(b'\r', bytes).is_some() {
            for at in memchr::memchr2_iter(b'\r', b'\n', bytes) {
                if bytes[at..].starts_with(b"\r\n") {
                    line_ends.push(LineEnd::CrLf);
                } else if bytes[at] == b'\r' {
                    line_ends.push(LineEnd::Cr);
                } else if !bytes[..at].ends_with(b"\r") {
                    line_ends.push(LineEnd::Lf);
                }
            }
        }
        Self { encoding, has_bom: has_mark, line_ends }
    }

    /// The line end of the line with this index. Lines past the last end as the last does.
    pub fn line_end(&self, line: usize) -> &'static str {
        match self.line_ends.get(line).or(self.line_ends.last()) {
            None | Some(LineEnd::Lf) => "\n",
            Some(LineEnd::CrLf) => "\r\n",
            Some(LineEnd::Cr) => "\r",
        }
    }

    /// Whether any line ends in CR or CRLF.
    pub fn has_cr(&self) -> bool {
        !self.line_ends.is_empty()
    }

    /// Whether the lines end in LF, but for some lone CRs.
    pub fn has_stray_cr(&self) -> bool {
        let has = |end| self.line_ends.contains(&end);
        has(LineEnd::Cr) && has(LineEnd::Lf) && !has(LineEnd::CrLf)
    }

    /// The format of the same file, for a text that keeps its CRs as characters.
    pub(super) fn with_lf(&self) -> Self {
        Self { line_ends: Vec::new(), ..*self }
    }

    pub fn is_utf16(&self) -> bool {
        self.encoding == UTF_16LE || self.encoding == UTF_16BE
    }

    /// Whether the legacy encoding has every character of `text`.
    pub fn fits_legacy(text: &str) -> bool {
        !WINDOWS_1252.encode(text).2
    }

    /// Whether the encoding was only assumed, because the bytes are not Unicode.
    pub fn is_encoding_assumed(&self) -> bool {
        self.encoding == WINDOWS_1252
    }

    /// Whether tools that work on lines of bytes, such as `patch`, can read the file.
    pub fn has_plain_lines(&self) -> bool {
        self.encoding.is_ascii_compatible() && !self.line_ends.contains(&LineEnd::Cr)
    }

    /// `text` in the file's encoding, if that has all its characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        if self.is_utf16() {
            let bytes = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Some(text.encode_utf16().flat_map(bytes).collect());
        }
        let (bytes, _, has_unmappable) = self.encoding.encode(text);
        if has_unmappable { None } else { Some(bytes.into_owned()) }
    }
}
