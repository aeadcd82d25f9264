//! Token definitions, from the grammar, a lexer file and `--token`.
//!
//! Of two matches of one length the earlier rule wins, so the order is: the words of the terminals
//! that have no pattern, the user's patterns, the built-in identifier and number, white space.

mod defaults;
mod flags;

use super::Overrides;
use super::reading::{Reading, Remarks};
use crate::lexer::{Effect, TokenDefinitions, TokenRule};
use crate::text::Diagnostic;
use defaults::Defaults;

pub fn define(
    reading: &Reading,
    overrides: &Overrides,
    remarks: &mut Remarks,
) -> Result<TokenDefinitions, Diagnostic> {
    let mut written = reading.patterns.clone();
    flags::apply(&mut written, flags::read(reading, overrides)?);
    remarks.warnings.extend(written.iter().filter_map(empty_match));

    let mut defined = vec![false; reading.terminals.len()];
    let mut spellings = vec![None; reading.terminals.len()];
    let mut words = Vec::new();
    for rule in &written {
        let Effect::Emit(terminal) = rule.effect else { continue };
        let text = rule.pattern.fixed_text();
        words.extend(text.clone().map(|text| (text, terminal)));
        if !std::mem::replace(&mut defined[terminal], true) || text.is_none() {
            spellings[terminal] = text;
        }
    }
    let no_definitions = !defined.contains(&true);
    let undefined: Vec<_> = reading.grammar.input_terminals().filter(|&it| !defined[it]).collect();
    let defaults = Defaults::new(reading, &undefined, no_definitions);
    for (terminal, spelling) in defaults.spellings {
        spellings[terminal] = Some(spelling);
    }
    words.extend(defaults.words);
    let rules = defaults.first.into_iter().chain(written).chain(defaults.last).collect();
    Ok(TokenDefinitions {
        rules,
        spellings,
        words,
        final_dollar: no_definitions,
        ..Default::default()
    })
}

fn empty_match(rule: &TokenRule) -> Option<Diagnostic> {
    let place = rule.place.clone().filter(|_| rule.pattern.matches_empty())?;
    let warning = Diagnostic::warning("this pattern also matches the empty text").at(place);
    Some(warning.hint("a token is never empty; `+` in place of `*` says so"))
}
