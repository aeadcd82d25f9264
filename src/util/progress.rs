//! What long work shares with whoever waits for it: how far it is, and a request to stop.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::text::Diagnostic;

/// The stack size of a thread that builds: patterns and EBNF may nest 250 deep, and an unoptimised
/// build has large frames.
pub const STACK_BYTES: usize = 16 << 20;

/// The work stopped because [`Progress::cancel`] was called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// Why work that can be cancelled gave no result.
#[derive(Clone, Debug, thiserror::Error)]
pub enum WorkError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The grammar or the input has a fault, or is past a limit.
    #[error(transparent)]
    Refused(#[from] Diagnostic),
}

impl WorkError {
    /// The refusal, for a caller that never cancels.
    #[track_caller]
    pub fn expect_refusal(self) -> Diagnostic {
        match self {
            Self::Refused(diagnostic) => diagnostic,
            Self::Cancelled(_) => {
                panic!("work was cancelled through a `Progress` that is not shared")
            }
        }
    }
}

/// Separates the two ways in which work can fail, so that `?` passes a cancellation on and the
/// caller keeps a refusal as a result.
pub fn keep_refusal<T>(result: Result<T, WorkError>) -> Result<Result<T, Diagnostic>, Cancelled> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(WorkError::Refused(diagnostic)) => Ok(Err(diagnostic)),
        Err(WorkError::Cancelled(cancelled)) => Err(cancelled),
    }
}

/// A count of the states built so far, and a request to stop.
#[derive(Debug, Default)]
pub struct Progress {
    states: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    /// Records how far the work is, and fails if it was cancelled.
    pub fn report(&self, states: usize) -> Result<(), Cancelled> {
        self.states.store(states, Ordering::Relaxed);
        self.poll()
    }

    /// Fails if the work was cancelled.
    pub fn poll(&self) -> Result<(), Cancelled> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Cancelled);
        }
        Ok(())
    }

    pub fn states(&self) -> usize {
        self.states.load(Ordering::Relaxed)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
