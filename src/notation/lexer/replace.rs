//! Putting patterns from one source in place of the rules from another.

use rustc_hash::FxHashSet;

use super::file::{FileRule, LexerFile};
use super::names::TerminalNames;
use crate::lexer::{Code, ConditionId, Effect, Lexer, Scope, TokenRule};
use crate::text::Diagnostic;

/// Adds `supplied` to the rules. A pattern takes the place of its terminal's rules. If there are
/// none, it wins over all the rules but the keywords that it would hide.
pub fn replace_rules(
    file: &mut LexerFile,
    mut supplied: Vec<TokenRule>,
    names: &TerminalNames,
) -> Result<(), Diagnostic> {
    let terminal = |rule: &TokenRule| match rule.effect {
        Effect::Emit(terminal) => Some(terminal),
        Effect::Skip => None,
    };
    let terminals: FxHashSet<_> = supplied.iter().filter_map(terminal).collect();
    let first = supplied.iter().fold(0, |all, rule| all | rule.pattern.first_ascii());
    supplied.iter_mut().for_each(|rule| rule.scope = ordinary_scope(file));

    for mut rule in std::mem::take(&mut file.rules) {
        let is_answered = rule.doubt.as_ref().is_some_and(|doubt| match &doubt.mentioned[..] {
            [] => rule.token.pattern.first_ascii() & first != 0 && doubt.cause.is_computed_token(),
            mentioned => mentioned.iter().any(|it| terminals.contains(it)),
        });
        let switches = rule.token.action.as_ref().is_some_and(Code::switches_condition);
        match rule.terminals(names)[..] {
            [only]
                if terminals.contains(&only)
                    && file.is_active_at_start(&rule.token)
                    && !switches =>
            {
                let replacements = supplied.extract_if(.., |it| terminal(it) == Some(only));
                file.rules.extend(replacements.map(FileRule::from));
                continue;
            }
            _ if is_answered => rule.doubt = None,
            _ => {}
        }
        file.rules.push(rule);
    }
    for rule in supplied.into_iter().rev() {
        let index = after_keywords(file, &rule)?;
        file.rules.insert(index, rule.into());
    }
    Ok(())
}

/// The conditions in which a rule that the file does not hold is in force.
pub fn ordinary_scope(file: &LexerFile) -> Scope {
    let is_inclusive = |&it: &ConditionId| Scope::Inclusive.contains(it, &file.conditions);
    if !is_inclusive(&file.first_condition) {
        return Scope::Only(vec![file.first_condition]);
    } else if !file.never_entered.iter().any(is_inclusive) {
        return Scope::Inclusive;
    }
    // It would only seem to hide the rules of a condition that is never entered.
    let all = (0..file.conditions.len()).map(ConditionId::new).filter(is_inclusive);
    Scope::Only(all.filter(|&it| file.can_enter(it)).collect())
}

/// The index after the last rule with a few fixed texts, of which `new` matches one.
fn after_keywords(file: &LexerFile, new: &TokenRule) -> Result<usize, Diagnostic> {
    if new.pattern.fixed_text().is_some() {
        return Ok(0);
    }
    let lexer = Lexer::of_rule(new)?;
    let is_hidden = |rule: &FileRule| {
        let texts = rule.token.pattern.texts().unwrap_or_default();
        let matches = |text: &String| lexer.matches(text) || lexer.matches(&text.to_uppercase());
        file.is_active_at_start(&rule.token) && texts.iter().any(matches)
    };
    Ok(file.rules.iter().rposition(is_hidden).map_or(0, |index| index + 1))
}
