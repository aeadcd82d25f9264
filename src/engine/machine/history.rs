//! The parser's latest moves, kept so that a repair can take them back.
//!
//! The moves *on* a token are those made while it is the current token, up to and with its shift:
//!
//! ```text
//! shift id │ reduce F → id, reduce T → F, shift * │ shift id │ reduce F → id
//! on id    │ on *                                 │ on id    │ on the current token
//! ```
//!
//! Here, putting back the last `id` takes back 2 moves, and putting back `*` as well takes back 5.

use crate::engine::Position;
use crate::engine::stack::Move;
use crate::grammar::MAX_K;

/// The number of moves that are always kept: enough for the tokens that ranked repair may edit.
const KEPT_MOVES: usize = 1 << 15;
/// A repair may always take back this many moves, whatever is left of the budget.
const FREE_UNDO: usize = 256;
/// The budget for undoing is this, plus [`UNDO_BUDGET_PER_TOKEN`] for each token of the input.
const BASE_UNDO_BUDGET: usize = 1_000_000;
const UNDO_BUDGET_PER_TOKEN: usize = 16;

/// The latest moves since the start of the parse, or since the last recovery.
#[derive(Debug)]
pub struct History {
    moves: Vec<Move>,
    /// The length beyond which old moves are dropped.
    trim_at: usize,
    /// How many more moves repairs may take back. One token can reduce the whole stack, and if
    /// every error undid that only to have it redone, the parse would take quadratic time.
    undo_budget: usize,
}

/// A shifted token that a repair can put back in the input.
#[derive(Clone, Copy, Debug)]
pub struct ShiftedToken {
    pub position: Position,
    /// The number of moves made on this token and since, all of which must be taken back.
    pub moves_to_undo: usize,
}

/// Shifted tokens whose moves may have depended on a later token, as with k > 1 or `--glr`.
/// If a repair changes that later token, they must be parsed again.
#[derive(Debug)]
pub struct ProvisionalTokens {
    /// The tokens, in the order of the input.
    pub positions: Vec<Position>,
    /// The number of moves made on them.
    pub moves: usize,
}

impl History {
    /// An empty history for an input of `token_count` tokens.
    pub fn new(token_count: usize) -> Self {
        Self {
            moves: Vec::new(),
            trim_at: 2 * KEPT_MOVES,
            undo_budget: BASE_UNDO_BUDGET + UNDO_BUDGET_PER_TOKEN * token_count,
        }
    }

    #[inline]
    pub fn record(&mut self, made: Move) {
        self.moves.push(made);
    }

    pub fn pop(&mut self) -> Option<Move> {
        self.moves.pop()
    }

    pub fn clear(&mut self) {
        self.moves.clear();
    }

    /// Drops old tokens, each with all its moves, if the history has grown long. Before the last
    /// [`KEPT_MOVES`], it keeps [`MAX_K`] more tokens, since those may be provisional.
    pub fn trim(&mut self) {
        if self.moves.len() <= self.trim_at {
            return;
        }
        let old = &self.moves[..self.moves.len() - KEPT_MOVES];
        let mut shifts = (0..old.len()).rev().filter(|&it| old[it].is_shift());
        if let Some(last_dropped) = shifts.nth(MAX_K) {
            self.moves.drain(..=last_dropped);
        }
        self.trim_at = 2 * self.moves.len();
    }

    /// The last `count` moves, oldest first.
    pub fn last(&self, count: usize) -> &[Move] {
        &self.moves[self.moves.len() - count..]
    }

    pub fn latest_first(&self) -> impl Iterator<Item = Move> {
        self.moves.iter().rev().copied()
    }

    /// The number of moves made since the last shift.
    pub fn moves_on_current_token(&self) -> usize {
        self.moves.iter().rev().take_while(|it| !it.is_shift()).count()
    }

    /// Whether any token was shifted since the start, or since the last recovery.
    pub fn has_shift(&self) -> bool {
        self.moves_on_current_token() < self.moves.len()
    }

    /// Each token that can be put back within the budget, latest first.
    pub fn shifted_tokens(&self) -> impl Iterator<Item = ShiftedToken> {
        let reachable = self.last(self.undo_budget.max(FREE_UNDO).min(self.moves.len()));
        let is_cut_off = reachable.len() < self.moves.len();
        let mut moves_by_token = reachable.split_inclusive(|it| it.is_shift()).rev();
        let mut moves_to_undo = 0;
        std::iter::from_fn(move || {
            loop {
                let moves = moves_by_token.next()?;
                moves_to_undo += moves.len();
                // The oldest token within reach may have more moves that are out of reach.
                if is_cut_off && moves_to_undo == reachable.len() {
                    return None;
                }
                // Only the moves on the current token do not end with a shift.
                if let Some(&Move::Shift { position, .. }) = moves.last() {
                    return Some(ShiftedToken { position, moves_to_undo });
                }
            }
        })
    }

    /// The tokens that were provisional `moves_ago` moves ago. Of the `lookahead_len` − 1 tokens
    /// shifted last before then, they start at the earliest whose moves looked beyond it.
    pub fn provisional_tokens(&self, moves_ago: usize, lookahead_len: usize) -> ProvisionalTokens {
        let earlier = &self.moves[..self.moves.len() - moves_ago];
        let moves_by_token = earlier.split_inclusive(|it| it.is_shift()).rev();
        let mut positions = Vec::new();
        let mut moves_seen = 0;
        let mut provisional_count = 0;
        let mut provisional_moves = 0;
        for moves in moves_by_token.take(lookahead_len - 1) {
            let Some(&Move::Shift { position, used_later_tokens, .. }) = moves.last() else {
                break;
            };
            positions.push(position);
            moves_seen += moves.len();
            if used_later_tokens {
                provisional_count = positions.len();
                provisional_moves = moves_seen;
            }
        }
        positions.truncate(provisional_count);
        positions.reverse();
        ProvisionalTokens { positions, moves: provisional_moves }
    }

    /// Under `--glr`, the tokens that were provisional `moves_ago` moves ago: those shifted since
    /// the parse last had only one stack.
    pub fn tokens_in_split(&self, moves_ago: usize) -> ProvisionalTokens {
        let earlier = &self.moves[..self.moves.len() - moves_ago];
        let mut split = ProvisionalTokens { positions: Vec::new(), moves: 0 };
        for moves in earlier.split_inclusive(|it| it.is_shift()).rev() {
            let Some(&Move::Shift { position, used_later_tokens: true, .. }) = moves.last() else {
                break;
            };
            split.positions.push(position);
            split.moves += moves.len();
        }
        split.positions.reverse();
        split
    }

    /// Charges the budget for a repair that takes back `count` moves made on earlier tokens. Up to
    /// [`FREE_UNDO`] moves may be taken back with no budget left.
    pub fn charge_undo(&mut self, count: usize) {
        self.undo_budget = self.undo_budget.saturating_sub(count);
    }
}
