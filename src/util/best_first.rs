//! What the best-first searches share: a queue that meets each key once, remembers how, and counts
//! its work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A key that the search has come to.
#[derive(Clone, Copy, Debug)]
pub struct Visit<K> {
    pub key: K,
    id: u32,
    cost: u64,
}

struct SearchNode<K, L> {
    key: K,
    cost: u64,
    /// The node that it came from, and how.
    edge: Option<(u32, L)>,
}

pub struct Agenda<K, L> {
    nodes: Vec<SearchNode<K, L>>,
    cheapest: FxHashMap<K, u64>,
    /// Among equals the newest comes first, so an exact estimate leads straight to the goal.
    queue: BinaryHeap<(Reverse<u64>, u32)>,
    work: usize,
    limit: usize,
}

impl<K: Copy + Eq + Hash, L: Copy> Agenda<K, L> {
    /// An agenda that gives nothing more once it has had `limit` offers.
    pub fn new(limit: usize) -> Self {
        let (nodes, cheapest, queue) = Default::default();
        Self { nodes, cheapest, queue, work: 0, limit }
    }

    pub fn start(&mut self, key: K, cost: u64, estimate: u64) {
        self.add(SearchNode { key, cost, edge: None }, estimate);
    }

    /// Offers a step of `cost` to `key`, from where `estimate` more should reach a goal.
    pub fn offer(&mut self, from: Visit<K>, label: L, key: K, cost: u64, estimate: u64) {
        let cost = from.cost.saturating_add(cost);
        self.add(SearchNode { key, cost, edge: Some((from.id, label)) }, estimate);
    }

    fn add(&mut self, node: SearchNode<K, L>, estimate: u64) {
        self.work += 1;
        if self.cheapest.get(&node.key).is_none_or(|&known| node.cost < known) {
            self.cheapest.insert(node.key, node.cost);
            self.queue.push((Reverse(node.cost.saturating_add(estimate)), self.nodes.len() as u32));
            self.nodes.push(node);
        }
    }

    /// Counts work that made no offer.
    pub fn count_work(&mut self, work: usize) {
        self.work += work;
    }

    /// Allows no more than `work` from now on.
    pub fn limit_further_work(&mut self, work: usize) {
        self.limit = self.limit.min(self.work + work);
    }

    pub fn pop(&mut self) -> Option<Visit<K>> {
        while self.work <= self.limit {
            let (_, id) = self.queue.pop()?;
            let SearchNode { key, cost, .. } = self.nodes[id as usize];
            if self.cheapest[&key] == cost {
                return Some(Visit { key, id, cost });
            }
        }
        None
    }

    /// Whether every key that can be reached has been given.
    pub fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
    }

    /// The key where the path to `visit` starts, and its labels, the last one first.
    pub fn path(&self, visit: Visit<K>) -> (K, Vec<L>) {
        let (mut node, mut labels) = (&self.nodes[visit.id as usize], Vec::new());
        while let Some((from, label)) = node.edge {
            labels.push(label);
            node = &self.nodes[from as usize];
        }
        (node.key, labels)
    }
}
