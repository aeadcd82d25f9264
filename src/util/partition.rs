//! Finding the equivalent states of a deterministic automaton, by Hopcroft's partition refinement.
//!
//! States start in one block for each kind of output. Each block in turn is a *splitter*: a block
//! of which only some states enter the splitter on some symbol is cut in two.
//!
//! ```text
//! 0 -a-> 1 -b-> 3      3 and 4 accept, so the first blocks are {0 1 2} and {3 4}.
//! 0 -b-> 2 -b-> 4      Only 0 enters {0 1 2}, which splits into {0} and {1 2}.
//!                      Nothing else splits: 1 is equivalent to 2, and 3 to 4.
//! ```
//!
//! Comparing all states in rounds would take as many rounds as the longest path has edges. Taking
//! only the smaller half of each split as a new splitter takes time n log n.

use std::ops::Range;

struct Partition {
    /// Every state, with those of a block next to each other and its marked ones first.
    states: Vec<usize>,
    /// The index in `states` of each state.
    index_of: Vec<usize>,
    block_of: Vec<usize>,
    /// Each block, as a range of `states`.
    blocks: Vec<Range<usize>>,
    /// For each block, the number of its states that are marked as entering the splitter.
    marked_count: Vec<usize>,
    blocks_with_marks: Vec<usize>,
}

impl Partition {
    fn new(kinds: &[usize]) -> Self {
        let mut states: Vec<usize> = (0..kinds.len()).collect();
        states.sort_by_key(|&state| kinds[state]);
        let mut index_of = vec![0; states.len()];
        let mut block_of = vec![0; states.len()];
        let mut blocks = Vec::new();
        let mut start = 0;
        for block in states.chunk_by(|&a, &b| kinds[a] == kinds[b]) {
            for (offset, &state) in block.iter().enumerate() {
                index_of[state] = start + offset;
                block_of[state] = blocks.len();
            }
            blocks.push(start..start + block.len());
            start += block.len();
        }
        let marked_count = vec![0; states.len()];
        Self { states, index_of, block_of, blocks, marked_count, blocks_with_marks: Vec::new() }
    }

    /// Moves `state` to the marked front of its block.
    fn mark(&mut self, state: usize) {
        let block = self.block_of[state];
        let from = self.index_of[state];
        let to = self.blocks[block].start + self.marked_count[block];
        self.states.swap(from, to);
        self.index_of[self.states[from]] = from;
        self.index_of[state] = to;
        if self.marked_count[block] == 0 {
            self.blocks_with_marks.push(block);
        }
        self.marked_count[block] += 1;
    }

    /// Parts each block's marked states from the rest. The smaller half becomes a new block.
    fn split(&mut self) {
        while let Some(block) = self.blocks_with_marks.pop() {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked_count[block]);
            let mut halves = [start..middle, middle..end];
            halves.sort_by_key(ExactSizeIterator::len);
            let [smaller, larger] = halves;
            if !smaller.is_empty() {
                for index in smaller.clone() {
                    self.block_of[self.states[index]] = self.blocks.len();
                }
                self.blocks[block] = larger;
                self.blocks.push(smaller);
            }
        }
    }
}

/// For each state, the lowest state that is equivalent to it.
///
/// States of different `kinds` are never equivalent. An edge is its source, its symbol and its
/// target, and a state has at most one edge on each symbol.
pub fn representatives(
    kinds: &[usize],
    edges: impl Iterator<Item = (usize, u32, usize)>,
) -> Vec<usize> {
    // For each state, the symbol and the source of each edge into it.
    let mut incoming: Vec<Vec<(u32, u32)>> = vec![Vec::new(); kinds.len()];
    for (from, symbol, to) in edges {
        incoming[to].push((symbol, from as u32));
    }

    // New blocks are added at the end, so the list of blocks is also the work list.
    let mut partition = Partition::new(kinds);
    let mut next_splitter = 0;
    while let Some(splitter) = partition.blocks.get(next_splitter).cloned() {
        let members = &partition.states[splitter];
        let mut entering: Vec<(u32, u32)> =
            members.iter().flat_map(|&state| &incoming[state]).copied().collect();
        entering.sort_unstable();
        for on_one_symbol in entering.chunk_by(|a, b| a.0 == b.0) {
            for &(_, source) in on_one_symbol {
                partition.mark(source as usize);
            }
            partition.split();
        }
        next_splitter += 1;
    }

    let mut lowest = vec![None; partition.blocks.len()];
    (0..kinds.len()).map(|state| *lowest[partition.block_of[state]].get_or_insert(state)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_of_the_header_has_three_classes() {
        let (a, b) = (0, 1);
        let edges = [(0, a, 1), (0, b, 2), (1, b, 3), (2, b, 4)];
        assert_eq!(representatives(&[0, 0, 0, 1, 1], edges.into_iter()), [0, 1, 1, 3, 3]);
    }
}
