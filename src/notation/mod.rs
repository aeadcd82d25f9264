//! Readers: text in; a grammar, its token definitions and its settings out.

mod directives;
mod draft;
mod reading;
mod settings;
mod symbols;
mod syntax;
#[cfg(test)]
mod tests;
mod textbook;
mod tokens;
mod word;
mod yacc;

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::lexer::TokenDefinitions;
use crate::lr::{ConflictCounts, Method};
use crate::repair::RepairSettings;
use crate::text::{Diagnostic, Source, plain_forms};
use reading::{Reading, Remarks};

pub use settings::read_keys;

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

pub fn read(source: &Arc<Source>, overrides: &Overrides) -> Result<Document, Diagnostic> {
    let mut remarks = Remarks::default();
    let (notation, reading) = read_grammar(source, overrides, &mut remarks)?;
    let tokens = tokens::define(&reading, overrides, &mut remarks)?;
    let settings = settings::read(&reading.grammar, &tokens, &reading.directives, overrides)?;
    let (grammar, Remarks { warnings, notes }) = (Arc::new(reading.grammar), remarks);
    Ok(Document { notation, grammar, tokens, settings, warnings, notes })
}

fn read_grammar(
    source: &Arc<Source>,
    overrides: &Overrides,
    remarks: &mut Remarks,
) -> Result<(Notation, Reading), Diagnostic> {
    let is = |notation, recognises: fn(&str) -> bool, source: &Source| {
        overrides.notation.map_or_else(|| recognises(source.text()), |asked| asked == notation)
    };
    if is(Notation::Yacc, yacc::recognises, source) {
        let start = settings::flag(overrides, "start");
        return Ok((Notation::Yacc, yacc::read(source, start.as_ref(), remarks)?));
    }
    let source = plain(source);
    let (notation, draft) = if is(Notation::Syntax, syntax::recognises, &source) {
        (Notation::Syntax, syntax::read(&source, remarks)?)
    } else {
        (Notation::Textbook, textbook::read(&source)?)
    };
    Ok((notation, draft.finish(overrides, remarks)?))
}

/// The source with its typography undone, except in patterns, which may well mean a curly quote.
fn plain(source: &Arc<Source>) -> Arc<Source> {
    if source.text().is_ascii() {
        return Arc::clone(source);
    }
    let mut text = String::new();
    for line in source.text().split_inclusive('\n') {
        let pattern = directives::pattern_range(line).unwrap_or_default();
        text += &plain_forms(&line[..pattern.start]);
        text += &line[pattern.clone()];
        text += &plain_forms(&line[pattern.end..]);
    }
    Source::new(source.name(), text)
}
