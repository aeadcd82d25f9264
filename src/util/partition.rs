//! Which states of an automaton nothing tells apart (Hopcroft, 1971).
//!
//! States start in one block for each kind. A block splits those blocks of which only some states
//! enter it on some symbol. Comparing all states in rounds would take as many rounds as the longest
//! path has edges; using only the smaller half of each split takes n log n.

use std::ops::Range;

/// The states, by number, with those of a block next to each other and its marked ones first.
struct Partition {
    states: Vec<usize>,
    places: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
    marked: Vec<usize>,
    touched: Vec<usize>,
}

impl Partition {
    fn new(kinds: &[usize]) -> Self {
        let mut states: Vec<usize> = (0..kinds.len()).collect();
        states.sort_by_key(|&state| kinds[state]);
        let (mut places, mut block_of) = (vec![0; states.len()], vec![0; states.len()]);
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for block in states.chunk_by(|&a, &b| kinds[a] == kinds[b]) {
            let start = blocks.last().map_or(0, |last| last.end);
            for (offset, &state) in block.iter().enumerate() {
                (places[state], block_of[state]) = (start + offset, blocks.len());
            }
            blocks.push(start..start + block.len());
        }
        let marked = vec![0; states.len()];
        Self { states, places, block_of, blocks, marked, touched: Vec::new() }
    }

    fn mark(&mut self, state: usize) {
        let block = self.block_of[state];
        let (from, to) = (self.places[state], self.blocks[block].start + self.marked[block]);
        self.states.swap(from, to);
        (self.places[self.states[from]], self.places[state]) = (from, to);
        self.touched.extend((self.marked[block] == 0).then_some(block));
        self.marked[block] += 1;
    }

    /// Parts the marked states from the rest. The smaller half becomes a new block.
    fn split(&mut self) {
        while let Some(block) = self.touched.pop() {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            let mut halves = [start..middle, middle..end];
            halves.sort_by_key(ExactSizeIterator::len);
            let [smaller, larger] = halves;
            if !smaller.is_empty() {
                for place in smaller.clone() {
                    self.block_of[self.states[place]] = self.blocks.len();
                }
                self.blocks[block] = larger;
                self.blocks.push(smaller);
            }
        }
    }
}

/// For each state, the lowest that is equivalent to it. An edge is its source, its symbol and its
/// target, and a state has at most one on each symbol.
pub fn representatives(
    kinds: &[usize],
    edges: impl Iterator<Item = (usize, u32, usize)>,
) -> Vec<usize> {
    let mut sources: Vec<Vec<(u32, u32)>> = vec![Vec::new(); kinds.len()];
    edges.for_each(|(from, symbol, to)| sources[to].push((symbol, from as u32)));
    let (mut partition, mut used) = (Partition::new(kinds), 0);
    while let Some(splitter) = partition.blocks.get(used).cloned() {
        let mut entering: Vec<(u32, u32)> =
            partition.states[splitter].iter().flat_map(|&it| &sources[it]).copied().collect();
        entering.sort_unstable();
        for on_one_symbol in entering.chunk_by(|a, b| a.0 == b.0) {
            on_one_symbol.iter().for_each(|&(_, state)| partition.mark(state as usize));
            partition.split();
        }
        used += 1;
    }
    let mut lowest = vec![None; partition.blocks.len()];
    (0..kinds.len()).map(|it| *lowest[partition.block_of[it]].get_or_insert(it)).collect()
}
