//! The files that a replay is made from, besides its grammar.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::text::Source;

/// The values of `--replay` and `--replay-parse`, and the input that goes with them.
#[derive(Clone, Debug)]
pub struct ReplayFiles {
    pub log: KeptFile,
    pub parse: Option<usize>,
    pub input: Option<ReplayedInput>,
}

/// The text that the compiled parser read.
#[derive(Clone, Debug)]
pub enum ReplayedInput {
    File(KeptFile),
    /// Given with `-e`.
    Text(String),
}

/// A file that is read again whenever the grammar is. A pipe cannot be, so its text is kept.
#[derive(Clone, Debug)]
pub struct KeptFile {
    pub path: PathBuf,
    pub piped: Arc<OnceLock<Arc<Source>>>,
}

impl KeptFile {
    pub fn new(path: PathBuf) -> Self {
        Self { path, piped: Arc::default() }
    }
}

impl ReplayFiles {
    pub fn input_path(&self) -> Option<&PathBuf> {
        match &self.input {
            Some(ReplayedInput::File(file)) => Some(&file.path),
            _ => None,
        }
    }

    /// The arguments that name these files on the command line.
    pub fn arguments(&self) -> Vec<String> {
        let mut words = match &self.input {
            Some(ReplayedInput::File(file)) => vec![file.path.display().to_string()],
            Some(ReplayedInput::Text(text)) => vec!["-e".to_owned(), text.clone()],
            None => Vec::new(),
        };
        words.extend(["--replay".to_owned(), self.log.path.display().to_string()]);
        if let Some(number) = self.parse {
            words.extend(["--replay-parse".to_owned(), number.to_string()]);
        }
        words
    }
}
