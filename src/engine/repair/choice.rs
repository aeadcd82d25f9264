//! The user's choice of a candidate other than the one that a repair would take.
//!
//! A *trial* is the test of one candidate: a string of a correction model, a ranked edit, a
//! restart, or a state that shifts `error`. The trials of an error are numbered from 0 as they are
//! made. A parse is deterministic, so that number identifies the candidate when it is run again.

/// Which candidate to take at one error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RepairChoice {
    /// The index of the error.
    pub error: usize,
    /// The number of the first trial whose candidate may be taken.
    pub trial: usize,
    /// Whether that candidate is taken even if it fails its test.
    pub force: bool,
}

/// What to do with the candidate of one trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// Take the candidate if it passes its test. This is the rule unless the user has chosen.
    TakeIfValid,
    /// Pass over the candidate, because the user has chosen a later one.
    Skip,
    /// Take the candidate whether or not it passes, because the user has chosen it.
    TakeAnyway,
}

/// Numbers the trials of one error, and applies the user's choice to each.
#[derive(Debug, Default)]
pub struct CandidateFilter {
    choice: Option<RepairChoice>,
    trial_count: usize,
}

impl CandidateFilter {
    /// The filter for the error with index `error`.
    pub fn new(choices: &[RepairChoice], error: usize) -> Self {
        let choice = choices.iter().copied().find(|choice| choice.error == error);
        Self { choice, trial_count: 0 }
    }

    /// Counts one more trial, and decides what to do with its candidate.
    pub fn decide_next(&mut self) -> Decision {
        let trial = self.trial_count;
        self.trial_count += 1;
        match self.choice {
            Some(choice) if trial < choice.trial => Decision::Skip,
            Some(choice) if trial == choice.trial && choice.force => Decision::TakeAnyway,
            _ => Decision::TakeIfValid,
        }
    }

    /// Counts one more trial, and returns whether its candidate is taken.
    pub fn takes_next(&mut self, is_valid: bool) -> bool {
        match self.decide_next() {
            Decision::TakeIfValid => is_valid,
            Decision::Skip => false,
            Decision::TakeAnyway => true,
        }
    }

    /// The number of the trial that was counted last.
    pub fn last_trial(&self) -> usize {
        self.trial_count - 1
    }
}
