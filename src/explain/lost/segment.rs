//! A run of steps, of which only the length and the detours are kept.

use crate::engine::{Detour, MAX_STEPS, Position};
use crate::table::{Action, StateId};

/// The cell in which a detour is taken: its state, and the token that is the lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub state: StateId,
    pub position: Position,
}

/// The counts saturate: an empty string can have a derivation of exponential size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Segment {
    steps: u32,
    pub detours: u32,
    /// An index in [`Routes`], unless there is no detour.
    part: u32,
}

impl Segment {
    /// One action of the table.
    pub const STEP: Self = Self { steps: 1, detours: 0, part: 0 };
}

enum Part {
    Detour(Cell, Action),
    Pair(Segment, Segment),
}

/// Routes share their parts, so joining two copies nothing.
#[derive(Default)]
pub struct SegmentArena {
    parts: Vec<Part>,
}

impl SegmentArena {
    fn add(&mut self, part: Part) -> u32 {
        self.parts.push(part);
        self.parts.len() as u32 - 1
    }

    pub fn detour(&mut self, cell: Cell, action: Action) -> Segment {
        Segment { steps: 1, detours: 1, part: self.add(Part::Detour(cell, action)) }
    }

    pub fn join(&mut self, first: Segment, second: Segment) -> Segment {
        let part = match (first.detours, second.detours) {
            (_, 0) => first.part,
            _ => self.add(Part::Pair(first, second)),
        };
        let steps = first.steps.saturating_add(second.steps);
        Segment { steps, detours: first.detours.saturating_add(second.detours), part }
    }

    /// The detours of a route that starts at `moment`, in order, unless it is too long to follow.
    pub fn unfold(&self, route: Segment, moment: usize) -> Option<(Vec<Detour>, Vec<Cell>)> {
        if route.steps as usize > MAX_STEPS {
            return None;
        }
        let (mut detours, mut cells) = (Vec::new(), Vec::new());
        let mut pending = vec![(route, moment)];
        while let Some((route, moment)) = pending.pop() {
            match (route.detours > 0).then(|| &self.parts[route.part as usize]) {
                None => {}
                Some(&Part::Detour(cell, action)) => {
                    detours.push(Detour { moment, action });
                    cells.push(cell);
                }
                Some(&Part::Pair(first, second)) => {
                    pending.extend([(second, moment + first.steps as usize), (first, moment)]);
                }
            }
        }
        Some((detours, cells))
    }
}
