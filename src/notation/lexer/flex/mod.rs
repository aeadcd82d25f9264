//! The reader of flex's lexer files.
//!
//! `sections` cuts the file into rules and pieces of C, and has `patterns` parse each rule's
//! regular expression. `program` gathers the C that can steer the scanner, and has `actions`
//! translate it. Then `rules` joins each pattern to its action.

mod actions;
mod patterns;
mod program;
mod rules;
mod sections;
mod surroundings;
#[cfg(test)]
mod tests;

use super::file::LexerFile;
use super::names::TerminalNames;
use crate::text::{Diagnostic, Place};

pub fn read(
    file: &Place,
    names: &TerminalNames,
    warnings: &mut Vec<Diagnostic>,
) -> Result<LexerFile, Diagnostic> {
    let mut sections = sections::read(file)?;
    warnings.append(&mut sections.warnings);
    let mut lexer =
        LexerFile { is_seven_bit: sections.options.is_seven_bit(), ..LexerFile::default() };
    let actions = program::translate(file, &sections, names, &mut lexer);
    lexer.conditions = sections.conditions.list;
    rules::add_rules(&mut lexer, sections.rules, &actions);
    let default_action = &actions[sections.actions.len()].code;
    rules::add_default_rule(&mut lexer, default_action, sections.options.no_default_rule, names);
    Ok(lexer)
}
