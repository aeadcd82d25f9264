//! Choosing the start condition in which scanning starts.

use super::file::LexerFile;
use super::names::TerminalNames;
use super::warnings::{START_HINT, list_names};
use crate::lexer::{ConditionId, Scope};
use crate::text::{Diagnostic, Place};

/// Makes scanning start in the condition that the user has named.
pub fn set(file: &mut LexerFile, name: &Place) -> Result<(), Diagnostic> {
    if let Some(index) = file.conditions.iter().position(|it| it.name == name.text()) {
        file.start_in(ConditionId::new(index));
        return Ok(());
    }
    let hint = if file.conditions.is_empty() {
        "only flex and grmtools lexers have them".to_owned()
    } else {
        format!("use {}", list_names(file.conditions.iter().map(|it| it.name.as_str()), "or"))
    };
    let error = Diagnostic::error(format!("there is no start condition `{}`", name.text()));
    Err(error.at(name.clone()).hint(hint))
}

/// Looks for rules that give tokens only in conditions that no action enters, and returns a warning
/// if there are any.
///
/// Some projects set such a condition from outside the lexer. So if no other rule gives a token,
/// scanning starts in the first of those conditions that has the most rules.
pub fn infer(file: &mut LexerFile, names: &TerminalNames) -> Option<Diagnostic> {
    // For this purpose, a condition that only other files enter counts as never entered.
    let never_entered = file.never_entered.clone();
    file.never_entered.extend(&file.entered_from_outside);
    file.never_entered.sort_unstable();

    // Count the unreachable rules that give tokens, by condition.
    let mut rule_counts = vec![0usize; file.conditions.len()];
    let mut first_place = None;
    let mut has_reachable_token = false;
    for rule in file.rules.iter().filter(|rule| !rule.terminals(names).is_empty()) {
        match &rule.token.scope {
            Scope::Only(conditions) if !file.can_reach(&rule.token.scope) => {
                for &condition in conditions {
                    rule_counts[condition] += 1;
                }
                if first_place.is_none() {
                    first_place = rule.token.place.clone();
                }
            }
            _ => has_reachable_token = true,
        }
    }

    let mut unentered = std::mem::replace(&mut file.never_entered, never_entered);
    if has_reachable_token {
        unentered.retain(|condition| !file.entered_from_outside.contains(condition));
    }
    unentered.retain(|&condition| rule_counts[condition] > 0);
    if unentered.is_empty() {
        return None;
    }
    let listed = list_names(unentered.iter().map(|&id| file.conditions[id].name.as_str()), "or");
    let mut message = format!("no action switches to start condition {listed}");
    if has_reachable_token {
        message += ", so the rules there give no tokens";
    } else {
        // Of equal maxima `max_by_key` takes the last, so the search runs backwards.
        let largest = unentered.into_iter().rev().max_by_key(|&id| rule_counts[id])?;
        file.start_in(largest);
        let name = &file.conditions[largest].name;
        message += &format!(" and the others give no tokens, so scanning starts in `{name}`");
    }
    Some(Diagnostic::warning(message).at(first_place?).hint(START_HINT))
}
