//! Results as words, as text and as JSON.

mod answer;
pub mod check;
pub mod compare;
mod errors;
pub mod fix;
mod glyphs;
mod json;
mod names;
mod narrator;
pub mod parse;
pub mod ranking;
mod splice;
pub mod table;
pub mod tokens;
pub mod trace;
pub mod why;

pub use answer::{Answer, Paragraph};
pub use errors::Wording;
pub use glyphs::Glyphs;
pub use names::{Names, purpose};
pub use narrator::{Listing, Narrator};

/// How printed text may look.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub glyphs: &'static Glyphs,
    pub colour: bool,
}
