//! The reader of `.scan` files, the notation of SYNTAX's lexical constructor (Boullier, 4.4).
//!
//! ```text
//! classes
//!   digit  = /0123456789/ ;      a simple class lists its characters
//!   quote  = /'/ ;
//!   other  = ANY - quote ;       a composed class is made of other classes
//! abbreviations
//!   digits = %digit ;            %x is one x or more, and $x is none or more
//! comments
//!   EOL ;
//! tokens
//!   %number = digits ;
//!   %string = -quote $other -quote ;     -x is matched, but dropped from the token's text
//! ```
//!
//! A character that a pattern or a fixed terminal spells out gets an *automatic* class, unless it
//! is in a simple one. `ANY` holds every character that has a class, wherever that is declared. So
//! the simple and the automatic classes are gathered first, and the rest is then read in order.

mod classes;
mod misreadings;
mod name_table;
mod patterns;
mod statements;
#[cfg(test)]
mod tests;

use super::defaults::spelling;
use super::file::{FileRule, LexerFile};
use super::names::{TerminalNames, is_ordinary};
use super::warnings::empty_match;
use crate::grammar::TerminalId;
use crate::lexer::{Effect, Pattern, TokenRule};
use crate::notation::parsed::{ParsedGrammar, TerminalForm};
use crate::text::{Diagnostic, Place, closest_spelling};
use classes::Alphabet;
use name_table::{Definition, NameTable};
use statements::{ScanFile, Section, Statement, WordKind};

/// Whether `text` starts as a `.scan` file does, with the name of a section, and has no `%%`.
pub fn recognises(text: &str) -> bool {
    // Comments start with `*`, and directives with `%`.
    let lines = text.lines().filter(|line| !line.starts_with(['*', '%']));
    let Some(first_word) = lines.flat_map(str::split_whitespace).next() else { return false };
    Section::named(first_word.trim_end_matches(':')).is_some()
        && !text.lines().any(|line| line.starts_with("%%"))
}

pub fn read(
    source: &Place,
    names: &TerminalNames,
    warnings: &mut Vec<Diagnostic>,
) -> Result<LexerFile, Diagnostic> {
    let ScanFile { statements, directives } = statements::read(source)?;
    name_table::check_names(&statements)?;
    let mut table = NameTable::default();
    let alphabet = read_alphabet(&statements, names, &mut table, warnings)?;
    let rules = read_rules(&statements, names, &mut table, warnings)?;

    // An editor ends every file with a line end, whether or not the language has a use for it.
    let mut fallback_rules = Vec::new();
    if !rules.iter().any(|rule| rule.token.pattern.first_ascii() >> b'\n' & 1 == 1) {
        let line_end = Pattern::Class { class: alphabet.line_end(), is_dropped: true };
        fallback_rules.push(TokenRule::new(line_end, Effect::Skip, None));
    }
    let classes = alphabet.classes;
    Ok(LexerFile { rules, fallback_rules, classes, directives, ..LexerFile::default() })
}

/// Gathers the simple and the automatic classes, and adds them to `table` with `ANY` and `EOL`.
fn read_alphabet(
    statements: &[Statement],
    names: &TerminalNames,
    table: &mut NameTable,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Alphabet, Diagnostic> {
    let mut alphabet = Alphabet::new();
    for (name, members) in statements.iter().filter_map(Statement::as_simple_class) {
        table.define(name, Definition::Class(alphabet.declare(name, members)?));
        warnings.extend(misreadings::in_simple_class(members));
    }
    for c in spelt_characters(statements, names) {
        if let Some(class) = alphabet.add_automatic_class(c) {
            table.predefine(class);
        }
    }
    table.predefine(alphabet.any());
    table.predefine(alphabet.line_end());
    Ok(alphabet)
}

/// Reads all but the simple classes, in order. Composed classes and abbreviations go into `table`,
/// and comments and tokens become rules.
fn read_rules(
    statements: &[Statement],
    names: &TerminalNames,
    table: &mut NameTable,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<FileRule>, Diagnostic> {
    let mut rules = Vec::new();
    // The size of the patterns read so far, which is bounded for the whole file.
    let mut total_parts = 0;
    for statement in statements.iter().filter(|it| it.as_simple_class().is_none()) {
        if let (Section::Classes, Some(name)) = (statement.section, &statement.name) {
            let set = classes::compose(statement, table)?;
            table.define(name, Definition::Class(classes::named_class(name.text(), set)));
            continue;
        }
        warnings.extend(misreadings::in_pattern(statement));
        let pattern = patterns::read(statement, table, &mut total_parts)?;
        let effect = match (statement.section, &statement.name) {
            (Section::Abbreviations, Some(name)) => {
                table.define(name, Definition::Abbreviation(pattern));
                continue;
            }
            (Section::Tokens, Some(name)) => {
                let Some(terminal) = terminal_named(name, names) else {
                    warnings.push(not_in_grammar(name, names.parsed));
                    continue;
                };
                Effect::Emit(terminal)
            }
            _ => Effect::Skip,
        };
        let rule = TokenRule::new(pattern, effect, Some(statement.place.clone()));
        if let Some(warning) = empty_match(&rule) {
            warnings.push(warning.hint("a token is never empty; `%x` in place of `$x` says so"));
        }
        rules.push(rule.into());
    }
    Ok(rules)
}

/// The terminal that a definition under `tokens` names, with or without a `%`.
fn terminal_named(name: &Place, names: &TerminalNames) -> Option<TerminalId> {
    let name = name.text();
    names.by_grammar_name(name.strip_prefix('%').unwrap_or(name)).filter(|&it| is_ordinary(it))
}

/// The characters that need a class: those of the grammar's fixed terminals, which the file does
/// not define, and then those that the definitions spell out.
fn spelt_characters(statements: &[Statement], names: &TerminalNames) -> Vec<char> {
    let parsed = names.parsed;
    let mut is_defined = vec![false; parsed.terminals.len()];
    for statement in statements.iter().filter(|it| it.section == Section::Tokens) {
        if let Some(terminal) = statement.name.as_ref().and_then(|it| terminal_named(it, names)) {
            is_defined[terminal] = true;
        }
    }
    let mut characters = Vec::new();
    for terminal in parsed.grammar.input_terminals() {
        if !is_defined[terminal] && !is_generic(parsed, terminal) {
            characters.extend(spelling(parsed, terminal).chars());
        }
    }
    for word in statements.iter().flat_map(|statement| &statement.body) {
        if let WordKind::Character(c) = word.kind {
            characters.push(c);
        }
    }
    characters
}

/// Whether `terminal` is what SYNTAX calls generic: the grammar writes it `%name`, and it stands
/// for many texts.
fn is_generic(parsed: &ParsedGrammar, terminal: TerminalId) -> bool {
    let written = parsed.written_terminal(terminal);
    written.form == TerminalForm::Named
        && parsed.grammar.place(written.span).text().starts_with('%')
}

/// Fails if one of the `undefined` terminals is generic, and so needs a definition in `file_name`.
pub fn check_generic_terminals(
    parsed: &ParsedGrammar,
    undefined: &[TerminalId],
    file_name: &str,
) -> Result<(), Diagnostic> {
    let Some(&terminal) = undefined.iter().find(|&&it| is_generic(parsed, it)) else {
        return Ok(());
    };
    let name = parsed.grammar.terminal_name(terminal);
    Err(Diagnostic::error(format!("`%{name}` is not defined in {file_name}"))
        .at(parsed.grammar.place(parsed.written_terminal(terminal).span))
        .hint(format!("add `%{name} = ... ;` there, under `tokens`")))
}

/// The warning for a token that the file defines and the grammar does not have.
fn not_in_grammar(name: &Place, parsed: &ParsedGrammar) -> Diagnostic {
    let terminals = parsed.grammar.input_terminals().map(|it| parsed.grammar.terminal_name(it));
    let hint = match closest_spelling(name.text().trim_start_matches('%'), terminals) {
        Some(near) => format!("did you mean `%{near}`?"),
        None => "`lrstep check` lists the terminals".to_owned(),
    };
    let message =
        format!("the grammar has no terminal `{}`, so this rule is left out", name.text());
    Diagnostic::warning(message).at(name.clone()).hint(hint)
}
