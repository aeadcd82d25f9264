//! The rules that can never win.

use rustc_hash::FxHashMap;

use super::{DfaState, Lexer, Scope, TokenDefinitions, TokenRule};
use crate::text::Diagnostic;

impl Lexer {
    /// A warning for each written rule that no state accepts after a character.
    pub fn idle_rules(&self, definitions: &TokenDefinitions) -> Vec<Diagnostic> {
        let (dfa, rules) = (&self.dfa, &definitions.rules);
        let mut is_entered = vec![false; dfa.state_count()];
        for (_, next) in dfa.rows().flat_map(|state| dfa.transitions(state)) {
            is_entered[dfa.number(next)] = true;
        }
        let entered = (0..dfa.state_count()).filter(|&it| is_entered[it]).map(|it| dfa.state(it));
        // For each rule, the one that wins where it has matched: itself, if that is ever so.
        let mut winners: FxHashMap<usize, usize> = FxHashMap::default();
        winners.extend(self.keywords.slots.iter().map(|keyword| (keyword.rule, keyword.rule)));
        for state in entered {
            let Some(winner) = dfa.accepted_rule(state) else { continue };
            winners.insert(winner, winner);
            for rule in dfa.finished_rules(state) {
                winners.entry(rule).or_insert(winner);
            }
        }
        let dotted = dfa.rows().filter(|&it| dfa.is_past_dot(it) && it != DfaState::DEAD);
        let has_dots = dotted.count() > 0;
        let warning = |(index, rule): (usize, &TokenRule)| {
            let place = rule.place.clone().filter(|_| rule.scope != Scope::Only(Vec::new()))?;
            let hint = match winners.get(&index) {
                Some(&winner) if winner == index => return None,
                Some(&winner) => format!(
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
