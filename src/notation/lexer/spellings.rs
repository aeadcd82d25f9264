//! The fixed texts that the user's rules give to terminals.

use super::file::{FileRule, LexerFile};
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::{Code, Effect};

/// A terminal is spelt by its first rule that has just one text for it, unless a rule has many.
pub fn add(
    file: &LexerFile,
    names: &TerminalNames,
    spellings: &mut [Option<String>],
    words: &mut Vec<(String, TerminalId)>,
) {
    let mut has_pattern = vec![false; spellings.len()];
    for rule in file.rules.iter().filter(|rule| file.can_reach(&rule.token.scope)) {
        for terminal in rule.terminals(names) {
            let Some(texts) = texts(rule, terminal, file, names) else {
                has_pattern[terminal] = true;
                continue;
            };
            if let [text] = &texts[..] {
                spellings[terminal.index()].get_or_insert_with(|| text.clone());
            }
            let typeable = texts.into_iter().filter(|text| !text.trim().is_empty());
            words.extend(typeable.map(|text| (text, terminal)));
        }
    }
    for (spelling, has_pattern) in spellings.iter_mut().zip(has_pattern) {
        spelling.take_if(|_| has_pattern);
    }
    let mut seen = rustc_hash::FxHashSet::default();
    words.retain(|(word, _)| seen.insert(word.clone()));
}

/// The texts for which `rule` gives `terminal`, or `None` if they are many.
fn texts(
    rule: &FileRule,
    terminal: TerminalId,
    file: &LexerFile,
    names: &TerminalNames,
) -> Option<Vec<String>> {
    // A terminal written as a character stands for it, whatever else a rule returns it for.
    if let Some(&(byte, _)) = names.characters.iter().find(|&&(_, it)| it == terminal)
        && rule.token.pattern.first_ascii() >> byte & 1 == 1
    {
        return Some(vec![char::from(byte).to_string()]);
    }
    let action = rule.token.action.as_ref();
    let closes =
        !file.is_active_at_start(&rule.token) && action.is_some_and(Code::switches_condition);
    let cuts = action.is_some_and(|it| it.any(|code| matches!(code, Code::Keep(_))));
    let texts = rule.token.pattern.texts().filter(|_| !closes)?;
    Some(if cuts || rule.token.effect != Effect::Emit(terminal) { Vec::new() } else { texts })
}
