//! Parses the value of one setting: a name from a list, a number, a method or a list of terminals.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, MAX_K, TerminalId};
use crate::lexer::TokenDefinitions;
use crate::notation::word::{Word, split_symbols};
use crate::repair::Strategy;
use crate::table::Method;
use crate::text::display::series;
use crate::text::{Diagnostic, Place, Source, closest_spelling};

/// Reads the name of one of `choices`, in upper or lower case. `what` names the setting in errors.
pub fn read_choice<T: Copy>(
    place: &Place,
    what: &str,
    choices: &[(&str, T)],
) -> Result<T, Diagnostic> {
    let written = place.text().to_lowercase();
    if let Some(&(_, choice)) = choices.iter().find(|(name, _)| *name == written) {
        return Ok(choice);
    }
    let message = match place.text() {
        "" => format!("the {what} is missing"),
        text => format!("unknown {what} `{text}`"),
    };
    let names: Vec<String> = choices.iter().map(|(name, _)| format!("`{name}`")).collect();
    let hint = format!("use {}", series(&names, "or"));
    Err(Diagnostic::error(message).at(place.clone()).hint(hint))
}

/// Reads a whole number within `valid`. `what` names the setting in errors.
pub fn read_number(
    place: &Place,
    what: &str,
    valid: RangeInclusive<usize>,
) -> Result<usize, Diagnostic> {
    match place.text().parse() {
        Ok(number) if valid.contains(&number) => Ok(number),
        _ => Err(Diagnostic::error(format!("{what} cannot be `{}`", place.text()))
            .at(place.clone())
            .hint(format!("give a whole number from {} to {}", valid.start(), valid.end()))),
    }
}

/// A method as the user names it.
#[derive(Default)]
pub struct NamedMethod {
    pub method: Method,
    /// The k in a title such as `LL(2)`, for a method that takes one.
    pub k: Option<usize>,
}

/// Reads a method's name, such as `ll`, or its title, such as `LL(2)` or `ll2`.
pub fn read_method(place: &Place) -> Result<NamedMethod, Diagnostic> {
    let normalise = |text: &str| text.replace(['(', ')'], "").to_lowercase();
    let written = normalise(place.text().trim_start_matches("canonical-"));
    for k in 1..=MAX_K {
        for method in Method::ALL {
            if written == normalise(&method.title(k)) {
                let k = if method.takes_k() { Some(k) } else { None };
                return Ok(NamedMethod { method, k });
            }
        }
    }
    let method = if written == "lr" {
        // `canonical-lr` is neither a title nor one of the names.
        Method::Lr
    } else {
        read_choice(place, "method", &Method::ALL.map(|it| (it.name(), it)))?
    };
    Ok(NamedMethod { method, k: None })
}

pub fn read_strategy(place: &Place) -> Result<Strategy, Diagnostic> {
    read_choice(place, "repair strategy", &Strategy::ALL.map(|it| (it.name(), it)))
}

/// Reads the values of `--repair` for `compare`, without duplicates. Each value may name several
/// strategies, separated by commas.
pub fn read_strategies(values: &[String]) -> Result<Vec<Strategy>, Diagnostic> {
    let mut strategies = Vec::new();
    for value in values {
        let place = Source::new("--repair", value).whole();
        for name in place.text().split(',') {
            let strategy = read_strategy(&place.of(name.trim()))?;
            if !strategies.contains(&strategy) {
                strategies.push(strategy);
            }
        }
    }
    Ok(strategies)
}

/// Reads a list of terminals separated by spaces, without duplicates. Each is given by its name or
/// its spelling, and may be quoted or have SYNTAX's `#` or `%` before it.
pub fn read_terminals(
    grammar: &Grammar,
    tokens: &TokenDefinitions,
    place: &Place,
) -> Result<Vec<TerminalId>, Diagnostic> {
    // The names go in last, so that one terminal's name wins over another's spelling.
    let spelling = |id: TerminalId| tokens.spellings.get(id.index())?.as_deref();
    let mut by_text = FxHashMap::default();
    by_text.extend(grammar.input_terminals().filter_map(|id| Some((spelling(id)?, id))));
    by_text.extend(grammar.input_terminals().map(|id| (grammar.terminal_name(id), id)));

    let mut terminals = Vec::new();
    let mut is_listed = vec![false; grammar.terminals.len()];
    for written in split_symbols(place) {
        let text = written.text();
        let unquoted = Word::parse(&written).text;
        let unprefixed = text.strip_prefix(['#', '%']).unwrap_or(text);
        let terminal = match [text, &unquoted, unprefixed].iter().find_map(|it| by_text.get(it)) {
            Some(&terminal) => terminal,
            None if text == "$" => TerminalId::END,
            None => return Err(unknown_terminal(grammar, &written, &unquoted)),
        };
        if !is_listed[terminal] {
            is_listed[terminal] = true;
            terminals.push(terminal);
        }
    }
    Ok(terminals)
}

fn unknown_terminal(grammar: &Grammar, written: &Place, unquoted: &str) -> Diagnostic {
    let names = grammar.input_terminals().map(|id| grammar.terminal_name(id));
    let hint = match closest_spelling(unquoted, names) {
        Some(name) => format!("did you mean `{name}`?"),
        None => "name terminals with spaces between; `lrstep check` lists them".into(),
    };
    let message = format!("`{}` is not a terminal of the grammar", written.text());
    Diagnostic::error(message).at(written.clone()).hint(hint)
}

/// Removes quotes around a whole value. A flag needs them in a shell, and people copy them into
/// the directive: `%models 'X 0 1, 1 2'`.
pub fn without_shell_quotes(place: &Place) -> Place {
    let between = |quote| place.text().strip_prefix(quote)?.strip_suffix(quote);
    match between('\'').or_else(|| between('"')) {
        Some(inner) => place.of(inner),
        None => place.clone(),
    }
}
