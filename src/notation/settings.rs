//! The values of directives and flags. A flag is a tiny source of its own, so both are read, and
//! their faults shown, by the same code.

use super::word::{Word, split_spaced};
use super::{Overrides, Settings};
use crate::grammar::{Grammar, TerminalId};
use crate::lexer::TokenDefinitions;
use crate::lr::Method;
use crate::repair::{Avoided, MAX_VALIDATE, Model, RepairSettings, Strategy};
use crate::text::display::series;
use crate::text::{Diagnostic, Place, Source, closest};

pub const NAMES: [&str; 13] = [
    "notation",
    "start",
    "symbols",
    "method",
    "lookahead",
    "repair",
    "models",
    "keys",
    "validate",
    "avoid-insert",
    "avoid-delete",
    "expect",
    "expect-rr",
];

const MAX_LOOKAHEAD: usize = 8;

/// The value of a flag; of several, the last.
pub fn flag(overrides: &Overrides, name: &str) -> Option<Place> {
    let (_, value) = overrides.flags.iter().rfind(|(flag, _)| *flag == name)?;
    let title = if name == "lookahead" { "-k".to_owned() } else { format!("--{name}") };
    Some(Source::new(title, value).whole().trim())
}

/// The names that `--token` defines.
pub fn token_names(overrides: &Overrides) -> impl Iterator<Item = &str> {
    let values = overrides.flags.iter().filter(|(flag, _)| *flag == "token");
    values.filter_map(|(_, value)| Some(value.split_once('=')?.0))
}

/// The value of a setting: the flag's, or else the last directive's.
pub fn value(name: &str, directives: &[(&str, Place)], overrides: &Overrides) -> Option<Place> {
    let directive = || directives.iter().rfind(|(directive, _)| *directive == name);
    flag(overrides, name).or_else(|| directive().map(|(_, place)| place.clone()))
}

pub fn read(
    grammar: &Grammar,
    tokens: &TokenDefinitions,
    directives: &[(&str, Place)],
    overrides: &Overrides,
) -> Result<Settings, Diagnostic> {
    let value = |name| value(name, directives, overrides);
    let mut settings = Settings::default();
    if let Some(place) = value("method") {
        settings.method = method(&place)?;
    }
    if let Some(place) = value("lookahead")
        && number(&place, "the lookahead", 1, MAX_LOOKAHEAD)? != 1
    {
        return Err(Diagnostic::error("this version has no lookahead of more than one token")
            .at(place)
            .hint("use 1"));
    }
    if let Some(place) = value("repair") {
        settings.repair.strategy = strategy(&place)?;
    }
    if let Some(place) = value("models") {
        settings.repair.models = Model::parse_list(&unquoted(&place))?;
    }
    let RepairSettings { keys, avoided: Avoided { insert, delete }, .. } = &mut settings.repair;
    for (name, list) in [("keys", keys), ("avoid-insert", insert), ("avoid-delete", delete)] {
        // The lines of a list add up, as those of `%token` do.
        let lines =
            directives.iter().filter(|(directive, _)| *directive == name).map(|it| it.1.clone());
        for place in flag(overrides, name).map_or_else(|| lines.collect(), |flag| vec![flag]) {
            let read = |place: &Place| read_terminals(grammar, tokens, place);
            list.extend(read(&place).or_else(|error| read(&unquoted(&place)).map_err(|_| error))?);
        }
    }
    if let Some(place) = value("validate") {
        settings.repair.validate = number(&place, "the number of tokens", 1, MAX_VALIDATE)?;
    }
    let expected = &mut settings.expected_conflicts;
    for (name, count) in
        [("expect", &mut expected.shift_reduce), ("expect-rr", &mut expected.reduce_reduce)]
    {
        if let Some(place) = value(name) {
            *count = number(&place, "the number of conflicts", 0, i32::MAX as usize)?;
        }
    }
    Ok(settings)
}

/// A directive may keep the quotes that its flag needs in a shell.
fn unquoted(place: &Place) -> Place {
    let inside = |quote| place.text().strip_prefix(quote)?.strip_suffix(quote);
    inside('\'').or_else(|| inside('"')).map_or_else(|| place.clone(), |inner| place.of(inner))
}

fn strategy(place: &Place) -> Result<Strategy, Diagnostic> {
    choose(place, "repair strategy", &Strategy::ALL.map(|it| (it.name(), it)), &[])
}

/// The values of `--repair` for `compare`, each of which may name several, with commas between.
pub fn read_strategies(values: &[String]) -> Result<Vec<Strategy>, Diagnostic> {
    let mut strategies = Vec::new();
    for place in values.iter().map(|value| Source::new("--repair", value).whole()) {
        for name in place.text().split(',') {
            let strategy = strategy(&place.of(name.trim()))?;
            strategies.extend((!strategies.contains(&strategy)).then_some(strategy));
        }
    }
    Ok(strategies)
}

fn method(place: &Place) -> Result<Method, Diagnostic> {
    let plain = |text: &str| text.replace(['(', ')'], "").to_lowercase();
    let written = plain(place.text().trim_start_matches("canonical-"));
    let titled = |method: &Method| written == method.name() || written == plain(method.title());
    match Method::ALL.into_iter().find(titled) {
        Some(method) => Ok(method),
        None => choose(place, "method", &Method::ALL.map(|it| (it.name(), it)), &["ll"]),
    }
}

/// One of `choices`, in any case. `lacking` are the values that only a later version has.
pub fn choose<T: Copy>(
    place: &Place,
    what: &str,
    choices: &[(&str, T)],
    lacking: &[&str],
) -> Result<T, Diagnostic> {
    let written = place.text().to_lowercase();
    if let Some(&(_, choice)) = choices.iter().find(|(name, _)| *name == written) {
        return Ok(choice);
    }
    let message = match place.text() {
        "" => format!("the {what} is missing"),
        text if lacking.contains(&&*written) => format!("this version has no {what} `{text}`"),
        text => format!("unknown {what} `{text}`"),
    };
    let names: Vec<String> = choices.iter().map(|(name, _)| format!("`{name}`")).collect();
    Err(Diagnostic::error(message).at(place.clone()).hint(format!("use {}", series(&names, "or"))))
}

fn number(place: &Place, what: &str, least: usize, most: usize) -> Result<usize, Diagnostic> {
    place.text().parse().ok().filter(|number| (least..=most).contains(number)).ok_or_else(|| {
        Diagnostic::error(format!("{what} cannot be `{}`", place.text()))
            .at(place.clone())
            .hint(format!("give a whole number from {least} to {most}"))
    })
}

/// Reads a list of terminals: names or spellings, quoted or not, with spaces between.
pub fn read_terminals(
    grammar: &Grammar,
    tokens: &TokenDefinitions,
    place: &Place,
) -> Result<Vec<TerminalId>, Diagnostic> {
    let spelling = |id: TerminalId| tokens.spellings.get(id.index())?.as_deref();
    let mut known = rustc_hash::FxHashMap::default();
    known.extend(grammar.input_terminals().filter_map(|id| Some((spelling(id)?, id))));
    known.extend(grammar.input_terminals().map(|id| (grammar.terminal_name(id), id)));
    let mut keys = Vec::new();
    let mut seen = vec![false; grammar.terminals.len()];
    for written in split_spaced(place) {
        let (text, word) = (written.text(), Word::spaced(&written));
        let forms = [text, &word.text, text.strip_prefix(['#', '%']).unwrap_or(text)];
        let key = match forms.iter().find_map(|form| known.get(form)) {
            Some(&key) => key,
            None if text == "$" => TerminalId::END,
            None => {
                let names = grammar.input_terminals().map(|id| grammar.terminal_name(id));
                let hint = match closest(&word.text, names) {
                    Some(name) => format!("did you mean `{name}`?"),
                    None => "name terminals with spaces between; `lrstep check` lists them".into(),
                };
                let message = format!("`{text}` is not a terminal of the grammar");
                return Err(Diagnostic::error(message).at(written.clone()).hint(hint));
            }
        };
        if !std::mem::replace(&mut seen[key], true) {
            keys.push(key);
        }
    }
    Ok(keys)
}
