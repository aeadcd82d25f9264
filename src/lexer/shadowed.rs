//! The rules that can never win.

use rustc_hash::FxHashSet;

use super::{DfaState, Lexer, Scope, TokenDefinitions, TokenRule};
use crate::text::Diagnostic;

impl Lexer {
    /// A warning for each written rule that no state accepts after a character.
    pub fn shadowed_rules(&self, definitions: &TokenDefinitions) -> Vec<Diagnostic> {
        let (dfa, rules) = (&self.dfa, &definitions.rules);
        // A start state has read nothing, unless a transition leads back to it.
        let mut unread: FxHashSet<DfaState> =
            dfa.starts().filter(|&it| dfa.accepted_rule(it).is_some()).collect();
        if !unread.is_empty() {
            dfa.rows()
                .flat_map(|it| dfa.transitions(it))
                .for_each(|(_, next)| _ = unread.remove(&next));
        }
        let entered = || dfa.rows().filter(|state| !unread.contains(state));
        // For each rule, the one that wins where it has matched: itself, if that is ever so.
        let mut winners = vec![None; dfa.forest.roots.len()];
        let keywords = self.keywords.slots.iter().map(|keyword| keyword.rule);
        entered()
            .filter_map(|it| dfa.accepted_rule(it))
            .chain(keywords)
            .for_each(|it| winners[it] = Some(it));
        if rules.iter().zip(&winners).all(|(rule, winner)| rule.place.is_none() || winner.is_some())
        {
            return Vec::new();
        }
        for state in entered() {
            for rule in dfa.finished_rules(state) {
                winners[rule] = winners[rule].or(dfa.accepted_rule(state));
            }
        }
        let has_dots = dfa.rows().any(|state| dfa.is_past_dot(state));
        let warning = |(index, rule): (usize, &TokenRule)| {
            let place = rule.place.clone().filter(|_| rule.scope != Scope::Only(Vec::new()))?;
            let hint = match winners[index] {
                Some(winner) if winner == index => return None,
                Some(winner) => format!(
                    "all that it matches goes to earlier rules, such as {}",
                    describe(&rules[winner], rule)
                ),
                None if rule.pattern.fixed_text().is_some_and(|it| it.is_empty()) || !has_dots => {
                    "it matches no text of one character or more".to_owned()
                }
                None => {
                    "another rule's `.` always stops the scanner before this one ends".to_owned()
                }
            };
            let what = rule.word.as_ref().map_or("this rule".to_owned(), |word| {
                format!("the rule made for `{}`", word.text)
            });
            Some(Diagnostic::warning(format!("{what} can never win")).at(place).hint(hint))
        };
        rules.iter().enumerate().filter_map(warning).collect()
    }
}

fn describe(winner: &TokenRule, loser: &TokenRule) -> String {
    match (&winner.word, winner.place.as_ref().zip(loser.place.as_ref())) {
        (Some(word), _) => format!("that of the terminal `{}`", word.text),
        (None, Some((place, other))) if place.source.name() == other.source.name() => {
            format!("the one on line {}", place.source.line(place.span.start))
        }
        (None, Some((place, _))) => format!("one from {}", place.source.name()),
        (None, None) => "a built-in one".to_owned(),
    }
}
