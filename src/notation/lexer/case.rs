//! `%keywords any-case`: keywords in upper or lower case, as in Pascal and SQL.

use rustc_hash::FxHashMap;

use crate::grammar::TerminalId;
use crate::lexer::{Effect, TokenRule, cases, fold};
use crate::notation::settings;
use crate::text::{Diagnostic, Place};

pub fn is_any(value: Option<Place>) -> Result<bool, Diagnostic> {
    let choices = [("any-case", true), ("exact", false)];
    value.map_or(Ok(false), |place| settings::choose(&place, "case for keywords", &choices))
}

/// The terminal of a rule that spells out keywords, and those in lower case. A pattern of single
/// letters, such as `[a-c]`, is a kind of token.
fn keywords(rule: &TokenRule) -> Option<(TerminalId, Vec<String>)> {
    let Effect::Emit(terminal) = rule.effect else { return None };
    let texts = rule.pattern.texts()?;
    let has_case = texts.iter().flat_map(|text| text.chars()).any(|c| cases(c).count() > 1);
    let are_words = rule.word.is_some() || texts.iter().all(|text| text.chars().count() > 1);
    let folded = texts.iter().map(|text| text.chars().map(fold).collect());
    (has_case && are_words).then(|| (terminal, folded.collect()))
}

/// Lets each keyword match in any case, but those that only their case tells from another terminal.
pub fn ignore(rules: &mut [TokenRule], notes: &mut Vec<String>) {
    let all: Vec<_> = rules.iter().map(keywords).collect();
    let mut owners: FxHashMap<&str, Option<TerminalId>> = FxHashMap::default();
    for (terminal, texts) in all.iter().flatten() {
        for text in texts {
            owners.entry(text).or_insert(Some(*terminal)).take_if(|owner| owner != terminal);
        }
    }
    let mut shared = None;
    for (rule, (_, texts)) in rules.iter_mut().zip(&all).filter_map(|(a, b)| Some((a, b.as_ref()?)))
    {
        match texts.iter().find(|text| owners[text.as_str()].is_none()) {
            Some(text) => shared = shared.or(Some(text)),
            None => rule.ignore_case(),
        }
    }
    notes.extend(shared.map(|text| {
        format!("terminals that differ only in case, such as `{text}`, must be written exactly")
    }));
}
