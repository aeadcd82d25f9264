//! Actions: the part of a rule's code that steers the scanner.
//!
//! Real lexers switch start conditions, count nested comments and read on with `input()`. The
//! readers translate that much of an action into [`ActionCode`], a small graph of instructions:
//!
//! ```text
//! flex   if (--depth == 0) BEGIN(INITIAL);
//!
//! 0   depth = depth - 1
//! 1   unless depth == 0, go to 3
//! 2   begin 0
//! 3   skip
//! ```
//!
//! Whatever the code takes from elsewhere, such as the result of a function in another file, is a
//! *guess*. A test on a guess can go either way, so an action may have several *outcomes*.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | The instructions, and what the actions of one lexer share |
//! | `value` | Numbers, guesses and strings, and the operations on them |
//! | `state` | What actions keep from one match to the next |
//! | `outcome` | What one path through an action does |
//! | `interpreter` | Running an action along each of its paths |

mod interpreter;
mod outcome;
mod state;
mod value;

use std::sync::Arc;

use super::{ConditionId, DoubtCause, Effect, Scope, TokenLookup};
use crate::grammar::{RuleId, TerminalId};
use crate::text::Place;
use crate::util::index::index_type;

pub use interpreter::Interpreter;
pub use outcome::{Exit, KeywordMatch, Outcome};
pub use state::ActionState;
pub use value::{LibraryFunction, Operator, Value};

index_type!(
    /// A variable. The global ones come first, and keep their values from one match to the next.
    VariableId
);
index_type!(
    /// The index of a step in its [`ActionCode`].
    Label
);
index_type!(
    /// A string literal of the actions.
    LiteralId
);

/// A computation that changes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    Constant(Value),
    /// The number by which a lexer returns this terminal.
    Token(TerminalId),
    Variable(VariableId),
    /// The element of an array at an index.
    Element(VariableId, Box<Expression>),
    /// The matched text, like flex's `yytext`.
    Text,
    /// The length of the matched text in bytes, like `yyleng`.
    Length,
    /// The current start condition, like `YY_START`.
    Condition,
    /// The start condition that `Pop` would restore, like `yy_top_state()`.
    TopCondition,
    /// How many start conditions `Push` has saved, like `yy_start_stack_ptr`.
    StackDepth,
    /// Whether an included file is being read.
    IsIncluded,
    /// The byte that a pointer points to.
    Byte(Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    Call(LibraryFunction, Vec<Expression>),
}

impl Expression {
    /// A value that is not followed. It is taken to be 0 until the parse needs otherwise.
    pub const UNKNOWN: Self = Self::Constant(Value::Guess(0));

    pub fn number(number: i64) -> Self {
        Self::Constant(Value::Number(number))
    }

    pub fn condition(condition: ConditionId) -> Self {
        Self::number(condition.0.into())
    }

    /// The operation on two operands, which is done at once if both are constants or it adds 0.
    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        match (&left, &right) {
            (Self::Constant(left), Self::Constant(right)) => {
                Self::Constant(operator.apply(*left, *right))
            }
            (_, Self::Constant(Value::Number(0))) if operator == Operator::Add => left,
            _ => Self::Binary(operator, Box::new([left, right])),
        }
    }

    /// Calls `visit` on this expression and on all those inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expression)) {
        visit(self);
        let operands: &[Expression] = match self {
            Self::Element(_, operand) | Self::Byte(operand) => std::slice::from_ref(operand),
            Self::Binary(_, operands) => &operands[..],
            Self::Call(_, operands) => operands,
            _ => &[],
        };
        for operand in operands {
            operand.walk(visit);
        }
    }

    fn renumber_variables(&mut self, number: &mut impl FnMut(VariableId) -> VariableId) {
        if let Self::Variable(variable) | Self::Element(variable, _) = self {
            *variable = number(*variable);
        }
        let operands: &mut [Expression] = match self {
            Self::Element(_, operand) | Self::Byte(operand) => std::slice::from_mut(operand),
            Self::Binary(_, operands) => &mut operands[..],
            Self::Call(_, operands) => operands,
            _ => &mut [],
        };
        for operand in operands {
            operand.renumber_variables(number);
        }
    }

    /// Whether `test` holds for this expression, or for any inside it.
    pub fn any(&self, test: impl Fn(&Expression) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(part));
        found
    }
}

/// What one step of an action does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instruction {
    Set(VariableId, Expression),
    /// Assigns to an array. The operands are the index and the value.
    SetElement(VariableId, [Expression; 2]),
    /// Assigns the token that a function which is not followed returns for these arguments.
    LookUp(VariableId, Vec<Expression>),
    /// Goes to the next step if `test` holds, and to `otherwise` if it does not.
    Branch {
        test: Expression,
        otherwise: Label,
        /// Whether `otherwise` leaves a loop.
        is_loop_test: bool,
    },
    /// Only goes to the next step.
    Jump,
    /// Switches to a start condition, like `BEGIN`.
    Begin(Expression),
    /// Saves the current start condition on a stack and switches, like `yy_push_state`.
    Push(Expression),
    /// Restores the start condition that was saved last, or else the initial one.
    Pop,
    /// Discards all the saved start conditions.
    ClearStack,
    /// Carries this match over, so that the next is appended to it, like `yymore()`.
    More,
    /// Keeps this many bytes of the match, and gives the rest back to be read again, like `yyless`.
    Keep(Expression),
    /// Reads one more byte, like `input()`.
    Input(VariableId),
    /// Gives a byte back, like `unput`.
    Unput(Expression),
    /// Says whether the next match starts a line, like `yy_set_bol`.
    SetLineStart(Expression),
    /// Switches to another file, which is not read.
    Include,
    /// Notes that no rule of the author's matches the text, as in flex's default rule.
    Echo,
    /// Reports an error, which makes the text an unknown token.
    Report(Arc<ErrorMessage>),
    Doubt(DoubtCause),
    /// In a [driver](ActionEnv::driver), waits for the rules to give their next token.
    Fetch(VariableId),
    /// Ends the action, and gives the text to the next best rule, like `REJECT`.
    Reject,
    /// Ends the action with a token.
    Return(Expression),
    /// Ends the action without a token.
    Skip,
}

impl Instruction {
    /// The expressions that the instruction evaluates.
    pub fn operands(&self) -> &[Expression] {
        match self {
            Self::Set(_, operand)
            | Self::Branch { test: operand, .. }
            | Self::Begin(operand)
            | Self::Push(operand)
            | Self::Keep(operand)
            | Self::Unput(operand)
            | Self::SetLineStart(operand)
            | Self::Return(operand) => std::slice::from_ref(operand),
            Self::SetElement(_, operands) => operands,
            Self::LookUp(_, operands) => operands,
            _ => &[],
        }
    }

    /// The variable or the array that the instruction assigns to.
    pub fn target(&self) -> Option<VariableId> {
        match *self {
            Self::Set(variable, _)
            | Self::SetElement(variable, _)
            | Self::LookUp(variable, _)
            | Self::Input(variable)
            | Self::Fetch(variable) => Some(variable),
            _ => None,
        }
    }

    /// The effect of an exit that skips or returns a fixed terminal.
    pub fn effect(&self) -> Option<Effect> {
        match *self {
            Self::Skip => Some(Effect::Skip),
            Self::Return(Expression::Token(terminal)) => Some(Effect::Emit(terminal)),
            _ => None,
        }
    }

    pub fn is_exit(&self) -> bool {
        matches!(self, Self::Reject | Self::Return(_) | Self::Skip)
    }
}

/// An error that the lexer's own code reports.
#[derive(Debug, PartialEq, Eq)]
pub struct ErrorMessage {
    /// The author's words, if the code has them.
    pub text: Option<String>,
    /// Whether the code only prints something, and so is no error if a token is returned too.
    pub is_only_printed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionStep {
    pub instruction: Instruction,
    pub next: Label,
}

/// The steps of one action. It starts at the first, and every path ends in an exit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ActionCode {
    pub steps: Vec<ActionStep>,
}

impl ActionCode {
    /// The code that runs `instructions` in turn. The last of them must be an exit.
    pub fn straight(instructions: impl IntoIterator<Item = Instruction>) -> Self {
        let step = |(instruction, next)| ActionStep { instruction, next: Label(next) };
        Self { steps: instructions.into_iter().zip(1..).map(step).collect() }
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.steps.iter().map(|step| &step.instruction)
    }

    /// Puts `number(variable)` in the place of each variable.
    pub fn renumber_variables(&mut self, number: &mut impl FnMut(VariableId) -> VariableId) {
        use Instruction::*;
        for step in &mut self.steps {
            let (target, operands): (_, &mut [Expression]) = match &mut step.instruction {
                Set(variable, operand) => (Some(variable), std::slice::from_mut(operand)),
                SetElement(array, operands) => (Some(array), operands),
                LookUp(variable, operands) => (Some(variable), operands),
                Input(variable) | Fetch(variable) => (Some(variable), &mut []),
                Branch { test: operand, .. }
                | Begin(operand)
                | Push(operand)
                | Keep(operand)
                | Unput(operand)
                | SetLineStart(operand)
                | Return(operand) => (None, std::slice::from_mut(operand)),
                _ => continue,
            };
            if let Some(target) = target {
                *target = number(*target);
            }
            for operand in operands {
                operand.renumber_variables(number);
            }
        }
    }

    /// The effect of the code, if all that it does is to skip or to return a fixed terminal.
    pub fn plain_effect(&self) -> Option<Effect> {
        self.steps[0].instruction.effect()
    }

    /// Whether the code is only `return *yytext;`. The first `global_count` variables are global.
    pub fn returns_first_byte(&self, global_count: usize) -> bool {
        let first = &self.steps[0];
        let Instruction::Set(text, Expression::Text) = first.instruction else { return false };
        let first_byte = Expression::Byte(Box::new(Expression::Variable(text)));
        text.index() >= global_count
            && self.steps[first.next].instruction == Instruction::Return(first_byte)
    }

    /// If the paths through the code differ only in whether they report an error, their one exit
    /// and the first such error. The first `global_count` variables are global.
    fn as_check(&self, global_count: usize) -> Option<(Effect, Option<&Arc<ErrorMessage>>)> {
        let mut exit = None;
        let mut report = None;
        for instruction in self.instructions() {
            match instruction {
                Instruction::Set(variable, _) if variable.index() >= global_count => {}
                Instruction::Branch { .. } | Instruction::Jump => {}
                Instruction::Report(message) => report = report.or(Some(message)),
                other => {
                    let effect = other.effect()?;
                    if *exit.get_or_insert(effect) != effect {
                        return None;
                    }
                }
            }
        }
        Some((exit?, report))
    }

    /// Makes the code return `token` wherever it would skip its text.
    pub fn return_instead_of_skipping(&mut self, token: &Expression) {
        for step in self.steps.iter_mut().filter(|it| it.instruction == Instruction::Skip) {
            step.instruction = Instruction::Return(token.clone());
        }
    }

    /// Whether running the code may change the start condition.
    pub fn switches_condition(&self) -> bool {
        use Instruction::{Begin, Pop, Push};
        self.instructions().any(|it| matches!(it, Begin(_) | Push(_) | Pop))
    }
}

/// Code that belongs to no pattern, with the place that a doubt about it names.
#[derive(Clone, Debug)]
pub struct PlacedCode {
    pub code: ActionCode,
    pub place: Place,
}

/// What the actions of one lexer share, and its code that belongs to no pattern.
#[derive(Clone, Debug, Default)]
pub struct ActionEnv {
    /// The initial value of each global variable. For an array it is that of every element.
    pub globals: Vec<Value>,
    pub literals: Vec<Box<[u8]>>,
    /// For each terminal, the number by which an action returns it.
    pub token_numbers: Vec<i64>,
    /// The terminal for each number that stands for one, in ascending order of the numbers.
    pub terminals_by_number: Vec<(i64, TerminalId)>,
    /// The terminal for any other positive number, unless that is the unknown token.
    pub undefined: Option<TerminalId>,
    pub lookup: TokenLookup,
    /// The code that runs once, before the first match.
    pub start_action: Option<PlacedCode>,
    /// The actions for the end of the text. The first whose scope holds the condition is run.
    pub end_actions: Vec<(Scope, PlacedCode)>,
    /// The code that runs each time the parser asks for a token, and [fetches](Instruction::Fetch)
    /// tokens from the rules: flex's entry code, and any `yylex` that wraps the scanner.
    pub driver: Option<PlacedCode>,
    /// The driver's local variables. They count as global, since it stops at each fetch.
    pub driver_variables: Vec<VariableId>,
    /// What the grammar's actions do to the scanner, in the order of their rules.
    pub parser_actions: Vec<(RuleId, PlacedCode)>,
    /// The functions that steer the scanner, and that only some other file calls.
    pub outside_actions: Vec<PlacedCode>,
}

impl ActionEnv {
    /// The terminal that an action means by returning `number`. As in Yacc, 0 or less ends the
    /// input.
    pub fn terminal(&self, number: i64) -> TerminalId {
        if number <= 0 {
            return TerminalId::END;
        }
        self.declared_terminal(number).or(self.undefined).unwrap_or(TerminalId::UNKNOWN)
    }

    /// Whether `effect` skips the text, or gives an ordinary token that no filter may change.
    pub fn is_plain(&self, effect: Effect) -> bool {
        match effect {
            Effect::Emit(TerminalId::END | TerminalId::UNKNOWN) => false,
            Effect::Emit(terminal) => self.lookup.filterings_of(terminal).next().is_none(),
            Effect::Skip => true,
        }
    }

    fn declared_terminal(&self, number: i64) -> Option<TerminalId> {
        let index = self.terminals_by_number.binary_search_by_key(&number, |it| it.0).ok()?;
        Some(self.terminals_by_number[index].1)
    }

    /// The ASCII characters that an action can return as tokens, as in `return '+';`.
    pub fn characters(&self) -> impl Iterator<Item = char> {
        let numbers = self.terminals_by_number.iter().map(|&(number, _)| number);
        numbers.filter(|number| (1..128).contains(number)).map(|number| char::from(number as u8))
    }

    /// What the action of `rule` does to the scanner, if anything.
    pub fn parser_action(&self, rule: RuleId) -> Option<&PlacedCode> {
        let index = self.parser_actions.binary_search_by_key(&rule, |it| it.0).ok()?;
        Some(&self.parser_actions[index].1)
    }
}
