//! Detecting a parser that reduces for ever, which the resolution of a conflict can cause.
//!
//! A limit on the number of moves will not do, because a correct parser may reduce a million times
//! on one token. But as long as an entry stays on the stack, what happens above it depends only on
//! its state and on the state above it. So if the same two states come to the top again, and the
//! stack was never lower in between, they will keep coming for ever.
//!
//! ```text
//! S → L      L → I | I L      I → x | ε          the current token is $
//!
//! move             stack
//! reduce I → x     0 3        state 3 has L → I • and L → I • L, and chooses I → •
//! reduce I → ε     0 3 3
//! reduce I → ε     0 3 3 3    3 3 is on top again: a loop of one move
//! ```
//!
//! The guard remembers only one pair of states. It replaces that checkpoint at doubling intervals,
//! as in Brent's cycle detection, and whenever the stack drops below it.

use super::TopStates;

/// Watches the moves made on one token.
#[derive(Clone, Copy, Debug, Default)]
pub struct LoopGuard {
    checkpoint: Option<Checkpoint>,
    moves: usize,
}

/// The top of the stack after an earlier move.
#[derive(Clone, Copy, Debug)]
struct Checkpoint {
    states: TopStates,
    depth: usize,
    /// The number of moves made up to then.
    moves: usize,
}

impl LoopGuard {
    /// Notes the stack after a move. If the move closes a loop, returns its length in moves.
    #[inline]
    pub fn after_move(&mut self, states: TopStates, depth: usize) -> Option<usize> {
        self.moves += 1;
        if let Some(checkpoint) = self.checkpoint
            && depth >= checkpoint.depth
        {
            if states == checkpoint.states {
                return Some(self.moves - checkpoint.moves);
            }
            if !self.moves.is_power_of_two() {
                return None;
            }
        }
        self.checkpoint = Some(Checkpoint { states, depth, moves: self.moves });
        None
    }
}
