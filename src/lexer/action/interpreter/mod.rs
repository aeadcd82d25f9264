//! Running an action along each of its paths.
//!
//! An action runs as C would until it needs a value that is only a guess. There the *path* is
//! copied, once for each other value, and the copies are run afterwards. So the first outcome is
//! the one in which every guess holds, and those that differ from it least come next:
//!
//! ```text
//! if (is_type(yytext)) return TYPE;  if (in_table) BEGIN(ROW);  return NAME;
//!
//! outcome 0   NAME               both tests fail, as guessed
//! outcome 1   TYPE               the first holds
//! outcome 2   NAME, in ROW       the second holds
//! ```
//!
//! In a loop, a path is copied only the first time that it comes to a test, and after that it goes
//! as guessed. That keeps the paths few, but what such a loop reads or counts is then in doubt.

mod path;
mod tokens;

use std::collections::VecDeque;
use std::sync::Arc;

use smallvec::SmallVec;

use super::value::{Memory, StringKind};
use super::{
    ActionCode, ActionEnv, Exit, Expression, Instruction, Label, LibraryFunction, Operator,
    Outcome, Value,
};
use crate::grammar::TerminalId;
use crate::lexer::{ConditionId, DoubtCause, Effect, ErrorMessage};
use path::{GuessedTest, Path};

/// The most paths that are run for one action.
const MAX_PATHS: usize = 512;

/// A path is taken to loop for ever after this many steps, plus [`STEPS_PER_BYTE`] for each byte
/// that it has read.
const FREE_STEPS: usize = 10_000;
const STEPS_PER_BYTE: usize = 256;

/// The outcomes of code that has `effect` however its guesses go, and that may give `report`.
fn outcomes_of_check(
    first: Outcome,
    effect: Effect,
    report: Option<&Arc<ErrorMessage>>,
) -> SmallVec<[Outcome; 1]> {
    let exit = match effect {
        Effect::Emit(terminal) => Exit::Emit(terminal),
        Effect::Skip => Exit::Skip,
    };
    let passing = Outcome { exit, report: None, ..first };
    let failing =
        report.map(|report| Outcome { report: Some(Arc::clone(report)), ..passing.clone() });
    [passing].into_iter().chain(failing).collect()
}

/// Runs actions on one text.
pub struct Interpreter<'a> {
    env: &'a ActionEnv,
    memory: Memory<'a>,
    condition_count: usize,
    /// The budget of the whole scan, in steps. Once it is spent, no path loops or is copied.
    work_left: &'a mut usize,
    /// Where a token starts that earlier matches have begun, as they may in a start condition.
    pub construct_start: Option<usize>,
    /// Where the action returns a guess, the kinds that it may be. By default, those of the text.
    pub guessed_kinds: Option<Vec<TerminalId>>,
    /// The copies that are still to be run.
    waiting: VecDeque<Path>,
    path_count: usize,
    is_cut_short: bool,
}

impl<'a> Interpreter<'a> {
    pub fn new(
        env: &'a ActionEnv,
        input: &'a [u8],
        condition_count: usize,
        work_left: &'a mut usize,
    ) -> Self {
        Self {
            env,
            memory: Memory { input, literals: &env.literals },
            condition_count,
            work_left,
            construct_start: None,
            guessed_kinds: None,
            waiting: VecDeque::new(),
            path_count: 1,
            is_cut_short: false,
        }
    }

    /// Runs `code` from the step `at`, and returns the outcome of each path. There is at least one.
    pub fn run(mut self, code: &ActionCode, at: Label, before: Outcome) -> SmallVec<[Outcome; 1]> {
        let mut next = Some(Path {
            text_end: before.end,
            outcome: before,
            at,
            locals: SmallVec::new(),
            tests: SmallVec::new(),
            option: None,
            steps: 0,
            has_read_end: false,
            has_found_nothing: false,
        });
        let mut outcomes: SmallVec<[Outcome; 1]> = SmallVec::new();
        let mut first_lost = None;
        while let Some(mut path) = next {
            let exit = self.follow(code, &mut path);
            *self.work_left = self.work_left.saturating_sub(path.steps);
            // A loop that only checks the text may have thousands of paths, but has two outcomes.
            if outcomes.is_empty()
                && !self.waiting.is_empty()
                && let Some((effect, report)) = code.as_check(self.env.globals.len())
            {
                return outcomes_of_check(path.outcome, effect, report);
            }
            if let Some(exit) = exit {
                outcomes.push(Outcome { exit, ..path.outcome });
            } else if first_lost.is_none() {
                first_lost = Some(Outcome { end: path.text_end, ..path.outcome });
            }
            next = self.waiting.pop_front();
        }

        // If no path has ended, or some were left out, what the action does is not known.
        if outcomes.is_empty() {
            let lost = first_lost.expect("a path that gives no outcome is lost");
            outcomes.push(Outcome { exit: Exit::Emit(TerminalId::UNKNOWN), ..lost });
            self.is_cut_short = true;
        }
        if self.is_cut_short {
            for outcome in &mut outcomes {
                outcome.add_doubt(DoubtCause::TooComplex);
            }
        }
        outcomes
    }

    /// Runs `path` to its exit. Returns `None` if it loops for ever, or returns no possible token.
    fn follow(&mut self, code: &ActionCode, path: &mut Path) -> Option<Exit> {
        loop {
            path.steps += 1;
            if path.steps > code.steps.len() && !self.may_loop(path) {
                return None;
            }
            let step = &code.steps[path.at.index()];
            let mut next = step.next;
            match &step.instruction {
                Instruction::Branch { test, otherwise, is_loop_test } => {
                    if !self.test(test, *is_loop_test, path) {
                        next = *otherwise;
                    }
                }
                Instruction::LookUp(variable, arguments) => {
                    let token = self.look_up(arguments, code, path);
                    path.set(*variable, Value::Number(token));
                }
                Instruction::Return(token) => return self.returned(token, path).map(Exit::Emit),
                Instruction::Skip => return Some(Exit::Skip),
                Instruction::Reject => return Some(Exit::Reject),
                &Instruction::Fetch(variable) => {
                    return Some(Exit::Fetch { variable, resume: next });
                }
                instruction => self.execute(instruction, path),
            }
            path.at = next;
        }
    }

    fn may_loop(&self, path: &Path) -> bool {
        let read = path.outcome.end.max(path.text_end) - path.outcome.start;
        path.steps < (FREE_STEPS + STEPS_PER_BYTE * read).min(*self.work_left)
    }

    /// Carries out an instruction after which the next step always follows.
    fn execute(&mut self, instruction: &Instruction, path: &mut Path) {
        match instruction {
            Instruction::Set(variable, value) => {
                let value = self.evaluate(value, path);
                path.set(*variable, value);
            }
            Instruction::SetElement(array, [index, value]) => {
                let index = self.evaluate(index, path);
                let value = self.evaluate(value, path);
                path.outcome.state.set_element(*array, index, value);
            }
            Instruction::Begin(target) => {
                path.outcome.state.condition = self.condition(target, path);
            }
            Instruction::Push(target) => {
                let target = self.condition(target, path);
                let state = &mut path.outcome.state;
                state.stack.push(std::mem::replace(&mut state.condition, target));
            }
            Instruction::Pop => {
                let state = &mut path.outcome.state;
                state.condition = state.stack.pop().unwrap_or(ConditionId::INITIAL);
            }
            Instruction::ClearStack => path.outcome.state.stack.clear(),
            Instruction::More => path.outcome.carries = true,
            Instruction::Keep(length) => self.keep(length, path),
            Instruction::Input(variable) => {
                let byte = self.input(path);
                path.set(*variable, Value::Number(byte));
            }
            Instruction::Unput(byte) => self.unput(byte, path),
            Instruction::SetLineStart(flag) => {
                path.outcome.starts_line = self.test(flag, false, path);
            }
            Instruction::Include => {
                path.outcome.is_included = true;
                path.outcome.add_doubt(DoubtCause::Include);
            }
            Instruction::Echo => path.outcome.echoes = true,
            Instruction::Report(message) => {
                // `exit(1)` often follows the call that has the words.
                if path.outcome.report.as_ref().is_none_or(|earlier| earlier.text.is_none()) {
                    path.outcome.report = Some(Arc::clone(message));
                }
            }
            Instruction::Doubt(cause) => path.outcome.add_doubt(cause.clone()),
            Instruction::Jump => {}
            _ => unreachable!("`follow` handles the instructions that choose the next step"),
        }
    }

    fn evaluate(&self, expression: &Expression, path: &mut Path) -> Value {
        let state = &path.outcome.state;
        match expression {
            Expression::Constant(value) => *value,
            Expression::Token(terminal) => Value::Number(self.env.token_numbers[*terminal]),
            Expression::Variable(variable) => path.get(*variable),
            Expression::Element(array, index) => {
                let index = self.evaluate(index, path);
                path.outcome.state.element(*array, index)
            }
            Expression::Text => Value::input(path.outcome.start, path.text_end),
            Expression::Length => Value::Number((path.text_end - path.outcome.start) as i64),
            Expression::Condition => Value::Number(state.condition.0.into()),
            Expression::TopCondition => {
                Value::Number(state.stack.last().map_or(0, |it| it.0.into()))
            }
            Expression::StackDepth => Value::Number(state.stack.len() as i64),
            Expression::IsIncluded => Value::Number(path.outcome.is_included.into()),
            Expression::Byte(pointer) => self.memory.byte(self.evaluate(pointer, path)),
            Expression::Binary(operator, operands) => {
                let left = self.evaluate(&operands[0], path);
                let right = self.evaluate(&operands[1], path);
                self.apply(*operator, left, right)
            }
            Expression::Call(function, arguments) => {
                let values: SmallVec<[Value; 3]> =
                    arguments.iter().map(|argument| self.evaluate(argument, path)).collect();
                // Searching a long token in a loop must use up the path's steps.
                if *function == LibraryFunction::Find {
                    path.steps += values
                        .first()
                        .and_then(|&it| self.memory.string(it))
                        .map_or(0, |it| it.len() / 64);
                }
                self.memory.call(*function, &values)
            }
        }
    }

    /// Applies `operator`. Only C++ compares a string with a literal by `==`, and it means the
    /// text.
    fn apply(&self, operator: Operator, left: Value, right: Value) -> Value {
        if let (Value::Pointer { .. }, Value::Pointer { string: StringKind::Literal(_), .. }) =
            (left, right)
            && matches!(operator, Operator::Equal | Operator::Unequal)
        {
            let order = self.memory.call(LibraryFunction::Compare, &[left, right]);
            return operator.apply(order, Value::Number(0));
        }
        operator.apply(left, right)
    }

    /// Picks one of `count` options, and has a copy of `path` take each of the others later. The
    /// step must not have changed the path yet, since a copy runs it again.
    fn choose(&mut self, count: usize, path: &mut Path) -> usize {
        if let Some(option) = path.option.take() {
            return option;
        }
        for option in 1..count {
            if self.path_count == MAX_PATHS || *self.work_left == 0 {
                self.is_cut_short = true;
                break;
            }
            self.path_count += 1;
            *self.work_left = self.work_left.saturating_sub(path.outcome.state.size());
            self.waiting.push_back(Path { option: Some(option), ..path.clone() });
        }
        0
    }

    fn test(&mut self, test: &Expression, is_loop_test: bool, path: &mut Path) -> bool {
        let value = self.evaluate(test, path);
        if let Some(holds) = value.truth() {
            return holds;
        }
        let is_likely = value.likely() != 0;
        let text_length = path.text_end - path.outcome.start;
        if let Some(earlier) = path.tests.iter_mut().find(|earlier| earlier.at == path.at) {
            earlier.repeats += 1;
            if earlier.end != path.outcome.end {
                path.outcome.add_doubt(DoubtCause::ReadsOn);
            }
            // A guess could keep a loop going for ever, and most loops go once through the text.
            return is_likely && !(is_loop_test && earlier.repeats > text_length);
        }
        let holds = is_likely == (self.choose(2, path) == 0);
        path.tests.push(GuessedTest { at: path.at, repeats: 0, end: path.outcome.end });
        holds
    }

    /// The start condition that `target` stands for. A guess may be any of them.
    fn condition(&mut self, target: &Expression, path: &mut Path) -> ConditionId {
        let count = self.condition_count;
        let value = self.evaluate(target, path);
        let likely = usize::try_from(value.likely()).ok().filter(|&index| index < count);
        let option = if let Value::Number(_) = value { 0 } else { self.choose(count, path) };
        ConditionId::new((likely.unwrap_or(0) + option) % count)
    }

    /// Carries out `yyless(length)`. A guess may be any length, and so may what is counted in a
    /// loop that has gone by guesses.
    fn keep(&mut self, length: &Expression, path: &mut Path) {
        let whole = path.text_end - path.outcome.start;
        let length = self.evaluate(length, path);
        let mut kept = length.likely().clamp(0, whole as i64) as usize;
        let is_exact =
            matches!(length, Value::Number(_)) && path.tests.iter().all(|it| it.repeats == 0);
        if !is_exact && whole > 0 {
            kept = whole - (whole - kept + self.choose(whole, path)) % whole;
        }
        path.text_end = path.outcome.start + kept;
        path.outcome.end = path.text_end;
    }

    /// Carries out `input()`. At the end of the text, flex gives 0 since version 2.6.1 and gave
    /// `EOF` before. Giving one and then the other ends a loop that tests for either.
    fn input(&self, path: &mut Path) -> i64 {
        let Some(&byte) = self.memory.input.get(path.outcome.end) else {
            return if std::mem::replace(&mut path.has_read_end, true) { -1 } else { 0 };
        };
        path.outcome.end += 1;
        path.outcome.starts_line = byte == b'\n';
        byte.into()
    }

    /// Carries out `unput(byte)`. The input cannot be changed, so only the byte that was there can
    /// be given back.
    fn unput(&self, byte: &Expression, path: &mut Path) {
        let value = self.evaluate(byte, path);
        if path.has_read_end && matches!(value, Value::Number(..=0)) {
            return;
        }
        let before = self.memory.input[..path.outcome.end].last();
        if before.is_some_and(|&byte| value == Value::Number(byte.into())) {
            path.outcome.end -= 1;
        } else {
            path.outcome.add_doubt(DoubtCause::Unput);
        }
    }
}
