//! The state of a debugging session, apart from how it is shown.
//!
//! Nothing here touches a terminal, a file, a thread or the clock. `tui` draws a [`Session`] and
//! changes it in answer to keys; `files` reads what a [`GrammarFile`] names.

mod alternative;
mod grammar_file;
mod lesson;
mod quiz;
mod replay_files;
mod run;
mod session;

pub use alternative::Divergence;
pub use grammar_file::{GrammarFile, LEXER_EXTENSIONS, LexerChoice, found_lexer};
pub use quiz::Quiz;
pub use replay_files::{KeptFile, ReplayFiles, ReplayedInput};
pub use session::{Bookmark, InputOrigin, Session};
