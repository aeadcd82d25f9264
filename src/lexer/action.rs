//! What a rule does besides giving a token: the part of its action that steers the scanner.
//!
//! Real lexers switch start conditions, remember where they came from and count nested comments.
//! That needs whole numbers and tests, but no loops and no calls, so every action ends.

use std::ops::ControlFlow;

use super::{ConditionId, Effect, TokenDefinitions};
use crate::grammar::TerminalId;
use crate::util::index::index_type;

index_type!(
    /// A whole number that actions keep between matches.
    VariableId
);

/// As in C, a token is a number. Those below this one are characters.
const FIRST_TOKEN: i64 = 1 << 40;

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

/// An expression. Those that are only run for what they do have the value 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Code {
    Number(i64),
    Get(VariableId),
    Set(VariableId, Box<Code>),
    Binary(Operator, Box<[Code; 2]>),
    /// A test, what follows if it is not 0, and what follows otherwise.
    If(Box<[Code; 3]>),
    Sequence(Vec<Code>),
    /// The length of the matched text, in bytes.
    Length,
    /// A byte of the matched text.
    Byte(Box<Code>),
    /// The current start condition.
    Condition,
    /// The start condition that `Pop` would restore.
    Top,
    Begin(Box<Code>),
    Push(Box<Code>),
    Pop,
    ClearStack,
    /// The next match is added to this one.
    More,
    /// Keeps so many bytes and gives the rest back.
    Keep(Box<Code>),
    /// Reports a fault: unless a token is returned, the text is an unknown token.
    Complain,
    Return(Box<Code>),
    /// Ends the action without a token.
    Skip,
}

impl Code {
    pub fn token(terminal: TerminalId) -> Self {
        Code::Number(FIRST_TOKEN + i64::from(terminal.0))
    }

    pub fn condition(condition: ConditionId) -> Self {
        Code::Number(condition.0.into())
    }

    /// The terminal, if this is a [`Code::token`].
    pub fn terminal(&self) -> Option<TerminalId> {
        let &Code::Number(number) = self else { return None };
        u32::try_from(number.checked_sub(FIRST_TOKEN)?).ok().map(TerminalId)
    }

    pub fn binary(operator: Operator, left: Code, right: Code) -> Self {
        Code::Binary(operator, Box::new([left, right]))
    }

    /// Calls `visit` on this expression and on all those inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Code)) {
        visit(self);
        let parts: &[Code] = match self {
            Code::Set(_, part)
            | Code::Byte(part)
            | Code::Begin(part)
            | Code::Push(part)
            | Code::Keep(part)
            | Code::Return(part) => std::slice::from_ref(part),
            Code::Binary(_, parts) => &parts[..],
            Code::If(parts) => &parts[..],
            Code::Sequence(parts) => parts,
            _ => &[],
        };
        parts.iter().for_each(|part| part.walk(visit));
    }

    pub fn any(&self, test: impl Fn(&Code) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |code| found |= test(code));
        found
    }

    pub fn switches_condition(&self) -> bool {
        self.any(|code| matches!(code, Code::Begin(_) | Code::Push(_) | Code::Pop))
    }
}

/// What actions keep from one match to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionState {
    pub condition: ConditionId,
    stack: Vec<ConditionId>,
    variables: Vec<i64>,
}

/// What an action made of a match.
pub struct ActionOutcome {
    pub effect: Effect,
    /// The number of bytes of the text that it kept.
    pub kept: usize,
    pub more: bool,
}

impl ActionState {
    pub fn new(definitions: &TokenDefinitions) -> Self {
        let (condition, variables) = (definitions.first_condition, definitions.variables.clone());
        Self { condition, stack: Vec::new(), variables }
    }

    /// A copy for a look ahead, which has no use for the bottom of a deep stack.
    pub fn top(&self) -> Self {
        let stack = self.stack[self.stack.len().saturating_sub(16)..].to_vec();
        Self { condition: self.condition, stack, variables: self.variables.clone() }
    }

    /// Runs `code` on the matched `text`. If it returns nothing, `effect` stands.
    pub fn run(
        &mut self,
        code: &Code,
        effect: Effect,
        text: &[u8],
        world: &ActionEnv,
    ) -> ActionOutcome {
        let mut run = Run { memory: self, world, text, more: false, complained: false };
        let effect = run.value(code).break_value().unwrap_or(effect);
        let is_silent = matches!(effect, Effect::Skip | Effect::Emit(TerminalId::END));
        let effect =
            if run.complained && is_silent { Effect::Emit(TerminalId::UNKNOWN) } else { effect };
        ActionOutcome { effect, kept: run.text.len(), more: run.more }
    }
}

/// What the numbers of an action can stand for.
#[derive(Debug)]
pub struct ActionEnv {
    pub conditions: usize,
    terminals: usize,
    characters: [TerminalId; 128],
}

impl ActionEnv {
    pub fn new(definitions: &TokenDefinitions) -> Self {
        let mut characters = [TerminalId::UNKNOWN; 128];
        for &(byte, terminal) in &definitions.characters {
            characters[usize::from(byte)] = terminal;
        }
        let conditions = definitions.conditions.len().max(1);
        Self { conditions, terminals: definitions.spellings.len(), characters }
    }

    fn terminal(&self, number: i64) -> TerminalId {
        match Code::Number(number).terminal() {
            Some(terminal) if terminal.index() < self.terminals => terminal,
            _ if number <= 0 => TerminalId::END,
            _ if number < 128 => self.characters[number as usize],
            _ => TerminalId::UNKNOWN,
        }
    }

    fn condition(&self, number: i64) -> ConditionId {
        let index = usize::try_from(number).ok().filter(|&index| index < self.conditions);
        index.map_or(ConditionId::INITIAL, ConditionId::new)
    }
}

struct Run<'a> {
    memory: &'a mut ActionState,
    world: &'a ActionEnv,
    text: &'a [u8],
    more: bool,
    complained: bool,
}

impl Run<'_> {
    fn value(&mut self, code: &Code) -> ControlFlow<Effect, i64> {
        ControlFlow::Continue(match code {
            Code::Number(number) => *number,
            Code::Get(variable) => self.memory.variables[*variable],
            Code::Set(variable, value) => {
                self.memory.variables[*variable] = self.value(value)?;
                self.memory.variables[*variable]
            }
            Code::Binary(operator, parts) => {
                operator.apply(self.value(&parts[0])?, self.value(&parts[1])?)
            }
            Code::If(parts) => {
                let branch = if self.value(&parts[0])? != 0 { 1 } else { 2 };
                self.value(&parts[branch])?
            }
            Code::Length => self.text.len() as i64,
            Code::Byte(index) => {
                let index = usize::try_from(self.value(index)?).ok();
                index.and_then(|index| self.text.get(index)).map_or(0, |&byte| byte.into())
            }
            Code::Condition => self.memory.condition.0.into(),
            Code::Top => self.memory.stack.last().map_or(0, |top| top.0.into()),
            _ => return self.perform(code).map_continue(|()| 0),
        })
    }

    fn perform(&mut self, code: &Code) -> ControlFlow<Effect> {
        match code {
            Code::Sequence(steps) => {
                for step in steps {
                    self.value(step)?;
                }
            }
            Code::Begin(target) => {
                self.memory.condition = self.world.condition(self.value(target)?)
            }
            Code::Push(target) => {
                let target = self.world.condition(self.value(target)?);
                self.memory.stack.push(std::mem::replace(&mut self.memory.condition, target));
            }
            Code::Pop => self.memory.condition = self.memory.stack.pop().unwrap_or_default(),
            Code::ClearStack => self.memory.stack.clear(),
            Code::More => self.more = true,
            Code::Keep(length) => {
                let length = self.value(length)?.clamp(0, self.text.len() as i64);
                self.text = &self.text[..length as usize];
            }
            Code::Complain => self.complained = true,
            Code::Return(token) => {
                return ControlFlow::Break(Effect::Emit(self.world.terminal(self.value(token)?)));
            }
            Code::Skip => return ControlFlow::Break(Effect::Skip),
            _ => unreachable!("`value` handles the expressions that have one"),
        }
        ControlFlow::Continue(())
    }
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
