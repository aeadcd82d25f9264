//! Yacc and Bison grammars, read as Bison 3.8 reads them.
//!
//! One pass over the lexemes from `scanner` reads the `declarations` and then the `rules`. It
//! records the symbols in a `SymbolTable`, because a name may be used before it is known to be a
//! token. At the end, `numbering` and `assemble` put symbols and rules in Bison's order, so that
//! rule and state numbers agree with Bison's report, and `actions` finds what each action does to
//! the parse.

mod actions;
mod assemble;
mod code;
mod declarations;
mod defines;
mod directive_syntax;
mod literal;
mod numbering;
mod recognition;
mod refusals;
mod rules;
mod scanner;
mod symbols;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::directives::Directives;
use crate::notation::parsed::{GrammarCode, ParsedGrammar, ReaderMessages};
use crate::text::{Diagnostic, Place, Source, Span, normalise_typography};
use rules::Production;
use scanner::YaccScanner;
use symbols::{EntryId, SymbolTable};

pub use recognition::recognises;

/// Reads a Yacc file. `start` is the value of `--start`.
pub fn read(
    source: &Arc<Source>,
    start: Option<&Place>,
    messages: &mut ReaderMessages,
) -> Result<ParsedGrammar, Diagnostic> {
    let first_error = match read_exactly(source, start, messages) {
        Err(error) if !source.text().is_ascii() => error,
        result => return result,
    };
    // A word processor may have put in curly quotes or no-break spaces. In a string or in code
    // these mean themselves, so they are replaced only in a file that cannot be read as it is.
    let plain = Source::new(source.name(), normalise_typography(source.text()));
    read_exactly(&plain, start, messages).map_err(|second_error| {
        // The attempt that got further has found the real fault.
        if line_of(&second_error) > line_of(&first_error) { second_error } else { first_error }
    })
}

fn line_of(error: &Diagnostic) -> Option<usize> {
    let place = error.place.as_ref()?;
    Some(place.source.line(place.span.start))
}

/// Reads `source` as it is written, and adds to `messages` only if that succeeds.
fn read_exactly(
    source: &Arc<Source>,
    start: Option<&Place>,
    messages: &mut ReaderMessages,
) -> Result<ParsedGrammar, Diagnostic> {
    let mut new_messages = ReaderMessages::default();
    let mut reader = YaccReader::new(source, &mut new_messages);
    reader.read_declarations()?;
    reader.read_rules()?;
    reader.check_declarations();
    let parsed = reader.assemble(start)?;
    messages.warnings.append(&mut new_messages.warnings);
    messages.notes.append(&mut new_messages.notes);
    Ok(parsed)
}

/// A position in a Yacc file, and what has been read up to there.
struct YaccReader<'a> {
    scanner: YaccScanner<'a>,
    messages: &'a mut ReaderMessages,
    symbols: SymbolTable<'a>,
    productions: Vec<Production>,
    /// The left side of the first rule, which is the start symbol unless another is named.
    first_lhs: Option<EntryId>,
    /// The names after `%start`.
    start_symbols: Vec<Place>,
    /// How many declarations such as `%left` have been read.
    precedence_levels: u32,
    /// How many mid-rule actions have been read, which numbers their nonterminals.
    midrule_actions: u32,
    /// Whether a rule without `%prec` has the precedence of its last token.
    default_precedence: bool,
    /// The value of each `%define`, by the present name of its variable.
    defines: FxHashMap<&'static str, Place>,
    /// The place of `%expect-rr`.
    expect_rr: Option<Span>,
    code: GrammarCode,
    /// The settings and token patterns, which every notation has.
    directives: Directives,
}

impl<'a> YaccReader<'a> {
    fn new(source: &'a Arc<Source>, messages: &'a mut ReaderMessages) -> Self {
        Self {
            scanner: YaccScanner::new(source),
            messages,
            symbols: SymbolTable::new(source),
            productions: Vec::new(),
            first_lhs: None,
            start_symbols: Vec::new(),
            precedence_levels: 0,
            midrule_actions: 0,
            default_precedence: true,
            defines: FxHashMap::default(),
            expect_rr: None,
            code: GrammarCode::default(),
            directives: Directives::default(),
        }
    }

    /// Adds a note about the file, unless it is there already.
    fn note_once(&mut self, note: &str) {
        if !self.messages.notes.iter().any(|it| it == note) {
            self.messages.notes.push(note.to_owned());
        }
    }
}
