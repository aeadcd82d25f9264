//! Actions: the part of a rule's code that steers the scanner, and an interpreter for it.
//!
//! Real lexers switch start conditions, remember where they came from, and count nested comments.
//! The readers translate that much of an action into [`ActionCode`], a small language of integers
//! and tests. It has no loops and no calls, so every action terminates. For example, in outline:
//!
//! ```text
//! flex   if (depth == 0) BEGIN(INITIAL);
//! Code   If(Binary(Equal, Get(depth), Number(0)), Begin(Number(0)), Sequence())
//! ```

use std::ops::ControlFlow;

use super::{ConditionId, Effect, TokenDefinitions};
use crate::grammar::TerminalId;
use crate::util::index::index_type;

index_type!(
    /// An integer variable, whose value actions keep from one match to the next.
    VariableId
);

/// As in C, an action returns a token as an integer, and small integers are characters. A terminal
/// is represented by its number plus this offset, which keeps it clear of them.
const FIRST_TERMINAL: i64 = 1 << 40;

/// How much of the stack of start conditions a trial copies. It looks only a few characters ahead.
const TRIAL_STACK_DEPTH: usize = 16;

/// A binary operator on integers. A comparison gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    fn apply(self, left: i64, right: i64) -> i64 {
        match self {
            Operator::Add => left.wrapping_add(right),
            Operator::Subtract => left.wrapping_sub(right),
            Operator::Equal => (left == right).into(),
            Operator::Unequal => (left != right).into(),
            Operator::Less => (left < right).into(),
            Operator::AtMost => (left <= right).into(),
            Operator::Greater => (left > right).into(),
            Operator::AtLeast => (left >= right).into(),
        }
    }
}

/// An expression of the action language. One that is run only for its effect has the value 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ActionCode {
    Number(i64),
    /// The value of a variable.
    Get(VariableId),
    /// Assigns to a variable, and has the value assigned.
    Set(VariableId, Box<ActionCode>),
    Binary(Operator, Box<[ActionCode; 2]>),
    /// A test, the code to run if it is not 0, and the code to run if it is.
    If(Box<[ActionCode; 3]>),
    /// Runs each part in turn.
    Sequence(Vec<ActionCode>),
    /// The length of the matched text in bytes, like flex's `yyleng`.
    Length,
    /// The byte of the matched text with this index, or 0 if there is none, like `yytext[i]`.
    Byte(Box<ActionCode>),
    /// The current start condition, like `YY_START`.
    Condition,
    /// The start condition that `Pop` would restore, like `yy_top_state()`.
    TopCondition,
    /// Switches to a start condition, like `BEGIN`.
    Begin(Box<ActionCode>),
    /// Saves the current start condition on a stack and switches, like `yy_push_state`.
    Push(Box<ActionCode>),
    /// Restores the start condition that was saved last, or else the initial one.
    Pop,
    /// Discards all the saved start conditions.
    ClearStack,
    /// Carries this match over, so that the next is appended to it, like `yymore()`.
    More,
    /// Keeps this many bytes of the match, and gives the rest back to be read again, like `yyless`.
    Keep(Box<ActionCode>),
    /// Reports an error. Unless the action returns a token, the text becomes an unknown token.
    ReportError,
    /// Ends the action with a token.
    Return(Box<ActionCode>),
    /// Ends the action without a token.
    Skip,
}

impl ActionCode {
    /// The constant that stands for `terminal`.
    pub fn token(terminal: TerminalId) -> Self {
        ActionCode::Number(FIRST_TERMINAL + i64::from(terminal.0))
    }

    /// The constant that stands for the start condition `condition`.
    pub fn condition(condition: ConditionId) -> Self {
        ActionCode::Number(condition.0.into())
    }

    /// The terminal that this expression stands for, if it is a constant made by
    /// [`ActionCode::token`].
    pub fn terminal(&self) -> Option<TerminalId> {
        let &ActionCode::Number(number) = self else { return None };
        u32::try_from(number.checked_sub(FIRST_TERMINAL)?).ok().map(TerminalId)
    }

    pub fn binary(operator: Operator, left: ActionCode, right: ActionCode) -> Self {
        ActionCode::Binary(operator, Box::new([left, right]))
    }

    /// Calls `visit` on this expression and on all those inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a ActionCode)) {
        visit(self);
        let parts: &[ActionCode] = match self {
            ActionCode::Set(_, part)
            | ActionCode::Byte(part)
            | ActionCode::Begin(part)
            | ActionCode::Push(part)
            | ActionCode::Keep(part)
            | ActionCode::Return(part) => std::slice::from_ref(part),
            ActionCode::Binary(_, parts) => &parts[..],
            ActionCode::If(parts) => &parts[..],
            ActionCode::Sequence(parts) => parts,
            _ => &[],
        };
        for part in parts {
            part.walk(visit);
        }
    }

    /// Whether `test` holds for this expression, or for any inside it.
    pub fn any(&self, test: impl Fn(&ActionCode) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |code| found |= test(code));
        found
    }

    /// Whether running the code may change the start condition.
    pub fn switches_condition(&self) -> bool {
        self.any(|code| {
            matches!(code, ActionCode::Begin(_) | ActionCode::Push(_) | ActionCode::Pop)
        })
    }
}

/// What actions keep from one match to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionState {
    /// The current start condition.
    pub condition: ConditionId,
    /// The start conditions that [`ActionCode::Push`] has saved.
    stack: Vec<ConditionId>,
    variables: Vec<i64>,
}

/// What an action has decided about its match.
pub struct ActionOutcome {
    pub effect: Effect,
    /// How many bytes of the match are kept. The rest is read again.
    pub kept_len: usize,
    /// Whether the match is carried over to the next.
    pub carries: bool,
}

impl ActionState {
    /// The state at the start of a scan.
    pub fn new(definitions: &TokenDefinitions) -> Self {
        Self {
            condition: definitions.first_condition,
            stack: Vec::new(),
            variables: definitions.variables.clone(),
        }
    }

    /// A copy on which actions can be tried. It leaves out the bottom of a deep stack, so that
    /// making it takes constant time.
    pub fn copy_for_trial(&self) -> Self {
        let stack = self.stack[self.stack.len().saturating_sub(TRIAL_STACK_DEPTH)..].to_vec();
        Self { condition: self.condition, stack, variables: self.variables.clone() }
    }

    /// Runs `code` on the matched `text`. If it reaches its end with no `Return` or `Skip`, the
    /// effect is `default_effect`.
    pub fn run(
        &mut self,
        code: &ActionCode,
        default_effect: Effect,
        text: &[u8],
        env: &ActionEnv,
    ) -> ActionOutcome {
        let mut interpreter =
            Interpreter { state: self, env, text, carries: false, has_error: false };
        let mut effect = interpreter.evaluate(code).break_value().unwrap_or(default_effect);
        let gives_no_token = matches!(effect, Effect::Skip | Effect::Emit(TerminalId::END));
        if interpreter.has_error && gives_no_token {
            effect = Effect::Emit(TerminalId::UNKNOWN);
        }
        ActionOutcome { effect, kept_len: interpreter.text.len(), carries: interpreter.carries }
    }
}

/// The terminals and start conditions that an action's integers can stand for.
#[derive(Debug)]
pub struct ActionEnv {
    pub condition_count: usize,
    terminal_count: usize,
    /// The terminal for each ASCII character that an action may return.
    character_terminals: [TerminalId; 128],
}

impl ActionEnv {
    pub fn new(definitions: &TokenDefinitions) -> Self {
        let mut character_terminals = [TerminalId::UNKNOWN; 128];
        for &(byte, terminal) in &definitions.characters {
            character_terminals[usize::from(byte)] = terminal;
        }
        Self {
            condition_count: definitions.condition_ids().len(),
            terminal_count: definitions.spellings.len(),
            character_terminals,
        }
    }

    /// The terminal that an action means by returning `number`. As in Yacc, 0 or less ends the
    /// input.
    fn terminal(&self, number: i64) -> TerminalId {
        match ActionCode::Number(number).terminal() {
            Some(terminal) if terminal.index() < self.terminal_count => terminal,
            _ if number <= 0 => TerminalId::END,
            _ if number < 128 => self.character_terminals[number as usize],
            _ => TerminalId::UNKNOWN,
        }
    }

    /// The start condition with this number, or the initial one if there is no such condition.
    fn condition(&self, number: i64) -> ConditionId {
        match usize::try_from(number) {
            Ok(index) if index < self.condition_count => ConditionId::new(index),
            _ => ConditionId::INITIAL,
        }
    }
}

/// One run of an action. Its methods return `Break`, with the effect, when the action ends early.
struct Interpreter<'a> {
    state: &'a mut ActionState,
    env: &'a ActionEnv,
    /// The part of the match that is kept so far.
    text: &'a [u8],
    /// Whether [`ActionCode::More`] has been run.
    carries: bool,
    /// Whether the action has reported an error.
    has_error: bool,
}

impl Interpreter<'_> {
    /// Runs any expression, and returns its value.
    fn evaluate(&mut self, code: &ActionCode) -> ControlFlow<Effect, i64> {
        let value = match code {
            ActionCode::Number(number) => *number,
            ActionCode::Get(variable) => self.state.variables[*variable],
            ActionCode::Set(variable, value) => {
                let value = self.evaluate(value)?;
                self.state.variables[*variable] = value;
                value
            }
            ActionCode::Binary(operator, operands) => {
                let [left, right] = &**operands;
                operator.apply(self.evaluate(left)?, self.evaluate(right)?)
            }
            ActionCode::If(parts) => {
                let [test, if_true, if_false] = &**parts;
                let branch = if self.evaluate(test)? != 0 { if_true } else { if_false };
                self.evaluate(branch)?
            }
            ActionCode::Length => self.text.len() as i64,
            ActionCode::Byte(index) => {
                let index = usize::try_from(self.evaluate(index)?).ok();
                index.and_then(|index| self.text.get(index)).map_or(0, |&byte| byte.into())
            }
            ActionCode::Condition => self.state.condition.0.into(),
            ActionCode::TopCondition => self.state.stack.last().map_or(0, |top| top.0.into()),
            statement => {
                self.execute(statement)?;
                0
            }
        };
        ControlFlow::Continue(value)
    }

    /// Runs an expression that has an effect and no value of its own.
    fn execute(&mut self, statement: &ActionCode) -> ControlFlow<Effect> {
        match statement {
            ActionCode::Sequence(parts) => {
                for part in parts {
                    self.evaluate(part)?;
                }
            }
            ActionCode::Begin(target) => {
                self.state.condition = self.env.condition(self.evaluate(target)?)
            }
            ActionCode::Push(target) => {
                let target = self.env.condition(self.evaluate(target)?);
                self.state.stack.push(self.state.condition);
                self.state.condition = target;
            }
            ActionCode::Pop => {
                self.state.condition = self.state.stack.pop().unwrap_or(ConditionId::INITIAL)
            }
            ActionCode::ClearStack => self.state.stack.clear(),
            ActionCode::More => self.carries = true,
            ActionCode::Keep(length) => {
                let length = self.evaluate(length)?.clamp(0, self.text.len() as i64);
                self.text = &self.text[..length as usize];
            }
            ActionCode::ReportError => self.has_error = true,
            ActionCode::Return(token) => {
                let terminal = self.env.terminal(self.evaluate(token)?);
                return ControlFlow::Break(Effect::Emit(terminal));
            }
            ActionCode::Skip => return ControlFlow::Break(Effect::Skip),
            _ => unreachable!("`evaluate` handles the expressions that have a value"),
        }
        ControlFlow::Continue(())
    }
}
