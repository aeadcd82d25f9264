//! Results as words, as text and as JSON.

mod answer;
pub mod check;
pub mod classes;
pub mod compare;
pub mod construction;
pub mod derivation;
mod errors;
pub mod export;
pub mod fix;
mod glyphs;
pub mod grammar;
mod json;
pub mod lexer;
mod names;
mod narrator;
mod node_mark;
pub mod optimize;
pub mod parse;
pub mod quiz;
pub mod ranking;
pub mod sets;
mod splice;
pub mod table;
pub mod tokens;
pub mod trace;
mod trials;
pub mod why;

pub use answer::{Answer, Paragraph};
pub use errors::Wording;
pub use glyphs::Glyphs;
pub use names::{Names, purpose, row_noun};
pub use narrator::Narrator;
pub use node_mark::NodeMark;
pub use trials::Listing;

/// How printed text may style.
#[derive(Clone, Copy, Debug)]
pub struct OutputStyle {
    pub glyphs: &'static Glyphs,
    pub colour: bool,
}
