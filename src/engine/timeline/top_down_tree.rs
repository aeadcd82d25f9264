//! The tree of a top-down parse, as it stands at any moment.
//!
//! It grows from the root, so a node is made before its children, and the records cannot link to them.
//! Instead each prediction opens a block of *slots*, one for each symbol of its rule, and each later step
//! that deals with one of those symbols fills its slot.

use rustc_hash::FxHashMap;

use super::recorder::{Recorder, Stretch};
use crate::engine::{NodeId, Step, Timeline, TreeNode};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::table::StateId;

/// In a slot, no node.
const NONE: NodeId = NodeId(0);
/// The slot of the start symbol.
const ROOT: u32 = 1;

pub(crate) struct TopDownTree {
    /// A block is the node that opened it, then the latest node in each slot. The first is rule 0's.
    slots: Vec<NodeId>,
    /// For each entry, the slot of its symbol.
    cursors: Vec<u32>,
    /// What was in a node's slot before it, and the moment from which a node is undone.
    replaced: FxHashMap<NodeId, NodeId>,
    undone: FxHashMap<NodeId, usize>,
    /// For a prediction whose rule was never read to its end, the node of the recovery.
    given_up: FxHashMap<NodeId, NodeId>,
}

impl Default for TopDownTree {
    fn default() -> Self {
        let (replaced, undone, given_up) = Default::default();
        Self { slots: vec![NONE; 3], cursors: vec![ROOT], replaced, undone, given_up }
    }
}

impl TopDownTree {
    pub fn undo(&mut self, node: NodeId, moment: usize) {
        self.undone.insert(node, moment);
    }

    fn fill(&mut self, slot: u32, node: NodeId, cursor: u32) {
        let earlier = std::mem::replace(&mut self.slots[slot as usize], node);
        self.replaced.extend((earlier != NONE).then_some((node, earlier)));
        self.cursors.resize(node.index(), 0);
        self.cursors.push(cursor);
    }

    fn recovery_of(&self, node: NodeId, moment: usize) -> Option<NodeId> {
        self.given_up.get(&node).copied().filter(|recovery| recovery.index() <= moment)
    }

    fn node_in(&self, slot: u32, moment: usize) -> Option<NodeId> {
        let latest = Some(self.slots[slot as usize]).filter(|&node| node != NONE);
        let mut nodes = std::iter::successors(latest, |node| self.replaced.get(node).copied());
        let node = nodes.find(|node| node.index() <= moment)?;
        self.undone.get(&node).is_none_or(|&since| since > moment).then_some(node)
    }
}

impl Recorder {
    /// The prediction whose rule an entry lies in, unless that is rule 0.
    fn opener(&self, entry: NodeId) -> Option<NodeId> {
        let dot = self.parser.table.place(self.records[entry].state).item.dot;
        Some(self.growth.slots[(self.growth.cursors[entry] - dot - 1) as usize])
            .filter(|&it| it != NONE)
    }

    /// Puts the node of a step in the tree, and gives the entry under the one that the step pushes.
    pub fn grow(&mut self, step: Step) -> NodeId {
        let (table, node) = (&self.parser.table, NodeId::new(self.records.len()));
        let (mut slot, mut waiting) = (self.growth.cursors[self.top], self.top);
        let mut stretch = Stretch { top: NONE, skipped: self.stretch.skipped.clone() };
        if let Step::Recover { popped: popped @ 1.., .. } = step {
            let mut opener = None;
            for _ in 0..popped {
                opener = self.opener(waiting);
                self.growth.given_up.extend(opener.map(|it| (it, node)));
                waiting = self.records[waiting].link;
            }
            slot = opener.map_or(ROOT, |it| self.growth.cursors[self.before(it)]);
            stretch.top = self.growth.node_in(slot, node.index()).unwrap_or(NONE);
        } else if table.is_tail(self.records[waiting].state) {
            waiting = self.records[waiting].link;
        }
        let length = step.rule().map_or(0, |rule| table.grammar.rules[rule].rhs.len());
        if length > 0 {
            let block = self.growth.slots.len();
            self.growth.slots.push(node);
            self.growth.slots.resize(block + 1 + length, NONE);
            self.growth.fill(slot, node, block as u32 + 1);
            return waiting;
        }
        if !step.is_move() {
            // Of the symbols that panic mode drops, the first stands for the tokens that it skipped.
            self.stretch.skipped.start = self.stretch.skipped.end;
            self.stretches.insert(node, stretch);
        }
        self.growth.fill(slot, node, self.growth.cursors[waiting] + 1);
        self.records[waiting].link
    }
}

impl Timeline {
    /// The textbook's stack, from the top down to `$`: each symbol, with the place whose rule holds it.
    pub fn predicted(&self, moment: usize) -> impl Iterator<Item = (Symbol, NodeId)> {
        let (table, top) = (self.table(), self.top(moment));
        let symbols = self.stack(moment).flat_map(move |entry| {
            let symbols = table.predicted(self.state(entry.index())).iter();
            symbols.skip(usize::from(entry != top)).map(move |&symbol| (symbol, entry))
        });
        symbols.chain([(Symbol::Terminal(TerminalId::END), NodeId(0))])
    }

    /// The prediction whose rule an entry lies in, unless that is rule 0.
    pub fn opener(&self, entry: NodeId) -> Option<NodeId> {
        self.recorder.opener(entry)
    }

    /// The nodes above the symbol that is predicted at `moment`, innermost first.
    pub fn ancestors(&self, moment: usize) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.opener(self.top(moment)), |&node| {
            self.opener(self.recorder.before(node))
        })
    }

    fn in_slot(&self, slot: u32, symbol: Symbol, moment: usize) -> TreeNode {
        let growth = &self.recorder.growth;
        let is_next = growth.cursors[self.top(moment)] == slot;
        growth
            .node_in(slot, moment)
            .map_or(TreeNode::Predicted { symbol, is_next }, TreeNode::Entry)
    }

    pub(crate) fn root(&self, moment: usize) -> TreeNode {
        self.in_slot(ROOT, self.table().predicted(StateId::START)[0], moment)
    }

    /// What a prediction by `rule` has under it, last first.
    pub(crate) fn block(
        &self,
        node: NodeId,
        rule: RuleId,
        moment: usize,
    ) -> impl Iterator<Item = TreeNode> {
        let first = self.recorder.growth.cursors[node];
        let symbols = self.grammar().rules[rule].rhs.iter().enumerate().rev();
        let nodes =
            symbols.map(move |(index, &symbol)| self.in_slot(first + index as u32, symbol, moment));
        // What a recovery gave up is no longer expected.
        let goes_on = self.recorder.growth.recovery_of(node, moment).is_none();
        nodes.filter(move |it| goes_on || matches!(it, TreeNode::Entry(_)))
    }

    /// The moment at which the parser had left the subtree of a prediction, if it has by `moment`.
    pub(crate) fn closing(&self, node: NodeId, moment: usize) -> Option<usize> {
        let (growth, waiting) = (&self.recorder.growth, self.recorder.records[node].link);
        match growth.node_in(growth.cursors[waiting] + 1, moment) {
            Some(next) => Some(self.opening(next)),
            None => Some(
                self.recorder.before(growth.recovery_of(self.opener(waiting)?, moment)?).index(),
            ),
        }
    }

    /// The moment at which the parser came to the symbol of a node.
    pub(crate) fn opening(&self, node: NodeId) -> usize {
        let first = self.stretch(node).map(|stretch| stretch.top).filter(|&it| it != NONE);
        let entry = self.recorder.before(first.unwrap_or(node));
        if self.is_error_node(node) { entry.index() } else { node.index() - 1 }
    }
}
