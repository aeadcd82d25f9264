//! From a file's bytes to text whose lines end in LF.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::FileFormat;

/// Why a file cannot be read as text. The message completes "cannot read the grammar: …".
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is {encoding}, but line {line} holds bytes that are not")]
    Malformed { encoding: &'static str, line: usize },
    #[error("it is UTF-32")]
    Utf32,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub fn decode(bytes: Vec<u8>) -> Result<(String, FileFormat), DecodeError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(DecodeError::Utf32);
    }
    let bom = Encoding::for_bom(&bytes);
    let (text, encoding) = if let Some((encoding, bom_length)) = bom {
        (decode_strictly(encoding, &bytes[bom_length..])?, encoding)
    } else if let Some(encoding) = detect_utf16(&bytes) {
        (decode_strictly(encoding, &bytes)?, encoding)
    } else {
        match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8),
            Err(error) => {
                let encoding = if is_mostly_utf8(error.as_bytes()) { UTF_8 } else { WINDOWS_1252 };
                (decode_strictly(encoding, error.as_bytes())?, encoding)
            }
        }
    };
    let saved = FileFormat::new(encoding, bom.is_some(), &text);
    Ok((unix_line_ends(text), saved))
}

/// Takes any byte-order mark and CRs out of a text that was not read from a file.
pub fn clean_text(text: &str) -> (String, FileFormat) {
    let without_mark = text.trim_start_matches('\u{FEFF}');
    let saved = FileFormat::new(UTF_8, without_mark.len() < text.len(), without_mark);
    (unix_line_ends(without_mark.to_owned()), saved)
}

/// Decodes `bytes`, and fails at the first that `encoding` does not allow.
fn decode_strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, DecodeError> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text =
        String::with_capacity(capacity.expect("a file within the limits fits in memory"));
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => Err(DecodeError::Malformed {
            encoding: encoding.name(),
            line: unix_line_ends(text).matches('\n').count() + 1,
        }),
    }
}

/// Whether `bytes` are UTF-8 with some damage. Such a file must not be read as Windows-1252, where
/// every arrow would turn into three letters.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut damaged = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        if !chunk.invalid().is_empty() {
            damaged += 1;
        }
    }
    valid >= damaged
}

/// Recognises UTF-16 that has no byte-order mark. In any script, spaces, line ends and punctuation
/// leave zero bytes on one side of the pairs.
fn detect_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if !bytes.len().is_multiple_of(2) {
        return None;
    }
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.chunks(2).filter(|pair| pair[side] == 0).count();
    let dominates = |many: usize, few: usize| many > 2 * few && many * 5 >= sample.len() / 2;
    match (zeros(0), zeros(1)) {
        (first, second) if dominates(second, first) => Some(UTF_16LE),
        (first, second) if dominates(first, second) => Some(UTF_16BE),
        _ => None,
    }
}

/// Turns each CRLF and each lone CR into LF.
pub fn unix_line_ends(text: String) -> String {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Undoes what word processors and slides do to a grammar: curly quotes, special spaces, invisible
/// marks and decomposed accents become their plain forms.
pub fn normalise_typography(text: &str) -> String {
    if text.is_ascii() {
        return text.to_owned();
    }
    text.nfc()
        .filter_map(|c| match c {
            '‘' | '’' | '‚' | '‛' | '′' | 'ʹ' | 'ʼ' | '´' => Some('\''),
            '“' | '”' | '„' | '‟' => Some('"'),
            '\u{2028}' | '\u{2029}' | '\u{85}' => Some('\n'),
            '\u{200B}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' => None,
            '\u{200E}' | '\u{200F}' | '\u{FE0F}' => None,
            c if c.is_whitespace() && !c.is_ascii() => Some(' '),
            c => Some(c),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "é → ε\nb\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        for mark in ["", "\u{FEFF}"] {
            for end in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", TEXT.replace('\n', end));
                let le = utf16(&text, u16::to_le_bytes);
                let be = utf16(&text, u16::to_be_bytes);
                for bytes in [text.into_bytes(), le, be] {
                    assert_eq!(decode(bytes).unwrap().0, TEXT);
                }
            }
        }
    }

    #[test]
    fn other_bytes_are_windows_1252() {
        assert_eq!(decode(b"d\xE9but \x92".to_vec()).unwrap().0, "début ’");
    }

    #[test]
    fn a_real_replacement_character_is_not_taken_for_the_damage() {
        let error = decode(b"\xEF\xBB\xBFa \xEF\xBF\xBD\nb\nc \xFF".to_vec()).err();
        assert_eq!(error, Some(DecodeError::Malformed { encoding: "UTF-8", line: 3 }));
    }

    #[test]
    fn damaged_utf8_is_refused_with_its_line() {
        let bytes = ["S → a\nT → ".as_bytes(), b"\xE9"].concat();
        let error = DecodeError::Malformed { encoding: "UTF-8", line: 2 };
        assert_eq!(decode(bytes), Err(error));
    }

    #[test]
    fn a_stray_zero_byte_is_not_utf16() {
        assert_eq!(decode(b"one\0two and more".to_vec()).unwrap().0, "one\0two and more");
    }

    #[test]
    fn typography_reads_as_plain() {
        assert_eq!(normalise_typography("E’\u{A0}→ “e\u{301}”"), "E' → \"é\"");
    }
}
