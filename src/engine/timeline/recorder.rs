//! The records of a timeline: one for each moment, which also make its stacks and its tree.
//!
//! If a step pushed an entry, its record is that entry, linked to the one below, so all the stacks share
//! their bottoms and none is ever copied. Bottom-up, the same records are the tree: a reduction's children
//! are the top of the moment before it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::marks::Skipped;
use super::top_down_tree::TopDownTree;
use crate::engine::machine::Sink;
use crate::engine::{Parser, Position, Step};
use crate::grammar::RuleId;
use crate::table::StateId;
use crate::util::index::index_type;

index_type!(
    /// An entry of a stack and a node of the tree: the moment at which it was pushed.
    NodeId
);

/// A [`Step`] in four bytes. The steps of an error are rare and large, so they are kept aside.
#[derive(Clone, Copy)]
struct Code(u32);

impl Code {
    const SHIFT: u32 = 0;
    const ASIDE: u32 = 1 << 31;
}

#[derive(Clone, Copy)]
pub(crate) struct Record {
    /// The step that led here.
    code: Code,
    pub state: StateId,
    /// The entry under the one that the step pushed; if it pushed none, the top entry.
    pub link: NodeId,
    pub position: Position,
}

/// What a recovery replaced.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stretch {
    /// The top of the entries popped. Top-down, the node that was given up, or else 0.
    pub top: NodeId,
    pub skipped: Range<u32>,
}

pub(crate) struct Recorder {
    pub parser: Arc<Parser>,
    pub records: Vec<Record>,
    aside: Vec<Step>,
    pub top: NodeId,
    /// The step that detects each reported error.
    pub detections: Vec<u32>,
    /// The steps that correct, each with the index of its error, until they are made into marks.
    pub corrections: Vec<(u32, u32)>,
    pub skipped: Skipped,
    /// Whether what is popped is lost, as in panic mode, and not kept in a node.
    loses_popped: bool,
    pub stretch: Stretch,
    pub stretches: FxHashMap<NodeId, Stretch>,
    pub is_top_down: bool,
    pub growth: TopDownTree,
}

impl Recorder {
    pub fn new(parser: Arc<Parser>, loses_popped: bool) -> Self {
        let (code, state, is_top_down) =
            (Code(Code::SHIFT), StateId::START, parser.table.is_top_down());
        Self {
            parser,
            records: vec![Record { code, state, link: NodeId(0), position: Position(0) }],
            aside: Vec::new(),
            top: NodeId(0),
            detections: Vec::new(),
            corrections: Vec::new(),
            skipped: Skipped::default(),
            loses_popped: loses_popped && !is_top_down,
            stretch: Stretch::default(),
            stretches: FxHashMap::default(),
            is_top_down,
            growth: TopDownTree::default(),
        }
    }

    pub fn step_into(&self, moment: usize) -> Step {
        match self.records[moment].code.0 {
            Code::SHIFT => Step::Shift,
            code if code & Code::ASIDE != 0 => self.aside[(code & !Code::ASIDE) as usize],
            code if self.is_top_down => Step::Predict(RuleId(code)),
            code => Step::Reduce(RuleId(code)),
        }
    }

    pub fn pushes(&self, step: Step) -> bool {
        match step {
            Step::Pop => self.is_top_down,
            Step::Accept => false,
            _ => step.is_move() || matches!(step, Step::Recover { .. } | Step::ShiftError),
        }
    }

    pub fn top_at(&self, moment: usize) -> NodeId {
        if self.pushes(self.step_into(moment)) {
            NodeId::new(moment)
        } else {
            self.records[moment].link
        }
    }

    pub fn under(&self, count: usize) -> NodeId {
        (0..count).fold(self.top, |node, _| self.records[node].link)
    }

    /// The top of the stack before `node` was pushed.
    pub fn before(&self, node: NodeId) -> NodeId {
        self.top_at(node.index() - 1)
    }

    /// The top of the stack once this many moves are taken back.
    fn take_back(&mut self, moves: u32) -> NodeId {
        (0..moves).fold(self.top, |top, _| {
            if self.is_top_down {
                self.growth.undo(top, self.records.len());
            }
            self.before(top)
        })
    }

    /// Keeps track of the current error, for its marks and its node.
    fn follow_error(&mut self, step: Step, position: Position) {
        let number = self.records.len() as u32 - 1;
        match step {
            Step::Detect { quiet } => {
                self.detections.extend((!quiet).then_some(number));
                self.stretch = Stretch { top: self.top, skipped: position.0..position.0 };
            }
            Step::Skip => {
                self.skipped.add(position.index() - 1..position.index(), number + 1);
                self.stretch.skipped.end = position.0;
            }
            Step::Pop if self.loses_popped => {
                let first = self.records[self.under(1)].position;
                self.skipped.add(first.index()..position.index(), number + 1);
            }
            Step::Correct => self.corrections.push((number, self.detections.len() as u32 - 1)),
            Step::Recover { .. } if !self.is_top_down => {
                let stretch = Stretch { top: self.top, ..self.stretch.clone() };
                self.stretches.insert(NodeId(number + 1), stretch);
            }
            Step::ShiftError => {
                // An `error` that is popped only to be shifted again grows, and does not nest.
                let mut stretch = self.stretch.clone();
                if let Some(last) = self.stretches.get(&stretch.top)
                    && self.records[stretch.top].link == self.top
                {
                    stretch = Stretch { top: last.top, skipped: last.skipped.start..position.0 };
                }
                self.stretches.insert(NodeId(number + 1), stretch);
            }
            _ => {}
        }
    }
}

impl Sink for Recorder {
    const KEEPS_TRIALS: bool = true;

    fn step(&mut self, step: Step, state: StateId, position: Position) {
        let link = match step {
            _ if self.is_top_down && self.pushes(step) => self.grow(step),
            Step::Reduce(rule) => self.under(self.parser.grammar().rules[rule].rhs.len()),
            Step::Recover { popped, .. } => self.under(popped as usize),
            Step::Pop => self.under(1),
            Step::Undo(_) | Step::Unshift => self.take_back(1),
            Step::Rewind { moves } => self.take_back(moves),
            _ => self.top,
        };
        let code = Code(match step {
            Step::Shift => Code::SHIFT,
            Step::Reduce(rule) | Step::Predict(rule) => rule.0,
            _ => {
                self.follow_error(step, position);
                self.aside.push(step);
                (self.aside.len() as u32 - 1) | Code::ASIDE
            }
        });
        self.top = if self.pushes(step) { NodeId::new(self.records.len()) } else { link };
        self.records.push(Record { code, state, link, position });
    }
}
