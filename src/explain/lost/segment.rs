//! Runs of consecutive parser steps, of which only the length and the detours are kept.
//!
//! The graph-structured stack joins two runs at nearly every task, and copying their lists of
//! detours would take too long. So a run that has detours is a binary tree in an arena, and shares
//! its subtrees with other runs. The steps of the table itself are only counted.
//!
//! ```text
//! a = 5 steps of the table                       no node
//! b = one detour                                 Detour
//! c = join(a, b)       6 steps, 1 detour         Pair(a, b)
//! d = join(c, a)       11 steps, 1 detour        the node of c, since a adds no detour
//! ```
//!
//! If `d` starts at moment 0, its detour is at moment 5.

use crate::engine::{Detour, MAX_STEPS, Position};
use crate::table::{Action, StateId};

/// The cell in which a detour is taken: its state, and the token that is the lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DetourCell {
    pub state: StateId,
    pub position: Position,
}

/// A run of consecutive steps of a parse. Its counts saturate, because even an empty string can
/// have a derivation of exponential size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Segment {
    step_count: u32,
    pub detour_count: u32,
    /// The index of the segment's node in the [`SegmentArena`]. It is unused without a detour.
    node: u32,
}

impl Segment {
    pub const EMPTY: Self = Self { step_count: 0, detour_count: 0, node: 0 };
    /// One step that takes the table's own action.
    pub const TABLE_STEP: Self = Self { step_count: 1, detour_count: 0, node: 0 };
}

enum SegmentNode {
    Detour(DetourCell, Action),
    /// One segment followed by another.
    Pair(Segment, Segment),
}

/// The nodes of all the segments of one search.
#[derive(Default)]
pub struct SegmentArena {
    nodes: Vec<SegmentNode>,
}

impl SegmentArena {
    fn add(&mut self, node: SegmentNode) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// One step that takes the losing `action` of `cell`.
    pub fn detour(&mut self, cell: DetourCell, action: Action) -> Segment {
        Segment {
            step_count: 1,
            detour_count: 1,
            node: self.add(SegmentNode::Detour(cell, action)),
        }
    }

    /// The steps of `first` followed by those of `second`. This takes constant time.
    pub fn join(&mut self, first: Segment, second: Segment) -> Segment {
        let node = if second.detour_count == 0 {
            first.node
        } else {
            self.add(SegmentNode::Pair(first, second))
        };
        Segment {
            step_count: first.step_count.saturating_add(second.step_count),
            detour_count: first.detour_count.saturating_add(second.detour_count),
            node,
        }
    }

    /// The detours of a segment that starts at `moment`, in order, and their cells. Returns `None`
    /// if the segment has more steps than the engine will make.
    pub fn detours_of(
        &self,
        segment: Segment,
        moment: usize,
    ) -> Option<(Vec<Detour>, Vec<DetourCell>)> {
        if segment.step_count as usize > MAX_STEPS {
            return None;
        }
        let mut detours = Vec::new();
        let mut cells = Vec::new();
        let mut pending = vec![(segment, moment)];
        while let Some((segment, moment)) = pending.pop() {
            if segment.detour_count == 0 {
                continue;
            }
            match self.nodes[segment.node as usize] {
                SegmentNode::Detour(cell, action) => {
                    detours.push(Detour { moment, action });
                    cells.push(cell);
                }
                SegmentNode::Pair(first, second) => {
                    pending.push((second, moment + first.step_count as usize));
                    pending.push((first, moment));
                }
            }
        }
        Some((detours, cells))
    }
}
