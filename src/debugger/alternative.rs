//! The alternative parse: the one that the user left by taking a losing action at a conflict, or
//! another candidate in a repair. It is kept so that the two trees can be compared. Under
//! `--glr` it may also be the parse that takes the second tree of an ambiguous text.

use std::sync::Arc;

use super::Session;
use crate::engine::{MAX_STEPS, NodeId, SecondTree, StopCondition, Timeline};

/// How far two parses are run past the moment at which they part, to find where they meet again.
const COMPARED_STEPS: usize = 100_000;

/// Where the parse on show and its alternative differ.
#[derive(Clone, Copy, Debug)]
pub struct Divergence {
    /// The first moment at which they take different steps.
    pub moment: usize,
    /// The nodes in which they meet again, if they do: the shown parse's, then the alternative's.
    pub reunion: Option<(NodeId, NodeId)>,
}

impl Session {
    /// Shows another parse, run as far as `stop`. The parse that was shown becomes the alternative.
    pub fn branch_to(&mut self, timeline: Timeline, stop: StopCondition) {
        self.alternative = Some(self.replace_timeline(timeline, stop));
    }

    /// Runs both parses on, to find where they differ. `None` if there is no alternative.
    pub fn find_divergence(&mut self) -> Option<Divergence> {
        if self.alternative.as_ref().is_none_or(Timeline::is_second_tree) {
            return self.find_second_tree();
        }
        let alternative = self.alternative.as_mut()?;
        let moment = first_difference(&self.timeline, alternative);
        let steps = (moment + COMPARED_STEPS).min(MAX_STEPS);
        self.timeline.extend_to(steps);
        alternative.extend_to(steps);
        let is_same_input = Arc::ptr_eq(&alternative.tape().input, &self.timeline.tape().input);
        let reunion = if is_same_input {
            self.timeline.first_common_nodes(alternative, moment)
        } else {
            None
        };
        Some(Divergence { moment, reunion })
    }

    /// Makes the second tree of an ambiguous text the alternative. The text is the next to be
    /// reduced or, after the last, the foremost.
    fn find_second_tree(&mut self) -> Option<Divergence> {
        let ambiguities = self.timeline.ambiguities();
        let ahead = (0..ambiguities.len()).filter(|&it| ambiguities[it].moment >= self.moment);
        let next = ahead.min_by_key(|&it| ambiguities[it].moment);
        let index = next.or(self.timeline.glr()?.ambiguities.foremost())?;
        let SecondTree { timeline, roots } = self.timeline.second_tree(index)?;
        let moment =
            (0..roots.0.index()).find(|&it| timeline.step(it) != self.timeline.step(it))?;
        let alternative = self.alternative.insert(timeline);
        alternative.extend_to((moment + COMPARED_STEPS).min(MAX_STEPS));
        Some(Divergence { moment, reunion: Some(roots) })
    }
}

/// The first moment at which only one of two parses takes a detour or a chosen repair. It is 0 if
/// there is none, as when the two parse different sentences.
fn first_difference(shown: &Timeline, alternative: &Timeline) -> usize {
    let detours = in_only_one(shown.detours(), alternative.detours()).map(|detour| detour.moment);
    let repairs = in_only_one(shown.repair_choices(), alternative.repair_choices())
        .filter_map(|choice| alternative.detections().get(choice.error))
        .map(|&detection| detection as usize);
    detours.chain(repairs).min().unwrap_or(0)
}

fn in_only_one<'a, T: PartialEq>(left: &'a [T], right: &'a [T]) -> impl Iterator<Item = &'a T> {
    left.iter().chain(right).filter(|value| !(left.contains(value) && right.contains(value)))
}
