//! The fixed texts that the user's rules give to terminals.
//!
//! A terminal's *spelling* is the text that is written for it, as in a repair. Its *words* are all
//! the texts that a user can type to get it.

use rustc_hash::FxHashSet;

use super::file::{FileRule, LexerFile};
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, Effect, Instruction};

/// Adds the texts of the rules in `file` to `spellings` and `words`.
///
/// A terminal is spelt by its first rule that has just one text for it. A terminal that some rule
/// gives for many texts, as for an identifier, has no spelling.
pub fn add(
    file: &LexerFile,
    names: &TerminalNames,
    spellings: &mut [Option<String>],
    words: &mut Vec<(String, TerminalId)>,
) {
    let mut has_many_texts = vec![false; spellings.len()];
    for rule in file.rules.iter().filter(|rule| file.can_reach(&rule.token.scope)) {
        for terminal in rule.terminals(names) {
            let Some(texts) = fixed_texts(rule, terminal, file, names) else {
                has_many_texts[terminal] = true;
                continue;
            };
            if let [text] = &texts[..] {
                spellings[terminal.index()].get_or_insert_with(|| text.clone());
            }
            let visible = texts.into_iter().filter(|text| !text.trim().is_empty());
            words.extend(visible.map(|text| (text, terminal)));
        }
    }
    for (spelling, has_many_texts) in spellings.iter_mut().zip(has_many_texts) {
        if has_many_texts {
            *spelling = None;
        }
    }
    // A word that several rules match belongs to the first.
    let mut seen = FxHashSet::default();
    words.retain(|(word, _)| seen.insert(word.clone()));
}

/// The texts for which `rule` is sure to give `terminal`, or `None` if it gives it for many.
fn fixed_texts(
    rule: &FileRule,
    terminal: TerminalId,
    file: &LexerFile,
    names: &TerminalNames,
) -> Option<Vec<String>> {
    // A terminal written as a character stands for it, whatever else a rule returns it for.
    if let Some(&(byte, _)) = names.characters.iter().find(|&&(_, known)| known == terminal)
        && rule.token.pattern.first_ascii() >> byte & 1 == 1
    {
        return Some(vec![char::from(byte).to_string()]);
    }

    // A rule that leaves a start condition matches only the end of its token, such as the closing
    // quote of a string.
    let action = rule.token.action.as_ref();
    if !file.is_active_at_start(&rule.token) && action.is_some_and(ActionCode::switches_condition) {
        return None;
    }

    // A rule that reads on with `input()` matches only the start of its token.
    if action.is_some_and(|it| it.instructions().any(|step| matches!(step, Instruction::Input(_))))
    {
        return None;
    }
    let texts = rule.token.pattern.texts()?;
    let calls_yyless =
        action.is_some_and(|it| it.instructions().any(|step| matches!(step, Instruction::Keep(_))));
    let is_conditional = rule.token.effect != Effect::Emit(terminal);
    Some(if calls_yyless || is_conditional { Vec::new() } else { texts })
}
