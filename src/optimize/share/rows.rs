//! Entries that several rows of the branch table hold.
//!
//! An entry that a row lacks is never looked for. So every row can end in the same entries: for each
//! nonterminal, its commonest. For the same reason a row can run on into any other, and then needs only
//! the entries that the other would get wrong.

use rustc_hash::FxHashMap;

use super::MAX_CHAIN_LEN;
use crate::grammar::NonterminalId;
use crate::optimize::matrices::StackStateId;
use crate::optimize::program::{BranchRow, Goto, Program, SequenceId, Stacked};
use crate::util::runs;

/// A row is compared with the last so many rows that hold each of its entries.
const CANDIDATES: usize = 4;

type Entry = (NonterminalId, SequenceId);

fn commonest(rows: &[BranchRow]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = rows.iter().flat_map(|row| &row.entries).copied().collect();
    entries.sort_unstable();
    let of_column = |column: &[Entry]| {
        let run = runs::commonest(column)?;
        (run.len() > 1).then_some(run[0])
    };
    entries.chunk_by(|a, b| a.0 == b.0).filter_map(of_column).collect()
}

pub fn share_rows(program: &mut Program) {
    program.common.entries = commonest(&program.rows);
    let full: Vec<Vec<Entry>> =
        program.rows.iter_mut().map(|row| std::mem::take(&mut row.entries)).collect();
    let own: Vec<Vec<Entry>> =
        full.iter().map(|row| missed(program, row, Stacked::Nothing)).collect();
    let mut order: Vec<StackStateId> = (0..full.len()).map(StackStateId::new).collect();
    order.sort_by_key(|&state| own[state].len());

    let mut stand_ins = vec![Stacked::Nothing; full.len()];
    let (mut heights, mut is_taken) = (vec![1; full.len()], vec![false; full.len()]);
    let mut holders: FxHashMap<Entry, Vec<StackStateId>> = FxHashMap::default();
    for state in order.into_iter().filter(|&state| !own[state].is_empty()) {
        let known = own[state].iter().filter_map(|entry| holders.get(entry));
        let mut candidates: Vec<StackStateId> =
            known.flat_map(|it| it.iter().rev().take(CANDIDATES)).copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        let on_top_of = |rest: StackStateId| {
            let entries = missed(program, &full[state], Stacked::State(rest));
            let runs_on = !is_taken[rest] || entries.is_empty();
            (heights[rest] < MAX_CHAIN_LEN || entries.is_empty()).then_some(BranchRow {
                entries,
                rest: Some(rest),
                runs_on,
            })
        };
        let alone = BranchRow { entries: own[state].clone(), ..BranchRow::default() };
        let linked = candidates.into_iter().filter_map(on_top_of).min_by_key(BranchRow::size);
        let row = linked.filter(|row| row.size() < alone.size()).unwrap_or(alone);
        if let Some(same) = row.rest.filter(|_| row.entries.is_empty()) {
            stand_ins[state] = Stacked::State(same);
            continue;
        }
        if let Some(rest) = row.rest {
            (is_taken[rest], heights[state]) = (true, heights[rest] + 1);
        }
        own[state].iter().for_each(|&entry| holders.entry(entry).or_default().push(state));
        (program.rows[state], stand_ins[state]) = (row, Stacked::State(state));
    }
    program.replace_stacked_states(&stand_ins);
}

/// The entries that a search from `top` would get wrong.
fn missed(program: &Program, entries: &[Entry], top: Stacked) -> Vec<Entry> {
    let finds = |&(column, address): &Entry| {
        program.branch(Goto::Branch(column), top).is_some_and(|found| found.1 == address)
    };
    entries.iter().copied().filter(|entry| !finds(entry)).collect()
}
