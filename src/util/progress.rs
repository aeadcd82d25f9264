//! What a long construction shares with whoever waits for it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::text::Diagnostic;

/// For a thread that builds: patterns and EBNF may nest 250 deep, and a debug build has large frames.
pub const STACK_BYTES: usize = 16 << 20;

/// A count of the states built so far, and a request to stop.
#[derive(Debug, Default)]
pub struct Progress {
    states: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    /// Records how far the work is, and fails if it was cancelled.
    pub fn report(&self, states: usize) -> Result<(), Diagnostic> {
        self.states.store(states, Ordering::Relaxed);
        self.poll()
    }

    /// Fails if the work was cancelled.
    pub fn poll(&self) -> Result<(), Diagnostic> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Diagnostic::error("cancelled"));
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
