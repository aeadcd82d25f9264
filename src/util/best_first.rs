//! The queue of a best-first search (A*, or Dijkstra's algorithm when every estimate is 0).
//!
//! An [`Agenda`] keeps the cheapest path to each key, and gives out the keys in the order of that
//! path's cost plus an estimate of the cost still to come. The search that owns the agenda pops a
//! key, tests whether it is a goal, and offers its successors:
//!
//! ```text
//! call                          queue afterwards, as key: cost + estimate
//! start(A, 0, 0)                A: 0
//! pop() gives A
//! offer(A, "ac", C, 5, 0)       C: 5
//! offer(A, "ab", B, 1, 1)       B: 2, C: 5
//! pop() gives B                 C: 5
//! offer(B, "bc", C, 1, 0)       C: 2, which replaces C: 5
//! pop() gives C                 labels_back_from(C) is "bc", "ab"
//! ```
//!
//! The agenda also bounds the search. The bound is on work, not on time, so that a search gives the
//! same answer on every machine. Each start and each offer counts as one unit of work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A key that was popped from the agenda, with a handle on the path that led to it.
#[derive(Clone, Copy, Debug)]
pub struct Visit<K> {
    pub key: K,
    node: u32,
    cost: u64,
}

/// The end of one path of the search.
struct SearchNode<K, L> {
    key: K,
    /// The cost of the whole path.
    cost: u64,
    /// The index of the previous node, and the label of the step from it. A start has no parent.
    parent: Option<(u32, L)>,
}

/// A best-first queue of keys `K`, in which each step between two keys has a label `L`.
pub struct Agenda<K, L> {
    nodes: Vec<SearchNode<K, L>>,
    least_cost: FxHashMap<K, u64>,
    /// Each node's cost plus estimate, and its index. The newest node wins a tie, so an exact
    /// estimate leads straight to the goal.
    queue: BinaryHeap<(Reverse<u64>, u32)>,
    work: usize,
    max_work: usize,
}

impl<K: Copy + Eq + Hash, L: Copy> Agenda<K, L> {
    /// An empty agenda, which stops giving out keys once its work exceeds `max_work`.
    pub fn new(max_work: usize) -> Self {
        Self {
            nodes: Vec::new(),
            least_cost: FxHashMap::default(),
            queue: BinaryHeap::new(),
            work: 0,
            max_work,
        }
    }

    /// Adds a key at which paths begin. A search may have several.
    pub fn start(&mut self, key: K, cost: u64, estimate: u64) {
        self.add(SearchNode { key, cost, parent: None }, estimate);
    }

    /// Offers a step from `from` to `key`. `cost` is the cost of that step alone, and `estimate` is
    /// the expected cost from `key` to a goal.
    pub fn offer(&mut self, from: Visit<K>, label: L, key: K, cost: u64, estimate: u64) {
        let cost = from.cost.saturating_add(cost);
        self.add(SearchNode { key, cost, parent: Some((from.node, label)) }, estimate);
    }

    /// Queues `node`, unless a path to its key is already known at no greater cost.
    fn add(&mut self, node: SearchNode<K, L>, estimate: u64) {
        self.work += 1;
        if self.least_cost.get(&node.key).is_none_or(|&known| node.cost < known) {
            self.least_cost.insert(node.key, node.cost);
            self.queue.push((Reverse(node.cost.saturating_add(estimate)), self.nodes.len() as u32));
            self.nodes.push(node);
        }
    }

    /// Counts work that the search did without making an offer.
    pub fn count_work(&mut self, work: usize) {
        self.work += work;
    }

    /// Lowers the bound, so that at most `work` more is done. The bound is never raised.
    pub fn limit_further_work(&mut self, work: usize) {
        self.max_work = self.max_work.min(self.work + work);
    }

    /// The most promising key. Returns `None` when the queue is empty or the bound is passed;
    /// [`is_exhausted`](Self::is_exhausted) tells which.
    pub fn pop(&mut self) -> Option<Visit<K>> {
        while self.work <= self.max_work {
            let (_, node) = self.queue.pop()?;
            let SearchNode { key, cost, .. } = self.nodes[node as usize];
            // A node stays in the queue after a cheaper path to its key is found, and is skipped.
            if self.least_cost[&key] == cost {
                return Some(Visit { key, node, cost });
            }
        }
        None
    }

    /// Whether every key that was offered has been popped.
    pub fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
    }

    /// The labels of the path to `visit`, from the last step back to the first.
    pub fn labels_back_from(&self, visit: Visit<K>) -> Vec<L> {
        let mut labels = Vec::new();
        let mut node = &self.nodes[visit.node as usize];
        while let Some((parent, label)) = node.parent {
            labels.push(label);
            node = &self.nodes[parent as usize];
        }
        labels
    }
}
