//! Noticing that files change. Paths are polled, because editors save by renaming.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::debugger::GrammarFile;
use crate::text::Diagnostic;

/// What is compared to tell whether a file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp {
    modified: SystemTime,
    bytes: u64,
}

impl Stamp {
    /// `None` if there is no plain file at `path`.
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(|it| it.is_file())?;
        Some(Self { modified: metadata.modified().ok()?, bytes: metadata.len() })
    }
}

/// A group of files that are read together.
#[derive(Debug, Default)]
pub struct Watch {
    paths: Vec<PathBuf>,
    /// The grammar whose files these are, if any. A lexer may appear beside it under any name.
    grammar: Option<GrammarFile>,
    at_last_read: Vec<Option<Stamp>>,
    at_last_poll: Vec<Option<Stamp>>,
}

fn stamps(paths: &[PathBuf]) -> Vec<Option<Stamp>> {
    paths.iter().map(|path| Stamp::of(path)).collect()
}

impl Watch {
    /// Watches nothing unless the first path is a file, because a pipe cannot be read twice.
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let stamps = stamps(&paths);
        match stamps.first() {
            Some(Some(_)) => {
                Self { paths, grammar: None, at_last_read: stamps.clone(), at_last_poll: stamps }
            }
            _ => Self::default(),
        }
    }

    /// Watches a grammar, and the files that are or could become its lexer.
    pub fn of_grammar(file: &GrammarFile) -> Self {
        let watch = Self::new(file.paths_to_watch());
        if watch.paths.is_empty() { watch } else { Self { grammar: Some(file.clone()), ..watch } }
    }

    /// Whether the files have changed and then stayed the same for two polls, so that a file that
    /// is half written is not read. Each change is reported once.
    pub fn poll(&mut self) -> bool {
        if let Some(file) = &self.grammar {
            self.paths = file.paths_to_watch();
        }
        let current = stamps(&self.paths);
        let has_changed = current != self.at_last_read && current == self.at_last_poll;
        if has_changed {
            self.at_last_read.clone_from(&current);
        }
        self.at_last_poll = current;
        has_changed
    }
}

/// The files that a session was read from.
#[derive(Debug, Default)]
pub struct WatchedFiles {
    /// The grammar and its lexer.
    pub grammar: Watch,
    pub input: Watch,
    /// The file that `input` watches.
    pub input_path: Option<PathBuf>,
    /// Why the files, as they are on disk, do not load. The last good version stays on show.
    pub load_error: Option<Diagnostic>,
}
