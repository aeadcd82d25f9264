//! Long work on another thread, so that the screen shows progress and Esc can cancel it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::commands::opening::Opened;
use super::commands::questions::ConflictExample;
use super::commands::readings::ReadAgain;
use super::commands::reloading::{Reloaded, Reread};
use super::commands::saving::PendingFile;
use super::dialog::Page;
use super::views::ViewData;
use crate::engine::Parser;
use crate::explain::lost::Membership;
use crate::optimize::Optimisation;
use crate::report::lexer::LexerInfo;
use crate::text::Diagnostic;
use crate::util::progress::{Cancelled, Progress, STACK_BYTES};

/// What a job hands back to the main thread.
pub enum JobResult {
    /// A grammar and an input for a new session.
    Opened(Result<Box<Opened>, Diagnostic>),
    /// A result for the session that started the job. At most one job runs at a time, and keys wait
    /// for it, so that session and its view are still open.
    ForSession(SessionResult),
}

/// The result of a job that works for the open session.
pub enum SessionResult {
    /// The parser for another method.
    Rebuilt(Result<Arc<Parser>, Diagnostic>),
    /// The session's grammar and input, read again with other flags.
    Reread(Result<Box<Reread>, Diagnostic>),
    /// The files, read again after a change on disk.
    Reloaded(Result<Box<Reloaded>, Diagnostic>),
    Optimised(Result<Arc<Optimisation>, Diagnostic>),
    LexerInfo(Box<LexerInfo>),
    /// What the open view was waiting for.
    ViewData(ViewData),
    /// An answer to show.
    Page(Result<Page, Diagnostic>),
    /// An example to step through.
    Example(Result<ConflictExample, Diagnostic>),
    /// Whether the input that has the error with this index is a sentence after all.
    Membership {
        error: usize,
        membership: Membership,
    },
    /// The input, read again with other choices among the readings of its doubts.
    ReadAgain(ReadAgain),
    /// A handout that is ready to be written.
    Exported(anyhow::Result<PendingFile>),
}

impl From<SessionResult> for JobResult {
    fn from(result: SessionResult) -> Self {
        Self::ForSession(result)
    }
}

/// Work that runs on a thread of its own. Dropping the job cancels it.
pub struct Job {
    /// What the job does, for the status line: "Building the LR(1) table".
    pub label: String,
    pub progress: Arc<Progress>,
    receiver: Receiver<JobResult>,
}

impl Job {
    pub fn start<T: Into<JobResult>>(
        label: &str,
        work: impl FnOnce(&Progress) -> Result<T, Cancelled> + Send + 'static,
    ) -> Self {
        let progress = Arc::new(Progress::default());
        let workers_progress = Arc::clone(&progress);
        let (sender, receiver) = mpsc::channel();
        // If the thread does not start, the channel closes, and `wait` reports that.
        let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            // A job that is cancelled has been dropped, so nobody waits for its result.
            if let Ok(result) = work(&workers_progress) {
                let _ = sender.send(result.into());
            }
        });
        Self { label: label.to_owned(), progress, receiver }
    }

    /// The result, or `None` if there is none within `timeout`. Fails if the thread has panicked or
    /// never started.
    pub fn wait(&self, timeout: Duration) -> Result<Option<JobResult>, Diagnostic> {
        match self.receiver.recv_timeout(timeout) {
            Ok(result) => Ok(Some(result)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(Diagnostic::error(format!("{} failed", self.label.to_lowercase())))
            }
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
