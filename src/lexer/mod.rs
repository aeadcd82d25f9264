//! The lexer: one DFA over character classes for every kind of token definition.

mod action;
mod bytes;
mod case;
mod classes;
mod definitions;
mod dfa;
mod items;
mod keywords;
mod matcher;
mod shadowed;
mod token_text;

mod fast_path;
mod observer;
mod pattern;
mod regex;
mod scanner;
#[cfg(test)]
mod tests;
mod trial_scanner;

use std::rc::Rc;

use crate::grammar::TerminalId;
use crate::text::{Diagnostic, Span};
use crate::util::progress::{Progress, WorkError};

pub use action::{Code, Operator, VariableId};
pub use bytes::raw_byte;
pub use case::{cases, fold};
pub use classes::ClassId;
pub use definitions::{
    Condition, ConditionId, Effect, Scope, TokenDefinitions, TokenRule, Trailing, Word,
};
pub use dfa::{Dfa, DfaState};
pub use items::{Forest, Marker, NodeId, PatternKind};
pub use keywords::Keyword;
pub use observer::{ScanObserver, ScannerEvent, Stop};
pub use pattern::{CharSet, MAX_NESTING, NamedClass, Pattern, sample, set_of};
pub use regex::parse_regex;
pub use scanner::Scanner;
pub use trial_scanner::TrialScanner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

#[derive(Debug)]
pub struct Lexer {
    pub dfa: Dfa,
    pub keywords: keywords::Keywords,
    rules: Vec<CompiledRule>,
    /// For each start condition.
    end_actions: Vec<Option<usize>>,
    end_code: Vec<Code>,
    world: action::ActionEnv,
    first_memory: action::ActionState,
    final_dollar: bool,
}

/// What is left of a rule once its pattern is in the DFA.
#[derive(Debug)]
struct CompiledRule {
    effect: Effect,
    action: Option<Code>,
    /// Whether there is nothing to do but add a token or skip the text.
    is_plain: bool,
    has_keywords: bool,
}

/// The DFA of all the rules but the words that are not wanted. Those keep their indices.
fn automaton(
    definitions: &TokenDefinitions,
    is_wanted: &[bool],
    progress: &Progress,
) -> Result<Dfa, WorkError> {
    if !is_wanted.contains(&false) {
        return Dfa::new(&definitions.rules, definitions, progress);
    }
    let absent = TokenRule {
        scope: Scope::Only(Vec::new()),
        ..TokenRule::new(Pattern::Sequence(Vec::new()), Effect::Skip, None)
    };
    let rules = definitions.rules.iter().zip(is_wanted);
    let rules: Vec<_> = rules.map(|(rule, &it)| if it { rule } else { &absent }).cloned().collect();
    Dfa::new(&rules, definitions, progress)
}

impl Lexer {
    pub fn new(definitions: &TokenDefinitions, progress: &Progress) -> Result<Self, WorkError> {
        // A word that a token's pattern matches is a keyword; any other keeps its rule.
        let is_pattern: Vec<bool> = definitions.rules.iter().map(|it| it.word.is_none()).collect();
        let mut dfa = automaton(definitions, &is_pattern, progress)?;
        let keywords = keywords::Keywords::new(&dfa, definitions);
        let (mut is_wanted, mut is_host) =
            (vec![true; is_pattern.len()], vec![false; is_pattern.len()]);
        for keyword in &keywords.slots {
            (is_wanted[keyword.rule], is_host[keyword.host]) = (false, true);
        }
        if is_wanted != is_pattern {
            dfa = automaton(definitions, &is_wanted, progress)?;
        }
        let conduct = |(rule, has_keywords): (&TokenRule, bool)| CompiledRule {
            has_keywords,
            effect: rule.effect,
            action: rule.action.clone(),
            is_plain: rule.action.is_none()
                && rule.trailing.is_none()
                && !matches!(rule.effect, Effect::Emit(TerminalId::END | TerminalId::UNKNOWN)),
        };
        let world = action::ActionEnv::new(definitions);
        let end_action = |condition| {
            let mut scopes = definitions.end_actions.iter().map(|(scope, _)| scope);
            scopes.position(|it| it.contains(ConditionId::new(condition), &definitions.conditions))
        };
        Ok(Self {
            dfa,
            keywords,
            rules: definitions.rules.iter().zip(is_host).map(conduct).collect(),
            end_actions: (0..world.conditions).map(end_action).collect(),
            end_code: definitions.end_actions.iter().map(|(_, code)| code.clone()).collect(),
            world,
            first_memory: action::ActionState::new(definitions),
            final_dollar: definitions.final_dollar,
        })
    }

    /// A lexer that only serves to ask whether `rule`'s pattern [`matches`](Self::matches) a text.
    pub fn of_rule(rule: &TokenRule) -> Result<Self, Diagnostic> {
        let rules = vec![TokenRule::new(rule.pattern.clone(), Effect::Skip, rule.place.clone())];
        Self::new(&TokenDefinitions { rules, ..Default::default() }, &Progress::default())
            .map_err(WorkError::expect_refusal)
    }

    /// Whether one rule matches all of `text`.
    pub fn matches(&self, text: &str) -> bool {
        let start = self.dfa.start(ConditionId::INITIAL, true);
        let found = matcher::Matcher::new(&self.dfa).longest(text, start, 0, &mut ());
        found.is_some_and(|(_, end)| end == text.len())
    }

    /// Runs a rule's action, and tells whether its text is then an unknown token.
    fn is_fault(&self, rule: usize, text: &[u8], memory: &mut Rc<action::ActionState>) -> bool {
        let CompiledRule { effect, action, .. } = &self.rules[rule];
        let run = |code| Rc::make_mut(memory).run(code, *effect, text, &self.world).effect;
        action.as_ref().map_or(*effect, run) == Effect::Emit(TerminalId::UNKNOWN)
    }
}
