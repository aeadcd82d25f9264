//! Decoding, spans, lines and columns, diagnostics.

mod decode;
mod diagnostic;
pub mod display;
mod source;

pub use decode::{decode, plain_forms, unix_line_ends};
pub use diagnostic::{Diagnostic, Edit, closest};
pub use source::{Place, Source, Span};
