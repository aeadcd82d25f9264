//! Token definitions, gathered from a lexer file, the grammar's patterns and `--token`.
//!
//! Where several of these define one terminal, the later in that list wins. A terminal that none of
//! them defines gets a default: it matches its own name, its text or its alias.
//!
//! Of two matches of one length the earlier rule wins, so the order of the rules is:
//!
//! ```text
//! %token STRING /"[^"]*"/
//! S -> if id STRING
//!
//! 1. the words of terminals without a pattern      if, id
//! 2. the user's patterns                           "[^"]*"
//! 3. the built-in identifier and number            an identifier, for id
//! 4. white space, which is skipped
//! ```

mod case;
mod conditions;
mod defaults;
mod file;
mod flags;
mod flex;
mod gaps;
mod grmtools;
mod keywords;
mod names;
mod replace;
mod scan;
mod spellings;
mod start_condition;
#[cfg(test)]
mod tests;
mod warnings;

use std::sync::Arc;

use super::parsed::{ParsedGrammar, ReaderMessages};
use super::{Overrides, settings};
use crate::grammar::TerminalId;
use crate::lexer::{ActionEnv, TokenDefinitions, TokenRule};
use crate::text::{Diagnostic, Place, Source};
use defaults::Defaults;
use file::{FileRule, LexerFile};
use names::TerminalNames;
use replace::replace_rules;

/// Settings, each under the name of its directive.
type DirectiveValues = Vec<(&'static str, Place)>;

/// A grammar's token definitions, and what else was learnt in gathering them.
pub struct GatheredTokens {
    pub tokens: TokenDefinitions,
    /// The patterns of the grammar and of `--token`, without any lexer file's.
    pub patterns: Vec<TokenRule>,
    /// The lexer file's settings, followed by the grammar's.
    pub directives: DirectiveValues,
}

/// Works out what each terminal of the grammar matches.
pub fn define_tokens(
    parsed: &ParsedGrammar,
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<GatheredTokens, Diagnostic> {
    let names = TerminalNames::new(parsed);
    let flag_rules = flags::read(&names, overrides)?;
    let all_patterns = parsed.patterns.iter().chain(&flag_rules);
    messages.warnings.extend(all_patterns.filter_map(warnings::empty_match));

    let mut file = rules_without_lexer_file(flag_rules.clone(), &names)?;
    let patterns = file.rules.iter().map(|rule| rule.token.clone()).collect();
    if let Some(lexer) = &overrides.lexer {
        file = rules_with_lexer_file(lexer, flag_rules, &names, overrides, messages)?;
    } else if let Some(name) = settings::flag_value(overrides, "start-condition") {
        start_condition::set(&mut file, &name)?;
    }

    let defaults = default_rules(&mut file, overrides.lexer.as_deref(), &names, messages)?;
    let directives = [&file.directives[..], &parsed.directives].concat();
    let mut tokens = assemble(file, defaults, &names);
    if case::is_any_case(settings::value("keywords", &directives, overrides))? {
        case::ignore_keyword_case(&mut tokens.rules, &mut messages.notes);
    }
    Ok(GatheredTokens { tokens, patterns, directives })
}

/// The grammar's own patterns, overridden by those of `--token`.
fn rules_without_lexer_file(
    flag_rules: Vec<TokenRule>,
    names: &TerminalNames,
) -> Result<LexerFile, Diagnostic> {
    let rules = names.parsed.patterns.iter().cloned().map(FileRule::from).collect();
    let mut file = LexerFile { rules, ..LexerFile::default() };
    replace_rules(&mut file, flag_rules, names)?;
    Ok(file)
}

/// The rules of `lexer`, overridden by the grammar's patterns and then by those of `--token`.
fn rules_with_lexer_file(
    lexer: &Arc<Source>,
    flag_rules: Vec<TokenRule>,
    names: &TerminalNames,
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<LexerFile, Diagnostic> {
    let mut file = read_lexer_file(lexer, overrides.lexer_is_implied, names, messages)?;
    // The first start condition decides which rules a pattern replaces, so it is settled first.
    match settings::value("start-condition", &names.parsed.directives, overrides) {
        Some(name) => start_condition::set(&mut file, &name)?,
        None => messages.warnings.extend(start_condition::infer(&mut file, names)),
    }
    replace_rules(&mut file, names.parsed.patterns.clone(), names)?;
    replace_rules(&mut file, flag_rules, names)?;
    Ok(file)
}

/// Reads a lexer file in whichever format it has. `is_implied` tells that the user did not ask for
/// the file, which was only found beside the grammar.
fn read_lexer_file(
    source: &Arc<Source>,
    is_implied: bool,
    names: &TerminalNames,
    messages: &mut ReaderMessages,
) -> Result<LexerFile, Diagnostic> {
    let name = source.name();
    let whole = source.whole();
    let (format, result) =
        if name.to_ascii_lowercase().ends_with(".scan") || scan::recognises(source.text()) {
            ("SYNTAX", scan::read(&whole, names, &mut messages.warnings))
        } else if grmtools::recognises(source.text()) {
            ("grmtools", grmtools::read(&whole, names))
        } else {
            ("flex", flex::read(&whole, names, &mut messages.warnings))
        };
    if !is_implied {
        return result;
    }
    let file = result.map_err(suggest_no_lexer)?;
    messages.notes.push(format!("tokens come from {name}, the {format} lexer beside the grammar"));
    Ok(file)
}

/// Adds `--lexer none` to the hint of an error in a lexer file that the user did not ask for.
fn suggest_no_lexer(error: Diagnostic) -> Diagnostic {
    const SUGGESTION: &str = "open the grammar without this lexer: `--lexer none`";
    // The brief form is the message, followed by `; ` and the hint if there is one.
    let brief = error.brief();
    match brief[error.message.len()..].strip_prefix("; ") {
        Some(hint) => error.hint(format!("{hint}; or {SUGGESTION}")),
        None => error.hint(SUGGESTION),
    }
}

/// Makes default rules for the terminals that no rule of `file` gives. Which defaults are safe
/// depends on the kind of `lexer` file, if there is one.
fn default_rules<'a>(
    file: &mut LexerFile,
    lexer: Option<&Source>,
    names: &TerminalNames<'a>,
    messages: &mut ReaderMessages,
) -> Result<Defaults<'a>, Diagnostic> {
    let parsed = names.parsed;
    let missing = file.terminals_without_rule(names);
    let nothing_is_defined =
        lexer.is_none() && missing.len() == parsed.grammar.input_terminals().count();
    let mut defaults = Defaults::new(parsed, file.scope_for_added_rules(), nothing_is_defined);
    match lexer {
        None => {
            defaults.add_words(&missing);
            defaults.add_common_patterns(&missing);
        }
        Some(lexer) if file.is_scan_file() => {
            scan::check_generic_terminals(parsed, &missing, lexer.name())?;
            defaults.add_spellings(&missing);
        }
        Some(_) => gaps::fill(file, missing, names, &mut defaults, messages),
    }
    Ok(defaults)
}

/// Puts the user's rules and the default ones in their final order.
fn assemble(file: LexerFile, defaults: Defaults, names: &TerminalNames) -> TokenDefinitions {
    let Defaults { word_rules, pattern_rules, mut spellings, mut words, .. } = defaults;
    spellings::add(&file, names, &mut spellings, &mut words);

    // In a `.scan` file, and for a compiled scanner, a space is a character like any other.
    let skips_white_space = !file.is_scan_file() && !file.is_compiled;
    let terminal_count = names.parsed.terminals.len();
    let mut rules = word_rules;
    rules.extend(file.rules.into_iter().map(|rule| rule.token));
    rules.extend(pattern_rules);
    if skips_white_space {
        rules.push(defaults::white_space());
    }
    rules.extend(file.fallback_rules);

    TokenDefinitions {
        rules,
        spellings,
        words,
        final_dollar: defaults.nothing_is_defined,
        is_compiled: file.is_compiled,
        is_seven_bit: file.is_seven_bit,
        conditions: file.conditions,
        first_condition: file.first_condition,
        actions: ActionEnv {
            token_numbers: (0..terminal_count)
                .map(|it| names.number(TerminalId::new(it)))
                .collect(),
            terminals_by_number: names.numbers.clone(),
            undefined: Some(names.undefined()),
            ..file.actions
        },
        classes: file.classes,
    }
}
