//! The tree of a top-down parse, as it stands at any moment.
//!
//! This tree grows from its root, so a node is made before its children and its record cannot link
//! to them. Instead each prediction opens a *block* of *slots*, one for each symbol of its rule.
//! The later step that deals with one of those symbols puts its own node in that symbol's slot.
//!
//! ```text
//! node    step                     block of S       block of B
//! 1       predict S → • a B c      [ _ _ _ ]
//! 2       match a                  [ 2 _ _ ]
//! 3       predict B → • b b        [ 2 3 _ ]        [ _ _ ]
//! 4       match b                  [ 2 3 _ ]        [ 4 _ ]
//! ```
//!
//! Nodes are numbered by their moments, so the tree of an earlier moment is found by ignoring the
//! later nodes.

use rustc_hash::FxHashMap;

use super::recorder::{ErrorNode, Recorder};
use super::{NodeId, Timeline, TreeNode};
use crate::engine::Step;
use crate::grammar::{Symbol, TerminalId};
use crate::table::StateId;

/// The content of an empty slot. The bottom entry is never a node of the tree.
const NO_NODE: NodeId = NodeId::BOTTOM;
/// The slot of the start symbol.
const ROOT_SLOT: u32 = 1;

/// The links from each prediction to its children.
pub(super) struct TopDownTree {
    /// The blocks, one after another. Each is the prediction that opened it, and then the latest
    /// node in each of its slots. The first block is that of rule 0, which no prediction opened.
    slots: Vec<NodeId>,
    /// For each stack entry, the slot of the symbol after its dot.
    dot_slots: Vec<u32>,
    /// For a node whose slot had been filled before, the node that it replaced there.
    replaced: FxHashMap<NodeId, NodeId>,
    /// For a node that a repair undid, the first moment at which it is gone.
    undone_at: FxHashMap<NodeId, usize>,
    /// For a prediction whose rule was never read to its end, the node of the recovery.
    abandoned_by: FxHashMap<NodeId, NodeId>,
}

impl Default for TopDownTree {
    fn default() -> Self {
        Self {
            // Rule 0 has a slot for the start symbol, and one for the end of the input.
            slots: vec![NO_NODE; 3],
            dot_slots: vec![ROOT_SLOT],
            replaced: FxHashMap::default(),
            undone_at: FxHashMap::default(),
            abandoned_by: FxHashMap::default(),
        }
    }
}

impl TopDownTree {
    /// Takes `node` out of the tree from `moment` on.
    pub fn mark_undone(&mut self, node: NodeId, moment: usize) {
        self.undone_at.insert(node, moment);
    }

    /// Adds an empty block of `length` slots for `prediction`, and returns its first slot.
    fn open_block(&mut self, prediction: NodeId, length: usize) -> u32 {
        self.slots.push(prediction);
        let first = self.slots.len();
        self.slots.resize(first + length, NO_NODE);
        first as u32
    }

    /// Puts `node`, the latest node, in `slot`. As a stack entry, it has its dot at `dot_slot`.
    fn fill(&mut self, slot: u32, node: NodeId, dot_slot: u32) {
        let earlier = std::mem::replace(&mut self.slots[slot as usize], node);
        if earlier != NO_NODE {
            self.replaced.insert(node, earlier);
        }
        // The moments whose steps pushed nothing are no entries, and get a filler.
        self.dot_slots.resize(node.index(), 0);
        self.dot_slots.push(dot_slot);
    }

    /// The node of the recovery that has abandoned `prediction` by `moment`, if one has.
    fn abandoning_recovery(&self, prediction: NodeId, moment: usize) -> Option<NodeId> {
        self.abandoned_by.get(&prediction).copied().filter(|recovery| recovery.index() <= moment)
    }

    /// The node that `slot` holds at `moment`.
    fn node_in(&self, slot: u32, moment: usize) -> Option<NodeId> {
        let mut node = self.slots[slot as usize];
        if node == NO_NODE {
            return None;
        }
        while node.index() > moment {
            node = *self.replaced.get(&node)?;
        }
        let is_undone = self.undone_at.get(&node).is_some_and(|&since| since <= moment);
        if is_undone { None } else { Some(node) }
    }
}

impl Recorder {
    /// The prediction whose rule `entry` is an item of, unless that is rule 0.
    fn prediction_of(&self, entry: NodeId) -> Option<NodeId> {
        let tree = &self.top_down_tree;
        let dot = self.parser.table.ll_item(self.records[entry].state).item.dot;
        let prediction = tree.slots[(tree.dot_slots[entry] - dot - 1) as usize];
        (prediction != NO_NODE).then_some(prediction)
    }

    /// Puts the node of `step`, which is not recorded yet, in the tree. Returns the entry under the
    /// one that the step pushes.
    pub fn add_top_down_node(&mut self, step: Step) -> NodeId {
        let table = &self.parser.table;
        let node = NodeId::new(self.records.len());

        // Find the node's slot, and `parent`, the entry whose dot moves once the node is complete.
        let mut slot = self.top_down_tree.dot_slots[self.top];
        let mut parent = self.top;
        let mut replaced = NO_NODE;
        if let Step::Recover { popped: popped @ 1.., .. } = step {
            // The node takes the slot of the outermost prediction that the recovery abandons.
            let mut outermost = None;
            for _ in 0..popped {
                outermost = self.prediction_of(parent);
                if let Some(prediction) = outermost {
                    self.top_down_tree.abandoned_by.insert(prediction, node);
                }
                parent = self.records[parent].link;
            }
            slot = match outermost {
                Some(prediction) => self.top_down_tree.dot_slots[self.top_before(prediction)],
                None => ROOT_SLOT,
            };
            replaced = self.top_down_tree.node_in(slot, node.index()).unwrap_or(NO_NODE);
        } else if table.is_tail_item(self.records[parent].state) {
            // An entry that is at the last symbol of its rule leaves the stack.
            parent = self.records[parent].link;
        }

        // The prediction of a rule that is not empty pushes the rule's first item on `parent`.
        let length = step.rule().map_or(0, |rule| table.grammar.rules[rule].rhs.len());
        if length > 0 {
            let first_slot = self.top_down_tree.open_block(node, length);
            self.top_down_tree.fill(slot, node, first_slot);
            return parent;
        }

        // Any other node is complete at once, and its entry is `parent` with the dot moved on.
        if !step.is_move() {
            // Of the symbols that panic mode drops, only the first gets the skipped tokens.
            let skipped = self.pending_error_node.skipped.clone();
            self.pending_error_node.skipped.start = skipped.end;
            self.error_nodes.insert(node, ErrorNode { replaced, skipped });
        }
        let next_slot = self.top_down_tree.dot_slots[parent] + 1;
        self.top_down_tree.fill(slot, node, next_slot);
        self.records[parent].link
    }
}

impl Timeline {
    /// The stack of symbols that a textbook shows at `moment`, from the top down to `$`. Each
    /// symbol comes with the entry whose rule holds it.
    pub fn predicted(&self, moment: usize) -> impl Iterator<Item = (Symbol, NodeId)> {
        let top = self.top(moment);
        let symbols = self.stack(moment).flat_map(move |entry| {
            let after_dot = self.table().predicted_symbols(self.state(entry.index()));
            // Below the top, an entry's first symbol has been expanded into the entries above it.
            let expanded = usize::from(entry != top);
            after_dot.iter().skip(expanded).map(move |&symbol| (symbol, entry))
        });
        symbols.chain([(Symbol::Terminal(TerminalId::END), NodeId::BOTTOM)])
    }

    /// The prediction whose rule `entry` is an item of, unless that is rule 0.
    pub fn prediction_of(&self, entry: NodeId) -> Option<NodeId> {
        self.recorder.prediction_of(entry)
    }

    /// The ancestors of the symbol that is predicted at `moment`, innermost first.
    pub fn ancestors(&self, moment: usize) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.prediction_of(self.top(moment)), |&node| {
            self.prediction_of(self.recorder.top_before(node))
        })
    }

    /// What `slot`, which is for `symbol`, shows at `moment`.
    fn slot_content(&self, slot: u32, symbol: Symbol, moment: usize) -> TreeNode {
        let tree = &self.recorder.top_down_tree;
        match tree.node_in(slot, moment) {
            Some(node) => TreeNode::Entry(node),
            None => {
                TreeNode::Predicted { symbol, is_next: tree.dot_slots[self.top(moment)] == slot }
            }
        }
    }

    pub(super) fn top_down_root(&self, moment: usize) -> TreeNode {
        let start_symbol = self.table().predicted_symbols(StateId::START)[0];
        self.slot_content(ROOT_SLOT, start_symbol, moment)
    }

    /// If `node` is a prediction, its children at `moment`, last first.
    pub(super) fn predicted_children(
        &self,
        node: NodeId,
        moment: usize,
    ) -> Option<impl Iterator<Item = TreeNode>> {
        let rule = self.step_pushing(node)?.rule()?;
        let tree = &self.recorder.top_down_tree;
        let first_slot = tree.dot_slots[node];
        let symbols = self.grammar().rules[rule].rhs.iter().enumerate().rev();
        let children = symbols.map(move |(index, &symbol)| {
            self.slot_content(first_slot + index as u32, symbol, moment)
        });
        // The unread symbols of an abandoned rule are no longer expected.
        let is_abandoned = tree.abandoning_recovery(node, moment).is_some();
        Some(children.filter(move |child| !is_abandoned || matches!(child, TreeNode::Entry(_))))
    }

    /// The moment at which the parser came to the symbol of `node`.
    pub(super) fn subtree_start(&self, node: NodeId) -> usize {
        let Some(error_node) = self.recorder.error_nodes.get(&node) else {
            return node.moment_before();
        };
        let first = if error_node.replaced == NO_NODE { node } else { error_node.replaced };
        self.recorder.top_before(first).index()
    }

    /// The moment at which the parser left the subtree of `prediction`, if it has by `moment`.
    pub(super) fn subtree_end(&self, prediction: NodeId, moment: usize) -> Option<usize> {
        let tree = &self.recorder.top_down_tree;
        let parent = self.recorder.records[prediction].link;
        // The subtree ends where the parent's next symbol starts, or where the parent is abandoned.
        if let Some(next) = tree.node_in(tree.dot_slots[parent] + 1, moment) {
            return Some(self.subtree_start(next));
        }
        let recovery = tree.abandoning_recovery(self.prediction_of(parent)?, moment)?;
        Some(self.recorder.top_before(recovery).index())
    }
}
