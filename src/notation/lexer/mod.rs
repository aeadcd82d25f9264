//! Token definitions, from the grammar, a lexer file and `--token`, each of which wins over the last.
//!
//! Of two matches of one length the earlier rule wins, so the order is: the words of the terminals
//! that have no pattern, the user's patterns, the built-in identifier and number, white space.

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
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::parsed::{ParsedGrammar, ReaderMessages};
use super::{Overrides, settings};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::{TokenDefinitions, TokenRule};
use crate::text::{Diagnostic, Place, Source};
use defaults::Defaults;
use file::{FileRule, LexerFile};
use names::TerminalNames;

/// Settings, each under the name of its directive.
type Directives = Vec<(&'static str, Place)>;

pub struct Defined {
    pub tokens: TokenDefinitions,
    /// The patterns of the grammar and of `--token`, without any lexer file's.
    pub patterns: Vec<TokenRule>,
    /// The lexer file's settings, followed by the grammar's.
    pub directives: Directives,
}

pub fn define(
    parsed: &ParsedGrammar,
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<Defined, Diagnostic> {
    let names = TerminalNames::new(parsed);
    let flags = flags::read(&names, overrides)?;
    messages.warnings.extend(parsed.patterns.iter().chain(&flags).filter_map(empty_match));
    let rules = parsed.patterns.iter().cloned().map(FileRule::from).collect();
    let mut file = LexerFile { rules, ..LexerFile::default() };
    replace::replace_rules(&mut file, flags.clone(), &names)?;
    let patterns = file.rules.iter().map(|it| it.token.clone()).collect();
    if let Some(lexer) = &overrides.lexer {
        file = read_file(lexer, overrides.lexer_is_implied, &names, messages)?;
        match settings::value("start-condition", &parsed.directives, overrides) {
            Some(name) => gaps::set_first_condition(&mut file, &name)?,
            None => messages.warnings.extend(gaps::choose_first_condition(&mut file, &names)),
        }
        replace::replace_rules(&mut file, parsed.patterns.clone(), &names)?;
        replace::replace_rules(&mut file, flags, &names)?;
    } else if let Some(name) = settings::flag(overrides, "start-condition") {
        gaps::set_first_condition(&mut file, &name)?;
    }

    let mut missing = without_rule(&file, &names);
    let no_definitions =
        overrides.lexer.is_none() && missing.len() == parsed.grammar.input_terminals().count();
    let mut defaults = Defaults::new(parsed, replace::ordinary_scope(&file));
    match &overrides.lexer {
        Some(lexer) if !file.classes.is_empty() => {
            if let Some(&terminal) = missing.iter().find(|&&it| scan::is_generic(parsed, it)) {
                return Err(scan::undefined(parsed, terminal, lexer.name()));
            }
            defaults.add_spellings(&missing);
        }
        Some(_) => fill_gaps(&mut file, &mut missing, &names, &mut defaults, messages),
        None => {
            defaults.add_words(&missing, no_definitions);
            defaults.add_patterns(&missing, no_definitions);
        }
    }
    let directives = [&file.directives[..], &parsed.directives].concat();
    let mut all =
        TokenDefinitions { final_dollar: no_definitions, ..assemble(file, defaults, &names) };
    if case::is_any(settings::value("keywords", &directives, overrides))? {
        case::ignore(&mut all.rules, &mut messages.notes);
    }
    Ok(Defined { tokens: all, patterns, directives })
}

fn read_file(
    source: &Arc<Source>,
    is_implied: bool,
    names: &TerminalNames,
    messages: &mut ReaderMessages,
) -> Result<LexerFile, Diagnostic> {
    let (name, whole) = (source.name(), source.whole());
    let (format, read) =
        if name.to_ascii_lowercase().ends_with(".scan") || scan::recognises(source.text()) {
            ("SYNTAX", scan::read(&whole, names, &mut messages.warnings))
        } else if grmtools::recognises(source.text()) {
            ("grmtools", grmtools::read(&whole, names))
        } else {
            ("flex", flex::read(&whole, names))
        };
    let file = read.map_err(|error| match is_implied {
        true => with_way_out(error),
        false => error,
    })?;
    if is_implied {
        messages
            .notes
            .push(format!("tokens come from {name}, the {format} lexer beside the grammar"));
    }
    Ok(file)
}

fn with_way_out(error: Diagnostic) -> Diagnostic {
    let brief = error.brief();
    let hint = brief[error.message.len()..].strip_prefix("; ").map(|hint| format!("{hint}; or "));
    error.hint(format!(
        "{}open the grammar without this lexer: `--lexer none`",
        hint.unwrap_or_default()
    ))
}

fn empty_match(rule: &TokenRule) -> Option<Diagnostic> {
    let place = rule.place.clone().filter(|_| rule.pattern.matches_empty())?;
    let warning = Diagnostic::warning("this pattern also matches the empty text").at(place);
    Some(warning.hint("a token is never empty; `+` in place of `*` says so"))
}

/// The terminals that no rule gives.
fn without_rule(file: &LexerFile, names: &TerminalNames) -> Vec<TerminalId> {
    let mut is_given = vec![false; names.parsed.terminals.len()];
    let rules = file.rules.iter().filter(|rule| file.can_reach(&rule.token.scope));
    let at_end = file.end_actions.iter().flat_map(|(_, code)| file::returned(code, 0, names));
    for terminal in rules.flat_map(|rule| rule.terminals(names)).chain(at_end) {
        is_given[terminal] = true;
    }
    names.parsed.grammar.input_terminals().filter(|&terminal| !is_given[terminal]).collect()
}

/// Beside a lexer file, only the terminals that a sentence can hold get words, and no word is taken
/// from a rule that spells it out: that would hide the very fault that the user may be looking for.
fn fill_gaps(
    file: &mut LexerFile,
    missing: &mut Vec<TerminalId>,
    names: &TerminalNames,
    defaults: &mut Defaults,
    messages: &mut ReaderMessages,
) {
    let mut is_used = vec![false; names.parsed.terminals.len()];
    for &symbol in names.parsed.grammar.useful_rules().flat_map(|rule| &rule.rhs) {
        if let Symbol::Terminal(terminal) = symbol {
            is_used[terminal] = true;
        }
    }
    missing.retain(|&terminal| is_used[terminal]);
    gaps::adopt_common_terminals(file, names, missing);
    let is_sure = |rule: &&FileRule| rule.doubt.is_none() && file.is_active_at_start(&rule.token);
    let spelt = file.rules.iter().filter(is_sure).filter(|rule| !rule.terminals(names).is_empty());
    defaults.reserve(spelt.filter_map(|rule| rule.token.pattern.texts()).flatten());

    let mut keywords = Vec::new();
    if !missing.is_empty() && gaps::looks_keywords_up(file) {
        let mut is_mentioned = vec![false; is_used.len()];
        let doubts = file.rules.iter().filter_map(|rule| rule.doubt.as_ref());
        doubts.flat_map(|doubt| &doubt.mentioned).for_each(|&it| is_mentioned[it] = true);
        let unmentioned: Vec<_> = missing.iter().copied().filter(|&it| !is_mentioned[it]).collect();
        keywords = keywords::words(names.parsed, &unmentioned);
        keywords.retain(|(word, terminal)| defaults.add_keyword(word, *terminal));
    }
    defaults.add_words(missing, false);
    messages.warnings.extend(gaps::doubts(file, names));
    messages.warnings.extend(gaps::missing(file, missing, &keywords, names));
}

fn assemble(file: LexerFile, defaults: Defaults, names: &TerminalNames) -> TokenDefinitions {
    let Defaults { first, last, mut spellings, mut words, .. } = defaults;
    spellings::add(&file, names, &mut spellings, &mut words);
    let written = file.rules.into_iter().map(|rule| rule.token);
    // In a `.scan` file, a space is a character like any other.
    let white_space = file.classes.is_empty().then(defaults::white_space);
    let last = last.into_iter().chain(white_space).chain(file.fallback_rule);
    TokenDefinitions {
        rules: first.into_iter().chain(written).chain(last).collect(),
        spellings,
        words,
        final_dollar: false,
        conditions: file.conditions,
        first_condition: file.first_condition,
        end_actions: file.end_actions,
        variables: file.variables,
        characters: names.characters.clone(),
        classes: file.classes,
    }
}
