//! The parser's latest moves, so that a repair can take them back.

use crate::engine::Position;
use crate::engine::stack::Move;
use crate::grammar::MAX_K;

/// Enough for the tokens that ranked repair looks back over.
const KEPT: usize = 1 << 15;
/// Going back over so many moves is always allowed.
const FREE: usize = 256;

#[derive(Debug)]
pub struct History {
    moves: Vec<Move>,
    trim_at: usize,
    /// One token can reduce the whole stack. If every error took that back, to have it done again,
    /// time would be quadratic; so only this many more moves may be taken back in long runs.
    allowance: usize,
}

impl History {
    pub fn new(tokens: usize) -> Self {
        Self { moves: Vec::new(), trim_at: 2 * KEPT, allowance: 1_000_000 + 16 * tokens }
    }

    #[inline]
    pub fn record(&mut self, made: Move) {
        self.moves.push(made);
    }

    /// Forgets old tokens, each with all its moves.
    pub fn trim(&mut self) {
        if self.moves.len() > self.trim_at {
            let old = &self.moves[..self.moves.len() - KEPT];
            let mut shifts = (0..old.len()).rev().filter(|&it| old[it].is_shift());
            self.moves.drain(..shifts.nth(MAX_K).map_or(0, |it| it + 1));
            self.trim_at = 2 * self.moves.len();
        }
    }

    pub fn clear(&mut self) {
        self.moves.clear();
    }

    /// The last `count` moves.
    pub fn last(&self, count: usize) -> &[Move] {
        &self.moves[self.moves.len() - count..]
    }

    /// The number of moves made on the current token.
    pub fn on_current_token(&self) -> usize {
        self.moves.iter().rev().take_while(|it| !it.is_shift()).count()
    }

    /// Whether any token was shifted since the start, or since the last recovery.
    pub fn has_token(&self) -> bool {
        self.on_current_token() < self.moves.len()
    }

    /// Each token that can be put back, last first, with the number of moves to take back for that.
    pub fn tokens(&self) -> impl Iterator<Item = (Position, usize)> {
        let oldest = self.moves.len().saturating_sub(self.allowance.max(FREE));
        let mut tokens = self.moves[oldest..].split_inclusive(|it| it.is_shift()).rev();
        let mut count = 0;
        std::iter::from_fn(move || {
            loop {
                let moves = tokens.next()?;
                count += moves.len();
                let is_whole = oldest == 0 || count < self.moves.len() - oldest;
                if let Some(&Move::Shift { position, .. }) = moves.last() {
                    return is_whole.then_some((position, count));
                }
            }
        })
    }

    /// Before the last `moves`, the tokens from the earliest whose moves may have seen the next one, with
    /// `reach` tokens of lookahead; and the number of their moves.
    pub fn unsettled(&self, moves: usize, reach: usize) -> (usize, Vec<Position>) {
        let earlier = self.moves[..self.moves.len() - moves].split_inclusive(|it| it.is_shift());
        let (mut tokens, mut count, mut found) = (Vec::new(), 0, (0, 0));
        for moves in earlier.rev().take(reach - 1) {
            let Some(&Move::Shift { position, peeked, .. }) = moves.last() else { break };
            tokens.push(position);
            count += moves.len();
            found = if peeked { (count, tokens.len()) } else { found };
        }
        (found.0, tokens.drain(..found.1).rev().collect())
    }

    pub fn pop(&mut self) -> Option<Move> {
        self.moves.pop()
    }

    /// Notes that a repair takes back `count` moves made on earlier tokens.
    pub fn charge(&mut self, count: usize) {
        self.allowance = self.allowance.saturating_sub(count);
    }
}
