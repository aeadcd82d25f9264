//! The input of a parse, from text to the tokens that the machine reads.
//!
//! | File | Holds |
//! | --- | --- |
//! | `rescan` | Scanning again after a correction, for a lexer that has a state |
//! | `saved` | Whether the scanner gets a file's own line ends and bytes, or the clean text |
//! | `scan` | Scanning a text, with lexical correction, and listing the scanner's steps |
//! | `scanned` | [`Input`], the result: a source with its tokens and its lexical errors |
//! | `sentence` | An input made from terminals, for examples |
//! | `tape` | [`Tape`], the input with the patches that syntax corrections add to it |

pub(super) mod rescan;
mod saved;
mod scan;
mod scanned;
mod sentence;
mod tape;

pub use scan::{LexicalError, ScanConfiguration, ScanEvent, ScanStep, TextEdit};
pub use scanned::Input;
pub use tape::{Origin, Position, Tape};
