//! What actions keep from one match to the next.

use std::collections::BTreeMap;

use super::{Value, VariableId};
use crate::lexer::{ConditionId, TokenDefinitions};

/// How much of the stack of start conditions a trial copies. It looks only a few characters ahead.
const TRIAL_STACK_DEPTH: usize = 16;

/// The most elements of arrays that are kept. An array that needs more is not followed.
const MAX_ELEMENTS: usize = 1024;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ActionState {
    /// The current start condition.
    pub condition: ConditionId,
    /// The start conditions that `yy_push_state` has saved.
    pub stack: Vec<ConditionId>,
    /// The value of each global variable. For an array, it is that of the elements not yet set.
    pub globals: Vec<Value>,
    elements: BTreeMap<(VariableId, i64), Value>,
}

impl ActionState {
    /// The state at the start of a scan.
    pub fn new(definitions: &TokenDefinitions) -> Self {
        let globals = definitions.actions.globals.clone();
        Self { condition: definitions.first_condition, globals, ..Self::default() }
    }

    /// A copy on which actions can be tried. It leaves out the bottom of a deep stack, so that
    /// making it takes constant time.
    pub fn copy_for_trial(&self) -> Self {
        Self {
            condition: self.condition,
            stack: self.stack[self.stack.len().saturating_sub(TRIAL_STACK_DEPTH)..].to_vec(),
            globals: self.globals.clone(),
            elements: self.elements.clone(),
        }
    }

    /// The work of copying or comparing the state.
    pub fn size(&self) -> usize {
        1 + self.stack.len() + self.globals.len() + self.elements.len()
    }

    pub(super) fn element(&self, array: VariableId, index: Value) -> Value {
        match index {
            Value::Number(index) => {
                self.elements.get(&(array, index)).copied().unwrap_or(self.globals[array])
            }
            _ => Value::Guess(0),
        }
    }

    pub(super) fn set_element(&mut self, array: VariableId, index: Value, value: Value) {
        if let Value::Number(index) = index
            && self.elements.len() < MAX_ELEMENTS
        {
            self.elements.insert((array, index), value);
        } else {
            self.forget(array);
        }
    }

    /// Makes every element of `array` a guess.
    fn forget(&mut self, array: VariableId) {
        self.elements.retain(|&(owner, _), _| owner != array);
        self.globals[array] = Value::Guess(0);
    }

    /// Whether the two states differ in nothing but their variables.
    pub fn has_conditions_of(&self, other: &Self) -> bool {
        self.condition == other.condition && self.stack == other.stack
    }

    /// Makes this state stand for `other` too: each variable in which they differ becomes a guess.
    pub fn join(&mut self, other: &Self) {
        let keys: Vec<_> = self.elements.keys().chain(other.elements.keys()).copied().collect();
        for (array, index) in keys {
            let own = self.element(array, Value::Number(index));
            if own != other.element(array, Value::Number(index)) {
                self.elements.insert((array, index), Value::Guess(own.likely()));
            }
        }
        for (own, other) in self.globals.iter_mut().zip(&other.globals) {
            if own != other {
                *own = Value::Guess(own.likely());
            }
        }
    }
}
