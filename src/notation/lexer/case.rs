//! `%keywords any-case`: keywords in upper or lower case, as in Pascal and SQL.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::TerminalId;
use crate::lexer::{Effect, TokenRule, cases, fold};
use crate::notation::settings;
use crate::text::{Diagnostic, Place};

/// Whether the `value` of the setting `keywords` asks for any case. The default is exact case.
pub fn is_any_case(value: Option<Place>) -> Result<bool, Diagnostic> {
    let Some(value) = value else { return Ok(false) };
    settings::read_choice(&value, "case for keywords", &[("any-case", true), ("exact", false)])
}

/// The keywords that one rule spells out.
struct RuleKeywords {
    terminal: TerminalId,
    /// The texts of the rule, in lower case.
    folded: Vec<String>,
}

/// The keywords of `rule`, if it matches a few fixed words that have case.
fn keywords_of(rule: &TokenRule) -> Option<RuleKeywords> {
    let Effect::Emit(terminal) = rule.effect else { return None };
    let texts = rule.pattern.texts()?;
    let has_case = texts.iter().flat_map(|text| text.chars()).any(|c| cases(c).count() > 1);
    // A pattern of single letters, such as `[a-c]`, is a class of tokens and not a keyword.
    let are_words = rule.word.is_some() || texts.iter().all(|text| text.chars().count() > 1);
    if !has_case || !are_words {
        return None;
    }
    let folded = texts.iter().map(|text| text.chars().map(fold).collect()).collect();
    Some(RuleKeywords { terminal, folded })
}

/// Lets each keyword match in any case. Keywords of different terminals that differ only in case,
/// such as `on` and `ON`, stay exact, and get a note.
pub fn ignore_keyword_case(rules: &mut [TokenRule], notes: &mut Vec<String>) {
    let keywords: Vec<Option<RuleKeywords>> = rules.iter().map(keywords_of).collect();

    // Find the words that belong to two terminals once their case is folded.
    let mut first_terminal: FxHashMap<&str, TerminalId> = FxHashMap::default();
    let mut ambiguous: FxHashSet<&str> = FxHashSet::default();
    for RuleKeywords { terminal, folded } in keywords.iter().flatten() {
        for word in folded {
            if first_terminal.entry(word).or_insert(*terminal) != terminal {
                ambiguous.insert(word);
            }
        }
    }

    let mut example = None;
    for (rule, keywords) in rules.iter_mut().zip(&keywords) {
        let Some(keywords) = keywords else { continue };
        match keywords.folded.iter().find(|word| ambiguous.contains(word.as_str())) {
            Some(word) => example = example.or(Some(word)),
            None => rule.ignore_case(),
        }
    }
    if let Some(word) = example {
        notes.push(format!(
            "terminals that differ only in case, such as `{word}`, must be written exactly"
        ));
    }
}
