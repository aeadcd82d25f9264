//! Closing sets over a relation (DeRemer and Pennello's *digraph*).
//!
//! FIRST, FOLLOW and LALR's lookaheads all solve F(x) = F₀(x) ∪ ⋃ { F(y) | x R y }. Iterating until
//! nothing changes can pass over the relation once for each node. The members of a strongly
//! connected component share one value, so one union for each edge is enough if components are
//! visited successors first.

use fixedbitset::FixedBitSet;

/// For each node, the nodes that it is related to. The lists are linked through one vector,
/// because tens of thousands of short ones would spend their time in the allocator.
pub struct Relation {
    /// Each node's latest edge.
    heads: Vec<u32>,
    /// An edge's target, and the edge before it from the same node.
    edges: Vec<(u32, u32)>,
}

const NO_EDGE: u32 = u32::MAX;

impl Relation {
    pub fn new(nodes: usize) -> Self {
        Self { heads: vec![NO_EDGE; nodes], edges: Vec::new() }
    }

    pub fn add(&mut self, from: usize, to: usize) {
        let earlier = std::mem::replace(&mut self.heads[from], self.edges.len() as u32);
        self.edges.push((to as u32, earlier));
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        let edges = std::iter::successors(self.edge(self.heads[node]), |edge| self.edge(edge.1));
        edges.map(|(to, _)| to)
    }

    fn edge(&self, number: u32) -> Option<(usize, u32)> {
        self.edges.get(number as usize).map(|&(to, earlier)| (to as usize, earlier))
    }
}

/// Adds to each set those of all the nodes that it reaches.
pub fn close(relation: &Relation, sets: &mut [FixedBitSet]) {
    components(relation, |members| {
        let leader = members[0] as usize;
        let mut union = std::mem::take(&mut sets[leader]);
        // In a cycle every member is some member's successor, so none is missed.
        for &member in members {
            for successor in relation.successors(member as usize) {
                union.union_with(&sets[successor]);
            }
        }
        for &member in &members[1..] {
            sets[member as usize].clone_from(&union);
        }
        sets[leader] = union;
    });
}

/// The components that hold a cycle, each sorted, successors first.
pub fn cycles(relation: &Relation) -> Vec<Vec<u32>> {
    let mut cycles = Vec::new();
    components(relation, |members| {
        let first = members[0] as usize;
        if members.len() > 1 || relation.successors(first).any(|next| next == first) {
            let mut cycle = members.to_vec();
            cycle.sort_unstable();
            cycles.push(cycle);
        }
    });
    cycles
}

/// Tarjan's strongly connected components, successors first, without recursion.
pub fn components(relation: &Relation, mut visit: impl FnMut(&[u32])) {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let mut low = vec![UNSEEN; relation.heads.len()];
    let mut open: Vec<u32> = Vec::new();
    // A node, its depth in `open`, and the next of its edges to follow.
    let mut path: Vec<(usize, u32, u32)> = Vec::new();
    for root in 0..relation.heads.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                open.push(node as u32);
                low[node] = open.len() as u32;
                path.push((node, low[node], relation.heads[node]));
            }
            let Some((node, depth, edge)) = path.last_mut() else { break };
            match relation.edge(*edge) {
                Some((next, _)) if low[next] == UNSEEN => entering = Some(next),
                Some((next, earlier)) => {
                    low[*node] = low[*node].min(low[next]);
                    *edge = earlier;
                }
                None => {
                    if low[*node] == *depth {
                        let first = *depth as usize - 1;
                        visit(&open[first..]);
                        open.drain(first..).for_each(|member| low[member as usize] = DONE);
                    }
                    path.pop();
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_shares_its_sets_and_passes_them_up() {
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
