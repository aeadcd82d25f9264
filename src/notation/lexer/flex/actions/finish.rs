//! Finishing the translation of a file: settling which values are tokens, slicing, numbering the
//! variables that are left, and telling which actions depend on a guess.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Translator;
use super::slice::slice;
use crate::lexer::{
    ActionCode, ConditionId, DoubtCause, Expression, Instruction, Label, LibraryFunction, Value,
    VariableId,
};
use crate::notation::c::unqualified;

/// What the lexer does for one piece of code.
#[derive(Clone)]
pub struct TranslatedAction {
    pub code: ActionCode,
    /// Why the code may have more than one outcome, if it may.
    pub doubt: Option<DoubtCause>,
}

/// The translated code of one file.
pub struct Translation {
    /// The actions, in the order in which they were added.
    pub actions: Vec<TranslatedAction>,
    /// The initial value of each variable that lasts.
    pub globals: Vec<Value>,
    /// The variables of `globals` that are the driver's local ones.
    pub driver_variables: Vec<VariableId>,
    pub literals: Vec<Box<[u8]>>,
    /// The start conditions that the code names, and whether any but outside code does.
    pub named_conditions: FxHashMap<ConditionId, bool>,
}

impl Translator<'_> {
    /// The names, without qualifiers, of the variables that steer the scanner in the code so far.
    pub fn steering_variables(&self) -> Vec<String> {
        let (_, read) = self.sliced();
        let names = read.ones().filter_map(|variable| self.variables.all[variable].name.as_deref());
        names.map(|name| unqualified(name).trim_end_matches("[]").to_owned()).collect()
    }

    fn sliced(&self) -> (Vec<ActionCode>, FixedBitSet) {
        let holds_token = self.token_variables();
        let aliased = self.variables.aliased();
        let mut actions = self.actions.clone();
        for step in actions.iter_mut().flat_map(|code| &mut code.steps) {
            match step.instruction {
                Instruction::LookUp(variable, _) if !holds_token[variable.index()] => {
                    step.instruction = Instruction::Set(variable, Expression::UNKNOWN);
                }
                Instruction::Set(variable, Expression::Constant(Value::Number(number @ 1..))) => {
                    if holds_token[variable.index()]
                        && let Some(terminal) = self.context.names.by_number(number)
                    {
                        step.instruction = Instruction::Set(variable, Expression::Token(terminal));
                    }
                }
                _ => {}
            }
            if let Instruction::Set(variable, value) = &mut step.instruction
                && (self.is_shared(*variable) || aliased[variable.index()])
                // Only the scanner knows its start conditions, so no other file sets a saved one.
                && *value != Expression::Condition
            {
                *value = Expression::Call(LibraryFunction::Shared, vec![value.clone()]);
            }
        }
        slice(&actions, self.variables.all.len())
    }

    /// The variables whose value may be returned as a token.
    fn token_variables(&self) -> FixedBitSet {
        let mut copied_from: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
        let mut pending = Vec::new();
        for instruction in self.actions.iter().flat_map(ActionCode::instructions) {
            match *instruction {
                Instruction::Return(Expression::Variable(variable)) => pending.push(variable),
                Instruction::Set(target, Expression::Variable(source)) => {
                    copied_from.entry(target).or_default().push(source);
                }
                _ => {}
            }
        }
        let mut holds_token = FixedBitSet::with_capacity(self.variables.all.len());
        while let Some(variable) = pending.pop() {
            if !holds_token.put(variable.index()) {
                pending.extend(copied_from.remove(&variable).unwrap_or_default());
            }
        }
        holds_token
    }

    pub fn finish(mut self) -> Translation {
        let (mut actions, mut used) = self.sliced();
        let instructions = actions.iter().flat_map(ActionCode::instructions);
        used.extend(instructions.filter_map(Instruction::target).map(VariableId::index));

        // The variables that last come first. Each action numbers its own after them.
        let mut lasting = FxHashMap::default();
        let mut globals = Vec::new();
        let mut driver_variables = Vec::new();
        let mut is_guess = FixedBitSet::with_capacity(used.len());
        for variable in used.ones().map(VariableId::new) {
            if self.variables.all[variable].is_lasting {
                let number = VariableId::new(globals.len());
                let value = self.initial_value(variable);
                lasting.insert(variable, number);
                globals.push(value);
                if self.variables.all[variable].name.is_some() {
                    is_guess.set(variable.index(), matches!(value, Value::Guess(_)));
                } else {
                    driver_variables.push(number);
                }
            }
        }
        spread_guesses(&actions, &mut is_guess);
        let doubts: Vec<_> = actions.iter().map(|code| doubt_of(code, &is_guess)).collect();
        for code in &mut actions {
            let mut locals = FxHashMap::default();
            code.renumber_variables(&mut |variable| {
                let next_local = VariableId::new(globals.len() + locals.len());
                *lasting
                    .get(&variable)
                    .unwrap_or_else(|| locals.entry(variable).or_insert(next_local))
            });
        }

        let action = |(code, doubt)| TranslatedAction { code, doubt };
        Translation {
            actions: actions.into_iter().zip(doubts).map(action).collect(),
            globals,
            driver_variables,
            literals: self.literals.into_values().collect(),
            named_conditions: self.named_conditions,
        }
    }
}

fn may_be_guess(expression: &Expression, is_guess: &FixedBitSet) -> bool {
    expression.any(|part| match part {
        Expression::Call(LibraryFunction::Shared | LibraryFunction::Overwritten, _) => true,
        Expression::Constant(value) => matches!(value, Value::Guess(_)),
        Expression::Variable(variable) | Expression::Element(variable, _) => {
            is_guess[variable.index()]
        }
        _ => false,
    })
}

/// Adds to `is_guess` the variables that may get a guess from another. The result only serves the
/// warnings, so a few rounds are enough.
fn spread_guesses(actions: &[ActionCode], is_guess: &mut FixedBitSet) {
    const ROUNDS: usize = 3;
    for _ in 0..ROUNDS {
        for instruction in actions.iter().flat_map(ActionCode::instructions) {
            if let Some(target) = instruction.target()
                && instruction.operands().iter().any(|it| may_be_guess(it, is_guess))
            {
                is_guess.insert(target.index());
            }
        }
    }
}

/// The gravest reason why `code` may have several outcomes. A test that only leads to an error,
/// such as a check for overflow, is none.
fn doubt_of(code: &ActionCode, is_guess: &FixedBitSet) -> Option<DoubtCause> {
    let reports = |label: Label| matches!(code.steps[label].instruction, Instruction::Report(_));
    let mut causes = Vec::new();
    for step in &code.steps {
        let has_guess = step.instruction.operands().iter().any(|it| may_be_guess(it, is_guess));
        causes.extend(match &step.instruction {
            Instruction::Doubt(cause) => Some(cause.clone()),
            Instruction::Include => Some(DoubtCause::Include),
            Instruction::LookUp(..) => Some(DoubtCause::LookUp),
            _ if !has_guess => None,
            Instruction::Return(_) => Some(DoubtCause::LookUp),
            Instruction::Branch { otherwise, .. } if reports(step.next) || reports(*otherwise) => {
                None
            }
            Instruction::Set(..) | Instruction::SetElement(..) => None,
            _ => Some(DoubtCause::Test),
        });
    }
    causes.into_iter().max_by_key(|cause| (*cause == DoubtCause::LookUp, cause.hides_tokens()))
}
