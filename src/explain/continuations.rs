//! The sets of continuations that Boullier calls V and W.
//!
//! V holds the strings of a given length that the parser can read next from its stack. A correction
//! model matches if its string is in V. W holds the same strings for a restart of global recovery,
//! which pops some entries and assumes a nonterminal in their place.

use crate::engine::{Step, Timeline};
use crate::grammar::NonterminalId;
use crate::repair::Continuations;
use crate::table::StateId;

/// The bounds in a trace: the strings of one set, and the stack entries at which W is listed.
const TRACE_MAX_STRINGS: usize = 200;
const TRACE_MAX_DEPTH: usize = 60;

/// The set V, or one of the sets W.
pub struct ContinuationSet {
    /// The restart that a set W belongs to. V has none.
    pub restart: Option<Restart>,
    /// The number of terminals in a string.
    pub length: usize,
    pub found: Continuations,
}

/// A nonterminal that global recovery could assume after popping some entries.
#[derive(Clone, Copy)]
pub struct Restart {
    pub popped: usize,
    /// The state that the pops uncover.
    pub state: StateId,
    pub nonterminal: NonterminalId,
}

/// Finds the first `max_strings` strings of V for the stack at `moment`.
pub fn set_v(
    timeline: &Timeline,
    moment: usize,
    length: usize,
    max_strings: usize,
) -> ContinuationSet {
    let found = timeline.continuations(moment, length, max_strings);
    ContinuationSet { restart: None, length, found }
}

/// Finds W for the first `max_sets` restarts that pop fewer than `max_depth` entries.
pub fn sets_w(
    timeline: &Timeline,
    moment: usize,
    max_depth: usize,
    max_sets: usize,
    max_strings: usize,
) -> Vec<ContinuationSet> {
    let length = timeline.settings().validate;
    let set = |(popped, nonterminal, found)| {
        let uncovered = timeline.stack(moment).nth(popped);
        let state = uncovered.map_or(StateId::START, |node| timeline.state(node.index()));
        ContinuationSet { restart: Some(Restart { popped, state, nonterminal }), length, found }
    };
    let restarts = timeline.restarts(moment, (max_depth, max_sets), length, max_strings);
    restarts.into_iter().map(set).collect()
}

/// Supplies the sets for `trace --continuations`: for each error, V before the first model is tried
/// and W before the first restart. The sets are found step by step, as a trace may have very many.
pub struct TraceContinuations<'a> {
    timeline: &'a Timeline,
    v_length: usize,
    has_given_v: bool,
    has_given_w: bool,
}

impl<'a> TraceContinuations<'a> {
    pub fn new(timeline: &'a Timeline, v_length: usize) -> Self {
        Self { timeline, v_length, has_given_v: false, has_given_w: false }
    }

    /// The sets to show before `step`. Call this for each step of the trace, in order.
    pub fn before(&mut self, moment: usize, step: Step) -> Vec<ContinuationSet> {
        match step {
            Step::Detect { .. } => {
                self.has_given_v = false;
                self.has_given_w = false;
                Vec::new()
            }
            Step::TryModel { .. } if !self.has_given_v => {
                self.has_given_v = true;
                vec![set_v(self.timeline, moment, self.v_length, TRACE_MAX_STRINGS)]
            }
            Step::TryRestart(..) if !self.has_given_w => {
                self.has_given_w = true;
                sets_w(self.timeline, moment, TRACE_MAX_DEPTH, usize::MAX, TRACE_MAX_STRINGS)
            }
            _ => Vec::new(),
        }
    }
}
