//! One run of an action, with its local variables.

use smallvec::SmallVec;

use crate::lexer::action::{Label, Outcome, Value, VariableId};

/// A test on a guess that a path has made.
#[derive(Clone, Copy)]
pub struct GuessedTest {
    pub at: Label,
    /// How often the path has come back to the test.
    pub repeats: usize,
    /// How far the path had read at the time.
    pub end: usize,
}

/// One run of an action, under way.
#[derive(Clone)]
pub struct Path {
    pub outcome: Outcome,
    pub at: Label,
    /// The end of the matched text. `input()` and `unput` do not move it.
    pub text_end: usize,
    pub locals: SmallVec<[Value; 4]>,
    pub tests: SmallVec<[GuessedTest; 2]>,
    /// Which option to take at the step `at`, if the path was copied there.
    pub option: Option<usize>,
    pub steps: usize,
    /// Whether `input()` has met the end of the text.
    pub has_read_end: bool,
    /// Whether a look-up has found nothing. Its result is then no token to return.
    pub has_found_nothing: bool,
}

impl Path {
    pub fn get(&self, variable: VariableId) -> Value {
        let globals = &self.outcome.state.globals;
        match variable.index().checked_sub(globals.len()) {
            Some(local) => self.locals.get(local).copied().unwrap_or(Value::Guess(0)),
            None => globals[variable],
        }
    }

    pub fn set(&mut self, variable: VariableId, value: Value) {
        let globals = &mut self.outcome.state.globals;
        let Some(local) = variable.index().checked_sub(globals.len()) else {
            globals[variable] = value;
            return;
        };
        if self.locals.len() <= local {
            self.locals.resize(local + 1, Value::Guess(0));
        }
        self.locals[local] = value;
    }
}
