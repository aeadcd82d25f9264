//! The tree, read off the timeline's records. Nothing is built, so nothing is dropped recursively.

use rustc_hash::FxHashMap;

use super::{Change, Mark, NodeId, Origin, Position, Step, Timeline};
use crate::grammar::{Symbol, TerminalId};
use crate::lr::StateId;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TreeNode {
    Entry(NodeId),
    /// A token that a correction deleted or replaced.
    Deleted(Position),
    /// A token that a recovery passed over.
    Skipped(Position),
}

impl Timeline {
    fn step_pushing(&self, node: NodeId) -> Option<Step> {
        self.step(node.index().checked_sub(1)?)
    }

    /// The token of a leaf that was shifted.
    pub fn token_of(&self, node: NodeId) -> Option<Position> {
        (self.step_pushing(node)? == Step::Shift).then(|| self.position(node.index() - 1))
    }

    /// The token on top of the stack at `moment`, where a model that starts earlier begins.
    pub fn previous_token(&self, moment: usize) -> Option<Position> {
        self.token_of(self.top(moment))
    }

    /// The moment of the stack from which `moment` was reached without reading a token.
    pub fn after_last_shift(&self, moment: usize) -> usize {
        let mut top = self.top(moment);
        while matches!(self.step_pushing(top), Some(Step::Reduce(_)))
            || self.symbol(top) == Some(Symbol::Terminal(TerminalId::END))
        {
            top = self.top(top.index() - 1);
        }
        top.index()
    }

    /// Whether a recovery made this node.
    pub fn is_error_node(&self, node: NodeId) -> bool {
        self.stretch(node).is_some()
    }

    /// The source text that a node stands for.
    pub fn span_of(&self, node: NodeId) -> Span {
        if let Some(position) = self.token_of(node) {
            return self.tape().token(position).span;
        }
        let start_after = |node: NodeId| self.tape().token(self.position(node.index())).span.start;
        let start = self.entries_from(node).nth(1).map_or(0, start_after);
        let last = self.tape().written_before(start_after(node));
        Span::empty(start).to(last.unwrap_or_default())
    }

    /// The trees on the stack at `moment`, last first.
    pub fn roots(&self, moment: usize) -> impl Iterator<Item = TreeNode> {
        let entries = self.stack(moment).filter(|&node| node.0 > 0);
        self.deleted_before(moment).chain(self.with_deleted(entries))
    }

    /// The children of a node, last first.
    pub fn children(&self, node: NodeId) -> impl Iterator<Item = TreeNode> {
        let below = self.entries_from(node).nth(1);
        let (top, skipped) = match (self.stretch(node), self.step_pushing(node)) {
            (Some(stretch), _) => (Some(stretch.top), stretch.skipped.clone()),
            (None, Some(Step::Reduce(_))) => (Some(self.top(node.index() - 1)), 0..0),
            _ => (None, 0..0),
        };
        let entries = top.into_iter().flat_map(|top| self.entries_from(top));
        let popped = entries.take_while(move |&entry| Some(entry) != below);
        skipped
            .rev()
            .map(|index| TreeNode::Skipped(Position(index)))
            .chain(self.with_deleted(popped))
    }

    fn with_deleted(
        &self,
        entries: impl Iterator<Item = NodeId>,
    ) -> impl Iterator<Item = TreeNode> {
        entries.flat_map(|node| {
            let moment = self.token_of(node).map(|_| node.index() - 1);
            let deleted = moment.into_iter().flat_map(|moment| self.deleted_before(moment));
            std::iter::once(TreeNode::Entry(node)).chain(deleted)
        })
    }

    /// Of two parses of one input that part at `moment`, the first nodes in which they meet again:
    /// the same symbol for the same text, made in two ways.
    pub fn reunion(&self, other: &Timeline, moment: usize) -> Option<(NodeId, NodeId)> {
        const SEARCHED: usize = 100_000;
        fn nodes(
            timeline: &Timeline,
            from: usize,
        ) -> impl Iterator<Item = ((NodeId, StateId, Position), NodeId)> {
            (from + 1..=timeline.made()).take(SEARCHED).map(NodeId::new).filter_map(move |node| {
                let below = timeline.entries_from(node).nth(1).filter(|it| it.index() <= from)?;
                let key = (below, timeline.state(node.index()), timeline.position(node.index()));
                (timeline.top(node.index()) == node).then_some((key, node))
            })
        }
        let theirs: FxHashMap<_, NodeId> = nodes(other, moment).collect();
        nodes(self, moment).find_map(|(key, node)| Some((node, *theirs.get(&key)?)))
    }

    /// The change that a mark stands for.
    pub fn change(&self, mark: &Mark) -> Option<&Change> {
        self.errors()[mark.error as usize].changes().get(mark.change as usize)
    }

    /// The tokens deleted right before the lookahead of `moment`, last first.
    fn deleted_before(&self, moment: usize) -> impl Iterator<Item = TreeNode> {
        let (tape, position) = (self.tape(), self.position(moment));
        let marks = self.marks(moment);
        let last = marks.iter().rev().take_while(|mark| mark.step == marks[marks.len() - 1].step);
        let here =
            last.filter_map(|mark| self.change(mark)).filter(move |it| it.start() == position);
        here.flat_map(move |change| {
            let moved = move |&removed: &Position| {
                let same = |&it: &Position| {
                    tape.origin(it) == Origin::Moved && tape.token(it) == tape.token(removed)
                };
                change.added.iter().any(same)
            };
            change.removed.iter().rev().copied().filter(move |it| !moved(it)).map(TreeNode::Deleted)
        })
    }
}
