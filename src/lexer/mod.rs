//! The lexer: one DFA over character classes, for every notation in which tokens can be defined.
//!
//! | Stage | Files |
//! | --- | --- |
//! | The input: rules, patterns, actions | `definitions`, `pattern`, `regex`, `action` |
//! | Preparing the patterns | `bytes`, `case`, `classes`, `forest` |
//! | Building the DFA from items | `items`, `construction`, `dfa` |
//! | Recognising keywords without DFA states | `keywords` |
//! | Scanning a text | `scan`, `scanner`, `matcher`, `fast_path`, `token_text` |
//! | What is not followed | `lookup`, `notes` |
//! | Stepping, lexical correction, warnings | `observer`, `trial_scanner`, `shadowed` |

mod action;
mod bytes;
mod case;
mod classes;
mod construction;
mod definitions;
mod dfa;
mod fast_path;
mod forest;
mod items;
mod keywords;
mod lookup;
mod matcher;
mod notes;
mod observer;
mod pattern;
mod regex;
mod scan;
mod scanner;
mod shadowed;
#[cfg(test)]
mod tests;
mod token_text;
mod trial_scanner;

use std::rc::Rc;

use crate::grammar::TerminalId;
use crate::text::{Diagnostic, Place, Span};
use crate::util::progress::{Progress, WorkError};
use action::{ActionState, Exit, Interpreter, Outcome};
use keywords::Keywords;
use matcher::Matcher;

pub use action::{
    ActionCode, ActionEnv, ActionStep, ErrorMessage, Expression, Instruction, Label,
    LibraryFunction, LiteralId, Operator, PlacedCode, Value, VariableId,
};
pub use bytes::raw_byte;
pub use case::{cases, fold};
pub use classes::ClassId;
pub use definitions::{
    ConditionId, Effect, Scope, StartCondition, TokenDefinitions, TokenRule, TrailingContext,
};
pub use dfa::{Dfa, DfaState};
pub use forest::{PatternForest, PatternKind, PatternNodeId};
pub use items::Marker;
pub use keywords::Keyword;
pub use lookup::{Filtering, TokenLookup};
pub use notes::{Doubt, DoubtCause, LexerReport, Reading, ScanNotes, UnreadText};
pub use observer::{ScanObserver, ScannerEvent, StopReason};
pub use pattern::{CharSet, MAX_NESTING, NamedClass, Pattern, sample, set_of};
pub use regex::parse_regex;
pub use scanner::{
    Checkpoint, Clock, Interruption, ResumedScan, Scan, ScanState, Scanner, Script, ScriptEntry,
};
pub use trial_scanner::TrialScanner;

/// The most steps that an action runs when it is only tried.
const TRIAL_STEPS: usize = 1_000;

/// One token of an input: its terminal, and where its text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

/// Token definitions in compiled form. A lexer is immutable; a [`Scanner`] runs it over one text.
#[derive(Debug)]
pub struct Lexer {
    pub dfa: Dfa,
    pub keywords: Keywords,
    /// The rules, with the indices that they have in the definitions.
    rules: Vec<CompiledRule>,
    pub actions: ActionEnv,
    condition_count: usize,
    /// For each start condition, the index of its action for the end of the text, if it has one.
    end_action_of: Vec<Option<usize>>,
    /// The start condition and the variables with which every scan begins.
    initial_action_state: ActionState,
    /// Whether the input may end with a written `$`.
    final_dollar: bool,
}

/// What the scanner needs of a rule once its pattern is in the DFA.
#[derive(Debug)]
struct CompiledRule {
    effect: Effect,
    action: Option<ActionCode>,
    place: Option<Place>,
    /// Whether a match only adds an ordinary token or skips its text. Such a rule has no action and
    /// no trailing context, and no filter may change its token.
    is_plain: bool,
    /// Whether the action is `return *yytext;`, which is too common to be left to the interpreter.
    returns_first_byte: bool,
    /// Whether a match must be looked up among the keywords.
    has_keywords: bool,
}

impl CompiledRule {
    fn new(rule: &TokenRule, env: &ActionEnv) -> Self {
        let returns_first_byte = |code: &ActionCode| code.returns_first_byte(env.globals.len());
        Self {
            effect: rule.effect,
            action: rule.action.clone(),
            place: rule.place.clone(),
            is_plain: rule.action.is_none() && rule.trailing.is_none() && env.is_plain(rule.effect),
            returns_first_byte: rule.trailing.is_none()
                && rule.action.as_ref().is_some_and(returns_first_byte),
            has_keywords: false,
        }
    }
}

impl Lexer {
    pub fn new(definitions: &TokenDefinitions, progress: &Progress) -> Result<Self, WorkError> {
        // Build the DFA without the rules for fixed words, to see which words it matches anyway.
        let is_pattern: Vec<bool> = definitions.rules.iter().map(|it| it.word.is_none()).collect();
        let mut dfa = dfa_of_rules(definitions, &is_pattern, progress)?;
        let keywords = Keywords::new(&dfa, definitions);

        // Those words are keywords. If there are other words, the DFA needs their rules after all.
        let mut rules: Vec<CompiledRule> = definitions
            .rules
            .iter()
            .map(|rule| CompiledRule::new(rule, &definitions.actions))
            .collect();
        let mut is_in_dfa = vec![true; rules.len()];
        for keyword in &keywords.slots {
            is_in_dfa[keyword.rule] = false;
            rules[keyword.pattern_rule].has_keywords = true;
        }
        if is_in_dfa != is_pattern {
            dfa = dfa_of_rules(definitions, &is_in_dfa, progress)?;
        }

        let end_action_in = |condition: ConditionId| {
            let mut scopes = definitions.actions.end_actions.iter().map(|(scope, _)| scope);
            scopes.position(|scope| scope.contains(condition, &definitions.conditions))
        };
        Ok(Self {
            dfa,
            keywords,
            rules,
            actions: definitions.actions.clone(),
            condition_count: definitions.condition_ids().len(),
            end_action_of: definitions.condition_ids().map(end_action_in).collect(),
            initial_action_state: ActionState::new(definitions),
            final_dollar: definitions.final_dollar,
        })
    }

    /// A lexer that only serves to ask whether `rule`'s pattern [`matches`](Self::matches) a text.
    pub fn for_single_rule(rule: &TokenRule) -> Result<Self, Diagnostic> {
        let rules = vec![TokenRule::new(rule.pattern.clone(), Effect::Skip, rule.place.clone())];
        Self::new(&TokenDefinitions { rules, ..Default::default() }, &Progress::default())
            .map_err(WorkError::expect_refusal)
    }

    /// Whether a single rule matches all of `text`.
    pub fn matches(&self, text: &str) -> bool {
        let start = self.dfa.start(ConditionId::INITIAL, true);
        let longest = Matcher::new(&self.dfa).longest_match(text, start, 0, &mut ());
        longest.is_some_and(|found| found.end == text.len())
    }

    /// Whether the token `left` would no longer end where it does if `right` followed it directly.
    pub fn would_merge(&self, left: &str, right: &str) -> bool {
        let first_token = self.scan(&format!("{left}{right}"))[0];
        first_token.span.range() != (0..left.len())
    }

    /// Runs the action of `rule` on its match `text`, and returns whether the text is no token of
    /// the language. `state` is copied first if it is shared and there is an action to change it.
    fn yields_unknown(&self, rule: usize, text: &[u8], state: &mut Rc<ActionState>) -> bool {
        let rule = &self.rules[rule];
        let Some(code) = &rule.action else {
            return rule.effect == Effect::Emit(TerminalId::UNKNOWN);
        };
        let is_unknown = |outcome: &Outcome| {
            outcome.exit == Exit::Emit(TerminalId::UNKNOWN)
                || outcome.echoes
                || outcome.report.is_some()
        };
        let state = Rc::make_mut(state);
        let before = Outcome::new(std::mem::take(state), 0, text.len(), false);
        let mut steps_left = TRIAL_STEPS;
        let interpreter =
            Interpreter::new(&self.actions, text, self.condition_count, &mut steps_left);
        let mut outcomes = interpreter.run(code, Label(0), before);
        let first_valid = outcomes.iter().position(|outcome| !is_unknown(outcome));
        *state = outcomes.swap_remove(first_valid.unwrap_or(0)).state;
        first_valid.is_none()
    }
}

/// The DFA of the rules for which `is_included` is true. Each of the others is replaced by a rule
/// that is in no start condition, so that every rule keeps its index.
fn dfa_of_rules(
    definitions: &TokenDefinitions,
    is_included: &[bool],
    progress: &Progress,
) -> Result<Dfa, WorkError> {
    if !is_included.contains(&false) {
        return Dfa::new(&definitions.rules, definitions, progress);
    }
    let placeholder = TokenRule {
        scope: Scope::Only(Vec::new()),
        ..TokenRule::new(Pattern::Sequence(Vec::new()), Effect::Skip, None)
    };
    let mut rules = Vec::with_capacity(is_included.len());
    for (rule, &is_included) in definitions.rules.iter().zip(is_included) {
        rules.push(if is_included { rule.clone() } else { placeholder.clone() });
    }
    Dfa::new(&rules, definitions, progress)
}
