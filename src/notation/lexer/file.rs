//! What the reader of a lexer file gives, whatever the file's format.

use std::sync::Arc;

use super::DirectiveValues;
use super::doubt::{Doubt, DoubtCause};
use super::names::{TerminalNames, is_ordinary};
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, ConditionId, Effect, NamedClass, Scope, StartCondition, TokenRule};
use crate::text::Place;

/// The user's rules, before any defaults are added. Without a lexer file, this holds just the
/// patterns of the grammar and of `--token`.
#[derive(Default)]
pub struct LexerFile {
    pub rules: Vec<FileRule>,
    /// A rule that loses to all others, built-in ones included.
    pub fallback_rule: Option<TokenRule>,
    /// The actions for the end of the input. The first whose scope holds the condition is run.
    pub end_actions: Vec<(Scope, ActionCode)>,
    /// Doubts about code that belongs to none of `rules`.
    pub other_doubts: Vec<(DoubtCause, Place)>,
    pub conditions: Vec<StartCondition>,
    /// The start condition in which scanning starts.
    pub first_condition: ConditionId,
    /// The start conditions that no action switches to, in ascending order.
    pub never_entered: Vec<ConditionId>,
    /// The initial value of each of the actions' variables.
    pub variables: Vec<i64>,
    /// The simple classes of a `.scan` file, which has at least `EOL`.
    pub classes: Vec<Arc<NamedClass>>,
    pub directives: DirectiveValues,
}

/// A rule that the user wrote.
pub struct FileRule {
    pub token: TokenRule,
    /// Set if `token` is only the likeliest interpretation of what the file says.
    pub doubt: Option<Doubt>,
}

impl From<TokenRule> for FileRule {
    fn from(token: TokenRule) -> Self {
        Self { token, doubt: None }
    }
}

impl FileRule {
    /// Whether the rule is active in no start condition, as one that uses `REJECT` is made to be.
    pub fn is_disabled(&self) -> bool {
        self.token.scope == Scope::Only(Vec::new())
    }

    /// The ordinary terminals that the rule can give, in ascending order.
    pub fn terminals(&self, names: &TerminalNames) -> Vec<TerminalId> {
        let mut terminals = Vec::new();
        if let Effect::Emit(terminal) = self.token.effect {
            terminals.push(terminal);
        }
        if let Some(action) = &self.token.action {
            terminals.extend(returnable_terminals(action, self.token.pattern.first_ascii(), names));
        }
        terminals.retain(|&terminal| is_ordinary(terminal));
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}

/// The terminals that `action` may return. `first_ascii` has a bit for each character that the
/// matched text can start with.
fn returnable_terminals(
    action: &ActionCode,
    first_ascii: u128,
    names: &TerminalNames,
) -> Vec<TerminalId> {
    let mut terminals = Vec::new();
    action.walk(&mut |code| terminals.extend(code.terminal()));
    // A token that is computed, as in `return *yytext`, is taken to be the first character.
    if action.any(|code| matches!(code, ActionCode::Return(token) if token.terminal().is_none())) {
        let characters = names.characters.iter().filter(|(byte, _)| first_ascii >> byte & 1 == 1);
        terminals.extend(characters.map(|&(_, terminal)| terminal));
    }
    terminals
}

impl LexerFile {
    pub fn is_scan_file(&self) -> bool {
        !self.classes.is_empty()
    }

    /// Whether `rule` is active in the condition in which scanning starts.
    pub fn is_active_at_start(&self, rule: &TokenRule) -> bool {
        rule.scope.contains(self.first_condition, &self.conditions)
    }

    /// Makes scanning start in `condition`. This settles any doubt about entry code that may
    /// choose another.
    pub fn start_in(&mut self, condition: ConditionId) {
        self.first_condition = condition;
        self.other_doubts.retain(|(cause, _)| *cause != DoubtCause::SwitchesAtEntry);
    }

    /// Whether the scanner can ever be in `condition`.
    fn can_enter(&self, condition: ConditionId) -> bool {
        condition == self.first_condition || self.never_entered.binary_search(&condition).is_err()
    }

    /// Whether the scanner can ever be in one of the conditions of `scope`.
    pub fn can_reach(&self, scope: &Scope) -> bool {
        match scope {
            Scope::Only(conditions) => conditions.iter().any(|&it| self.can_enter(it)),
            Scope::Inclusive | Scope::All => true,
        }
    }

    /// The start conditions for a rule that comes from outside the file: those in which the file's
    /// ordinary tokens are scanned.
    pub fn scope_for_added_rules(&self) -> Scope {
        let is_inclusive = |&id: &ConditionId| Scope::Inclusive.contains(id, &self.conditions);
        if !is_inclusive(&self.first_condition) {
            return Scope::Only(vec![self.first_condition]);
        }
        if !self.never_entered.iter().any(is_inclusive) {
            return Scope::Inclusive;
        }
        // In a condition that is never entered, an added rule would only seem to shadow the
        // file's rules, and cause a false warning.
        let inclusive = (0..self.conditions.len()).map(ConditionId::new).filter(is_inclusive);
        Scope::Only(inclusive.filter(|&id| self.can_enter(id)).collect())
    }

    /// The grammar's terminals that no reachable rule gives, in ascending order.
    pub fn terminals_without_rule(&self, names: &TerminalNames) -> Vec<TerminalId> {
        let reachable = self.rules.iter().filter(|rule| self.can_reach(&rule.token.scope));
        let by_rules = reachable.flat_map(|rule| rule.terminals(names));
        let at_end =
            self.end_actions.iter().flat_map(|(_, code)| returnable_terminals(code, 0, names));
        let mut is_given = vec![false; names.parsed.terminals.len()];
        for terminal in by_rules.chain(at_end) {
            is_given[terminal] = true;
        }
        names.parsed.grammar.input_terminals().filter(|&terminal| !is_given[terminal]).collect()
    }
}
