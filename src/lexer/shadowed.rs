//! Warnings for shadowed rules, which can never win a match.
//!
//! A rule wins if some state of the DFA accepts it after at least one character. If `[a-z]+` comes
//! before `if`, the only state in which `if` is finished accepts the earlier rule, so `if` is
//! shadowed.

use rustc_hash::FxHashSet;

use super::{ActionCode, Dfa, DfaState, Instruction, Lexer, Scope, TokenDefinitions, TokenRule};
use crate::text::Diagnostic;

impl Lexer {
    /// A warning for each rule of the user's that can never win.
    pub fn shadowed_rules(&self, definitions: &TokenDefinitions) -> Vec<Diagnostic> {
        let dfa = &self.dfa;
        let rules = &definitions.rules;
        let states = accepting_states_after_reading(dfa);

        // After `REJECT`, a rule that has lost may win after all.
        let actions = rules.iter().filter(|rule| rule.word.is_none()).flat_map(|rule| &rule.action);
        if actions.flat_map(ActionCode::instructions).any(|it| *it == Instruction::Reject) {
            return Vec::new();
        }

        // A keyword's rule is not in the DFA, but it wins through the hash table.
        let mut can_win = vec![false; dfa.forest.roots.len()];
        let accepted_rules = states.iter().filter_map(|&state| dfa.accepted_rule(state));
        for rule in accepted_rules.chain(self.keywords.slots.iter().map(|keyword| keyword.rule)) {
            can_win[rule] = true;
        }
        if rules.iter().zip(&can_win).all(|(rule, &can_win)| can_win || rule.place.is_none()) {
            return Vec::new();
        }

        // For each rule, the one that wins in the first state where it is finished.
        let mut beaten_by = vec![None; can_win.len()];
        for &state in &states {
            for rule in dfa.finished_rules(state) {
                beaten_by[rule] = beaten_by[rule].or(dfa.accepted_rule(state));
            }
        }

        let mut warnings = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            let is_in_no_condition = rule.scope == Scope::Only(Vec::new());
            if can_win[index] || is_in_no_condition {
                continue;
            }
            let Some(place) = rule.place.clone() else { continue };
            let subject = match &rule.word {
                Some(word) => format!("the rule made for `{}`", word.text),
                None => "this rule".to_owned(),
            };
            let hint = why_shadowed(dfa, rule, beaten_by[index].map(|winner| &rules[winner]));
            warnings
                .push(Diagnostic::warning(format!("{subject} can never win")).at(place).hint(hint));
        }
        warnings
    }
}

/// The accepting states in which the DFA can be after reading at least one character.
fn accepting_states_after_reading(dfa: &Dfa) -> Vec<DfaState> {
    let is_accepting = |state: &DfaState| dfa.accepted_rule(*state).is_some();
    // In a start state nothing has been read, unless a transition leads back to it.
    let mut only_at_start: FxHashSet<DfaState> = dfa.starts().filter(is_accepting).collect();
    if !only_at_start.is_empty() {
        for (_, next) in dfa.all_states().flat_map(|state| dfa.transitions(state)) {
            only_at_start.remove(&next);
        }
    }
    dfa.all_states().filter(|state| is_accepting(state) && !only_at_start.contains(state)).collect()
}

/// The hint for a shadowed `rule`. `winner` is a rule that beats it, if it ever finishes a match.
fn why_shadowed(dfa: &Dfa, rule: &TokenRule, winner: Option<&TokenRule>) -> String {
    if let Some(winner) = winner {
        let winner = describe_winner(winner, rule);
        return format!("all that it matches goes to earlier rules, such as {winner}");
    }
    let matches_only_empty = rule.pattern.fixed_text().is_some_and(|text| text.is_empty());
    if matches_only_empty || dfa.past_priority_dots.is_empty() {
        "it matches no text of one character or more".to_owned()
    } else {
        "another rule's `.` always stops the scanner before this one ends".to_owned()
    }
}

/// Words that identify the rule `winner` in a warning about `loser`.
fn describe_winner(winner: &TokenRule, loser: &TokenRule) -> String {
    if let Some(word) = &winner.word {
        return format!("that of the terminal `{}`", word.text);
    }
    match (&winner.place, &loser.place) {
        (Some(place), Some(other)) if place.source.name() == other.source.name() => {
            format!("the one on line {}", place.source.line(place.span.start))
        }
        (Some(place), Some(_)) => format!("one from {}", place.source.name()),
        _ => "a built-in one".to_owned(),
    }
}
