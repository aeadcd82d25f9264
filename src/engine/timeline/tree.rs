//! The parse tree at any moment, read off the timeline's records.
//!
//! No tree is built, so a very deep one need not be dropped recursively. The records link from
//! right to left, and so every list of nodes here comes last first.

use rustc_hash::FxHashMap;

use super::{Mark, NodeId, Timeline};
use crate::engine::{Change, Origin, Position, Step};
use crate::grammar::{Symbol, TerminalId};
use crate::table::StateId;
use crate::text::Span;

/// The most steps after a conflict that are searched for the node in which two parses meet again.
const MAX_COMPARED_STEPS: usize = 100_000;

/// A node of the tree as it is shown, which includes what repairs took out of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TreeNode {
    /// A token or a nonterminal that a step pushed.
    Entry(NodeId),
    /// A token that a correction deleted or replaced.
    Deleted(Position),
    /// A token that a recovery skipped.
    Skipped(Position),
    /// Top-down, a symbol that is still to be read.
    Predicted {
        symbol: Symbol,
        /// Whether the symbol is on top of the stack.
        is_next: bool,
    },
}

/// What two nodes of different parses share if they are the same symbol for the same text.
#[derive(PartialEq, Eq, Hash)]
struct NodeKey {
    below: NodeId,
    state: StateId,
    end: Position,
}

impl Timeline {
    /// The token of `node`, if it is a leaf that was shifted.
    pub fn token_of(&self, node: NodeId) -> Option<Position> {
        (self.step_pushing(node)? == Step::Shift).then(|| self.position(node.moment_before()))
    }

    /// The token on top of the stack at `moment`. A correction model with `<` starts there.
    pub fn previous_token(&self, moment: usize) -> Option<Position> {
        self.token_of(self.top(moment))
    }

    /// The moment just after the last shift or recovery, among the moves that stand at `moment`.
    pub fn after_last_shift(&self, moment: usize) -> usize {
        let mut top = self.top(moment);
        // A shift of `$` reads no token, and so does not count.
        while self.step_pushing(top).and_then(Step::rule).is_some()
            || self.symbol(top) == Some(Symbol::Terminal(TerminalId::END))
        {
            top = self.recorder.top_before(top);
        }
        top.index()
    }

    /// Whether a recovery made `node`.
    pub fn is_error_node(&self, node: NodeId) -> bool {
        self.recorder.error_nodes.contains_key(&node)
    }

    /// The source text that `node` stands for, as far as that has been read at `moment`.
    pub fn span_of(&self, node: NodeId, moment: usize) -> Span {
        if let Some(position) = self.token_of(node) {
            return self.tape().token(position).span;
        }
        let offset_at = |moment: usize| self.tape().token(self.position(moment)).span.start;
        let (start, end_moment) = if self.table().is_top_down() {
            let rule = self.step_pushing(node).and_then(Step::rule);
            let end_moment = if rule.is_some_and(|it| !self.grammar().rules[it].rhs.is_empty()) {
                self.subtree_end(node, moment).unwrap_or(moment)
            } else {
                node.index()
            };
            (offset_at(self.subtree_start(node)), end_moment)
        } else {
            // The node starts at the token that was current just after the entry below it.
            (self.entry_below(node).map_or(0, |it| offset_at(it.index())), node.index())
        };
        // Before the first token there is no last one, and the span is empty.
        let last_token = self.tape().input.span_before(offset_at(end_moment));
        Span::empty(start).to(last_token.unwrap_or_default())
    }

    /// The roots of the trees at `moment`, last first. Bottom-up they are the entries of the stack,
    /// and top-down there is only one.
    pub fn roots(&self, moment: usize) -> impl Iterator<Item = TreeNode> {
        let roots: Box<dyn Iterator<Item = TreeNode>> = if self.table().is_top_down() {
            Box::new(std::iter::once(self.top_down_root(moment)))
        } else {
            Box::new(self.entries_down_to(self.top(moment), NodeId::BOTTOM))
        };
        self.deleted_before(moment).chain(self.with_deleted(roots))
    }

    /// The children that `node` has at `moment`, last first. Those of an error node are what the
    /// recovery popped, followed by the tokens that it skipped.
    pub fn children(&self, node: NodeId, moment: usize) -> impl Iterator<Item = TreeNode> {
        let error_node = self.recorder.error_nodes.get(&node);
        let mut popped = None;
        let mut predicted = None;
        if self.table().is_top_down() {
            let prediction = error_node.map_or(node, |it| it.replaced);
            predicted = self.predicted_children(prediction, moment);
        } else if let Some(below) = self.entry_below(node) {
            if let Some(error_node) = error_node {
                popped = Some(self.entries_down_to(error_node.replaced, below));
            } else if let Some(Step::Reduce(_)) = self.step_pushing(node) {
                popped = Some(self.entries_down_to(self.recorder.top_before(node), below));
            }
        }
        let children = popped.into_iter().flatten().chain(predicted.into_iter().flatten());
        let skipped = error_node.map(|it| it.skipped.clone()).unwrap_or_default();
        let skipped = self.tape().between(skipped.start, skipped.end);
        skipped.rev().map(TreeNode::Skipped).chain(self.with_deleted(children))
    }

    /// The entries from `top` down to `floor`, without `floor`.
    fn entries_down_to(&self, top: NodeId, floor: NodeId) -> impl Iterator<Item = TreeNode> {
        self.entries_from(top).take_while(move |&it| it != floor).map(TreeNode::Entry)
    }

    /// `nodes`, which come last first, with each token followed by those deleted just before it.
    fn with_deleted(
        &self,
        nodes: impl Iterator<Item = TreeNode>,
    ) -> impl Iterator<Item = TreeNode> {
        nodes.flat_map(|node| {
            let deleted = match node {
                TreeNode::Entry(leaf) if self.token_of(leaf).is_some() => {
                    Some(self.deleted_before(leaf.moment_before()))
                }
                _ => None,
            };
            std::iter::once(node).chain(deleted.into_iter().flatten())
        })
    }

    /// The tokens that the latest correction deleted just before the current token of `moment`,
    /// last first.
    fn deleted_before(&self, moment: usize) -> impl Iterator<Item = TreeNode> {
        let position = self.position(moment);
        let marks = self.marks(moment);
        let latest_step = marks.last().map(|mark| mark.step);
        let latest_marks = marks.iter().rev().take_while(move |it| Some(it.step) == latest_step);
        let changes = latest_marks.filter_map(|mark| self.change(mark));
        changes.filter(move |it| it.start() == position).flat_map(move |change| {
            let removed = change.removed.iter().rev().copied();
            removed.filter(move |&it| !self.is_moved_by(change, it)).map(TreeNode::Deleted)
        })
    }

    /// Whether `change` puts the token that it removed at `removed` back in another place.
    fn is_moved_by(&self, change: &Change, removed: Position) -> bool {
        let tape = self.tape();
        change.added.iter().any(|&added| {
            tape.origin(added) == Origin::Moved && tape.token(added) == tape.token(removed)
        })
    }

    /// The change that `mark` stands for.
    pub fn change(&self, mark: &Mark) -> Option<&Change> {
        self.errors()[mark.error as usize].changes().get(mark.change as usize)
    }

    /// For two parses of one input that diverge at `moment`, the first node of each in which they
    /// meet again: the same symbol for the same text, derived in two ways.
    pub fn first_common_nodes(&self, other: &Timeline, moment: usize) -> Option<(NodeId, NodeId)> {
        // Top-down, the parent of the diverging predictions was made before they diverged.
        if self.table().is_top_down() {
            return self.ancestors(moment).next().map(|parent| (parent, parent));
        }
        let theirs: FxHashMap<NodeKey, NodeId> = other.nodes_spanning(moment).collect();
        self.nodes_spanning(moment).find_map(|(key, ours)| Some((ours, *theirs.get(&key)?)))
    }

    /// The nodes that are pushed after `moment` onto an entry that is no later than `moment`.
    fn nodes_spanning(&self, moment: usize) -> impl Iterator<Item = (NodeKey, NodeId)> {
        (moment + 1..=self.step_count()).take(MAX_COMPARED_STEPS).filter_map(move |later| {
            let node = NodeId::new(later);
            let below = self.entry_below(node)?;
            let was_pushed = self.top(later) == node;
            if !was_pushed || below.index() > moment {
                return None;
            }
            Some((NodeKey { below, state: self.state(later), end: self.position(later) }, node))
        })
    }
}
