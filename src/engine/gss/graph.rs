//! The nodes and edges of a graph-structured stack.
//!
//! A search may start on a deep stack and look only at its top. So that stack is borrowed, and its
//! entries are nodes by their numbers alone:
//!
//! ```text
//! node      0          1   2   3          4   5   …
//! is        BOTTOM     borrowed entries   nodes that the search has added
//! ```

use smallvec::{SmallVec, smallvec};

use super::segment::Segment;
use crate::table::StateId;
use crate::util::index::index_type;

index_type!(
    /// All the stacks that have one state on top after the same tokens.
    GssNodeId
);

/// The node under the lowest entry of every stack. In a search that starts from any stack, it
/// stands for all the entries that are not known.
pub const BOTTOM: GssNodeId = GssNodeId(0);

struct GssNode {
    state: StateId,
    /// The steps with the fewest detours that lead from the start to this node.
    best_steps: Segment,
    edges: SmallVec<[GssEdge; 1]>,
    /// Whether more than one path leads down from the node: see [`Graph::close_level`].
    has_several_paths: bool,
}

#[derive(Clone, Copy)]
pub struct GssEdge {
    pub below: GssNodeId,
    /// The steps that build the symbol between the two nodes.
    pub steps: Segment,
}

pub struct Graph<'a> {
    borrowed: &'a [StateId],
    added: Vec<GssNode>,
}

impl<'a> Graph<'a> {
    pub fn new(borrowed: &'a [StateId]) -> Self {
        Self { borrowed, added: Vec::new() }
    }

    /// The number that the next node will get.
    pub fn next_id(&self) -> GssNodeId {
        GssNodeId::new(1 + self.borrowed.len() + self.added.len())
    }

    fn slot(&self, node: GssNodeId) -> Option<usize> {
        node.index().checked_sub(1 + self.borrowed.len())
    }

    fn added(&self, node: GssNodeId) -> Option<&GssNode> {
        Some(&self.added[self.slot(node)?])
    }

    pub fn add_node(&mut self, state: StateId, edge: GssEdge, best_steps: Segment) -> GssNodeId {
        let node = self.next_id();
        let edges = smallvec![edge];
        self.added.push(GssNode { state, best_steps, edges, has_several_paths: false });
        node
    }

    pub fn add_edge(&mut self, node: GssNodeId, edge: GssEdge) {
        let slot = self.slot(node).expect("only a node of the current level gains edges");
        self.added[slot].edges.push(edge);
    }

    /// The state of any node but [`BOTTOM`].
    pub fn state(&self, node: GssNodeId) -> StateId {
        self.added(node).map_or_else(|| self.borrowed[node.index() - 1], |it| it.state)
    }

    pub fn best_steps(&self, node: GssNodeId) -> Segment {
        self.added(node).map_or(Segment::EMPTY, |it| it.best_steps)
    }

    pub fn edge_count(&self, node: GssNodeId) -> usize {
        self.added(node).map_or(1, |it| it.edges.len())
    }

    /// An edge of any node but [`BOTTOM`].
    pub fn edge(&self, node: GssNodeId, index: usize) -> GssEdge {
        match self.added(node) {
            Some(added) => added.edges[index],
            None => GssEdge { below: GssNodeId(node.0 - 1), steps: Segment::EMPTY },
        }
    }

    pub fn has_several_paths(&self, node: GssNodeId) -> bool {
        self.added(node).is_some_and(|it| it.has_several_paths)
    }

    /// Notes that the nodes from `first` on will gain no more edges. One pass finds which have
    /// several paths, because the first edge of a node leads to an older one.
    pub fn close_level(&mut self, first: GssNodeId) {
        for slot in self.slot(first).unwrap_or(0)..self.added.len() {
            let edges = &self.added[slot].edges;
            self.added[slot].has_several_paths =
                edges.len() > 1 || self.has_several_paths(edges[0].below);
        }
    }
}
