//! The integer variables of actions, and which of them can be followed.

use rustc_hash::FxHashSet;

use super::Translator;
use super::values::operator_named;
use crate::lexer::{ActionCode, VariableId};
use crate::notation::c::{AstKind, AstNode};

/// How the translated code of one round uses a variable.
pub(super) struct VariableUse {
    /// The name that [`Translator::full_name`] gives the variable.
    name: String,
    is_read: bool,
    is_set: bool,
}

impl Translator<'_> {
    /// The name by which a variable is known in every round. For a local variable, it includes
    /// the path of the call.
    fn full_name(&self, name: &str) -> String {
        if self.frame.locals.contains_key(name) {
            format!("{name} {}", self.frame.path)
        } else {
            name.to_owned()
        }
    }

    /// The number of the variable `name`, if this round follows it.
    fn variable_id(&mut self, name: &str) -> Option<VariableId> {
        let name = self.full_name(name);
        if self.followed.is_some_and(|followed| !followed.contains(&name)) {
            return None;
        }
        Some(*self.variable_ids.entry(name).or_insert_with_key(|name| {
            self.variables.push(VariableUse { name: name.clone(), is_read: false, is_set: false });
            VariableId::new(self.variables.len() - 1)
        }))
    }

    /// The code that reads `name`, if that variable is followed.
    pub(super) fn read_variable(&mut self, name: &str) -> Option<ActionCode> {
        let variable = self.variable_id(name)?;
        self.variables[variable].is_read = true;
        Some(ActionCode::Get(variable))
    }

    /// The step for `name = value`, `name += value` or `name -= value`, if `name` is followed.
    /// Any other `operator`, or a `value` that is not known, invalidates the variable.
    pub(super) fn assignment(
        &mut self,
        name: &str,
        operator: &str,
        value: Option<ActionCode>,
    ) -> Option<ActionCode> {
        let variable = self.variable_id(name)?;
        self.variables[variable].is_set = true;
        let arithmetic = operator_named(operator.trim_end_matches('='));
        let new_value = match (value, arithmetic) {
            (Some(value), _) if operator == "=" => value,
            (Some(value), Some(arithmetic)) => {
                ActionCode::binary(arithmetic, ActionCode::Get(variable), value)
            }
            _ => {
                self.invalidate(name);
                return None;
            }
        };
        Some(ActionCode::Set(variable, new_value.into()))
    }

    /// Records that `name` changes in a way that is not understood, so the next round drops it.
    pub(super) fn invalidate(&mut self, name: &str) {
        self.invalidated.insert(self.full_name(name));
    }

    /// Does what [`Self::invalidate`] does, for a variable in code that is already translated.
    pub(super) fn invalidate_id(&mut self, variable: VariableId) {
        self.invalidated.insert(self.variables[variable].name.clone());
    }

    /// At the end of a round, the variables that are both read and set, and whose initial value
    /// and every change are understood.
    pub(super) fn followable_variables(&mut self) -> FxHashSet<String> {
        // A function that no action calls is there for the parser to call, at times that are not
        // known. It is harmless only if it merely resets a variable, as before a new input.
        for (name, function) in &self.context.globals.functions {
            if !self.called_functions.contains(name.as_str()) {
                let others = function.body.preorder().filter(|node| !is_reset(node));
                self.invalidated.extend(others.filter_map(AstNode::changed_name).map(String::from));
            }
        }
        let is_followable = |variable: &&VariableUse| {
            variable.is_read
                && variable.is_set
                && !self.invalidated.contains(&variable.name)
                && self.initial_value(&variable.name).is_some()
        };
        self.variables.iter().filter(is_followable).map(|it| it.name.clone()).collect()
    }

    /// The initial value of each variable, after a round in which all of them were followable.
    pub(super) fn initial_values(&self) -> Vec<i64> {
        let values = self.variables.iter().map(|variable| self.initial_value(&variable.name));
        values.map(|value| value.expect("a followable variable has an initial value")).collect()
    }

    /// The value of a variable before the first match, if that is known.
    fn initial_value(&self, name: &str) -> Option<i64> {
        let Some(node) = self.context.globals.initial_values.get(name) else { return Some(0) };
        match (&node.kind, &node.children[..]) {
            (AstKind::Number(number) | AstKind::Character(number), _) => Some(*number),
            (AstKind::Unary("-"), [AstNode { kind: AstKind::Number(number), .. }]) => Some(-number),
            (AstKind::Name(name), _) => match self.constant(name)? {
                ActionCode::Number(number) => Some(number),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Whether `node` is `x = 0` or `x = INITIAL`.
fn is_reset(node: &AstNode) -> bool {
    let (AstKind::Assign("="), [_, value]) = (&node.kind, &node.children[..]) else { return false };
    value.kind == AstKind::Number(0) || value.name() == Some("INITIAL")
}
