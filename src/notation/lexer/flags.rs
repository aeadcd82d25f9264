//! Reading the flag `--token NAME=REGEX`.

use super::names::{TerminalNames, is_ordinary};
use crate::lexer::{Effect, Pattern, TokenRule};
use crate::notation::parsed::ParsedGrammar;
use crate::notation::{Overrides, settings};
use crate::text::{Diagnostic, Place, closest_spelling};

const EXAMPLE_HINT: &str = "for example: --token 'NUM=[0-9]+'";

/// One rule for each `--token`, in order.
pub fn read(names: &TerminalNames, overrides: &Overrides) -> Result<Vec<TokenRule>, Diagnostic> {
    settings::token_definitions(overrides).iter().map(|value| read_rule(names, value)).collect()
}

fn read_rule(names: &TerminalNames, flag: &Place) -> Result<TokenRule, Diagnostic> {
    let text = flag.text();
    // A name may hold `=` itself, as `==` and `:=` do. So the flag is split at the last `=` that
    // has a terminal's name before it.
    let equals_signs = || text.match_indices('=').map(|(at, _)| at).filter(|&at| at > 0);
    let split = equals_signs().rev().find_map(|at| {
        let name = text[..at].trim();
        let terminal = names.by_grammar_name(name).or(names.by_c_name(name))?;
        is_ordinary(terminal).then_some((terminal, at))
    });
    let Some((terminal, at)) = split else {
        return Err(match equals_signs().next() {
            Some(at) => unknown_terminal(names.parsed, flag.part(0..at).trim()),
            None => Diagnostic::error("`--token` takes a name, `=` and a pattern")
                .at(flag.clone())
                .hint(EXAMPLE_HINT),
        });
    };

    let regex = flag.part(at + 1..text.len());
    if regex.span.is_empty() {
        let error = Diagnostic::error("the pattern is missing after `=`").at(flag.clone());
        return Err(error.hint(EXAMPLE_HINT));
    }
    Ok(TokenRule::new(Pattern::from_regex(&regex, false)?, Effect::Emit(terminal), Some(regex)))
}

fn unknown_terminal(parsed: &ParsedGrammar, name: Place) -> Diagnostic {
    let grammar = &parsed.grammar;
    let known = grammar.input_terminals().map(|terminal| grammar.terminal_name(terminal));
    let hint = match closest_spelling(name.text(), known) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`lrstep check` lists the terminals".to_owned(),
    };
    Diagnostic::error(format!("the grammar has no terminal `{}`", name.text())).at(name).hint(hint)
}
