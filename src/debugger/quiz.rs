//! Quiz mode: the next step is hidden until it is guessed.

use std::collections::BTreeMap;

use super::Session;
use crate::explain::quiz::{Question, question};
use crate::optimize::Stage;

/// The score of a quiz that is under way.
pub struct Quiz {
    /// For each moment that was asked about, whether the first guess was right.
    first_guesses: BTreeMap<usize, bool>,
    /// The stage that ran before the quiz and runs again after it. A quiz asks about the table.
    pub suspended_stage: Option<Stage>,
}

impl Quiz {
    pub fn new(suspended_stage: Option<Stage>) -> Self {
        Self { first_guesses: BTreeMap::new(), suspended_stage }
    }

    pub fn clear_score(&mut self) {
        self.first_guesses.clear();
    }

    /// How many first guesses were right, and of how many: `3 of 4`.
    pub fn score(&self) -> String {
        let right = self.first_guesses.values().filter(|&&is_right| is_right).count();
        format!("{right} of {}", self.first_guesses.len())
    }
}

impl Session {
    /// What the quiz asks at the moment on show, if a quiz is under way and has a question there.
    pub fn question(&self) -> Option<Question> {
        match self.quiz {
            Some(_) => question(&self.timeline, self.moment),
            None => None,
        }
    }

    /// Scores a guess at the moment on show. Only the first guess at each moment counts.
    pub fn record_guess(&mut self, is_right: bool) {
        if let Some(quiz) = &mut self.quiz {
            quiz.first_guesses.entry(self.moment).or_insert(is_right);
        }
    }
}
