//! `--token NAME=REGEX`.

use crate::grammar::TerminalId;
use crate::lexer::{Effect, Pattern, TokenRule};
use crate::notation::Overrides;
use crate::notation::reading::Reading;
use crate::text::{Diagnostic, Place, Source, closest};

pub fn read(reading: &Reading, overrides: &Overrides) -> Result<Vec<TokenRule>, Diagnostic> {
    let values = overrides.flags.iter().filter(|(name, _)| *name == "token");
    values.map(|(_, value)| rule(reading, &Source::new("--token", value).whole())).collect()
}

fn rule(reading: &Reading, flag: &Place) -> Result<TokenRule, Diagnostic> {
    let text = flag.text();
    // A name may hold `=` itself, as `==` and `:=` do.
    let splits = || text.match_indices('=').map(|(at, _)| at).filter(|&at| at > 0);
    let named = splits().filter_map(|at| Some((terminal(reading, text[..at].trim())?, at)));
    let Some((terminal, at)) = named.last() else {
        return Err(match splits().next() {
            Some(at) => unknown_name(reading, flag.part(0..at).trim()),
            None => Diagnostic::error("`--token` takes a name, `=` and a pattern")
                .at(flag.clone())
                .hint("for example: --token 'NUM=[0-9]+'"),
        });
    };
    let place = flag.part(at + 1..text.len());
    if place.span.is_empty() {
        let error = Diagnostic::error("the pattern is missing after `=`").at(flag.clone());
        return Err(error.hint("for example: --token 'NUM=[0-9]+'"));
    }
    Ok(TokenRule::new(Pattern::from_regex(&place, false)?, Effect::Emit(terminal), Some(place)))
}

fn terminal(reading: &Reading, name: &str) -> Option<TerminalId> {
    let terminals = || reading.grammar.input_terminals();
    let by_name = terminals().find(|&it| reading.grammar.terminal_name(it) == name);
    by_name
        .or_else(|| terminals().find(|&it| reading.written(it).aliases.iter().any(|it| it == name)))
}

fn unknown_name(reading: &Reading, name: Place) -> Diagnostic {
    let grammar = &reading.grammar;
    let names = grammar.input_terminals().map(|terminal| grammar.terminal_name(terminal));
    let hint = match closest(name.text(), names) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`lrstep check` lists the terminals".to_owned(),
    };
    Diagnostic::error(format!("the grammar has no terminal `{}`", name.text())).at(name).hint(hint)
}

/// A terminal's flags take the place of its first rule, and its other rules go.
pub fn apply(rules: &mut Vec<TokenRule>, mut flags: Vec<TokenRule>) {
    let replaced: Vec<Effect> = flags.iter().map(|flag| flag.effect).collect();
    for rule in std::mem::take(rules) {
        if replaced.contains(&rule.effect) {
            rules.extend(flags.extract_if(.., |flag| flag.effect == rule.effect));
        } else {
            rules.push(rule);
        }
    }
    let (keywords, others): (Vec<_>, Vec<_>) =
        flags.into_iter().partition(|flag| flag.pattern.fixed_text().is_some());
    rules.splice(0..0, keywords);
    rules.extend(others);
}
