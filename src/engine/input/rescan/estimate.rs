//! A quick guess at which candidates change the scanner's state.
//!
//! Most candidates fail on the old tokens, and too many to scan each. Only one that changes the
//! state can do better on new tokens. So each terminal is scanned once in each state, by itself,
//! and the results are chained. A wrong guess can only lose a candidate: every winner is scanned.

use super::reading::CheckpointId;
use super::{FREE_WORK, Replacement, Rescanner};
use crate::engine::Position;
use crate::grammar::TerminalId;

impl Rescanner<'_> {
    /// Whether `change` seems to leave the scanner in another state than what it removes.
    pub fn changes_state(&mut self, change: &Replacement) -> bool {
        let Some(removed) = self.removed_indices(change) else { return false };
        let mut state = self.state.reading.tokens[removed.start - 1].checkpoint;
        for terminal in change.added_terminals(self.tape) {
            state = state.and_then(|it| self.successor(it, terminal));
        }
        state.is_none() || state != self.state.reading.tokens[removed.end - 1].checkpoint
    }

    /// Whether the scanner has one state between all the tokens from `first` to `last`, which no
    /// terminal seems to change. That is so if it has conditions only for comments and strings.
    pub fn is_steady(&mut self, first: Position, last: Position) -> bool {
        let Some((first, last)) = self.index_of(first).zip(self.index_of(last)) else {
            return false;
        };
        let tokens = &self.state.reading.tokens[first - 1..=last];
        let mut states = tokens.iter().filter_map(|it| it.checkpoint);
        let Some(state) = states.next() else { return false };
        if states.any(|other| other != state) {
            return false;
        }
        if let Some(&is_closed) = self.state.is_closed.get(&state) {
            return is_closed;
        }
        let mut terminals = self.language.vocabulary.wildcards.iter();
        let is_closed =
            terminals.all(|&it| self.successor(state, it).is_none_or(|next| next == state));
        self.state.is_closed.insert(state, is_closed);
        is_closed
    }

    /// The state after an example of `terminal` by itself. A terminal with no example keeps it.
    fn successor(&mut self, state: CheckpointId, terminal: TerminalId) -> Option<CheckpointId> {
        if let Some(&known) = self.state.successors.get(&(state, terminal)) {
            return known;
        }
        let texts = self.examples_of(terminal).texts.clone();
        let reading = &mut self.state.reading;
        let mut next = texts.is_empty().then_some(state);
        for text in &texts {
            let mut scan = self.lexer.resume(reading.checkpoint(state), text, 0, FREE_WORK);
            if scan.next_token(FREE_WORK).is_some_and(|token| token.terminal == terminal) {
                next = reading.checkpoint_of(&scan);
                break;
            }
        }
        self.state.successors.insert((state, terminal), next);
        next
    }
}
