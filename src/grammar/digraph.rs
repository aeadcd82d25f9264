//! Closing sets over a relation (DeRemer and Pennello's *digraph*).
//!
//! FIRST, FOLLOW and LALR's lookaheads all solve F(x) = F₀(x) ∪ ⋃ { F(y) | x R y }. Iterating until
//! nothing changes can pass over the relation once for each node. The members of a strongly
//! connected component share one value, so one union for each edge is enough if components are
//! visited successors first.

use fixedbitset::FixedBitSet;

/// For each node, the nodes that it is related to.
pub type Relation = Vec<Vec<u32>>;

/// Adds to each set those of all the nodes that it reaches.
pub fn close(relation: &Relation, sets: &mut [FixedBitSet]) {
    components(relation, |members| {
        let leader = members[0] as usize;
        let mut union = std::mem::take(&mut sets[leader]);
        // In a cycle every member is some member's successor, so none is missed.
        for &member in members {
            for &successor in &relation[member as usize] {
                union.union_with(&sets[successor as usize]);
            }
        }
        for &member in &members[1..] {
            sets[member as usize].clone_from(&union);
        }
        sets[leader] = union;
    });
}

/// Tarjan's strongly connected components, successors first, without recursion.
pub fn components(relation: &Relation, mut visit: impl FnMut(&[u32])) {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let mut low = vec![UNSEEN; relation.len()];
    let mut open: Vec<u32> = Vec::new();
    // A node, its depth in `open`, and how many of its edges have been followed.
    let mut path: Vec<(usize, u32, usize)> = Vec::new();
    for root in 0..relation.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                open.push(node as u32);
                low[node] = open.len() as u32;
                path.push((node, low[node], 0));
            }
            let Some((node, depth, edge)) = path.last_mut() else { break };
            match relation[*node].get(*edge).map(|&next| next as usize) {
                Some(next) if low[next] == UNSEEN => entering = Some(next),
                Some(next) => {
                    low[*node] = low[*node].min(low[next]);
                    *edge += 1;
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
        let relation = vec![vec![1], vec![2], vec![1, 3], vec![], vec![4]];
        let mut sets: Vec<FixedBitSet> = (0..5).map(|node| [node].into_iter().collect()).collect();
        close(&relation, &mut sets);
        let sets: Vec<Vec<usize>> = sets.iter().map(|set| set.ones().collect()).collect();
        assert_eq!(sets, [&[0, 1, 2, 3][..], &[1, 2, 3], &[1, 2, 3], &[3], &[4]]);
    }
}
