//! Moving through a timeline until a stop condition holds. A run may cross millions of steps, so it
//! goes in slices, between which the keyboard is read.

use crate::engine::{StopCondition, Timeline};

const STEPS_PER_SLICE: usize = 200_000;

#[derive(Clone, Copy, Debug)]
enum Direction {
    Forwards,
    Backwards,
}

/// A run that is under way.
#[derive(Clone, Debug)]
pub struct Run {
    pub stop: StopCondition,
    direction: Direction,
    /// The next moment at which to test `stop`.
    next: usize,
}

/// Where one slice of a run ended.
pub struct SliceEnd {
    pub moment: usize,
    pub is_finished: bool,
}

impl Run {
    /// A run towards the end, which tests `first` and then each later moment.
    pub fn forwards(stop: StopCondition, first: usize) -> Self {
        Self { stop, direction: Direction::Forwards, next: first }
    }

    /// A run towards the start, which tests `first` and then each earlier moment.
    pub fn backwards(stop: StopCondition, first: usize) -> Self {
        Self { stop, direction: Direction::Backwards, next: first }
    }

    /// Runs one slice, making the steps that the timeline lacks.
    pub fn advance(&mut self, timeline: &mut Timeline) -> SliceEnd {
        // These two conditions need no test of the steps that are already made.
        match self.stop {
            StopCondition::End => self.next = self.next.max(timeline.step_count()),
            StopCondition::Moment(moment) => self.next = moment.min(timeline.step_count()),
            _ => {}
        }
        let mut moment = self.next;
        for _ in 0..STEPS_PER_SLICE {
            timeline.extend_to(self.next + 1);
            moment = self.next.min(timeline.step_count());
            let limit = match self.direction {
                Direction::Forwards => timeline.step_count(),
                Direction::Backwards => 0,
            };
            if moment == limit || self.stop.is_reached(timeline, moment) {
                return SliceEnd { moment, is_finished: true };
            }
            self.next = match self.direction {
                Direction::Forwards => moment + 1,
                Direction::Backwards => moment - 1,
            };
        }
        SliceEnd { moment, is_finished: false }
    }
}
