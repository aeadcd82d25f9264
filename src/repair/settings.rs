//! The user's choice of how errors are handled.

use super::Model;
use crate::grammar::TerminalId;

/// The largest value of `--validate`.
pub const MAX_VALIDATE: usize = 12;

/// Everything that the flags and the grammar's directives say about syntax errors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepairSettings {
    pub strategy: Strategy,
    /// The correction models, in the order in which they are tried.
    pub models: Vec<Model>,
    pub avoided: AvoidedTerminals,
    /// The key terminals. If there are any, a recovery restarts only on one of them or on `$`.
    pub keys: Vec<TerminalId>,
    /// How many tokens the parser must shift after a global recovery. Boullier calls this p.
    pub validate: usize,
}

impl RepairSettings {
    /// How many tokens the parser must shift after a recovery. Panic mode asks for only one.
    pub fn validation_len(&self) -> usize {
        if self.strategy == Strategy::Panic { 1 } else { self.validate }
    }

    /// Whether a recovery may restart at a token of this terminal.
    pub fn restarts_on(&self, terminal: TerminalId) -> bool {
        self.keys.is_empty() || terminal == TerminalId::END || self.keys.contains(&terminal)
    }
}

impl Default for RepairSettings {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            models: Model::defaults(),
            avoided: AvoidedTerminals::default(),
            keys: Vec::new(),
            validate: 2,
        }
    }
}

/// What the parser does at a syntax error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Apply the first correction model that matches, or else recover globally.
    #[default]
    Models,
    /// Apply the likeliest small edit, or else recover globally.
    Ranked,
    /// Take the text around the error for a nonterminal, with no attempt to correct it.
    Global,
    /// Skip to a key terminal, and pop the stack until that terminal can be shifted.
    Panic,
    /// Use the grammar's own `error` rules, as Yacc does.
    Yacc,
    /// Stop at the first error.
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

    /// The strategy's name as a value of `--repair`.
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

    /// Whether the strategy undoes the reductions made on the token in error, and then tests
    /// repairs on copies of the stack.
    pub fn makes_trials(self) -> bool {
        !matches!(self, Strategy::Yacc | Strategy::None)
    }
}

/// The terminals that a correction inserts or deletes only as a last resort, from `%avoid-insert`
/// and `%avoid-delete`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AvoidedTerminals {
    pub insert: Vec<TerminalId>,
    pub delete: Vec<TerminalId>,
}

impl AvoidedTerminals {
    /// Whether a correction that inserts and deletes these terminals is to be avoided.
    pub fn applies(
        &self,
        mut inserted: impl Iterator<Item = TerminalId>,
        mut deleted: impl Iterator<Item = TerminalId>,
    ) -> bool {
        inserted.any(|it| self.insert.contains(&it)) || deleted.any(|it| self.delete.contains(&it))
    }
}
