//! What one search is asked for, and what it finds.

use std::rc::Rc;

use super::remote::RemoteReading;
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
    /// The number of tokens that the route has shifted.
    pub tokens: usize,
    /// The state of the scanner once it has given the token that cannot be shifted.
    pub state: ScanState,
    /// If that token is doubtful, the state before it.
    pub before_doubt: Option<Rc<ScanState>>,
}

/// The best route of one search.
pub struct Route {
    pub ending: Ending,
    pub script: Script,
    /// The index of the first remote reading that the route makes, if any.
    pub remote: Option<usize>,
}
