//! Users' text: decoding a file, places in it, diagnostics, and showing it safely.

mod decode;
mod diagnostic;
pub mod display;
mod file_format;
mod source;

pub use decode::{decode, normalise_typography, unix_line_ends};
pub use diagnostic::{Diagnostic, ShownEdit, closest_spelling};
pub use file_format::{FileFormat, legacy_byte};
pub use source::{Place, Source, Span};
