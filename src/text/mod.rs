//! Users' text: decoding a file, places in it, diagnostics, and showing it safely.

mod decode;
mod diagnostic;
pub mod display;
mod saved;
mod source;

pub use decode::{decode, normalise_typography, unix_line_ends};
pub use diagnostic::{Diagnostic, ShownEdit, closest_spelling};
pub use saved::FileFormat;
pub use source::{Place, Source, Span};
