//! The user's choice of another candidate than the one that a repair would take.

/// The trials of an error are numbered from 0 as they are made, whatever their kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RepairChoice {
    /// The index of the error.
    pub error: usize,
    /// No trial before this one is taken.
    pub trial: usize,
    /// Whether that one is taken even if it fails its check.
    pub force: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Pass,
    /// Take it if it succeeds.
    Test,
    Take,
}

/// Numbers the trials of one error, and rules on each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CandidateFilter {
    pick: Option<RepairChoice>,
    pub trials: usize,
}

impl CandidateFilter {
    pub fn new(picks: &[RepairChoice], error: usize) -> Self {
        Self { pick: picks.iter().copied().find(|pick| pick.error == error), trials: 0 }
    }

    pub fn rule(&mut self) -> Decision {
        self.trials += 1;
        match self.pick {
            Some(pick) if self.trials <= pick.trial => Decision::Pass,
            Some(pick) if self.trials == pick.trial + 1 && pick.force => Decision::Take,
            _ => Decision::Test,
        }
    }

    /// Whether the next trial is taken.
    pub fn takes(&mut self, succeeds: bool) -> bool {
        match self.rule() {
            Decision::Pass => false,
            Decision::Test => succeeds,
            Decision::Take => true,
        }
    }
}
