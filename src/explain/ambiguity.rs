//! The two trees of a text that a generalised parse has found to be ambiguous.
//!
//! The trees are cut down to where they differ. Both start at the lowest node that has two
//! derivations, and a subtree whose symbol and text are in both trees is only a leaf:
//!
//! ```text
//! ( n ) + n + n        E                     E
//!                      ├─ E +                ├─ E → E + E
//!                      └─ E → E + E          └─ + E
//! ```

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::conflict::ExampleTree;
use super::search::derivation::LrMove;
use crate::engine::{CompiledParser, Machine, NodeId, Resolution, SecondTree, Timeline, TreeNode};
use crate::grammar::{RuleId, Symbol};
use crate::text::Span;

/// The most nodes of a tree that are looked at, from the root down.
const MAX_NODES: usize = 100_000;

/// One text with two trees.
pub struct TwoTrees {
    pub span: Span,
    pub resolution: Resolution,
    /// What Bison's parser does with the whole input.
    pub compiled: CompiledParser,
    /// The rule at the root of each tree. The parse has taken the first.
    pub rules: [RuleId; 2],
    pub trees: [ExampleTree; 2],
}

impl TwoTrees {
    /// The trees of the foremost ambiguity of a finished parse, if it has one. The machine keeps
    /// no tree, so the parse is made again, once for each.
    pub fn of(machine: &Machine) -> Option<Self> {
        let ambiguities = &machine.glr.as_ref()?.ambiguities;
        let index = ambiguities.foremost()?;
        let input = Arc::clone(&machine.tape.input);
        let mut first = Timeline::new(Arc::clone(&machine.parser), input, machine.settings.clone());
        let SecondTree { timeline: second, roots } = first.second_tree(index)?;
        let first = Subtree { timeline: &first, root: roots.0 };
        let second = Subtree { timeline: &second, root: roots.1 };
        Some(Self {
            span: first.span(first.root),
            resolution: ambiguities.found[index].resolution,
            compiled: ambiguities.compiled,
            rules: [first.rule(first.root)?, second.rule(second.root)?],
            trees: [first.without(&second.keys()), second.without(&first.keys())],
        })
    }
}

/// What two nodes share if they are the same symbol for the same text.
type NodeKey = (Option<Symbol>, u32, u32);

/// A node of a parse without errors, with all that is under it.
#[derive(Clone, Copy)]
struct Subtree<'a> {
    timeline: &'a Timeline,
    root: NodeId,
}

impl Subtree<'_> {
    fn span(self, node: NodeId) -> Span {
        self.timeline.span_of(node, self.root.index())
    }

    fn rule(self, node: NodeId) -> Option<RuleId> {
        self.timeline.step(node.index() - 1)?.rule()
    }

    fn key(self, node: NodeId) -> NodeKey {
        let span = self.span(node);
        (self.timeline.symbol(node), span.start, span.end)
    }

    /// The children of `node`, last first.
    fn children(self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.timeline.children(node, self.root.index()).filter_map(|child| match child {
            TreeNode::Entry(child) => Some(child),
            _ => None,
        })
    }

    /// The keys of the nodes, breadth first and up to the bound.
    fn keys(self) -> FxHashSet<NodeKey> {
        let mut nodes = vec![self.root];
        let mut next = 0;
        while next < nodes.len().min(MAX_NODES) {
            nodes.extend(self.children(nodes[next]));
            next += 1;
        }
        nodes.into_iter().map(|node| self.key(node)).collect()
    }

    /// The tree in which each node under the root whose key is `shared` is a leaf.
    fn without(self, shared: &FxHashSet<NodeKey>) -> ExampleTree {
        // Visiting each node before its children, the last child first, gives the moves backwards.
        let mut moves = Vec::new();
        let mut pending = vec![self.root];
        while let Some(node) = pending.pop() {
            let differs = node == self.root || !shared.contains(&self.key(node));
            if let Some(rule) = self.rule(node)
                && differs
                && moves.len() < MAX_NODES
            {
                moves.push(LrMove::Reduce(rule));
                let first_child = pending.len();
                pending.extend(self.children(node));
                pending[first_child..].reverse();
            } else {
                moves.extend(self.timeline.symbol(node).map(LrMove::Push));
            }
        }
        moves.reverse();
        ExampleTree::unmarked(self.timeline.grammar(), &moves)
    }
}
