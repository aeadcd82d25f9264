//! Finds the text of a setting among the flags, a lesson's header and the directives.

use crate::notation::Overrides;
use crate::text::{Place, Source};

/// The value of a setting: that of its last flag, or else that of its last directive.
pub fn value(name: &str, directives: &[(&str, Place)], overrides: &Overrides) -> Option<Place> {
    flag_value(overrides, name).or_else(|| values_named(directives, name).last().cloned())
}

/// The last value that the command line gives a setting, or else the last that a lesson gives it.
pub fn flag_value(overrides: &Overrides, name: &str) -> Option<Place> {
    let last = command_line_values(overrides, name).pop();
    let place = last.or_else(|| values_named(&overrides.lesson_settings, name).last().cloned())?;
    Some(place.trim())
}

/// All the definitions of the form `NAME=PATTERN`: a lesson's, followed by those of `--token`. A
/// flag replaces the lesson's definitions of the same name.
pub fn token_definitions(overrides: &Overrides) -> Vec<Place> {
    let flags = command_line_values(overrides, "token");
    let redefined: Vec<&str> = flags.iter().map(|flag| token_name(flag.text())).collect();
    let mut definitions: Vec<Place> = values_named(&overrides.lesson_settings, "token")
        .filter(|definition| !redefined.contains(&token_name(definition.text())))
        .cloned()
        .collect();
    definitions.extend(flags);
    definitions
}

/// The names of the tokens that `--token` and a lesson's header define.
pub fn token_names(overrides: &Overrides) -> Vec<String> {
    let definitions = token_definitions(overrides);
    definitions.iter().map(|definition| token_name(definition.text()).to_owned()).collect()
}

/// The values that a list of directives or of lesson settings gives to `name`, in order.
pub fn values_named<'a>(
    settings: &'a [(&str, Place)],
    name: &str,
) -> impl Iterator<Item = &'a Place> {
    settings.iter().filter(move |(setting, _)| *setting == name).map(|(_, value)| value)
}

/// The values of a flag. Each becomes a source named after the flag, for messages to point into.
fn command_line_values(overrides: &Overrides, name: &str) -> Vec<Place> {
    let source_name = if name == "lookahead" { "-k".to_owned() } else { format!("--{name}") };
    let flags = overrides.flags.iter().filter(|(flag, _)| *flag == name);
    flags.map(|(_, value)| Source::new(&source_name, value).whole()).collect()
}

/// The name in `NAME=PATTERN`. An operator's name may itself end in `=`: `:==x` defines `:=`.
fn token_name(definition: &str) -> &str {
    let Some((before, after)) = definition.split_once('=') else { return definition.trim() };
    if before.trim_end().ends_with(char::is_alphanumeric) {
        return before.trim();
    }
    // The pattern starts after the last `=` of the run.
    let pattern = after.trim_start_matches('=');
    definition[..definition.len() - pattern.len() - 1].trim()
}
