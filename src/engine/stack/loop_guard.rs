//! Detecting a parser that reduces for ever, which a settled conflict can cause.
//!
//! Counting moves will not do: a sound parser may reduce a million times on one token. But while the
//! stack keeps some entry, what happens above that entry depends on it and on the state above it
//! alone. If the same two states come up again, no lower, they will for ever. The pair to watch for
//! is renewed at doubling intervals, as in Brent's cycle finding.

use crate::table::StateId;

#[derive(Clone, Copy, Debug, Default)]
pub struct LoopGuard {
    /// The two top states, the depth of the stack, and the number of moves at that time.
    watched: Option<((StateId, StateId), usize, usize)>,
    moves: usize,
}

impl LoopGuard {
    /// Takes the two top states and the depth after a move. Gives the loop's length, once it closes.
    #[inline]
    pub fn after_move(&mut self, pair: (StateId, StateId), depth: usize) -> Option<usize> {
        self.moves += 1;
        match self.watched {
            Some((watched, floor, since)) if depth >= floor && pair == watched => {
                return Some(self.moves - since);
            }
            Some((_, floor, _)) if depth >= floor && !self.moves.is_power_of_two() => {}
            _ => self.watched = Some((pair, depth, self.moves)),
        }
        None
    }
}
