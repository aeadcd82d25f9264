//! `--token NAME=REGEX`.

use super::names::{TerminalNames, is_ordinary};
use crate::lexer::{Effect, Pattern, TokenRule};
use crate::notation::parsed::ParsedGrammar;
use crate::notation::{Overrides, settings};
use crate::text::{Diagnostic, Place, closest};

pub fn read(names: &TerminalNames, overrides: &Overrides) -> Result<Vec<TokenRule>, Diagnostic> {
    settings::token_flags(overrides).iter().map(|value| rule(names, value)).collect()
}

fn rule(names: &TerminalNames, flag: &Place) -> Result<TokenRule, Diagnostic> {
    let text = flag.text();
    // A name may hold `=` itself, as `==` and `:=` do.
    let splits = || text.match_indices('=').map(|(at, _)| at).filter(|&at| at > 0);
    let terminal =
        |name| names.by_grammar_name(name).or(names.by_c_name(name)).filter(|&it| is_ordinary(it));
    let mut named = splits().filter_map(|at| Some((terminal(text[..at].trim())?, at)));
    let Some((terminal, at)) = named.next_back() else {
        return Err(match splits().next() {
            Some(at) => unknown_name(names.parsed, flag.part(0..at).trim()),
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

fn unknown_name(parsed: &ParsedGrammar, name: Place) -> Diagnostic {
    let grammar = &parsed.grammar;
    let names = grammar.input_terminals().map(|terminal| grammar.terminal_name(terminal));
    let hint = match closest(name.text(), names) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`lrstep check` lists the terminals".to_owned(),
    };
    Diagnostic::error(format!("the grammar has no terminal `{}`", name.text())).at(name).hint(hint)
}
