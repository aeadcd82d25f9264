//! Shares the entries that several rows of the branch table hold.
//!
//! A parse never looks for an entry that a row lacks, so a row may be given extra entries. That is
//! used twice. First, every row ends in the same *common* entries: the commonest one of each
//! column. Second, a row may continue in any other row, and then needs only the entries that the
//! other would get wrong. For `grammars/expressions.grammar`, the first step gives:
//!
//! ```text
//! S1: (E, T1) (T, T2)                   S1:      (E, T1)
//! S2: (E, T3) (T, T2)      becomes      S2:      (E, T3)
//!                                       common:  (T, T2)
//! ```

use rustc_hash::FxHashMap;

use super::MAX_CHAIN_LEN;
use crate::grammar::NonterminalId;
use crate::optimize::matrices::StackStateId;
use crate::optimize::program::{BranchRow, Goto, Program, SequenceId, StackSymbol};
use crate::util::slices;

/// For each of its entries, a row is compared with this many of the latest rows that hold it.
const CANDIDATES_PER_ENTRY: usize = 4;

/// A column of the branch table, and the sequence to which it leads.
type BranchEntry = (NonterminalId, SequenceId);

pub fn share_rows(program: &mut Program) {
    program.common.entries = commonest_entries(&program.rows);
    let required: Vec<Vec<BranchEntry>> =
        program.rows.iter_mut().map(|row| std::mem::take(&mut row.entries)).collect();
    let uncommon: Vec<Vec<BranchEntry>> = required
        .iter()
        .map(|entries| missed_entries(program, entries, StackSymbol::Nothing))
        .collect();

    // The rows are written back from the shortest to the longest, so that each can continue in a
    // shorter one. A state that needs only the common entries gets no row, and is stacked as S0.
    let mut order: Vec<StackStateId> = (0..required.len()).map(StackStateId::new).collect();
    order.retain(|&state| !uncommon[state].is_empty());
    order.sort_by_key(|&state| uncommon[state].len());
    let mut written = WrittenRows::new(required.len());
    let mut replacements = vec![StackSymbol::Nothing; required.len()];
    for state in order {
        let row = written.smallest_row(program, &required[state], &uncommon[state]);
        if let Some(other) = row.rest
            && row.entries.is_empty()
        {
            // The other row gives every entry, so its state can be stacked instead.
            replacements[state] = StackSymbol::State(other);
        } else {
            written.add(state, row.rest, &uncommon[state]);
            program.rows[state] = row;
            replacements[state] = StackSymbol::State(state);
        }
    }
    program.replace_stacked_states(&replacements);
}

/// The commonest entry of each column, if more than one row has it.
fn commonest_entries(rows: &[BranchRow]) -> Vec<BranchEntry> {
    let mut entries: Vec<BranchEntry> = rows.iter().flat_map(|row| &row.entries).copied().collect();
    entries.sort_unstable();
    let mut commonest = Vec::new();
    for column in entries.chunk_by(|a, b| a.0 == b.0) {
        if let Some(run) = slices::longest_run(column)
            && run.len() > 1
        {
            commonest.push(run[0]);
        }
    }
    commonest
}

/// The `entries` that a search of the branch table from `top` would miss or get wrong.
fn missed_entries(
    program: &Program,
    entries: &[BranchEntry],
    top: StackSymbol,
) -> Vec<BranchEntry> {
    let is_found = |&(column, sequence): &BranchEntry| {
        program.branch(Goto::Branch(column), top).is_some_and(|(_, found)| found == sequence)
    };
    entries.iter().copied().filter(|entry| !is_found(entry)).collect()
}

/// The rows written so far, in which later rows can continue.
struct WrittenRows {
    /// For each row, how many rows a search that starts in it may pass through.
    chain_lens: Vec<usize>,
    /// For each row, whether another is stored just above it. Any further row needs a link.
    has_row_above: Vec<bool>,
    /// For each entry that is not common, the rows whose states need it, in the order written.
    rows_with_entry: FxHashMap<BranchEntry, Vec<StackStateId>>,
}

impl WrittenRows {
    fn new(row_count: usize) -> Self {
        Self {
            chain_lens: vec![1; row_count],
            has_row_above: vec![false; row_count],
            rows_with_entry: FxHashMap::default(),
        }
    }

    /// Records the row of `state`, which continues in `rest` and serves the `uncommon` entries.
    fn add(&mut self, state: StackStateId, rest: Option<StackStateId>, uncommon: &[BranchEntry]) {
        if let Some(rest) = rest {
            self.has_row_above[rest] = true;
            self.chain_lens[state] = self.chain_lens[rest] + 1;
        }
        for &entry in uncommon {
            self.rows_with_entry.entry(entry).or_default().push(state);
        }
    }

    /// The smallest row from which a search finds all the `required` entries. `uncommon` are those
    /// of them that the common entries do not give.
    fn smallest_row(
        &self,
        program: &Program,
        required: &[BranchEntry],
        uncommon: &[BranchEntry],
    ) -> BranchRow {
        let mut candidates: Vec<StackStateId> = Vec::new();
        for rows in uncommon.iter().filter_map(|entry| self.rows_with_entry.get(entry)) {
            candidates.extend(rows.iter().rev().take(CANDIDATES_PER_ENTRY));
        }
        candidates.sort_unstable();
        candidates.dedup();

        let mut smallest = BranchRow { entries: uncommon.to_vec(), rest: None, runs_on: false };
        for rest in candidates {
            let entries = missed_entries(program, required, StackSymbol::State(rest));
            // A row without entries is never stored, so it needs no link and lengthens no chain.
            let is_stored = !entries.is_empty();
            if is_stored && self.chain_lens[rest] >= MAX_CHAIN_LEN {
                continue;
            }
            let needs_link = is_stored && self.has_row_above[rest];
            let row = BranchRow { entries, rest: Some(rest), runs_on: !needs_link };
            if row.size() < smallest.size() {
                smallest = row;
            }
        }
        smallest
    }
}
