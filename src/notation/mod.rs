//! Readers: text in; a grammar, its token definitions and its settings out.

mod reading;
mod tokens;
mod yacc;

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::lexer::TokenDefinitions;
use crate::lr::{ConflictCounts, Method};
use crate::repair::RepairSettings;
use crate::text::{Diagnostic, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Textbook,
    Ebnf,
    Syntax,
    Yacc,
}

impl Notation {
    pub const ALL: [Notation; 4] =
        [Notation::Textbook, Notation::Ebnf, Notation::Syntax, Notation::Yacc];

    /// The value of `--notation`.
    pub fn name(self) -> &'static str {
        match self {
            Notation::Textbook => "textbook",
            Notation::Ebnf => "ebnf",
            Notation::Syntax => "syntax",
            Notation::Yacc => "yacc",
        }
    }
}

/// What the command line says, which wins over what the file says.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub notation: Option<Notation>,
    /// A flex or grmtools file.
    pub lexer: Option<Arc<Source>>,
    /// Whether `lexer` was only found beside the grammar, and not asked for.
    pub lexer_is_implied: bool,
    /// Each flag's name, without dashes, and its value: `method`, `lookahead`, `start`, `symbols`,
    /// `repair`, `models`, `keys`, `validate` and `token`.
    pub flags: Vec<(&'static str, String)>,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub method: Method,
    pub repair: RepairSettings,
    /// `%expect` and `%expect-rr`.
    pub expected_conflicts: ConflictCounts,
}

/// All that a grammar file and its lexer say.
#[derive(Debug)]
pub struct Document {
    pub notation: Notation,
    pub grammar: Arc<Grammar>,
    pub tokens: TokenDefinitions,
    pub settings: Settings,
    pub warnings: Vec<Diagnostic>,
    /// How the file was read, where that is worth saying but nothing is wrong.
    pub notes: Vec<String>,
}

pub fn read(_source: &Arc<Source>, _overrides: &Overrides) -> Result<Document, Diagnostic> {
    Err(Diagnostic::error("no reader for this notation"))
}
