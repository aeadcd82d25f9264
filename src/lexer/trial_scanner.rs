//! A scanner that lexical correction can feed one character at a time, to test a candidate.
//!
//! The real scanner backs up when a long match fails, and a trial scanner cannot. So it follows,
//! all at once, every match that may yet prove to be the real one: the longest match, the match
//! that would start where that one last accepted, and so on. With the rules `ab`, `cd` and `abcde`:
//!
//! ```text
//! read   open matches
//! a      "a"
//! b      "ab", ""             "ab" accepts, so a new match may start after it
//! c      "abc", "c"
//! d      "abcd", "cd", ""     "cd" accepts
//! a      "a"                  the first two have failed, so the text is ab cd a…
//! ```

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::action::ActionState;
use super::{ClassId, DfaState, Lexer};
use crate::text::display::tail;

/// An action sees at most this many bytes of the part of its match that came before the trial.
const MAX_PREFIX_BYTES: usize = 32;

/// A match that is still being read.
#[derive(Clone)]
struct OpenMatch {
    state: DfaState,
    /// Where the match starts in the trial scanner's text.
    start: usize,
    /// The state of the actions when the match began.
    action_state: Rc<ActionState>,
}

/// A copy of the scanner that only tells whether a text can be cut into tokens.
#[derive(Clone)]
pub struct TrialScanner<'a> {
    lexer: &'a Lexer,
    /// The end of the match that was under way, and then the characters fed.
    text: SmallVec<[u8; 2 * MAX_PREFIX_BYTES]>,
    /// The open matches, longest first. Each is the real one only if all those before it fail.
    open: SmallVec<[OpenMatch; 2]>,
}

impl<'a> TrialScanner<'a> {
    /// A trial scanner in `state`, which the match under way has reached by reading `prefix`.
    pub(super) fn new(
        lexer: &'a Lexer,
        state: DfaState,
        prefix: &str,
        action_state: ActionState,
    ) -> Self {
        let open = smallvec![OpenMatch { state, start: 0, action_state: Rc::new(action_state) }];
        let text = lexer.dfa.classes.bytes_of(tail(prefix, MAX_PREFIX_BYTES))[..].into();
        Self { lexer, text, open }
    }

    /// Feeds `c`, and returns whether the text can still be cut into tokens.
    pub fn read(&mut self, c: char) -> bool {
        let classes = &self.lexer.dfa.classes;
        let mut buffer = [0; 4];
        let bytes = classes.bytes_of(c.encode_utf8(&mut buffer));
        if classes.splits_characters() {
            bytes.iter().all(|&byte| self.step(classes.of(byte.into()), &[byte]))
        } else {
            self.step(classes.of_whole(c), &bytes)
        }
    }

    /// Makes one step of the DFA, on `bytes` of `class`. Returns what [`read`](Self::read) does.
    fn step(&mut self, class: ClassId, bytes: &[u8]) -> bool {
        let dfa = &self.lexer.dfa;
        self.text.extend_from_slice(bytes);
        self.open.retain(|open| {
            open.state = dfa.next(open.state, class);
            open.state != DfaState::DEAD
        });

        if let Some((index, rule)) = self.longest_accepting() {
            // The scanner would never back up past this match, so the shorter ones are dropped.
            self.open.truncate(index + 1);
            let OpenMatch { state, start, mut action_state } = self.open[index].clone();
            if !self.lexer.yields_unknown(rule, &self.text[start..], &mut action_state) {
                // The next token may start here.
                let state = dfa.start(action_state.condition, bytes == b"\n");
                self.open.push(OpenMatch { state, start: self.text.len(), action_state });
            } else if dfa.transitions(state).next().is_none() {
                // The match is an unknown token, and cannot grow into anything else.
                self.open.pop();
            }
        }
        !self.open.is_empty()
    }

    /// The index of the longest open match that is in an accepting state, and the rule it accepts.
    fn longest_accepting(&self) -> Option<(usize, usize)> {
        let mut open = self.open.iter().enumerate();
        open.find_map(|(index, open)| Some((index, self.lexer.dfa.accepted_rule(open.state)?)))
    }

    /// Whether the text can end here, because a token has just ended.
    pub fn is_complete(&self) -> bool {
        self.open.iter().any(|open| open.start == self.text.len())
    }
}
