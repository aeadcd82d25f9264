//! Noticing that files change. Paths are polled, because editors save by renaming.

use std::path::PathBuf;
use std::time::SystemTime;

type Stamp = Option<(SystemTime, u64)>;

#[derive(Debug, Default)]
pub struct Watch {
    paths: Vec<PathBuf>,
    /// As they were when they were last read, and at the last look.
    read: Vec<Stamp>,
    seen: Vec<Stamp>,
}

fn stamps(paths: &[PathBuf]) -> Vec<Stamp> {
    let stamp = |path: &PathBuf| {
        let metadata = path.metadata().ok().filter(|it| it.is_file())?;
        Some((metadata.modified().ok()?, metadata.len()))
    };
    paths.iter().map(stamp).collect()
}

impl Watch {
    /// Watches nothing unless the first path is a file: a pipe cannot be read twice.
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let read = stamps(&paths);
        match read.first() {
            Some(Some(_)) => Self { paths, seen: read.clone(), read },
            _ => Self::default(),
        }
    }

    /// Whether the files have changed and then stayed the same for two looks, so that a file that
    /// is half written is not read.
    pub fn has_changed(&mut self) -> bool {
        let now = stamps(&self.paths);
        let changed = now != self.read && now == self.seen;
        if changed {
            self.read.clone_from(&now);
        }
        self.seen = now;
        changed
    }
}
