//! The state that belongs to no session, and so lasts from the start screen to the exit.

use std::path::PathBuf;

use super::commands::saving::PendingFile;
use super::dialog::InputHistory;
use super::job::Job;
use super::player::Player;
use super::selection::Drawn;
use crate::report::{Glyphs, OutputStyle};
use crate::text::Diagnostic;

/// What the command line says about the debugger itself.
#[derive(Clone, Copy)]
pub struct Options {
    pub style: OutputStyle,
    pub max_states: usize,
    /// Whether whatever is opened starts as a quiz.
    pub starts_as_quiz: bool,
}

/// Why the debugger ends.
pub enum Exit {
    Quit,
    Signal(i32),
    Failed(Diagnostic),
}

/// Something that reaches outside the program. The event loop carries it out, so that a test that
/// presses keys never starts an editor or writes a file by chance.
pub enum IoRequest {
    Exit(Exit),
    /// Opens a file in the user's editor, at a line.
    Edit(PathBuf, usize),
    Save(PendingFile),
    Suspend,
    Redraw,
}

/// What the start screen and every workspace use in turn.
pub struct Shared {
    pub options: Options,
    /// A message that stays until the next key.
    pub notice: Option<String>,
    pub job: Option<Job>,
    pub io_request: Option<IoRequest>,
    pub player: Player,
    /// What the last frame put where.
    pub drawn: Drawn,
    pub input_history: InputHistory,
    /// Commands that bring back the changed sessions and settings that the user has since left.
    pub abandoned_commands: Vec<String>,
}

impl Shared {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            notice: None,
            job: None,
            io_request: None,
            player: Player::default(),
            drawn: Drawn::default(),
            input_history: InputHistory::default(),
            abandoned_commands: Vec::new(),
        }
    }

    pub fn glyphs(&self) -> &'static Glyphs {
        self.options.style.glyphs
    }

    pub fn notify(&mut self, notice: impl Into<String>) {
        self.notice = Some(notice.into());
    }

    pub fn exit(&mut self, exit: Exit) {
        self.io_request = Some(IoRequest::Exit(exit));
    }
}
