//! Users' text: decoding a file, places in it, diagnostics, and showing it safely.

mod decode;
mod diagnostic;
pub mod display;
mod saved;
mod source;

pub use decode::{decode, plain_forms, unix_line_ends};
pub use diagnostic::{Diagnostic, Edit, closest};
pub use saved::Saved;
pub use source::{Place, Source, Span};
