//! Why a token was rejected. All is told from the stack as it was just after the last shift.

mod completion;
mod expected;
mod lexical;
mod open;
mod stacks;
#[cfg(test)]
mod tests;

use self::lexical::Patterns;
use self::stacks::Stacks;
use super::shortest::Shortest;
use crate::engine::{Fork, NodeId, Shortcuts, Step, Timeline};
use crate::grammar::TerminalId;
use crate::lr::StateId;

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
    shortest: Shortest<'a>,
    patterns: Patterns<'a>,
    /// Grows with the time spent, and an error costs about as much as its stack is deep.
    work: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(timeline: &'a Timeline) -> Self {
        let patterns = Patterns::new(&timeline.parser().language);
        Self { timeline, shortest: Shortest::new(timeline.grammar()), patterns, work: 0 }
    }

    /// Explains the error with this index, which the timeline must have detected.
    pub fn explain(&mut self, error: usize) -> Rejection {
        let (timeline, table) = (self.timeline, self.timeline.table());
        let moment = after_last_shift(timeline, timeline.detections()[error] as usize);
        let (entries, states) = stack_at(timeline, moment);
        let shortcuts = Shortcuts::default();
        let parser = Fork::new(table, &shortcuts, &states);

        let mut stacks = Stacks::new(table, &self.shortest);
        let stack = states[1..].iter().fold(Stacks::BOTTOM, |it, &state| stacks.pushed(it, state));
        let stages = stacks.stages(stack);
        let (open, open_count) = open::find(timeline, &entries, &stages);
        let expected = expected::find(table, &parser, &timeline.errors()[error].expected);
        let completion = completion::find(&mut stacks, stack, &stages, &parser);
        self.work += stacks.work;
        let misreading = lexical::find(timeline, moment, &mut self.patterns, &mut self.work);
        Rejection { open, open_count, expected, completion, misreading }
    }
}

/// The moment at which the lookahead of `moment` came up.
fn after_last_shift(timeline: &Timeline, mut moment: usize) -> usize {
    let keeps_lookahead = |moment: usize| match timeline.step(moment) {
        Some(Step::Shift) => timeline.tape().terminal(timeline.position(moment)) == TerminalId::END,
        step => matches!(step, Some(Step::Reduce(_))),
    };
    while moment > 0 && keeps_lookahead(moment - 1) {
        moment -= 1;
    }
    moment
}

/// The entries of the stack and their states, bottom first.
fn stack_at(timeline: &Timeline, moment: usize) -> (Vec<NodeId>, Vec<StateId>) {
    let mut entries: Vec<NodeId> = timeline.stack(moment).collect();
    entries.reverse();
    let states = entries.iter().map(|node| timeline.state(node.index())).collect();
    (entries, states)
}
