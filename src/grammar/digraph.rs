//! Closing sets over a relation: DeRemer and Pennello's *digraph* algorithm.
//!
//! FIRST, FOLLOW and LALR's lookaheads all solve F(x) = F₀(x) ∪ ⋃ { F(y) | x R y }. Iterating until
//! nothing changes can take as many passes over the relation as there are nodes. But the members of
//! a strongly connected component all get the same set, so one union for each edge is enough if a
//! component is visited after the components that it reaches.
//!
//! ```text
//! R:  0 → 1   1 → 2   2 → 1   2 → 3          F₀(x) = {x}
//!
//! component {3}       F(3)        = {3}
//! component {1, 2}    F(1) = F(2) = {1} ∪ {2} ∪ F(3) = {1, 2, 3}
//! component {0}       F(0)        = {0} ∪ F(1)       = {0, 1, 2, 3}
//! ```

use fixedbitset::FixedBitSet;

/// A directed graph on the nodes 0, 1, 2, …
///
/// The adjacency lists are linked lists in one vector. With a vector for each node, tens of
/// thousands of short lists would spend most of their time in the allocator.
pub struct Relation {
    /// For each node, the index of the last edge added from it, or `NO_EDGE`.
    first_edges: Vec<u32>,
    edges: Vec<Edge>,
}

/// One link of an adjacency list.
#[derive(Clone, Copy)]
struct Edge {
    target: u32,
    /// The index of the next edge from the same node, or `NO_EDGE`.
    next: u32,
}

const NO_EDGE: u32 = u32::MAX;

impl Relation {
    pub fn new(node_count: usize) -> Self {
        Self { first_edges: vec![NO_EDGE; node_count], edges: Vec::new() }
    }

    pub fn add(&mut self, from: usize, to: usize) {
        let next = std::mem::replace(&mut self.first_edges[from], self.edges.len() as u32);
        self.edges.push(Edge { target: to as u32, next });
    }

    fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        let first = self.edge(self.first_edges[node]);
        std::iter::successors(first, |edge| self.edge(edge.next)).map(|edge| edge.target as usize)
    }

    /// The edge at `index`, or `None` for `NO_EDGE`.
    fn edge(&self, index: u32) -> Option<Edge> {
        self.edges.get(index as usize).copied()
    }
}

/// Adds to each node's set the sets of all the nodes that it reaches.
pub fn close(relation: &Relation, sets: &mut [FixedBitSet]) {
    for_each_component(relation, |members| {
        let root = members[0] as usize;
        let mut union = std::mem::take(&mut sets[root]);
        // In a cycle every member is the successor of some member, so this also collects the
        // members' own sets.
        for &member in members {
            for successor in relation.successors(member as usize) {
                union.union_with(&sets[successor]);
            }
        }
        for &member in &members[1..] {
            sets[member as usize].clone_from(&union);
        }
        sets[root] = union;
    });
}

/// The strongly connected components that hold a cycle. The nodes of each are sorted, and a
/// component comes after those that it reaches.
pub fn cycles(relation: &Relation) -> Vec<Vec<u32>> {
    let mut cycles = Vec::new();
    for_each_component(relation, |members| {
        let root = members[0] as usize;
        if members.len() > 1 || relation.successors(root).any(|next| next == root) {
            let mut cycle = members.to_vec();
            cycle.sort_unstable();
            cycles.push(cycle);
        }
    });
    cycles
}

/// A node on the path of the depth-first search.
struct Frame {
    node: usize,
    /// The height of Tarjan's stack just after the node was pushed.
    depth: u32,
    /// The next of the node's edges to follow.
    edge: u32,
}

/// Visits each strongly connected component after those that it reaches, by Tarjan's algorithm.
/// The search keeps its own stack, since a grammar can make the path arbitrarily long.
fn for_each_component(relation: &Relation, mut visit: impl FnMut(&[u32])) {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let node_count = relation.first_edges.len();
    // For each node on `stack`, the least depth that it is known to reach.
    let mut low_links = vec![UNSEEN; node_count];
    // The nodes that have been entered and whose component is not complete.
    let mut stack: Vec<u32> = Vec::new();
    let mut path: Vec<Frame> = Vec::new();
    for root in 0..node_count {
        if low_links[root] != UNSEEN {
            continue;
        }
        let mut entering = Some(root);
        loop {
            if let Some(node) = entering.take() {
                stack.push(node as u32);
                let depth = stack.len() as u32;
                low_links[node] = depth;
                path.push(Frame { node, depth, edge: relation.first_edges[node] });
            }
            let Some(frame) = path.last_mut() else { break };
            if let Some(edge) = relation.edge(frame.edge) {
                let target = edge.target as usize;
                if low_links[target] == UNSEEN {
                    // The frame stays at this edge, and takes the target's low link on return.
                    entering = Some(target);
                } else {
                    low_links[frame.node] = low_links[frame.node].min(low_links[target]);
                    frame.edge = edge.next;
                }
                continue;
            }
            // A node that reaches nothing below itself on the stack is the root of a component.
            if low_links[frame.node] == frame.depth {
                let start = frame.depth as usize - 1;
                visit(&stack[start..]);
                for member in stack.drain(start..) {
                    low_links[member as usize] = DONE;
                }
            }
            path.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_of_a_cycle_share_one_set_which_their_predecessors_include() {
        let mut relation = Relation::new(5);
        for (from, to) in [(0, 1), (1, 2), (2, 1), (2, 3), (4, 4)] {
            relation.add(from, to);
        }
        let mut sets: Vec<FixedBitSet> = (0..5).map(|node| [node].into_iter().collect()).collect();
        close(&relation, &mut sets);
        let sets: Vec<Vec<usize>> = sets.iter().map(|set| set.ones().collect()).collect();
        assert_eq!(sets, [&[0, 1, 2, 3][..], &[1, 2, 3], &[1, 2, 3], &[3], &[4]]);
    }
}
