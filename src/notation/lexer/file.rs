//! What the reader of a lexer file gives.

use std::sync::Arc;

use super::names::{Names, is_real};
use crate::grammar::TerminalId;
use crate::lexer::{Code, Condition, ConditionId, Effect, NamedClass, Scope, TokenRule};
use crate::text::Place;

#[derive(Default)]
pub struct LexerFile {
    pub rules: Vec<Rule>,
    /// A rule that loses to all others, built-in ones included.
    pub last_rule: Option<TokenRule>,
    pub end_actions: Vec<(Scope, Code)>,
    /// Doubts about code that belongs to none of `rules`.
    pub other_doubts: Vec<(Cause, Place)>,
    pub conditions: Vec<Condition>,
    pub first_condition: ConditionId,
    /// The start conditions that no action switches to, in order.
    pub never_entered: Vec<ConditionId>,
    pub variables: Vec<i64>,
    /// The simple classes of a `.scan` file.
    pub classes: Vec<Arc<NamedClass>>,
    pub directives: super::Directives,
}

pub struct Rule {
    pub token: TokenRule,
    /// Set if `token` is only the likeliest reading of what the file says.
    pub doubt: Option<Doubt>,
}

#[derive(Clone)]
pub struct Doubt {
    pub cause: Cause,
    /// The terminals that the action names.
    pub mentioned: Vec<TerminalId>,
}

/// Why an action is not understood.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    NoSuchTerminal(String),
    ComputedBy(String),
    Computed,
    HandsOver(String),
    TokenDependsOnTest,
    CourseDependsOnTest,
    DependsOnMacro,
    ComputedCondition,
    ComputedLength,
    SwitchesAtEntry,
    Reject,
    ReadsOn,
    ReadsComment,
    ReadsString,
    SetsLineStart,
    PutsBack,
    Jumps,
    OtherInput,
    TooLarge,
}

impl Cause {
    /// Whether the action could be looking keywords up.
    pub fn is_computed_token(&self) -> bool {
        matches!(self, Cause::ComputedBy(_) | Cause::Computed)
    }

    /// Of an action's causes, the heaviest is reported.
    pub fn weight(&self) -> u8 {
        match self {
            Cause::Reject | Cause::TooLarge => 3,
            Cause::ComputedBy(_) | Cause::Computed => 2,
            Cause::ReadsOn | Cause::NoSuchTerminal(_) => 1,
            _ => 0,
        }
    }

    /// What the action does, as the end of a sentence.
    pub fn describe(&self) -> String {
        match self {
            Cause::NoSuchTerminal(name) => {
                return format!("returns `{name}`, which is no terminal");
            }
            Cause::ComputedBy(name) => return format!("returns what `{name}` computes"),
            Cause::HandsOver(name) => return format!("hands a token to `{name}`, from a header"),
            Cause::Computed => "returns a token that it computes",
            Cause::TokenDependsOnTest => "chooses its token by a test in C",
            Cause::CourseDependsOnTest => "steers the scanner by a test in C",
            Cause::DependsOnMacro => "depends on an `#if`",
            Cause::ComputedCondition => "computes the next start condition",
            Cause::ComputedLength => "computes how much text to keep",
            Cause::SwitchesAtEntry => {
                "may set the start condition before a token; it is taken not to"
            }
            Cause::Reject => "uses `REJECT`",
            Cause::ReadsOn | Cause::ReadsComment | Cause::ReadsString => "reads on with `input`",
            Cause::SetsLineStart => "says where `^` matches, with `yy_set_bol`",
            Cause::PutsBack => "puts text back with `unput`",
            Cause::Jumps => "uses `goto`",
            Cause::OtherInput => "switches to another input",
            Cause::TooLarge => "is too large to follow",
        }
        .to_owned()
    }
}

impl From<TokenRule> for Rule {
    fn from(token: TokenRule) -> Self {
        Self { token, doubt: None }
    }
}

impl Rule {
    pub fn is_left_out(&self) -> bool {
        self.token.scope == Scope::Only(Vec::new())
    }

    /// The terminals that the rule can give, in order.
    pub fn terminals(&self, names: &Names) -> Vec<TerminalId> {
        let mut terminals = Vec::new();
        if let Effect::Emit(terminal) = self.token.effect {
            terminals.push(terminal);
        }
        if let Some(action) = &self.token.action {
            terminals.extend(returned(action, self.token.pattern.first_ascii(), names));
        }
        terminals.retain(|&terminal| is_real(terminal));
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}

/// The terminals that `action` can return, on a text that starts with one of the characters `first`.
pub fn returned(action: &Code, first: u128, names: &Names) -> Vec<TerminalId> {
    let mut terminals = Vec::new();
    action.walk(&mut |code| terminals.extend(code.terminal()));
    if action.any(|code| matches!(code, Code::Return(token) if token.terminal().is_none())) {
        let characters = names.characters.iter().filter(|(byte, _)| first >> byte & 1 == 1);
        terminals.extend(characters.map(|&(_, terminal)| terminal));
    }
    terminals
}

impl LexerFile {
    pub fn is_in_force_at_first(&self, rule: &TokenRule) -> bool {
        rule.scope.contains(self.first_condition, &self.conditions)
    }

    /// That answers the doubt about code that may choose another.
    pub fn start_in(&mut self, condition: ConditionId) {
        self.first_condition = condition;
        self.other_doubts.retain(|(cause, _)| *cause != Cause::SwitchesAtEntry);
    }

    /// Whether the scanner can be in this condition.
    pub fn enters(&self, condition: ConditionId) -> bool {
        condition == self.first_condition || self.never_entered.binary_search(&condition).is_err()
    }

    /// Whether it can be in one of the conditions of `scope`.
    pub fn reaches(&self, scope: &Scope) -> bool {
        match scope {
            Scope::Only(conditions) => conditions.iter().any(|&it| self.enters(it)),
            Scope::Inclusive | Scope::All => true,
        }
    }
}
