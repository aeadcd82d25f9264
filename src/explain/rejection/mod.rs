//! Why a token was rejected. All is told from the stack as it was just after the last shift.

mod completion;
mod expected;
mod lexical;
mod open;
#[cfg(test)]
mod tests;
mod top_down;

use self::lexical::TokenMatcher;
use super::search::completion_costs::CompletionCosts;
use super::search::shortest::ShortestStrings;
use crate::engine::{Fork, NodeId, Step, Timeline};
use crate::grammar::{TerminalId, TerminalSet};

pub use completion::{Completion, MAX_COMPLETION};
pub use expected::Want;
pub use lexical::{Misreading, MisreadingKind, Reach};
pub use open::{Construct, is_bracket};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// Innermost first. A deep stack has more than are listed.
    pub open: Vec<Construct>,
    pub open_count: usize,
    pub expected: Vec<Want>,
    pub completion: Completion,
    /// How else the lexer could have read the text, if the parse then goes on.
    pub misreading: Option<Misreading>,
}

/// One call explains at most this many errors, and starts on no other after this much work.
const MAX_ERRORS: usize = 200;
const MAX_WORK: usize = 10_000_000;
/// With several tokens of lookahead, the last ones may have been read in several ways.
const MAX_READINGS: usize = 16;

/// Explains the first `count` errors of a parse, or as many of them as the bounds allow.
pub fn explain_first_errors(timeline: &mut Timeline, count: usize) -> Vec<Rejection> {
    let count = count.min(MAX_ERRORS);
    while timeline.errors().len() < count && timeline.can_grow() {
        timeline.make(timeline.made() + 1);
    }
    if count == 0 {
        return Vec::new();
    }
    let mut explainer = Explainer::new(timeline);
    let explain = |error| (explainer.work < MAX_WORK).then(|| explainer.explain(error));
    (0..count.min(timeline.errors().len())).map_while(explain).collect()
}

/// Explains the errors of one parse.
pub struct Explainer<'a> {
    timeline: &'a Timeline,
    shortest: ShortestStrings<'a>,
    patterns: TokenMatcher<'a>,
    /// Grows with the time spent, and an error costs about as much as its stack is deep.
    work: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(timeline: &'a Timeline) -> Self {
        let patterns = TokenMatcher::new(&timeline.parser().language);
        Self { timeline, shortest: ShortestStrings::new(timeline.grammar()), patterns, work: 0 }
    }

    /// Explains the error with this index, which the timeline must have detected.
    pub fn explain(&mut self, error: usize) -> Rejection {
        let timeline = self.timeline;
        let moment = after_last_shift(timeline, timeline.detections()[error] as usize);
        let expected = &timeline.errors()[error].expected;
        let rejection = timeline.trial(moment, |parser| match timeline.table().is_top_down() {
            true => self.top_down(moment, parser, expected),
            false => self.bottom_up(moment, parser, expected),
        });
        let misreading = lexical::find(timeline, moment, &mut self.patterns, &mut self.work);
        Rejection { misreading, ..rejection }
    }

    fn bottom_up(&mut self, moment: usize, parser: &Fork, expected: &TerminalSet) -> Rejection {
        let (timeline, table) = (self.timeline, self.timeline.table());
        let mut entries: Vec<NodeId> = timeline.stack(moment).collect();
        entries.reverse();
        let mut stacks = CompletionCosts::new(table, &self.shortest);
        let mut stack = stacks.of(timeline.states(moment));
        let mut stages = stacks.open_items(stack);
        let (open, open_count) = open::find(timeline, &entries, &stages);
        for fork in parser.settled().take(if table.lookahead_len() > 1 { MAX_READINGS } else { 0 })
        {
            let other = stacks.of(fork.states());
            if stacks.cost(other) < stacks.cost(stack) {
                (stack, stages) = (other, stacks.open_items(other));
            }
        }
        let completion = completion::find(&mut stacks, stack, &stages, parser);
        self.work += stacks.work;
        let expected = expected::find(table, parser, expected);
        Rejection { open, open_count, expected, completion, misreading: None }
    }
}

/// The moment at which the lookahead of `moment` came up.
fn after_last_shift(timeline: &Timeline, mut moment: usize) -> usize {
    let keeps_lookahead = |moment: usize| match timeline.step(moment) {
        Some(Step::Shift) => timeline.tape().terminal(timeline.position(moment)) == TerminalId::END,
        step => step.and_then(Step::rule).is_some(),
    };
    while moment > 0 && keeps_lookahead(moment - 1) {
        moment -= 1;
    }
    moment
}
