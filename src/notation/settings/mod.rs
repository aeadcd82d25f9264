//! The values of directives and flags. A flag is a tiny source of its own, so both are read, and
//! their faults shown, by the same code.

use super::word::{Word, split_symbols};
use super::{Overrides, Settings};
use crate::grammar::{Grammar, MAX_K, TerminalId};
use crate::lexer::TokenDefinitions;
use crate::optimize::Stage;
use crate::repair::{Avoided, MAX_VALIDATE, Model, RepairSettings, Strategy};
use crate::table::Method;
use crate::text::display::series;
use crate::text::{Diagnostic, Place, Source, closest};

pub const NAMES: [&str; 16] = [
    "notation",
    "start",
    "symbols",
    "keywords",
    "start-condition",
    "method",
    "lookahead",
    "repair",
    "models",
    "scan-models",
    "keys",
    "validate",
    "avoid-insert",
    "avoid-delete",
    "expect",
    "expect-rr",
];

/// The values of a flag, after those that a lesson gives it.
fn flags(overrides: &Overrides, name: &str) -> Vec<Place> {
    let title = if name == "lookahead" { "-k".to_owned() } else { format!("--{name}") };
    let inherited = overrides.inherited.iter().filter(|it| it.0 == name).map(|it| it.1.clone());
    let given = overrides.flags.iter().filter(|it| it.0 == name);
    inherited.chain(given.map(|(_, value)| Source::new(&title, value).whole())).collect()
}

/// The last of them.
pub fn flag(overrides: &Overrides, name: &str) -> Option<Place> {
    flags(overrides, name).pop().map(|place| place.trim())
}

/// The values of `--token`, after those of a lesson that they do not replace.
pub fn token_flags(overrides: &Overrides) -> Vec<Place> {
    let given = overrides.flags.iter().filter(|it| it.0 == "token");
    let names: Vec<&str> = given.map(|(_, value)| token_name(value)).collect();
    let mut all = flags(overrides, "token");
    let given = all.split_off(all.len() - names.len());
    all.retain(|it| !names.contains(&token_name(it.text())));
    [all, given].concat()
}

/// Whether a flag that chooses this method also replaces the lookahead that a file gave for its own.
pub fn replaces_lookahead(method_name: &Place) -> bool {
    method(method_name).is_ok_and(|(method, titled_k)| titled_k.is_some() || !method.takes_k())
}

/// What stands before the pattern. A name may end in `=` itself, as `:=` does.
fn token_name(value: &str) -> &str {
    let name = match value.split_once('=') {
        Some((name, _)) if name.trim_end().ends_with(char::is_alphanumeric) => name,
        Some((_, rest)) => &value[..value.len() - rest.trim_start_matches('=').len() - 1],
        None => value,
    };
    name.trim()
}

/// The names that `--token` defines.
pub fn token_names(overrides: &Overrides) -> Vec<String> {
    token_flags(overrides).iter().map(|it| token_name(it.text()).to_owned()).collect()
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
    let (method, titled_k) =
        value("method").map(|place| method(&place)).transpose()?.unwrap_or_default();
    let is_replaced = flag(overrides, "method").is_some_and(|it| replaces_lookahead(&it));
    let lookahead = if is_replaced { flag(overrides, "lookahead") } else { value("lookahead") };
    let k = lookahead.map(|place| number(&place, "the lookahead", 1, MAX_K)).transpose()?;
    let (repair, expected_conflicts) = Default::default();
    let scan_models = match value("scan-models") {
        Some(place) => Model::parse_scan_list(&unquoted(&place))?,
        None if tokens.are_of_classes() => Model::scan_defaults(),
        None => Vec::new(),
    };
    let k = k.or(titled_k).unwrap_or(1);
    let stages: Vec<_> =
        Stage::ALL.iter().map(|&it| (it.name(), Some(it))).chain([("none", None)]).collect();
    let stage =
        flag(overrides, "stage").map(|it| choose(&it, "stage", &stages)).transpose()?.flatten();
    let mut settings = Settings { method, k, stage, repair, scan_models, expected_conflicts };
    if let Some(place) = value("repair") {
        settings.repair.strategy = strategy(&place)?;
        if (settings.repair.strategy, method) == (Strategy::Yacc, Method::Ll) {
            let error = Diagnostic::error("a top-down parser cannot run Yacc's `error` rules");
            return Err(error.at(place).hint("choose another strategy, or a bottom-up method"));
        }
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
    choose(place, "repair strategy", &Strategy::ALL.map(|it| (it.name(), it)))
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

/// A method by its name or its title, and the k of a title such as `LL(2)`.
pub fn method(place: &Place) -> Result<(Method, Option<usize>), Diagnostic> {
    let plain = |text: &str| text.replace(['(', ')'], "").to_lowercase();
    let written = plain(place.text().trim_start_matches("canonical-"));
    let mut titles = (1..=MAX_K).flat_map(|k| Method::ALL.map(|method| (method, k)));
    match titles.find(|&(method, k)| written == plain(&method.title(k))) {
        Some((method, k)) => Ok((method, method.takes_k().then_some(k))),
        None if written == "lr" => Ok((Method::Lr, None)),
        None => Ok((choose(place, "method", &Method::ALL.map(|it| (it.name(), it)))?, None)),
    }
}

/// One of `choices`, in any case.
pub fn choose<T: Copy>(place: &Place, what: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
    let written = place.text().to_lowercase();
    if let Some(&(_, choice)) = choices.iter().find(|(name, _)| *name == written) {
        return Ok(choice);
    }
    let message = match place.text() {
        "" => format!("the {what} is missing"),
        text => format!("unknown {what} `{text}`"),
    };
    let names: Vec<String> = choices.iter().map(|(name, _)| format!("`{name}`")).collect();
    Err(Diagnostic::error(message).at(place.clone()).hint(format!("use {}", series(&names, "or"))))
}

pub fn number(place: &Place, what: &str, least: usize, most: usize) -> Result<usize, Diagnostic> {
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
    for written in split_symbols(place) {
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
