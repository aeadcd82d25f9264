//! Long work on another thread, so that the screen shows progress and Esc can cancel it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::app::{App, Exit, Request};
use crate::text::Diagnostic;
use crate::util::progress::{Progress, STACK_BYTES, WorkError, keep_refusal};

/// What to do with the result, back on the main thread.
type Sequel = Box<dyn FnOnce(&mut App) + Send>;

pub struct Job {
    pub label: String,
    pub progress: Arc<Progress>,
    result: Receiver<Sequel>,
}

impl Job {
    pub fn start<T: Send + 'static>(
        label: String,
        work: impl FnOnce(&Progress) -> Result<T, WorkError> + Send + 'static,
        sequel: impl FnOnce(&mut App, Result<T, Diagnostic>) + Send + 'static,
    ) -> Self {
        let (progress, (sender, result)) =
            (Arc::new(Progress::default()), mpsc::channel::<Sequel>());
        let shared = Arc::clone(&progress);
        // If the thread does not start, or nobody waits any more, the channel closes and that says it.
        let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            // Only dropping the job cancels it, and then nobody waits for the result.
            let Ok(value) = keep_refusal(work(&shared)) else { return };
            let _ = sender.send(Box::new(move |app| sequel(app, value)));
        });
        Self { label, progress, result }
    }

    pub fn wait(&self, patience: Duration) -> Option<Sequel> {
        match self.result.recv_timeout(patience) {
            Ok(sequel) => Some(sequel),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                let error = Diagnostic::error(format!("{} failed", self.label.to_lowercase()));
                Some(Box::new(|app| app.request = Some(Request::Exit(Exit::Failed(error)))))
            }
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
