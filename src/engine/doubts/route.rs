//! What one search is asked for, and what it finds.

use std::rc::Rc;

use super::remote::RemoteReading;
use crate::engine::Input;
use crate::lexer::{Clock, ScanState, Script, ScriptEntry};

/// What one search may do that another may not.
#[derive(Clone, Copy, Default)]
pub struct Liberties<'a> {
    pub makes_suppositions: bool,
    /// The moves whose outcomes are settled beforehand.
    pub pinned: &'a [ScriptEntry],
    pub remote: &'a [RemoteReading],
    /// A move after which any stack is possible, because it hides tokens.
    pub gap: Option<Clock>,
    /// The number of tokens after which the search has gone far enough.
    pub enough_tokens: Option<usize>,
    /// The most branches to keep at one time. The search is then no longer exhaustive.
    pub beam_width: Option<usize>,
}

/// How a search ended.
#[derive(Clone, Debug)]
pub enum Ending {
    Accepted,
    DeadEnd(Box<DeadEnd>),
    OutOfWork,
}

/// The place at which the best route of a search that is not accepted stops.
#[derive(Clone, Debug)]
pub struct DeadEnd {
    /// The most tokens that any route to this place has shifted.
    pub tokens: usize,
    /// The state of the scanner once it has given the token that cannot be shifted.
    pub state: ScanState,
    /// If that token is doubtful, the state before it.
    pub before_doubt: Option<Rc<ScanState>>,
}

impl DeadEnd {
    /// The index of the token that cannot be shifted, in the `input` that the route gives.
    pub fn token_in(&self, input: &Input) -> usize {
        let end = input.tokens.len() - 1;
        let given =
            input.tokens[..end].partition_point(|it| it.span.end as usize <= self.state.offset);
        let last_given = if self.state.is_finished() { end } else { given.saturating_sub(1) };
        last_given.min(self.tokens)
    }
}

/// The best route of one search.
pub struct Route {
    pub ending: Ending,
    pub script: Script,
    /// The index of the first remote reading that the route makes, if any.
    pub remote: Option<usize>,
}
