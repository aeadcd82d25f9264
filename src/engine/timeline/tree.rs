//! The tree, read off the timeline's records. Nothing is built, so nothing is dropped recursively.

use rustc_hash::FxHashMap;

use crate::engine::{Change, Mark, NodeId, Origin, Position, Step, Timeline};
use crate::grammar::{Symbol, TerminalId};
use crate::table::StateId;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TreeNode {
    Entry(NodeId),
    /// A token that a correction deleted or replaced.
    Deleted(Position),
    /// A token that a recovery passed over.
    Skipped(Position),
    /// Top-down, a symbol that is still to be read, and whether it is on top of the stack.
    Predicted {
        symbol: Symbol,
        is_next: bool,
    },
}

impl Timeline {
    pub(crate) fn step_pushing(&self, node: NodeId) -> Option<Step> {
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
        while self.step_pushing(top).and_then(Step::rule).is_some()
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

    /// The source text that a node stands for, as far as it is read by `moment`.
    pub fn span_of(&self, node: NodeId, moment: usize) -> Span {
        if let Some(position) = self.token_of(node) {
            return self.tape().token(position).span;
        }
        let start_at = |moment: usize| self.tape().token(self.position(moment)).span.start;
        let (start, end) = if self.table().is_top_down() {
            let rule = self.step_pushing(node).and_then(Step::rule);
            let has_block = rule.is_some_and(|rule| !self.grammar().rules[rule].rhs.is_empty());
            let end =
                if has_block { self.closing(node, moment).unwrap_or(moment) } else { node.index() };
            (start_at(self.opening(node)), end)
        } else {
            (self.entries_from(node).nth(1).map_or(0, |it| start_at(it.index())), node.index())
        };
        let last = self.tape().input.span_before(start_at(end));
        Span::empty(start).to(last.unwrap_or_default())
    }

    /// The trees at `moment`, last first: those on the stack or, top-down, the only one.
    pub fn roots(&self, moment: usize) -> impl Iterator<Item = TreeNode> {
        let root = self.table().is_top_down().then(|| self.root(moment));
        let entries = self.stack(moment).take_while(move |&node| node.0 > 0 && root.is_none());
        let nodes = entries.map(TreeNode::Entry).chain(root);
        self.deleted_before(moment).chain(self.with_deleted(nodes))
    }

    /// The children that a node has at `moment`, last first.
    pub fn children(&self, node: NodeId, moment: usize) -> impl Iterator<Item = TreeNode> {
        let (below, stretch) = (self.entries_from(node).nth(1), self.stretch(node));
        let (top, block) = match (stretch, self.step_pushing(node)) {
            (Some(stretch), _) if self.table().is_top_down() => (None, Some(stretch.top)),
            (Some(stretch), _) => (Some(stretch.top), None),
            (None, Some(Step::Reduce(_))) => (Some(self.top(node.index() - 1)), None),
            (None, _) => (None, self.table().is_top_down().then_some(node)),
        };
        let entries = top.into_iter().flat_map(|top| self.entries_from(top));
        let popped = entries.take_while(move |&entry| Some(entry) != below).map(TreeNode::Entry);
        let block =
            block.and_then(|it| Some(self.block(it, self.step_pushing(it)?.rule()?, moment)));
        let skipped = stretch.map_or(0..0, |stretch| stretch.skipped.clone());
        skipped
            .rev()
            .map(|index| TreeNode::Skipped(Position(index)))
            .chain(self.with_deleted(popped.chain(block.into_iter().flatten())))
    }

    fn with_deleted(
        &self,
        nodes: impl Iterator<Item = TreeNode>,
    ) -> impl Iterator<Item = TreeNode> {
        nodes.flat_map(|node| {
            let moment = match node {
                TreeNode::Entry(node) => self.token_of(node).map(|_| node.index() - 1),
                _ => None,
            };
            let deleted = moment.into_iter().flat_map(|moment| self.deleted_before(moment));
            std::iter::once(node).chain(deleted)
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
        if self.table().is_top_down() {
            return self.ancestors(moment).next().map(|parent| (parent, parent));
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
