//! The input: its tokens, and the tape that corrections patch.

pub(crate) mod scan;
pub(crate) mod scanned;
pub(crate) mod sentence;
pub(crate) mod tape;

pub use scan::{Head, LexicalError, ScanEvent, ScanStep, TextEdit};
pub use scanned::Input;
pub use tape::{Origin, Position, Tape};
