//! The records of a timeline. There is one for each moment, and they also form the stacks and the
//! tree.
//!
//! If a step pushed an entry, its record is that entry, linked to the entry under it. So all the
//! stacks share their bottoms, and none is ever copied. Bottom-up, the same records are the tree:
//! the children of a reduction are the top entries of the moment before it.
//!
//! ```text
//! moment    step that led here      link
//! 1         shift id                0
//! 2         reduce F → id           0
//! 3         reduce T → F            0
//! 4         shift *                 3
//! 5         shift id                4
//! 6         reduce F → id           4      the stack at moment 6 is 6, 4, 3, 0
//! 7         reduce T → T * F        0      the children of node 7 are 6, 4 and 3
//! ```

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::marks::DiscardedTokens;
use super::top_down_tree::TopDownTree;
use crate::engine::machine::Sink;
use crate::engine::{Parser, Position, Step};
use crate::grammar::RuleId;
use crate::repair::Strategy;
use crate::table::StateId;
use crate::util::index::index_type;

index_type!(
    /// An entry of a stack and a node of the tree, numbered by the moment at which it first exists.
    NodeId
);

impl NodeId {
    /// The entry at the bottom of every stack. It is no node of the tree.
    pub(super) const BOTTOM: Self = Self(0);

    /// The moment that the step which pushed this node leaves.
    pub(super) fn moment_before(self) -> usize {
        self.index() - 1
    }
}

/// A [`Step`] in four bytes: a shift, the number of a rule, or an index in `Recorder::other_steps`.
#[derive(Clone, Copy)]
struct PackedStep(u32);

impl PackedStep {
    /// The code of a shift. It is free because no step reduces or predicts by rule 0.
    const SHIFT: u32 = 0;
    /// The bit that marks an index.
    const INDEX_FLAG: u32 = 1 << 31;
}

/// One moment, in 16 bytes.
#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The step that led to this moment.
    step: PackedStep,
    /// The state on top of the stack.
    pub state: StateId,
    /// The entry under the one that the step pushed or, if it pushed none, the top entry.
    pub link: NodeId,
    pub position: Position,
}

/// What a node made by a recovery stands in place of.
#[derive(Clone, Debug, Default)]
pub(super) struct ErrorNode {
    /// Bottom-up, the topmost of the entries that were popped. Top-down, the node that was
    /// abandoned, or `NodeId::BOTTOM` if there is none.
    pub replaced: NodeId,
    /// The first token that was skipped, and the token after the last.
    pub skipped: Range<Position>,
}

/// A step that applies a correction.
pub(super) struct CorrectionStep {
    pub step: u32,
    /// The index of the error that it corrects.
    pub error: u32,
}

/// The sink that keeps every step.
pub(super) struct Recorder {
    pub parser: Arc<Parser>,
    is_top_down: bool,
    /// Whether the tokens of popped entries are lost, as in bottom-up panic mode, and not kept
    /// under an error node.
    discards_popped: bool,
    pub records: Vec<Record>,
    /// The steps that do not fit a [`PackedStep`]. They are large, but rare outside repairs.
    other_steps: Vec<Step>,
    /// The top entry after the last step.
    pub top: NodeId,
    /// For each reported error, the number of the step that detects it.
    pub detections: Vec<u32>,
    /// The corrections that the timeline has not yet made marks for.
    pub new_corrections: Vec<CorrectionStep>,
    /// The tokens that the timeline has not yet marked as discarded, with the moment of that.
    pub new_discards: Vec<(Range<Position>, u32)>,
    pub discarded: DiscardedTokens,
    /// The top entry when the current error was detected, and the tokens skipped since.
    pub pending_error_node: ErrorNode,
    pub error_nodes: FxHashMap<NodeId, ErrorNode>,
    pub top_down_tree: TopDownTree,
}

impl Recorder {
    pub fn new(parser: Arc<Parser>, strategy: Strategy) -> Self {
        let is_top_down = parser.table.is_top_down();
        // Moment 0 is recorded as if a shift had pushed the bottom entry.
        let start = Record {
            step: PackedStep(PackedStep::SHIFT),
            state: StateId::START,
            link: NodeId::BOTTOM,
            position: Position(0),
        };
        Self {
            parser,
            is_top_down,
            discards_popped: strategy == Strategy::Panic && !is_top_down,
            records: vec![start],
            other_steps: Vec::new(),
            top: NodeId::BOTTOM,
            detections: Vec::new(),
            new_corrections: Vec::new(),
            new_discards: Vec::new(),
            discarded: DiscardedTokens::default(),
            pending_error_node: ErrorNode::default(),
            error_nodes: FxHashMap::default(),
            top_down_tree: TopDownTree::default(),
        }
    }

    /// The step that led to `moment`.
    pub fn step_into(&self, moment: usize) -> Step {
        match self.records[moment].step.0 {
            PackedStep::SHIFT => Step::Shift,
            code if code & PackedStep::INDEX_FLAG != 0 => {
                self.other_steps[(code & !PackedStep::INDEX_FLAG) as usize]
            }
            rule if self.is_top_down => Step::Predict(RuleId(rule)),
            rule => Step::Reduce(RuleId(rule)),
        }
    }

    /// Whether `step` pushes an entry.
    fn pushes(&self, step: Step) -> bool {
        match step {
            Step::Shift | Step::Reduce(_) | Step::Predict(_) => true,
            Step::Recover { .. } | Step::ShiftError => true,
            // Dropping a predicted symbol moves a dot, and so replaces the top entry.
            Step::Pop => self.is_top_down,
            _ => false,
        }
    }

    /// The entry on top of the stack at `moment`.
    pub fn top_at(&self, moment: usize) -> NodeId {
        if self.pushes(self.step_into(moment)) {
            NodeId::new(moment)
        } else {
            self.records[moment].link
        }
    }

    /// The entry that was on top of the stack just before `node` was pushed.
    pub fn top_before(&self, node: NodeId) -> NodeId {
        self.top_at(node.moment_before())
    }

    /// The entry that is on top once `count` entries are popped.
    fn top_after_popping(&self, count: usize) -> NodeId {
        (0..count).fold(self.top, |entry, _| self.records[entry].link)
    }

    /// Takes back this many moves, and returns the entry that is then on top.
    fn take_back(&mut self, moves: u32) -> NodeId {
        let mut top = self.top;
        for _ in 0..moves {
            if self.is_top_down {
                self.top_down_tree.mark_undone(top, self.records.len());
            }
            top = self.top_before(top);
        }
        top
    }

    /// Notes what a step of error handling adds to the marks and to the error nodes. The step is
    /// not recorded yet, and `position` is the position after it.
    fn track_error(&mut self, step: Step, position: Position) {
        let moment_after = self.records.len() as u32;
        let number = moment_after - 1;
        match step {
            Step::Detect { quiet } | Step::Raise { quiet, .. } => {
                if !quiet {
                    self.detections.push(number);
                }
                let skipped = position..position;
                self.pending_error_node = ErrorNode { replaced: self.top, skipped };
            }
            Step::Skip => {
                let skipped = self.records[self.records.len() - 1].position;
                self.new_discards.push((skipped..position, moment_after));
                self.pending_error_node.skipped.end = position;
            }
            Step::Pop if self.discards_popped => {
                // The popped entry starts at the token that was current just after the one below.
                let first = self.records[self.top_after_popping(1)].position;
                self.new_discards.push((first..position, moment_after));
            }
            Step::Correct => {
                let error = self.detections.len() as u32 - 1;
                self.new_corrections.push(CorrectionStep { step: number, error });
            }
            Step::Recover { .. } if !self.is_top_down => {
                let skipped = self.pending_error_node.skipped.clone();
                let node = ErrorNode { replaced: self.top, skipped };
                self.error_nodes.insert(NodeId(moment_after), node);
            }
            Step::ShiftError => {
                let mut node = self.pending_error_node.clone();
                // An `error` that is popped only to be shifted again grows, and does not nest.
                if let Some(earlier) = self.error_nodes.get(&node.replaced)
                    && self.records[node.replaced].link == self.top
                {
                    let skipped = earlier.skipped.start..position;
                    node = ErrorNode { replaced: earlier.replaced, skipped };
                }
                self.error_nodes.insert(NodeId(moment_after), node);
            }
            _ => {}
        }
    }
}

impl Sink for Recorder {
    const KEEPS_TRIALS: bool = true;

    fn step(&mut self, step: Step, state: StateId, position: Position) {
        let link = match step {
            _ if self.is_top_down && self.pushes(step) => self.add_top_down_node(step),
            Step::Reduce(rule) => {
                self.top_after_popping(self.parser.grammar().rules[rule].rhs.len())
            }
            Step::Recover { popped, .. } => self.top_after_popping(popped as usize),
            Step::Pop => self.top_after_popping(1),
            Step::Undo(_) | Step::Unshift => self.take_back(1),
            Step::Rewind { moves } => self.take_back(moves),
            _ => self.top,
        };
        let code = match step {
            Step::Shift => PackedStep::SHIFT,
            Step::Reduce(rule) | Step::Predict(rule) => rule.0,
            _ => {
                self.track_error(step, position);
                self.other_steps.push(step);
                (self.other_steps.len() as u32 - 1) | PackedStep::INDEX_FLAG
            }
        };
        self.top = if self.pushes(step) { NodeId::new(self.records.len()) } else { link };
        self.records.push(Record { step: PackedStep(code), state, link, position });
    }
}
