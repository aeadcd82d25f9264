//! Why a token was rejected.
//!
//! The explanation starts from the stack as it was just after the last shift. SLR and LALR may
//! reduce on a token before they reject it, and those reductions would hide what could have come.
//!
//! With `E → E + T | T` and `T → ( E ) | n`, the last token of `( n n` is explained in four parts:
//!
//! ```text
//! module       question                     answer
//! open         What is still open?          T → ( E • ), since the first token
//! expected     What could have come?        `)` by T → ( E • ), and `+` by E → E • + T
//! completion   How could the input end?     with `)`
//! lexical      Is the lexer the cause?      no
//! ```
//!
//! `top_down` answers the first three questions for an LL parser.

mod completion;
mod expected;
mod lexical;
mod open;
#[cfg(test)]
mod tests;
mod token_matcher;
mod top_down;

use self::token_matcher::TokenMatcher;
use super::search::completion_costs::CompletionCosts;
use super::search::shortest::ShortestStrings;
use crate::engine::{Fork, Step, Timeline};
use crate::grammar::{TerminalId, TerminalSet};

pub use completion::{Completion, MAX_COMPLETION_TOKENS};
pub use expected::ExpectedTokens;
pub use lexical::{Misreading, MisreadingKind, ParseExtent};
pub use open::{OpenConstruct, is_opening_bracket};

/// The most errors that [`explain_first_errors`] explains.
const MAX_ERRORS: usize = 200;
/// The work after which [`explain_first_errors`] starts on no further error.
const MAX_WORK: usize = 10_000_000;
/// The most stacks that are compared for one error. With k > 1, the parser may have several,
/// because how it reads the last few tokens depends on the tokens after them.
const MAX_STACKS: usize = 16;

/// The explanation of one syntax error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The constructs that are still open, innermost first. A deep stack has more than are listed.
    pub open: Vec<OpenConstruct>,
    /// The number of open constructs, whether they are listed or not.
    pub open_count: usize,
    /// The tokens that could have come, grouped by item, with the outermost item first.
    pub expected: Vec<ExpectedTokens>,
    pub completion: Completion,
    /// Another way to divide the text into tokens, with which the parse gets past the error.
    pub misreading: Option<Misreading>,
}

/// Explains the first `count` errors of a parse, or as many of them as the bounds allow. The
/// timeline is extended until it holds that many errors or the parse ends.
pub fn explain_first_errors(timeline: &mut Timeline, count: usize) -> Vec<Rejection> {
    let count = count.min(MAX_ERRORS);
    if count == 0 {
        return Vec::new();
    }
    while timeline.errors().len() < count && timeline.can_grow() {
        timeline.extend_to(timeline.step_count() + 1);
    }
    let mut explainer = RejectionExplainer::new(timeline);
    let mut rejections = Vec::new();
    for error in 0..count.min(timeline.errors().len()) {
        if explainer.work >= MAX_WORK {
            break;
        }
        rejections.push(explainer.explain(error));
    }
    rejections
}

/// Explains the errors of one parse.
pub struct RejectionExplainer<'a> {
    timeline: &'a Timeline,
    shortest: ShortestStrings<'a>,
    matcher: TokenMatcher<'a>,
    /// A count of the work done so far. An error adds about as much as its stack is deep.
    work: usize,
}

impl<'a> RejectionExplainer<'a> {
    pub fn new(timeline: &'a Timeline) -> Self {
        Self {
            timeline,
            shortest: ShortestStrings::new(timeline.grammar()),
            matcher: TokenMatcher::new(&timeline.parser().language),
            work: 0,
        }
    }

    /// Explains the error with this index, which the timeline must have detected.
    pub fn explain(&mut self, error: usize) -> Rejection {
        let timeline = self.timeline;
        let moment = after_last_shift(timeline, timeline.detections()[error] as usize);
        let expected = &timeline.errors()[error].expected;
        let mut rejection = timeline.with_fork(moment, |parser| {
            if timeline.table().is_top_down() {
                self.explain_top_down(moment, parser, expected)
            } else {
                self.explain_bottom_up(moment, parser, expected)
            }
        });
        rejection.misreading =
            lexical::find_misreading(timeline, moment, &mut self.matcher, &mut self.work);
        rejection
    }

    /// Explains an LR parser's error, apart from the lexer's share in it. `parser` is a fork of the
    /// parser at `moment`, just after its last shift.
    fn explain_bottom_up(
        &mut self,
        moment: usize,
        parser: &Fork,
        expected: &TerminalSet,
    ) -> Rejection {
        let timeline = self.timeline;
        let table = timeline.table();
        let mut costs = CompletionCosts::new(table, &self.shortest);
        let mut stack = costs.intern(&timeline.states(moment));
        let mut open_items = costs.open_items(stack);
        let (open, open_count) = open::constructs(timeline, moment, &open_items);

        // With k > 1, other tokens to come could give the parser a stack that is cheaper to finish.
        if table.lookahead_len() > 1 {
            for fork in parser.after_pending_tokens().take(MAX_STACKS) {
                let other = costs.intern(&fork.states());
                if costs.cost(other) < costs.cost(stack) {
                    stack = other;
                    open_items = costs.open_items(other);
                }
            }
        }
        let of_all_parses = timeline.with_glr_trial(moment, |trial| {
            completion::generalised(&mut costs, stack, &open_items, parser, trial)
        });
        let completion = of_all_parses
            .unwrap_or_else(|| completion::bottom_up(&mut costs, stack, &open_items, parser));
        self.work += costs.work;

        let expected = expected::bottom_up(table, parser, expected);
        Rejection { open, open_count, expected, completion, misreading: None }
    }
}

/// The moment at which the lookahead of `moment` became the lookahead. This steps back over
/// reductions and predictions, and over shifts of `$`, which leave `$` as the lookahead.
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
