//! Runs of consecutive parser steps, shared among all the parses of one search.
//!
//! The graph-structured stack joins two runs at nearly every task, and copying them would take too
//! long. So a run is a binary tree in an arena, and shares its subtrees with other runs. Of the
//! table's own steps only the number matters, so they are all one leaf.
//!
//! ```text
//! a = one step of the table                      TableStep
//! b = one detour                                 Detour
//! c = join(a, b)       2 steps, 1 detour         Pair(a, b)
//! d = join(c, a)       3 steps, 1 detour         Pair(c, a)
//! ```
//!
//! If `d` starts at moment 0, its detour is at moment 1.
//!
//! Where other steps do the same work as a pair, as in an ambiguous input, they are chained to it
//! as its *alternatives*. That makes the arena a shared packed parse forest. The first of a chain
//! has the fewest detours. The others may lead back to the pair itself, if the grammar has a cycle.

use fixedbitset::FixedBitSet;

use crate::engine::{Detour, MAX_STEPS, Position};
use crate::grammar::RuleId;
use crate::table::{Action, StateId};
use crate::util::index::index_type;

index_type!(
    /// A node of a [`SegmentArena`].
    SegmentId
);

/// The cell in which a detour is taken: its state, and the token that is the lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DetourCell {
    pub state: StateId,
    pub position: Position,
}

/// A run of consecutive steps of a parse. Its counts are those of the first alternatives. They
/// saturate, because even an empty string can have a derivation of exponential size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Segment {
    step_count: u32,
    /// The number of detours, plus the costs of the marks.
    pub cost: u32,
    pub id: SegmentId,
}

impl Segment {
    pub const EMPTY: Self = Self { step_count: 0, cost: 0, id: SegmentId(0) };
    /// One step that takes the table's own action.
    pub const TABLE_STEP: Self = Self { step_count: 1, cost: 0, id: SegmentId(1) };

    /// Whether the segment has more steps than the engine will make.
    pub fn is_too_long(self) -> bool {
        self.step_count as usize > MAX_STEPS
    }
}

/// One segment followed by another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub first: SegmentId,
    pub second: SegmentId,
    /// The rule of the reduction that ends the pair, if the pair is a part of that reduction.
    pub rule: Option<RuleId>,
}

#[derive(Clone, Copy)]
pub enum SegmentNode {
    Empty,
    TableStep,
    Detour(DetourCell, Action),
    /// No step, but a number by which the caller knows what else has happened at this point.
    Mark(u32),
    /// A pair, and the node of its next alternative. After the last comes the empty segment.
    Pair(Pair, SegmentId),
}

/// The nodes of all the segments of one search.
pub struct SegmentArena {
    nodes: Vec<SegmentNode>,
}

impl Default for SegmentArena {
    fn default() -> Self {
        Self { nodes: vec![SegmentNode::Empty, SegmentNode::TableStep] }
    }
}

impl SegmentArena {
    pub fn node(&self, id: SegmentId) -> SegmentNode {
        self.nodes[id]
    }

    fn add(&mut self, node: SegmentNode) -> SegmentId {
        self.nodes.push(node);
        SegmentId::new(self.nodes.len() - 1)
    }

    /// One step that takes the losing `action` of `cell`.
    pub fn detour(&mut self, cell: DetourCell, action: Action) -> Segment {
        Segment { step_count: 1, cost: 1, id: self.add(SegmentNode::Detour(cell, action)) }
    }

    pub fn mark(&mut self, mark: u32, cost: u32) -> Segment {
        Segment { step_count: 0, cost, id: self.add(SegmentNode::Mark(mark)) }
    }

    /// The marks of `segment`, in order.
    pub fn marks_of(&self, segment: Segment) -> Vec<u32> {
        let mut marks = Vec::new();
        // A subtree is in a route twice only if it covers no token, and then it has no mark.
        let mut is_seen = FixedBitSet::with_capacity(self.nodes.len());
        let mut pending = vec![segment.id];
        while let Some(id) = pending.pop() {
            match self.nodes[id] {
                SegmentNode::Mark(mark) => marks.push(mark),
                SegmentNode::Pair(pair, _) if !is_seen.put(id.index()) => {
                    pending.extend([pair.second, pair.first]);
                }
                _ => {}
            }
        }
        marks
    }

    /// The steps of `first` followed by those of `second`. This takes constant time.
    pub fn join(&mut self, first: Segment, second: Segment, rule: Option<RuleId>) -> Segment {
        let pair = Pair { first: first.id, second: second.id, rule };
        Segment {
            step_count: first.step_count.saturating_add(second.step_count),
            cost: first.cost.saturating_add(second.cost),
            id: self.add(SegmentNode::Pair(pair, Segment::EMPTY.id)),
        }
    }

    /// Makes `other` and its alternatives into alternatives of `best`. Both were made by
    /// [`join`](Self::join), and one of them has no alternatives yet.
    pub fn add_alternative(&mut self, best: Segment, other: Segment) {
        let SegmentNode::Pair(_, next) = &mut self.nodes[best.id] else { return };
        let earlier = std::mem::replace(next, other.id);
        if let SegmentNode::Pair(_, next) = &mut self.nodes[other.id]
            && *next == Segment::EMPTY.id
        {
            *next = earlier;
        }
    }

    /// The pair `id` and its alternatives. Any other node has none.
    pub fn alternatives(&self, mut id: SegmentId) -> impl Iterator<Item = Pair> {
        std::iter::from_fn(move || {
            let SegmentNode::Pair(pair, next) = self.nodes[id] else { return None };
            id = next;
            Some(pair)
        })
    }

    /// The detours of a segment that starts at `moment`, in order, and their cells. Returns `None`
    /// if the segment is too long.
    pub fn detours_of(
        &self,
        segment: Segment,
        mut moment: usize,
    ) -> Option<(Vec<Detour>, Vec<DetourCell>)> {
        if segment.is_too_long() {
            return None;
        }
        let mut detours = Vec::new();
        let mut cells = Vec::new();
        let mut pending = vec![segment.id];
        while let Some(id) = pending.pop() {
            match self.nodes[id] {
                SegmentNode::Empty | SegmentNode::Mark(_) => {}
                SegmentNode::TableStep => moment += 1,
                SegmentNode::Detour(cell, action) => {
                    detours.push(Detour { moment, action });
                    cells.push(cell);
                    moment += 1;
                }
                SegmentNode::Pair(pair, _) => pending.extend([pair.second, pair.first]),
            }
        }
        Some((detours, cells))
    }
}
