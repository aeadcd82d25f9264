//! Error handling: Boullier's local correction by models and his global recovery (section 7), and
//! ranked repair.
//!
//! Everything here rests on one notion. A string is a *continuation* if the parser, run from the
//! stack as it was just after the last shift, shifts all of it or accepts on its `$`.

mod continuations;
pub mod global;
pub mod local;
mod model;
pub mod ranked;
mod vocabulary;

use crate::grammar::TerminalId;

pub use continuations::{Continuations, continuations, expected};
pub use model::{Element, Model};
pub use vocabulary::Vocabulary;

/// All that local correction knows of a parser. Cloning forks its stack.
pub trait Trial: Clone {
    /// Reads one terminal, and tells whether it was shifted or, for `$`, accepted.
    fn feed(&mut self, terminal: TerminalId) -> bool;

    /// The index of the first terminal of `string` that does not continue, if any.
    fn stop_in(&mut self, string: &[TerminalId]) -> Option<usize> {
        let mut ended = false;
        string.iter().position(|&terminal| {
            let is_end = terminal == TerminalId::END;
            let fits = if ended { is_end } else { self.feed(terminal) };
            ended = is_end;
            !fits
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Models,
    Ranked,
    Global,
    /// Skip to a key terminal, and pop until it fits.
    Panic,
    /// The grammar's own `error` rules.
    Yacc,
    None,
}

impl Strategy {
    pub const ALL: [Strategy; 6] = [
        Strategy::Models,
        Strategy::Ranked,
        Strategy::Global,
        Strategy::Panic,
        Strategy::Yacc,
        Strategy::None,
    ];

    /// The value of `--repair`.
    pub fn name(self) -> &'static str {
        match self {
            Strategy::Models => "models",
            Strategy::Ranked => "ranked",
            Strategy::Global => "global",
            Strategy::Panic => "panic",
            Strategy::Yacc => "yacc",
            Strategy::None => "none",
        }
    }

    /// Whether it undoes the reductions made on the bad token, and then makes trials.
    pub fn makes_trials(self) -> bool {
        !matches!(self, Strategy::Yacc | Strategy::None)
    }
}

/// `%avoid-insert` and `%avoid-delete`: terminals that a correction touches only as a last resort.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Avoided {
    pub insert: Vec<TerminalId>,
    pub delete: Vec<TerminalId>,
}

impl Avoided {
    pub fn applies(
        &self,
        mut inserted: impl Iterator<Item = TerminalId>,
        mut deleted: impl Iterator<Item = TerminalId>,
    ) -> bool {
        inserted.any(|it| self.insert.contains(&it)) || deleted.any(|it| self.delete.contains(&it))
    }
}

pub const MAX_VALIDATE: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepairSettings {
    pub strategy: Strategy,
    pub models: Vec<Model>,
    pub avoided: Avoided,
    /// If there are any, a recovery restarts only on one of them or on `$`.
    pub keys: Vec<TerminalId>,
    /// The paper's p: how many tokens must continue after a global recovery.
    pub validate: usize,
}

impl RepairSettings {
    /// How many tokens must continue after a recovery.
    pub fn validated(&self) -> usize {
        if self.strategy == Strategy::Panic { 1 } else { self.validate }
    }

    /// Whether a recovery tries a position that holds `terminal`.
    pub fn restarts_on(&self, terminal: TerminalId) -> bool {
        self.keys.is_empty() || terminal == TerminalId::END || self.keys.contains(&terminal)
    }
}

impl Default for RepairSettings {
    fn default() -> Self {
        let (strategy, models) = (Strategy::default(), Model::defaults());
        Self { strategy, models, avoided: Avoided::default(), keys: Vec::new(), validate: 2 }
    }
}
