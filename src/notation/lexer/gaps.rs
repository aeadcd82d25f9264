//! What a lexer file leaves open: how the gaps are filled, and the warnings that say so.

use super::defaults::{CommonToken, common_token};
use super::file::{DoubtCause, FileRule, LexerFile};
use super::names::{TerminalNames, is_ordinary};
use crate::grammar::TerminalId;
use crate::lexer::{ConditionId, Effect, Lexer, Scope};
use crate::text::display::{clip, count, series};
use crate::text::{Diagnostic, Place};

/// Up to so many doubtful rules get a warning each; more share one.
const FEW_RULES: usize = 3;
/// How many things a warning lists before it only counts them.
const LISTED_RULES: usize = 30;
const LISTED_NAMES: usize = 6;

const TOKEN_HINT: &str = "to say what a terminal matches, add `--token NAME=REGEX`";
const START_HINT: &str = "to say where scanning starts, add `--start-condition NAME`";

/// Scanning starts in the condition with this name.
pub fn set_first_condition(file: &mut LexerFile, name: &Place) -> Result<(), Diagnostic> {
    let names = file.conditions.iter().map(|it| it.name.as_str());
    let Some(index) = names.clone().position(|it| it == name.text()) else {
        let all: Vec<String> = names.map(|it| format!("`{it}`")).collect();
        let hint = match &all[..] {
            [] => "only flex and grmtools lexers have them".to_owned(),
            all => format!("use {}", some_of(all, "or")),
        };
        let error = Diagnostic::error(format!("there is no start condition `{}`", name.text()));
        return Err(error.at(name.clone()).hint(hint));
    };
    file.start_in(ConditionId::new(index));
    Ok(())
}

/// Some projects start their lexer from outside, in a condition that no action enters. If the initial
/// condition gives no token, the one of those with the most rules is taken.
pub fn choose_first_condition(file: &mut LexerFile, names: &TerminalNames) -> Option<Diagnostic> {
    let mut counts = vec![0usize; file.conditions.len()];
    let mut first_rule = None;
    let mut gives_tokens = false;
    for rule in file.rules.iter().filter(|rule| !rule.terminals(names).is_empty()) {
        match &rule.token.scope {
            Scope::Only(conditions) if !file.can_reach(&rule.token.scope) => {
                conditions.iter().for_each(|&condition| counts[condition] += 1);
                first_rule =
                    first_rule.or(rule.token.place.clone().filter(|_| !conditions.is_empty()));
            }
            _ => gives_tokens = true,
        }
    }
    let unused = file.never_entered.iter().copied().filter(|&condition| counts[condition] > 0);
    let named: Vec<String> =
        unused.clone().map(|it| format!("`{}`", file.conditions[it].name)).collect();
    let mut message = format!("no action switches to start condition {}", some_of(&named, "or"));
    if gives_tokens {
        message += ", so the rules there give no tokens";
    } else {
        file.start_in(unused.rev().max_by_key(|&condition| counts[condition])?);
        let name = &file.conditions[file.first_condition].name;
        message += &format!(" and the others give no tokens, so scanning starts in `{name}`");
    }
    Some(Diagnostic::warning(message).at(first_rule?).hint(START_HINT))
}

/// A rule whose token is computed, and that matches a word or a number, stands for the grammar's
/// identifier or number if that has no rule.
pub fn adopt_common_terminals(
    file: &mut LexerFile,
    names: &TerminalNames,
    missing: &mut Vec<TerminalId>,
) {
    for (kind, sample) in [(CommonToken::Identifier, "word"), (CommonToken::Number, "12")] {
        let is_wanted = |&it: &TerminalId| common_token(names.parsed, it) == Some(kind);
        let Some(index) = missing.iter().position(is_wanted) else { continue };
        let is_open = |rule: &&mut FileRule| rule.token.effect == Effect::Emit(TerminalId::UNKNOWN);
        let mut open = file.rules.iter_mut().filter(is_open);
        if let Some(rule) = open.find(|rule| computes_token_of(rule, sample)) {
            rule.token.effect = Effect::Emit(missing.remove(index));
        }
    }
}

/// Whether some action could be looking its text up in a table of keywords.
pub fn looks_keywords_up(file: &LexerFile) -> bool {
    file.rules.iter().any(|rule| computes_token_of(rule, "word"))
}

fn computes_token_of(rule: &FileRule, text: &str) -> bool {
    rule.doubt.as_ref().is_some_and(|doubt| doubt.cause.is_computed_token())
        && rule.token.pattern.first_ascii() >> text.as_bytes()[0] & 1 == 1
        && Lexer::of_rule(&rule.token).is_ok_and(|lexer| lexer.matches(text))
}

/// The warnings for the rules that are not understood.
pub fn doubts<'a>(file: &'a LexerFile, names: &TerminalNames) -> Vec<Diagnostic> {
    let of_rule = |rule: &'a FileRule| {
        let (cause, place) = (&rule.doubt.as_ref()?.cause, rule.token.place.clone()?);
        Some((place, cause, format!("{}; {}", cause.describe(), reading_of(rule, cause, names))))
    };
    let reached =
        file.rules.iter().filter(|it| it.is_disabled() || file.can_reach(&it.token.scope));
    let mut all: Vec<(Place, &DoubtCause, String)> = reached.filter_map(of_rule).collect();
    all.extend(
        file.other_doubts.iter().map(|(cause, place)| (place.clone(), cause, cause.describe())),
    );
    all.sort_by_key(|(place, ..)| place.span.start);
    let line = |place: &Place| place.source.line(place.span.start);
    let shown = |place: &Place| clip(place.text().lines().next().unwrap_or_default(), 40, "...");
    if all.len() <= FEW_RULES {
        let warning = |(place, cause, what): (Place, &DoubtCause, String)| {
            let message = format!("`{}` is not understood: it {what}", shown(&place));
            let hint = if *cause == DoubtCause::SwitchesAtEntry { START_HINT } else { TOKEN_HINT };
            Diagnostic::warning(message).at(place).hint(hint)
        };
        return all.into_iter().map(warning).collect();
    }
    let listed = &all[..all.len().min(LISTED_RULES)];
    let mut lines: Vec<String> = listed.iter().map(|(place, ..)| line(place).to_string()).collect();
    lines.extend((all.len() > listed.len()).then(|| format!("{} more", all.len() - listed.len())));
    let (rules, lines) = (count(all.len(), "rule"), series(&lines, "and"));
    let warning = Diagnostic::warning(format!("{rules} are not understood, on lines {lines}"));
    let note = |warning: Diagnostic, (place, _, what): &(Place, &DoubtCause, String)| {
        warning.note(format!("line {}: `{}` {what}", line(place), shown(place)))
    };
    vec![listed.iter().fold(warning.at(all[0].0.clone()).hint(TOKEN_HINT), note)]
}

/// What is done with a doubtful rule's text.
fn reading_of(rule: &FileRule, cause: &DoubtCause, names: &TerminalNames) -> String {
    let name =
        |&terminal: &TerminalId| format!("`{}`", names.parsed.grammar.terminal_name(terminal));
    let terminals: Vec<String> = rule.terminals(names).iter().map(name).collect();
    match rule.token.effect {
        _ if *cause == DoubtCause::ReadsComment => {
            "it is taken to skip a comment as in C".to_owned()
        }
        _ if *cause == DoubtCause::ReadsString => {
            format!("it is taken to read a string as in C, as {}", some_of(&terminals, "or"))
        }
        _ if rule.is_disabled() => "it is left out".to_owned(),
        _ if !terminals.is_empty() => format!("its text is read as {}", some_of(&terminals, "or")),
        Effect::Emit(TerminalId::END) => "its text ends the input".to_owned(),
        Effect::Emit(terminal) if !is_ordinary(terminal) => {
            "its text is an unknown token".to_owned()
        }
        _ => "its text is skipped".to_owned(),
    }
}

/// The warning for the terminals that the lexer never gives. `keywords` are the words that some of
/// them are read from.
pub fn missing(
    file: &LexerFile,
    terminals: &[TerminalId],
    keywords: &[(String, TerminalId)],
    names: &TerminalNames,
) -> Option<Diagnostic> {
    let (grammar, first) = (&names.parsed.grammar, *terminals.first()?);
    let named: Vec<String> =
        terminals.iter().map(|&it| format!("`{}`", grammar.terminal_name(it))).collect();
    let is_idle = |rule: &FileRule| {
        rule.terminals(names).iter().any(|it| terminals.binary_search(it).is_ok())
    };
    let rule = if file.rules.iter().any(is_idle) { "rule in force" } else { "rule" };
    let mut message = format!("the lexer has no {rule} for {}", some_of(&named, "or"));
    if !keywords.is_empty() {
        let words: Vec<String> = keywords.iter().map(|(word, _)| format!("`{word}`")).collect();
        message += &format!(", so {} are read as keywords, in any case", some_of(&words, "and"));
    }
    let hint = "in the input, write such a terminal's name or alias, or add `--token NAME=REGEX`";
    Some(
        Diagnostic::warning(message).at(grammar.place(names.parsed.written(first).span)).hint(hint),
    )
}

fn some_of(items: &[String], conjunction: &str) -> String {
    if items.len() <= LISTED_NAMES {
        return series(items, conjunction);
    }
    let shown = &items[..LISTED_NAMES - 2];
    format!("{} {conjunction} {}", shown.join(", "), count(items.len() - shown.len(), "other"))
}
