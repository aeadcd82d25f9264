//! Where a run through the timeline stops.

use crate::engine::{Breakpoint, NodeId, Position, Step, Timeline};
use crate::repair::Strategy;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StopCondition {
    End,
    Moment(usize),
    Breakpoint(Vec<Breakpoint>),
    /// A token has just become the lookahead.
    Token,
    /// No repair is under way.
    Parsing,
    /// The next step carries out the repair that was chosen for the error with this index.
    Repaired(usize),
    /// This entry has been taken into a node or, top-down, its rule has been read to the end.
    Reduced(NodeId),
    /// The written token at this offset, or the first after it, is about to be shifted or skipped.
    Read(u32),
    /// That token has been the lookahead for this many steps, or is about to stop being it.
    Place {
        offset: u32,
        steps: usize,
    },
}

impl StopCondition {
    /// The step that leaves `moment` must have been made, if there is one.
    pub fn is_reached(&self, timeline: &Timeline, moment: usize) -> bool {
        let position = timeline.position(moment);
        let start = |position: Position| timeline.tape().token(position).span.start;
        let leaves = || moment == timeline.made() || timeline.position(moment + 1) != position;
        match *self {
            StopCondition::End => false,
            StopCondition::Moment(wanted) => moment >= wanted,
            StopCondition::Breakpoint(ref breakpoints) => {
                breakpoints.iter().any(|it| it.holds(timeline, moment))
            }
            StopCondition::Token => moment == 0 || timeline.position(moment - 1) != position,
            StopCondition::Parsing => timeline.step(moment).is_none_or(Step::is_move),
            StopCondition::Repaired(error) => {
                let step = timeline.step(moment);
                let completes = |step: Step| match step {
                    Step::Pop => timeline.settings().strategy == Strategy::Panic,
                    _ => {
                        step.is_move()
                            || matches!(
                                step,
                                Step::Rewind { .. }
                                    | Step::Correct
                                    | Step::Recover { .. }
                                    | Step::ShiftError
                                    | Step::Halt(_)
                            )
                    }
                };
                timeline.errors_by(moment) > error && step.is_none_or(completes)
            }
            StopCondition::Reduced(entry) if timeline.table().is_top_down() => {
                let below = |entry| timeline.entries_from(entry).nth(1);
                below(timeline.top(moment)) < below(entry)
                    || timeline.state(moment) == timeline.table().last_place()
            }
            StopCondition::Reduced(entry) => {
                let mut stack = timeline.stack(moment);
                stack.next() == Some(NodeId::new(moment))
                    && stack.next().is_some_and(|it| it < entry)
            }
            StopCondition::Read(offset) => start(position) >= offset && leaves(),
            StopCondition::Place { offset, steps } => {
                let waited = || {
                    moment.checked_sub(steps).is_some_and(|it| timeline.position(it) == position)
                };
                start(position) >= offset && (waited() || leaves())
            }
        }
    }

    /// A goal that finds `moment` again in another parse of the same text. Inside a repair, that is
    /// the detection of its error, since the repair may now go otherwise.
    pub fn place_of(timeline: &Timeline, moment: usize) -> Self {
        if timeline.step(moment).is_none() {
            return StopCondition::End;
        }
        let moment = timeline.detection(moment).unwrap_or(moment);
        let position = timeline.position(moment);
        let steps = (0..moment).rev().take_while(|&it| timeline.position(it) == position).count();
        StopCondition::Place { offset: timeline.tape().token(position).span.start, steps }
    }

    /// Moves a place in `old` to the same text in `new`, which is an edit of it.
    pub fn after_edit(self, old: &str, new: &str) -> Self {
        let StopCondition::Place { offset, steps } = self else { return self };
        let same = |(a, b): &(u8, u8)| a == b;
        let prefix = old.bytes().zip(new.bytes()).take_while(same).count();
        let suffix = old.bytes().rev().zip(new.bytes().rev()).take_while(same).count();
        let offset = match offset as usize {
            offset if offset < prefix => offset,
            offset if old.len() - offset <= suffix => new.len() - (old.len() - offset),
            _ => prefix,
        };
        StopCondition::Place { offset: offset as u32, steps }
    }
}
