//! What the reader of a lexer file gives, whatever the file's format.

use std::sync::Arc;

use super::DirectiveValues;
use super::names::{TerminalNames, is_ordinary};
use crate::grammar::TerminalId;
use crate::lexer::{
    ActionCode, ActionEnv, ConditionId, DoubtCause, Effect, Expression, Instruction, NamedClass,
    Scope, StartCondition, TokenRule, Value,
};
use crate::text::Place;

/// The user's rules, before any defaults are added. Without a lexer file, this holds just the
/// patterns of the grammar and of `--token`.
#[derive(Default)]
pub struct LexerFile {
    pub rules: Vec<FileRule>,
    /// The rules that lose to all others, built-in ones included.
    pub fallback_rules: Vec<TokenRule>,
    pub actions: ActionEnv,
    /// Whether the file is compiled with its grammar, so that only its own rules may give tokens.
    pub is_compiled: bool,
    /// Whether the compiled scanner has no column for the bytes above 127.
    pub is_seven_bit: bool,
    /// Whether the two files hold all the code between the input and the parser.
    pub is_whole_program: bool,
    /// If another file seems to filter the tokens, the place that shows it.
    pub hidden_filter: Option<Place>,
    /// The words that a table in the code lists, each with its terminal.
    pub listed_words: Vec<(String, TerminalId)>,
    /// Doubts about code that belongs to none of `rules`.
    pub other_doubts: Vec<(DoubtCause, Place)>,
    pub conditions: Vec<StartCondition>,
    /// The start condition in which scanning starts.
    pub first_condition: ConditionId,
    /// The start conditions that no action switches to, in ascending order.
    pub never_entered: Vec<ConditionId>,
    /// The start conditions that only code outside the actions switches to, in ascending order.
    pub entered_from_outside: Vec<ConditionId>,
    /// The simple classes of a `.scan` file, which has at least `EOL`.
    pub classes: Vec<Arc<NamedClass>>,
    pub directives: DirectiveValues,
}

/// A rule that the user wrote.
pub struct FileRule {
    pub token: TokenRule,
    /// Why the rule's action may have several outcomes, if it may.
    pub doubt: Option<DoubtCause>,
}

impl From<TokenRule> for FileRule {
    fn from(token: TokenRule) -> Self {
        Self { token, doubt: None }
    }
}

impl FileRule {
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
    let mut computes_token = false;
    for instruction in action.instructions() {
        let is_exit = matches!(instruction, Instruction::Return(_));
        if is_exit || instruction.target().is_some() {
            for operand in instruction.operands() {
                match *operand {
                    Expression::Token(terminal) => terminals.push(terminal),
                    _ => computes_token |= is_exit,
                }
            }
        }
    }

    // A token that is computed, as in `return *yytext`, may be the first character.
    if computes_token {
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

    /// Makes scanning start in `condition`, whichever the code before the first match may choose.
    pub fn start_in(&mut self, condition: ConditionId) {
        self.first_condition = condition;
        for step in self.actions.start_action.iter_mut().flat_map(|it| &mut it.code.steps) {
            if let Instruction::Begin(_) = step.instruction {
                step.instruction = Instruction::Jump;
            }
        }
        // In the driver, a condition that is only guessed is most likely the one to start in.
        let Some(driver) = &mut self.actions.driver else { return };
        for step in &mut driver.code.steps {
            if let Instruction::Begin(Expression::Variable(variable)) = step.instruction
                && let Some(Value::Guess(_)) = self.actions.globals.get(variable.index())
            {
                step.instruction = Instruction::Jump;
                self.other_doubts.clear();
            }
        }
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
        let other_code =
            self.actions.end_actions.iter().map(|(_, it)| it).chain(&self.actions.driver);
        let by_other_code = other_code.flat_map(|it| returnable_terminals(&it.code, 0, names));
        let mut is_given = vec![false; names.parsed.terminals.len()];
        for terminal in by_rules.chain(by_other_code) {
            is_given[terminal] = true;
        }
        names.parsed.grammar.input_terminals().filter(|&terminal| !is_given[terminal]).collect()
    }
}
