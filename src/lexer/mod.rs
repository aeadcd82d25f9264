//! The lexer: one DFA over character classes for every kind of token definition.

mod action;
mod bytes;
mod classes;
mod definitions;
mod dfa;
mod items;
mod matcher;
mod pattern;
mod regex;
mod scan;
mod sprint;
#[cfg(test)]
mod tests;

use crate::grammar::TerminalId;
use crate::progress::Progress;
use crate::text::{Diagnostic, Span};

pub use action::{Code, Operator, VariableId};
pub use bytes::raw_byte;
pub use definitions::{
    Condition, ConditionId, Effect, Scope, TokenDefinitions, TokenRule, Trailing,
};
pub use pattern::{MAX_NESTING, Pattern};
pub use regex::parse_regex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

#[derive(Debug)]
pub struct Lexer {
    dfa: dfa::Dfa,
    rules: Vec<Conduct>,
    /// For each start condition.
    end_actions: Vec<Option<usize>>,
    end_code: Vec<Code>,
    world: action::World,
    first_memory: action::Memory,
    final_dollar: bool,
}

/// What is left of a rule once its pattern is in the DFA.
#[derive(Debug)]
struct Conduct {
    effect: Effect,
    action: Option<Code>,
    /// Whether there is nothing to do but add a token or skip the text.
    is_plain: bool,
}

impl Lexer {
    pub fn new(definitions: &TokenDefinitions, progress: &Progress) -> Result<Self, Diagnostic> {
        let conduct = |rule: &TokenRule| Conduct {
            effect: rule.effect,
            action: rule.action.clone(),
            is_plain: rule.action.is_none()
                && rule.trailing.is_none()
                && !matches!(rule.effect, Effect::Emit(TerminalId::END | TerminalId::UNKNOWN)),
        };
        let world = action::World::new(definitions);
        let end_action = |condition| {
            let mut scopes = definitions.end_actions.iter().map(|(scope, _)| scope);
            scopes.position(|it| it.contains(ConditionId::new(condition), &definitions.conditions))
        };
        Ok(Self {
            dfa: dfa::Dfa::new(&definitions.rules, &definitions.conditions, progress)?,
            rules: definitions.rules.iter().map(conduct).collect(),
            end_actions: (0..world.conditions).map(end_action).collect(),
            end_code: definitions.end_actions.iter().map(|(_, code)| code.clone()).collect(),
            world,
            first_memory: action::Memory::new(definitions),
            final_dollar: definitions.final_dollar,
        })
    }

    /// A lexer that only serves to ask whether `rule`'s pattern [`matches`](Self::matches) a text.
    pub fn of_rule(rule: &TokenRule) -> Result<Self, Diagnostic> {
        let rules = vec![TokenRule::new(rule.pattern.clone(), Effect::Skip, rule.place.clone())];
        Self::new(&TokenDefinitions { rules, ..Default::default() }, &Progress::default())
    }

    /// Whether one rule matches all of `text`.
    pub fn matches(&self, text: &str) -> bool {
        let start = self.dfa.start(ConditionId::INITIAL, true);
        let found = matcher::Matcher::new(&self.dfa, text).longest(start, 0);
        found.is_some_and(|(_, end)| end == text.len())
    }
}
