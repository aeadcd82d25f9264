//! The scanner as a trial parser, which lexical correction feeds one character at a time.
//!
//! The scanner backs up, and a probe cannot. So it follows at once each reading that may yet be the
//! true one: the longest match, the match that would start where that one last accepted, and so on.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::action::ActionState;
use super::{DfaState, Lexer};
use crate::text::display::tail;

/// How much of the match before the error an action is shown.
const PREFIX_BYTES: usize = 32;

#[derive(Clone)]
struct Reading {
    state: DfaState,
    /// Where its match starts in the probe's text.
    start: usize,
    memory: Rc<ActionState>,
}

#[derive(Clone)]
pub struct TrialScanner<'a> {
    lexer: &'a Lexer,
    text: SmallVec<[u8; 2 * PREFIX_BYTES]>,
    /// Each counts only if those before it come to nothing.
    readings: SmallVec<[Reading; 2]>,
}

impl<'a> TrialScanner<'a> {
    /// In `state`, which the match under way has reached by `prefix`.
    pub(super) fn new(
        lexer: &'a Lexer,
        state: DfaState,
        prefix: &str,
        memory: ActionState,
    ) -> Self {
        let readings = smallvec![Reading { state, start: 0, memory: Rc::new(memory) }];
        Self { lexer, text: tail(prefix, PREFIX_BYTES).as_bytes().into(), readings }
    }

    /// Tells whether the text can still be cut into tokens.
    pub fn read(&mut self, c: char) -> bool {
        let dfa = &self.lexer.dfa;
        self.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
        self.readings.retain(|reading| {
            reading.state = dfa.read(reading.state, c);
            reading.state != DfaState::DEAD
        });
        let accepted = |(index, it): (usize, &Reading)| Some((index, dfa.accepted_rule(it.state)?));
        if let Some((index, rule)) = self.readings.iter().enumerate().find_map(accepted) {
            self.readings.truncate(index + 1);
            let Reading { state, start, mut memory } = self.readings[index].clone();
            if !self.lexer.is_fault(rule, &self.text[start..], &mut memory) {
                let state = dfa.start(memory.condition, c == '\n');
                self.readings.push(Reading { state, start: self.text.len(), memory });
            } else if dfa.transitions(state).next().is_none() {
                self.readings.pop();
            }
        }
        !self.readings.is_empty()
    }

    /// Whether the text can end here.
    pub fn is_complete(&self) -> bool {
        self.readings.iter().any(|reading| reading.start == self.text.len())
    }
}
