//! Renders results as words, as text and as JSON. The searches behind them are in `explain`.
//!
//! A module that serves a command has a function `text` and a function `json`. The debugger takes
//! its words from the same types as the commands do:
//!
//! | Type | Puts into words |
//! | --- | --- |
//! | [`Names`] | The symbols, rules, items and actions of a grammar |
//! | [`ParseWording`] | The tokens, errors and repairs of one parse |
//! | [`Narrator`] | The steps of a timeline |
//! | [`Answer`] | An explanation, as paragraphs that are not yet wrapped |

mod answer;
pub mod check;
pub mod classes;
pub mod compare;
pub mod construction;
pub mod derivation;
pub mod doubts;
mod error_json;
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
mod replay;
mod rule_code;
pub mod sets;
mod splice;
pub mod table;
pub mod tokens;
pub mod trace;
mod trials;
pub mod verdict;
pub mod why;
mod wording;

pub use answer::{Answer, Paragraph};
pub use glyphs::Glyphs;
pub use names::{Names, model_purpose, row_noun};
pub use narrator::Narrator;
pub use node_mark::NodeMark;
pub use trials::ContinuationListing;
pub use wording::ParseWording;

/// Which characters printed text may use, and whether it may be coloured.
#[derive(Clone, Copy, Debug)]
pub struct OutputStyle {
    pub glyphs: &'static Glyphs,
    pub colour: bool,
}

/// A step of the parser or of the scanner, described at two lengths.
pub struct StepText {
    /// A few words, for a trace or a list of steps.
    pub brief: String,
    /// A sentence in the imperative, without a capital or a full stop.
    pub sentence: String,
}

impl StepText {
    fn new(line: impl Into<String>, sentence: impl Into<String>) -> Self {
        Self { brief: line.into(), sentence: sentence.into() }
    }
}
