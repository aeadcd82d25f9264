//! What the reader of a lexer file gives.

use std::sync::Arc;

use super::names::{TerminalNames, is_ordinary};
use crate::grammar::TerminalId;
use crate::lexer::{Code, Condition, ConditionId, Effect, NamedClass, Scope, TokenRule};
use crate::text::Place;

#[derive(Default)]
pub struct LexerFile {
    pub rules: Vec<FileRule>,
    /// A rule that loses to all others, built-in ones included.
    pub fallback_rule: Option<TokenRule>,
    pub end_actions: Vec<(Scope, Code)>,
    /// Doubts about code that belongs to none of `rules`.
    pub other_doubts: Vec<(DoubtCause, Place)>,
    pub conditions: Vec<Condition>,
    pub first_condition: ConditionId,
    /// The start conditions that no action switches to, in order.
    pub never_entered: Vec<ConditionId>,
    pub variables: Vec<i64>,
    /// The simple classes of a `.scan` file.
    pub classes: Vec<Arc<NamedClass>>,
    pub directives: super::Directives,
}

pub struct FileRule {
    pub token: TokenRule,
    /// Set if `token` is only the likeliest reading of what the file says.
    pub doubt: Option<Doubt>,
}

#[derive(Clone)]
pub struct Doubt {
    pub cause: DoubtCause,
    /// The terminals that the action names.
    pub mentioned: Vec<TerminalId>,
}

/// Why an action is not understood.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DoubtCause {
    NoSuchTerminal(String),
    ComputedBy(String),
    Computed,
    PassedToMacro(String),
    TokenDependsOnTest,
    StateDependsOnTest,
    DependsOnMacro,
    ComputedCondition,
    ComputedLength,
    SwitchesAtEntry,
    Reject,
    CallsInput,
    ReadsComment,
    ReadsString,
    SetsLineStart,
    CallsUnput,
    Goto,
    SwitchesInput,
    TooLarge,
}

impl DoubtCause {
    /// Whether the action could be looking keywords up.
    pub fn is_computed_token(&self) -> bool {
        matches!(self, DoubtCause::ComputedBy(_) | DoubtCause::Computed)
    }

    /// Of an action's causes, the heaviest is reported.
    pub fn priority(&self) -> u8 {
        match self {
            DoubtCause::Reject | DoubtCause::TooLarge => 3,
            DoubtCause::ComputedBy(_) | DoubtCause::Computed => 2,
            DoubtCause::CallsInput | DoubtCause::NoSuchTerminal(_) => 1,
            _ => 0,
        }
    }

    /// What the action does, as the end of a sentence.
    pub fn describe(&self) -> String {
        match self {
            DoubtCause::NoSuchTerminal(name) => {
                return format!("returns `{name}`, which is no terminal");
            }
            DoubtCause::ComputedBy(name) => return format!("returns what `{name}` computes"),
            DoubtCause::PassedToMacro(name) => {
                return format!("hands a token to `{name}`, from a header");
            }
            DoubtCause::Computed => "returns a token that it computes",
            DoubtCause::TokenDependsOnTest => "chooses its token by a test in C",
            DoubtCause::StateDependsOnTest => "steers the scanner by a test in C",
            DoubtCause::DependsOnMacro => "depends on an `#if`",
            DoubtCause::ComputedCondition => "computes the next start condition",
            DoubtCause::ComputedLength => "computes how much text to keep",
            DoubtCause::SwitchesAtEntry => {
                "may set the start condition before a token; it is taken not to"
            }
            DoubtCause::Reject => "uses `REJECT`",
            DoubtCause::CallsInput | DoubtCause::ReadsComment | DoubtCause::ReadsString => {
                "reads on with `input`"
            }
            DoubtCause::SetsLineStart => "says where `^` matches, with `yy_set_bol`",
            DoubtCause::CallsUnput => "puts text back with `unput`",
            DoubtCause::Goto => "uses `goto`",
            DoubtCause::SwitchesInput => "switches to another input",
            DoubtCause::TooLarge => "is too large to follow",
        }
        .to_owned()
    }
}

impl From<TokenRule> for FileRule {
    fn from(token: TokenRule) -> Self {
        Self { token, doubt: None }
    }
}

impl FileRule {
    pub fn is_disabled(&self) -> bool {
        self.token.scope == Scope::Only(Vec::new())
    }

    /// The terminals that the rule can give, in order.
    pub fn terminals(&self, names: &TerminalNames) -> Vec<TerminalId> {
        let mut terminals = Vec::new();
        if let Effect::Emit(terminal) = self.token.effect {
            terminals.push(terminal);
        }
        if let Some(action) = &self.token.action {
            terminals.extend(returned(action, self.token.pattern.first_ascii(), names));
        }
        terminals.retain(|&terminal| is_ordinary(terminal));
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}

/// The terminals that `action` can return, on a text that starts with one of the characters `first`.
pub fn returned(action: &Code, first: u128, names: &TerminalNames) -> Vec<TerminalId> {
    let mut terminals = Vec::new();
    action.walk(&mut |code| terminals.extend(code.terminal()));
    if action.any(|code| matches!(code, Code::Return(token) if token.terminal().is_none())) {
        let characters = names.characters.iter().filter(|(byte, _)| first >> byte & 1 == 1);
        terminals.extend(characters.map(|&(_, terminal)| terminal));
    }
    terminals
}

impl LexerFile {
    pub fn is_active_at_start(&self, rule: &TokenRule) -> bool {
        rule.scope.contains(self.first_condition, &self.conditions)
    }

    /// That answers the doubt about code that may choose another.
    pub fn start_in(&mut self, condition: ConditionId) {
        self.first_condition = condition;
        self.other_doubts.retain(|(cause, _)| *cause != DoubtCause::SwitchesAtEntry);
    }

    /// Whether the scanner can be in this condition.
    pub fn can_enter(&self, condition: ConditionId) -> bool {
        condition == self.first_condition || self.never_entered.binary_search(&condition).is_err()
    }

    /// Whether it can be in one of the conditions of `scope`.
    pub fn can_reach(&self, scope: &Scope) -> bool {
        match scope {
            Scope::Only(conditions) => conditions.iter().any(|&it| self.can_enter(it)),
            Scope::Inclusive | Scope::All => true,
        }
    }
}
